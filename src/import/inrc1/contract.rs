//! A contract's bounds, switches, weekend and unwanted patterns.

use super::{Shifts, WEEKDAYS, unsettled, weekday};
use crate::diagnostic::printable;
use crate::import::Result;
use crate::import::file::Word;
use crate::import::names::Names;
use crate::import::xml::Element;
use crate::model::{Horizon, limits};

/// The rule for each pair of bounds, with the tags of its minimum and its maximum.
const BOUNDS: [[&str; 3]; 4] = [
    ["assignments", "MinNumAssignments", "MaxNumAssignments"],
    ["working_days", "MinConsecutiveWorkingDays", "MaxConsecutiveWorkingDays"],
    ["days_off", "MinConsecutiveFreeDays", "MaxConsecutiveFreeDays"],
    ["working_weekends", "MinConsecutiveWorkingWeekends", "MaxConsecutiveWorkingWeekends"],
];

const OTHER_TERMS: [&str; 5] = [
    "WeekendDefinition",
    "CompleteWeekends",
    "IdenticalShiftTypesDuringWeekend",
    "AlternativeSkillCategory",
    "UnwantedPatterns",
];

/// The competition's evaluator charges nothing for these.
const NEVER_SCORED: [&str; 4] = [
    "Description",
    "SingleAssignmentPerDay",
    "MaxWorkingWeekendsInFourWeeks",
    "NoNightShiftBeforeFreeWeekend",
];

/// Each weekend's name, its first day counted from Monday, and its length.
const WEEKENDS: [(&str, usize, usize); 4] = [
    ("SaturdaySunday", 5, 2),
    ("FridaySaturdaySunday", 4, 3),
    ("SaturdaySundayMonday", 5, 3),
    ("FridaySaturdaySundayMonday", 4, 4),
];

pub struct Contract {
    pub rules: Vec<String>,
    /// The cost of a shift that asks for a skill that the nurse lacks.
    pub skill_weight: i64,
}

pub fn read_all<'a>(
    root: Element<'a>,
    shifts: &Shifts,
    horizon: &Horizon,
) -> Result<Names<'a, Contract>> {
    let mut patterns = Names::new("pattern", usize::MAX);
    for pattern in root.list("Patterns", "Pattern")? {
        patterns.declare(&pattern.attribute("ID")?, pattern)?;
    }
    let mut contracts = Names::new("contract", limits::STAFF);
    for contract in root.list("Contracts", "Contract")? {
        let bounds = BOUNDS.iter().flat_map(|tags| &tags[1..]);
        contract
            .allow(&bounds.chain(&OTHER_TERMS).chain(&NEVER_SCORED).copied().collect::<Vec<_>>())?;
        let mut rules = weekend_rules(contract, horizon)?;
        for tags in BOUNDS {
            rules.extend(bound_rules(contract, tags)?);
        }
        for id in contract.list("UnwantedPatterns", "Pattern")? {
            let id = id.text()?;
            let pattern = *patterns.get(&id)?;
            let (cells, weight) = (cells(pattern, shifts)?, pattern.attribute("weight")?.number()?);
            if weight > 0 {
                rules.push(format!("## Unwanted pattern {}", printable(id.text)));
                rules.push(format!("avoid {cells} cost {weight}"));
            }
        }
        let skill_weight = switch(contract, "AlternativeSkillCategory")?;
        contracts.declare(&contract.attribute("ID")?, Contract { rules, skill_weight })?;
    }
    Ok(contracts)
}

fn is_on(word: &Word) -> Result<bool> {
    Ok(word.one_of("a truth value", &["true", "1", "false", "0"])? < 2)
}

/// A switch's weight, or 0 if it is off.
fn switch(contract: Element, tag: &'static str) -> Result<i64> {
    match contract.optional(tag)? {
        Some(switch) if is_on(&switch.text()?)? => switch.attribute("weight")?.number(),
        _ => Ok(0),
    }
}

/// A bound's limit and weight, unless it costs nothing.
fn bound(contract: Element, tag: &'static str) -> Result<Option<(i64, i64)>> {
    match contract.optional(tag)? {
        Some(bound) if bound.attribute("on").map_or(Ok(false), |on| is_on(&on))? => {
            let limit = bound.text()?.number_to(limits::DAYS as i64)?;
            let weight = bound.attribute("weight")?.number()?;
            Ok((weight > 0).then_some((limit, weight)))
        }
        _ => Ok(None),
    }
}

fn bound_rules(contract: Element, [rule, min, max]: [&'static str; 3]) -> Result<Vec<String>> {
    let (min, max) = (bound(contract, min)?, bound(contract, max)?);
    let below = min.map(|(limit, weight)| format!("least: {limit}, under: {weight}"));
    let above = max.map(|(limit, weight)| format!("most: {limit}, over: {weight}"));
    let mut calls: Vec<String> = below.into_iter().chain(above).collect();
    if min.zip(max).is_some_and(|(min, max)| min.0 <= max.0) {
        calls = vec![calls.join(", ")];
    }
    Ok(calls.iter().map(|arguments| format!("apply inrc1.{rule}({arguments})")).collect())
}

fn weekend_rules(contract: Element, horizon: &Horizon) -> Result<Vec<String>> {
    let kind = match contract.optional("WeekendDefinition")? {
        Some(kind) => kind.text()?.one_of("a weekend", &WEEKENDS.map(|weekend| weekend.0))?,
        None => 0,
    };
    let (_, first, length) = WEEKENDS[kind];
    let number = |day| horizon.date(day).weekday().to_monday_zero_offset() as usize;
    let splits_weekend = |day| (1..length).contains(&((number(day) + 7 - first) % 7));
    if number(0) == 5 || splits_weekend(0) || splits_weekend(horizon.days) {
        let error =
            contract.error("the horizon starts on a Saturday, or cuts this contract's weekend");
        return Err(
            error.with_help("the competition never scored this; move `StartDate` or `EndDate`")
        );
    }
    let start = weekday(first);
    let mut rules = vec![format!("weekend {start}..{}", weekday(first + length - 1))];
    if let weight @ 1.. = switch(contract, "CompleteWeekends")? {
        rules.push(format!("apply inrc1.complete_weekends({length}, weight: {weight})"));
    }
    if let weight @ 1.. = switch(contract, "IdenticalShiftTypesDuringWeekend")? {
        rules.push(format!("apply inrc1.identical_{length}_days({start}, weight: {weight})"));
    }
    Ok(rules)
}

/// A pattern as source text. Two shapes have a meaning: named shifts on any days, and a free day
/// followed by days of which at least one is worked.
fn cells(pattern: Element, shifts: &Shifts) -> Result<String> {
    let mut entries = Vec::new();
    for entry in pattern.list("PatternEntries", "PatternEntry")? {
        let day = entry.field("Day")?;
        let day = (day.text != "Any").then(|| day.one_of("a weekday", &WEEKDAYS)).transpose()?;
        entries.push((entry.attribute("index")?.number()?, entry.field("ShiftType")?, day));
    }
    entries.sort_by_key(|entry| entry.0);
    let odd = || unsettled(pattern.error("a pattern of this shape is not supported"));
    let (2..=8, [(_, first, start), later @ ..]) = (entries.len(), entries.as_slice()) else {
        return Err(odd());
    };
    let mut days = (1..).zip(later);
    if !days
        .all(|(offset, (.., day))| day.is_none() || *day == start.map(|start| (start + offset) % 7))
    {
        return Err(odd());
    }
    if first.text == "None" && later.iter().all(|(_, shift, _)| shift.text == "Any") {
        let free = start.map_or("off".into(), |day| format!("off@{}", weekday(day)));
        let ways = (0..later.len()).map(|worked| {
            format!(
                "{free}{} work{}",
                " any".repeat(worked),
                " any".repeat(later.len() - worked - 1)
            )
        });
        return Ok(ways.collect::<Vec<_>>().join(" or "));
    }
    if start.is_some() || entries.iter().any(|(_, shift, _)| ["Any", "None"].contains(&shift.text))
    {
        return Err(odd());
    }
    let names = entries.iter().map(|(_, shift, _)| shifts.source(shift));
    Ok(names.collect::<Result<Vec<_>>>()?.join(" "))
}
