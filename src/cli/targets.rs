//! The files, folders and standard modules that a command is given.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::{fs, io};

use crate::api::{Diagnostic, Disk, Error, SourceFile, Update, World};

/// Each file once, in the order given, and those of a folder by name.
pub fn source_files(targets: &[PathBuf]) -> Result<Vec<SourceFile>, Error> {
    let (mut files, mut seen) = (Vec::new(), BTreeSet::new());
    for target in targets {
        if let Some(name) = standard_name(target) {
            let mut modules = SourceFile::standard(name)?;
            modules.retain(|module| !files.contains(module));
            files.extend(modules);
            continue;
        }
        let paths = if target.is_dir() { in_folder(target)? } else { vec![target.clone()] };
        files.extend(
            paths.into_iter().filter(|it| seen.insert(Disk.identity(it))).map(SourceFile::at),
        );
    }
    Ok(files)
}

fn standard_name(target: &Path) -> Option<&str> {
    let name = target.to_str().filter(|name| !name.contains(std::path::is_separator))?;
    (name.split('.').next() == Some("std") && !is_source(target)).then_some(name)
}

fn is_source(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension == "roster")
}

fn in_folder(folder: &Path) -> Result<Vec<PathBuf>, Diagnostic> {
    let mut paths = Vec::new();
    search(folder, &mut paths)?;
    if paths.is_empty() {
        let error =
            Diagnostic::error(format!("there is no .roster file in `{}`", folder.display()));
        return Err(
            error.with_help("name a file or another folder, or `std` for the standard library")
        );
    }
    Ok(paths.iter().map(|path| path.strip_prefix(".").unwrap_or(path).into()).collect())
}

/// Adds the source files under `folder`, in order. It follows no link, and skips what is hidden
/// and the copies of libraries.
pub fn search(folder: &Path, files: &mut Vec<PathBuf>) -> Result<(), Diagnostic> {
    let entries = fs::read_dir(folder).and_then(Iterator::collect::<io::Result<Vec<_>>>);
    let mut entries = entries.map_err(|error| unreadable(folder, &error))?;
    entries.retain(|entry| !entry.file_name().as_encoded_bytes().starts_with(b"."));
    entries.retain(|entry| entry.file_name() != Update::FOLDER);
    entries.sort_by_key(fs::DirEntry::file_name);
    for entry in entries {
        let path = entry.path();
        let kind = entry.file_type().map_err(|error| unreadable(&path, &error))?;
        if kind.is_dir() {
            search(&path, files)?;
        } else if kind.is_file() && is_source(&path) {
            files.push(path);
        }
    }
    Ok(())
}

pub fn unreadable(path: &Path, error: &io::Error) -> Diagnostic {
    Diagnostic::error(format!("cannot read `{}`: {}", path.display(), error.kind()))
        .with_help("check that you can open it")
}
