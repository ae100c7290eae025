//! The tables under the grid, as text.

use crate::model::{Model, ShiftId};
use crate::report::figures::{Figures, Value};
use crate::report::{labels, reasons, reasons_text, words};
use crate::score::Finding;

/// With more shifts than this, only the workbook counts each person's days on each.
const COUNTED_SHIFTS: usize = 14;

pub struct People {
    pub headings: Vec<&'static str>,
    pub shifts: Vec<ShiftId>,
    pub contracts: bool,
    pub rows: Vec<Person>,
}

pub struct Person {
    pub name: String,
    pub contract: String,
    pub values: Vec<String>,
}

/// Hours as `7:30`, which lines up in a column.
pub fn value(value: Value) -> String {
    match value {
        Value::Count(count) => count.to_string(),
        Value::Time(minutes) => format!("{}:{:02}", minutes / 60, minutes % 60),
    }
}

pub fn people(figures: &Figures) -> People {
    let model = figures.model;
    let few = model.shifts.len() <= COUNTED_SHIFTS + 1;
    let shifts: Vec<_> = model.shifts.ids().skip(1).filter(|_| few).collect();
    let rows = model.staff.iter().zip(figures.totals.iter()).map(|(person, totals)| {
        let values = figures.columns.iter().map(|column| column.of(totals));
        let counts = shifts.iter().map(|&shift| Value::Count(totals.shifts[shift]));
        Person {
            name: person.name.clone(),
            contract: person.contract.clone().unwrap_or_default(),
            values: values.chain(counts).map(value).collect(),
        }
    });
    People {
        headings: figures.columns.iter().map(|column| column.heading()).collect(),
        contracts: model.staff.iter().any(|person| person.contract.is_some()),
        rows: rows.collect(),
        shifts,
    }
}

pub struct Rule {
    pub name: String,
    pub hard: bool,
    pub cost: i64,
    pub lines: Vec<(Line, i64)>,
}

/// One finding.
pub struct Line {
    pub rule: String,
    pub who: String,
    pub days: String,
    pub what: String,
    pub source: String,
}

fn line(model: &Model, finding: &Finding) -> Line {
    Line {
        rule: labels::rule(model, finding.origin),
        who: finding.staff.map_or("The ward", |staff| &model.staff[staff].name).into(),
        days: words::days(model, finding),
        what: words::breach(finding.breach),
        source: labels::source(model, finding.origin, finding.staff),
    }
}

pub fn lines(model: &Model, findings: &[Finding]) -> Vec<Line> {
    findings.iter().map(|finding| line(model, finding)).collect()
}

pub fn rules(figures: &Figures) -> Vec<Rule> {
    let model = figures.model;
    let worded = |finding| Line { what: figures.what(finding), ..line(model, finding) };
    let rules = figures.marks.rules.iter().map(|rule| Rule {
        name: labels::rule(model, rule.origin),
        hard: rule.hard,
        cost: rule.cost,
        lines: rule.violations.iter().map(|it| (worded(&it.finding), it.cost)).collect(),
    });
    rules.collect()
}

/// One person's wishes. Days in a row with the same wish and the same fate are one entry.
pub struct Wishes {
    pub name: String,
    pub granted: Vec<String>,
    pub refused: Vec<String>,
}

pub fn wishes(figures: &Figures) -> Vec<Wishes> {
    let model = figures.model;
    let people = figures.wishes.chunk_by(|a, b| a.staff == b.staff).map(|wishes| {
        let entries = |granted: bool| {
            let fated = wishes.iter().filter(|wish| wish.granted == granted);
            let worded: Vec<_> = fated.map(|wish| (wish.day, wish.words(model))).collect();
            let runs = worded.chunk_by(|a, b| a.0 + 1 == b.0 && a.1 == b.1).map(|run| {
                let days: Vec<_> = run.iter().map(|wish| wish.0).collect();
                format!("{}: {}", words::stretches(model, &days), run[0].1)
            });
            runs.collect()
        };
        let name = model.staff[wishes[0].staff].name.clone();
        Wishes { name, granted: entries(true), refused: entries(false) }
    });
    people.collect()
}

pub struct Conflict<'a> {
    pub sentence: &'a str,
    pub heading: &'static str,
    pub culprits: Vec<Culprit>,
}

pub struct Culprit {
    pub rule: String,
    pub concerns: String,
    /// Each place, with its line of text.
    pub sources: Vec<(String, String)>,
}

pub fn conflict<'a>(model: &Model, conflict: &'a reasons::Conflict) -> Conflict<'a> {
    let culprits = conflict.culprits.iter().map(|culprit| Culprit {
        rule: labels::rule(model, culprit.origin),
        concerns: culprit.concerns(model),
        sources: labels::culprit_sources(model, culprit),
    });
    Conflict {
        sentence: &conflict.sentence,
        heading: reasons_text::title(conflict),
        culprits: culprits.collect(),
    }
}

pub struct Replanned {
    pub summary: String,
    /// The last day that was frozen.
    pub frozen: Option<String>,
    /// The day, the person, what they had and what they have now.
    pub changes: Vec<[String; 4]>,
    pub excused: Vec<Line>,
}

pub fn replanned(model: &Model, replanned: &reasons::Replanned) -> Replanned {
    let changes = replanned.changes.iter().map(|change| {
        let person = &model.staff[change.staff];
        let cell = |cell| labels::cell_or_off(model, person, cell);
        [words::day(model, change.day), person.name.clone(), cell(change.from), cell(change.to)]
    });
    Replanned {
        summary: replanned.summary(),
        frozen: (replanned.frozen > 0).then(|| words::day(model, replanned.frozen - 1)),
        changes: changes.collect(),
        excused: lines(model, &replanned.excused),
    }
}
