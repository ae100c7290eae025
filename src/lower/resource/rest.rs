//! The gap between one duty and the next.

use std::ops::Range;
use std::sync::Arc;

use super::matcher::Matcher;
use super::{Slot, penalty};
use crate::model::{Calendar, Cost, Day, DaySet, Limit, Limits, ShiftId, ShiftSet};

/// Its slot's value is when the last duty ended, for as long as that can matter. Its memory holds
/// the cells of `matching` that can come next.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Rest {
    pub after: ShiftSet,
    pub before: ShiftSet,
    pub matching: Option<Arc<Matcher>>,
    /// The period's days in the horizon.
    pub view: Range<Day>,
    pub on: DaySet,
    pub limits: Limits,
}

impl Rest {
    /// The value while no gap that matters is under way.
    pub const IDLE: i64 = i64::MAX;

    pub fn extend(
        &self,
        clock: &Calendar,
        day: Day,
        slot: &mut Slot,
        shift: ShiftId,
    ) -> Option<Cost> {
        let (mut cost, mut matched) = (Some(0), true);
        if let Some(matcher) = &self.matching {
            (slot.memory, matched) = matcher.step(slot.memory, day, shift);
        }
        if let Some(duty) = clock.extent(day, shift) {
            let counts = self.view.contains(&day) && self.on.contains(day);
            if slot.value != Self::IDLE && matched && counts && self.before.contains(shift) {
                cost = penalty::outside(&self.limits, duty.start - slot.value);
            }
            slot.value = if self.after.contains(shift) { duty.end } else { Self::IDLE };
        }
        let enough = |min: Limit| slot.value <= clock.midnight(day + 1) - min.value;
        if self.limits.min.is_none_or(enough) && self.limits.max.is_none() {
            slot.value = Self::IDLE;
        }
        cost
    }

    pub fn worse(&self, p: Slot, q: Slot) -> Option<Cost> {
        let earlier = self.limits.max.is_none() && q.value != Self::IDLE && p.value <= q.value;
        let no_worse = p.value == Self::IDLE || p.value == q.value || earlier;
        (no_worse && p.memory & !q.memory == 0).then_some(0)
    }
}
