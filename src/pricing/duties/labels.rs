//! Label setting for the quotas and the loose resources, best first, with the backward pass as its
//! completion bound.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use super::inside::{Inside, best_pick};
use super::lane::{BARRED, sum};
use super::pass::{Move, Spot, Table};
use crate::lower::duties::{FrameId, Pick, Quota};
use crate::lower::{Bundle, Slot};
use crate::model::Cost;
use crate::pricing::Effort;

/// Labels times the frames of a day.
const MOST_MOVES: usize = 4_000_000;

#[derive(Clone)]
struct Label {
    spot: Spot,
    /// With the tolls of the quotas that are still open.
    value: i64,
    slots: Vec<Slot>,
    /// Each quota's value, until it closes.
    used: Vec<i64>,
    parent: usize,
    frame: FrameId,
    /// Its periods in the limited skills, if they count on its day.
    inside: Option<usize>,
}

pub struct Found {
    pub best: Option<Vec<Pick>>,
    /// No legal path has a lower value, unless it is the cutoff or more.
    pub bound: i64,
    pub work: u64,
}

struct Search<'a> {
    table: &'a Table<'a>,
    bundle: Bundle<'a>,
    cutoff: i64,
    /// For each step and frame, its best value for each number of periods in the limited skills.
    rows: FxHashMap<(usize, FrameId), Vec<i64>>,
    /// The least bound of all that was left out.
    dropped: i64,
    work: u64,
}

pub fn search(table: &Table<'_>, cutoff: i64, effort: Effort<'_>) -> Found {
    let plan = table.tariff.plan;
    let bundle = Bundle::new(&plan.stretch, plan.loose.iter());
    let Some((spot, value, _)) = table.entry() else {
        return Found { best: None, bound: BARRED, work: 0 };
    };
    let (slots, used) = (bundle.start(), vec![0; plan.quotas.len()]);
    let mut days =
        vec![vec![Label { spot, value, slots, used, parent: 0, frame: FrameId(0), inside: None }]];
    let mut search =
        Search { table, bundle, cutoff, rows: FxHashMap::default(), dropped: cutoff, work: 0 };
    for step in 0..plan.steps() {
        days.push(search.extend(step, &days[step], effort));
    }
    let last = days[plan.steps()].iter().enumerate().min_by_key(|it| it.1.value);
    let bound = last.map_or(BARRED, |it| it.1.value).min(search.dropped);
    let best = last.and_then(|(mut index, _)| {
        let mut path = Vec::new();
        for (step, labels) in days[1..].iter().enumerate().rev() {
            path.push(search.pick(step, &labels[index])?);
            index = labels[index].parent;
        }
        path.reverse();
        Some(path)
    });
    Found { best, bound, work: search.work }
}

impl Search<'_> {
    /// Each quota with its toll, if it has not closed before `step`.
    fn open(&self, step: usize) -> impl Iterator<Item = (usize, &Quota, i64)> {
        let tariff = self.table.tariff;
        let all = tariff.plan.quotas.iter().zip(tariff.tolls).enumerate();
        all.filter(move |it| it.1.0.steps.last() >= Some(&step)).map(|(at, it)| (at, it.0, *it.1))
    }

    fn row(&mut self, step: usize, frame: FrameId) -> &[i64] {
        let (tariff, work) = (self.table.tariff, &mut self.work);
        self.rows.entry((step, frame)).or_insert_with(|| {
            let base = tariff.base(step, frame);
            let mut row = vec![base; 1 + tariff.plan.frame(step, frame).work];
            if let Some(inside) =
                (base < BARRED).then(|| Inside::new(tariff, (step, frame), &[], true)).flatten()
            {
                row.iter_mut().zip(&inside.values).for_each(|(own, &more)| *own = sum(*own, more));
                *work += inside.work;
            }
            for (pick, value) in tariff.specials(step).filter(|it| it.0.frame == frame) {
                let own = &mut row[tariff.plan.inside(pick)];
                *own = value.min(*own);
            }
            row
        })
    }

    fn pick(&mut self, step: usize, label: &Label) -> Option<Pick> {
        let (tariff, frame) = (self.table.tariff, label.frame);
        let Some(count) = label.inside else {
            return best_pick(tariff, step, frame, self.table.values[step][frame], &mut self.work);
        };
        let wanted = (frame, count, self.row(step, frame)[count]);
        let mut specials = tariff.specials(step);
        match specials.find(|&(it, value)| (it.frame, tariff.plan.inside(it), value) == wanted) {
            Some((pick, _)) => Some(pick.clone()),
            None => match Inside::new(tariff, (step, frame), &[], true) {
                Some(inside) => inside.pick(count),
                None => Some(Pick { frame, ..Pick::default() }),
            },
        }
    }

    fn extend(&mut self, step: usize, labels: &[Label], effort: Effort<'_>) -> Vec<Label> {
        let (table, plan) = (self.table, self.table.tariff.plan);
        let counts = plan.quotas.iter().any(|quota| quota.counts(step));
        let allowance = |(_, quota, toll): (usize, &Quota, i64)| {
            toll * quota.limits.max.map_or(0, |it| it.value)
        };
        let refund: i64 = self.open(step).map(allowance).sum();
        let (mut moves, mut waiting): (Vec<(usize, Move)>, Vec<_>) = Default::default();
        for (parent, label) in labels.iter().enumerate() {
            for next in table.moves(step, label.spot) {
                let bound =
                    label.value - refund + next.value + next.ahead + table.values[step][next.frame];
                if bound < self.cutoff {
                    waiting.push(Reverse((bound, moves.len(), None)));
                    moves.push((parent, next));
                }
            }
            self.work += 6 * table.values[step].len() as u64;
        }
        let mut waiting = BinaryHeap::from(waiting);
        let mut clock = (*plan.stretch.clock).clone();
        let (mut kept, mut at): (Vec<Label>, FxHashMap<Spot, Vec<usize>>) = Default::default();
        let width = effort.labels.min(MOST_MOVES / table.values[step].len());
        let mut taken = 0_usize;
        while let Some(Reverse((bound, number, inside))) = waiting.pop() {
            taken += 1;
            if kept.len() >= width || (taken.is_multiple_of(256) && (effort.interrupted)()) {
                self.dropped = self.dropped.min(bound);
                break;
            }
            let (parent, next) = moves[number];
            let least = table.values[step][next.frame];
            let own = match inside {
                None if counts => {
                    let cutoff = self.cutoff;
                    let row =
                        self.row(step, next.frame).iter().enumerate().filter(|it| *it.1 < BARRED);
                    let finer = row.map(|(count, own)| (bound - least + own, number, Some(count)));
                    waiting.extend(finer.filter(|it| it.0 < cutoff).map(Reverse));
                    continue;
                }
                None => least,
                Some(count) => self.row(step, next.frame)[count],
            };
            let from = &labels[parent];
            let (shift, mut slots) = (plan.menu.set(&mut clock, step, next.frame), Vec::new());
            let Some(cost) = self.bundle.extend_by(&clock, step, &from.slots, shift, &mut slots)
            else {
                continue;
            };
            let value = from.value + next.value + own + table.tariff.scaled(Some(cost));
            let used = from.used.clone();
            let label =
                Label { spot: next.to, value, slots, used, parent, frame: next.frame, inside };
            let Some(label) = self.count(step, label) else { continue };
            let rivals = at.entry(label.spot).or_default();
            self.work += 250 + 10 * rivals.len() as u64;
            if !rivals.iter().any(|&rival| self.dominates(step, &kept[rival], &label)) {
                rivals.push(kept.len());
                kept.push(label);
            }
        }
        kept
    }

    /// Adds the day to the quotas, and settles those that close. `None` if one cannot be kept.
    fn count(&self, step: usize, mut label: Label) -> Option<Label> {
        let tariff = self.table.tariff;
        let work = tariff.plan.frame(step, label.frame).work as i64;
        for (index, quota, toll) in self.open(step).filter(|it| it.1.counts(step)) {
            let used = &mut label.used[index];
            *used += quota.inside * label.inside.unwrap_or(0) as i64 + quota.any * work;
            let later = quota.steps.iter().filter(|&&later| later > step);
            let longest =
                |&later: &usize| tariff.plan.choices(later).families.iter().map(|it| it.span).max();
            let relief = quota.any * later.filter_map(longest).sum::<usize>() as i64;
            if quota.steps.last() == Some(&step) {
                label.value +=
                    tariff.prices.scale * quota.cost(*used)? - toll * std::mem::take(used);
            } else if quota.hard_max().is_some_and(|max| *used + relief > max) {
                return None;
            }
        }
        Some(label)
    }

    fn dominates(&self, step: usize, a: &Label, b: &Label) -> bool {
        let mut lead = b.value - a.value;
        for (index, quota, toll) in self.open(step + 1) {
            let (own, other) = (a.used[index], b.used[index]);
            if own > other || (own < other && quota.limits.min.is_some()) {
                return false;
            }
            lead -= toll * (other - own);
        }
        let slack = lead.checked_div(self.table.tariff.prices.scale).unwrap_or(Cost::MAX);
        lead >= 0 && self.bundle.dominates(step, &a.slots, &b.slots, slack)
    }
}
