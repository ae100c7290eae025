//! The sheets that go by the time of day: the visits, each step of each duty, and cover by period.

use jiff::SignedDuration;
use rust_xlsxwriter::{Worksheet, XlsxError};

use super::sheet::{Entry, Sheet};
use crate::model::{Minutes, Model, Routing};
use crate::report::figures::{Curve, Figures, Staffing, Value};
use crate::report::{labels, steps, words};

/// What the calendar and the clock show.
pub fn moment(model: &Model, time: Minutes) -> Entry {
    let clock = SignedDuration::from_mins(model.horizon.clock(0, time));
    Entry::Moment(model.horizon.start.at(0, 0, 0, 0).saturating_add(clock))
}

pub fn parts(figures: &Figures) -> Result<Worksheet, XlsxError> {
    let (model, roster) = (figures.model, &figures.scored.roster);
    let days = |&staff| (0..model.horizon.days).map(move |day| (staff, day));
    let rows = figures.people.iter().flat_map(days).flat_map(|(staff, day)| {
        steps::steps(model, roster, staff, day).into_iter().map(move |part| {
            vec![
                (&*model.staff[staff].name).into(),
                Entry::Date(model.horizon.date(day)),
                (&*model.shifts[roster.cell(staff, day).shift].name).into(),
                part.kind().into(),
                part.at(model).map_or(Entry::Empty, Entry::from),
                moment(model, part.start),
                moment(model, part.end),
                Value::Time(part.end - part.start).into(),
            ]
        })
    });
    let headings = [labels::NAME, "Date", "Shift", "Kind", "At", "Start", "End", "Hours"];
    Sheet::list("Times", &headings, rows)
}

/// In order of time.
pub fn visits(figures: &Figures, routing: &Routing) -> Result<Worksheet, XlsxError> {
    let (model, duties) = (figures.model, figures.scored.roster.duties.iter());
    let mut made: Vec<_> =
        duties.flat_map(|(&key, duty)| duty.visits().map(move |it| (key, it.0, it.1))).collect();
    made.sort_by_key(|(.., part)| part.start);
    let rows = made.into_iter().map(|((staff, day), visit, part)| {
        let visit = &routing.visits[visit];
        vec![
            words::site(model, visit.client).into(),
            Entry::Date(model.horizon.date(day)),
            (&*model.staff[staff].name).into(),
            moment(model, part.start),
            moment(model, part.end),
            Entry::Count(part.end - part.start),
            words::window(visit).into(),
        ]
    });
    let headings = ["Client", "Date", labels::NAME, "Start", "End", "Minutes", "May start"];
    Sheet::list("Visits", &headings, rows)
}

/// A row for each period in which anyone is there or anything is asked.
pub fn cover(figures: &Figures, period: Minutes) -> Result<Worksheet, XlsxError> {
    type Read = fn(Staffing) -> Option<Entry>;
    let kinds: [(&str, Read); 3] = [
        ("", |it| Some(Entry::Staffed(it.people, it.missed))),
        (", at least", |it| it.min.map(Entry::Count)),
        (", at most", |it| it.max.map(Entry::Count)),
    ];
    let curves = &figures.curves;
    let mut columns: Vec<(String, &Curve, Read)> = Vec::new();
    for curve in curves {
        let used = kinds.iter().filter(|kind| curve.periods.iter().any(|&it| kind.1(it).is_some()));
        columns
            .extend(used.map(|&(suffix, read)| (format!("{}{suffix}", curve.label), curve, read)));
    }
    let matters = |it: Staffing| it.people != 0 || it.min.is_some() || it.max.is_some();
    let periods = 0..curves.first().map_or(0, |curve| curve.periods.len());
    let rows = periods.filter(|&at| curves.iter().any(|it| matters(it.periods[at]))).map(|at| {
        let cells =
            columns.iter().map(|(_, it, read)| read(it.periods[at]).unwrap_or(Entry::Empty));
        std::iter::once(moment(figures.model, at as Minutes * period)).chain(cells).collect()
    });
    let headings: Vec<_> = ["From"].into_iter().chain(columns.iter().map(|it| &*it.0)).collect();
    let mut sheet = Sheet::list("Cover by period", &headings, rows)?;
    sheet.set_freeze_panes(1, 1)?.set_repeat_columns(0, 0)?;
    sheet.set_print_fit_to_pages(columns.len().div_ceil(12) as u16, 0);
    Ok(sheet)
}
