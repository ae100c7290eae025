//! What granting a wish would cost: the model is solved again with that wish as a hard rule.

use indexmap::IndexMap;

use crate::model::{Cost, DaySet, Model, Penalty, Roster};
use crate::replan::{default_change_cost, keep_skills};
use crate::report::Wish;
use crate::report::reasons::Change;
use crate::report::why::{Answer, Effect, Grant};
use crate::score::score;
use crate::solve::Failure;
use crate::trial::{self, AnyRule, Effort, Pin, day_rule};

/// Answers for a legal roster.
pub fn why(model: &Model, roster: &Roster, wish: &Wish, effort: Effort) -> Result<Answer, Failure> {
    if wish.granted {
        return Ok(Answer::Granted);
    } else if effort.is_over() {
        return Ok(Answer::Unknown);
    }
    let mut forced = model.clone();
    let rule = day_rule(wish.origin, DaySet::one(wish.day), wish.met_by(model), Penalty::Hard);
    trial::add(&mut forced, [AnyRule::Own(wish.staff, rule)]);

    // Fewest changes first. That is quick, and a good start for the search for the lowest price.
    let mut nearest = trial::with_only(&forced, trial::hard_rules(&forced));
    trial::add(&mut nearest, changes_cost(1, model, roster));
    let near = effort.share(0.25).solve(&nearest, Some(roster))?;
    let start = near.best.map(|best| best.0);
    let cheapest = match near.bound {
        Some(_) => Some(effort.share(0.5).solve(&forced, start.as_ref().or(Some(roster)))?),
        None => None,
    };
    let Some((best, bound)) = cheapest.and_then(|solved| Some((solved.best, solved.bound?))) else {
        return Ok(Answer::Impossible(super::conflict(&forced, Some(roster), effort)));
    };
    let Some((found, cost)) = best else { return Ok(Answer::Unknown) };

    let (found, fewest) = if cost == bound {
        fewest_changes(&forced, roster, found, effort.share(0.9))
    } else {
        // An unfinished search has wandered, and most of its changes are not the wish's doing.
        (repair(&forced, roster, found, start, effort.share(0.9)), false)
    };
    let found = keep_skills(&forced, found, roster, effort);
    let (before, after) = (score(model, roster).cost, score(model, &found).cost);
    Ok(Answer::Possible(Grant {
        price: after - before,
        least: bound - before,
        fewest,
        changes: Change::between(roster, &found),
        effects: effects(model, roster, &found),
    }))
}

fn changes_cost(cost: Cost, model: &Model, roster: &Roster) -> Vec<AnyRule> {
    Pin::whole(model, Penalty::Linear { cost, per: 1 }).shifts(model, roster)
}

/// The best legal roster found when changes cost what they do in re-planning. `found` and `near`
/// are legal.
pub(super) fn repair(
    model: &Model,
    given: &Roster,
    found: Roster,
    near: Option<Roster>,
    effort: Effort,
) -> Roster {
    let mut held = model.clone();
    trial::add(&mut held, changes_cost(default_change_cost(model), model, given));
    let start = near.filter(|near| score(&held, near).cost < score(&held, &found).cost);
    let start = start.unwrap_or(found);
    let best = effort.solve(&held, Some(&start)).ok().and_then(|solved| solved.best);
    best.map_or(start, |(roster, _)| roster)
}

/// A roster no dearer than `found`, and whether it is proven that none as cheap has fewer changes.
fn fewest_changes(model: &Model, given: &Roster, found: Roster, effort: Effort) -> (Roster, bool) {
    let count = score(&trial::with_only(model, changes_cost(1, model, given)), &found).cost;
    let scaled = trial::scaled(model, count + 1).filter(|_| count > 1);
    let solved = scaled.and_then(|mut scaled| {
        trial::add(&mut scaled, changes_cost(1, model, given));
        effort.solve(&scaled, Some(&found)).ok()
    });
    match solved.and_then(|solved| Some((solved.best?, solved.bound?))) {
        Some(((roster, cost), bound)) => (roster, cost == bound),
        None => (found, count == 1),
    }
}

/// The rules whose cost for someone differs, from the greatest loss to the greatest gain.
fn effects(model: &Model, before: &Roster, after: &Roster) -> Vec<Effect> {
    let mut costs: IndexMap<_, [Cost; 2]> = IndexMap::new();
    for (side, roster) in [before, after].into_iter().enumerate() {
        for violation in score(model, roster).violations {
            let key = (violation.finding.origin, violation.finding.staff);
            costs.entry(key).or_default()[side] += violation.cost;
        }
    }
    costs.retain(|_, [before, after]| before != after);
    costs.sort_by_key(|_, [before, after]| *before - *after);
    let effects = costs.into_iter();
    effects
        .map(|((origin, staff), [before, after])| Effect { origin, staff, before, after })
        .collect()
}
