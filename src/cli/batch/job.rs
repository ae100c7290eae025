//! One job: a frozen model, and what to do with it.

use std::time::Duration;

use clap::{Args, value_parser};
use serde::{Deserialize, Serialize};

use super::frozen::Frozen;
use super::name::Name;
use super::subtrees::Subtree;
use crate::api::Options;
use crate::cli::args;

#[derive(Serialize, Deserialize)]
pub struct Job {
    pub format: u32,
    pub name: Name,
    pub task: Task,
    pub input: Frozen,
}

/// A version that does not know a kind, or one of its fields, refuses that job and runs the others.
#[derive(Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "lowercase")]
pub enum Task {
    Solve(Limits),
    Subtree(Subtree),
}

#[derive(Args, Clone, Copy, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Limits {
    /// Stop each job this long after it began [default: it runs until it has a proof]
    #[arg(long, value_name = "SECONDS", value_parser = seconds, allow_negative_numbers = true)]
    time_limit: Option<f64>,
    /// Stop at the same point in every run, after about this many milliseconds of work
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    work_limit: Option<u64>,
    /// Stop after this many nodes of the search tree; 1 is the root alone
    #[arg(long, value_name = "N", value_parser = value_parser!(u64).range(1..), allow_negative_numbers = true)]
    node_limit: Option<u64>,
    /// Stop once the cost is proven to be within this percentage of the best possible
    #[arg(long, value_name = "PERCENT", default_value_t = 0.0, value_parser = args::percent, allow_negative_numbers = true)]
    gap: f64,
    /// Vary the search's random choices
    #[arg(long, value_name = "N", default_value_t = 0, allow_negative_numbers = true)]
    seed: u64,
}

impl Limits {
    pub fn options(self) -> Options {
        let Self { time_limit, work_limit, node_limit, gap: gap_percent, seed } = self;
        let time_limit = time_limit.map(|it| Duration::try_from_secs_f64(it).unwrap_or_default());
        Options { time_limit, work_limit, node_limit, gap_percent, seed, ..Options::default() }
    }
}

fn seconds(text: &str) -> Result<f64, String> {
    args::seconds(text).map(|limit| limit.as_secs_f64())
}
