//! `roster batch`: many models, frozen into jobs that run here or on Slurm.

mod add;
mod frozen;
mod job;
mod local;
mod name;
mod result;
mod slurm;
mod store;
mod subtrees;
mod summary;

use std::ffi::OsString;
use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::builder::{OsStringValueParser, TypedValueParser};
use clap::{Args, Subcommand};

use super::{Exit, args, terminal};
use crate::api::Error;
use name::Name;
use result::State;
use store::{Entry, Store};
use summary::Summary;

#[derive(Subcommand)]
pub enum Batch {
    /// Freeze models, with their tables and libraries, into jobs
    Add(add::Add),
    /// Solve the jobs that are not finished, here or on Slurm
    Run(Run),
    /// Check each result against its job, and compare the scenarios
    Summary(Selection),
    /// Share the open nodes of one model's search out among jobs
    Split(subtrees::Split),
    /// Gather what those jobs hand back into one checkpoint
    Join(subtrees::Join),
}

#[derive(Args)]
pub struct Selection {
    /// The batch's folder
    batch: PathBuf,
    /// Only these jobs [default: all]
    #[arg(value_name = "JOB")]
    jobs: Vec<String>,
    /// Print the summary as one JSON object
    #[arg(long)]
    json: bool,
}

#[derive(Args)]
pub struct Run {
    #[command(flatten)]
    selection: Selection,
    /// The most jobs that run at once [default: one for each core; on Slurm, no limit]
    #[arg(long, value_name = "N", value_parser = args::threads, allow_negative_numbers = true)]
    parallel: Option<NonZeroUsize>,
    /// The number of threads for each job [default: a share of the cores; on Slurm, 1]
    #[arg(long, value_name = "N", value_parser = args::threads, allow_negative_numbers = true)]
    threads: Option<NonZeroUsize>,
    /// Submit the jobs as a Slurm job array
    #[arg(long, conflicts_with = "json")]
    slurm: bool,
    /// Pass an option to sbatch, as in --sbatch=--time=30; may be repeated
    #[arg(long, value_name = "OPTION", requires = "slurm", require_equals = true, value_parser = OsStringValueParser::new().try_map(slurm::option))]
    sbatch: Vec<OsString>,
}

impl Batch {
    pub(super) fn run(self) -> Result<Exit, Error> {
        match self {
            Self::Add(add) => add.run().map(|()| Exit::Done),
            Self::Split(split) => split.run().map(|()| Exit::Done),
            Self::Join(join) => join.run(),
            Self::Run(run) => run.run(),
            Self::Summary(selection) => {
                let (store, entries) = selection.open()?;
                selection.summarise(&store, &entries)
            }
        }
    }
}

impl Selection {
    fn open(&self) -> Result<(Store, Vec<Entry>), Error> {
        let store = Store::at(&self.batch);
        let entries = store.select(&self.jobs)?;
        Ok((store, entries))
    }

    fn summarise(&self, store: &Store, entries: &[Entry]) -> Result<Exit, Error> {
        let summary = Summary::of(store, entries);
        terminal::print(if self.json { summary.json() } else { summary.text() }.as_bytes())?;
        Ok(summary.exit())
    }
}

impl Run {
    fn run(self) -> Result<Exit, Error> {
        let (store, entries) = self.selection.open()?;
        let is_open =
            |entry: &&Entry| !matches!(result::check(&store, entry).1, State::Finished(_));
        let open: Vec<&Entry> = entries.iter().filter(is_open).collect();
        if self.slurm && !open.is_empty() {
            let names: Vec<&Name> = open.iter().map(|entry| &entry.name).collect();
            slurm::submit(&store, &names, &self)?;
            return Ok(Exit::Done);
        }
        let all_went_well = local::run(&store, &open, &self);
        let exit = self.selection.summarise(&store, &entries)?;
        Ok(if all_went_well { exit } else { Exit::WrongInput })
    }
}
