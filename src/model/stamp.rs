//! Exactly which rules a model was built from.

use std::fmt;

/// The digits of a hash or a commit that people are shown.
const DIGITS: usize = 12;

/// A file of the user's own, a library, or a module of the standard library.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Stamp {
    pub name: String,
    /// A file of the user's own has none.
    pub version: Option<String>,
    /// Of its contents, whatever their line ends.
    pub hash: String,
    /// For a library that came from git.
    pub commit: Option<String>,
}

impl fmt::Display for Stamp {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let edition = edition(self.version.as_deref(), &self.hash, self.commit.as_deref());
        write!(f, "{} {edition}", self.name)
    }
}

/// Such as `1.2.0 (hash 9f86d081884c, commit 4e1243bd22c6)`.
pub fn edition(version: Option<&str>, hash: &str, commit: Option<&str>) -> String {
    let version = version.map_or(String::new(), |version| format!("{version} "));
    let commit = commit.map_or(String::new(), |it| format!(", commit {}", short_hash(it)));
    format!("{version}(hash {}{commit})", short_hash(hash))
}

/// Its first digits, without the name of the method.
pub fn short_hash(hash: &str) -> &str {
    let digits = hash.rsplit(':').next().unwrap_or(hash);
    digits.get(..DIGITS).unwrap_or(digits)
}
