//! The measures that have one value in each period.

use std::ops::Range;

use super::Unit;
use super::pattern::Matches;
use super::periods::{Period, overlap};
use super::reading::{Reading, Standing};
use super::row::Row;
use crate::model::{Day, Gaps, Minutes, ShiftId, ShiftSet, Weekend};

#[derive(Clone, Copy)]
pub enum Total<'a> {
    Count(ShiftSet),
    Hours { shifts: ShiftSet, split: bool },
    Weekends { shifts: ShiftSet, weekend: Weekend },
    Matches(&'a Matches),
    Distinct(&'a [ShiftSet]),
    LongestRest,
    Rests(Gaps),
}

impl Total<'_> {
    pub fn read(self, row: &Row, period: &Period, opening: Option<i64>) -> Reading {
        let (present, history) = (row.present(), row.history());
        let opening = opening.filter(|_| period.days.contains(&present.start));
        // An opening balance stands in for history, which is then out of sight.
        let (seen, known) = match opening {
            Some(_) => (present.clone(), Day::MIN..present.end),
            None => (row.known(), row.known()),
        };
        let (value, causes) = self.value(row, period, seen.clone());
        let past = opening.or_else(|| {
            self.draws_on_history(row, period).then(|| self.value(row, period, history).0)
        });
        let days = period.counted(seen.clone()).collect();
        Reading {
            causes,
            counted: if let Self::Count(shifts) = self { Some((shifts, None)) } else { None },
            min: Standing::once(period.is_whole(known)),
            past,
            reachable: past.map(|past| self.reachable(row, period, seen, past)),
            ..Reading::new(self.unit(), value + opening.unwrap_or(0), days)
        }
    }

    fn unit(self) -> Unit {
        match self {
            Self::Count(_) => Unit::Days,
            Self::Hours { .. } => Unit::Minutes,
            Self::Weekends { .. } => Unit::Weekends,
            Self::Matches(_) | Self::Rests(_) => Unit::Matches,
            Self::Distinct(_) => Unit::Kinds,
            Self::LongestRest => Unit::MinutesOfRest,
        }
    }

    fn draws_on_history(self, row: &Row, period: &Period) -> bool {
        let history = row.history();
        let spills = matches!(self, Self::Hours { split: true, .. } | Self::LongestRest);
        let follows = spills && !history.is_empty() && period.counts(history.end);
        follows || period.counted(history).next().is_some()
    }

    /// The value that the shifts of the days `seen` give, and the days that add to it.
    fn value(self, row: &Row, period: &Period, seen: Range<Day>) -> (i64, Vec<Day>) {
        let days_on = |shifts| -> Vec<Day> {
            period.counted(seen.clone()).filter(|&day| row.is_on(day, shifts)).collect()
        };
        match self {
            Self::Count(shifts) => {
                let days = days_on(shifts);
                (days.len() as i64, days)
            }
            Self::Hours { shifts, split } => {
                let paid = |day| pay(row, period, day, row.shift(day), shifts, split);
                let mut days = paying_days(period, seen, split);
                days.retain(|&day| paid(day) > 0);
                (days.iter().map(|&day| paid(day)).sum(), days)
            }
            Self::Weekends { shifts, weekend } => {
                let mut days = days_on(shifts);
                days.retain(|&day| weekend.number_of(day).is_some());
                (weekends_of(weekend, days.iter().copied()).len() as i64, days)
            }
            Self::Matches(matches) => {
                let found: Vec<_> =
                    period.counted(seen).filter_map(|day| matches.ending(day)).collect();
                let count = found.len() as i64;
                let mut days: Vec<Day> = found.into_iter().flatten().collect();
                days.sort_unstable();
                days.dedup();
                (count, days)
            }
            Self::Distinct(sets) => {
                let occurring = sets.iter().filter(|&&set| !days_on(set).is_empty());
                (occurring.count() as i64, Vec::new())
            }
            Self::Rests(gaps) => {
                let pairs = period.counted(seen).filter_map(|second| {
                    let (first, gap) = row.gap_before(second)?;
                    let apart = !gaps.day_off || second - first > 1;
                    (row.is_on(first, gaps.after) && gaps.fits(gap) && apart)
                        .then_some([first, second])
                });
                let mut days: Vec<Day> = pairs.flatten().collect();
                let count = days.len() as i64 / 2;
                days.dedup();
                (count, days)
            }
            Self::LongestRest => (longest_rest(row, period, seen.clone(), seen), Vec::new()),
        }
    }

    /// The most that the value could reach, when the days `seen` before the horizon give `past`.
    fn reachable(self, row: &Row, period: &Period, seen: Range<Day>, past: i64) -> i64 {
        let present = row.present();
        match self {
            Self::Count(_) | Self::Matches(_) | Self::Distinct(_) | Self::Rests(_) => {
                past + period.counted(present).count() as i64
            }
            Self::Hours { shifts, split } => {
                let most = |day| {
                    let any = Row { calendar: &row.model.calendar, ..*row };
                    let pays =
                        shifts.iter().map(|shift| pay(&any, period, day, shift, shifts, split));
                    pays.max().unwrap_or(0)
                };
                past + paying_days(period, present, split).into_iter().map(most).sum::<i64>()
            }
            Self::Weekends { weekend, .. } => {
                let (_, worked) = self.value(row, period, seen.start..present.start);
                let worked = weekends_of(weekend, worked.into_iter());
                let open = weekends_of(weekend, period.counted(present));
                past + open.iter().filter(|number| !worked.contains(number)).count() as i64
            }
            Self::LongestRest => longest_rest(row, period, seen, row.history()),
        }
    }
}

/// The numbers of the weekends that these ascending days lie in, each once.
pub fn weekends_of(weekend: Weekend, days: impl Iterator<Item = Day>) -> Vec<i32> {
    let mut numbers: Vec<i32> = days.filter_map(|day| weekend.number_of(day)).collect();
    numbers.dedup();
    numbers
}

/// The days in `seen` whose shift can add hours to the period.
fn paying_days(period: &Period, seen: Range<Day>, split: bool) -> Vec<Day> {
    let reach = Day::from(split);
    let counted = period.counted(seen.start..seen.end + reach);
    let mut days: Vec<Day> = counted.flat_map(|day| day - reach..=day).collect();
    days.dedup();
    days.retain(|day| seen.contains(day));
    days
}

/// What `shift` on `day` adds to the period's hours.
fn pay(
    row: &Row,
    period: &Period,
    day: Day,
    shift: ShiftId,
    set: ShiftSet,
    split: bool,
) -> Minutes {
    let paid = row.calendar.paid(day, shift, set);
    let counts = |day| i64::from(period.counts(day) && row.known().contains(&day));
    if split {
        counts(day) * paid.same_day + counts(day + 1) * paid.next_day
    } else {
        counts(day) * paid.total()
    }
}

/// The longest rest in the period's days inside `view`, if only the days `worked` have duties.
fn longest_rest(row: &Row, period: &Period, view: Range<Day>, worked: Range<Day>) -> Minutes {
    let calendar = row.calendar;
    let days = overlap(&period.days, &view);
    if days.is_empty() {
        return 0;
    }
    let (mut free_since, end) = (calendar.midnight(days.start), calendar.midnight(days.end));
    let mut longest = 0;
    for day in overlap(&(days.start - 1..days.end), &worked) {
        for duty in calendar.duties(day, row.shift(day)) {
            longest = longest.max(duty.start.min(end) - free_since);
            free_since = free_since.max(duty.end);
        }
    }
    longest.max(end - free_since)
}
