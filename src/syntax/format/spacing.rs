//! Which neighbours on a line have a space between them.

use super::tokens::Token;
use crate::syntax::pairs::Rule;

/// What a token wants on one of its sides. Of two neighbours, the later variant wins.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Wish {
    Apart,
    /// A sign that has no convention keeps what the author gave it.
    AsWritten,
    Together,
}

/// Whether a space stands before the token at `at`, which is not the first.
pub fn is_spaced(tokens: &[Token], at: usize) -> bool {
    let (left, right) = (&tokens[at - 1], &tokens[at]);
    if right.is_comment() || left.opens_block() {
        return !right.closes_block();
    }
    match wishes(tokens, at - 1).1.max(wishes(tokens, at).0) {
        Wish::Apart => true,
        Wish::AsWritten => !right.gap.is_empty(),
        Wish::Together => false,
    }
}

/// What the token at `at` wants before it, and after it.
fn wishes(tokens: &[Token], at: usize) -> (Wish, Wish) {
    use Wish::{Apart, AsWritten, Together};
    let Token { text, rule, .. } = tokens[at];
    let is_word = text.starts_with(|c: char| c.is_alphanumeric() || c == '_' || c == '"');
    match (text, rule) {
        _ if is_word => (Apart, Apart),
        ("(", Some(Rule::arguments)) | ("{", Some(Rule::times)) => (Together, Together),
        ("(", Some(Rule::parameters)) if follows_rule_name(tokens, at) => (Together, Together),
        ("(", _) | (_, Some(Rule::prefix)) => (Apart, Together),
        (")" | "," | ";" | ":", _) | (_, Some(Rule::times | Rule::more | Rule::optional)) => {
            (Together, Apart)
        }
        ("." | ".." | "@", _) => (Together, Together),
        ("-", Some(Rule::infix)) if joins_times(tokens, at) => (Together, Together),
        ("{" | "}" | "=", _) | (_, Some(Rule::infix | Rule::combination)) => (Apart, Apart),
        _ => (AsWritten, AsWritten),
    }
}

fn follows_rule_name(tokens: &[Token], at: usize) -> bool {
    at >= 2 && matches!(tokens[at - 2].rule, Some(Rule::RULE | Rule::CONTRACT))
}

/// Whether the `-` at `at` is that of `07:00-15:30`. Between two names, only the author can tell.
fn joins_times(tokens: &[Token], at: usize) -> bool {
    let (sign, right) = (&tokens[at], &tokens[at + 1]);
    match (tokens[at - 1].rule, right.rule) {
        (Some(Rule::time), Some(Rule::time)) => true,
        (Some(Rule::number | Rule::date), _) | (_, Some(Rule::number | Rule::date)) => false,
        _ => sign.gap.is_empty() && right.gap.is_empty() && !right.is_comment(),
    }
}
