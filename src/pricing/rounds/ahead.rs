//! Completion bounds: the least that the rest of a round can add, if it may come back to a visit,
//! carry any load, last any time and wait for nothing.

use std::collections::BinaryHeap;

use super::tariff::Network;
use crate::model::Minutes;

/// With more steps than this for each visit, the search is given up for a cruder bound.
const MOST_STEPS: usize = 300;

pub struct Ahead {
    /// For each node, descending: up to when it can be left, for the rest to add so little.
    steps: Vec<Vec<(Minutes, i64)>>,
    /// Each visit adds no less than by its cheapest way in.
    floor: i64,
    pub work: u64,
}

impl Ahead {
    pub fn new(network: &Network, rate: i64) -> Self {
        let (base, nodes) = (network.base(), &network.nodes);
        let value = |from: usize, to: usize| {
            let (way, node) = (network.ways_from(from)[to], nodes[to]);
            way.is_open().then(|| {
                (way.minutes, way.price + node.price + rate * (way.minutes + node.time.length))
            })
        };
        let cheapest =
            |to: usize| (0..base).filter_map(|from| value(from, to)).map(|it| it.1).min();
        let floor = (0..=base).filter_map(cheapest).map(|least| least.min(0)).sum();
        let mut ahead = Self { steps: vec![Vec::new(); base], floor, work: 0 };
        let mut waiting = BinaryHeap::from([(network.closing.start, 0_i64, base)]);
        let (mut least, mut steps) = (vec![i64::MAX; base + 1], 0);
        while let Some((until, saved, to)) = waiting.pop() {
            if -saved >= least[to] {
                continue;
            }
            (least[to], steps) = (-saved, steps + 1);
            if steps > MOST_STEPS * (base + 1) {
                ahead.steps.iter_mut().for_each(|own| *own = vec![(Minutes::MAX, floor)]);
                break;
            }
            ahead.steps.get_mut(to).into_iter().for_each(|own| own.push((until, -saved)));
            for (from, node) in nodes[..base].iter().enumerate() {
                let Some((minutes, more)) = value(from, to) else { continue };
                let left = (until - nodes[to].time.length - minutes)
                    .min(node.time.start + node.time.length);
                if left >= node.time.end && more - saved < least[from] {
                    waiting.push((left, saved - more, from));
                    ahead.work += 40;
                }
            }
            ahead.work += 4 * base as u64;
        }
        ahead
    }

    /// For a round that leaves the node at `time` or later. `None` if it cannot end in time.
    #[inline]
    pub fn least(&self, node: usize, time: Minutes) -> Option<i64> {
        let steps = &self.steps[node];
        Some(steps[steps.partition_point(|it| it.0 >= time).checked_sub(1)?].1.max(self.floor))
    }
}
