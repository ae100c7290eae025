//! Shares the work between the parts, and between proving and improving.
//!
//! The search goes in turns. In each, a few workers do about the same amount of counted work side by
//! side, and only then exchange what they found. So the result does not depend on which thread is faster.

use std::collections::BinaryHeap;
use std::sync::Arc;

use rayon::prelude::*;

use super::control::Control;
use super::elastic::tighten;
use super::kind::{Errand, Improve, Kind};
use super::parts::Piece;
use super::record::{Leaves, Record};
use super::solution::{Column, Solution};
use super::sweeps::VAST_ROWS;
use super::tallies::with_tallies;
use super::tree::{Explorer, Node, Subtree};
use super::{Fault, Limits, Standing};
use crate::lower::Problem;
use crate::model::Cost;

const SHORTEST_TURN: u64 = 1_000_000;
const LONGEST_TURN: u64 = 300_000_000;
/// Up to this much work, a root is finished for its value's sake even though the proof is complete.
const ROOT_PATIENCE: u64 = 300_000_000;

pub struct Part<K: Kind> {
    problem: Arc<Problem<K>>,
    /// The same as the tree sees it.
    pub tallied: Arc<Problem<K>>,
    grain: Cost,
    /// Its claim on the work, beside the other parts'.
    weight: f64,
    wish: Option<Vec<K::Path>>,
    pub best: Option<Solution<K>>,
    open: BinaryHeap<Node<K>>,
    closed: Leaves<K>,
    /// The lowest bound of the nodes that are left to other searches.
    elsewhere: Option<Cost>,
    root_bound: Option<f64>,
    /// From the improvers, for the root.
    columns: Vec<Arc<Column<K>>>,
    explorers: Vec<Explorer<K>>,
    improvers: Vec<K::Improver>,
    /// Work done on proving and on improving, each divided by its share at the time.
    spent: [f64; 2],
    /// Work done on improving in all, and by the last gain.
    improving: (u64, u64),
    /// Work done on proving in all, and on the root.
    proving: (u64, u64),
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    Prove,
    Improve,
}

enum Job<K: Kind> {
    Prove(Box<Explorer<K>>, Subtree<K>),
    Improve(Box<K::Improver>, Errand<K>),
}

impl<K: Kind> Part<K> {
    pub fn new(problem: Problem<K>, wish: Option<Vec<K::Path>>, records: bool) -> Self {
        Self {
            grain: problem.grain(),
            tallied: Arc::new(with_tallies(&problem)),
            problem: Arc::new(problem),
            wish,
            weight: 1.0,
            best: None,
            open: BinaryHeap::from([Node::root()]),
            closed: Leaves::new(records),
            elsewhere: None,
            root_bound: None,
            columns: Vec::new(),
            explorers: Vec::new(),
            improvers: Vec::new(),
            spent: [0.0, 1.0],
            improving: (0, 0),
            proving: (0, 0),
        }
    }

    fn cutoff(&self) -> Cost {
        self.best.as_ref().map_or(Cost::MAX, |best| best.cost)
    }

    /// `None` if the part has no solution.
    fn bound(&self) -> Option<Cost> {
        self.open
            .peek()
            .map(|node| node.bound)
            .into_iter()
            .chain(self.elsewhere)
            .chain(self.best.as_ref().map(|it| it.cost))
            .min()
    }

    /// Starts from these nodes instead of the root. Each comes with whether this search takes it on.
    pub fn replace_tree(&mut self, nodes: impl Iterator<Item = (Node<K>, bool)>) {
        let worst = self.tallied.worst();
        self.open.clear();
        for (node, is_own) in nodes {
            if node.bound <= worst && is_own {
                self.open.push(node);
            } else {
                let bound = Some(node.bound).filter(|&bound| bound <= worst);
                self.elsewhere = self.elsewhere.into_iter().chain(bound).min();
                node.close(&mut self.closed);
            }
        }
    }

    /// Frees what only makes the later nodes quicker to solve.
    pub fn shed(&mut self) {
        const SPARED: usize = 8;
        let first: Vec<Node<K>> = std::iter::from_fn(|| self.open.pop()).take(SPARED).collect();
        let mut nodes = std::mem::take(&mut self.open).into_vec();
        nodes.iter_mut().for_each(|node| node.start = None);
        self.open = nodes.into_iter().chain(first).collect();
    }

    /// Its tree as it stands, in which the open nodes are leaves too.
    pub fn record(&self, piece: &Piece<K>) -> Record<K> {
        let mut leaves = self.closed.clone();
        self.open.iter().for_each(|node| node.close(&mut leaves));
        let part = crate::proof::Part {
            bound: self.bound(),
            staff: piece.blocks.clone(),
            rows: piece.rows.clone(),
            variables: piece.variables.clone(),
            tallies: Vec::new(),
        };
        Record { part, tallied: Arc::clone(&self.tallied), leaves }
    }

    /// Whether its nodes are all left to other searches, while it has no solution. Without one, what
    /// the other parts find would make no answer.
    fn is_needy(&self) -> bool {
        self.open.is_empty() && self.elsewhere.is_some() && self.best.is_none()
    }

    fn at_root(&self) -> bool {
        self.open.peek().is_some_and(Node::is_unsolved_root)
    }

    /// A worker's part of a turn of `work`. A part that has had little so far may need little more.
    fn allowance(&self, work: u64) -> u64 {
        ((self.proving.0 + self.improving.0) / 2).max(SHORTEST_TURN).min(work)
    }

    /// Whether the root is far off, so that the sweeps had better have the threads.
    fn is_vast(&self) -> bool {
        self.at_root() && self.problem.rows.len() > VAST_ROWS && !K::BLENDS
    }

    /// Improving gets less of the work the longer it has gone without a gain. Proving gets less while
    /// the gap dwarfs what the tree has gained.
    fn share(&self, role: Role) -> f64 {
        const PATIENCE: u64 = 1_000_000_000;
        let share = match (role, self.root_bound, self.bound(), &self.best) {
            (Role::Improve, ..) => {
                let (all, at_gain) = self.improving;
                (PATIENCE + 3 * self.proving.1 + at_gain) as f64 / (1 + all - at_gain) as f64
            }
            (Role::Prove, Some(root), Some(bound), Some(best)) => {
                2.0 * (bound as f64 - root + self.grain as f64) / (1 + best.cost - bound) as f64
            }
            (Role::Prove, ..) if self.is_vast() => 0.0,
            (Role::Prove, ..) => 1.0,
        };
        share.clamp(if role == Role::Prove { 0.15 } else { 0.1 }, 1.0) * self.weight
    }

    fn offer(&mut self, solution: Option<Solution<K>>) {
        let cutoff = self.cutoff();
        if let Some(solution) = solution.filter(|solution| solution.cost <= cutoff) {
            if solution.cost < cutoff {
                self.improving.1 = self.improving.0;
            }
            self.best = Some(solution);
        }
    }
}

pub struct Search<K: Kind> {
    pub parts: Vec<Part<K>>,
    limits: Limits,
    random: fastrand::Rng,
    /// Nodes solved below the roots.
    nodes: u64,
    work: u64,
    /// The most that one worker did in the last turn.
    longest: u64,
}

impl<K: Kind> Search<K> {
    pub fn new(parts: Vec<Part<K>>, limits: Limits) -> Self {
        Self {
            parts,
            limits,
            random: fastrand::Rng::with_seed(limits.seed),
            nodes: 0,
            work: 0,
            longest: 0,
        }
    }

    pub fn standing(&self) -> Standing {
        let parts = || self.parts.iter();
        Standing {
            cost: parts().map(|part| Some(part.best.as_ref()?.cost)).sum(),
            bound: parts().map(Part::bound).sum(),
            root_bound: parts().map(|part| part.root_bound).sum(),
            nodes: self.nodes + u64::from(!parts().any(Part::at_root)),
        }
    }

    fn quota(&self) -> u64 {
        self.limits.nodes.map_or(u64::MAX, |most| most.saturating_sub(1 + self.nodes))
    }

    /// Takes one turn, or says that there is nothing left to do.
    pub fn turn(&mut self, control: &Control<'_>) -> Result<bool, Fault> {
        let left = self.limits.work.map_or(u64::MAX, |most| most.saturating_sub(self.work));
        // Some steps cannot pause. While those are long, so are the turns, or the other workers would idle.
        let work = (self.work / 30).clamp(SHORTEST_TURN, LONGEST_TURN).max(self.longest / 4 * 3);
        let work = work.min(left / self.limits.workers as u64);
        self.longest = 0;
        self.weigh();
        let roles = if work > 0 { self.roles(work) } else { Vec::new() };
        if roles.is_empty() {
            return Ok(false);
        }
        let shares: Vec<f64> =
            roles.iter().map(|&(index, role)| self.parts[index].share(role)).collect();
        let mut jobs = self.jobs(&roles)?;
        let allowances: Vec<u64> =
            roles.iter().map(|role| self.parts[role.0].allowance(work)).collect();
        let results: Vec<Result<u64, Fault>> =
            (jobs.par_iter_mut().zip(allowances).with_max_len(1))
                .map(|(job, work)| match job {
                    Job::Prove(explorer, tree) => explorer.run(tree, work, control),
                    Job::Improve(improver, errand) => improver.run(errand, work, control),
                })
                .collect();
        for (((&(index, role), job), spent), share) in
            roles.iter().zip(jobs).zip(results).zip(shares).rev()
        {
            let (part, spent) = (&mut self.parts[index], spent?.max(1));
            self.work += spent;
            self.longest = self.longest.max(spent);
            part.spent[role as usize] += spent as f64 / share;
            match job {
                Job::Prove(explorer, mut tree) => {
                    self.nodes += tree.solved;
                    part.proving.0 += spent;
                    if part.root_bound.is_none() {
                        part.proving.1 = part.proving.0;
                    }
                    part.root_bound = part.root_bound.or(tree.root_bound);
                    part.open.append(&mut tree.open);
                    part.closed.append(tree.closed);
                    part.offer(tree.found.and_then(|it| tighten(&part.problem, &it)));
                    part.explorers.push(*explorer);
                }
                Job::Improve(improver, errand) => {
                    part.improving.0 += spent;
                    part.offer(errand.best);
                    if part.root_bound.is_none() {
                        part.columns.extend(errand.columns);
                    }
                    part.improvers.push(*improver);
                }
            }
        }
        for &(index, _) in &roles {
            let part = &mut self.parts[index];
            let cutoff = part.cutoff();
            let cheap = part.proving.0 < ROOT_PATIENCE;
            part.open.retain(|node| {
                let wanted = node.bound < cutoff || (cheap && node.is_unsolved_root());
                if !wanted {
                    node.close(&mut part.closed);
                }
                wanted
            });
            if part.open.is_empty() && !part.is_needy() {
                (part.explorers, part.improvers) = (Vec::new(), Vec::new());
            }
        }
        Ok(true)
    }

    /// The part with the widest gap has the weight 1.
    fn weigh(&mut self) {
        let gap = |part: &Part<K>| Some(part.best.as_ref()?.cost - part.bound()?);
        let widest = self.parts.iter().filter_map(gap).max().unwrap_or(0).max(1);
        for part in &mut self.parts {
            part.weight = gap(part).map_or(1.0, |gap| (gap as f64 / widest as f64).max(0.1));
        }
    }

    /// The jobs of the next turn: those furthest behind their share, until the workers are busy.
    fn roles(&self, work: u64) -> Vec<(usize, Role)> {
        let branching = self.quota() > 0;
        let mut wanted: Vec<(f64, usize, Role)> = Vec::new();
        let patience = ROOT_PATIENCE + self.parts.iter().map(|it| it.proving.0).sum::<u64>();
        let is_busy =
            |it: &Part<K>| !it.open.is_empty() || (it.is_needy() && it.improving.0 < patience);
        for (index, part) in self.parts.iter().enumerate().filter(|it| is_busy(it.1)) {
            let improvable =
                branching && self.limits.improves && part.bound() < Some(part.cutoff());
            let waits = improvable && part.is_vast() && part.spent[0] > part.spent[1];
            let provers = if (branching || part.at_root()) && !waits { part.open.len() } else { 0 };
            let improvers =
                if improvable { if part.at_root() { 1 } else { self.limits.workers } } else { 0 };
            for (role, count) in [(Role::Prove, provers), (Role::Improve, improvers)] {
                let due = |rank: usize| {
                    part.spent[role as usize] + (rank as u64 * work) as f64 / part.share(role)
                };
                wanted.extend(
                    (0..count.min(self.limits.workers)).map(|rank| (due(rank), index, role)),
                );
            }
        }
        wanted.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut room = work * self.limits.workers as u64;
        let fits = |&(_, index, _): &(f64, usize, Role)| {
            let left = room.checked_sub(self.parts[index].allowance(work));
            left.inspect(|&left| room = left).is_some()
        };
        wanted.into_iter().take_while(fits).map(|(_, index, role)| (index, role)).collect()
    }

    fn jobs(&mut self, roles: &[(usize, Role)]) -> Result<Vec<Job<K>>, Fault> {
        const NODES_PER_TURN: usize = 64;
        let mut quota = self.quota();
        let mut jobs = Vec::new();
        for (position, &(index, role)) in roles.iter().enumerate() {
            let part = &mut self.parts[index];
            let problem = Arc::clone(&part.problem);
            jobs.push(if role == Role::Prove {
                let own = quota.div_ceil((roles.len() - position) as u64);
                quota -= own;
                // Near a given roster most duals are close to 0, and sweeps would only lead away.
                let plain =
                    (part.wish.is_none() || problem.rows.len() > VAST_ROWS).then_some(problem);
                let explorer = part
                    .explorers
                    .pop()
                    .map_or_else(|| Explorer::new(plain, Arc::clone(&part.tallied)), Ok)?;
                let columns = std::mem::take(&mut part.columns);
                let tree = Subtree::new(part.cutoff(), own, columns, part.closed.are_wanted());
                Job::Prove(Box::new(explorer), tree)
            } else {
                let new = || {
                    K::Improver::new(
                        problem,
                        Arc::clone(&part.tallied),
                        self.random.u64(..),
                        part.wish.clone(),
                    )
                };
                let improver = part.improvers.pop().unwrap_or_else(new);
                let node = part.open.peek().filter(|node| node.ripe).cloned();
                Job::Improve(
                    Box::new(improver),
                    Errand { best: part.best.clone(), node, columns: Vec::new() },
                )
            });
        }
        for _ in 0..NODES_PER_TURN {
            for (job, &(index, _)) in jobs.iter_mut().zip(roles) {
                if let Job::Prove(_, tree) = job {
                    tree.open.extend(self.parts[index].open.pop());
                }
            }
        }
        Ok(jobs)
    }
}
