//! The result for scripts. `docs/commands.md` describes each field.

use serde::Serialize;

use super::booking::Booking;
use super::{Report, Scored, Status, findings, provenance, reasons_json, rounds, steps, words};
use crate::model::{Activity, Day, Duty, Model, Place, ShiftId, StaffId};
use crate::score::{self, Finding};

/// The version of every JSON object that a command prints. Adding a field does not change it.
pub const FORMAT: u32 = 1;

/// One object, on one line.
pub fn line(document: &impl Serialize) -> String {
    serde_json::to_string(document).expect("no document has a map or a fallible field") + "\n"
}

/// One person's shift or leave on one day.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Assignment<'a> {
    /// The person's name.
    pub staff: &'a str,
    /// Counted from 0.
    pub day: i32,
    /// Such as `2027-03-01`.
    pub date: String,
    /// The name of the shift, the leave or the combination.
    pub shift: &'a str,
    /// The skill that they fill, if they have skills and work.
    pub skill: Option<&'a str>,
    /// When the duty starts, if the solver chose that, in minutes from the midnight that opens day 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub start: Option<i64>,
    /// When it ends, likewise.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub end: Option<i64>,
    /// What such a duty consists of, in order of time. A round leaves gaps for travel and waiting.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub parts: Vec<Part<'a>>,
}

/// A stretch of a duty that is spent on one thing.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Part<'a> {
    /// What it is spent on.
    pub kind: PartKind,
    /// In minutes from the midnight that opens day 0.
    pub start: i64,
    /// Likewise.
    pub end: i64,
    /// The department, task or other skill, if the person has skills. In a round, the client.
    pub at: Option<&'a str>,
    /// For a client with several visits, which of them this is, counted from 1 in the model's order.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub visit: Option<usize>,
}

/// What a [`Part`] is spent on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum PartKind {
    /// Paid work.
    Work,
    /// An unpaid break.
    Break,
    /// A visit in a round.
    Visit,
}

/// A visit that is made too seldom.
#[derive(Serialize)]
struct Missed<'a> {
    client: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    visit: Option<usize>,
    days: &'a [Day],
    due: u32,
    made: u32,
    hard: bool,
    cost: i64,
}

/// A broken hard rule, or something that costs.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Violation<'a> {
    /// The rule's `##` comment, or else its text, and then its citation in square brackets.
    pub rule: &'a str,
    /// The law or agreement that the rule comes from, if it names one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub citation: Option<&'a str>,
    /// The file that states the rule, or that applies it if it comes from the standard library.
    pub file: &'a str,
    /// The line in that file, counted from 1.
    pub line: u32,
    /// The person concerned, unless it is a rule about several.
    pub staff: Option<&'a str>,
    /// The first day concerned that lies in the horizon.
    pub day: Option<i32>,
    /// For a rule about the time of day, when the period starts, in minutes from the midnight that opens day 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub time: Option<i64>,
    /// Whether it makes the roster illegal.
    pub hard: bool,
    /// Zero if it is hard.
    pub cost: i64,
    /// Every day concerned. Days of history are negative.
    pub days: &'a [i32],
    /// How the rule is missed, such as `6 days in a row, at most 5`.
    pub detail: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    row: Option<Row<'a>>,
}

/// A row of a table, or a line of a file.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub(super) struct Row<'a> {
    pub file: &'a str,
    pub sheet: Option<&'a str>,
    pub line: u32,
}

impl<'a> Row<'a> {
    pub fn of(model: &'a Model, place: &Place) -> Self {
        let source = &model.sources[place.source];
        Self { file: &source.name, sheet: source.sheet.as_deref(), line: place.line }
    }
}

#[derive(Serialize)]
struct Document<'a> {
    format: u32,
    status: Status,
    cost: Option<i64>,
    bound: Option<i64>,
    root_bound: Option<f64>,
    nodes: u64,
    seconds: f64,
    assignments: Vec<Assignment<'a>>,
    violations: Vec<Violation<'a>>,
    unjudged: Vec<Violation<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    missed_visits: Option<Vec<Missed<'a>>>,
    #[serde(flatten)]
    reasons: reasons_json::Fields<'a>,
    #[serde(flatten)]
    provenance: provenance::Fields<'a>,
}

pub fn json(model: &Model, report: &Report) -> String {
    let unjudged = report.scored.iter().flat_map(|scored| &scored.score.unjudged);
    let document = Document {
        format: FORMAT,
        status: report.status(),
        cost: report.cost(),
        bound: report.bound(),
        root_bound: report.search.and_then(|search| search.root_bound),
        nodes: report.search.map_or(0, |search| search.nodes),
        seconds: report.elapsed.as_millis() as f64 / 1000.0,
        assignments: assignments(model, report),
        violations: violations(model, report),
        unjudged: unjudged.map(|finding| describe(model, finding)).collect(),
        missed_visits: missed(model, report),
        reasons: reasons_json::fields(model, &report.reasons),
        provenance: provenance::fields(model),
    };
    line(&document)
}

fn missed<'a>(model: &'a Model, report: &Report) -> Option<Vec<Missed<'a>>> {
    let (scored, routing) = report.scored.as_ref().zip(model.routing.as_ref())?;
    let missed = rounds::missed(model, &scored.roster).into_iter().map(|it| Missed {
        client: words::site(model, it.visit.client),
        visit: routing.number(it.id),
        days: &it.need.days,
        due: it.need.times,
        made: it.need.times - it.short,
        hard: it.cost().is_none(),
        cost: it.cost().unwrap_or(0),
    });
    Some(missed.collect())
}

pub fn assignments<'a>(model: &'a Model, report: &Report) -> Vec<Assignment<'a>> {
    let Some(Scored { roster, .. }) = &report.scored else { return Vec::new() };
    let days = |staff| (0..model.horizon.days).map(move |day| (staff, day));
    let cells = model.staff.ids().flat_map(days);
    cells
        .filter_map(|(staff, day)| assignment(model, staff, day, &Booking::of(roster, staff, day)))
        .collect()
}

/// A plain day off is none.
pub(super) fn assignment<'a>(
    model: &'a Model,
    staff: StaffId,
    day: Day,
    Booking { shift, skill, duty }: &Booking,
) -> Option<Assignment<'a>> {
    (*shift != ShiftId::OFF).then(|| Assignment {
        staff: &model.staff[staff].name,
        day,
        date: model.horizon.date(day).to_string(),
        shift: &model.shifts[*shift].name,
        skill: skill.map(|skill| model.skills[skill].as_str()),
        start: duty.as_ref().map(|duty| duty.start),
        end: duty.as_ref().map(|duty| duty.end),
        parts: parts(model, duty.as_ref()),
    })
}

fn parts<'a>(model: &'a Model, duty: Option<&Duty>) -> Vec<Part<'a>> {
    let parts = duty.iter().flat_map(|duty| &duty.parts).map(|part| {
        let kind = match part.activity {
            Activity::Work(_) => PartKind::Work,
            Activity::Visit(_) => PartKind::Visit,
            Activity::Break | Activity::BreakAt(_) => PartKind::Break,
        };
        let visit = match (part.activity, &model.routing) {
            (Activity::Visit(visit), Some(routing)) => routing.number(visit),
            _ => None,
        };
        Part { kind, start: part.start, end: part.end, at: steps::at(model, part.activity), visit }
    });
    parts.collect()
}

pub fn violations<'a>(model: &'a Model, report: &'a Report) -> Vec<Violation<'a>> {
    report.violations().iter().map(|it| violation(model, it)).collect()
}

pub(super) fn violation<'a>(model: &'a Model, it: &'a score::Violation) -> Violation<'a> {
    Violation { hard: it.hard, cost: it.cost, ..describe(model, &it.finding) }
}

pub(super) fn describe<'a>(model: &'a Model, finding: &'a Finding) -> Violation<'a> {
    let (origin, place) =
        (&model.origins[finding.origin], words::own_place(model, finding.origin, finding.staff));
    Violation {
        rule: &origin.name,
        citation: origin.citation.as_deref(),
        file: &model.sources[place.source].name,
        line: place.line,
        staff: finding.staff.map(|staff| model.staff[staff].name.as_str()),
        day: finding.first_day(),
        time: finding.time,
        hard: false,
        cost: 0,
        days: &finding.days,
        detail: findings::detail(model, finding),
        row: origin.row.as_ref().map(|row| Row::of(model, row)),
    }
}
