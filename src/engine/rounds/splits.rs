//! Branching with rounds: on a day off, on who makes a visit, and on whether one visit follows another.
//! Once those are whole, a round's times and the fines are left. Rest needs no rule of its own, since
//! cuts enforce it.

use indexmap::IndexMap;

use super::flows::{Flows, by_day};
use super::{Amount, Narrowing};
use crate::engine::branching::{Split, is_fractional};
use crate::engine::dive::Leaning;
use crate::engine::domain::Decision;
use crate::engine::kind::Kind;
use crate::engine::master::Master;
use crate::lower::rounds::{Outing, RoundPlan};
use crate::model::{ShiftId, ShiftSet};
use crate::pricing::rounds::Pairing;

/// A narrowing of some blocks, which this share of the master's solution keeps.
struct Candidate {
    blocks: std::ops::Range<usize>,
    choice: Narrowing,
    /// A block that it is about, and a number that tells it from the others there.
    key: (usize, usize),
    share: f64,
    bonus: f64,
}

impl Candidate {
    fn decision(&self, choice: Narrowing) -> Decision<RoundPlan> {
        Decision::Blocks { blocks: self.blocks.clone(), choice }
    }

    fn split(&self, master: &Master<RoundPlan>) -> Split<RoundPlan> {
        let other = RoundPlan::opposite(&master.domain.allowed[self.blocks.start], &self.choice);
        Split::new(
            [self.choice, other].map(|it| self.decision(it)),
            self.key,
            self.share,
            self.bonus,
        )
    }
}

/// Where a visit is made only in part, a side could keep the solution. Its variable is split first.
fn on_visits<'a>(
    master: &'a Master<RoundPlan>,
    flows: &'a Flows<'_>,
) -> impl Iterator<Item = Candidate> + 'a {
    let whole = |visit| !is_fractional(flows.made[&visit]);
    let carers =
        flows.carers.iter().filter(move |it| whole(it.0.0)).map(|(&(visit, block), &share)| {
            Candidate {
                blocks: flows.blocks.clone(),
                choice: Narrowing::Carer(visit, master.problem.blocks[block].plan.staff, true),
                key: (block, (1 << 40) + visit.index()),
                share,
                bonus: 0.1,
            }
        });
    let ways =
        flows.ways.iter().filter(move |it| whole(it.0.0)).map(|(&(from, to), &(share, block))| {
            Candidate {
                blocks: flows.blocks.clone(),
                choice: Narrowing::Pairing(Pairing { from, to, wanted: true }),
                key: (
                    if master.problem.blocks[block].seats > 1 { block } else { flows.blocks.start },
                    (from.index() + 1) << 20 | to.index(),
                ),
                share,
                bonus: 0.0,
            }
        });
    carers.chain(ways)
}

/// For each block of one seat, each value of `key` with its share, ascending.
fn shares(
    master: &Master<RoundPlan>,
    key: impl Fn(&RoundPlan, &Outing) -> i64,
) -> impl Iterator<Item = (usize, IndexMap<i64, f64>)> {
    let blocks = master.support_by_block().into_iter().zip(&master.problem.blocks).enumerate();
    blocks.filter(|(_, (used, block))| used.len() > 1 && block.seats == 1).map(
        move |(index, (used, block))| {
            let mut shares = IndexMap::new();
            used.iter().for_each(|(it, value)| {
                *shares.entry(key(&block.plan, &it.path)).or_default() += value
            });
            shares.sort_keys();
            (index, shares)
        },
    )
}

fn on_shifts(master: &Master<RoundPlan>) -> impl Iterator<Item = Candidate> {
    shares(master, |plan, outing| plan.shift(outing).0.into()).filter_map(|(block, shares)| {
        let (shift, share) = shares.into_iter().max_by(|a, b| a.1.total_cmp(&b.1))?;
        let choice = Narrowing::Shifts(ShiftSet::one(ShiftId(shift as u8)), true);
        Some(Candidate { blocks: block..block + 1, choice, key: (block, 0), share, bonus: 0.3 })
    })
}

fn on_amount(master: &Master<RoundPlan>, amount: Amount) -> impl Iterator<Item = Candidate> {
    shares(master, move |plan, outing| amount.of(plan, outing)).filter_map(
        move |(block, shares)| {
            let ((&least, &share), (&next, _)) = shares.get_index(0).zip(shares.get_index(1))?;
            let choice = Narrowing::AtMost(amount, least + (next - least - 1) / 2, true);
            Some(Candidate {
                blocks: block..block + 1,
                choice,
                key: (block, 1),
                share,
                bonus: -0.5,
            })
        },
    )
}

pub fn find(master: &Master<RoundPlan>) -> Vec<Split<RoundPlan>> {
    let days = by_day(master);
    let first = on_shifts(master).chain(days.iter().flat_map(|flows| on_visits(master, flows)));
    let mut found: Vec<Candidate> = first.filter(|it| is_fractional(it.share)).collect();
    for amount in [Amount::Start, Amount::End, Amount::Unpaid, Amount::Fine] {
        if found.is_empty() {
            found.extend(on_amount(master, amount));
        }
    }
    found.iter().map(|it| it.split(master)).collect()
}

/// On something that the master's solution has, and that its domain does not yet ask for.
pub fn any(master: &Master<RoundPlan>) -> Option<Split<RoundPlan>> {
    let is_new = |candidate: &Candidate| {
        let mut blocks = candidate
            .blocks
            .clone()
            .map(|it| (&master.problem.blocks[it].plan, &master.domain.allowed[it]));
        blocks.any(|(plan, open)| match candidate.choice {
            Narrowing::Carer(visit, staff, _) => {
                plan.staff != staff
                    && plan.visit_cell(visit).is_some()
                    && !open.banned.contains(&visit)
            }
            Narrowing::Pairing(new) => {
                open.pairings.iter().all(|it| (it.from, it.to) != (new.from, new.to))
            }
            _ => false,
        })
    };
    by_day(master)
        .iter()
        .flat_map(|flows| on_visits(master, flows))
        .find(is_new)
        .map(|it| it.split(master))
}

pub fn leanings(master: &Master<RoundPlan>) -> Vec<Leaning<RoundPlan>> {
    let days = by_day(master);
    let candidates =
        days.iter().flat_map(|flows| on_visits(master, flows)).filter(|it| is_fractional(it.share));
    let leaning = |it: Candidate| Leaning {
        block: it.key.0,
        day: 0,
        share: it.share,
        decision: it.decision(it.choice),
    };
    let (sure, doubtful): (Vec<_>, Vec<_>) =
        candidates.map(leaning).partition(|it| it.share > 0.51);
    // Two that each have less than half may rule one another out.
    if sure.is_empty() {
        Vec::from_iter(doubtful.into_iter().max_by(|a, b| a.share.total_cmp(&b.share)))
    } else {
        sure
    }
}
