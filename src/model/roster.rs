//! Who does what on each day.

use super::{Day, Keyed, Model, ShiftId, SkillId, StaffId};

/// One person's day.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Cell {
    pub shift: ShiftId,
    /// The skill filled. Only a day of work has one.
    pub skill: Option<SkillId>,
}

/// A row for each person, with a cell for each day of the horizon.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Roster {
    pub rows: Keyed<StaffId, Vec<Cell>>,
}

impl Roster {
    pub fn all_off(model: &Model) -> Self {
        let row = vec![Cell::default(); model.horizon.days as usize];
        Self { rows: model.staff.iter().map(|_| row.clone()).collect() }
    }

    pub fn cell(&self, staff: StaffId, day: Day) -> Cell {
        self.rows[staff][day as usize]
    }
}
