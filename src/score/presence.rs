//! Rules about the people who are there in each period of the grid.

use std::collections::BTreeMap;

use super::reading::Reading;
use super::{Score, Unit};
use crate::model::{
    Activity, Headcount, Interval, Minutes, Model, Roster, ShiftId, StaffId, WardRule,
};

/// Who does what in each period, by its start.
pub struct Presence(BTreeMap<Minutes, Vec<(StaffId, ShiftId, Activity)>>);

impl Presence {
    /// Someone counts in the periods that begin inside one of their parts.
    pub fn new(model: &Model, roster: &Roster) -> Self {
        let mut periods: BTreeMap<Minutes, Vec<_>> = BTreeMap::new();
        let Some(grid) = model.grid else { return Self(periods) };
        for (staff, person) in model.staff.entries() {
            for day in person.present.clone() {
                for part in roster.parts(model, staff, day) {
                    let first = num_integer::div_ceil(part.start, grid.period) * grid.period;
                    for time in (first..part.end).step_by(grid.period as usize) {
                        let there = (staff, roster.cell(staff, day).shift, part.activity);
                        periods.entry(model.wrapped(time)).or_default().push(there);
                    }
                }
            }
        }
        Self(periods)
    }

    pub fn count(&self, time: Minutes, count: &Headcount) -> i64 {
        let there = self.0.get(&time).into_iter().flatten();
        let counted = there.filter(|&&(staff, shift, activity)| {
            count.counts(activity)
                && count.shifts.contains(shift)
                && count.people.binary_search(&staff).is_ok()
        });
        counted.count() as i64
    }

    pub fn judge(
        &self,
        model: &Model,
        rule: &WardRule,
        (times, counts): (Interval, &[Headcount]),
        score: &mut Score,
    ) {
        let plain = counts.iter().all(|count| count.factor == 1);
        let counted = match *counts {
            [Headcount { factor: 1, shifts, activity: Activity::Work(skill), .. }] => {
                Some((shifts, skill))
            }
            _ => None,
        };
        for day in rule.on.within(0..model.horizon.days) {
            for time in model.periods(day, times) {
                let value = counts.iter().map(|it| it.factor * self.count(time, it)).sum();
                let unit = if plain { Unit::People } else { Unit::Number };
                let reading =
                    Reading { time: Some(time), counted, ..Reading::new(unit, value, vec![day]) };
                reading.judge(rule.limits, rule.origin, None, score);
            }
        }
    }
}
