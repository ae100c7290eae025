//! Rounds, places and visits: what a snapshot cannot show.

use super::designs::refused;
use super::*;
use crate::model::{Interval, PlaceId, Routing, StaffId, Travel, VisitId};

const WEEK: &str = "horizon 2027-03-01..2027-03-07\n";
const CARE: &str = "horizon 2027-03-01..2027-03-07
round Round { works 0min..6h; works 6h..10h breaks 30min }
staff Ada; staff Bo; place A; place B\n";

fn routing(text: &str) -> Routing {
    model(text).routing.unwrap()
}

#[test]
fn a_faulty_round_is_refused() {
    for (text, words) in [
        ("round R { works 6h..4h }", "ends below its start"),
        ("round R { works 4h-6h }", "this length is negative"),
        ("round R { works -1h..4h }", "between `0h` and `48h`"),
        ("round R { works 0h..49h }", "between `1min` and `48h`"),
        ("round R { works 4h breaks 0min }", "between `1min`"),
        ("round R { works 4h breaks 5min, 5min }", "at most one break"),
        ("round R { works 4h..5h every 1h }", "no steps"),
        ("round R { works 7h; stretch 6h }", "no round fits this line"),
        ("round R { stretch 6h; stretch 5h }", "`stretch` is declared twice"),
        ("round R { load -1 }", "a load lies between"),
        ("round R { starts 08:00 }", "cannot stand in a round"),
        ("round R { for i in 1..17 { works i * 1h } }", "at most 16 `works` lines"),
        ("round R {}\nround S {}", "at most one round"),
        ("period 1h\nround R {}", "has no round"),
        ("shift D lasts 8h\nround R {}", "`D` needs clock times"),
        (
            "round R {}; shift A 08:00-09:00; shift B 10:00-11:00\nshift C = A + B",
            "no combinations",
        ),
        ("load 3", "belongs to a round"),
        ("place A\nvisit A lasts 1h", "needs a round"),
        ("staff Ada\nfor Ada { pay 1 per 1min of travel }", "needs a round"),
        ("for i in 1..2001 { place (\"P\" + i) }", "at most 2000 places"),
    ] {
        refused(&format!("{WEEK}{text}"), words);
    }
}

#[test]
fn faulty_places_visits_and_hours_are_refused() {
    for (text, words) in [
        ("place A", "`A` is declared twice"),
        ("place C at 1, 9999999999", "a coordinate lies between"),
        ("speed 0 per 1h", "must be above 0"),
        ("speed 1 per 1h; speed 2 per 1h", "`speed` is declared twice"),
        ("travel from A to C takes 5min", "no place called `C`"),
        ("travel from A to B takes -5min", "a travel time lies between"),
        ("travel from A to A takes 5min", "to itself takes no time"),
        ("travel from A to B takes 5min; travel from A to B takes 6min", "already takes 5min"),
        ("visit C lasts 1h", "no client called `C`"),
        ("visit A", "how long it lasts"),
        ("visit A lasts 0min", "between `1min`"),
        ("visit A lasts 1h lasts 2h", "repeats or contradicts"),
        ("visit A lasts 1h starts 11:00..09:00", "window ends before it starts"),
        ("visit A lasts 1h starts 09:00-09:00", "would last 24 hours"),
        ("visit A lasts 1h starts 9", "a time of day"),
        ("skill K; staff Cas skills K cost 5", "no skill is filled on a round"),
        ("visit A lasts 1h starts -1h..2h", "between `0h` and `48h`"),
        ("visit A lasts 1h starts 1h..100h", "between `0h` and `48h`"),
        ("visit A lasts 1h times 3 per week on Sat..Sun", "3 visits do not fit on 2"),
        ("visit A lasts 1h times -1", "cannot be negative"),
        ("visit A lasts 1h per week", "how often"),
        ("visit A lasts 1h cost -1", "cannot be negative"),
        ("for Ada { visit A lasts 1h }", "cannot be declared here"),
        ("for i in 0..5000 { visit A lasts 1h on Mon }", "at most 5000 visits"),
        ("base A", "does not say whom"),
        ("for Ada { base C }", "no place called `C`"),
        ("for Ada { base A; base B }", "already has a base"),
        ("for Ada { available 8h..7h }", "do not end after they start"),
        ("for Ada { available 24h..30h }", "start after their day"),
        ("for Ada { available 0h..49h }", "between `0h` and `48h`"),
        (
            "for Ada { available 08:00-12:00; available 14:00-18:00 on Tue }",
            "other hours on 2027-03-02",
        ),
        ("for Ada { pay 1 of travel }", "paid for by the time"),
        ("history Ada: Round", "`Round` is a round"),
        ("require carers(A) <= 1", "`A` has no visit"),
        ("require carers(A) >= 1", "only have a maximum"),
        ("visit A lasts 1h; prefer carers(A) <= 1 cost 2 squared", "one cost for each person"),
        ("pool P up to 2; visit A lasts 1h; require carers(A) <= 1", "the pool `P`"),
    ] {
        refused(&format!("{CARE}{text}"), words);
    }
}

#[test]
fn a_window_of_clock_times_may_pass_midnight() {
    for (window, starts) in [("09:00-11:00", 540..=660), ("23:00-01:00", 1380..=1500)] {
        let visits = routing(&format!("{CARE}visit A lasts 1h starts {window}")).visits;
        assert_eq!(visits[VisitId(0)].starts, starts);
    }
}

#[test]
fn only_a_way_that_a_round_could_take_needs_a_time() {
    let there = "travel from A to B takes 5min\n";
    let back = "from `B` to `A` is missing";
    refused(&format!("{CARE}{there}visit A lasts 1h; visit B lasts 1h"), back);
    refused(&format!("{CARE}{there}for Ada {{ base A }}\nvisit B lasts 1h"), back);
    refused(
        &format!("{CARE}{there}visit A lasts 1h starts 09:00; visit B lasts 1h starts 08:00"),
        back,
    );
    for apart in [
        "visit A lasts 1h starts 08:59; visit B lasts 1h starts 08:00",
        "visit A lasts 1h on Mon; visit B lasts 1h on Tue",
        "visit A lasts 1h by Ada; visit B lasts 1h by Bo",
        "for Ada { base A; available 08:00-12:00 on Mon }; visit B lasts 1h on Tue",
    ] {
        assert_eq!(
            routing(&format!("{CARE}{there}{apart}")).travel(PlaceId(1), PlaceId(0)),
            Travel::UNKNOWN
        );
    }
}

#[test]
fn coordinates_round_up_and_give_way_to_a_stated_time() {
    let routing = routing(&format!(
        "{WEEK}round R {{}}; staff Ada; speed 300 per 1h
        place A at 0, 0; place B at -30, 40; place C at 30, 41; place D at 0, 0
        place Far at 1_000_000_000, -1_000_000_000
        travel from B to A takes 3min"
    ));
    let from_a = [1, 2, 3, 4].map(|to| routing.travel(PlaceId(0), PlaceId(to)));
    assert_eq!((from_a, routing.travel(PlaceId(1), PlaceId(0))), ([10, 11, 0, 60_001], 3));
}

#[test]
fn a_period_that_is_cut_has_its_share_of_the_visits() {
    let routing = routing(
        "horizon 2027-03-04..2027-03-15; round R {}; staff Ada; place A
        visit A lasts 1h on Mon..Fri times 3 per week",
    );
    let needs: Vec<_> =
        routing.visits.iter().flat_map(|it| &it.needs).map(|it| (&it.days[..], it.times)).collect();
    assert_eq!(needs, [(&[0, 1][..], 2), (&[4, 5, 6, 7, 8], 3), (&[11], 1)]);
}

#[test]
fn hours_go_by_the_clock_and_each_seat_has_its_pools() {
    let routing = routing(
        "horizon 2027-03-27..2027-03-29 zone \"Europe/Berlin\"; round R {}; place A
        pool P up to 2; staff Ada from 2027-03-28; visit A lasts 1h by Ada
        for P { available 20:00-06:00 on Sat }",
    );
    let hours = |start: i64, end: i64| Some(Interval { start: 60 * start, end: 60 * end });
    assert_eq!(routing.carers[StaffId(1)].hours, [hours(20, 29), None, None]);
    assert_eq!(routing.carers[StaffId(2)].hours, [None, hours(24, 47), hours(47, 71)]);
    assert!(routing.visits.iter().all(|visit| *visit.by == [StaffId(2)]));
}

#[test]
fn what_a_shorter_round_could_make_worse_is_refused() {
    for (rule, words) in [
        ("require hours(work) >= 20h", "have no minimum"),
        ("prefer hours(work) == 20h cost 1 per 1h", "have no minimum"),
        ("require count(work) <= 2 or hours(work) >= 20h", "have no minimum"),
        ("require rest() <= 20h", "rest has no maximum"),
        ("require longest_rest() <= 60h", "rest has no maximum"),
        ("require rests(under: 11h) >= 1", "count of rests"),
        ("require rests(at_least: 11h) <= 1", "count of rests"),
        ("require rests(at_least: 8h, under: 11h) >= 1", "count of rests"),
        ("require if hours(work) <= 9h then count(work) <= 1", "set this condition off"),
        ("available 20:00-00:01; require hours(work, split: true) <= 9h", "cannot be split"),
        ("forbid longer_than(8h)", "for some rounds"),
        ("forbid break_under(30min)", "for some rounds"),
        ("forbid ending(12:00-12:01)", "for some rounds"),
        ("available 07:00-19:00; forbid overlapping(23:00-06:00)", "for some rounds"),
        ("if earliest_start(work) < 07:00 { forbid work }", "no set start"),
        ("require travel() >= 1h", "only have a maximum"),
        ("require travel() <= 1h or count(work) <= 1", "either-or"),
    ] {
        refused(&format!("{CARE}for Ada {{ {rule} }}"), words);
    }
    for (rule, words) in [
        (
            "shift Desk 09:00-17:00; for Ada { require hours(Desk, next: 48h) <= 10h }",
            "would bring more hours",
        ),
        ("require hours(work, by: everyone) >= 20h", "have no minimum"),
        ("require hours(work, by: Ada) <= hours(work, by: Bo)", "cannot be subtracted"),
        ("prefer fair(hours(work), total: 9h) cost 1 per 1h", "evened out"),
        ("require worst(fair(hours(work), total: 9h)) <= 1h", "evened out"),
        ("require spread(hours(work)) <= 1h", "evened out"),
        ("skill K; require cover(work as K) >= 1", "no skill is filled"),
        ("skill K; for Ada { require hours(work as K) <= 1h }", "needs a `period`"),
    ] {
        refused(&format!("{CARE}{rule}"), words);
    }
}

#[test]
fn what_it_can_only_make_better_is_taken() {
    let model = model(&format!(
        "{CARE}shift Desk 08:00-12:00
        for Ada {{
          require hours(Desk) >= 4h
          prefer hours(work) in 10h..20h cost 0 below, 1 per 1h squared above
          require if hours(work) >= 30h then rests(at_least: 36h) >= 1
          require rests(under: 11h) <= 1
          require rest(after: Desk, before: Desk) <= 72h
          prefer travel() <= 1h per day cost 1 per 15min squared
        }}
        require hours(work, by: everyone) <= 40h
        require spread(count(work)) <= 1"
    ));
    assert_eq!((model.staff[StaffId(0)].rules.len(), model.ward_rules.len()), (6, 2));
}

#[test]
fn a_selection_that_the_hours_settle_has_that_answer() {
    for (selection, rounds) in [
        ("starting(07:00-19:00)", 1),
        ("ending(07:00-19:00)", 1),
        ("overlapping(23:00-06:00)", 0),
        ("longer_than(10h30min)", 0),
        ("break_under(31min)", 1),
    ] {
        let model = model(&format!(
            "{CARE}for everyone {{ available 07:00-19:00 }}
            require cover(work) <= 5 + size({selection})"
        ));
        assert_eq!(model.ward_rules[0].limits.max.unwrap().value, 5 + rounds, "{selection}");
    }
    let circle = "for everyone { if size(starting(07:00-19:00)) == 0 { available 07:00-19:00 } }";
    assert!(shown(&check_text(format!("{CARE}{circle}"))).contains("depends on those hours"));
}

#[test]
fn the_laws_on_rest_and_hours_take_rounds() {
    for (module, rules) in [
        ("eu.working_time", "all"),
        ("de.arbeitszeitgesetz", "average_hours daily_rest hospital_rest"),
        ("nl.arbeidstijdenwet", "daily_rest weekly_rest weekly_hours average_hours night_hours"),
        ("uk.resident_doctors", "average_hours weekly_hours shift_length daily_rest"),
        ("us.acgme", "all(first_day)"),
        ("jp.nursing", "daily_rest shift_length shifts_in_a_row"),
    ] {
        for rule in rules.split(' ') {
            let checked = check_text(format!(
                "use std.{module} as law\n{CARE}for everyone {{ available 07:00-19:00; apply law.{rule} }}"
            ));
            assert!(checked.model.is_some(), "{}", shown(&checked));
        }
    }
}
