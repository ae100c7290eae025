//! Copies of a model with other rules, and short searches on them. Reasons and re-planning are
//! built from these, so that the solver needs to know of neither.

mod calls;
mod effort;
mod pins;
mod rule;
#[cfg(test)]
pub mod tests;

use crate::model::{Cost, Day, DaySet, Model, Penalty, Person, limits};
use calls::Call;
pub use effort::Effort;
pub use pins::{Pin, day_limit, day_rule};
pub use rule::AnyRule;

/// Every rule: each person's, then the ward's, then the visits.
pub fn rules(model: &Model) -> impl Iterator<Item = AnyRule> + '_ {
    let own = model.staff.entries().flat_map(|(staff, person)| {
        person.rules.iter().map(move |rule| AnyRule::Own(staff, rule.clone()))
    });
    let ward = model.ward_rules.iter().cloned().map(AnyRule::Ward);
    own.chain(ward).chain(Call::all(model).map(AnyRule::Visit))
}

/// The hard limits of every rule.
pub fn hard_rules(model: &Model) -> impl Iterator<Item = AnyRule> + '_ {
    rules(model).filter_map(AnyRule::hard_part)
}

/// The model with these rules in place of its own. Skills keep their costs.
pub fn with_rules(model: &Model, rules: impl IntoIterator<Item = AnyRule>) -> Model {
    let mut copy = model.clone();
    copy.ward_rules.clear();
    copy.staff.iter_mut().for_each(|person| person.rules.clear());
    Call::clear(&mut copy);
    add(&mut copy, rules);
    copy
}

/// The same, but skills cost nothing.
pub fn with_only(model: &Model, rules: impl IntoIterator<Item = AnyRule>) -> Model {
    let mut copy = with_rules(model, rules);
    skill_costs(&mut copy.staff).for_each(|cost| *cost = 0);
    copy
}

pub fn add(model: &mut Model, rules: impl IntoIterator<Item = AnyRule>) {
    for rule in rules {
        match rule {
            AnyRule::Own(staff, rule) => model.staff[staff].rules.push(rule),
            AnyRule::Ward(rule) => model.ward_rules.push(rule),
            AnyRule::Visit(call) => call.add_to(model),
        }
    }
}

/// Every cost times `factor`, which leaves room for a tie-break. `None` if one grows too large.
pub fn scaled(model: &Model, factor: Cost) -> Option<Model> {
    let mut fits = true;
    let mut scale = |cost: &mut Cost| {
        *cost = cost.saturating_mul(factor);
        fits &= *cost <= limits::COST;
    };
    let rules = rules(model).map(|mut rule| {
        for penalty in rule.penalties_mut() {
            if let Penalty::Linear { cost, .. }
            | Penalty::Squared { cost, .. }
            | Penalty::Once { cost } = penalty
            {
                scale(cost);
            }
        }
        rule
    });
    let mut copy = with_rules(model, rules);
    skill_costs(&mut copy.staff).for_each(scale);
    fits.then_some(copy)
}

fn skill_costs(staff: &mut [Person]) -> impl Iterator<Item = &mut Cost> {
    staff.iter_mut().flat_map(|person| &mut person.skills).map(|ability| &mut ability.cost)
}

/// The set of some ascending days.
pub fn day_set(days: &[Day]) -> DaySet {
    match days {
        [] => DaySet::none(),
        &[first, ..] if days[days.len() - 1] - first == days.len() as Day - 1 => {
            DaySet::range(first..first + days.len() as Day)
        }
        _ => {
            let (early, late) = days.split_at(days.len() / 2);
            &day_set(early) | &day_set(late)
        }
    }
}
