//! A small set of hard rules that cannot all hold.
//!
//! It starts from all of them, and drops some only when the solver proves the others infeasible,
//! so it can stop at any moment. Counting and the rules of single people are tried first.

use std::collections::BTreeSet;
use std::ops::Range;

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxHashMap, FxHashSet};

use super::suspects::{Pace, Piece, Suspects, Verdict, owners};
use super::{demand, sentence, visits};
use crate::model::{
    Day, Interval, Measure, Model, OriginId, Penalty, Quantity, Roster, Scope, ShiftSet, StaffId,
    WardRule,
};
use crate::report::reasons::{Conflict, Culprit};
use crate::trial::{AnyRule, Effort};

/// Milliseconds in all, unless the user gave a time limit.
const BUDGET: u64 = 10_000;
/// Milliseconds for each stage that only narrows people and days.
const NARROWING: u64 = 1_500;
/// Milliseconds for one search, until the last attempt to prove that each rule is needed.
const GLANCE: u64 = 700;
/// Rules times days, beyond which nothing is counted before the search.
const COUNTED: usize = 5_000_000;
/// So few pieces are tried one by one.
const FEW: usize = 40;

/// A limit on someone's total of some shifts, over a long period.
pub struct Cap {
    pub days: Range<Day>,
    pub shifts: ShiftSet,
}

/// Explains a model that is proven infeasible. `near` is a roster that keeps most of its rules.
pub fn conflict(model: &Model, near: Option<&Roster>, effort: Effort) -> Conflict {
    let effort = effort.for_proof();
    let effort = if effort.deadline.is_some() { effort } else { effort.at_most(BUDGET) };
    let mut suspects = Suspects::new(model, near);
    let (minimal, cap) = shrink(&mut suspects, effort.share(0.85));
    let (sentence, short) = sentence::sentence(&mut suspects, cap, effort.at_most(2 * NARROWING));
    Conflict { sentence, short, minimal, culprits: culprits(&suspects) }
}

/// Whether one day is proven to have too few people, or nobody for a visit. That is the usual reason for
/// having no roster, and a search that also weighs costs is slow to find it.
pub fn has_short_day(model: &Model, effort: Effort) -> bool {
    let mut minima = model.ward_rules.iter().filter_map(|rule| rule.limits.min);
    let rules: usize = model.staff.iter().map(|person| person.rules.len()).sum();
    if !(minima.any(|min| min.penalty == Penalty::Hard) || model.routing.is_some())
        || (rules + model.ward_rules.len()) * model.horizon.days as usize > COUNTED
    {
        return false;
    }
    let mut suspects = Suspects::new(model, None);
    let effort = effort.for_proof().share(0.5).at_most(NARROWING);
    short_day(&suspects, effort).is_some_and(|pieces| {
        suspects.test(&suspects.model_of(&pieces), effort) == Verdict::Infeasible
    })
}

/// The demands of a day that is short by counting, and everyone's own rules for that day. Or else
/// a visit that is out of everyone's reach.
fn short_day(suspects: &Suspects, effort: Effort) -> Option<Vec<Piece>> {
    let Some((day, demands)) = (!effort.is_over()).then(|| demand::short_day(suspects))? else {
        return visits::out_of_reach(suspects);
    };
    let wanted = suspects.all.iter().filter(|piece| {
        demands.contains(piece)
            || (suspects.rule(piece).staff().is_some() && piece.period == (day..day + 1))
    });
    Some(wanted.cloned().collect())
}

/// Says whether the result is minimal, and gives the limit on totals that it turns on, if any.
pub fn shrink(suspects: &mut Suspects, effort: Effort) -> (bool, Option<Cap>) {
    let pace = Pace { effort, each: GLANCE };
    let briefly = || Pace { effort: effort.share(0.4).at_most(NARROWING), each: GLANCE / 2 };
    let by_origin = |rule: &AnyRule, _: &Piece| rule.origin();
    let owner = owners(suspects.model);

    let found = short_day(suspects, effort).is_some_and(|pieces| {
        let pieces: FxHashSet<_> = pieces.iter().collect();
        suspects.narrow(pace, |_, piece| pieces.contains(piece)) == Verdict::Infeasible
    });
    if !found {
        if suspects.narrow(pace, |rule, _| rule.staff().is_some()) == Verdict::Infeasible {
            suspects.drop_groups(pace, |rule, _| owner(rule));
        } else {
            suspects.drop_days(briefly());
        }
    }
    // Whatever is dropped later, a rule that is needed now stays needed.
    let mut minimal = suspects.drop_groups(pace, by_origin);
    suspects.drop_days(briefly());
    suspects.drop_groups(briefly(), |rule, _| (owner(rule), rule.origin()));

    let cap = cap(suspects);
    if let Some(cap) = &cap {
        // Nine days of ten may be proof enough, but the planner has to know about all ten.
        let rules: BTreeSet<usize> = suspects.kept.iter().map(|piece| piece.rule).collect();
        let wider =
            suspects.all.iter().filter(|it| rules.contains(&it.rule) && it.touches(&cap.days));
        let before = suspects.kept.len();
        suspects.kept.extend(wider.cloned());
        suspects.kept.sort_by_key(|piece| (piece.rule, piece.period.start));
        suspects.kept.dedup();
        minimal &= suspects.kept.len() == before;
    } else {
        suspects.drop_groups(briefly(), |_, piece| piece.period.clone());
        if suspects.kept.len() <= FEW {
            let model = suspects.model;
            suspects.drop_groups(briefly(), |rule, piece| {
                let pooled = rule.staff().is_some_and(|staff| model.staff[staff].pool.is_some());
                let own = (!pooled).then_some(piece.rule);
                (own, owner(rule), rule.origin(), piece.period.start)
            });
        }
    }
    (minimal || suspects.drop_groups(Pace { effort, each: BUDGET }, by_origin), cap)
}

/// The limits on people's totals, if the conflict is about their whole periods.
fn cap(suspects: &Suspects) -> Option<Cap> {
    let capped = |piece: &Piece| {
        let rule = suspects.rule(piece);
        let sliding = matches!(rule.when().0, Scope::Every { length, step, .. } if step < length);
        let (measure, limits) = rule.range().filter(|_| !sliding && !rule.is_daily())?;
        let (Measure::Count(shifts) | Measure::Hours { shifts, .. }) = *measure else {
            return None;
        };
        limits.max.map(|_| shifts)
    };
    let (own, ward): (Vec<&Piece>, Vec<&Piece>) =
        suspects.kept.iter().partition(|piece| suspects.rule(piece).staff().is_some());
    let shifts = own.iter().filter_map(|piece| capped(piece)).reduce(|a, b| a | b)?;
    let caps = own.iter().filter(|piece| capped(piece).is_some());
    let days = suspects.span(caps.chain(&ward).copied());
    let dated = own.iter().any(|piece| {
        let rule = suspects.rule(piece);
        rule.is_daily() && rule.when().1.within(days.clone()).count() < days.len()
    });
    let local = dated && 2 * suspects.span(ward.iter().copied()).len() <= days.len();
    (!ward.is_empty() && !local).then_some(Cap { days, shifts })
}

fn culprits(suspects: &Suspects) -> Vec<Culprit> {
    let model = suspects.model;
    let mut groups: IndexMap<OriginId, (IndexSet<StaffId>, BTreeSet<Day>)> = IndexMap::new();
    let mut times: FxHashMap<OriginId, Interval> = FxHashMap::default();
    for piece in &suspects.kept {
        let rule = suspects.rule(piece);
        let (people, days) = groups.entry(rule.origin()).or_default();
        people.extend(rule.staff());
        days.extend(suspects.counted(piece));
        if let AnyRule::Ward(WardRule { quantity: Quantity::During { times: own, .. }, .. }) = rule
        {
            let all = times.entry(rule.origin()).or_insert(*own);
            *all = Interval { start: all.start.min(own.start), end: all.end.max(own.end) };
        }
    }
    groups.sort_by_key(|&origin, (people, _)| (!people.is_empty(), origin));
    let varies = varying(suspects);
    let culprits = groups.into_iter().map(|(origin, (people, days))| {
        let declared = people.iter().map(|&staff| &model.origins[model.staff[staff].origin]);
        let declared = declared.filter(|_| varies.contains(&origin)).flat_map(|it| &it.row);
        let rows = model.origins[origin].row.iter().chain(declared).cloned().collect();
        let (people, days) = (Vec::from_iter(people), Vec::from_iter(days));
        Culprit { origin, rows, people, days, times: times.get(&origin).copied() }
    });
    culprits.collect()
}

/// The rules whose limits differ from person to person, as a contract's parameters make them.
fn varying(suspects: &Suspects) -> BTreeSet<OriginId> {
    let mut first = FxHashMap::default();
    let mut varies = BTreeSet::new();
    for rule in &suspects.rules {
        if let Some((measure, limits)) = rule.range() {
            let seen = *first.entry((rule.origin(), measure)).or_insert((rule.staff(), limits));
            if seen.0 != rule.staff() && seen.1 != limits {
                varies.insert(rule.origin());
            }
        }
    }
    varies
}
