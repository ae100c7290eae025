use std::sync::Arc;

use super::*;

fn ahead(hours: i64, of: Ahead, limits: Limits) -> Rule {
    let scope = Scope::Every { length: 2 + hours as Day / 24, step: 1, first: 0 };
    rule(Measure::Ahead { span: hours * HOUR, of }, limits, scope)
}

#[test]
fn a_pattern_picks_the_rests_that_end_its_matches() {
    let cell = |letters| Pattern::Cell { shifts: set(letters), days: DaySet::all() };
    let pattern = Pattern::Sequence(["N", "N", ".", "ELN"].map(cell).into());
    let measure =
        Measure::Rest { after: work(), before: work(), matching: Some(Arc::new(pattern)) };
    assert_costs(
        &rule(measure, at_least(46 * HOUR), Scope::Horizon),
        &[("NN.E", 22 * HOUR), ("NN|.N", 6 * HOUR), (".N.E", 0), ("NN.E|.", 0)],
    );
}

#[test]
fn rests_are_counted_by_their_length_and_history_counts_too() {
    let rests = |after, at_least, under| {
        rule(
            Measure::Rests(Gaps { after, at_least, under, day_off: false }),
            at_most(1),
            Scope::Month,
        )
    };
    let short = rests(work(), None, Some(16 * HOUR));
    assert_costs(&short, &[("LELE", 1), ("L|ELE", 1), ("EEEE", 0)]);
    let this_year = Rule { scope: Scope::Year, ..short };
    assert_costs(&this_year, &[("LE|LE", 1), ("LELE|EE", 0), ("LELE|LE", 1)]);
    assert_costs(&rests(set("E"), Some(16 * HOUR), None), &[("EE..LLL", 1), ("LLLE", 0)]);
}

#[test]
fn a_rest_can_be_asked_to_hold_a_day_off() {
    let gaps = |day_off| Gaps { after: work(), at_least: Some(24 * HOUR), under: None, day_off };
    let rests = |day_off| rule(Measure::Rests(gaps(day_off)), at_most(0), Scope::Horizon);
    assert_costs(&rests(false), &[("EN", 1), ("N.E", 1), ("EE", 0)]);
    assert_costs(&rests(true), &[("EN", 0), ("N.E", 1), ("E|.E", 1), ("E.E.EN", 2)]);
}

#[test]
fn hours_ahead_are_cut_where_the_time_ends() {
    let rule = ahead(28, Ahead::Hours(work()), at_most(8 * HOUR));
    // From 15:00 on Monday to 19:00 on Tuesday.
    assert_costs(&rule, &[("LL", 4 * HOUR), ("L|L", 4 * HOUR), ("LN", 0), ("LE|.", 0), (".L", 0)]);
}

#[test]
fn rest_ahead_takes_the_days_after_the_horizon_as_free() {
    let rule = ahead(72, Ahead::LongestRest, at_least(36 * HOUR));
    assert_costs(&rule, &[("EE", 0), ("EEE", 20 * HOUR), ("EE|E", 20 * HOUR), ("EEE|.", 0)]);
    assert!(judge(&rule, "EE").unjudged.is_empty());
}

#[test]
fn total_rest_leaves_out_the_short_pieces() {
    let rule = |pieces| ahead(72, Ahead::TotalRest { pieces: pieces * HOUR }, at_least(56 * HOUR));
    // The first duty is followed by 40 hours, and after the second by 16.
    assert_costs(&rule(16), &[("E.E", 0)]);
    assert_costs(&rule(17), &[("E.E", 16 * HOUR)]);
}

#[test]
fn a_match_on_top_of_an_opening_balance_may_begin_in_history() {
    let cell = |letters| Pattern::Cell { shifts: set(letters), days: DaySet::all() };
    let measure = Measure::Matches(Arc::new(Pattern::Sequence(["N", "."].map(cell).into())));
    let body = Body::Range { measure: measure.clone(), limits: at_most(3), opening: Some(3) };
    let rule = Rule { body, ..rule(measure, at_most(3), Scope::Year) };
    assert_costs(&rule, &[("N|..", 1), ("N.|..", 0)]);
}
