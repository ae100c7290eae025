//! The best column of a block at given prices. It knows nothing of the LP or of any rule's name.
//!
//! The dense pass solves the plan without its loose resources. If its best row pays none of them,
//! that row is best. Otherwise those it pays join label setting, with the dense pass and its tolls as
//! completion bound, until a best row pays none that were left out (decremental state-space relaxation).

mod dense;
mod labels;
mod tolls;

#[cfg(test)]
pub use dense::kernels_agree;

use crate::lower::Plan;
use crate::model::{Cost, ShiftId, ShiftSet};
use tolls::{Tolls, Tracked};

/// While no legal row is known, up to this many passes go on tuning the tolls.
const MOST_PASSES: usize = 16;

/// A row's *value* is `scale` times its cost, plus its cells' prices.
///
/// The caller keeps `scale * plan.worst` plus the prices' sizes along any row below 2^60.
#[derive(Clone, Copy)]
pub struct Prices<'a> {
    pub scale: i64,
    /// The price that stands for a cost of 1, even when `scale` is 0.
    pub unit: i64,
    pub cells: &'a [i64],
    /// What each step may be spent on; never more than the plan allows.
    pub allowed: &'a [ShiftSet],
}

impl Prices<'_> {
    pub fn value(&self, plan: &Plan, row: &[ShiftId], cost: Cost) -> i64 {
        self.scale * cost + plan.cells(0, row).map(|cell| self.cells[cell]).sum::<i64>()
    }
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
    fn raise(&mut self, bound: Option<i64>) {
        self.bound = self.bound.zip(bound).map(|(old, new)| old.max(new));
    }

    pub fn is_exact(&self) -> bool {
        self.bound == self.best.as_ref().map(|best| best.1)
    }
}

/// Remembers which loose resources have mattered to one plan, and their tolls.
#[derive(Clone, Debug, Default)]
pub struct Pricer {
    tracked: Vec<Tracked>,
}

impl Pricer {
    pub fn price(&mut self, plan: &Plan, prices: Prices<'_>, effort: Effort<'_>) -> Priced {
        let mut priced = Priced { best: None, bound: Some(i64::MIN), magnitude: 0, work: 0 };
        if (effort.interrupted)() {
            return priced;
        } else if plan.loose.is_empty() {
            return dense::with_table(plan, prices, 0, |table| {
                let best = table.best_row();
                let bound = best.as_ref().map(|best| best.1);
                Priced { best, bound, magnitude: table.magnitude, work: table.work }
            });
        }
        for _ in 0..MOST_PASSES {
            let moved = self.pass(plan, prices, effort, &mut priced);
            if priced.best.is_some() || priced.is_exact() || !moved || (effort.interrupted)() {
                break;
            }
        }
        priced
    }

    /// A dense pass under the tolls, and label setting if that does not settle it. Says whether the
    /// tolls have moved since.
    fn pass(
        &mut self,
        plan: &Plan,
        prices: Prices<'_>,
        effort: Effort<'_>,
        priced: &mut Priced,
    ) -> bool {
        let mut tracked = self.tracked.clone();
        let mut tolls = Tolls::new(plan, &tracked, prices);
        let tolled: Vec<i64> =
            tolls.cells.iter().zip(prices.cells).map(|(toll, price)| toll + price).collect();
        let (cells, mark) = (if tolled.is_empty() { prices.cells } else { &tolled }, tolls.mark);
        dense::with_table(plan, Prices { cells, ..prices }, mark, |table| {
            priced.magnitude = priced.magnitude.max(table.magnitude);
            priced.work += table.work + 4 * (tolled.len() * tracked.len()) as u64;
            let Some(((row, value), refunds)) = table.best_row().zip(tolls.waiting(&tracked, 0))
            else {
                priced.bound = None;
                return false;
            };
            priced.raise(Some(value + refunds));
            self.offer(plan, prices, &row, priced);
            let moved = tolls.adjust(&mut self.tracked, &row, prices);
            // Each search gives the next, wider one a better cutoff.
            let mut width = 0;
            while !priced.is_exact() && !(effort.interrupted)() {
                let missed = self.tracked.len() > tracked.len();
                if !missed && width >= effort.labels {
                    break;
                } else if !missed || width == 0 {
                    width = (width * 4).max(labels::FIRST_WIDTH).min(effort.labels);
                }
                for newcomer in &self.tracked[tracked.len()..] {
                    tolls.admit(newcomer);
                    tracked.push(newcomer.clone());
                }
                let cutoff = priced.best.as_ref().map(|best| best.1);
                let found = labels::search(
                    table,
                    &tracked,
                    &tolls,
                    cutoff,
                    Effort { labels: width, ..effort },
                );
                priced.work += found.work;
                priced.raise(found.bound);
                found.best.inspect(|row| self.offer(plan, prices, row, priced));
            }
            moved
        })
    }

    /// Keeps `row` if it is legal and the best so far, and tracks the resources that it pays.
    fn offer(&mut self, plan: &Plan, prices: Prices<'_>, row: &[ShiftId], priced: &mut Priced) {
        let mut cost = plan.dense_cost(row);
        for (index, member) in plan.loose.iter().enumerate() {
            let own = plan.loose_cost(member, row);
            let matters = own.is_none_or(|cost| cost * prices.scale > 0);
            if matters && self.tracked.iter().all(|it| it.index != index) {
                self.tracked.push(Tracked::new(index));
            }
            cost = cost.zip(own).map(|(sum, own)| sum + own);
            priced.work += 15 * member.resource.span.len().min(row.len()) as u64;
        }
        if let Some(cost) = cost {
            let value = prices.value(plan, row, cost);
            if priced.best.as_ref().is_none_or(|best| value < best.1) {
                priced.best = Some((row.to_vec(), value));
            }
        }
    }
}
