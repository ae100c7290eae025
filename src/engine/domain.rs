//! What is still allowed after some decisions.

use super::solution::Column;
use crate::lower::Problem;
use crate::model::ShiftSet;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Decision {
    /// A block spends this step on one of these shifts.
    Cell {
        block: usize,
        step: usize,
        shifts: ShiftSet,
    },
    Variable {
        index: usize,
        lower: i64,
        upper: i64,
    },
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Domain {
    pub allowed: Vec<Vec<ShiftSet>>,
    pub ranges: Vec<(i64, i64)>,
}

impl Domain {
    pub fn new(problem: &Problem) -> Self {
        Self {
            allowed: problem.blocks.iter().map(|block| block.plan.allowed.clone()).collect(),
            ranges: problem.variables.iter().map(|variable| (0, variable.upper)).collect(),
        }
    }

    pub fn apply(&mut self, decision: Decision) {
        match decision {
            Decision::Cell { block, step, shifts } => {
                self.allowed[block][step] = self.allowed[block][step] & shifts;
            }
            Decision::Variable { index, lower, upper } => {
                let range = &mut self.ranges[index];
                *range = (range.0.max(lower), range.1.min(upper));
            }
        }
    }

    /// What is left of this domain when `decision`, which keeps one end of a range, is ruled out.
    pub fn opposite(&self, decision: Decision) -> Decision {
        match decision {
            Decision::Cell { block, step, shifts } => {
                Decision::Cell { block, step, shifts: self.allowed[block][step] - shifts }
            }
            Decision::Variable { index, lower, upper } => {
                let range = self.ranges[index];
                let (lower, upper) =
                    if lower > range.0 { (range.0, lower - 1) } else { (upper + 1, range.1) };
                Decision::Variable { index, lower, upper }
            }
        }
    }

    pub fn admits(&self, column: &Column) -> bool {
        self.allowed[column.block]
            .iter()
            .zip(&column.shifts)
            .all(|(set, &shift)| set.contains(shift))
    }
}
