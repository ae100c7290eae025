//! Reads a library from its source into memory, with the copies that it brings along.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use super::content::{self, Files};
use super::git::Repository;
use super::source::Source;
use super::store::{self, Libraries, Library, Store};
use super::view::real;
use super::{COPIES, MANIFEST, limits, lock};
use crate::diagnostic::Diagnostic;
use crate::world::{Disk, Memory, World};

/// Something in a source other than a folder.
pub struct Entry<T> {
    pub path: String,
    /// Its size, unless it is a link or anything else but a plain file.
    pub bytes: Option<u64>,
    /// What its source needs to read it.
    pub handle: T,
}

/// The library, and all that it builds on.
pub fn fetch(project: &Path, source: &Source) -> Result<(Library, Libraries), Diagnostic> {
    source.check()?;
    let shown = Path::new(source.place());
    let (all, commit) = if source.git.is_some() {
        let repository = Repository::fetch(project, source)?;
        (repository.read(select(shown, repository.entries()?)?)?, Some(repository.commit))
    } else {
        (read_folder(project, shown)?, None)
    };
    let world = all.iter().fold(Memory::default(), |world, (path, bytes)| {
        world.with(shown.join(path), bytes.clone())
    });
    let own = all.into_iter().filter(|(path, _)| !Path::new(path).starts_with(COPIES));
    let mut library = Library::new(shown, own.collect())?;
    library.locked.commit = commit;
    library.locked.source = Some(source.clone());
    let lock = lock::read(&world, shown)?;
    let below = Store::new(&world, shown, &lock).load(library.needs.keys()).map_err(|error| {
        error.with_help(format!(
            "`{}` must come with its own `{COPIES}` folder, as `roster update` writes it there",
            library.locked.name
        ))
    })?;
    Ok((library, below))
}

fn read_folder(project: &Path, shown: &Path) -> Result<Files, Diagnostic> {
    let folder = project.join(shown);
    if !folder.is_dir() {
        let error = Diagnostic::error(format!("`{}` is not a folder", shown.display()));
        return Err(error.with_help("give the folder that holds the library's `roster.toml`"));
    }
    if folder.join(MANIFEST).symlink_metadata().is_err() {
        return Err(store::no_library(shown));
    }
    let (folder, project) = (real(&folder), real(project));
    if folder.starts_with(project.join(COPIES)) {
        let error = Diagnostic::error(format!("`{}` is this project's own copy", shown.display()));
        return Err(error.with_help("give the folder or the URL that the library comes from"));
    }
    let unreadable = |path: &Path, error| Diagnostic::unreadable(path, &error, limits::BYTES);
    let (mut entries, mut open, mut seen) = (Vec::new(), vec![PathBuf::new()], 0);
    while let Some(inner) = open.pop() {
        let failed = |error| unreadable(&shown.join(&inner), error);
        for entry in fs::read_dir(folder.join(&inner)).map_err(failed)? {
            let entry = entry.map_err(failed)?;
            let (path, handle) = (inner.join(entry.file_name()), entry.path());
            seen += 1;
            if seen > limits::ENTRIES {
                return Err(too_large(shown));
            }
            if content::is_hidden(&entry.file_name().to_string_lossy()) || handle == project {
                continue;
            }
            // This does not follow a link.
            let found = entry.metadata().map_err(failed)?;
            if found.is_dir() {
                open.push(path);
            } else {
                let bytes = found.is_file().then_some(found.len());
                entries.push(Entry { path: content::name_of(&path), bytes, handle });
            }
        }
    }
    let read = select(shown, entries)?.into_iter().map(|Entry { path, handle, .. }| {
        let bytes = Disk.read(&handle, limits::BYTES);
        let bytes = bytes.map_err(|error| unreadable(&shown.join(&path), error))?;
        Ok((path, content::normalised(bytes)))
    });
    read.collect()
}

/// The entries to copy. A folder with a manifest of its own is another project, and stays behind.
fn select<T>(shown: &Path, mut entries: Vec<Entry<T>>) -> Result<Vec<Entry<T>>, Diagnostic> {
    if entries.len() > limits::ENTRIES {
        return Err(too_large(shown));
    }
    if entries.iter().all(|entry| entry.path != MANIFEST) {
        return Err(store::no_library(shown));
    }
    let manifests =
        entries.iter().map(|it| Path::new(&it.path)).filter(|it| it.ends_with(MANIFEST));
    let apart: BTreeSet<PathBuf> = (manifests.filter_map(Path::parent))
        .filter(|folder| folder.file_name().is_some() && !folder.starts_with(COPIES))
        .map(Path::to_path_buf)
        .collect();
    entries.retain(|Entry { path, bytes, .. }| {
        let is_apart = Path::new(path).ancestors().any(|folder| apart.contains(folder));
        let is_hidden = path.split('/').any(content::is_hidden);
        !is_apart && !is_hidden && (bytes.is_none() || content::belongs(path))
    });
    entries.sort_by(|a, b| a.path.cmp(&b.path));
    let mut folded = BTreeSet::new();
    for Entry { path, bytes, .. } in &entries {
        let (why, help) = if bytes.is_none() {
            ("it is a link, or otherwise not a plain file", "put the file itself in the library")
        } else if !content::is_portable(path) {
            ("some systems cannot have a file of this name", "give it a short and plain name")
        } else if !folded.insert(path.to_lowercase()) {
            ("only its case tells it from another file", "rename one of them")
        } else {
            continue;
        };
        let message = format!("cannot copy `{}`: {why}", shown.join(path).display());
        return Err(Diagnostic::error(message).with_help(help));
    }
    let bytes = entries.iter().filter_map(|entry| entry.bytes).fold(0, u64::saturating_add);
    if bytes > limits::BYTES as u64 { Err(too_large(shown)) } else { Ok(entries) }
}

fn too_large(shown: &Path) -> Diagnostic {
    let (entries, size) = (limits::ENTRIES, limits::BYTES >> 20);
    Diagnostic::error(format!("`{}` has more than {entries} files or {size} MiB", shown.display()))
        .with_help("keep the library in a folder or a repository of its own")
}
