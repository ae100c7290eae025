//! A problem whose rows may be missed at a cost, so that a search can start from any columns.

use std::sync::Arc;

use super::control::Control;
use super::kind::Kind;
use super::slack;
use super::solution::{Column, Solution, activities};
use crate::lower::{Block, Problem, Variable};
use crate::model::{Cost, limits};
use crate::pricing::{Effort, Prices};

/// The original's variables, and then one for each side of each row.
pub fn stretch<K: Kind>(
    problem: &Problem<K>,
    columns: Vec<Arc<Column<K>>>,
    weight: Cost,
) -> Option<(Problem<K>, Solution<K>)> {
    let mut values = vec![0; problem.variables.len()];
    let rows = problem.rows.iter().zip(slack::of_each_row(problem));
    let misses = rows.zip(activities(problem, &columns, &[])).map(|((&row, slacks), sum)| {
        slack::mend(row, &slacks, sum, |slack, value| values[slack.variable] = value)
    });
    let misses: Vec<i64> = misses.collect();
    let steps = problem.row_sizes();
    let (mut elastic, grain) = (problem.clone(), problem.grain());
    let cost = (problem.typical_cost() * weight as f64).min(limits::TOTAL_COST as f64) as Cost;
    for (number, ((row, miss), step)) in (0..).zip(problem.rows.iter().zip(misses).zip(steps)) {
        for sign in [row.min.map(|_| 1), row.max.map(|_| -1)].into_iter().flatten() {
            let value = (sign * miss).max(0);
            let cost = (cost / step / grain + 1) * grain;
            elastic.variables.push(Variable {
                cost,
                upper: value + 2 * step,
                entries: vec![(number, sign)],
            });
            values.push(value);
        }
    }
    let solution = Solution::new(&elastic, columns, values)?;
    Some((elastic, solution))
}

/// The solution as one of the original problem, if it misses no row.
pub fn tighten<K: Kind>(problem: &Problem<K>, solution: &Solution<K>) -> Option<Solution<K>> {
    Solution::new(
        problem,
        solution.columns.clone(),
        solution.values[..problem.variables.len()].to_vec(),
    )
}

/// A legal path for a block, as close to `wish` as pricing can readily find, and the work it took.
pub fn first_path<K: Kind>(
    block: &Block<K>,
    wish: Option<&K::Path>,
    seed: u64,
    control: &Control<'_>,
) -> (Option<K::Path>, u64) {
    const UNIT: i64 = 256;
    let plan = &block.plan;
    if let Some(path) = wish.filter(|path| plan.path_cost(path).is_some()) {
        return (Some(path.clone()), 0);
    }
    // Without a wish, small random prices keep the blocks from all choosing the same days.
    let (mut random, spread) =
        (fastrand::Rng::with_seed(seed), if wish.is_some() { 0 } else { 2 * UNIT });
    let mut cells: Vec<i64> =
        (0..plan.cell_count()).map(|_| random.i64(-spread..=spread)).collect();
    wish.iter().flat_map(|path| plan.uses(path)).for_each(|(cell, _)| cells[cell] = -UNIT);
    let scale = UNIT * i64::from(wish.is_none());
    let prices = Prices { scale, unit: UNIT, cells: &cells, allowed: &plan.allowed() };
    let (mut pricer, mut work) = (K::Pricer::default(), 0);
    for labels in [16, 1 << 10, 1 << 14] {
        let effort = Effort { labels, interrupted: &|| control.interrupted() };
        let priced = K::price(block, &mut pricer, prices, &[], effort);
        work += priced.work;
        if priced.best.is_some() || priced.bound.is_none() {
            return (priced.best.map(|best| best.0), work);
        }
    }
    (None, work)
}
