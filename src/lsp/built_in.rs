//! The names that every file knows, each with a line about it.

use super::symbols::{Kind, Symbol, typed};
use crate::check::{CONSTANTS, FUNCTIONS, NAMED, Slot, Takes, Type};
use crate::syntax::{keywords, statement_forms};

const DOCS: &[(&str, &str)] = &[
    ("count", "Days on these shifts. With `by:`, the sum over those people."),
    (
        "hours",
        "Paid time on these shifts. With `split: true`, time after midnight belongs to the next day. With `next:`, in so much time from the start of each duty. With `as SKILLS`, the time at work in those skills.",
    ),
    (
        "percent",
        "The share of someone's time at work that is spent in these skills, as in `percent(work as Stock) <= 30`.",
    ),
    ("weekends", "Weekends with a day on these shifts."),
    ("matches", "Days on which a match of the pattern ends. Matches may overlap."),
    (
        "distinct",
        "How many of the listed sets of shifts occur. `each S` lists the members of `S` one by one.",
    ),
    (
        "longest_rest",
        "The longest time without a duty. With `next:`, in so much time from the start of each duty.",
    ),
    ("run", "The length of each run of days on these shifts."),
    ("weekend_run", "The length of each run of weekends with a day on these shifts."),
    (
        "rest",
        "Each gap between two days' work, across days off. `matching:` keeps the last gap in each match.",
    ),
    (
        "rests",
        "How many gaps between two days' work are shorter than `under`, or last `at_least` so long. With `day_off: true`, only those that hold a day without work.",
    ),
    ("travel", "Someone's time on the road in rounds."),
    ("carers", "The different people who visit this client."),
    (
        "total_rest",
        "The rest in the `next` stretch of time from the start of a duty, counting only rests of `at_least` this length.",
    ),
    (
        "cover",
        "The people on these shifts, on each day; with `at` or `during`, those at work in each period. `as SKILL` and `by:` narrow it.",
    ),
    (
        "on_break",
        "The people on these shifts who are on a break, in each period that `at` or `during` names.",
    ),
    ("fair", "Divides a total among people, in proportion to each one's weight and days present."),
    ("worst", "How far the member who is furthest outside their fair share lies outside it."),
    ("spread", "The highest value among these people less the lowest."),
    (
        "overlapping",
        "The shifts that overlap these hours by this much or more; without a length, at all.",
    ),
    ("starting", "The shifts that start at or after the first time, and before the second."),
    ("ending", "The shifts that end after the first time, and at or before the second."),
    ("longer_than", "The shifts that last longer than this, breaks included."),
    ("paid_over", "The shifts with more paid time than this."),
    ("span_over", "The shifts with more than this from the first start to the last end."),
    ("break_under", "The shifts with less unpaid time than this."),
    ("earliest_start", "The earliest time at which one of the shifts starts."),
    ("size", "The members of a set; of days, those in the horizon."),
    ("present", "The days between someone's first and last."),
    ("pro_rata", "The amount times the part of the horizon in which the person is present."),
    ("min", "The lesser of two numbers, durations, times or dates."),
    ("max", "The greater of two numbers, durations, times or dates."),
    ("work", "Every shift that is worked."),
    ("off", "A day without work, leave included."),
    ("leave", "Every kind of leave."),
    ("any", "Any shift, or a day off."),
    ("everyone", "All the people."),
    ("horizon", "All the days that are planned."),
    ("weekend", "The days of the weekend, by default `Sat..Sun`."),
    ("first_day", "The first day of the horizon."),
    ("last_day", "The last day of the horizon."),
    ("none", "The empty set, of any kind."),
];

fn doc(name: &str) -> &'static str {
    DOCS.iter().find(|doc| doc.0 == name).map_or("", |doc| doc.1)
}

pub fn functions() -> impl Iterator<Item = Symbol> {
    FUNCTIONS.iter().map(|&(name, _, slots)| {
        let members: Vec<_> = slots.iter().map(parameter).collect();
        let list: Vec<_> = members.iter().map(|member| member.signature.as_str()).collect();
        let signature = format!("{name}({})", list.join(", "));
        Symbol { members, ..Symbol::new(name, Kind::Function, signature, doc(name)) }
    })
}

fn parameter(slot: &Slot) -> Symbol {
    let is = if let Takes::Exactly(is) = slot.takes { Some(is) } else { None };
    let name = format!("{}{}", slot.name, if slot.optional { "?" } else { "" });
    Symbol { is, ..Symbol::new(slot.name, Kind::Parameter, typed(&name, is), "") }
}

pub fn constants() -> impl Iterator<Item = Symbol> {
    CONSTANTS.iter().map(|&(name, _, is)| Symbol {
        is: Some(is),
        ..Symbol::new(name, Kind::Constant, typed(name, Some(is)), doc(name))
    })
}

pub fn types() -> impl Iterator<Item = Symbol> {
    let symbol = |&(name, is): &(&str, Type)| {
        Symbol::new(name, Kind::Type, name.into(), &format!("The type of {}.", is.words()))
    };
    NAMED.iter().map(symbol)
}

pub fn statements() -> impl Iterator<Item = Symbol> {
    statement_forms().map(|(word, example)| {
        Symbol::new(word, Kind::Keyword, word.into(), &format!("As in {example}."))
    })
}

/// The keywords that can stand inside a statement.
pub fn inner_keywords() -> impl Iterator<Item = Symbol> {
    let starts = |word: &str| statement_forms().any(|form| form.0 == word);
    let words = keywords().filter(move |word| {
        !starts(word) || ["if", "days", "for", "starts", "load", "travel"].contains(&&**word)
    });
    words.map(|word| Symbol::new(&word, Kind::Keyword, String::new(), ""))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_function_and_every_line_has_the_other() {
        for function in functions() {
            assert!(!function.doc.is_empty(), "give `{}` a line in DOCS", function.name);
        }
        for (name, _) in DOCS {
            assert!(functions().chain(constants()).any(|it| it.name == *name), "{name} is gone");
        }
    }
}
