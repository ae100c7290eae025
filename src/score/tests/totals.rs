use std::sync::Arc;

use super::*;

fn window(length: Day) -> Scope {
    Scope::Every { length, step: 1, first: 0 }
}

fn opened(measure: Measure, limits: Limits, scope: Scope, opening: i64) -> Rule {
    let body = Body::Range { measure, limits, opening: Some(opening) };
    Rule { origin: OriginId(0), scope, on: DaySet::all(), body }
}

#[test]
fn a_total_over_the_horizon_ignores_history() {
    let rule = rule(Measure::Count(work()), limits(Some(2), Some(3)), Scope::Horizon);
    assert_costs(&rule, &[("EEE|.....", 2), ("EEE|ELN..", 0), ("ELNEL", 2), ("__E__", 1)]);
}

#[test]
fn each_penalty_prices_the_distance_in_its_own_way() {
    let cost = |penalty| {
        let limits = Limits { min: None, max: Some(Limit { value: 11 * HOUR + 30, penalty }) };
        let score = judge(
            &rule(Measure::Hours { shifts: work(), split: false }, limits, Scope::Horizon),
            "EE",
        );
        (score.cost, score.is_legal())
    };
    assert_eq!(cost(Penalty::Hard), (0, false));
    assert_eq!(cost(Penalty::Linear { cost: 3, per: HOUR }), (15, true));
    assert_eq!(cost(Penalty::Squared { cost: 3, per: HOUR }), (75, true));
    assert_eq!(cost(Penalty::Once { cost: 3 }), (3, true));
    assert_eq!(cost(Penalty::Squared { cost: i64::MAX / 2, per: 1 }), (i64::MAX, true));
}

#[test]
fn a_window_that_sticks_out_can_break_a_maximum_only() {
    assert_costs(&rule(Measure::Count(work()), at_most(1), window(3)), &[("EE..", 2), ("E..E", 0)]);
    let rule = rule(Measure::Count(work()), at_least(1), window(3));
    assert_costs(&rule, &[("....", 2), ("..|....", 4), ("..E.", 0)]);
    assert_eq!(judge(&rule, "..E.").unjudged.len(), 3);
}

#[test]
fn limits_give_way_to_history() {
    let most = rule(Measure::Count(work()), at_most(1), window(4));
    assert_costs(&most, &[("EEE|.", 0), ("EEE|E", 3), ("...|E", 0)]);
    let least = rule(Measure::Count(work()), at_least(3), window(4));
    assert_costs(&least, &[("...|E", 0), ("...|.", 1), ("EEE|.", 0)]);
}

#[test]
fn on_keeps_only_some_days() {
    let on = &DaySet::weekly(0) | &DaySet::weekly(1);
    let rule = Rule { on, ..rule(Measure::Count(work()), at_least(2), WEEK) };
    assert_costs(&rule, &[("E.EEEEE..", 3), ("EE......", 0)]);
}

#[test]
fn months_and_years_follow_the_calendar() {
    let march_and_more = format!("{}EEE", ".".repeat(30));
    assert_costs(
        &rule(Measure::Count(work()), limits(Some(3), Some(3)), Scope::Month),
        &[(&march_and_more, 2)],
    );
    assert_costs(
        &rule(Measure::Count(work()), at_most(1), Scope::Month),
        &[(&march_and_more, 1), ("EE|E", 0)],
    );
    assert_costs(
        &rule(Measure::Count(work()), at_most(1), Scope::Year),
        &[(&march_and_more, 2), ("EE|E", 1)],
    );
}

#[test]
fn an_opening_balance_stands_in_for_history() {
    let count = || Measure::Count(work());
    assert_costs(&opened(count(), at_most(10), Scope::Year, 9), &[("EEE|EE.", 1)]);
    assert_costs(&opened(count(), at_most(10), Scope::Year, 12), &[("...", 0), ("E..", 1)]);
    let from_friday = Scope::Every { length: 7, step: 7, first: 4 };
    assert_costs(&opened(count(), at_least(6), from_friday, 1), &[("EEEE", 0), ("EE..", 2)]);
    assert_costs(&opened(count(), at_most(1), from_friday, 1), &[("....E", 0)]);
}

#[test]
fn hours_count_leave_only_if_the_set_holds_it() {
    let hours = |shifts| rule(Measure::Hours { shifts, split: false }, at_most(0), Scope::Horizon);
    assert_costs(&hours(work()), &[("EVN", 16 * HOUR)]);
    assert_costs(&hours(set("ELNV")), &[("EVN", 22 * HOUR)]);
}

#[test]
fn split_hours_cross_midnight() {
    let split = || Measure::Hours { shifts: work(), split: true };
    let most = rule(split(), at_most(4 * HOUR), Scope::DAY);
    assert_costs(&most, &[("N.", 3 * HOUR), (".N", 0), ("N|..", 0), ("N|L.", 8 * HOUR)]);
    assert_costs(
        &rule(split(), at_least(20 * HOUR), Scope::DAY),
        &[("N|L", 0), ("N|N", 7 * HOUR), (".|.", 8 * HOUR)],
    );
}

#[test]
fn weekends_count_once_each() {
    let weekends = || Measure::Weekends { shifts: work(), weekend: SAT_SUN };
    assert_costs(
        &rule(weekends(), at_most(0), Scope::Horizon),
        &[("EEEEE..", 0), ("EE|.....EE.....E", 2)],
    );
    let fortnight = Scope::Every { length: 14, step: 14, first: -7 };
    assert_costs(
        &rule(weekends(), at_least(2), fortnight),
        &[(".......|......E", 0), ("......E|.......", 1)],
    );
}

#[test]
fn distinct_counts_the_sets_that_occur() {
    let weekend = Scope::Every { length: 2, step: 7, first: 5 };
    let rule = rule(Measure::Distinct(vec![set("E"), set("L"), set(".")]), at_most(1), weekend);
    assert_costs(&rule, &[("ELNELEE", 0), (".....EL", 1), (".....N.", 0)]);
}

#[test]
fn the_longest_rest_lies_between_the_midnights() {
    let two_days = Scope::Every { length: 2, step: 2, first: 0 };
    let rule = rule(Measure::LongestRest, at_least(48 * HOUR), two_days);
    assert_costs(&rule, &[("..", 0), ("E.", 15 * HOUR), ("EL", 24 * HOUR), (".N", HOUR)]);
    assert_costs(&rule, &[("N|..", 0), ("N|.N", HOUR), (".N..", 8 * HOUR), ("EEE", 32 * HOUR)]);
}

fn cell(letters: &str) -> Pattern {
    Pattern::Cell { shifts: set(letters), days: DaySet::all() }
}

fn repeat(body: Pattern, min: u32, max: Option<u32>) -> Pattern {
    Pattern::Repeat { body: Box::new(body), min, max }
}

fn avoid(parts: Vec<Pattern>) -> Rule {
    rule(Measure::Matches(Arc::new(Pattern::Sequence(parts))), at_most(0), Scope::Horizon)
}

#[test]
fn matches_count_by_the_day_they_end_on() {
    let rule = avoid(vec![cell("E"), cell("L"), cell("E")]);
    assert_costs(&rule, &[("ELELE", 2), ("ELE|LE", 1), ("ELE|..", 0), ("EL", 0)]);
    assert_eq!(judge(&rule, "EL|E.ELE").violations[0].finding.days, [-2, -1, 0, 2, 3, 4]);
    let friday = Pattern::Cell { shifts: set("N"), days: DaySet::weekly(4) };
    assert_costs(&avoid(vec![friday, cell(".")]), &[("N.N.N.", 1)]);
    assert_costs(&avoid(vec![cell("."), cell("E")]), &[("_E.E", 1)]);
}

#[test]
fn patterns_repeat_and_branch() {
    let gap = |min, max| avoid(vec![cell("N"), repeat(cell("."), min, max), cell("E")]);
    let row = "NEN.EN..EN...E";
    assert_costs(&gap(0, Some(1)), &[(row, 2)]);
    assert_costs(&gap(2, Some(2)), &[(row, 1)]);
    assert_costs(&gap(2, None), &[(row, 2)]);
    assert_costs(&gap(0, None), &[(row, 4)]);
    assert_costs(&avoid(vec![Pattern::Either(vec![cell("E"), cell("EL")])]), &[("ELN", 2)]);
    assert_costs(&avoid(vec![repeat(cell("E"), 0, Some(1))]), &[("E.E", 2)]);
}

#[test]
fn nested_repeats_do_not_blow_up() {
    let nested = (0..40).fold(cell("E"), |body, depth| repeat(body, depth % 2, None));
    assert_costs(&avoid(vec![nested, cell("L")]), &[(&format!("{}L", "E".repeat(1000)), 1)]);
}
