//! Conflicts and changes for scripts. `docs/reasons.md` and `docs/replanning.md` describe each field.

use indexmap::IndexMap;
use serde::Serialize;

use super::json::{Assignment, Row, Violation, assignment, describe};
use super::reasons::{self, Conflict, Culprit, Reasons};
use crate::model::Model;

/// A rule or a table row that is part of a conflict.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Cause<'a> {
    kind: &'static str,
    /// The rule's `##` comment, or else its text. For a table row, that of a rule made from it.
    pub rule: &'a str,
    /// The law or agreement that the rule comes from, if it names one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub citation: Option<&'a str>,
    /// The file of the rule or the table.
    pub file: &'a str,
    /// The sheet, for a row of a workbook.
    pub sheet: Option<&'a str>,
    /// The line or the row, counted from 1.
    pub line: u32,
    /// The people concerned. Empty for a rule about several.
    pub people: Vec<&'a str>,
    /// The days concerned.
    pub days: Vec<i32>,
    trace: Vec<Row<'a>>,
}

/// A cell that differs from the roster that was given.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Change<'a> {
    /// The person's name.
    pub staff: &'a str,
    /// Counted from 0.
    pub day: i32,
    /// Such as `2027-03-01`.
    pub date: String,
    /// What they had, unless it was a plain day off.
    pub before: Option<Assignment<'a>>,
    /// What they have now, likewise.
    pub after: Option<Assignment<'a>>,
}

/// The fields that a conflict adds to an object.
#[derive(Serialize)]
pub struct ConflictFields<'a> {
    conflict: Vec<Cause<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    reason: Option<Reason<'a>>,
}

#[derive(Serialize)]
struct Reason<'a> {
    text: &'a str,
    minimal: bool,
    shortage: Option<i64>,
}

/// The fields that [`Reasons`] add to the result.
#[derive(Serialize)]
pub struct Fields<'a> {
    #[serde(flatten)]
    conflict: ConflictFields<'a>,
    #[serde(skip_serializing_if = "Option::is_none")]
    relaxed: Option<Relaxed>,
    #[serde(skip_serializing_if = "Option::is_none")]
    changes: Option<Vec<Change<'a>>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    replan: Option<Replan<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    adjustment: Option<Adjustment>,
}

#[derive(Serialize)]
struct Adjustment {
    max_move: i64,
    passes: u32,
    neighbourhood_bound: Option<i64>,
}

#[derive(Serialize)]
struct Relaxed {
    least: bool,
    cheapest: bool,
}

#[derive(Serialize)]
struct Replan<'a> {
    change_cost: i64,
    freeze_before: Option<String>,
    excused: Vec<Violation<'a>>,
    departed: &'a [String],
    dropped: &'a [String],
    unlisted: Vec<&'a str>,
}

pub fn fields<'a>(model: &'a Model, reasons: &'a Reasons) -> Fields<'a> {
    let replanned = reasons.replanned.as_ref();
    let excused = |finding| {
        let mut violation = describe(model, finding);
        violation.hard = true;
        violation
    };
    Fields {
        conflict: conflict_fields(model, reasons.conflict.as_ref()),
        relaxed: reasons.relaxed.map(|it| Relaxed { least: it.least, cheapest: it.cheapest }),
        adjustment: reasons.adjusted.map(|it| Adjustment {
            max_move: it.most,
            passes: it.passes,
            neighbourhood_bound: it.bound,
        }),
        changes: replanned.map(|it| changes(model, &it.changes)),
        replan: replanned.map(|it| Replan {
            change_cost: it.change_cost,
            freeze_before: (it.frozen > 0).then(|| model.horizon.date(it.frozen).to_string()),
            excused: it.excused.iter().map(excused).collect(),
            departed: &it.departed,
            dropped: &it.dropped,
            unlisted: (it.unlisted.iter().map(|&staff| &model.staff[staff]))
                .filter_map(|person| person.pool.is_none().then_some(&*person.name))
                .collect(),
        }),
    }
}

pub fn conflict_fields<'a>(model: &'a Model, conflict: Option<&'a Conflict>) -> ConflictFields<'a> {
    ConflictFields {
        conflict: conflict.map_or(Vec::new(), |conflict| causes(model, conflict)),
        reason: conflict.map(|it| Reason {
            text: &it.sentence,
            minimal: it.minimal,
            shortage: it.short,
        }),
    }
}

/// The rules, and then each of their table rows once.
pub fn causes<'a>(model: &'a Model, conflict: &Conflict) -> Vec<Cause<'a>> {
    let cause = |kind, culprit: &Culprit, place| {
        let Row { file, sheet, line } = Row::of(model, place);
        Cause {
            kind,
            rule: &model.origins[culprit.origin].name,
            citation: model.origins[culprit.origin].citation.as_deref(),
            file,
            sheet,
            line,
            people: culprit.people.iter().map(|&staff| model.staff[staff].name.as_str()).collect(),
            days: culprit.days.clone(),
            trace: culprit.trace(model).map(|place| Row::of(model, place)).collect(),
        }
    };
    let mut rows = IndexMap::new();
    for culprit in &conflict.culprits {
        for row in &culprit.rows {
            rows.entry(row).or_insert_with(|| cause("row", culprit, row));
        }
    }
    let rules = conflict.culprits.iter().map(|it| cause("rule", it, it.place(model)));
    rules.chain(rows.into_values()).collect()
}

pub fn changes<'a>(model: &'a Model, changes: &[reasons::Change]) -> Vec<Change<'a>> {
    let described = reasons::Change::net(model, changes).into_iter().map(|change| Change {
        staff: &model.staff[change.staff].name,
        day: change.day,
        date: model.horizon.date(change.day).to_string(),
        before: assignment(model, change.staff, change.day, &change.from),
        after: assignment(model, change.staff, change.day, &change.to),
    });
    described.collect()
}
