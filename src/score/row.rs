//! One person's history and roster as a single line of days.

use std::ops::Range;

use crate::model::{
    Calendar, Day, Duty, Minutes, Model, Part, Person, Roster, ShiftId, ShiftSet, StaffId,
};

#[derive(Clone, Copy)]
pub struct Row<'a> {
    pub model: &'a Model,
    pub staff: StaffId,
    pub person: &'a Person,
    pub roster: &'a Roster,
    /// With the times of their own designed shifts.
    pub calendar: &'a Calendar,
}

impl Row<'_> {
    pub fn duty(&self, day: Day) -> Option<&Duty> {
        self.roster.duty(self.staff, day)
    }

    pub fn parts(&self, day: Day) -> Vec<Part> {
        self.roster.parts(self.model, self.staff, day)
    }

    pub fn present(&self) -> Range<Day> {
        self.person.present.clone()
    }

    pub fn known(&self) -> Range<Day> {
        self.person.known_days()
    }

    pub fn history(&self) -> Range<Day> {
        self.known().start..self.present().start
    }

    /// The shift of a known day.
    pub fn shift(&self, day: Day) -> ShiftId {
        match usize::try_from(day) {
            Ok(day) => self.roster.rows[self.staff][day].shift,
            Err(_) => self.person.history[(day - self.known().start) as usize],
        }
    }

    pub fn is_on(&self, day: Day, shifts: ShiftSet) -> bool {
        shifts.contains(self.shift(day))
    }

    pub fn works(&self, day: Day) -> bool {
        self.model.shifts[self.shift(day)].is_work()
    }

    /// If `day` has a duty: the last known day of work before it, and the time between the two.
    pub fn gap_before(&self, day: Day) -> Option<(Day, Minutes)> {
        let extent = |day| self.calendar.extent(day, self.shift(day));
        let start = extent(day)?.start;
        let first = (self.known().start..day).rev().find(|&day| self.works(day))?;
        Some((first, start - extent(first)?.end))
    }
}
