//! Lines and their indentation. The author's line breaks stay, apart from those around braces.

use std::fmt;

use unicode_width::UnicodeWidthStr;

use super::spacing::is_spaced;
use super::tokens::Token;
use crate::syntax::pairs::Rule;

const INDENT: usize = 2;
const TAB: usize = 8;

pub struct Line<'t> {
    pub after_blank: bool,
    pub depth: usize,
    pub cells: Vec<Cell<'t>>,
}

/// Tokens with no space between them.
pub struct Cell<'t> {
    pub first: &'t Token<'t>,
    pub text: String,
    /// The spaces before it.
    pub pad: usize,
    /// Where the author put it, counted from the line's first token.
    pub column: usize,
    /// Whether the author put more than one space before it.
    pub padded: bool,
}

impl Line<'_> {
    pub fn first(&self) -> &Token<'_> {
        self.cells[0].first
    }
}

impl fmt::Display for Line<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.after_blank {
            writeln!(f)?;
        }
        f.write_str(&" ".repeat(INDENT * self.depth))?;
        self.cells
            .iter()
            .try_for_each(|cell| write!(f, "{}{}", " ".repeat(cell.pad), cell.text))?;
        writeln!(f)
    }
}

/// A bracket that is still open.
struct Open<'t> {
    token: &'t Token<'t>,
    /// The depth of the line that closes it.
    depth: usize,
}

pub fn arrange<'t>(tokens: &'t [Token<'t>]) -> Vec<Line<'t>> {
    let breaks = breaks(tokens);
    let (mut lines, mut open) = (Vec::<Line>::new(), Vec::<Open>::new());
    let mut column = 0;
    for (at, token) in tokens.iter().enumerate() {
        let closed = open.pop_if(|_| matches!(token.text, ")" | "}"));
        let inside = open.last().map_or(0, |open| open.depth + 1);
        if breaks[at] {
            // In parentheses the line is indented already.
            let goes_on = token.statement < token.start
                && open.last().is_none_or(|open| open.token.start < token.statement);
            let depth = closed.as_ref().map_or(inside + usize::from(goes_on), |open| open.depth);
            let comments = lines.iter_mut().rev().take_while(|line| line.first().is_comment());
            if !token.is_comment() && closed.is_none() {
                comments.for_each(|line| line.depth = depth);
            }
            let after_blank = token.gap.matches('\n').count() > 1
                && closed.is_none()
                && lines.last().is_some_and(|line| !ends_in_bracket(line));
            lines.push(Line { after_blank, depth, cells: Vec::new() });
        }
        let line = lines.last_mut().expect("the first token starts a line");
        let end = column;
        column = if breaks[at] { 0 } else { past(token.gap, column) };
        match line.cells.last_mut() {
            Some(cell) if !is_spaced(tokens, at) => cell.text += token.text,
            before => {
                let (pad, padded) = (usize::from(before.is_some()), column > end + 1);
                line.cells.push(Cell {
                    first: token,
                    text: token.text.into(),
                    pad,
                    column,
                    padded,
                });
            }
        }
        column += token.text.width();
        if matches!(token.text, "(" | "{") {
            open.push(Open { token, depth: if token.opens_block() { inside } else { line.depth } });
        }
    }
    lines
}

fn ends_in_bracket(line: &Line) -> bool {
    let code = line.cells.iter().rfind(|cell| !cell.first.is_comment());
    code.is_some_and(|cell| cell.text.ends_with(['{', '(']))
}

/// The column after a gap. A line break that is taken out counts as a space.
fn past(gap: &str, column: usize) -> usize {
    if gap.contains('\n') {
        return column + 1;
    }
    gap.chars().fold(column, |at, c| if c == '\t' { (at / TAB + 1) * TAB } else { at + 1 })
}

/// Whether each token starts a line. A block is either on one line, or has its braces apart from
/// its statements.
fn breaks(tokens: &[Token]) -> Vec<bool> {
    let mut breaks: Vec<_> = tokens.iter().map(Token::starts_line).collect();
    let (mut open, mut line_start) = (Vec::new(), 0);
    for (at, token) in tokens.iter().enumerate() {
        if token.starts_line() {
            line_start = at;
        }
        if token.opens_block() {
            open.push(at);
        } else if let Some(brace) = open.pop_if(|_| token.closes_block())
            && brace < line_start
        {
            breaks[brace + 1] |= !tokens[brace + 1].is_comment();
            breaks[at] = true;
        } else if token.rule == Some(Rule::ELSE) && tokens[at - 1].closes_block() {
            breaks[at] &= !breaks[at - 1];
        }
    }
    breaks
}
