//! What the planners of day rosters, designed shifts and rounds have in common.

use std::sync::Arc;

use num_integer::Integer;

use super::bundle::{Started, Stretch};
use super::resource::{LoweredRule, lower_rule};
use super::{Memory, TooLarge};
use crate::model::{
    Body, Cost, Day, Measure, Model, OriginId, Person, Rule, Scope, ShiftId, ShiftSet,
};

/// Days looked at, summed over every period of every rule of one person.
const MOST_RESOURCE_DAYS: usize = 5_000_000;

/// Where a rule went.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Home {
    Cells,
    Graph,
    Lanes,
    Labels,
    Rows,
    Cuts,
}

/// One rule of one person, as `roster compile` shows it.
#[derive(Clone, Debug)]
pub struct Placed {
    pub origin: OriginId,
    pub home: Home,
    pub resources: usize,
}

/// A rule that looks at several days.
pub struct Pending {
    /// Its place among the person's [`Placed`] rules.
    pub index: usize,
    pub memory: Memory,
    pub members: Vec<Started>,
}

impl Pending {
    /// `None` if none of the rule's resources is left.
    pub fn new(index: usize, rule: &Rule, members: Vec<Started>) -> Option<Self> {
        const SHORT: Day = 4;
        let local = match &rule.body {
            _ if matches!(rule.scope, Scope::Every { length, .. } if length <= SHORT) => true,
            Body::Range { measure: Measure::Run { .. } | Measure::Rest { .. }, .. } => true,
            Body::Range { measure: Measure::Matches(_), limits, .. } => {
                limits.min.is_none() && limits.max.is_none_or(|max| max.value <= 0)
            }
            _ => false,
        };
        let memory = match &members[..] {
            [] => return None,
            _ if local => Memory::Local,
            [first, ..] if first.resource.as_sum().is_none() => Memory::Counter,
            [_] => Memory::Sum,
            _ => Memory::PeriodicSum,
        };
        Some(Self { index, memory, members })
    }
}

/// Turns one person's rules into resources, as long as they stay within the limit.
pub struct Lowering<'a> {
    model: &'a Model,
    person: &'a Person,
    days: usize,
}

impl<'a> Lowering<'a> {
    pub fn new(model: &'a Model, person: &'a Person) -> Self {
        Self { model, person, days: 0 }
    }

    pub fn lower(&mut self, rule: &Rule) -> Result<LoweredRule, TooLarge> {
        let lowered = lower_rule(self.model, self.person, rule);
        self.days += lowered.resources.iter().map(|it| it.0.span.len()).sum::<usize>();
        if self.days > MOST_RESOURCE_DAYS {
            return Err(TooLarge::Windows(rule.origin));
        }
        Ok(lowered)
    }
}

pub fn whole_horizon(model: &Model) -> Stretch {
    Stretch {
        clock: Arc::new(model.calendar.clone()),
        days: 0..model.horizon.days,
        tail: Vec::new(),
        shifts: model.shifts.len(),
    }
}

/// What someone's day can be spent on before any rule.
pub fn possible(model: &Model, person: &Person, day: Day) -> ShiftSet {
    match person.present.contains(&day) {
        true => model.shifts.ids().collect(),
        false => ShiftSet::one(ShiftId::OFF),
    }
}

/// Adds a cost to a sum. `None` is a ban.
pub fn add(sum: &mut Option<Cost>, cost: Option<Cost>) {
    *sum = sum.zip(cost).map(|(sum, cost)| sum.saturating_add(cost));
}

/// What one lane stands for, if a sum grows by these amounts.
pub fn lane_unit<'a>(adds: impl IntoIterator<Item = &'a i64>) -> i64 {
    adds.into_iter().fold(0, |unit, add| if *add == unit { unit } else { add.gcd(&unit) }).max(1)
}

/// The cost of each lane's total, up to the last that is legal.
pub fn lane_ends(costs: impl Iterator<Item = Option<Cost>>) -> Vec<Option<Cost>> {
    let mut ends: Vec<_> = costs.collect();
    ends.truncate(ends.iter().rposition(Option::is_some).map_or(1, |last| last + 1));
    ends
}
