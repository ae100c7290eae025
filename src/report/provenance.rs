//! The rules that a result was built under.

use serde::Serialize;

use crate::model::{Model, Stamp};

pub const VERSION: &str = env!("CARGO_PKG_VERSION");

#[derive(Serialize)]
pub struct Fields<'a> {
    roster_version: &'static str,
    rule_versions: Vec<Entry<'a>>,
}

#[derive(Serialize)]
struct Entry<'a> {
    name: &'a str,
    version: Option<&'a str>,
    hash: &'a str,
    commit: Option<&'a str>,
}

pub fn fields(model: &Model) -> Fields<'_> {
    let rules = model.stamps.iter().map(|Stamp { name, version, hash, commit }| Entry {
        name,
        version: version.as_deref(),
        hash,
        commit: commit.as_deref(),
    });
    Fields { roster_version: VERSION, rule_versions: rules.collect() }
}

pub fn heading() -> String {
    format!("Rule versions, as read by roster {VERSION}")
}

/// Such as `trust 1.2.0 (hash 9f86d081884c, commit 4e1243bd22c6)`, for each file or library.
pub fn lines(model: &Model) -> impl Iterator<Item = String> {
    model.stamps.iter().map(Stamp::to_string)
}
