//! Where each rule came from.

use std::ops::Range;
use std::sync::Arc;

use super::SourceId;

/// A model file, a library file or a table.
#[derive(Clone, Debug)]
pub struct Source {
    /// The path as the user would write it; for a workbook, without the sheet.
    pub name: String,
    pub sheet: Option<String>,
    /// The text that spans point into. For a table, one line for each row.
    pub text: Arc<str>,
    /// Whether it is part of the built-in standard library.
    pub built_in: bool,
}

/// A stretch of a source.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Place {
    pub source: SourceId,
    /// Counted from 1. In a table, the row as a spreadsheet shows it.
    pub line: u32,
    /// Bytes of the source's text.
    pub span: Range<usize>,
}

/// One rule as written, reached in one way. People who share a contract share its origins.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Origin {
    /// The rule's name in reports: its `##` comment, or else its own text, and then its citation.
    pub name: Arc<str>,
    /// The law or agreement that it comes from, as the nearest `## Source:` line gives it.
    pub citation: Option<Arc<str>>,
    /// The `require` or `prefer` itself.
    pub place: Place,
    /// The `apply` statements that led to it, innermost first.
    pub trace: Vec<Place>,
    /// The table row that it was made for, if any.
    pub row: Option<Place>,
    /// Whether it is a `pay`. Its rule is then a wish for no such work at all, whose cost is the wage.
    pub wage: bool,
}
