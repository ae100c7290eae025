//! One person's plan and pricers against each of their rows, at random prices.

use std::sync::Arc;

use fastrand::Rng;

use super::enumerate::{self, Choice};
use super::{Shape, draw};
use crate::lower::Space;
use crate::lower::duties::{Demand, DutyPlan, Open, Pick, lower};
use crate::model::{
    Body, Cost, Day, DaySet, Limit, Limits, Measure, Model, OriginId, Penalty, Rule, Scope, StaffId,
};
use crate::pricing::duties::DutyPricer;
use crate::pricing::duties::pool::{self, Mark};
use crate::pricing::{Effort, Priced, Prices};
use crate::solve::tests::{BUDGETS, seeds};

const PERSON: StaffId = StaffId(0);
const PEOPLE: &[Shape] = &[
    (4, 1, 0, 0, 2, 2, 0),
    (3, 1, 0, 0, 3, 3, 1),
    (3, 1, 0, 2, 1, 2, 0),
    (2, 1, 0, 2, 2, 3, 0),
    (2, 1, 0, 2, 1, 4, 1),
    (1, 1, 0, 3, 2, 4, 1),
    (1, 1, 0, 2, 2, 5, 2),
];
const SEATS: &[Shape] = &[(1, 0, 1, 0, 4, 5, 2), (1, 0, 1, 2, 3, 4, 1)];

/// Each row as a path, with its cost if it is legal.
type Truth = Vec<(Vec<Pick>, Option<Cost>)>;

/// Ties the person to some of the duties of a row, as re-planning does.
fn tie(model: &mut Model, row: &[Choice], rng: &mut Rng) {
    for (day, (cell, duty)) in (0 as Day..).zip(row) {
        let Some(duty) = duty.clone().filter(|_| rng.bool()).map(Arc::new) else { continue };
        let (measure, value) = match rng.bool() {
            true => (Measure::Changed(cell.shift, duty), 0),
            false => (Measure::Moved(duty), rng.i64(0..2) * model.grid.unwrap().period),
        };
        let soft =
            Penalty::Linear { cost: rng.i64(1..9), per: if measure.is_timed() { 60 } else { 1 } };
        let penalty = if rng.u8(..3) == 0 { Penalty::Hard } else { soft };
        let limits = Limits { min: None, max: Some(Limit { value, penalty }) };
        let (body, on) = (Body::Range { measure, limits, opening: None }, DaySet::one(day));
        model.staff[PERSON].rules.push(Rule {
            origin: OriginId::default(),
            scope: Scope::DAY,
            on,
            body,
        });
    }
}

/// The plan of a generated person, once its costs are checked, and their rows.
fn checked_plan(seed: u64, shapes: &[Shape], rng: &mut Rng) -> Option<(String, DutyPlan, Truth)> {
    let (text, mut model) = draw(seed, shapes, 1);
    if model.staff[PERSON].pool.as_ref().is_some_and(|pool| !pool.daily) {
        return None;
    }
    let rows = enumerate::rows(&model, PERSON)?;
    if rng.u8(..3) == 0 {
        tie(&mut model, &rows[rng.usize(..rows.len())], rng);
    }
    let lowered = lower(&model, BUDGETS[seed as usize % BUDGETS.len()], &|| false).unwrap();
    let plan = DutyPlan::clone(&lowered.master.problem.blocks[0].plan);
    let truth = enumerate::scored(&model, PERSON, rows).map(|(row, cost)| {
        let picks = row.iter().enumerate().map(|(step, (cell, duty))| {
            Pick::read(&plan, step, *cell, duty.as_ref()).expect(&text)
        });
        let path: Vec<Pick> = picks.collect();
        assert_eq!(plan.path_cost(&path), cost, "{text}{row:?}");
        assert!(cost.unwrap_or(0) <= plan.worst, "{text}{row:?}");
        (path, cost)
    });
    let truth = truth.collect();
    Some((text, plan, truth))
}

/// What branching might leave open.
fn narrowed(plan: &DutyPlan, rng: &mut Rng) -> Vec<Open> {
    let mut allowed = plan.open.to_vec();
    for (step, open) in allowed.iter_mut().enumerate() {
        open.frames = Arc::new(open.frames.iter().map(|&it| it && rng.u8(..10) > 0).collect());
        for family in &plan.choices(step).families {
            let slot = rng.usize(family.slots.clone());
            let activity = rng.u16(..plan.activities.len() as u16);
            let demand = Demand { slot, activity, wanted: rng.bool() };
            open.demands.extend((rng.u8(..3) == 0).then_some(demand));
        }
    }
    allowed
}

/// Calls `check` at several random prices, with the value that `score` gives a path at each.
fn at_random_prices(
    (plan, truth): (&DutyPlan, &Truth),
    rng: &mut Rng,
    mut check: impl FnMut(Prices<'_, [Open]>, Truth, &mut Rng),
) {
    for scale in [4, 4, 1, 0, 1 << 30] {
        let spread = 12 * i64::max(scale, 1);
        let cells: Vec<i64> =
            (0..plan.cell_count()).map(|_| rng.i64(-spread..spread / 2)).collect();
        let allowed = narrowed(plan, rng);
        let prices = Prices { scale, unit: scale.max(4), cells: &cells, allowed: &allowed[..] };
        let values = truth.iter().map(|(path, cost)| {
            let open = (0..plan.steps()).all(|step| plan.admits(&allowed[step], step, &path[step]));
            (path.clone(), cost.filter(|_| open).map(|cost| prices.value_of(plan, path, cost)))
        });
        check(prices, values.collect(), rng);
    }
}

fn assert_sound(priced: &Priced<Vec<Pick>>, values: &Truth, exact: bool, text: &str) {
    let least = values.iter().filter_map(|it| it.1).min();
    assert!(least.is_none_or(|least| priced.bound.is_some_and(|it| it <= least)), "{text}");
    if let Some((path, value)) = &priced.best {
        assert!(values.contains(&(path.clone(), Some(*value))), "{text}{path:?}");
    }
    if exact {
        assert_eq!((priced.bound, priced.best.as_ref().map(|it| it.1)), (least, least), "{text}");
    }
}

#[test]
fn a_person_is_priced_exactly_and_few_labels_only_weaken_the_bound() {
    let mut with_labels = 0;
    for seed in seeds(150) {
        let rng = &mut Rng::with_seed(seed);
        let Some((text, plan, truth)) = checked_plan(seed, PEOPLE, rng) else { continue };
        let mut pricer = DutyPricer::default();
        at_random_prices((&plan, &truth), rng, |prices, values, _| {
            for labels in [1, 5, 1 << 20] {
                let priced = pricer.price(&plan, prices, Effort { labels, interrupted: &|| false });
                assert_sound(&priced, &values, labels > 5, &text);
            }
        });
        with_labels += usize::from(!plan.quotas.is_empty() || !plan.loose.is_empty());
    }
    assert!(with_labels > 20, "{with_labels}");
}

#[test]
fn a_pool_is_priced_exactly_with_prices_on_marks() {
    let mut compared = 0;
    for seed in seeds(60) {
        let rng = &mut Rng::with_seed(seed);
        let Some((text, plan, truth)) = checked_plan(seed, SEATS, rng) else { continue };
        if !plan.quotas.is_empty() || plan.slots.is_empty() {
            continue;
        }
        at_random_prices((&plan, &truth), rng, |prices, mut values, rng| {
            let marks = [(); 6].map(|()| {
                let pick = &truth[rng.usize(..truth.len())].0[0];
                let frame = plan.frame(0, pick.frame);
                let [a, b] = [(); 2].map(|()| rng.usize(plan.slots.clone()));
                let mark = match rng.u8(..6) {
                    0 => Mark::Work(a),
                    1 => Mark::Break(a),
                    2 => Mark::Span(frame.start, frame.end),
                    3 | 4 if a != b => Mark::Pair(a.min(b), a.max(b)),
                    _ => Mark::Whole(pick.clone()),
                };
                (mark, rng.i64(-10..10) * prices.unit)
            });
            for (path, value) in &mut values {
                let own = marks.iter().filter(|it| it.0.holds(&plan, &path[0]));
                *value = value.map(|value| value + own.map(|it| it.1).sum::<i64>());
            }
            let marks = marks.each_ref().map(|(mark, price)| (mark, *price));
            assert_sound(&pool::price(&plan, prices, &marks), &values, true, &text);
        });
        compared += 1;
    }
    assert!(compared > 20, "{compared}");
}
