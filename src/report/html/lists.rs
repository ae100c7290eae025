//! The tables under the grid, as text.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use crate::model::{Minutes, Model, ShiftId};
use crate::report::figures::{Figures, Value};
use crate::report::marks::Broken;
use crate::report::{findings, labels, reasons, reasons_text, words};
use crate::score::{Breach, Finding, Unit, Violation};

/// With more shifts than this, only the workbook counts each person's days on each.
const COUNTED_SHIFTS: usize = 14;

/// The stretches that are listed for one rule about the time of day. The plots show them all.
const LISTED_STRETCHES: usize = 20;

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
    let few = model.declared_shifts().count() <= COUNTED_SHIFTS;
    let shifts: Vec<_> = model.declared_shifts().filter(|_| few).collect();
    let rows = figures.people.iter().map(|&staff| {
        let (person, totals) = (&model.staff[staff], &figures.totals[staff]);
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
    pub wage: bool,
    pub lines: Vec<(Line, i64)>,
    /// How many stretches are not listed, and what they cost.
    pub rest: Option<(usize, i64)>,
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
        who: finding.staff.map_or("The team", |staff| &model.staff[staff].name).into(),
        days: words::days(model, finding),
        what: findings::detail(model, finding),
        source: labels::source(model, finding.origin, finding.staff),
    }
}

pub fn lines(model: &Model, findings: &[Finding]) -> Vec<Line> {
    findings.iter().map(|finding| line(model, finding)).collect()
}

pub fn rules(figures: &Figures) -> Vec<Rule> {
    let model = figures.model;
    let worded = |finding| Line { what: figures.what(finding), ..line(model, finding) };
    let rules = figures.marks.rules.iter().map(|rule| {
        let others = rule.violations.iter().filter(|it| it.finding.time.is_none());
        let mut stretches = stretches(model, &rule.violations);
        stretches.sort_by_key(|it| (Reverse(it.cost), it.start));
        let rest = stretches.split_off(stretches.len().min(LISTED_STRETCHES));
        stretches.sort_by_key(|it| it.start);
        let cost = rest.iter().map(|it| it.cost).fold(0, i64::saturating_add);
        let timed = stretches.iter().map(|it| {
            let day = words::day_of(model, it.start);
            let days =
                format!("{} {}", words::day(model, day), words::span(model, day, it.start, it.end));
            (Line { days, ..worded(it.first) }, it.cost)
        });
        let lines = others.map(|it| (worded(&it.finding), it.cost)).chain(timed);
        Rule {
            name: labels::rule(model, rule.origin),
            hard: rule.hard,
            wage: rule.wage,
            cost: rule.cost,
            lines: if rule.wage { vec![(wage(model, rule), rule.cost)] } else { lines.collect() },
            rest: (!rest.is_empty()).then_some((rest.len(), cost)),
        }
    });
    rules.collect()
}

/// Periods in a row in which one count misses its limit in the same way.
struct Stretch<'a> {
    first: &'a Finding,
    start: Minutes,
    end: Minutes,
    cost: i64,
}

fn stretches<'a>(model: &Model, violations: &[&'a Violation]) -> Vec<Stretch<'a>> {
    let period = model.grid.map_or(1, |grid| grid.period);
    let mut timed: Vec<_> =
        violations.iter().filter_map(|&it| Some((it.finding.time?, it))).collect();
    timed.sort_by_key(|it| it.0);
    let (mut stretches, mut open) = (Vec::<Stretch>::new(), FxHashMap::<_, usize>::default());
    for (start, Violation { finding, cost, .. }) in timed {
        let key =
            |time| (time, finding.counted, &model.origins[finding.origin].place, &finding.days);
        let before =
            open.remove(&key(start)).filter(|&at| stretches[at].first.breach == finding.breach);
        let at = before.unwrap_or_else(|| {
            stretches.push(Stretch { first: finding, start, end: start, cost: 0 });
            stretches.len() - 1
        });
        stretches[at].end += period;
        stretches[at].cost = stretches[at].cost.saturating_add(*cost);
        open.insert(key(start + period), at);
    }
    stretches
}

/// All that one wage pays for, in one line.
fn wage(model: &Model, rule: &Broken) -> Line {
    let findings = || rule.violations.iter().map(|it| &it.finding);
    let people: BTreeSet<_> = findings().filter_map(|finding| finding.staff).collect();
    let days: BTreeSet<_> = findings().filter_map(Finding::first_day).collect();
    let mut amounts: Vec<(Unit, i64)> = Vec::new();
    for finding in findings() {
        let Breach::Outside { unit, value, .. } = finding.breach else { continue };
        match amounts.iter_mut().find(|it| it.0 == unit) {
            Some(amount) => amount.1 += value,
            None => amounts.push((unit, value)),
        }
    }
    Line {
        who: words::people(model, &Vec::from_iter(people)),
        days: words::stretches(model, &Vec::from_iter(days)),
        what: words::several(amounts.into_iter().map(|it| findings::paid(it.0, it.1)).collect()),
        ..line(model, &rule.violations[0].finding)
    }
}

/// For each visit that is made too seldom: the client, when, what, the source and the cost.
pub fn missed(figures: &Figures) -> Vec<[String; 5]> {
    let model = figures.model;
    let rows = figures.missed.iter().map(|it| {
        [
            words::site(model, it.visit.client).into(),
            it.when(model),
            it.what(),
            labels::source(model, it.visit.origin, None),
            it.cost().map_or("required".into(), |cost| cost.to_string()),
        ]
    });
    rows.collect()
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
    let changes = replanned.net(model).into_iter().map(|change| {
        let [from, to] = change.sides(model);
        [words::day(model, change.day), model.staff[change.staff].name.clone(), from, to]
    });
    Replanned {
        summary: replanned.summary(model),
        frozen: (replanned.frozen > 0).then(|| words::day(model, replanned.frozen - 1)),
        changes: changes.collect(),
        excused: lines(model, &replanned.excused),
    }
}
