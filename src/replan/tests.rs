//! Enumeration with `score` is the truth.

use fastrand::Rng;

use super::{Plan, Terms, keep_skills, plan};
use crate::model::{
    Body, Day, DaySet, Edges, Limit, Limits, Measure, Model, OriginId, Penalty, Roster, Rule,
    Scope, ShiftId, ShiftSet, StaffId, Weekend,
};
use crate::report::reasons::Change;
use crate::score::{Breach, Unit, Violation, score};
use crate::solve::tests::generate::Size;
use crate::solve::tests::rounds;
use crate::trial::tests::{AMPLE, generated, rosters, seeds, tiny};
use crate::trial::{self, AnyRule};

fn planned(model: &Model, published: &Roster, frozen: Day, change_cost: i64) -> Plan {
    plan(
        model,
        &Terms {
            published,
            name: "",
            departed: &[],
            dropped: &[],
            frozen,
            change_cost,
            moves: None,
        },
        AMPLE,
    )
    .unwrap()
}

fn all_hard(model: &Model) -> Model {
    trial::with_only(model, trial::rules(model).map(|rule| rule.priced(Penalty::Hard)))
}

#[test]
fn costs_add_up_and_no_legal_roster_is_lost() {
    let mut compared = 0;
    for seed in seeds(100) {
        let rng = &mut Rng::with_seed(seed);
        let model = tiny(rng);
        let all = rosters(&model);
        let (published, frozen) = (&all[rng.usize(..all.len())], rng.i32(0..model.horizon.days));
        let plan = planned(&model, published, frozen, 7);
        let was_legal = score(&model, published).is_legal();
        for roster in &all {
            let changes = Change::between(published, roster);
            let (before, after) = (score(&model, roster), score(&plan.model, roster));
            if changes.iter().any(|change| change.day < frozen) {
                assert!(!after.is_legal(), "seed {seed}");
                continue;
            }
            let moved = changes.iter().filter(|it| it.from.shift != it.to.shift).count() as i64;
            assert_eq!(after.cost, before.cost + 7 * moved, "seed {seed}");
            assert!(after.is_legal() || !before.is_legal(), "seed {seed}");
            assert!(!was_legal || after.is_legal() == before.is_legal(), "seed {seed}");
            compared += u32::from(after.is_legal());
        }
    }
    assert!(compared > 100, "{compared}");
}

#[test]
fn the_frozen_days_are_never_blamed_and_excuse_nothing_else() {
    let mut excused = 0;
    for seed in seeds(400) {
        let rng = &mut Rng::with_seed(seed);
        let (rules, ward_rules) = if seed % 4 == 0 { (0, 1) } else { (1, 0) };
        let size = Size { people: 1, days: 7, shifts: 1, skills: 0, rules, ward_rules };
        let model = all_hard(&generated(rng, &size));
        let all = rosters(&model);
        let (published, frozen) = (&all[rng.usize(..all.len())], rng.i32(1..=7));
        let plan = planned(&model, published, frozen, 0);
        let follows =
            |it: &&Roster| Change::between(published, it).iter().all(|it| it.day >= frozen);
        // The day before counts too, as a duty may reach across midnight.
        let only_past = |roster: &Roster| {
            let broken = score(&model, roster).violations;
            // A short run of weekends is cut short up to a week after the days that it lists.
            let reach = |breach| match breach {
                Breach::Outside { unit: Unit::WeekendsInARow, value, limit } if value < limit => 7,
                _ => 1,
            };
            broken.iter().all(|Violation { finding, .. }| {
                finding.days.iter().all(|&day| day + reach(finding.breach) < frozen)
            })
        };
        for roster in all.iter().filter(follows) {
            let legal = score(&plan.model, roster).is_legal();
            assert!(legal || !only_past(roster), "seed {seed}");
            let broken = score(&model, roster).violations;
            let spans = matches!(trial::rules(&model).next(), Some(rule) if !rule.is_daily());
            if legal && !spans {
                assert!(broken.iter().all(|it| it.finding.days[0] < frozen), "seed {seed}");
            }
            excused += u32::from(legal && !broken.is_empty());
        }
        assert!(frozen < 7 || score(&plan.model, published).is_legal(), "seed {seed}");
    }
    assert!(excused > 100, "{excused}");
}

/// Whether each row is legal under a rule on runs, when the first is published and frozen up to `|`.
fn legal_rows(measure: Measure, (min, max): (i64, i64), rows: &[&str]) -> Vec<bool> {
    let days = rows[0].replace('|', "").len() as Day;
    let size = Size { people: 1, days, shifts: 1, skills: 0, rules: 0, ward_rules: 0 };
    let mut model = generated(&mut Rng::with_seed(0), &size);
    (model.staff[StaffId(0)].present, model.staff[StaffId(0)].history) = (0..days, Vec::new());
    let [min, max] = [min, max].map(|value| Some(Limit { value, penalty: Penalty::Hard }));
    let body = Body::Range { measure, limits: Limits { min, max }, opening: None };
    let rule = Rule { origin: OriginId(0), scope: Scope::Horizon, on: DaySet::all(), body };
    trial::add(&mut model, [AnyRule::Own(StaffId(0), rule)]);
    let roster = |row: &str| {
        let mut roster = Roster::all_off(&model);
        for (cell, letter) in roster.rows[StaffId(0)].iter_mut().zip(row.replace('|', "").chars()) {
            cell.shift = ShiftId(u8::from(letter == 'D'));
        }
        roster
    };
    let plan = planned(&model, &roster(rows[0]), rows[0].find('|').unwrap() as Day, 0);
    rows.iter().map(|row| score(&plan.model, &roster(row)).is_legal()).collect()
}

#[test]
fn a_rule_on_runs_holds_again_after_the_run_that_broke_it() {
    let (shifts, edges) = (ShiftSet::one(ShiftId(1)), Edges::default());
    let run = Measure::Run { shifts, edges };
    let rows = ["DDDD|D.....", "DDDD|.DD...", "DDDD|.D....", "DDDD|.DDDD."];
    assert_eq!(legal_rows(run.clone(), (2, 3), &rows), [false, true, false, false]);
    let rows = [".D.D|.....", ".D.D|D....", ".D.D|DDD..", ".D.D|D.D.."];
    assert_eq!(legal_rows(run, (2, 3), &rows), [false, true, false, false]);

    let weekends = Measure::WeekendRun { shifts, weekend: Weekend { first: 0, length: 2 }, edges };
    let cases = [
        ([".D.|....", ".D.|DD..", ".D.|D...", ".D.|DDD."], [true, true, false, false]),
        (["DDD|D...", "DDD|.DD.", "DDD|.D..", "DDD|.DDD"], [false, true, false, false]),
    ];
    for (rows, legal) in cases {
        let rows = rows.map(|row| row.replace('.', ".......").replace('D', "D......"));
        assert_eq!(legal_rows(weekends.clone(), (2, 2), &rows.each_ref().map(|it| &**it)), legal);
    }
}

#[test]
fn skills_go_back_as_far_as_cost_allows() {
    let mut restored = 0;
    for seed in seeds(60) {
        let rng = &mut Rng::with_seed(seed);
        let size = Size { people: 2, days: 2, shifts: 1, skills: 2, rules: 0, ward_rules: 3 };
        let model = generated(rng, &size);
        let mut legal = rosters(&model);
        legal.retain(|roster| score(&model, roster).is_legal());
        let Some((given, found)) = rng.choice(&legal).zip(rng.choice(&legal)) else { continue };
        let like = |roster: &&Roster| {
            Change::between(found, roster).iter().all(|change| change.from.shift == change.to.shift)
        };
        let rank = |it: &Roster| (score(&model, it).cost, Change::between(given, it).len());
        let cheapest = legal.iter().filter(like).rev().min_by_key(|it| rank(it).0).unwrap();
        let kept = keep_skills(&model, cheapest.clone(), given, AMPLE);
        assert!(like(&&kept) && score(&model, &kept).is_legal(), "seed {seed}");
        assert_eq!(Some(rank(&kept)), legal.iter().filter(like).map(rank).min(), "seed {seed}");
        restored += u32::from(kept != *cheapest);
    }
    assert!(restored > 3, "{restored}");
}

#[test]
fn planning_rounds_again_agrees_with_enumeration() {
    let mut changed = 0;
    for seed in seeds(60) {
        let (text, model) = rounds::tiny(seed);
        let rng = &mut Rng::with_seed(seed);
        let before = trial::with_rules(&model, trial::rules(&model).filter(|_| rng.u8(..3) > 0));
        let Some((published, _)) = AMPLE.solve(&before, None).unwrap().best else { continue };
        let (frozen, change_cost) = (rng.i32(0..3), rng.i64(0..8));
        let model = planned(&model, &published, frozen, change_cost).model;
        let Ok(best) = rounds::enumerate::optimum(&model) else { continue };
        rounds::prove_unaided(&text, &model, best);
        let solved = AMPLE.solve(&model, Some(&published)).unwrap();
        assert_eq!((solved.best.as_ref().map(|it| it.1), solved.bound), (best, best), "{text}");
        if let Some((found, _)) = solved.best {
            let changes = Change::between(&published, &found);
            assert!(changes.iter().all(|change| change.day >= frozen), "{text}");
            changed += u32::from(!changes.is_empty());
        }
    }
    assert!(changed > 10, "{changed}");
}
