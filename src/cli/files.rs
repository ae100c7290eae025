//! The disk, with a memory of what was read so that no input is ever overwritten.

use std::collections::BTreeSet;
use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread;

use atomic_write_file::AtomicWriteFile;

use crate::api::{Diagnostic, Disk, Update, World};

/// Each file waits until it is on the disk, and several can wait together.
const WRITERS: usize = 16;

#[derive(Default)]
pub struct Files {
    inputs: Mutex<BTreeSet<PathBuf>>,
}

impl World for Files {
    fn read(&self, path: &Path, limit: usize) -> io::Result<Vec<u8>> {
        let bytes = Disk.read(path, limit)?;
        self.inputs().insert(Disk.identity(path));
        Ok(bytes)
    }

    fn identity(&self, path: &Path) -> PathBuf {
        Disk.identity(path)
    }

    fn files_in(&self, folder: &Path, limit: usize) -> Vec<PathBuf> {
        Disk.files_in(folder, limit)
    }
}

impl Files {
    fn inputs(&self) -> MutexGuard<'_, BTreeSet<PathBuf>> {
        self.inputs.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Finds out whether `path` can be written, and leaves it as it is.
    pub fn check_file(&self, path: &Path) -> Result<(), Diagnostic> {
        self.open(path)?.discard().map_err(|error| failed(path, &error))
    }

    /// The same for a folder of files, which is made when they are written.
    pub fn check_files_in(&self, folder: &Path, names: &[String]) -> Result<(), Diagnostic> {
        match fs::metadata(folder) {
            Ok(found) if found.is_dir() => {
                names.iter().try_for_each(|name| self.check_file(&folder.join(name)))
            }
            Ok(_) => Err(refused(folder, "this format is a folder, and that is a file")),
            // Collecting the components drops a trailing slash.
            Err(_) => self.check_file(&folder.components().collect::<PathBuf>()),
        }
    }

    /// Replaces the file at once, or leaves it as it was.
    pub fn write(&self, path: &Path, contents: &[u8]) -> Result<(), Diagnostic> {
        let mut file = self.open(path)?;
        file.write_all(contents).and_then(|()| file.commit()).map_err(|error| failed(path, &error))
    }

    pub fn write_files_in(
        &self,
        folder: &Path,
        files: &[(String, Vec<u8>)],
    ) -> Result<(), Diagnostic> {
        fs::create_dir_all(folder).map_err(|error| failed(folder, &error))?;
        let write = |(name, contents): &(String, Vec<u8>)| self.write(&folder.join(name), contents);
        thread::scope(|scope| {
            let shares = files.chunks(files.len().div_ceil(WRITERS).max(1));
            let writers: Vec<_> =
                shares.map(|share| scope.spawn(move || share.iter().try_for_each(write))).collect();
            writers
                .into_iter()
                .try_for_each(|writer| writer.join().expect("writing does not panic"))
        })
    }

    fn open(&self, path: &Path) -> Result<AtomicWriteFile, Diagnostic> {
        // Writing to the real path keeps a symbolic link a link.
        let real = fs::canonicalize(path).unwrap_or_else(|_| path.into());
        let names_folder = path.to_string_lossy().ends_with(std::path::is_separator);
        match fs::metadata(path) {
            _ if self.inputs().contains(&real) => {
                Err(refused(path, "it is an input of this command"))
            }
            _ if real.iter().any(|part| part == Update::FOLDER) => {
                Err(refused(path, "it lies in a library's copy"))
            }
            _ if names_folder => Err(refused(path, "it names a folder")),
            Ok(found) if !found.is_file() => Err(refused(path, "it is not a plain file")),
            Ok(found) if found.permissions().readonly() => Err(refused(path, "it is read-only")),
            Err(error) if error.kind() != io::ErrorKind::NotFound => Err(failed(path, &error)),
            _ => AtomicWriteFile::open(real).map_err(|error| failed(path, &error)),
        }
    }
}

fn refused(path: &Path, reason: &str) -> Diagnostic {
    Diagnostic::error(format!("cannot write `{}`: {reason}", path.display()))
        .with_help("give `-o` another name")
}

fn failed(path: &Path, error: &io::Error) -> Diagnostic {
    match error.kind() {
        io::ErrorKind::NotFound => {
            refused(path, "its folder does not exist").with_help("create the folder first")
        }
        kind => refused(path, &kind.to_string()),
    }
}

/// Refuses a `--data` that is not a folder, which a model without tables would never notice.
pub fn check_folder(path: &Path) -> Result<(), Diagnostic> {
    if path.is_dir() {
        return Ok(());
    }
    Err(Diagnostic::error(format!("`{}` is not a folder", path.display()))
        .with_help("give `--data` the folder that holds the tables"))
}
