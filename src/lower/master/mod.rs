//! Rules between people, as rows and variables of the master problem.

mod ledger;
mod limits;
mod skills;
mod tallies;
mod visits;

use std::collections::BTreeMap;
use std::sync::Arc;

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxBuildHasher;

use super::TooLarge;
use super::periods::{is_whole, overlap, periods};
use super::plan::Plan;
use super::problem::{Block, Links, Problem, Row, Space, Variable, merged};
use crate::model::{
    Body, Cost, Day, Headcount, Limits, Minutes, Model, OriginId, Penalty, Person, Quantity,
    ShiftSet, StaffId,
};

pub use ledger::{Days, Ledger};
pub use skills::Staffing;

/// Coefficients in the master problem's rows.
const MOST_ENTRIES: usize = 100_000_000;

/// Something that a row can count.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Atom {
    /// A block, and one of its cells.
    Cell(u32, u32),
    Variable(u32),
}

/// A weighted sum, and two numbers that it always lies between.
#[derive(Clone, Debug, Default)]
pub struct Sum {
    pub terms: Vec<(Atom, i64)>,
    lowest: i64,
    pub highest: i64,
}

/// The rule and the first day that a row was made for.
#[derive(Clone, Copy, Debug)]
pub struct RowSource {
    pub origin: OriginId,
    pub day: Day,
    /// For a rule about the time of day, the start of the period.
    pub time: Option<Minutes>,
}

pub struct Master<S = Plan> {
    pub problem: Problem<S>,
    /// What every roster costs on top of the problem's own cost.
    pub offset: Cost,
    pub sources: Vec<RowSource>,
    pub staffing: Staffing,
}

struct Builder<'a> {
    model: &'a Model,
    ledger: &'a mut dyn Ledger,
    master: Master,
    /// For each block, `(cell, row, coefficient)`.
    links: Vec<Vec<(u32, u32, i64)>>,
    entries: usize,
    worst: Cost,
    /// The variable that says whether someone is on a set on any of some days.
    any_day: IndexMap<(StaffId, ShiftSet, Vec<Day>), u32, FxBuildHasher>,
    source: RowSource,
}

/// A master that still lacks its blocks.
pub struct Rows {
    master: Master,
    links: Vec<Vec<(u32, u32, i64)>>,
    /// The most that its variables can cost.
    worst: Cost,
}

pub fn rows(model: &Model, ledger: &mut dyn Ledger) -> Result<Rows, TooLarge> {
    let staffing = Staffing::new(model);
    let mut builder = Builder {
        model,
        master: Master { problem: Problem::default(), offset: 0, sources: Vec::new(), staffing },
        links: vec![Vec::new(); ledger.blocks()],
        ledger,
        entries: 0,
        worst: 0,
        any_day: IndexMap::default(),
        source: RowSource { origin: OriginId::default(), day: 0, time: None },
    };
    for ((quantity, days), rules) in demands(model) {
        builder.add((days[0], None), &rules, |builder| builder.quantity(quantity, &days))?;
    }
    for (counts, periods) in demands_by_period(model) {
        for (time, (day, rules)) in periods {
            builder.add((day, Some(time)), &rules, |builder| builder.headcount(counts, time))?;
        }
    }
    model.routing.iter().try_for_each(|routing| builder.visits(routing))?;
    for (origin, day, sum, limits) in builder.ledger.own_sums() {
        builder.add((day, None), &[(origin, limits)], |_| Ok(sum))?;
    }
    Ok(Rows { master: builder.master, links: builder.links, worst: builder.worst })
}

impl Rows {
    /// Each block is given as whose it is, its plan and its seats.
    pub fn with_blocks<S: Space>(
        mut self,
        model: &Model,
        plans: impl Iterator<Item = (StaffId, S, usize)>,
    ) -> Result<Master<S>, TooLarge> {
        let mut known: IndexSet<Arc<Links>, FxBuildHasher> = IndexSet::default();
        let mut blocks = Vec::new();
        for ((staff, plan, seats), entries) in plans.zip(self.links) {
            let person = &model.staff[staff];
            self.worst = self.worst.saturating_add(plan.worst().saturating_mul(seats as Cost));
            if self.worst > crate::model::limits::TOTAL_COST {
                return Err(TooLarge::Cost(person.origin));
            }
            let number = known.insert_full(Arc::new(links(plan.cell_count(), entries))).0;
            let links = Arc::clone(&known[number]);
            blocks.push(Block { plan: Arc::new(plan), links, grain: grain(person), seats });
        }
        let Master { problem: Problem { rows, variables, .. }, offset, sources, staffing } =
            self.master;
        Ok(Master {
            problem: Problem { blocks, rows, variables, tallies: 0 },
            offset,
            sources,
            staffing,
        })
    }
}

type Rules = Vec<(OriginId, Limits)>;
type Periods = BTreeMap<Minutes, (Day, Rules)>;

/// Each sum by the time of day, with all the limits on it in each period.
fn demands_by_period(model: &Model) -> IndexMap<&[Headcount], Periods, FxBuildHasher> {
    let mut demands: IndexMap<_, Periods, _> = IndexMap::default();
    for rule in &model.ward_rules {
        let Quantity::During { times, counts } = &rule.quantity else { continue };
        let periods = demands.entry(counts.as_slice()).or_default();
        for day in rule.on.within(0..model.horizon.days) {
            for time in model.periods(day, *times) {
                periods.entry(time).or_insert((day, Vec::new())).1.push((rule.origin, rule.limits));
            }
        }
    }
    demands
}

type Demands<'a> = IndexMap<(&'a Quantity, Vec<Day>), Rules, FxBuildHasher>;

/// Each quantity over each set of days, with all the limits on it, so that they can share a row.
fn demands(model: &Model) -> Demands<'_> {
    let horizon = 0..model.horizon.days;
    let mut demands = Demands::default();
    for rule in model.ward_rules.iter().filter(|it| !matches!(it.quantity, Quantity::During { .. }))
    {
        let only_grows = matches!(&rule.quantity, Quantity::Sum(terms) if terms.iter().all(|t| t.factor >= 0))
            || matches!(rule.quantity, Quantity::Carers(_));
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

fn links(cells: usize, mut entries: Vec<(u32, u32, i64)>) -> Links {
    entries.sort_unstable();
    let mut rest = entries.as_slice();
    Links::new((0..cells as u32).map(|cell| {
        let (own, later) = rest.split_at(rest.iter().take_while(|link| link.0 == cell).count());
        rest = later;
        own.iter().map(|&(_, row, coefficient)| (row, coefficient))
    }))
}

fn grain(person: &Person) -> Cost {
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
    costs.chain(person.skills.iter().map(|it| it.cost)).fold(0, num_integer::gcd)
}

impl Builder<'_> {
    /// Adds the rows for all limits on one sum.
    fn add(
        &mut self,
        (day, time): (Day, Option<Minutes>),
        rules: &[(OriginId, Limits)],
        sum: impl FnOnce(&mut Self) -> Result<Sum, TooLarge>,
    ) -> Result<(), TooLarge> {
        self.source = RowSource { origin: rules[0].0, day, time };
        let (offset, counted) = (self.master.offset, self.master.problem.variables.len());
        let sum = sum(self)?;
        self.limit(&sum, rules)?;
        let added = self.master.problem.variables[counted..].iter();
        self.worst = (added.map(|it| it.cost.saturating_mul(it.upper)))
            .fold(self.worst.saturating_add(self.master.offset - offset), Cost::saturating_add);
        if self.worst > crate::model::limits::TOTAL_COST {
            Err(TooLarge::Cost(rules[0].0))
        } else if self.entries > MOST_ENTRIES {
            Err(TooLarge::Master(rules[0].0))
        } else {
            Ok(())
        }
    }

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
                Atom::Cell(block, cell) => self.links[block as usize].push((cell, row, factor)),
                Atom::Variable(variable) => {
                    self.master.problem.variables[variable as usize].entries.push((row, factor));
                }
            }
        }
    }
}
