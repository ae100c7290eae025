//! What a job leaves behind, and the check that makes it count as finished.

use std::collections::BTreeMap;
use std::path::Path;

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::job::Job;
use super::store::{self, Entry, Store};
use crate::api::{Diagnostic, Error, Memory, Model, Status};
use crate::hash::hash;

pub enum State {
    Finished(Finished),
    Missing,
    Failed(String),
    Altered(String),
}

pub struct Finished {
    pub status: Status,
    pub cost: Option<i64>,
    pub bound: Option<i64>,
    /// The cost of each rule, from scoring the roster again.
    pub cost_by_rule: BTreeMap<String, i64>,
}

/// The fields of a JSON result that a summary relies on.
#[derive(Deserialize)]
struct Claim {
    status: String,
    cost: Option<i64>,
    bound: Option<i64>,
    assignments: Vec<BTreeMap<String, Value>>,
    batch: Option<Stamp>,
}

/// Ties a result to its job. The checksum shows an edit that scoring cannot, such as to the bound.
#[derive(Serialize, Deserialize)]
struct Stamp {
    format: u32,
    job: String,
    checksum: String,
}

#[derive(Serialize, Deserialize)]
struct Failure {
    format: u32,
    job: String,
    error: String,
}

impl Claim {
    fn checksum(&self) -> String {
        let mut fields = json!([self.status, self.cost, self.bound, self.assignments]);
        fields.sort_all_objects();
        hash(fields.to_string().as_bytes())
    }
}

/// Stores a JSON result, with a `batch` field put in front.
pub fn save(store: &Store, entry: &Entry, json: &[u8]) -> Result<(), Diagnostic> {
    let claim: Claim = store::decode(json).map_err(Diagnostic::error)?;
    let stamp =
        Stamp { format: store::FORMAT, job: entry.hash.clone(), checksum: claim.checksum() };
    let opening = format!("{{\"batch\":{},", json!(stamp));
    store::write(&store.result(entry), &[opening.as_bytes(), &json[1..]].concat())
}

pub fn save_failure(store: &Store, entry: &Entry, error: &Error) -> Result<(), Diagnostic> {
    let failure = Failure { format: store::FORMAT, job: entry.hash.clone(), error: gist(error) };
    store::write(&store.failure(entry), &store::encode(&failure)?)
}

/// The job, if its file has the hash that the index gives.
pub fn open(store: &Store, entry: &Entry) -> Result<Job, State> {
    let altered = |how: &str| State::Altered(format!("its job file {how}; add it again"));
    match store::read(&store.job(entry)) {
        Err(why) => Err(State::Failed(format!("cannot read its job file: {why}"))),
        Ok(None) => Err(altered("is gone")),
        Ok(Some(bytes)) if hash(&bytes) != entry.hash => Err(altered("has changed")),
        Ok(Some(bytes)) => store::decode(&bytes)
            .map_err(|why| State::Failed(format!("this version cannot read its job file: {why}"))),
    }
}

/// The job, if it can be read, and how it stands.
pub fn check(store: &Store, entry: &Entry) -> (Option<Job>, State) {
    let job = match open(store, entry) {
        Ok(job) => job,
        Err(state) => return (None, state),
    };
    let state = match store::read(&store.result(entry)) {
        Err(why) => State::Failed(format!("cannot read its result: {why}")),
        Ok(None) => failure(store, entry).map_or(State::Missing, State::Failed),
        Ok(Some(bytes)) => match job.input.load() {
            Ok(model) => confirm(&model, entry, bytes).map_or_else(State::Altered, State::Finished),
            Err(error) => State::Failed(gist(&error)),
        },
    };
    (Some(job), state)
}

fn failure(store: &Store, entry: &Entry) -> Option<String> {
    let failure: Failure = store::decode(&store::read(&store.failure(entry)).ok()??).ok()?;
    (failure.job == entry.hash).then_some(failure.error)
}

fn confirm(model: &Model, entry: &Entry, bytes: Vec<u8>) -> Result<Finished, String> {
    let claim: Claim =
        store::decode(&bytes).map_err(|why| format!("cannot read its result: {why}"))?;
    let stamp =
        claim.batch.as_ref().filter(|it| it.format == store::FORMAT && it.job == entry.hash);
    let stamp = stamp.ok_or("its result was not made by this job")?;
    let mut cost_by_rule = BTreeMap::new();
    if let Some(claimed) = claim.cost {
        let path = Path::new("result.json");
        let roster = model.read_roster(&Memory::default().with(path, bytes), path);
        let scored =
            roster.and_then(|roster| model.score(&roster)).map_err(|error| gist(&error))?;
        if scored.status() != Status::Feasible {
            return Err("its roster breaks a hard rule".into());
        }
        if let Some(cost) = scored.cost().filter(|&cost| cost != claimed) {
            return Err(format!("its roster costs {cost}, not {claimed}"));
        }
        for violation in scored.violations() {
            *cost_by_rule.entry(violation.rule.to_owned()).or_default() += violation.cost;
        }
    }
    let statuses = [Status::Optimal, Status::Feasible, Status::Infeasible, Status::Unknown];
    let status = statuses.into_iter().find(|status| status.to_string() == claim.status);
    let status = status.filter(|_| stamp.checksum == claim.checksum());
    let status = status.ok_or("its result has changed since it was written")?;
    Ok(Finished { status, cost: claim.cost, bound: claim.bound, cost_by_rule })
}

pub fn gist(error: &Error) -> String {
    let first = error.diagnostics().iter().find(|diagnostic| diagnostic.is_error());
    first.map_or("", Diagnostic::message).into()
}
