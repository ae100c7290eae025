//! Adjusting a published roster: everyone keeps their days, and each duty moves only a little.
//!
//! The neighbourhood is the model with rules added, so the ordinary search solves it. Its bound holds
//! there alone. The bound that is reported comes from the root of the model as it stands.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use crate::model::{Day, DaySet, Measure, Minutes, Model, OriginId, Penalty, Roster, ShiftSet};
use crate::report::reasons::Adjusted;
use crate::score::score;
use crate::solve::{Failure, Keep, Progress, Solved, solve_keeping};
use crate::trial::{self, AnyRule, Effort, day_limit, day_rule};

/// The most of the time that goes to the bound.
const BOUND_SHARE: f64 = 0.3;

#[derive(Clone, Copy, Debug)]
pub struct Moves {
    /// How far a start or a length may move at a time.
    pub most: Minutes,
    /// How often the result is adjusted again, as long as that gains.
    pub repeats: u32,
}

pub fn adjust(
    model: &Model,
    published: &Roster,
    moves: Moves,
    effort: Effort,
    watch: &(dyn Fn(Progress) + Sync),
    keep: Keep<'_>,
) -> Result<(Solved, Option<Adjusted>), Failure> {
    let root = Effort { nodes: Some(1), gap_percent: 0.0, ..effort.share(BOUND_SHARE) };
    let mut whole = root.solve_with(model, None, &|it| watch(Progress { cost: None, ..it }))?;
    whole.best = None;
    let mut adjusted = Adjusted { most: moves.most, passes: 0, bound: Some(0) };
    let Some(bound) = whole.bound else { return Ok((whole, None)) };
    for left in (1..=u64::from(moves.repeats) + 1).rev() {
        let centre = whole.best.as_ref().map_or(published, |best| &best.0);
        let near = neighbourhood(model, centre, moves.most);
        let watch = |progress: Progress| watch(Progress { bound, ..progress });
        let settings = effort.share(1.0 / left as f64).settings(Some(centre));
        let root_bound = whole.root_bound;
        let kept = keep
            .map(|keep| move |own: Solved| keep(Solved { bound: Some(bound), root_bound, ..own }));
        let solved =
            solve_keeping(&near, &settings, effort.stop, &watch, kept.as_ref().map(|it| it as _))?;
        adjusted.passes += 1;
        adjusted.bound = solved.bound.map(|own| own.max(bound));
        whole.nodes += solved.nodes;
        match solved.best.filter(|new| whole.best.as_ref().is_none_or(|old| new.1 < old.1)) {
            Some(better) => whole.best = Some(better),
            None => break,
        }
        if effort.is_over() {
            break;
        }
    }
    Ok((whole, Some(adjusted)))
}

/// A day that the person's own rules for that day no longer allow, such as by leave, is left free.
fn neighbourhood(model: &Model, centre: &Roster, most: Minutes) -> Model {
    let daily = trial::hard_rules(model).filter(|it| it.staff().is_some() && it.is_daily());
    let broken = score(&trial::with_only(model, daily), centre).violations.into_iter();
    let lost: FxHashSet<(_, Day)> = (broken.map(|it| it.finding))
        .flat_map(|it| it.days.into_iter().map(move |day| (it.staff, day)))
        .collect();
    let (mut near, origin) = (model.clone(), OriginId::default());
    for (staff, person) in model.staff.entries() {
        for day in person.present.clone().filter(|&day| !lost.contains(&(Some(staff), day))) {
            let name = &model.shifts[centre.cell(staff, day).shift].name;
            let alike = model.shifts.entries().filter(|(_, shift)| shift.name == *name);
            let alike: ShiftSet = alike.map(|(id, _)| id).collect();
            let kept = day_rule(origin, DaySet::range(day..day + 1), alike, Penalty::Hard);
            let moved = centre.duty(staff, day).map(|duty| {
                day_limit(origin, day, Measure::Moved(Arc::new(duty.clone())), most, Penalty::Hard)
            });
            let rules = moved.into_iter().chain([kept]);
            trial::add(&mut near, rules.map(|rule| AnyRule::Own(staff, rule)));
        }
    }
    near
}
