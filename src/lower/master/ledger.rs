//! Which cells of which blocks stand for what a rule between people counts.

use super::{Atom, Sum};
use crate::lower::Plan;
use crate::model::{Day, Headcount, Limits, Minutes, Model, OriginId, ShiftSet, StaffId, VisitId};

/// Each call adds terms to the sum, and to its `highest` what they can come to.
pub trait Ledger {
    fn blocks(&self) -> usize;
    /// Someone's day if it is on `shifts`, or with `paid` the minutes that it pays.
    fn day(&self, sum: &mut Sum, staff: StaffId, day: Day, shifts: ShiftSet, paid: bool);
    /// Those who are there in the period that starts at `time`.
    fn period(&mut self, _sum: &mut Sum, _time: Minutes, _count: &Headcount) {}
    /// Whether someone makes a visit on a day.
    fn visit(&self, _sum: &mut Sum, _staff: StaffId, _day: Day, _visit: VisitId) {}
    /// The rules about one person that are to be rows, each with its first day.
    fn own_sums(&self) -> Vec<(OriginId, Day, Sum, Limits)> {
        Vec::new()
    }
}

impl Sum {
    /// Adds cells of a block, each with its factor, of which each of its seats takes at most one.
    pub fn add_choice(
        &mut self,
        block: usize,
        seats: usize,
        cells: impl Iterator<Item = (usize, i64)>,
    ) {
        self.add_amounts(block, seats, cells.map(|(cell, factor)| (cell, factor, 1)));
    }

    /// The same for cells that a column can use many times, each also with the most that it can.
    pub fn add_amounts(
        &mut self,
        block: usize,
        seats: usize,
        cells: impl Iterator<Item = (usize, i64, i64)>,
    ) {
        let mut most = 0;
        for (cell, factor, uses) in cells {
            self.terms.push((Atom::Cell(block as u32, cell as u32), factor));
            most = most.max(factor * uses);
        }
        self.highest += seats as i64 * most;
    }
}

/// A day roster, in which each person is a block.
pub struct Days<'a> {
    pub model: &'a Model,
    pub plans: &'a [Plan],
}

impl Ledger for Days<'_> {
    fn blocks(&self) -> usize {
        self.plans.len()
    }

    fn day(&self, sum: &mut Sum, staff: StaffId, day: Day, shifts: ShiftSet, paid: bool) {
        let plan = &self.plans[staff.index()];
        let cells = (plan.allowed[day as usize] & shifts).iter().map(|shift| {
            let amount =
                if paid { self.model.calendar.paid(day, shift, shifts).total() } else { 1 };
            (day as usize * plan.shifts() + shift.index(), amount)
        });
        sum.add_choice(staff.index(), 1, cells);
    }
}
