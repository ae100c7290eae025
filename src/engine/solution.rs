//! Columns, and solutions that have been checked in whole numbers.

use std::sync::Arc;

use crate::lower::{Entry, Problem};
use crate::model::{Cost, ShiftId};

/// One legal way for a block to spend its days.
#[derive(Debug, PartialEq, Eq)]
pub struct Column {
    pub block: usize,
    pub shifts: Vec<ShiftId>,
    pub cost: Cost,
    pub entries: Vec<Entry>,
}

impl Column {
    /// `None` if the block's own rules forbid it.
    pub fn new(problem: &Problem, block: usize, shifts: Vec<ShiftId>) -> Option<Arc<Self>> {
        let own = &problem.blocks[block];
        Some(Arc::new(Self {
            block,
            cost: own.plan.cost(&shifts)?,
            entries: own.entries(&shifts),
            shifts,
        }))
    }
}

#[derive(Clone, Debug)]
pub struct Solution {
    /// One for each block, in order.
    pub columns: Vec<Arc<Column>>,
    pub values: Vec<i64>,
    pub cost: Cost,
}

impl Solution {
    /// `None` unless every variable and row is within its range.
    pub fn new(problem: &Problem, columns: Vec<Arc<Column>>, values: Vec<i64>) -> Option<Self> {
        let variables = || problem.variables.iter().zip(&values);
        if !variables().all(|(variable, value)| (0..=variable.upper).contains(value)) {
            return None;
        }
        let activities = activities(problem, &columns, &values);
        let holds = problem.rows.iter().zip(activities).all(|(row, sum)| row.miss(sum) == 0);
        let own = columns.iter().map(|column| column.cost);
        let shared = variables().map(|(variable, value)| variable.cost.saturating_mul(*value));
        let cost = own.chain(shared).fold(0, Cost::saturating_add);
        holds.then_some(Self { columns, values, cost })
    }
}

/// What these columns and values put into each row.
pub fn activities(problem: &Problem, columns: &[Arc<Column>], values: &[i64]) -> Vec<i64> {
    let mut sums = vec![0; problem.rows.len()];
    let own = columns.iter().map(|column| (&column.entries, 1));
    let shared = problem.variables.iter().map(|it| &it.entries).zip(values.iter().copied());
    for (entries, times) in own.chain(shared) {
        entries.iter().for_each(|&(row, factor)| sums[row as usize] += factor * times);
    }
    sums
}
