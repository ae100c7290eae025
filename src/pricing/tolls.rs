//! Tolls on the loose counters, which let the dense pass bound what they will charge.
//!
//! Any tolls give a true bound. After each pass, each moves a step towards the one at which the
//! best row counts what the counter would like, and the step grows until it overshoots. Prices change
//! little from one call to the next, so the tolls keep up at no extra cost.

use super::Prices;
use crate::lower::{Linear, Plan, Slot};
use crate::model::{Day, ShiftId};

/// A loose resource that has mattered, with its toll in units of cost for each part counted.
#[derive(Clone, Debug)]
pub struct Tracked {
    pub index: usize,
    toll: f64,
    /// The last step, with its direction. 0 before the first.
    step: f64,
}

impl Tracked {
    pub fn new(index: usize) -> Self {
        Self { index, toll: 0.0, step: 0.0 }
    }

    /// Takes up an earlier toll again, but keeps what it has learnt about the step.
    pub fn return_to(&mut self, earlier: &Self) {
        self.toll = earlier.toll;
    }
}

/// The tolls of one dense pass, in fixed point, in the order of the tracked resources.
pub struct Tolls<'a> {
    plan: &'a Plan,
    scale: i64,
    counters: Vec<Option<(Linear<'a>, i64)>>,
    /// What the tolls add to each cell's price. Empty if they are all 0.
    pub cells: Vec<i64>,
    /// What they add to each marked edge.
    pub mark: i64,
}

/// Tolls stay so small that they cannot overflow a row's value.
const MOST_TOLLED: f64 = (1_u64 << 56) as f64;

impl<'a> Tolls<'a> {
    pub fn new(plan: &'a Plan, tracked: &[Tracked], prices: Prices<'_>) -> Self {
        let (clock, days) = (&plan.stretch.clock, &plan.stretch.days);
        let (mut cells, mut mark) = (Vec::new(), 0);
        let counters = tracked.iter().map(|it| {
            let resource = &plan.loose[it.index].resource;
            let counter = plan.counter(it.index)?;
            let most = MOST_TOLLED / (tracked.len() as f64 * counter.most_parts().max(1) as f64);
            let toll = (it.toll * prices.unit as f64).clamp(-most, most) as i64;
            if plan.marked == Some(it.index) {
                mark = toll;
            } else if toll != 0 {
                cells.resize(plan.costs.len(), 0);
                for day in resource.span.start.max(days.start)..resource.span.end {
                    let step = (day - days.start) as usize;
                    for shift in (prices.allowed[step] & counter.shifts()).iter() {
                        cells[step * plan.shifts() + shift.index()] +=
                            toll * counter.adds(clock, day, shift);
                    }
                }
            }
            Some((counter, toll))
        });
        Self { plan, scale: prices.scale, counters: counters.collect(), cells, mark }
    }

    /// Takes in one more tracked resource, with no toll, so that a table filled before still holds.
    pub fn admit(&mut self, tracked: &Tracked) {
        self.counters.push(self.plan.counter(tracked.index).map(|counter| (counter, 0)));
    }

    /// The refund of the `position`th tracked resource from `slot`, just before `day`.
    pub fn refund(&self, position: usize, day: Day, slot: Slot) -> Option<i64> {
        let own = |(counter, toll): (Linear<'_>, i64)| {
            Some(counter.refund(day, slot, self.scale, toll)?.0)
        };
        self.counters[position].map_or(Some(0), own)
    }

    /// The refunds of the resources that have not begun before `step`.
    pub fn waiting(&self, tracked: &[Tracked], step: usize) -> Option<i64> {
        let first = self.plan.stretch.days.start;
        let refunds = tracked.iter().enumerate().map(|(position, it)| {
            let member = &self.plan.loose[it.index];
            let begins = member.resource.span.start.max(first);
            if begins < first + step as Day {
                Some(0)
            } else {
                self.refund(position, begins, member.start[0])
            }
        });
        refunds.sum()
    }

    /// Moves the tolls, given the best row under them. Says whether any moved. Steps can be `fine` while
    /// the prices stay the same.
    pub fn adjust(
        &self,
        tracked: &mut [Tracked],
        row: &[ShiftId],
        prices: Prices<'_>,
        fine: bool,
    ) -> bool {
        let (clock, days) = (&self.plan.stretch.clock, &self.plan.stretch.days);
        let typical = || {
            let sizes = prices.cells.iter().map(|price| price.abs() as f64);
            (sizes.sum::<f64>() / prices.cells.len() as f64 / prices.unit as f64).max(0.5)
        };
        let mut moved = false;
        for (position, it) in tracked.iter_mut().enumerate() {
            let member = &self.plan.loose[it.index];
            let Some(counter) = self.plan.counter(it.index) else {
                continue;
            };
            let toll = self.counters.get(position).copied().flatten().map_or(0, |own| own.1);
            let span = member.resource.span.start.max(days.start)..member.resource.span.end;
            let Some((_, wanted)) = counter.refund(span.start, member.start[0], self.scale, toll)
            else {
                continue;
            };
            let adds = span.map(|day| counter.adds(clock, day, row[(day - days.start) as usize]));
            let (parts, largest) =
                adds.fold((0, 1), |(sum, largest), add| (sum + add, largest.max(add)));
            let parts =
                if self.plan.marked == Some(it.index) { self.plan.marks(row) } else { parts };
            let (lowest, highest) = counter.signs();
            let direction = (parts - wanted * counter.parts()).signum();
            // At a toll of 0 the counter is content with a whole range of totals.
            let content = toll == 0 && self.plan.loose_cost(member, row) == Some(0);
            if direction == 0
                || content
                || (it.toll == 0.0 && !(lowest..=highest).contains(&direction))
            {
                continue;
            }
            let unit = typical() / largest as f64;
            let size = match it.step * direction as f64 {
                same if same > 0.0 => same * 1.5,
                0.0 => unit / 4.0,
                other => -other / 2.0,
            };
            it.step = direction as f64
                * size.clamp(unit / if fine { 20_000.0 } else { 200.0 }, 1e3 * unit);
            let toll = it.toll + it.step;
            it.toll = if toll * it.toll < 0.0 { 0.0 } else { toll };
            moved = true;
        }
        moved
    }
}
