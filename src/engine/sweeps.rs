//! A search without an LP, for problems whose master is too large to solve soon.
//!
//! The blocks take turns to choose their best column, at prices that depend on what the others have
//! chosen (the method of multipliers, one block at a time). At first the prices hardly respond, and
//! drift towards the relaxation's duals. Sweep by sweep they grow stiffer, until each block sees the
//! true marginal cost of its cells.

use std::sync::Arc;

use fastrand::Rng;
use rayon::prelude::*;

use super::control::Control;
use super::solution::Column;
use crate::lower::{Entry, Problem};
use crate::pricing::{Effort, Pricer, Prices};

/// Sweeps in the first run. Each run is twice as long as the last.
const FIRST_RUN: usize = 4;
/// With more rows than this, the root is minutes away.
pub const VAST_ROWS: usize = 2_500;
const UNIT: i64 = 64;

/// A row with the variables that appear in it alone.
struct Market {
    /// Ascending sums, each with what one more unit is worth up to there.
    steps: Vec<(f64, f64)>,
    /// The square of its typical coefficient.
    size: f64,
    sum: f64,
    dual: f64,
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
}

pub struct Sweeps {
    problem: Arc<Problem>,
    markets: Vec<Market>,
    pricers: Vec<Pricer>,
    columns: Vec<Option<Arc<Column>>>,
    /// The variables that appear in several rows, with their values.
    shared: Vec<(usize, f64)>,
    /// The blocks that have not yet chosen in this sweep.
    waiting: Vec<usize>,
    done: usize,
    length: usize,
    /// Collected in a warm-up only.
    late: Option<Vec<Arc<Column>>>,
    dearest: f64,
    random: Rng,
    pub work: u64,
}

impl Sweeps {
    pub fn new(problem: Arc<Problem>, random: Rng) -> Self {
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
                Market { steps, size: size * size, sum: 0.0, dual: 0.0 }
            });
        let count = problem.blocks.len();
        Self {
            markets: markets.collect(),
            pricers: vec![Pricer::default(); count],
            columns: vec![None; count],
            waiting: Vec::new(),
            done: 0,
            length: FIRST_RUN,
            work: 0,
            late: None,
            problem,
            shared,
            dearest,
            random,
        }
    }

    /// A first run that stays soft, for duals and columns that the relaxation can start from.
    pub fn warm_up(problem: Arc<Problem>) -> Self {
        let length = if problem.rows.len() > VAST_ROWS { 12 } else { 40 };
        Self { length, late: Some(Vec::new()), ..Self::new(problem, Rng::with_seed(0)) }
    }

    /// The columns chosen in the last sweeps of a warm-up.
    pub fn late_columns(self) -> Vec<Arc<Column>> {
        let mut columns = self.late.unwrap_or_default();
        columns.extend(self.columns.into_iter().flatten());
        columns.sort_by(|a, b| (a.block, &a.shifts).cmp(&(b.block, &b.shifts)));
        columns.dedup();
        columns
    }

    /// What each block has chosen, if all have found something.
    pub fn columns(&self) -> Option<Vec<Arc<Column>>> {
        self.columns.iter().cloned().collect()
    }

    pub fn duals(&self) -> Vec<f64> {
        self.markets.iter().map(|market| market.dual).collect()
    }

    /// It rises through each run, to where the prices are the true ones. In a warm-up it falls,
    /// so that the duals settle.
    fn stiffness(&self) -> f64 {
        let left = (self.length - 1 - self.done) as f64 / (self.length - 1) as f64;
        let (first, last): (f64, f64) =
            if self.late.is_some() { (0.03, 0.003) } else { (0.02, 1.0) };
        self.dearest * last * (first / last).powf(left)
    }

    /// Lets a few more blocks choose. Says whether their columns are worth a look, as at the end of a
    /// run. A longer run follows.
    pub fn step(&mut self, control: &Control<'_>) -> bool {
        if self.waiting.is_empty() {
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
                if let Some(late) = self.late.as_mut().filter(|_| 4 * self.done >= 3 * self.length)
                {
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
        for market in &mut self.markets {
            market.dual = market.price(market.sum, stiffness);
        }
        self.done += 1;
        if self.done < self.length {
            // The very first sweep is worth having at once.
            return self.length == FIRST_RUN && self.done == 1;
        }
        (self.done, self.length) = (0, self.length * 2);
        true
    }

    fn choose(
        &self,
        index: usize,
        stiffness: f64,
        seed: u64,
        control: &Control<'_>,
    ) -> (Pricer, Option<Arc<Column>>, u64) {
        let (block, mut pricer) = (&self.problem.blocks[index], self.pricers[index].clone());
        let mut sums: Vec<f64> = self.markets.iter().map(|market| market.sum).collect();
        self.columns[index]
            .iter()
            .flat_map(|it| &it.entries)
            .for_each(|it| sums[it.0 as usize] -= it.1 as f64);
        let unit = UNIT.min((1 << 58) / block.plan.worst.max(1));
        let most = (1_u64 << 57) as f64 / block.plan.steps() as f64;
        let mut random = Rng::with_seed(seed ^ index as u64);
        let cells = (0..block.plan.costs.len()).map(|cell| {
            let worth = |&(row, factor): &Entry| {
                factor as f64
                    * self.markets[row as usize]
                        .price(sums[row as usize] + factor as f64 / 2.0, stiffness)
            };
            let worth: f64 = block.links.of(cell).iter().map(worth).sum();
            // A little noise breaks ties, so that equally good columns take turns.
            (-worth * unit as f64).clamp(-most, most) as i64 + random.i64(0..4)
        });
        let cells: Vec<i64> = cells.collect();
        let prices = Prices { scale: unit, unit, cells: &cells, allowed: &block.plan.allowed };
        let priced = pricer.price(
            &block.plan,
            prices,
            Effort {
                labels: if self.columns[index].is_some() {
                    32
                } else {
                    32 << (2 * self.done.min(4))
                },
                interrupted: &|| control.interrupted(),
            },
        );
        let value = |it: &Arc<Column>| prices.value(&block.plan, &it.shifts, it.cost);
        let better = priced
            .best
            .filter(|best| self.columns[index].as_ref().is_none_or(|old| best.1 < value(old)));
        let column = better.and_then(|best| Column::new(&self.problem, index, best.0));
        (pricer, column, priced.work + 15 * (cells.len() + sums.len()) as u64)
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
