//! A ward rule's quantity as a weighted sum of cells and variables.

use super::{Atom, Builder, Sum};
use crate::lower::TooLarge;
use crate::model::{Day, Headcount, Minutes, Quantity, ShiftSet, StaffId, Tally};

/// Past this, a sum no longer passes through the linear solver's doubles unchanged.
const LARGEST_SUM: i64 = 1 << 50;

impl Builder<'_> {
    pub(super) fn quantity(&mut self, quantity: &Quantity, days: &[Day]) -> Result<Sum, TooLarge> {
        let mut sum = Sum::default();
        match quantity {
            Quantity::Sum(terms) => {
                for term in terms {
                    let part = self.tally(term.tally, &term.people, days);
                    self.add_times(&mut sum, &part, term.factor)?;
                }
            }
            Quantity::Carers(client) => sum = self.carers(*client, days),
            Quantity::During { .. } => unreachable!("these are taken period by period"),
            Quantity::Worst { tally, members } => {
                let worst = self.variable(0, 0);
                for member in members {
                    let own = self.tally(*tally, &[member.staff], days);
                    if let Some(min) = member.min.filter(|&min| min > 0) {
                        self.row(&own.terms, &[(worst, 1)], Some(min), None);
                        sum.highest = sum.highest.max(min);
                    }
                    if let Some(max) = member.max.filter(|&max| max < own.highest) {
                        self.row(&own.terms, &[(worst, -1)], None, Some(max));
                        sum.highest = sum.highest.max(own.highest - max);
                    }
                }
                self.master.problem.variables[worst as usize].upper = sum.highest;
                sum.terms.push((Atom::Variable(worst), 1));
            }
            Quantity::Spread { tally, people } => {
                let (least, spread) = (self.variable(0, 0), self.variable(0, 0));
                for &staff in people.iter() {
                    let own = self.tally(*tally, &[staff], days);
                    self.row(&own.terms, &[(least, -1)], Some(0), None);
                    self.row(&own.terms, &[(least, -1), (spread, -1)], None, Some(0));
                    sum.highest = sum.highest.max(own.highest);
                }
                for variable in [least, spread] {
                    self.master.problem.variables[variable as usize].upper = sum.highest;
                }
                sum.terms.push((Atom::Variable(spread), 1));
            }
        }
        Ok(sum)
    }

    pub(super) fn headcount(
        &mut self,
        counts: &[Headcount],
        time: Minutes,
    ) -> Result<Sum, TooLarge> {
        let mut sum = Sum::default();
        for count in counts {
            let mut part = Sum::default();
            self.ledger.period(&mut part, time, count);
            self.add_times(&mut sum, &part, count.factor)?;
        }
        Ok(sum)
    }

    fn add_times(&self, sum: &mut Sum, part: &Sum, factor: i64) -> Result<(), TooLarge> {
        let reach = part.highest.saturating_mul(factor);
        sum.lowest = sum.lowest.saturating_add(reach.min(0));
        sum.highest = sum.highest.saturating_add(reach.max(0));
        if sum.highest.saturating_sub(sum.lowest) > LARGEST_SUM {
            return Err(TooLarge::Sum(self.source.origin));
        }
        sum.terms.extend(part.terms.iter().map(|&(atom, n)| (atom, n * factor)));
        Ok(())
    }

    fn tally(&mut self, tally: Tally, people: &[StaffId], days: &[Day]) -> Sum {
        let mut sum = Sum::default();
        match tally {
            Tally::Days { shifts, skill: Some(skill) } => {
                days.iter().for_each(|&day| self.add_skilled(&mut sum, people, day, shifts, skill));
            }
            Tally::Days { shifts, skill: None } => {
                for (&staff, &day) in people.iter().flat_map(|p| days.iter().map(move |d| (p, d))) {
                    self.add_day(&mut sum, staff, day, shifts, false);
                }
            }
            Tally::Hours { shifts } => {
                for (&staff, &day) in people.iter().flat_map(|p| days.iter().map(move |d| (p, d))) {
                    self.add_day(&mut sum, staff, day, shifts, true);
                }
            }
            Tally::Weekends { shifts, weekend } => {
                let same = |a: &Day, b: &Day| weekend.number_of(*a) == weekend.number_of(*b);
                for own in days.chunk_by(same).filter(|own| weekend.number_of(own[0]).is_some()) {
                    for &staff in people {
                        sum.terms.push((Atom::Variable(self.any_day(staff, shifts, own)), 1));
                        sum.highest += 1;
                    }
                }
            }
        }
        sum
    }

    /// Adds one person's day or its paid time, if they can spend it on `shifts` at all.
    pub(super) fn add_day(
        &self,
        sum: &mut Sum,
        staff: StaffId,
        day: Day,
        shifts: ShiftSet,
        paid: bool,
    ) {
        if self.model.staff[staff].present.contains(&day) {
            self.ledger.day(sum, staff, day, shifts, paid);
        }
    }

    fn any_day(&mut self, staff: StaffId, shifts: ShiftSet, days: &[Day]) -> u32 {
        let key = (staff, shifts, days.to_vec());
        if let Some(&variable) = self.any_day.get(&key) {
            return variable;
        }
        let variable = self.variable(0, 1);
        let mut all = Sum::default();
        for &day in days {
            let from = all.terms.len();
            self.add_day(&mut all, staff, day, shifts, false);
            self.row(&all.terms[from..], &[(variable, -1)], None, Some(0));
        }
        self.row(&all.terms, &[(variable, -1)], Some(0), None);
        self.any_day.insert(key, variable);
        variable
    }
}
