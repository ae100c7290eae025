//! Which cells of which blocks stand for what a rule between people counts.

use super::{Atom, Sum};
use crate::lower::Plan;
use crate::model::{Day, Headcount, Minutes, Model, ShiftSet, StaffId};

/// Each call adds terms to the sum, and to its `highest` what they can come to.
pub trait Ledger {
    fn blocks(&self) -> usize;
    /// Someone's day if it is on `shifts`, or with `paid` the minutes that it pays.
    fn day(&self, sum: &mut Sum, staff: StaffId, day: Day, shifts: ShiftSet, paid: bool);
    /// Those who are there in the period that starts at `time`.
    fn period(&mut self, sum: &mut Sum, time: Minutes, count: &Headcount);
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
        let (plan, from) = (&self.plans[staff.index()], sum.terms.len());
        sum.terms.extend((plan.allowed[day as usize] & shifts).iter().map(|shift| {
            let cell = day as usize * plan.shifts() + shift.index();
            let amount =
                if paid { self.model.calendar.paid(day, shift, shifts).total() } else { 1 };
            (Atom::Cell(staff.0, cell as u32), amount)
        }));
        sum.highest += sum.terms[from..].iter().map(|term| term.1).max().unwrap_or(0);
    }

    /// It has no periods.
    fn period(&mut self, _: &mut Sum, _: Minutes, _: &Headcount) {}
}
