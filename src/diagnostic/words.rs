//! Users' text inside a message.

use std::fmt::Display;

/// Characters of a user's text that a message repeats.
const REPEATED: usize = 60;

/// The text on one line, with nothing that could steer a terminal.
pub fn printable(text: &str) -> String {
    let safe = |c: char| match c {
        '\t' | '\n' | '\r' => ' ',
        '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => char::REPLACEMENT_CHARACTER,
        _ if c.is_control() => char::REPLACEMENT_CHARACTER,
        _ => c,
    };
    text.chars().map(safe).collect()
}

/// The text in backticks, cut short if it is long.
pub fn quoted(text: &str) -> String {
    match text.char_indices().nth(REPEATED) {
        Some((at, _)) => format!("`{}…`", &text[..at]),
        None => format!("`{text}`"),
    }
}

/// The first of the known names that are nearest to `name`, if it could be a slip for it.
pub fn closest<'a>(name: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let (name, length) = (name.to_lowercase(), name.chars().count());
    let slips = (length + 1) / 4 + usize::from(length > 4 && length < 7);
    (known.into_iter())
        .filter(|other| length <= REPEATED && other.chars().count().abs_diff(length) <= slips)
        .map(|other| (strsim::osa_distance(&name, &other.to_lowercase()), other))
        .filter(|&(distance, _)| distance <= slips)
        .min_by_key(|&(distance, _)| distance)
        .map(|(_, other)| other)
}

/// The message and the help for a stored file that a later release wrote.
pub fn too_new<N: Display>(file: &str, format: N, known: N) -> (String, &'static str) {
    let message = format!("{file} has format {format}, and this roster reads only format {known}");
    (message, "install a newer roster")
}
