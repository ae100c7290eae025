//! The first International Nurse Rostering Competition.

mod contract;
pub mod solution;

use jiff::civil::Date;

use super::Result;
use super::file::{File, Word};
use super::names::Names;
use super::script::Script;
use super::xml::{self, Element};
use crate::diagnostic::Diagnostic;
use crate::model::{Horizon, limits};
use crate::syntax::quote_name;
use contract::Contract;

const WEEKDAYS: [&str; 7] =
    ["Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday"];

const PARTS: &[&str] = &[
    "StartDate",
    "EndDate",
    "Skills",
    "ShiftTypes",
    "Patterns",
    "Contracts",
    "Employees",
    "CoverRequirements",
    "DayOffRequests",
    "DayOnRequests",
    "ShiftOffRequests",
    "ShiftOnRequests",
];

/// What the schema allows but no instance uses, and whose scoring is therefore not settled.
const UNSETTLED: &[&str] =
    &["DateSpecificCover", "DayOn", "ShiftOn", "TwoFreeDaysAfterNightShifts"];

/// The skills that each shift asks for.
type Shifts<'a> = Names<'a, Vec<&'a str>>;

struct Nurse {
    contract: String,
    rules: Vec<String>,
}

pub fn import(file: &File) -> Result<String> {
    let document = xml::parse(file)?;
    let root = Element::root(file, &document);
    if root.tag() != "SchedulingPeriod" {
        let error = root.error("this XML is not an instance of the competition");
        return Err(error.with_help("give the file that begins with `<SchedulingPeriod>`"));
    }
    if let Some(element) = root.descendant(UNSETTLED) {
        return Err(unsettled(element.error(format!("`{}` is not supported", element.tag()))));
    }
    root.allow(PARTS)?;
    let horizon = horizon(root)?;

    let mut shifts = Names::new("shift", limits::SHIFTS);
    for shift in root.list("ShiftTypes", "Shift")? {
        shifts.declare(&shift.attribute("ID")?, skills(shift)?)?;
    }
    let contracts = contract::read_all(root, &shifts, &horizon)?;
    let mut nurses = Names::new("nurse", limits::STAFF);
    for employee in root.list("Employees", "Employee")? {
        nurses.declare(&employee.attribute("ID")?, nurse(employee, &contracts, &shifts)?)?;
    }
    requests(root, &horizon, &shifts, &mut nurses)?;

    let mut script = Script::new("inrc1", root.attribute("ID")?.text, &horizon);
    script.paragraph(shifts.items.keys().map(|name| format!("shift {}", quote_name(name))));
    for (name, contract) in &contracts.items {
        script.block(&format!("contract {}", quote_name(name)), &contract.rules);
    }
    let people = || nurses.items.iter().map(|(name, nurse)| (quote_name(name), nurse));
    script.paragraph(people().map(|(name, nurse)| format!("staff {name}: {}", nurse.contract)));
    people().for_each(|(name, nurse)| script.rules_for(&name, &nurse.rules));
    script.paragraph(cover(root, &shifts)?);
    Ok(script.finish())
}

fn unsettled(error: Diagnostic) -> Diagnostic {
    error.with_help(
        "the competition never scored this; remove it, and add a rule to the imported model",
    )
}

/// A weekday as the language writes it, from its distance to a Monday.
fn weekday(number: usize) -> &'static str {
    &WEEKDAYS[number % 7][..3]
}

fn horizon(root: Element) -> Result<Horizon> {
    let (start, end) = (root.field("StartDate")?.date()?, root.field("EndDate")?);
    let mut horizon = Horizon { start, days: 0, zone: None };
    horizon.days = horizon.day(end.date()?) + 1;
    if !(1..=limits::DAYS as i32).contains(&horizon.days) {
        let error = end.error(format!("the horizon must have 1 to {} days", limits::DAYS));
        return Err(error.with_help("check `StartDate` and `EndDate`"));
    }
    Ok(horizon)
}

fn skills(owner: Element<'_>) -> Result<Vec<&str>> {
    owner.list("Skills", "Skill")?.into_iter().map(|skill| Ok(skill.text()?.text)).collect()
}

fn nurse(employee: Element, contracts: &Names<Contract>, shifts: &Shifts) -> Result<Nurse> {
    employee.allow(&["ContractID", "Name", "Skills"])?;
    let contract = employee.field("ContractID")?;
    let (own, weight) = (skills(employee)?, contracts.get(&contract)?.skill_weight);
    let lacking = shifts.items.iter().filter(|(_, asked)| asked.iter().any(|it| !own.contains(it)));
    let lacking: Vec<_> = lacking.map(|(name, _)| quote_name(name)).collect();
    let mut rules = Vec::new();
    if weight > 0 && !lacking.is_empty() {
        rules.push(format!("apply inrc1.unqualified({}, weight: {weight})", lacking.join(" | ")));
    }
    Ok(Nurse { contract: contracts.source(&contract)?, rules })
}

fn requests(
    root: Element,
    horizon: &Horizon,
    shifts: &Shifts,
    nurses: &mut Names<Nurse>,
) -> Result<()> {
    let days_off = root.list("DayOffRequests", "DayOff")?;
    for request in days_off.into_iter().chain(root.list("ShiftOffRequests", "ShiftOff")?) {
        let date = date_in(horizon, &request.field("Date")?)?;
        let call = match request.tag() {
            "DayOff" => format!("day_off({date}"),
            _ => format!("shift_off({}, {date}", shifts.source(&request.field("ShiftTypeID")?)?),
        };
        let nurse = nurses.get_mut(&request.field("EmployeeID")?)?;
        match request.attribute("weight")?.number()? {
            0 => {}
            weight => nurse.rules.push(format!("apply inrc1.{call}, weight: {weight})")),
        }
    }
    Ok(())
}

fn date_in(horizon: &Horizon, word: &Word) -> Result<Date> {
    let date = word.date()?;
    if !(0..horizon.days).contains(&horizon.day(date)) {
        let error = word.error(format!("{date} is outside the horizon"));
        return Err(error.with_help("keep it between `StartDate` and `EndDate`"));
    }
    Ok(date)
}

fn cover(root: Element, shifts: &Shifts) -> Result<Vec<String>> {
    let mut wanted = vec![[None; 7]; shifts.items.len()];
    for block in root.list("CoverRequirements", "DayOfWeekCover")? {
        block.allow(&["Day", "Cover"])?;
        let day = block.field("Day")?.one_of("a weekday", &WEEKDAYS)?;
        for cover in block.children("Cover") {
            let slot = &mut wanted[shifts.position(&cover.field("Shift")?)?][day];
            if slot.replace(cover.field("Preferred")?.number()?).is_some() {
                let error = cover.error("this shift's cover is given twice for this weekday");
                return Err(error.with_help("remove one of them"));
            }
        }
    }
    let mut lines = Vec::new();
    for (shift, week) in shifts.items.keys().zip(wanted) {
        let week: Vec<(usize, i64)> = week.iter().map(|it| it.unwrap_or(0)).enumerate().collect();
        for alike in week.chunk_by(|a, b| a.1 == b.1) {
            let (first, nurses) = alike[0];
            let days = match alike.len() {
                1 => weekday(first).into(),
                length => format!("{}..{}", weekday(first), weekday(first + length - 1)),
            };
            lines.push(format!("apply inrc1.demand({}, {days}, {nurses})", quote_name(shift)));
        }
    }
    Ok(lines)
}
