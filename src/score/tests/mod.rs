//! Every expected value here is worked out by hand from the comments in `model`.
//!
//! A row is written as `NN|EE._`: history before the bar, then a letter for each day from Monday
//! 1 March 2027. `E`, `L` and `N` are the eight hours from 07:00, 15:00 and 23:00, `V` is leave
//! worth six hours, `.` is off, and `_` is a day on which the person is not present.

mod duties;
mod people;
mod rests;
mod runs;
mod totals;
mod ward;

use super::*;
use crate::model::*;

const LETTERS: &str = ".ELNV";
const WEEK: Scope = Scope::Every { length: 7, step: 7, first: 0 };
const SAT_SUN: Weekend = Weekend { first: 5, length: 2 };
const HOUR: i64 = 60;

fn shift(letter: char) -> ShiftId {
    ShiftId(LETTERS.find(letter).unwrap_or(0) as u8)
}

fn set(letters: &str) -> ShiftSet {
    letters.chars().map(shift).collect()
}

fn work() -> ShiftSet {
    set("ELN")
}

fn ward(rows: &[&str]) -> (Model, Roster) {
    let split = |row: &'_ str| {
        row.split_once('|').map_or((String::new(), row.into()), |(a, b)| (a.into(), b.into()))
    };
    let rows: Vec<(String, String)> = rows.iter().map(|row| split(row)).collect();
    let horizon =
        Horizon { start: jiff::civil::date(2027, 3, 1), days: rows[0].1.len() as Day, zone: None };
    let duty = |hour: i64| {
        ShiftKind::Duty(Timing::Clock { start: hour * HOUR, end: (hour + 8) * HOUR, unpaid: 0 })
    };
    let kinds =
        [ShiftKind::Off, duty(7), duty(15), duty(23), ShiftKind::Leave { credit: 6 * HOUR }];
    let shifts =
        LETTERS.chars().zip(kinds).map(|(name, kind)| Shift { name: name.into(), kind }).collect();
    let person = |(history, days): &(String, String)| Person {
        pool: None,
        name: days.clone(),
        origin: OriginId(0),
        contract: None,
        skills: Vec::new(),
        history: history.chars().map(shift).collect(),
        present: days.find(|c| c != '_').unwrap() as Day..days.trim_end_matches('_').len() as Day,
        rules: Vec::new(),
        weekend: Weekend { first: 5, length: 2 },
    };
    let cells = |days: &str| {
        days.chars().map(|letter| Cell { shift: shift(letter), skill: None }).collect()
    };
    let model = Model {
        grid: None,
        routing: None,
        calendar: Calendar::new(&horizon, &shifts, 30),
        horizon,
        shifts,
        skills: Keyed::default(),
        staff: rows.iter().map(person).collect(),
        ward_rules: Vec::new(),
        origins: Keyed::default(),
        sources: Keyed::default(),
        stamps: Vec::new(),
    };
    (
        model,
        Roster {
            duties: Default::default(),
            rows: rows.iter().map(|(_, days)| cells(days)).collect(),
        },
    )
}

/// Each unit outside costs 1, so that a cost is a distance.
fn limits(min: Option<i64>, max: Option<i64>) -> Limits {
    let limit = |value| Limit { value, penalty: Penalty::Linear { cost: 1, per: 1 } };
    Limits { min: min.map(limit), max: max.map(limit) }
}

fn at_least(min: i64) -> Limits {
    limits(Some(min), None)
}

fn at_most(max: i64) -> Limits {
    limits(None, Some(max))
}

fn rule(measure: Measure, limits: Limits, scope: Scope) -> Rule {
    Rule {
        origin: OriginId(0),
        scope,
        on: DaySet::all(),
        body: Body::Range { measure, limits, opening: None },
    }
}

fn judge(rule: &Rule, row: &str) -> Score {
    let (mut model, roster) = ward(&[row]);
    model.staff[StaffId(0)].rules.push(rule.clone());
    let whole = score(&model, &roster);
    assert_eq!(whole, score_person(&model, &roster, StaffId(0)));
    whole
}

#[track_caller]
fn assert_costs(rule: &Rule, cases: &[(&str, Cost)]) {
    let found: Vec<_> = cases.iter().map(|&(row, _)| (row, judge(rule, row).cost)).collect();
    assert_eq!(found, cases);
}
