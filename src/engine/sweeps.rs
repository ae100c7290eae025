//! A search without an LP, for problems whose master is too large to solve soon.
//!
//! The blocks take turns to choose their best column, at prices that depend on what the others have
//! chosen (the method of multipliers, one block at a time). At first the prices hardly respond, and
//! drift towards the relaxation's duals. Sweep by sweep they grow stiffer, until each block sees the
//! true marginal cost of its cells.
//!
//! If they grow softer instead, the duals settle, and their mean proves a bound close to the
//! relaxation's. That is the root's warm-up.

use std::sync::Arc;

use fastrand::Rng;
use rayon::prelude::*;

use super::control::Control;
use super::kind::Kind;
use super::solution::Column;
use crate::lower::{Entry, Problem};
use crate::pricing::{Effort, Prices};

/// Sweeps in the first run. Each run is twice as long as the last.
const FIRST_RUN: usize = 4;
/// With more rows than this, the root is minutes away.
pub const VAST_ROWS: usize = 2_500;
const UNIT: i64 = 1_024;
/// Labels on each day, once a block has a column.
const LABELS: usize = 4;
/// A dual follows its price as if that were no stiffer than this share of a typical cost.
const MOST_PULL: f64 = 0.02;
/// A pull that lasts counts this many times more, which carries a dual far on a slight shortage.
const MOMENTUM: f64 = 3.0;

/// A row with the variables that appear in it alone.
struct Market {
    /// Ascending sums, each with what one more unit is worth up to there.
    steps: Vec<(f64, f64)>,
    /// The square of its typical coefficient.
    size: f64,
    sum: f64,
    dual: f64,
    /// The mean pull on the dual over the last ten sweeps or so.
    drift: f64,
    /// The dual's mean over the last tenth of the run.
    mean: f64,
}

impl Market {
    /// What one more unit is worth at `sum`: the dual, moved by `stiffness` for each unit that is
    /// missing or spare, but never past what the row really pays.
    fn price(&self, sum: f64, stiffness: f64) -> f64 {
        let mut price = f64::NEG_INFINITY;
        for &(end, worth) in &self.steps {
            let at_end = self.dual + stiffness / self.size * (end - sum);
            if at_end >= worth {
                return price.max(worth);
            }
            price = at_end;
        }
        price
    }

    /// Moves the dual `share` of the way to the price, after sweep number `done` of a run.
    fn follow(&mut self, stiffness: f64, share: f64, done: usize) {
        let pull = share * (self.price(self.sum, stiffness) - self.dual);
        self.drift += 0.1 * (pull - self.drift);
        self.dual += pull + MOMENTUM * self.drift;
        self.mean += (self.dual - self.mean) / (1.0 + 0.1 * done as f64);
    }
}

pub struct Sweeps<K: Kind> {
    problem: Arc<Problem<K>>,
    markets: Vec<Market>,
    /// For each seat: its block, its pricer and its column.
    seats: Vec<usize>,
    pricers: Vec<K::Pricer>,
    columns: Vec<Option<Arc<Column<K>>>>,
    /// The variables that appear in several rows, with their values.
    shared: Vec<(usize, f64)>,
    /// The blocks that have not yet chosen in this sweep.
    waiting: Vec<usize>,
    /// Sweeps done in this run, and how many it has.
    done: usize,
    length: usize,
    /// Runs done.
    runs: i32,
    /// Collected in a warm-up only.
    late: Option<Vec<Arc<Column<K>>>>,
    dearest: f64,
    random: Rng,
    pub work: u64,
}

impl<K: Kind> Sweeps<K> {
    pub fn new(problem: Arc<Problem<K>>, random: Rng) -> Self {
        let dearest = problem.typical_cost().max(1.0);
        let mut own = vec![Vec::new(); problem.rows.len()];
        let mut shared = Vec::new();
        for (index, variable) in problem.variables.iter().enumerate() {
            match variable.entries[..] {
                [(row, factor)] => own[row as usize]
                    .push((variable.cost as f64 / factor as f64, (factor * variable.upper) as f64)),
                _ => shared.push((index, 0.0)),
            }
        }
        let markets =
            problem.rows.iter().zip(own).zip(problem.row_sizes()).map(|((row, mut own), size)| {
                let (size, penalty) = (size as f64, 3.0 * dearest / size as f64);
                own.sort_by(|a, b| b.0.total_cmp(&a.0));
                let mut steps = Vec::new();
                if let Some(min) = row.min {
                    let fillers = own.iter().filter(|it| it.1 > 0.0);
                    let mut end = min as f64 - fillers.clone().map(|it| it.1).sum::<f64>();
                    steps.push((end, penalty));
                    for &(worth, length) in fillers {
                        end += length;
                        steps.push((end, worth.min(penalty)));
                    }
                }
                let mut end = row.max.map_or(f64::INFINITY, |max| max as f64);
                steps.push((end, 0.0));
                for &(worth, length) in own.iter().filter(|it| it.1 < 0.0) {
                    end -= length;
                    steps.push((end, worth.max(-penalty)));
                }
                steps.push((f64::INFINITY, -penalty));
                Market { steps, size: size * size, sum: 0.0, dual: 0.0, drift: 0.0, mean: 0.0 }
            });
        let seats: Vec<usize> = problem.seats().collect();
        let count = seats.len();
        Self {
            markets: markets.collect(),
            seats,
            pricers: vec![K::Pricer::default(); count],
            columns: vec![None; count],
            waiting: Vec::new(),
            done: 0,
            runs: 0,
            length: FIRST_RUN,
            work: 0,
            late: None,
            problem,
            shared,
            dearest,
            random,
        }
    }

    /// Runs that stay soft, for duals and columns that the relaxation can start from.
    pub fn warm_up(problem: Arc<Problem<K>>) -> Self {
        let length = if problem.rows.len() > VAST_ROWS { 10 } else { 40 };
        Self { length, late: Some(Vec::new()), ..Self::new(problem, Rng::with_seed(0)) }
    }

    /// The columns chosen in the last sweeps of a warm-up.
    pub fn late_columns(self) -> Vec<Arc<Column<K>>> {
        let mut columns = self.late.unwrap_or_default();
        columns.extend(self.columns.into_iter().flatten());
        columns.sort_by(|a, b| (a.block, &a.path).cmp(&(b.block, &b.path)));
        columns.dedup_by(|a, b| (a.block, &a.path) == (b.block, &b.path));
        columns
    }

    /// What each block has chosen, if all have found something.
    pub fn columns(&self) -> Option<Vec<Arc<Column<K>>>> {
        self.columns.iter().cloned().collect()
    }

    pub fn duals(&self) -> Vec<f64> {
        self.markets.iter().map(|market| market.mean).collect()
    }

    /// Their tolls suit those duals.
    pub fn pricers(&self) -> Vec<K::Pricer> {
        let first = |block| self.seats.partition_point(|&own| own < block);
        (0..self.problem.blocks.len()).map(|block| self.pricers[first(block)].clone()).collect()
    }

    /// It rises through each run, to where the prices are the true ones. In a warm-up it falls,
    /// so that the duals settle.
    fn stiffness(&self) -> f64 {
        let left = (self.length - 1 - self.done) as f64 / (self.length - 1) as f64;
        let (first, last): (f64, f64) = if self.late.is_some() {
            (0.1 * 0.7_f64.powi(self.runs), 0.002 * 0.6_f64.powi(self.runs))
        } else {
            (0.02, 1.0)
        };
        self.dearest * last * (first / last).powf(left)
    }

    /// Lets a few more blocks choose. Says whether their columns are worth a look, as at the end of a
    /// run. A longer run follows.
    pub fn step(&mut self, control: &Control<'_>) -> bool {
        if self.waiting.is_empty() {
            if let Some(late) = self.late.as_mut().filter(|_| self.done == 0) {
                late.clear();
            }
            self.waiting = (0..self.columns.len()).collect();
            self.random.shuffle(&mut self.waiting);
        }
        // Two that choose at the same moment can be priced in parallel, but may grab the same cells.
        let together = if self.columns.len() < 32 { 1 } else { 2 };
        let turn = self.waiting.split_off(self.waiting.len().saturating_sub(together));
        let (stiffness, seed) = (self.stiffness(), self.random.u64(..));
        let chosen: Vec<_> =
            turn.par_iter().map(|&block| self.choose(block, stiffness, seed, control)).collect();
        for (&block, (pricer, column, work)) in turn.iter().zip(chosen) {
            (self.pricers[block], self.work) = (pricer, self.work + work);
            if let Some(column) = column {
                shift(&mut self.markets, &column.entries, 1.0);
                if let Some(late) = self.late.as_mut().filter(|_| self.done + 10 >= self.length) {
                    late.push(Arc::clone(&column));
                }
                let old = self.columns[block].replace(column);
                old.inspect(|old| shift(&mut self.markets, &old.entries, -1.0));
            }
        }
        self.settle_shared(stiffness);
        if !self.waiting.is_empty() {
            return false;
        }
        let share =
            if self.late.is_some() { 1.0 } else { (MOST_PULL * self.dearest / stiffness).min(1.0) };
        self.markets.iter_mut().for_each(|market| market.follow(stiffness, share, self.done));
        self.done += 1;
        if self.done < self.length {
            // The very first sweep is worth having at once.
            return self.length == FIRST_RUN && self.done == 1;
        }
        (self.done, self.length, self.runs) = (0, self.length * 2, self.runs + 1);
        true
    }

    fn choose(
        &self,
        index: usize,
        stiffness: f64,
        seed: u64,
        control: &Control<'_>,
    ) -> (K::Pricer, Option<Arc<Column<K>>>, u64) {
        let (block, mut pricer) =
            (&self.problem.blocks[self.seats[index]], self.pricers[index].clone());
        let mut sums: Vec<f64> = self.markets.iter().map(|market| market.sum).collect();
        self.columns[index]
            .iter()
            .flat_map(|it| &it.entries)
            .for_each(|it| sums[it.0 as usize] -= it.1 as f64);
        let unit = UNIT.min((1 << 58) / block.plan.worst().max(1));
        let most =
            (1_u64 << 57) as f64 / (block.plan.cell_count() as f64 * block.plan.most_uses() as f64);
        let mut random = Rng::with_seed(seed ^ index as u64);
        let noise = if self.late.is_some() { 4 } else { 64 };
        let cells = (0..block.plan.cell_count()).map(|cell| {
            let worth = |&(row, factor): &Entry| {
                factor as f64
                    * self.markets[row as usize]
                        .price(sums[row as usize] + factor as f64 / 2.0, stiffness)
            };
            let worth: f64 = block.links.of(cell).iter().map(worth).sum();
            // A little noise breaks ties, so that equally good columns take turns.
            (-worth * unit as f64).clamp(-most, most) as i64 + random.i64(0..noise)
        });
        let cells: Vec<i64> = cells.collect();
        let prices = Prices { scale: unit, unit, cells: &cells, allowed: &block.plan.allowed() };
        let present = self.columns[index].as_ref().map(|column| &column.path);
        let labels = if present.is_some() { LABELS } else { 32 << (2 * self.done.min(4)) };
        let effort = Effort { labels, interrupted: &|| control.interrupted() };
        let (best, work) = K::suggest(block, &mut pricer, prices, effort, present);
        let value = |it: &Arc<Column<K>>| prices.value_of(&*block.plan, &it.path, it.cost);
        let better =
            best.filter(|best| self.columns[index].as_ref().is_none_or(|old| best.1 < value(old)));
        let column = better.and_then(|best| Column::new(&self.problem, self.seats[index], best.0));
        (pricer, column, work + 15 * (cells.len() + sums.len()) as u64)
    }

    /// Moves each shared variable to where its rows' prices meet its cost.
    fn settle_shared(&mut self, stiffness: f64) {
        for (index, value) in &mut self.shared {
            let variable = &self.problem.variables[*index];
            let (mut gain, mut response) = (-variable.cost as f64, f64::MIN_POSITIVE);
            for &(row, factor) in &variable.entries {
                let market = &self.markets[row as usize];
                gain += factor as f64 * market.price(market.sum, stiffness);
                response += (factor as f64).powi(2) * stiffness / market.size;
            }
            let moved = (*value + gain / response).clamp(0.0, variable.upper as f64);
            shift(&mut self.markets, &variable.entries, moved - std::mem::replace(value, moved));
        }
        self.work += 30 * self.shared.len() as u64;
    }
}

fn shift(markets: &mut [Market], entries: &[Entry], times: f64) {
    entries.iter().for_each(|&(row, factor)| markets[row as usize].sum += times * factor as f64);
}
