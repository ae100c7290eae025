//! The best days for someone whose duties are designed, without listing any duty.
//!
//! [`frames`] finds the best inside of every frame, and [`pass`] the best frames over all days.
//! Quotas, such as a share of time away from home, enter both as a toll on periods. If the best path
//! then keeps every rule and the tolls earn nothing, it is the best. Otherwise [`labels`] goes on.

mod frames;
mod inside;
mod labels;
mod lane;
mod pass;
pub mod pool;
mod tariff;

use super::{Effort, Priced, Prices};
use crate::lower::Space;
use crate::lower::duties::{DutyPlan, Open, Pick};
use lane::BARRED;
use tariff::Tariff;

/// With no more labels than this, only a good path is wanted, and tolls are to find it.
const FEW_LABELS: usize = 4;
/// Passes that go on tolls: for a good path, and before label setting.
const TUNING: [usize; 2] = [3, 5];

/// Remembers the tolls.
#[derive(Clone, Debug, Default)]
pub struct DutyPricer {
    /// For each quota, as a cost for each period in the limited skills.
    tolls: Vec<f64>,
}

/// Tolls that have proved too low and too high in one call.
type Bracket = [Option<f64>; 2];

impl DutyPricer {
    pub fn price(
        &mut self,
        plan: &DutyPlan,
        prices: Prices<'_, [Open]>,
        effort: Effort<'_>,
    ) -> Priced<Vec<Pick>> {
        let mut priced = Priced::unknown();
        self.tolls.resize(plan.quotas.len(), 0.0);
        let mut brackets = vec![Bracket::default(); plan.quotas.len()];
        let quick = effort.labels <= FEW_LABELS;
        let mut strongest = (None, self.tolls.clone());
        for _ in 0..TUNING[usize::from(!quick)] {
            if (effort.interrupted)() {
                return priced;
            }
            let tolls = self.tolls.clone();
            let Some((path, bound)) = self.pass(plan, prices, None, &mut priced) else {
                return priced;
            };
            if Some(bound) > strongest.0 {
                strongest = (Some(bound), tolls);
            }
            if priced.is_exact()
                || !self.adjust(plan, &path, &mut brackets)
                || (quick && priced.best.is_some())
            {
                break;
            }
        }
        let enough = quick && plan.loose.is_empty() && priced.best.is_some();
        if !priced.is_exact() && !enough {
            self.tolls = strongest.1;
            self.pass(plan, prices, Some(effort), &mut priced);
        }
        priced
    }

    /// The best path under the tolls, legal or not, and the bound that it gives.
    fn pass(
        &self,
        plan: &DutyPlan,
        prices: Prices<'_, [Open]>,
        labels: Option<Effort<'_>>,
        priced: &mut Priced<Vec<Pick>>,
    ) -> Option<(Vec<Pick>, i64)> {
        // However high the tolls, a path's values stay inside what the prices leave room for.
        let most = (1_i64 << 56) / (3 * (plan.slots.len() * plan.quotas.len()) as i64 + 1);
        let tolls = self.tolls.iter().zip(plan.quotas.iter());
        let tolls =
            tolls.map(|(toll, it)| ((toll * prices.unit as f64) as i64).min(most) / it.inside);
        let tolls: Vec<i64> = tolls.collect();
        let tariff = Tariff { plan, prices, tolls: &tolls };
        let values: Vec<_> =
            (0..plan.steps()).map(|it| frames::values(&tariff, it, &mut priced.work)).collect();
        let found = pass::with_table(&tariff, &values, |table| {
            priced.magnitude = priced.magnitude.max(table.magnitude);
            priced.work += table.work + 2 * values.iter().map(|it| it.len() as u64).sum::<u64>();
            let refunds =
                plan.quotas.iter().zip(&tolls).map(|(it, toll)| toll * it.hard_max().unwrap_or(0));
            let bound = table.entry()?.2 - refunds.sum::<i64>();
            priced.raise(Some(bound));
            let picks = table.best_frames()?.into_iter().enumerate().map(|(step, frame)| {
                inside::best_pick(&tariff, step, frame, values[step][frame], &mut priced.work)
            });
            let path: Vec<Pick> = picks.collect::<Option<_>>()?;
            offer(plan, prices, &path, priced);
            let most = labels.map_or(0, |effort| effort.labels);
            // Each search gives the next, wider one a better cutoff.
            let widths = std::iter::successors(Some(most.min(8)), |&it| {
                (it < most).then_some(most.min(8 * it))
            });
            for (effort, labels) in labels.into_iter().cycle().zip(widths) {
                if priced.is_exact() {
                    break;
                }
                let cutoff = priced.best.as_ref().map_or(BARRED, |best| best.1);
                let found = labels::search(table, cutoff, Effort { labels, ..effort });
                priced.work += found.work;
                priced.raise(Some(found.bound).filter(|&bound| bound < BARRED));
                found.best.inspect(|path| offer(plan, prices, path, priced));
            }
            Some((path, bound))
        });
        let found = found.flatten();
        priced.bound = priced.bound.filter(|_| found.is_some());
        found
    }

    /// Moves each toll towards where the path would just keep its quota, and says whether any moved.
    fn adjust(&mut self, plan: &DutyPlan, path: &[Pick], brackets: &mut [Bracket]) -> bool {
        const FIRST: f64 = 0.25;
        let mut moved = false;
        for ((toll, quota), bracket) in self.tolls.iter_mut().zip(plan.quotas.iter()).zip(brackets)
        {
            let Some(max) = quota.hard_max() else { continue };
            let over = plan.quota_value(quota, path) > max;
            let known = bracket[usize::from(!over)].replace(*toll).is_some();
            let pace = if known { 2.0 } else { 1.3 };
            let next = match *bracket {
                [Some(low), Some(high)] => low.midpoint(high),
                _ if over => (*toll * pace + FIRST * (pace - 1.0)).max(FIRST),
                _ => Some(*toll / pace).filter(|&lower| lower > FIRST / 4.0).unwrap_or(0.0),
            };
            moved |= std::mem::replace(toll, next) != next;
        }
        moved
    }
}

/// Keeps the path if it is legal and the best so far.
fn offer(
    plan: &DutyPlan,
    prices: Prices<'_, [Open]>,
    path: &Vec<Pick>,
    priced: &mut Priced<Vec<Pick>>,
) {
    priced.work += 300 * path.len() as u64;
    let Some(cost) = plan.path_cost(path) else { return };
    let value = prices.value_of(plan, path, cost);
    if priced.best.as_ref().is_none_or(|best| value < best.1) {
        priced.best = Some((path.clone(), value));
    }
}
