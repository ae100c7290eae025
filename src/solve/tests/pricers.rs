use std::path::Path;

use fastrand::Rng;

use super::generate::{self, Size};
use super::{BUDGETS, rows, seeds};
use crate::check::check as check_source;
use crate::lower::{Plan, lower};
use crate::model::{Cost, Model, ShiftId, ShiftSet, StaffId};
use crate::pricing::{Effort, Pricer, Prices, kernels_agree};
use crate::world::Memory;

type Truth = Vec<(Vec<ShiftId>, Option<Cost>)>;

/// Two people with the same rules and different histories, so that they can share a graph.
fn twins(rng: &mut Rng, rules: usize) -> Model {
    let (shifts, days) = [(1, 9), (1, 10), (2, 6), (3, 4), (2, 5), (2, 1)][rng.usize(..6)];
    let mut model =
        generate::model(rng, &Size { people: 2, days, shifts, skills: 0, rules, ward_rules: 0 });
    model.staff[StaffId(1)].rules = model.staff[StaffId(0)].rules.clone();
    model
}

fn truth(model: &Model, staff: StaffId) -> Truth {
    let rows = rows(model, staff).into_iter();
    rows.map(|(row, cost)| (row.iter().map(|cell| cell.shift).collect(), cost)).collect()
}

fn check_costs(plan: &Plan, truth: &Truth, context: &dyn Fn() -> String) {
    for (row, cost) in truth {
        assert_eq!(plan.cost(row), *cost, "{row:?} {}", context());
        assert!(cost.unwrap_or(0) <= plan.worst, "{row:?} {}", context());
    }
}

fn check_pricing(plan: &Plan, truth: &Truth, rng: &mut Rng, context: &dyn Fn() -> String) {
    let mut pricer = Pricer::default();
    for scale in [4, 4, 1, 0, 1 << 30] {
        let spread = 12 * i64::max(scale, 1);
        let cells: Vec<i64> = plan.costs.iter().map(|_| rng.i64(-spread..spread)).collect();
        let thin = |set: &ShiftSet| set.iter().filter(|_| rng.u8(..12) > 0).collect();
        let allowed: Vec<ShiftSet> = plan.allowed.iter().map(thin).collect();
        let prices = Prices { scale, unit: scale.max(4), cells: &cells, allowed: &allowed[..] };
        let value = |row: &[ShiftId], cost: Option<Cost>| {
            let open = row.iter().zip(&allowed).all(|(&shift, set)| set.contains(shift));
            Some(
                scale * cost.filter(|_| open)?
                    + plan.cells(0, row).map(|it| cells[it]).sum::<i64>(),
            )
        };
        let least = truth.iter().filter_map(|(row, cost)| value(row, *cost)).min();

        let narrow =
            pricer.clone().price(plan, prices, Effort { labels: 1, interrupted: &|| false });
        assert!(
            least.is_none_or(|least| narrow.bound.is_some_and(|it| it <= least)),
            "{}",
            context()
        );
        let exact = pricer.price(plan, prices, Effort { labels: 1 << 20, interrupted: &|| false });
        assert_eq!(exact.bound, least, "{}", context());
        assert!(exact.is_exact(), "{}", context());
        for (row, claimed) in narrow.best.iter().chain(&exact.best) {
            assert_eq!(value(row, plan.cost(row)), Some(*claimed), "{}", context());
        }
        assert!(exact.magnitude >= 1 << 29 || kernels_agree(plan, prices), "{}", context());
    }
}

fn check(count: u64, rules: usize) {
    let mut with_a_choice = 0;
    for seed in seeds(count) {
        let rng = &mut Rng::with_seed(seed * 10 + rules as u64);
        let model = twins(rng, rules);
        let lowered = BUDGETS.map(|budget| lower(&model, budget, &|| false).unwrap());
        for (staff, person) in model.staff.entries() {
            let truth = truth(&model, staff);
            let context =
                || format!("seed {seed}: {person:?} {:?} {:?}", model.shifts, model.horizon);
            let legal: Vec<_> = truth.iter().filter(|row| row.1.is_some()).collect();
            with_a_choice += u64::from(legal.iter().any(|row| row.1 != legal[0].1));
            for lowered in &lowered {
                let plan = &lowered.master.problem.blocks[staff.index()].plan;
                check_costs(plan, &truth, &context);
                check_pricing(plan, &truth, rng, &context);

                let Some((around, _)) = rng.choice(&legal) else { continue };
                let start = rng.usize(..around.len());
                let steps = start..rng.usize(start + 1..=around.len());
                let same_outside = |row: &[ShiftId]| {
                    (0..row.len()).all(|at| steps.contains(&at) || row[at] == around[at])
                };
                let inside = truth.iter().filter(|row| same_outside(&row.0));
                let inside: Truth =
                    inside.map(|(row, cost)| (row[steps.clone()].to_vec(), *cost)).collect();
                let window = plan.narrowed(steps, around);
                check_costs(&window, &inside, &context);
                check_pricing(&window, &inside, rng, &context);
            }
        }
    }
    assert!(with_a_choice > count / 2, "the generated rules should matter");
}

#[test]
fn one_rule_costs_and_prices_as_enumeration_does() {
    check(1500, 1);
}

#[test]
fn several_rules_cost_and_price_as_enumeration_does() {
    check(400, 4);
}

#[test]
fn a_suggested_row_is_legal_and_no_worse_than_the_one_it_keeps_near() {
    let source = "language 1
        horizon 2027-01-04..2027-09-30
        shift Short 08:00-12:00
        shift Long 08:00-18:00
        staff P
        for everyone {
          require run(work) <= 4
          require hours(work) in 1000h..1010h
        }";
    let world = Memory::default().with("year.roster", source);
    let model = check_source(&world, Path::new("year.roster"), None).model.unwrap();
    let lowered = lower(&model, BUDGETS[0], &|| false).unwrap();
    let plan = &lowered.master.problem.blocks[0].plan;
    let effort = Effort { labels: 8, interrupted: &|| false };
    let mut near: Option<Vec<ShiftId>> = None;
    for seed in seeds(20) {
        let (rng, spread) = (&mut Rng::with_seed(seed), [100, 1 << 30][seed as usize % 2]);
        let cells: Vec<i64> = plan.costs.iter().map(|_| rng.i64(-spread..spread)).collect();
        let prices = Prices { scale: 4, unit: 4, cells: &cells, allowed: &plan.allowed[..] };
        let value = |row: &[ShiftId]| prices.value(plan, row, plan.cost(row).unwrap());
        let exact = Pricer::default().price(plan, prices, effort);
        let (best, work) = Pricer::default().suggest(plan, prices, effort, near.as_deref());
        let (row, claimed) = best.unwrap();
        assert_eq!(value(&row), claimed, "seed {seed}");
        assert!(exact.bound.unwrap() <= claimed && work < exact.work, "seed {seed}");
        assert!(near.is_none_or(|near| claimed < value(&near)), "seed {seed}");
        near = Some(row);
    }
}
