//! The roster graph: a deterministic automaton with one layer of states between each two days.
//!
//! A path is a legal row, and its arcs add up to that row's cost. Graphs are made from resources,
//! multiplied together, and minimised: going back from the last day, each state's cheapest way out
//! is pushed onto the arcs that enter it, and states with the same ways out become one.

use std::hash::Hash;
use std::ops::Range;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::bundle::Bundle;
use super::resource::Slot;
use crate::model::{Cost, Key, ShiftId, ShiftSet};

/// The states of a bundle times the letters of a day, for each of which a product keeps an entry.
const MOST_MOVES: usize = 1 << 24;

/// What a day is spent on: a shift, or something finer.
pub trait Letter: Key + Eq + Hash {}

impl<L: Key + Eq + Hash> Letter for L {}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Edge<L = ShiftId> {
    pub cost: Cost,
    /// A state of the next layer.
    pub target: u32,
    pub shift: L,
    /// Whether the plan's marked counter counts one here.
    pub marked: bool,
}

/// The states before one day. Each has its edges in order of shift.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Layer<L = ShiftId> {
    firsts: Vec<u32>,
    edges: Vec<Edge<L>>,
    /// The cost of its dearest edge. Known once the graph is minimised.
    pub dearest: Cost,
}

impl<L: Letter> Layer<L> {
    fn new() -> Self {
        Self { firsts: vec![0], edges: Vec::new(), dearest: 0 }
    }

    fn close_state(&mut self) {
        self.firsts.push(self.edges.len() as u32);
    }

    pub fn states(&self) -> usize {
        self.firsts.len() - 1
    }

    pub fn edge_count(&self) -> usize {
        self.edges.len()
    }

    #[inline]
    pub fn from(&self, state: usize) -> &[Edge<L>] {
        &self.edges[self.firsts[state] as usize..self.firsts[state + 1] as usize]
    }

    pub fn step(&self, state: u32, shift: L) -> Option<Edge<L>> {
        self.from(state as usize).iter().find(|edge| edge.shift == shift).copied()
    }
}

/// What becomes of a resource's charges when it is multiplied in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Charges {
    Cost,
    Mark,
}

/// Where someone enters a graph, and what that already costs. `None` if they have no legal row.
pub type Entry = Option<(u32, Cost)>;

/// Every edge of the last layer leads to state 0.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Graph<L = ShiftId> {
    pub layers: Vec<Layer<L>>,
}

type Numbering<T> = IndexSet<T, FxBuildHasher>;

impl<L: Letter> Graph<L> {
    /// The graph that allows every row, when each day has so many letters.
    pub fn free(letters: impl Iterator<Item = usize>) -> Self {
        let layer = |count: usize| {
            let edge = |letter| Edge { cost: 0, target: 0, shift: L::at(letter), marked: false };
            Layer {
                firsts: vec![0, count as u32],
                edges: (0..count).map(edge).collect(),
                dearest: 0,
            }
        };
        Self { layers: letters.map(layer).collect() }
    }

    pub fn edge_count(&self) -> usize {
        self.layers.iter().map(Layer::edge_count).sum()
    }

    pub fn widest(&self) -> usize {
        self.layers.iter().map(Layer::states).max().unwrap_or(0)
    }

    /// Follows `row` from `state`, beginning at layer `from`.
    pub fn walk(&self, from: usize, state: u32, row: &[L]) -> Entry {
        self.layers[from..].iter().zip(row).try_fold(
            (state, 0),
            |(state, cost), (layer, &shift)| {
                layer.step(state, shift).map(|edge| (edge.target, cost + edge.cost))
            },
        )
    }

    /// This graph with the bundle's resources multiplied in, or `None` past `most` edges.
    ///
    /// Each start is someone's entry to this graph with their state of the bundle. Edges for shifts
    /// that are not `allowed` are left out. `extend` moves the bundle over a letter.
    pub fn product(
        &self,
        bundle: &Bundle<'_>,
        mut extend: impl FnMut(usize, &[Slot], L, &mut Vec<Slot>) -> Option<Cost>,
        starts: &[(Entry, Vec<Slot>)],
        allowed: impl Fn(usize, L) -> bool,
        charges: Charges,
        most: usize,
    ) -> Option<(Self, Vec<Entry>)> {
        let mut slots: Numbering<Vec<Slot>> = Numbering::default();
        let mut pairs: Numbering<(u32, u32)> = Numbering::default();
        let entries = starts.iter().map(|(entry, start)| {
            let (state, cost) = (*entry)?;
            let pair = (state, slots.insert_full(start.clone()).0 as u32);
            Some((pairs.insert_full(pair).0 as u32, cost))
        });
        let entries: Vec<Entry> = entries.collect();
        let (mut layers, mut edges, mut after) = (Vec::new(), 0, Vec::new());
        for (step, layer) in self.layers.iter().enumerate() {
            let width = layer.edges.iter().map(|edge| edge.shift.position() + 1).max().unwrap_or(0);
            let mut moves: Vec<Option<Entry>> = vec![None; slots.len() * width];
            let (mut next_slots, mut next_pairs) = (Numbering::default(), Numbering::default());
            let mut product = Layer::new();
            for &(state, inner) in &pairs {
                for edge in layer.from(state as usize).iter().filter(|it| allowed(step, it.shift)) {
                    let known = &mut moves[inner as usize * width + edge.shift.position()];
                    let moved = *known.get_or_insert_with(|| {
                        after.clear();
                        let state = &slots[inner as usize];
                        let cost = extend(step, state, edge.shift, &mut after)?;
                        let number = next_slots.get_index_of(&after);
                        let number =
                            number.unwrap_or_else(|| next_slots.insert_full(after.clone()).0);
                        Some((number as u32, cost))
                    });
                    if let Some((inner, cost)) = moved {
                        let target = next_pairs.insert_full((edge.target, inner)).0 as u32;
                        product.edges.push(match charges {
                            Charges::Cost => Edge { cost: edge.cost + cost, target, ..*edge },
                            Charges::Mark => Edge { marked: cost > 0, target, ..*edge },
                        });
                    }
                }
                product.close_state();
                if edges + product.edges.len() > most || next_slots.len() * width > MOST_MOVES {
                    return None;
                }
            }
            edges += product.edges.len();
            layers.push(product);
            (slots, pairs) = (next_slots, next_pairs);
        }
        let tails: Vec<Option<Cost>> = slots.iter().map(|state| bundle.finish(state)).collect();
        let ends = pairs.iter().map(|&(_, inner)| tails[inner as usize]).collect();
        Some(minimise(layers, ends, entries))
    }
}

impl Graph {
    /// The [`product`](Self::product) for plain shifts.
    pub fn times(
        &self,
        bundle: &Bundle<'_>,
        starts: &[(Entry, Vec<Slot>)],
        allowed: &[ShiftSet],
        charges: Charges,
        most: usize,
    ) -> Option<(Self, Vec<Entry>)> {
        let extend =
            |step, state: &[Slot], shift, out: &mut _| bundle.extend(step, state, shift, out);
        let allowed = |step: usize, shift| allowed[step].contains(shift);
        self.product(bundle, extend, starts, allowed, charges, most)
    }

    /// The part of the graph for `steps` that uses only `allowed`, when `row` gives all other days.
    pub fn window(
        &self,
        entry: Entry,
        steps: Range<usize>,
        row: &[ShiftId],
        allowed: &[ShiftSet],
    ) -> (Self, Entry) {
        let entry = entry.and_then(|(state, cost)| {
            self.walk(0, state, &row[..steps.start]).map(|(state, more)| (state, cost + more))
        });
        let mut states: Vec<u32> = entry.iter().map(|entry| entry.0).collect();
        let mut layers = Vec::new();
        for (step, allowed) in steps.clone().zip(allowed) {
            let count = self.layers.get(step + 1).map_or(1, Layer::states);
            let (mut numbers, mut next) = (vec![None; count], Vec::new());
            let mut part = Layer::new();
            for &state in &states {
                let edges = self.layers[step].from(state as usize).iter();
                for edge in edges.filter(|edge| allowed.contains(edge.shift)) {
                    let target = *numbers[edge.target as usize].get_or_insert_with(|| {
                        next.push(edge.target);
                        next.len() as u32 - 1
                    });
                    part.edges.push(Edge { target, ..*edge });
                }
                part.close_state();
            }
            layers.push(part);
            states = next;
        }
        let tail = |&state: &u32| Some(self.walk(steps.end, state, &row[steps.end..])?.1);
        let entry = entry.map(|(_, cost)| (0, cost));
        let (graph, entries) = minimise(layers, states.iter().map(tail).collect(), vec![entry]);
        (graph, entries[0])
    }
}

/// `ends` gives the cost of each state after the last layer.
fn minimise<L: Letter>(
    mut layers: Vec<Layer<L>>,
    ends: Vec<Option<Cost>>,
    entries: Vec<Entry>,
) -> (Graph<L>, Vec<Entry>) {
    // For each old state of the layer ahead: its new number, and the cost pushed out of it.
    let mut ahead: Vec<Entry> = ends.into_iter().map(|end| Some((0, end?))).collect();
    for layer in layers.iter_mut().rev() {
        let mut pushed = Layer::new();
        let mut least = Vec::with_capacity(layer.states());
        for state in 0..layer.states() {
            let from = pushed.edges.len();
            pushed.edges.extend(layer.from(state).iter().filter_map(|edge| {
                let (target, cost) = ahead[edge.target as usize]?;
                Some(Edge { cost: edge.cost + cost, target, ..*edge })
            }));
            let cheapest = pushed.edges[from..].iter().map(|edge| edge.cost).min();
            pushed.edges[from..].iter_mut().for_each(|edge| edge.cost -= cheapest.unwrap_or(0));
            pushed.close_state();
            least.push(cheapest);
        }
        let mut distinct: Numbering<&[Edge<L>]> = Numbering::default();
        let numbered = least.into_iter().enumerate().map(|(state, cheapest)| {
            cheapest.map(|cost| (distinct.insert_full(pushed.from(state)).0 as u32, cost))
        });
        ahead = numbered.collect();
        *layer = Layer::new();
        for edges in distinct {
            layer.edges.extend_from_slice(edges);
            layer.close_state();
        }
        layer.edges.shrink_to_fit();
        layer.dearest = layer.edges.iter().map(|edge| edge.cost).max().unwrap_or(0);
    }
    let moved =
        |(state, cost): (u32, Cost)| ahead[state as usize].map(|(to, more)| (to, cost + more));
    (Graph { layers }, entries.into_iter().map(|entry| entry.and_then(moved)).collect())
}
