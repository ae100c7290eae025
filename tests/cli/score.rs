use super::*;

#[test]
fn a_broken_roster_is_shown_with_what_it_breaks() {
    let folder =
        Folder::new(&format!("{MODEL}for Bo {{\n## Short weeks\nrequire run(work) <= 1\n}}\n"));
    folder.write_roster(&[("Ada", 1, "Day"), ("Bo", 1, "Day"), ("Bo", 2, "Day")]);
    insta::assert_snapshot!(folder.run("score model.roster roster.json", 3).out);
    let result = folder.run("score model.roster roster.json --json", 3).json();
    assert_eq!(
        json!([result["status"], result["cost"], result["bound"]]),
        json!(["infeasible", 13, null])
    );
}

#[test]
fn a_long_grid_wraps_and_names_stay_text() {
    let folder = Folder::new(
        "language 1\nhorizon 2027-03-01..2027-04-11\nshift Early\nshift Evening\nshift 夜\n\
         staff \"田中\"\nstaff \"\\u{1b}[2JEve\"\n"
            .replace("shift 夜", "shift \"夜\"")
            .as_str(),
    );
    folder.write_roster(&[
        ("田中", 0, "夜"),
        ("田中", 1, "Evening"),
        ("\u{1b}[2JEve", 41, "Early"),
    ]);
    let text = folder.run("score model.roster roster.json", 0).out;
    assert!(!text.contains('\u{1b}'));
    insta::assert_snapshot!(text);
}

#[test]
fn a_faulty_roster_is_refused_at_its_place() {
    let folder = Folder::new(MODEL);
    let faults = [
        (r#"{"staff": "Adda", "day": 0, "shift": "Day"}"#, "did you mean `Ada`"),
        (r#"{"staff": "Ada", "day": 3, "shift": "Day"}"#, "outside the horizon"),
        (r#"{"staff": "Ada", "day": -1, "shift": "Day"}"#, "outside the horizon"),
        (r#"{"staff": "Ada", "day": 0, "shift": "Day", "skill": "Cook"}"#, "unknown skill `Cook`"),
        (r#"{"staff": "Ada", "day": 0, "date": "2027-03-02", "shift": "Day"}"#, "not day 0"),
        (r#"{"staff": "Bo", "date": "2027-03-01", "shift": "Day"}"#, "two assignments on day 0"),
        (r#"{"staff": "Ada", "shift": "Day"}"#, "has no day"),
        (r#"{"staff": 7, "day": 0, "shift": "Day"}"#, "expected a string"),
        (r#"{"staff": "Ada" "day": 0}"#, "expected `,`"),
    ];
    for (fault, words) in faults {
        let first = r#"{"staff": "Bo", "day": 0, "shift": "Day"}"#;
        folder.write("roster.json", format!("{{\"assignments\": [{first},\n{fault}\n]}}"));
        folder.run("score model.roster roster.json", 1).complains(&["roster.json:2", words]);
    }
    let deep = format!("{{\"assignments\": {}", "[".repeat(100_000));
    let deep_xml = "<Roster>".repeat(100_000);
    for text in [
        "",
        "\0\u{1}",
        "Ada,Day",
        "{}",
        r#"{"format": 2, "assignments": []}"#,
        "<a/>",
        &deep,
        &deep_xml,
    ] {
        folder.write("roster.json", text);
        folder.run("score model.roster roster.json", 1).complains(&["roster.json:1"]);
    }
}

#[test]
fn open_skills_are_chosen_and_given_ones_are_kept() {
    let folder = Folder::new(
        "language 1\nhorizon 2027-03-01..2027-03-02\nskill Nurse, Charge\nshift Day\n\
         staff Ada skills Nurse, Charge\nstaff Bo skills Nurse\n\
         require cover(Day as Charge) >= 1\nprefer cover(Day as Nurse) >= 2 cost 4\n",
    );
    let skills = |status| {
        let result = folder.run("score model.roster roster.json --json", status).json();
        let skills = result["assignments"].as_array().unwrap().iter().map(|it| it["skill"].clone());
        json!([skills.collect::<Value>(), result["cost"]])
    };
    folder.write_roster(&[("Ada", 0, "Day"), ("Ada", 1, "Day"), ("Bo", 0, "Day")]);
    assert_eq!(skills(0), json!([["Charge", "Charge", "Nurse"], 12]));
    folder.write(
        "roster.json",
        folder.read("roster.json").replacen("\"staff\"", "\"skill\":\"Nurse\",\"staff\"", 1),
    );
    assert_eq!(skills(3), json!([["Nurse", "Charge", "Nurse"], 8]));
}

#[test]
fn what_is_not_judged_yet_takes_a_line_for_each_rule_and_period() {
    let folder = Folder::new(
        "horizon 2027-03-01..2027-03-03\nshift Day\nfor i in 1..9 { staff (\"P\" + i) }\n\
         ## Full weeks\nfor everyone { require count(Day) >= 5 per week }\n",
    );
    folder.write_roster(&[]);
    let out = folder.run("score model.roster roster.json", 0).out;
    let lines: Vec<_> = out.lines().filter(|line| line.contains("Full weeks")).collect();
    assert_eq!(
        lines,
        ["  Mon 1 Mar to Wed 3 Mar: P1, P2, P3, P4, P5 and 4 more. Full weeks (model.roster:5)"]
    );
    let result = folder.run("score model.roster roster.json --json", 0).json();
    assert_eq!(result["unjudged"].as_array().unwrap().len(), 9);
}
