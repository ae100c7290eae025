//! Reads the assignments of a result in JSON.

use serde::Deserialize;
use serde_json::value::RawValue;

use super::assignments::Builder;
use super::file::{File, Word};
use super::rounds;
use super::seats::Seats;
use super::times::{self, Times};
use super::{Departed, Result};
use crate::diagnostic::too_new;
use crate::model::{Cell, Day, Minutes, Model, Roster, Routing, StaffId};

/// The newest version of the result that this reads.
const FORMAT: u64 = 1;

#[derive(Deserialize)]
#[serde(expecting = "an object with a list `assignments`")]
struct Version<'a> {
    #[serde(borrow)]
    format: Option<&'a RawValue>,
}

#[derive(Deserialize)]
#[serde(expecting = "an object with a list `assignments`")]
struct Document<'a> {
    #[serde(borrow)]
    status: Option<&'a RawValue>,
    #[serde(borrow)]
    cost: Option<&'a RawValue>,
    #[serde(borrow)]
    assignments: Vec<&'a RawValue>,
}

#[derive(Deserialize)]
#[serde(expecting = "an object with `staff`, `day` and `shift`")]
struct Assignment {
    staff: String,
    day: Option<i64>,
    date: Option<String>,
    shift: Option<String>,
    skill: Option<String>,
    start: Option<Minutes>,
    end: Option<Minutes>,
    parts: Option<Vec<times::Part>>,
}

pub fn read(file: &File, model: &Model, departed: Option<&mut Departed>) -> Result<Roster> {
    let document = Document::read(file)?;
    let mut builder = Builder::new(model);
    builder.departed = departed;
    let (mut seats, mut pooled) = (Seats::new(model), Vec::new());
    for raw in document.assignments {
        let (assignment, whole): (Assignment, _) = (parse(file, raw.get())?, file.word(raw.get()));
        let name = Word { text: &assignment.staff, ..whole.clone() };
        if builder.knows(name.text) {
            let (staff, day) = (builder.person(&name)?, assignment.day(&builder, &whole)?);
            assignment.add(&mut builder, staff, day, &whole)?;
        } else if let Some(pool) = seats.pool_of(name.text) {
            pooled.push((pool, assignment, whole));
        } else if let Some(departed) = &mut builder.departed {
            departed.staff.insert(assignment.staff);
        } else {
            builder.person(&name).map_err(|error| seats.advise(error, name.text))?;
        }
    }
    // Only now is it known which seats the file leaves free.
    for (pool, assignment, whole) in pooled {
        let day = assignment.day(&builder, &whole)?;
        let name = Word { text: &assignment.staff, ..whole.clone() };
        match (seats.take(&builder.roster, pool, &name, day), &mut builder.departed) {
            (Err(_), Some(departed)) => _ = departed.staff.insert(assignment.staff),
            (staff, _) => assignment.add(&mut builder, staff?, day, &whole)?,
        }
    }
    rounds::tell_apart(&mut builder);
    Ok(builder.finish())
}

impl<'a> Document<'a> {
    /// The version is read first, as a later format may differ in any other way. None means the first.
    fn read(file: &'a File) -> Result<Self> {
        let Version { format } = parse(file, &file.text)?;
        if let Some(format) = format.map(RawValue::get).filter(|it| it.parse() != Ok(FORMAT)) {
            let (message, help) = match format.parse::<u64>() {
                Ok(newer) if newer > FORMAT => too_new("this file", newer, FORMAT),
                _ => ("there is no such format".into(), "write 1, or leave it out"),
            };
            return Err(file.error(format, message).with_help(help));
        }
        let document: Self = parse(file, &file.text)?;
        let is_bare = document.cost.is_none() && document.assignments.is_empty();
        match document.status.map(RawValue::get) {
            Some(status @ (r#""infeasible""# | r#""unknown""#)) if is_bare => {
                let error = file.error(status, "this result has no roster");
                Err(error.with_help("give the result of a search that found one"))
            }
            _ => Ok(document),
        }
    }
}

impl Assignment {
    fn day(&self, builder: &Builder, whole: &Word) -> Result<Day> {
        let dated = self.date.as_deref().map(|text| Word { text, ..whole.clone() }.date());
        let dated = dated.transpose()?.map(|date| i64::from(builder.model.horizon.day(date)));
        match (self.day, dated) {
            (Some(day), Some(dated)) if day != dated => {
                let error =
                    whole.error(format!("this date is day {dated} of the horizon, not day {day}"));
                Err(error.with_help("correct one of the two, or leave it out"))
            }
            (Some(day), _) | (_, Some(day)) => builder.day(day, whole),
            (None, None) => {
                let error = whole.error("this assignment has no day");
                Err(error.with_help("add `day`, counted from 0, or `date`"))
            }
        }
    }

    fn add(&self, builder: &mut Builder, staff: StaffId, day: Day, whole: &Word) -> Result<()> {
        let (model, word) = (builder.model, |text| Word { text, ..whole.clone() });
        builder.claim(staff, &self.staff, day, whole)?;
        let skill = builder.skill(self.skill.as_deref().map(word).as_ref())?;
        let shift = self.shift.as_deref().map(|name| builder.shift(&word(name))).transpose()?;
        let parts = self.parts.as_deref().unwrap_or_default();
        let times = Times { start: self.start, end: self.end, parts, skill, whole };
        let is_designed = |shift| model.shifts[shift].variant().is_some();
        let is_round =
            |it: &&Routing| shift.map_or(!times.are_missing(), |shift| shift == it.shift);
        if let Some(routing) = model.routing.as_ref().filter(is_round) {
            return rounds::add(builder, routing, (staff, day), &times);
        }
        match shift {
            Some(shift) if !is_designed(shift) => {
                times.check_fixed(model, day, shift)?;
                builder.roster.rows[staff][day as usize] = Cell { shift, skill };
            }
            None if times.are_missing() || model.designs().next().is_none() => {
                let error = whole.error("this assignment has no `shift`");
                return Err(error.with_help("add the name of a shift or of a kind of leave"));
            }
            _ => {
                let duty = times.duty(builder, staff, day)?;
                let shift = shift.or_else(|| duty.design(model, day)).ok_or_else(|| {
                    let error = whole.error("these times do not tell which shift this is");
                    error.with_help("add `shift`, with the name of a designed shift")
                })?;
                builder.roster.assign(model, staff, day, shift, duty);
            }
        }
        Ok(())
    }
}

/// Parses `piece`, a slice of the file.
fn parse<'a, T: Deserialize<'a>>(file: &File, piece: &'a str) -> Result<T> {
    serde_json::from_str(piece).map_err(|error| {
        let line = piece.lines().nth(error.line().saturating_sub(1)).unwrap_or(piece);
        let at = file.span(line).start + error.column().saturating_sub(1);
        let message = error.to_string();
        let reason = message.rsplit_once(" at line ").map_or(&*message, |(reason, _)| reason);
        file.error_at(at..at + 1, format!("cannot read this result: {reason}")).with_help(
            r#"a roster looks like {"assignments": [{"staff": "Ada", "day": 0, "shift": "Early"}]}"#,
        )
    })
}
