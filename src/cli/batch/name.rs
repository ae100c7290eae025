//! The names of jobs, which are also the names of their files.

use std::fmt;
use std::path::{self, Component, Path, PathBuf};
use std::str::FromStr;

use serde::{Deserialize, Serialize};

const LONGEST: usize = 160;

/// Letters, digits, `_` and `-`, so it is never a path or an option.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "String")]
pub struct Name(String);

impl Name {
    pub fn as_str(&self) -> &str {
        &self.0
    }

    /// Whether some file systems would take the two for one.
    pub fn clashes(&self, other: &Self) -> bool {
        self.0.to_lowercase() == other.0.to_lowercase()
    }
}

impl TryFrom<String> for Name {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        let is_plain = text.chars().all(|c| is_in_word(c) || c == '-') && !text.starts_with('-');
        if is_plain && (1..=LONGEST).contains(&text.len()) {
            return Ok(Self(text));
        }
        Err(format!(
            "a job's name has letters, digits, `_` and inner `-`, and is 1 to {LONGEST} bytes long"
        ))
    }
}

impl FromStr for Name {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        text.to_owned().try_into()
    }
}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

fn is_in_word(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

/// The words of each path's end, taking as many folders as tell them all apart.
pub fn labels(paths: &[PathBuf]) -> Vec<String> {
    let paths: Vec<_> = paths.iter().map(|path| parts(path)).collect();
    let ends = |length: usize| -> Vec<String> {
        let end = |parts: &Vec<String>| parts[parts.len().saturating_sub(length)..].join("-");
        paths.iter().map(|parts| words(&end(parts))).collect()
    };
    let differ = |labels: &Vec<String>| {
        let distinct: std::collections::BTreeSet<_> =
            labels.iter().map(|label| label.to_lowercase()).collect();
        distinct.len() == labels.len()
    };
    let deepest = paths.iter().map(Vec::len).max().unwrap_or(0);
    (1..=deepest).map(ends).find(differ).unwrap_or_else(|| ends(1))
}

fn parts(path: &Path) -> Vec<String> {
    let mut parts = Vec::new();
    for part in path::absolute(path).unwrap_or_else(|_| path.into()).components() {
        match part {
            Component::Normal(name) => parts.push(name.to_string_lossy().into_owned()),
            Component::ParentDir => drop(parts.pop()),
            _ => {}
        }
    }
    parts
}

fn words(text: &str) -> String {
    text.split(|c| !is_in_word(c)).filter(|word| !word.is_empty()).collect::<Vec<_>>().join("-")
}
