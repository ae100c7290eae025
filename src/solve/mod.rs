//! From a model to its best roster: lowers it, runs the engine, and has `score` check the result.

mod run;
#[cfg(test)]
pub mod tests;

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::{Duration, Instant};

use crate::engine::{self, Answer, Control, Fault};
use crate::lower::{Budget, Listing, Lowered, Stage, TooLarge, duties, lower, rounds};
use crate::model::{Cell, Cost, Model, OriginId, Roster, ShiftId, limits};
use crate::proof::Proof;
pub use engine::Share;
use run::Run;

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
    /// Whether to keep the tree, which for a day roster is a proof.
    pub proof: bool,
    pub resume: Option<Resume>,
    /// In bytes. Near it, the search gives up speed for memory.
    pub memory_limit: Option<u64>,
}

/// The tree of an earlier search, whose leaves cover the model.
#[derive(Clone, Debug)]
pub struct Resume {
    pub proof: Arc<Proof>,
    pub share: Share,
}

/// Sees now and then how the search would end if it were stopped.
pub type Keep<'a> = Option<&'a (dyn Fn(Solved) + Sync)>;

/// The bytes that this process holds, if the system tells.
pub fn memory_in_use() -> Option<u64> {
    memory_stats::memory_stats().map(|stats| stats.physical_mem as u64)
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
    pub proof: Option<Proof>,
}

/// A model that cannot be solved as it stands, or a fault in the solver.
#[derive(Clone, Debug)]
pub struct Failure {
    pub message: String,
    pub help: String,
    pub origin: Option<OriginId>,
}

impl From<TooLarge> for Failure {
    fn from(cause: TooLarge) -> Self {
        let (origin, message, help) = match cause {
            TooLarge::Cost(origin) => (
                origin,
                format!("with this, a roster could cost more than {}", limits::TOTAL_COST),
                "use smaller costs, or larger units such as `per 1h`",
            ),
            TooLarge::Windows(origin) => (
                origin,
                "with this rule, one person has too many long windows".into(),
                "use shorter windows, or fixed periods such as `per month`",
            ),
            TooLarge::Squared(origin) => (
                origin,
                "this squared cost has too many steps".into(),
                "count it in larger units, such as `per 1h`",
            ),
            TooLarge::Sum(origin) => {
                (origin, "this sum can grow too large".into(), "use smaller factors")
            }
            TooLarge::Visits(origin) => (
                origin,
                format!(
                    "this person could choose from more than {} visits on one day",
                    rounds::MOST_VISITS
                ),
                "say with `by` who may make each visit, such as by district",
            ),
            TooLarge::Master(origin) => (
                origin,
                "with this rule, the rules between people are too many".into(),
                "use shorter windows, or fewer rules between people",
            ),
        };
        Self { message, help: help.into(), origin: Some(origin) }
    }
}

impl From<Fault> for Failure {
    fn from(Fault(call): Fault) -> Self {
        Self::internal(format!("the linear solver refused `{call}`"))
    }
}

impl Failure {
    fn internal(message: String) -> Self {
        let help = "this is a fault in Roster; please report it with the model".into();
        Self { message, help, origin: None }
    }
}

/// Lowers the model and describes one stage of the result.
pub fn describe(model: &Model, stage: Stage) -> Result<String, Failure> {
    Ok(match (&model.routing, model.grid) {
        (Some(routing), _) => rounds::lower(model, routing)?.show(model, stage),
        (_, Some(_)) => duties::lower(model, Budget::DEFAULT, &|| false)?.show(model, stage),
        (None, None) => lower(model, Budget::DEFAULT, &|| false)?.show(model, stage),
    })
}

/// Searches until there is a proof, a limit is reached or `stop` is set.
pub fn solve(
    model: &Model,
    settings: &Settings,
    stop: &AtomicBool,
    report: &(dyn Fn(Progress) + Sync),
) -> Result<Solved, Failure> {
    solve_keeping(model, settings, stop, report, None)
}

pub fn solve_keeping(
    model: &Model,
    settings: &Settings,
    stop: &AtomicBool,
    report: &(dyn Fn(Progress) + Sync),
    keep: Keep<'_>,
) -> Result<Solved, Failure> {
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    let threads = rayon::ThreadPoolBuilder::new().num_threads(settings.threads.unwrap_or(cores));
    let threads = threads.stack_size(16 << 20).build().map_err(|error| Failure {
        message: format!("cannot start the solver's threads: {error}"),
        help: "ask for fewer with `--threads`".into(),
        origin: None,
    })?;
    threads.install(|| search(model, settings, Budget::DEFAULT, stop, report, keep))
}

fn search(
    model: &Model,
    settings: &Settings,
    budget: Budget,
    stop: &AtomicBool,
    report: &(dyn Fn(Progress) + Sync),
    keep: Keep<'_>,
) -> Result<Solved, Failure> {
    let began = Instant::now();
    let deadline = settings.time_limit.and_then(|limit| began.checked_add(limit));
    let control = Control { stop, deadline };
    // Rules that are lowered in a hurry would weaken the bounds of a stored tree.
    let hurry = || settings.resume.is_none() && control.interrupted();
    let start = settings.start.as_ref();
    let run = |offset| Run { model, settings, offset, began, control, report, keep };
    if let Some(routing) = &model.routing {
        let lowered = rounds::lower(model, routing)?;
        let (master, start) = (&lowered.master, start.map(|it| lowered.outings(it)));
        run(master.offset).search(&master.problem, start, |it| lowered.roster(model, it.paths))
    } else if model.grid.is_some() {
        let lowered = duties::lower(model, budget, &hurry)?;
        let (master, start) = (&lowered.master, start.map(|it| lowered.paths(it)));
        run(master.offset).search(&master.problem, start, |it| lowered.roster(model, &it.paths))
    } else {
        let lowered = lower(model, budget, &hurry)?;
        let shifts = |row: &Vec<Cell>| row.iter().map(|cell| cell.shift).collect();
        let (master, start) =
            (&lowered.master, start.map(|it| it.rows.iter().map(shifts).collect()));
        run(master.offset).search(&master.problem, start, |it| roster_of(model, &lowered, it))
    }
}

fn roster_of(model: &Model, lowered: &Lowered, answer: Answer<Vec<ShiftId>>) -> Roster {
    let cells =
        |row: Vec<ShiftId>| row.into_iter().map(|shift| Cell { shift, skill: None }).collect();
    let mut roster = Roster::new(answer.paths.into_iter().map(cells));
    lowered.master.staffing.fill(model, &mut roster, &answer.values);
    roster
}
