//! `roster.lock`: exactly which libraries a project has.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use serde::{Deserialize, Serialize};

use super::content::{belongs, hash_of_all, is_portable};
use super::document::{Document, FORMAT};
use super::manifest::check_name;
use super::source::{Source, is_commit};
use super::{LOCK, MANIFEST, limits};
use crate::diagnostic::{Diagnostic, quoted};
use crate::world::World;

const MEND: &str = "restore it from version control, or delete it and run `roster update`";

#[derive(Clone, Debug, PartialEq, Eq, Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
pub struct Locked {
    pub name: String,
    pub version: String,
    pub hash: String,
    pub commit: Option<String>,
    /// What the manifest said. A library that only came along with another has none.
    pub source: Option<Source>,
    /// Each file's hash.
    pub files: BTreeMap<String, String>,
}

#[derive(Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
struct Fields {
    format: i64,
    #[serde(default)]
    libraries: Vec<Locked>,
}

/// By name.
pub type Lock = BTreeMap<String, Locked>;

/// A folder without a lock has no libraries.
pub fn read(world: &dyn World, folder: &Path) -> Result<Lock, Diagnostic> {
    let document = Document::read(world, &folder.join(LOCK))?;
    document.map_or(Ok(Lock::new()), |document| parse(&document))
}

pub fn parse(document: &Document) -> Result<Lock, Diagnostic> {
    let Fields { libraries, .. } = document.parse(MEND)?;
    let damaged = |what: String| damaged(&document.name, &what);
    let files: usize = libraries.iter().map(|locked| locked.files.len()).sum();
    if libraries.len() > limits::LIBRARIES || files > limits::ENTRIES {
        return Err(damaged("it lists too many libraries or files".into()));
    }
    let mut names = BTreeSet::new();
    for locked in &libraries {
        let is_sound = check_name(&locked.name).is_ok()
            && names.insert(locked.name.to_ascii_lowercase())
            && locked.commit.as_deref().is_none_or(is_commit)
            && locked.files.contains_key(MANIFEST)
            && locked.files.keys().all(|path| belongs(path) && is_portable(path))
            && locked.hash == hash_of_all(&locked.files);
        if !is_sound {
            return Err(damaged(format!(
                "roster did not write its entry {}",
                quoted(&locked.name)
            )));
        }
    }
    Ok(libraries.into_iter().map(|locked| (locked.name.clone(), locked)).collect())
}

pub fn damaged(lock: &str, what: &str) -> Diagnostic {
    Diagnostic::error(format!("`{lock}` is damaged: {what}")).with_help(MEND)
}

pub fn text(libraries: Vec<Locked>) -> String {
    let text = toml_edit::ser::to_string_pretty(&Fields { format: FORMAT, libraries });
    let text = text.expect("a lock holds only texts and tables");
    format!("# Written by `roster add` and `roster update`. Do not edit it.\n{text}")
}
