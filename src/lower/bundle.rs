//! Several resources run side by side, with one flat state.

use std::ops::Range;
use std::sync::Arc;

use super::resource::{Resource, Slot};
use crate::model::{Calendar, Cost, Day, ShiftId};

/// A resource with the state that it has when it first acts.
#[derive(Clone, Debug)]
pub struct Started {
    pub resource: Arc<Resource>,
    pub start: Vec<Slot>,
}

impl Started {
    /// Runs it from `state` over those of `days` that it looks at. `row` is indexed by day.
    pub fn walk(
        &self,
        clock: &Calendar,
        state: &mut [Slot],
        days: Range<Day>,
        row: impl Fn(Day) -> ShiftId,
    ) -> Option<Cost> {
        let days = super::periods::overlap(&days, &self.resource.span);
        days.map(|day| self.resource.extend(clock, day, state, row(day))).sum()
    }
}

/// The days to plan, and what is settled after them.
#[derive(Clone, Debug)]
pub struct Stretch {
    pub clock: Arc<Calendar>,
    pub days: Range<Day>,
    /// The shifts from `days.end` to the end of the horizon.
    pub tail: Vec<ShiftId>,
    pub shifts: usize,
}

impl Stretch {
    /// What the tail costs from `state`.
    pub fn finish(&self, member: &Started, state: &mut [Slot]) -> Option<Cost> {
        let end = self.days.end;
        let days = end..end + self.tail.len() as Day;
        member.walk(&self.clock, state, days, |day| self.tail[(day - end) as usize])
    }
}

/// Between two days, the state holds the slots of just those members that are under way.
pub struct Bundle<'a> {
    stretch: &'a Stretch,
    /// For each step, the members that act on it.
    acting: Vec<Vec<&'a Started>>,
}

impl<'a> Bundle<'a> {
    pub fn new(stretch: &'a Stretch, members: impl IntoIterator<Item = &'a Started>) -> Self {
        let mut acting = vec![Vec::new(); stretch.days.len()];
        for member in members {
            for day in super::periods::overlap(&member.resource.span, &stretch.days) {
                acting[(day - stretch.days.start) as usize].push(member);
            }
        }
        Self { stretch, acting }
    }

    /// The state before the first step.
    pub fn start(&self) -> Vec<Slot> {
        self.acting[0].iter().flat_map(|member| member.start.iter().copied()).collect()
    }

    /// Appends the state after `step` to `out`, and returns the charge.
    /// If it returns `None`, what was appended means nothing.
    #[inline]
    pub fn extend(
        &self,
        step: usize,
        state: &[Slot],
        shift: ShiftId,
        out: &mut Vec<Slot>,
    ) -> Option<Cost> {
        self.extend_by(&self.stretch.clock, step, state, shift, out)
    }

    /// The same, when `clock` gives the shift's times.
    pub fn extend_by(
        &self,
        clock: &Calendar,
        step: usize,
        mut state: &[Slot],
        shift: ShiftId,
        out: &mut Vec<Slot>,
    ) -> Option<Cost> {
        let day = self.stretch.days.start + step as Day;
        let mut cost = 0;
        for member in &self.acting[step] {
            let (resource, at) = (&member.resource, out.len());
            if step > 0 && resource.span.start == day {
                out.extend_from_slice(&member.start);
            } else {
                out.extend_from_slice(state.split_off(..resource.width())?);
            }
            cost += resource.extend(clock, day, &mut out[at..], shift)?;
            if resource.span.end == day + 1 {
                out.truncate(at);
            }
        }
        Some(cost)
    }

    /// The members under way after `step`, each with its part of the state.
    pub fn under_way(&self, step: usize) -> impl Iterator<Item = (&'a Started, Range<usize>)> {
        let next = self.stretch.days.start + step as Day + 1;
        let going = self.acting[step].iter().filter(move |member| member.resource.span.end > next);
        going.scan(0, |at, &member| {
            let from = *at;
            *at += member.resource.width();
            Some((member, from..*at))
        })
    }

    /// The cost of the tail, from the state after the last step.
    pub fn finish(&self, state: &[Slot]) -> Option<Cost> {
        let mut state = state.to_vec();
        let members = self.under_way(self.acting.len() - 1);
        members.map(|(member, slots)| self.stretch.finish(member, &mut state[slots])).sum()
    }

    /// Whether after `step` no continuation costs over `slack` more from `p` than from `q`.
    pub fn dominates(&self, step: usize, p: &[Slot], q: &[Slot], mut slack: Cost) -> bool {
        let day = self.stretch.days.start + step as Day;
        self.under_way(step).all(|(member, slots)| {
            member.resource.worse(day, &p[slots.clone()], &q[slots]).is_some_and(|gap| {
                slack -= gap;
                slack >= 0
            })
        })
    }
}
