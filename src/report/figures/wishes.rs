//! Wishes: each day of a `prefer SHIFTS on DAYS` or an `avoid SHIFTS on DAYS`.

use crate::model::{
    Body, Day, DaySet, Limit, Measure, Model, OriginId, Penalty, Roster, Rule, Scope, ShiftId,
    ShiftSet, StaffId,
};
use crate::report::labels;

#[derive(Clone, Debug)]
pub struct Wish {
    pub staff: StaffId,
    pub day: Day,
    pub origin: OriginId,
    pub granted: bool,
    shifts: ShiftSet,
    /// Whether the shifts are asked for, rather than avoided.
    wanted: bool,
}

impl Wish {
    /// The shifts that grant it.
    pub fn met_by(&self, model: &Model) -> ShiftSet {
        model.shifts.ids().filter(|&shift| self.shifts.contains(shift) == self.wanted).collect()
    }

    /// Such as `off` or `not Night`. A set that is wanted may well have been written as the others.
    pub fn words(&self, model: &Model) -> String {
        let met_by = self.met_by(model);
        let others = model.shifts.ids().collect::<ShiftSet>() - met_by;
        let asked = labels::shifts(model, met_by);
        let shunned = format!("not {}", labels::shifts(model, others));
        let is_wide = met_by.contains(ShiftId::OFF) && !(met_by & model.work()).is_empty();
        let is_plainer = is_wide && !others.is_empty() && shunned.len() < asked.len();
        if self.wanted && !is_plainer { asked } else { shunned }
    }
}

pub fn wishes(model: &Model, roster: &Roster) -> Vec<Wish> {
    let (mut wishes, always) = (Vec::new(), DaySet::all());
    for (staff, person) in model.staff.entries() {
        for rule in person.rules.iter().filter(|rule| rule.on != always) {
            let request = request(rule).filter(|_| !model.origins[rule.origin].wage);
            let Some((shifts, wanted)) = request else { continue };
            wishes.extend(rule.on.within(person.present.clone()).map(|day| {
                let granted = shifts.contains(roster.cell(staff, day).shift) == wanted;
                Wish { staff, day, origin: rule.origin, granted, shifts, wanted }
            }));
        }
    }
    wishes.sort_by_key(|wish| (wish.staff, wish.day));
    wishes
}

fn request(rule: &Rule) -> Option<(ShiftSet, bool)> {
    let Body::Range { measure: Measure::Count(shifts), limits, .. } = rule.body else {
        return None;
    };
    let soft = |limit: Limit, value| limit.value == value && limit.penalty != Penalty::Hard;
    match (limits.min, limits.max) {
        (Some(min), _) if soft(min, 1) && rule.scope == Scope::DAY => Some((shifts, true)),
        (None, Some(max)) if soft(max, 0) => Some((shifts, false)),
        _ => None,
    }
}
