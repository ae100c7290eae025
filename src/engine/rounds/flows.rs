//! The master's solution, as what goes through each visit and along each way on one day.

use std::ops::Range;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use crate::engine::master::Master;
use crate::lower::rounds::RoundPlan;
use crate::model::VisitId;

type Shares<K> = IndexMap<K, f64, FxBuildHasher>;

#[derive(Default)]
pub struct Flows<'a> {
    pub day: usize,
    pub blocks: Range<usize>,
    pub tours: Vec<(&'a [VisitId], f64)>,
    pub made: Shares<VisitId>,
    /// By visit and block.
    pub carers: Shares<(VisitId, usize)>,
    /// With a block that takes it.
    pub ways: IndexMap<(VisitId, VisitId), (f64, usize), FxBuildHasher>,
}

pub fn by_day(master: &Master<RoundPlan>) -> Vec<Flows<'_>> {
    let (mut days, blocks) = (Vec::<Flows<'_>>::new(), &master.problem.blocks);
    for (index, used) in master.support_by_block().into_iter().enumerate() {
        let plan = &blocks[index].plan;
        if plan.fine.is_some() {
            break;
        } else if days.last().is_none_or(|last| last.day != plan.day) {
            days.push(Flows { day: plan.day, blocks: index..index, ..Flows::default() });
        }
        let Some(flows) = days.last_mut() else { continue };
        flows.blocks.end = index + 1;
        for (tour, value) in
            used.into_iter().filter_map(|(it, value)| Some((plan.tour(&it.path)?, value)))
        {
            flows.tours.push((&tour.visits, value));
            for &visit in &tour.visits {
                *flows.made.entry(visit).or_default() += value;
                *flows.carers.entry((visit, index)).or_default() += value;
            }
            for pair in tour.visits.windows(2) {
                flows.ways.entry((pair[0], pair[1])).or_insert((0.0, index)).0 += value;
            }
        }
    }
    days
}
