//! Tables as inputs, rosters as grids, and the starter ward.

use super::*;

const GRID: &str = "Name,2027-03-01,2027-03-02,2027-03-03\n,Mon,Tue,Wed\n";

#[test]
fn a_hand_edited_grid_is_scored() {
    let folder = Folder::new(MODEL);
    folder.write("a.csv", format!("{GRID}ada,day,,Day\nBo,off,DAY,-\n"));
    assert_eq!(folder.run("score model.roster a.csv --json", 0).json()["cost"], 5);
    assert_eq!(
        folder.run("solve model.roster --from a.csv --change-cost 0 --json", 0).json()["cost"],
        3
    );
    folder.write("a.csv", format!("{GRID}Ada,Day,,Day\n"));
    let run = folder.run("score model.roster a.csv", 3);
    assert!(run.err.contains("no row for `Bo`") && run.out.contains("Someone is in"));
    for (table, words) in [
        (format!("{GRID}Ada,Dya,,\nBo\n"), ["a.csv:3:2", "did you mean `Day`?"]),
        (format!("{GRID}Ada\nBo\nCas,Day\n"), ["row 5, column A", "no person called `Cas`"]),
        ("Name,1,2\nAda,Day\n".into(), ["2027-03-01..2027-03-02", "every day"]),
    ] {
        folder.write("a.csv", table);
        folder.run("score model.roster a.csv", 1).complains(&words);
    }
}

#[test]
fn what_is_written_reads_back_as_a_roster_and_as_history() {
    let ward = r#"
skill A, "B (2)"
shift "=1+1" lasts 8h
shift "N (long)" lasts 30h
shift "7" lasts 7h
staff "Total" skills A, "B (2)"
staff "'t Hart, \"Jo\"" skills A
staff "-1" skills A
"#;
    let rules = r#"horizon 2027-03-01..2027-03-03
require cover("N (long)" as "B (2)") == 1
for "-1" { require "=1+1" on horizon }
for "'t Hart, \"Jo\"" { require "7" on Mon; require off on Tue..Wed }"#;
    let folder = Folder::new(&format!("{ward}{rules}"));
    let solved = folder.run("solve model.roster --json -o a.csv -o a.xlsx", 0).json();
    let listing = |history: &str| {
        folder.write("next.roster", format!("{ward}horizon 2027-03-04..2027-03-05\n{history}"));
        let run = folder.run("compile next.roster --emit model", 0);
        run.out + &run.err
    };
    let typed = listing(
        r#"history Total: "N (long)"{3}; history "-1": "=1+1"{3}; history "'t Hart, \"Jo\"": "7" off off"#,
    );
    for file in ["a.csv", "a.xlsx"] {
        let run = folder.run(&format!("score model.roster {file} --json"), 0);
        assert_eq!((&run.json()["assignments"], &*run.err), (&solved["assignments"], ""));
        assert_eq!(listing(&format!("history from {file:?}")), typed);
    }
}

#[test]
fn tables_come_from_the_data_folder_and_are_never_overwritten() {
    let table = r#"for p in table "staff.csv" (name: Text) { staff p.name }"#;
    let folder = Folder::new(&format!("{MODEL}{table}"));
    fs::create_dir(folder.path("may")).unwrap();
    folder.write("may/staff.csv", "name\nCas\n");
    folder.run("check model.roster", 1).complains(&["cannot read `staff.csv`"]);
    assert!(folder.run("check model.roster --data may", 0).out.contains("3 staff"));
    folder.run("solve model.roster --data may -o may/../may/staff.csv", 1).complains(&["an input"]);
    assert_eq!(folder.read("may/staff.csv"), "name\nCas\n");
}

#[test]
fn the_starter_is_sound_in_any_month_and_either_form() {
    let folder = Folder::new("");
    for (month, days) in [("2027-02", 28), ("2028-02", 29), ("2027-04", 30), ("2028-01", 31)] {
        let listings = ["", "--csv"].map(|form| {
            folder.run(&format!("new {month}{form} --month {month} {form}"), 0);
            let model = format!("{month}{form}/ward.roster");
            let run = folder.run(&format!("check {model}"), 0);
            assert!(run.out.contains(&format!("12 staff, {days} days")) && run.err.is_empty());
            let listing = folder.run(&format!("compile {model} --emit model"), 0).out;
            let lines = listing.lines().map(|line| line.split('#').next().unwrap().to_string());
            lines.collect::<Vec<_>>()
        });
        assert_eq!(listings[0], listings[1]);
    }
    folder.run("new", 0);
    assert_eq!(folder.run("check ward.roster", 0).err, "");
    folder.run("new x --month 2027-13", 2);
}

#[test]
fn the_starter_has_a_legal_roster() {
    let folder = Folder::new("");
    let printed = folder.run("new ward --month 2027-03", 0).out;
    let command = printed.split("  roster ").nth(1).unwrap();
    folder.run(&command.replace("--time-limit 10", "--gap 100"), 0);
    assert_eq!(folder.run("score ward/ward.roster ward/roster-2027-03.xlsx", 0).err, "");
}

#[test]
fn new_overwrites_nothing_and_quotes_its_command() {
    let folder = Folder::new("");
    folder.write("ward.xlsx", "mine");
    folder.run("new", 1).complains(&["`ward.xlsx`", "there already"]);
    assert!(folder.read("ward.xlsx") == "mine" && !folder.path("ward.roster").exists());
    assert!(folder.run("new Jo's$ward", 0).out.contains(r"solve 'Jo'\''s$ward/ward.roster' "));
}

#[test]
fn an_extended_model_reads_the_tables_of_the_one_that_is_run() {
    let folder = Folder::new("extend \"base/ward.roster\"");
    for (name, people) in [(".", "Ada"), ("base", "Ada\nBo"), ("may", "Ada\nBo\nCas")] {
        fs::create_dir_all(folder.path(name)).unwrap();
        folder.write(&format!("{name}/staff.csv"), format!("name\n{people}\n"));
    }
    folder.write(
        "base/ward.roster",
        "horizon 2027-03-01..2027-03-02
        shift Day
        for p in table \"staff.csv\" (name: Text) { staff p.name }",
    );
    for manifest in [false, true] {
        if manifest {
            folder.write("roster.toml", "name = \"house\"\nversion = \"1.0.0\"\n");
        }
        assert!(folder.run("check model.roster", 0).out.contains("1 staff"));
        assert!(folder.run("check model.roster --data may", 0).out.contains("3 staff"));
    }
}
