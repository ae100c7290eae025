//! The one way in which files reach the compiler.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Component, Path, PathBuf};

/// Where models, libraries and tables are read from.
pub trait World: Sync {
    /// The whole file. One of more than `limit` bytes fails with [`io::ErrorKind::FileTooLarge`].
    fn read(&self, path: &Path, limit: usize) -> io::Result<Vec<u8>>;

    /// A path that is the same for every way of naming one file.
    fn identity(&self, path: &Path) -> PathBuf {
        tidy(path)
    }

    /// Up to `limit` of the files in a folder and below, by their paths from there.
    ///
    /// It shows whether a file was added to a library's copy. Such a file is never read, so a
    /// world that cannot list its files may leave this empty.
    fn files_in(&self, _folder: &Path, _limit: usize) -> Vec<PathBuf> {
        Vec::new()
    }
}

/// The real file system.
#[derive(Clone, Copy, Debug, Default)]
pub struct Disk;

impl World for Disk {
    fn read(&self, path: &Path, limit: usize) -> io::Result<Vec<u8>> {
        let mut bytes = Vec::new();
        File::open(path)?.take((limit as u64).saturating_add(1)).read_to_end(&mut bytes)?;
        if bytes.len() > limit { Err(io::ErrorKind::FileTooLarge.into()) } else { Ok(bytes) }
    }

    fn identity(&self, path: &Path) -> PathBuf {
        fs::canonicalize(path).unwrap_or_else(|_| tidy(path))
    }

    fn files_in(&self, folder: &Path, limit: usize) -> Vec<PathBuf> {
        let (mut files, mut open) = (Vec::new(), vec![PathBuf::new()]);
        while let Some(inner) = open.pop() {
            let entries = fs::read_dir(folder.join(&inner)).into_iter().flatten().flatten();
            for entry in entries.take(limit - files.len()) {
                let is_folder = entry.file_type().is_ok_and(|kind| kind.is_dir());
                if is_folder { &mut open } else { &mut files }.push(inner.join(entry.file_name()));
            }
        }
        files.sort();
        files
    }
}

/// Files held in memory.
#[derive(Clone, Debug, Default)]
pub struct Memory(BTreeMap<PathBuf, Vec<u8>>);

impl Memory {
    /// Adds a file, or replaces it.
    #[must_use]
    pub fn with(mut self, path: impl AsRef<Path>, contents: impl Into<Vec<u8>>) -> Self {
        self.0.insert(tidy(path.as_ref()), contents.into());
        self
    }
}

impl World for Memory {
    fn read(&self, path: &Path, limit: usize) -> io::Result<Vec<u8>> {
        match self.0.get(&tidy(path)) {
            None => Err(io::ErrorKind::NotFound.into()),
            Some(bytes) if bytes.len() > limit => Err(io::ErrorKind::FileTooLarge.into()),
            Some(bytes) => Ok(bytes.clone()),
        }
    }
}

/// Removes `.`, and `..` after a folder's name.
pub fn tidy(path: &Path) -> PathBuf {
    let mut tidy = PathBuf::new();
    for part in path.components() {
        match part {
            Component::CurDir => {}
            Component::ParentDir if tidy.file_name().is_some() => drop(tidy.pop()),
            _ => tidy.push(part),
        }
    }
    tidy
}
