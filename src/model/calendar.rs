//! Dates, and the elapsed time of each shift on each day.

use std::ops::Range;

use jiff::civil::{Date, Time, Weekday};
use jiff::tz::TimeZone;
use jiff::{SignedDuration, Span, Timestamp};

use super::{DAY, Day, Keyed, Minutes, Shift, ShiftId, ShiftKind, ShiftSet, Timing};

/// The days to plan. The checker keeps them within the years 1900 to 2999.
#[derive(Clone, Debug)]
pub struct Horizon {
    pub start: Date,
    pub days: Day,
    /// Without a zone, every day has 24 hours.
    pub zone: Option<TimeZone>,
}

impl Horizon {
    pub fn date(&self, day: Day) -> Date {
        self.start.saturating_add(Span::new().days(day))
    }

    pub fn day(&self, date: Date) -> Day {
        (date.duration_since(self.start).as_hours() / 24) as Day
    }

    /// The days of the month that `day` lies in.
    pub fn month(&self, day: Day) -> Range<Day> {
        let date = self.date(day);
        self.day(date.first_of_month())..self.day(date.last_of_month()) + 1
    }

    pub fn year(&self, day: Day) -> Range<Day> {
        let date = self.date(day);
        self.day(date.first_of_year())..self.day(date.last_of_year()) + 1
    }

    /// The first day of the horizon's first seven that falls on `weekday`.
    pub fn first(&self, weekday: Weekday) -> Day {
        Day::from(weekday.since(self.start.weekday()))
    }

    /// The instant at which the clock shows `minutes` past the midnight that opens `day`.
    ///
    /// A time that the clocks skip is read as that much later, and a repeated one as its first.
    pub fn instant(&self, day: Day, minutes: Minutes) -> Timestamp {
        let clock = self.date(day).to_datetime(Time::midnight());
        let clock = clock.saturating_add(SignedDuration::from_mins(minutes));
        let zone = self.zone.as_ref().unwrap_or(const { &TimeZone::UTC });
        zone.to_timestamp(clock).expect("the horizon lies far inside the supported years")
    }

    /// The same in minutes from the midnight that opens day 0.
    pub fn elapsed(&self, day: Day, minutes: Minutes) -> Minutes {
        match self.zone {
            Some(_) => self.instant(day, minutes).duration_since(self.instant(0, 0)).as_mins(),
            None => DAY * Minutes::from(day) + minutes,
        }
    }

    /// What the clock shows so long after day 0 opens, in minutes past the midnight that opens `day`.
    pub fn clock(&self, day: Day, elapsed: Minutes) -> Minutes {
        let plain = elapsed - DAY * Minutes::from(day);
        let Some(zone) = &self.zone else { return plain };
        let zero = self.instant(0, 0);
        let now = zero.saturating_add(SignedDuration::from_mins(elapsed)).unwrap_or(zero);
        plain + Minutes::from(zone.to_offset(now).seconds() - zone.to_offset(zero).seconds()) / 60
    }
}

/// A stretch of elapsed time, from the midnight that opens day 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Interval {
    pub start: Minutes,
    pub end: Minutes,
}

/// Paid time on either side of the midnight that closes a shift's day.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Paid {
    pub same_day: Minutes,
    pub next_day: Minutes,
}

impl Paid {
    pub fn total(self) -> Minutes {
        self.same_day + self.next_day
    }
}

/// The times of every shift on every day of the history and the horizon.
///
/// Until they are [set](Self::set), a designed shift has no times, and pays as much as it can on
/// either side of midnight. A round has no times either, and pays nothing.
#[derive(Clone, Debug)]
pub struct Calendar {
    first: Day,
    midnights: Vec<Minutes>,
    /// The plain shifts that each shift consists of: itself, unless it is a combination.
    parts: Keyed<ShiftId, Vec<ShiftId>>,
    days: Vec<Keyed<ShiftId, (Option<Interval>, Paid)>>,
}

impl Calendar {
    /// Covers the horizon and the `history` days before it.
    pub fn new(horizon: &Horizon, shifts: &Keyed<ShiftId, Shift>, history: Day) -> Self {
        let at = |day: Day, minutes: Minutes| horizon.elapsed(day, minutes);
        let timed = |day: Day, shift: &Shift| match shift.kind {
            ShiftKind::Duty(Timing::Clock { start, end, unpaid }) => {
                let start = at(day, start);
                let interval = Interval { start, end: at(day, end).max(start) };
                (Some(interval), split(interval, at(day + 1, 0), unpaid))
            }
            ShiftKind::Duty(Timing::Lasts(paid)) | ShiftKind::Leave { credit: paid } => {
                (None, Paid { same_day: paid, next_day: 0 })
            }
            ShiftKind::Designed(ref variant) => {
                let layouts = variant.design.layouts.iter();
                let most = layouts.map(|layout| layout.work.last).max().unwrap_or(0);
                (None, Paid { same_day: most, next_day: most })
            }
            _ => (None, Paid::default()),
        };
        let parts = shifts.entries().map(|(id, shift)| match &shift.kind {
            ShiftKind::Combination(parts) => parts.clone(),
            _ => vec![id],
        });
        Self {
            first: -history,
            midnights: (-history..=horizon.days).map(|day| at(day, 0)).collect(),
            parts: parts.collect(),
            days: (-history..horizon.days)
                .map(|day| shifts.iter().map(|shift| timed(day, shift)).collect())
                .collect(),
        }
    }

    /// Gives a designed shift or a round its times on one day.
    pub fn set(&mut self, day: Day, shift: ShiftId, duty: Interval, paid: Minutes) {
        let paid = split(duty, self.midnight(day + 1), duty.end - duty.start - paid);
        self.days[(day - self.first) as usize][shift] = (Some(duty), paid);
    }

    /// The midnight that opens `day`, which may be the day after the horizon.
    pub fn midnight(&self, day: Day) -> Minutes {
        self.midnights[(day - self.first) as usize]
    }

    /// The duties with clock times that `shift` consists of, in order of time.
    pub fn duties(&self, day: Day, shift: ShiftId) -> impl Iterator<Item = Interval> + '_ {
        let row = &self.days[(day - self.first) as usize];
        self.parts[shift].iter().filter_map(|&part| row[part].0)
    }

    /// From the start of its first duty to the end of its last.
    pub fn extent(&self, day: Day, shift: ShiftId) -> Option<Interval> {
        self.duties(day, shift).reduce(|a, b| Interval { start: a.start, end: a.end.max(b.end) })
    }

    /// The paid time that a day on `shift` adds to `set`.
    ///
    /// Of a combination, that is the duties that the set holds, or all if it holds none by name.
    pub fn paid(&self, day: Day, shift: ShiftId, set: ShiftSet) -> Paid {
        let mut sum = Paid::default();
        if set.contains(shift) {
            let parts = &self.parts[shift];
            let whole = !parts.iter().any(|&part| set.contains(part));
            for &part in parts.iter().filter(|&&part| whole || set.contains(part)) {
                let paid = self.days[(day - self.first) as usize][part].1;
                sum.same_day += paid.same_day;
                sum.next_day += paid.next_day;
            }
        }
        sum
    }
}

/// The unpaid time comes off the longer side of midnight first.
fn split(duty: Interval, midnight: Minutes, unpaid: Minutes) -> Paid {
    let length = (duty.end - duty.start).max(0);
    let before = (midnight - duty.start).clamp(0, length);
    let paid = (length - unpaid).max(0);
    let shorter = before.min(length - before).min(paid);
    if 2 * before >= length {
        Paid { same_day: paid - shorter, next_day: shorter }
    } else {
        Paid { same_day: shorter, next_day: paid - shorter }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use jiff::civil::date;

    fn night_on(start: Date) -> Paid {
        let horizon = Horizon { start, days: 1, zone: TimeZone::get("Europe/Berlin").ok() };
        let kind = ShiftKind::Duty(Timing::Clock { start: 22 * 60, end: 30 * 60, unpaid: 30 });
        let shifts = [Shift { name: "N".into(), kind }].into_iter().collect();
        Calendar::new(&horizon, &shifts, 0).paid(0, ShiftId(0), ShiftSet::one(ShiftId(0)))
    }

    #[test]
    fn a_night_changes_length_with_the_clocks() {
        assert_eq!(night_on(date(2026, 3, 28)), Paid { same_day: 120, next_day: 270 });
        assert_eq!(night_on(date(2026, 10, 24)), Paid { same_day: 120, next_day: 390 });
    }
}
