//! A model with every file that it reads.
//!
//! The checker runs once on a world that notes each answer, and later on one that gives the same
//! answers again. So nothing here knows how tables, libraries or manifests are found.

use std::collections::BTreeMap;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use serde::{Deserialize, Serialize};

use crate::api::{Disk, Error, Memory, Model, World};
use crate::hash::hex;

#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Frozen {
    /// As the user wrote it.
    pub model: PathBuf,
    pub data: Option<PathBuf>,
    /// Where relative paths began. It is never opened again.
    folder: PathBuf,
    /// Where paths led, if that does not follow from `folder`.
    links: BTreeMap<PathBuf, PathBuf>,
    /// By where their paths led.
    files: BTreeMap<PathBuf, Contents>,
}

#[derive(Clone, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Contents {
    Text(String),
    Hex(String),
}

impl Frozen {
    /// Also gives the model, for its warnings.
    pub fn of(model: &Path, data: Option<&Path>) -> Result<(Self, Model), Error> {
        let recorder = Recorder(Mutex::new(Self {
            model: model.into(),
            data: data.map(Into::into),
            folder: Disk.identity(Path::new(".")),
            ..Self::default()
        }));
        let model = Model::load_from(&recorder, model, data)?;
        Ok((recorder.0.into_inner().unwrap_or_else(PoisonError::into_inner), model))
    }

    pub fn load(&self) -> Result<Model, Error> {
        Model::load_from(self, &self.model, self.data.as_deref())
    }

    fn without_links(&self, path: &Path) -> PathBuf {
        Memory::default().identity(&self.folder.join(path))
    }
}

impl World for Frozen {
    fn read(&self, path: &Path, limit: usize) -> io::Result<Vec<u8>> {
        let bytes = match self.files.get(&self.identity(path)).ok_or(io::ErrorKind::NotFound)? {
            Contents::Text(text) => text.clone().into_bytes(),
            Contents::Hex(digits) => from_hex(digits).ok_or(io::ErrorKind::InvalidData)?,
        };
        if bytes.len() > limit { Err(io::ErrorKind::FileTooLarge.into()) } else { Ok(bytes) }
    }

    fn identity(&self, path: &Path) -> PathBuf {
        self.links.get(path).cloned().unwrap_or_else(|| self.without_links(path))
    }
}

struct Recorder(Mutex<Frozen>);

impl Recorder {
    fn notes(&self) -> MutexGuard<'_, Frozen> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl World for Recorder {
    fn read(&self, path: &Path, limit: usize) -> io::Result<Vec<u8>> {
        let (bytes, real) = (Disk.read(path, limit)?, self.identity(path));
        let contents = str::from_utf8(&bytes)
            .map_or_else(|_| Contents::Hex(hex(&bytes)), |it| Contents::Text(it.into()));
        self.notes().files.insert(real, contents);
        Ok(bytes)
    }

    fn identity(&self, path: &Path) -> PathBuf {
        let (real, mut notes) = (Disk.identity(path), self.notes());
        if real != notes.without_links(path) {
            notes.links.insert(path.into(), real.clone());
        }
        real
    }

    fn files_in(&self, folder: &Path, limit: usize) -> Vec<PathBuf> {
        Disk.files_in(folder, limit)
    }
}

fn from_hex(digits: &str) -> Option<Vec<u8>> {
    let byte = |at: usize| u8::from_str_radix(digits.get(at..at + 2)?, 16).ok();
    (0..digits.len()).step_by(2).map(byte).collect()
}
