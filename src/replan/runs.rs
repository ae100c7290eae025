//! Rules on runs, once a run in the frozen days has broken them.

use std::sync::Arc;

use crate::model::{
    Arm, Body, Day, DaySet, Edges, Limit, Limits, Measure, Pattern, Penalty, Rule, Scope, ShiftSet,
    Weekend,
};
use crate::score::{Breach, Finding};

/// What is left of a rule on runs, when `last` is the last run that cannot be mended.
pub fn after_run(
    rule: &Rule,
    last: &Finding,
    is_on: impl Fn(Day, ShiftSet) -> bool,
    end: Day,
) -> Vec<Rule> {
    let (Body::Range { measure, limits, .. }, Breach::Outside { value, limit, .. }) =
        (&rule.body, last.breach)
    else {
        return Vec::new();
    };
    let (first, last) = (last.days[0], last.days[last.days.len() - 1]);
    let at_most = |measure, value| {
        let limits = Limits { min: None, max: Some(Limit { value, penalty: Penalty::Hard }) };
        Body::Range { measure, limits, opening: None }
    };
    match *measure {
        Measure::Run { shifts, .. } => {
            // The rule starts again on the day that closes the run, and the run grows no longer.
            let closer = last + Day::from(is_on(last, shifts));
            let rest =
                Rule { on: &rule.on & &!&DaySet::range(Day::MIN + 1..closer), ..rule.clone() };
            let (on, body) =
                (&rule.on & &DaySet::range(first..closer + 1), at_most(measure.clone(), value));
            [rest]
                .into_iter()
                .chain((value > limit).then(|| Rule { on, body, ..rule.clone() }))
                .collect()
        }
        Measure::WeekendRun { shifts, weekend, edges } => {
            // This measure has no `on`, so its limits are restated in ways that can start late.
            let windows = limits.max.map(|max| {
                let length = 7 * max.value.min(end.into()) as Day + weekend.length;
                let scope = Scope::Every { length, step: 7, first: weekend.first };
                Rule {
                    scope,
                    body: at_most(Measure::Weekends { shifts, weekend }, max.value),
                    ..rule.clone()
                }
            });
            let start = last - (last - weekend.first).rem_euclid(7);
            let worked = (start.max(0)..=last).any(|day| is_on(day, shifts));
            let weekends = Weekends { rule, shifts, weekend, edges, end };
            let minimum =
                limits.min.map(|min| weekends.runs_reach(min.value, start + 7 * Day::from(worked)));
            windows.into_iter().chain(minimum.into_iter().flatten()).collect()
        }
        _ => Vec::new(),
    }
}

struct Weekends<'a> {
    rule: &'a Rule,
    shifts: ShiftSet,
    weekend: Weekend,
    edges: Edges,
    end: Day,
}

impl Weekends<'_> {
    /// From the weekend that opens on `from`: if one is free and the next worked, so are those after.
    fn runs_reach(&self, min: i64, from: Day) -> Vec<Rule> {
        let arm = |start: Day, worked: bool| {
            let days = DaySet::range(start..start + self.weekend.length);
            let measure = Measure::Matches(Arc::new(Pattern::Cell { shifts: self.shifts, days }));
            Arm { measure, min: worked.then_some(1), max: (!worked).then_some(0), condition: true }
        };
        let mut rules = Vec::new();
        for free in (from..self.end - 7).step_by(7) {
            let end = self.end + if self.edges.closed_end { 7 } else { 0 };
            for later in (free + 14..end).step_by(7).take((min - 1).max(0) as usize) {
                let arms = vec![arm(free, true), arm(free + 7, false), arm(later, true)];
                let body = Body::AnyOf { arms, penalty: Penalty::Hard };
                rules.push(Rule { on: DaySet::range(free..later + 7), body, ..self.rule.clone() });
            }
        }
        rules
    }
}
