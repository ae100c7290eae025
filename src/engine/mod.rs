//! Branch-and-price. It sees blocks, rows and variables, and knows nothing of wards, files or printing.

mod branching;
mod control;
mod days;
mod dive;
mod domain;
mod duties;
mod elastic;
mod improver;
mod kind;
mod lagrangian;
mod lp;
mod master;
mod neighbourhood;
mod parts;
mod record;
mod relaxation;
mod rounds;
mod search;
mod solution;
mod sweeps;
mod tallies;
mod tree;
mod window;

use crate::lower::Problem;
use crate::model::Cost;
use search::{Part, Search};

pub use control::Control;
pub use kind::Kind;
pub use record::{Record, written};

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
    /// Without it the tree finds every solution itself, which shows whether it ever loses one.
    pub improves: bool,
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

/// A path for each seat of each block, and a value for each variable.
#[derive(Clone, Debug)]
pub struct Answer<P> {
    pub paths: Vec<P>,
    pub values: Vec<i64>,
}

/// How a search ended, and its best solution.
type Ending<P> = (Standing, Option<Answer<P>>);

/// Searches until there is a proof or a limit is reached. `watch` sees each step forward, and ends
/// the search by returning `false`. `start` is a path for each seat to begin from. `records`, if
/// given, gets what a proof needs of each part.
pub fn run<K: Kind>(
    problem: &Problem<K>,
    start: Option<&[K::Path]>,
    limits: Limits,
    control: &Control<'_>,
    records: Option<&mut Vec<Record<K>>>,
    mut watch: impl FnMut(Standing) -> bool,
) -> Result<Ending<K::Path>, Fault> {
    let seats: Vec<usize> = problem.seats().collect();
    let seats_of = |blocks: &[usize]| -> Vec<usize> {
        let first = |block: usize| seats.partition_point(|&own| own < block);
        blocks.iter().flat_map(|&block| first(block)..first(block + 1)).collect()
    };
    let mut pieces = parts::split(problem);
    let parts = pieces.iter_mut().map(|piece| {
        let own = |paths: &[K::Path]| {
            seats_of(&piece.blocks).iter().map(|&it| paths[it].clone()).collect()
        };
        Part::new(std::mem::take(&mut piece.problem), start.map(own), records.is_some())
    });
    let mut search = Search::new(parts.collect(), limits);
    let mut standing = search.standing();
    while standing.bound.is_some() && !control.interrupted() && search.turn(control)? {
        standing = search.standing();
        if !watch(standing) {
            break;
        }
    }
    if let Some(records) = records {
        records
            .extend(search.parts.iter_mut().zip(&pieces).map(|(part, piece)| part.record(piece)));
    }
    let (mut paths, mut values) = (vec![None; seats.len()], vec![0; problem.variables.len()]);
    for (piece, part) in pieces.iter().zip(&search.parts) {
        let Some(best) = &part.best else { return Ok((standing, None)) };
        for (seat, column) in seats_of(&piece.blocks).into_iter().zip(&best.columns) {
            paths[seat] = Some(column.path.clone());
        }
        piece.variables.iter().zip(&best.values).for_each(|(&index, &value)| values[index] = value);
    }
    Ok((standing, Some(Answer { paths: paths.into_iter().flatten().collect(), values })))
}
