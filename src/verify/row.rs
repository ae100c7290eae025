//! The least that one person's row can be worth: a shortest path through their graph.
//!
//! Each day's prices are shifted so that none is negative, and every sum stops at [`CAP`]. So nothing
//! can overflow, and a result can only err on the low side. Where there is no path, it is the cap.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use indexmap::IndexSet;
use multiversion::multiversion;
use rustc_hash::FxBuildHasher;

use crate::lower::{Bundle, Edge, Plan};
use crate::model::{Cost, ShiftSet};

const CAP: i64 = 1 << 60;
/// About the most memory that the search through one person's loose rules may take.
const MOST_BYTES: usize = 1 << 29;

pub struct Prices {
    scale: i64,
    /// What the shifting took off every row.
    base: i128,
    /// The cap for those that are not allowed.
    cells: Vec<i64>,
}

impl Prices {
    /// A cell is worth `scale` times its cost, less what it earns. `None` if that overflows.
    pub fn new(
        plan: &Plan,
        allowed: &[ShiftSet],
        scale: u32,
        earned: impl Fn(usize) -> Option<i128>,
    ) -> Option<Self> {
        let (mut base, mut cells, mut today) = (0_i128, vec![CAP; plan.costs.len()], Vec::new());
        for (day, shifts) in allowed.iter().enumerate() {
            for cell in shifts.iter().map(|shift| day * plan.shifts() + shift.index()) {
                let cost = i128::from(scale) * i128::from(plan.costs[cell]);
                today.push((cell, cost.checked_sub(earned(cell)?)?));
            }
            let least = today.iter().map(|it| it.1).min().unwrap_or(0);
            for (cell, value) in today.drain(..) {
                cells[cell] = value.checked_sub(least)?.min(CAP.into()) as i64;
            }
            base = base.checked_add(least)?;
        }
        base.checked_add(CAP.into()).map(|_| Self { scale: scale.into(), base, cells })
    }

    fn scaled(&self, cost: Cost) -> i64 {
        assert!(cost >= 0, "costs are never negative");
        self.scale.saturating_mul(cost).min(CAP)
    }

    /// What an edge is worth on a day, and what it adds to the plan's total.
    fn of(&self, plan: &Plan, day: usize, edge: &Edge) -> (i64, usize) {
        let cell = day * plan.shifts() + edge.shift.index();
        let adds = plan.axis.as_ref().map_or(0, |axis| axis.adds[cell] as usize);
        ((self.cells[cell] + self.scaled(edge.cost)).min(CAP), adds)
    }
}

/// The least value from one morning to the end, for each state of the graph and each total so far.
struct Table {
    totals: usize,
    values: Vec<i64>,
}

impl Table {
    /// For this total and those above it.
    fn from(&self, state: u32, total: usize) -> &[i64] {
        let row = &self.values[state as usize * self.totals..][..self.totals];
        row.get(total..).unwrap_or(&[])
    }

    fn at(&self, state: u32, total: usize) -> i64 {
        self.from(state, total).first().copied().unwrap_or(CAP)
    }

    fn last(plan: &Plan, prices: &Prices) -> Self {
        let ends = plan.axis.as_ref().map_or(&[Some(0)][..], |axis| &axis.ends);
        let values = ends.iter().map(|end| end.map_or(CAP, |cost| prices.scaled(cost)));
        Self { totals: ends.len(), values: values.collect() }
    }
}

/// The table of `day`, from that of the next.
#[multiversion(targets("x86_64+avx512f+avx512vl", "x86_64+avx2"))]
fn before(plan: &Plan, prices: &Prices, day: usize, next: &Table) -> Table {
    let most =
        plan.axis.as_ref().and_then(|axis| axis.adds.iter().max()).map_or(0, |&it| it as usize);
    let (layer, totals) = (&plan.graph.layers[day], next.totals.min(1 + day * most));
    let mut values = vec![CAP; layer.states() * totals];
    for (state, row) in values.chunks_mut(totals).enumerate() {
        for edge in layer.from(state) {
            let (value, adds) = prices.of(plan, day, edge);
            for (least, rest) in row.iter_mut().zip(next.from(edge.target, adds)) {
                *least = (*least).min(value + rest);
            }
        }
    }
    Table { totals, values }
}

/// No legal row is worth less. It is exact if the plan has no loose rules.
pub fn least_without_loose(plan: &Plan, prices: &Prices) -> i128 {
    let days = (0..plan.steps()).rev();
    let first = days.fold(Table::last(plan, prices), |next, day| before(plan, prices, day, &next));
    let value = plan.entry.map_or(CAP, |(state, cost)| prices.scaled(cost) + first.at(state, 0));
    prices.base + i128::from(value.min(CAP))
}

/// No legal row is worth less than the first. The second says whether that is exact or `enough`.
///
/// Beginnings of rows are extended best first, by their value so far and the tables' for the rest.
pub fn least(plan: &Plan, prices: &Prices, enough: i128) -> (i128, bool) {
    let mut tables = vec![Table::last(plan, prices)];
    for day in (0..plan.steps()).rev() {
        tables.push(before(plan, prices, day, &tables[tables.len() - 1]));
    }
    tables.reverse();
    let loose = Bundle::new(&plan.stretch, &plan.loose);
    let (mut open, mut bytes) = (BinaryHeap::new(), 0);
    let mut seen: IndexSet<_, FxBuildHasher> = IndexSet::default();
    if let Some((state, cost)) = plan.entry {
        let value = prices.scaled(cost);
        open.push((Reverse(value + tables[0].at(state, 0)), (0, state, 0, loose.start()), value));
    }
    while let Some((Reverse(least), place, value)) = open.pop() {
        let bound = prices.base + i128::from(least.min(CAP));
        let finished = place.0 == plan.steps() || least >= CAP || bound >= enough;
        if finished || bytes > MOST_BYTES {
            return (bound, finished);
        }
        // The first way to a place is the cheapest.
        let (index, true) = seen.insert_full(place) else { continue };
        let (day, state, total, ref slots) = seen[index];
        for edge in plan.graph.layers[day].from(state as usize) {
            let ((more, adds), mut after) = (prices.of(plan, day, edge), Vec::new());
            let rest = tables[day + 1].at(edge.target, total + adds);
            if more + rest < CAP
                && let Some(charge) = loose.extend(day, slots, edge.shift, &mut after)
            {
                let value = value + more + prices.scaled(charge);
                bytes += 128 + size_of_val(after.as_slice());
                let place = (day + 1, edge.target, total + adds, after);
                open.push((Reverse(value + rest), place, value));
            }
        }
    }
    (prices.base + i128::from(CAP), true)
}
