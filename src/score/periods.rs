//! How a scope cuts time into periods.

use std::ops::Range;

use crate::model::{Day, DaySet, Horizon, Scope};

/// A period, with the days of it that count.
#[derive(Clone)]
pub struct Period<'a> {
    pub days: Range<Day>,
    pub on: &'a DaySet,
}

impl<'a> Period<'a> {
    /// Its counted days inside `view`.
    pub fn counted(&self, view: Range<Day>) -> impl Iterator<Item = Day> + use<'a> {
        self.on.within(overlap(&self.days, &view))
    }

    pub fn counts(&self, day: Day) -> bool {
        self.days.contains(&day) && self.on.contains(day)
    }

    /// Whether all its counted days lie in `known`.
    pub fn is_whole(&self, known: Range<Day>) -> bool {
        let mut outside =
            self.counted(Day::MIN..known.start).chain(self.counted(known.end..Day::MAX));
        outside.next().is_none()
    }
}

pub fn overlap(a: &Range<Day>, b: &Range<Day>) -> Range<Day> {
    a.start.max(b.start)..a.end.min(b.end)
}

/// The periods that have a counted day in `view`, in order. `Scope::Horizon` is `view` itself.
pub fn judged<'a>(
    horizon: &Horizon,
    scope: Scope,
    on: &'a DaySet,
    view: Range<Day>,
) -> Vec<Period<'a>> {
    let mut periods: Vec<Period<'a>> = Vec::new();
    for day in on.within(view.clone()) {
        let mut add = |days: Range<Day>| {
            if periods.last().is_none_or(|last| last.days.start < days.start) {
                periods.push(Period { days, on });
            }
        };
        match scope {
            Scope::Horizon => {
                add(view.clone());
                break;
            }
            Scope::Every { length, step, first } => {
                let earliest = (day - first - length).div_euclid(step) + 1;
                for k in earliest..=(day - first).div_euclid(step) {
                    add(first + k * step..first + k * step + length);
                }
            }
            Scope::Month => add(horizon.month(day)),
            Scope::Year => add(horizon.year(day)),
        }
    }
    periods
}
