//! Columns, and solutions that have been checked in whole numbers.

use std::sync::Arc;

use super::kind::Kind;
use crate::lower::{Entry, Problem};
use crate::model::Cost;

/// One legal way for a block to spend its days.
#[derive(Debug)]
pub struct Column<K: Kind> {
    pub block: usize,
    pub path: K::Path,
    pub cost: Cost,
    pub entries: Vec<Entry>,
}

impl<K: Kind> Column<K> {
    /// `None` if the block's own rules forbid it.
    pub fn new(problem: &Problem<K>, block: usize, path: K::Path) -> Option<Arc<Self>> {
        let own = &problem.blocks[block];
        Some(Arc::new(Self {
            block,
            cost: own.plan.path_cost(&path)?,
            entries: own.entries(&path),
            path,
        }))
    }
}

#[derive(Clone, Debug)]
pub struct Solution<K: Kind> {
    /// One for each seat, in order.
    pub columns: Vec<Arc<Column<K>>>,
    pub values: Vec<i64>,
    pub cost: Cost,
}

impl<K: Kind> Solution<K> {
    /// `None` unless every variable and row is within its range, and the kind accepts the columns.
    pub fn new(
        problem: &Problem<K>,
        columns: Vec<Arc<Column<K>>>,
        values: Vec<i64>,
    ) -> Option<Self> {
        let variables = || problem.variables.iter().zip(&values);
        if !variables().all(|(variable, value)| (0..=variable.upper).contains(value)) {
            return None;
        }
        let activities = activities(problem, &columns, &values);
        let holds = problem.rows.iter().zip(activities).all(|(row, sum)| row.miss(sum) == 0);
        let own = columns.iter().map(|column| column.cost);
        let shared = variables().map(|(variable, value)| variable.cost.saturating_mul(*value));
        let cost = own.chain(shared).fold(0, Cost::saturating_add);
        (holds && K::accepts(problem, &columns)).then_some(Self { columns, values, cost })
    }
}

/// What these columns and values put into each row.
pub fn activities<K: Kind>(
    problem: &Problem<K>,
    columns: &[Arc<Column<K>>],
    values: &[i64],
) -> Vec<i64> {
    let mut sums = vec![0; problem.rows.len()];
    let own = columns.iter().map(|column| (&column.entries, 1));
    let shared = problem.variables.iter().map(|it| &it.entries).zip(values.iter().copied());
    for (entries, times) in own.chain(shared) {
        entries.iter().for_each(|&(row, factor)| sums[row as usize] += factor * times);
    }
    sums
}
