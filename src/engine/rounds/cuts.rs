//! Cuts on one day's visits: subset-row cuts over three of them (Jepsen and others), and two-path
//! cuts (Kohl and others).

use std::sync::Arc;

use indexmap::IndexSet;

use super::flows::Flows;
use crate::engine::branching::is_fractional;
use crate::engine::domain::Sum;
use crate::engine::master::Master;
use crate::lower::Row;
use crate::lower::rounds::{Ground, RoundPlan, Segment};
use crate::model::VisitId;
use crate::pricing::rounds::Mark;

const LEAST_BREACH: f64 = 0.1;
/// On one day. Each makes pricing slower.
const MOST_TRIPLES: usize = 64;
const LARGEST_SET: usize = 8;
/// After so many steps, a set is taken to fit in one round.
const MOST_STEPS: u32 = 3_000;

pub fn find(master: &Master<RoundPlan>, flows: &Flows<'_>, work: &mut u64) -> Vec<Sum<RoundPlan>> {
    let tours: Vec<(&[VisitId], f64)> =
        flows.tours.iter().copied().filter(|it| is_fractional(it.1)).collect();
    let mut visits: Vec<VisitId> = tours.iter().flat_map(|it| it.0).copied().collect();
    visits.sort_unstable();
    visits.dedup();
    let day = flows.day;
    let held = master.domain.sums.iter().zip(&master.duals()[master.problem.rows.len()..]);
    let held = held.filter(|(sum, dual)| {
        matches!(sum.0, Mark::Triple { day: own, .. } if own == day) && **dual != 0.0
    });
    let room = MOST_TRIPLES.saturating_sub(held.count()).min(4 + visits.len() / 3);
    let triples = triples(&tours, &visits, room, work).into_iter();
    let triples =
        triples.map(|visits| (Mark::Triple { day, visits }, Row { min: None, max: Some(1) }));
    let sets = two_paths(master, flows, &visits, work).into_iter();
    triples
        .chain(sets.map(|visits| (Mark::Entries { day, visits }, Row { min: Some(2), max: None })))
        .collect()
}

/// The worst breaches, with no visit in more than two.
fn triples(
    tours: &[(&[VisitId], f64)],
    visits: &[VisitId],
    most: usize,
    work: &mut u64,
) -> Vec<[VisitId; 3]> {
    let size = visits.len();
    let (mut pairs, mut owners) = (vec![0.0; size * size], vec![Vec::new(); size]);
    for &(tour, value) in tours {
        let own: Vec<usize> = tour.iter().filter_map(|it| visits.binary_search(it).ok()).collect();
        for &a in &own {
            owners[a].push((tour, value));
            own.iter().for_each(|&b| pairs[a * size + b] += value);
        }
    }
    let mut found = Vec::new();
    for (a, b) in (0..size).flat_map(|a| (a + 1..size).map(move |b| (a, b))) {
        for c in b + 1..size {
            let twos = pairs[a * size + b] + pairs[a * size + c] + pairs[b * size + c];
            if twos > 1.0 + LEAST_BREACH {
                let all = owners[a]
                    .iter()
                    .filter(|it| it.0.contains(&visits[b]) && it.0.contains(&visits[c]));
                found.push((twos - 2.0 * all.map(|it| it.1).sum::<f64>(), [a, b, c]));
            }
        }
    }
    *work += (size.pow(3) / 3 + 100 * found.len()) as u64;
    found.retain(|it| it.0 > 1.0 + LEAST_BREACH);
    found.sort_by(|a, b| b.0.total_cmp(&a.0));
    let mut uses = vec![0; size];
    let spread = found.into_iter().map(|it| it.1).filter(|triple| {
        let fresh = triple.iter().all(|&it| uses[it] < 2);
        triple.iter().for_each(|&it| uses[it] += usize::from(fresh));
        fresh
    });
    spread.take(most).map(|triple| triple.map(|it| visits[it])).collect()
}

/// Grows a set from each visit along the strongest flows, until no round can make it in a row.
fn two_paths(
    master: &Master<RoundPlan>,
    flows: &Flows<'_>,
    visits: &[VisitId],
    work: &mut u64,
) -> Vec<Arc<[VisitId]>> {
    let blocks = &master.problem.blocks[flows.blocks.clone()];
    let grounds: Vec<&Ground> = blocks.iter().filter_map(|it| it.plan.ground.as_ref()).collect();
    let required = |visit: &VisitId| grounds.first().is_some_and(|it| it.stops[*visit].required);
    let (mut tried, mut found) = (IndexSet::new(), Vec::new());
    for &seed in visits.iter().filter(|it| required(it)) {
        let (mut set, mut entries) = (vec![seed], 1.0);
        while set.len() < LARGEST_SET {
            let mut pulls: Vec<(VisitId, f64)> = Vec::new();
            for (&(from, to), &(share, _)) in
                flows.ways.iter().filter(|it| set.contains(&it.0.0) != set.contains(&it.0.1))
            {
                let other = if set.contains(&from) { to } else { from };
                match pulls.iter_mut().find(|it| it.0 == other) {
                    Some(pull) => pull.1 += share,
                    None => pulls.extend(required(&other).then_some((other, share))),
                }
            }
            *work += 10 * flows.ways.len() as u64;
            let Some((next, pull)) = pulls.into_iter().max_by(|a, b| a.1.total_cmp(&b.1)) else {
                break;
            };
            set.insert(set.partition_point(|&it| it < next), next);
            entries += 1.0 - pull;
            if !(1.0 + 1e-6..2.0 - LEAST_BREACH).contains(&entries) {
                continue;
            } else if !tried.insert(set.clone()) {
                break;
            }
            let mut steps = 0;
            let fits = grounds.iter().any(|ground| {
                set.iter().all(|it| ground.visits.binary_search(it).is_ok())
                    && ground.carries(set.iter().map(|&it| ground.stops[it].load).sum())
                    && can_follow(ground, None, Segment::anytime(0), &set, &mut steps)
            });
            *work += 60 * u64::from(steps);
            if !fits {
                found.push(set.into());
                break;
            }
        }
    }
    found
}

/// Whether the visits that are left can follow `last` in some order, or that took too long to tell.
fn can_follow(
    ground: &Ground,
    last: Option<VisitId>,
    time: Segment,
    left: &[VisitId],
    steps: &mut u32,
) -> bool {
    left.is_empty()
        || left.iter().any(|&next| {
            *steps += 1;
            let way = last.map_or(0, |_| ground.way(last, Some(next)));
            let longest = ground.forms.iter().map(|it| it.paid.end() + it.pause.unwrap_or(0)).max();
            let time =
                time.and(way).then(ground.stops[next].time).filter(|it| Some(it.length) <= longest);
            let rest = || left.iter().copied().filter(|&it| it != next).collect::<Vec<_>>();
            *steps > MOST_STEPS
                || time.is_some_and(|time| can_follow(ground, Some(next), time, &rest(), steps))
        })
}
