//! From a model to its best roster: lowers it, runs the engine, and has `score` check the result.

#[cfg(test)]
pub mod tests;

use std::sync::atomic::AtomicBool;
use std::time::{Duration, Instant};

use crate::engine::{self, Answer, Control, Fault, Kind, Limits, Record, Standing};
use crate::lower::{Budget, Lowered, Master, TooLarge, duties, lower, rounds};
use crate::model::{Cell, Cost, Model, OriginId, Roster, ShiftId, limits};
use crate::proof::{Claim, Proof};
use crate::score::score;

/// Workers under a work limit, where the result must not depend on the number of threads.
const STEADY_WORKERS: usize = 2;
const MOST_WORKERS: usize = 16;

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
    /// Whether to keep a proof. Only a day roster has one.
    pub proof: bool,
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

/// What `roster compile --emit` can show of the lowered model.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stage {
    /// A few lines of sizes.
    Summary,
    Resources,
    Graph,
    Master,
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
    let mut text = String::new();
    let written = if let Some(routing) = &model.routing {
        let lowered = rounds::lower(model, routing)?;
        match stage {
            Stage::Summary => lowered.summary(model, &mut text),
            Stage::Resources => lowered.resources(model, &mut text),
            Stage::Graph => lowered.dot(model, &mut text),
            Stage::Master => lowered.master.rows(model, &mut text),
        }
    } else if model.grid.is_some() {
        let lowered = duties::lower(model, Budget::DEFAULT, &|| false)?;
        match stage {
            Stage::Summary => lowered.summary(model, &mut text),
            Stage::Resources => lowered.resources(model, &mut text),
            Stage::Graph => lowered.dot(model, &mut text),
            Stage::Master => lowered.master.rows(model, &mut text),
        }
    } else {
        let lowered = lower(model, Budget::DEFAULT, &|| false)?;
        match stage {
            Stage::Summary => lowered.summary(model, &mut text),
            Stage::Resources => lowered.resources(model, &mut text),
            Stage::Graph => lowered.dot(model, &mut text),
            Stage::Master => lowered.master.rows(model, &mut text),
        }
    };
    written.map(|()| text).map_err(|error| Failure::internal(error.to_string()))
}

/// Searches until there is a proof, a limit is reached or `stop` is set.
pub fn solve(
    model: &Model,
    settings: &Settings,
    stop: &AtomicBool,
    report: &(dyn Fn(Progress) + Sync),
) -> Result<Solved, Failure> {
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    let threads = rayon::ThreadPoolBuilder::new().num_threads(settings.threads.unwrap_or(cores));
    let threads = threads.stack_size(16 << 20).build().map_err(|error| Failure {
        message: format!("cannot start the solver's threads: {error}"),
        help: "ask for fewer with `--threads`".into(),
        origin: None,
    })?;
    threads.install(|| search(model, settings, Budget::DEFAULT, stop, report))
}

fn search(
    model: &Model,
    settings: &Settings,
    budget: Budget,
    stop: &AtomicBool,
    report: &(dyn Fn(Progress) + Sync),
) -> Result<Solved, Failure> {
    let began = Instant::now();
    let deadline = settings.time_limit.and_then(|limit| began.checked_add(limit));
    let control = Control { stop, deadline };
    let (hurry, start) = (|| control.interrupted(), settings.start.as_ref());
    let run = Run { model, settings, began, control, report };
    if let Some(routing) = &model.routing {
        let lowered = rounds::lower(model, routing)?;
        let start = start.map(|roster| lowered.outings(roster));
        run.on(&lowered.master, start, None, |answer| lowered.roster(model, answer.paths))
    } else if model.grid.is_some() {
        let lowered = duties::lower(model, budget, &hurry)?;
        let start = start.map(|roster| lowered.paths(roster));
        run.on(&lowered.master, start, None, |answer| lowered.roster(model, &answer.paths))
    } else {
        let lowered = lower(model, budget, &hurry)?;
        let shifts = |row: &Vec<Cell>| row.iter().map(|cell| cell.shift).collect();
        let start = start.map(|roster| roster.rows.iter().map(shifts).collect());
        let mut records = settings.proof.then(Vec::new);
        let solved = run.on(&lowered.master, start, records.as_mut(), |answer| {
            roster_of(model, &lowered, answer)
        })?;
        let proof = records.map(engine::written).transpose()?.map(|(parts, leaves)| Proof {
            claim: Claim::new(model, solved.bound, solved.best.as_ref(), parts),
            leaves,
        });
        Ok(Solved { proof, ..solved })
    }
}

struct Run<'a> {
    model: &'a Model,
    settings: &'a Settings,
    began: Instant,
    control: Control<'a>,
    report: &'a (dyn Fn(Progress) + Sync),
}

impl Run<'_> {
    fn on<K: Kind>(
        self,
        master: &Master<K>,
        start: Option<Vec<K::Path>>,
        records: Option<&mut Vec<Record<K>>>,
        roster_of: impl FnOnce(Answer<K::Path>) -> Roster,
    ) -> Result<Solved, Failure> {
        let (Self { model, settings, began, control, report }, offset) = (self, master.offset);
        let limits = Limits {
            nodes: settings.node_limit,
            work: settings.work_limit.map(|units| units.saturating_mul(1_000_000)),
            workers: match settings.work_limit {
                Some(_) => STEADY_WORKERS,
                None => rayon::current_num_threads().clamp(STEADY_WORKERS, MOST_WORKERS),
            },
            improves: true,
            seed: settings.seed,
        };
        let watch = |standing: Standing| {
            let Some(bound) = standing.bound.map(|bound| bound + offset) else { return false };
            let cost = standing.cost.map(|cost| cost + offset);
            report(Progress { elapsed: began.elapsed(), cost, bound, nodes: standing.nodes });
            let close =
                |cost: Cost| 100.0 * (cost - bound) as f64 <= settings.gap_percent * cost as f64;
            !(settings.gap_percent > 0.0 && cost.is_some_and(close))
        };
        let (standing, answer) =
            engine::run(&master.problem, start.as_deref(), limits, &control, records, watch)?;

        let bound = standing.bound.map(|bound| bound + offset);
        let mut best = None;
        if let Some(answer) = answer {
            let roster = roster_of(answer);
            let verdict = score(model, &roster);
            // A solution may overstate a shortfall, so the engine's cost can be the higher one.
            let claimed = bound.unwrap_or(0)..=standing.cost.unwrap_or(0) + offset;
            if !verdict.is_legal() || !claimed.contains(&verdict.cost) {
                return Err(Failure::internal(
                    "the solver's roster does not score as it should".into(),
                ));
            }
            best = Some((roster, verdict.cost));
        }
        if let Some(start) = &settings.start {
            let verdict = score(model, start);
            if verdict.is_legal() && best.as_ref().is_none_or(|best| verdict.cost <= best.1) {
                best = Some((start.clone(), verdict.cost));
            }
        }
        let root_bound = standing.root_bound.map(|bound| bound + offset as f64);
        Ok(Solved { best, bound, root_bound, nodes: standing.nodes, proof: None })
    }
}

fn roster_of(model: &Model, lowered: &Lowered, answer: Answer<Vec<ShiftId>>) -> Roster {
    let cells =
        |row: Vec<ShiftId>| row.into_iter().map(|shift| Cell { shift, skill: None }).collect();
    let mut roster = Roster::new(answer.paths.into_iter().map(cells));
    lowered.master.staffing.fill(model, &mut roster, &answer.values);
    roster
}
