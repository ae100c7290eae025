//! Words and signs, for text that may be half written.

use super::expected::FORMS;
use super::pairs::Rule;
use super::scan::{line_end, text_end};
use super::tree::Span;

/// Each word, text in quotes, comment, line end and single sign.
pub fn words(text: &str) -> impl Iterator<Item = Span> {
    let mut end = 0;
    std::iter::from_fn(move || {
        let rest = text[end..].trim_start_matches(|c: char| c.is_whitespace() && c != '\n');
        let start = text.len() - rest.len();
        end = match rest.chars().next()? {
            '"' => text_end(text, start),
            '#' => line_end(text, start),
            c if is_letter(c) => text.len() - rest.trim_start_matches(is_letter).len(),
            sign => start + sign.len_utf8(),
        };
        Some(Span { start, end })
    })
}

pub fn is_letter(c: char) -> bool {
    c.is_alphanumeric() || c == '_' || !(c.is_ascii() || c.is_whitespace())
}

/// Each word that starts a statement, with an example in backticks.
pub fn statement_forms() -> impl Iterator<Item = (&'static str, String)> {
    FORMS.iter().map(|&(word, example)| (word, format!("`{word} {example}`")))
}

/// Every word that the grammar gives a meaning somewhere.
pub fn keywords() -> impl Iterator<Item = String> {
    let rules = Rule::all_rules().iter().filter(|rule| !matches!(rule, Rule::WHITESPACE));
    let named = rules.map(|rule| format!("{rule:?}")).filter(|it| *it == it.to_uppercase());
    let unnamed = ["and", "or", "not", "each", "day", "week", "weeks", "month", "year"];
    named.map(|name| name.trim_end_matches('_').to_lowercase()).chain(unnamed.map(String::from))
}
