//! A search without an LP, for problems whose master is too large to solve soon.
//!
//! The blocks take turns to choose their best column, at prices that depend on what the others have
//! chosen (the method of multipliers, one block at a time). At first the prices hardly respond, and
//! drift towards the relaxation's duals. Sweep by sweep they grow stiffer, until each block sees the
//! true marginal cost of its cells.
//!
//! Some kinds let a block hold a blend of columns, which moves towards the best one by a Frank-Wolfe
//! step. Blends start at the relaxation's solution, and are pressed into whole columns little by little.
//!
//! If the prices grow softer instead, the duals settle, and their mean proves a bound close to the
//! relaxation's. That is the root's warm-up.

mod blend;
mod market;
mod recipe;

use std::sync::Arc;

use fastrand::Rng;
use rayon::prelude::*;

use super::control::Control;
use super::kind::Kind;
use super::solution::Column;
use crate::lower::Problem;
use crate::pricing::{Effort, Prices};
use blend::Blend;
use market::Market;
use recipe::{Recipe, Rivals, UNSEEN, Verdict};

/// Sweeps in the first run. Each run is twice as long as the last.
const FIRST_RUN: usize = 4;
/// With more rows than this, the root is minutes away.
pub const VAST_ROWS: usize = 2_500;
const UNIT: i64 = 1_024;
/// Labels on each day, once a block has a column.
const LABELS: usize = 4;
/// The most that a row pays for a unit, as a multiple of a typical cost: without blends, and with them.
const MOST_WORTH: [f64; 2] = [3.0, 10.0];
/// How often a run with blends shows what it has gained.
const SHOWINGS: usize = 16;

/// A column, and its share of the new blend.
type Turn<K> = (Arc<Column<K>>, f64);

pub struct Sweeps<K: Kind> {
    problem: Arc<Problem<K>>,
    markets: Vec<Market>,
    /// What one more unit of each row is worth now.
    quotes: Vec<f64>,
    /// For each seat: its block, its pricer, its last column and its blend.
    seats: Vec<usize>,
    pricers: Vec<K::Pricer>,
    columns: Vec<Option<Arc<Column<K>>>>,
    blends: Vec<Blend>,
    /// The variables that appear in several rows, with their values.
    shared: Vec<(usize, f64)>,
    /// The blocks that have not yet chosen in this sweep.
    waiting: Vec<usize>,
    /// Sweeps done in this run, and how many it has.
    done: usize,
    length: usize,
    /// Runs done.
    runs: i32,
    rivals: Rivals,
    /// The best columns of this run, if it has blends.
    best: (Verdict, Vec<Arc<Column<K>>>),
    /// Whether those beat all earlier runs, and are yet to be shown.
    is_news: bool,
    /// Those of this sweep.
    stiffness: f64,
    focus: f64,
    /// Collected in a warm-up only.
    late: Option<Vec<Arc<Column<K>>>>,
    dearest: f64,
    random: Rng,
    pub work: u64,
}

impl<K: Kind> Sweeps<K> {
    pub fn new(problem: Arc<Problem<K>>, random: Rng) -> Self {
        let (dearest, seats) = (problem.typical_cost().max(1.0), Vec::from_iter(problem.seats()));
        let shared = problem.variables.iter().enumerate().filter(|it| it.1.entries.len() != 1);
        let count = seats.len();
        Self {
            markets: market::markets(&problem, MOST_WORTH[usize::from(K::BLENDS)] * dearest),
            quotes: Vec::new(),
            seats,
            pricers: vec![K::Pricer::default(); count],
            columns: vec![None; count],
            blends: vec![Blend::default(); count],
            shared: shared.map(|it| (it.0, 0.0)).collect(),
            waiting: Vec::new(),
            done: 0,
            length: FIRST_RUN,
            runs: 0,
            rivals: Rivals::default(),
            best: (UNSEEN, Vec::new()),
            is_news: false,
            stiffness: 0.0,
            focus: 1.0,
            late: None,
            work: 0,
            problem,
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

    /// A column for each seat, if all have found something: the best of the run where that is known.
    pub fn columns(&self) -> Option<Vec<Arc<Column<K>>>> {
        match &self.best.1[..] {
            [] => self.columns.iter().cloned().collect(),
            best => Some(best.to_vec()),
        }
    }

    pub fn duals(&self) -> Vec<f64> {
        self.markets.iter().map(|market| market.mean).collect()
    }

    /// Their tolls suit those duals.
    pub fn pricers(&self) -> Vec<K::Pricer> {
        let first = |block| self.seats.partition_point(|&own| own < block);
        (0..self.problem.blocks.len()).map(|block| self.pricers[first(block)].clone()).collect()
    }

    fn recipe(&self) -> Recipe {
        match self.late {
            Some(_) => Recipe::settling(self.runs, K::BLENDS),
            None if K::BLENDS && self.runs > 0 => self.rivals.present().0,
            None => Recipe::WHOLE,
        }
    }

    /// Lets a few more blocks choose. Says whether their columns are worth a look, as at the end of a
    /// run. A longer run follows.
    pub fn step(&mut self, control: &Control<'_>) -> bool {
        if self.waiting.is_empty() {
            self.begin_sweep();
        }
        // Two that choose at the same moment can be priced in parallel, but may grab the same cells.
        let together = if self.columns.len() < 32 || K::BLENDS { 1 } else { 2 };
        let turn = self.waiting.split_off(self.waiting.len().saturating_sub(together));
        let seed = self.random.u64(..);
        let chosen: Vec<_> =
            turn.par_iter().map(|&seat| self.choose(seat, seed, control)).collect();
        for (&seat, (pricer, column, work)) in turn.iter().zip(chosen) {
            (self.pricers[seat], self.work) = (pricer, self.work + work);
            if let Some((column, share)) = column {
                let old = std::mem::take(&mut self.blends[seat]);
                self.blends[seat] =
                    old.with((column.cost as f64, &column.entries), share, |row, by| {
                        self.shift(row, by)
                    });
                if let Some(late) = self.late.as_mut().filter(|_| self.done + 10 >= self.length) {
                    late.push(Arc::clone(&column));
                }
                self.columns[seat] = Some(column);
            }
        }
        self.settle_shared();
        self.waiting.is_empty() && self.end_sweep()
    }

    fn begin_sweep(&mut self) {
        if self.done == 0 {
            self.late.iter_mut().for_each(Vec::clear);
            self.best = (UNSEEN, Vec::new());
        }
        self.waiting = (0..self.columns.len()).collect();
        self.random.shuffle(&mut self.waiting);
        let (stiffness, focus) = self.recipe().at(self.done as f64 / (self.length - 1) as f64);
        (self.stiffness, self.focus) = (self.dearest * stiffness, focus);
        self.quotes =
            self.markets.iter().map(|it| it.price(it.sum + focus / 2.0, self.stiffness)).collect();
    }

    fn end_sweep(&mut self) -> bool {
        let (recipe, stiffness) = (self.recipe(), self.stiffness);
        let pace = [(recipe.pull * self.dearest / stiffness).min(1.0), recipe.momentum];
        self.markets.iter_mut().for_each(|market| market.follow(stiffness, pace, self.done));
        self.done += 1;
        let competes = K::BLENDS && self.late.is_none();
        if competes && (self.shared.is_empty() || self.done == self.length) {
            self.keep_best();
        }
        if self.done < self.length {
            // The very first sweep is worth having at once, and so is a gain late in a long run.
            let is_due = self.done.is_multiple_of((self.length / SHOWINGS).max(FIRST_RUN));
            return (is_due && std::mem::take(&mut self.is_news))
                || (self.runs == 0 && self.done == 1);
        }
        (self.done, self.runs) = (0, self.runs + 1);
        if competes {
            if self.runs > 1 {
                self.rivals.record(self.best.0);
            }
            (self.length, self.is_news) = (self.rivals.present().1, false);
            self.markets.iter_mut().for_each(Market::forget);
        } else {
            self.length *= 2;
        }
        true
    }

    fn keep_best(&mut self) {
        let Some(columns) = self.columns.iter().cloned().collect::<Option<Vec<_>>>() else {
            return;
        };
        let mut sums = vec![0; self.markets.len()];
        columns
            .iter()
            .flat_map(|it| &it.entries)
            .for_each(|&(row, factor)| sums[row as usize] += factor);
        for &(index, value) in &self.shared {
            let entries = self.problem.variables[index].entries.iter();
            entries.for_each(|&(row, factor)| sums[row as usize] += factor * value.round() as i64);
        }
        let own = (0.0, columns.iter().map(|column| column.cost as f64).sum());
        let rows = self.markets.iter().zip(sums).map(|(market, sum)| market.verdict(sum as f64));
        let verdict = rows.fold(own, |all, row| (all.0 + row.0, all.1 + row.1));
        self.work += 30 * self.markets.len() as u64;
        if verdict < self.best.0 {
            (self.best, self.is_news) = ((verdict, columns), verdict < self.rivals.best());
        }
    }

    /// A seat's pricer, what it turns to, and the work.
    fn choose(
        &self,
        seat: usize,
        seed: u64,
        control: &Control<'_>,
    ) -> (K::Pricer, Option<Turn<K>>, u64) {
        let (block, mut pricer) =
            (&self.problem.blocks[self.seats[seat]], self.pricers[seat].clone());
        let (blend, present) =
            (&self.blends[seat], self.columns[seat].as_ref().map(|column| &column.path));
        let price = |row: u32, own: f64, more: i64| {
            let market = &self.markets[row as usize];
            market.price(market.sum + self.focus * (more as f64 / 2.0 - own), self.stiffness)
        };
        let mut quotes = self.quotes.clone();
        blend.entries.iter().for_each(|&(row, own)| quotes[row as usize] = price(row, own, 1));
        let bulk = |row: u32, factor: i64| {
            let at = blend.entries.binary_search_by_key(&row, |entry| entry.0);
            factor as f64 * price(row, at.map_or(0.0, |at| blend.entries[at].1), factor)
        };
        let unit = UNIT.min((1 << 58) / block.plan.worst().max(1));
        let most =
            (1_u64 << 57) as f64 / (block.plan.cell_count() as f64 * block.plan.most_uses() as f64);
        let (mut lot, noise) = (seed ^ seat as u64, (self.recipe().noise * UNIT as f64) as u64);
        let mut cells = vec![0; block.plan.cell_count()];
        for (cell, entries) in cells.iter_mut().zip(block.links.each()) {
            let mut worth = 0.0;
            for &(row, factor) in entries {
                worth += if factor == 1 { quotes[row as usize] } else { bulk(row, factor) };
            }
            // Knuth's linear congruential generator is random enough to break ties.
            lot = lot.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
            *cell = (-worth * unit as f64).max(-most).min(most) as i64
                + (((lot >> 32) * noise) >> 32) as i64;
        }
        let prices = Prices { scale: unit, unit, cells: &cells, allowed: &block.plan.allowed() };
        let labels = if present.is_some() { LABELS } else { 32 << (2 * self.done.min(4)) };
        let effort = Effort { labels, interrupted: &|| control.interrupted() };
        let (best, work) = K::suggest(block, &mut pricer, prices, effort, present);
        let value = |it: &Arc<Column<K>>| prices.value_of(&*block.plan, &it.path, it.cost);
        let gains = |best: &(K::Path, i64)| {
            self.columns[seat].as_ref().is_none_or(|old| best.1 < value(old))
        };
        let column = best
            .filter(|best| K::BLENDS || gains(best))
            .and_then(|best| Column::new(&self.problem, self.seats[seat], best.0));
        let column = column.and_then(|column| {
            let share = if K::BLENDS && present.is_some() {
                self.share(blend, &column, &quotes)?
            } else {
                1.0
            };
            Some((column, share))
        });
        (
            pricer,
            column,
            work + (8 * cells.len() + quotes.len() / 2 + 60 * blend.entries.len()) as u64,
        )
    }

    /// How far a blend had best move towards a column, unless that is a loss.
    fn share(&self, blend: &Blend, column: &Column<K>, quotes: &[f64]) -> Option<f64> {
        let (mut gain, mut bend) = (blend.cost - column.cost as f64, 0.0);
        blend.beside(&column.entries, |row, own, new| {
            gain += (new - own) * quotes[row as usize];
            bend += (new - own).powi(2) / self.markets[row as usize].size;
        });
        let share = gain / (self.stiffness * (1.0 - self.focus) * bend).max(1e-9);
        (share > -1e-3).then_some(share.clamp(0.0, 1.0))
    }

    /// Moves each shared variable to where its rows' prices meet its cost.
    fn settle_shared(&mut self) {
        let problem = Arc::clone(&self.problem);
        for at in 0..self.shared.len() {
            let (variable, value) = (&problem.variables[self.shared[at].0], self.shared[at].1);
            let (mut gain, mut response) = (-variable.cost as f64, f64::MIN_POSITIVE);
            for &(row, factor) in &variable.entries {
                let market = &self.markets[row as usize];
                gain += factor as f64 * market.price(market.sum, self.stiffness);
                response += (factor as f64).powi(2) * self.stiffness / market.size;
            }
            let moved = (value + gain / response).clamp(0.0, variable.upper as f64);
            variable
                .entries
                .iter()
                .for_each(|&(row, factor)| self.shift(row, (moved - value) * factor as f64));
            self.shared[at].1 = moved;
        }
        self.work += 30 * self.shared.len() as u64;
    }

    fn shift(&mut self, row: u32, by: f64) {
        let market = &mut self.markets[row as usize];
        market.sum += by;
        self.quotes[row as usize] = market.price(market.sum + self.focus / 2.0, self.stiffness);
    }
}
