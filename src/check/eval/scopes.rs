//! The periods that a rule is judged in.

use std::ops::Range;

use super::{Eval, Evaluator};
use crate::check::program::{Constraint, Expr};
use crate::check::report::At;
use crate::model::{Day, DaySet, Scope, limits};
use crate::syntax::tree::Period;

/// When a rule holds.
#[derive(Clone)]
pub struct When {
    pub scope: Scope,
    pub on: DaySet,
    /// How many of the periods that the limits are written for make one of the scope's.
    pub scale: i64,
}

impl Evaluator<'_> {
    pub(super) fn when(&mut self, rule: &Constraint, default: Scope, at: At) -> Eval<When> {
        let on = self.days_or_all(rule.on.as_ref())?;
        let scope = rule.scope.as_ref().map_or(Ok(default), |period| self.scope(period))?;
        let (Some(period), Scope::Every { length: base, first: anchor, .. }) =
            (&rule.averaged, scope)
        else {
            return Ok(When { scope, on, scale: 1 });
        };
        if let Some(on) = rule.on.as_ref().filter(|_| base % 7 != 0) {
            let message =
                "this average would count the limit on every day, but the work only on these";
            return Err(on.at.fault(message, "state the limit `per week`, or leave `on` out"));
        }
        let scope = match (period, self.scope(period)?) {
            (_, Scope::Every { length, .. }) if length % base != 0 => {
                let message =
                    format!("{length} days are not a whole number of periods of {base} days");
                return Err(at.fault(message, "average over a multiple of the period after `per`"));
            }
            (Period::Sliding { .. }, Scope::Every { length, .. }) => {
                Scope::Every { length, step: base, first: anchor }
            }
            (Period::Fixed { from: None, .. }, Scope::Every { length, step, .. }) => {
                Scope::Every { length, step, first: (-(-anchor).rem_euclid(base)).rem_euclid(step) }
            }
            (_, scope) => scope,
        };
        Ok(When { scope, on, scale: (self.longest_period(scope) / base).into() })
    }

    pub(super) fn scope(&mut self, period: &Period<Expr>) -> Eval<Scope> {
        Ok(match period {
            Period::Month => Scope::Month,
            Period::Year => Scope::Year,
            Period::Weekend => Scope::Every {
                length: self.context.weekend.length,
                step: 7,
                first: self.context.weekend.first,
            },
            Period::Sliding { count, weeks, from } => {
                let length = self.length(Some(count), *weeks)?;
                match self.optional(from.as_ref())? {
                    Some(from) => {
                        Scope::Every { length, step: 7, first: self.weekday(from.number()) }
                    }
                    None => Scope::Every { length, step: 1, first: 0 },
                }
            }
            Period::Fixed { count, weeks, from } => {
                let length = self.length(count.as_ref(), *weeks)?;
                let monday = self.zero - self.zero.rem_euclid(7);
                let first = match from {
                    Some(from) => self.number(from)?,
                    None if *weeks => monday,
                    None => self.zero,
                };
                Scope::Every { length, step: length, first: self.day(first).rem_euclid(length) }
            }
        })
    }

    fn length(&mut self, count: Option<&Expr>, weeks: bool) -> Eval<Day> {
        let unit = if weeks { 7 } else { 1 };
        let Some(count) = count else { return Ok(unit as Day) };
        match self.number(count)?.saturating_mul(unit) {
            days if (1..=limits::HISTORY_DAYS as i64).contains(&days) => Ok(days as Day),
            _ => {
                let message = format!("a period has 1 to {} days", limits::HISTORY_DAYS);
                Err(count.at.fault(message, "for the whole horizon, leave the scope out"))
            }
        }
    }

    /// The last period that starts on or before `day`.
    pub(super) fn period_around(&self, scope: Scope, day: Day) -> Range<Day> {
        match scope {
            Scope::Horizon => 0..self.horizon.days,
            Scope::Every { length, step, first } => {
                let start = day - (day - first).rem_euclid(step);
                start..start + length
            }
            Scope::Month => self.horizon.month(day),
            Scope::Year => self.horizon.year(day),
        }
    }

    /// The most days that one period can have.
    pub(super) fn longest_period(&self, scope: Scope) -> Day {
        match scope {
            Scope::Horizon => self.horizon.days,
            Scope::Every { length, .. } => length,
            Scope::Month => 31,
            Scope::Year => 366,
        }
    }

    /// The most periods that can hold one of so many days of the horizon.
    pub(super) fn most_periods(&self, scope: Scope, counted: Day) -> Day {
        match scope {
            Scope::Horizon => 1,
            Scope::Every { length, step, .. } => ((self.horizon.days + length) / step + 1)
                .min(counted * ((length + step - 1) / step)),
            Scope::Month | Scope::Year => self.horizon.days / 28 + 2,
        }
    }
}
