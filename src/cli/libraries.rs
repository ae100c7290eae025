//! `roster add` and `roster update`.

use std::path::{Path, PathBuf};

use clap::Args;

use super::{files, signals, terminal};
use crate::api::{self, Error, Revision};

#[derive(Args)]
pub struct Add {
    /// The library's folder, or the URL of its git repository
    #[arg(value_name = "PATH_OR_GIT_URL")]
    source: String,
    /// Take this git tag [default: the newest commit of the default branch]
    #[arg(long, conflicts_with = "commit")]
    tag: Option<String>,
    /// Take this git commit
    #[arg(long)]
    commit: Option<String>,
    #[command(flatten)]
    ending: Ending,
}

#[derive(Args)]
pub struct Update {
    /// The library to update [default: all]
    name: Option<String>,
    /// Move it to this git tag
    #[arg(long, requires = "name", conflicts_with = "commit")]
    tag: Option<String>,
    /// Move it to this git commit
    #[arg(long, requires = "name")]
    commit: Option<String>,
    /// Score a roster under the old and the new rules, and list what changes
    #[arg(long, num_args = 2, value_names = ["MODEL", "ROSTER"], action = clap::ArgAction::Set)]
    score: Vec<PathBuf>,
    /// Read the model's tables from this folder, such as last month's
    #[arg(long, value_name = "DIR", requires = "score")]
    data: Option<PathBuf>,
    #[command(flatten)]
    ending: Ending,
}

#[derive(Args)]
struct Ending {
    /// Show what would change, and change nothing
    #[arg(long)]
    dry_run: bool,
    /// Print what changes as one JSON object
    #[arg(long)]
    json: bool,
}

fn revision(tag: Option<String>, commit: Option<String>) -> Option<Revision> {
    tag.map(Revision::Tag).or(commit.map(Revision::Commit))
}

impl Add {
    pub fn run(self) -> Result<(), Error> {
        let revision = revision(self.tag, self.commit);
        self.ending.run(&api::Update::add(Path::new(""), &self.source, revision)?)
    }
}

impl Update {
    pub fn run(self) -> Result<(), Error> {
        self.data.as_deref().map(files::check_folder).transpose()?;
        let mut update = match &self.name {
            Some(name) => api::Update::one(Path::new(""), name, revision(self.tag, self.commit))?,
            None => api::Update::all(Path::new(""))?,
        };
        if let [model, roster] = &self.score[..] {
            update.score(model, self.data.as_deref(), roster)?;
        }
        self.ending.run(&update)
    }
}

impl Ending {
    fn run(&self, update: &api::Update) -> Result<(), Error> {
        terminal::diagnose(update.warnings());
        if !self.dry_run {
            // From here on, Ctrl-C lets the files be put in place first.
            signals::stop_flag();
            update.apply()?;
        }
        let text = match (self.json, self.dry_run) {
            (true, _) => update.json(),
            (false, true) => update.text() + "\nThis was a dry run: nothing was changed.\n",
            (false, false) => update.text(),
        };
        Ok(terminal::print(text.as_bytes())?)
    }
}
