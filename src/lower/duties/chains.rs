//! A roster graph over frames, in which a state lists only the edges that another does not have.
//!
//! After a late end, fewer frames are left than after an early one, but each leads to the same place.
//! So the states form chains, and a day takes about as many edges as it has frames, not that times
//! its states.

use std::ops::Range;

use super::FrameId;
use crate::lower::graph::{Edge, Entry, Graph, Layer};
use crate::model::Cost;

/// States with fewer edges that are tried as the rest of a state's own.
const TRIES: usize = 2_000;

/// The states before one day.
#[derive(Clone, Debug)]
pub struct Stage {
    /// For each state: its own edges, and the state whose edges it has as well.
    states: Vec<(Range<u32>, Option<u32>)>,
    edges: Vec<Edge<FrameId>>,
    /// Each state comes after the one that it draws on.
    pub order: Vec<u32>,
    pub dearest: Cost,
}

impl Stage {
    fn new(layer: &Layer<FrameId>) -> Self {
        let mut order: Vec<u32> = (0..layer.states() as u32).collect();
        order.sort_by_key(|&state| layer.from(state as usize).len());
        let (mut states, mut edges) = (vec![(0..0, None); order.len()], Vec::new());
        let width = order.iter().filter_map(|&it| layer.from(it as usize).last());
        let mut own =
            vec![None; width.map(|edge| usize::from(edge.shift.0) + 1).max().unwrap_or(0)];
        for (rank, &state) in order.iter().enumerate() {
            let place = |edge: &Edge<FrameId>| usize::from(edge.shift.0);
            layer.from(state as usize).iter().for_each(|edge| own[place(edge)] = Some(*edge));
            let is_part = |other: &&u32| {
                layer
                    .from(**other as usize)
                    .iter()
                    .rev()
                    .all(|edge| own[place(edge)] == Some(*edge))
            };
            let rest = order[..rank].iter().rev().take(TRIES).find(is_part).copied();
            let shared = rest.iter().flat_map(|&other| layer.from(other as usize));
            shared.for_each(|edge| own[place(edge)] = None);
            let first = edges.len() as u32;
            edges.extend(layer.from(state as usize).iter().filter_map(|it| own[place(it)].take()));
            states[state as usize] = (first..edges.len() as u32, rest);
        }
        Self { states, edges, order, dearest: layer.dearest }
    }

    #[inline]
    pub fn own(&self, state: u32) -> (&[Edge<FrameId>], Option<u32>) {
        let (edges, rest) = &self.states[state as usize];
        (&self.edges[edges.start as usize..edges.end as usize], *rest)
    }

    fn chain(&self, state: u32) -> impl Iterator<Item = &[Edge<FrameId>]> {
        std::iter::successors(Some(self.own(state)), |it| Some(self.own(it.1?))).map(|it| it.0)
    }

    /// All of a state's edges.
    pub fn from(&self, state: u32) -> impl Iterator<Item = &Edge<FrameId>> {
        self.chain(state).flatten()
    }

    pub fn edge_count(&self) -> usize {
        self.edges.len()
    }
}

#[derive(Clone, Debug)]
pub struct Chains {
    pub stages: Vec<Stage>,
    pub entry: Entry,
}

impl Chains {
    pub fn new(graph: &Graph<FrameId>, entry: Entry) -> Self {
        Self { stages: graph.layers.iter().map(Stage::new).collect(), entry }
    }

    /// One day of a graph that allows everything.
    pub fn of_day(&self, day: usize) -> Self {
        Self { stages: vec![self.stages[day].clone()], entry: self.entry }
    }

    pub fn cost(&self, frames: impl Iterator<Item = FrameId>) -> Option<Cost> {
        let (mut state, mut cost) = self.entry?;
        for (stage, frame) in self.stages.iter().zip(frames) {
            let edge = stage.chain(state).find_map(|edges| {
                edges.binary_search_by_key(&frame, |edge| edge.shift).ok().map(|at| edges[at])
            })?;
            (state, cost) = (edge.target, cost + edge.cost);
        }
        Some(cost)
    }

    pub fn edge_count(&self) -> usize {
        self.stages.iter().map(Stage::edge_count).sum()
    }
}
