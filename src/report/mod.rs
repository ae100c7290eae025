//! Showing a result to people and to scripts. Each format is one function of a [`Report`].

mod booking;
mod calendar;
mod changes;
mod codes;
pub mod comparison;
mod course;
mod csv;
mod figures;
pub mod findings;
mod grid;
mod html;
pub mod json;
pub mod labels;
mod listing;
mod marks;
mod palette;
mod provenance;
pub mod reasons;
mod reasons_json;
mod reasons_text;
mod rounds;
mod steps;
#[cfg(test)]
mod tests;
mod text;
mod verdict;
pub mod why;
pub mod words;
mod workbook;

use std::fmt;
use std::time::Duration;

use serde::Serialize;

use crate::model::{Cost, Model, Roster};
use crate::score::{self, Score};
pub use calendar::{Calendars, calendar_names};
pub use course::{Course, Moment};
pub use csv::csv;
pub use figures::{Wish, wishes};
pub use html::html;
pub use json::{Assignment, Part, PartKind, Violation, assignments, json, violations};
pub use listing::listing;
pub use reasons_json::{Cause, Change, causes, changes};
pub use text::text;
pub use workbook::workbook;

/// How a search or a check ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Status {
    /// The roster is legal, and it is proven that none costs less.
    Optimal,
    /// The roster is legal.
    Feasible,
    /// From a search: it is proven that no roster is legal. From scoring: this one is not.
    Infeasible,
    /// The search stopped before it found a legal roster.
    Unknown,
}

impl fmt::Display for Status {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.serialize(f)
    }
}

/// All that is known at the end of a search or a check.
#[derive(Clone, Debug)]
pub struct Report {
    pub scored: Option<Scored>,
    /// `None` if a given roster was scored.
    pub search: Option<Search>,
    pub elapsed: Duration,
    pub course: Course,
    pub reasons: reasons::Reasons,
}

/// A roster with its score.
#[derive(Clone, Debug)]
pub struct Scored {
    pub roster: Roster,
    pub score: Score,
}

impl Scored {
    pub fn new(model: &Model, roster: Roster) -> Self {
        Self { score: score::score(model, &roster), roster }
    }

    /// The violations of hard rules.
    fn breaches(&self) -> impl Iterator<Item = &score::Violation> {
        self.score.violations.iter().filter(|violation| violation.hard)
    }
}

/// What a search proved.
#[derive(Clone, Copy, Debug)]
pub struct Search {
    /// `None` if it is proven that there is no legal roster.
    pub bound: Option<Cost>,
    pub root_bound: Option<f64>,
    pub nodes: u64,
}

impl Report {
    pub fn cost(&self) -> Option<Cost> {
        self.scored.as_ref().map(|scored| scored.score.cost)
    }

    pub fn bound(&self) -> Option<Cost> {
        self.search?.bound
    }

    fn violations(&self) -> &[score::Violation] {
        self.scored.as_ref().map_or(&[], |scored| &scored.score.violations)
    }

    /// Such as `2 breaches of hard rules`.
    fn breaches(&self) -> String {
        let count = self.scored.iter().flat_map(Scored::breaches).count();
        words::counted(count, "breach of a hard rule", "breaches of hard rules")
    }

    pub fn status(&self) -> Status {
        match &self.scored {
            Some(_) if self.reasons.relaxed.is_some() && self.bound().is_some() => Status::Unknown,
            Some(scored) if !scored.score.is_legal() => Status::Infeasible,
            Some(_) if self.bound() == self.cost() => Status::Optimal,
            Some(_) => Status::Feasible,
            None if self.bound().is_none() => Status::Infeasible,
            None => Status::Unknown,
        }
    }
}

/// How far `cost` may lie above the optimum, as a percentage of it, rounded up to two decimals.
pub fn gap_percent(cost: Cost, bound: Cost) -> f64 {
    let gap = u128::try_from(cost.saturating_sub(bound)).unwrap_or(0);
    (gap * 10_000).div_ceil(cost.max(1) as u128) as f64 / 100.0
}
