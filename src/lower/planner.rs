//! Decides, for each person, where each rule goes.
//!
//! Rules about single days become cell costs. The widest sum over the whole horizon takes the
//! vector lanes. The others are multiplied into the graph, those with the shortest memory first, for
//! as long as it stays within budget. People share a graph for as long as their rules agree,
//! whatever their history.

use std::cmp::Reverse;
use std::sync::Arc;

use indexmap::{IndexMap, IndexSet};
use rayon::prelude::*;
use rustc_hash::FxBuildHasher;

use super::bundle::{Bundle, Started, Stretch};
use super::drafting::{
    Home, Lowering, Pending, Placed, lane_ends, lane_unit, possible, whole_horizon,
};
use super::graph::{Charges, Entry, Graph};
use super::plan::{Axis, Plan};
use super::resource::{Resource, Slot};
use super::{Budget, Memory, TooLarge};
use crate::model::{Cost, Model, Person, ShiftSet, limits};

/// A plan whose graph is still being built.
struct Draft {
    plan: Plan,
    placed: Vec<Placed>,
    /// Numbered so that equal rules of different people have equal numbers. The next is last.
    pending: Vec<(usize, Pending)>,
}

pub fn plan_everyone(
    model: &Model,
    budget: Budget,
    hurry: &(dyn Fn() -> bool + Sync),
) -> Result<Vec<(Plan, Vec<Placed>)>, TooLarge> {
    let stretch = whole_horizon(model);
    let free = Arc::new(Graph::free(stretch.days.clone().map(|_| stretch.shifts)));
    let drafts = model.staff.par_iter().map(|person| draft(model, person, &stretch, &free, budget));
    let drafts: Vec<Result<Draft, TooLarge>> = drafts.collect();
    let mut drafts: Vec<Draft> = drafts.into_iter().collect::<Result<_, _>>()?;
    number_rules(&mut drafts);
    fold(drafts.iter_mut().collect(), budget, hurry);
    Ok(drafts.into_iter().map(|draft| (draft.plan, draft.placed)).collect())
}

fn draft(
    model: &Model,
    person: &Person,
    stretch: &Stretch,
    free: &Arc<Graph>,
    budget: Budget,
) -> Result<Draft, TooLarge> {
    // A day of work costs at least the cheapest skill. The master adds what a dearer one costs.
    let skill = person.skills.iter().map(|ability| ability.cost).min().unwrap_or(0);
    let day_costs = model.shifts.iter().map(|shift| if shift.is_work() { skill } else { 0 });
    let mut plan = Plan {
        stretch: stretch.clone(),
        allowed: stretch.days.clone().map(|day| possible(model, person, day)).collect(),
        costs: day_costs.collect::<Vec<Cost>>().repeat(stretch.days.len()),
        graph: Arc::clone(free),
        entry: Some((0, 0)),
        axis: None,
        loose: Vec::new(),
        marked: None,
        worst: skill * Cost::from(model.horizon.days),
    };
    let (mut placed, mut pending, mut lowering) =
        (Vec::new(), Vec::new(), Lowering::new(model, person));
    for rule in &person.rules {
        let lowered = lowering.lower(rule)?;
        plan.worst = plan.worst.saturating_add(lowered.worst);
        if plan.worst > limits::TOTAL_COST {
            return Err(TooLarge::Cost(rule.origin));
        }
        let resources = lowered.resources.len();
        let mut members: Vec<Started> = Vec::new();
        for (resource, start) in lowered.resources {
            if resource.is_daily(&start) {
                charge_cells(&mut plan, &resource, &start);
            } else if !resource.is_idle(&stretch.clock, &start, model.shifts.ids()) {
                members.push(Started { resource: Arc::new(resource), start });
            }
        }
        pending.extend(Pending::new(placed.len(), rule, members).map(|rule| (0, rule)));
        placed.push(Placed { origin: rule.origin, home: Home::Cells, resources });
    }
    let mut draft = Draft { plan, placed, pending };
    choose_axis(&mut draft, budget);
    Ok(draft)
}

fn charge_cells(plan: &mut Plan, resource: &Resource, start: &[Slot]) {
    let mut state = start.to_vec();
    for day in resource.span.clone() {
        let (step, mut legal) = (day as usize, ShiftSet::EMPTY);
        for shift in plan.allowed[step].iter() {
            state.copy_from_slice(start);
            if let Some(cost) = resource.extend(&plan.stretch.clock, day, &mut state, shift) {
                legal.insert(shift);
                plan.costs[step * plan.stretch.shifts + shift.index()] += cost;
            }
        }
        plan.allowed[step] = legal;
    }
}

/// Gives the lanes to the sum with the most values, together with all other rules on that sum.
fn choose_axis(draft: &mut Draft, budget: Budget) {
    let plan = &draft.plan;
    let sum_of = |rule: &Pending| match rule.members.as_slice() {
        [only] => only
            .resource
            .as_sum()
            .map(|sum| (sum.clone(), only.start[0], only.resource.span.clone())),
        _ => None,
    };
    let mut sums: IndexMap<Vec<i64>, Vec<usize>, FxBuildHasher> = IndexMap::default();
    for (position, (_, rule)) in draft.pending.iter().enumerate() {
        if let Some((sum, _, span)) = sum_of(rule) {
            let mut adds = vec![0; plan.costs.len()];
            for day in span {
                for shift in plan.allowed[day as usize].iter() {
                    let cell = day as usize * plan.shifts() + shift.index();
                    adds[cell] = sum.adds(&plan.stretch.clock, day, shift);
                }
            }
            sums.entry(adds).or_default().push(position);
        }
    }
    let axes = sums.into_iter().filter_map(|(adds, positions)| {
        let unit = lane_unit(&adds);
        let days = adds.chunks(plan.shifts());
        let most: i64 = days.map(|day| day.iter().max().map_or(0, |add| add / unit)).sum();
        let rules: Vec<_> =
            positions.iter().filter_map(|&at| sum_of(&draft.pending[at].1)).collect();
        let end = |total: i64| {
            rules.iter().map(|(sum, start, _)| sum.end_cost(*start, total * unit)).sum()
        };
        let ends = lane_ends((0..=most).map(end));
        (ends.len() * plan.steps() <= budget.lane_days).then_some((ends, adds, unit, positions))
    });
    if let Some((ends, adds, unit, positions)) = axes.max_by_key(|axis| axis.0.len()) {
        let adds = adds.iter().map(|add| (add / unit) as u32).collect();
        draft.plan.axis = Some(Axis { adds, ends });
        for position in positions.into_iter().rev() {
            let (_, rule) = draft.pending.remove(position);
            draft.placed[rule.index].home = Home::Lanes;
        }
    }
}

/// Numbers equal rules alike, and orders them by their memory and then by how many share them.
fn number_rules(drafts: &mut [Draft]) {
    let mut shapes: IndexSet<(Vec<Arc<Resource>>, Vec<Slot>), FxBuildHasher> = IndexSet::default();
    let mut users: Vec<usize> = Vec::new();
    for (number, rule) in drafts.iter_mut().flat_map(|draft| &mut draft.pending) {
        let resources = rule.members.iter().map(|member| Arc::clone(&member.resource)).collect();
        // People may differ in the state before day 0, but not in one that sets in later.
        let late = rule.members.iter().filter(|member| member.resource.span.start > 0);
        *number = shapes.insert_full((resources, late.flat_map(|m| m.start.clone()).collect())).0;
        users.resize(shapes.len(), 0);
        users[*number] += 1;
        for (member, shared) in rule.members.iter_mut().zip(&shapes[*number].0) {
            member.resource = Arc::clone(shared);
        }
    }
    for draft in drafts {
        let order = |(number, rule): &(usize, Pending)| {
            (Reverse(rule.memory), users[*number], Reverse(*number))
        };
        draft.pending.sort_by_key(order);
    }
}

/// Multiplies the pending rules into the graph that all of `group` share so far.
fn fold(mut group: Vec<&mut Draft>, budget: Budget, hurry: &(dyn Fn() -> bool + Sync)) {
    loop {
        let mut parties: IndexMap<usize, Vec<&mut Draft>, FxBuildHasher> = IndexMap::default();
        for draft in group {
            if let Some(&(number, _)) = draft.pending.last() {
                parties.entry(number).or_default().push(draft);
            }
        }
        let mut parties: Vec<Vec<&mut Draft>> = parties.into_values().collect();
        parties.sort_by_key(Vec::len);
        // The largest party goes round the loop, which keeps the recursion shallow.
        let Some(mut largest) = parties.pop() else { return };
        let others = |mut party: Vec<&mut Draft>| {
            fold_next(&mut party, budget, hurry);
            fold(party, budget, hurry);
        };
        rayon::join(
            || fold_next(&mut largest, budget, hurry),
            || parties.into_par_iter().for_each(others),
        );
        group = largest;
    }
}

fn fold_next(party: &mut [&mut Draft], budget: Budget, hurry: &(dyn Fn() -> bool + Sync)) {
    let rules: Vec<Pending> =
        party.iter_mut().filter_map(|draft| Some(draft.pending.pop()?.1)).collect();
    let first = &party[0].plan;
    let lanes = party.iter().filter_map(|draft| Some(draft.plan.axis.as_ref()?.ends.len())).max();
    let most = budget.edges(rules[0].memory, lanes.unwrap_or(1));
    // A counter at least doubles the graph, so there is no use in trying one on a full graph.
    let hopeless =
        first.graph.edge_count() * if rules[0].memory == Memory::Local { 1 } else { 2 } > most;
    let anyone = |step: usize| {
        party.iter().fold(ShiftSet::EMPTY, |set, draft| set | draft.plan.allowed[step])
    };
    let multiply = |members: &[&[Started]], charges: Charges, most: usize| {
        let start = |(draft, own): (&&mut Draft, &&[Started])| {
            (draft.plan.entry, Bundle::new(&first.stretch, *own).start())
        };
        let starts: Vec<(Entry, Vec<Slot>)> = party.iter().zip(members).map(start).collect();
        let allowed: Vec<ShiftSet> = (0..first.steps()).map(anyone).collect();
        let bundle = Bundle::new(&first.stretch, members[0]);
        let (graph, entries) = first.graph.times(&bundle, &starts, &allowed, charges, 2 * most)?;
        (graph.edge_count() <= most).then(|| (Arc::new(graph), entries, charges))
    };
    let members: Vec<&[Started]> = rules.iter().map(|rule| rule.members.as_slice()).collect();
    let whole = || multiply(&members, Charges::Cost, most);
    // Weekends are not a sum of cells. If they do not fit, marks on the edges let a toll count them.
    let marks = || {
        let marker = |own: &&[Started]| match own {
            [only] => only
                .resource
                .marker(&only.start)
                .map(|(resource, start)| [Started { resource: Arc::new(resource), start }]),
            _ => None,
        };
        let markers: Vec<[Started; 1]> =
            members.iter().map(marker).collect::<Option<_>>().filter(|_| first.marked.is_none())?;
        multiply(
            &markers.iter().map(|own| &own[..]).collect::<Vec<_>>(),
            Charges::Mark,
            2 * first.graph.edge_count(),
        )
    };
    let product = if hurry() {
        None
    } else if hopeless {
        marks()
    } else {
        whole().or_else(marks)
    };
    for (position, (draft, rule)) in party.iter_mut().zip(rules).enumerate() {
        if let Some((graph, entries, _)) = &product {
            (draft.plan.graph, draft.plan.entry) = (Arc::clone(graph), entries[position]);
        }
        let charges = product.as_ref().map(|product| product.2);
        if charges == Some(Charges::Mark) {
            draft.plan.marked = Some(draft.plan.loose.len());
        }
        draft.placed[rule.index].home = if charges == Some(Charges::Cost) {
            Home::Graph
        } else {
            draft.plan.loose.extend(rule.members);
            Home::Labels
        };
    }
}
