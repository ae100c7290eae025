//! The measures that have many values: runs of days, runs of weekends, and rest between duties.

use std::ops::Range;

use super::Unit;
use super::pattern::Matches;
use super::periods::{Period, overlap};
use super::reading::{Reading, Standing};
use super::row::Row;
use super::totals::weekends_of;
use crate::model::{Day, Edges, ShiftSet, Weekend};

/// A day or a weekend.
struct Slot {
    /// Its known days.
    days: Range<Day>,
    on_set: bool,
    /// Whether history alone puts it on the set.
    by_history: bool,
    in_horizon: bool,
}

impl Slot {
    fn new(row: &Row, days: Range<Day>, shifts: ShiftSet) -> Self {
        let any_in = |view| overlap(&days, &view).any(|day| row.is_on(day, shifts));
        Self {
            on_set: any_in(row.known()),
            by_history: any_in(row.history()),
            in_horizon: !overlap(&days, &row.present()).is_empty(),
            days: overlap(&days, &row.known()),
        }
    }
}

pub fn of_days(row: &Row, period: &Period, shifts: ShiftSet, edges: Edges) -> Vec<Reading> {
    let slots: Vec<Slot> =
        period.counted(row.known()).map(|day| Slot::new(row, day..day + 1, shifts)).collect();
    let history = row.history();
    let unbroken = slots.chunk_by(|a, b| a.days.end == b.days.start);
    let readings = unbroken.flat_map(|slots| {
        let opens_history = !history.is_empty() && slots[0].days.start == history.start;
        let closed_start = edges.closed_start || opens_history;
        runs(slots, Edges { closed_start, ..edges }, Unit::DaysInARow)
    });
    readings.collect()
}

pub fn of_weekends(row: &Row, shifts: ShiftSet, weekend: Weekend, edges: Edges) -> Vec<Reading> {
    let starts = weekends_of(weekend, row.known()).into_iter().map(|k| weekend.first + 7 * k);
    let slots: Vec<Slot> =
        starts.map(|start| Slot::new(row, start..start + weekend.length, shifts)).collect();
    let opens_in_history =
        slots.first().is_some_and(|slot| row.history().contains(&slot.days.start));
    let closed_start = edges.closed_start || opens_in_history;
    runs(&slots, Edges { closed_start, ..edges }, Unit::WeekendsInARow)
}

/// The maximal runs in a line of slots, beyond whose ends nothing is in view.
fn runs(slots: &[Slot], edges: Edges, unit: Unit) -> Vec<Reading> {
    let mut readings = Vec::new();
    let mut end = 0;
    for run in slots.chunk_by(|a, b| a.on_set == b.on_set) {
        let start = end;
        end += run.len();
        if !run[0].on_set {
            continue;
        }
        let closer = slots.get(end);
        let closed = (start > 0 || edges.closed_start) && (closer.is_some() || edges.closed_end);
        let in_horizon = run.iter().chain(closer).any(|slot| slot.in_horizon);
        // A run that lies wholly in history is shown on the day that cuts it short.
        let cut_by = closer.filter(|_| !run.iter().any(|slot| slot.in_horizon));
        let days = run.iter().chain(cut_by).flat_map(|slot| slot.days.clone()).collect();
        readings.push(Reading {
            min: if closed && in_horizon { Standing::Judged } else { Standing::Exempt },
            past: Some(run.iter().filter(|slot| slot.by_history).count() as i64),
            ..Reading::new(unit, run.len() as i64, days)
        });
    }
    readings
}

pub fn rests(
    row: &Row,
    period: &Period,
    after: ShiftSet,
    before: ShiftSet,
    matches: Option<&Matches>,
) -> Vec<Reading> {
    let matched = |day| matches.is_none_or(|matches| matches.ending(day).is_some());
    let seconds =
        period.counted(row.present()).filter(|&day| row.is_on(day, before) && matched(day));
    let readings = seconds.filter_map(|second| {
        let (first, gap) = row.gap_before(second)?;
        row.is_on(first, after).then(|| Reading::new(Unit::MinutesOfRest, gap, vec![first, second]))
    });
    readings.collect()
}
