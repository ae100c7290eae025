//! Choosing the skills for a roster that gives only shifts.
//!
//! With the shifts pinned, only the ward rules that name a skill are left to satisfy. That is a
//! small model of its own, which the solver is given.

use crate::model::{Limit, Model, Penalty, Roster, WardRule, limits};
use crate::solve::Failure;
use crate::trial::{self, AnyRule, Effort, Pin};

/// The work that one choice of skills may take.
const WORK: u64 = 10_000;

/// The roster with a skill on every day of work that needs one. Given skills are kept.
///
/// The parts of a designed duty have their own, and a round has none. In a model with either, the
/// cheapest is taken.
pub fn fill(model: &Model, given: &Roster, effort: Effort) -> Result<Roster, Failure> {
    let mut filled = given.clone();
    let mut choices = Vec::new();
    for (staff, person) in model.staff.entries() {
        let cheapest = person.skills.iter().min_by_key(|ability| ability.cost);
        for (day, cell) in (0..).zip(&mut filled.rows[staff]) {
            let shift = &model.shifts[cell.shift];
            if cell.skill.is_none() && shift.is_work() && !shift.is_chosen() {
                cell.skill = cheapest.map(|ability| ability.skill);
                if person.skills.len() > 1 && person.present.contains(&day) {
                    choices.push((staff, day));
                }
            }
        }
    }
    let rules: Vec<WardRule> = model
        .ward_rules
        .iter()
        .filter(|&rule| AnyRule::Ward(rule.clone()).names_skill())
        .cloned()
        .collect();
    if model.is_timed() || choices.is_empty() || rules.is_empty() {
        return Ok(filled);
    }

    let pin = Pin::whole(model, Penalty::Hard);
    let mut pinned =
        trial::with_rules(model, [pin.shifts(model, given), pin.skills(model, given)].concat());
    let pins = pinned.ward_rules.clone();
    let effort = Effort { work: Some(WORK), seed: 0, ..effort.for_proof() };
    for (rules, part) in [(rules.clone(), 0.5), (soften(model, rules), 1.0)] {
        pinned.ward_rules = [pins.clone(), rules].concat();
        if let Some((best, _)) = effort.share(part).solve(&pinned, None)?.best {
            for (staff, day) in choices {
                filled.rows[staff][day as usize].skill = best.cell(staff, day).skill;
            }
            break;
        }
    }
    Ok(filled)
}

/// Gives the hard limits a cost that outweighs the soft ones, for a roster that must break some.
fn soften(model: &Model, mut rules: Vec<WardRule>) -> Vec<WardRule> {
    let rate = |limit: Limit| match limit.penalty {
        Penalty::Hard => 0,
        Penalty::Linear { cost, .. } | Penalty::Squared { cost, .. } | Penalty::Once { cost } => {
            cost
        }
    };
    let of_rules =
        rules.iter().flat_map(|rule| rule.limits.min.into_iter().chain(rule.limits.max)).map(rate);
    let of_skills =
        model.staff.iter().flat_map(|person| &person.skills).map(|ability| ability.cost);
    let dearest = of_rules.chain(of_skills).fold(1, i64::max);
    let cost = (dearest * 100).min(limits::COST);
    for limit in
        rules.iter_mut().flat_map(|rule| rule.limits.min.iter_mut().chain(&mut rule.limits.max))
    {
        if limit.penalty == Penalty::Hard {
            limit.penalty = Penalty::Linear { cost, per: 1 };
        }
    }
    rules
}
