//! The time and work that one command has, shared out among several searches.

use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use crate::model::{Model, Roster};
use crate::solve::{self, Failure, Progress, Settings, Solved};

#[derive(Clone, Copy)]
pub struct Effort<'a> {
    pub deadline: Option<Instant>,
    /// For each search. With it, no limit of our own is one of time, so that results repeat.
    pub work: Option<u64>,
    pub threads: Option<usize>,
    pub seed: u64,
    pub gap_percent: f64,
    pub nodes: Option<u64>,
    pub memory_limit: Option<u64>,
    pub stop: &'a AtomicBool,
}

impl Effort<'_> {
    pub fn is_over(self) -> bool {
        self.stop.load(Ordering::Relaxed) || self.left().is_some_and(|left| left.is_zero())
    }

    pub fn left(self) -> Option<Duration> {
        self.deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()))
    }

    /// A part of the time that is left.
    pub fn share(self, part: f64) -> Self {
        Self { deadline: self.left().map(|left| Instant::now() + left.mul_f64(part)), ..self }
    }

    /// No more than this many milliseconds from now, or that much work if work is what is limited.
    pub fn at_most(self, milliseconds: u64) -> Self {
        let end = Instant::now() + Duration::from_millis(milliseconds);
        match self.work {
            Some(work) => Self { work: Some(work.min(milliseconds)), ..self },
            None => Self { deadline: Some(self.deadline.map_or(end, |own| own.min(end))), ..self },
        }
    }

    /// For a search whose cost is not the user's, so that their gap and nodes do not apply.
    pub fn for_proof(self) -> Self {
        Self { gap_percent: 0.0, nodes: None, ..self }
    }

    pub fn solve(self, model: &Model, start: Option<&Roster>) -> Result<Solved, Failure> {
        self.solve_with(model, start, &|_| {})
    }

    pub fn solve_with(
        self,
        model: &Model,
        start: Option<&Roster>,
        watch: &(dyn Fn(Progress) + Sync),
    ) -> Result<Solved, Failure> {
        solve::solve(model, &self.settings(start), self.stop, watch)
    }

    pub fn settings(self, start: Option<&Roster>) -> Settings {
        Settings {
            time_limit: self.left(),
            threads: self.threads,
            seed: self.seed,
            gap_percent: self.gap_percent,
            node_limit: self.nodes,
            work_limit: self.work,
            memory_limit: self.memory_limit,
            start: start.cloned(),
            ..Settings::default()
        }
    }
}
