//! What `add` or `update` would make of a project, worked out before anything is written.

use std::path::{Path, PathBuf};

use super::content::Files;
use super::fetch::fetch;
use super::lock::{self, Lock, Locked};
use super::manifest::Manifest;
use super::resolve::{Fetched, resolve};
use super::source::{Revision, Source};
use super::store::{self, Store};
use super::summary::{self, Step};
use super::view::{View, real};
use super::{COPIES, LOCK, MANIFEST, document, install, limits};
use crate::diagnostic::{Diagnostic, quoted};
use crate::world::{Disk, World};

#[derive(Debug)]
pub struct Plan {
    folder: PathBuf,
    /// The manifest and the lock, as they were when the plan was made.
    read: Vec<Option<Vec<u8>>>,
    /// The lock, the copies, and the manifest if it changes.
    files: Files,
    /// A manifest that agrees with the old lock.
    locked: Files,
    pub steps: Vec<Step>,
    pub warnings: Vec<Diagnostic>,
}

struct Draft<'a> {
    folder: &'a Path,
    read: Vec<Option<Vec<u8>>>,
    manifest: Manifest,
    is_edited: bool,
    lock: Lock,
    fetched: Fetched,
}

impl Plan {
    pub fn add(folder: &Path, place: &str, revision: Option<Revision>) -> Result<Self, Diagnostic> {
        let mut draft = Draft::open(folder)?;
        let source = Source::of(folder, place, revision);
        let (library, below) = fetch(folder, &source)?;
        let name = library.locked.name.clone();
        draft.list(&name, &source);
        draft.fetched.insert(name, (library, below));
        draft.finish()
    }

    /// Fetches one library again, perhaps at another revision, or else all of them.
    pub fn update(
        folder: &Path,
        only: Option<(&str, Option<Revision>)>,
    ) -> Result<Self, Diagnostic> {
        let mut draft = Draft::open(folder)?;
        let mut sources = draft.manifest.libraries.clone();
        let is_chosen = matches!(only, Some((_, Some(_))));
        if draft.read[0].is_none() {
            let error = Diagnostic::error(format!("there is no `{MANIFEST}` here"));
            return Err(error.with_help("run this in the folder in which you ran `roster add`"));
        }
        if let Some((name, revision)) = only {
            let Some(source) = sources.remove(name) else {
                let error = Diagnostic::error(format!("`{MANIFEST}` lists no {}", quoted(name)))
                    .with_help("name a library that you added, or none to update them all");
                return Err(error.suggest(name, sources.keys().map(String::as_str)));
            };
            sources = [(name.into(), source.at(revision))].into();
        }
        for (name, source) in sources {
            let (library, below) = fetch(folder, &source)?;
            if library.locked.name != name {
                let message = format!("{source} holds `{}`, not `{name}`", library.locked.name);
                let help = "list the library under its own name";
                return Err(draft.manifest.document.error_at(
                    &["libraries", &name],
                    &message,
                    help,
                ));
            }
            if let Some(old) = draft.lock.get(&name).filter(|_| !is_chosen) {
                check_tag(old, &library.locked)?;
            }
            draft.list(&name, &source);
            draft.fetched.insert(name, (library, below));
        }
        draft.finish()
    }

    /// Writes all of it, or nothing.
    pub fn apply(&self) -> Result<(), Diagnostic> {
        if documents(&self.folder)? != self.read {
            let message = format!("`{MANIFEST}` or `{LOCK}` changed while this command ran");
            return Err(Diagnostic::error(message).with_help("run it again"));
        }
        install::install(&self.folder, &self.files)
    }

    /// The project as it was locked, even if its manifest has been edited since.
    pub fn before(&self) -> impl World {
        View { project: &self.folder, files: &self.locked, has_copies: false }
    }

    /// The project as it will be.
    pub fn after(&self) -> impl World {
        View { project: &self.folder, files: &self.files, has_copies: true }
    }

    /// Refuses a model that takes its libraries from elsewhere, as nothing would change for it.
    pub fn check_holds(&self, model: &Path) -> Result<(), Diagnostic> {
        let folder = real(model.parent().unwrap_or(model));
        let nearest = folder.ancestors().find(|folder| folder.join(MANIFEST).exists());
        if !model.exists() || nearest == Some(&real(&self.folder)) {
            return Ok(());
        }
        let message = format!("`{}` does not use this folder's libraries", model.display());
        Err(Diagnostic::error(message)
            .with_help("give a model in this folder, and `--data` for its tables"))
    }
}

fn documents(folder: &Path) -> Result<Vec<Option<Vec<u8>>>, Diagnostic> {
    [MANIFEST, LOCK].iter().map(|name| document::bytes(&Disk, &folder.join(name))).collect()
}

/// Refuses a tag that was moved, since a tag is a promise that the rules stay the same.
fn check_tag(old: &Locked, new: &Locked) -> Result<(), Diagnostic> {
    let tag = new.source.as_ref().and_then(|source| source.tag.as_ref());
    let Some(tag) = tag.filter(|_| old.source == new.source && old.commit != new.commit) else {
        return Ok(());
    };
    let name = &new.name;
    Err(Diagnostic::error(format!("the tag `{tag}` of `{name}` has moved to another commit"))
        .with_help(format!("ask its authors why; `roster update {name} --tag {tag}` accepts it")))
}

impl<'a> Draft<'a> {
    fn open(folder: &'a Path) -> Result<Self, Diagnostic> {
        if real(folder).ancestors().any(|it| it.ends_with(COPIES)) {
            let error = Diagnostic::error(format!("this folder lies in `{COPIES}`"));
            return Err(error.with_help("run this in the model's folder"));
        }
        let read = documents(folder)?;
        let manifest = Manifest::read(&Disk, folder)?.unwrap_or_else(|| Manifest::empty(folder));
        let lock = lock::read(&Disk, folder)?;
        Ok(Self { folder, read, manifest, is_edited: false, lock, fetched: Fetched::new() })
    }

    fn list(&mut self, name: &str, source: &Source) {
        self.is_edited |= self.manifest.libraries.get(name) != Some(source);
        self.manifest.set(name, source);
    }

    fn finish(mut self) -> Result<Plan, Diagnostic> {
        let mut rest = self.manifest.clone();
        rest.libraries.retain(|name, _| !self.fetched.contains_key(name));
        store::check_agreement(&rest, &self.lock)?;
        let copies = |name| Store::new(&Disk, self.folder, &self.lock).load([name]);
        for name in rest.libraries.keys() {
            let mut below = copies(name)?;
            let library = below.remove(name).expect("the lock agrees with the manifest");
            self.fetched.insert(name.clone(), (library, below));
        }
        let libraries = resolve(self.manifest.name(), &self.fetched)?;
        let is_intact = |name: &str| {
            self.lock.get_key_value(name).is_some_and(|(name, _)| copies(name).is_ok())
        };
        let (steps, warnings) = summary::steps(&self.lock, &libraries, is_intact);

        let mut files = Files::new();
        for (name, library) in &libraries {
            let own = library.files.iter();
            files.extend(own.map(|(path, it)| (format!("{COPIES}/{name}/{path}"), it.clone())));
        }
        let bytes: usize = files.values().map(Vec::len).sum();
        let lock = lock::text(libraries.values().map(|it| it.locked.clone()).collect());
        if libraries.len() > limits::LIBRARIES
            || files.len() > limits::ENTRIES
            || bytes > limits::BYTES
        {
            let (most, entries, size) = (limits::LIBRARIES, limits::ENTRIES, limits::BYTES >> 20);
            let message =
                format!("a project may have {most} libraries, with {entries} files and {size} MiB");
            return Err(Diagnostic::error(message).with_help("remove some from `roster.toml`"));
        }
        files.insert(LOCK.into(), lock.into());
        if self.is_edited {
            let had_crlf = self.read[0].as_ref().is_some_and(|bytes| bytes.contains(&b'\r'));
            let text =
                self.manifest.document.text.replace('\n', if had_crlf { "\r\n" } else { "\n" });
            files.insert(MANIFEST.into(), text.into());
        }
        let locked = [(MANIFEST.into(), self.manifest.as_locked(&self.lock).into())].into();
        Ok(Plan { folder: self.folder.into(), read: self.read, files, locked, steps, warnings })
    }
}
