//! The variables that appear in one row alone, such as its shortfall. They take no LP to set.

use crate::lower::{Problem, Row};
use crate::model::Cost;

#[derive(Clone, Copy)]
pub struct Slack {
    pub variable: usize,
    pub factor: i64,
    pub cost: Cost,
    pub upper: i64,
}

/// Those of each row, the cheapest for a unit of the row first.
pub fn of_each_row<S>(problem: &Problem<S>) -> Vec<Vec<Slack>> {
    let mut rows = vec![Vec::new(); problem.rows.len()];
    for (variable, it) in problem.variables.iter().enumerate() {
        if let [(row, factor)] = it.entries[..] {
            rows[row as usize].push(Slack { variable, factor, cost: it.cost, upper: it.upper });
        }
    }
    let rate = |it: &Slack| it.cost as f64 / it.factor.abs() as f64;
    rows.iter_mut().for_each(|own| own.sort_by(|a, b| rate(a).total_cmp(&rate(b))));
    rows
}

/// Mends a row as far as its slacks go, and returns by how much it is still missed.
/// `used` sees each slack that is needed, with its value.
#[inline]
pub fn mend(row: Row, slacks: &[Slack], mut sum: i64, mut used: impl FnMut(&Slack, i64)) -> i64 {
    let mut miss = row.miss(sum);
    for slack in slacks {
        if miss * slack.factor.signum() > 0 {
            let value = ((miss.abs() - 1) / slack.factor.abs() + 1).min(slack.upper);
            sum += slack.factor * value;
            miss = row.miss(sum);
            used(slack, value);
        }
    }
    miss
}
