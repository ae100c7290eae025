//! Branch-and-price. It sees blocks, rows and variables, and knows nothing of wards, files or printing.

mod branching;
mod control;
mod dive;
mod domain;
mod elastic;
mod improver;
mod lagrangian;
mod lp;
mod master;
mod neighbourhood;
mod parts;
mod relaxation;
mod search;
mod solution;
mod sweeps;
mod tallies;
mod tree;
mod window;

use crate::lower::Problem;
use crate::model::{Cost, ShiftId};
use search::{Part, Search};

pub use control::Control;

/// The linear solver refused this call.
#[derive(Clone, Copy, Debug)]
pub struct Fault(pub &'static str);

#[derive(Clone, Copy, Debug)]
pub struct Limits {
    pub nodes: Option<u64>,
    /// Counted work, in roughly nanoseconds.
    pub work: Option<u64>,
    /// How many things are done side by side. With the seed, it decides the result; threads do not.
    pub workers: usize,
    pub seed: u64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Standing {
    pub cost: Option<Cost>,
    /// `None` once it is proven that there is no solution.
    pub bound: Option<Cost>,
    pub root_bound: Option<f64>,
    pub nodes: u64,
}

/// A row of shifts for each block, and a value for each variable.
#[derive(Clone, Debug)]
pub struct Answer {
    pub rows: Vec<Vec<ShiftId>>,
    pub values: Vec<i64>,
}

/// Searches until there is a proof or a limit is reached. `watch` sees each step forward, and ends
/// the search by returning `false`. `start` is a row for each block to begin from.
pub fn run(
    problem: &Problem,
    start: Option<&[Vec<ShiftId>]>,
    limits: Limits,
    control: &Control<'_>,
    mut watch: impl FnMut(Standing) -> bool,
) -> Result<(Standing, Option<Answer>), Fault> {
    let mut pieces = parts::split(problem);
    let parts = pieces.iter_mut().map(|piece| {
        let wish =
            start.map(|rows| piece.blocks.iter().map(|&block| rows[block].clone()).collect());
        Part::new(std::mem::take(&mut piece.problem), wish)
    });
    let mut search = Search::new(parts.collect(), limits);
    let mut standing = search.standing();
    while standing.bound.is_some() && !control.interrupted() && search.turn(control)? {
        standing = search.standing();
        if !watch(standing) {
            break;
        }
    }
    let mut answer = Answer {
        rows: vec![Vec::new(); problem.blocks.len()],
        values: vec![0; problem.variables.len()],
    };
    for (piece, part) in pieces.iter().zip(&search.parts) {
        let Some(best) = &part.best else { return Ok((standing, None)) };
        for (&block, column) in piece.blocks.iter().zip(&best.columns) {
            answer.rows[block].clone_from(&column.shifts);
        }
        piece
            .variables
            .iter()
            .zip(&best.values)
            .for_each(|(&index, &value)| answer.values[index] = value);
    }
    Ok((standing, Some(answer)))
}
