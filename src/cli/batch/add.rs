//! `roster batch add`.

use std::path::{Path, PathBuf};

use clap::Args;

use super::frozen::Frozen;
use super::job::{Job, Limits, Task};
use super::name::{self, Name};
use super::store::{self, Entry, Store};
use crate::api::{Diagnostic, Error};
use crate::cli::{files, terminal};
use crate::hash::hash;

#[derive(Args)]
pub struct Add {
    /// The batch's folder, which is made if need be
    batch: PathBuf,
    /// The .roster files
    #[arg(required = true, value_name = "MODEL")]
    models: Vec<PathBuf>,
    /// Read the tables from this folder; repeat it to make a job for each scenario
    #[arg(long, value_name = "DIR")]
    data: Vec<PathBuf>,
    /// Name the jobs after this instead of after the model's file
    #[arg(long, value_name = "NAME")]
    name: Option<Name>,
    /// Replace any other job of the same name, and drop its result
    #[arg(long)]
    replace: bool,
    #[command(flatten)]
    limits: Limits,
}

/// A job's name, its model and its folder of tables.
type Scenario<'a> = (Name, &'a Path, Option<&'a Path>);

impl Add {
    /// Adds all of the jobs or none.
    pub fn run(self) -> Result<(), Error> {
        let jobs =
            self.scenarios()?.into_iter().map(|(name, model, data)| self.freeze(name, model, data));
        let jobs = jobs.collect::<Result<Vec<_>, _>>()?;
        store(&Store::at(&self.batch), &jobs, self.replace, &[])
    }

    /// Each model with each folder of tables.
    fn scenarios(&self) -> Result<Vec<Scenario<'_>>, Diagnostic> {
        self.data.iter().try_for_each(|folder| files::check_folder(folder))?;
        let stems: Vec<_> = self.models.iter().map(|model| model.with_extension("")).collect();
        let labels = name::labels(&stems).into_iter().map(|label| match &self.name {
            Some(name) if stems.len() == 1 => name.to_string(),
            Some(name) => format!("{name}-{label}"),
            None => label,
        });
        let folders = self.data.iter().zip(name::labels(&self.data));
        let mut folders: Vec<_> =
            folders.map(|(it, label)| (Some(&**it), format!("-{label}"))).collect();
        if folders.is_empty() {
            folders.push((None, String::new()));
        }
        let mut scenarios: Vec<Scenario> = Vec::new();
        for (model, label) in self.models.iter().zip(labels) {
            for (data, suffix) in &folders {
                let refused = |why: String| {
                    Diagnostic::error(format!("cannot name a job for `{}`: {why}", model.display()))
                        .with_help("add it on its own, with `--name`")
                };
                let name = Name::try_from(format!("{label}{suffix}")).map_err(refused)?;
                if scenarios.iter().any(|(other, ..)| other.clashes(&name)) {
                    return Err(refused(format!("two would be called `{name}`")));
                }
                scenarios.push((name, &**model, *data));
            }
        }
        Ok(scenarios)
    }

    fn freeze(
        &self,
        name: Name,
        model: &Path,
        data: Option<&Path>,
    ) -> Result<(Entry, Vec<u8>), Error> {
        let (input, model) = Frozen::of(model, data)?;
        terminal::diagnose(model.warnings());
        sealed(Job { format: store::FORMAT, name, task: Task::Solve(self.limits), input })
    }
}

/// A job's line in the index, and its file.
pub fn sealed(job: Job) -> Result<(Entry, Vec<u8>), Error> {
    let bytes = store::encode(&job)?;
    if bytes.len() > store::LARGEST {
        let message = format!("the job `{}` is larger than {} MiB", job.name, store::LARGEST >> 20);
        return Err(Diagnostic::error(message).with_help("remove unused sheets and rows").into());
    }
    Ok((Entry { name: job.name, hash: hash(&bytes) }, bytes))
}

/// With `replace`, other jobs of the same names give way. The `dropped` ones go in any case.
pub fn store(
    store: &Store,
    jobs: &[(Entry, Vec<u8>)],
    replace: bool,
    dropped: &[Entry],
) -> Result<(), Error> {
    let (mut entries, _lock) = store.edit()?;
    let (mut replaced, mut said) = (dropped.to_vec(), String::new());
    entries.retain(|old| !dropped.contains(old));
    for (new, _) in jobs {
        let verb = match entries.iter_mut().find(|old| old.name.clashes(&new.name)) {
            None => {
                entries.push(new.clone());
                "Added"
            }
            Some(old) if old == new => "Kept",
            Some(old) if replace => {
                replaced.push(std::mem::replace(old, new.clone()));
                "Replaced"
            }
            Some(old) => {
                let error = store.refused(&format!("has another job called `{}`", old.name));
                return Err(error.with_help("add `--replace`, or give another `--name`").into());
            }
        };
        said += &format!("{verb} {}\n", new.name);
    }
    said.extend(dropped.iter().map(|old| format!("Removed {}\n", old.name)));
    for (entry, bytes) in jobs {
        store::sweep(&store.job(entry));
        store::write(&store.job(entry), bytes)?;
    }
    store.commit(entries)?;
    for old in &replaced {
        for path in [store.result(old), store.failure(old), store.tree(old), store.job(old)] {
            store::remove(&path)?;
        }
    }
    Ok(terminal::print(said.as_bytes())?)
}
