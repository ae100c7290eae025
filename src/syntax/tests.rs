//! What the parser alone refuses. Its trees are tested through the checker.

use super::{decode, format, parse};

fn errors(text: &str) -> Vec<String> {
    parse(text, 9).1.into_iter().map(|error| error.message).collect()
}

#[test]
fn an_underscore_stands_between_digits() {
    assert_eq!(errors("let a = 12_000 * 1_000h + 1_0min"), [""; 0]);
    for number in ["1_", "1__0", "1_h", "1h_", "1m_in", "1h_30min"] {
        assert!(errors(&format!("let a = {number}"))[0].contains("is not a"), "{number}");
    }
}

#[test]
fn an_escape_has_only_digits() {
    assert_eq!(errors(r#"staff "\u{41}""#), [""; 0]);
    assert_eq!(errors(r#"staff "\u{+41}""#), ["this text has an unknown escape"]);
}

#[test]
fn one_long_name_does_not_widen_every_row() {
    let text = format!("shift {} lasts 1h\n{}", "A".repeat(999), "shift B lasts 1h\n".repeat(9));
    assert_eq!(format(&text).unwrap(), text);
}

#[test]
fn a_fault_deep_in_brackets_is_found_without_trying_every_reading() {
    for level in ["a(", "(if ", "(a - ", "(a or ", "(a{", "a(b: c as "] {
        assert!(!errors(&format!("forbid {}$", level.repeat(64))).is_empty(), "{level}");
    }
}

#[test]
fn a_habit_gets_its_own_help() {
    for (text, words) in [
        ("require rest() >= 2 days", "`48h`"),
        ("require hours(work) <= 160h within any 3 months", "`13 weeks`"),
        ("require hours(work) <= 48h in any 7 days", "like `within any"),
        ("prefer count(Night) <= 4 weight 10", "`cost 10`"),
        ("forbid Night on 2027-03-01 to 2027-03-05", "`..`"),
        ("forbid Night, Late", "`|`"),
        ("forbid Night*", "`Night+`"),
        ("forbid Night{3,}", "both ends"),
        ("require no Night", "`forbid Night`"),
        ("never Night", "`forbid Night`"),
        ("require off on Mon for Ada", "`for Ada { ... }`"),
        ("apply r(Night, longest = 3)", "a colon"),
        ("ward.complete_weekends", "`apply`"),
        ("import std.ward", "`use std.ward`"),
        ("staff Ann Smith", "in quotes"),
        ("staff Ann-Marie", "in quotes"),
        ("staff Cas, Dee", "a line of their own"),
        ("shift Day 07:00-15:00 break 30min", "not paid"),
        ("let a = 36h * 0.8", "`36h * 80 / 100`"),
    ] {
        let help = &parse(text, 9).1[0].help;
        assert!(help.contains(words), "{text}: {help}");
    }
}

#[test]
fn what_is_not_text_is_not_shown() {
    let (text, error) = decode(b"PK\x03\x04\x14\x00\xff");
    assert_eq!((&*text, error.unwrap().span.start), ("PK", 2));
}
