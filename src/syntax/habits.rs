//! The fix for a syntax error that comes of plain speech, or of another language.

use super::expected::FORMS;
use crate::diagnostic::closest;

const CLAUSES: [&str; 9] =
    ["cost", "within", "closed", "averaged", "opening", "skills", "unpaid", "lasts", "squared"];

/// For a `word` that starts no statement.
pub fn opening(word: &str, after: &str) -> String {
    let help = match (word, closest(word, FORMS.iter().map(|form| form.0))) {
        ("/", _) => "a comment starts with `#`",
        ("never" | "no", _) => "write it like `forbid Night`",
        ("import" | "include", _) => "write it like `use std.ward`",
        ("lasts" | "breaks" | "ends", _) => {
            "in a designed shift or a round, give the paid time like `works 6h..8h breaks 30min`"
        }
        (_, Some(near)) => return format!("did you mean `{near}`?"),
        _ if after.starts_with(['.', '(']) => "to put a rule in force, write `apply` before it",
        _ => "a statement starts with a word such as `shift`, `staff`, `require` or `prefer`",
    };
    help.into()
}

/// For what was `found` in a statement that starts with `keyword`.
pub fn within(keyword: &str, before: &str, found: &str, after: &str) -> Option<String> {
    let (before, is_digit) = (before.trim_end(), |c: char| c.is_ascii_digit());
    let after_digit = before.ends_with(is_digit);
    let is_rule = matches!(keyword, "require" | "prefer" | "forbid" | "avoid");
    let is_set = is_rule || matches!(keyword, "grant" | "days" | "shifts" | "group");
    let in_call = before.matches('(').count() > before.matches(')').count();
    let after_name = keyword == "staff"
        && !before.contains([':', '"'])
        && before.split_whitespace().count() == 2;
    let help = match found {
        "=" if in_call => "name an argument with a colon, as in `longest: 3`",
        "=" if matches!(keyword, "require" | "prefer" | "if") => "compare with `==`, `<=` or `>=`",
        "“" | "”" | "„" | "'" | "‘" | "’" => {
            "put a text between plain double quotes: `\"`"
        }
        "≤" | "≥" => "write `<=` or `>=`",
        "between" => "write a range like `in 2..4`",
        "to" if keyword != "travel" => "write a range with `..`, as in `Mon..Fri`",
        "h" | "hours" | "min" | "minutes" if after_digit => {
            "write a duration like `40h` or `30min`, without a space"
        }
        "day" | "days" if after_digit && before.contains("rest") => "write a rest like `48h`",
        "months" | "years" if is_rule => {
            "count in days or weeks, as in `13 weeks`, or write `per month`"
        }
        "weight" | "penalty" if is_rule => "give its price like `cost 10`",
        "for" if is_rule => "put the rule in a block, as in `for Ada { ... }`",
        "break" if keyword == "shift" => "write a break that is not paid like `unpaid 30min`",
        "," if after_digit && after.starts_with(is_digit) => {
            "write a fraction with a point, as in `37.5h`, and a large number like `12_000`"
        }
        "," if is_set => "join the members of a set with `|`, as in `Sat | Sun`",
        "," if keyword == "for" && !before.contains('(') => {
            "join the members of a set with `|`, as in `for Ada | Bo`"
        }
        "," if after_name => "declare each person on a line of their own",
        "}" if is_rule && before.ends_with(',') => {
            "give both ends, as in `Night{3, 7}`, or write `Night+`"
        }
        _ if matches!(keyword, "forbid" | "avoid") && before.ends_with('*') => {
            "write `Night+` for one or more, and `Night{0, 3}` for up to three"
        }
        _ if is_rule && before.ends_with(" in any") => "write it like `within any 7 days`",
        _ if is_rule && before.ends_with(" no") => "write it like `forbid Night` or `avoid Night`",
        _ => match closest(found, CLAUSES).filter(|&near| near != found) {
            Some(near) => return Some(format!("did you mean `{near}`?")),
            None if after_name && (found == "-" || found.starts_with(char::is_uppercase)) => {
                "put a name of several parts in quotes, as in `staff \"Ada King\"`"
            }
            None => return None,
        },
    };
    Some(help.into())
}
