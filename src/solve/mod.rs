//! From a model to its best roster: lowers it, runs the engine, and has `score` check the result.

use std::sync::atomic::AtomicBool;
use std::time::Duration;

use crate::model::{Cost, Model, OriginId, Roster};

/// When to stop, and with how many threads. The default runs until there is a proof.
#[derive(Clone, Debug, Default)]
pub struct Settings {
    pub time_limit: Option<Duration>,
    /// All cores if `None`.
    pub threads: Option<usize>,
    pub seed: u64,
    /// Stop once `cost - bound` is at most this percentage of the cost.
    pub gap_percent: f64,
    pub node_limit: Option<u64>,
    /// A limit that, unlike time, stops at the same point in every run. A unit is about a millisecond.
    pub work_limit: Option<u64>,
    /// A roster to start from. It need not be legal.
    pub start: Option<Roster>,
}

/// The state of the search at one moment.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Progress {
    pub elapsed: Duration,
    pub cost: Option<Cost>,
    pub bound: Cost,
    pub nodes: u64,
}

/// How a search ended.
#[derive(Clone, Debug)]
pub struct Solved {
    /// The best legal roster found, with its cost.
    pub best: Option<(Roster, Cost)>,
    /// No legal roster costs less. `None` if it is proven that there is no legal roster.
    pub bound: Option<Cost>,
    pub root_bound: Option<f64>,
    pub nodes: u64,
}

/// A model that cannot be solved as it stands, or a fault in the solver.
#[derive(Clone, Debug)]
pub struct Failure {
    pub message: String,
    pub help: String,
    pub origin: Option<OriginId>,
}

/// What `roster compile --emit` can show of the lowered model.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stage {
    /// A few lines of sizes.
    Summary,
    Resources,
    Graph,
    Master,
}

/// Lowers the model and describes one stage of the result.
pub fn describe(_model: &Model, _stage: Stage) -> Result<String, Failure> {
    Err(unfinished())
}

/// Searches until there is a proof, a limit is reached or `stop` is set.
pub fn solve(
    _model: &Model,
    _settings: &Settings,
    _stop: &AtomicBool,
    _report: &(dyn Fn(Progress) + Sync),
) -> Result<Solved, Failure> {
    Err(unfinished())
}

fn unfinished() -> Failure {
    Failure { message: "the engine is not built yet".into(), help: String::new(), origin: None }
}
