//! A batch's folder. Each file in it appears whole or not at all.
//!
//! A job's file has its hash in its name and never changes, so writing the index is the one step
//! that adds or replaces jobs.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use atomic_write_file::AtomicWriteFile;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::name::Name;
use crate::api::{Diagnostic, Disk, World};
use crate::diagnostic::too_new;

/// The version of the index, of jobs, and of what a batch adds to a result.
pub const FORMAT: u32 = 1;
pub const LARGEST: usize = 256 << 20;
pub const LOGS: &str = "logs";
const INDEX: &str = "batch.json";
const JOBS: &str = "jobs";
const LOCKS: &str = "locks";

#[derive(Serialize, Deserialize)]
struct Index {
    format: u32,
    jobs: Vec<Entry>,
}

#[derive(Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Entry {
    pub name: Name,
    /// Of the job's file.
    pub hash: String,
}

pub struct Store {
    pub folder: PathBuf,
}

impl Store {
    pub fn at(folder: &Path) -> Self {
        Self { folder: folder.into() }
    }

    pub fn job(&self, entry: &Entry) -> PathBuf {
        let digits = entry.hash.trim_start_matches("sha256:").chars();
        let short: String = digits.filter(char::is_ascii_hexdigit).take(12).collect();
        self.folder.join(JOBS).join(format!("{}.{short}.json", entry.name))
    }

    pub fn result(&self, entry: &Entry) -> PathBuf {
        self.folder.join("results").join(format!("{}.json", entry.name))
    }

    /// What a job that is a subtree hands back.
    pub fn tree(&self, entry: &Entry) -> PathBuf {
        self.folder.join("results").join(format!("{}.checkpoint", entry.name))
    }

    pub fn failure(&self, entry: &Entry) -> PathBuf {
        self.folder.join("failures").join(format!("{}.json", entry.name))
    }

    /// The file to lock while this job runs, or with `None` while the index changes.
    pub fn lock_file(&self, name: Option<&Name>) -> Result<File, Diagnostic> {
        let file = name.map_or("index".into(), |name| format!("{name}.lock"));
        let path = self.folder.join(LOCKS).join(file);
        let open = |()| File::options().create(true).append(true).open(&path);
        fs::create_dir_all(self.folder.join(LOCKS))
            .and_then(open)
            .map_err(|error| unwritable(&path, &error))
    }

    /// The jobs with these names, or all of them, in the order in which they were added.
    pub fn select(&self, names: &[String]) -> Result<Vec<Entry>, Diagnostic> {
        let mut entries = self.entries()?.ok_or_else(|| {
            self.refused(&format!("is not a batch: it has no `{INDEX}`"))
                .with_help("make one with `roster batch add BATCH MODEL`")
        })?;
        let is_known = |name: &&String| entries.iter().any(|entry| entry.name.as_str() == *name);
        if let Some(name) = names.iter().find(|name| !is_known(name)) {
            let error = self.refused(&format!("has no job `{name}`"));
            return Err(error.with_help("`roster batch summary BATCH` lists the jobs"));
        }
        entries
            .retain(|entry| names.is_empty() || names.iter().any(|it| it == entry.name.as_str()));
        Ok(entries)
    }

    /// The jobs so far, and a lock that keeps others from changing the list.
    pub fn edit(&self) -> Result<(Vec<Entry>, File), Diagnostic> {
        let is_foreign = |file: fs::DirEntry| {
            let name = file.file_name().to_string_lossy().into_owned();
            !name.starts_with('.') && ![JOBS, LOCKS].contains(&&*name)
        };
        let is_in_use = fs::read_dir(&self.folder).into_iter().flatten().flatten().any(is_foreign);
        if (is_in_use || self.folder.is_file()) && self.entries()?.is_none() {
            let error = self.refused("is neither a batch nor an empty folder");
            return Err(error.with_help("name a new folder first, and then the models"));
        }
        let lock = self.lock_file(None)?;
        lock.lock().map_err(|error| {
            self.refused(&format!("cannot be locked: {}", error.kind()))
                .with_help("make the batch on a local disk, and then copy it here")
        })?;
        sweep(&self.folder.join(INDEX));
        Ok((self.entries()?.unwrap_or_default(), lock))
    }

    pub fn commit(&self, jobs: Vec<Entry>) -> Result<(), Diagnostic> {
        let path = self.folder.join(INDEX);
        write(&path, &encode(&Index { format: FORMAT, jobs })?)
    }

    pub fn entries(&self) -> Result<Option<Vec<Entry>>, Diagnostic> {
        let path = self.folder.join(INDEX);
        let index = read(&path).and_then(|it| it.map(|bytes| decode::<Index>(&bytes)).transpose());
        let unreadable = |why: &str| {
            Diagnostic::error(format!("cannot read `{}`: {why}", path.display()))
                .with_help("restore it, or add the models to a new batch")
        };
        let Some(Index { jobs, .. }) = index.map_err(|why| unreadable(&why))? else {
            return Ok(None);
        };
        let mut seen = std::collections::BTreeSet::new();
        match jobs.iter().find(|entry| !seen.insert(entry.name.as_str().to_lowercase())) {
            Some(entry) => Err(unreadable(&format!("it lists `{}` twice", entry.name))),
            None => Ok(Some(jobs)),
        }
    }

    pub fn refused(&self, why: &str) -> Diagnostic {
        Diagnostic::error(format!("`{}` {why}", self.folder.display()))
    }
}

pub fn encode(value: &impl Serialize) -> Result<Vec<u8>, Diagnostic> {
    let text = serde_json::to_string_pretty(value).map_err(|error| {
        Diagnostic::error(format!("cannot store a job: {error}"))
            .with_help("give its files and folders names in UTF-8")
    })?;
    Ok((text + "\n").into_bytes())
}

/// Looks at the version first, since a later one may differ in any way.
pub fn decode<T: DeserializeOwned>(bytes: &[u8]) -> Result<T, String> {
    #[derive(Deserialize)]
    struct Version {
        format: u32,
    }
    let bytes = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes);
    match serde_json::from_slice(bytes).map_err(|error| error.to_string())? {
        Version { format: FORMAT } => serde_json::from_slice(bytes).map_err(|it| it.to_string()),
        Version { format } => Err(too_new("it", format, FORMAT).0),
    }
}

/// The file, if there is one.
pub fn read(path: &Path) -> Result<Option<Vec<u8>>, String> {
    match Disk.read(path, LARGEST).map_err(|error| error.kind()) {
        Ok(bytes) => Ok(Some(bytes)),
        Err(io::ErrorKind::NotFound | io::ErrorKind::NotADirectory) => Ok(None),
        Err(kind) => Err(kind.to_string()),
    }
}

pub fn write(path: &Path, contents: &[u8]) -> Result<(), Diagnostic> {
    let write = || {
        path.parent().map_or(Ok(()), fs::create_dir_all)?;
        let mut file = AtomicWriteFile::open(path)?;
        file.write_all(contents)?;
        file.commit()
    };
    write().map_err(|error| unwritable(path, &error))
}

pub fn remove(path: &Path) -> Result<(), Diagnostic> {
    match fs::remove_file(path) {
        Err(error) if path.exists() => Err(unwritable(path, &error)),
        _ => Ok(()),
    }
}

/// Removes the hidden drafts of this file that killed writers left. It needs the file's lock.
pub fn sweep(path: &Path) {
    let (Some(folder), Some(name)) = (path.parent(), path.file_name()) else { return };
    let prefix = format!(".{}.", name.display());
    for file in fs::read_dir(folder).into_iter().flatten().flatten() {
        if file.file_name().to_string_lossy().starts_with(&prefix) {
            let _ = fs::remove_file(file.path());
        }
    }
}

pub fn unwritable(path: &Path, error: &io::Error) -> Diagnostic {
    Diagnostic::error(format!("cannot write `{}`: {}", path.display(), error.kind()))
        .with_help("check that the disk has room and that you may write there, and run this again")
}
