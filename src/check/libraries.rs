//! Which library each file belongs to, what it may therefore read, and what a result records of it.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::FxHashMap;

use super::modules::ROOT;
use super::report::{At, Fault};
use crate::diagnostic::Diagnostic;
use crate::library::{Home, Project, hash};
use crate::model::{Source, SourceId, Stamp};
use crate::syntax::tree::Name;
use crate::world::World;

#[derive(Clone, Default)]
pub struct Libraries {
    pub project: Arc<Project>,
    /// The folder of the model's own file.
    folder: PathBuf,
    homes: FxHashMap<SourceId, Home>,
    stamps: IndexSet<Stamp>,
}

impl Libraries {
    /// Fails if any copy in the model's project is not what was locked.
    pub fn around(world: &dyn World, model: &Path) -> Result<Self, Diagnostic> {
        let (project, folder) = (Project::around(world, model)?, model.parent().unwrap_or(model));
        Ok(Self { project: project.into(), folder: folder.into(), ..Self::default() })
    }

    /// Takes note of a file of rules.
    pub fn enter(&mut self, world: &dyn World, id: SourceId, path: &Path, source: &Source) {
        let home = if source.built_in { None } else { self.project.home(world, path) };
        let of_copy = home.as_ref().and_then(|home| self.project.stamp(home));
        self.stamps.insert(of_copy.unwrap_or_else(|| {
            let (name, version) = match source.built_in {
                true => (
                    source.name.trim_end_matches(".roster").replace('/', "."),
                    Some(env!("CARGO_PKG_VERSION").into()),
                ),
                false => (source.name.clone(), None),
            };
            Stamp { name, version, hash: hash(source.text.as_bytes()), commit: None }
        }));
        self.homes.extend(home.map(|home| (id, home)));
    }

    /// The file that a `use` at `at`, in the file `from`, names. The standard library has none.
    pub fn import(
        &self,
        world: &dyn World,
        target: &[Name],
        from: &Path,
        at: At,
    ) -> Result<Option<PathBuf>, Fault> {
        let parts: Vec<_> = target.iter().map(|name| name.text.as_str()).collect();
        let path = match self.homes.get(&at.source) {
            None if target[0].quoted => Ok(from.with_file_name(parts.join("."))),
            Some(home) if target[0].quoted => self.project.beside(world, home, &parts.join(".")),
            _ if parts[0] == "std" => return Ok(None),
            home => self.project.module(world, home, parts[0], &parts[1..]),
        };
        path.map(Some).map_err(|error| fault(at, &error))
    }

    /// The file of a table that is named at `at`, perhaps in one of the model's `own` files. A
    /// library's tables lie in the library, even if a model extends one of its files.
    pub fn table(
        &self,
        world: &dyn World,
        data: &Path,
        written: &str,
        at: At,
        own: &[SourceId],
    ) -> Result<PathBuf, Fault> {
        let is_copy = self.homes.get(&at.source).is_some_and(|it| self.project.stamp(it).is_some());
        let source = if own.contains(&at.source) && !is_copy { ROOT } else { at.source };
        let is_redirected = source == ROOT && data != self.folder;
        match self.homes.get(&source).filter(|_| !is_redirected) {
            Some(home) => self.project.beside(world, home, written).map_err(|it| fault(at, &it)),
            None => Ok(data.join(written)),
        }
    }

    /// If the first file lies in a library: its name and version, and what `use` calls the file.
    pub fn titles(&self) -> Option<(String, String)> {
        self.project.titles(self.homes.get(&ROOT)?)
    }

    /// The model's own file first.
    pub fn stamps(&self) -> Vec<Stamp> {
        self.stamps.iter().cloned().collect()
    }
}

fn fault(at: At, error: &Diagnostic) -> Fault {
    at.fault(error.message(), error.help().unwrap_or_default())
}
