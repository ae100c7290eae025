//! `roster batch split` and `roster batch join`: one hard model as several jobs.
//!
//! Each job holds the whole tree, and takes on a share of its open nodes. What it hands back is a tree
//! for the whole model, so a job that is lost leaves no hole.

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use clap::Args;
use serde::{Deserialize, Serialize};

use super::frozen::Frozen;
use super::job::{Job, Limits, Task};
use super::name::{self, Name};
use super::store::{self, Entry, Store};
use super::{add, result};
use crate::api::{Checkpoint, Diagnostic, Disk, Error, Memory, Model, Options, World};
use crate::cli::args::{self, Input, Output};
use crate::cli::files::Files;
use crate::cli::outputs::Outputs;
use crate::cli::{Exit, load, terminal};

#[derive(Args)]
pub struct Tree {
    /// The batch's folder
    batch: PathBuf,
    #[command(flatten)]
    input: Input,
    /// The tree so far, from `solve --checkpoint` or `batch join`
    #[arg(long, value_name = "FILE")]
    checkpoint: PathBuf,
    /// What the jobs are named after [default: the model's file]
    #[arg(long, value_name = "NAME")]
    name: Option<Name>,
}

#[derive(Args)]
pub struct Split {
    #[command(flatten)]
    tree: Tree,
    /// How many jobs share the open nodes
    #[arg(long, value_name = "N", value_parser = args::threads, allow_negative_numbers = true)]
    jobs: NonZeroUsize,
    #[command(flatten)]
    limits: Limits,
}

#[derive(Args)]
pub struct Join {
    #[command(flatten)]
    tree: Tree,
    #[command(flatten)]
    output: Output,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Subtree {
    limits: Limits,
    /// Counted from 0.
    share: usize,
    shares: NonZeroUsize,
    checkpoint: String,
}

impl Subtree {
    pub fn options(&self, model: &Model) -> Result<Options, Error> {
        let (mut options, path) = (self.limits.options(), Path::new("checkpoint"));
        let whole =
            Checkpoint::read(model, &Memory::default().with(path, self.checkpoint.clone()), path)?;
        (options.resume, options.checkpoint) = (Some(whole.share(self.share, self.shares)), true);
        // Jobs with one seed would all look for the same rosters.
        options.seed = options.seed.wrapping_add(self.share as u64);
        Ok(options)
    }
}

impl Tree {
    fn prefix(&self) -> String {
        let own = || name::labels(&[self.input.model.with_extension("")]).concat();
        format!("{}-part-", self.name.as_ref().map_or_else(own, Name::to_string))
    }

    /// Those of the jobs that a split of this name made.
    fn own(&self, store: &Store, mut entries: Vec<Entry>) -> Vec<Entry> {
        let is_subtree = |job: Job| matches!(job.task, Task::Subtree(_));
        entries.retain(|entry| {
            let number = entry.name.as_str().strip_prefix(&self.prefix());
            number.is_some_and(|number| number.parse::<usize>().is_ok())
                && result::open(store, entry).map_or(true, is_subtree)
        });
        entries
    }
}

impl Split {
    /// Replaces the jobs of an earlier split, unless that would lose what they found.
    pub fn run(self) -> Result<(), Error> {
        let Tree { batch, input, checkpoint, .. } = &self.tree;
        let (frozen, model) = Frozen::of(&input.model, input.data.as_deref())?;
        let so_far = Checkpoint::read(&model, &Disk, checkpoint)?;
        let text =
            Disk.read(checkpoint, store::LARGEST).ok().and_then(|it| String::from_utf8(it).ok());
        let text = text.ok_or_else(|| {
            Diagnostic::error(format!("`{}` is too large for a job", checkpoint.display()))
                .with_help("go on with `roster solve --checkpoint`")
        })?;
        let jobs = (0..self.jobs.get()).map(|share| {
            let name = Name::try_from(format!("{}{}", self.tree.prefix(), share + 1));
            let name =
                name.map_err(|why| Diagnostic::error(why).with_help("give another `--name`"))?;
            let task =
                Subtree { limits: self.limits, share, shares: self.jobs, checkpoint: text.clone() };
            add::sealed(Job {
                format: store::FORMAT,
                name,
                task: Task::Subtree(task),
                input: frozen.clone(),
            })
        });
        let (jobs, store) = (jobs.collect::<Result<Vec<_>, _>>()?, Store::at(batch));
        let mut earlier = self.tree.own(&store, store.entries()?.unwrap_or_default());
        earlier.retain(|old| jobs.iter().all(|(new, _)| new != old));
        let has_news = |old: &&Entry| {
            let own = Checkpoint::read(&model, &Disk, &store.tree(old));
            own.and_then(|own| so_far.clone().join(&model, own)).is_ok_and(|it| it.is_past(&so_far))
        };
        if let Some(old) = earlier.iter().find(has_news) {
            let error =
                store.refused(&format!("has a result of `{}` that the checkpoint lacks", old.name));
            return Err(error
                .with_help("run `roster batch join` first, or give another `--name`")
                .into());
        }
        earlier.retain(|old| jobs.iter().all(|(new, _)| !new.name.clashes(&old.name)));
        add::store(&store, &jobs, true, &earlier)
    }
}

impl Join {
    pub(super) fn run(self) -> Result<Exit, Error> {
        let (Tree { batch, input, checkpoint, .. }, files) = (&self.tree, Files::default());
        let (model, store) = (load(&files, input)?, Store::at(batch));
        let outputs = Outputs::new(self.output).with_checkpoint(Some(checkpoint.clone()));
        outputs.check(&files, &model)?;
        let entries = self.tree.own(&store, store.select(&[])?);
        if entries.is_empty() {
            let error = store.refused(&format!("has no job `{}1`", self.tree.prefix()));
            return Err(error.with_help("make the jobs with `roster batch split`").into());
        }
        let mut joined = Checkpoint::read(&model, &Disk, checkpoint)?;
        for entry in &entries {
            let path = store.tree(entry);
            match Checkpoint::read(&model, &Disk, &path)
                .and_then(|own| joined.clone().join(&model, own))
            {
                Ok(better) => joined = better,
                Err(error) => {
                    let why = if path.exists() {
                        result::gist(&error)
                    } else {
                        "it has not finished".into()
                    };
                    let warning = Diagnostic::warning(format!(
                        "nothing is taken from `{}`: {why}",
                        entry.name
                    ));
                    terminal::diagnose(&[
                        warning.with_help("its nodes stay open, with the bounds that they had")
                    ]);
                }
            }
        }
        let options = Options {
            resume: Some(joined),
            checkpoint: true,
            work_limit: Some(0),
            ..Options::default()
        };
        outputs.deliver(&files, &model.solve(&options)?)
    }
}
