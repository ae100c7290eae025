//! Decides where each of someone's rules goes: the frames, the lanes, the graph or the labels.

use std::sync::Arc;

use indexmap::IndexSet;
use rayon::prelude::*;
use rustc_hash::FxBuildHasher;

use super::axis::Axis;
use super::chains::Chains;
use super::menu::Menu;
use super::plan::Charges;
use super::{DutyPlan, FrameId, Open, Pick, Quota};
use crate::lower::bundle::{Bundle, Started};
use crate::lower::drafting::{Home, Lowering, Pending, Placed, add, possible, whole_horizon};
use crate::lower::graph::{self, Graph};
use crate::lower::periods::{is_whole, judged_days, overlap, periods};
use crate::lower::resource::{Resource, Slot, charge, outside, worst};
use crate::lower::{Budget, Memory, TooLarge};
use crate::model::{
    Activity, Body, Calendar, Cell, Cost, Duty, Limit, Limits, Measure, Minutes, Model, Person,
    Rule, ShiftId, SkillId, StaffId, limits,
};

/// A plan whose graph is still to be built.
pub struct Draft {
    pub plan: DutyPlan,
    pub placed: Vec<Placed>,
    pending: Vec<Pending>,
}

impl Draft {
    pub fn is_daily(&self) -> bool {
        self.placed.iter().all(|placed| placed.home == Home::Cells)
    }
}

struct Planner<'a> {
    model: &'a Model,
    person: &'a Person,
    plan: DutyPlan,
    charges: Vec<Charges>,
    quotas: Vec<Quota>,
    clock: Calendar,
}

pub fn draft(
    model: &Model,
    menu: &Arc<Menu>,
    staff: usize,
    budget: Budget,
) -> Result<Draft, TooLarge> {
    let mut planner = Planner::new(model, menu, StaffId(staff as u32));
    let person = planner.person;
    let alone = (!person.is_seat()).then(|| Rule::no_overlap(person.origin, planner.plan.work));
    let (mut placed, mut pending, mut lowering) =
        (Vec::new(), Vec::new(), Lowering::new(model, person));
    for rule in person.rules.iter().chain(&alone) {
        let (mut home, mut resources) = (Home::Cells, 1);
        if let Some(limited) = planner.look_inside(rule) {
            home = if limited { Home::Labels } else { home };
        } else {
            let lowered = lowering.lower(rule)?;
            planner.add_worst(lowered.worst, 1);
            resources = lowered.resources.len();
            let members = planner.keep_lasting(lowered.resources);
            pending.extend(Pending::new(placed.len(), rule, members));
        }
        if planner.plan.worst > limits::TOTAL_COST {
            return Err(TooLarge::Cost(rule.origin));
        }
        placed.push(Placed { origin: rule.origin, home, resources });
    }
    let Planner { mut plan, charges, quotas, mut clock, .. } = planner;
    if let Some((axis, positions)) = Axis::choose(menu, &mut clock, &pending, budget) {
        plan.axis = Arc::new(axis);
        positions
            .into_iter()
            .rev()
            .for_each(|at| placed[pending.remove(at).index].home = Home::Lanes);
    }
    pending.sort_by_key(|rule| rule.memory);
    let open = |charges: &Charges| {
        let frames = Arc::new(charges.frames.iter().map(Option::is_some).collect());
        let pin = charges.anchors.iter().find(|anchor| anchor.1.is_none()).map(|it| it.0.clone());
        Open { frames, demands: Vec::new(), pin }
    };
    plan.open = Arc::new(charges.iter().map(open).collect());
    (plan.charges, plan.quotas) = (charges.into(), quotas.into());
    Ok(Draft { plan, placed, pending })
}

impl<'a> Planner<'a> {
    fn new(model: &'a Model, menu: &Arc<Menu>, staff: StaffId) -> Self {
        let person = &model.staff[staff];
        let skills = person.skills.iter().map(|ability| Some(ability.skill));
        let skills = skills.chain(person.skills.is_empty().then_some(None));
        let activities: Arc<[Activity]> =
            skills.map(Activity::Work).chain([Activity::Break]).collect();
        let charges = (0..).zip(&menu.days).map(|(day, choices)| {
            let shifts = possible(model, person, day);
            Charges {
                frames: choices
                    .frames
                    .iter()
                    .map(|it| shifts.contains(it.shift).then_some(0))
                    .collect(),
                rates: vec![Some(0); activities.len()],
                anchors: Vec::new(),
            }
        });
        let charges = charges.collect();
        let mut plan = DutyPlan {
            menu: Arc::clone(menu),
            staff,
            days: 0..menu.days.len(),
            work: model.work(),
            limited: vec![false; activities.len()].into(),
            activities,
            charges: [].into(),
            open: Arc::default(),
            chains: Arc::new(Chains { stages: Vec::new(), entry: None }),
            axis: Arc::new(Axis::none(&menu.days)),
            loose: [].into(),
            stretch: whole_horizon(model),
            quotas: [].into(),
            worst: 0,
            firsts: [].into(),
            slots: 0..0,
        };
        plan.number_cells();
        Self { model, person, plan, charges, quotas: Vec::new(), clock: model.calendar.clone() }
    }

    fn add_worst(&mut self, cost: Cost, times: usize) {
        self.plan.worst = self.plan.worst.saturating_add(cost.saturating_mul(times as Cost));
    }

    /// Charges the frames for the resources that need no memory, and returns those that do.
    fn keep_lasting(&mut self, resources: Vec<(Resource, Vec<Slot>)>) -> Vec<Started> {
        let (menu, clock, mut lasting) = (&self.plan.menu, &mut self.clock, Vec::new());
        for (resource, start) in resources {
            let first = resource.span.start as usize;
            if resource.is_daily(&start) {
                let mut state = start.clone();
                for day in resource.span.clone() {
                    let costs = &mut self.charges[day as usize].frames;
                    for frame in costs.ids() {
                        let shift = menu.set(clock, day as usize, frame);
                        state.copy_from_slice(&start);
                        add(&mut costs[frame], resource.extend(clock, day, &mut state, shift));
                    }
                }
            } else if !menu.days[first].frames.ids().all(|frame| {
                let shift = menu.set(clock, first, frame);
                resource.is_idle(clock, &start, std::iter::once(shift))
            }) {
                lasting.push(Started { resource: Arc::new(resource), start });
            }
        }
        lasting
    }

    /// Takes in a rule that looks inside duties, if it is one, and says whether it is a quota.
    fn look_inside(&mut self, rule: &Rule) -> Option<bool> {
        let Body::Range { measure, limits, .. } = &rule.body else { return None };
        if let Some(skills) = measure.limited_skills(*limits, self.plan.menu.period) {
            self.limit(rule, skills, *limits, matches!(measure, Measure::PercentAs(_)));
            return Some(true);
        }
        let (horizon, present) = (&self.model.horizon, &self.person.present);
        let counted = std::iter::once_with(|| judged_days(horizon, rule.scope, &rule.on, present));
        let counted = counted.flatten().map(|day| day as usize);
        match measure {
            Measure::HoursAs(skills) => counted.for_each(|day| self.rate(day, skills, *limits)),
            Measure::Changed(shift, duty) => {
                counted.for_each(|day| self.anchor(day, *shift, duty, *limits));
            }
            Measure::Moved(duty) => counted.for_each(|day| self.tether(day, duty, *limits)),
            _ => return None,
        }
        Some(false)
    }

    fn among(&self, skills: &[SkillId]) -> Vec<bool> {
        let named = |it: &Activity| matches!(it, Activity::Work(Some(own)) if skills.contains(own));
        self.plan.activities.iter().map(named).collect()
    }

    fn longest(&self, day: usize) -> usize {
        self.plan.choices(day).frames.iter().map(|frame| frame.work).max().unwrap_or(0)
    }

    fn rate(&mut self, day: usize, skills: &[SkillId], limits: Limits) {
        let cost = outside(&limits, self.plan.menu.period);
        let named = self.among(skills).into_iter().zip(&mut self.charges[day].rates);
        named.filter(|it| it.0).for_each(|(_, rate)| add(rate, cost));
        self.add_worst(cost.unwrap_or(0), self.longest(day));
    }

    fn limit(&mut self, rule: &Rule, skills: &[SkillId], limits: Limits, percent: bool) {
        let (present, period) = (&self.person.present, self.plan.menu.period);
        self.plan.limited = self.among(skills).into();
        for days in periods(&self.model.horizon, rule.scope, &rule.on, present.clone()) {
            let steps = rule.on.within(overlap(&days, present)).map(|day| day as usize);
            let steps: Vec<usize> = steps.collect();
            let quota = match limits.max.filter(|_| percent) {
                Some(max) => {
                    let limits = Limits { min: None, max: Some(Limit { value: 0, ..max }) };
                    Quota { steps, inside: 100, any: -max.value.min(100), limits }
                }
                None => {
                    let min = limits.min.filter(|_| is_whole(&days, &rule.on, present));
                    Quota { steps, inside: period, any: 0, limits: Limits { min, ..limits } }
                }
            };
            let most: usize = quota.steps.iter().map(|&day| self.longest(day)).sum();
            self.add_worst(worst(&quota.limits, 0, quota.inside * most as i64), 1);
            self.quotas.push(quota);
        }
    }

    fn anchor(&mut self, day: usize, shift: ShiftId, duty: &Duty, limits: Limits) {
        let cost = limits.max.map_or(Some(0), |max| charge(max.penalty, 1 - max.value));
        match Pick::read(&self.plan, day, Cell { shift, skill: None }, Some(duty)) {
            Some(pick) => self.charges[day].anchors.push((pick, cost)),
            None => self.charges[day].frames.iter_mut().for_each(|own| add(own, cost)),
        }
        self.add_worst(cost.unwrap_or(0), 1);
    }

    fn tether(&mut self, day: usize, duty: &Duty, limits: Limits) {
        let (menu, mut most) = (&self.plan.menu, 0);
        for (id, frame) in menu.days[day].frames.entries().filter(|(_, frame)| frame.is_designed) {
            let [start, end] = [frame.start, frame.end].map(|slot| slot as Minutes * menu.period);
            let longer = (end - start) - (duty.end - duty.start);
            let cost = outside(&limits, (start - duty.start).abs().max(longer.abs()));
            add(&mut self.charges[day].frames[id], cost);
            most = most.max(cost.unwrap_or(0));
        }
        self.add_worst(most, 1);
    }
}

/// Builds each graph once for all who have the same rules and history.
pub fn fold(drafts: &mut [Draft], budget: Budget, hurry: &(dyn Fn() -> bool + Sync)) {
    type Shape<'a> = Vec<Vec<(&'a Resource, &'a [Slot])>>;
    let (mut shapes, mut models) = (IndexSet::<Shape<'_>, FxBuildHasher>::default(), Vec::new());
    let numbers = drafts.iter().map(|draft| {
        let rules = draft.pending.iter().map(|rule| {
            rule.members.iter().map(|member| (&*member.resource, member.start.as_slice())).collect()
        });
        let (number, new) = shapes.insert_full(rules.collect());
        models.extend(new.then_some(draft));
        number
    });
    let numbers: Vec<usize> = numbers.collect();
    let built: Vec<_> = models.into_par_iter().map(|draft| build(draft, budget, hurry)).collect();
    for (draft, number) in drafts.iter_mut().zip(numbers) {
        let (chains, fitted) = &built[number];
        let mut loose = Vec::new();
        for (Pending { index, members, .. }, &fits) in draft.pending.drain(..).zip(fitted) {
            draft.placed[index].home = if fits { Home::Graph } else { Home::Labels };
            loose.extend(members.into_iter().filter(|_| !fits));
        }
        (draft.plan.chains, draft.plan.loose) = (Arc::clone(chains), loose.into());
    }
}

/// The graph, and which of the pending rules are in it.
fn build(
    draft: &Draft,
    budget: Budget,
    hurry: &(dyn Fn() -> bool + Sync),
) -> (Arc<Chains>, Vec<bool>) {
    let DutyPlan { menu, stretch, .. } = &draft.plan;
    let mut clock = (*stretch.clock).clone();
    let mut graph: Graph<FrameId> = Graph::free(menu.days.iter().map(|day| day.frames.len()));
    let (mut entry, mut fitted) = (Some((0, 0)), Vec::new());
    for Pending { memory, members, .. } in &draft.pending {
        let most = match memory {
            Memory::Local => budget.local_work / 4,
            _ => (budget.local_work / 4).min(budget.counter_work.max(6 * graph.edge_count())),
        };
        let bundle = Bundle::new(stretch, members);
        let extend = |step: usize, state: &[Slot], frame, out: &mut Vec<Slot>| {
            let shift = menu.set(&mut clock, step, frame);
            bundle.extend_by(&clock, step, state, shift, out)
        };
        let starts = [(entry, bundle.start())];
        let product = (!hurry()).then(|| {
            graph.product(&bundle, extend, &starts, |_, _| true, graph::Charges::Cost, most)
        });
        fitted.push(product.flatten().map(|it| (graph, entry) = (it.0, it.1[0])).is_some());
    }
    (Arc::new(Chains::new(&graph, entry)), fitted)
}
