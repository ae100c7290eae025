//! From one person's rule to resources, with the state that history leaves them in.

use std::ops::Range;
use std::sync::Arc;

use super::ahead::Lookahead;
use super::matcher::Matcher;
use super::rest::Rest;
use super::run::Run;
use super::total::{Meter, Total};
use super::{LONGEST_DAY, Resource, Slot, Track, charge, penalty};
use crate::lower::periods::{is_whole, overlap, periods};
use crate::model::{
    Ahead, Body, Cost, Day, DaySet, Edges, Limit, Limits, Measure, Minutes, Model, Penalty, Person,
    Rule, Scope, ShiftId, ShiftSet, Weekend,
};

/// A rule's resources in order of time, and the state of each when its span opens.
#[derive(Clone, Debug, Default)]
pub struct LoweredRule {
    pub resources: Vec<(Resource, Vec<Slot>)>,
    /// No legal roster pays more for this rule.
    pub worst: Cost,
}

/// A track, ready to run from `from` on.
struct Primed {
    track: Track,
    start: Slot,
    from: Day,
    worst: Cost,
}

/// One period of one person's rule.
struct Period<'a> {
    model: &'a Model,
    person: &'a Person,
    rule: &'a Rule,
    days: Range<Day>,
}

pub fn lower_rule(model: &Model, person: &Person, rule: &Rule) -> LoweredRule {
    let mut lowered = LoweredRule::default();
    for days in periods(&model.horizon, rule.scope, &rule.on, person.present.clone()) {
        let period = Period { model, person, rule, days };
        let (tracks, any_of) = match &rule.body {
            Body::Range { measure, limits, opening } => {
                let opening = opening.filter(|_| period.days.contains(&person.present.start));
                (vec![period.track(measure, *limits, opening, true)], None)
            }
            Body::AnyOf { arms, penalty } => {
                let hard = |value| Limit { value, penalty: Penalty::Hard };
                let tracks = arms.iter().map(|arm| {
                    let limits = Limits { min: arm.min.map(hard), max: arm.max.map(hard) };
                    period.track(&arm.measure, limits, None, !arm.condition)
                });
                (tracks.collect(), Some(*penalty))
            }
        };
        let worst = any_of.map_or_else(|| tracks[0].worst, |cost| charge(cost, 1).unwrap_or(0));
        lowered.worst = lowered.worst.saturating_add(worst);
        let end = period.counted(&person.present).end;
        let from = tracks.iter().map(|primed| primed.from).min().unwrap_or(end - 1);
        let (tracks, start) = tracks.into_iter().map(|primed| (primed.track, primed.start)).unzip();
        let span = from.max(person.present.start)..end;
        lowered.resources.push((Resource { span, tracks, any_of }, start));
    }
    lowered
}

/// The limits once history has settled that the value is at least `least`, and at most `most`.
fn give_way(limits: Limits, least: i64, most: i64) -> Limits {
    Limits {
        min: limits.min.map(|min| Limit { value: min.value.min(most), ..min }),
        max: limits.max.map(|max| Limit { value: max.value.max(least), ..max }),
    }
}

impl Period<'_> {
    /// From the first to the last counted day of this period within `days`.
    fn counted(&self, days: &Range<Day>) -> Range<Day> {
        let mut counted = self.rule.on.within(overlap(&self.days, days));
        let first = counted.next().unwrap_or(days.start);
        first..counted.last().unwrap_or(first) + 1
    }

    /// The days of history from `from` on.
    fn history(&self, from: Day) -> impl Iterator<Item = (Day, ShiftId)> {
        let days = self.person.known_days().start..0;
        days.zip(self.person.history.iter().copied()).filter(move |&(day, _)| day >= from)
    }

    fn track(&self, measure: &Measure, limits: Limits, opening: Option<i64>, fair: bool) -> Primed {
        let meter = match *measure {
            Measure::Count(shifts) => Meter::Count(shifts),
            Measure::Hours { shifts, split } => Meter::Hours { shifts, split },
            Measure::Weekends { shifts, weekend } => Meter::Weekends { shifts, weekend },
            Measure::Matches(ref pattern) => Meter::Matches(Arc::new(Matcher::new(pattern))),
            Measure::Distinct(ref sets) => Meter::Distinct(sets.as_slice().into()),
            Measure::LongestRest => Meter::LongestRest,
            Measure::Run { shifts, edges } => return self.run(shifts, None, edges, limits),
            Measure::WeekendRun { shifts, weekend, edges } => {
                return self.run(shifts, Some(weekend), edges, limits);
            }
            Measure::HoursAs(_)
            | Measure::PercentAs(_)
            | Measure::Changed(..)
            | Measure::Travel
            | Measure::Moved(_) => {
                unreachable!("what looks inside a duty is no resource")
            }
            Measure::Rests(gaps) => Meter::Rests(gaps),
            Measure::Ahead { span, of } => return self.ahead(span, of, limits),
            Measure::Rest { after, before, ref matching } => {
                let matching = matching.as_ref().map(|pattern| Arc::new(Matcher::new(pattern)));
                let (view, on) = (self.counted(&self.person.present), self.rule.on.clone());
                return self.rest(Rest { after, before, matching, view, on, limits });
            }
        };
        self.total(meter, limits, opening, fair)
    }

    fn run(
        &self,
        shifts: ShiftSet,
        weekend: Option<Weekend>,
        edges: Edges,
        limits: Limits,
    ) -> Primed {
        let known = self.person.known_days();
        let whole_horizon = self.rule.scope == Scope::Horizon;
        let view = if whole_horizon { known.clone() } else { overlap(&self.days, &known) };
        let from_history = view.start < 0 && view.start == known.start;
        let on = self.rule.on.clone();
        let mut run = Run { shifts, weekend, view, on, edges, from_history, limits };
        let start = run.prime(&self.person.history);
        // From here on the length of the history no longer shows, and people can share the resource.
        if weekend.is_none() && run.view.start < 0 {
            (run.view.start, run.from_history) = (-1, false);
        }
        let days = run.view.len() as i64;
        let worst = penalty::worst(&limits, 1, days + known.len() as i64).saturating_mul(days);
        Primed { from: run.view.start, track: Track::Run(run), start, worst }
    }

    fn rest(&self, rest: Rest) -> Primed {
        let known = self.person.known_days();
        let enough = rest.limits.min.filter(|_| rest.limits.max.is_none()).map(|min| min.value);
        let lookback = rest.matching.as_ref().map_or(Some(0), |matcher| matcher.lookback());
        let from = lookback.map_or(known.start, |days| rest.view.start - days);
        let from = from.min(self.gap_from(rest.view.start, enough));
        let mut start = Slot { memory: 0, value: Rest::IDLE };
        for (day, shift) in self.history(from) {
            rest.extend(&self.model.calendar, day, &mut start, shift);
        }
        let longest = 1440 * known.len() as i64 + LONGEST_DAY;
        let worst = penalty::worst(&rest.limits, -LONGEST_DAY, longest);
        let worst = worst.saturating_mul(rest.view.len() as i64);
        Primed { track: Track::Rest(rest), start, from, worst }
    }

    /// The first day whose duty can open a gap that ends on `day` or later, and is under `under`.
    fn gap_from(&self, day: Day, under: Option<Minutes>) -> Day {
        let known = self.person.known_days();
        let days = under.map(|under| (under.max(0) + LONGEST_DAY) / 1380);
        days.map_or(known.start, |days| day - days.min(known.len() as i64) as Day)
    }

    fn ahead(&self, span: Minutes, of: Ahead, limits: Limits) -> Primed {
        let (clock, view) = (&self.model.calendar, overlap(&self.days, &self.person.known_days()));
        let most = |day| match of {
            Ahead::Hours(set) => {
                set.iter().map(|shift| clock.paid(day, shift, set).total()).fold(0, i64::max)
            }
            _ => 0,
        };
        let (from, most) = (view.start, view.clone().map(most).collect());
        let mut ahead = Lookahead { span, of, view, limits, most };
        let mut start = if from == self.days.start { Slot::default() } else { Slot::DONE };
        for (day, shift) in self.history(from) {
            if start != Slot::DONE {
                ahead.observe(clock, day, &mut start, shift);
            }
        }
        if from < 0 && start != Slot::DONE {
            ahead.limits = give_way(limits, ahead.outlook(start), ahead.outlook(start));
        }
        let worst = penalty::worst(&ahead.limits, 0, ahead.most.iter().sum());
        Primed { track: Track::Ahead(ahead), start, from, worst }
    }

    /// With `fair`, the limits give way so that history is not blamed.
    fn total(&self, meter: Meter, mut limits: Limits, opening: Option<i64>, fair: bool) -> Primed {
        let (clock, present) = (&self.model.calendar, &self.person.present);
        let known = if opening.is_some() { present.clone() } else { self.person.known_days() };
        let seen = if opening.is_some() { self.days.start..known.end } else { known.clone() };
        if !is_whole(&self.days, &self.rule.on, &seen) {
            limits.min = None;
        }
        let view = self.counted(&known);
        let spills = matches!(meter, Meter::Hours { split: true, .. } | Meter::LongestRest);
        let from = match &meter {
            Meter::Matches(matcher) => matcher.lookback().map_or(Day::MIN, |n| view.start - n),
            Meter::Rests(gaps) => self.gap_from(view.start, gaps.under),
            _ => (view.start - Day::from(spills)).max(known.start),
        };
        let from = from.max(self.person.known_days().start);
        let draws_on_past = opening.is_some() || view.start < 0 || (spills && from < 0);
        let on = self.rule.on.clone();
        let mut total = Total { meter, view, on, limits, room: vec![0] };

        let mut start = Slot { memory: 0, value: opening.unwrap_or(0) };
        for (day, shift) in self.history(from) {
            total.observe(clock, day, &mut start, shift);
        }
        let ahead = from.max(present.start)..total.view.end;
        let mut room = 0;
        for day in ahead.clone().rev() {
            room = self.room_before(&total, day, room);
            total.room.push(room);
        }
        if fair && draws_on_past {
            total.limits = give_way(limits, start.value, self.most(&total, start, ahead));
        }
        if total.meter != Meter::LongestRest {
            total.view.start = total.view.start.max(0);
            total.on = if total.view.len() == 1 { DaySet::all() } else { total.on };
        }
        let worst = penalty::worst(&total.limits, start.value, start.value + room);
        Primed { track: Track::Total(total), start, from, worst }
    }

    /// The most that the value can grow from `day` on, given the most from the next day on.
    fn room_before(&self, total: &Total, day: Day, later: i64) -> i64 {
        let clock = &self.model.calendar;
        let counts = total.counts(day);
        match &total.meter {
            Meter::Count(_) | Meter::Matches(_) | Meter::Rests(_) => later + i64::from(counts),
            Meter::Hours { .. } => {
                let adds = self.model.shifts.ids().map(|shift| total.adds(clock, day, shift));
                later + adds.max().unwrap_or(0)
            }
            Meter::Weekends { weekend, .. } => {
                let number = weekend.number_of(day);
                let mut rest = (day + 1..day + 7).filter(|&d| weekend.number_of(d) == number);
                later + i64::from(counts && number.is_some() && !rest.any(|d| total.counts(d)))
            }
            Meter::Distinct(sets) => sets.len() as i64,
            Meter::LongestRest => clock.midnight(total.view.end) - clock.midnight(total.view.start),
        }
    }

    /// The value that a minimum falls to at the lowest, as the language defines it.
    fn most(&self, total: &Total, start: Slot, ahead: Range<Day>) -> i64 {
        let room = total.room[total.room.len() - 1];
        match &total.meter {
            Meter::Distinct(_) => start.value + ahead.filter(|&d| total.counts(d)).count() as i64,
            Meter::Weekends { weekend, .. } => {
                let mut this = (0..7).filter(|&d| weekend.number_of(d) == weekend.number_of(0));
                start.value + room - i64::from(start.memory == 1 && this.any(|d| total.counts(d)))
            }
            Meter::LongestRest => {
                let mut slot = start;
                ahead.for_each(|day| {
                    total.observe(&self.model.calendar, day, &mut slot, ShiftId::OFF)
                });
                slot.value
            }
            _ => start.value + room,
        }
    }
}
