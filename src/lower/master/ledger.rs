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
}
