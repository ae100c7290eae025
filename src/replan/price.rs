//! What a change costs if the user does not say.

use crate::model::{Cost, Limit, Model, Quantity, Tally, Term, limits};
use crate::score::price;
use crate::trial;

/// How many of the dearest soft breaches one change outweighs.
const BREACHES: Cost = 100;
/// A price for time is taken for this many minutes.
const SHIFT: u64 = 8 * 60;

/// So high that fewer changes come first, unless that would leave a sick person's shift open, or
/// their visits unmade.
pub fn default_change_cost(model: &Model) -> Cost {
    let visits = model.routing.iter().flat_map(|routing| routing.visits.iter());
    let missed = visits.flat_map(|visit| &visit.needs).filter_map(|need| need.missed);
    missed.filter(|&cost| cost > 0).map(|cost| (cost / 2).max(1)).fold(for_shifts(model), Cost::min)
}

fn for_shifts(model: &Model) -> Cost {
    let minima = model.ward_rules.iter().filter_map(|rule| match &rule.quantity {
        Quantity::Sum(terms) if matches!(terms[..], [Term { tally: Tally::Days { .. }, .. }]) => {
            rule.limits.min
        }
        Quantity::During { .. } => rule.limits.min,
        _ => None,
    });
    let cover: Option<Vec<Cost>> = minima.map(|Limit { penalty, .. }| price(penalty, 1)).collect();
    if let Some(dearest) = cover.and_then(|prices| prices.into_iter().max()) {
        return (dearest / 2).max(1);
    }
    let of_rules = trial::rules(model).flat_map(|mut rule| {
        let amount = if rule.is_timed() { SHIFT } else { 1 };
        rule.penalties_mut().into_iter().filter_map(|it| price(*it, amount)).max()
    });
    let of_skills = model.staff.iter().flat_map(|person| &person.skills).map(|it| it.cost);
    let dearest = of_rules.chain(of_skills).fold(1, Cost::max);
    let cells = model.staff.len() as Cost * Cost::from(model.horizon.days);
    dearest.saturating_mul(BREACHES).min(limits::COST).min(limits::TOTAL_COST / (2 * cells).max(1))
}
