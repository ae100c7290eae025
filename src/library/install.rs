//! Replaces a project's copies, lock and manifest together, or not at all.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::content::Files;
use super::{COPIES, LOCK, MANIFEST};
use crate::diagnostic::Diagnostic;

/// Everything is written to a scratch folder in the project first, so that only renaming is left.
pub fn install(project: &Path, files: &Files) -> Result<(), Diagnostic> {
    let failed = |path: &Path, error: io::Error| {
        Diagnostic::error(format!("cannot write `{}`: {}", path.display(), error.kind()))
            .with_help("check that you may change it, and that it is not open; nothing was changed")
    };
    let here = project.join(".");
    let scratch = tempfile::Builder::new().prefix(".roster-").tempdir_in(&here);
    let scratch = scratch.map_err(|error| failed(&here, error))?;
    let (old, new) = (scratch.path().join("old"), scratch.path().join("new"));
    fs::create_dir(&old).map_err(|error| failed(&here, error))?;
    for (path, bytes) in files {
        write(&new.join(path), bytes).map_err(|error| failed(&project.join(path), error))?;
    }
    let mut moves = Vec::new();
    for name in [COPIES, LOCK, MANIFEST] {
        let (path, staged) = (project.join(name), new.join(name));
        let is_there = path.symlink_metadata().is_ok();
        if name != COPIES && is_there && staged.exists() {
            keep_permissions(&path, &staged).map_err(|error| failed(&path, error))?;
        }
        if is_there && (name == COPIES || staged.exists()) {
            moves.push((path.clone(), old.join(name)));
        }
        moves.extend(staged.exists().then_some((staged, path)));
    }
    match rename_all(&moves) {
        Ok(()) => Ok(()),
        Err((error, true)) => Err(failed(&here, error)),
        Err((error, false)) => {
            let kept = scratch.keep().join("old");
            Err(failed(&here, error)
                .with_help(format!("move back what is in `{}`", kept.display())))
        }
    }
}

fn write(path: &Path, bytes: &[u8]) -> io::Result<()> {
    fs::create_dir_all(path.parent().unwrap_or(path))?;
    let mut file = File::create_new(path)?;
    file.write_all(bytes)?;
    file.sync_all()
}

fn keep_permissions(old: &Path, new: &Path) -> io::Result<()> {
    match fs::metadata(old)?.permissions() {
        permissions if permissions.readonly() => Err(io::ErrorKind::PermissionDenied.into()),
        permissions => fs::set_permissions(new, permissions),
    }
}

/// After a failure it takes back the earlier moves, and says whether that worked.
pub fn rename_all(moves: &[(PathBuf, PathBuf)]) -> Result<(), (io::Error, bool)> {
    for (done, (from, to)) in moves.iter().enumerate() {
        if let Err(error) = fs::rename(from, to) {
            let undone = moves[..done].iter().rev().all(|(from, to)| fs::rename(to, from).is_ok());
            return Err((error, undone));
        }
    }
    Ok(())
}
