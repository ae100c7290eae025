//! Blocks whose duties are designed: a person over the horizon, or a pool on one day.

mod people;
mod pools;
mod stored;

use std::ops::Range;
use std::sync::Arc;

use super::Fault;
use super::branching::Split;
use super::dive::Leaning;
use super::domain::Sum;
use super::improver::Improver;
use super::kind::{Kind, Windowed};
use super::master::Master;
use super::solution::Column;
use crate::lower::Block;
use crate::lower::duties::{Demand, DutyPlan, FrameId, Open, Pick};
use crate::model::{Keyed, StaffId};
use crate::pricing::duties::DutyPricer;
use crate::pricing::duties::pool::{self, Mark};
use crate::pricing::{Effort, Priced, Prices};

/// What a step is narrowed to.
#[derive(Clone, Debug)]
pub enum Narrowing {
    Frames(Arc<Keyed<FrameId, bool>>),
    Period(Demand),
}

/// A mark of the duties of one pool on one day.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Feature {
    staff: StaffId,
    day: usize,
    mark: Mark,
}

impl Feature {
    fn new(plan: &DutyPlan, mark: Mark) -> Self {
        Self { staff: plan.staff, day: plan.days.start, mark }
    }

    fn concerns(&self, plan: &DutyPlan) -> bool {
        (self.staff, self.day) == (plan.staff, plan.days.start)
    }
}

/// A block's columns in the master's solution.
type Used<'a> = [(&'a Arc<Column<DutyPlan>>, f64)];

type OfBlock<T> = fn(&Master<DutyPlan>, usize, &Used<'_>) -> Vec<T>;

/// What `people` or `pools` makes of each block.
fn each_block<T>(
    master: &Master<DutyPlan>,
    [person, pool]: [OfBlock<T>; 2],
) -> impl Iterator<Item = T> {
    master.support_by_block().into_iter().enumerate().flat_map(move |(block, used)| {
        if master.problem.blocks[block].seats > 1 {
            pool(master, block, &used)
        } else {
            person(master, block, &used)
        }
    })
}

impl Kind for DutyPlan {
    type Allowed = Arc<Vec<Open>>;
    type Choice = (usize, Narrowing);
    type Feature = Feature;
    type Pricer = DutyPricer;
    type Improver = Improver<Self>;

    const BLENDS: bool = true;

    fn allowed(&self) -> Self::Allowed {
        Arc::clone(&self.open)
    }

    fn restrict(allowed: &mut Self::Allowed, (step, narrowing): &Self::Choice) {
        let open = &mut Arc::make_mut(allowed)[*step];
        match narrowing {
            Narrowing::Frames(kept) => {
                open.frames =
                    Arc::new(open.frames.iter().zip(kept.iter()).map(|(a, b)| a & b).collect());
            }
            Narrowing::Period(demand) => open.demands.push(*demand),
        }
    }

    fn opposite(_: &Self::Allowed, (step, narrowing): &Self::Choice) -> Self::Choice {
        let other = match narrowing {
            Narrowing::Frames(kept) => {
                Narrowing::Frames(Arc::new(kept.iter().map(|it| !it).collect()))
            }
            Narrowing::Period(demand) => {
                Narrowing::Period(Demand { wanted: !demand.wanted, ..*demand })
            }
        };
        (*step, other)
    }

    fn admits(&self, allowed: &Self::Allowed, path: &Self::Path) -> bool {
        allowed
            .iter()
            .zip(path)
            .enumerate()
            .all(|(step, (open, pick))| self.admits(open, step, pick))
    }

    fn count(&self, feature: &Feature, path: &Self::Path) -> i64 {
        i64::from(feature.concerns(self) && feature.mark.holds(self, &path[0]))
    }

    fn price(
        block: &Block<Self>,
        pricer: &mut DutyPricer,
        prices: Prices<'_, Self::Allowed>,
        features: &[(&Feature, i64)],
        effort: Effort<'_>,
    ) -> Priced<Vec<Pick>> {
        let (plan, prices) = (&*block.plan, prices.within(prices.allowed.as_slice()));
        if block.seats == 1 {
            return pricer.price(plan, prices, effort);
        }
        let own = features.iter().filter(|it| it.0.concerns(plan));
        pool::price(plan, prices, &own.map(|it| (&it.0.mark, it.1)).collect::<Vec<_>>())
    }

    fn suggest(
        block: &Block<Self>,
        pricer: &mut DutyPricer,
        prices: Prices<'_, Self::Allowed>,
        effort: Effort<'_>,
        _: Option<&Self::Path>,
    ) -> (Option<(Self::Path, i64)>, u64) {
        let priced = pricer.price(&block.plan, prices.within(prices.allowed.as_slice()), effort);
        (priced.best, priced.work)
    }

    fn splits(master: &Master<Self>) -> Vec<Split<Self>> {
        each_block(master, [people::splits, pools::splits]).collect()
    }

    fn any_split(master: &Master<Self>) -> Option<Split<Self>> {
        each_block(master, [people::any_split, pools::any_split]).next()
    }

    fn only_paths(
        block: &Block<Self>,
        allowed: &Self::Allowed,
        sums: &[Sum<Self>],
    ) -> Result<Vec<Self::Path>, Fault> {
        match block.seats {
            1 => Ok(Vec::from_iter(people::only_path(&block.plan, allowed))),
            _ => pools::only_paths(block, sums),
        }
    }

    fn leanings(master: &Master<Self>) -> Vec<Leaning<Self>> {
        each_block(master, [people::leanings, pools::leanings]).collect()
    }
}

impl Windowed for DutyPlan {
    const WINDOW_DAYS: &[usize] = &[1, 2, 3, 5, 7, 14, 28];
    const FEWEST_WINDOW_DAYS: f64 = 10.0;

    fn cells_on(&self, days: &Range<usize>) -> impl Iterator<Item = usize> {
        let steps = (0..self.steps()).filter(|step| days.contains(&(self.days.start + step)));
        steps.flat_map(move |step| {
            let periods = self.choices(step).families.iter().flat_map(move |family| {
                let first = |activity| self.period_cell(family.group, activity, family.slots.start);
                (0..self.activities.len()).map(first).flat_map(|it| it..it + family.slots.len())
            });
            (self.firsts[step]..self.firsts[step + 1]).chain(periods)
        })
    }

    fn window(&self, days: &Range<usize>, path: &Self::Path) -> (Self, Self::Path, usize) {
        let mut plan = self.clone();
        let steps = self.days.clone().zip(Arc::make_mut(&mut plan.open)).zip(path);
        for ((_, open), pick) in steps.filter(|((day, _), _)| !days.contains(day)) {
            open.pin = Some(pick.clone());
        }
        (plan, path.clone(), 0)
    }

    fn paste(_: &Self::Path, _: &Range<usize>, part: &Self::Path) -> Self::Path {
        part.clone()
    }

    fn size(&self) -> usize {
        crate::lower::Space::cell_count(self) / 20
    }
}
