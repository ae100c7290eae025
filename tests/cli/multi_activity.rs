//! A tiny multi-activity instance, with costs that are worked out by hand.

use super::*;

/// One day and two tasks. The first needs one person from 22:00 to 04:00, and the second nobody.
fn instance() -> String {
    let clock = |step: i32| format!("{:02}:{:02}", step / 4 % 24, step % 4 * 15);
    let cover = [1, 2].into_iter().flat_map(|task| {
        (24..120).map(move |step| {
            let need = i32::from(task == 1 && (88..112).contains(&step));
            format!("{},{}-{},{task},{need},{need}\n", 1 + step / 96, clock(step), clock(step + 1))
        })
    });
    let head = "SECTION_HORIZON\n1\nSECTION_TASKS\n2\nSECTION_STAFF\n1,0,600\n2,0,600\n3,0,600\n";
    format!("{head}SECTION_COVER\n{}", cover.collect::<String>())
}

const ROSTER: &str = r#"<Solution>
<Employee ID="1"><Shift><Day>0</Day><Start>21:00:00</Start>
<Task><ID>2</ID><Length>60</Length></Task><Task><ID>1</ID><Length>360</Length></Task>
</Shift></Employee>
<Employee ID="2"><Shift><Day>1</Day><Start>00:00:00</Start>
<Task><ID>2</ID><Length>360</Length></Task>
</Shift></Employee>
<Employee ID="3"><Shift><Day>0</Day><Start>20:00:00</Start>
<Task><ID>2</ID><Length>360</Length></Task>
</Shift></Employee>
</Solution>"#;

fn imported() -> Folder {
    let folder = Folder::new("");
    folder.write("tiny.txt", instance());
    folder.write("roster.xml", ROSTER);
    folder.run("import multi-activity tiny.txt -o model.roster", 0);
    folder
}

#[test]
fn it_is_imported_and_scored() {
    let folder = imported();
    insta::assert_snapshot!(folder.read("model.roster"));
    folder.run("fmt --check model.roster", 0);
    let first =
        folder.run("score model.roster roster.xml --json --format multi-activity -o own", 0);
    let second = folder.run("score model.roster own --json", 0).json();
    // From 20:00 to 06:00, the second task has two people for three hours, and else one.
    assert_eq!((&first.json()["cost"], &*first.err), (&json!(4 * (3 * 4 + 7)), ""));
    assert_eq!(first.json()["assignments"], second["assignments"]);
    for (right, wrong) in [
        ("<Day>1</Day>", "<Day>0</Day>"),
        ("20:00:00", "19:00:00"),
        ("<Length>60<", "<Length>45<"),
        (
            "360</Length></Task>\n</Shift></Employee>\n<Employee ID=\"3",
            "375</Length></Task>\n</Shift></Employee>\n<Employee ID=\"3",
        ),
    ] {
        folder.write("roster.xml", ROSTER.replace(right, wrong));
        folder.run("score model.roster roster.xml", 3);
    }
}

#[test]
fn a_faulty_instance_is_refused_at_its_place() {
    for (line, right, wrong, words) in [
        (2, "HORIZON\n1", "HORIZON\n0", "from 1 to 1099"),
        (4, "TASKS\n2", "TASKS\n2000", "from 1 to 1000"),
        (7, "2,0,600", "1,0,600", "given twice"),
        (7, "2,0,600", "2,700,600", "above the maximum"),
        (9, "1,06:00-06:15,1,0,0\n", "", "task 1 has no cover on day 1 at 06:00"),
        (9, "TASKS\n2", "TASKS\n3", "task 3 has no cover"),
        (10, "1,06:00-06:15,1,0,0", "1,06:00-06:30,1,0,0", "not a quarter of an hour"),
        (10, "1,06:00-06:15,1,0,0", "1,05:45-06:00,1,0,0", "outside the horizon"),
        (10, "1,06:00-06:15,1,0,0", "1,06:00-06:15,3,0,0", "from 1 to 2"),
        (10, "1,06:00-06:15,1,0,0", "1,06:00-06:15,1,0", "wrong number of fields"),
        (11, "1,06:15-06:30,1,0,0", "1,06:00-06:15,1,0,0", "given twice"),
    ] {
        let folder = Folder::new("kept");
        folder.write("tiny.txt", instance().replace(right, wrong));
        let run = folder.run("import multi-activity tiny.txt -o model.roster", 1);
        run.complains(&[&format!("tiny.txt:{line}:"), words]);
        assert_eq!(folder.read("model.roster"), "kept");
    }
}

#[test]
fn a_faulty_roster_is_refused_at_its_place() {
    let folder = imported();
    for (line, right, wrong, words) in [
        (2, "21:00:00", "21:00:30", "not a time of day"),
        (3, "<ID>1</ID>", "<ID>7</ID>", "unknown skill `7`"),
        (3, "<Length>60<", "<Length>9999999<", "from 1 to"),
        (3, "<Length>60<", "<Length>0<", "from 1 to"),
        (2, "21:00:00", "21:07:00", "off the grid"),
        (2, "<Employee ID=\"1\">", "<Shift/><Employee ID=\"1\">", "does not belong"),
        (5, "<Day>1</Day>", "<Day>2</Day>", "outside the horizon"),
        (5, "ID=\"2\"", "ID=\"9\"", "unknown person `9`"),
        (8, "ID=\"3\"", "ID=\"1\"", "two assignments on day 0"),
    ] {
        folder.write("roster.xml", ROSTER.replace(right, wrong));
        let run = folder.run("score model.roster roster.xml", 1);
        run.complains(&[&format!("roster.xml:{line}:"), words]);
    }
}

#[test]
fn a_format_that_would_lose_something_is_refused() {
    let folder = imported();
    folder.run("score model.roster roster.xml --format nrp -o own", 1).complains(&["the times"]);
    folder.write("model.roster", MODEL);
    folder.run("score model.roster roster.xml", 1).complains(&["only shift is designed"]);
    folder.run("solve model.roster --format multi-activity -o own", 1).complains(&["only shift"]);
    assert!(!folder.path("own").exists());
}
