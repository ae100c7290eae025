//! `roster lsp`.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};
use std::{env, fs};

use super::files::Files;
use super::terminal;
use crate::api::{Disk, Error, World};

pub fn run() -> Result<(), Error> {
    if io::stdin().is_terminal() {
        terminal::note("Waiting for an editor's messages on standard input. Ctrl-C stops.\n");
    }
    crate::api::language_server(&PlainFiles, reveal, io::stdin(), io::stdout())
}

/// The disk without its pipes and devices. Reading one could take the editor's messages, or never end.
struct PlainFiles;

impl World for PlainFiles {
    fn read(&self, path: &Path, limit: usize) -> io::Result<Vec<u8>> {
        let kind = fs::metadata(path)?.file_type();
        if kind.is_file() || kind.is_dir() {
            return Disk.read(path, limit);
        }
        Err(io::ErrorKind::Unsupported.into())
    }

    fn identity(&self, path: &Path) -> PathBuf {
        Disk.identity(path)
    }

    fn files_in(&self, folder: &Path, limit: usize) -> Vec<PathBuf> {
        Disk.files_in(folder, limit)
    }
}

/// A read-only copy of a built-in file, in a folder of the user's cache that is named after its text.
fn reveal(name: &str, text: &str) -> Option<PathBuf> {
    let set = |name| env::var_os(name).map(PathBuf::from).filter(|path| path.is_absolute());
    let cache = set("XDG_CACHE_HOME").or_else(|| set("LOCALAPPDATA"));
    let cache = cache.or_else(|| Some(env::home_dir()?.join(".cache")))?;
    let mut hasher = DefaultHasher::new();
    text.hash(&mut hasher);
    let path = cache.join("roster").join(format!("{:016x}", hasher.finish())).join(name);
    if fs::read(&path).is_ok_and(|copy| copy == text.as_bytes()) {
        return Some(path);
    }
    fs::create_dir_all(path.parent()?).ok()?;
    drop(fs::remove_file(&path));
    Files::default().write(&path, text.as_bytes()).ok()?;
    let mut permissions = fs::metadata(&path).ok()?.permissions();
    permissions.set_readonly(true);
    drop(fs::set_permissions(&path, permissions));
    Some(path)
}
