//! The search on models with rounds.

pub mod enumerate;
pub mod generate;
mod pricer;

use std::sync::atomic::AtomicBool;
use std::time::Duration;

use fastrand::Rng;

use super::seeds;
use super::written::{checked, compare_runs, compare_threads, run};
use crate::engine::{self, Control, Limits};
use crate::lower::Budget;
use crate::lower::rounds::lower;
use crate::model::{Cost, Model};
use crate::score::score;
use crate::solve::{Settings, Solved};
use generate::Size;

/// Days, named people, seats, visits, minutes in a day, the widest window, and lasting rules.
type Shape = (i64, usize, usize, usize, i64, i64, usize);

const WEEKS: &[Shape] = &[
    (2, 2, 0, 3, 10, 3, 2),
    (3, 1, 0, 3, 10, 3, 3),
    (3, 2, 0, 3, 9, 2, 2),
    (3, 2, 0, 2, 9, 4, 2),
    (3, 3, 0, 2, 8, 2, 2),
    (4, 2, 0, 3, 8, 2, 2),
    (4, 1, 0, 3, 9, 3, 3),
    (7, 1, 0, 4, 8, 1, 3),
    (7, 2, 0, 3, 8, 1, 2),
    (2, 1, 2, 3, 9, 2, 1),
];
const DAYS: &[Shape] = &[
    (1, 3, 0, 6, 11, 5, 0),
    (1, 2, 0, 6, 13, 5, 0),
    (1, 0, 3, 7, 10, 5, 0),
    (1, 0, 4, 6, 9, 6, 0),
    (1, 1, 2, 6, 11, 4, 0),
];

fn draw(seed: u64, shapes: &[Shape]) -> (String, Model) {
    let rng = &mut Rng::with_seed(seed);
    let (days, named, seats, visits, open, window, lasting) = shapes[rng.usize(..shapes.len())];
    let (text, model) =
        generate::model(rng, Size { days, named, seats, visits, open, window, lasting });
    (format!("# seed {seed}\n{text}\n"), model)
}

pub fn tiny(seed: u64) -> (String, Model) {
    draw(seed, WEEKS)
}

/// Too large to enumerate.
pub fn larger(seed: u64) -> (String, Model) {
    draw(seed, &[(4, 4, 0, 9, 20, 8, 2), (1, 0, 6, 14, 18, 9, 0), (7, 3, 2, 12, 16, 6, 1)])
}

/// The cuts for a soft rule with `next:` are weak, so that its proof may not end. Its bound still holds.
fn agree(text: &str, (cost, bound): (Option<Cost>, Option<Cost>), best: Option<Cost>) {
    let is_slow = text.lines().any(|line| line.starts_with("prefer") && line.contains("next:"));
    if is_slow && cost != bound {
        assert!(
            bound.is_some() && bound <= best && cost.is_none_or(|it| Some(it) >= best),
            "{text}"
        );
    } else {
        assert_eq!((cost, bound), (best, best), "{text}");
    }
}

/// The nodes that the tree takes alone. Beside the local search, which soon has the optimum, a cut or a
/// split that loses it would go unseen.
pub fn prove_unaided(text: &str, model: &Model, best: Option<Cost>) -> u64 {
    let lowered = lower(model, model.routing.as_ref().unwrap()).unwrap();
    let limits =
        Limits { nodes: None, work: Some(2_000_000_000), workers: 1, improves: false, seed: 0 };
    let control = Control { stop: &AtomicBool::new(false), deadline: None };
    let mut engine = engine::Engine::new(&lowered.master.problem, None, limits, false);
    while engine.turn(&control).unwrap_or_else(|fault| panic!("{text}{fault:?}")) {}
    let (standing, answer) = (engine.standing(), engine.answer());
    let verdict = answer.map(|answer| score(model, &lowered.roster(model, answer.paths)));
    assert!(verdict.as_ref().is_none_or(|it| it.is_legal()), "{text}");
    let bound = standing.bound.map(|bound| bound + lowered.master.offset);
    agree(text, (verdict.map(|it| it.cost), bound), best);
    standing.nodes
}

/// Solves to the end, while no bound may pass the optimum.
fn prove(text: &str, model: &Model, best: Option<Cost>) -> Solved {
    let settings = Settings { work_limit: Some(1_000), threads: Some(1), ..Settings::default() };
    let solved = run(text, model, &settings, Budget::DEFAULT, best);
    agree(text, (solved.best.as_ref().map(|it| it.1), solved.bound), best);
    assert!(best.zip(solved.root_bound).is_none_or(|(best, root)| root <= best as f64), "{text}");
    for nodes in [1, 2].into_iter().filter(|&nodes| nodes < solved.nodes) {
        let settings = Settings { node_limit: Some(nodes), ..settings.clone() };
        let early = run(text, model, &settings, Budget::DEFAULT, best);
        assert!(best.is_none_or(|best| early.bound.is_some_and(|it| it <= best)), "{text}");
    }
    solved
}

fn agree_with_enumeration(shapes: &[Shape], count: u64) {
    let outcomes: Vec<_> = (seeds(count).filter_map(|seed| {
        let (text, model) = draw(seed, shapes);
        let best = enumerate::optimum(&model).ok()?;
        let solved = prove(&text, &model, best);
        let open =
            best.zip(solved.root_bound).is_some_and(|(best, root)| root.ceil() < best as f64);
        Some([best.is_some(), best.is_none(), open, prove_unaided(&text, &model, best) > 1])
    }))
    .collect();
    let [solved, infeasible, open, branched] =
        [0, 1, 2, 3].map(|kind| outcomes.iter().filter(|it| it[kind]).count());
    let counts = format!(
        "{solved} solved, {infeasible} infeasible, {open} open at the root, {branched} branched"
    );
    assert!(solved > 40 && infeasible > 5 && open > 2 && branched > 1, "{counts}");
}

#[test]
fn weeks_agree_with_enumeration() {
    agree_with_enumeration(WEEKS, 120);
}

#[test]
fn days_and_pools_agree_with_enumeration() {
    agree_with_enumeration(DAYS, 120);
}

/// With the rules of home care, in minutes for hours. Ada is cheap and Bo is dear.
fn week(visits: &str) -> String {
    format!(
        "horizon 2027-03-01..2027-03-07
        round Round {{ works 0min..6min; works 6min..10min breaks 2min; stretch 6min }}
        place A; place B; travel from A to B takes 1min; travel from B to A takes 1min
        staff Ada; staff Bo
        for Ada {{ pay 1 per 1min }}
        for Bo {{ pay 10 per 1min }}
        for everyone {{
          available 08:00-08:12
          require rest() >= 23h55min
          require rests(at_least: 47h55min, day_off: true) >= 1 or matches(off@(Mon | Sun)) >= 1 per week
        }}
        {visits}"
    )
}

#[test]
fn the_break_and_each_rest_decide_an_answer() {
    let cases = [
        (
            "visit A lasts 4min starts 08:00..08:00 on Mon; visit B lasts 3min starts 08:05..08:06 on Mon",
            "works 0min..6min; works 6min..10min breaks 2min; stretch 6min",
            [34, 8],
        ),
        (
            "visit A lasts 2min starts 08:08..08:09 on Mon; visit B lasts 3min starts 08:01..08:04 on Tue",
            "require rest() >= 23h55min",
            [23, 5],
        ),
        (
            // Ada's free Thursday is a minute short.
            "visit A lasts 1min starts 08:05..08:05 on Mon..Wed by Ada
             visit B lasts 1min starts 08:00..08:00 on Fri
             visit A lasts 1min starts 08:01..08:01 on Sat | Sun by Ada",
            "require rests(at_least: 47h55min, day_off: true) >= 1 or matches(off@(Mon | Sun)) >= 1 per week",
            [15, 6],
        ),
    ];
    for (visits, rule, costs) in cases {
        for (text, cost) in [week(visits), week(visits).replace(rule, "")].iter().zip(costs) {
            let model = checked(text).unwrap();
            assert_eq!(enumerate::optimum(&model).unwrap(), Some(cost), "{text}");
            prove(text, &model, Some(cost));
            prove_unaided(text, &model, Some(cost));
        }
    }
}

#[test]
fn no_bound_passes_a_plan_that_another_run_finds() {
    compare_runs(larger, 12, [Budget::DEFAULT; 3]);
}

#[test]
fn a_work_limit_gives_the_same_plan_on_any_number_of_threads() {
    compare_threads(larger, 6);
}

#[test]
fn without_time_no_optimum_is_lost() {
    for seed in seeds(20) {
        let (text, model) = tiny(seed);
        if let Ok(Some(best)) = enumerate::optimum(&model) {
            let hurried = Settings { time_limit: Some(Duration::ZERO), ..Settings::default() };
            let bound = run(&text, &model, &hurried, Budget::DEFAULT, Some(best)).bound;
            assert!(bound.is_some_and(|bound| bound <= best), "{text}");
        }
    }
}
