//! A stored result is read again only if it means what it meant when it was written.

use rust_xlsxwriter::{DocProperties, Workbook};

use super::*;

const NEWER: [&str; 2] = ["has format 2, and this roster reads only format 1", "install a newer"];

#[test]
fn a_newer_result_is_refused_whatever_else_it_holds() {
    let folder = Folder::new(MODEL);
    for text in [r#"{"assignments": [], "format": 2}"#, r#"{"format": 2, "duties": {}}"#] {
        folder.write("plan.json", text);
        folder.run("score model.roster plan.json", 1).complains(&NEWER);
    }
    folder.write("plan.json", r#"{"format": "1", "assignments": []}"#);
    folder.run("score model.roster plan.json", 1).complains(&["no such format"]);
}

#[test]
fn a_newer_workbook_is_refused() {
    let folder = Folder::new(MODEL);
    let save = |properties: DocProperties| {
        let mut book = Workbook::new();
        let rows =
            [["Name", "2027-03-01", "2027-03-02", "2027-03-03"], ["Ada", "Day", "Day", "Day"]];
        book.add_worksheet().write_row_matrix(0, 0, rows).unwrap();
        book.set_properties(&properties).save(folder.path("plan.xlsx")).unwrap();
    };
    let other = || DocProperties::new().set_custom_property("Revision", 7);
    for properties in [other(), other().set_custom_property("Roster format", 1)] {
        save(properties);
        folder.run("score model.roster plan.xlsx", 0);
    }
    save(other().set_custom_property("Roster format", 2));
    folder.run("score model.roster plan.xlsx", 1).complains(&NEWER);
}

#[test]
fn a_result_without_a_roster_is_not_one_of_days_off() {
    let folder = Folder::new(&MODEL.replace("== 1", "== 3"));
    folder.run("solve model.roster -o none.json", 3);
    for command in ["score model.roster none.json", "solve model.roster --from none.json"] {
        folder.run(command, 1).complains(&["none.json:1", "this result has no roster"]);
    }
    folder.write_roster(&[]);
    folder.run("score model.roster roster.json -o idle.json", 3);
    assert!(folder.run("score model.roster idle.json", 3).out.contains("Not legal"));
}
