//! Finds the row of a grid that names its days, and reads it.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use jiff::civil::Date;

use super::dates::{Dates, Shape, Window, Written, after, weekday_of, wrong_weekday};
use super::sheet::cell_at;
use super::words::{self, Weekdays};
use super::{Cell, Findings, Problem, Sheet, Wrong, day_numbers, limits};
use crate::diagnostic::quoted;

/// What a column of a grid stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum When {
    On(Date),
    /// Counted from Monday.
    Every(usize),
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Style {
    Dates,
    Numbers,
    Weekdays,
}

pub struct Header<'s> {
    sheet: &'s Sheet,
    pub row: &'s [Cell],
    /// The cells that name days.
    pub cells: Vec<Cell>,
    style: Style,
}

impl<'s> Header<'s> {
    /// The first of the rows that name the most days. `is_data` knows some rows not to be it.
    pub fn find(sheet: &'s Sheet, is_data: impl Fn(&[Cell]) -> bool) -> Option<Self> {
        let rows: Vec<_> = sheet.rows().take(limits::HEADER_ROWS).collect();
        let margin = rows.iter().map(|row| row[0].column).min()?;
        let candidate = |row: &'s [Cell], style| {
            let cells = row.iter().copied().filter(|cell| cell.column > margin);
            Self { sheet, row, cells: day_cells(sheet, cells, style), style }
        };
        let best = |headers: Vec<Self>| {
            let counted = headers.into_iter().map(|header| (header.count(), header));
            counted.filter(|it| it.0 > 0).min_by_key(|it| Reverse(it.0))
        };
        let named = rows.iter().map(|row| candidate(row, Style::Weekdays));
        let named =
            best(named.filter(|it| is_wordy(sheet, &it.cells) || !is_data(it.row)).collect());
        // Below the weekdays, numbers are a demand unless they come at once and have no known label.
        let weekdays = named.as_ref().and_then(|it| rows.iter().position(|&row| row == it.1.row));
        let dated = rows.iter().enumerate().flat_map(|(index, row)| {
            let numbers =
                weekdays.is_none_or(|at| index <= at || (index == at + 1 && !is_data(row)));
            [Some(candidate(row, Style::Dates)), numbers.then(|| candidate(row, Style::Numbers))]
        });
        match (best(dated.flatten().collect()), named) {
            (Some((dates, _)), Some((weekdays, header))) if weekdays > 2 * dates => Some(header),
            (dated, named) => dated.or(named).map(|(_, header)| header),
        }
    }

    /// How many days it seems to name.
    fn count(&self) -> usize {
        match self.style {
            Style::Numbers => day_numbers::longest_run(self.sheet, &self.cells),
            _ => self.cells.iter().map(|&it| self.sheet.text(it)).collect::<BTreeSet<_>>().len(),
        }
    }

    /// The row's cells under the days.
    pub fn under(&self, row: &[Cell]) -> Vec<Cell> {
        row.iter().copied().filter(|cell| cell_at(&self.cells, cell.column).is_some()).collect()
    }

    /// Whether these cells under the days say what the header says.
    pub fn is_repeated_by(&self, cells: &[Cell]) -> bool {
        let text = |&cell: &Cell| self.sheet.text(cell);
        cells.iter().map(text).eq(self.cells.iter().map(text))
    }

    /// Whether these cells under the days name days of their own.
    pub fn is_rivalled_by(&self, cells: &[Cell]) -> bool {
        let days = day_cells(self.sheet, cells.iter().copied(), self.style);
        let rival = Self { cells: days, ..*self };
        self.style != Style::Weekdays && cells.len() > 2 && rival.count() == cells.len()
    }

    /// What each day's cell stands for. `weekdays` are the cells of the rows that name weekdays.
    pub fn days(
        &self,
        weekdays: &[Cell],
        window: Option<Window>,
        found: &mut Findings,
    ) -> Result<Vec<(Cell, When)>, Problem> {
        let sheet = self.sheet;
        let days: Vec<_> = match self.style {
            Style::Weekdays => self.weekdays()?,
            Style::Numbers => day_numbers::read(sheet, &self.cells, weekdays, window, found)?,
            Style::Dates => {
                let texts: Vec<_> = self.cells.iter().map(|&cell| sheet.text(cell)).collect();
                let slack = |it: Window| Window { slack: it.slack.max(texts.len() as i32), ..it };
                let dates = Dates::in_a_row(sheet, window.map(slack), &texts);
                let read = |&cell: &Cell| match dates.read(sheet.text(cell)) {
                    Ok(date) => Ok((cell, When::On(date))),
                    Err(wrong) => Err(sheet.problem(cell, wrong)),
                };
                self.cells.iter().map(read).collect::<Result<_, _>>()?
            }
        };
        if let Some((cell, date)) = clash(sheet, &days, weekdays) {
            return Err(sheet.problem(cell, wrong_weekday(sheet.text(cell), date)));
        }
        let mut seen = BTreeSet::new();
        if let Some(&(cell, _)) = days.iter().find(|&&(_, when)| !seen.insert(when)) {
            let message = format!("the day {} has two columns", quoted(sheet.text(cell)));
            return Err(sheet.problem(cell, Wrong::new(message, "correct one of them")));
        }
        self.check_others(&days, found)?;
        Ok(days)
    }

    fn weekdays(&self) -> Result<Vec<(Cell, When)>, Problem> {
        let first = first_weekday(self.sheet, &self.cells);
        let read = |(index, &cell): (usize, &Cell)| {
            let text = self.sheet.text(cell);
            let day = first.map(|first| (first + index) % 7).or_else(|| words::weekday(text));
            day.map(|day| (cell, When::Every(day))).ok_or_else(|| {
                let message = format!("{} could be several weekdays", quoted(text));
                self.sheet.problem(cell, Wrong::new(message, "write it like `Tue`"))
            })
        };
        self.cells.iter().enumerate().map(read).collect()
    }

    /// Tells a column of notes or totals from a day whose heading has a slip.
    fn check_others(&self, days: &[(Cell, When)], found: &mut Findings) -> Result<(), Problem> {
        let others = self.row.iter().skip(1).filter(|it| cell_at(&self.cells, it.column).is_none());
        for &cell in others {
            let text = self.sheet.text(cell);
            let next = days.partition_point(|day| day.0.column < cell.column);
            let between = next.checked_sub(1).and_then(|before| days.get(before..=next));
            let help = "write it as the other days are written";
            if between.is_some_and(|pair| !follows(pair[0].1, pair[1].1)) {
                let wrong = Wrong::new(format!("{} is not a day", quoted(text)), help);
                return Err(self
                    .sheet
                    .problem(cell, self.sheet.value(cell).err().unwrap_or(wrong)));
            }
            let short_week = self.style == Style::Weekdays && days.len() < 7 && next > 0;
            if short_week || text.starts_with(char::is_numeric) || self.sheet.value(cell).is_err() {
                let message = format!("{} is not a day, so its column is not read", quoted(text));
                found.warnings.push(self.sheet.problem(cell, Wrong::new(message, help)));
            }
        }
        Ok(())
    }
}

fn follows(before: When, next: When) -> bool {
    match before {
        When::On(date) => next == When::On(after(date, 1)),
        When::Every(day) => next == When::Every((day + 1) % 7),
    }
}

fn day_cells(sheet: &Sheet, cells: impl Iterator<Item = Cell>, style: Style) -> Vec<Cell> {
    if style == Style::Weekdays {
        return cells.filter(|&cell| Weekdays::named(sheet.text(cell)).is_some()).collect();
    }
    let (mut dated, mut yearless, mut numbers) = (Vec::new(), Vec::new(), Vec::new());
    for cell in cells {
        match Written::parse(sheet.text(cell)).map(|written| written.shape) {
            Some(Shape::Number(_)) => numbers.push(cell),
            Some(Shape::Parts { year: None, .. }) => yearless.push(cell),
            Some(_) => dated.push(cell),
            None => {}
        }
    }
    match style {
        Style::Numbers => numbers,
        _ if dated.len() >= yearless.len() => dated,
        _ => yearless,
    }
}

/// The first cell that names a weekday other than that of its column's date.
pub fn clash(sheet: &Sheet, days: &[(Cell, When)], weekdays: &[Cell]) -> Option<(Cell, Date)> {
    weekdays.iter().find_map(|&cell| {
        let index = days.binary_search_by_key(&cell.column, |day| day.0.column).ok()?;
        let When::On(date) = days[index].1 else { return None };
        let named = Weekdays::named(sheet.text(cell))?;
        (!named.has(weekday_of(date))).then_some((cell, date))
    })
}

/// The weekday of the first cell, if they name weekdays in a row in just one way.
pub fn first_weekday(sheet: &Sheet, cells: &[Cell]) -> Option<usize> {
    let named: Option<Vec<_>> = cells.iter().map(|&it| Weekdays::named(sheet.text(it))).collect();
    let named = named?;
    let mut firsts = (0..7).filter(|&first| (first..).zip(&named).all(|(day, it)| it.has(day)));
    firsts.next().filter(|_| firsts.next().is_none())
}

/// Whether each has more than one letter, unlike most shift codes.
pub fn is_wordy(sheet: &Sheet, cells: &[Cell]) -> bool {
    cells.iter().all(|&cell| sheet.text(cell).chars().nth(1).is_some())
}
