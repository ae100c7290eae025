//! Rules between people, as rows and variables of the master problem.

mod limits;
mod skills;
mod tallies;

use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::TooLarge;
use super::periods::{is_whole, overlap, periods};
use super::plan::Plan;
use super::problem::{Block, Links, Problem, Row, Variable, merged};
use crate::model::{
    Body, Cost, Day, Limits, Model, OriginId, Penalty, Person, Quantity, ShiftSet, StaffId,
};

pub use skills::Staffing;

/// Coefficients in the master problem's rows.
const MOST_ENTRIES: usize = 100_000_000;

/// Something that a row can count.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Atom {
    Cell(StaffId, u32),
    Variable(u32),
}

/// A weighted sum, and two numbers that it always lies between.
#[derive(Clone, Debug, Default)]
struct Sum {
    terms: Vec<(Atom, i64)>,
    lowest: i64,
    highest: i64,
}

/// The rule and the first day that a row was made for.
#[derive(Clone, Copy, Debug)]
pub struct RowSource {
    pub origin: OriginId,
    pub day: Day,
}

pub struct Master {
    pub problem: Problem,
    /// What every roster costs on top of the problem's own cost.
    pub offset: Cost,
    pub sources: Vec<RowSource>,
    pub staffing: Staffing,
}

struct Builder<'a> {
    model: &'a Model,
    plans: &'a [Plan],
    master: Master,
    /// For each person, `(cell, row, coefficient)`.
    links: Vec<Vec<(u32, u32, i64)>>,
    entries: usize,
    /// The variable that says whether someone is on a set on any of some days.
    any_day: IndexMap<(StaffId, ShiftSet, Vec<Day>), u32, FxBuildHasher>,
    source: RowSource,
}

pub fn build(model: &Model, plans: Vec<Plan>) -> Result<Master, TooLarge> {
    let staffing = Staffing::new(model);
    let mut builder = Builder {
        model,
        plans: &plans,
        master: Master { problem: Problem::default(), offset: 0, sources: Vec::new(), staffing },
        links: vec![Vec::new(); plans.len()],
        entries: 0,
        any_day: IndexMap::default(),
        source: RowSource { origin: OriginId::default(), day: 0 },
    };
    let (mut worst, mut counted): (Cost, usize) = (0, 0);
    for (plan, person) in plans.iter().zip(model.staff.iter()) {
        worst += plan.worst;
        if worst > crate::model::limits::TOTAL_COST {
            return Err(TooLarge::Cost(person.origin));
        }
    }
    for ((quantity, days), rules) in demands(model) {
        builder.source = RowSource { origin: rules[0].0, day: days[0] };
        let sum = builder.quantity(quantity, &days)?;
        let offset = builder.master.offset;
        builder.limit(&sum, &rules)?;
        let added = &builder.master.problem.variables[counted..];
        counted += added.len();
        worst = worst.saturating_add(builder.master.offset - offset);
        worst = added
            .iter()
            .fold(worst, |sum, it| sum.saturating_add(it.cost.saturating_mul(it.upper)));
        if worst > crate::model::limits::TOTAL_COST {
            return Err(TooLarge::Cost(rules[0].0));
        } else if builder.entries > MOST_ENTRIES {
            return Err(TooLarge::Master(rules[0].0));
        }
    }
    let Builder { mut master, links, .. } = builder;
    let people = plans.into_iter().zip(links).zip(model.staff.iter());
    master.problem.blocks =
        people.map(|((plan, links), person)| block(plan, links, person)).collect();
    Ok(master)
}

type Demands<'a> = IndexMap<(&'a Quantity, Vec<Day>), Vec<(OriginId, Limits)>, FxBuildHasher>;

/// Each quantity over each set of days, with all the limits on it, so that they can share a row.
fn demands(model: &Model) -> Demands<'_> {
    let horizon = 0..model.horizon.days;
    let mut demands = Demands::default();
    for rule in &model.ward_rules {
        let only_grows =
            matches!(&rule.quantity, Quantity::Sum(terms) if terms.iter().all(|t| t.factor >= 0));
        for period in periods(&model.horizon, rule.scope, &rule.on, horizon.clone()) {
            let mut limits = rule.limits;
            if !is_whole(&period, &rule.on, &horizon) {
                limits = Limits { min: None, max: limits.max.filter(|_| only_grows) };
            }
            if limits != Limits::default() {
                let days = rule.on.within(overlap(&period, &horizon)).collect();
                demands.entry((&rule.quantity, days)).or_default().push((rule.origin, limits));
            }
        }
    }
    demands
}

fn block(plan: Plan, mut links: Vec<(u32, u32, i64)>, person: &Person) -> Block {
    links.sort_unstable();
    let mut rest = links.as_slice();
    let links = Links::new((0..plan.costs.len() as u32).map(|cell| {
        let (own, later) = rest.split_at(rest.iter().take_while(|link| link.0 == cell).count());
        rest = later;
        own.iter().map(|&(_, row, coefficient)| (row, coefficient))
    }));
    let penalties = person.rules.iter().flat_map(|rule| match &rule.body {
        Body::Range { limits, .. } => [limits.min, limits.max].map(|it| Some(it?.penalty)),
        Body::AnyOf { penalty, .. } => [Some(*penalty), None],
    });
    let costs = penalties.flatten().map(|penalty| match penalty {
        Penalty::Hard => 0,
        Penalty::Linear { cost, .. } | Penalty::Squared { cost, .. } | Penalty::Once { cost } => {
            cost
        }
    });
    let grain = costs.chain(person.skills.iter().map(|it| it.cost)).fold(0, num_integer::gcd);
    Block { plan: Arc::new(plan), links: Arc::new(links), grain }
}

impl Builder<'_> {
    fn variable(&mut self, cost: Cost, upper: i64) -> u32 {
        self.master.problem.variables.push(Variable { cost, upper, entries: Vec::new() });
        self.master.problem.variables.len() as u32 - 1
    }

    /// Adds the row `min <= terms + more <= max`.
    fn row(
        &mut self,
        terms: &[(Atom, i64)],
        more: &[(u32, i64)],
        min: Option<i64>,
        max: Option<i64>,
    ) {
        let row = self.master.problem.rows.len() as u32;
        self.master.problem.rows.push(Row { min, max });
        self.master.sources.push(self.source);
        let more = more.iter().map(|&(variable, factor)| (Atom::Variable(variable), factor));
        for (atom, factor) in merged(terms.iter().copied().chain(more).collect()) {
            self.entries += 1;
            match atom {
                Atom::Cell(staff, cell) => self.links[staff.index()].push((cell, row, factor)),
                Atom::Variable(variable) => {
                    self.master.problem.variables[variable as usize].entries.push((row, factor));
                }
            }
        }
    }
}
