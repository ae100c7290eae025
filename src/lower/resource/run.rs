//! Runs of days, and runs of weekends.

use std::ops::Range;

use super::Slot;
use super::penalty::{self, charge, is_flat};
use crate::model::{Cost, Day, DaySet, Edges, Limit, Limits, Penalty, ShiftId, ShiftSet, Weekend};

const RUNNING: u64 = 1;
/// The run is long enough, or began out of view, so no minimum applies to it.
const EXCUSED: u64 = 2;
const WEEKEND_WORKED: u64 = 4;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Run {
    pub shifts: ShiftSet,
    /// Set for a run of weekends.
    pub weekend: Option<Weekend>,
    /// The period's known days.
    pub view: Range<Day>,
    pub on: DaySet,
    pub edges: Edges,
    /// Whether `view` opens with the first day of history.
    pub from_history: bool,
    pub limits: Limits,
}

impl Run {
    pub fn counts(&self, day: Day) -> bool {
        self.view.contains(&day) && self.on.contains(day)
    }

    /// The state after `history`, which ends on day -1. What it broke is forgotten.
    pub fn prime(&self, history: &[ShiftId]) -> Slot {
        let free = |limit: Limit| Limit { penalty: Penalty::Linear { cost: 0, per: 1 }, ..limit };
        let limits = Limits { min: self.limits.min.map(free), max: self.limits.max.map(free) };
        let lenient = Self { limits, ..self.clone() };
        let mut slot = Slot::default();
        for (day, &shift) in (-(history.len() as Day)..0).zip(history) {
            lenient.extend(day, &mut slot, shift);
        }
        slot
    }

    pub fn extend(&self, day: Day, slot: &mut Slot, shift: ShiftId) -> Option<Cost> {
        if !self.counts(day) {
            return Some(0);
        }
        let inside = self.shifts.contains(shift);
        let Some(weekend) = self.weekend else {
            let seen_start = self.counts(day - 1) || (self.from_history && day == self.view.start);
            let cost = if inside { self.grow(slot, seen_start)? } else { self.close(slot, true)? };
            let last = !self.counts(day + 1);
            return Some(cost + if last { self.close(slot, self.edges.closed_end)? } else { 0 });
        };
        let Some(number) = weekend.number_of(day) else { return Some(0) };
        let opens = weekend.first + 7 * number;
        let mut cost = 0;
        if inside && slot.memory & WEEKEND_WORKED == 0 {
            let has_previous = opens - 7 + weekend.length > self.view.start;
            cost += self.grow(slot, has_previous || (self.from_history && opens < 0))?;
            slot.memory |= WEEKEND_WORKED;
        }
        if day + 1 == (opens + weekend.length).min(self.view.end) {
            if slot.memory & WEEKEND_WORKED == 0 {
                cost += self.close(slot, true)?;
            } else if opens + 7 >= self.view.end {
                cost += self.close(slot, self.edges.closed_end)?;
            }
            slot.memory &= !WEEKEND_WORKED;
        }
        Some(cost)
    }

    fn grow(&self, slot: &mut Slot, seen_start: bool) -> Option<Cost> {
        let mut paid = 0;
        if slot.memory & RUNNING != 0 {
            paid = penalty::above(&self.limits, slot.value)?;
        } else if seen_start || self.edges.closed_start {
            slot.memory = RUNNING;
        } else {
            slot.memory = RUNNING | EXCUSED;
        }
        slot.value += 1;
        let cost = penalty::above(&self.limits, slot.value)? - paid;
        if self.limits.min.is_none_or(|min| slot.value >= min.value) {
            slot.memory |= EXCUSED;
        }
        slot.value = match self.limits.max {
            Some(max) if is_flat(max) => slot.value.min(max.value),
            Some(max) if matches!(max.penalty, Penalty::Once { .. }) => {
                slot.value.min(max.value + 1)
            }
            None if slot.memory & EXCUSED != 0 => 0,
            _ => slot.value,
        };
        Some(cost)
    }

    fn close(&self, slot: &mut Slot, judged: bool) -> Option<Cost> {
        let ended = std::mem::take(slot);
        let short = judged && ended.memory & (RUNNING | EXCUSED) == RUNNING;
        if short { penalty::below(&self.limits, ended.value) } else { Some(0) }
    }

    pub fn worse(&self, p: Slot, q: Slot) -> Option<Cost> {
        if (p.memory ^ q.memory) & (WEEKEND_WORKED | RUNNING) != 0 {
            return None;
        }
        let over = match self.limits.max {
            None => 0,
            Some(_) if p.value == q.value => 0,
            // Once paid, such a limit is free to pass, so the longer run may be the better one.
            Some(max) if matches!(max.penalty, Penalty::Once { .. }) => {
                charge(max.penalty, i64::from(p.value > q.value || q.value > max.value))?
            }
            Some(max) if is_flat(max) => charge(max.penalty, p.value - q.value)?,
            Some(_) => return None,
        };
        let under = match self.limits.min {
            Some(min) if p.memory & EXCUSED == 0 => {
                let behind = if q.memory & EXCUSED == 0 { q.value } else { min.value } - p.value;
                penalty::cost_of_lead(min.penalty, behind, min.value - p.value)?
            }
            _ => 0,
        };
        Some(over + under)
    }
}
