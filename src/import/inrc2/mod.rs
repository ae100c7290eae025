//! The second International Nurse Rostering Competition, with all weeks as one horizon.

mod scenario;
pub mod solution;

use super::Result;
use super::file::{File, Word};
use super::script::{Script, from_a_monday};
use super::sections::{Record, Sections};
use crate::diagnostic::quoted;
use crate::model::{Day, Horizon, limits};
use crate::syntax::quote_name;
use scenario::Scenario;

const WEEKDAYS: [&str; 7] = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"];

const SCENARIO: &[&str] = &[
    "SCENARIO",
    "WEEKS",
    "SKILLS",
    "SHIFT_TYPES",
    "FORBIDDEN_SHIFT_TYPES_SUCCESSIONS",
    "CONTRACTS",
    "NURSES",
];
const HISTORY: &[&str] = &["HISTORY", "NURSE_HISTORY"];
const WEEK: &[&str] = &["WEEK_DATA", "REQUIREMENTS", "SHIFT_OFF_REQUESTS"];

pub fn import(scenario: &File, history: &File, weeks: &[File]) -> Result<String> {
    let mut scenario = Scenario::read(&sections(scenario, SCENARIO)?, weeks.len())?;
    let horizon = from_a_monday(7 * weeks.len() as Day);
    let history = read_history(&sections(history, HISTORY)?, &mut scenario)?;
    let mut cover = Vec::new();
    for (monday, week) in (0..).step_by(7).zip(weeks) {
        cover.push(read_week(&sections(week, WEEK)?, &horizon, monday, &mut scenario)?);
    }

    let mut script = Script::new("inrc2", scenario.id, &horizon);
    scenario.declare(&mut script);
    script.paragraph(
        [
            "# The instance gives only the lengths of the last runs. Where a run of work is longer"
                .into(),
            "# than its last run of one shift, another shift stands in for its earlier days."
                .into(),
        ]
        .into_iter()
        .chain(history),
    );
    for (name, nurse) in &scenario.nurses.items {
        script.rules_for(&quote_name(name), &nurse.requests);
    }
    cover.into_iter().for_each(|week| script.paragraph(week));
    Ok(script.finish())
}

fn sections<'a>(file: &'a File, known: &'static [&'static str]) -> Result<Sections<'a>> {
    let mut sections = Sections::new(file, known);
    for line in file.lines() {
        match line.split_once('=') {
            Some((heading, value)) => sections.open(heading.trim(), Some(value.trim()))?,
            None if known.contains(&line) => sections.open(line, None)?,
            None => {
                let fields = line.split(|c: char| c.is_whitespace() || "(),".contains(c));
                sections.push(Record::new(file, line, fields.filter(|field| !field.is_empty())))?;
            }
        }
    }
    Ok(sections)
}

/// Refuses a file that was made for another scenario.
fn check_scenario(named: &Word, scenario: &Scenario) -> Result<()> {
    if named.text == scenario.id {
        return Ok(());
    }
    let error = named.error(format!("this file is not for scenario {}", quoted(scenario.id)));
    Err(error.with_help("give the history and the weeks that belong to the scenario"))
}

/// The `history` statements. The totals so far go to the scenario's nurses.
fn read_history(sections: &Sections, scenario: &mut Scenario) -> Result<Vec<String>> {
    let [_, named] = sections.only("HISTORY")?.exactly("week scenario")?;
    check_scenario(named, scenario)?;
    let mut lines = Vec::new();
    for record in sections.records("NURSE_HISTORY")? {
        let [name, shifts, weekends, last, same, worked, rested] =
            record.exactly("nurse shifts weekends last-shift same-shift-run work-run rest-run")?;
        let nurse = scenario.nurses.get_mut(name)?;
        let terms = &scenario.contracts.items[nurse.contract];
        // Past these limits the competition charges for history itself, which no model does.
        let so_far = (shifts.number_to(terms.assignments.1)?, weekends.number_to(terms.weekends)?);
        if nurse.so_far.replace(so_far).is_some() {
            return Err(name
                .error("this nurse's history is given twice")
                .with_help("remove one line"));
        }
        let length = |run: &Word| run.number_to(limits::HISTORY_DAYS as i64).map(|it| it as usize);
        let other = scenario.shifts.items.keys().find(|other| **other != last.text);
        let days = match (last.text, length(same)?, length(worked)?, length(rested)?, other) {
            ("None", 0, 0, rested, _) => " off".repeat(rested),
            (_, same @ 1.., worked, 0, other)
                if worked == same || (worked > same && other.is_some()) =>
            {
                let (other, last) =
                    (quote_name(other.unwrap_or(&"")), scenario.shifts.source(last)?);
                format!(" {other}").repeat(worked - same) + &format!(" {last}").repeat(same)
            }
            _ => {
                return Err(record.line.error("no sequence of days ends in these runs").with_help(
                    "after `None` only the last run is above 0; after a shift, only the first two",
                ));
            }
        };
        if !days.is_empty() {
            lines.push(format!("history {}:{days}", quote_name(name.text)));
        }
    }
    match scenario.nurses.items.iter().find(|(_, nurse)| nurse.so_far.is_none()) {
        Some((name, _)) => Err((sections.get("NURSE_HISTORY")?.heading)
            .error(format!("nurse {} has no history", quoted(name)))
            .with_help("add a line for every nurse of the scenario")),
        None => Ok(lines),
    }
}

/// A week's cover rules. Its requests go to the scenario's nurses.
fn read_week(
    sections: &Sections,
    horizon: &Horizon,
    monday: Day,
    scenario: &mut Scenario,
) -> Result<Vec<String>> {
    let [named] = sections.only("WEEK_DATA")?.exactly("scenario")?;
    check_scenario(named, scenario)?;
    let mut lines = Vec::new();
    for record in sections.records("REQUIREMENTS")? {
        let [shift, skill, numbers @ ..] =
            record.exactly::<16>("shift skill, then seven times (minimum,optimal)")?;
        let (shift, skill) = (scenario.shifts.source(shift)?, scenario.skills.source(skill)?);
        for (day, pair) in (monday..).zip(numbers.chunks(2)) {
            let (least, best, date) = (pair[0].number()?, pair[1].number()?, horizon.date(day));
            if least.max(best) > 0 {
                lines.push(format!(
                    "apply inrc2.demand({shift}, {skill}, {date}, least: {least}, best: {best})"
                ));
            }
        }
    }
    for record in sections.records("SHIFT_OFF_REQUESTS")? {
        let [name, shift, day] = record.exactly("nurse shift weekday")?;
        let shifts =
            if shift.text == "Any" { "work".into() } else { scenario.shifts.source(shift)? };
        let date = horizon.date(monday + day.one_of("a weekday", &WEEKDAYS)? as Day);
        scenario
            .nurses
            .get_mut(name)?
            .requests
            .push(format!("apply inrc2.shift_off({shifts}, {date})"));
    }
    Ok(lines)
}
