//! Rules that hold people to the cells of a roster.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Arc;

use super::{AnyRule, day_set};
use crate::model::{
    Body, Cell, Day, DaySet, Limit, Limits, Measure, Model, OriginId, Penalty, Quantity, Roster,
    Rule, Scope, ShiftSet, StaffId, Tally, Term, WardRule,
};

/// Which days are held, at what price, and in whose name.
pub struct Pin {
    pub days: Range<Day>,
    pub penalty: Penalty,
    pub origin: OriginId,
}

impl Pin {
    pub fn whole(model: &Model, penalty: Penalty) -> Self {
        Self { days: 0..model.horizon.days, penalty, origin: OriginId::default() }
    }

    /// Each day is spent on the roster's shift, and where the roster gives times, at just those.
    pub fn shifts(&self, model: &Model, roster: &Roster) -> Vec<AnyRule> {
        let groups = self.groups(model, roster, |staff, day, cell| {
            roster.duty(staff, day).is_none().then_some(cell.shift)
        });
        let rules = groups.map(|(staff, shift, on)| {
            AnyRule::Own(staff, day_rule(self.origin, on, ShiftSet::one(shift), self.penalty))
        });
        let duties = roster.duties.iter().filter(|((_, day), _)| self.days.contains(day));
        let timed = duties.map(|(&(staff, day), duty)| {
            let changed = Measure::Changed(roster.cell(staff, day).shift, Arc::new(duty.clone()));
            AnyRule::Own(staff, day_limit(self.origin, day, changed, 0, self.penalty))
        });
        rules.chain(timed).collect()
    }

    /// Those who have a choice fill the roster's skill, where it gives one that they have.
    pub fn skills(&self, model: &Model, roster: &Roster) -> Vec<AnyRule> {
        let groups = self.groups(model, roster, |staff, _, cell| {
            let own = &model.staff[staff].skills;
            let has_it = own.iter().any(|ability| Some(ability.skill) == cell.skill);
            let chosen = has_it && own.len() > 1 && model.shifts[cell.shift].is_work();
            chosen.then_some((cell.shift, cell.skill))
        });
        let rules = groups.map(|(staff, (shift, skill), on)| {
            if model.grid.is_some() {
                let own = model.staff[staff].skills.iter().map(|ability| ability.skill);
                let measure = Measure::HoursAs(own.filter(|&it| Some(it) != skill).collect());
                let rule = day_limit(self.origin, 0, measure, 0, self.penalty);
                return AnyRule::Own(staff, Rule { on, ..rule });
            }
            let tally = Tally::Days { shifts: ShiftSet::one(shift), skill };
            let quantity = Quantity::Sum(vec![Term { factor: 1, people: [staff].into(), tally }]);
            let (origin, limits) = (self.origin, at_least_one(self.penalty));
            AnyRule::Ward(WardRule { origin, scope: Scope::DAY, on, quantity, limits })
        });
        rules.collect()
    }

    /// Each person's days, by what `key` makes of their cells.
    fn groups<K: Ord, F: Fn(StaffId, Day, Cell) -> Option<K>>(
        &self,
        model: &Model,
        roster: &Roster,
        key: F,
    ) -> impl Iterator<Item = (StaffId, K, DaySet)> + use<K, F> {
        let mut groups: BTreeMap<_, Vec<Day>> = BTreeMap::new();
        for (staff, person) in model.staff.entries() {
            for day in person.present.clone().filter(|day| self.days.contains(day)) {
                if let Some(key) = key(staff, day, roster.cell(staff, day)) {
                    groups.entry((staff, key)).or_default().push(day);
                }
            }
        }
        groups.into_iter().map(|((staff, key), days)| (staff, key, day_set(&days)))
    }
}

/// Each of the days is spent on one of the shifts.
pub fn day_rule(origin: OriginId, on: DaySet, shifts: ShiftSet, penalty: Penalty) -> Rule {
    let (measure, limits) = (Measure::Count(shifts), at_least_one(penalty));
    Rule { origin, scope: Scope::DAY, on, body: Body::Range { measure, limits, opening: None } }
}

/// On one day, the measure is at most `value`.
pub fn day_limit(
    origin: OriginId,
    day: Day,
    measure: Measure,
    value: i64,
    penalty: Penalty,
) -> Rule {
    let limits = Limits { min: None, max: Some(Limit { value, penalty }) };
    let body = Body::Range { measure, limits, opening: None };
    Rule { origin, scope: Scope::DAY, on: DaySet::one(day), body }
}

fn at_least_one(penalty: Penalty) -> Limits {
    Limits { min: Some(Limit { value: 1, penalty }), max: None }
}
