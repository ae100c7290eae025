//! Rounds of visits in every format.

use super::*;

/// The places are the corners of a rectangle, and Vos has no coordinates.
const DISTRICT: &str = r#"horizon 2027-03-01..2027-03-02
round Round { works 0min..6h; works 2h..8h breaks 30min }
skill Nurse, Wounds
place Office at 0, 0
place Berg at 0, 30
place "<b>" at 40, 30
place Smit at 40, 0
place Vos
speed 1 per 1min
staff Ada skills Nurse, Wounds
staff Bo
for Ada { base Office }
## Paid time
for everyone { pay 1 per 1min }
## Washing
visit Berg lasts 20min starts 08:00..09:00
visit "<b>" lasts 40min starts 10:00..11:00 on Mon
## Company
visit Smit lasts 1h on Mon cost 70
visit Vos lasts 15min times 2 cost 0 by Ada & Bo
"#;

/// A round's person, day and times, and each part's client and times. A break has no client.
fn round(staff: &str, day: i32, [start, end]: [i64; 2], parts: &[(&str, i64, i64)]) -> Value {
    let mut here = "";
    let parts = parts.iter().map(|&(at, start, end)| {
        here = if at.is_empty() { here } else { at };
        let kind = if at.is_empty() { "break" } else { "visit" };
        json!({"kind": kind, "start": start, "end": end, "at": here})
    });
    let parts: Vec<_> = parts.collect();
    json!({"staff": staff, "day": day, "start": start, "end": end, "parts": parts})
}

fn rounds() -> [Value; 2] {
    [
        round("Ada", 0, [450, 690], &[("Berg", 480, 500), ("", 500, 530), ("<b>", 600, 640)]),
        round("Bo", 1, [1920, 1940], &[("Berg", 1920, 1940)]),
    ]
}

fn written(model: &str, rounds: &[Value], status: i32) -> (Folder, Run) {
    let folder = Folder::new(model);
    folder.write("given.json", json!({"assignments": rounds}).to_string());
    let run = folder.run(&format!("score model.roster given.json {ALL} -o plan.json"), status);
    (folder, run)
}

fn district() -> Folder {
    written(DISTRICT, &rounds(), 0).0
}

#[track_caller]
fn has_all(text: &str, wanted: &[&str]) {
    wanted.iter().for_each(|words| assert!(text.contains(words), "{words} is not in\n{text}"));
}

#[test]
fn the_text_lists_each_round_and_each_missed_visit() {
    let (_, run) = written(DISTRICT, &rounds(), 0);
    insta::assert_snapshot!(run.out.split("Rule versions, as read").next().unwrap());
}

#[test]
fn the_json_result_has_the_visits_and_reads_back() {
    let folder = district();
    let result = folder.run("score model.roster plan.json --json", 0).json();
    for (at, given) in rounds().iter().enumerate() {
        for key in ["staff", "day", "start", "end", "parts"] {
            assert_eq!(result["assignments"][at][key], given[key]);
        }
    }
    assert_eq!(result["assignments"][0]["skill"], Value::Null);
    assert_eq!(
        result["missed_visits"],
        json!([
            {"client": "Smit", "days": [0], "due": 1, "made": 0, "hard": false, "cost": 70},
            {"client": "Vos", "days": [0, 1], "due": 2, "made": 0, "hard": false, "cost": 0},
        ])
    );
}

#[test]
fn a_broken_rule_names_its_client_or_its_way() {
    let late = round("Ada", 0, [540, 690], &[("Berg", 570, 595), ("<b>", 600, 640)]);
    has_all(
        &written(DISTRICT, &[late], 3).1.out,
        &[
            "starts outside its window (Berg, 08:00–09:00)",
            "too long (Berg takes 20min)",
            "too little time to travel (Berg to <b> takes 40min)",
            "Tue 2 Mar: 0 visits made, 1 due (Berg)",
            "Berg, Tue 2 Mar: 20min, starting 08:00–09:00, required",
        ],
    );
}

#[test]
fn the_grids_show_the_rounds_and_say_to_read_the_json() {
    let folder = district();
    assert_eq!(
        folder.read("plan.csv").lines().skip(2).collect::<Vec<_>>(),
        [
            "Ada,\"07:30-11:30, 08:00 Berg, 08:20 break, 10:00 <b>\",",
            "Bo,,\"08:00-08:20, 08:00 Berg\""
        ]
    );
    folder.write("named.csv", "Name,2027-03-01,2027-03-02\nAda,Round,\nBo,,\n");
    for grid in ["plan.csv", "plan.xlsx", "named.csv"] {
        let run = folder.run(&format!("score model.roster {grid}"), 1);
        run.complains(&[grid, "a round cannot be read from a grid", "`-o plan.json`"]);
    }
}

#[test]
fn the_workbook_lists_the_visits_the_ways_and_what_is_missed() {
    let folder = district();
    let columns = |name, wanted: &[usize]| -> Vec<String> {
        let pick = |row: &String| {
            let cells: Vec<_> = row.split('|').collect();
            wanted.iter().map(|&at| cells[at]).collect::<Vec<_>>().join("|")
        };
        sheet(&folder, name)[1..].iter().map(pick).collect()
    };
    assert_eq!(
        columns("Visits", &[0, 2, 5, 6]),
        ["Berg|Ada|20|08:00–09:00", "<b>|Ada|40|10:00–11:00", "Berg|Bo|20|08:00–09:00"]
    );
    assert_eq!(
        columns("Times", &[3, 4]).join(" "),
        "Travel|Berg Visit|Berg Break|Berg Travel|<b> Waiting| Visit|<b> Travel|Office Visit|Berg"
    );
    assert_eq!(columns("Staff", &[0, 3, 4, 5])[0], "Ada|3.5|2|2");
    assert_eq!(columns("Missed visits", &[0, 3]), ["Smit|70", "Vos|0"]);
}

#[test]
fn the_page_has_a_timeline_and_a_map_with_north_up() {
    let page = district().read("plan.html");
    has_all(
        &page,
        &[
            "08:50–09:30 Travel to &#60;b&#62;\n09:30–10:00 Waiting",
            "<span class=\"travel\" style=\"left:0%;width:12.5%\">",
            "d=\"M36 396L36 36",
            "<g transform=\"translate(516 396)\"><title>Smit</title><path class=\"missed\"",
            "<tr><th>Vos</th><td>2 of 2 on Mon 1 Mar to Tue 2 Mar</td>",
        ],
    );
    assert!(!page.contains("<b>") && !page.contains("<title>Vos"));

    let one_spot =
        ["0, 30", "40, 30", "40, 0"].iter().fold(DISTRICT.to_string(), |model, point| {
            model.replace(&format!("at {point}"), "at 0, 0")
        });
    assert!(!written(&one_spot, &rounds(), 0).0.read("plan.html").contains("<svg"));
}

#[test]
fn each_visit_is_an_event() {
    let calendar = district().read("plan/Ada.ics").replace("\r\n ", "");
    assert_eq!(
        lines_of(&calendar, &["DTSTART", "DTEND", "SUMMARY"]).join(" "),
        "DTSTART:20270301T080000 DTEND:20270301T082000 SUMMARY:Berg \
         DTSTART:20270301T100000 DTEND:20270301T104000 SUMMARY:<b>"
    );
    assert_eq!(
        lines_of(&calendar, &["DESCRIPTION"])[1].split("\\n").collect::<Vec<_>>(),
        [
            "DESCRIPTION:Visit 2 of 2 in the round 07:30–11:30",
            "08:20–08:50 Break at Berg",
            "08:50–09:30 Travel to <b>",
            "09:30–10:00 Waiting",
            "10:00–10:40 <b>",
            "10:40–11:30 Travel to Office",
        ]
    );
}

#[test]
fn a_round_of_many_days_says_which_day_each_time_is_on() {
    let model = "horizon 2027-03-01..2027-03-01
        round Tour { works 0min..900h }
        place Depot at 0, 0; place Far at 3000, 0; speed 1 per 1min
        pool Vans up to 3
        for Vans { base Depot; available 0h..900h }
        visit Far lasts 1h starts 800h..801h";
    let tour = round("Vans 2", 0, [0, 51_060], &[("Far", 48_000, 48_060)]);
    let (folder, run) = written(model, &[tour], 0);
    has_all(&run.out, &["Vans 2  00:00-11:00+35", "08:00+33 Far"]);
    has_all(&folder.read("plan.ics"), &["DTSTART:20270403T080000"]);
    has_all(&folder.read("plan.html"), &[">+34</span>", "00:00–02:00+2 Travel to Far"]);
    assert!(!run.out.contains("Vans 1"));
}
