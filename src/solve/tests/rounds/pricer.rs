//! The best round at random prices, against all of them. This is the check of the dominance rule.

use fastrand::Rng;
use rayon::prelude::*;

use super::enumerate;
use super::generate::{self, Size};
use crate::lower::Space;
use crate::lower::rounds::{Fact, Outing, RoundPlan, Tour, lower};
use crate::model::{Cost, ShiftId, StaffId, VisitId};
use crate::pricing::rounds::{Mark, Open, Pairing, RoundPricer};
use crate::pricing::{Effort, Prices};
use crate::solve::tests::seeds;

/// The prices that are tried on each day.
const TARIFFS: usize = 24;

/// Some different visits, ascending.
fn some(rng: &mut Rng, plan: &RoundPlan, count: usize) -> Vec<VisitId> {
    let mut visits = rng.choose_multiple(plan.visits().iter().copied(), count);
    visits.sort_unstable();
    visits
}

fn cells(rng: &mut Rng, plan: &RoundPlan) -> Vec<i64> {
    let most = [8, 25, 60][rng.usize(..3)];
    let mut cells: Vec<i64> = (0..plan.cell_count()).map(|_| rng.i64(-most..3)).collect();
    cells[ShiftId::OFF.index()] = rng.i64(0..200);
    for cell in [plan.paid_cell(), plan.travel_cell()] {
        cells[cell] = rng.i64(-3..5).max(0);
    }
    cells
}

fn marks(rng: &mut Rng, plan: &RoundPlan, open: &Open) -> Vec<(Mark, i64)> {
    let mark = |_| match rng.u8(..4) {
        0 | 1 => {
            let visits = some(rng, plan, 3).try_into().unwrap();
            (Mark::Triple { day: 0, visits }, rng.i64(1..20))
        }
        2 => {
            let count = rng.usize(2..5);
            (Mark::Entries { day: 0, visits: some(rng, plan, count).into() }, rng.i64(-12..0))
        }
        _ => {
            let [start, end] = [(); 2].map(|()| rng.i64(open.leeway.ends.clone()));
            let fact = Fact { shift: plan.round, start, end, unpaid: rng.i64(0..4) };
            (
                Mark::Clash { staff: plan.staff, facts: [(0, fact)].into(), fine: None },
                rng.i64(1..30),
            )
        }
    };
    let mut marks: Vec<_> = (0..5).map(mark).collect();
    marks.truncate(rng.usize(..9).saturating_sub(3));
    marks
}

/// What some branching leaves.
fn narrowed(rng: &mut Rng, plan: &RoundPlan, mut open: Open) -> Open {
    for _ in 0..rng.usize(..7).saturating_sub(3) {
        let mut pair = some(rng, plan, 2);
        rng.shuffle(&mut pair);
        let leeway = &mut open.leeway;
        let range = match rng.u8(..7) {
            0 | 1 => &mut leeway.starts,
            2 | 3 => &mut leeway.ends,
            4 => &mut leeway.unpaid,
            5 => {
                open.banned.push(pair[0]);
                continue;
            }
            _ => {
                open.pairings.push(Pairing { from: pair[0], to: pair[1], wanted: rng.bool() });
                continue;
            }
        };
        let at = rng.i64(range.clone());
        *range = if rng.bool() { *range.start()..=at } else { at..=*range.end() };
    }
    open
}

/// How many of the prices had a best round of three visits or more, with a break, and left a gap at
/// the lowest effort.
fn compare(seed: u64) -> [usize; 3] {
    let rng = &mut Rng::with_seed(seed);
    let (visits, open, window) = [(5, 14, 10), (6, 16, 7), (7, 18, 5)][rng.usize(..3)];
    let size = Size { days: 1, named: 1, seats: 0, visits, open, window, lasting: 0 };
    let (text, model) = generate::model(rng, size);
    let lowered = lower(&model, model.routing.as_ref().unwrap()).unwrap();
    let plan = &*lowered.master.problem.blocks[0].plan;
    let rounds = enumerate::rounds(&model, StaffId(0), 0).into_iter();
    let mut all: Vec<(Outing, Cost)> =
        rounds.map(|it| (Outing::Round(Tour::of(&it.0)), it.1)).collect();
    for (outing, cost) in &all {
        assert_eq!(plan.path_cost(outing), Some(*cost), "seed {seed}\n{text}\n{outing:?}");
    }
    all.push((Outing::Plain(ShiftId::OFF), 0));
    all.sort();
    let mut seen = [0; 3];
    for _ in (0..TARIFFS).filter(|_| plan.visits().len() > 3) {
        let whole = Open::new(plan);
        let (cells, marks) = (cells(rng, plan), marks(rng, plan, &whole));
        let (open, scale) = (narrowed(rng, plan, whole), rng.i64(0..3));
        let prices = Prices { scale, unit: 1, cells: &cells, allowed: &open };
        let marks: Vec<_> = marks.iter().map(|it| (&it.0, it.1)).collect();
        let value = |(outing, cost): &(Outing, Cost)| {
            let marked: i64 = marks.iter().map(|it| it.1 * it.0.count(plan, outing)).sum();
            prices.value_of(plan, outing, *cost) + marked
        };
        let admitted = all.iter().filter(|it| open.admits(plan, &it.0));
        let (least, best) = admitted.map(|it| (value(it), &it.0)).min_by_key(|it| it.0).unwrap();
        for labels in [1, 4, 32, 33, 1 << 20] {
            let effort = Effort { labels, interrupted: &|| false };
            let priced = RoundPricer::default().price((plan, 1), prices, &marks, effort);
            let case = || {
                let prices = format!("scale {scale}, {cells:?}\n{marks:?}\n{open:?}");
                format!("seed {seed}\n{text}\n{prices}\n{labels}: {priced:?}\n{least}: {best:?}")
            };
            let (found, bound) = (priced.best.as_ref().unwrap(), priced.bound.unwrap());
            for outing in priced.others.iter().chain([&found.0]) {
                let known = all.binary_search_by_key(&outing, |it| &it.0);
                assert!(known.is_ok() && open.admits(plan, outing), "{}", case());
            }
            assert!(bound <= least && least <= found.1, "{}", case());
            assert!(labels < 1 << 20 || bound == found.1, "{}", case());
            seen[2] += usize::from(labels == 1 && bound < least);
        }
        seen[0] += usize::from(plan.tour(best).is_some_and(|it| it.visits.len() > 2));
        seen[1] += usize::from(plan.tour(best).is_some_and(|it| it.unpaid > 0));
    }
    seen
}

#[test]
fn the_pricer_finds_the_best_of_all_rounds() {
    let seen: Vec<_> = seeds(80).into_par_iter().map(compare).collect();
    let seen = [0, 1, 2].map(|kind| seen.iter().map(|it| it[kind]).sum::<usize>());
    assert!(seen.iter().all(|&count| count > 100), "{seen:?}");
}
