//! Content lines, as section 3.1 of RFC 5545 has them.
//!
//! The crates `icalendar` 0.17 and `ics` 0.5 both leave the space of a fold out of their count, and
//! so write lines of 76 octets.

use crate::diagnostic::printable;

/// The octets in a line, without its end.
const LONGEST: usize = 75;

#[derive(Default)]
pub struct Content(pub String);

impl Content {
    /// A line whose value needs no escapes.
    pub fn raw(&mut self, name: &str, value: impl std::fmt::Display) {
        let mut used = 0;
        for c in format!("{name}:{value}").chars() {
            if used + c.len_utf8() > LONGEST {
                self.0 += "\r\n ";
                used = 1;
            }
            self.0.push(c);
            used += c.len_utf8();
        }
        self.0 += "\r\n";
    }

    /// A line whose value is any text. A control character becomes a space or U+FFFD.
    pub fn text(&mut self, name: &str, text: &str) {
        self.lines(name, &[text]);
    }

    /// The same for text of several lines.
    pub fn lines(&mut self, name: &str, lines: &[impl AsRef<str>]) {
        let escaped = lines.iter().map(|line| {
            printable(line.as_ref()).replace('\\', "\\\\").replace(';', "\\;").replace(',', "\\,")
        });
        self.raw(name, escaped.collect::<Vec<_>>().join("\\n"));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn long_lines_fold_between_characters_and_unfold_to_what_they_were() {
        for text in (0..160).flat_map(|times| ["a", "é", "🙂"].map(|c| c.repeat(times))) {
            let mut content = Content::default();
            content.text("SUMMARY", &text);
            assert!(content.0.split("\r\n").all(|line| line.len() <= LONGEST));
            assert_eq!(content.0.replace("\r\n ", ""), format!("SUMMARY:{text}\r\n"));
        }
    }

    #[test]
    fn text_cannot_start_a_line_of_its_own() {
        let mut content = Content::default();
        content.text("SUMMARY", "a\\;,\nEND:VEVENT");
        assert_eq!(content.0, "SUMMARY:a\\\\\\;\\, END:VEVENT\r\n");
    }
}
