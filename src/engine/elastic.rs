//! A problem whose rows may be missed at a cost, so that a search can start from any columns.

use std::sync::Arc;

use super::control::Control;
use super::solution::{Column, Solution, activities};
use crate::lower::{Block, Problem, Variable};
use crate::model::{Cost, ShiftId, limits};
use crate::pricing::{Effort, Pricer, Prices};

/// The original's variables, and then one for each side of each row.
pub fn stretch(
    problem: &Problem,
    columns: Vec<Arc<Column>>,
    weight: Cost,
) -> Option<(Problem, Solution)> {
    let mut sums = activities(problem, &columns, &[]);
    let mut values = own_values(problem, &mut sums);
    let steps = problem.row_sizes();
    let (mut elastic, grain) = (problem.clone(), problem.grain());
    let cost = (problem.typical_cost() * weight as f64).min(limits::TOTAL_COST as f64) as Cost;
    for (number, ((row, sum), step)) in (0..).zip(problem.rows.iter().zip(sums).zip(steps)) {
        for sign in [row.min.map(|_| 1), row.max.map(|_| -1)].into_iter().flatten() {
            let value = (sign * row.miss(sum)).max(0);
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

/// Mends each row with the variables that appear in it alone, the cheapest first.
fn own_values(problem: &Problem, sums: &mut [i64]) -> Vec<i64> {
    let variables = problem.variables.iter().enumerate();
    let mut own: Vec<(usize, &Variable)> = variables.filter(|it| it.1.entries.len() == 1).collect();
    let rate = |it: &Variable| it.cost as f64 / it.entries[0].1.abs() as f64;
    own.sort_by(|a, b| rate(a.1).total_cmp(&rate(b.1)));
    let mut values = vec![0; problem.variables.len()];
    for (index, variable) in own {
        let (row, factor) = (variable.entries[0].0 as usize, variable.entries[0].1);
        let missing = (problem.rows[row].miss(sums[row]) * factor.signum()).max(0);
        values[index] = num_integer::Integer::div_ceil(&missing, &factor.abs()).min(variable.upper);
        sums[row] += factor * values[index];
    }
    values
}

/// The solution as one of the original problem, if it misses no row.
pub fn tighten(problem: &Problem, solution: &Solution) -> Option<Solution> {
    Solution::new(
        problem,
        solution.columns.clone(),
        solution.values[..problem.variables.len()].to_vec(),
    )
}

/// A legal row for a block, as close to `wish` as pricing can readily find, and the work it took.
pub fn first_row(
    block: &Block,
    wish: Option<&[ShiftId]>,
    seed: u64,
    control: &Control<'_>,
) -> (Option<Vec<ShiftId>>, u64) {
    const UNIT: i64 = 256;
    let plan = &block.plan;
    if let Some(row) = wish.filter(|row| plan.cost(row).is_some()) {
        return (Some(row.to_vec()), 0);
    }
    // Without a wish, small random prices keep the blocks from all choosing the same days.
    let (mut random, spread) =
        (fastrand::Rng::with_seed(seed), if wish.is_some() { 0 } else { 2 * UNIT });
    let mut cells: Vec<i64> = plan.costs.iter().map(|_| random.i64(-spread..=spread)).collect();
    plan.cells(0, wish.unwrap_or(&[])).for_each(|cell| cells[cell] = -UNIT);
    let prices = Prices {
        scale: UNIT * i64::from(wish.is_none()),
        unit: UNIT,
        cells: &cells,
        allowed: &plan.allowed,
    };
    let (mut pricer, mut work) = (Pricer::default(), 0);
    for labels in [16, 1 << 10, 1 << 14] {
        let priced =
            pricer.price(plan, prices, Effort { labels, interrupted: &|| control.interrupted() });
        work += priced.work;
        if priced.best.is_some() || priced.bound.is_none() {
            return (priced.best.map(|best| best.0), work);
        }
    }
    (None, work)
}
