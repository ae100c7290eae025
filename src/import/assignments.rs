//! Between a roster and the list of assignments that files hold.

use rustc_hash::FxHashSet;

use super::file::Word;
use super::names::Names;
use super::rounds::Doubts;
use super::{Departed, Result};
use crate::diagnostic::quoted;
use crate::model::{Cell, Day, Model, PlaceId, Roster, ShiftId, SkillId, StaffId};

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
    pub model: &'a Model,
    people: Names<'a, StaffId>,
    shifts: Names<'a, ShiftId>,
    skills: Names<'a, SkillId>,
    pub places: Names<'a, PlaceId>,
    pub roster: Roster,
    claimed: FxHashSet<(StaffId, Day)>,
    pub visits: Doubts,
    /// If it is there, it takes the names that would be refused.
    pub departed: Option<&'a mut Departed>,
}

impl<'a> Builder<'a> {
    pub fn new(model: &'a Model) -> Self {
        Self {
            model,
            people: Names::of("person", model.staff.entries().map(|(id, it)| (&*it.name, id))),
            shifts: Names::of("shift", model.shifts.entries().map(|(id, it)| (&*it.name, id))),
            skills: Names::of("skill", model.skills.entries().map(|(id, it)| (&**it, id))),
            places: Names::of(
                "client",
                model
                    .routing
                    .iter()
                    .flat_map(|it| it.places.entries())
                    .map(|(id, it)| (&*it.name, id)),
            ),
            roster: Roster::all_off(model),
            claimed: FxHashSet::default(),
            visits: Doubts::default(),
            departed: None,
        }
    }

    pub fn knows(&self, person: &str) -> bool {
        self.people.items.contains_key(person)
    }

    pub fn person(&self, name: &Word) -> Result<StaffId> {
        self.people.get(name).copied()
    }

    pub fn shift(&self, name: &Word) -> Result<ShiftId> {
        self.shifts.get(name).map(|&shift| self.model.declared(shift))
    }

    pub fn skill(&self, name: Option<&Word>) -> Result<Option<SkillId>> {
        name.map(|name| self.skills.get(name).copied()).transpose()
    }

    /// A day of the horizon. An error points at `when`.
    pub fn day(&self, day: i64, when: &Word) -> Result<Day> {
        let horizon = &self.model.horizon;
        Day::try_from(day).ok().filter(|day| (0..horizon.days).contains(day)).ok_or_else(|| {
            let (first, last) = (horizon.start, horizon.days - 1);
            let help =
                format!("it runs from day 0, {first}, to day {last}, {}", horizon.date(last));
            when.error(format!("day {day} is outside the horizon")).with_help(help)
        })
    }

    /// Fails if the person, whom the file calls `name`, already has something on that day.
    pub fn claim(&mut self, staff: StaffId, name: &str, day: Day, when: &Word) -> Result<()> {
        if self.claimed.insert((staff, day)) {
            return Ok(());
        }
        let message = format!("{} has two assignments on day {day}", quoted(name));
        Err(when.error(message).with_help("keep one of them"))
    }

    /// Adds one assignment without times. An error about its day points at `when`.
    pub fn add(
        &mut self,
        person: &Word,
        (day, when): (i64, &Word),
        shift: &Word,
        skill: Option<&Word>,
    ) -> Result<()> {
        let (staff, day) = (self.person(person)?, self.day(day, when)?);
        self.claim(staff, person.text, day, when)?;
        let cell = Cell { shift: self.shift(shift)?, skill: self.skill(skill)? };
        if self.model.shifts[cell.shift].is_chosen() {
            let message = format!("{} needs times, which this format lacks", quoted(shift.text));
            return Err(shift.error(message).with_help("give the roster in JSON"));
        }
        self.roster.rows[staff][day as usize] = cell;
        Ok(())
    }

    pub fn finish(self) -> Roster {
        self.roster
    }
}
