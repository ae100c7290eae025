//! The gap between one duty and the next.

use std::ops::Range;

use super::{Slot, penalty};
use crate::model::{Calendar, Cost, Day, DaySet, Limits, ShiftId, ShiftSet};

/// Its slot holds when the last duty ended, for as long as that can matter.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Rest {
    pub after: ShiftSet,
    pub before: ShiftSet,
    /// The period's days in the horizon.
    pub view: Range<Day>,
    pub on: DaySet,
    pub limits: Limits,
}

impl Rest {
    pub fn extend(
        &self,
        clock: &Calendar,
        day: Day,
        slot: &mut Slot,
        shift: ShiftId,
    ) -> Option<Cost> {
        let mut cost = 0;
        if let Some(duty) = clock.extent(day, shift) {
            let counts = self.view.contains(&day) && self.on.contains(day);
            if slot.memory == 1 && counts && self.before.contains(shift) {
                cost = penalty::outside(&self.limits, duty.start - slot.value)?;
            }
            *slot = Slot { memory: u64::from(self.after.contains(shift)), value: duty.end };
        }
        let rested = clock.midnight(day + 1) - slot.value;
        let enough = self.limits.min.is_none_or(|min| rested >= min.value);
        if slot.memory == 0 || (enough && self.limits.max.is_none()) {
            *slot = Slot::default();
        }
        Some(cost)
    }

    pub fn worse(&self, p: Slot, q: Slot) -> Option<Cost> {
        let earlier = self.limits.max.is_none() && q.memory == 1 && p.value <= q.value;
        (p.memory == 0 || earlier).then_some(0)
    }
}
