//! The cells of the duty plans that a rule between people counts.

use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::DutyPlan;
use crate::lower::master::{Atom, Ledger, Sum};
use crate::model::{Activity, Day, Headcount, Keyed, Minutes, Model, ShiftSet, StaffId};

/// A block that has an activity, and its numbers there.
type Able = (usize, Range<usize>);

pub struct Cells<'a> {
    model: &'a Model,
    /// Each block's plan and seats.
    plans: &'a [(DutyPlan, usize)],
    /// Each person's blocks: one, or one for each day.
    homes: Keyed<StaffId, Range<usize>>,
    /// For some people and an activity.
    able: FxHashMap<(*const [StaffId], Activity), Vec<Able>>,
}

impl<'a> Cells<'a> {
    pub fn new(
        model: &'a Model,
        plans: &'a [(DutyPlan, usize)],
        homes: Keyed<StaffId, Range<usize>>,
    ) -> Self {
        Self { model, plans, homes, able: FxHashMap::default() }
    }
}

impl Ledger for Cells<'_> {
    fn blocks(&self) -> usize {
        self.plans.len()
    }

    fn day(&self, sum: &mut Sum, staff: StaffId, day: Day, shifts: ShiftSet, paid: bool) {
        let (blocks, day) = (&self.homes[staff], day as usize);
        let block = blocks.start + if blocks.len() > 1 { day } else { 0 };
        let (plan, seats) = &self.plans[block];
        if plan.staff != staff {
            return;
        }
        let step = day - plan.days.start;
        let frames = plan.choices(step).frames.entries();
        let open =
            frames.filter(|(id, it)| shifts.contains(it.shift) && plan.open[step].frames[*id]);
        let cells = open.map(|(id, frame)| {
            let amount = match (paid, frame.is_designed) {
                (false, _) => 1,
                (true, true) => frame.work as Minutes * plan.menu.period,
                _ => self.model.calendar.paid(day as Day, frame.shift, shifts).total(),
            };
            (plan.firsts[step] + usize::from(id.0), amount)
        });
        sum.add_choice(block, *seats, cells);
    }

    fn period(&mut self, sum: &mut Sum, time: Minutes, count: &Headcount) {
        let (plans, Self { model, homes, able, .. }) = (self.plans, self);
        let able = able.entry((Arc::as_ptr(&count.people), count.activity)).or_insert_with(|| {
            let blocks = count.people.iter().flat_map(|&staff| {
                homes[staff].clone().filter(move |&block| plans[block].0.staff == staff)
            });
            let numbers = |block: usize| {
                let own = &plans[block].0.activities;
                let first = own.iter().position(|&activity| count.counts(activity))?;
                Some((block, first..first + own.iter().filter(|&&it| count.counts(it)).count()))
            };
            blocks.filter_map(numbers).collect()
        });
        let Some(grid) = model.grid else { return };
        let round = (model.calendar.midnight(model.horizon.days) / grid.period) as usize;
        let rounds = if grid.wraps { 0..3 } else { 0..1 };
        for (block, activities) in &*able {
            let ((plan, seats), from) = (&plans[*block], sum.terms.len());
            let slots = rounds.clone().map(|times| (time / grid.period) as usize + times * round);
            for slot in slots.filter(|slot| plan.slots.contains(slot)) {
                let groups = plan.menu.groups.iter().enumerate();
                for (group, _) in groups.filter(|(_, own)| !(**own & count.shifts).is_empty()) {
                    let cells = activities.clone().map(|it| plan.period_cell(group, it, slot));
                    sum.terms.extend(cells.map(|cell| (Atom::Cell(*block as u32, cell as u32), 1)));
                }
            }
            let at_once = if model.staff[plan.staff].is_seat() { plan.steps().min(3) } else { 1 };
            sum.highest += (seats * at_once * usize::from(sum.terms.len() > from)) as i64;
        }
    }
}
