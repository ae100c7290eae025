//! A conflict in one sentence. Each number in it is a sum of stated minima or a proven bound.

use std::collections::BTreeSet;
use std::ops::Range;

use indexmap::{IndexMap, IndexSet};

use super::conflict::Cap;
use super::demand::{self, Demand, Post};
use super::suspects::{Piece, Suspects, Verdict};
use super::visits;
use crate::model::{Day, Model, Penalty, Roster};
use crate::report::labels;
use crate::report::words::{self, counted, several};
use crate::trial::{self, AnyRule, Effort};

/// The sentence, and the shifts that are proven to stay open.
pub fn sentence(
    suspects: &mut Suspects,
    cap: Option<Cap>,
    effort: Effort,
) -> (String, Option<i64>) {
    let has_visits = suspects.kept.iter().any(|it| matches!(suspects.rule(it), AnyRule::Visit(_)));
    let demands = if effort.is_over() || has_visits { Vec::new() } else { demands(suspects, cap) };
    match shortage(suspects, &demands, effort) {
        Some(shortage) => (shortage.words(suspects.model, &demands), Some(shortage.short)),
        None => (general(suspects, effort), None),
    }
}

/// The conflict's own demands, and any like them that compete for the same totals.
fn demands(suspects: &Suspects, cap: Option<Cap>) -> Vec<Demand> {
    let of = |piece| Demand::of(suspects, piece);
    let own: Vec<Demand> = suspects.kept.iter().filter_map(of).collect();
    let kinds: IndexSet<_> = own.iter().map(|it| (it.post.skill, it.post.people.clone())).collect();
    let rivals = cap.iter().flat_map(|cap| {
        suspects.all.iter().filter_map(of).filter(|Demand { post, days, .. }| {
            days.iter().all(|day| cap.days.contains(day))
                && (post.shifts - cap.shifts).is_empty()
                && kinds.contains(&(post.skill, post.people.clone()))
        })
    });
    demand::apart(own.into_iter().chain(rivals))
}

struct Shortage {
    short: i64,
    /// A roster that is short by just that, if one keeps everyone's own rules.
    reached: Option<Roster>,
}

/// How far short of the demands any roster falls.
///
/// A conflict names only as many absences as its proof needs, so the first attempt has them all.
fn shortage(suspects: &Suspects, demands: &[Demand], effort: Effort) -> Option<Shortage> {
    let is_own = |piece: &&Piece| suspects.rule(piece).staff().is_some();
    let is_other = |piece: &&Piece| !is_own(piece) && demands.iter().all(|it| it.piece != **piece);
    [(&suspects.all, true), (&suspects.kept, false)].into_iter().find_map(|(pieces, whole)| {
        if demands.is_empty() || effort.is_over() {
            return None;
        }
        let hard = pieces.iter().filter(is_own).chain(suspects.kept.iter().filter(is_other));
        let mut model = suspects.model_of(&hard.cloned().collect::<Vec<_>>());
        trial::add(&mut model, demands.iter().map(|demand| softened(suspects, demand)));
        let solved = effort.share(0.6).solve(&model, suspects.witness.as_ref()).ok()?;
        let short = solved.bound.filter(|&short| short > 0)?;
        let reached = solved.best.filter(|best| whole && best.1 == short).map(|best| best.0);
        Some(Shortage { short, reached })
    })
}

fn softened(suspects: &Suspects, demand: &Demand) -> AnyRule {
    let mut rule = suspects.rule(&demand.piece).in_period(&demand.piece.period);
    if let Some(min) = rule.limits_mut().and_then(|limits| limits.min.as_mut()) {
        min.penalty = Penalty::Linear { cost: 1, per: 1 };
    }
    rule
}

impl Shortage {
    fn words(&self, model: &Model, demands: &[Demand]) -> String {
        let days: BTreeSet<Day> = demands.iter().flat_map(|demand| &demand.days).copied().collect();
        let days = Vec::from_iter(days);
        let mut posts: IndexMap<&Post, i64> = IndexMap::new();
        demands.iter().for_each(|demand| *posts.entry(&demand.post).or_default() += demand.need);
        let need: i64 = posts.values().sum();
        let what = match posts.first() {
            Some((only, _)) if posts.len() == 1 => format!("on {}", post(model, only)),
            _ => {
                let each = posts.iter().map(|(it, need)| format!("{need} on {}", post(model, it)));
                format!("({})", several(each.collect()))
            }
        };
        let can = match (need - self.short, &self.reached) {
            (0, _) => "none".into(),
            (can, Some(_)) => format!("only {can}"),
            (can, None) => format!("at most {can}"),
        };
        let stretches = days.chunk_by(|a, b| a + 1 == *b);
        let stretches: Vec<_> =
            stretches.map(|it| dates(model, &(it[0]..it[it.len() - 1] + 1))).collect();
        let needs = if stretches.len() == 1 { "needs" } else { "need" };
        let when = several(stretches);
        if days.len() == 1 {
            let need = counted(need, "person", "people");
            return format!("{when} needs {need} {what}, and {can} can work.");
        }
        let (need, short) =
            (counted(need, "shift", "shifts"), counted(self.short, "shift", "shifts"));
        let start = format!("{when} {needs} {need} {what}, and {can} can be filled");
        match &self.reached {
            None => format!("{start}: at least {short} short."),
            Some(roster) => {
                let open = demands.iter().filter_map(|demand| gap(model, demand, roster));
                format!("{start}: {short} short, for example {}.", several(open.collect()))
            }
        }
    }
}

/// Such as `1 on Night on Tue 9 Mar`, if the roster leaves the demand unmet.
fn gap(model: &Model, demand: &Demand, roster: &Roster) -> Option<String> {
    let open = demand.need - demand.filled(roster);
    (open > 0).then(|| {
        format!(
            "{open} on {} on {}",
            post(model, &demand.post),
            words::stretches(model, &demand.days)
        )
    })
}

fn post(model: &Model, post: &Post) -> String {
    let among = match post.people.len() == model.staff.len() {
        true => String::new(),
        false => format!(" from among {}", words::people(model, &post.people)),
    };
    labels::post(model, post.shifts, post.skill) + &among
}

/// Such as `Tuesday 9 March to Friday 12 March`.
fn dates(model: &Model, days: &Range<Day>) -> String {
    let date = |day| words::full_day(model, day);
    match days.len() {
        0 | 1 => date(days.start),
        _ => format!("{} to {}", date(days.start), date(days.end - 1)),
    }
}

fn general(suspects: &mut Suspects, effort: Effort) -> String {
    let model = suspects.model;
    let past = if turns_on_history(suspects, effort) { ", given the history" } else { "" };
    if let Some(sentence) = visits::sentence(suspects, past) {
        return sentence;
    }
    let owners: IndexSet<_> = suspects.kept.iter().map(|it| suspects.rule(it).staff()).collect();
    let people: Vec<_> = owners.iter().flatten().copied().collect();
    // A rule over the whole horizon says nothing of where the trouble is.
    let local = suspects.kept.iter().filter(|it| it.period.len() < model.horizon.days as usize);
    let days = Some(suspects.span(local)).filter(|days| !days.is_empty());
    let days = days.unwrap_or(0..model.horizon.days);
    let when = format!("{} {}", if days.len() == 1 { "on" } else { "from" }, dates(model, &days));
    match (words::parties(model, &people).len(), owners.len() - people.len()) {
        (1, 0) => format!(
            "{} cannot keep all their own rules {when}{past}.",
            words::people(model, &people)
        ),
        (0, _) if model.grid.is_some() => {
            format!("With these people and shifts, the team's rules cannot all be kept {when}.")
        }
        (0, _) => format!("The team's rules cannot all be kept {when}."),
        _ => format!(
            "The rules for {} cannot be kept with the team's {when}{past}.",
            words::people(model, &people)
        ),
    }
}

/// Whether the conflict is proven to go away without the days before the horizon.
fn turns_on_history(suspects: &mut Suspects, effort: Effort) -> bool {
    if effort.is_over() || suspects.model.staff.iter().all(|person| person.history.is_empty()) {
        return false;
    }
    let mut model = suspects.model_of(&suspects.kept);
    model.staff.iter_mut().for_each(|person| person.history.clear());
    suspects.test(&model, effort) == Verdict::Feasible
}
