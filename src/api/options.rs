//! What a search is told, and what it tells on the way.

use std::fmt;
use std::num::NonZeroUsize;
use std::sync::atomic::AtomicBool;
use std::time::{Duration, Instant};

use super::{Checkpoint, Replan, Roster};
use crate::report::gap_percent;
use crate::trial::Effort;

/// When a search stops, and how it runs. The default uses all cores until there is a proof.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// Stop after this long.
    pub time_limit: Option<Duration>,
    /// The moment from which time is counted, if it is earlier than the call.
    pub started: Option<Instant>,
    /// The number of threads, if not one for each core.
    pub threads: Option<NonZeroUsize>,
    /// Varies the search's random choices.
    pub seed: u64,
    /// Stop once the cost is proven to be within this percentage of the best possible.
    pub gap_percent: f64,
    /// Stop after this many nodes of the search tree; 1 is the root alone.
    pub node_limit: Option<u64>,
    /// A limit that, unlike time, stops at the same point in every run. A unit is about a millisecond.
    pub work_limit: Option<u64>,
    /// A roster to start from. It need not be legal.
    pub start: Option<Roster>,
    /// A published roster to stay close to. Without `start`, the search starts from it.
    pub replan: Option<Replan>,
    /// If no roster is legal, find the one that breaks hard rules least.
    pub relax: bool,
    /// Keep a proof of the result. Only for day rosters, and not with `replan` or `relax`.
    pub proof: bool,
    /// Keep the tree, for [`Outcome::checkpoint`](super::Outcome::checkpoint). Not with `replan` or `relax`.
    pub checkpoint: bool,
    /// The search to go on with. Not with `replan` or `relax`.
    pub resume: Option<Checkpoint>,
    /// Slow down as the whole process nears this many bytes, and stop there.
    pub memory_limit: Option<u64>,
}

impl Options {
    pub(super) fn keeps_tree(&self) -> bool {
        self.proof || self.checkpoint
    }

    /// The moment from which time is counted, and the limits.
    pub(super) fn effort<'a>(&self, stop: &'a AtomicBool) -> (Instant, Effort<'a>) {
        let started = self.started.unwrap_or_else(Instant::now);
        let effort = Effort {
            deadline: self.time_limit.and_then(|limit| started.checked_add(limit)),
            work: self.work_limit,
            threads: self.threads.map(NonZeroUsize::get),
            seed: self.seed,
            gap_percent: self.gap_percent.max(0.0),
            nodes: self.node_limit,
            memory_limit: self.memory_limit,
            stop,
        };
        (started, effort)
    }
}

/// The state of a search at one moment. It prints as one line, without the time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// The time so far.
    pub elapsed: Duration,
    /// The cost of the best legal roster so far.
    pub cost: Option<i64>,
    /// No legal roster costs less.
    pub bound: i64,
    /// The nodes of the search tree that are done.
    pub nodes: u64,
}

impl fmt::Display for Progress {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { bound, nodes, .. } = *self;
        match self.cost {
            Some(cost) => {
                write!(f, "cost {cost}  bound {bound}  gap {:.2}%", gap_percent(cost, bound))?
            }
            None => write!(f, "no roster yet  bound {bound}")?,
        }
        write!(f, "  nodes {nodes}")
    }
}
