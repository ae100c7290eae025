//! Conflicts, `--relax` and `why`.

use super::*;

const LEAVE: &str = "\
horizon 2027-03-08..2027-03-10
shift Day lasts 8h
leave Vacation credits 8h
staff Ada
staff Bo
for everyone { require run(work) <= 5 }
require cover(Day) >= 2
for Ada { grant Vacation on 2027-03-09 }
";

const CONTRACTS: &str = "\
horizon 2027-03-01..2027-03-10
shift Day lasts 8h
contract Part { require count(work) <= 4 }
staff Ada: Part
staff Bo: Part
require cover(Day) >= 1
";

fn places(conflict: &Value) -> Vec<String> {
    let place = |it: &Value| format!("{}:{}", it["file"].as_str().unwrap(), it["line"]);
    conflict.as_array().unwrap().iter().map(place).collect()
}

fn infeasible(model: &str, flags: &str) -> Value {
    Folder::new(model).run(&format!("solve model.roster --json {flags}"), 3).json()
}

fn broken(result: &Value) -> Vec<&Value> {
    result["violations"].as_array().unwrap().iter().filter(|it| it["hard"] == true).collect()
}

#[test]
fn leave_against_cover_names_just_those_two_lines() {
    let result = infeasible(LEAVE, "");
    assert_eq!(places(&result["conflict"]), ["model.roster:7", "model.roster:8"]);
    let [cover, leave] = [0, 1].map(|at| &result["conflict"][at]);
    assert_eq!(json!([cover["days"], leave["days"], leave["people"]]), json!([[1], [1], ["Ada"]]));
    let text = "Tuesday 9 March needs 2 people on Day, and only 1 can work.";
    assert_eq!(result["reason"], json!({"text": text, "minimal": true, "shortage": 1}));
    let out = Folder::new(LEAVE).run("solve model.roster", 3).out;
    assert!(out.contains(text) && out.contains("model.roster:7  require cover(Day) >= 2"), "{out}");
}

#[test]
fn ten_shifts_on_contracts_for_eight_are_two_short() {
    let by_day = (1..=10).map(|day| format!("require cover(Day) >= 1 on 2027-03-{day:02}\n"));
    let by_day = CONTRACTS.replace("require cover(Day) >= 1\n", &by_day.collect::<String>());
    let by_hours = CONTRACTS.replace("count(work) <= 4", "hours(work) <= 32h");
    for model in [CONTRACTS, &by_day, &by_hours] {
        let reason = &infeasible(model, "")["reason"];
        let text = reason["text"].as_str().unwrap();
        let start = "Monday 1 March to Wednesday 10 March needs 10 shifts on Day, \
                     and only 8 can be filled: 2 shifts short, for example 1 on Day on ";
        assert!(text.starts_with(start), "{text}");
        assert_eq!(json!([reason["shortage"], reason["minimal"]]), json!([2, true]));
    }
    let conflict = &infeasible(CONTRACTS, "")["conflict"];
    assert_eq!(places(conflict), ["model.roster:6", "model.roster:3"]);
    assert_eq!(conflict[0]["days"].as_array().unwrap().len(), 10);
}

#[test]
fn a_skill_that_is_short_across_shifts_is_found_before_the_search() {
    let model = "horizon 2027-03-08..2027-03-10\nshift Early\nshift Late\nshift Night\n\
        skill Nurse, Charge\nfor i in 1..3 { staff (\"C\" + i) skills Nurse, Charge }\n\
        for i in 1..9 { staff (\"N\" + i) skills Nurse }\nfor \"C1\" { require off on Tue }\n\
        for s in each work { require cover(s as Charge) >= 1 }\n\
        for s in each work { require cover(s as Nurse) >= 2 }\n";
    let result = infeasible(model, "");
    assert_eq!(places(&result["conflict"]), ["model.roster:9", "model.roster:8"]);
    assert_eq!(json!([result["nodes"], result["reason"]["shortage"]]), json!([0, 1]));
}

#[test]
fn the_sentence_counts_absences_that_the_conflict_does_not_need() {
    let model = "horizon 2027-03-08..2027-03-10\nshift Early\nskill Nurse, Charge\n\
        for i in 1..5 { staff (\"C\" + i) skills Nurse, Charge }\nstaff Ada skills Nurse\n\
        for Charge & !\"C1\" { require off on Tue }\nrequire cover(Early as Charge) >= 3\n";
    let text = "Tuesday 9 March needs 3 people on Early as Charge, and only 1 can work.";
    assert_eq!(infeasible(model, "")["reason"]["text"], text);
}

#[test]
fn days_that_play_no_part_are_left_out() {
    let model = "horizon 2027-03-01..2027-03-28\nshift Day\nstaff Ada\nstaff Bo\n\
        for everyone { require weekends(work) <= 1 }\nrequire cover(Day) >= 1\n";
    let result = infeasible(model, "");
    let days = result["conflict"][0]["days"].as_array().unwrap();
    assert!(days.len() == 3 && days.iter().all(|day| day.as_i64().unwrap() % 7 >= 5), "{days:?}");
    let text = result["reason"]["text"].as_str().unwrap();
    assert!(text.contains("March need 3 shifts on Day, and only 2 can be filled"), "{text}");
}

#[test]
fn a_library_rule_leads_back_to_the_users_line_and_history_is_mentioned() {
    let model = "use std.ward\nhorizon 2027-03-01..2027-03-14\nshift Day\nstaff Ada\nstaff Bo\n\
        history Ada: Day{3}\nfor everyone { apply ward.work_blocks(1, 3) }\n\
        for Ada { require Day on 2027-03-01 }\nrequire cover(Day) >= 1\n";
    let result = infeasible(model, "");
    assert_eq!(places(&result["conflict"]), ["model.roster:7", "model.roster:8"]);
    let text = "Ada cannot keep all their own rules on Monday 1 March, given the history.";
    assert_eq!(result["reason"]["text"], text);
}

#[test]
fn a_table_row_is_listed_beside_its_rule() {
    let rows = "for r in table \"leave.csv\" (who: Staff, day: Date) { for r.who { grant Vacation on r.day } }";
    let folder = Folder::new(&LEAVE.replace("for Ada { grant Vacation on 2027-03-09 }", rows));
    folder.write("leave.csv", "who,day\nAda,2027-03-09\n");
    let conflict = &folder.run("solve model.roster --json", 3).json()["conflict"];
    assert_eq!(places(conflict), ["model.roster:7", "model.roster:8", "leave.csv:2"]);
    assert!(folder.run("solve model.roster", 3).out.contains("leave.csv:2  Ada"));
}

#[test]
fn relax_breaks_least_and_leaves_leave_as_granted() {
    let result = infeasible(&format!("{CONTRACTS}for Ada {{ avoid Day cost 3 }}"), "--relax");
    assert_eq!(
        json!([result["status"], result["cost"], result["bound"]]),
        json!(["infeasible", 12, null])
    );
    assert_eq!(result["relaxed"], json!({"least": true, "cheapest": true}));
    assert_eq!(result["reason"]["shortage"], 2);

    let model =
        format!("{LEAVE}for Bo {{ require hours(work | leave) >= 24h; require count(Day) <= 2 }}");
    let result = infeasible(&model, "--relax");
    let assignments = result["assignments"].as_array().unwrap();
    let leave: Vec<_> = assignments.iter().filter(|it| it["shift"] == "Vacation").collect();
    assert_eq!(json!([leave.len(), leave[0]["staff"], leave[0]["day"]]), json!([1, "Ada", 1]));
    assert_eq!(broken(&result).len(), 2);

    let result = Folder::new(MODEL).run("solve model.roster --relax --json", 0).json();
    assert_eq!(
        json!([result["status"], result["cost"], result["relaxed"]]),
        json!(["optimal", 3, null])
    );
}

#[test]
fn relax_weighs_an_hour_below_a_missing_person() {
    let model = CONTRACTS.replace("count(work) <= 4", "hours(work) <= 39h");
    let result = infeasible(&model, "--relax");
    let details: Vec<_> = broken(&result).iter().map(|it| &it["detail"]).collect();
    assert_eq!(details, ["40h, at most 39h"; 2]);
}

#[test]
fn why_gives_the_price_and_the_changes() {
    let folder = Folder::new(MODEL);
    folder.run("solve model.roster -o roster.json", 0);
    let result = folder.run("why model.roster roster.json --json", 0).json();
    let wish = &result["wishes"][0];
    assert_eq!(
        json!([result["format"], result["wishes"].as_array().unwrap().len()]),
        json!([1, 1])
    );
    assert_eq!(
        json!([wish["staff"], wish["date"], wish["answer"], wish["price"], wish["price_bound"]]),
        json!(["Ada", "2027-03-02", "possible", 2, 2])
    );
    let out = folder.run("why model.roster roster.json --staff Ada --date 2027-03-02", 0).out;
    for words in ["costs 2 more", "Tue 2 Mar, Bo: off → Day", "-3  Ada: Ada's wish"] {
        assert!(out.contains(words), "{out}");
    }
    let out = folder.run("why model.roster roster.json --time-limit 0", 0).out;
    assert!(out.contains("before it could tell"), "{out}");

    folder.write("model.roster", format!("{MODEL}for Bo {{ forbid Day on Tue }}"));
    let wish = &folder.run("why model.roster roster.json --json", 0).json()["wishes"][0];
    assert_eq!(wish["answer"], "impossible");
    assert_eq!(places(&wish["conflict"]), ["model.roster:7", "model.roster:10", "model.roster:13"]);
}

#[test]
fn why_refuses_a_question_that_has_no_answer() {
    let folder = Folder::new(MODEL);
    folder.run("solve model.roster -o roster.json", 0);
    let ask = |flags, status| folder.run(&format!("why model.roster roster.json {flags}"), status);
    ask("--staff Adda", 1).complains(&["no person called `Adda`", "`Ada`"]);
    ask("--staff Ada --date 2027-03-01", 1).complains(&["no wish", "Tue 2 Mar"]);
    ask("--date 2027-04-01", 1).complains(&["outside the horizon"]);
    ask("--date tomorrow", 2).complains(&["2027-03-09"]);
    assert_eq!(ask("--staff bo", 0).out, "No wish was refused.\n");
    folder.write_roster(&[]);
    ask("", 1).complains(&["breaks this hard rule"]);
}

#[test]
fn the_page_on_reasons_shows_what_is_printed() {
    let page = fs::read_to_string(project().join("docs/reasons.md")).unwrap();
    let [conflict, wishes] = &docs::models("docs/reasons.md")[..] else {
        panic!("it has two models")
    };
    let out = Folder::new(conflict).run("solve model.roster", 3).out;
    assert!(page.contains(out.split("\nRule versions, as read").next().unwrap()), "{out}");
    let folder = Folder::new(wishes);
    folder.run("solve model.roster -o roster.json", 0);
    let out = folder.run("why model.roster roster.json", 0).out;
    assert!(page.contains(&out), "{out}");
}
