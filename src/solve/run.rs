//! One run of the engine: its limits, what it tells on the way, and the check of its roster.

use std::sync::atomic::AtomicBool;
use std::time::{Duration, Instant};

use super::{Failure, Keep, Progress, Resume, Settings, Solved, memory_in_use};
use crate::engine::{self, Answer, Control, Engine, Kind, Limits, Stored};
use crate::lower::Problem;
use crate::model::{Cost, Model, Roster};
use crate::proof::{Claim, Proof};
use crate::score::score;

/// Workers under a work limit, where the result must not depend on the number of threads.
const STEADY_WORKERS: usize = 2;
const MOST_WORKERS: usize = 16;
/// Between two results that are kept on the way, at least this and so many times what the last took.
const SHORTEST_PAUSE: Duration = Duration::from_secs(1);
const PAUSE_FACTOR: u32 = 20;

pub struct Run<'a> {
    pub model: &'a Model,
    pub settings: &'a Settings,
    /// What every roster costs on top of the problem's solution.
    pub offset: Cost,
    pub began: Instant,
    pub control: Control<'a>,
    pub report: &'a (dyn Fn(Progress) + Sync),
    pub keep: Keep<'a>,
}

impl Run<'_> {
    /// `start` has a path for each seat, and `roster_of` turns a solution back into a roster.
    pub fn search<K: Stored>(
        &self,
        problem: &Problem<K>,
        start: Option<Vec<K::Path>>,
        roster_of: impl Fn(Answer<K::Path>) -> Roster,
    ) -> Result<Solved, Failure> {
        let mut engine = self.engine(problem, start);
        if let Some(Resume { proof, share }) = &self.settings.resume {
            // The stored bounds are worked out in full, or an early stop would lose them.
            let patient = Control { stop: &AtomicBool::new(false), deadline: None };
            engine.resume(proof, *share, &patient).ok_or_else(|| Failure {
                message: "the checkpoint's tree does not fit this model".into(),
                help: "to start afresh, remove it or name another file".into(),
                origin: None,
            })?;
        }
        let layout = self.settings.proof.then(|| engine.layout());
        self.drive(engine, |engine| {
            let solved = self.solved(engine, &roster_of)?;
            let Some(layout) = &layout else { return Ok(solved) };
            let (parts, leaves) = engine::written(engine.records())?;
            let mut claim = Claim::new(self.model, solved.bound, solved.best.as_ref(), parts);
            claim.layout.clone_from(layout);
            Ok(Solved { proof: Some(Proof { claim, leaves }), ..solved })
        })
    }

    fn engine<K: Kind>(&self, problem: &Problem<K>, start: Option<Vec<K::Path>>) -> Engine<K> {
        let settings = self.settings;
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
        Engine::new(problem, start.as_deref(), limits, settings.proof)
    }

    /// Searches to the end. `solved` says how an engine stands.
    fn drive<K: Kind>(
        &self,
        mut engine: Engine<K>,
        solved: impl Fn(&Engine<K>) -> Result<Solved, Failure>,
    ) -> Result<Solved, Failure> {
        let Self { settings, offset, began, control, .. } = self;
        let (mut kept, mut due) = (None, Instant::now() + SHORTEST_PAUSE);
        while engine.turn(control)? {
            let standing = engine.standing();
            let Some(bound) = standing.bound.map(|bound| bound + offset) else { break };
            let cost = standing.cost.map(|cost| cost + offset);
            (self.report)(Progress {
                elapsed: began.elapsed(),
                cost,
                bound,
                nodes: standing.nodes,
            });
            let close =
                |cost: Cost| 100.0 * (cost - bound) as f64 <= settings.gap_percent * cost as f64;
            if settings.gap_percent > 0.0 && cost.is_some_and(close) {
                break;
            }
            if settings.memory_limit.is_some_and(|most| memory_in_use() > Some(most / 4 * 3)) {
                engine.shed();
            }
            let (state, now) =
                (Some((cost, settings.proof.then_some((bound, standing.nodes)))), Instant::now());
            if let Some(keep) = self.keep.filter(|_| now >= due && state != kept) {
                keep(solved(&engine)?);
                (kept, due) =
                    (state, Instant::now() + SHORTEST_PAUSE.max(PAUSE_FACTOR * now.elapsed()));
            }
        }
        solved(&engine)
    }

    /// The engine's bound, and the better of its roster and the one that it started from.
    fn solved<K: Kind>(
        &self,
        engine: &Engine<K>,
        roster_of: impl FnOnce(Answer<K::Path>) -> Roster,
    ) -> Result<Solved, Failure> {
        let Self { model, offset, .. } = *self;
        let (standing, mut best) = (engine.standing(), None);
        let bound = standing.bound.map(|bound| bound + offset);
        if let Some(answer) = engine.answer() {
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
        if let Some(start) = &self.settings.start {
            let verdict = score(model, start);
            if verdict.is_legal() && best.as_ref().is_none_or(|best| verdict.cost <= best.1) {
                best = Some((start.clone(), verdict.cost));
            }
        }
        let root_bound = standing.root_bound.map(|bound| bound + offset as f64);
        Ok(Solved { best, bound, root_bound, nodes: standing.nodes, proof: None })
    }
}
