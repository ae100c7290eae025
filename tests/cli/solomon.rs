//! A tiny instance in Solomon's format, with costs that are worked out by hand.

use super::*;

const INSTANCE: &str = "TINY

VEHICLE
NUMBER CAPACITY
 2 10

CUSTOMER
CUST NO. XCOORD. YCOORD. DEMAND READY TIME DUE DATE SERVICE TIME

 0 0 0 0 0 900 0
 1 3 4 6 10 20 9
 2 4 6 4 700 800 9
 3 9 9 1 0 800 9
";

#[test]
fn it_is_imported_and_scored() {
    let folder = Folder::new("");
    folder.write("tiny.txt", INSTANCE);
    folder.run("import solomon tiny.txt --customers 2 -o model.roster", 0);
    insta::assert_snapshot!(folder.read("model.roster"));
    folder.run("fmt --check model.roster", 0);
    let visit = |at, start| json!({"kind": "visit", "start": start, "end": start + 90, "at": at});
    let parts = [visit("1", 100), visit("2", 7000)];
    let route = json!({"staff": "Vehicle 1", "day": 0, "start": 50, "end": 7162, "parts": parts});
    folder.write("plan.json", json!({"assignments": [route]}).to_string());
    assert_eq!(folder.run("score model.roster plan.json --json", 0).json()["cost"], 50 + 22 + 72);
    folder.write("model.roster", folder.read("model.roster").replace("load 10", "load 9"));
    folder.run("score model.roster plan.json", 3);
}

#[test]
fn a_faulty_instance_is_refused_at_its_place() {
    for (line, right, wrong, words) in [
        (3, "VEHICLE", "FLEET", "starts with `VEHICLE`"),
        (5, " 2 10\n", " 0 10\n", "from 1 to 10000"),
        (5, " 2 10\n", " 2\n", "wrong number of fields"),
        (10, "0 900", "0 9000", "from 0 to 6000"),
        (10, "0 900", "0 0", "closes as it opens"),
        (11, "10 20", "20 10", "above the maximum"),
        (11, "20 9", "20 0", "from 1 to"),
        (11, "3 4", "3.5 4", "not a whole number"),
        (12, " 2 4 6", " 1 4 6", "given twice"),
        (12, " 3 9 9 1 0 800 9\n", "", "give `--customers` from 1 to 2"),
    ] {
        let folder = Folder::new("kept");
        folder.write("tiny.txt", INSTANCE.replace(right, wrong));
        let run = folder.run("import solomon tiny.txt --customers 3 -o model.roster", 1);
        run.complains(&[&format!("tiny.txt:{line}"), words]);
        assert_eq!(folder.read("model.roster"), "kept");
    }
}
