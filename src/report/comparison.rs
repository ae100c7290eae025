//! One roster under two sets of rules.

use std::collections::VecDeque;

use indexmap::IndexMap;
use serde::Serialize;

use super::json::{Violation, violation};
use super::text::{finding, list};
use super::{Report, Status, provenance};
use crate::model::{Cost, Model};
use crate::score;

#[derive(Clone, Copy)]
pub struct Side<'a> {
    pub model: &'a Model,
    pub report: &'a Report,
}

pub struct Comparison<'a> {
    before: Side<'a>,
    after: Side<'a>,
    /// Each violation that differs, as it was and as it is.
    changes: Vec<[Option<&'a score::Violation>; 2]>,
}

#[derive(Serialize)]
pub struct Fields<'a> {
    before: Summary<'a>,
    after: Summary<'a>,
    violation_changes: Vec<Change<'a>>,
}

#[derive(Serialize)]
struct Summary<'a> {
    status: Status,
    cost: Option<Cost>,
    #[serde(flatten)]
    provenance: provenance::Fields<'a>,
}

#[derive(Serialize)]
struct Change<'a> {
    before: Option<Violation<'a>>,
    after: Option<Violation<'a>>,
}

impl<'a> Side<'a> {
    fn violations(self) -> impl Iterator<Item = &'a score::Violation> {
        self.report.violations().iter()
    }

    /// What makes violations under different rules the same one. Lines move, so they do not count.
    fn key(
        self,
        violation: &'a score::Violation,
    ) -> (&'a str, Option<&'a str>, &'a [i32], Option<i64>) {
        let Violation { rule, staff, days, time, .. } = self.describe(violation);
        (rule, staff, days, time)
    }

    fn describe(self, it: &'a score::Violation) -> Violation<'a> {
        violation(self.model, it)
    }

    fn verdict(self) -> String {
        let cost = self.report.cost().unwrap_or_default();
        match self.report.status() {
            Status::Infeasible => {
                format!("not legal, with {} and cost {cost}", self.report.breaches())
            }
            _ => format!("legal, cost {cost}"),
        }
    }
}

impl<'a> Comparison<'a> {
    pub fn new(before: Side<'a>, after: Side<'a>) -> Self {
        let mut old: IndexMap<_, VecDeque<_>> = IndexMap::new();
        before.violations().for_each(|it| old.entry(before.key(it)).or_default().push_back(it));
        let gist = |it: &score::Violation| (it.hard, it.cost, it.finding.breach);
        // Equal ones are paired first, as one name may cover several rules.
        let mut unpaired = Vec::new();
        for new in after.violations() {
            let alike = old.entry(after.key(new)).or_default();
            match alike.iter().position(|old| gist(old) == gist(new)) {
                Some(same) => drop(alike.remove(same)),
                None => unpaired.push(new),
            }
        }
        let mut changes: Vec<_> =
            unpaired.into_iter().map(|new| [old[&after.key(new)].pop_front(), Some(new)]).collect();
        changes.extend(old.into_values().flatten().map(|old| [Some(old), None]));
        changes.sort_by_key(|sides| !sides.iter().flatten().any(|violation| violation.hard));
        Self { before, after, changes }
    }

    pub fn text(&self) -> String {
        let price = |it: &score::Violation| match it.hard {
            true => "hard".into(),
            false => format!("cost {}", it.cost),
        };
        let line = |side: Side, it: &score::Violation| {
            format!("{}: {}", price(it), finding(side.model, &it.finding))
        };
        let (mut new, mut changed, mut gone) = (Vec::new(), Vec::new(), Vec::new());
        for &sides in &self.changes {
            match sides {
                [Some(old), Some(it)] if price(old) == price(it) => {
                    let was = self.before.describe(old).detail;
                    changed.push(format!("{}. It was {was}", line(self.after, it)));
                }
                [Some(old), Some(it)] => {
                    changed.push(format!("{}, now {}", price(old), line(self.after, it)));
                }
                [old, it] => {
                    gone.extend(old.map(|old| line(self.before, old)));
                    new.extend(it.map(|it| line(self.after, it)));
                }
            }
        }
        let lists =
            [("Newly broken", new), ("Judged differently", changed), ("No longer broken", gone)];
        let mut parts = lists.map(|(title, lines)| list(title, lines.into_iter())).to_vec();
        parts.retain(|part| !part.is_empty());
        if parts.is_empty() {
            parts.push("Nothing changes for this roster.\n".into());
        }
        let (before, after) = (self.before.verdict(), self.after.verdict());
        format!(
            "{}\nUnder the old rules: {before}.\nUnder the new rules: {after}.\n",
            parts.join("\n")
        )
    }

    pub fn fields(&self) -> Fields<'a> {
        let summary = |Side { model, report }| Summary {
            status: report.status(),
            cost: report.cost(),
            provenance: provenance::fields(model),
        };
        let changes = self.changes.iter().map(|[before, after]| Change {
            before: before.map(|it| self.before.describe(it)),
            after: after.map(|it| self.after.describe(it)),
        });
        Fields {
            before: summary(self.before),
            after: summary(self.after),
            violation_changes: changes.collect(),
        }
    }
}
