//! Decides where each of someone's rules goes: the cost of a day, a row of the master, or the cuts.

use std::sync::Arc;

use super::MOST_VISITS;
use super::ground::{Ground, Stop, Tour};
use super::lasting::{Fact, Lasting, Member};
use super::plan::{Anchor, RoundPlan, Wage};
use super::timing::Leeway;
use crate::lower::TooLarge;
use crate::lower::bundle::Started;
use crate::lower::drafting::{Home, Lowering, Placed, add, possible};
use crate::lower::periods::{judged_days, overlap, periods};
use crate::lower::resource::{Total, outside};
use crate::model::{
    Body, Calendar, Cost, Day, Duty, Form, Interval, Keyed, Limit, Limits, Measure, Minutes, Model,
    OriginId, Penalty, Routing, Rule, ShiftId, StaffId, VisitId,
};

/// A limit on some of one person's cells. Each term is a day, a cell and its factor.
#[derive(Clone)]
pub struct OwnSum {
    pub origin: OriginId,
    pub terms: Vec<(usize, usize, i64)>,
    pub limits: Limits,
}

/// What everyone's plans share.
pub struct Setting {
    /// In its calendar each round is as long as any can be, which tells resources how far a total can grow.
    pub model: Model,
    pub routing: Arc<Routing>,
    /// For each day.
    pub stops: Vec<Arc<Keyed<VisitId, Stop>>>,
    pub due: Vec<Vec<VisitId>>,
}

#[derive(Clone)]
pub struct Draft {
    /// One for each day, and then the fines.
    pub plans: Vec<RoundPlan>,
    pub sums: Vec<OwnSum>,
    pub placed: Vec<Placed>,
}

/// One day's rules so far. `None` is a ban.
struct Charges {
    shifts: Keyed<ShiftId, Option<Cost>>,
    wage: Wage,
    most_paid: Minutes,
    changes: Vec<(Arc<Duty>, Option<Cost>)>,
}

struct Planner<'a> {
    setting: &'a Setting,
    staff: StaffId,
    clock: Calendar,
    days: Vec<Charges>,
    sums: Vec<OwnSum>,
    members: Vec<Member>,
    lowering: Lowering<'a>,
}

pub fn draft(setting: &Setting, staff: StaffId) -> Result<Draft, TooLarge> {
    let (model, round) = (&setting.model, setting.routing.shift);
    let person = &model.staff[staff];
    let days = (0..model.horizon.days).map(|day| possible(model, person, day));
    let days = days.map(|possible| Charges {
        shifts: model.shifts.ids().map(|it| possible.contains(it).then_some(0)).collect(),
        wage: Wage::default(),
        most_paid: Minutes::MAX,
        changes: Vec::new(),
    });
    let mut planner = Planner {
        setting,
        staff,
        clock: model.calendar.clone(),
        days: days.collect(),
        sums: Vec::new(),
        members: Vec::new(),
        lowering: Lowering::new(model, person),
    };
    let overnight = (0..model.horizon.days - 1).any(|day| {
        let fixed =
            model.shifts.ids().filter(|&it| it != round).map(|it| model.calendar.extent(day, it));
        let all = fixed.chain([setting.routing.carers[staff].hours[day as usize]]);
        all.flatten().any(|it| it.end > model.calendar.midnight(day + 1))
    });
    let may_overlap = !person.is_seat() && (overnight || !person.history.is_empty());
    let alone = may_overlap.then(|| Rule::no_overlap(person.origin, model.work()));
    let placed = person.rules.iter().chain(&alone).map(|rule| planner.add(rule));
    let placed = placed.collect::<Result<_, _>>()?;
    let mut plans: Vec<RoundPlan> = (0..planner.days.len()).map(|day| planner.plan(day)).collect();
    if plans.iter().any(|plan| plan.visits().len() > MOST_VISITS) {
        return Err(TooLarge::Visits(person.origin));
    }
    let Planner { members, sums, clock, .. } = planner;
    if !members.is_empty() {
        let options = plans.iter().map(weakest_facts).collect();
        let lasting = Arc::new(Lasting { clock, round, members, options });
        plans.iter_mut().for_each(|plan| plan.lasting = Some(Arc::clone(&lasting)));
        let blank = RoundPlan {
            plain: Vec::new(),
            ground: None,
            wage: None,
            anchor: None,
            ..plans[0].clone()
        };
        let soft = (0..lasting.members.len()).filter(|&member| lasting.members[member].worst > 0);
        plans.extend(soft.map(|member| RoundPlan { fine: Some(member), ..blank.clone() }));
    }
    Ok(Draft { plans, sums, placed })
}

fn weakest_facts(plan: &RoundPlan) -> Vec<Fact> {
    let round = plan.ground.iter().map(|Ground { leeway, .. }| Fact {
        shift: plan.round,
        start: *leeway.starts.end(),
        end: *leeway.ends.start(),
        unpaid: *leeway.unpaid.end(),
    });
    plan.plain.iter().map(|it| Fact::plain(it.0)).chain(round).collect()
}

/// What each unit costs, if the limit is a plain price.
fn rate(limit: Limit) -> Option<Cost> {
    match limit {
        Limit { value: 0, penalty: Penalty::Linear { cost, per: 1 } } => Some(cost),
        _ => None,
    }
}

impl Planner<'_> {
    fn add(&mut self, rule: &Rule) -> Result<Placed, TooLarge> {
        let (model, origin) = (&self.setting.model, rule.origin);
        let person = &model.staff[self.staff];
        let before = (self.sums.len(), self.members.len());
        match &rule.body {
            Body::Range { measure: Measure::Changed(_, duty), limits, .. } => {
                for day in rule.on.within(person.present.clone()) {
                    self.days[day as usize].changes.push((Arc::clone(duty), outside(limits, 1)));
                }
            }
            Body::Range { measure: Measure::Travel, limits, .. } => self.add_travel(rule, *limits),
            _ => self.add_resources(rule)?,
        }
        let (home, resources) = match (self.sums.len() - before.0, self.members.len() - before.1) {
            (0, 0) => (Home::Cells, 1),
            (rows, 0) => (Home::Rows, rows),
            (_, members) => (Home::Cuts, members),
        };
        Ok(Placed { origin, home, resources })
    }

    fn add_travel(&mut self, rule: &Rule, limits: Limits) {
        let model = &self.setting.model;
        let present = &model.staff[self.staff].present;
        if let Some(cost) = limits.max.and_then(rate) {
            for day in judged_days(&model.horizon, rule.scope, &rule.on, present) {
                self.days[day as usize].wage.travelled += cost;
            }
            return;
        }
        let travel_cell = model.shifts.len() + 1;
        for period in periods(&model.horizon, rule.scope, &rule.on, present.clone()) {
            let days = rule.on.within(overlap(&period, present));
            let terms = days.map(|day| (day as usize, travel_cell, 1)).collect();
            self.sums.push(OwnSum { origin: rule.origin, terms, limits });
        }
    }

    fn add_resources(&mut self, rule: &Rule) -> Result<(), TooLarge> {
        let lowered = self.lowering.lower(rule)?;
        let by_hours = |it: &Measure| matches!(it, Measure::Hours { .. } | Measure::Ahead { .. });
        let sees_hours = match &rule.body {
            Body::Range { measure, .. } => by_hours(measure),
            Body::AnyOf { arms, .. } => arms.iter().any(|arm| by_hours(&arm.measure)),
        };
        for (resource, start) in lowered.resources {
            let Some(total) = resource.as_sum() else {
                let started = Started { resource: Arc::new(resource), start };
                self.members.push(Member { started, worst: lowered.worst, sees_hours });
                continue;
            };
            let (limits, days) = (total.limits_from(start[0]), resource.span.clone());
            if resource.is_daily(&start) {
                days.for_each(|day| self.charge(total, day, limits));
            } else {
                let terms = days.flat_map(|day| {
                    let adds = self.adds(total, day).into_iter().enumerate();
                    adds.filter(|it| it.1 != 0)
                        .map(move |(cell, factor)| (day as usize, cell, factor))
                });
                let terms = terms.collect();
                self.sums.push(OwnSum { origin: rule.origin, terms, limits });
            }
        }
        Ok(())
    }

    /// What each shift adds to a sum, and then each paid minute of a round.
    fn adds(&mut self, total: &Total, day: Day) -> Vec<i64> {
        let (round, start) = (self.setting.routing.shift, self.clock.midnight(day));
        let [one, _] = [1, 0].map(|paid| {
            self.clock.set(day, round, Interval { start, end: start + paid }, paid);
            total.adds(&self.clock, day, round)
        });
        let shifts = self.setting.model.shifts.ids();
        let mut adds: Vec<i64> = shifts.map(|shift| total.adds(&self.clock, day, shift)).collect();
        adds.push(one - adds[round.index()]);
        adds
    }

    fn charge(&mut self, total: &Total, day: Day, limits: Limits) {
        let (adds, round) = (self.adds(total, day), self.setting.routing.shift);
        let (own, by_minute) = (&mut self.days[day as usize], adds[adds.len() - 1] > 0);
        for shift in own.shifts.ids().filter(|&shift| shift != round || !by_minute) {
            add(&mut own.shifts[shift], outside(&limits, adds[shift.index()]));
        }
        match limits.max.filter(|_| by_minute).map(|max| (max, rate(max))) {
            Some((_, Some(cost))) => own.wage.paid += cost,
            Some((Limit { value, penalty: Penalty::Hard }, _)) => {
                own.most_paid = own.most_paid.min(value)
            }
            Some((max, None)) => own.wage.steps.push(max),
            None => {}
        }
    }

    fn ground(&self, day: usize) -> Option<Ground> {
        let (Setting { model, routing, stops, due }, own) = (self.setting, &self.days[day]);
        let carer = &routing.carers[self.staff];
        let hours = carer.hours[day].filter(|_| own.shifts[routing.shift].is_some())?;
        let forms = routing.forms.iter().map(|form| {
            let stretches =
                routing.stretch.map(|it| it * (1 + Minutes::from(form.pause.is_some())));
            let open = hours.end - hours.start - form.pause.unwrap_or(0);
            let most = stretches
                .into_iter()
                .chain([own.most_paid, open])
                .fold(*form.paid.end(), Minutes::min);
            Form { paid: *form.paid.start()..=most, pause: form.pause }
        });
        let forms: Vec<Form> = forms.filter(|form| !form.paid.is_empty()).collect();
        let leeway = Leeway {
            starts: hours.start..=hours.end.min(model.calendar.midnight(day as Day + 1) - 1),
            ends: hours.start..=hours.end,
            unpaid: 0..=forms.iter().map(|form| form.pause.unwrap_or(0)).max()?,
        };
        let is_open = |&visit: &VisitId| {
            let time = stops[day][visit].time;
            let whole = leeway.opening().then(time).and_then(|it| it.then(leeway.closing()));
            whole.is_some() && routing.visits[visit].by.binary_search(&self.staff).is_ok()
        };
        let visits: Vec<VisitId> = due[day].iter().copied().filter(is_open).collect();
        let (routing, stops) = (Arc::clone(routing), Arc::clone(&stops[day]));
        Some(Ground { routing, stops, visits, base: carer.base, leeway, forms })
            .filter(|it| !it.visits.is_empty())
    }

    fn plan(&self, day: usize) -> RoundPlan {
        let (own, round, ground) = (&self.days[day], self.setting.routing.shift, self.ground(day));
        let with_changes = |mut cost: Option<Cost>, kept: Option<&Arc<Duty>>| {
            own.changes.iter().filter(|it| Some(&it.0) != kept).for_each(|it| add(&mut cost, it.1));
            cost
        };
        let plain = own.shifts.entries().filter(|it| it.0 != round);
        let wage =
            |kept| Some(Wage { each: with_changes(own.shifts[round], kept)?, ..own.wage.clone() });
        // A hard pin comes first. There is at most one other, the published round, and that is the same.
        let anchor = own.changes.iter().min_by_key(|it| it.1).and_then(|(duty, _)| {
            let (tour, ground) = (Tour::of(duty), ground.as_ref().filter(|it| it.allows(duty))?);
            let cost = wage(Some(duty))?.total(tour.paid(), ground.travelled(&tour.visits));
            Some(Anchor { duty: Arc::clone(duty), tour, cost })
        });
        RoundPlan {
            staff: self.staff,
            day,
            round,
            shifts: own.shifts.len(),
            plain: plain
                .filter_map(|(shift, &cost)| Some((shift, with_changes(cost, None)?)))
                .collect(),
            wage: wage(None).filter(|_| ground.is_some()),
            ground,
            anchor,
            lasting: None,
            fine: None,
        }
    }
}
