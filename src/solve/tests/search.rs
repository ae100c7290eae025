use std::sync::atomic::AtomicBool;
use std::time::Duration;

use fastrand::Rng;

use super::generate::{self, Size};
use super::{BUDGETS, product, rows, seeds};
use crate::model::{Cost, Model, Roster};
use crate::score::score;
use crate::solve::{Progress, Settings, Solved, search, solve};

fn optimum(model: &Model) -> Option<Cost> {
    let legal = |staff| {
        rows(model, staff).into_iter().filter(|row| row.1.is_some()).map(|row| row.0).collect()
    };
    let choices: Vec<Vec<_>> = model.staff.ids().map(legal).collect();
    let scores = product(&choices).map(|rows| score(model, &Roster::new(rows)));
    scores.filter(|score| score.is_legal()).map(|score| score.cost).min()
}

fn run(model: &Model, settings: &Settings) -> Solved {
    solve(model, settings, &AtomicBool::new(false), &|_| ()).unwrap()
}

#[test]
fn the_search_proves_what_enumeration_finds() {
    let (mut infeasible, mut branched) = (0, 0);
    for seed in seeds(600) {
        let rng = &mut Rng::with_seed(seed);
        let shapes = [
            (2, 6, 1, 0),
            (3, 4, 1, 0),
            (2, 4, 2, 0),
            (2, 3, 1, 3),
            (3, 2, 2, 1),
            (2, 2, 3, 2),
            (4, 2, 1, 2),
        ];
        let (people, days, shifts, skills) = shapes[rng.usize(..shapes.len())];
        let size = Size {
            people,
            days,
            shifts,
            skills,
            rules: rng.usize(..3),
            ward_rules: rng.usize(1..5),
        };
        let model = generate::model(rng, &size);
        let best = optimum(&model);
        let watch = |progress: Progress| {
            assert!(best.is_none_or(|best| progress.bound <= best), "seed {seed}");
            assert!(progress.cost.is_none_or(|cost| Some(cost) >= best), "seed {seed}");
        };
        let budget = BUDGETS[seed as usize % BUDGETS.len()];
        let settings = Settings { seed, ..Settings::default() };
        let solved = search(&model, &settings, budget, &AtomicBool::new(false), &watch, None);
        let solved = solved.unwrap_or_else(|failure| panic!("seed {seed}: {failure:?}"));
        assert_eq!((solved.best.map(|it| it.1), solved.bound), (best, best), "seed {seed}");
        assert!(best.is_none_or(|best| solved.root_bound.unwrap() <= best as f64), "seed {seed}");
        infeasible += u32::from(best.is_none());
        branched += u32::from(solved.nodes > 1);
    }
    assert!(infeasible > 10 && branched > 10, "{infeasible} infeasible, {branched} branched");
}

/// Too large to enumerate, and large enough for windows and a real tree.
fn larger(seed: u64) -> Model {
    let size = Size { people: 6, days: 14, shifts: 2, skills: 2, rules: 2, ward_rules: 5 };
    generate::model(&mut Rng::with_seed(seed), &size)
}

#[test]
fn no_bound_passes_a_roster_that_another_run_finds() {
    let mut compared = 0;
    for seed in seeds(30) {
        let model = larger(seed);
        let runs = [(1, 5), (2, 40), (3, 150)].map(|(seed, work)| {
            run(&model, &Settings { seed, work_limit: Some(work), ..Settings::default() })
        });
        if let Some(cost) = runs.iter().filter_map(|run| Some(run.best.as_ref()?.1)).min() {
            assert!(
                runs.iter().all(|run| run.bound.is_some_and(|bound| bound <= cost)),
                "seed {seed}"
            );
            compared += 1;
        }
    }
    assert!(compared > 3);
}

#[test]
fn a_work_limit_gives_the_same_roster_on_any_number_of_threads() {
    for seed in seeds(12) {
        let model = larger(seed);
        let [one, three] = [1, 3].map(|threads| {
            run(
                &model,
                &Settings { threads: Some(threads), work_limit: Some(80), ..Settings::default() },
            )
        });
        assert_eq!((one.best, one.bound, one.nodes), (three.best, three.bound, three.nodes));
    }
}

#[test]
fn without_time_nothing_is_claimed() {
    let solved =
        run(&larger(0), &Settings { time_limit: Some(Duration::ZERO), ..Settings::default() });
    assert!(solved.best.is_none() && solved.bound.is_some() && solved.root_bound.is_none());
}
