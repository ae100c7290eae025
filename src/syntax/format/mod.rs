//! The formatter. It changes only the white space between tokens.
//!
//! `tokens` reads them off the parser's matches, so a new kind of statement needs no code here.
//! `lines` breaks and indents them, `spacing` says which stand apart, and `columns` keeps what the
//! author lined up. The result is parsed again, and given out only if it reads the same.

mod columns;
mod lines;
mod spacing;
#[cfg(test)]
mod tests;
mod tokens;

use encoding_rs::{UTF_16BE, UTF_16LE};

use super::decode::{decode, encoding};
use super::tree::Span;
use super::{SyntaxError, Unreadable};
use tokens::Tokens;

/// A file's bytes, formatted. It keeps its encoding, its byte-order mark and its first line's ending.
pub fn format_file(bytes: &[u8]) -> Result<Vec<u8>, Unreadable> {
    let (text, undecoded) = decode(bytes);
    let formatted = undecoded.map_or_else(|| format(&text), |error| Err(vec![error]));
    let formatted = formatted.map_err(|errors| Unreadable { text, errors })?;

    let (encoding, mark) = encoding(bytes);
    let (written, _) = encoding.decode_without_bom_handling(&bytes[mark..]);
    let windows = written.split_once('\n').is_some_and(|(first, _)| first.ends_with('\r'));
    let formatted = if windows { formatted.replace('\n', "\r\n") } else { formatted };
    let mut out = bytes[..mark].to_vec();
    if encoding == UTF_16LE {
        out.extend(formatted.encode_utf16().flat_map(u16::to_le_bytes));
    } else if encoding == UTF_16BE {
        out.extend(formatted.encode_utf16().flat_map(u16::to_be_bytes));
    } else {
        out.extend(formatted.bytes());
    }
    Ok(out)
}

/// Text whose lines end in `\n`, formatted.
pub fn format(text: &str) -> Result<String, Vec<SyntaxError>> {
    let tokens = Tokens::read(text)?;
    let mut lines = lines::arrange(&tokens.list);
    columns::align(&mut lines);
    let formatted: String = lines.iter().map(lines::Line::to_string).collect();
    if formatted != text {
        check_unchanged(&tokens, &formatted).map_err(|error| vec![error])?;
    }
    Ok(formatted)
}

fn check_unchanged(tokens: &Tokens, formatted: &str) -> Result<(), SyntaxError> {
    let changed = Tokens::read(formatted).map_or(Some(0), |after| tokens.first_difference(&after));
    changed.map_or(Ok(()), |start| {
        Err(SyntaxError::new(
            Span { start, end: start },
            "formatting would change what this file means, so it is left as it is",
            "this is a fault in the formatter; please report it, with the file",
        ))
    })
}
