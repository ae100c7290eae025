//! The search on models with designed shifts.

pub mod enumerate;
pub mod generate;
mod pricers;

use std::time::Duration;

use fastrand::Rng;
use rayon::prelude::*;

use super::written::{compare_runs, compare_threads, run};
use super::{BUDGETS, seeds};
use crate::lower::Budget;
use crate::model::{Cost, Model};
use crate::solve::{Settings, Solved, Stage, describe};
use generate::Size;

/// Days, named people, seats, skills, starts, periods of work and breaks.
type Shape = (i64, usize, usize, usize, i64, i64, usize);

const NAMED: &[Shape] = &[
    (4, 1, 0, 0, 2, 2, 0),
    (3, 1, 0, 0, 3, 3, 0),
    (3, 1, 0, 2, 1, 2, 0),
    (2, 1, 0, 2, 2, 3, 0),
    (2, 1, 0, 2, 1, 3, 1),
    (3, 2, 0, 0, 2, 2, 0),
    (2, 2, 0, 0, 2, 3, 1),
    (2, 2, 0, 2, 1, 2, 0),
    (1, 2, 0, 2, 2, 4, 0),
    (1, 2, 0, 2, 1, 4, 1),
    (1, 1, 0, 3, 2, 4, 1),
    (1, 3, 0, 0, 3, 4, 2),
];
const POOLED: &[Shape] = &[
    (1, 0, 3, 0, 3, 4, 1),
    (1, 0, 3, 0, 2, 4, 2),
    (1, 0, 5, 0, 3, 3, 0),
    (1, 0, 4, 0, 4, 2, 1),
    (1, 0, 3, 2, 2, 2, 0),
    (1, 0, 2, 2, 2, 3, 1),
    (2, 0, 2, 0, 3, 3, 1),
    (2, 0, 1, 2, 2, 3, 0),
    (3, 0, 2, 0, 2, 2, 0),
    (2, 1, 2, 0, 2, 2, 0),
    (1, 1, 2, 2, 2, 2, 0),
];

fn draw(seed: u64, shapes: &[Shape], demands: usize) -> (String, Model) {
    let rng = &mut Rng::with_seed(seed);
    let (days, named, seats, skills, starts, work, breaks) = shapes[rng.usize(..shapes.len())];
    let demands = rng.usize(demands..demands + 4);
    let size = Size { days, named, seats, skills, starts, work, breaks, rules: 3, demands };
    let (text, model) = generate::model(rng, size);
    (format!("seed {seed}\n{text}\n"), model)
}

/// One of either kind.
pub fn tiny(seed: u64) -> (String, Model) {
    draw(seed, [NAMED, POOLED][seed as usize % 2], 2)
}

/// Too large to enumerate, and large enough for windows and a real tree.
pub fn larger(seed: u64) -> (String, Model) {
    draw(seed, &[(5, 4, 0, 2, 3, 4, 1), (1, 0, 9, 2, 5, 5, 2), (3, 2, 4, 0, 4, 4, 1)], 5)
}

/// Solves to the end, while no bound may pass the optimum.
fn prove(text: &str, model: &Model, budget: Budget, best: Option<Cost>) -> Solved {
    let settings = Settings { work_limit: Some(2_000), ..Settings::default() };
    let solved = run(text, model, &settings, budget, best);
    assert_eq!((solved.best.as_ref().map(|it| it.1), solved.bound), (best, best), "{text}");
    assert!(best.is_none_or(|best| solved.root_bound.unwrap() <= best as f64), "{text}");
    solved
}

fn agree_with_enumeration(shapes: &[Shape]) {
    let outcomes = seeds(200).into_par_iter().filter_map(|seed| {
        let (text, model) = draw(seed, shapes, 2);
        let best = enumerate::optimum(&model).ok()?;
        let solved = prove(&text, &model, BUDGETS[seed as usize % BUDGETS.len()], best);
        Some((best.is_none(), solved.nodes > 1))
    });
    let outcomes: Vec<_> = outcomes.collect();
    let infeasible = outcomes.iter().filter(|it| it.0).count();
    let branched = outcomes.iter().filter(|it| it.1).count();
    let counts =
        format!("{} compared, {infeasible} infeasible, {branched} branched", outcomes.len());
    assert!(outcomes.len() - infeasible > 60 && infeasible > 10 && branched > 2, "{counts}");
}

#[test]
fn named_people_agree_with_enumeration() {
    agree_with_enumeration(NAMED);
}

#[test]
fn pools_agree_with_enumeration() {
    agree_with_enumeration(POOLED);
}

#[test]
fn no_bound_passes_a_roster_that_another_run_finds() {
    compare_runs(larger, 20, [BUDGETS[0], BUDGETS[1], BUDGETS[2]]);
}

#[test]
fn a_work_limit_gives_the_same_roster_on_any_number_of_threads() {
    compare_threads(larger, 10);
}

#[test]
fn without_time_no_optimum_is_lost() {
    for seed in seeds(30) {
        let (text, model) = tiny(seed);
        let hurried = Settings { time_limit: Some(Duration::ZERO), ..Settings::default() };
        let bound = run(&text, &model, &hurried, Budget::DEFAULT, None).bound;
        if let Some((_, cost)) =
            run(&text, &model, &Settings::default(), Budget::DEFAULT, None).best
        {
            assert!(bound.is_some_and(|bound| bound <= cost), "{text}");
        }
    }
}

#[test]
fn each_stage_is_described() {
    for seed in seeds(40) {
        let (text, model) = tiny(seed);
        let [summary, resources, graph, _] =
            [Stage::Summary, Stage::Resources, Stage::Graph, Stage::Master]
                .map(|stage| describe(&model, stage).unwrap());
        assert!(!summary.is_empty() && graph.starts_with("digraph"), "{text}");
        assert!(resources.contains("P0") || resources.contains('Q'), "{text}{resources}");
    }
}
