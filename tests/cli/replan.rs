//! `--from`, `--freeze-before` and `--change-cost`.

use super::*;

/// Cas would rather work than the others, so a fresh plan is nothing like the published one.
const WARD: &str = "\
horizon 2027-03-01..2027-03-04
shift Day lasts 8h
leave Sick
staff Ada
staff Bo
staff Cas
require cover(Day) == 1
for Ada | Bo { avoid Day cost 5 }
";

fn published(more: &str) -> Folder {
    let folder = Folder::new(&format!("{WARD}{more}"));
    folder.write_roster(&[
        ("Ada", 0, "Day"),
        ("Ada", 1, "Day"),
        ("Ada", 2, "Day"),
        ("Bo", 3, "Day"),
    ]);
    folder
}

fn replan(folder: &Folder, flags: &str, status: i32) -> Value {
    folder.run(&format!("solve model.roster --from roster.json --json {flags}"), status).json()
}

fn changes(result: &Value) -> Value {
    let changes = result["changes"].as_array().unwrap().iter();
    changes
        .map(|it| json!([it["staff"], it["day"], it["before"]["shift"], it["after"]["shift"]]))
        .collect()
}

#[test]
fn a_sick_call_gets_the_smallest_repair() {
    let folder = published("for Ada { grant Sick on 2027-03-03 }");
    let result = replan(&folder, "", 0);
    assert_eq!(changes(&result), json!([["Ada", 2, "Day", "Sick"], ["Cas", 2, null, "Day"]]));
    let costs =
        result["violations"].as_array().unwrap().iter().map(|it| it["cost"].as_i64().unwrap());
    assert_eq!(
        json!([result["status"], result["cost"], costs.sum::<i64>()]),
        json!(["optimal", 1015, 1015])
    );
    let out = folder.run("solve model.roster --from roster.json", 0).out;
    assert!(out.contains("2 changes") && out.contains("Wed 3 Mar, Ada: Day → Sick"), "{out}");
    assert_eq!(replan(&folder, "--change-cost 0", 0)["cost"], 0);
    assert_eq!(replan(&folder, "--change-cost 0 --freeze-before 2027-03-03", 0)["cost"], 10);
}

#[test]
fn soft_cover_is_still_filled() {
    let folder = published("for Ada { grant Sick on 2027-03-03 }");
    let soft = "prefer cover(Day) == 1 cost 100";
    folder.write(
        "model.roster",
        folder.read("model.roster").replace("require cover(Day) == 1", soft),
    );
    assert_eq!(changes(&replan(&folder, "", 0))[1], json!(["Cas", 2, null, "Day"]));
}

#[test]
fn what_has_happened_is_listed_and_not_blamed() {
    let folder = published("for Ada { grant Sick on 2027-03-01; require count(Day) <= 1 }");
    let result = replan(&folder, "--freeze-before 2027-03-03", 0);
    assert_eq!(changes(&result), json!([["Ada", 2, "Day", null], ["Cas", 2, null, "Day"]]));
    assert_eq!(result["replan"]["excused"].as_array().unwrap().len(), 2);

    folder.write("model.roster", WARD);
    folder.write_roster(&[
        ("Ada", 0, "Sick"),
        ("Ada", 1, "Day"),
        ("Ada", 2, "Day"),
        ("Bo", 3, "Day"),
    ]);
    assert_eq!(changes(&replan(&folder, "--freeze-before 2027-03-02", 0)), json!([]));
}

#[test]
fn a_conflict_may_name_the_frozen_days_and_relax_keeps_them() {
    let folder = published("for Ada { require run(Day) <= 2; require Day on 2027-03-03 }");
    let result = replan(&folder, "--freeze-before 2027-03-03 --relax", 3);
    assert_eq!(result["conflict"][2]["rule"], "The days before Wed 3 Mar are frozen");
    assert_eq!(changes(&result), json!([]));
}

#[test]
fn people_who_left_or_joined_are_named() {
    let folder = published("");
    folder.write("model.roster", WARD.replace("Bo", "Dee"));
    let run = folder.run("solve model.roster --from roster.json --json", 0);
    assert!(run.err.contains("`Bo`") && run.err.contains("Dee"), "{}", run.err);
    let replan = &run.json()["replan"];
    assert_eq!(json!([replan["departed"], replan["unlisted"]]), json!([["Bo"], ["Dee", "Cas"]]));
    folder.run("score model.roster roster.json", 1).complains(&["unknown person `Bo`"]);

    folder.write(
        "roster.csv",
        "Name,2027-03-01,2027-03-02,2027-03-03,2027-03-04\nAda,Day,Day,Day,\nBo,,,,Day\n",
    );
    let result = folder.run("solve model.roster --from roster.csv --json", 0).json();
    assert_eq!(result["replan"]["departed"], json!(["Bo"]));
}

#[test]
fn wrong_terms_are_refused() {
    let folder = published("");
    folder.run("solve model.roster --freeze-before 2027-03-02", 2).complains(&["--from"]);
    let from = |flags, status| {
        folder.run(&format!("solve model.roster --from roster.json {flags}"), status)
    };
    from("--change-cost -1", 2).complains(&["--change-cost"]);
    from("--freeze-before 2027-02-30", 2).complains(&["--freeze-before"]);
    from("--freeze-before 2028-03-02", 1).complains(&["outside the horizon", "2027-03-05"]);
}

#[test]
fn the_page_on_replanning_shows_what_is_printed() {
    let page = fs::read_to_string(project().join("docs/replanning.md")).unwrap();
    let model = &docs::models("docs/replanning.md")[0];
    let folder = Folder::new(&model.replace("for Ada { grant", "# for Ada { grant"));
    folder.run("solve model.roster -o published.json", 0);
    folder.write("model.roster", model);
    let out =
        folder.run("solve model.roster --from published.json --freeze-before 2027-03-03", 0).out;
    let listed = out.split("\n\n").find(|part| part.contains("changes to the")).unwrap();
    assert!(page.contains(listed), "{out}");
}

/// Someone is wanted from 12:00 to 16:00 on both days, and Ada's published duties start at 08:00.
fn early(more: &str) -> Folder {
    let folder = Folder::new(&format!(
        "horizon 2027-03-01..2027-03-02
        period 1h
        shift Duty {{ starts 06:00..14:00; works 4h..5h }}
        leave Sick
        staff Ada
        staff Bo
        for Ada | Bo {{ pay 1 per 1h }}
        prefer cover(work) >= 1 during 12:00-16:00 cost 10
        {more}"
    ));
    let duty = |day: i64| {
        let (start, end) = (1440 * day + 480, 1440 * day + 720);
        let parts = json!([{"kind": "work", "start": start, "end": end}]);
        json!({"staff": "Ada", "day": day, "shift": "Duty", "start": start, "end": end, "parts": parts})
    };
    folder.write("roster.json", json!({"assignments": [duty(0), duty(1)]}).to_string());
    folder
}

fn verdict(result: &Value) -> Value {
    let own = &result["adjustment"]["neighbourhood_bound"];
    json!([result["status"], result["cost"], result["bound"], own])
}

#[test]
fn an_adjustment_keeps_near_and_its_bound_is_not_the_problems() {
    let result = replan(&early(""), "--max-move 1h", 0);
    assert_eq!(verdict(&result), json!(["feasible", 50, 8, 50]));
    let duties = result["assignments"].as_array().unwrap().iter();
    let duties: Value = duties.map(|it| json!([it["staff"], it["start"], it["end"]])).collect();
    assert_eq!(duties, json!([["Ada", 540, 840], ["Ada", 1980, 2280]]));
    assert_eq!(result["changes"].as_array().unwrap().len(), 2);
}

#[test]
fn repeated_adjustments_add_up() {
    let result = replan(&early(""), "--max-move 60min --repeat 9", 0);
    assert_eq!(verdict(&result), json!(["optimal", 8, 8, 8]));
    assert_eq!(result["adjustment"]["passes"], 5);
}

#[test]
fn an_empty_neighbourhood_proves_nothing() {
    let folder = early("require cover(work) >= 1 at 15:00");
    assert_eq!(verdict(&replan(&folder, "--max-move 1h", 4)), json!(["unknown", null, 8, null]));
    let out = folder.run("solve model.roster --from roster.json --max-move 1h", 4).out;
    assert!(out.contains("No roster within 1h of the published roster is legal"), "{out}");
}

#[test]
fn an_adjustment_respects_leave_and_frozen_days() {
    let folder = early("for Ada { grant Sick on 2027-03-02 }");
    assert_eq!(replan(&folder, "--max-move 1h", 0)["cost"], 65);
    assert_eq!(replan(&early(""), "--max-move 1h --freeze-before 2027-03-02", 0)["cost"], 69);
}

#[test]
fn a_moved_duty_is_one_change() {
    assert_eq!(replan(&early(""), "--change-cost 30", 0)["cost"], 68);
    assert_eq!(replan(&early(""), "--change-cost 50", 0)["cost"], 88);
}

#[test]
fn only_designed_shifts_can_be_moved() {
    let command = "solve model.roster --from roster.json --max-move";
    assert!(published("").run(&format!("{command} 1h"), 1).err.contains("no designed shift"));
    for wrong in ["60", "90s", "soon"] {
        assert!(early("").run(&format!("{command} {wrong}"), 2).err.contains("such as 30min"));
    }
}
