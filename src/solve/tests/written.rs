//! What the tests of designed shifts and of rounds share: their models are written as source text.

use std::path::Path;
use std::sync::atomic::AtomicBool;

use fastrand::Rng;
use rayon::prelude::*;

use super::seeds;
use crate::check::check;
use crate::lower::Budget;
use crate::model::{Cost, Model};
use crate::solve::{Progress, Settings, Solved, search, solve};
use crate::world::Memory;

/// A writer's random choices.
pub trait Dice: Sized {
    fn rng(&mut self) -> &mut Rng;

    fn one_in(&mut self, n: u32) -> bool {
        self.rng().u32(..n) == 0
    }

    fn pick<T: Clone>(&mut self, items: &[T]) -> T {
        items[self.rng().usize(..items.len())].clone()
    }

    fn maybe(&mut self, n: u32, write: impl FnOnce(&mut Self) -> String) -> String {
        if self.one_in(n) { write(self) } else { String::new() }
    }
}

pub fn checked(text: &str) -> Option<Model> {
    check(&Memory::default().with("model.roster", text), Path::new("model.roster"), None).model
}

/// The first of the texts that `check` accepts, and its model.
pub fn accepted(write: impl FnMut() -> String) -> (String, Model) {
    let mut attempts = std::iter::repeat_with(write).take(100);
    let found = attempts.find_map(|text| checked(&text).map(|model| (text, model)));
    found.expect("`check` refuses every text")
}

/// Solves, while no bound may pass the optimum `best`.
pub fn run(
    text: &str,
    model: &Model,
    settings: &Settings,
    budget: Budget,
    best: Option<Cost>,
) -> Solved {
    let watch = |progress: Progress| {
        assert!(best.is_none_or(|best| progress.bound <= best), "{text}{progress:?}, {best:?}");
    };
    let solved = search(model, settings, budget, &AtomicBool::new(false), &watch, None);
    solved.unwrap_or_else(|failure| panic!("{text}{failure:?}"))
}

/// Draws the model of a seed.
type Draw = fn(u64) -> (String, Model);

pub fn compare_runs(draw: Draw, count: u64, budgets: [Budget; 3]) {
    let compared = seeds(count).into_par_iter().filter_map(|seed| {
        let (text, model) = draw(seed);
        let runs = [(1, 3), (2, 15), (3, 60)].map(|(seed, work)| {
            let settings = Settings { seed, work_limit: Some(work), ..Settings::default() };
            run(&text, &model, &settings, budgets[seed as usize - 1], None)
        });
        let cost = runs.iter().filter_map(|run| Some(run.best.as_ref()?.1)).min()?;
        assert!(runs.iter().all(|run| run.bound.is_some_and(|bound| bound <= cost)), "{text}");
        Some(())
    });
    assert!(compared.count() > 3);
}

pub fn compare_threads(draw: Draw, count: u64) {
    for seed in seeds(count) {
        let (text, model) = draw(seed);
        let [one, two] = [1, 2].map(|threads| {
            let (threads, work_limit) = (Some(threads), Some(30));
            let settings = Settings { threads, work_limit, ..Settings::default() };
            let solved = solve(&model, &settings, &AtomicBool::new(false), &|_| ());
            solved.unwrap_or_else(|failure| panic!("{text}{failure:?}"))
        });
        assert_eq!((one.best, one.bound, one.nodes), (two.best, two.bound, two.nodes), "{text}");
    }
}
