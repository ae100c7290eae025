//! Tiny models and all their rosters, for the tests of reasons and re-planning.

use std::sync::atomic::AtomicBool;

use fastrand::Rng;

use super::{Effort, day_set};
use crate::model::{Model, Origin, Roster};
use crate::solve::tests::generate::{self, Size};
pub use crate::solve::tests::seeds;
use crate::solve::tests::{product, rows};

static GO_ON: AtomicBool = AtomicBool::new(false);

pub const AMPLE: Effort = Effort {
    deadline: None,
    work: Some(100_000),
    threads: Some(1),
    seed: 0,
    gap_percent: 0.0,
    nodes: None,
    memory_limit: None,
    stop: &GO_ON,
};

/// A model in which each rule has an origin of its own.
pub fn generated(rng: &mut Rng, size: &Size) -> Model {
    let mut model = generate::model(rng, size);
    let own = model.staff.iter_mut().flat_map(|person| &mut person.rules).map(|it| &mut it.origin);
    for origin in own.chain(model.ward_rules.iter_mut().map(|rule| &mut rule.origin)) {
        *origin = model.origins.push(Origin::default());
    }
    model
}

pub fn tiny(rng: &mut Rng) -> Model {
    let shapes = [(2, 4, 1, 0), (1, 5, 2, 0), (2, 2, 2, 0), (2, 2, 1, 2), (1, 3, 3, 0)];
    let (people, days, shifts, skills) = shapes[rng.usize(..shapes.len())];
    generated(rng, &Size { people, days, shifts, skills, rules: 3, ward_rules: 3 })
}

/// Every roster that keeps to presence and skills.
pub fn rosters(model: &Model) -> Vec<Roster> {
    let free = super::with_only(model, []);
    let own = |staff| rows(&free, staff).into_iter().filter_map(|(row, cost)| cost.map(|_| row));
    let choices: Vec<Vec<_>> = model.staff.ids().map(|staff| own(staff).collect()).collect();
    product(&choices)
        .map(|rows| Roster { duties: Default::default(), rows: rows.into_iter().collect() })
        .collect()
}

#[test]
fn a_day_set_has_just_its_days() {
    for days in [&[][..], &[3], &[0, 1, 2], &[-2, 0, 1, 2, 9, 10, 30]] {
        assert_eq!(day_set(days).within(-10..40).collect::<Vec<_>>(), days);
    }
}
