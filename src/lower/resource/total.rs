//! Measures that have one value in a period, which only grows as the days pass.

use std::ops::Range;
use std::sync::Arc;

use super::matcher::Matcher;
use super::penalty::{self, cost_of_lead, is_flat};
use super::{LONGEST_DAY, Slot};
use crate::model::{
    Calendar, Cost, Day, DaySet, Gaps, Limit, Limits, Penalty, ShiftId, ShiftSet, Weekend,
};

const NO_DAY_OFF: u64 = 1 << 32;

/// What is counted, and what [`Slot::memory`] holds for it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Meter {
    Count(ShiftSet),
    Hours {
        shifts: ShiftSet,
        split: bool,
    },
    /// Remembers whether the current weekend is already counted.
    Weekends {
        shifts: ShiftSet,
        weekend: Weekend,
    },
    /// Remembers the cells that can come next.
    Matches(Arc<Matcher>),
    /// Remembers the sets seen.
    Distinct(Arc<[ShiftSet]>),
    /// Remembers when the current rest began, in minutes after `view` opens.
    LongestRest,
    /// Remembers how long the current rest has lasted at midnight, plus [`LONGEST_DAY`], for as long
    /// as that can matter. Otherwise 0. [`NO_DAY_OFF`] is added while a day off is still needed.
    Rests(Gaps),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Total {
    pub(super) meter: Meter,
    /// From the first to the last of the period's counted, known days.
    pub(super) view: Range<Day>,
    pub(super) on: DaySet,
    pub(super) limits: Limits,
    /// The most that the value can still grow after each day, counting back from the last.
    pub(super) room: Vec<i64>,
}

impl Total {
    pub(super) fn counts(&self, day: Day) -> bool {
        self.view.contains(&day) && self.on.contains(day)
    }

    pub(super) fn is_sum(&self) -> bool {
        matches!(self.meter, Meter::Count(_) | Meter::Hours { .. })
    }

    /// For a sum, what `shift` on `day` adds.
    pub fn adds(&self, clock: &Calendar, day: Day, shift: ShiftId) -> i64 {
        let mut slot = Slot::default();
        self.observe(clock, day, &mut slot, shift);
        slot.value
    }

    /// For a sum that started at `start`, the cost of having added `added` by the end.
    pub fn end_cost(&self, start: Slot, added: i64) -> Option<Cost> {
        penalty::outside(&self.limits, start.value + added)
    }

    /// For a sum that started at `start`, the limits on what it adds.
    pub fn limits_from(&self, start: Slot) -> Limits {
        let less = |limit: Limit| Limit { value: limit.value - start.value, ..limit };
        Limits { min: self.limits.min.map(less), max: self.limits.max.map(less) }
    }

    /// Whether, from `start`, each day is charged on its own and nothing need be remembered.
    pub fn is_memoryless(&self, start: Slot) -> bool {
        self.limits.min.is_none()
            && self.limits.max.is_some_and(|max| is_flat(max) && max.value == start.value)
    }

    /// Takes in a day without judging it.
    pub(super) fn observe(&self, clock: &Calendar, day: Day, slot: &mut Slot, shift: ShiftId) {
        let counts = self.counts(day);
        match &self.meter {
            Meter::Count(shifts) => slot.value += i64::from(counts && shifts.contains(shift)),
            Meter::Hours { shifts, split } => {
                let paid = clock.paid(day, shift, *shifts);
                let spill_counts = if *split { self.counts(day + 1) } else { counts };
                slot.value += i64::from(counts) * paid.same_day;
                slot.value += i64::from(spill_counts) * paid.next_day;
            }
            Meter::Weekends { shifts, weekend } => {
                let number = weekend.number_of(day);
                if counts && number.is_some() && shifts.contains(shift) && slot.memory == 0 {
                    *slot = Slot { memory: 1, value: slot.value + 1 };
                }
                if weekend.number_of(day + 1) != number {
                    slot.memory = 0;
                }
            }
            Meter::Matches(matcher) => {
                let (memory, ends) = matcher.step(slot.memory, day, shift);
                *slot = Slot { memory, value: slot.value + i64::from(counts && ends) };
            }
            Meter::Distinct(sets) => {
                for (bit, set) in sets.iter().enumerate() {
                    if counts && set.contains(shift) && slot.memory >> bit & 1 == 0 {
                        *slot = Slot { memory: slot.memory | 1 << bit, value: slot.value + 1 };
                    }
                }
            }
            Meter::Rests(gaps) => {
                let (opens, closes) = (clock.midnight(day), clock.midnight(day + 1));
                let (memory, apart) = (slot.memory % NO_DAY_OFF, slot.memory < NO_DAY_OFF);
                let mut since = (memory > 0).then(|| opens + LONGEST_DAY - memory as i64);
                let duty = clock.extent(day, shift);
                if let Some(duty) = duty {
                    let fits = since.is_some_and(|since| gaps.fits(duty.start - since));
                    slot.value += i64::from(counts && fits && apart);
                    since = gaps.after.contains(shift).then_some(duty.end);
                }
                let rested = since.map(|since| closes - since);
                let rested = match gaps.under {
                    Some(under) => rested.filter(|&rested| rested < under),
                    None => rested.map(|rested| rested.min(gaps.at_least.unwrap_or(0))),
                };
                let lacking = if gaps.day_off && duty.is_some() { NO_DAY_OFF } else { 0 };
                slot.memory = rested.map_or(0, |rested| (rested + LONGEST_DAY) as u64 + lacking);
            }
            Meter::LongestRest => {
                let opens = clock.midnight(self.view.start);
                let mut since = opens + slot.memory as i64;
                for duty in clock.duties(day, shift) {
                    slot.value = slot.value.max(duty.start - since);
                    since = since.max(duty.end);
                }
                slot.value = slot.value.max(clock.midnight(day + 1) - since);
                slot.memory = (since - opens) as u64;
            }
        }
    }

    pub(super) fn extend(
        &self,
        clock: &Calendar,
        day: Day,
        slot: &mut Slot,
        shift: ShiftId,
    ) -> Option<Cost> {
        self.observe(clock, day, slot, shift);
        let Limits { min, max } = self.limits;
        if day + 1 >= self.view.end {
            return penalty::outside(&self.limits, std::mem::replace(slot, Slot::DONE).value);
        }
        let mut cost = 0;
        if let Some(max) = max.filter(|max| slot.value > max.value) {
            let due = penalty::above(&self.limits, slot.value)?;
            if matches!(max.penalty, Penalty::Once { .. }) {
                *slot = Slot::DONE;
                return Some(due);
            } else if is_flat(max) && self.meter != Meter::LongestRest {
                (cost, slot.value) = (due, max.value);
            }
        }
        let highest = slot.value + self.room_after(day);
        penalty::below(&self.limits, highest)?;
        let enough = min.is_none_or(|min| slot.value >= min.value);
        if enough && max.is_none_or(|max| highest <= max.value) {
            *slot = Slot::DONE;
        } else if self.meter == Meter::LongestRest && max.is_none() {
            // If only reaching the minimum matters, rests that fell short are all alike.
            if matches!(min?.penalty, Penalty::Hard | Penalty::Once { .. }) {
                slot.value = 0;
            }
        }
        Some(cost)
    }

    pub(super) fn room_after(&self, day: Day) -> i64 {
        self.room[((self.view.end - 1 - day) as usize).min(self.room.len() - 1)]
    }

    pub(super) fn worse(&self, day: Day, p: Slot, q: Slot) -> Option<Cost> {
        let Limits { min, max } = self.limits;
        let lead = p.value - q.value;
        // How far `p` can end above `q`, and how far below.
        let (ahead, behind) = match self.meter {
            Meter::LongestRest => {
                return (max.is_none() && lead >= 0 && p.memory <= q.memory).then_some(0);
            }
            _ if p.memory == q.memory => (lead, -lead),
            Meter::Weekends { .. } => (lead + q.memory as i64, p.memory as i64 - lead),
            Meter::Matches(_) if min.is_none() && p.memory & !q.memory == 0 => (lead, 0),
            _ => return None,
        };
        let over = max.map_or(Some(0), |max| {
            cost_of_lead(max.penalty, ahead, p.value + self.room_after(day) - max.value)
        });
        let under =
            min.map_or(Some(0), |min| cost_of_lead(min.penalty, behind, min.value - p.value));
        Some(over? + under?)
    }
}
