//! CSV files and workbooks, as people keep them.
//!
//! `shelf` turns either kind of file into a [`Sheet`] of texts. `list` and `grid` find the table in
//! a sheet, and `dates`, `amounts` and `names` say what a cell means.

pub mod amounts;
mod archive;
mod code_page;
pub mod dates;
mod day_numbers;
mod delimited;
pub mod duties;
pub mod grid;
mod header;
mod limits;
pub mod list;
mod names;
mod roster;
mod sheet;
mod shelf;
#[cfg(test)]
mod tests;
mod times;
pub mod words;
mod workbook;

use std::ops::Range;

pub use names::{Names, fold};
pub use roster::{holds_table, roster};
pub use sheet::{Cell, Sheet};
pub use shelf::{Shelf, Wanted};

/// What is wrong, and how to mend it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Wrong {
    pub message: String,
    pub help: String,
}

impl Wrong {
    pub fn new(message: impl Into<String>, help: impl Into<String>) -> Self {
        Self { message: message.into(), help: help.into() }
    }
}

/// Something wrong, or doubtful, at some bytes of a sheet's text.
#[derive(Clone, Debug)]
pub struct Problem {
    pub span: Range<usize>,
    pub wrong: Wrong,
}

/// The problems that did not stop the reading of a sheet.
#[derive(Debug, Default)]
pub struct Findings {
    pub errors: Vec<Problem>,
    pub warnings: Vec<Problem>,
}
