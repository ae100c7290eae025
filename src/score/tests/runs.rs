use super::*;

const CLOSED: Edges = Edges { closed_start: true, closed_end: true };

fn run(limits: Limits, edges: Edges) -> Rule {
    rule(Measure::Run { shifts: work(), edges }, limits, Scope::Horizon)
}

#[test]
fn a_run_at_an_open_edge_has_no_minimum() {
    assert_costs(&run(at_least(3), Edges::default()), &[("E.E.E", 2), ("_E.E_", 0), (".EEE.", 0)]);
    assert_costs(&run(at_least(3), CLOSED), &[("E.E.E", 6)]);
    assert_costs(&run(at_least(3), Edges { closed_start: false, ..CLOSED }), &[("E..EE", 1)]);
}

#[test]
fn history_starts_a_run_but_is_not_blamed() {
    assert_costs(
        &run(at_least(3), Edges::default()),
        &[("E|E.", 1), ("E|..", 2), ("E.|..", 0), (".|E.", 2)],
    );
    assert_costs(
        &run(at_most(2), Edges::default()),
        &[("EEEE|..", 0), ("EEEE|E.", 1), ("E|EEE", 2)],
    );
}

#[test]
fn a_run_is_cut_at_its_period_and_at_uncounted_days() {
    let weekend = Scope::Every { length: 3, step: 7, first: 4 };
    let whole = Rule { scope: weekend, ..run(at_least(3), CLOSED) };
    assert_costs(&whole, &[("EEEEE.E", 4), ("....EEE", 0), ("EEEEEE.", 1), ("E|.......", 0)]);
    let weekdays = Rule { on: !&DaySet::one(2), ..run(limits(Some(2), Some(2)), Edges::default()) };
    assert_costs(&weekdays, &[("EEEEE", 0), (".EEE.", 0), (".EEEEE", 1)]);
}

#[test]
fn a_violation_gives_its_days_value_and_limit() {
    let finding = judge(&run(at_most(2), Edges::default()), "E|EE.").violations.remove(0).finding;
    assert_eq!(finding.breach, Breach::Outside { unit: Unit::DaysInARow, value: 3, limit: 2 });
    assert_eq!((finding.first_day(), finding.days), (Some(0), vec![-1, 0, 1]));
    assert_eq!(
        judge(&run(at_least(2), Edges::default()), "E|.").violations[0].finding.first_day(),
        Some(0)
    );
}

#[test]
fn weekends_form_runs() {
    let rule = |limits, edges| {
        rule(
            Measure::WeekendRun { shifts: work(), weekend: SAT_SUN, edges },
            limits,
            Scope::Horizon,
        )
    };
    let weeks = |marks: &str| marks.replace('x', "......E").replace('-', "EEEEE..");
    let open = Edges::default();
    assert_costs(
        &rule(at_most(1), open),
        &[(&weeks("xxx-x"), 2), (&weeks("xxx|x-"), 1), (&weeks("xxx|-"), 0)],
    );
    assert_costs(
        &rule(at_least(2), open),
        &[(&weeks("x-x-x"), 1), (&weeks("x|-"), 1), (&weeks("x-|-"), 0)],
    );
    assert_costs(&rule(at_least(2), open), &[("E|......", 1), ("E|.....", 0)]);
    assert_costs(&rule(at_least(2), CLOSED), &[(&weeks("x-x-x"), 3)]);
}

#[test]
fn rest_runs_across_days_off() {
    let rest = |after, before, limits| {
        rule(Measure::Rest { after, before, matching: None }, limits, Scope::Horizon)
    };
    let any = rest(work(), work(), at_least(11 * HOUR));
    assert_costs(&any, &[("LE", 3 * HOUR), ("N|E", 11 * HOUR), ("LE|.", 0), ("EL", 0)]);
    let after_nights = rest(set("N"), set("EL"), at_least(48 * HOUR));
    assert_costs(
        &after_nights,
        &[("NN.E", 24 * HOUR), ("NVL", 16 * HOUR), ("N..E", 0), ("N.EE", 24 * HOUR)],
    );
    assert_costs(&Rule { on: DaySet::one(3), ..any }, &[("LELE", 3 * HOUR)]);
    assert_costs(&rest(work(), work(), at_most(24 * HOUR)), &[("E.E..", 16 * HOUR)]);
}
