//! Designed shifts in every format, and read back from the grids.

use super::*;

const STORE: &str = "\
horizon 2027-03-01..2027-03-02
period 30min
skill Till, Stock
shift Duty { starts 06:00..22:00; works 4h..8h; works 4h..8h breaks 30min }
staff Ada skills Till, Stock
pool Temps up to 9 skills Till
for everyone {
  ## Wages
  pay 2 per 1h
  ## Long days
  pay 5 for longer_than(6h)
}
## Two at the till
prefer cover(work as Till) >= 2 on Mon during 11:00-12:30 cost 10
";

const GRID: &str = "\u{feff}Name,2027-03-01,2027-03-02\r\n,Mon,Tue\r\n\
    Ada,\"08:00-12:00 (Till), 12:30-16:00 (Stock)\",22:00-03:00 (Stock)\r\n\
    Temps 1,11:00-15:00,\r\n";

fn store() -> (Folder, Run) {
    let folder = Folder::new(STORE);
    folder.write("given.csv", GRID);
    let run = folder.run(&format!("score model.roster given.csv {ALL} -o plan.json"), 0);
    (folder, run)
}

#[test]
fn the_text_has_the_times_and_no_idle_seat() {
    insta::assert_snapshot!(store().1.out.split("Rule versions, as read").next().unwrap());
}

#[test]
fn the_json_result_has_the_parts_the_wages_and_the_period_that_is_short() {
    let result: Value = serde_json::from_str(&store().0.read("plan.json")).unwrap();
    assert_eq!(
        result["assignments"][0]["parts"],
        json!([
            {"kind": "work", "start": 480, "end": 720, "at": "Till"},
            {"kind": "break", "start": 720, "end": 750, "at": null},
            {"kind": "work", "start": 750, "end": 960, "at": "Stock"},
        ])
    );
    let violations = result["violations"].as_array().unwrap();
    let of = |rule: &str| violations.iter().find(|it| it["rule"] == rule).unwrap();
    assert_eq!(of("Two at the till")["time"], 12 * 60);
    assert_eq!(of("Wages")["detail"], "7h30min paid");
    assert_eq!(of("Long days")["detail"], "1 duty paid");
    assert_eq!(result["cost"], 2 * (8 + 5 + 4) + 5 + 10);
}

#[test]
fn the_workbook_has_the_hours_the_parts_and_the_cover_by_period() {
    let (folder, _) = store();
    assert_eq!(folder.read("plan.csv"), GRID);
    assert_eq!(
        sheet(&folder, "Staff"),
        [
            "Name|Contract|Days worked|Hours|Nights|Cost|Duty",
            "Ada||2|12.5|1|31|2",
            "Temps 1||1|4|0|8|1"
        ]
    );
    // 46447 is 1 March 2027.
    assert_eq!(
        sheet(&folder, "Times")[5],
        "Temps 1|46447|Duty|Work|Till|46447.458333333336|46447.625|4"
    );
    assert!(sheet(&folder, "Cover by period").contains(&"46447.5|1|2".into()));
}

#[test]
fn the_page_draws_each_duty_and_the_cover() {
    let page = store().0.read("plan.html");
    for words in [
        "title=\"Mon 1 Mar: Duty\n08:00–12:00 Till\n12:00–12:30 Break\n12:30–16:00 Stock\"",
        "aria-label=\"Till, against demand: 30min short\"",
        "<td>Mon 1 Mar 12:00–12:30</td><td>1 person as Till, at least 2</td>",
        "16h30min paid",
    ] {
        assert!(page.contains(words), "{words} is not in\n{page}");
    }
    assert!(!page.contains("Temps 2"));
}

#[test]
fn an_event_has_the_duty_s_times_and_parts() {
    let (folder, _) = store();
    assert_eq!(
        lines_of(&folder.read("plan/Ada.ics"), &["DTSTART", "DTEND", "SUMMARY", "DESCRIPTION"]),
        [
            "DTSTART:20270301T080000",
            "DTEND:20270301T160000",
            "SUMMARY:Duty (Till\\, Stock)",
            "DESCRIPTION:08:00–12:00 Till\\n12:00–12:30 Break\\n12:30–16:00 Stock",
            "DTSTART:20270302T220000",
            "DTEND:20270303T030000",
            "SUMMARY:Duty (Stock)",
            "DESCRIPTION:22:00–03:00 Stock",
        ]
    );
    assert_eq!(fs::read_dir(folder.path("plan")).unwrap().count(), 2);
}

/// Legal or not: parts of up to two days, breaks at either end, and both changes of the clocks.
#[test]
fn any_duty_reads_back_from_either_grid() {
    let mut seed = 7_u64;
    let mut below = |bound: i64| {
        seed = seed.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (seed >> 33) as i64 % bound
    };
    let (shifts, skills) = (["Duty", "9:00 (late)"], ["Till", "A (b), c", "10:00-11:00"]);
    for (days, lost) in [("2027-03-26..2027-03-28", 2), ("2027-10-29..2027-10-31", 0)] {
        let folder = Folder::new(&format!(
            "horizon {days} zone \"Europe/Amsterdam\"; period 30min
            skill Till, \"A (b), c\", \"10:00-11:00\"
            shift Duty {{ starts 06:00; works 4h }}
            shift \"9:00 (late)\" {{ starts 09:00; works 4h }}
            pool P up to 150 skills Till, \"A (b), c\", \"10:00-11:00\"
            for P {{ require rest() >= 1h }}"
        ));
        let mut assignments = Vec::new();
        for (staff, day) in (1..=150).flat_map(|staff| [0, 1, 2].map(|day| (staff, day))) {
            let start = 1440 * day + 30 * below(48 - lost);
            let (mut end, mut parts) = (start, Vec::new());
            let count = 1 + below(4);
            for _ in 0..count {
                let longest = [8, 96 / count][below(2) as usize];
                let length = 30 + 30 * below(longest);
                let at = skills.get(below(4) as usize);
                let kind = if at.is_some() { "work" } else { "break" };
                parts.push(json!({"kind": kind, "start": end, "end": end + length, "at": at}));
                end += length;
            }
            let (staff, shift) = (format!("P {staff}"), shifts[below(2) as usize]);
            assignments.push(json!({
                "staff": staff, "day": day, "shift": shift, "start": start, "end": end, "parts": parts
            }));
        }
        folder.write("given.json", json!({"assignments": assignments}).to_string());
        let scored = |arguments: &str| {
            let result = folder.run(&format!("score model.roster {arguments} --json"), 3).json();
            result["assignments"].as_array().unwrap().clone()
        };
        let given = scored("given.json -o plan.csv -o plan.xlsx -o plan.html");
        for read in ["plan.csv", "plan.xlsx"].map(scored) {
            assert_eq!(read.len(), 450);
            read.iter().zip(&given).for_each(|(read, given)| assert_eq!(read, given));
        }
    }
}

#[test]
fn a_pool_that_nobody_is_drawn_from_reads_back() {
    let folder = Folder::new(&STORE.replace("staff Ada skills Till, Stock", ""));
    folder.write_roster(&[]);
    folder.run(&format!("score model.roster roster.json {ALL}"), 0);
    for grid in ["plan.csv", "plan.xlsx"] {
        assert_eq!(folder.run(&format!("score model.roster {grid} --json"), 0).json()["cost"], 60);
    }
}

#[test]
fn faulty_times_in_a_grid_are_refused_at_their_cell() {
    let folder = Folder::new(STORE);
    for (cell, words) in [
        ("Duty", "`Duty` is designed, so it needs its times"),
        ("Dutty 11:00-15:00", "did you mean `Duty`"),
        ("11:10-15:00", "write `11:00` or `11:30`"),
        ("11:00-15:00 (Tlil)", "did you mean `Till`"),
        ("11:00-15:00; 14:00-18:00", "`14:00` is before the time that it follows"),
        ("11:00-", "cannot read"),
        ("11:00", "cannot read `11:00` as the times of a duty"),
        ("11:00+1-15:00", "does not start on its day"),
    ] {
        folder.write("given.csv", GRID.replace("11:00-15:00", cell));
        folder.run("score model.roster given.csv", 1).complains(&[words, "given.csv:4"]);
    }
}

#[test]
fn the_commas_between_times_do_not_split_a_grid_saved_with_semicolons() {
    let folder = Folder::new(STORE);
    let cell = "08:00-10:00 (Till), 10:00-12:00 (Stock), 12:00-14:00 (Till), 14:00-16:00 (Stock)";
    folder.write("given.csv", format!("Name;2027-03-01;2027-03-02\nAda;{cell};{cell}\n"));
    let result = folder.run("score model.roster given.csv --json", 0).json();
    assert_eq!(result["assignments"][1]["parts"].as_array().unwrap().len(), 4);
}
