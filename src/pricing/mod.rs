//! The best column of a block at given prices. It knows nothing of the LP or of any rule's name.
//!
//! The dense pass solves the plan without its loose resources. If its best row pays none of them,
//! that row is best. Otherwise those it pays join label setting, with the dense pass and its tolls as
//! completion bound, until a best row pays none that were left out (decremental state-space relaxation).

mod corridor;
mod dense;
pub mod duties;
mod labels;
pub mod rounds;
mod tolls;

#[cfg(test)]
pub use dense::kernels_agree;

use std::ops::RangeInclusive;

use crate::lower::{Plan, Space};
use crate::model::{Cost, ShiftId, ShiftSet};
use corridor::Corridor;
use tolls::{Tolls, Tracked};

/// The most passes in a row that go on tuning the tolls.
const MOST_PASSES: usize = 16;
/// Label setting up to this width makes do with the tolls as they are.
const UNTUNED_WIDTH: usize = 32;

/// A row's *value* is `scale` times its cost, plus its cells' prices.
///
/// The caller keeps `scale * plan.worst` plus the prices' sizes along any row below 2^60.
pub struct Prices<'a, A: ?Sized = [ShiftSet]> {
    pub scale: i64,
    /// The price that stands for a cost of 1, even when `scale` is 0.
    pub unit: i64,
    pub cells: &'a [i64],
    /// What each step may be spent on; never more than the plan allows.
    pub allowed: &'a A,
}

impl<A: ?Sized> Clone for Prices<'_, A> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<A: ?Sized> Copy for Prices<'_, A> {}

impl<'a, A: ?Sized> Prices<'a, A> {
    pub fn within<B: ?Sized>(self, allowed: &'a B) -> Prices<'a, B> {
        Prices { scale: self.scale, unit: self.unit, cells: self.cells, allowed }
    }

    pub fn value_of<S: Space>(&self, plan: &S, path: &S::Path, cost: Cost) -> i64 {
        self.scale * cost + plan.uses(path).map(|(cell, n)| n * self.cells[cell]).sum::<i64>()
    }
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
pub struct Priced<P = Vec<ShiftId>> {
    /// The best legal row found, and its value.
    pub best: Option<(P, i64)>,
    /// Further ones that may be worth having.
    pub others: Vec<P>,
    /// No legal row has a lower value. `None` if there is no legal row.
    pub bound: Option<i64>,
    /// The largest value that the dense pass could have met.
    pub magnitude: i64,
    /// Roughly nanoseconds, and the same in every run.
    pub work: u64,
}

impl<P> Priced<P> {
    fn unknown() -> Self {
        Self { best: None, others: Vec::new(), bound: Some(i64::MIN), magnitude: 0, work: 0 }
    }

    fn raise(&mut self, bound: Option<i64>) {
        self.bound = self.bound.zip(bound).map(|(old, new)| old.max(new));
    }

    pub fn is_exact(&self) -> bool {
        self.bound == self.best.as_ref().map(|best| best.1)
    }
}

/// What one dense pass showed.
struct Pass {
    /// The bound under its tolls, before any label setting.
    bound: Option<i64>,
    /// Whether the tolls have moved since.
    moved: bool,
}

/// Remembers which loose resources have mattered to one plan, and their tolls.
#[derive(Clone, Debug, Default)]
pub struct Pricer {
    tracked: Vec<Tracked>,
}

impl Pricer {
    pub fn price(&mut self, plan: &Plan, prices: Prices<'_>, effort: Effort<'_>) -> Priced {
        self.price_within(plan, prices, effort, None)
    }

    /// A good row with its value, and the work it took. It keeps close to the pace of `near`.
    pub fn suggest(
        &mut self,
        plan: &Plan,
        prices: Prices<'_>,
        effort: Effort<'_>,
        near: Option<&[ShiftId]>,
    ) -> (Option<(Vec<ShiftId>, i64)>, u64) {
        let corridor = Corridor::new(plan, near);
        let quick = self.price_within(plan, prices, effort, corridor.as_ref());
        if quick.best.is_some() || near.is_some() || corridor.is_none() {
            return (quick.best, quick.work);
        }
        let full = self.price(plan, prices, effort);
        (full.best, quick.work + full.work)
    }

    /// In a corridor, the bound is on the rows inside it only.
    fn price_within(
        &mut self,
        plan: &Plan,
        prices: Prices<'_>,
        effort: Effort<'_>,
        corridor: Option<&Corridor>,
    ) -> Priced {
        let mut priced = Priced::unknown();
        if (effort.interrupted)() {
            return priced;
        } else if plan.loose.is_empty() {
            return dense::with_table(plan, prices, 0, corridor, |table| {
                let best = table.best_row();
                let bound = best.as_ref().map(|best| best.1);
                Priced {
                    best,
                    bound,
                    magnitude: table.magnitude,
                    work: table.work,
                    others: Vec::new(),
                }
            });
        }
        let search = |pricer: &mut Self, widths: RangeInclusive<usize>, priced: &mut Priced| {
            pricer.pass(plan, prices, corridor, widths, effort.interrupted, priced)
        };
        let settled = |priced: &Priced| priced.is_exact() || (effort.interrupted)();
        let mut width = effort.labels.min(UNTUNED_WIDTH);
        for _ in 0..MOST_PASSES {
            let pass = search(self, labels::FIRST_WIDTH.min(width)..=width, &mut priced);
            if priced.best.is_some() || settled(&priced) || !pass.moved {
                break;
            }
        }
        // Before each wider search, about as much work goes on better tolls.
        while width < effort.labels && !settled(&priced) {
            width = (4 * width).min(effort.labels);
            let (until, mut best) = (2 * priced.work, (None, self.tracked.clone()));
            for _ in 0..MOST_PASSES {
                let before = self.tracked.clone();
                let pass = search(self, 0..=0, &mut priced);
                if pass.bound > best.0 {
                    best = (pass.bound, before);
                }
                if settled(&priced) || !pass.moved || priced.work > until {
                    break;
                }
            }
            self.tracked.iter_mut().zip(&best.1).for_each(|(it, best)| it.return_to(best));
            if !settled(&priced) {
                search(self, width..=width, &mut priced);
            }
        }
        priced
    }

    /// A dense pass under the tolls, and if that does not settle it, label setting at growing widths.
    fn pass(
        &mut self,
        plan: &Plan,
        prices: Prices<'_>,
        corridor: Option<&Corridor>,
        widths: RangeInclusive<usize>,
        interrupted: &(dyn Fn() -> bool + Sync),
        priced: &mut Priced,
    ) -> Pass {
        let mut tracked = self.tracked.clone();
        let mut tolls = Tolls::new(plan, &tracked, prices);
        let tolled: Vec<i64> =
            tolls.cells.iter().zip(prices.cells).map(|(toll, price)| toll + price).collect();
        let (cells, mark) = (if tolled.is_empty() { prices.cells } else { &tolled }, tolls.mark);
        dense::with_table(plan, Prices { cells, ..prices }, mark, corridor, |table| {
            priced.magnitude = priced.magnitude.max(table.magnitude);
            priced.work += table.work + (tolled.len() * (4 + tracked.len()) / 2) as u64;
            let Some(((row, value), refunds)) = table.best_row().zip(tolls.waiting(&tracked, 0))
            else {
                priced.bound = None;
                return Pass { bound: None, moved: false };
            };
            priced.raise(Some(value + refunds));
            self.offer(plan, prices, &row, priced);
            let fine = *widths.start() == 0 || *widths.start() > labels::FIRST_WIDTH;
            let moved = tolls.adjust(&mut self.tracked, &row, prices, fine);
            // Each search gives the next, wider one a better cutoff.
            let mut width = *widths.start();
            while width > 0 && !priced.is_exact() && !interrupted() {
                for newcomer in &self.tracked[tracked.len()..] {
                    tolls.admit(newcomer);
                    tracked.push(newcomer.clone());
                }
                let cutoff = priced.best.as_ref().map(|best| best.1);
                let effort = Effort { labels: width, interrupted };
                let found = labels::search(table, &tracked, &tolls, cutoff, effort);
                priced.work += found.work;
                priced.raise(found.bound);
                found.best.inspect(|row| self.offer(plan, prices, row, priced));
                if self.tracked.len() == tracked.len() {
                    width = if width < *widths.end() { (4 * width).min(*widths.end()) } else { 0 };
                }
            }
            Pass { bound: Some(value + refunds), moved }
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
