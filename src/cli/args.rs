//! The commands and their flags. The comments here are the `--help` text.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use clap::{Args, Parser, Subcommand, ValueEnum, value_parser};

use super::batch::Batch;
use super::doc::Doc;
use super::fmt::Fmt;
use super::libraries::{Add, Update};
use super::new::New;
use super::test::Test;
use crate::api::{Benchmark, Instance, Options, Stage};

/// The longest time limit, in seconds: about thirty years.
const LONGEST: f64 = 1e9;
const MOST_THREADS: usize = 1024;

/// Check, solve and score staff rosters that are written as rules.
#[derive(Parser)]
#[command(
    name = "roster",
    version,
    after_help = "\
Exit status:
  0  done; from `solve`, a legal roster was found
  1  the model, a table or a file is wrong
  2  the command line is wrong
  3  `solve` proved that no roster exists, `score` found a broken hard rule, or a test or a proof failed
  4  `solve` stopped before it found any roster, or a job of a batch has no answer yet"
)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Write a small ward to start from: a model and its tables
    New(New),
    /// Report the errors and warnings of a model or a library's file
    Check {
        #[command(flatten)]
        input: Input,
    },
    /// Compile a model, and show its size or one stage of the result
    Compile {
        #[command(flatten)]
        input: Input,
        /// The stage to show
        #[arg(long, value_name = "STAGE")]
        emit: Option<Emit>,
    },
    /// Find the best roster; Ctrl-C stops and keeps the best so far
    Solve {
        #[command(flatten)]
        input: Input,
        #[command(flatten)]
        search: Search,
        #[command(flatten)]
        output: Output,
    },
    /// Show what a given roster costs and which rules it breaks
    Score {
        #[command(flatten)]
        input: Input,
        /// A CSV or xlsx grid, a result in JSON, or a benchmark's own solution
        roster: PathBuf,
        #[command(flatten)]
        output: Output,
    },
    /// Check a proof that `solve --proof` wrote
    Verify {
        #[command(flatten)]
        input: Input,
        /// The proof
        proof: PathBuf,
    },
    /// Show what it would cost to grant the wishes that a roster refuses
    Why(Why),
    /// Solve many wards and scenarios, here or on Slurm, and compare them
    #[command(subcommand)]
    Batch(Batch),
    /// Run the `test` blocks of files, folders or the standard library
    Test(Test),
    /// Write a library's reference in Markdown, from its `##` comments
    Doc(Doc),
    /// Copy a library of rules into this folder, and lock its version
    Add(Add),
    /// Copy this folder's libraries again, and show what changes
    Update(Update),
    /// Turn a benchmark instance into a model
    Import {
        #[command(subcommand)]
        benchmark: Import,
    },
    /// Lay out .roster files in the usual way, without changing what they mean
    Fmt(Fmt),
    /// Serve an editor with errors, hover, definitions, completion and formatting
    Lsp {
        /// Talk over standard input and output, as it always does; some editors pass this
        #[arg(long)]
        stdio: bool,
    },
    /// Print a script that completes this command in a shell
    Completions {
        /// The shell that will run the script
        shell: clap_complete::Shell,
    },
}

#[derive(Args)]
pub struct Input {
    /// The .roster file
    pub model: PathBuf,
    /// Read the model's tables from this folder instead of from beside the model
    #[arg(long, value_name = "DIR")]
    pub data: Option<PathBuf>,
}

#[derive(Args)]
pub struct Limits {
    /// Stop this long after the command began [default: `solve` runs until it has a proof]
    #[arg(long, value_name = "SECONDS", value_parser = seconds, allow_negative_numbers = true)]
    time_limit: Option<Duration>,
    /// The number of threads [default: one for each core]
    #[arg(long, value_name = "N", value_parser = threads, allow_negative_numbers = true)]
    threads: Option<NonZeroUsize>,
    /// Vary the search's random choices
    #[arg(long, value_name = "N", default_value_t = 0, allow_negative_numbers = true)]
    seed: u64,
    /// Stop at the same point in every run, after about this many milliseconds of work
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    work_limit: Option<u64>,
}

impl Limits {
    pub fn options(&self, started: Instant) -> Options {
        let Self { time_limit, threads, seed, work_limit } = *self;
        Options {
            started: Some(started),
            time_limit,
            threads,
            seed,
            work_limit,
            ..Options::default()
        }
    }
}

#[derive(Args)]
pub struct Why {
    #[command(flatten)]
    pub input: Input,
    /// A legal roster, in any format that `score` reads
    pub roster: PathBuf,
    /// Only this person's wishes
    #[arg(long, value_name = "NAME")]
    pub staff: Option<String>,
    /// Only the wishes for this date
    #[arg(long, value_name = "DATE", value_parser = date)]
    pub date: Option<String>,
    #[command(flatten)]
    pub limits: Limits,
    /// Print the answers as one JSON object
    #[arg(long)]
    pub json: bool,
}

#[derive(Args)]
pub struct Search {
    #[command(flatten)]
    pub limits: Limits,
    /// Stop once the cost is proven to be within this percentage of the best possible
    #[arg(long, value_name = "PERCENT", default_value_t = 0.0, value_parser = percent, allow_negative_numbers = true)]
    pub gap: f64,
    /// Stop after this many nodes of the search tree; 1 is the root alone
    #[arg(long, value_name = "N", value_parser = value_parser!(u64).range(1..), allow_negative_numbers = true)]
    pub node_limit: Option<u64>,
    /// Plan again from this published roster, which need not be legal
    #[arg(long, value_name = "ROSTER")]
    pub from: Option<PathBuf>,
    /// Keep the published roster's days before this date, and do not blame them
    #[arg(long, value_name = "DATE", requires = "from", value_parser = date)]
    pub freeze_before: Option<String>,
    /// What each changed shift costs; 0 makes --from only a start [default: fewer changes come first]
    #[arg(long, value_name = "N", requires = "from", value_parser = value_parser!(i64).range(0..=1_000_000_000), allow_negative_numbers = true)]
    pub change_cost: Option<i64>,
    /// Only adjust the published roster: move starts and lengths by at most this, such as 1h30min
    #[arg(long, value_name = "TIME", requires = "from", conflicts_with = "relax", value_parser = length)]
    pub max_move: Option<Duration>,
    /// Adjust the result again, up to this many times
    #[arg(
        long,
        value_name = "N",
        requires = "max_move",
        default_value_t = 0,
        hide_default_value = true
    )]
    pub repeat: u32,
    /// If no roster is legal, give the one that breaks hard rules least
    #[arg(long)]
    pub relax: bool,
    /// Write a proof of the result, for `verify` to check; day rosters only
    #[arg(long, value_name = "FILE", conflicts_with_all = ["from", "relax"])]
    pub proof: Option<PathBuf>,
    /// Keep the search in this file as it goes, and go on from it if it is there
    #[arg(long, value_name = "FILE", conflicts_with_all = ["from", "relax", "proof"])]
    pub checkpoint: Option<PathBuf>,
    /// Slow down near this much memory, and stop there with the best roster
    #[arg(long, value_name = "MEGABYTES", value_parser = value_parser!(u32).range(1..), allow_negative_numbers = true)]
    pub memory_limit: Option<u32>,
    /// Show no progress
    #[arg(long, short)]
    pub quiet: bool,
}

#[derive(Args)]
pub struct Output {
    /// Print the result as one JSON object instead of a grid
    #[arg(long)]
    pub json: bool,
    /// Also write the result here, in the format of its extension; may be repeated
    #[arg(long = "output", short, value_name = "FILE")]
    pub outputs: Vec<PathBuf>,
    /// Write -o in a benchmark's own solution format
    #[arg(long, value_name = "BENCHMARK", requires = "outputs")]
    pub format: Option<SolutionFormat>,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Emit {
    /// Every rule, once contracts, loops and tables are unfolded
    Model,
    /// How each person's rules are priced
    Resources,
    /// The roster graph, as Graphviz DOT
    Graph,
    /// The rows of the master problem
    Master,
}

pub fn stage(emit: Option<Emit>) -> Stage {
    match emit {
        None => Stage::Summary,
        Some(Emit::Model) => Stage::Model,
        Some(Emit::Resources) => Stage::Resources,
        Some(Emit::Graph) => Stage::Graph,
        Some(Emit::Master) => Stage::Master,
    }
}

#[derive(Clone, Copy, ValueEnum)]
pub enum SolutionFormat {
    /// An XML file
    Nrp,
    /// An XML file
    Inrc1,
    /// A folder with a text file for each week
    Inrc2,
    /// An XML file, with the times and tasks of each shift
    MultiActivity,
}

impl From<SolutionFormat> for Benchmark {
    fn from(format: SolutionFormat) -> Self {
        match format {
            SolutionFormat::Nrp => Self::Nrp,
            SolutionFormat::Inrc1 => Self::Inrc1,
            SolutionFormat::Inrc2 => Self::Inrc2,
            SolutionFormat::MultiActivity => Self::MultiActivity,
        }
    }
}

#[derive(Subcommand)]
pub enum Import {
    /// The shift scheduling benchmark of Curtois and Qu
    Nrp {
        /// The instance, as text
        file: PathBuf,
        #[command(flatten)]
        to: Destination,
    },
    /// The first International Nurse Rostering Competition
    Inrc1 {
        /// The instance, as XML
        file: PathBuf,
        #[command(flatten)]
        to: Destination,
    },
    /// The second competition, with all weeks planned at once
    Inrc2 {
        /// The scenario file
        scenario: PathBuf,
        /// The history file
        history: PathBuf,
        /// The week files, in order
        #[arg(required = true, value_name = "WEEK")]
        weeks: Vec<PathBuf>,
        #[command(flatten)]
        to: Destination,
    },
    /// The multi-activity, multi-day benchmark of Qu and Curtois
    MultiActivity {
        /// The instance, as text
        file: PathBuf,
        #[command(flatten)]
        to: Destination,
    },
    /// Solomon's vehicle routing benchmark with time windows
    Solomon {
        /// The instance, as text
        file: PathBuf,
        /// Take only the first N customers [default: all]
        #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..))]
        customers: Option<u16>,
        #[command(flatten)]
        to: Destination,
    },
}

#[derive(Args)]
pub struct Destination {
    /// Write the model here [default: standard output]
    #[arg(long, short, value_name = "MODEL")]
    output: Option<PathBuf>,
}

impl Import {
    pub fn into_parts(self) -> (Instance, Option<PathBuf>) {
        match self {
            Self::Nrp { file, to } => (Instance::Nrp(file), to.output),
            Self::Inrc1 { file, to } => (Instance::Inrc1(file), to.output),
            Self::MultiActivity { file, to } => (Instance::MultiActivity(file), to.output),
            Self::Solomon { file, customers, to } => {
                (Instance::Solomon { file, customers: customers.map(usize::from) }, to.output)
            }
            Self::Inrc2 { scenario, history, weeks, to } => {
                (Instance::Inrc2 { scenario, history, weeks }, to.output)
            }
        }
    }
}

fn number_to(text: &str, most: f64) -> Result<f64, String> {
    let number = text.parse().ok().filter(|number| (0.0..=most).contains(number));
    number.map(f64::abs).ok_or_else(|| format!("give a number from 0 to {most}"))
}

pub fn seconds(text: &str) -> Result<Duration, String> {
    number_to(text, LONGEST).map(Duration::from_secs_f64)
}

fn length(text: &str) -> Result<Duration, &'static str> {
    let length =
        text.parse::<jiff::SignedDuration>().ok().and_then(|it| Duration::try_from(it).ok());
    length
        .filter(|it| it.as_nanos() % 60_000_000_000 == 0)
        .ok_or("give a length such as 30min or 1h30min")
}

fn date(text: &str) -> Result<String, &'static str> {
    let date = text.parse::<jiff::civil::Date>();
    date.map(|date| date.to_string()).map_err(|_| "give a date such as 2027-03-09")
}

pub fn percent(text: &str) -> Result<f64, String> {
    number_to(text.strip_suffix('%').unwrap_or(text), 100.0)
}

pub fn threads(text: &str) -> Result<NonZeroUsize, String> {
    let count = text.parse().ok().filter(|count: &NonZeroUsize| count.get() <= MOST_THREADS);
    count.ok_or_else(|| format!("give a whole number from 1 to {MOST_THREADS}"))
}
