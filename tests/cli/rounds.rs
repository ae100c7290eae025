//! Rounds: in `test` blocks, in JSON, and in the home care example.

use super::*;

#[test]
fn rules_judge_the_visits_and_times_of_a_round() {
    let results = Folder::new(include_str!("rounds.roster")).run("test model.roster", 0);
    assert_eq!((&*results.out, &*results.err), ("42 tests: 42 passed.\n", ""));
}

#[test]
fn a_faulty_round_in_a_test_is_refused() {
    for (row, words) in [
        ("Round", "a round needs its times and its visits"),
        ("Round(08:00-12:00)", "a round needs its times and its visits"),
        ("Desk(08:00-12:00, Smit@08:00)", "`Desk` is no round"),
        ("Round(08:00-12:00, Smith@08:00)", "did you mean `Smit`"),
        ("Round(08:00-12:00, Office@08:00)", "`Office` has no visit"),
        ("Round(08:00-12:00, Smit@07:00)", "does not follow the times before it"),
        ("Round(08:00-12:00, Smit@08:00, 09:00)", "no visit and no break"),
    ] {
        let folder = Folder::new(&format!(
            "test \"t\" {{
              horizon 2027-03-01..2027-03-02; staff Ada; shift Desk 08:00-12:00
              round Round {{}}; place Office; place Smit; visit Smit lasts 1h
              roster Ada: {row}; expect legal
            }}"
        ));
        let errors = folder.run("test model.roster", 1).err;
        assert!(errors.contains(words) && errors.contains("model.roster:4"), "{errors}");
    }
}

/// Two visits that only their order tells apart.
const TWICE: &str = "horizon 2027-03-01..2027-03-01
round Round {}; place Office; place Smit; skill Nurse; staff Ada skills Nurse
visit Smit lasts 1h starts 08:00..12:00
visit Smit lasts 1h starts 08:00..09:00";

const PLAN: &str = r#"{"assignments": [{"staff": "Ada", "day": 0, "start": 480, "end": 700, "parts": [
{"kind": "visit", "start": 480, "end": 540, "at": "Smit"},
{"kind": "visit", "start": 600, "end": 660, "at": "Smit"}]}]}"#;

#[test]
fn a_result_says_which_of_a_clients_visits_each_is() {
    let folder = Folder::new(TWICE);
    folder.write("plan.json", PLAN);
    let first = folder.run("score model.roster plan.json --json -o again.json", 0).json();
    let parts = &first["assignments"][0]["parts"];
    assert_eq!([&parts[0]["visit"], &parts[1]["visit"]], [2, 1]);
    let second = folder.run("score model.roster again.json --json", 0).json();
    assert_eq!(first["assignments"], second["assignments"]);
    folder.write("plan.json", PLAN.replace(r#""end": 540"#, r#""end": 540, "visit": 1"#));
    folder.run("score model.roster plan.json", 3);
}

#[test]
fn travel_is_charged_in_each_period_of_its_scope_and_no_other() {
    for (scope, cost) in [("per weekend", 0), ("within any 2 days", 2 * 20)] {
        let folder = Folder::new(&format!(
            "horizon 2027-03-01..2027-03-07
            round Round {{}}; place Office at 0, 0; place Smit at 10, 0; speed 60 per 1h; staff Ada
            for Ada {{ base Office; prefer travel() <= 0h {scope} cost 1 per 1min }}
            visit Smit lasts 1h starts 08:00..09:00 on Wed"
        ));
        let result = folder.run("solve model.roster --json --work-limit 1000", 0).json();
        assert_eq!([&result["cost"], &result["bound"]], [cost, cost], "{scope}");
    }
}

#[test]
fn a_faulty_round_in_json_is_refused() {
    let folder = Folder::new(TWICE);
    for (right, wrong, words) in [
        ("Smit", "Smith", "unknown client `Smith`"),
        ("Smit", "Office", "`Office` has no visit"),
        (r#""end": 540"#, r#""end": 540, "visit": 3"#, "has no visit number 3"),
        (r#""end": 540"#, r#""end": 540, "visit": 0"#, "count from 1 to 2"),
        (r#""kind": "visit""#, r#""kind": "work""#, "a visit or a break"),
        (r#", "at": "Smit""#, "", "name the client in `at`"),
        (r#""end": 700, "#, "", "needs its times"),
        (r#""day": 0"#, r#""day": 0, "skill": "Nurse""#, "no skill is filled on a round"),
        ("540", "601", "in order of time"),
        ("540", "480", "is not after the start"),
        ("700", "650", "in order of time"),
        ("700", "9000000000000000000", "lasts more than"),
        ("480", "-9000000000000000000", "does not start on day 0"),
    ] {
        folder.write("plan.json", PLAN.replace(right, wrong));
        folder.run("score model.roster plan.json", 1).complains(&["plan.json:1", words]);
    }
}

/// Whether the example's weekly rest is kept by a round of half an hour at each of these days and hours.
fn has_weekly_rest(rounds: &[(i64, i64)]) -> bool {
    let folder = Folder::copy_of("examples/home-care");
    let duties = rounds.iter().map(|&(day, hour)| {
        let start = (24 * day + hour) * 60;
        let visit = json!({"kind": "visit", "start": start, "end": start + 30, "at": "Babic"});
        json!({"staff": "Ceren", "day": day, "start": start, "end": start + 60, "parts": [visit]})
    });
    folder.write("plan.json", json!({"assignments": duties.collect::<Vec<_>>()}).to_string());
    let result = folder.run("score home-care.roster plan.json --json", 3).json();
    let mut rules = result["violations"].as_array().unwrap().iter().map(|it| &it["rule"]);
    !rules.any(|rule| rule.as_str().unwrap().contains("36 hours"))
}

#[test]
fn the_examples_weekly_rest_holds_a_whole_day_off() {
    let week = |rounds: &[(i64, i64)]| [rounds, &[(3, 9), (4, 9), (5, 9), (6, 9)]].concat();
    assert!(has_weekly_rest(&week(&[(0, 20), (2, 9)])));
    assert!(!has_weekly_rest(&week(&[(0, 21), (2, 9)])));
    assert!(!has_weekly_rest(&week(&[(0, 2), (1, 20), (2, 9)])));
    assert!(has_weekly_rest(&week(&[(1, 9), (2, 9)])));
    assert!(has_weekly_rest(&[0, 1, 2, 3, 4, 5].map(|day| (day, 9))));
}

#[test]
fn a_fault_in_the_examples_tables_names_its_row() {
    for (table, right, wrong, words) in [
        (
            "clients.csv",
            "07:00,08:30",
            "08:30,07:00",
            ["clients.csv:2", "window ends before it starts"],
        ),
        ("clients.csv", ",40,", ",-40,", ["clients.csv:2", "must lie between `1min`"]),
        ("clients.csv", "Ceren", "Cerem", ["clients.csv:5", "did you mean `Ceren`"]),
        ("nurses.csv", "Anja,3,2", "Anja,2,3", ["nurses.csv:2", "range of skills ends before"]),
        ("travel.csv", "\nHaas,", "\nHase,", ["travel.csv:13", "no place called `Hase`"]),
        (
            "travel.csv",
            "office,0,12,12,14,11",
            "office,0,12,12,14,",
            ["clients.csv:2", "from `office` to `Adler`"],
        ),
        (
            "travel.csv",
            "office,0,12",
            "office,0,-12",
            ["travel.csv:2", "a travel time lies between"],
        ),
    ] {
        let folder = Folder::copy_of("examples/home-care");
        folder.write(table, folder.read(table).replace(right, wrong));
        folder.run("check home-care.roster", 1).complains(&words);
    }
}

#[test]
fn a_table_may_spell_a_place_in_any_case() {
    let folder = Folder::copy_of("examples/home-care");
    let listing = || folder.run("compile home-care.roster --emit model", 0).out;
    let before = listing();
    folder.write("travel.csv", folder.read("travel.csv").to_uppercase());
    assert_eq!(listing(), before);
}

/// Each law module, the arguments of its `all`, and its rules that rounds by day cannot take.
const LAWS: [(&str, &str, &[&str]); 6] = [
    ("eu.working_time", "", &[]),
    ("de.arbeitszeitgesetz", "", &["breaks"]),
    ("nl.arbeidstijdenwet", "", &["breaks"]),
    ("uk.resident_doctors", "(4, first_day)", &[]),
    ("us.acgme", "(first_day)", &[]),
    ("jp.nursing", "(none)", &["forward_rotation"]),
];

#[test]
fn the_laws_hold_for_rounds_by_day_or_are_refused_by_name() {
    for (module, arguments, refused) in LAWS {
        let folder = Folder::new(&format!(
            "use std.{module} as law
            horizon 2027-03-01..2027-03-07; staff Ada; place Smit
            round Round {{ works 0min..5h; works 5h..9h breaks 45min }}
            visit Smit lasts 6h starts 08:00..09:00 on Mon..Fri
            for Ada {{ available 07:00-19:00; pay 1 per 1h; apply law.all{arguments} }}"
        ));
        let run = "solve model.roster --json --work-limit 1000";
        if refused.is_empty() {
            assert_eq!(folder.run(run, 0).json()["cost"], 5 * 6, "{module}");
        } else {
            let errors = folder.run(run, 1).err;
            assert_eq!(errors.matches("help:").count(), refused.len(), "{errors}");
            let named = |rule| errors.contains(&format!("apply {rule}"));
            assert!(refused.iter().all(named) && errors.contains("model.roster:5"), "{errors}");
        }
    }
}
