//! The piece of a source that a diagnostic shows: one line, cropped, and safe for a terminal.

use std::ops::Range;

use miette::{MietteError, MietteSpanContents, SourceCode, SourceSpan, SpanContents};

use super::printable;

/// Characters shown before, in and after the span.
const SHOWN: usize = 120;

/// Stands between the cells of a row, in the text of a table.
pub const CELL_BREAK: &str = " │ ";

#[derive(Clone, Debug)]
pub struct Excerpt {
    pub file: String,
    pub line: usize,
    pub span: Range<usize>,
    /// The span's bytes within `text`.
    pub marked: Range<usize>,
    title: String,
    column: usize,
    text: String,
}

impl Excerpt {
    pub fn new(
        file: &str,
        sheet: Option<&str>,
        text: &str,
        span: Range<usize>,
        line: Option<usize>,
    ) -> Self {
        let floor = |at: usize| (0..=at.min(text.len())).rfind(|&at| text.is_char_boundary(at));
        let start = floor(span.start).unwrap_or(0);
        let line_start = text[..start].rfind('\n').map_or(0, |at| at + 1);
        let line_end = text[start..].find(['\r', '\n']).map_or(text.len(), |at| start + at);
        let end = floor(span.end).unwrap_or(0).clamp(start, line_end);

        let before = &text[line_start..start];
        let mut shown = match before.char_indices().nth_back(SHOWN) {
            Some((at, _)) => format!("…{}", printable(&before[at..])),
            None => printable(before),
        };
        let from = shown.len();
        shown += &crop(&text[start..end]);
        let marked = from..shown.len().max(from + 1);
        shown += &crop(&text[end..line_end]);
        if shown.len() == from {
            shown.push(' ');
        }
        Self {
            file: file.into(),
            line: line.unwrap_or_else(|| text[..line_start].matches('\n').count() + 1),
            span,
            marked: marked.start
                ..(marked.end..).find(|&at| shown.is_char_boundary(at)).unwrap_or(0),
            title: printable(&sheet.map_or(file.into(), |sheet| format!("{file}[{sheet}]"))),
            column: match before.matches(CELL_BREAK).count() {
                0 => before.chars().count(),
                cells => cells,
            },
            text: shown,
        }
    }
}

fn crop(text: &str) -> String {
    match text.char_indices().nth(SHOWN) {
        Some((at, _)) => printable(&text[..at]) + "…",
        None => printable(text),
    }
}

impl SourceCode for Excerpt {
    fn read_span<'a>(
        &'a self,
        _: &SourceSpan,
        _: usize,
        _: usize,
    ) -> Result<Box<dyn SpanContents<'a> + 'a>, MietteError> {
        Ok(Box::new(MietteSpanContents::new_named(
            self.title.clone(),
            self.text.as_bytes(),
            (0..self.text.len()).into(),
            self.line - 1,
            self.column,
            1,
        )))
    }
}
