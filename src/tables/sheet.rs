//! The filled cells of one sheet, as text, whichever kind of file they came from.

use std::ops::Range;
use std::sync::Arc;

use super::{Problem, Wrong, limits};
use crate::diagnostic::{CELL_BREAK, quoted};
use crate::model::Source;

/// Stands for a formula whose result the workbook does not hold.
pub const NO_RESULT: &str = "#NO RESULT!";

const FORMULA_ERRORS: &[&str] = &[
    "#REF!", "#N/A", "#VALUE!", "#DIV/0!", "#NAME?", "#NUM!", "#NULL!", "#SPILL!", "#CALC!",
    "#ERROR!",
];

#[derive(Debug)]
pub struct Sheet {
    /// Its text has a line for each row.
    pub source: Source,
    /// The filled cells of each row, from left to right.
    rows: Vec<Vec<Cell>>,
    /// Whether its serial dates count from 1904.
    pub from_1904: bool,
    /// The encoding of a text file that does not say which it has.
    pub guessed: Option<&'static str>,
}

/// A filled cell. Rows and columns count from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cell {
    pub row: u32,
    pub column: u32,
    start: u32,
    end: u32,
}

impl Cell {
    pub fn span(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    /// Whether the two are one cell, or are merged into one.
    pub fn is_one_with(self, other: Self) -> bool {
        self.start == other.start
    }

    /// The position of another cell in its row, which is shown at this one if it is empty.
    pub fn beside(self, column: u32) -> Self {
        Self { column, ..self }
    }
}

/// The cell of a row in that column.
pub fn cell_at(row: &[Cell], column: u32) -> Option<Cell> {
    row.binary_search_by_key(&column, |cell| cell.column).ok().map(|index| row[index])
}

pub fn position(row: u32, column: u32) -> String {
    let rest = |&column: &u32| (column / 26).checked_sub(1);
    let digits: Vec<_> = std::iter::successors(Some(column), rest).collect();
    let letters = digits.iter().rev().map(|digit| char::from(b'A' + (digit % 26) as u8));
    format!("row {}, column {}", u64::from(row) + 1, letters.collect::<String>())
}

impl Sheet {
    /// The rows that hold anything.
    pub fn rows(&self) -> impl Iterator<Item = &[Cell]> + Clone {
        self.rows.iter().filter(|row| !row.is_empty()).map(Vec::as_slice)
    }

    pub fn text(&self, cell: Cell) -> &str {
        &self.source.text[cell.span()]
    }

    /// The cell's text, unless it is a formula that failed.
    pub fn value(&self, cell: Cell) -> Result<&str, Wrong> {
        match self.text(cell) {
            NO_RESULT => Err(Wrong::new(
                "this formula was saved without its result",
                "open the workbook in a spreadsheet program, and save it again",
            )),
            text if is_failure(text) => Err(Wrong::new(
                format!("the formula here gives the error {}", quoted(text)),
                "mend the formula, or type the value",
            )),
            text => Ok(text),
        }
    }

    /// The bytes of the cell's whole row.
    pub fn line(&self, cell: Cell) -> Range<usize> {
        let (text, Range { start, end }) = (&self.source.text, cell.span());
        let start = text[..start].rfind('\n').map_or(0, |at| at + 1);
        start..text[end..].find('\n').map_or(text.len(), |at| end + at)
    }

    pub fn problem(&self, cell: Cell, wrong: Wrong) -> Problem {
        let message = format!("{}: {}", position(cell.row, cell.column), wrong.message);
        Problem { span: cell.span(), wrong: Wrong { message, ..wrong } }
    }

    /// A problem with the sheet as a whole.
    pub fn overall(&self, wrong: Wrong) -> Problem {
        Problem { span: self.rows().next().map_or(0..0, |row| self.line(row[0])), wrong }
    }

    /// A warning, at the first cell that a wrong guess at the encoding would spoil.
    pub fn doubt(&self) -> Option<Problem> {
        let message = format!("this file is not Unicode, and is read as {}", self.guessed?);
        let cell = self.rows().flatten().find(|&&cell| !self.text(cell).is_ascii())?;
        let help = "if these letters look wrong, save the file as CSV UTF-8";
        Some(self.problem(*cell, Wrong::new(message, help)))
    }
}

pub fn is_failure(text: &str) -> bool {
    text == NO_RESULT || FORMULA_ERRORS.contains(&text)
}

/// Makes a sheet from cells that come in reading order.
#[derive(Default)]
pub struct Builder {
    text: String,
    rows: Vec<Vec<Cell>>,
    cells: usize,
    /// Of all the text that was given, with that of a merged cell for each cell that it covers.
    bytes: usize,
}

impl Builder {
    /// Adds the text without stray spaces, unless nothing is left of it.
    pub fn add(&mut self, row: u32, column: u32, text: &str) -> Result<(), Wrong> {
        self.count(0, text.len())?;
        let blank = |c: char| c.is_whitespace() || matches!(c, '\u{200b}' | '\u{feff}');
        let mut words = text.split(blank).filter(|word| !word.is_empty());
        let Some(first) = words.next() else { return Ok(()) };
        check_position(row, column)?;
        while self.rows.len() <= row as usize {
            self.text.extend(self.rows.last().map(|_| '\n'));
            self.rows.push(Vec::new());
        }
        let before = self.rows[row as usize].last().map(|cell| cell.column);
        if self.rows.len() > row as usize + 1 || before.is_some_and(|before| before >= column) {
            let message = format!("{} is stored out of order", position(row, column));
            return Err(Wrong::new(message, "open it in a spreadsheet program, and save it again"));
        }
        let breaks = (column - before.unwrap_or(0)) as usize;
        self.count(breaks + usize::from(before.is_none()), 0)?;
        self.text.extend(std::iter::repeat_n(CELL_BREAK, breaks));
        let start = self.text.len() as u32;
        self.text += first;
        self.text.extend(words.flat_map(|word| [" ", word]));
        self.rows[row as usize].push(Cell { row, column, start, end: self.text.len() as u32 });
        Ok(())
    }

    /// Lets every cell of each area, given by two corners, read as its first. Comes after `add`.
    pub fn merge(&mut self, areas: impl Iterator<Item = [(u32, u32); 2]>) -> Result<(), Wrong> {
        let mut copies = Vec::new();
        for [(top, left), (bottom, right)] in areas {
            let first = self.rows.get(top as usize).and_then(|row| cell_at(row, left));
            let Some(first) = first else { continue };
            // A title may be merged across the whole width of the sheet.
            let right = right.min(limits::COLUMNS as u32 - 1);
            check_position(bottom, right)?;
            let cells = (top..=bottom).count() * (left..=right).count();
            self.count(cells, cells.saturating_mul(first.span().len()))?;
            for row in top..=bottom {
                copies.extend((left..=right).map(|column| Cell { row, column, ..first }));
            }
        }
        for copy in copies {
            self.rows.resize(self.rows.len().max(copy.row as usize + 1), Vec::new());
            self.rows[copy.row as usize].push(copy);
        }
        for row in &mut self.rows {
            row.sort_by_key(|cell| cell.column);
            row.dedup_by_key(|cell| cell.column);
        }
        Ok(())
    }

    fn count(&mut self, cells: usize, bytes: usize) -> Result<(), Wrong> {
        (self.cells, self.bytes) = (self.cells + cells, self.bytes.saturating_add(bytes));
        let message = if self.cells > limits::CELLS {
            format!("it spreads over more than {} cells", limits::CELLS)
        } else if self.bytes > limits::TEXT_BYTES {
            format!("it holds more than {} MiB of text", limits::TEXT_BYTES >> 20)
        } else {
            return Ok(());
        };
        Err(Wrong::new(message, "keep only the rows and columns that are needed"))
    }

    pub fn finish(self, file: &str, sheet: Option<&str>) -> Sheet {
        let (name, sheet, text) = (file.into(), sheet.map(String::from), Arc::from(self.text));
        let source = Source { name, sheet, text, built_in: false };
        Sheet { source, rows: self.rows, from_1904: false, guessed: None }
    }
}

pub fn check_position(row: u32, column: u32) -> Result<(), Wrong> {
    if (row as usize) < limits::ROWS && (column as usize) < limits::COLUMNS {
        return Ok(());
    }
    let (at, rows, columns) = (position(row, column), limits::ROWS, limits::COLUMNS);
    let message = format!("{at} is filled, and a table ends by row {rows} and column {columns}");
    Err(Wrong::new(message, "clear that cell, or split the table"))
}
