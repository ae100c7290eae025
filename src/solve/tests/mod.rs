//! Enumeration with `score` is the truth. Lowering, both pricers and the whole search must agree
//! with it on tiny generated models. `ROSTER_SEEDS=50` multiplies the number of models by 50.

mod checkpoints;
pub mod generate;
mod long;
mod pricers;
mod proofs;
pub mod rounds;
mod search;
pub mod timed;
mod written;

use crate::lower::Budget;
use crate::model::{Cell, Cost, Model, Roster, StaffId};
use crate::score::score_person;

/// Everything in the dense pass, everything in labels, and two ways of mixing them.
const BUDGETS: [Budget; 4] = [
    Budget::DEFAULT,
    Budget { counter_work: 0, local_work: 0, lane_days: 0 },
    Budget { counter_work: 0, local_work: 0, ..Budget::DEFAULT },
    Budget { counter_work: 120, local_work: 200, lane_days: 0 },
];

pub fn seeds(count: u64) -> std::ops::Range<u64> {
    0..count * std::env::var("ROSTER_SEEDS").ok().and_then(|text| text.parse().ok()).unwrap_or(1)
}

/// Every way to pick one item from each list.
pub fn product<T: Clone>(lists: &[Vec<T>]) -> impl Iterator<Item = Vec<T>> {
    (0..lists.iter().map(Vec::len).product()).map(|mut number: usize| {
        let pick = |list: &Vec<T>| {
            let item = list[number % list.len()].clone();
            number /= list.len();
            item
        };
        lists.iter().map(pick).collect()
    })
}

/// Every row of someone's, with its cost if it is legal.
pub fn rows(model: &Model, staff: StaffId) -> Vec<(Vec<Cell>, Option<Cost>)> {
    let skills = &model.staff[staff].skills;
    let mut cells = Vec::new();
    for (shift, kind) in model.shifts.entries() {
        if kind.is_work() && !skills.is_empty() {
            cells.extend(skills.iter().map(|it| Cell { shift, skill: Some(it.skill) }));
        } else {
            cells.push(Cell { shift, skill: None });
        }
    }
    let mut roster = Roster::all_off(model);
    let scored = |row: Vec<Cell>| {
        roster.rows[staff].clone_from(&row);
        let score = score_person(model, &roster, staff);
        (row, score.is_legal().then_some(score.cost))
    };
    product(&vec![cells; model.horizon.days as usize]).map(scored).collect()
}
