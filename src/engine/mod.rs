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
mod resume;
mod rounds;
mod search;
mod slack;
mod solution;
mod stored;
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
pub use resume::Share;
pub use stored::Stored;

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

/// A search that goes on for as long as it is given turns.
pub struct Engine<K: Kind> {
    pieces: Vec<parts::Piece<K>>,
    search: Search<K>,
    /// The block of each seat.
    seats: Vec<usize>,
    variables: usize,
}

fn seats_of(seats: &[usize], blocks: &[usize]) -> Vec<usize> {
    let first = |block: usize| seats.partition_point(|&own| own < block);
    blocks.iter().flat_map(|&block| first(block)..first(block + 1)).collect()
}

impl<K: Kind> Engine<K> {
    /// `start` is a path for each seat to begin from. If it `records`, it keeps what a proof needs.
    pub fn new(
        problem: &Problem<K>,
        start: Option<&[K::Path]>,
        limits: Limits,
        records: bool,
    ) -> Self {
        let (seats, mut pieces) = (Vec::from_iter(problem.seats()), parts::split(problem));
        let parts = pieces.iter_mut().map(|piece| {
            let own = |paths: &[K::Path]| {
                seats_of(&seats, &piece.blocks).iter().map(|&it| paths[it].clone()).collect()
            };
            Part::new(std::mem::take(&mut piece.problem), start.map(own), records)
        });
        let search = Search::new(parts.collect(), limits);
        Self { pieces, search, seats, variables: problem.variables.len() }
    }

    /// Takes a step forward, unless there is a proof or a limit is reached.
    pub fn turn(&mut self, control: &Control<'_>) -> Result<bool, Fault> {
        Ok(self.standing().bound.is_some()
            && !control.interrupted()
            && self.search.turn(control)?)
    }

    pub fn standing(&self) -> Standing {
        self.search.standing()
    }

    /// The best solution so far.
    pub fn answer(&self) -> Option<Answer<K::Path>> {
        let (mut paths, mut values) = (vec![None; self.seats.len()], vec![0; self.variables]);
        for (piece, part) in self.pieces.iter().zip(&self.search.parts) {
            let best = part.best.as_ref()?;
            for (seat, column) in
                seats_of(&self.seats, &piece.blocks).into_iter().zip(&best.columns)
            {
                paths[seat] = Some(column.path.clone());
            }
            piece
                .variables
                .iter()
                .zip(&best.values)
                .for_each(|(&index, &value)| values[index] = value);
        }
        Some(Answer { paths: paths.into_iter().flatten().collect(), values })
    }

    pub fn records(&self) -> Vec<Record<K>> {
        self.search.parts.iter().zip(&self.pieces).map(|(part, piece)| part.record(piece)).collect()
    }

    /// Gives up speed for memory.
    pub fn shed(&mut self) {
        self.search.parts.iter_mut().for_each(Part::shed);
    }
}
