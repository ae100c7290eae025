//! The grid of periods, and the rules that need it.

use std::sync::Arc;

use super::blame::Effect;
use super::rules::Draft;
use super::{Eval, Evaluator};
use crate::check::program::Expr;
use crate::check::report::At;
use crate::check::value::{Value, Ward};
use crate::model::{
    Activity, Body, DAY, Grid, Headcount, Interval, Limits, Measure, Minutes, Penalty, Quantity,
    Scope, ShiftSet, SkillId, Tally, Term, Timing, duration, limits, time_of_day,
};

impl Evaluator<'_> {
    pub(super) fn set_grid(&mut self, at: At, period: &Expr, wraps: bool) -> Eval {
        let minutes = self.number(period)?;
        if minutes < 1 || DAY % minutes != 0 {
            let help = "write something like `15min` or `1h`";
            return Err(period.at.fault("a day is not a whole number of such periods", help));
        }
        match self.grid.replace((Grid { period: minutes, wraps }, at)) {
            Some((_, first)) => Err(at.twice("period", self.report.place(first))),
            None => Ok(()),
        }
    }

    pub(super) fn check_grid(&self) -> Eval {
        let Some((grid, at)) = self.grid else { return Ok(()) };
        let odd = |&day: &i32| self.horizon.elapsed(day + 1, 0) % grid.period != 0;
        (0..=self.horizon.days).find(odd).map_or(Ok(()), |day| {
            let date = self.horizon.date(day);
            let message = format!("the clocks change on {date} by less than a whole period");
            Err(at.fault(message, "use a shorter period, such as `30min`"))
        })
    }

    pub(super) fn need_grid(&self, what: &str, at: At) -> Eval<Grid> {
        let help = match self.rounds.routing {
            Some(_) => "a model with a round cannot have one, so leave this out",
            None => "say how time is cut up, as in `period 15min`",
        };
        self.grid.map(|it| it.0).ok_or_else(|| at.fault(format!("{what} needs a `period`"), help))
    }

    /// Fails unless a time of day or a length, which `show` puts in words, is whole periods.
    pub(super) fn on_grid(&self, minutes: Minutes, show: fn(Minutes) -> String, at: At) -> Eval {
        let period = self.grid.map_or(1, |grid| grid.0.period);
        let below = minutes - minutes % period;
        if below == minutes {
            return Ok(());
        }
        let [own, below, above] = [minutes, below, below + period].map(show);
        let message = format!("`{own}` is off the grid of {} periods", duration(period));
        Err(at.fault(message, format!("write `{below}` or `{above}`, or shorten the `period`")))
    }

    /// In a model with a grid, a shift has clock times that lie on it.
    pub(super) fn fits_grid(&self, timing: Timing, at: At) -> Eval {
        match (self.grid, timing) {
            (None, _) => Ok(()),
            (_, Timing::Clock { start, end, .. }) => {
                [start, end].iter().try_for_each(|&time| self.on_grid(time, time_of_day, at))?;
                self.fits_horizon(start, end - start, at)
            }
            _ => Err(at.fault(
                "in a model with a `period`, a shift needs clock times",
                "declare them after the shift's name, as in `07:00-15:30`, or design it in a block",
            )),
        }
    }

    pub(super) fn fits_horizon(&self, start: Minutes, length: Minutes, at: At) -> Eval {
        let wraps = self.grid.is_some_and(|grid| grid.0.wraps);
        if start + length > 2 * DAY {
            Err(at.fault("a duty must end by the end of the next day", "check its length"))
        } else if wraps && length > self.horizon.elapsed(self.horizon.days, 0) {
            Err(at.fault("this duty is longer than the horizon that wraps", "check its length"))
        } else {
            Ok(())
        }
    }

    pub(super) fn check_timed_size(&self) -> Eval {
        let Some((grid, at)) = self.grid else { return Ok(()) };
        let each_day =
            |skills: usize| self.shifts.outlines + (2 + skills) * 2 * (DAY / grid.period) as usize;
        let cells = self.staff.entries().map(|(id, person)| {
            self.head_count(&[id]) * self.horizon.days as usize * each_day(person.skills.len())
        });
        if cells.sum::<usize>() <= limits::TIMED_CELLS {
            return Ok(());
        }
        let message = format!(
            "people by days by a day's starts, lengths and periods is more than {} cells",
            limits::TIMED_CELLS
        );
        Err(at.fault(message, "use a longer period, or plan a shorter time"))
    }

    /// The skills of `hours(work as SKILLS)` or `percent(work as SKILLS)`.
    pub(super) fn skills_by_time(
        &self,
        shifts: ShiftSet,
        skills: Value,
        at: At,
    ) -> Eval<Arc<[SkillId]>> {
        self.need_grid("time in a skill", at)?;
        if shifts != self.shifts.work {
            let help = "write `work` before `as`; `on` picks some of the days";
            return Err(at.fault("time in a skill is measured over all work", help));
        }
        Ok(skills.skills())
    }

    /// Pricing counts the time in one set of skills, beside any that are paid for by the period.
    pub(super) fn can_be_priced(&self, draft: &Draft, measure: &Measure, limits: Limits) -> Eval {
        let period = self.grid.map_or(1, |grid| grid.0.period);
        let Some(skills) = measure.limited_skills(limits, period) else { return Ok(()) };
        if matches!(measure, Measure::PercentAs(_))
            && limits.max.is_some_and(|max| max.penalty != Penalty::Hard)
        {
            let help = "use `require`; to price time in a skill, use `pay` or `hours`";
            return Err(draft.at.fault("a percentage can only be a hard rule", help));
        }
        let other = self.staff[self.person()].rules.iter().find(|rule| match &rule.body {
            Body::Range { measure, limits, .. } => {
                measure.limited_skills(*limits, period).is_some_and(|other| other != skills)
            }
            Body::AnyOf { .. } => false,
        });
        let Some(other) = other else { return Ok(()) };
        let fault = draft.at.fault(
            "one person's time can be limited in only one set of skills",
            "name the same skills in both rules, or `pay` for the time by the period",
        );
        Err(fault.after(self.blame.origins[other.origin].place.clone()))
    }

    /// Fails for a sum that has no meaning without `at` or `during`.
    pub(super) fn suits_whole_days(&self, ward: &Ward, at: At) -> Eval {
        let Ward::Sum(sum) = ward else { return Ok(()) };
        let by_skill = |term: &Term| matches!(term.tally, Tally::Days { skill: Some(_), .. });
        let what = match self.grid {
            _ if !sum.breaks.is_empty() => "`on_break`",
            Some(_) if sum.terms.iter().any(by_skill) => "with a `period`, cover in a skill",
            _ => return Ok(()),
        };
        let help = "say when, as in `at 12:00` or `during 08:00-20:00`";
        Err(at.fault(format!("{what} is counted by the time of day"), help))
    }

    pub(super) fn rule_by_period(
        &mut self,
        mut draft: Draft,
        ward: &Ward,
        (min, max): (Option<i64>, Option<i64>),
        during: &Expr,
    ) -> Eval {
        let period = self.need_grid("a rule about the time of day", during.at)?.period;
        let (start, end) = match self.eval(during)? {
            Value::Number(time) => (time, time + period),
            times => times.pair(),
        };
        [start, end].iter().try_for_each(|&time| self.on_grid(time, time_of_day, during.at))?;
        let Ward::Sum(sum) = ward else { return Ok(()) };
        let terms = sum.terms.iter().map(|term| (term, false));
        let mut counts = Vec::new();
        for (term, rests) in terms.chain(sum.breaks.iter().map(|term| (term, true))) {
            let Tally::Days { shifts, skill } = term.tally else {
                let help = "count people with `cover` or `on_break`";
                return Err(draft.at.fault("weekends are not counted by the time of day", help));
            };
            if !(shifts - self.shifts.work).is_empty() {
                let help = "count a set of `work`; `on_break` counts those on a break";
                return Err(draft.at.fault("time off is not counted by the time of day", help));
            }
            let activity = if rests { Activity::Break } else { Activity::Work(skill) };
            let people = Arc::clone(&term.people);
            counts.push(Headcount { factor: term.factor, people, shifts, activity });
        }
        let signed = counts.iter().any(|count| count.factor < 0);
        let limits = draft.ward_limits(min, max, signed)?;
        draft.when.scope = Scope::DAY;
        let somebody = counts.iter().any(|count| !count.people.is_empty());
        self.spend(((end - start) / period) as usize, draft.at)?;
        match self.counted_days(&draft, if somebody { Effect::Applies } else { Effect::Nobody })? {
            Some(counted) if limits != Limits::default() => {
                let quantity = Quantity::During { times: Interval { start, end }, counts };
                self.add_ward_rule(draft, quantity, limits, counted)
            }
            _ => Ok(()),
        }
    }
}
