//! A project's copies of its libraries, each checked against the lock.

use std::collections::BTreeMap;
use std::io::ErrorKind;
use std::path::Path;

use super::content::{self, Files};
use super::document::Document;
use super::lock::{self, Lock, Locked};
use super::manifest::Manifest;
use super::{COPIES, LOCK, MANIFEST, limits};
use crate::diagnostic::Diagnostic;
use crate::world::{World, tidy};

#[derive(Clone, Debug)]
pub struct Library {
    pub locked: Locked,
    pub files: Files,
    /// The libraries that it builds on directly, as its own lock has them.
    pub needs: Lock,
}

/// By name.
pub type Libraries = BTreeMap<String, Library>;

impl Library {
    /// The library that these files make up. Errors place them in `folder`.
    pub fn new(folder: &Path, files: Files) -> Result<Self, Diagnostic> {
        let document = |name| files.get(name).map(|it| Document::decode(&folder.join(name), it));
        let Some(manifest) = document(MANIFEST) else { return Err(no_library(folder)) };
        let manifest = Manifest::parse(manifest?)?;
        let Some((name, version)) = manifest.library.clone() else {
            let message = format!("`{}` has no `name` and `version`", manifest.document.name);
            return Err(Diagnostic::error(message).with_help(
                "a library's manifest starts with lines such as `name = \"trust\"` and `version = \"1.0.0\"`",
            ));
        };
        let mut needs = document(LOCK).map_or(Ok(Lock::new()), |lock| lock::parse(&lock?))?;
        check_agreement(&manifest, &needs)?;
        needs.retain(|name, _| manifest.libraries.contains_key(name));
        let hashes = files.iter().map(|(path, it)| (path.clone(), content::hash(it))).collect();
        let hash = content::hash_of_all(&hashes);
        let locked = Locked { name, version, hash, commit: None, source: None, files: hashes };
        Ok(Self { locked, files, needs })
    }
}

pub fn no_library(folder: &Path) -> Diagnostic {
    Diagnostic::error(format!("`{}` is not a library: it has no `{MANIFEST}`", folder.display()))
        .with_help("a library is a folder with `.roster` files, and a `roster.toml` with its `name` and `version`")
}

/// Refuses a manifest that was edited since the lock was written.
pub fn check_agreement(manifest: &Manifest, lock: &Lock) -> Result<(), Diagnostic> {
    for (name, source) in &manifest.libraries {
        let message = match lock.get(name).and_then(|locked| locked.source.as_ref()) {
            Some(locked) if locked == source => continue,
            Some(locked) => format!("`{LOCK}` has the library `{name}` from {locked} instead"),
            None => format!("the library `{name}` is not in `{LOCK}`"),
        };
        let help = "run `roster update` in this file's folder";
        return Err(manifest.document.error_at(&["libraries", name], &message, help));
    }
    Ok(())
}

/// Whether a link lies on the way from `folder` to `file`. One that leads nowhere does not count.
pub fn is_link(world: &dyn World, folder: &Path, file: &Path) -> bool {
    let path = folder.join(file);
    let real = world.identity(&path);
    // Without regard to case, as some file systems answer with the case that they have.
    let direct = world.identity(&folder.join(".")).join(file);
    !real.as_os_str().eq_ignore_ascii_case(direct) && real != tidy(&path)
}

/// Reads the copies in one project.
pub struct Store<'a> {
    world: &'a dyn World,
    project: &'a Path,
    lock: &'a Lock,
    bytes_left: usize,
}

impl<'a> Store<'a> {
    pub fn new(world: &'a dyn World, project: &'a Path, lock: &'a Lock) -> Self {
        Self { world, project, lock, bytes_left: limits::BYTES }
    }

    /// These libraries of the lock, with all that they build on.
    pub fn load(
        mut self,
        names: impl IntoIterator<Item = &'a String>,
    ) -> Result<Libraries, Diagnostic> {
        let mut libraries = Libraries::new();
        let mut open: Vec<_> = names.into_iter().filter_map(|name| self.lock.get(name)).collect();
        while let Some(locked) = open.pop() {
            if libraries.contains_key(&locked.name) {
                continue;
            }
            let library = self.copy(locked)?;
            for (name, needed) in &library.needs {
                let found = self.lock.get(name).filter(|found| found.hash == needed.hash);
                open.push(found.ok_or_else(|| {
                    self.damaged(&format!("it lacks the `{name}` that `{}` builds on", locked.name))
                })?);
            }
            libraries.insert(locked.name.clone(), library);
        }
        Ok(libraries)
    }

    fn copy(&mut self, locked: &Locked) -> Result<Library, Diagnostic> {
        let folder = self.project.join(COPIES).join(&locked.name);
        let altered = |path: &Path, how: &str| {
            let (name, path) = (&locked.name, folder.join(path));
            let message =
                format!("the copy of the library `{name}` was altered: `{}` {how}", path.display());
            Diagnostic::error(message).with_help(
                "restore it from version control, or copy it again with `roster update`; \
                 rules of your own go in files of your own",
            )
        };
        let mut files = Files::new();
        for (name, hash) in &locked.files {
            let (name_as_path, path) = (Path::new(name), folder.join(name));
            if is_link(self.world, &folder, name_as_path) {
                return Err(altered(name_as_path, "is a link"));
            }
            let bytes = self.world.read(&path, self.bytes_left).map_err(|it| match it.kind() {
                ErrorKind::NotFound => altered(name_as_path, "is missing"),
                ErrorKind::FileTooLarge => altered(name_as_path, "is too large"),
                _ => Diagnostic::unreadable(&path, &it, limits::BYTES),
            })?;
            let bytes = content::normalised(bytes);
            if content::hash(&bytes) != *hash {
                return Err(altered(name_as_path, "does not have the hash that the lock gives"));
            }
            self.bytes_left -= bytes.len();
            files.insert(name.clone(), bytes);
        }
        for path in self.world.files_in(&folder, limits::ENTRIES) {
            let name = content::name_of(&path);
            if content::belongs(&name) && !files.contains_key(&name) {
                return Err(altered(&path, "was added"));
            }
        }
        let library = Library::new(&folder, files)?;
        if (&library.locked.name, &library.locked.version) != (&locked.name, &locked.version) {
            return Err(self.damaged(&format!("`{}` has another name or version", locked.name)));
        }
        Ok(Library { locked: locked.clone(), ..library })
    }

    fn damaged(&self, what: &str) -> Diagnostic {
        lock::damaged(&self.project.join(LOCK).display().to_string(), what)
    }
}
