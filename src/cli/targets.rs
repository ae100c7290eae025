//! The files, folders and standard modules that `test` and `doc` are given.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use roster::{Diagnostic, Disk, Error, SourceFile, World};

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

/// Hidden entries and links to folders are passed over.
fn in_folder(top: &Path) -> Result<Vec<PathBuf>, Diagnostic> {
    let (mut folders, mut paths) = (vec![top.to_path_buf()], Vec::new());
    while let Some(folder) = folders.pop() {
        let unreadable = |error: std::io::Error| {
            Diagnostic::error(format!("cannot read `{}`: {}", folder.display(), error.kind()))
                .with_help("check that you can open it")
        };
        for entry in fs::read_dir(&folder).map_err(unreadable)? {
            let entry = entry.map_err(unreadable)?;
            let path = entry.path();
            if entry.file_name().as_encoded_bytes().starts_with(b".") {
                continue;
            } else if entry.file_type().map_err(unreadable)?.is_dir() {
                folders.push(path);
            } else if is_source(&path) && path.is_file() {
                paths.push(path.strip_prefix(".").unwrap_or(&path).into());
            }
        }
    }
    if paths.is_empty() {
        let error = Diagnostic::error(format!("there is no .roster file in `{}`", top.display()));
        return Err(
            error.with_help("name a file or another folder, or `std` for the standard library")
        );
    }
    paths.sort();
    Ok(paths)
}
