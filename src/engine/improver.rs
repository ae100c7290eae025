//! The search for better solutions: dives from the tree's best node, and re-solving a window of the
//! present solution, with sweeps in place of dives until the root is ripe. It proves nothing.
//!
//! Until there is a solution, the windows work on the elastic problem.

use std::sync::Arc;

use rayon::prelude::*;

use super::control::Control;
use super::dive::{Dive, Ledge};
use super::kind::{Errand, Improve, Windowed};
use super::neighbourhood::Neighbourhoods;
use super::relaxation::Relaxation;
use super::solution::{Column, Solution};
use super::sweeps::Sweeps;
use super::tree::Node;
use super::window::Window;
use super::{Fault, elastic};
use crate::lower::Problem;
use crate::model::Cost;

/// With fewer rows the root is solved before sweeps could help.
const ROWS_FOR_SWEEPS: usize = 400;
/// The most of the work that goes to sweeps, and later to dives on the whole problem.
const SWEEP_WORK: f64 = 0.8;
const DIVE_WORK: f64 = 0.6;
const STALLED_DIVE_WORK: f64 = 0.75;
/// After this many windows without a gain, it is time for another dive.
const STALL: usize = 10;
/// After this many, a footing that is not the best is given up, and missed rows get dearer.
const LONG_STALL: usize = 40;
const FIRST_WEIGHT: Cost = 10;
/// One dive in this many starts from the tree, and the others from a ledge.
const DIVES_PER_RESTART: u32 = 4;
const DIVE_SHARES: [f64; 3] = [0.005, 0.003, 0.01];
const WINDOW_SHARE: f64 = 0.04;
const RETREATS: u32 = 12;

/// A solution and the problem, plain or elastic, that it solves.
#[derive(Clone)]
struct Footing<K: Windowed> {
    problem: Arc<Problem<K>>,
    solution: Solution<K>,
}

/// A window that is being re-solved.
struct Attempt<K: Windowed> {
    window: Window<K>,
    /// The number of its shape, unless it frees the variables alone.
    shape: Option<usize>,
    dive: Dive<K>,
}

pub struct Improver<K: Windowed> {
    problem: Arc<Problem<K>>,
    /// The same as the tree sees it.
    tallied: Arc<Problem<K>>,
    random: fastrand::Rng,
    /// Paths to start from, one for each seat.
    wish: Option<Vec<K::Path>>,
    neighbourhoods: Neighbourhoods,
    /// What the windows are cut from. It may be worse than the best.
    footing: Option<Footing<K>>,
    /// The cost of the best solution when it was last looked at.
    seen: Cost,
    attempt: Option<Attempt<K>>,
    /// The dive on the whole problem. It takes turns with the windows, since it can be long.
    dive: Option<Dive<K>>,
    /// Windows tried since the footing last got better.
    stalled: usize,
    /// How dear missed rows are while there is no solution.
    weight: Cost,
    sweeps: Option<Sweeps<K>>,
    /// Columns from the sweeps that the windows have not taken up yet.
    swept: Option<Vec<Arc<Column<K>>>>,
    ledges: Vec<Ledge<K>>,
    dives: u32,
    dive_work: u64,
    work: u64,
}

impl<K: Windowed> Improve<K> for Improver<K> {
    fn new(
        problem: Arc<Problem<K>>,
        tallied: Arc<Problem<K>>,
        seed: u64,
        wish: Option<Vec<K::Path>>,
    ) -> Self {
        Self {
            neighbourhoods: Neighbourhoods::new(&problem),
            random: fastrand::Rng::with_seed(seed),
            problem,
            tallied,
            wish,
            footing: None,
            seen: Cost::MAX,
            attempt: None,
            dive: None,
            stalled: 0,
            weight: FIRST_WEIGHT,
            sweeps: None,
            swept: None,
            ledges: Vec::new(),
            dives: 0,
            dive_work: 0,
            work: 0,
        }
    }

    fn run(
        &mut self,
        errand: &mut Errand<K>,
        work: u64,
        control: &Control<'_>,
    ) -> Result<u64, Fault> {
        let began = self.work;
        while self.work < began + work && errand.is_wanted() && !control.interrupted() {
            let left = began + work - self.work;
            if K::BLENDS && self.sweep(errand, control) {
                continue;
            } else if let Some(attempt) = &mut self.attempt {
                let (over, spent) = attempt.dive.run(left, control)?;
                self.work += spent;
                if let Some(attempt) = self.attempt.take_if(|_| over || control.interrupted()) {
                    self.conclude(attempt, errand);
                }
            } else if !self.sweep(errand, control) && !self.go_on_diving(errand, left, control)? {
                self.attempt = self.next_attempt(errand, control)?;
                if self.attempt.is_none() {
                    self.work = self.work.max(began + work);
                }
            }
        }
        Ok(self.work - began)
    }
}

impl<K: Windowed> Improver<K> {
    /// Dives for up to `work` if it is the dive's turn.
    fn go_on_diving(
        &mut self,
        errand: &mut Errand<K>,
        work: u64,
        control: &Control<'_>,
    ) -> Result<bool, Fault> {
        let share = if self.stalled > STALL { STALLED_DIVE_WORK } else { DIVE_WORK };
        let Some(node) =
            errand.node.as_ref().filter(|_| self.dive_work as f64 <= share * self.work as f64)
        else {
            return Ok(false);
        };
        let mut dive = match self.dive.take() {
            Some(dive) => dive,
            None if self.dives > 0 && self.stalled <= STALL => return Ok(false),
            None => self.whole_dive(node, errand.cutoff())?,
        };
        let (over, spent) = dive.run(work, control)?;
        (self.work, self.dive_work) = (self.work + spent, self.dive_work + spent);
        if let Some(solution) = dive.found.take() {
            self.stalled = 0;
            self.neighbourhoods.refresh();
            self.stand_on(Footing { problem: Arc::clone(&self.problem), solution }, errand);
        }
        if over {
            self.ledges.extend(dive.ledges.into_iter().flatten());
        } else {
            self.dive = Some(dive);
        }
        Ok(true)
    }

    /// With blends the sweeps go on for good. Without, they only lead up to a ripe root, and give way
    /// to the windows while those mend missed rows.
    fn wants_sweeps(&self, errand: &Errand<K>) -> bool {
        let is_large = self.problem.size() > ROWS_FOR_SWEEPS && !self.problem.blocks.is_empty();
        let is_mending = errand.best.is_none() && self.footing.is_some();
        let is_time = match K::BLENDS {
            true => self.wish.is_none() || self.footing.is_some(),
            false => self.wish.is_none() && errand.node.is_none() && !is_mending,
        };
        is_large && is_time && self.swept.is_none()
    }

    /// Takes a step of the sweeps if it is their turn.
    fn sweep(&mut self, errand: &mut Errand<K>, control: &Control<'_>) -> bool {
        if !self.wants_sweeps(errand) {
            return false;
        }
        let sweeps = self
            .sweeps
            .get_or_insert_with(|| Sweeps::new(Arc::clone(&self.problem), self.random.fork()));
        let before = sweeps.work;
        let share = if errand.node.is_some() { SWEEP_WORK / 2.0 } else { SWEEP_WORK };
        if self.footing.is_some() && before as f64 > share * self.work as f64 {
            return false;
        }
        self.swept = sweeps.step(control).then(|| sweeps.columns()).flatten();
        self.work += sweeps.work - before;
        if let Some(columns) = self.swept.take_if(|_| K::BLENDS && self.footing.is_some()) {
            self.consider(columns, errand);
        }
        true
    }

    /// Stands on these columns if they are better than the footing.
    fn consider(&mut self, columns: Vec<Arc<Column<K>>>, errand: &mut Errand<K>) {
        let Some((problem, solution)) = elastic::stretch(&self.problem, columns, self.weight)
        else {
            return;
        };
        self.work += 100 * problem.variables.len() as u64;
        let is_legal = elastic::tighten(&self.problem, &solution).is_some();
        let beats = |own: &Footing<K>| solution.cost < own.solution.cost;
        if is_legal && solution.cost < errand.cutoff() || self.footing.as_ref().is_none_or(beats) {
            (self.attempt, self.stalled) = (None, 0);
            self.stand_on(Footing { problem: Arc::new(problem), solution }, errand);
        }
    }

    fn conclude(&mut self, Attempt { window, shape, dive }: Attempt<K>, errand: &mut Errand<K>) {
        let Some(Footing { problem, solution }) = &self.footing else { return };
        let pasted = dive.found.as_ref().and_then(|inner| window.paste(problem, solution, inner));
        // While rows are missed, only missing fewer counts as a gain.
        let missed =
            |it: &Solution<K>| it.values[self.problem.variables.len()..].iter().sum::<i64>();
        let headway =
            |pasted: &&Solution<K>| missed(solution) == 0 || missed(pasted) < missed(solution);
        let gain = pasted.as_ref().filter(headway).map_or(0, |pasted| solution.cost - pasted.cost);
        self.stalled = if gain > 0 { 0 } else { self.stalled + 1 };
        if let Some(shape) = shape {
            let share = gain.max(0) as f64 / solution.cost.max(1) as f64;
            self.neighbourhoods.record(shape, share, window.work + dive.relaxation.work());
        }
        if let Some(solution) = pasted {
            self.stand_on(Footing { problem: Arc::clone(problem), solution }, errand);
        }
    }

    fn stand_on(&mut self, mut next: Footing<K>, errand: &mut Errand<K>) {
        if let Some(legal) = elastic::tighten(&self.problem, &next.solution) {
            if errand.best.as_ref().is_none_or(|best| legal.cost <= best.cost) {
                (self.seen, errand.best) = (legal.cost, Some(legal.clone()));
            }
            next = Footing { problem: Arc::clone(&self.problem), solution: legal };
        }
        self.footing = Some(next);
    }

    fn next_attempt(
        &mut self,
        errand: &mut Errand<K>,
        control: &Control<'_>,
    ) -> Result<Option<Attempt<K>>, Fault> {
        let cutoff = errand.cutoff();
        let behind = self.footing.as_ref().is_some_and(|it| it.solution.cost > cutoff)
            && self.stalled > LONG_STALL;
        if let Some(best) = errand.best.as_ref().filter(|best| best.cost < self.seen || behind) {
            self.footing =
                Some(Footing { problem: Arc::clone(&self.problem), solution: best.clone() });
            (self.seen, self.stalled) = (best.cost, 0);
        }
        let stuck = errand.best.is_none() && self.stalled > LONG_STALL;
        let fresh = self.footing.is_none() || stuck || self.swept.is_some();
        if fresh {
            let columns = self
                .swept
                .take()
                .or(self.footing.take().map(|it| it.solution.columns))
                .or_else(|| self.first_columns(control));
            (self.weight, self.stalled) =
                ((self.weight * if stuck { 4 } else { 1 }).min(1 << 20), 0);
            let stretched =
                columns.and_then(|columns| elastic::stretch(&self.problem, columns, self.weight));
            if let Some((problem, solution)) = stretched {
                self.stand_on(Footing { problem: Arc::new(problem), solution }, errand);
            }
        }
        let Some(Footing { problem, solution }) = &self.footing else { return Ok(None) };
        // Variables in several rows take an LP to set, which is a window without blocks.
        let (shape, blocks, steps) =
            if fresh && self.problem.variables.iter().any(|it| it.entries.len() > 1) {
                (None, Vec::new(), 0..0)
            } else {
                let (shape, blocks, steps) =
                    self.neighbourhoods.choose(problem, solution, &mut self.random);
                (Some(shape), blocks, steps)
            };
        let Some(window) = Window::cut(problem, solution, blocks, steps, control) else {
            return Ok(None);
        };
        self.work += window.work;
        let mut relaxation = Relaxation::new(Arc::clone(&window.problem))?;
        relaxation.master.add(window.present.columns.clone())?;
        let limit = window.present.cost.saturating_add(1);
        let dive = Dive::new(relaxation, limit, WINDOW_SHARE, 1, self.random.fork());
        Ok(Some(Attempt { window, shape, dive }))
    }

    /// A dive from the tree's node, or from where an earlier dive had not yet lost much.
    fn whole_dive(&mut self, node: &Node<K>, best: Cost) -> Result<Dive<K>, Fault> {
        let gap = (best - node.bound).min(best / 4) as f64;
        self.ledges.retain(|ledge| ledge.value < node.bound as f64 + 0.5 * gap);
        let mut relaxation = Relaxation::new(Arc::clone(&self.tallied))?;
        if !self.ledges.is_empty() && !self.dives.is_multiple_of(DIVES_PER_RESTART) {
            // The ledges are in the order in which they were passed, so late ones are deep or recent.
            let count = self.ledges.len();
            let ledge = self
                .ledges
                .remove(count - 1 - self.random.usize(..count).min(self.random.usize(..count)));
            relaxation.restore(&ledge.start, ledge.domain)?;
        } else if let Some(start) = &node.start {
            self.ledges.clear();
            relaxation.restore(start, node.domain(&self.tallied))?;
        }
        self.dives += 1;
        // A dive that ends a little above the best still gives the windows a fresh start.
        let cutoff = best.saturating_add((0.5 * gap) as Cost);
        let share = DIVE_SHARES[(self.dives as usize - 1) % DIVE_SHARES.len()];
        let mut dive = Dive::new(relaxation, cutoff, share, RETREATS, self.random.fork());
        dive.ledges = Some(Vec::new());
        Ok(dive)
    }

    fn first_columns(&mut self, control: &Control<'_>) -> Option<Vec<Arc<Column<K>>>> {
        let seed = self.random.u64(..);
        let wish = |seat: usize| self.wish.as_ref().map(|paths| &paths[seat]);
        let seats: Vec<usize> = self.problem.seats().collect();
        let paths: Vec<_> = (seats.par_iter().enumerate())
            .map(|(seat, &block)| {
                elastic::first_path(
                    &self.problem.blocks[block],
                    wish(seat),
                    seed ^ seat as u64,
                    control,
                )
            })
            .collect();
        self.work += paths.iter().map(|path| path.1).sum::<u64>();
        seats
            .into_iter()
            .zip(paths)
            .map(|(block, path)| Column::new(&self.problem, block, path.0?))
            .collect()
    }
}
