//! Users' text as Markdown that shows it, and does nothing else.

use crate::diagnostic::printable;

/// The lines of a comment, as paragraphs and lists. A line that starts with `- ` opens an item.
pub fn prose(lines: &[&str]) -> Vec<String> {
    let paragraphs = lines.split(|line| line.is_empty());
    let mut blocks = Vec::new();
    for paragraph in paragraphs.filter(|lines| !lines.is_empty()) {
        let first_item = paragraph.iter().position(|line| line.starts_with("- "));
        let (text, list) = paragraph.split_at(first_item.unwrap_or(paragraph.len()));
        let items = list.chunk_by(|_, next| !next.starts_with("- "));
        let items: Vec<_> =
            items.map(|item| format!("- {}", inline(&item.join(" ")[2..]))).collect();
        blocks.extend([inline(&text.join(" ")), items.join("\n")]);
    }
    blocks.retain(|block| !block.is_empty());
    blocks
}

/// One line, in which only what stands between single backticks is set apart, as code.
pub fn inline(text: &str) -> String {
    let text = printable(text);
    let pieces: Vec<_> = text.trim().split('`').collect();
    // With backticks side by side or without a partner, a reader might pair them differently.
    let inner = pieces.get(1..pieces.len() - 1).unwrap_or_default();
    if pieces.len() % 2 == 0 || inner.contains(&"") {
        return plain(&text);
    }
    let shown = pieces.iter().enumerate().map(|(index, piece)| match index {
        0 => guard_start(escape(piece)),
        _ if index % 2 == 0 => escape(piece),
        _ => format!("`{piece}`"),
    });
    shown.collect()
}

/// One line, with no markup at all.
pub fn plain(text: &str) -> String {
    guard_start(escape(printable(text).trim()))
}

fn escape(text: &str) -> String {
    let letters: Vec<_> = text.chars().collect();
    let in_word = |at: usize| letters.get(at).is_some_and(|letter| letter.is_alphanumeric());
    let mut escaped = String::new();
    for (at, &letter) in letters.iter().enumerate() {
        let harmless = letter == '_' && in_word(at.wrapping_sub(1)) && in_word(at + 1);
        if "\\`*_[]<>&|~#$^{".contains(letter) && !harmless {
            escaped.push('\\');
        }
        escaped.push(letter);
    }
    escaped
}

/// Keeps a line from opening a list, or from being a rule.
fn guard_start(mut line: String) -> String {
    let digits = line.bytes().take_while(u8::is_ascii_digit).count();
    if line[digits..].starts_with(if digits == 0 { &['-', '+'] } else { &['.', ')'] }) {
        line.insert(digits, '\\');
    }
    line
}

/// A block of code, with a fence that nothing in it can close.
pub fn fenced(lines: &[String]) -> String {
    let code = lines.iter().map(|line| printable(line)).collect::<Vec<_>>().join("\n");
    let longest = code.split(|letter| letter != '`').map(str::len).max().unwrap_or(0);
    let fence = "`".repeat(longest.max(2) + 1);
    format!("{fence}text\n{code}\n{fence}")
}

/// A link to a heading, by the name that GitHub and its like give that.
pub fn link_to(heading: &str) -> String {
    let kept = heading.chars().filter(|&it| it.is_alphanumeric() || "-_ ".contains(it));
    format!("[{}](#{})", plain(heading), kept.collect::<String>().to_lowercase().replace(' ', "-"))
}

#[cfg(test)]
mod tests {
    use pulldown_cmark::{Event, Options, Parser, Tag};

    use super::*;

    /// The text that a reader sees. Anything but paragraphs and code is a fault.
    fn seen(markdown: &str) -> String {
        let events = Parser::new_ext(markdown, Options::all() - Options::ENABLE_SMART_PUNCTUATION);
        let pieces = events.map(|event| match event {
            Event::Text(text) | Event::Code(text) => text.into_string(),
            Event::Start(Tag::Paragraph | Tag::CodeBlock(_)) | Event::End(_) => String::new(),
            other => panic!("{markdown:?} has {other:?}"),
        });
        pieces.collect()
    }

    #[test]
    fn any_text_stays_text() {
        let pieces = [
            "`", "`", "```", "*", "_", "a", "1", ".", ")", " ", "-", "+", "=", "#", "<b>", "&amp;",
            "\\", "[x](y)", "![", "]", "|", "~", ">", "$", "\t", "<!--", "^", ":",
        ];
        let mut random = fastrand::Rng::with_seed(1);
        let letters = |text: &str| text.replace(['`', ' ', '\t'], "");
        for _ in 0..5_000 {
            let text: String =
                (0..random.usize(1..9)).map(|_| random.choice(pieces).unwrap()).collect();
            assert_eq!(letters(&seen(&inline(&text))), letters(&text), "{text:?}");
            assert_eq!(seen(&plain(&text)), printable(&text).trim(), "{text:?}");
            assert_eq!(seen(&fenced(std::slice::from_ref(&text))), printable(&text) + "\n");
        }
    }

    #[test]
    fn paragraphs_and_lists_are_kept() {
        let lines = ["Left", "out:", "- `a*b`, and", "a*b", "- c", "", "", "1. Next"];
        assert_eq!(prose(&lines), ["Left out:", "- `a*b`, and a\\*b\n- c", "1\\. Next"]);
    }
}
