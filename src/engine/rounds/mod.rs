//! Blocks that are days with rounds.

mod clashes;
mod cuts;
mod flows;
mod search;
mod splits;
mod stored;

use std::ops::RangeInclusive;
use std::sync::Arc;

use indexmap::IndexMap;

use super::Fault;
use super::branching::Split;
use super::dive::Leaning;
use super::domain::Sum;
use super::kind::Kind;
use super::master::Master;
use super::solution::Column;
use crate::lower::rounds::{Lasting, Outing, RoundPlan};
use crate::lower::{Block, Problem};
use crate::model::{ShiftSet, StaffId, VisitId};
use crate::pricing::rounds::{Mark, Open, Pairing, RoundPricer};
use crate::pricing::{Effort, Priced, Prices};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Amount {
    Start,
    End,
    Unpaid,
    Fine,
}

#[derive(Clone, Copy, Debug)]
pub enum Narrowing {
    /// The day is spent on one of these, or on none of them.
    Shifts(ShiftSet, bool),
    /// Nobody but this person makes the visit, or they do not.
    Carer(VisitId, StaffId, bool),
    Pairing(Pairing),
    /// It is at most so much, or more.
    AtMost(Amount, i64, bool),
}

impl Amount {
    fn range(self, open: &mut Open) -> &mut RangeInclusive<i64> {
        match self {
            Self::Start => &mut open.leeway.starts,
            Self::End => &mut open.leeway.ends,
            Self::Unpaid => &mut open.leeway.unpaid,
            Self::Fine => &mut open.fines,
        }
    }

    fn of(self, plan: &RoundPlan, outing: &Outing) -> i64 {
        match (self, outing) {
            (Self::Fine, Outing::Fine(cost)) => *cost,
            (Self::Fine, _) => 0,
            (Self::Start, _) => plan.fact(outing).start,
            (Self::End, _) => plan.fact(outing).end,
            (Self::Unpaid, _) => plan.fact(outing).unpaid,
        }
    }
}

/// Someone who has lasting rules, and their blocks.
struct Person {
    staff: StaffId,
    lasting: Arc<Lasting>,
    days: Vec<usize>,
    /// For each member of the lasting rules, if it is soft.
    fines: Vec<Option<usize>>,
}

fn people(problem: &Problem<RoundPlan>) -> Vec<Person> {
    let mut people: IndexMap<StaffId, Person> = IndexMap::new();
    for (index, Block { plan, .. }) in problem.blocks.iter().enumerate() {
        let Some(lasting) = &plan.lasting else { continue };
        let person = people.entry(plan.staff).or_insert_with(|| Person {
            staff: plan.staff,
            lasting: Arc::clone(lasting),
            days: Vec::new(),
            fines: vec![None; lasting.members.len()],
        });
        match plan.fine {
            Some(member) => person.fines[member] = Some(index),
            None => person.days.push(index),
        }
    }
    people.into_values().collect()
}

impl Kind for RoundPlan {
    type Allowed = Arc<Open>;
    type Choice = Narrowing;
    type Feature = Mark;
    type Pricer = RoundPricer;
    type Improver = search::Searcher;

    const IS_SWEPT: bool = false;

    fn allowed(&self) -> Arc<Open> {
        Arc::new(Open::new(self))
    }

    fn restrict(allowed: &mut Arc<Open>, choice: &Narrowing) {
        let open = Arc::make_mut(allowed);
        match *choice {
            Narrowing::Shifts(shifts, true) => open.shifts = open.shifts & shifts,
            Narrowing::Shifts(shifts, false) => open.shifts = open.shifts - shifts,
            Narrowing::Carer(visit, staff, only) => {
                open.banned.extend(((open.staff == staff) != only).then_some(visit))
            }
            Narrowing::Pairing(pairing) => open.pairings.push(pairing),
            Narrowing::AtMost(amount, most, holds) => {
                let range = amount.range(open);
                let (low, high) = (*range.start(), *range.end());
                *range = if holds { low..=high.min(most) } else { low.max(most + 1)..=high };
            }
        }
    }

    fn opposite(_: &Arc<Open>, choice: &Narrowing) -> Narrowing {
        match *choice {
            Narrowing::Shifts(shifts, kept) => Narrowing::Shifts(shifts, !kept),
            Narrowing::Carer(visit, staff, only) => Narrowing::Carer(visit, staff, !only),
            Narrowing::Pairing(it) => Narrowing::Pairing(Pairing { wanted: !it.wanted, ..it }),
            Narrowing::AtMost(amount, most, holds) => Narrowing::AtMost(amount, most, !holds),
        }
    }

    fn admits(&self, allowed: &Arc<Open>, outing: &Outing) -> bool {
        allowed.admits(self, outing)
    }

    fn count(&self, mark: &Mark, outing: &Outing) -> i64 {
        mark.count(self, outing)
    }

    fn price(
        block: &Block<Self>,
        pricer: &mut RoundPricer,
        prices: Prices<'_, Arc<Open>>,
        marks: &[(&Mark, i64)],
        effort: Effort<'_>,
    ) -> Priced<Outing> {
        pricer.price((&block.plan, block.seats), prices.within(&**prices.allowed), marks, effort)
    }

    fn accepts(problem: &Problem<Self>, columns: &[Arc<Column<Self>>]) -> bool {
        let of = |block: usize| &columns[columns.partition_point(|it| it.block < block)];
        people(problem).iter().all(|person| {
            let facts = person.days.iter().map(|&it| problem.blocks[it].plan.fact(&of(it).path));
            let (facts, mut judge): (Vec<_>, _) = (facts.collect(), person.lasting.judge());
            person.fines.iter().enumerate().all(|(member, fine)| {
                judge
                    .cost(member, &facts)
                    .is_some_and(|cost| cost <= fine.map_or(0, |it| of(it).cost))
            })
        })
    }

    fn cuts(master: &Master<Self>, eager: bool, work: &mut u64) -> Vec<Sum<Self>> {
        let mut found = clashes::find(master, eager, work);
        if eager {
            found
                .extend(flows::by_day(master).iter().flat_map(|day| cuts::find(master, day, work)));
        }
        found
    }

    fn splits(master: &Master<Self>) -> Vec<Split<Self>> {
        splits::find(master)
    }

    fn any_split(master: &Master<Self>) -> Option<Split<Self>> {
        splits::any(master)
    }

    /// With no split left, either the linear solver has failed or exact pricing was out of reach.
    fn only_paths(_: &Block<Self>, _: &Arc<Open>, _: &[Sum<Self>]) -> Result<Vec<Outing>, Fault> {
        Err(Fault("a master with rounds"))
    }

    fn leanings(master: &Master<Self>) -> Vec<Leaning<Self>> {
        splits::leanings(master)
    }
}
