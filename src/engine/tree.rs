//! The tree search. The open nodes of a part always cover every solution that beats its best.

use std::cmp::Ordering;
use std::collections::BinaryHeap;
use std::sync::Arc;

use super::control::Control;
use super::domain::{Decision, Domain};
use super::kind::Kind;
use super::record::{Leaves, ground_of_point};
use super::relaxation::{End, Purpose, Relaxation, Start};
use super::solution::{Column, Solution};
use super::{Fault, branching};
use crate::lower::Problem;
use crate::model::Cost;
use crate::proof::SharedGround;

/// Splits that are tried with new columns as well, and for how many rounds.
const FINALISTS: usize = 3;
const TRIAL_ROUNDS: usize = 3;
/// After this much work no further one is tried. Branching cannot pause, and the other workers wait.
const TRIAL_WORK: u64 = 100_000_000;
/// Rounds of cuts that may each close less than `CUT_GAIN` of the gap, at the root and below it.
const IDLE_ROUNDS: [u32; 2] = [3, 1];
const CUT_GAIN: f64 = 0.05;

#[derive(Clone)]
pub struct Node<K: Kind> {
    /// No solution in it costs less.
    pub bound: Cost,
    /// What shows that, if a proof is wanted.
    ground: SharedGround,
    /// Its parent's LP value.
    estimate: f64,
    decisions: Vec<Decision<K>>,
    pub start: Option<Arc<Start<K>>>,
    /// Whether its relaxation has been solved once already.
    counted: bool,
    /// Whether dives can start from it.
    pub ripe: bool,
    /// How many more rounds of cuts may gain little, and the LP value before the last.
    cutting: (u32, f64),
}

impl<K: Kind> Node<K> {
    pub fn root() -> Self {
        Self {
            bound: 0,
            ground: None,
            estimate: 0.0,
            decisions: Vec::new(),
            start: None,
            counted: false,
            ripe: false,
            cutting: (IDLE_ROUNDS[0], f64::NEG_INFINITY),
        }
    }

    /// A leaf of an earlier search.
    pub fn stored(decisions: Vec<Decision<K>>, bound: Cost, ground: SharedGround) -> Self {
        Self { decisions, bound, ground, ..Self::root() }
    }

    pub fn is_unsolved_root(&self) -> bool {
        self.decisions.is_empty() && !self.counted
    }

    /// Takes over the bound of a relaxation on its domain, if that is the better one.
    fn learn(&mut self, relaxation: &Relaxation<K>, cut_off: bool) {
        let proven = relaxation.proven();
        if cut_off || proven > self.bound {
            self.ground.clone_from(&relaxation.ground);
        }
        self.bound = self.bound.max(proven);
    }

    /// Every node that is neither split nor open must end here, or a proof has a hole.
    pub fn close(&self, leaves: &mut Leaves<K>) {
        leaves.add(&self.decisions, &self.ground, self.bound);
    }

    fn depth(&self) -> usize {
        self.decisions.iter().filter(|it| !matches!(it, Decision::Cut(_))).count()
    }

    pub fn domain(&self, problem: &Problem<K>) -> Domain<K> {
        Domain::new(problem).with(&self.decisions)
    }
}

/// The greatest node is the next to solve: the lowest bound, and among those the deepest.
impl<K: Kind> Ord for Node<K> {
    fn cmp(&self, other: &Self) -> Ordering {
        let depth = || self.depth().cmp(&other.depth());
        other.bound.cmp(&self.bound).then_with(depth).then(other.estimate.total_cmp(&self.estimate))
    }
}

impl<K: Kind> PartialOrd for Node<K> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<K: Kind> PartialEq for Node<K> {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl<K: Kind> Eq for Node<K> {}

/// Some nodes to work on for one turn, and what came of them.
pub struct Subtree<K: Kind> {
    pub open: BinaryHeap<Node<K>>,
    pub closed: Leaves<K>,
    /// Only cheaper solutions are wanted.
    pub cutoff: Cost,
    /// How many nodes below the root may be solved.
    pub quota: u64,
    pub solved: u64,
    pub found: Option<Solution<K>>,
    pub root_bound: Option<f64>,
    /// For the root to take up.
    columns: Vec<Arc<Column<K>>>,
}

impl<K: Kind> Subtree<K> {
    pub fn new(cutoff: Cost, quota: u64, columns: Vec<Arc<Column<K>>>, records: bool) -> Self {
        Self {
            open: BinaryHeap::new(),
            closed: Leaves::new(records),
            cutoff,
            quota,
            solved: 0,
            found: None,
            root_bound: None,
            columns,
        }
    }

    fn offer(&mut self, solution: Option<Solution<K>>) {
        if let Some(better) = solution.filter(|solution| solution.cost < self.cutoff) {
            (self.cutoff, self.found) = (better.cost, Some(better));
        }
    }
}

/// Solves nodes, with an LP of its own.
pub struct Explorer<K: Kind> {
    /// The problem without its tallies, if the root is to be warmed up on it.
    plain: Option<Arc<Problem<K>>>,
    relaxation: Relaxation<K>,
    history: branching::History,
    /// What the LP holds now, and how many decisions lead to its domain.
    loaded: Option<(Arc<Start<K>>, usize)>,
}

impl<K: Kind> Explorer<K> {
    pub fn new(plain: Option<Arc<Problem<K>>>, tallied: Arc<Problem<K>>) -> Result<Self, Fault> {
        Ok(Self {
            plain,
            relaxation: Relaxation::new(tallied)?,
            loaded: None,
            history: branching::History::default(),
        })
    }

    /// Works for about `work`, and returns how much it took.
    pub fn run(
        &mut self,
        tree: &mut Subtree<K>,
        work: u64,
        control: &Control<'_>,
    ) -> Result<u64, Fault> {
        let began = self.relaxation.work();
        self.relaxation.records = tree.closed.are_wanted();
        while let Some(node) = tree.open.peek() {
            let may_go_on = node.is_unsolved_root() || tree.solved < tree.quota;
            if !may_go_on || self.relaxation.work() >= began + work || control.interrupted() {
                break;
            }
            let wanted = |node: &Node<K>| node.bound < tree.cutoff || node.is_unsolved_root();
            match tree.open.pop() {
                Some(node) if wanted(&node) => self.solve(node, tree, began + work, control)?,
                unwanted => unwanted.iter().for_each(|node| node.close(&mut tree.closed)),
            }
        }
        Ok(self.relaxation.work() - began)
    }

    fn load(&mut self, node: &Node<K>) -> Result<(), Fault> {
        let Some(start) = &node.start else {
            if !node.decisions.is_empty() {
                self.loaded = None;
                return self.relaxation.leap(node.domain(&self.relaxation.master.problem));
            }
            self.plain.iter().for_each(|plain| self.relaxation.warm_up(plain));
            return Ok(());
        };
        let domain = node.domain(&self.relaxation.master.problem);
        match self.loaded.take() {
            Some((held, depth)) if Arc::ptr_eq(&held, start) => {
                if depth == node.decisions.len() {
                    Ok(())
                } else {
                    self.relaxation.narrow(domain)
                }
            }
            _ => self.relaxation.restore(start, domain),
        }
    }

    fn save(&mut self, node: &mut Node<K>) {
        let start = Arc::new(self.relaxation.save());
        self.loaded = Some((Arc::clone(&start), node.decisions.len()));
        node.start = Some(start);
    }

    fn solve(
        &mut self,
        mut node: Node<K>,
        tree: &mut Subtree<K>,
        until: u64,
        control: &Control<'_>,
    ) -> Result<(), Fault> {
        self.load(&node)?;
        let root = node.is_unsolved_root();
        for column in tree.columns.drain(..).filter(|_| root) {
            if !self.relaxation.master.holds(&column) {
                self.relaxation.master.add(vec![column])?;
            }
        }
        let (purpose, cutoff) =
            if root { (Purpose::Root, Cost::MAX) } else { (Purpose::Proof, tree.cutoff) };
        let end = self.relaxation.run(purpose, cutoff, until, control)?;
        node.learn(&self.relaxation, end == End::CutOff);
        node.ripe |= end == End::Settled || self.relaxation.is_ripe();
        if end != End::Paused && !std::mem::replace(&mut node.counted, true) {
            tree.solved += u64::from(!root);
        }
        match end {
            End::CutOff => {
                node.close(&mut tree.closed);
                return Ok(());
            }
            End::Paused => {}
            End::Settled => {
                if root {
                    tree.root_bound = Some(self.relaxation.bound.value());
                }
                tree.offer(self.relaxation.master.rounded());
                if node.bound >= tree.cutoff {
                    node.close(&mut tree.closed);
                    return Ok(());
                } else if !root {
                    return match self.cut(&mut node, tree.cutoff)? {
                        true => {
                            tree.open.push(node);
                            Ok(())
                        }
                        false => self.branch(node, tree, control),
                    };
                }
            }
        }
        self.save(&mut node);
        tree.open.push(node);
        Ok(())
    }

    /// Adds cuts to the node, and says whether there were any.
    fn cut(&mut self, node: &mut Node<K>, cutoff: Cost) -> Result<bool, Fault> {
        let (value, (idle, before)) = (self.relaxation.master.point.objective, node.cutting);
        let gap = (cutoff as f64 - value).min(0.02 * value);
        let idle = idle.saturating_sub(u32::from(value - before < CUT_GAIN * gap.max(1.0)));
        let cuts = self.relaxation.cuts(idle > 0);
        if cuts.is_empty() {
            return Ok(false);
        }
        let master = &mut self.relaxation.master;
        // Slack cuts are dropped only after a gain, so that none can come and go for ever.
        if value > before + 1e-3 {
            let duals = master.domain.sums.iter().zip(&master.duals()[master.problem.rows.len()..]);
            let tight: Vec<_> = duals.filter(|it| it.1.abs() > 1e-9).map(|it| it.0).collect();
            node.decisions.retain(|it| !matches!(it, Decision::Cut(cut) if !tight.contains(&cut)));
        }
        master.purge()?;
        node.decisions.extend(cuts.into_iter().map(Decision::Cut));
        (node.cutting, node.start) = ((idle, value), Some(Arc::new(self.relaxation.save())));
        self.loaded = None;
        Ok(true)
    }

    fn branch(
        &mut self,
        mut node: Node<K>,
        tree: &mut Subtree<K>,
        control: &Control<'_>,
    ) -> Result<(), Fault> {
        let master = &mut self.relaxation.master;
        node.estimate = master.point.objective;
        master.purge()?;
        let room = tree.cutoff as f64 - node.estimate;
        let mut splits = branching::shortlist(master, &mut self.history, room, control)?;
        if splits.is_empty() {
            tree.offer(only_solution(&master.problem, &master.domain)?);
            if tree.closed.are_wanted() {
                node.bound = node.bound.max(tree.cutoff);
                node.ground = Some(Arc::new(ground_of_point(&master.problem, &master.domain)?));
                node.close(&mut tree.closed);
            }
            return Ok(());
        }
        let home = master.domain.clone();
        self.save(&mut node);
        splits.truncate(FINALISTS);
        let child = |side: Decision<K>, rank: usize| {
            let decisions = [node.decisions.as_slice(), &[side]].concat();
            Node {
                decisions,
                estimate: node.estimate + 1e-3 * rank as f64,
                counted: false,
                cutting: (IDLE_ROUNDS[1], f64::NEG_INFINITY),
                ..node.clone()
            }
        };
        if let [only] = &splits[..] {
            tree.open.extend([0, 1].map(|rank| child(only.sides[rank].clone(), rank)));
            return Ok(());
        }
        let (mut best, until) =
            ((f64::NEG_INFINITY, Vec::new()), self.relaxation.work() + TRIAL_WORK);
        let mut closed = Vec::new();
        for split in splits {
            if self.relaxation.work() > until {
                break;
            }
            let (mut children, mut cut_off, mut gains) = (Vec::new(), Vec::new(), [room; 2]);
            for (rank, side) in split.sides.into_iter().enumerate().rev() {
                let (domain, mut child) = (home.with([&side]), child(side, rank));
                self.relaxation.leap(domain)?;
                let value =
                    self.relaxation.glimpse(TRIAL_ROUNDS, TRIAL_WORK / 2, tree.cutoff, control)?;
                child.learn(&self.relaxation, value.is_none());
                if let Some(value) = value {
                    gains[rank] = value - node.estimate;
                    child.start = Some(Arc::new(self.relaxation.save()));
                    children.push(child);
                } else {
                    cut_off.push(child);
                }
            }
            // Whatever the LP said, some split must win, or the node would be lost.
            let worth = branching::worth(gains, room).max(0.0);
            if children.is_empty() {
                best.1.clear();
                closed = cut_off;
                break;
            } else if worth > best.0 {
                (best, closed) = ((worth, children), cut_off);
            }
        }
        self.loaded = None;
        tree.open.extend(best.1);
        closed.iter().for_each(|child| child.close(&mut tree.closed));
        Ok(())
    }
}

/// The one point of a domain in which everything is decided, if it is a solution.
fn only_solution<K: Kind>(
    problem: &Problem<K>,
    domain: &Domain<K>,
) -> Result<Option<Solution<K>>, Fault> {
    let mut columns = Vec::new();
    for (index, block) in problem.blocks.iter().enumerate() {
        let paths = K::only_paths(block, &domain.allowed[index], &domain.sums)?;
        columns.extend(paths.into_iter().filter_map(|path| Column::new(problem, index, path)));
    }
    let values = domain.ranges.iter().map(|range| range.0).collect();
    let whole = columns.iter().map(|column| column.block).eq(problem.seats());
    Ok(whole.then(|| Solution::new(problem, columns, values)).flatten())
}
