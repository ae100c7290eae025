//! The sum that pricing holds in vector lanes, such as the hours of each week.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::FrameId;
use super::menu::{Choices, Menu};
use crate::lower::Budget;
use crate::lower::drafting::{Pending, lane_ends, lane_unit};
use crate::model::{Calendar, Cost, Keyed};

const MOST_LANES: usize = 4_096;

#[derive(Clone, Debug)]
pub struct Axis {
    /// What each frame of each step adds, in units of the greatest common divisor.
    pub adds: Vec<Keyed<FrameId, u32>>,
    /// After a step that has these, the total is paid for and starts again. The last step has them.
    /// Totals past their end are illegal.
    pub ends: Vec<Option<Vec<Option<Cost>>>>,
}

impl Axis {
    pub fn none(days: &[Choices]) -> Self {
        let adds = days.iter().map(|day| day.frames.iter().map(|_| 0).collect()).collect();
        let last = |step: usize| (step + 1 == days.len()).then(|| vec![Some(0)]);
        Self { adds, ends: (0..days.len()).map(last).collect() }
    }

    /// The sum with the most values, and the positions of all the rules on it.
    pub fn choose(
        menu: &Menu,
        clock: &mut Calendar,
        rules: &[Pending],
        budget: Budget,
    ) -> Option<(Self, Vec<usize>)> {
        let mut sums: IndexMap<_, Vec<usize>, FxBuildHasher> = IndexMap::default();
        for (position, Pending { members, .. }) in rules.iter().enumerate() {
            let spans: Vec<_> = members.iter().map(|it| it.resource.span.clone()).collect();
            if members.iter().any(|member| member.resource.as_sum().is_none())
                || spans.windows(2).any(|pair| pair[0].end > pair[1].start)
            {
                continue;
            }
            let mut adds: Vec<Vec<i64>> =
                menu.days.iter().map(|it| vec![0; it.frames.len()]).collect();
            for (sum, span) in members.iter().filter_map(|it| it.resource.as_sum()).zip(&spans) {
                for day in span.clone() {
                    let frames = menu.days[day as usize].frames.ids();
                    for (frame, add) in frames.zip(&mut adds[day as usize]) {
                        let shift = menu.set(clock, day as usize, frame);
                        *add = sum.adds(clock, day, shift);
                    }
                }
            }
            sums.entry((spans, adds)).or_default().push(position);
        }
        let axes = sums.into_iter().filter_map(|((spans, adds), positions)| {
            let unit = lane_unit(adds.iter().flatten());
            let mut axis = Self::none(&menu.days);
            axis.adds = adds
                .iter()
                .map(|day| day.iter().map(|add| (add / unit) as u32).collect())
                .collect();
            for (period, span) in spans.iter().enumerate() {
                let days = &axis.adds[span.start as usize..span.end as usize];
                let most: u32 = days.iter().map(|day| day.iter().max().unwrap_or(&0)).sum();
                let end = |total: u32| {
                    let members =
                        positions.iter().map(|&position| &rules[position].members[period]);
                    let total = i64::from(total) * unit;
                    members.map(|it| it.resource.as_sum()?.end_cost(it.start[0], total)).sum()
                };
                axis.ends[span.end as usize - 1] = Some(lane_ends((0..=most).map(end)));
            }
            let fits = axis.lanes() <= MOST_LANES && axis.lanes() * adds.len() <= budget.lane_days;
            fits.then_some((axis, positions))
        });
        axes.max_by_key(|(axis, _)| axis.lanes())
    }

    pub fn lanes(&self) -> usize {
        self.ends.iter().flatten().map(Vec::len).max().unwrap_or(1)
    }

    pub fn cost(&self, frames: impl Iterator<Item = FrameId>) -> Option<Cost> {
        let (mut total, mut cost) = (0, 0);
        for ((adds, ends), frame) in self.adds.iter().zip(&self.ends).zip(frames) {
            total += adds[frame] as usize;
            if let Some(ends) = ends {
                cost += (*ends.get(std::mem::take(&mut total))?)?;
            }
        }
        Some(cost)
    }
}
