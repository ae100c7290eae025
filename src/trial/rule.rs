//! A rule of any kind, and the ways of taking it apart.

use std::ops::Range;

use super::{Call, day_set};
use crate::model::{
    Body, Day, DaySet, Limit, Limits, Measure, Model, OriginId, Penalty, Quantity, Rule, Scope,
    ShiftId, ShiftKind, ShiftSet, StaffId, Tally, WardRule,
};
use crate::score::periods;

/// A step so long that a scope has one period in sight.
const NEVER_AGAIN: Day = 1 << 20;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum AnyRule {
    Own(StaffId, Rule),
    Ward(WardRule),
    Visit(Call),
}

impl AnyRule {
    pub fn origin(&self) -> OriginId {
        match self {
            Self::Own(_, rule) => rule.origin,
            Self::Ward(rule) => rule.origin,
            Self::Visit(call) => call.origin,
        }
    }

    pub fn staff(&self) -> Option<StaffId> {
        match self {
            Self::Own(staff, _) => Some(*staff),
            Self::Ward(_) | Self::Visit(_) => None,
        }
    }

    pub fn when(&self) -> (Scope, &DaySet) {
        match self {
            Self::Own(_, Rule { scope, on, .. }) | Self::Ward(WardRule { scope, on, .. }) => {
                (*scope, on)
            }
            Self::Visit(call) => (Scope::Horizon, &call.on),
        }
    }

    /// The measure and the limits of a range about one person.
    pub fn range(&self) -> Option<(&Measure, Limits)> {
        match self {
            Self::Own(_, Rule { body: Body::Range { measure, limits, .. }, .. }) => {
                Some((measure, *limits))
            }
            _ => None,
        }
    }

    /// `None` for an either-or or a visit.
    pub fn limits_mut(&mut self) -> Option<&mut Limits> {
        match self {
            Self::Own(_, Rule { body: Body::Range { limits, .. }, .. })
            | Self::Ward(WardRule { limits, .. }) => Some(limits),
            Self::Own(..) | Self::Visit(_) => None,
        }
    }

    pub fn penalties_mut(&mut self) -> Vec<&mut Penalty> {
        match self {
            Self::Own(_, Rule { body: Body::AnyOf { penalty, .. }, .. })
            | Self::Visit(Call { penalty, .. }) => vec![penalty],
            Self::Own(_, Rule { body: Body::Range { limits, .. }, .. })
            | Self::Ward(WardRule { limits, .. }) => {
                limits.min.iter_mut().chain(&mut limits.max).map(|it| &mut it.penalty).collect()
            }
        }
    }

    pub fn priced(mut self, penalty: Penalty) -> Self {
        self.penalties_mut().into_iter().for_each(|own| *own = penalty);
        self
    }

    pub fn hard_part(self) -> Option<Self> {
        self.part(|penalty| penalty == Penalty::Hard)
    }

    pub fn soft_part(self) -> Option<Self> {
        self.part(|penalty| penalty != Penalty::Hard)
    }

    fn part(mut self, wanted: fn(Penalty) -> bool) -> Option<Self> {
        if let Some(limits) = self.limits_mut() {
            let keep = |limit: Option<Limit>| limit.filter(|limit| wanted(limit.penalty));
            *limits = Limits { min: keep(limits.min), max: keep(limits.max) };
        }
        self.penalties_mut().into_iter().any(|penalty| wanted(*penalty)).then_some(self)
    }

    /// What a ward rule counts, each with its factor.
    pub fn tallies(&self) -> Vec<(i64, Tally)> {
        let Self::Ward(rule) = self else { return Vec::new() };
        match &rule.quantity {
            Quantity::Sum(terms) => terms.iter().map(|term| (term.factor, term.tally)).collect(),
            Quantity::Worst { tally, .. } | Quantity::Spread { tally, .. } => vec![(1, *tally)],
            Quantity::Carers(_) => Vec::new(),
            Quantity::During { counts, .. } => {
                let tally = |shifts| Tally::Days { shifts, skill: None };
                counts.iter().map(|count| (count.factor, tally(count.shifts))).collect()
            }
        }
    }

    /// Whether its values are minutes.
    pub fn is_timed(&self) -> bool {
        match self.range() {
            Some((measure, _)) => measure.is_timed(),
            None => self.tallies().iter().any(|(_, tally)| matches!(tally, Tally::Hours { .. })),
        }
    }

    /// The shifts that a hard rule leaves to its person, in a period of one day.
    pub fn leaves_open(&self, every: ShiftSet) -> Option<(StaffId, ShiftSet)> {
        let (&Measure::Count(shifts), limits) = self.range()? else { return None };
        let open = match (limits.min, limits.max) {
            (Some(min), _) if min.value > 0 => shifts,
            (_, Some(max)) if max.value == 0 => every - shifts,
            _ => return None,
        };
        Some((self.staff()?, open))
    }

    pub fn names_skill(&self) -> bool {
        self.tallies().iter().any(|(_, tally)| matches!(tally, Tally::Days { skill: Some(_), .. }))
    }

    /// The leave that it grants, if it is a hard rule.
    pub fn grants(&self, model: &Model) -> Option<ShiftId> {
        self.leave(model).filter(|(_, limits)| limits.min.is_some()).map(|(leave, _)| leave)
    }

    /// The leave that it forbids, if it is a hard rule.
    pub fn bans(&self, model: &Model) -> Option<ShiftId> {
        self.leave(model).filter(|(_, limits)| is_ban(*limits)).map(|(leave, _)| leave)
    }

    fn leave(&self, model: &Model) -> Option<(ShiftId, Limits)> {
        let (Measure::Count(shifts), limits) = self.range()? else { return None };
        let leave = shifts.iter().next().filter(|_| shifts.iter().count() == 1)?;
        let daily = self.is_daily() && matches!(model.shifts[leave].kind, ShiftKind::Leave { .. });
        daily.then_some((leave, limits))
    }

    /// Whether the duty of one day adds to its value on the next.
    pub fn spills(&self) -> bool {
        let spills =
            |it: &Measure| matches!(it, Measure::Hours { split: true, .. } | Measure::LongestRest);
        match self {
            Self::Own(_, Rule { body: Body::AnyOf { arms, .. }, .. }) => {
                arms.iter().any(|arm| spills(&arm.measure))
            }
            _ => self.range().is_some_and(|(measure, _)| spills(measure)),
        }
    }

    /// Whether, as a hard rule, it says something of each counted day by itself.
    pub fn is_daily(&self) -> bool {
        match self.range() {
            Some((Measure::Rest { .. }, _)) => true,
            Some((Measure::Count(_) | Measure::Matches(_), limits)) if is_ban(limits) => true,
            _ => self.when().0 == Scope::DAY && !self.spills(),
        }
    }

    /// The periods in which a hard rule is judged, or its days if it is daily.
    pub fn periods(&self, model: &Model) -> Vec<Range<Day>> {
        if let Self::Visit(call) = self {
            return call
                .needs(model)
                .map(|it| it.days[0]..it.days[it.days.len() - 1] + 1)
                .collect();
        }
        let (scope, on) = self.when();
        let scope = if self.is_daily() { Scope::DAY } else { scope };
        let judged = periods::judged(&model.horizon, scope, on, self.view(model));
        judged.into_iter().map(|period| period.days).collect()
    }

    /// The counted days of a period that lie in the horizon.
    pub fn counted(&self, model: &Model, period: &Range<Day>) -> impl Iterator<Item = Day> + '_ {
        self.when().1.within(periods::overlap(period, &self.view(model)))
    }

    fn view(&self, model: &Model) -> Range<Day> {
        self.staff().map_or(0..model.horizon.days, |staff| model.staff[staff].present.clone())
    }

    /// The rule on those of its days that are among `days`.
    pub fn on(mut self, days: &DaySet) -> Self {
        let (Self::Own(_, Rule { on, .. })
        | Self::Ward(WardRule { on, .. })
        | Self::Visit(Call { on, .. })) = &mut self;
        *on = &*on & days;
        self
    }

    /// The hard rule in one of its periods.
    pub fn in_period(&self, period: &Range<Day>) -> Self {
        let mut rule = self.clone();
        match &mut rule {
            Self::Own(_, Rule { scope, .. }) | Self::Ward(WardRule { scope, .. })
                if !self.is_daily() =>
            {
                if *scope != Scope::Horizon {
                    let (length, first) = (period.len() as Day, period.start);
                    *scope = Scope::Every { length, step: NEVER_AGAIN, first };
                }
            }
            _ => return rule.on(&DaySet::range(period.clone())),
        }
        rule
    }

    /// The hard rule in some of its periods, which are in order.
    pub fn in_periods<'a>(&self, periods: impl Iterator<Item = &'a Range<Day>>) -> Vec<Self> {
        if self.is_daily() {
            let days: Vec<Day> = periods.map(|period| period.start).collect();
            return vec![self.clone().on(&day_set(&days))];
        }
        periods.map(|period| self.in_period(period)).collect()
    }
}

fn is_ban(limits: Limits) -> bool {
    limits.min.is_none() && limits.max.is_some_and(|max| max.value == 0)
}
