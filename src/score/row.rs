//! One person's history and roster as a single line of days.

use std::ops::Range;

use crate::model::{Cell, Day, Model, Person, ShiftId, ShiftSet, StaffId};

#[derive(Clone, Copy)]
pub struct Row<'a> {
    pub model: &'a Model,
    pub staff: StaffId,
    pub person: &'a Person,
    pub cells: &'a [Cell],
}

impl<'a> Row<'a> {
    pub fn new(model: &'a Model, staff: StaffId, cells: &'a [Cell]) -> Self {
        Self { model, staff, person: &model.staff[staff], cells }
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
            Ok(day) => self.cells[day].shift,
            Err(_) => self.person.history[(day - self.known().start) as usize],
        }
    }

    pub fn is_on(&self, day: Day, shifts: ShiftSet) -> bool {
        shifts.contains(self.shift(day))
    }

    pub fn works(&self, day: Day) -> bool {
        self.model.shifts[self.shift(day)].is_work()
    }
}
