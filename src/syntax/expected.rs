//! The words of a syntax error.

use super::pairs::Rule;
use super::scan::text_end;
use super::tree::Span;
use super::{SyntaxError, habits};
use crate::diagnostic::quoted;

/// Each statement's first word, and what follows it in an example.
pub const FORMS: &[(&str, &str)] = &[
    ("require", "hours(work) <= 48h within any 7 days"),
    ("prefer", "count(Night) in 2..4 per month cost 30"),
    ("forbid", "Night Early"),
    ("avoid", "Late Early cost 20"),
    ("apply", "night_blocks(Night, longest: 3)"),
    ("for", "Ada { ... }` or `for d in Mon..Fri { ... }"),
    ("if", "weekly > 24h { ... } else { ... }"),
    ("let", "longest = 5"),
    ("language", "1"),
    ("use", "std.ward` or `use \"house.roster\" as house"),
    ("extend", "\"ward.roster\""),
    ("horizon", "2027-03-01..2027-03-28 zone \"Europe/Amsterdam\""),
    ("skill", "Nurse, Charge"),
    ("shift", "Early 07:00-15:30 unpaid 30min"),
    ("period", "15min"),
    ("starts", "08:00..16:00 every 30min"),
    ("works", "6h..8h every 30min breaks 15min, 30min"),
    ("stretch", "1h45min..3h15min"),
    ("block", "2h"),
    ("open", "08:00-20:00 on Mon..Fri"),
    ("round", "Round { works 0min..6h }"),
    ("load", "200"),
    ("place", "Office at 1200, 3400"),
    ("speed", "25_000 per 1h"),
    ("travel", "from Office to Smit takes 12min"),
    ("visit", "Smit lasts 30min starts 09:00..11:00 on Mon..Fri by Nurse"),
    ("base", "Office"),
    ("available", "07:00-19:00 on Mon..Fri"),
    ("pool", "Tellers up to 100"),
    ("pay", "2 per 15min for work on Sun"),
    ("leave", "Vacation credits 7h12min"),
    ("shifts", "Daytime = Early | Late"),
    ("days", "Holiday = 2027-03-26 | 2027-03-28"),
    ("group", "Seniors = Ada | Bo"),
    ("pattern", "QuickReturn = Late Early"),
    ("weekend", "Sat..Sun"),
    ("rule", "night_blocks(nights: Shifts, longest: Int = 4) { ... }"),
    ("contract", "Ward(weekly: Duration) { ... }"),
    ("staff", "\"Ada King\": Ward(36h) skills Nurse, Charge"),
    ("history", "Ada: Night Night off"),
    ("grant", "Vacation on 2027-03-08..2027-03-12"),
    ("weight", "36h"),
    ("carry", "weekends(work) = 4"),
    ("error", "\"unknown contract\""),
    ("test", "\"five nights are too many\" { ... }"),
    ("roster", "Ada: Night{4} off off Early"),
    ("expect", "broken night_blocks for Ada on 2027-03-05` or `expect kept night_blocks"),
];

/// The word, text or sign with which `code` starts.
pub fn token(code: &str) -> &str {
    let word = code.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(code.len());
    match code.chars().next() {
        Some('"') => &code[..text_end(code, 0)],
        Some(sign) if word == 0 => &code[..sign.len_utf8()],
        _ => &code[..word],
    }
}

/// Whether `code` starts like a statement, and not like a parameter of the same name.
pub fn starts_statement(code: &str) -> bool {
    let word = token(code);
    FORMS.iter().any(|form| form.0 == word) && code[word.len()..].starts_with(' ')
}

/// Explains why the statement at `start` could not be read beyond `at`.
pub fn explain(code: &str, start: usize, at: usize, expected: &[Rule]) -> SyntaxError {
    let keyword = match token(&code[start..]) {
        "else" if at > start => "if",
        word => word,
    };
    let Some((_, example)) = FORMS.iter().find(|form| form.0 == keyword) else {
        let help = habits::opening(keyword, &code[start + keyword.len()..]);
        let span = Span { start, end: start + keyword.len() };
        return SyntaxError::new(
            span,
            format!("{} does not start a statement", quoted(keyword)),
            help,
        );
    };
    let found = token(&code[at..]);
    let span = Span { start: at, end: at + found.trim_end().len() };
    if found.starts_with('"') && (found.len() == 1 || !found.ends_with('"')) {
        return SyntaxError::new(
            span,
            "this text is never closed",
            "end it with `\"` on the same line",
        );
    }
    let shown = if found.trim().is_empty() { "the end of the line".into() } else { quoted(found) };
    let message = match wanted(expected) {
        Some(wanted) => format!("expected {wanted}, found {shown}"),
        None => format!("did not expect {shown} here"),
    };
    let help = habits::within(keyword, &code[start..at], found, &code[at + found.len()..]);
    let help = help.unwrap_or_else(|| format!("write it like `{keyword} {example}`"));
    SyntaxError::new(span, message, help)
}

/// The most telling of the things that could have come next.
fn wanted(expected: &[Rule]) -> Option<&'static str> {
    let words = [
        (Rule::end, None),
        (Rule::EOI, None),
        (
            Rule::calendar,
            Some("`day`, `week`, `weekend`, `month`, `year` or a length such as `4 weeks`"),
        ),
        (Rule::BROKEN, Some("`broken`, `kept`, `legal` or `cost`")),
        (Rule::close, Some("`)`")),
        (Rule::open, Some("`{`")),
        (Rule::equals, Some("`=`")),
        (Rule::colon, Some("`:`")),
        (Rule::unit, Some("`days` or `weeks`")),
        (Rule::THEN, Some("`then`")),
        (Rule::ON, Some("`on`")),
        (Rule::OVER, Some("`over`")),
        (Rule::parameters, Some("the columns in parentheses")),
        (Rule::expr, Some("a value")),
        (Rule::phrase, Some("a value")),
        (Rule::prefix, Some("a value")),
        (Rule::ANY_, Some("`any`")),
        (Rule::name, Some("a name")),
        (Rule::reference, Some("a name")),
        (Rule::text, Some("a text in quotes")),
    ];
    words.into_iter().find(|(rule, _)| expected.contains(rule))?.1
}
