//! Pricing every block at one set of duals, and the bound that this proves.
//!
//! For any duals at all, each block's best value plus each variable's and each row's best case is a
//! lower bound. The duals are rounded to fixed point once, and everything after that is done in
//! whole numbers, so the bound holds whatever the linear solver's tolerances were.

use rayon::prelude::*;

use super::control::Control;
use super::domain::Domain;
use super::kind::Kind;
use crate::lower::{Entry, Problem, Row};
use crate::model::Cost;
use crate::pricing::{Effort, Priced, Prices};
use crate::proof::Ground;

/// Fractional bits of a dual. Between these, as many as leave the dense pass its 32-bit lanes.
const BITS: std::ops::RangeInclusive<u32> = 12..=20;

/// No column has a feature more often.
const MOST_FEATURE_COUNT: f64 = 4_096.0;

/// A number that is proven to lie at or below the cost of every solution in a domain.
#[derive(Clone, Copy, Debug)]
pub struct Bound {
    scaled: i128,
    bits: u32,
}

impl Bound {
    /// Costs are never negative.
    pub const ZERO: Self = Self { scaled: 0, bits: 0 };

    pub fn value(self) -> f64 {
        self.scaled as f64 / f64::from(1_u32 << self.bits)
    }

    /// The first multiple of `grain` that is not below it.
    pub fn round_up(self, grain: Cost) -> Cost {
        let units = num_integer::Integer::div_ceil(&self.scaled, &(i128::from(grain) << self.bits));
        (units * i128::from(grain)).clamp(0, Cost::MAX.into()) as Cost
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Goal {
    Cost,
    /// All costs count as 0, so that a bound above 0 proves that there is no solution (Farkas).
    Feasibility,
}

pub struct Round<K: Kind> {
    /// `None` if some block has no legal column.
    pub bound: Option<Bound>,
    /// What shows that, until it is taken.
    pub ground: Option<Ground>,
    /// The columns found, each with its block.
    pub paths: Vec<(usize, K::Path)>,
    /// How much higher the bound might be if pricing had been exact.
    pub doubt: f64,
    /// The value of each block's column, or infinity.
    pub found: Vec<f64>,
}

pub struct Lagrangian<K: Kind> {
    pub pricers: Vec<K::Pricer>,
    /// For each row, a limit on the size of what one column puts into it.
    reach: Vec<f64>,
    worst: f64,
    bits: u32,
    /// Labels that pricing may keep on each day.
    pub labels: usize,
    pub work: u64,
}

impl<K: Kind> Lagrangian<K> {
    pub fn new(problem: &Problem<K>, labels: usize) -> Self {
        let mut reach = vec![1.0; problem.rows.len()];
        for block in &problem.blocks {
            for &(row, factor) in block.links.all() {
                reach[row as usize] += factor.abs() as f64 * block.plan.most_uses() as f64;
            }
        }
        let worst = problem.blocks.iter().map(|block| block.plan.worst()).max().unwrap_or(0) as f64;
        let pricers = vec![K::Pricer::default(); problem.blocks.len()];
        Self { pricers, reach, worst, bits: *BITS.start(), labels, work: 0 }
    }

    /// The duals in fixed point, with few enough bits that no row's value can overflow.
    fn round<'a>(&self, rows: impl Iterator<Item = &'a Row>, duals: &[f64]) -> (Vec<i64>, u32) {
        const ROOM: f64 = (1_u64 << 58) as f64;
        let duals = duals.iter().map(|&dual| if dual.is_finite() { dual } else { 0.0 });
        let reach = self.reach.iter().chain(std::iter::repeat(&MOST_FEATURE_COUNT));
        let size: f64 = duals.clone().zip(reach).map(|(dual, reach)| dual.abs() * reach).sum();
        let bits = self.bits.min((ROOM / (1.0 + size + self.worst)).log2() as u32);
        let scale = f64::from(1_u32 << bits).min(ROOM / size);
        let rounded = duals.zip(rows).map(|(dual, row)| {
            let side = if dual > 0.0 { row.min } else { row.max };
            side.map_or(0, |_| (dual * scale).round() as i64)
        });
        (rounded.collect(), bits)
    }

    /// Duals in fixed point as numbers that the next round will round to just those, if it can.
    pub fn unscaled(&mut self, duals: &[i64], scale: u32) -> Vec<f64> {
        self.bits = scale.checked_ilog2().unwrap_or(*BITS.start()).min(*BITS.end());
        duals.iter().map(|&dual| dual as f64 / f64::from(1_u32 << self.bits)).collect()
    }

    pub fn price(
        &mut self,
        problem: &Problem<K>,
        domain: &Domain<K>,
        duals: &[f64],
        goal: Goal,
        control: &Control<'_>,
    ) -> Round<K> {
        let all_rows = || problem.rows.iter().chain(domain.sums.iter().map(|sum| &sum.1));
        let (duals, bits) = self.round(all_rows(), duals);
        let features = domain.sums.iter().zip(&duals[problem.rows.len()..]).filter(|it| *it.1 != 0);
        let features: Vec<_> = features.map(|(sum, dual)| (&sum.0, -dual)).collect();
        let scale: i64 = if goal == Goal::Cost { 1 << bits } else { 0 };
        let interrupted = || control.interrupted();
        let effort = Effort { labels: self.labels, interrupted: &interrupted };
        let blocks = self.pricers.par_iter_mut().zip(&problem.blocks).zip(&domain.allowed);
        let priced: Vec<Priced<K::Path>> = blocks
            .map_init(Vec::new, |cells, ((pricer, block), allowed)| {
                let price = |entries: &[Entry]| -> i64 {
                    entries.iter().map(|&(row, factor)| -factor * duals[row as usize]).sum()
                };
                cells.clear();
                cells.extend((0..block.plan.cell_count()).map(|cell| price(block.links.of(cell))));
                let prices = Prices { scale, unit: 1 << bits, cells, allowed };
                K::price(block, pricer, prices, &features, effort)
            })
            .collect();

        let rows = all_rows().zip(&duals).map(|(row, &dual)| {
            i128::from(dual) * i128::from(if dual > 0 { row.min } else { row.max }.unwrap_or(0))
        });
        let variables = problem.variables.iter().zip(&domain.ranges).map(|(variable, range)| {
            let earns =
                |&(row, factor): &Entry| i128::from(factor) * i128::from(duals[row as usize]);
            let earned: i128 = variable.entries.iter().map(earns).sum();
            let reduced = i128::from(scale) * i128::from(variable.cost) - earned;
            reduced * i128::from(if reduced > 0 { range.0 } else { range.1 })
        });
        let shared: i128 = rows.chain(variables).sum();
        let seated = || priced.iter().zip(problem.blocks.iter().map(|block| block.seats));
        let own: Option<i128> =
            seated().map(|(it, seats)| Some(i128::from(it.bound?) * seats as i128)).sum();

        let magnitude = priced.iter().map(|it| it.magnitude).max().unwrap_or(0).max(1);
        self.bits = (bits + 27).saturating_sub(magnitude.ilog2()).clamp(*BITS.start(), *BITS.end());
        self.work += priced.iter().map(|it| it.work).sum::<u64>() + 20 * duals.len() as u64;
        let doubt = |(it, seats): (&Priced<K::Path>, usize)| {
            it.best
                .as_ref()
                .zip(it.bound)
                .map_or(f64::INFINITY, |(best, bound)| (best.1 - bound) as f64 * seats as f64)
        };
        let unit = f64::from(1_u32 << bits);
        let found = |it: &Priced<K::Path>| {
            it.best.as_ref().map_or(f64::INFINITY, |best| best.1 as f64 / unit)
        };
        let bare = priced.iter().position(|it| it.bound.is_none());
        Round {
            ground: Some(
                bare.map_or(Ground::Duals { scale: scale as u32, values: duals }, Ground::NoRow),
            ),
            found: priced.iter().map(found).collect(),
            bound: own.map(|own| Bound { scaled: own + shared, bits }),
            doubt: seated().map(doubt).sum::<f64>() / unit,
            paths: (priced.into_iter().enumerate())
                .flat_map(|(block, it)| {
                    it.best
                        .map(|best| best.0)
                        .into_iter()
                        .chain(it.others)
                        .map(move |path| (block, path))
                })
                .collect(),
        }
    }
}
