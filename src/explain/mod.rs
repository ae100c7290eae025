//! Why there is no roster, the roster that comes closest, and why a wish was refused.

mod conflict;
mod demand;
mod relax;
mod sentence;
mod suspects;
#[cfg(test)]
mod tests;
mod visits;
mod why;

use rustc_hash::FxHashMap;

use crate::model::Model;
use crate::trial::{self, AnyRule};
pub use conflict::{conflict, has_short_day};
pub use relax::{Closest, closest};
pub use why::why;

/// The hard rules in two lists: the bans on leave that was not granted, and all others.
///
/// The bans are part of what leave means, so they are never blamed and never give way. One that
/// forbids granted leave was written by the user, and is a rule like any other.
fn hard_rules(model: &Model) -> (Vec<AnyRule>, Vec<AnyRule>) {
    let rules: Vec<AnyRule> = trial::hard_rules(model).collect();
    let mut granted: FxHashMap<_, Vec<_>> = FxHashMap::default();
    for rule in &rules {
        if let Some(leave) = rule.grants(model) {
            let days = rule.counted(model, &(0..model.horizon.days));
            granted.entry((rule.staff(), leave)).or_default().extend(days);
        }
    }
    rules.into_iter().partition(|rule| {
        rule.bans(model).is_some_and(|leave| {
            let mut days = granted.get(&(rule.staff(), leave)).into_iter().flatten();
            !days.any(|&day| rule.when().1.contains(day))
        })
    })
}
