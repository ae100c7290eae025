//! Names, numbers, durations, times and dates.

use jiff::civil::Date;

use super::pairs::{Node, Rule};
use super::tree::{ExprKind, Name};
use super::{Parsed, SyntaxError};
use crate::diagnostic::quoted;

pub fn name(node: Node) -> Parsed<Name> {
    let quoted = node.rule == Rule::text;
    let text =
        if quoted { unescape(&node.text[1..node.text.len() - 1]) } else { Some(node.text.into()) };
    let text = text.ok_or_else(|| {
        let help = r#"write `\\` for a backslash and `\"` for a quote; in a path, use `/`"#;
        SyntaxError::new(node.span, "this text has an unknown escape", help)
    })?;
    Ok(Name { span: node.span, text, quoted })
}

fn unescape(mut rest: &str) -> Option<String> {
    let mut text = String::new();
    while let Some((before, escape)) = rest.split_once('\\') {
        text += before;
        let (character, after) = match escape.split_at_checked(1)? {
            ("\\", after) => ('\\', after),
            ("\"", after) => ('"', after),
            _ => {
                let (digits, after) = escape.strip_prefix("u{")?.split_once('}')?;
                let digits = Some(digits).filter(|digits| !digits.starts_with('+'))?;
                (char::from_u32(u32::from_str_radix(digits, 16).ok()?)?, after)
            }
        };
        text.push(character);
        rest = after;
    }
    Some(text + rest)
}

/// A match of `number`, `time` or `date`.
pub fn literal(node: &Node) -> Parsed<ExprKind> {
    let (value, what, help) = match node.rule {
        Rule::date => {
            (date(node.text), "a date", "write the year, month and day, as in `2027-03-01`")
        }
        Rule::time => (time(node.text), "a time of day", "times run from `00:00` to `24:00`"),
        _ if node.text.contains(char::is_alphabetic) => (
            duration(node.text).map(ExprKind::Duration),
            "a duration in whole minutes",
            "write it like `8h`, `30min`, `1h45min` or `7.5h`; a name that starts with a digit needs quotes",
        ),
        _ => (
            ungrouped(node.text).and_then(|text| text.parse().ok()).map(ExprKind::Int),
            "a whole number that can be used",
            match node.text.contains('.') {
                true => {
                    "a duration needs its unit, as in `7.5h`; write a share like `36h * 80 / 100`"
                }
                false => "write it like `12` or `12_000`, with at most 18 digits",
            },
        ),
    };
    value.ok_or_else(|| {
        SyntaxError::new(node.span, format!("{} is not {what}", quoted(node.text)), help)
    })
}

fn date(text: &str) -> Option<ExprKind> {
    let (year, rest) = text.split_once('-')?;
    let (month, day) = rest.split_once('-')?;
    Date::new(year.parse().ok()?, month.parse().ok()?, day.parse().ok()?).ok().map(ExprKind::Date)
}

fn time(text: &str) -> Option<ExprKind> {
    let (hours, minutes) = text.split_once(':')?;
    let minutes = minutes.parse().ok().filter(|&minutes: &i64| minutes < 60)?;
    let total = 60 * hours.parse::<i64>().ok()? + minutes;
    (total <= 24 * 60).then_some(ExprKind::Time(total))
}

/// Without its `_`, each of which must stand between two digits.
fn ungrouped(text: &str) -> Option<String> {
    let is_digit = |c: char| c.is_ascii_digit();
    let joins = |(at, _)| text[..at].ends_with(is_digit) && text[at + 1..].starts_with(is_digit);
    text.match_indices('_').all(joins).then(|| text.replace('_', ""))
}

fn duration(text: &str) -> Option<i64> {
    let text = ungrouped(text)?;
    let (hours, rest) = text.split_once('h').unwrap_or(("0", &text));
    let minutes = if rest.is_empty() { 0 } else { rest.strip_suffix("min")?.parse().ok()? };
    let (whole, decimals) = hours.split_once('.').unwrap_or((hours, ""));
    let scale = 10_i64.checked_pow(decimals.len().try_into().ok()?)?;
    let scaled = format!("{whole}{decimals}").parse::<i64>().ok()?.checked_mul(60)?;
    (scaled / scale).checked_add(minutes).filter(|_| scaled % scale == 0)
}
