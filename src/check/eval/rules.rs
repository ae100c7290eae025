//! From `require`, `prefer`, `forbid` and `avoid` to the rules of the model.

use std::rc::Rc;
use std::sync::Arc;

use super::blame::Effect;
use super::costs::Penalties;
use super::fairness::FairRule;
use super::operators::in_range;
use super::rests::scope_ahead;
use super::scopes::When;
use super::{Eval, Evaluator};
use crate::check::program::Constraint;
use crate::check::report::At;
use crate::check::value::{Value, Ward};
use crate::model::{
    Ahead, Arm, Body, Day, Limit, Limits, Measure, OriginId, Pattern, Penalty, Quantity, Rule,
    Scope, ShiftSet, StaffId, Tally, Term, WardRule,
};

/// What every rule that a statement makes has in common.
#[derive(Clone)]
pub struct Draft {
    pub at: At,
    pub origin: OriginId,
    pub when: When,
    pub penalties: Penalties,
}

impl Draft {
    /// The limits, scaled up for an average, without a side that costs nothing.
    pub fn limits(&self, min: Option<i64>, max: Option<i64>) -> Eval<Limits> {
        let limit = |value: Option<i64>, penalty: Option<Penalty>| {
            let scaled = |value| in_range(i128::from(value) * i128::from(self.when.scale), self.at);
            value
                .zip(penalty)
                .map(|(value, penalty)| Ok(Limit { value: scaled(value)?, penalty }))
                .transpose()
        };
        Ok(Limits { min: limit(min, self.penalties[0])?, max: limit(max, self.penalties[1])? })
    }

    /// The same for a quantity about several people, which falls below zero only if it is `signed`.
    pub fn ward_limits(&self, min: Option<i64>, max: Option<i64>, signed: bool) -> Eval<Limits> {
        if !signed && max.is_some_and(|max| max < 0) {
            return Err(self.at.never_met());
        }
        self.limits(min.filter(|&min| signed || min > 0), max)
    }
}

impl Evaluator<'_> {
    pub(super) fn constraint(&mut self, at: At, rule: &Constraint) -> Eval {
        let subject = self.eval(&rule.subject)?;
        let daily = match &subject {
            Value::Bounded(ward, ..) => matches!(&**ward, Ward::Sum(sum) if sum.daily),
            other => matches!(other, Value::Shifts(_)),
        };
        let default = if daily { Scope::DAY } else { Scope::Horizon };
        let when = self.when(rule, scope_ahead(&subject).unwrap_or(default), at)?;
        let mut draft =
            Draft { at, origin: self.origin(at)?, when, penalties: self.penalties(rule)? };
        let arm = |measure, min, max| vec![Arm { measure, min, max, condition: false }];
        let arms = match subject {
            Value::Ward(shares) => return self.ward_rule(draft, shares, None, None),
            Value::Bounded(ward, min, max) => {
                return match &rule.during {
                    Some(during) => self.rule_by_period(draft, &ward, (min, max), during),
                    None => self.ward_rule(draft, ward, min, max),
                };
            }
            Value::Shifts(shifts) => {
                if !shifts.is_empty() && (shifts - self.shifts.leave).is_empty() {
                    match self.shifts.single(shifts) {
                        Some(leave) if draft.penalties[0] == Some(Penalty::Hard) => {
                            return self.give_leave(draft, leave);
                        }
                        _ => {
                            return self.add_range(
                                &draft,
                                Measure::Count(shifts),
                                (Some(1), None),
                                None,
                                Effect::OnlyLeave,
                            );
                        }
                    }
                }
                arm(Measure::Count(shifts), Some(1), None)
            }
            Value::Pattern(pattern) => match &*pattern {
                Pattern::Cell { shifts, days } => {
                    draft.when.on = &draft.when.on & days;
                    arm(Measure::Count(*shifts), None, Some(0))
                }
                _ => arm(Measure::Matches(pattern), None, Some(0)),
            },
            claim => Rc::unwrap_or_clone(claim.arms()),
        };
        self.personal_rule(&draft, arms, rule)
    }

    fn personal_rule(&mut self, draft: &Draft, mut arms: Vec<Arm>, rule: &Constraint) -> Eval {
        for arm in &mut arms {
            if arm.max.is_some_and(|max| max < 0) && !matches!(arm.measure, Measure::Rest { .. }) {
                return Err(rule.subject.at.never_met());
            }
            if let Measure::Run { edges, .. } | Measure::WeekendRun { edges, .. } = &mut arm.measure
            {
                *edges = rule.edges;
            }
            if let Measure::Weekends { weekend, .. } | Measure::WeekendRun { weekend, .. } =
                &mut arm.measure
            {
                *weekend = self.context.weekend;
            }
            arm.min = arm.min.filter(|&min| can_fall_below(&arm.measure, min));
        }
        if let [Arm { measure, min, max, .. }] = &arms[..]
            && !rule.either
        {
            let opening = rule.opening.as_ref().map(|opening| self.balance(opening)).transpose()?;
            return self.add_range(draft, measure.clone(), (*min, *max), opening, Effect::Applies);
        }
        let always = arms.iter().any(|arm| arm.min.is_none() && arm.max.is_none());
        let body =
            draft.penalties[1].filter(|_| !always).map(|penalty| Body::AnyOf { arms, penalty });
        self.add_rule(draft, body, Effect::Applies)
    }

    /// Adds a range for the present person, unless no roster could fall outside it.
    pub(super) fn add_range(
        &mut self,
        draft: &Draft,
        measure: Measure,
        (min, max): (Option<i64>, Option<i64>),
        opening: Option<i64>,
        effect: Effect,
    ) -> Eval {
        let limits = draft.limits(min.filter(|&min| can_fall_below(&measure, min)), max)?;
        self.can_be_priced(draft, &measure, limits)?;
        let idle = selects_nothing(&measure);
        // In a table, it is common for someone to have none of the skills.
        let by_skill = matches!(measure, Measure::HoursAs(_) | Measure::PercentAs(_));
        let total = !matches!(
            measure,
            Measure::Run { .. } | Measure::WeekendRun { .. } | Measure::Rest { .. }
        );
        let binds = if idle { total && limits.min.is_some() } else { limits != Limits::default() };
        let body = binds.then_some(Body::Range { measure, limits, opening });
        self.add_rule(draft, body, if idle && !by_skill { Effect::NoShift } else { effect })
    }

    fn add_rule(&mut self, draft: &Draft, body: Option<Body>, effect: Effect) -> Eval {
        let (Some(counted), Some(body)) = (self.counted_days(draft, effect)?, body) else {
            return Ok(());
        };
        self.suits_rounds(&body, draft.at)?;
        self.count_rule(draft.at)?;
        self.add_worst_cost(self.worst_of_rule(&body, &draft.when, counted), draft.at)?;
        let (person, When { scope, on, .. }) = (self.person(), draft.when.clone());
        self.staff[person].rules.push(Rule { origin: draft.origin, scope, on, body });
        Ok(())
    }

    /// The rule's days in the horizon, if it has any. Notes its effect either way.
    pub(super) fn counted_days(&mut self, draft: &Draft, effect: Effect) -> Eval<Option<Day>> {
        let on = &draft.when.on;
        let everyday = on.size() == 1 && on.within(0..7).count() == 7;
        let counted = if everyday { self.horizon.days as usize } else { self.days_in(on).count() };
        self.spend(on.size() + if everyday { 0 } else { counted / 8 }, draft.at)?;
        self.note(draft.origin, if counted == 0 { Effect::NoDay } else { effect });
        Ok((counted > 0).then_some(counted as Day))
    }

    fn ward_rule(
        &mut self,
        draft: Draft,
        ward: Rc<Ward>,
        min: Option<i64>,
        max: Option<i64>,
    ) -> Eval {
        self.suits_whole_days(&ward, draft.at)?;
        let has_min =
            min.is_some_and(|min| min > 0 || is_signed(&ward)) && draft.penalties[0].is_some();
        self.ward_suits_rounds(&ward, has_min, draft.at)?;
        let mut ward = Rc::unwrap_or_clone(ward);
        let tallies = match &mut ward {
            Ward::Sum(sum) => sum.terms.iter_mut().map(|term| &mut term.tally).collect(),
            Ward::Spread(tally, _) => vec![tally],
            Ward::Shares(shares) => vec![&mut shares.tally],
            &mut Ward::Carers(client) => return self.carers_rule(draft, client, max),
        };
        let idle = tallies.iter().all(|tally| shifts_of(tally).is_empty());
        for tally in tallies {
            if let Tally::Weekends { weekend, .. } = tally {
                *weekend = self.context.weekend;
            }
        }
        let limits = draft.ward_limits(min, max, is_signed(&ward))?;
        let (quantity, nobody) = match ward {
            Ward::Sum(mut sum) => {
                let nobody = !sum.terms.iter().any(|term| self.can_add_to(term).next().is_some());
                let adds = |term: &Term| {
                    term.factor != 0
                        && !term.people.is_empty()
                        && !shifts_of(&term.tally).is_empty()
                };
                if sum.terms.iter().any(adds) {
                    sum.terms.retain(adds);
                }
                (Quantity::Sum(sum.terms), nobody)
            }
            Ward::Spread(tally, people) => {
                (Quantity::Spread { tally, people: Arc::clone(&people) }, people.is_empty())
            }
            Ward::Carers(_) => unreachable!("its rule is made above"),
            Ward::Shares(_) if draft.when.scope != Scope::Horizon => {
                let help = "remove the scope, or limit `spread` in each period";
                return Err(draft.at.fault("a fair share is taken over the whole horizon", help));
            }
            Ward::Shares(shares) => {
                let effect = effect(shares.among.is_empty(), idle);
                if self.counted_days(&draft, effect)?.is_some() && effect == Effect::Applies {
                    self.count_rule(draft.at)?;
                    self.fair_rules.push(FairRule {
                        draft,
                        shares,
                        worst: max,
                        context: self.context.clone(),
                    });
                }
                return Ok(());
            }
        };
        // A sum of nothing is 0, and matters only if that is outside the limits.
        let binds = match nobody || idle {
            true => {
                limits.min.is_some_and(|min| min.value > 0)
                    || limits.max.is_some_and(|max| max.value < 0)
            }
            false => limits != Limits::default(),
        };
        let effect =
            if limits == Limits::default() { Effect::Applies } else { effect(nobody, idle) };
        match self.counted_days(&draft, effect)? {
            Some(counted) if binds => self.add_ward_rule(draft, quantity, limits, counted),
            _ => Ok(()),
        }
    }

    pub(super) fn add_ward_rule(
        &mut self,
        draft: Draft,
        quantity: Quantity,
        limits: Limits,
        counted: Day,
    ) -> Eval {
        self.count_rule(draft.at)?;
        self.add_worst_cost(
            self.worst_of_ward_rule(&quantity, &limits, &draft.when, counted),
            draft.at,
        )?;
        let When { scope, on, .. } = draft.when;
        self.ward_rules.push(WardRule { origin: draft.origin, scope, on, quantity, limits });
        Ok(())
    }

    /// The term's people who have its skill, if it has one.
    pub(super) fn can_add_to<'a>(&'a self, term: &'a Term) -> impl Iterator<Item = StaffId> + 'a {
        term.people.iter().copied().filter(|&person| match term.tally {
            Tally::Days { skill: Some(skill), .. } => {
                self.staff[person].skills.iter().any(|it| it.skill == skill)
            }
            _ => true,
        })
    }
}

fn is_signed(ward: &Ward) -> bool {
    matches!(ward, Ward::Sum(sum) if sum.terms.iter().any(|term| term.factor < 0))
}

fn effect(nobody: bool, no_shift: bool) -> Effect {
    match (nobody, no_shift) {
        (true, _) => Effect::Nobody,
        (_, true) => Effect::NoShift,
        _ => Effect::Applies,
    }
}

pub fn shifts_of(tally: &Tally) -> ShiftSet {
    let (Tally::Days { shifts, .. } | Tally::Hours { shifts } | Tally::Weekends { shifts, .. }) =
        *tally;
    shifts
}

fn can_fall_below(measure: &Measure, min: i64) -> bool {
    match measure {
        Measure::Rest { .. } => true,
        Measure::Run { .. } | Measure::WeekendRun { .. } => min > 1,
        _ => min > 0,
    }
}

fn selects_nothing(measure: &Measure) -> bool {
    fn never(pattern: &Pattern) -> bool {
        match pattern {
            Pattern::Cell { shifts, .. } => shifts.is_empty(),
            Pattern::Sequence(parts) => parts.iter().any(never),
            Pattern::Either(parts) => parts.iter().all(never),
            Pattern::Repeat { body, min, .. } => *min > 0 && never(body),
        }
    }
    match measure {
        Measure::Count(shifts)
        | Measure::Hours { shifts, .. }
        | Measure::Ahead { of: Ahead::Hours(shifts), .. }
        | Measure::Weekends { shifts, .. }
        | Measure::Run { shifts, .. }
        | Measure::WeekendRun { shifts, .. } => shifts.is_empty(),
        Measure::Matches(pattern) => never(pattern),
        Measure::Distinct(sets) => sets.iter().all(ShiftSet::is_empty),
        Measure::Rest { after, before, matching } => {
            after.is_empty() || before.is_empty() || matching.as_deref().is_some_and(never)
        }
        Measure::Rests(gaps) => gaps.after.is_empty(),
        Measure::HoursAs(skills) | Measure::PercentAs(skills) => skills.is_empty(),
        Measure::LongestRest
        | Measure::Ahead { .. }
        | Measure::Travel
        | Measure::Changed(..)
        | Measure::Moved(_) => false,
    }
}
