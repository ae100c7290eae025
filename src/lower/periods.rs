//! The periods that a scope cuts time into.

use std::ops::Range;

use crate::model::{Day, DaySet, Horizon, Scope};

/// The periods that have a day of `on` within `days`. The horizon scope gives `days` itself.
pub fn periods(horizon: &Horizon, scope: Scope, on: &DaySet, days: Range<Day>) -> Vec<Range<Day>> {
    let mut found: Vec<Range<Day>> = Vec::new();
    for day in on.within(days.clone()) {
        let last = found.last().cloned();
        match scope {
            Scope::Horizon => return vec![days],
            Scope::Every { length, step, first } => {
                let earliest = first + ((day - length - first).div_euclid(step) + 1) * step;
                let unseen = last.map_or(earliest, |last| earliest.max(last.start + step));
                let starts = (unseen..=day).step_by(step as usize);
                found.extend(starts.map(|start| start..start + length));
            }
            _ if last.is_some_and(|last| last.contains(&day)) => {}
            Scope::Month => {
                let date = horizon.date(day);
                found.push(
                    horizon.day(date.first_of_month())..horizon.day(date.last_of_month()) + 1,
                );
            }
            Scope::Year => {
                let date = horizon.date(day);
                found.push(horizon.day(date.first_of_year())..horizon.day(date.last_of_year()) + 1);
            }
        }
    }
    found
}

/// The counted days within `days`, once for each period that they lie in: several times, or never.
pub fn judged_days(horizon: &Horizon, scope: Scope, on: &DaySet, days: &Range<Day>) -> Vec<Day> {
    let periods = periods(horizon, scope, on, days.clone());
    periods.iter().flat_map(|period| on.within(overlap(period, days))).collect()
}

pub fn overlap(a: &Range<Day>, b: &Range<Day>) -> Range<Day> {
    a.start.max(b.start)..a.end.min(b.end)
}

/// Whether every counted day of `period` lies within `known`.
pub fn is_whole(period: &Range<Day>, on: &DaySet, known: &Range<Day>) -> bool {
    let mut outside = on.within(period.start..known.start).chain(on.within(known.end..period.end));
    outside.next().is_none()
}
