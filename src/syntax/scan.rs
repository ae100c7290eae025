//! A first pass that takes out the comments, and refuses nesting that would exhaust the stack.

use super::tree::Span;
use super::{NESTING, Parsed, SyntaxError};

/// The text with spaces in place of its comments, and where those were.
pub fn blank_comments(text: &str) -> Parsed<(String, Vec<Span>)> {
    let (mut code, mut comments) = (String::with_capacity(text.len()), Vec::new());
    let (mut parentheses, mut braces) = (0_usize, 0_usize);
    let mut at = 0;
    while let Some(&byte) = text.as_bytes().get(at) {
        match byte {
            b'"' => at = text_end(text, at) - 1,
            b'#' => {
                let end = line_end(text, at);
                code += &text[code.len()..at];
                code.extend(std::iter::repeat_n(' ', end - at));
                comments.push(Span { start: at, end });
                at = end;
            }
            b'(' => parentheses += 1,
            b')' => parentheses = parentheses.saturating_sub(1),
            b'{' => braces += 1,
            b'}' => braces = braces.saturating_sub(1),
            _ => {}
        }
        if parentheses.max(braces) > NESTING {
            return Err(SyntaxError::new(
                Span { start: at, end: at + 1 },
                format!("brackets are nested more than {NESTING} deep"),
                "close the earlier ones, or name the inner part with `let` or `rule`",
            ));
        }
        at += 1;
    }
    code += &text[code.len()..];
    Ok((code, comments))
}

/// A statement's text without comments, line breaks or runs of spaces.
pub fn one_line(statement: &str) -> String {
    let code = blank_comments(statement).map_or_else(|_| statement.into(), |(code, _)| code);
    code.split_whitespace().collect::<Vec<_>>().join(" ")
}

pub fn line_end(text: &str, from: usize) -> usize {
    text[from..].find('\n').map_or(text.len(), |length| from + length)
}

/// Just past the quote that closes the one at `open`, or else the end of its line.
pub fn text_end(text: &str, open: usize) -> usize {
    let mut escaped = false;
    for (at, byte) in text.bytes().enumerate().skip(open + 1) {
        match byte {
            b'\n' => return at,
            b'"' if !escaped => return at + 1,
            _ => escaped = byte == b'\\' && !escaped,
        }
    }
    text.len()
}
