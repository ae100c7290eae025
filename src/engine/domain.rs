//! What is still allowed after some decisions.

use std::ops::Range;

use super::kind::Kind;
use super::solution::Column;
use crate::lower::{Problem, Row};

#[derive(Clone, Debug)]
pub enum Decision<K: Kind> {
    Block {
        block: usize,
        choice: K::Choice,
    },
    Blocks {
        blocks: Range<usize>,
        choice: K::Choice,
    },
    Variable {
        index: usize,
        lower: i64,
        upper: i64,
    },
    /// The columns together have a feature so many times.
    Sum {
        feature: K::Feature,
        row: Row,
    },
    /// A sum that every solution keeps, so that it can be dropped again.
    Cut(Sum<K>),
}

/// A row of the master that a decision has added.
pub type Sum<K> = (<K as Kind>::Feature, Row);

#[derive(Clone, Debug)]
pub struct Domain<K: Kind> {
    pub allowed: Vec<K::Allowed>,
    pub ranges: Vec<(i64, i64)>,
    pub sums: Vec<Sum<K>>,
}

impl<K: Kind> Domain<K> {
    pub fn new(problem: &Problem<K>) -> Self {
        Self {
            allowed: problem.blocks.iter().map(|block| block.plan.allowed()).collect(),
            ranges: problem.variables.iter().map(|variable| (0, variable.upper)).collect(),
            sums: Vec::new(),
        }
    }

    pub fn with<'a>(&self, decisions: impl IntoIterator<Item = &'a Decision<K>>) -> Self {
        let mut domain = self.clone();
        decisions.into_iter().for_each(|decision| domain.apply(decision));
        domain
    }

    pub fn apply(&mut self, decision: &Decision<K>) {
        match *decision {
            Decision::Block { block, ref choice } => K::restrict(&mut self.allowed[block], choice),
            Decision::Blocks { ref blocks, ref choice } => {
                self.allowed[blocks.clone()].iter_mut().for_each(|it| K::restrict(it, choice));
            }
            Decision::Variable { index, lower, upper } => {
                let range = &mut self.ranges[index];
                *range = (range.0.max(lower), range.1.min(upper));
            }
            Decision::Sum { ref feature, row } | Decision::Cut((ref feature, row)) => {
                match self.sums.iter_mut().find(|sum| sum.0 == *feature) {
                    Some((_, own)) => {
                        own.min = own.min.max(row.min);
                        own.max = own.max.into_iter().chain(row.max).min();
                    }
                    None => self.sums.push((feature.clone(), row)),
                }
            }
        }
    }

    /// The least and the most that the sum of a feature may be, if it cannot pass `most`.
    pub fn range_of(&self, feature: &K::Feature, most: i64) -> (i64, i64) {
        let row = self.sums.iter().find(|sum| sum.0 == *feature).map(|sum| sum.1);
        (row.and_then(|row| row.min).unwrap_or(0), row.and_then(|row| row.max).unwrap_or(most))
    }

    /// What to try when `decision`, which keeps one end of a range, has failed.
    pub fn opposite(&self, decision: &Decision<K>) -> Decision<K> {
        match *decision {
            Decision::Block { block, ref choice } => {
                Decision::Block { block, choice: K::opposite(&self.allowed[block], choice) }
            }
            Decision::Blocks { ref blocks, ref choice } => {
                let choice = K::opposite(&self.allowed[blocks.start], choice);
                Decision::Blocks { blocks: blocks.clone(), choice }
            }
            Decision::Variable { index, lower, upper } => {
                let range = self.ranges[index];
                let (lower, upper) =
                    if lower > range.0 { (range.0, lower - 1) } else { (upper + 1, range.1) };
                Decision::Variable { index, lower, upper }
            }
            Decision::Sum { ref feature, row } | Decision::Cut((ref feature, row)) => {
                let row = Row { min: row.max.map(|max| max + 1), max: row.min.map(|min| min - 1) };
                Decision::Sum { feature: feature.clone(), row }
            }
        }
    }

    pub fn admits(&self, problem: &Problem<K>, column: &Column<K>) -> bool {
        problem.blocks[column.block].plan.admits(&self.allowed[column.block], &column.path)
    }
}
