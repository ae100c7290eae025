//! One value of a measure, and what it costs against a rule's limits.

use super::{Breach, Counted, Finding, Score, Unit};
use crate::model::{Cost, Day, Limits, Minutes, OriginId, Penalty, StaffId};

/// A total in one period, the length of one run, or one gap between duties.
pub struct Reading {
    pub unit: Unit,
    pub value: i64,
    /// The days that it was taken over.
    pub days: Vec<Day>,
    /// Those of them that make it as high as it is, where that says more than `days`.
    pub causes: Vec<Day>,
    /// For a rule about the time of day, the start of the period.
    pub time: Option<Minutes>,
    pub counted: Counted,
    pub min: Standing,
    pub max: Standing,
    /// The value that the past alone gives: a maximum rises to it.
    pub past: Option<i64>,
    /// The most that could be reached, given the past: a minimum falls to it.
    pub reachable: Option<i64>,
}

/// Whether a limit is judged.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Standing {
    Judged,
    /// Not yet, as the period is not whole.
    Pending,
    Exempt,
}

impl Standing {
    pub fn once(whole: bool) -> Self {
        if whole { Self::Judged } else { Self::Pending }
    }
}

/// A limit that a reading misses.
pub struct Miss {
    pub limit: i64,
    pub pending: bool,
}

impl Reading {
    /// A reading on which both limits are judged as written.
    pub fn new(unit: Unit, value: i64, days: Vec<Day>) -> Self {
        let (min, max) = (Standing::Judged, Standing::Judged);
        Self {
            unit,
            value,
            days,
            causes: Vec::new(),
            time: None,
            counted: None,
            min,
            max,
            past: None,
            reachable: None,
        }
    }

    pub fn miss(&self, min: Option<i64>, max: Option<i64>) -> Option<Miss> {
        let min = min.map(|min| min.min(self.reachable.unwrap_or(min)));
        let max = max.map(|max| max.max(self.past.unwrap_or(max)));
        let below = min.filter(|&min| self.value < min).map(|min| (min, self.min));
        let above = max.filter(|&max| self.value > max).map(|max| (max, self.max));
        let (limit, standing) = below.or(above)?;
        let pending = standing == Standing::Pending;
        (standing != Standing::Exempt).then_some(Miss { limit, pending })
    }

    pub fn judge(
        self,
        limits: Limits,
        origin: OriginId,
        staff: Option<StaffId>,
        score: &mut Score,
    ) {
        let (min, max) = (limits.min.map(|min| min.value), limits.max.map(|max| max.value));
        let Some(Miss { limit, pending }) = self.miss(min, max) else { return };
        let above = self.value > limit;
        let Some(missed) = (if above { limits.max } else { limits.min }) else { return };
        let days = if above && !self.causes.is_empty() { self.causes } else { self.days };
        let breach = Breach::Outside { unit: self.unit, value: self.value, limit };
        let finding =
            Finding { origin, staff, days, time: self.time, breach, counted: self.counted };
        if pending {
            score.unjudged.push(finding);
        } else {
            score.charge(finding, price(missed.penalty, self.value.abs_diff(limit)));
        }
    }
}

/// What lying `distance` outside a limit costs, or `None` if it is forbidden.
pub fn price(penalty: Penalty, distance: u64) -> Option<Cost> {
    let units = |per: i64| i64::try_from(distance.div_ceil(per as u64)).unwrap_or(i64::MAX);
    match penalty {
        Penalty::Hard => None,
        Penalty::Linear { cost, per } => Some(cost.saturating_mul(units(per))),
        Penalty::Squared { cost, per } => Some(cost.saturating_mul(units(per).saturating_pow(2))),
        Penalty::Once { cost } => Some(cost),
    }
}
