//! Enumeration with `score` is the truth.

use fastrand::Rng;

use super::suspects::Suspects;
use super::{closest, conflict, hard_rules, relax, why};
use crate::model::{DaySet, Model, Penalty, Roster, ShiftId, ShiftSet, StaffId};
use crate::report::reasons::Change;
use crate::report::why::Answer;
use crate::report::wishes;
use crate::score::score;
use crate::solve::tests::rounds;
use crate::solve::tests::timed::{self, enumerate::optimum};
use crate::trial::tests::{AMPLE, rosters, seeds, tiny};
use crate::trial::{self, AnyRule, day_rule};

fn has_roster(model: &Model, all: &[Roster]) -> bool {
    all.iter().any(|roster| score(model, roster).is_legal())
}

/// Models without a legal roster, each with its seed and all its rosters.
fn infeasible(count: u64) -> impl Iterator<Item = (u64, Model, Vec<Roster>)> {
    seeds(count).filter_map(|seed| {
        let rng = &mut Rng::with_seed(seed);
        let mut model = tiny(rng);
        let harden = |rule: AnyRule| if rng.bool() { rule.priced(Penalty::Hard) } else { rule };
        model = trial::with_rules(&model, trial::rules(&model).map(harden));
        let all = rosters(&model);
        (!has_roster(&model, &all)).then_some((seed, model, all))
    })
}

#[test]
fn a_conflict_is_infeasible_and_needs_each_of_its_rules() {
    let mut several = 0;
    for (seed, model, all) in infeasible(120) {
        let mut suspects = Suspects::new(&model, None);
        assert!(conflict::shrink(&mut suspects, AMPLE).0, "seed {seed}");
        let alone = suspects.model_of(&suspects.kept);
        assert!(!has_roster(&alone, &all), "seed {seed}");
        for roster in &all {
            let whole = score(&model, roster).violations;
            for part in score(&alone, roster).violations {
                let mut same = whole.iter().filter(|it| it.finding.origin == part.finding.origin);
                assert!(same.any(|it| it.hard), "seed {seed}: a part says more than its rule");
            }
        }
        for piece in &suspects.kept {
            let mut others = suspects.kept.clone();
            others.retain(|other| other.rule != piece.rule);
            assert!(has_roster(&suspects.model_of(&others), &all), "seed {seed}");
            several += u32::from(!others.is_empty());
        }
        assert!(conflict(&model, None, AMPLE).sentence.ends_with('.'), "seed {seed}");
    }
    assert!(several > 10, "{several}");
}

#[test]
fn no_day_is_short_in_a_model_that_has_a_roster() {
    for seed in seeds(80) {
        let model = tiny(&mut Rng::with_seed(seed));
        let short = super::has_short_day(&model, AMPLE);
        assert!(!short || !has_roster(&model, &rosters(&model)), "seed {seed}");
    }
}

#[test]
fn the_closest_roster_breaks_least_and_then_costs_least() {
    let mut compared = 0;
    for (seed, model, all) in infeasible(60) {
        let (bans, rules) = hard_rules(&model);
        if rules.iter().any(|rule| rule.grants(&model).is_some()) {
            continue;
        }
        let softened = rules.into_iter().map(|rule| relax::softened(&model, rule, 1));
        let breaches = trial::with_only(&model, softened.chain(bans));
        let rank = |roster: &Roster| {
            let breach = score(&breaches, roster);
            breach.is_legal().then(|| (breach.cost, score(&model, roster).cost))
        };
        let found = closest(&model, None, None, AMPLE).unwrap().unwrap();
        assert_eq!(rank(&found.roster), all.iter().filter_map(rank).min(), "seed {seed}");
        assert!(found.infeasible && found.proof.least && found.proof.cheapest, "seed {seed}");
        compared += 1;
    }
    assert!(compared > 10, "{compared}");
}

#[test]
fn a_wish_has_the_lowest_price_and_then_the_fewest_changes() {
    let (mut priced, mut ruled_out) = (0, 0);
    for seed in seeds(80) {
        let mut model = tiny(&mut Rng::with_seed(seed));
        let (staff, origin) = (StaffId(0), model.origins.push(Default::default()));
        let (on, shift) = (DaySet::range(0..2), ShiftSet::one(ShiftId(seed as u8 % 2)));
        let wish = day_rule(origin, on, shift, Penalty::Linear { cost: 1, per: 1 });
        trial::add(&mut model, [AnyRule::Own(staff, wish)]);
        let scored = rosters(&model).into_iter().map(|roster| (score(&model, &roster), roster));
        let legal: Vec<_> = scored.filter(|(score, _)| score.is_legal()).collect();
        let Some((best, given)) = legal.iter().min_by_key(|(score, _)| score.cost) else {
            continue;
        };
        let moved =
            |changes: &[Change]| changes.iter().filter(|it| it.from.shift != it.to.shift).count();
        for wish in wishes(&model, given).into_iter().filter(|wish| !wish.granted) {
            let grants =
                |it: &Roster| wish.met_by(&model).contains(it.cell(wish.staff, wish.day).shift);
            let ranks = legal.iter().filter(|it| grants(&it.1)).map(|(score, roster)| {
                (score.cost - best.cost, moved(&Change::between(given, roster)))
            });
            match (why(&model, given, &wish, AMPLE).unwrap(), ranks.min()) {
                (Answer::Possible(grant), Some(rank)) => {
                    assert_eq!((grant.price, moved(&grant.changes)), rank, "seed {seed}");
                    assert!(grant.least == grant.price && grant.fewest, "seed {seed}");
                    let sum: i64 = grant.effects.iter().map(|it| it.after - it.before).sum();
                    assert_eq!(sum, grant.price, "seed {seed}");
                    priced += 1;
                }
                (Answer::Impossible(conflict), None) => {
                    assert!(
                        conflict.culprits.iter().any(|it| it.origin == wish.origin),
                        "seed {seed}"
                    );
                    ruled_out += 1;
                }
                (answer, rank) => panic!("seed {seed}: {answer:?}, but {rank:?}"),
            }
        }
    }
    assert!(priced > 10 && ruled_out > 1, "{priced} priced, {ruled_out} ruled out");
}

#[test]
fn a_repair_weighs_its_changes_as_replanning_does() {
    let mut shortened = 0;
    for seed in seeds(40) {
        let model = tiny(&mut Rng::with_seed(seed));
        let mut legal = rosters(&model);
        legal.retain(|roster| score(&model, roster).is_legal());
        let (Some(given), Some(found)) = (legal.first(), legal.last()) else { continue };
        let weighed = |roster: &Roster| {
            let changes = Change::between(given, roster);
            let moved = changes.iter().filter(|it| it.from.shift != it.to.shift).count();
            score(&model, roster).cost + moved as i64 * crate::replan::default_change_cost(&model)
        };
        let repaired = super::why::repair(&model, given, found.clone(), None, AMPLE);
        assert_eq!(Some(weighed(&repaired)), legal.iter().map(weighed).min(), "seed {seed}");
        shortened += usize::from(weighed(&repaired) < weighed(found));
    }
    assert!(shortened > 5, "{shortened}");
}

/// Models with designed shifts and no legal roster.
fn infeasible_by_period(count: u64) -> impl Iterator<Item = (String, Model)> {
    seeds(count).map(timed::tiny).filter(|(_, model)| matches!(optimum(model), Ok(None)))
}

#[test]
fn a_conflict_among_designed_shifts_is_infeasible_and_needs_each_of_its_rules() {
    let mut several = 0;
    for (text, model) in infeasible_by_period(120) {
        let mut suspects = Suspects::new(&model, None);
        assert!(conflict::shrink(&mut suspects, AMPLE).0, "{text}");
        assert!(!matches!(optimum(&suspects.model_of(&suspects.kept)), Ok(Some(_))), "{text}");
        for piece in &suspects.kept {
            let mut others = suspects.kept.clone();
            others.retain(|it| suspects.rule(it).origin() != suspects.rule(piece).origin());
            assert!(!matches!(optimum(&suspects.model_of(&others)), Ok(None)), "{text}");
            several += u32::from(!others.is_empty());
        }
        assert!(conflict(&model, None, AMPLE).sentence.ends_with('.'), "{text}");
    }
    assert!(several > 3, "{several}");
}

#[test]
fn the_closest_roster_of_designed_shifts_breaks_least() {
    let mut compared = 0;
    for (text, model) in infeasible_by_period(80) {
        let found = closest(&model, None, None, AMPLE).unwrap().expect(&text);
        assert!(found.infeasible && found.proof.least && found.proof.cheapest, "{text}");
        let (bans, rules) = hard_rules(&model);
        if rules.iter().any(|rule| rule.grants(&model).is_some()) {
            continue;
        }
        let softened = rules.into_iter().map(|rule| relax::softened(&model, rule, 1));
        let breaches = trial::with_only(&model, softened.chain(bans));
        for model in [breaches, found.priced] {
            if let Ok(least) = optimum(&model) {
                assert_eq!(Some(score(&model, &found.roster).cost), least, "{text}");
                compared += 1;
            }
        }
    }
    assert!(compared > 10, "{compared}");
}

#[test]
fn with_rounds_a_conflict_needs_each_rule_and_the_closest_plan_misses_least() {
    let (mut with_visits, mut missed) = (0, 0);
    for seed in seeds(120) {
        let (text, model) = rounds::tiny(seed);
        let optimum = rounds::enumerate::optimum;
        if AMPLE.solve(&model, None).unwrap().bound.is_some() {
            continue;
        }
        let mut suspects = Suspects::new(&model, None);
        assert!(conflict::shrink(&mut suspects, AMPLE).0, "{text}");
        assert_eq!(optimum(&suspects.model_of(&suspects.kept)).ok().flatten(), None, "{text}");
        for piece in &suspects.kept {
            let mut others = suspects.kept.clone();
            others.retain(|it| suspects.rule(it).origin() != suspects.rule(piece).origin());
            assert!(!matches!(optimum(&suspects.model_of(&others)), Ok(None)), "{text}");
        }
        let is_visit = |rule: &AnyRule| matches!(rule, AnyRule::Visit(_));
        if suspects.kept.iter().any(|piece| is_visit(suspects.rule(piece))) {
            assert!(conflict(&model, None, AMPLE).sentence.starts_with("The visit"), "{text}");
            with_visits += 1;
        }

        let each = Penalty::Linear { cost: 1, per: 1 };
        let rules =
            trial::hard_rules(&model).map(|it| if is_visit(&it) { it.priced(each) } else { it });
        let counted = trial::with_only(&model, rules);
        let found = closest(&model, None, None, AMPLE).unwrap().unwrap();
        assert!(found.infeasible && found.proof.cheapest, "{text}");
        if let Ok(Some(fewest)) = optimum(&counted) {
            let verdict = score(&counted, &found.roster);
            assert_eq!((verdict.is_legal(), verdict.cost), (true, fewest), "{text}");
            missed += 1;
        }
    }
    assert!(with_visits > 10 && missed > 10, "{with_visits}, {missed}");
}
