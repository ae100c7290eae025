//! From a model to what the engine solves: a pricing plan for each person, and a master problem.

mod bundle;
mod crews;
mod drafting;
pub mod duties;
mod emit;
mod graph;
mod master;
mod periods;
mod plan;
mod planner;
mod problem;
mod resource;
pub mod rounds;

use crate::model::{Model, OriginId};

pub use bundle::Bundle;
pub use emit::{Listing, Stage};
pub use graph::{Edge, Layer};
pub use master::Master;
pub use plan::Plan;
pub use problem::{Block, Entry, Links, Problem, Row, Space, Variable};
pub use resource::{Linear, Slot};

/// How large a person's dense pass may grow before a rule is left to label setting.
#[derive(Clone, Copy, Debug)]
pub struct Budget {
    /// Vector operations for one pass, if the rule is a counter.
    pub counter_work: usize,
    /// The same for rules with a short memory, without which the pass would bound very little.
    pub local_work: usize,
    /// Lanes times days.
    pub lane_days: usize,
}

impl Budget {
    pub const DEFAULT: Self =
        Self { counter_work: 400_000, local_work: 30_000_000, lane_days: 1_000_000 };

    /// The edges that a graph may have.
    fn edges(self, memory: Memory, lanes: usize) -> usize {
        const MOST_EDGES: usize = 3_000_000;
        let work = match memory {
            Memory::Local => self.local_work,
            Memory::Counter | Memory::Sum => self.counter_work,
            Memory::PeriodicSum => self.counter_work / 16,
        };
        // On average half of the lanes are in reach, and a vector holds sixteen.
        (work / (1 + lanes / 32)).min(MOST_EDGES)
    }
}

/// What a rule has to remember. The later kinds are those that label setting copes with better, so
/// they are the last to get a place in the graph.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Memory {
    /// The last few days.
    Local,
    /// Weekends, matches or anything else over long periods.
    Counter,
    /// A sum over one period, for which a toll can stand in.
    Sum,
    /// A sum that starts afresh in each period, at whose end its labels merge again.
    PeriodicSum,
}

/// A rule that takes the model past what can be solved.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TooLarge {
    /// The worst roster could cost more than `limits::TOTAL_COST`.
    Cost(OriginId),
    Windows(OriginId),
    Squared(OriginId),
    Sum(OriginId),
    Master(OriginId),
    /// Someone could choose from more than `rounds::MOST_VISITS` on one day.
    Visits(OriginId),
}

pub struct Lowered {
    /// Its blocks are the model's people, in order.
    pub master: Master,
    placed: Vec<Vec<drafting::Placed>>,
}

/// Once `hurry` says so, the remaining rules are left to label setting, which takes no time here.
pub fn lower(
    model: &Model,
    budget: Budget,
    hurry: &(dyn Fn() -> bool + Sync),
) -> Result<Lowered, TooLarge> {
    let (plans, placed): (Vec<Plan>, _) =
        planner::plan_everyone(model, budget, hurry)?.into_iter().unzip();
    let rows = master::rows(model, &mut master::Days { model, plans: &plans })?;
    let blocks = model.staff.ids().zip(plans).map(|(staff, plan)| (staff, plan, 1));
    Ok(Lowered { master: rows.with_blocks(model, blocks)?, placed })
}
