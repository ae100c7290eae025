//! A grid's header that gives only the day of the month.

use std::collections::BTreeSet;

use jiff::Span;
use jiff::civil::Date;

use super::dates::{Shape, Window, Written, is_run, weekday_of, wrong_weekday};
use super::header::{When, clash};
use super::sheet::cell_at;
use super::words::{self, Weekdays};
use super::{Cell, Findings, Problem, Sheet, Wrong};
use crate::diagnostic::quoted;

const USE_DATES: &str = "write whole dates in the header, as in `2027-03-01`";

fn number(sheet: &Sheet, cell: Cell) -> (i8, Weekdays) {
    match Written::parse(sheet.text(cell)) {
        Some(Written { shape: Shape::Number(day), weekdays }) => (day, weekdays),
        _ => (0, Weekdays::ANY),
    }
}

/// Whether a header could go from the one day to the other, perhaps skipping a weekend.
fn leads_to(before: i8, next: i8) -> bool {
    (1..=7).contains(&(next - before)) || (before >= 26 && next <= 3)
}

/// The most cells in a row that could be days. One number alone is none.
pub fn longest_run(sheet: &Sheet, cells: &[Cell]) -> usize {
    let numbers: Vec<_> = cells.iter().map(|&cell| number(sheet, cell).0).collect();
    let runs = numbers.chunk_by(|&before, &next| leads_to(before, next));
    runs.map(<[_]>::len).filter(|&length| length > 1).max().unwrap_or(0)
}

/// The dates, in the one month that fits the window and the weekdays.
pub fn read(
    sheet: &Sheet,
    cells: &[Cell],
    weekdays: &[Cell],
    window: Option<Window>,
    found: &mut Findings,
) -> Result<Vec<(Cell, When)>, Problem> {
    let fail = |cell, message: String| sheet.problem(cell, Wrong::new(message, USE_DATES));
    let window = window.ok_or_else(|| fail(cells[0], "these days have no month".into()))?;
    let numbers: Vec<_> = cells.iter().map(|&cell| (cell, number(sheet, cell).0)).collect();
    if let Some(&[(_, before), (cell, next)]) =
        numbers.windows(2).find(|pair| pair[1].1 <= pair[0].1 && !leads_to(pair[0].1, pair[1].1))
    {
        return Err(fail(cell, format!("day {next} cannot follow day {before}")));
    }
    let turns = numbers.windows(2).filter(|pair| pair[1].1 <= pair[0].1).count() as i32;
    let earliest = window.first.first_of_month().saturating_sub(Span::new().months(turns));
    let months = earliest.series(Span::new().months(1)).take_while(|&month| month <= window.last);
    let mut readings: Vec<_> = months.map(|month| starting_in(month, &numbers)).collect();
    readings.retain(|days| days.iter().any(|day| window.has(day.1)));

    let filled = filled(sheet, cells, weekdays);
    let fault = |days: &Vec<(Cell, Date)>| fault(sheet, &filled, weekdays, days);
    let first_fault = readings.iter().find_map(fault);
    readings.retain(|days| fault(days).is_none());
    let dates = |days: &[(Cell, Date)]| days.iter().map(|day| day.1).collect::<Vec<_>>();
    let matches_window = |days: &[(Cell, Date)]| {
        let own = Window::new(days[0].1, days[days.len() - 1].1);
        let holds = |outer: Window, inner: Window| outer.has(inner.first) && outer.has(inner.last);
        holds(own, window) || holds(window, own)
    };
    narrow(&mut readings, |days| is_run(&dates(days)));
    narrow(&mut readings, |days| matches_window(days));
    match &readings[..] {
        [days] => {
            found.warnings.extend(other_month_in_title(sheet, days));
            Ok(days.iter().map(|&(cell, date)| (cell, When::On(date))).collect())
        }
        [a, b, ..] => {
            Err(fail(cells[0], format!("these days could start on {} or {}", a[0].1, b[0].1)))
        }
        [] => Err(first_fault.unwrap_or_else(|| {
            let Window { first, last, .. } = window;
            let days = if first == last { first.to_string() } else { format!("{first}..{last}") };
            fail(cells[0], format!("in no month do these days reach {days}"))
        })),
    }
}

/// Keeps those that pass the test, if any does.
fn narrow<T>(items: &mut Vec<T>, test: impl Fn(&T) -> bool) {
    if items.iter().any(&test) {
        items.retain(test);
    }
}

/// Without the days that their month does not have.
fn starting_in(mut month: Date, numbers: &[(Cell, i8)]) -> Vec<(Cell, Date)> {
    let (mut days, mut before) = (Vec::new(), 0);
    for &(cell, day) in numbers {
        if day <= before {
            month = month.saturating_add(Span::new().months(1));
        }
        days.extend(Date::new(month.year(), month.month(), day).ok().map(|date| (cell, date)));
        before = day;
    }
    days
}

/// The headings that have more than a weekday below them.
fn filled(sheet: &Sheet, headings: &[Cell], weekdays: &[Cell]) -> Vec<Cell> {
    let place = |cell: &Cell| (cell.row, cell.column);
    let is_entry = |cell: &&Cell| {
        cell.row > headings[0].row && weekdays.binary_search_by_key(&place(cell), place).is_err()
    };
    let columns: BTreeSet<_> =
        sheet.rows().flatten().filter(is_entry).map(|it| it.column).collect();
    headings.iter().copied().filter(|heading| columns.contains(&heading.column)).collect()
}

/// Why the header cannot stand for these dates. A 31st that is left empty may stand in any month.
fn fault(
    sheet: &Sheet,
    filled: &[Cell],
    weekdays: &[Cell],
    days: &[(Cell, Date)],
) -> Option<Problem> {
    let dated: Vec<_> = days.iter().map(|&(cell, date)| (cell, When::On(date))).collect();
    let own = days.iter().find(|&&(cell, date)| !number(sheet, cell).1.has(weekday_of(date)));
    if let Some((cell, date)) = own.copied().or_else(|| clash(sheet, &dated, weekdays)) {
        return Some(sheet.problem(cell, wrong_weekday(sheet.text(cell), date)));
    }
    let kept: Vec<_> = days.iter().map(|day| day.0).collect();
    let lost = filled.iter().find(|cell| cell_at(&kept, cell.column).is_none())?;
    let before = days[days.partition_point(|day| day.0.column < lost.column).saturating_sub(1)].1;
    let message = format!("{} has no day {}", before.strftime("%B %Y"), sheet.text(*lost));
    Some(sheet.problem(*lost, Wrong::new(message, "check that this is the right month's table")))
}

/// February and March often start on the same weekday, and then only a title tells them apart.
fn other_month_in_title(sheet: &Sheet, days: &[(Cell, Date)]) -> Option<Problem> {
    let (first, start) = days[0];
    let above = sheet.rows().flatten().take_while(|&&cell| cell != first);
    let named: Vec<_> = above
        .flat_map(|&cell| {
            let words = sheet.text(cell).split(|c: char| !c.is_alphabetic());
            words.filter_map(move |word| Some((cell, word, words::month(word)?)))
        })
        .collect();
    let agrees = named.iter().any(|it| days.iter().any(|day| day.1.month() == it.2));
    let &(cell, word, _) = named.first().filter(|_| !agrees)?;
    let message = format!("this says {}, but the days are read as from {start}", quoted(word));
    Some(sheet.problem(cell, Wrong::new(message, USE_DATES)))
}
