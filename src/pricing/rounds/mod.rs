//! The best round for one person's day: an elementary shortest path with time windows, a free start
//! and a break.
//!
//! A greedy pass finds a value to beat. The next is as wide as the effort allows: with rash dominance
//! while that is low, and otherwise exact. The bound allows for every label that was left out.

mod ahead;
mod join;
mod labels;
mod mark;
mod open;
mod tariff;

use super::{Effort, Priced, Prices};
use crate::lower::Space;
use crate::lower::rounds::{MOST_VISITS, Outing, RoundPlan};
use join::Finds;
use labels::{Side, Width};
pub use mark::Mark;
pub use open::{Open, Pairing};
use tariff::Tariff;

/// Up to this effort, dominance is rash.
const RASH_LABELS: usize = 32;
/// Rounds that are offered beside the best, for one seat and for a pool.
const OTHERS: [usize; 2] = [2, 20];

/// Remembers the last best column, which is likely to be good again.
#[derive(Clone, Debug, Default)]
pub struct RoundPricer {
    last: Option<Outing>,
}

impl RoundPricer {
    pub fn price(
        &mut self,
        (plan, seats): (&RoundPlan, usize),
        prices: Prices<'_, Open>,
        marks: &[(&Mark, i64)],
        effort: Effort<'_>,
    ) -> Priced<Outing> {
        let open = prices.allowed;
        let valued = |outing: Outing| {
            let cost = plan.path_cost(&outing).filter(|_| open.admits(plan, &outing))?;
            let marked: i64 =
                marks.iter().map(|(mark, price)| price * mark.count(plan, &outing)).sum();
            Some((prices.value_of(plan, &outing, cost) + marked, outing))
        };
        let fines = marks
            .iter()
            .filter_map(|it| it.0.fine(plan))
            .chain(plan.fine.map(|_| *open.fines.start()));
        let known = plan.listed().chain(fines.map(Outing::Fine)).chain(self.last.take());
        let mut found: Vec<(i64, Outing)> = known.filter_map(valued).collect();
        let mut bound = found.iter().map(|it| it.0).min().unwrap_or(i64::MAX);
        let mut work = 1_000 + 20 * marks.len() as u64;
        if let Some(tariff) = Tariff::new(plan, prices, marks) {
            let mut finds =
                Finds { tours: vec![None; tariff.network.nodes.len()], least: bound, work: 0 };
            let dropped = search(&tariff, &mut finds, effort);
            (bound, work) = (finds.least.min(dropped), work + finds.work);
            let mut tours: Vec<_> = finds.tours.into_iter().flatten().collect();
            tours.sort_unstable();
            tours.dedup_by(|a, b| a.1.visits == b.1.visits);
            tours.truncate(1 + OTHERS[usize::from(seats > 1)]);
            work += (500 + 20 * marks.len() as u64) * tours.len() as u64;
            found.extend(tours.into_iter().filter_map(|it| valued(Outing::Round(it.1))));
        }
        found.sort_unstable();
        found.dedup();
        let mut found = found.into_iter();
        let best = found.next().map(|(value, outing)| (outing, value));
        self.last = best.as_ref().map(|best| best.0.clone());
        let (others, bound) =
            (found.map(|it| it.1).collect(), Some(bound).filter(|&it| it < i64::MAX));
        Priced { best, others, bound, magnitude: 0, work }
    }
}

fn search(tariff: &Tariff<'_>, finds: &mut Finds, effort: Effort<'_>) -> i64 {
    let has_breaks = tariff.forms.iter().any(|form| form.pause.is_some());
    let mirrored = has_breaks.then(|| tariff.network.mirrored());
    let forward = Side::new(tariff, &tariff.network, &mut finds.work);
    let backward = mirrored.as_ref().map(|network| Side::new(tariff, network, &mut finds.work));
    let search = match tariff.visits.len() {
        ..=64 => join::search::<1>,
        65..=128 => join::search::<2>,
        _ => join::search::<{ MOST_VISITS / 64 }>,
    };
    let is_rash = effort.labels <= RASH_LABELS;
    let widest =
        Width { labels: if is_rash { effort.labels.div_ceil(4) } else { effort.labels }, is_rash };
    let mut dropped = i64::MIN;
    for width in [Width { labels: 1, is_rash: true }, widest] {
        if dropped < finds.least {
            dropped =
                dropped.max(search(&forward, backward.as_ref(), width, finds, effort.interrupted));
        }
    }
    dropped
}
