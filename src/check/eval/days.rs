//! The horizon, dates and weekends.

use std::ops::Range;
use std::rc::Rc;

use jiff::tz::{self, TimeZone};

use super::{Eval, Evaluator};
use crate::check::program::{self, Expr, Pass};
use crate::check::value::date_of;
use crate::diagnostic::quoted;
use crate::model::{Day, DaySet, Horizon, Weekend, limits};

/// Further from the horizon than any rule can see, and far from the ends of `Day`.
const FAR: i64 = 10_000_000;

impl Evaluator<'_> {
    pub(super) fn set_horizon(&mut self, horizon: &program::Horizon) -> Eval {
        if self.horizon.days > 0 {
            let help = "keep one row in the table that gives it";
            return Err(horizon.at.fault("the horizon is given a second time", help));
        }
        let (first, last) = (self.number(&horizon.first)?, self.number(&horizon.last)?);
        let date = |number| date_of(number).filter(|date| (1900..=2999).contains(&date.year()));
        let (Some(start), Some(_)) = (date(first), date(last)) else {
            return Err(horizon
                .at
                .fault("the horizon must lie in the years 1900 to 2999", "check the years"));
        };
        let days = last - first + 1;
        if days < 1 {
            return Err(horizon
                .at
                .fault("the horizon ends before it starts", "write the earlier date first"));
        } else if days > limits::DAYS as i64 {
            let message =
                format!("the horizon has {days} days, and at most {} are allowed", limits::DAYS);
            return Err(horizon
                .at
                .fault(message, "plan it in parts, each with the one before as its history"));
        }
        let zone = horizon.zone.as_ref().map(|zone| self.zone(zone)).transpose()?;
        (self.horizon, self.zero) = (Horizon { start, days: days as Day, zone }, first);
        self.weekend = Weekend { first: self.weekday(5), length: 2 };
        self.context.weekend = self.weekend;
        Ok(())
    }

    pub(super) fn find_horizon(&mut self) -> Eval {
        self.run(&self.program.body, Pass::Horizon);
        if self.horizon.days > 0 || self.report.failed() {
            return Ok(());
        }
        let help = "fill in one row of the table that gives it";
        Err(self.program.horizon.fault("this horizon is never reached", help))
    }

    fn zone(&mut self, expr: &Expr) -> Eval<TimeZone> {
        let name = self.eval(expr)?.text();
        TimeZone::get(&name).ok().filter(|zone| !zone.is_unknown()).ok_or_else(|| {
            let known: Vec<_> = tz::db().available().map(|zone| zone.to_string()).collect();
            let help = "name a region and a city, as in `\"Europe/Amsterdam\"`";
            let fault = expr.at.fault(format!("there is no time zone {}", quoted(&name)), help);
            fault.suggest(&name, known.iter().map(String::as_str))
        })
    }

    /// The day of a day number.
    pub(super) fn day(&self, number: i64) -> Day {
        number.saturating_sub(self.zero).clamp(-FAR, FAR) as Day
    }

    /// The first day of the horizon's first seven that falls so many days after a Monday.
    pub(super) fn weekday(&self, weekday: i64) -> Day {
        (weekday - self.zero).rem_euclid(7) as Day
    }

    /// The days after an `on`, or without one all days.
    pub(super) fn days_or_all(&mut self, on: Option<&Expr>) -> Eval<DaySet> {
        Ok(self.optional(on)?.map_or_else(DaySet::all, |on| Rc::unwrap_or_clone(on.days())))
    }

    /// The set's days in the horizon.
    pub(super) fn days_in<'d>(&self, days: &'d DaySet) -> impl Iterator<Item = Day> + use<'d> {
        days.within(0..self.horizon.days)
    }

    pub(super) fn set_weekend(&mut self, expr: &Expr) -> Eval {
        let days = self.eval(expr)?.days();
        let first = (0..7).find(|&day| days.contains(day) && !days.contains(day - 1));
        let weekend =
            first.map(|first| Weekend { first, length: days.within(0..7).count() as Day });
        let Some(weekend) = weekend.filter(|&weekend| same_days(&days, &weekend_days(weekend)))
        else {
            let help = "write it like `Sat..Sun` or `Fri..Mon`";
            return Err(expr.at.fault("a weekend is one to six days of the week in a row", help));
        };
        match self.context.weekend_at.replace(expr.at) {
            Some(first) if weekend != self.context.weekend => {
                Err(expr.at.twice("weekend", self.report.place(first)))
            }
            _ => {
                self.context.weekend = weekend;
                Ok(())
            }
        }
    }
}

pub fn weekend_days(weekend: Weekend) -> DaySet {
    weekdays(weekend.first..weekend.first + weekend.length)
}

/// Every day that falls on the same weekday as one of these.
pub fn weekdays(days: Range<Day>) -> DaySet {
    union(days.map(DaySet::weekly).collect())
}

/// Joins the sets in pairs, so that a long list takes little more than linear time.
pub fn union(mut sets: Vec<DaySet>) -> DaySet {
    while sets.len() > 1 {
        sets = sets.chunks(2).map(|pair| &pair[0] | &pair[pair.len() - 1]).collect();
    }
    sets.pop().unwrap_or_else(DaySet::none)
}

pub fn is_subset(inner: &DaySet, outer: &DaySet) -> bool {
    (inner & &!outer).within(-2 * FAR as Day..2 * FAR as Day).next().is_none()
}

pub fn same_days(a: &DaySet, b: &DaySet) -> bool {
    is_subset(a, b) && is_subset(b, a)
}
