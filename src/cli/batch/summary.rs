//! How each job stands, and how the scenarios of one model compare.

use std::collections::BTreeMap;
use std::path::PathBuf;

use serde::Serialize;
use unicode_width::UnicodeWidthStr;

use super::name::Name;
use super::result::{self, State};
use super::store::{self, Entry, Store};
use crate::api::{Diagnostic, Status, World};
use crate::cli::Exit;

#[derive(Serialize)]
pub struct Summary {
    format: u32,
    jobs: Vec<Row>,
    missing: Vec<Name>,
    failed: Vec<Name>,
    altered: Vec<Name>,
}

#[derive(Serialize)]
struct Row {
    name: Name,
    hash: String,
    model: Option<PathBuf>,
    data: Option<PathBuf>,
    state: &'static str,
    problem: Option<String>,
    status: Option<Status>,
    cost: Option<i64>,
    bound: Option<i64>,
    cost_by_rule: BTreeMap<String, i64>,
    /// The first job with the same model, unless that is this one.
    baseline: Option<Name>,
    difference: Option<i64>,
    /// What the difference consists of, largest first.
    #[serde(skip)]
    changes: Vec<(i64, String)>,
}

impl Summary {
    pub fn of(store: &Store, entries: &[Entry]) -> Self {
        let (mut jobs, mut firsts) = (Vec::<Row>::new(), BTreeMap::new());
        for entry in entries {
            let (job, state) = result::check(store, entry);
            let mut row = Row::new(entry, state);
            if let Some(input) = job.map(|job| job.input) {
                let first = *firsts.entry(input.identity(&input.model)).or_insert(jobs.len());
                if let Some(baseline) = jobs.get(first) {
                    row.compare(baseline);
                }
                (row.model, row.data) = (Some(input.model), input.data);
            }
            jobs.push(row);
        }
        let named = |state: &str| {
            jobs.iter().filter(|row| row.state == state).map(|row| row.name.clone()).collect()
        };
        let (missing, failed, altered) = (named("missing"), named("failed"), named("altered"));
        Self { format: store::FORMAT, jobs, missing, failed, altered }
    }

    pub(in crate::cli) fn exit(&self) -> Exit {
        if !self.failed.is_empty() || !self.altered.is_empty() {
            Exit::WrongInput
        } else if self.jobs.iter().any(|row| matches!(row.status, None | Some(Status::Unknown))) {
            Exit::NoRoster
        } else {
            Exit::Done
        }
    }

    pub fn json(&self) -> String {
        serde_json::to_string(self).expect("its paths were read from JSON") + "\n"
    }

    pub fn text(&self) -> String {
        let mut text = self.table();
        for row in &self.jobs {
            if let (Some(baseline), false) = (&row.baseline, row.changes.is_empty()) {
                text += &format!("\n{} against {baseline}\n", row.name);
                for (change, rule) in &row.changes {
                    text += &format!("{change:+8}  {}\n", printable(rule));
                }
            }
        }
        let finished = self.jobs.iter().filter(|row| row.status.is_some()).count();
        text += &format!("\nFinished and checked: {finished} of {}.\n", self.jobs.len());
        if !self.missing.is_empty() {
            let names: Vec<_> = self.missing.iter().map(Name::as_str).collect();
            text += &format!("Missing: {}\n", names.join(", "));
        }
        for (title, state) in [("Failed", "failed"), ("Altered", "altered")] {
            for row in self.jobs.iter().filter(|row| row.state == state) {
                let problem = printable(row.problem.as_deref().unwrap_or_default());
                text += &format!("{title}: {}: {problem}\n", row.name);
            }
        }
        text
    }

    fn table(&self) -> String {
        let heading = ["Job", "Status", "Cost", "Bound", "Difference"].map(String::from);
        let lines: Vec<_> = [heading].into_iter().chain(self.jobs.iter().map(Row::cells)).collect();
        let widths: [usize; 5] =
            std::array::from_fn(|at| lines.iter().map(|line| line[at].width()).max().unwrap_or(0));
        let mut text = String::new();
        for cells in &lines {
            let padded = cells.iter().zip(widths).enumerate().map(|(at, (cell, width))| {
                let gap = " ".repeat(width - cell.width());
                if at < 2 { format!("{cell}{gap}") } else { format!("{gap}{cell}") }
            });
            text += padded.collect::<Vec<_>>().join("  ").trim_end();
            text.push('\n');
        }
        text
    }
}

impl Row {
    fn new(entry: &Entry, state: State) -> Self {
        let (state, problem, finished) = match state {
            State::Finished(finished) => ("finished", None, Some(finished)),
            State::Missing => ("missing", None, None),
            State::Failed(why) => ("failed", Some(why), None),
            State::Altered(why) => ("altered", Some(why), None),
        };
        Self {
            name: entry.name.clone(),
            hash: entry.hash.clone(),
            model: None,
            data: None,
            state,
            problem,
            status: finished.as_ref().map(|it| it.status),
            cost: finished.as_ref().and_then(|it| it.cost),
            bound: finished.as_ref().and_then(|it| it.bound),
            cost_by_rule: finished.map(|it| it.cost_by_rule).unwrap_or_default(),
            baseline: None,
            difference: None,
            changes: Vec::new(),
        }
    }

    fn compare(&mut self, baseline: &Self) {
        self.baseline = Some(baseline.name.clone());
        let Some((cost, before)) = self.cost.zip(baseline.cost) else { return };
        self.difference = Some(cost - before);
        let mut changes = self.cost_by_rule.clone();
        for (rule, cost) in &baseline.cost_by_rule {
            *changes.entry(rule.clone()).or_default() -= cost;
        }
        let changes = changes.into_iter().filter(|&(_, change)| change != 0);
        self.changes = changes.map(|(rule, change)| (change, rule)).collect();
        self.changes.sort_by_key(|(change, _)| -change.abs());
    }

    fn cells(&self) -> [String; 5] {
        let number = |value: Option<i64>| value.map_or(String::new(), |value| value.to_string());
        [
            self.name.to_string(),
            self.status.map_or(self.state.into(), |status| status.to_string()),
            number(self.cost),
            number(self.bound),
            self.difference.map_or(String::new(), |difference| format!("{difference:+}")),
        ]
    }
}

/// On one line, with nothing that could steer a terminal.
fn printable(text: &str) -> String {
    Diagnostic::error(text).message().into()
}
