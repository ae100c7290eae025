//! What each frame and period is worth to one plan, at given prices and tolls.

use std::ops::Range;

use super::lane::{BARRED, sum};
use crate::lower::duties::{DutyPlan, FrameId, Open, Pick};
use crate::model::Cost;
use crate::pricing::Prices;

#[derive(Clone, Copy)]
pub struct Tariff<'a> {
    pub plan: &'a DutyPlan,
    pub prices: Prices<'a, [Open]>,
    /// A price on each unit of each quota.
    pub tolls: &'a [i64],
}

impl Tariff<'_> {
    pub fn scaled(&self, cost: Option<Cost>) -> i64 {
        cost.map_or(BARRED, |cost| self.prices.scale * cost)
    }

    fn toll(&self, step: usize, activity: usize) -> i64 {
        let (works, inside) = (activity < self.plan.skills(), self.plan.limited[activity]);
        let quotas = self.plan.quotas.iter().zip(self.tolls).filter(|it| *it.1 > 0 && works);
        let due = quotas.filter(|(quota, _)| quota.counts(step));
        due.map(|(quota, toll)| toll * (quota.any + quota.inside * i64::from(inside))).sum()
    }

    /// Appends the value of each period of `slots`, if it is spent on the activity.
    pub fn line(
        &self,
        step: usize,
        group: usize,
        activity: usize,
        slots: &Range<usize>,
        out: &mut Vec<i64>,
    ) {
        let (plan, from) = (self.plan, out.len());
        let own = sum(self.scaled(plan.charges[step].rates[activity]), self.toll(step, activity));
        let cells = &self.prices.cells[plan.period_cell(group, activity, slots.start)..];
        match own {
            BARRED => out.resize(from + slots.len(), BARRED),
            _ => out.extend(cells[..slots.len()].iter().map(|price| price + own)),
        }
        for demand in self.prices.allowed[step].demands.iter().filter(|it| slots.contains(&it.slot))
        {
            if (usize::from(demand.activity) == activity) != demand.wanted {
                out[from + demand.slot - slots.start] = BARRED;
            }
        }
    }

    /// The value of each frame without its periods, if it is not spent on a special pick.
    pub fn bases(&self, step: usize) -> impl Iterator<Item = i64> {
        let (charges, open) = (&self.plan.charges[step], &self.prices.allowed[step]);
        let changes: Option<Cost> = charges.anchors.iter().map(|anchor| anchor.1).sum();
        let changes = changes.filter(|_| open.pin.is_none());
        let cells = &self.prices.cells[self.plan.firsts[step]..];
        let frames = charges.frames.iter().zip(open.frames.iter()).zip(cells);
        frames.map(move |((&cost, &open), price)| match (cost, changes) {
            (Some(cost), Some(changes)) if open => self.prices.scale * (cost + changes) + price,
            _ => BARRED,
        })
    }

    pub fn base(&self, step: usize, frame: FrameId) -> i64 {
        self.bases(step).nth(frame.0.into()).unwrap_or(BARRED)
    }

    /// The picks that cost less than their frame and periods say, or are the only ones left.
    pub fn specials(&self, step: usize) -> impl Iterator<Item = (&Pick, i64)> {
        let anchors = self.plan.charges[step].anchors.iter().map(|anchor| &anchor.0);
        anchors.chain(&self.prices.allowed[step].pin).map(move |it| (it, self.value(step, it)))
    }

    pub fn value(&self, step: usize, pick: &Pick) -> i64 {
        if !self.plan.admits(&self.prices.allowed[step], step, pick) {
            return BARRED;
        }
        let cells: i64 = self.plan.day_cells(step, pick).map(|it| self.prices.cells[it]).sum();
        let runs = pick.activities.chunk_by(|a, b| a == b);
        let tolls: i64 = runs.map(|run| run.len() as i64 * self.toll(step, run[0].into())).sum();
        sum(self.scaled(self.plan.day_cost(step, pick)), cells + tolls)
    }
}
