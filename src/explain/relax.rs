//! The roster that breaks hard rules least, and among those the cheapest.
//!
//! A first search has only the breaches as its cost. A second adds the soft costs, and weighs one
//! unit of breach above the whole soft cost of the first roster, so that no saving can buy one.

use std::collections::BTreeSet;

use num_integer::Integer;

use crate::model::{Cost, Measure, Model, OriginId, Penalty, Quantity, Roster, WardRule, limits};
use crate::report::reasons::Relaxed;
use crate::score::score;
use crate::solve::Failure;
use crate::trial::{self, AnyRule, Effort};

/// Breaches are measured in started hours. A day, a person or anything else counted weighs this many.
const HOURS_IN_A_DAY: Cost = 8;

pub struct Closest {
    pub roster: Roster,
    pub proof: Relaxed,
    /// Whether it is proven that every roster breaks something.
    pub infeasible: bool,
    /// A model in which the roster is legal, and pays for its breaches.
    pub priced: Model,
}

/// The rules of `fixed` stay hard. So does granted leave, unless grants contradict each other.
/// So do all rules but the visits, if they can hold together.
pub fn closest(
    model: &Model,
    fixed: Option<OriginId>,
    start: Option<&Roster>,
    effort: Effort,
) -> Result<Option<Closest>, Failure> {
    let (background, rules) = super::hard_rules(model);
    let grants = rules.iter().filter(|rule| rule.grants(model).is_some()).map(AnyRule::origin);
    let (visits, others): (Vec<_>, Vec<_>) =
        rules.iter().partition(|it| matches!(it, AnyRule::Visit(_)));
    let others = (!visits.is_empty()).then(|| others.into_iter().map(AnyRule::origin).collect());
    for firm in
        others.into_iter().chain([grants.chain(fixed).collect(), BTreeSet::from_iter(fixed)])
    {
        let weighed = |weight| {
            let rules = rules.iter().cloned().map(|rule| match firm.contains(&rule.origin()) {
                true => rule,
                false => softened(model, rule, weight),
            });
            background.iter().cloned().chain(rules).collect::<Vec<_>>()
        };
        let breaches = trial::with_only(model, weighed(1));
        let first = effort.for_proof().share(0.5).solve(&breaches, start)?;
        let Some(bound) = first.bound else { continue };
        let Some((roster, breach)) = first.best else { break };

        let soft = |roster: &Roster| score(model, roster).cost;
        let weight = (soft(&roster) + 1).min(limits::COST / HOURS_IN_A_DAY);
        let soft_rules = trial::rules(model).filter_map(AnyRule::soft_part);
        let priced = trial::with_rules(model, soft_rules.chain(weighed(weight)));
        let (roster, cheapest) = match breach {
            0 => (roster, false),
            _ => cheapen(&priced, roster, effort, soft, |it| score(&breaches, it).cost),
        };
        let least = score(&breaches, &roster).cost == bound;
        let proof = Relaxed { least, cheapest: least && cheapest };
        return Ok(Some(Closest { roster, proof, infeasible: bound > 0, priced }));
    }
    Ok(None)
}

/// The best roster found that breaks no more, and whether it is proven the cheapest.
fn cheapen(
    priced: &Model,
    mut roster: Roster,
    effort: Effort,
    soft: impl Fn(&Roster) -> Cost,
    breach: impl Fn(&Roster) -> Cost,
) -> (Roster, bool) {
    while !effort.is_over() {
        // The user's gap is one of the soft cost, which is a small part of this model's.
        let before = score(priced, &roster).cost;
        let gap_percent = effort.gap_percent * soft(&roster) as f64 / before.max(1) as f64;
        let Ok(solved) = Effort { gap_percent, ..effort }.solve(priced, Some(&roster)) else {
            break;
        };
        let (Some((found, cost)), Some(bound)) = (solved.best, solved.bound) else { break };
        if breach(&found) > breach(&roster) {
            break;
        }
        roster = found;
        let close = 100.0 * (cost - bound) as f64 <= effort.gap_percent * soft(&roster) as f64;
        if close || gap_percent == 0.0 || cost == before {
            return (roster, cost == bound);
        }
    }
    (roster, false)
}

/// A percentage stays hard, as it has no price.
pub fn softened(model: &Model, rule: AnyRule, weight: Cost) -> AnyRule {
    // In a sum with factors, such as a budget, one unit is what its dearest term adds.
    let factor = rule.tallies().iter().map(|(factor, _)| factor.abs()).fold(1, i64::max);
    let period = model.grid.map_or(1, |grid| grid.period);
    let (cost, per) = match (&rule, rule.range()) {
        (_, Some((Measure::PercentAs(_), _))) => return rule,
        // A ban may name any skills, and so may a price on each period, but a limit may not.
        (_, Some((measure @ Measure::HoursAs(_), limits)))
            if measure.limited_skills(limits, period).is_none() =>
        {
            (weight, period.gcd(&60))
        }
        (AnyRule::Ward(WardRule { quantity: Quantity::During { .. }, .. }), _) => {
            (weight * num_integer::div_ceil(period, 60).min(HOURS_IN_A_DAY), factor)
        }
        _ if rule.is_timed() => (weight, 60 * factor),
        _ => (weight * HOURS_IN_A_DAY, factor),
    };
    rule.priced(Penalty::Linear { cost, per })
}
