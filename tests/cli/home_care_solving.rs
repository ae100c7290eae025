//! Solving models with rounds: their reasons, and planning them again.

use super::*;

/// Ada makes both visits on all three days, at 70 a day. Bo costs twice as much.
const CARE: &str = "\
horizon 2027-03-01..2027-03-03
skill Aide, Nurse
round Round { works 0min..6h }
leave Sick
place Office at 0, 0
place Smit at 10, 0
place Jansen at 10, 0
place Farm at 200, 0
speed 60 per 1h
staff Ada skills Aide
staff Bo skills Aide
for everyone { base Office; available 06:00-22:00 }
for Ada { pay 1 per 1min }
for Bo { pay 2 per 1min }
visit Smit lasts 30min starts 08:00..08:30
visit Jansen lasts 20min starts 08:00..09:00
";

fn with(lines: &str) -> Folder {
    Folder::new(&format!("{CARE}{lines}\n"))
}

fn solved(folder: &Folder, options: &str, status: i32) -> Value {
    folder.run(&format!("solve model.roster --json --work-limit 2000 {options}"), status).json()
}

fn lines_of(entries: &Value) -> Vec<i64> {
    entries.as_array().unwrap().iter().map(|it| it["line"].as_i64().unwrap()).collect()
}

fn broken(result: &Value) -> Vec<i64> {
    let violations = result["violations"].as_array().unwrap().iter();
    lines_of(&violations.filter(|it| it["hard"] == true).cloned().collect())
}

#[test]
fn a_conflict_names_the_visit_and_says_why() {
    let cases: [(&str, &[i64], &str); 9] = [
        (
            "visit Smit lasts 1h starts 12:00..13:00 on Tue by Nurse",
            &[17],
            "The visit to Smit (12:00–13:00) cannot be made on Tue 2 Mar: nobody is qualified and allowed to make it.",
        ),
        (
            "visit Smit lasts 1h starts 21:30..23:00 on Tue",
            &[17],
            "it lies outside the hours of Ada and Bo, and nobody else may make it.",
        ),
        ("visit Farm lasts 1h on Tue by Bo", &[17], "it is too far for Bo to get there and back"),
        ("visit Smit lasts 7h on Tue", &[17], "it lasts 7h, which is too long for a round."),
        (
            "visit Smit lasts 1h starts 11:00..11:10 on Wed by Ada
             visit Jansen lasts 1h starts 11:20..11:30 on Wed by Ada",
            &[17, 18],
            "The visits to Smit (11:00–11:10) and Jansen (11:20–11:30) cannot all be made on Wed 3 Mar. They clash",
        ),
        (
            "visit Smit lasts 1h starts 20:30..20:40 on Mon by Ada
             visit Jansen lasts 1h starts 06:30..07:00 on Tue by Ada
             for everyone { require rest() >= 11h }",
            &[17, 18, 19],
            "within the rules on rest for Ada. Only Ada may make them.",
        ),
        (
            "visit Smit lasts 3h starts 12:00..13:00 times 2 by Bo
             for Bo { require hours(work) <= 6h }",
            &[17, 18],
            "The visit to Smit (12:00–13:00, 2 times) cannot be made on Mon 1 Mar to Wed 3 Mar within the rules on hours for Bo.",
        ),
        (
            "visit Smit lasts 1h starts 12:00..13:00 by Bo\nfor Bo { grant Sick on Wed }",
            &[17, 18],
            "on Wed 3 Mar within the rules on leave for Bo.",
        ),
        (
            "visit Farm lasts 1h on Tue cost 5
             for Bo { require Round on Tue; require travel() <= 10min }",
            &[18, 18],
            "Bo cannot keep all their own rules",
        ),
    ];
    for (lines, culprits, words) in cases {
        let result = solved(&with(lines), "", 3);
        let text = result["reason"]["text"].as_str().unwrap();
        assert!(text.contains(words), "{lines}\n{text}");
        assert_eq!(lines_of(&result["conflict"]), culprits, "{lines}");
        assert_eq!(result["reason"]["minimal"], true, "{lines}");
    }
}

#[test]
fn a_conflict_has_the_row_of_its_visit() {
    let folder = Folder::copy_of("examples/home-care");
    let clients = folder.read("clients.csv").replace("Celik,3,tr,,", "Celik,3,tr,Ceren,");
    folder.write("clients.csv", clients);
    let result = folder.run("solve home-care.roster --json --work-limit 2000", 3).json();
    let text = result["reason"]["text"].as_str().unwrap();
    assert!(text.contains("Celik") && text.contains("nobody is qualified"), "{text}");
    let [rule, row] = &result["conflict"].as_array().unwrap()[..] else { panic!("{result}") };
    assert_eq!([&rule["file"], &row["file"]], ["home-care.roster", "clients.csv"]);
    assert_eq!(row["line"], 4);
}

#[test]
fn the_closest_plan_keeps_the_rules_and_misses_the_fewest_visits() {
    // Monday evening rules out two visits on Tuesday morning, and nobody is a nurse.
    let folder = with(
        "visit Smit lasts 1h starts 20:30..20:40 on Mon by Ada
         visit Jansen lasts 10min starts 06:30..07:00 on Tue by Ada
         visit Smit lasts 10min starts 06:30..07:00 on Tue by Ada
         visit Smit lasts 10min on Wed by Nurse
         for everyone { require rest() >= 11h }",
    );
    let result = solved(&folder, "--relax", 3);
    assert_eq!(broken(&result), [17, 20]);
    assert_eq!(result["relaxed"], json!({"least": true, "cheapest": true}));
    assert_eq!(result["cost"], 70 + 140 + 70);

    // Where the other rules cannot hold by themselves, they give way too.
    let result =
        solved(&with("for Bo { require Round on Tue; require travel() <= 10min }"), "--relax", 3);
    assert_eq!((broken(&result), &result["cost"]), (vec![17], &json!(70 + 70 + 70 - 20 + 80)));
}

#[test]
fn a_wish_against_a_round_has_a_price_or_a_conflict() {
    let folder = with(
        "visit Smit lasts 10min starts 08:00..10:00 on Wed by Ada
         for Ada { prefer off on Tue | Wed cost 5 }",
    );
    solved(&folder, "-o plan.json", 0);
    let answers = folder.run("why model.roster plan.json --json --work-limit 2000", 0).json();
    let [tuesday, wednesday] = &answers["wishes"].as_array().unwrap()[..] else {
        panic!("{answers}")
    };
    assert_eq!((&tuesday["price"], &tuesday["fewest"]), (&json!(65), &json!(true)));
    assert_eq!(tuesday["changes"].as_array().unwrap().len(), 2);
    assert_eq!(wednesday["answer"], "impossible");
    assert_eq!(lines_of(&wednesday["conflict"]), [17, 18]);
}

/// Publishes the best plan of one model, and plans again with another.
fn replanned(before: &str, after: &str, options: &str, status: i32) -> Value {
    let folder = Folder::new(before);
    solved(&folder, "-o plan.json", 0);
    folder.write("model.roster", after);
    solved(&folder, &format!("--from plan.json {options}"), status)
}

fn changes(result: &Value) -> Vec<(&str, i64)> {
    let changes = result["changes"].as_array().unwrap().iter();
    changes.map(|it| (it["staff"].as_str().unwrap(), it["day"].as_i64().unwrap())).collect()
}

#[test]
fn a_change_has_to_be_worth_its_cost() {
    let dearer = CARE.replace("pay 1 per", "pay 3 per");
    let kept = replanned(CARE, &dearer, "", 0);
    assert_eq!((changes(&kept), &kept["cost"], &kept["bound"]), (vec![], &json!(630), &json!(630)));
    assert_eq!(changes(&replanned(CARE, &dearer, "--change-cost 36", 0)), []);
    let moved = replanned(CARE, &dearer, "--change-cost 34 --freeze-before 2027-03-03", 0);
    assert_eq!((changes(&moved), &moved["cost"]), (vec![("Ada", 2), ("Bo", 2)], &json!(628)));
}

#[test]
fn a_sick_nurses_visits_go_to_another_even_if_they_are_optional() {
    for care in [
        CARE.into(),
        CARE.replace("..08:30", "..08:30 cost 300").replace("..09:00", "..09:00 cost 900"),
    ] {
        let sick = format!("{care}for Ada {{ grant Sick on Tue }}");
        let result = replanned(&care, &sick, "--freeze-before 2027-03-02", 0);
        assert_eq!(changes(&result), [("Ada", 1), ("Bo", 1)]);
        let each = result["replan"]["change_cost"].as_i64().unwrap();
        assert_eq!(each, if care == CARE { 96_000 } else { 150 });
        assert_eq!(
            (&result["status"], &result["cost"]),
            (&json!("optimal"), &json!(280 + 2 * each))
        );
    }
}

#[test]
fn visits_that_are_cancelled_or_added_leave_the_frozen_days_alone() {
    let frozen = "--freeze-before 2027-03-03";
    let excused = |result: &Value| lines_of(&result["replan"]["excused"]);
    let cancelled = replanned(CARE, &CARE.replace("..09:00", "..09:00 on Mon"), frozen, 0);
    assert_eq!((changes(&cancelled), excused(&cancelled)), (vec![("Ada", 2)], vec![16]));
    assert_eq!(cancelled["assignments"][2]["parts"].as_array().unwrap().len(), 1);

    let fewer = replanned(CARE, &CARE.replace("..09:00", "..09:00 times 1"), frozen, 0);
    assert_eq!((changes(&fewer), excused(&fewer)), (vec![("Ada", 2)], vec![16]));
    for (days, missed) in [("", vec![17, 17]), ("times 2", vec![17]), ("times 1", vec![])] {
        let more = format!("{CARE}visit Smit lasts 10min starts 08:00..10:00 {days}");
        let result = replanned(CARE, &more, frozen, 0);
        assert_eq!((changes(&result), excused(&result)), (vec![("Ada", 2)], missed));
    }
}

/// Each part of each round, as its day, its kind and its client.
fn stops(result: &Value) -> Vec<String> {
    let rounds = result["assignments"].as_array().unwrap().iter();
    let parts = rounds.flat_map(|round| {
        let parts = round["parts"].as_array().unwrap().iter();
        parts.map(|it| format!("{} {} {}", round["day"], it["kind"], it["at"]).replace('"', ""))
    });
    parts.collect()
}

#[test]
fn the_visits_of_a_client_who_has_left_are_dropped() {
    let care = CARE.replace("..08:30", "..08:30 on Mon | Wed");
    let without = |name: &str| {
        let lines = care.lines().filter(|line| !line.contains(name));
        lines.collect::<Vec<_>>().join("\n")
    };
    for after in [without("Jansen"), without("visit Jansen")] {
        let folder = Folder::new(&care);
        solved(&folder, "-o plan.json", 0);
        folder.write("model.roster", after);
        folder.run("score model.roster plan.json", 1).complains(&["`Jansen`"]);
        let run = folder.run(
            "solve model.roster --from plan.json --freeze-before 2027-03-03 --change-cost 1000 \
             -o new.json -o new.html -o new.xlsx -o new.ics",
            0,
        );
        assert!(
            run.err.contains("has a visit to `Jansen` that is not in the model"),
            "{}",
            run.err
        );
        assert!(run.out.contains("Jansen → off"), "{}", run.out);
        assert!(folder.read("new.ics").contains("STATUS:CANCELLED"));
        let result: Value = serde_json::from_str(&folder.read("new.json")).unwrap();
        assert_eq!(result["replan"]["dropped"], json!(["Jansen"]));
        assert_eq!(changes(&result), [("Ada", 0), ("Ada", 1), ("Ada", 2)]);
        assert_eq!(stops(&result), ["0 visit Smit", "2 visit Smit"]);
        // The frozen round keeps its length, and the other is a change that makes it shorter.
        assert_eq!(result["cost"], 70 + 50 + 1000);
        assert_eq!(folder.run("score model.roster new.json --json", 0).json()["cost"], 70 + 50);
    }
}

#[test]
fn a_break_at_a_client_who_has_left_goes_to_another() {
    let long = "horizon 2027-03-01..2027-03-01; staff Ada; speed 60 per 1h
        round Round { works 1h..9h breaks 30min; stretch 3h }
        place A at 0, 0; visit A lasts 1h starts 08:00
        place C at 20, 0; visit C lasts 1h starts 12:30";
    let before = format!("{long}\nplace B at 10, 0; visit B lasts 1h starts 09:10");
    let result = replanned(&before, long, "--freeze-before 2027-03-02", 0);
    assert_eq!(stops(&result), ["0 visit A", "0 break C", "0 visit C"]);
}

#[test]
fn a_clients_visits_are_known_by_their_times_when_their_numbers_change() {
    let [noon, evening] =
        ["12:00", "13:00"].map(|it| format!("visit Smit lasts 10min starts {it}\n"));
    let both = format!("{CARE}{noon}{evening}");
    let swapped = replanned(&both, &format!("{CARE}{evening}{noon}"), "", 0);
    assert_eq!((changes(&swapped), &swapped["replan"]["dropped"]), (vec![], &json!([])));
    for left in [noon, evening] {
        let result = replanned(&both, &format!("{CARE}{left}"), "--freeze-before 2027-03-03", 0);
        assert_eq!(result["replan"]["dropped"], json!(["Smit"]));
        assert_eq!((stops(&result).len(), &result["replan"]["excused"]), (9, &json!([])));
    }
}

#[test]
fn a_frozen_round_that_the_model_no_longer_allows_is_a_conflict() {
    let later = CARE.replace("08:00..09:00", "10:00..11:00");
    let result = replanned(CARE, &later, "--freeze-before 2027-03-02", 3);
    assert_eq!(result["conflict"][0]["file"], "plan.json");
    assert_eq!(changes(&replanned(CARE, &later, "", 0)).len(), 3);
}

#[test]
fn the_example_is_proven_and_repeats_on_any_number_of_threads() {
    let folder = Folder::copy_of("examples/home-care");
    let run =
        |options: &str| folder.run(&format!("solve home-care.roster --json {options}"), 0).json();
    let best = run("--work-limit 5000 -o plan.json");
    assert_eq!(best["status"], "optimal");
    assert_eq!(
        folder.run("score home-care.roster plan.json --json", 0).json()["cost"],
        best["cost"]
    );
    let [one, two] = [1, 2].map(|it| run(&format!("--seed 7 --work-limit 20 --threads {it}")));
    assert_eq!((&one["assignments"], &one["bound"]), (&two["assignments"], &two["bound"]));

    let hurried =
        folder.command("solve home-care.roster --json --time-limit 0.001").output().unwrap();
    assert!(matches!(hurried.status.code(), Some(0 | 4)), "{hurried:?}");
    let hurried: Value = serde_json::from_slice(&hurried.stdout).unwrap();
    assert!(hurried["bound"].as_i64().unwrap() <= best["cost"].as_i64().unwrap());
}

#[test]
fn each_stage_of_the_example_can_be_shown() {
    let folder = Folder::copy_of("examples/home-care");
    for (stage, word) in
        [("model", "Adler"), ("resources", "cuts"), ("graph", "digraph"), ("master", "Visits")]
    {
        let shown = folder.run(&format!("compile home-care.roster --emit {stage}"), 0).out;
        assert!(shown.contains(word), "{stage}: {shown}");
    }
}

#[test]
fn a_model_may_have_nothing_to_do_or_nobody_to_do_it() {
    let start = "horizon 2027-03-01..2027-03-02; round Round {}; place Smit; skill Nurse";
    for (rest, cost) in [
        ("", Some(0)),
        ("visit Smit lasts 1h", None),
        ("staff Ada", Some(0)),
        ("staff Ada; for Ada { require rest() >= 11h; prefer Round cost 2 }", Some(4)),
        ("staff Ada; require cover(Round) >= 1", None),
        ("staff Ada; visit Smit lasts 1h by Nurse cost 7", Some(14)),
        ("staff Ada; visit Smit lasts 1h by Nurse times 1", None),
    ] {
        let folder = Folder::new(&format!("{start}\n{rest}"));
        for options in ["", "--relax"] {
            let result = solved(&folder, options, if cost.is_some() { 0 } else { 3 });
            assert_eq!(result["bound"].as_i64(), cost, "{rest}");
        }
        folder.run("compile model.roster --emit master", 0);
    }
}

#[test]
fn a_visit_that_only_a_sick_nurse_may_make_is_found_with_little_work() {
    let folder = Folder::copy_of("examples/home-care");
    let sick = "leave Sick\nfor \"Ceren\" { grant Sick on Wed | Thu }";
    folder.write("home-care.roster", folder.read("home-care.roster") + sick);
    let result = folder.run("solve home-care.roster --json --work-limit 10", 3).json();
    assert_eq!(
        result["reason"]["text"],
        "The visit to Celik (09:00–11:00) cannot be made on Thu 4 Mar within the rules on leave for \
         Ceren. Only Ceren may make it."
    );
    assert_eq!((&result["reason"]["minimal"], &result["root_bound"]), (&json!(true), &Value::Null));
}
