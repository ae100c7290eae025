//! The best column of a block at given prices. It knows nothing of the LP or of any rule's name.
//!
//! The dense pass solves the plan without its loose resources. If its best row pays none of them,
//! that row is best. Otherwise those it pays join label setting, with the dense pass as completion
//! bound, until a best row pays none that were left out (decremental state-space relaxation).

mod dense;
mod labels;

#[cfg(test)]
pub use dense::kernels_agree;

use crate::lower::Plan;
use crate::model::{ShiftId, ShiftSet};

/// A row's *value* is `scale` times its cost, plus its cells' prices.
///
/// The caller keeps `scale * plan.worst` plus the prices' sizes along any row below 2^60.
#[derive(Clone, Copy)]
pub struct Prices<'a> {
    pub scale: i64,
    pub cells: &'a [i64],
    /// What each step may be spent on; never more than the plan allows.
    pub allowed: &'a [ShiftSet],
}

/// How hard to try.
#[derive(Clone, Copy)]
pub struct Effort<'a> {
    /// Labels kept on each day. The result's bound is true however few these are.
    pub labels: usize,
    pub interrupted: &'a (dyn Fn() -> bool + Sync),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Priced {
    /// The best legal row found, and its value.
    pub best: Option<(Vec<ShiftId>, i64)>,
    /// No legal row has a lower value. `None` if there is no legal row.
    pub bound: Option<i64>,
    /// The largest value that the dense pass could have met.
    pub magnitude: i64,
    /// Roughly nanoseconds, and the same in every run.
    pub work: u64,
}

impl Priced {
    pub fn is_exact(&self) -> bool {
        self.bound == self.best.as_ref().map(|best| best.1)
    }
}

/// Remembers which loose resources have mattered to one plan.
#[derive(Clone, Debug, Default)]
pub struct Pricer {
    tracked: Vec<usize>,
}

impl Pricer {
    pub fn price(&mut self, plan: &Plan, prices: Prices<'_>, effort: Effort<'_>) -> Priced {
        dense::with_table(plan, prices, |table| {
            let best = table.best_row();
            let bound = best.as_ref().map(|best| best.1);
            let mut priced = Priced { best, bound, magnitude: table.magnitude, work: table.work };
            if plan.loose.is_empty() {
                return priced;
            }
            let mut candidate = priced.best.take();
            let mut width = 0;
            while !priced.is_exact() {
                let missed =
                    candidate.is_some_and(|(row, _)| self.offer(plan, prices, row, &mut priced));
                if priced.is_exact() || (effort.interrupted)() {
                    break;
                }
                if !missed || width == 0 {
                    if width >= effort.labels {
                        break;
                    }
                    width =
                        (width * 8).clamp(labels::FIRST_WIDTH.min(effort.labels), effort.labels);
                }
                let cutoff = priced.best.as_ref().map(|best| best.1);
                let found = labels::search(table, &self.tracked, cutoff, width, effort.interrupted);
                priced.work += found.work;
                priced.bound =
                    found.bound.map(|bound| priced.bound.map_or(bound, |old| old.max(bound)));
                candidate = found.best;
            }
            priced
        })
    }

    /// Keeps `row` if it is legal and the best so far. Returns whether the search that found it
    /// has to be repeated, because it did not see a resource that the row pays.
    fn offer(
        &mut self,
        plan: &Plan,
        prices: Prices<'_>,
        row: Vec<ShiftId>,
        priced: &mut Priced,
    ) -> bool {
        let before = self.tracked.len();
        for (index, member) in plan.loose.iter().enumerate() {
            let matters = plan.loose_cost(member, &row).is_none_or(|cost| cost * prices.scale > 0);
            if matters && !self.tracked.contains(&index) {
                self.tracked.push(index);
            }
            priced.work += 20 * member.resource.span.len() as u64;
        }
        if let Some(cost) = plan.cost(&row) {
            let value =
                prices.scale * cost + plan.cells(0, &row).map(|it| prices.cells[it]).sum::<i64>();
            if priced.best.as_ref().is_none_or(|best| value < best.1) {
                priced.best = Some((row, value));
            }
        }
        self.tracked.len() > before
    }
}
