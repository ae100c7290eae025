//! How one person's rows are priced: what is in the graph, in the lanes, and left to labels.

use std::ops::Range;
use std::sync::Arc;

use super::Space;
use super::bundle::{Bundle, Started, Stretch};
use super::graph::{Charges, Entry, Graph};
use super::resource::Linear;
use crate::model::{Cost, Day, ShiftId, ShiftSet};

/// In a window, a resource is multiplied into the graph while that leaves this many edges or fewer.
const WINDOW_EDGES: usize = 30_000;

/// A counter that the dense pass holds in vector lanes, such as total hours.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Axis {
    /// What each cell adds, in units of the greatest common divisor.
    pub adds: Arc<[u32]>,
    /// The cost of each total. Totals past the end are illegal.
    pub ends: Vec<Option<Cost>>,
}

/// All of one person's rules. A *cell* is `step * shifts + shift`, where step 0 is the first day
/// of the stretch.
#[derive(Clone, Debug)]
pub struct Plan {
    pub stretch: Stretch,
    /// What the rules about single days allow on each step.
    pub allowed: Vec<ShiftSet>,
    /// What those rules charge for each cell.
    pub costs: Vec<Cost>,
    pub graph: Arc<Graph>,
    pub entry: Entry,
    pub axis: Option<Axis>,
    /// The resources that did not fit.
    pub loose: Vec<Started>,
    /// The one among them whose units are marked on the graph's edges.
    pub marked: Option<usize>,
    /// No legal row costs more.
    pub worst: Cost,
}

impl Plan {
    pub fn steps(&self) -> usize {
        self.allowed.len()
    }

    pub fn shifts(&self) -> usize {
        self.stretch.shifts
    }

    /// The cells of a row whose first shift is on step `from`.
    pub fn cells(&self, from: usize, row: &[ShiftId]) -> impl Iterator<Item = usize> {
        let shifts = self.shifts();
        (from..).zip(row).map(move |(step, shift)| step * shifts + shift.index())
    }

    /// What a row costs, or `None` if it is illegal.
    pub fn cost(&self, row: &[ShiftId]) -> Option<Cost> {
        let loose = self.loose.iter().map(|member| self.loose_cost(member, row));
        Some(self.dense_cost(row)? + loose.sum::<Option<Cost>>()?)
    }

    /// The same without the loose resources.
    pub fn dense_cost(&self, row: &[ShiftId]) -> Option<Cost> {
        if !self.allowed.iter().zip(row).all(|(allowed, &shift)| allowed.contains(shift)) {
            return None;
        }
        let (state, mut cost) = self.entry?;
        cost += self.graph.walk(0, state, row)?.1;
        cost += self.cells(0, row).map(|cell| self.costs[cell]).sum::<Cost>();
        if let Some(axis) = &self.axis {
            let total: usize = self.cells(0, row).map(|cell| axis.adds[cell] as usize).sum();
            cost += (*axis.ends.get(total)?)?;
        }
        Some(cost)
    }

    /// A loose resource as a counter that can bear a toll. One that goes on past these days cannot.
    pub fn counter(&self, index: usize) -> Option<Linear<'_>> {
        let resource = &self.loose[index].resource;
        let counter =
            resource.as_linear().filter(|_| resource.span.end <= self.stretch.days.end)?;
        Some(counter.with_marks(self.marked == Some(index)))
    }

    /// How many marked edges a legal row uses.
    pub fn marks(&self, row: &[ShiftId]) -> i64 {
        let edges =
            self.graph.layers.iter().zip(row).scan(
                self.entry.map_or(0, |it| it.0),
                |state, (layer, &shift)| {
                    layer.step(*state, shift).inspect(|edge| *state = edge.target)
                },
            );
        edges.map(|edge| i64::from(edge.marked)).sum()
    }

    /// What one of the loose resources charges for a row.
    pub fn loose_cost(&self, member: &Started, row: &[ShiftId]) -> Option<Cost> {
        let Stretch { clock, days, .. } = &self.stretch;
        let mut state = member.start.clone();
        let shift = |day: Day| row[(day - days.start) as usize];
        let cost = member.walk(clock, &mut state, days.clone(), shift)?;
        Some(cost + self.stretch.finish(member, &mut state)?)
    }

    /// The plan for `steps` alone, when the legal row `row` gives all other days.
    ///
    /// Its rows cost what the whole row would. Counters that did not fit the whole horizon often
    /// fit here, or cannot bind at all.
    pub fn narrowed(&self, steps: Range<usize>, row: &[ShiftId]) -> Self {
        let Stretch { clock, days, tail, shifts } = &self.stretch;
        let open = days.start + steps.start as Day..days.start + steps.end as Day;
        let stretch = Stretch {
            clock: Arc::clone(clock),
            days: open.clone(),
            tail: [&row[steps.end..], tail].concat(),
            shifts: *shifts,
        };
        let cells = steps.start * shifts..steps.end * shifts;
        let settled = || self.cells(0, row).filter(|cell| !cells.contains(cell));
        let mut fixed: Cost = settled().map(|cell| self.costs[cell]).sum();
        let allowed = self.allowed[steps.clone()].to_vec();
        let (mut graph, mut entry) = self.graph.window(self.entry, steps, row, &allowed);

        let mut loose = Vec::new();
        for member in &self.loose {
            let span = &member.resource.span;
            if span.end <= open.start || span.start >= open.end {
                fixed += self.loose_cost(member, row).unwrap_or(0);
                continue;
            }
            let mut member = member.clone();
            let mut state = member.start.clone();
            let shift = |day: Day| row[(day - days.start) as usize];
            fixed += member.walk(clock, &mut state, days.start..open.start, shift).unwrap_or(0);
            member.start = state;
            let bundle = Bundle::new(&stretch, [&member]);
            if never_binds(&bundle, &allowed) {
                continue;
            }
            match graph.times(
                &bundle,
                &[(entry, bundle.start())],
                &allowed,
                Charges::Cost,
                WINDOW_EDGES,
            ) {
                Some((product, entries)) => (graph, entry) = (product, entries[0]),
                None => loose.push(member),
            }
        }
        let axis = self.axis.as_ref().map(|axis| {
            let before: usize = settled().map(|cell| axis.adds[cell] as usize).sum();
            Axis { adds: axis.adds[cells.clone()].into(), ends: axis.ends[before..].to_vec() }
        });
        Self {
            stretch,
            allowed,
            costs: self.costs[cells].to_vec(),
            graph: Arc::new(graph),
            entry: entry.map(|(state, cost)| (state, cost + fixed)),
            axis,
            loose,
            marked: None,
            worst: self.worst,
        }
    }
}

impl Space for Plan {
    type Path = Vec<ShiftId>;

    fn cell_count(&self) -> usize {
        self.costs.len()
    }

    fn uses(&self, row: &Self::Path) -> impl Iterator<Item = (usize, i64)> {
        self.cells(0, row).map(|cell| (cell, 1))
    }

    fn most_uses(&self) -> i64 {
        1
    }

    fn path_cost(&self, row: &Self::Path) -> Option<Cost> {
        self.cost(row)
    }

    fn worst(&self) -> Cost {
        self.worst
    }

    fn dearest(&self) -> Cost {
        let edges = self.graph.layers.iter().map(|layer| layer.dearest);
        // What one more day on the axis costs, where it begins to cost.
        let axis = self.axis.iter().flat_map(|axis| {
            let day = axis.adds.iter().max().map_or(1, |&most| most.max(1) as usize);
            let ends = axis.ends.iter().zip(axis.ends.iter().skip(day));
            ends.filter_map(|(&a, &b)| Some((a? + b?) * Cost::from(a?.min(b?) == 0)))
        });
        edges.chain(axis).chain(self.costs.iter().copied()).max().unwrap_or(0)
    }

    fn days(&self) -> Range<usize> {
        0..self.steps()
    }

    fn day_of(&self, cell: usize) -> usize {
        cell / self.shifts()
    }
}

/// Whether every row of allowed shifts is legal and free under the bundle. May say no if unsure.
fn never_binds(bundle: &Bundle<'_>, allowed: &[ShiftSet]) -> bool {
    const MOST_STATES: usize = 64;
    let mut states = vec![bundle.start()];
    let mut after = Vec::new();
    for (step, allowed) in allowed.iter().enumerate() {
        let mut next = Vec::new();
        for (state, shift) in
            states.iter().flat_map(|s| allowed.iter().map(move |shift| (s, shift)))
        {
            after.clear();
            if bundle.extend(step, state, shift, &mut after) != Some(0) || next.len() > MOST_STATES
            {
                return false;
            } else if !next.contains(&after) {
                next.push(after.clone());
            }
        }
        states = next;
    }
    states.iter().all(|state| bundle.finish(state) == Some(0))
}
