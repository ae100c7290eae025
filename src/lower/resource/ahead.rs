//! A fixed time ahead from the start of one day's duty.
//!
//! What the value would be if no further duty came, its *outlook*, only gets worse as the days pass.

use std::ops::Range;

use super::{Slot, penalty};
use crate::model::{Ahead, Calendar, Cost, Day, Limits, Minutes, Penalty, ShiftId};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Lookahead {
    pub span: Minutes,
    pub of: Ahead,
    /// The period's known days. The time starts with the duty of the first.
    pub view: Range<Day>,
    pub limits: Limits,
    /// For hours, the most that each day of `view` can add.
    pub most: Vec<Minutes>,
}

/// What [`Slot::memory`] holds, in minutes after `view` opens. The slot's value is that of the
/// hours, or of the rests that are over.
#[derive(Clone, Copy)]
struct Times {
    end: Minutes,
    free_since: Minutes,
}

impl Times {
    fn of(slot: Slot) -> Self {
        Self { end: (slot.memory >> 32) as Minutes, free_since: (slot.memory as u32).into() }
    }

    fn memory(self) -> u64 {
        (self.end as u64) << 32 | self.free_since as u64
    }
}

impl Lookahead {
    /// Takes in a day of `view` without judging it.
    pub fn observe(&self, clock: &Calendar, day: Day, slot: &mut Slot, shift: ShiftId) {
        let opens = clock.midnight(self.view.start);
        let mut times = match clock.extent(day, shift) {
            _ if day > self.view.start => Times::of(*slot),
            Some(duty) => {
                Times { end: duty.start - opens + self.span, free_since: duty.start - opens }
            }
            None => return *slot = Slot::DONE,
        };
        let mut on_duty = 0;
        for duty in clock.duties(day, shift) {
            let [start, end] = [duty.start, duty.end].map(|time| times.end.min(time - opens));
            slot.value = self.with_rest(slot.value, start - times.free_since);
            times.free_since = times.free_since.max(end);
            on_duty += end - start;
        }
        if let Ahead::Hours(shifts) = self.of {
            slot.value += clock.paid(day, shift, shifts).total().min(on_duty);
            times.free_since = 0;
        }
        slot.memory = times.memory();
    }

    fn with_rest(&self, value: Minutes, rest: Minutes) -> Minutes {
        match self.of {
            Ahead::LongestRest => value.max(rest),
            Ahead::TotalRest { pieces } if rest >= pieces => value + rest,
            _ => value,
        }
    }

    pub fn outlook(&self, slot: Slot) -> Minutes {
        let times = Times::of(slot);
        self.with_rest(slot.value, times.end - times.free_since)
    }

    pub fn extend(
        &self,
        clock: &Calendar,
        day: Day,
        slot: &mut Slot,
        shift: ShiftId,
    ) -> Option<Cost> {
        if day < self.view.start {
            return Some(0);
        }
        self.observe(clock, day, slot, shift);
        if *slot == Slot::DONE {
            return Some(0);
        }
        let (times, opens) = (Times::of(*slot), clock.midnight(self.view.start));
        let cost = penalty::outside(&self.limits, self.outlook(*slot))?;
        let inside = |later: &Day| clock.midnight(*later) - opens < times.end;
        let mut left = (day + 1..self.view.end).take_while(inside).peekable();
        let at_worst = match self.of {
            _ if left.peek().is_none() => {
                *slot = Slot::DONE;
                return Some(cost);
            }
            Ahead::Hours(_) => {
                left.fold(slot.value, |sum, day| sum + self.most[(day - self.view.start) as usize])
            }
            _ => self.with_rest(slot.value, clock.midnight(day + 1) - opens - times.free_since),
        };
        let all_or_nothing = |penalty| matches!(penalty, Penalty::Hard | Penalty::Once { .. });
        if penalty::outside(&self.limits, at_worst) == Some(0) {
            *slot = Slot::DONE;
        } else if self.of == Ahead::LongestRest && all_or_nothing(self.limits.min?.penalty) {
            slot.value = 0;
        }
        Some(0)
    }

    pub fn worse(&self, p: Slot, q: Slot) -> Option<Cost> {
        let (own, other) = (Times::of(p), Times::of(q));
        let no_worse = match self.of {
            Ahead::Hours(_) => p.value <= q.value && own.end <= other.end,
            _ => p.value >= q.value && own.end >= other.end && own.free_since <= other.free_since,
        };
        no_worse.then_some(0)
    }
}
