//! Giving people back the skills that they had, where that costs nothing.
//!
//! The solver does not tell apart people whose skills are alike, so it may swap them for no reason.

use crate::model::{Cost, Model, Penalty, Roster};
use crate::report::reasons::Change;
use crate::score::score;
use crate::trial::{self, AnyRule, Effort, Pin};

/// Milliseconds for the search.
const PATIENCE: u64 = 2_000;

/// A legal roster with the shifts of `found` and no higher cost, whose skills are near to `given`'s.
pub fn keep_skills(model: &Model, mut found: Roster, given: &Roster, effort: Effort) -> Roster {
    if model.is_timed() {
        return found;
    }
    let changes = Change::between(given, &found);
    let mut disturbed = vec![false; model.horizon.days as usize];
    for change in changes.iter().filter(|change| change.from.shift != change.to.shift) {
        disturbed[change.day as usize] = true;
    }
    // Days whose shifts are all as they were need no search, which there may be no time for.
    let (mut calm, mut wanted, mut swaps) = (found.clone(), found.clone(), 0);
    for Change { staff, day, from, to } in changes {
        if from.skill.is_some() && to.skill.is_some() && from.skill != to.skill {
            swaps += 1;
            wanted.rows[staff][day as usize].skill = from.skill;
            if !disturbed[day as usize] {
                calm.rows[staff][day as usize].skill = from.skill;
            }
        }
    }
    if swaps == 0 {
        return found;
    }
    let restored = score(model, &calm);
    if restored.is_legal() && restored.cost <= score(model, &found).cost {
        found = calm;
    }
    if found == wanted || effort.is_over() {
        return found;
    }
    for (row, given) in wanted.rows.iter_mut().zip(given.rows.iter()) {
        let open = row.iter_mut().zip(given).filter(|(_, given)| given.skill.is_none());
        open.for_each(|(cell, _)| cell.skill = None);
    }
    search(model, &found, &wanted, swaps, effort).unwrap_or(found)
}

fn search(
    model: &Model,
    found: &Roster,
    wanted: &Roster,
    swaps: Cost,
    effort: Effort,
) -> Option<Roster> {
    let skilled = trial::with_rules(model, trial::rules(model).filter(AnyRule::names_skill));
    let mut pinned = trial::scaled(&skilled, swaps + 1)?;
    trial::add(&mut pinned, Pin::whole(model, Penalty::Hard).shifts(model, found));
    let kept = Pin::whole(model, Penalty::Linear { cost: 1, per: 1 });
    trial::add(&mut pinned, kept.skills(model, wanted));
    Some(effort.for_proof().at_most(PATIENCE).solve(&pinned, Some(found)).ok()?.best?.0)
}
