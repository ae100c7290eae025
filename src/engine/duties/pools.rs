//! Branching on how many of a pool's duties have a mark, after section 3.3 of Titiyevska's thesis:
//! work in a period, a break in a period, a span, work in both of two periods, and last being one
//! whole duty. That one always applies, so the search is complete.

use indexmap::IndexMap;

use super::{Feature, Used};
use crate::engine::Fault;
use crate::engine::branching::{Split, is_fractional};
use crate::engine::dive::Leaning;
use crate::engine::domain::{Decision, Sum};
use crate::engine::master::Master;
use crate::lower::duties::{DutyPlan, Pick};
use crate::lower::{Block, Row};
use crate::pricing::duties::pool::Mark;

/// A duty's marks of the first, second and later choice.
fn marks(plan: &DutyPlan, pick: &Pick, rank: usize) -> Vec<Mark> {
    let frame = plan.frame(0, pick.frame);
    let slots = || frame.start..frame.end;
    let mut marks: Vec<Mark> = match rank {
        0 => slots().map(Mark::Work).collect(),
        1 => slots().map(Mark::Break).collect(),
        2 => vec![Mark::Span(frame.start, frame.end)],
        3 => slots().flat_map(|a| (a + 1..frame.end).map(move |b| Mark::Pair(a, b))).collect(),
        _ => vec![Mark::Whole(pick.clone())],
    };
    marks.retain(|mark| mark.holds(plan, pick));
    marks
}

fn fractional(plan: &DutyPlan, used: &Used<'_>, rank: usize) -> Vec<(Mark, f64)> {
    let mut sums: IndexMap<Mark, f64> = IndexMap::new();
    for (column, value) in used {
        marks(plan, &column.path[0], rank)
            .into_iter()
            .for_each(|it| *sums.entry(it).or_default() += value);
    }
    sums.into_iter().filter(|sum| is_fractional(sum.1)).collect()
}

fn split(
    master: &Master<DutyPlan>,
    block: usize,
    (mark, value): (Mark, f64),
    bonus: f64,
) -> Option<Split<DutyPlan>> {
    let Block { plan, seats, .. } = &master.problem.blocks[block];
    Split::on_sum(&master.domain, Feature::new(plan, mark), *seats as i64, value, bonus)
}

pub fn splits(master: &Master<DutyPlan>, block: usize, used: &Used<'_>) -> Vec<Split<DutyPlan>> {
    let plan = &master.problem.blocks[block].plan;
    let ranks = (0..5).map(|rank| -> Vec<_> {
        let sums = fractional(plan, used, rank).into_iter();
        sums.filter_map(|sum| split(master, block, sum, -0.1 * rank as f64)).collect()
    });
    ranks.into_iter().find(|splits| !splits.is_empty()).unwrap_or_default()
}

/// Rounds up a whole duty.
pub fn leanings(
    master: &Master<DutyPlan>,
    block: usize,
    used: &Used<'_>,
) -> Vec<Leaning<DutyPlan>> {
    let Block { plan, seats, .. } = &master.problem.blocks[block];
    let duties =
        used.iter().filter(|it| is_fractional(it.1) && !it.0.path[0].activities.is_empty());
    let leanings = duties.filter_map(|(column, value)| {
        let feature = Feature::new(plan, Mark::Whole(column.path[0].clone()));
        let (lower, upper) = master.domain.range_of(&feature, *seats as i64);
        let min = Some(value.ceil() as i64).filter(|min| (lower + 1..=upper).contains(min))?;
        let decision = Decision::Sum { feature, row: Row { min: Some(min), max: None } };
        Some(Leaning { block, day: plan.days.start, share: value.fract(), decision })
    });
    leanings.collect()
}

pub fn any_split(master: &Master<DutyPlan>, block: usize, used: &Used<'_>) -> Vec<Split<DutyPlan>> {
    let mut wholes = used.iter().map(|(it, value)| (Mark::Whole(it.path[0].clone()), value - 0.25));
    Vec::from_iter(wholes.find_map(|sum| split(master, block, sum, 0.0)))
}

/// The duties that the sums ask for. If they leave seats over, the linear solver gave no hint of
/// what to split on, and nothing can be proven.
pub fn only_paths(
    block: &Block<DutyPlan>,
    sums: &[Sum<DutyPlan>],
) -> Result<Vec<Vec<Pick>>, Fault> {
    let mut paths = Vec::new();
    for (feature, row) in sums.iter().filter(|sum| sum.0.concerns(&block.plan)) {
        if let Mark::Whole(pick) = &feature.mark {
            paths.extend((0..row.min.unwrap_or(0)).map(|_| vec![pick.clone()]));
        }
    }
    if paths.len() < block.seats { Err(Fault("a pool's master")) } else { Ok(paths) }
}
