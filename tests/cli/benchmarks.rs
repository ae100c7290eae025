//! Tiny instances in each benchmark's format, with costs that are worked out by hand.

use super::*;

const NRP: &str = "nrp nrp.txt";
const INRC1: &str = "inrc1 inrc1.xml";
const INRC2: &str = "inrc2 scenario.txt history.txt week.txt";

fn imported(instance: &str) -> Folder {
    let folder = Folder::new("");
    folder.run(&format!("import {instance} -o model.roster"), 0);
    assert_eq!(folder.run("check model.roster", 0).err, "");
    folder
}

/// Scores a roster, then again from the benchmark's own format, which is left in `own`.
fn assert_cost(folder: &Folder, format: &str, cost: i64) {
    let first = folder
        .run(&format!("score model.roster roster.json --json --format {format} -o own"), 0)
        .json();
    let second = folder.run("score model.roster own --json", 0).json();
    assert_eq!(json!([first["cost"], second["cost"]]), json!([cost, cost]));
    assert_eq!(first["assignments"], second["assignments"]);
}

#[test]
fn nrp_is_imported_and_scored() {
    let folder = imported(NRP);
    insta::assert_snapshot!(folder.read("model.roster"));
    folder.write_roster(&[
        ("A", 2, "E"),
        ("A", 3, "E"),
        ("B", 0, "E"),
        ("B", 1, "E"),
        ("B", 2, "E"),
    ]);
    // Two requests, no L, one E too many and three too few.
    assert_cost(&folder, "nrp", 3 + 2 + 5 + 1 + 30);
    folder.write_roster(&[("A", 2, "L"), ("A", 3, "E")]);
    assert!(folder.run("score model.roster roster.json", 3).out.contains("Forbidden succession"));
    // A rule of a built-in contract is shown at the line that gives it to the person.
    folder.write_roster(&[]);
    let report = folder.run("score model.roster roster.json", 3).out;
    assert!(report.contains("0h, at least 16h. Total working time (model.roster:12)"), "{report}");
}

#[test]
fn inrc1_is_imported_and_scored() {
    let folder = imported(INRC1);
    insta::assert_snapshot!(folder.read("model.roster"));
    folder.write_roster(&[("0", 0, "E"), ("0", 2, "L"), ("1", 1, "E")]);
    // Incomplete weekends, unlike shifts, three short runs, a request and the pattern.
    assert_cost(&folder, "inrc1", (4 + 2) + (40 + 20) + 3_000 + 7 + 100_000);
    assert!(folder.read("own").contains("<SchedulingPeriodID>tiny</SchedulingPeriodID>"));
    folder.write_roster(&[("1", 0, "E"), ("1", 1, "E"), ("1", 2, "L")]);
    // Unlike shifts, one shift too many, and a skill that is lacking.
    assert_cost(&folder, "inrc1", 30 + 100 + 10_000);
}

#[test]
fn inrc2_is_imported_and_scored() {
    let folder = imported(INRC2);
    insta::assert_snapshot!(folder.read("model.roster"));
    let ann = json!({"staff": "Ann", "day": 0, "shift": "Early", "skill": "Head"});
    let bob = json!({"staff": "Bob", "day": 5, "shift": "Early"});
    folder.write("roster.json", json!({"assignments": [ann, bob]}).to_string());
    // Ann: two long runs, too few shifts, a request. Bob: a short run, half a weekend too many. Cover.
    assert_cost(&folder, "inrc2", (15 + 30 + 20 + 10) + (30 + 30 + 30) + 30);
    let week = "SOLUTION\n0 n002w1\n\nASSIGNMENTS = 2\nAnn Mon Early Head\nBob Sat Early Nurse\n";
    assert_eq!(folder.read("own/sol-week0.txt"), week);
    folder.write("own/sol-week0.txt", week.replace("Sat", "Sam"));
    folder.run("score model.roster own", 1).complains(&["sol-week0.txt", "announces 2"]);
}

#[test]
fn each_is_solved_to_its_optimum() {
    for (instance, cost) in [(NRP, 10), (INRC1, 137), (INRC2, 85)] {
        let result = imported(instance).run("solve model.roster --json", 0).json();
        assert_eq!(json!([result["status"], result["cost"]]), json!(["optimal", cost]));
    }
}

#[test]
fn an_instance_reads_the_same_however_it_was_saved() {
    let folder = imported(NRP);
    let text = folder.read("nrp.txt");
    let utf16: Vec<u8> =
        format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let others = [format!("\u{feff}{text}"), text.replace('\n', " \r\n"), text.replace(',', " , ")];
    for bytes in others.map(String::into_bytes).into_iter().chain([utf16]) {
        folder.write("nrp.txt", bytes);
        assert_eq!(folder.run("import nrp nrp.txt", 0).out, folder.read("model.roster"));
    }
}

#[test]
fn a_faulty_instance_is_refused_at_its_place() {
    let faults = [
        (NRP, "nrp.txt:3", "\n7\n", "\n9999999\n", "from 1 to 1100"),
        (NRP, "nrp.txt:7", "L,480,E", "L,480,X", "unknown shift `X`"),
        (NRP, "nrp.txt:7", "L,480,E", "E,480,", "given twice"),
        (NRP, "nrp.txt:10", "2400,960", "960,2400", "above the maximum"),
        (NRP, "nrp.txt:14", "A,0\n", "A,7\n", "from 0 to 6"),
        (NRP, "nrp.txt:17", "A,1,L,3", "A,1,L", "`person,day,shift,weight`"),
        (NRP, "nrp.txt:22", "_COVER", "_CUVER", "not a section"),
        (INRC1, "inrc1.xml:4", "2010-01-07", "2009-01-07", "1 to 1100 days"),
        (INRC1, "inrc1.xml:20", "2010-01-07", "2010-01-09", "cuts this contract's weekend"),
        (INRC1, "inrc1.xml:11", "None", "E", "this shape"),
        (INRC1, "inrc1.xml:41", "DayOff", "DayOn", "`DayOn` is not supported"),
        (INRC1, "inrc1.xml:25", "CompleteWeekends", "CompleteWeekend", "did you mean"),
        (INRC1, "inrc1.xml:30", "</Contracts>", "</Contract>", "not well-formed"),
        (INRC2, "scenario.txt:3", "WEEKS = 1", "WEEKS = 4", "one file for each week"),
        (INRC2, "scenario.txt:20", "Bob Full 1 Nurse", "", "announces 2"),
        (INRC2, "history.txt:5", "Early 2 3 0", "Early 4 3 0", "no sequence of days"),
        (INRC2, "history.txt:4", "Bob 1 0 None 0 0 2", "", "`Bob` has no history"),
        (INRC2, "week.txt:2", "n002w1", "n005w4", "not for scenario `n002w1`"),
        (INRC2, "week.txt:9", "Any Mon", "Any Monday", "not a weekday"),
    ];
    for (instance, place, right, wrong, words) in faults {
        let (folder, (file, _)) = (Folder::new("kept"), place.split_once(':').unwrap());
        folder.write(file, folder.read(file).replace(right, wrong));
        folder.run(&format!("import {instance} -o model.roster"), 1).complains(&[place, words]);
        assert_eq!(folder.read("model.roster"), "kept");
    }
}

#[test]
fn any_cut_instance_is_imported_or_refused() {
    let data = project().join("tests/cli/data");
    let files = ["nrp.txt", "inrc1.xml", "scenario.txt", "history.txt", "week.txt"];
    let read = |name| fs::read(data.join(name)).unwrap();
    let whole =
        files.iter().fold(roster::Memory::default(), |world, name| world.with(name, read(*name)));
    for name in files {
        let instance = match name {
            "nrp.txt" => roster::Instance::Nrp(name.into()),
            "inrc1.xml" => roster::Instance::Inrc1(name.into()),
            _ => roster::Instance::Inrc2 {
                scenario: files[2].into(),
                history: files[3].into(),
                weeks: vec![files[4].into()],
            },
        };
        let bytes = read(name);
        for cut in 0..bytes.len() {
            let world = whole.clone().with(name, &bytes[..cut]);
            match roster::import(&world, &instance) {
                Ok(source) => drop(
                    roster::Model::load_from(&world.with("m", source), Path::new("m"), None)
                        .unwrap(),
                ),
                Err(error) => assert!(error.diagnostics()[0].line().is_some(), "{error}"),
            }
        }
    }
}
