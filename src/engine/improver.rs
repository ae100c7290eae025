//! The search for better solutions: dives from the tree's best node, and re-solving a window of
//! days for everyone. It proves nothing.
//!
//! Until there is a solution, the windows work on the elastic problem.

use std::sync::Arc;

use rayon::prelude::*;

use super::control::Control;
use super::dive::Dive;
use super::relaxation::Relaxation;
use super::solution::{Column, Solution};
use super::tree::Node;
use super::window::Window;
use super::{Fault, elastic};
use crate::lower::Problem;
use crate::model::{Cost, ShiftId};

const SHORTEST_WINDOW: usize = 7;

/// A solution and the problem, plain or elastic, that it solves.
struct Footing {
    problem: Arc<Problem>,
    solution: Solution,
}

struct Attempt {
    dive: Dive,
    /// `None` for a dive on the whole problem.
    window: Option<(Window, Footing)>,
}

/// What the improver is told at the start of a turn, and what it found.
pub struct Errand {
    pub best: Option<Solution>,
    /// The tree's most promising node, once the root is solved.
    pub node: Option<Node>,
}

pub struct Improver {
    problem: Arc<Problem>,
    random: fastrand::Rng,
    /// Rows to start from, one for each block.
    wish: Option<Vec<Vec<ShiftId>>>,
    footing: Option<Footing>,
    attempt: Option<Attempt>,
    /// How dear missed rows are while there is no solution.
    weight: Cost,
    length: usize,
    /// The first days of the windows still to try at this length.
    starts: Vec<usize>,
    gained: bool,
    dive_work: u64,
    work: u64,
}

impl Improver {
    pub fn new(problem: Arc<Problem>, seed: u64, wish: Option<Vec<Vec<ShiftId>>>) -> Self {
        Self {
            problem,
            random: fastrand::Rng::with_seed(seed),
            wish,
            footing: None,
            attempt: None,
            weight: 2,
            length: SHORTEST_WINDOW,
            starts: Vec::new(),
            gained: true,
            dive_work: 0,
            work: 0,
        }
    }

    /// Works for about `work`, and returns how much it took.
    pub fn run(
        &mut self,
        errand: &mut Errand,
        work: u64,
        control: &Control<'_>,
    ) -> Result<u64, Fault> {
        let began = self.work;
        while self.work < began + work && !control.interrupted() {
            let Some(mut attempt) = self.attempt.take() else {
                self.attempt = self.next_attempt(errand, control)?;
                if self.attempt.is_none() {
                    return Ok(work.max(self.work - began));
                }
                continue;
            };
            let before = attempt.dive.relaxation.work();
            let over = attempt.dive.run(began + work - self.work, control)?;
            let spent = attempt.dive.relaxation.work() - before;
            self.work += spent;
            self.dive_work += if attempt.window.is_none() { spent } else { 0 };
            if over && super::knob("W", 0.0) > 0.0 {
                eprintln!(
                    "attempt window {} len {} depth {} work {} found {:?} was {:?} lp {:.1}",
                    attempt.window.is_some(),
                    self.length,
                    attempt.dive.depth,
                    attempt.dive.relaxation.work() / 1000000,
                    attempt.dive.found.as_ref().map(|s| s.cost),
                    attempt.window.as_ref().map(|w| (w.0.present.cost, w.1.solution.cost)),
                    attempt.dive.relaxation.master.point.objective
                );
            }
            if over || control.interrupted() {
                self.conclude(attempt, errand);
            } else {
                self.attempt = Some(attempt);
            }
        }
        Ok(self.work - began)
    }

    fn conclude(&mut self, attempt: Attempt, errand: &mut Errand) {
        let Some(mut found) = attempt.dive.found else { return };
        if let Some((window, Footing { problem, solution })) = attempt.window {
            let Some(pasted) = window.paste(&problem, &solution, &found) else { return };
            self.gained |= pasted.cost < solution.cost;
            let Some(legal) = elastic::tighten(&self.problem, &pasted) else {
                self.footing = Some(Footing { problem, solution: pasted });
                return;
            };
            found = legal;
        }
        if errand.best.as_ref().is_none_or(|best| found.cost <= best.cost) {
            errand.best = Some(found);
        }
    }

    fn next_attempt(
        &mut self,
        errand: &Errand,
        control: &Control<'_>,
    ) -> Result<Option<Attempt>, Fault> {
        let cutoff = errand.best.as_ref().map_or(Cost::MAX, |best| best.cost);
        let node = errand
            .node
            .as_ref()
            .filter(|_| self.dive_work as f64 <= super::knob("DS", 0.25) * self.work as f64);
        if let Some((node, start)) = node.and_then(|node| Some((node, node.start.as_ref()?))) {
            let mut relaxation = Relaxation::new(Arc::clone(&self.problem))?;
            relaxation.restore(start, node.domain(&self.problem))?;
            return Ok(Some(Attempt {
                dive: Dive::new(relaxation, cutoff, self.random.fork()),
                window: None,
            }));
        }
        let fresh = self.footing.is_none() && errand.best.is_none();
        let footing = match (&errand.best, &self.footing) {
            (Some(best), _) => {
                Footing { problem: Arc::clone(&self.problem), solution: best.clone() }
            }
            (None, Some(own)) => {
                Footing { problem: Arc::clone(&own.problem), solution: own.solution.clone() }
            }
            (None, None) => {
                let Some(columns) = self.first_columns(control) else { return Ok(None) };
                let Some(footing) = self.stretched(columns) else { return Ok(None) };
                footing
            }
        };
        let (blocks, steps) = match self.problem.blocks.first() {
            Some(block) if !fresh => {
                ((0..self.problem.blocks.len()).collect(), self.next_window(block.plan.steps()))
            }
            _ => (Vec::new(), 0..0),
        };
        let Some(window) = Window::cut(&footing.problem, &footing.solution, blocks, steps) else {
            return Ok(None);
        };
        self.work += window.work;
        let mut relaxation = Relaxation::new(Arc::clone(&window.problem))?;
        relaxation.master.add(window.present.columns.clone())?;
        let dive = Dive::new(relaxation, window.present.cost.saturating_add(1), self.random.fork());
        Ok(Some(Attempt { dive, window: Some((window, footing)) }))
    }

    fn first_columns(&mut self, control: &Control<'_>) -> Option<Vec<Arc<Column>>> {
        let wish = |block: usize| self.wish.as_ref().map(|rows| rows[block].as_slice());
        let blocks = self.problem.blocks.par_iter().enumerate();
        let rows: Vec<_> =
            blocks.map(|(index, block)| elastic::first_row(block, wish(index), control)).collect();
        self.work += rows.iter().map(|row| row.1).sum::<u64>();
        rows.into_iter()
            .enumerate()
            .map(|(block, row)| Column::new(&self.problem, block, row.0?))
            .collect()
    }

    fn stretched(&mut self, columns: Vec<Arc<Column>>) -> Option<Footing> {
        let (problem, solution) = elastic::stretch(&self.problem, columns, self.weight)?;
        let problem = Arc::new(problem);
        self.footing = Some(Footing { problem: Arc::clone(&problem), solution: solution.clone() });
        Some(Footing { problem, solution })
    }

    /// Sweeps the horizon in random order. After a sweep that gains nothing, the windows widen.
    fn next_window(&mut self, days: usize) -> std::ops::Range<usize> {
        if self.starts.is_empty() {
            if !std::mem::take(&mut self.gained) {
                self.length += self.length / 3;
                if self.length > (days * 2 / 3).clamp(SHORTEST_WINDOW, 28) {
                    self.length = SHORTEST_WINDOW + self.random.usize(..2);
                }
            }
            let (last, stride) = (days.saturating_sub(self.length), self.length / 2);
            let inner = (self.random.usize(1..=stride)..last).step_by(stride);
            self.starts = inner.chain([0, last]).collect();
            self.random.shuffle(&mut self.starts);
        }
        let start = self.starts.pop().unwrap_or(0);
        start..(start + self.length).min(days)
    }
}
