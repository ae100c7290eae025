//! The sheets that are plain lists.

use rust_xlsxwriter::{Format, Worksheet, XlsxError};

use super::grid::marked;
use super::sheet::{Entry, Sheet, boxed, heading};
use crate::model::Model;
use crate::report::figures::Figures;
use crate::report::marks::Severity;
use crate::report::verdict::verdict;
use crate::report::{Report, labels, words};
use crate::score::Finding;

pub fn summary(report: &Report, figures: &Figures) -> Result<Worksheet, XlsxError> {
    let (model, verdict) = (figures.model, verdict(report));
    let mut rows: Vec<(&str, Entry)> = vec![
        ("Model", labels::ward(model).into()),
        ("Days", labels::period(model, 0..model.horizon.days).into()),
        ("Result", verdict.headline.into()),
        ("Meaning", verdict.explanation.into()),
        ("Cost", Entry::Count(figures.scored.score.cost)),
    ];
    rows.extend(report.bound().map(|bound| ("No roster costs less than", Entry::Count(bound))));

    let mut sheet = Sheet::new("Summary")?;
    let text = boxed().set_text_wrap().set_align(rust_xlsxwriter::FormatAlign::Left);
    let key = rows.len() as u32 + 1;
    for (row, (label, entry)) in (0..).zip(rows) {
        sheet.put(row, 0, label, &heading())?;
        sheet.put(row, 1, entry, &text)?;
    }
    let marks = [
        (marked(boxed(), Severity::Soft), "A soft rule is missed on this cell"),
        (marked(boxed(), Severity::Hard), "A hard rule is broken on this cell"),
    ];
    for (row, (format, meaning)) in (key..).step_by(2).zip(marks) {
        sheet.put(row, 0, Entry::Empty, &format)?;
        sheet.put(row, 1, meaning, &Format::new().set_indent(1))?;
    }
    sheet.widen(0, 24)?;
    sheet.widen(1, usize::MAX)?;
    Ok(sheet.0)
}

pub fn people(figures: &Figures) -> Result<Worksheet, XlsxError> {
    let model = figures.model;
    let mut headings = vec![labels::NAME, "Contract"];
    headings.extend(figures.columns.iter().map(|column| column.heading()));
    headings.extend(model.shifts.iter().skip(1).map(|shift| &*shift.name));
    let rows = model.staff.iter().zip(figures.totals.iter()).map(|(person, totals)| {
        let mut row = vec![(&*person.name).into(), person.contract.as_deref().unwrap_or("").into()];
        row.extend(figures.columns.iter().map(|column| Entry::from(column.of(totals))));
        row.extend(totals.shifts.iter().skip(1).map(|&days| Entry::Count(days)));
        row
    });
    Sheet::list("People", &headings, rows)
}

/// The lists that have something in them.
pub fn details(figures: &Figures) -> Result<Vec<Worksheet>, XlsxError> {
    let (model, score) = (figures.model, &figures.scored.score);
    let mut sheets = Vec::new();
    let mut add = |name, headings: &[&str], rows: &mut dyn Iterator<Item = Vec<Entry>>| {
        let mut rows = rows.peekable();
        if rows.peek().is_some() {
            sheets.push(Sheet::list(name, headings, rows)?);
        }
        Ok::<(), XlsxError>(())
    };

    let violations = figures.marks.rules.iter().flat_map(|rule| &rule.violations);
    let mut broken = violations.map(|it| {
        let kind = if it.hard { "hard" } else { "soft" };
        [finding(model, &it.finding), vec![kind.into(), Entry::Count(it.cost)]].concat()
    });
    add("Broken rules", &[&FINDING[..], &["Kind", "Cost"]].concat(), &mut broken)?;
    add("Not judged yet", &FINDING, &mut score.unjudged.iter().map(|it| finding(model, it)))?;

    let mut wishes = figures.wishes.iter().map(|wish| {
        vec![
            (&*model.staff[wish.staff].name).into(),
            Entry::Date(model.horizon.date(wish.day)),
            wish.words(model).into(),
            if wish.granted { "yes" } else { "no" }.into(),
            labels::rule(model, wish.origin).into(),
            labels::source(model, wish.origin, Some(wish.staff)).into(),
        ]
    });
    add("Wishes", &[labels::NAME, "Day", "Wish", "Granted", "Rule", "Source"], &mut wishes)?;
    Ok(sheets)
}

const FINDING: [&str; 6] = ["Rule", labels::NAME, "From", "To", "What", "Source"];

fn finding(model: &Model, finding: &Finding) -> Vec<Entry> {
    let date = |day: Option<&_>| match day.map(|&day| model.horizon.date(day)) {
        // History can reach back past the first date that a workbook has.
        Some(date) if date.year() < 1900 => date.to_string().into(),
        date => date.map_or(Entry::Empty, Entry::Date),
    };
    vec![
        labels::rule(model, finding.origin).into(),
        finding.staff.map_or("", |staff| &model.staff[staff].name).into(),
        date(finding.days.first()),
        date(finding.days.last()),
        words::breach(finding.breach).into(),
        labels::source(model, finding.origin, finding.staff).into(),
    ]
}
