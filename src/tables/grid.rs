//! A table with labels down and days across, among its title, weekdays, totals and notes.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use super::dates::Window;
pub use super::header::When;
use super::header::{Header, first_weekday, is_wordy};
use super::list::{heading_key, no_heading};
use super::sheet::{cell_at, is_failure};
use super::words::{Weekdays, is_total};
use super::{Cell, Findings, Problem, Sheet, Wrong, amounts, limits};

/// What the reader knows of a grid beforehand.
pub struct Expected<'a> {
    pub window: Option<Window>,
    /// The heading that the column of labels may have.
    pub heading: &'a str,
    pub is_label: &'a dyn Fn(&str) -> bool,
    /// Whether a figure could be an entry, rather than a total.
    pub is_entry: &'a dyn Fn(&str) -> bool,
}

pub struct Grid {
    pub days: Vec<(Cell, When)>,
    pub lines: Vec<Line>,
}

pub struct Line {
    pub label: Cell,
    /// Its filled cells, each with the index of its day.
    pub entries: Vec<(usize, Cell)>,
}

/// A row, without its notes and totals.
struct Row {
    label: Option<Cell>,
    known: bool,
    cells: Vec<Cell>,
}

pub fn read(sheet: &Sheet, expected: &Expected, found: &mut Findings) -> Result<Grid, Problem> {
    let is_known = |&cell: &Cell| (expected.is_label)(sheet.text(cell));
    let header = Header::find(sheet, |row| is_known(&row[0])).ok_or_else(|| {
        let help = "a grid has labels down its first column, and dates such as `2027-03-01` across";
        sheet.overall(Wrong::new("this table has no row of days", help))
    })?;
    let (top, labels) = (header.row[0].row, label_column(sheet, &header, expected));
    let (mut rows, mut weekdays, mut stray) = (Vec::new(), Vec::new(), None);
    for whole in sheet.rows().filter(|row| row[0].row != top) {
        let label =
            cell_at(whole, labels).filter(|&it| header.row.iter().all(|h| !h.is_one_with(it)));
        let mut cells = header.under(whole);
        cells.retain(|&cell| label.is_none_or(|label| !label.is_one_with(cell)));
        let row = Row { label, known: label.as_ref().is_some_and(is_known), cells };
        if names_weekdays(sheet, &header, &row) {
            weekdays.extend(row.cells);
        } else if whole[0].row < top {
            if let (Some(label), true) = (row.label, row.known && !row.cells.is_empty()) {
                let message = format!("this row stands above the days, in row {}", top + 1);
                let help = "keep one row of days, and put every other row below it";
                return Err(sheet.problem(label, Wrong::new(message, help)));
            }
        } else if row.known || !header.is_repeated_by(&row.cells) {
            let is_stray = |cell: &&Cell| {
                cell.column > header.cells[0].column
                    && cell_at(header.row, cell.column).is_none()
                    && !amounts::is_figure(sheet.text(**cell))
            };
            stray = stray.or(whole.iter().filter(|_| row.known).find(is_stray));
            rows.push(row);
        }
    }
    found.warnings.extend(stray.map(|&cell| sheet.problem(cell, no_heading())));
    let lines = entries(sheet, &header, expected, rows, found)?;
    let days = header.days(&weekdays, expected.window, found)?;
    let day_of = |cell: Cell| days.binary_search_by_key(&cell.column, |day| day.0.column).ok();
    let lines = lines.into_iter().map(|(label, cells)| Line {
        label,
        entries: cells.into_iter().filter_map(|cell| Some((day_of(cell)?, cell))).collect(),
    });
    Ok(Grid { lines: lines.collect(), days })
}

/// The rows that are not totals, each with its label.
fn entries(
    sheet: &Sheet,
    header: &Header,
    expected: &Expected,
    rows: Vec<Row>,
    found: &mut Findings,
) -> Result<Vec<(Cell, Vec<Cell>)>, Problem> {
    let last_known = rows.iter().rposition(|row| row.known);
    let mut lines = Vec::new();
    for (index, Row { label, known, cells }) in rows.into_iter().enumerate() {
        let counts = |&cell: &Cell| {
            let text = sheet.text(cell);
            is_failure(text) || (amounts::is_figure(text) && !(expected.is_entry)(text))
        };
        let titled = label.is_some_and(|label| is_total(sheet.text(label)));
        if !known && titled {
            continue;
        } else if !known && header.is_rivalled_by(&cells) {
            let help = "put all the days side by side, in one row";
            return Err(sheet.problem(cells[0], Wrong::new("this is a second row of days", help)));
        }
        let is_full = 2 * cells.len() > header.cells.len();
        let is_tally = is_full && Some(index) > last_known && cells.iter().all(counts);
        match (label, cells.first()) {
            _ if is_tally => {}
            (Some(label), _) => lines.push((label, cells)),
            (None, Some(&cell)) => {
                let help = "say whom or what it is about; start a total's label with `Total`";
                found.errors.push(sheet.problem(cell, Wrong::new("this row has no label", help)));
            }
            (None, None) => {}
        }
    }
    Ok(lines)
}

/// Of the columns before the days: the one with the heading, or else with the most known labels.
fn label_column(sheet: &Sheet, header: &Header, expected: &Expected) -> u32 {
    let body = sheet.rows().filter(|row| row[0].row > header.row[0].row);
    let body: Vec<_> = body.take(limits::HEADER_ROWS).collect();
    let merit = |column: u32| {
        let heading = cell_at(header.row, column).map(|cell| heading_key(sheet.text(cell)));
        let texts = body.iter().filter_map(|row| cell_at(row, column)).map(|it| sheet.text(it));
        let texts: BTreeSet<_> = texts.collect();
        (
            heading == Some(heading_key(expected.heading)),
            texts.iter().filter(|text| (expected.is_label)(text)).count(),
            texts.iter().any(|text| !amounts::is_figure(text)),
            !texts.is_empty(),
        )
    };
    (0..header.cells[0].column).min_by_key(|&column| Reverse(merit(column))).unwrap_or(0)
}

/// Shift codes such as `M`, `F` and `S` look like weekdays, so a row with a label needs more.
fn names_weekdays(sheet: &Sheet, header: &Header, row: &Row) -> bool {
    let cells = &row.cells;
    let is_weekday = |&cell: &Cell| Weekdays::named(sheet.text(cell)).is_some();
    if 2 * cells.len() <= header.cells.len() || !cells.iter().all(is_weekday) {
        return false;
    }
    let in_order = |least| cells.len() >= least && first_weekday(sheet, cells).is_some();
    row.label.is_none() || in_order(7) || (is_wordy(sheet, cells) && (!row.known || in_order(3)))
}
