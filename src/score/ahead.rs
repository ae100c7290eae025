//! The measures that look a fixed time ahead from the start of a duty.

use std::ops::Range;

use super::Unit;
use super::periods::{Period, overlap};
use super::reading::Reading;
use super::row::Row;
use crate::model::{Ahead, Day, Minutes};

pub fn read(row: &Row, period: &Period, span: Minutes, of: Ahead) -> Option<Reading> {
    let calendar = row.calendar;
    let first = Some(period.days.start).filter(|day| row.known().contains(day))?;
    let start = calendar.extent(first, row.shift(first))?.start;
    let time = start..start + span;
    let mut days: Vec<Day> = overlap(&period.days, &row.known()).collect();
    days.retain(|&day| calendar.midnight(day) < time.end);
    let history = &days[..days.partition_point(|&day| day < 0)];
    let from_history = (first < 0).then(|| value(row, history, &time, of));
    let value = value(row, &days, &time, of);
    Some(match of {
        Ahead::Hours(_) => {
            Reading { past: from_history, ..Reading::new(Unit::Minutes, value, days) }
        }
        _ => Reading { reachable: from_history, ..Reading::new(Unit::MinutesOfRest, value, days) },
    })
}

/// The value within `time`, if only these days have duties.
fn value(row: &Row, days: &[Day], time: &Range<Minutes>, of: Ahead) -> Minutes {
    let calendar = row.calendar;
    let duties = |day: Day| calendar.duties(day, row.shift(day));
    let (mut rests, mut free_since) = (Vec::new(), time.start);
    for duty in days.iter().flat_map(|&day| duties(day)) {
        rests.push(duty.start.min(time.end) - free_since);
        free_since = free_since.max(duty.end);
    }
    rests.push(time.end - free_since);
    match of {
        Ahead::LongestRest => rests.into_iter().fold(0, Minutes::max),
        Ahead::TotalRest { pieces } => rests.into_iter().filter(|&rest| rest >= pieces).sum(),
        Ahead::Hours(shifts) => {
            let paid = |&day: &Day| {
                let inside = duties(day).map(|duty| (duty.end.min(time.end) - duty.start).max(0));
                calendar.paid(day, row.shift(day), shifts).total().min(inside.sum())
            };
            days.iter().map(paid).sum()
        }
    }
}
