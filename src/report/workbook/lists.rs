//! The sheets that are plain lists.

use rust_xlsxwriter::{Format, Worksheet, XlsxError};

use super::grid::{changed, marked};
use super::sheet::{Entry, Sheet, boxed, heading};
use super::times::moment;
use crate::report::figures::Figures;
use crate::report::marks::Severity;
use crate::report::reasons::Reasons;
use crate::report::verdict::verdict;
use crate::report::{Report, labels, provenance, words};
use crate::score::Finding;

pub fn summary(report: &Report, figures: &Figures) -> Result<Worksheet, XlsxError> {
    let (model, verdict) = (figures.model, verdict(figures.model, report));
    let mut rows: Vec<(&str, Entry)> = vec![
        ("Model", labels::ward(model).into()),
        ("Days", labels::period(model, 0..model.horizon.days).into()),
        ("Status", report.status().to_string().into()),
        ("Result", verdict.headline.into()),
        ("Meaning", verdict.explanation.into()),
        ("Cost", Entry::Count(figures.scored.score.cost)),
    ];
    rows.extend(report.bound().map(|bound| ("Bound", Entry::Count(bound))));
    let Reasons { conflict, replanned, .. } = &report.reasons;
    rows.extend(conflict.iter().map(|conflict| ("Reason", (&*conflict.sentence).into())));
    rows.extend(replanned.iter().map(|replanned| ("Changes", replanned.summary(model).into())));
    rows.push(("Roster version", provenance::VERSION.into()));
    rows.extend(provenance::lines(model).map(|line| ("Rule version", line.into())));

    let mut sheet = Sheet::new("Summary")?;
    let text = boxed().set_text_wrap().set_align(rust_xlsxwriter::FormatAlign::Left);
    let key = rows.len() as u32 + 1;
    for (row, (label, entry)) in (0..).zip(rows) {
        sheet.put(row, 0, label, &heading())?;
        sheet.heighten(row, entry.lines())?;
        sheet.put(row, 1, entry, &text)?;
    }
    let marks = [
        (marked(boxed(), Severity::Soft), "A soft rule is missed on this cell"),
        (marked(boxed(), Severity::Hard), "A hard rule is broken on this cell"),
        (changed(boxed()), "This cell differs from the published roster"),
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
    headings.extend(model.declared_shifts().map(|shift| &*model.shifts[shift].name));
    let rows = figures.people.iter().map(|&staff| {
        let (person, totals) = (&model.staff[staff], &figures.totals[staff]);
        let mut row = vec![(&*person.name).into(), person.contract.as_deref().unwrap_or("").into()];
        row.extend(figures.columns.iter().map(|column| Entry::from(column.of(totals))));
        row.extend(model.declared_shifts().map(|shift| Entry::Count(totals.shifts[shift])));
        row
    });
    Sheet::list("Staff", &headings, rows)
}

/// The lists that have something in them.
pub fn details(report: &Report, figures: &Figures) -> Result<Vec<Worksheet>, XlsxError> {
    let (model, score) = (figures.model, &figures.scored.score);
    let mut sheets = Vec::new();
    let mut add = |name, headings: &[&str], rows: &mut dyn Iterator<Item = Vec<Entry>>| {
        let mut rows = rows.peekable();
        if rows.peek().is_some() {
            sheets.push(Sheet::list(name, headings, rows)?);
        }
        Ok::<(), XlsxError>(())
    };

    let Reasons { conflict, replanned, .. } = &report.reasons;
    let mut culprits = conflict.iter().flat_map(|it| &it.culprits).flat_map(|culprit| {
        labels::culprit_sources(model, culprit).into_iter().map(|(place, text)| {
            let row = [labels::rule(model, culprit.origin), culprit.concerns(model), place, text];
            row.map(Entry::Text).into()
        })
    });
    add("Conflict", &["Rule", "Concerns", labels::WHERE, "Text"], &mut culprits)?;

    let mut changes = figures.changes.iter().map(|change| {
        let (day, [from, to]) = (Entry::Date(model.horizon.date(change.day)), change.sides(model));
        vec![day, (&*model.staff[change.staff].name).into(), from.into(), to.into()]
    });
    add("Changes", &["Date", labels::NAME, "Before", "After"], &mut changes)?;

    let mut missed = figures.missed.iter().map(|it| {
        vec![
            words::site(model, it.visit.client).into(),
            it.when(model).into(),
            it.what().into(),
            it.cost().map_or("required".into(), Entry::Count),
            labels::source(model, it.visit.origin, None).into(),
        ]
    });
    add("Missed visits", &["Client", "When", "Visit", "Cost", labels::WHERE], &mut missed)?;

    let judged = figures.marks.rules.iter().flat_map(|rule| {
        let soft = if rule.wage { "pay" } else { "soft" };
        let kind = if rule.hard { "hard" } else { soft };
        rule.violations.iter().map(move |it| (&it.finding, kind, it.cost))
    });
    let excused = replanned.iter().flat_map(|it| &it.excused).map(|it| (it, "excused", 0));
    let mut broken = judged.chain(excused).map(|(it, kind, cost)| {
        [finding(figures, it), vec![kind.into(), Entry::Count(cost)]].concat()
    });
    add("Broken rules", &[&FINDING[..], &["Kind", "Cost"]].concat(), &mut broken)?;
    add("Not judged yet", &FINDING, &mut score.unjudged.iter().map(|it| finding(figures, it)))?;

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
    add("Wishes", &[labels::NAME, "Date", "Wish", "Granted", "Rule", labels::WHERE], &mut wishes)?;
    Ok(sheets)
}

const FINDING: [&str; 6] = ["Rule", labels::NAME, "From", "To", "Detail", labels::WHERE];

fn finding(figures: &Figures, finding: &Finding) -> Vec<Entry> {
    let model = figures.model;
    let date = |day: Option<&_>| match day.map(|&day| model.horizon.date(day)) {
        // History can reach back past the first date that a workbook has.
        Some(date) if date.year() < 1900 => date.to_string().into(),
        date => date.map_or(Entry::Empty, Entry::Date),
    };
    let period = model.grid.map_or(0, |grid| grid.period);
    let [from, to] = match finding.time {
        Some(time) => [time, time + period].map(|time| moment(model, time)),
        None => [finding.days.first(), finding.days.last()].map(date),
    };
    vec![
        labels::rule(model, finding.origin).into(),
        finding.staff.map_or("", |staff| &model.staff[staff].name).into(),
        from,
        to,
        figures.what(finding).into(),
        labels::source(model, finding.origin, finding.staff).into(),
    ]
}
