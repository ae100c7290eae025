//! From a file's bytes to its text.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

use super::SyntaxError;
use super::tree::Span;

/// The file's encoding, and the length of its byte-order mark.
pub fn encoding(bytes: &[u8]) -> (&'static Encoding, usize) {
    Encoding::for_bom(bytes).unwrap_or(match bytes {
        [1..=127, 0, ..] => (UTF_16LE, 0),
        [0, 1..=127, ..] => (UTF_16BE, 0),
        _ => (UTF_8, 0),
    })
}

/// The text, with `\n` for every kind of line end, and an error if it is not UTF-8 or UTF-16 text.
/// It ends where the file stops being text, so that the error shows no garbage.
pub fn decode(bytes: &[u8]) -> (String, Option<SyntaxError>) {
    let (encoding, mark) = encoding(bytes);
    let (text, malformed) = encoding.decode_without_bom_handling(&bytes[mark..]);
    let mut text = text.replace("\r\n", "\n").replace('\r', "\n");
    let span = |start: usize| Span { start, end: start };
    let binary = text.find(|c: char| c.is_ascii_control() && !c.is_ascii_whitespace());
    let error = match (binary, text.find(char::REPLACEMENT_CHARACTER)) {
        (Some(at), _) => Some(SyntaxError::new(
            span(at),
            "this is not a text file",
            "a model is plain text; check that this is the `.roster` file",
        )),
        (None, Some(at)) if malformed => Some(SyntaxError::new(
            span(at),
            format!("this character is not valid {}", encoding.name()),
            "save the file as UTF-8",
        )),
        _ => None,
    };
    text.truncate(binary.unwrap_or(text.len()));
    (text, error)
}
