//! The cells of the plans with rounds that a row counts.

use super::plan::RoundPlan;
use super::planner::OwnSum;
use crate::lower::Space;
use crate::lower::master::{Ledger, Sum};
use crate::model::{Day, Keyed, Limits, Model, OriginId, ShiftSet, StaffId, VisitId};

pub struct Cells<'a> {
    pub model: &'a Model,
    /// Each block's plan and seats.
    pub plans: &'a [(RoundPlan, usize)],
    /// The block of each person's days. A pool's later seats have none.
    pub homes: &'a Keyed<StaffId, Vec<usize>>,
    pub sums: Vec<(StaffId, OwnSum)>,
}

impl Cells<'_> {
    /// Adds some cells of one block, each with its factor.
    fn add(&self, sum: &mut Sum, block: usize, cells: impl Iterator<Item = (usize, i64)>) {
        let (plan, seats) = &self.plans[block];
        let has = |cell: usize| {
            let of_round = cell == plan.round.index() || cell >= plan.shifts;
            (of_round && plan.ground.is_some()) || plan.plain.iter().any(|it| it.0.index() == cell)
        };
        let cells =
            cells.filter(|&(cell, factor)| factor != 0 && has(cell)).map(|(cell, factor)| {
                let is_minutes = cell == plan.paid_cell() || cell == plan.travel_cell();
                (cell, factor, if is_minutes { plan.most_uses() } else { 1 })
            });
        sum.add_amounts(block, *seats, cells);
    }
}

impl Ledger for Cells<'_> {
    fn blocks(&self) -> usize {
        self.plans.len()
    }

    fn day(&self, sum: &mut Sum, staff: StaffId, day: Day, shifts: ShiftSet, paid: bool) {
        let Some(&block) = self.homes[staff].get(day as usize) else { return };
        let plan = &self.plans[block].0;
        let cells = shifts.iter().map(|shift| match paid {
            false => (shift.index(), 1),
            true if shift == plan.round => (plan.paid_cell(), 1),
            true => (shift.index(), self.model.calendar.paid(day, shift, shifts).total()),
        });
        self.add(sum, block, cells);
    }

    fn visit(&self, sum: &mut Sum, staff: StaffId, day: Day, visit: VisitId) {
        if let Some(&block) = self.homes[staff].get(day as usize) {
            self.add(
                sum,
                block,
                self.plans[block].0.visit_cell(visit).map(|cell| (cell, 1)).into_iter(),
            );
        }
    }

    fn own_sums(&self) -> Vec<(OriginId, Day, Sum, Limits)> {
        let sums = self.sums.iter().map(|(staff, own)| {
            let mut sum = Sum::default();
            for terms in own.terms.chunk_by(|a, b| a.0 == b.0) {
                self.add(
                    &mut sum,
                    self.homes[*staff][terms[0].0],
                    terms.iter().map(|it| (it.1, it.2)),
                );
            }
            (own.origin, own.terms.first().map_or(0, |it| it.0 as Day), sum, own.limits)
        });
        sums.collect()
    }
}
