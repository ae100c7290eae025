//! The lowered model as text, for `roster compile`.

use std::fmt::{self, Write};
use std::sync::Arc;

use indexmap::IndexMap;
use petgraph::dot::Dot;
use petgraph::graph::{DiGraph, NodeIndex};

use super::drafting::{Home, Placed};
use super::graph::Graph;
use super::{Lowered, Master, duties, rounds};
use crate::model::{Cost, Model, OriginId, StaffId, time_of_day};

/// A drawing stops before the day that would take it past this many edges for one graph.
const MOST_DRAWN_EDGES: usize = 20_000;

/// What `roster compile` can show of a lowered model.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stage {
    /// A few lines of sizes.
    Summary,
    Resources,
    Graph,
    Master,
}

pub trait Listing {
    fn master(&self) -> &Master<impl Sized>;
    /// All sizes but the master's.
    fn summary(&self, model: &Model, out: &mut String) -> fmt::Result;
    fn resources(&self, model: &Model, out: &mut String) -> fmt::Result;
    fn dot(&self, model: &Model, out: &mut String) -> fmt::Result;

    fn show(&self, model: &Model, stage: Stage) -> String {
        let (mut text, problem) = (String::new(), &self.master().problem);
        let (rows, variables) = (problem.rows.len(), problem.variables.len());
        match stage {
            Stage::Summary => (self.summary(model, &mut text))
                .and_then(|()| writeln!(text, "master   rows {rows}, variables {variables}")),
            Stage::Resources => self.resources(model, &mut text),
            Stage::Graph => self.dot(model, &mut text),
            Stage::Master => self.master().rows(model, &mut text),
        }
        .expect("a string takes any text");
        text
    }
}

impl Lowered {
    /// Each distinct graph, with the people who share it.
    fn graphs(&self, model: &Model) -> Vec<(&Graph, Vec<StaffId>)> {
        let mut graphs: IndexMap<*const Graph, (&Graph, Vec<StaffId>)> = IndexMap::new();
        for (staff, block) in model.staff.ids().zip(&self.master.problem.blocks) {
            let graph = &block.plan.graph;
            graphs.entry(Arc::as_ptr(graph)).or_insert((graph, Vec::new())).1.push(staff);
        }
        graphs.into_values().collect()
    }
}

impl Listing for Lowered {
    fn master(&self) -> &Master<impl Sized> {
        &self.master
    }

    fn summary(&self, model: &Model, out: &mut String) -> fmt::Result {
        let problem = &self.master.problem;
        let graphs = self.graphs(model);
        let widest = graphs.iter().map(|(graph, _)| graph.widest()).max().unwrap_or(0);
        let labelled = problem.blocks.iter().filter(|block| !block.plan.loose.is_empty()).count();
        let (people, days) = (model.staff.len(), model.horizon.days);
        writeln!(out, "model    people {people}, days {days}, shifts {}", model.shifts.len() - 1)?;
        writeln!(out, "graphs   {}, most states on a day {widest}", graphs.len())?;
        writeln!(out, "pricing  dense pass alone {}, with labels {labelled}", people - labelled)
    }

    fn resources(&self, model: &Model, out: &mut String) -> fmt::Result {
        let mut graph_of = vec![0; model.staff.len()];
        for (number, (_, people)) in self.graphs(model).into_iter().enumerate() {
            people.iter().for_each(|staff| graph_of[staff.index()] = number + 1);
        }
        for (staff, person) in model.staff.entries() {
            let plan = &self.master.problem.blocks[staff.index()].plan;
            writeln!(
                out,
                "{}: graph {} (most states on a day {}, edges {}), lanes {}, {}",
                person.name.escape_debug(),
                graph_of[staff.index()],
                plan.graph.widest(),
                plan.graph.edge_count(),
                plan.axis.as_ref().map_or(1, |axis| axis.ends.len()),
                if plan.loose.is_empty() { "dense pass alone" } else { "dense pass and labels" },
            )?;
            homes(model, &self.placed[staff.index()], out)?;
        }
        Ok(())
    }

    /// All graphs as one Graphviz drawing, with a node for each person that leads into theirs.
    fn dot(&self, model: &Model, out: &mut String) -> fmt::Result {
        let mut drawing: DiGraph<String, String> = DiGraph::new();
        let priced = |name: &str, cost: Cost| match cost {
            0 => name.to_owned(),
            _ => format!("{name} +{cost}"),
        };
        for (graph, people) in self.graphs(model) {
            let nodes = |drawing: &mut DiGraph<String, String>, step: usize| -> Vec<NodeIndex> {
                let Some(layer) = graph.layers.get(step) else {
                    return vec![drawing.add_node("end".into())];
                };
                let date = model.horizon.date(step as i32);
                (0..layer.states()).map(|it| drawing.add_node(format!("{date} #{it}"))).collect()
            };
            let mut here = nodes(&mut drawing, 0);
            for staff in people {
                let person = drawing.add_node(model.staff[staff].name.clone());
                if let Some((state, cost)) = self.master.problem.blocks[staff.index()].plan.entry {
                    drawing.add_edge(person, here[state as usize], priced("start", cost));
                }
            }
            let mut drawn = 0;
            for (step, layer) in graph.layers.iter().enumerate() {
                drawn += layer.edge_count();
                if drawn > MOST_DRAWN_EDGES {
                    let more = drawing.add_node(format!("{} more days", graph.layers.len() - step));
                    here.iter().for_each(|&node| _ = drawing.add_edge(node, more, String::new()));
                    break;
                }
                let next = nodes(&mut drawing, step + 1);
                for (state, &node) in here.iter().enumerate() {
                    for edge in layer.from(state) {
                        let label = priced(&model.shifts[edge.shift].name, edge.cost);
                        drawing.add_edge(node, next[edge.target as usize], label);
                    }
                }
                here = next;
            }
        }
        write!(out, "{}", Dot::new(&drawing))
    }
}

impl Listing for rounds::Lowered {
    fn master(&self) -> &Master<impl Sized> {
        &self.master
    }

    fn summary(&self, model: &Model, out: &mut String) -> fmt::Result {
        let problem = &self.master.problem;
        let (people, days) = (model.staff.len(), model.horizon.days);
        let visits = problem.blocks.iter().map(|it| it.plan.visits().len()).max().unwrap_or(0);
        writeln!(
            out,
            "model    people {people}, days {days}, most visits open to one person on a day {visits}"
        )?;
        writeln!(out, "blocks   {}", problem.blocks.len())
    }

    fn resources(&self, model: &Model, out: &mut String) -> fmt::Result {
        for (crew, placed) in &self.crews {
            let name = model.staff[StaffId(crew.start as u32)].name.escape_debug();
            match crew.len() - 1 {
                0 => writeln!(out, "{name}: one block on each day"),
                more => writeln!(out, "{name} and {more} more: one block on each day"),
            }?;
            homes(model, placed, out)?;
        }
        Ok(())
    }

    /// For each day, the visits that someone can make one after the other.
    fn dot(&self, model: &Model, out: &mut String) -> fmt::Result {
        let (mut drawing, mut nodes) = (DiGraph::<String, String>::new(), IndexMap::new());
        for plan in self.master.problem.blocks.iter().map(|block| &block.plan) {
            let Some(ground) = &plan.ground else { continue };
            let mut node = |drawing: &mut DiGraph<String, String>, visit| {
                let (date, place) =
                    (model.horizon.date(plan.day as i32), ground.stops[visit].place);
                let name = || format!("{date} {}", ground.routing.places[place].name);
                *nodes.entry((plan.day, visit)).or_insert_with(|| drawing.add_node(name()))
            };
            for (&from, &to) in
                ground.visits.iter().flat_map(|it| ground.visits.iter().map(move |to| (it, to)))
            {
                let (ends, way) =
                    ([from, to].map(|it| node(&mut drawing, it)), ground.way(Some(from), Some(to)));
                let follows = from != to
                    && ground.stops[from].time.and(way).then(ground.stops[to].time).is_some();
                if follows && drawing.edge_count() < MOST_DRAWN_EDGES {
                    drawing.update_edge(ends[0], ends[1], format!("{way} min"));
                }
            }
        }
        write!(out, "{}", Dot::new(&drawing))
    }
}

impl Listing for duties::Lowered {
    fn master(&self) -> &Master<impl Sized> {
        &self.master
    }

    fn summary(&self, model: &Model, out: &mut String) -> fmt::Result {
        let problem = &self.master.problem;
        let (people, days) = (model.staff.len(), model.horizon.days);
        let steps = self.plans().flat_map(|(_, _, plan, _)| &plan.menu.days).take(days as usize);
        let frames = steps.map(|day| day.frames.len() - 1).max().unwrap_or(0);
        writeln!(out, "model    people {people}, days {days}, most frames on a day {frames}")?;
        writeln!(out, "blocks   {}", problem.blocks.len())
    }

    fn resources(&self, model: &Model, out: &mut String) -> fmt::Result {
        for (staff, people, plan, placed) in self.plans() {
            let name = model.staff[staff].name.escape_debug();
            let states =
                plan.chains.stages.iter().map(|stage| stage.order.len()).max().unwrap_or(0);
            let (edges, lanes) = (plan.chains.edge_count(), plan.axis.lanes());
            match people {
                1 => writeln!(
                    out,
                    "{name}: most states on a day {states}, edges {edges}, lanes {lanes}"
                ),
                _ => writeln!(out, "{name} and {} more: one block on each day", people - 1),
            }?;
            homes(model, placed, out)?;
        }
        Ok(())
    }

    /// Each distinct graph, with one edge for all the frames that lead from one state to another.
    fn dot(&self, model: &Model, out: &mut String) -> fmt::Result {
        let mut drawing: DiGraph<String, String> = DiGraph::new();
        let mut nodes = IndexMap::new();
        for (staff, _, plan, _) in self.plans() {
            let known = nodes.len();
            let mut node = |drawing: &mut DiGraph<String, String>, step: usize, state: u32| {
                let name = || format!("{} #{state}", model.horizon.date(step as i32));
                let key = (Arc::as_ptr(&plan.chains), step, state);
                (*nodes.entry(key).or_insert_with(|| drawing.add_node(name())), nodes.len() > known)
            };
            let person = drawing.add_node(model.staff[staff].name.clone());
            let Some((state, _)) = plan.chains.entry else { continue };
            let (entry, new) = node(&mut drawing, 0, state);
            drawing.add_edge(person, entry, "start".into());
            for (step, stage) in plan.chains.stages.iter().enumerate().filter(|_| new) {
                for &state in stage.order.iter().take(MOST_DRAWN_EDGES / plan.steps()) {
                    let (from, (edges, rest)) =
                        (node(&mut drawing, step, state).0, stage.own(state));
                    let mut targets: IndexMap<u32, usize> = IndexMap::new();
                    edges.iter().for_each(|edge| *targets.entry(edge.target).or_default() += 1);
                    let ahead =
                        targets.iter().map(|(&to, n)| (step + 1, to, format!("frames {n}")));
                    for (step, state, label) in
                        ahead.chain(rest.map(|it| (step, it, "or as".into())))
                    {
                        let to = node(&mut drawing, step, state).0;
                        drawing.add_edge(from, to, label);
                    }
                }
            }
        }
        write!(out, "{}", Dot::new(&drawing))
    }
}

fn homes(model: &Model, placed: &[Placed], out: &mut String) -> fmt::Result {
    for placed in placed {
        let home = match placed.home {
            Home::Cells => "cells",
            Home::Graph => "graph",
            Home::Lanes => "lanes",
            Home::Labels => "labels",
            Home::Rows => "rows",
            Home::Cuts => "cuts",
        };
        write!(out, "  {home:<6}  {}", cite(model, placed.origin))?;
        if placed.resources > 1 {
            write!(out, ", in {} periods", placed.resources)?;
        }
        writeln!(out)?;
    }
    Ok(())
}

impl<S> Master<S> {
    fn rows(&self, model: &Model, out: &mut String) -> fmt::Result {
        let problem = &self.problem;
        writeln!(
            out,
            "minimise {} + the cost of one column for each person + the variables' costs",
            self.offset
        )?;
        let mut cells = vec![0_usize; problem.rows.len()];
        for &(row, _) in problem.blocks.iter().flat_map(|block| block.links.all()) {
            cells[row as usize] += 1;
        }
        let mut terms = vec![String::new(); problem.rows.len()];
        for (number, variable) in problem.variables.iter().enumerate() {
            writeln!(out, "v{number} in 0..{} cost {}", variable.upper, variable.cost)?;
            for &(row, factor) in &variable.entries {
                let sign = if factor < 0 { '-' } else { '+' };
                match factor.abs() {
                    1 => write!(terms[row as usize], " {sign} v{number}")?,
                    size => write!(terms[row as usize], " {sign} {size} v{number}")?,
                }
            }
        }
        for (number, (row, source)) in problem.rows.iter().zip(&self.sources).enumerate() {
            write!(out, "r{number}: cells({}){}", cells[number], terms[number])?;
            match (row.min, row.max) {
                (Some(min), Some(max)) if min == max => write!(out, " == {min}")?,
                (Some(min), Some(max)) => write!(out, " in {min}..{max}")?,
                (Some(min), None) => write!(out, " >= {min}")?,
                (None, max) => write!(out, " <= {}", max.unwrap_or(i64::MAX))?,
            }
            write!(out, "  # {}", model.horizon.date(source.day))?;
            if let Some(time) = source.time {
                write!(out, " at {}", time_of_day(model.horizon.clock(source.day, time)))?;
            }
            writeln!(out, ", {}", cite(model, source.origin))?;
        }
        Ok(())
    }
}

fn cite(model: &Model, origin: OriginId) -> String {
    let origin = &model.origins[origin];
    let file = &model.sources[origin.place.source].name;
    let text = format!("{} ({file}:{})", origin.name, origin.place.line);
    text.chars().map(|c| if c.is_control() { ' ' } else { c }).collect()
}
