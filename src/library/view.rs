//! The disk, with some of a project's files replaced.

use std::io;
use std::path::{Path, PathBuf};

use super::COPIES;
use super::content::{self, Files};
use crate::world::{Disk, World, tidy};

pub struct View<'a> {
    pub project: &'a Path,
    pub files: &'a Files,
    /// Whether `files` has all the copies.
    pub has_copies: bool,
}

impl View<'_> {
    /// The path from the project's folder, if it is one that is replaced.
    fn replaced(&self, path: &Path) -> Option<PathBuf> {
        let project = real(self.project);
        let folder = path.ancestors().skip(1).find(|folder| real(folder) == project)?;
        let inner = tidy(path.strip_prefix(folder).ok()?);
        let is_copy = self.has_copies && inner.starts_with(COPIES);
        (is_copy || self.files.contains_key(&content::name_of(&inner))).then_some(inner)
    }
}

/// A folder's identity on disk. An empty path is the current folder.
pub fn real(folder: &Path) -> PathBuf {
    Disk.identity(&folder.join("."))
}

impl World for View<'_> {
    fn read(&self, path: &Path, limit: usize) -> io::Result<Vec<u8>> {
        match self.replaced(path).map(|inner| self.files.get(&content::name_of(&inner))) {
            None => Disk.read(path, limit),
            Some(None) => Err(io::ErrorKind::NotFound.into()),
            Some(Some(bytes)) if bytes.len() > limit => Err(io::ErrorKind::FileTooLarge.into()),
            Some(Some(bytes)) => Ok(bytes.clone()),
        }
    }

    fn identity(&self, path: &Path) -> PathBuf {
        self.replaced(path).map_or_else(|| Disk.identity(path), |it| real(self.project).join(it))
    }

    fn files_in(&self, folder: &Path, limit: usize) -> Vec<PathBuf> {
        if self.has_copies { Vec::new() } else { Disk.files_in(folder, limit) }
    }
}
