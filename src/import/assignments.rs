//! Between a roster and the list of assignments that files hold.

use super::Result;
use super::file::Word;
use super::names::Names;
use crate::diagnostic::quoted;
use crate::model::{Cell, Day, Model, Roster, ShiftId, SkillId, StaffId};

/// The names of the model's people, shifts and skills.
pub fn all_names(model: &Model) -> impl Iterator<Item = &str> {
    let people = model.staff.iter().map(|person| &person.name);
    let shifts = model.shifts.iter().map(|shift| &shift.name);
    people.chain(shifts).chain(model.skills.iter()).map(String::as_str)
}

/// The days of a row that are not plain days off.
pub fn listed(row: &[Cell]) -> impl Iterator<Item = (Day, Cell)> {
    (0..).zip(row.iter().copied()).filter(|(_, cell)| cell.shift != ShiftId::OFF)
}

/// Collects assignments into a roster.
pub struct Builder<'a> {
    model: &'a Model,
    people: Names<'a, StaffId>,
    shifts: Names<'a, ShiftId>,
    skills: Names<'a, SkillId>,
    roster: Roster,
}

impl<'a> Builder<'a> {
    pub fn new(model: &'a Model) -> Self {
        Self {
            model,
            people: Names::of("person", model.staff.entries().map(|(id, it)| (&*it.name, id))),
            shifts: Names::of("shift", model.shifts.entries().map(|(id, it)| (&*it.name, id))),
            skills: Names::of("skill", model.skills.entries().map(|(id, it)| (&**it, id))),
            roster: Roster::all_off(model),
        }
    }

    pub fn knows(&self, person: &str) -> bool {
        self.people.items.contains_key(person)
    }

    /// Adds one assignment. An error about its day points at `when`.
    pub fn add(
        &mut self,
        person: &Word,
        (day, when): (i64, &Word),
        shift: &Word,
        skill: Option<&Word>,
    ) -> Result<()> {
        let row = &mut self.roster.rows[*self.people.get(person)?];
        let horizon = &self.model.horizon;
        let Some(cell) = usize::try_from(day).ok().and_then(|day| row.get_mut(day)) else {
            let (first, last) = (horizon.start, horizon.days - 1);
            let help =
                format!("it runs from day 0, {first}, to day {last}, {}", horizon.date(last));
            return Err(when.error(format!("day {day} is outside the horizon")).with_help(help));
        };
        if cell.shift != ShiftId::OFF {
            let message = format!("{} has two assignments on day {day}", quoted(person.text));
            return Err(when.error(message).with_help("keep one of them"));
        }
        let skill = skill.map(|skill| self.skills.get(skill).copied()).transpose()?;
        *cell = Cell { shift: *self.shifts.get(shift)?, skill };
        Ok(())
    }

    pub fn finish(self) -> Roster {
        self.roster
    }
}
