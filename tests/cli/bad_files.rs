//! Rosters and instances that were once misread, or that took too long to refuse.

use roster::{Instance, Memory, Model};

use super::*;

const DESIGNED: &str = "horizon 2027-03-01..2027-03-02
period 1h
shift Duty { starts 08:00..12:00; works 4h..8h }
staff Ada";

/// The days that a roster fills, or why it is refused.
fn read(model: &str, text: impl Into<Vec<u8>>) -> Result<Vec<i64>, String> {
    let world = Memory::default().with("m", model).with("roster", text);
    let model = Model::load_from(&world, "m".as_ref(), None).unwrap();
    let roster = model.read_roster(&world, "roster".as_ref()).map_err(|error| error.to_string())?;
    let outcome = model.score(&roster).unwrap();
    Ok(outcome.assignments().iter().map(|it| it.day as i64).collect())
}

#[track_caller]
fn refused(model: &str, text: &str, words: &str) {
    let error = read(model, text).unwrap_err();
    assert!(error.contains(words) && error.contains("roster:1:"), "{error}");
}

fn xml(day: &str, shift: &str) -> String {
    let assign = format!("<Assign><Day>{day}</Day><Shift>{shift}</Shift></Assign>");
    format!(r#"<Roster><Penalty>1</Penalty><Employee ID="Ada">{assign}</Employee></Roster>"#)
}

#[test]
fn no_text_of_an_element_is_passed_over() {
    assert_eq!(read(MODEL, xml(" <!-- Tuesday --> 1", "Day")), Ok(vec![1]));
    refused(MODEL, &xml("1<!-- -->2", "Day"), "is in pieces");
    refused(MODEL, &xml("1<b>2</b>", "Day"), "`b` does not belong in `Day`");
}

#[test]
fn no_assignment_is_passed_over() {
    refused(MODEL, &xml("1", "Day").replace("Employee", "Employe"), "`Employe` does not belong");
}

#[test]
fn a_format_without_times_holds_no_designed_shift() {
    refused(DESIGNED, &xml("1", "Duty"), "`Duty` needs times");
}

#[test]
fn a_day_off_is_an_assignment_too() {
    for shifts in [["off", "Day"], ["Day", "off"]] {
        let both = shifts.map(|shift| json!({"staff": "Ada", "day": 0, "shift": shift}));
        refused(MODEL, &json!({"assignments": both}).to_string(), "two assignments on day 0");
    }
}

#[test]
fn a_date_has_no_time() {
    let one = json!({"staff": "Ada", "date": "2027-03-01T23:30-05:00", "shift": "Day"});
    refused(MODEL, &json!({"assignments": [one]}).to_string(), "is not a date");
}

#[test]
fn xml_past_a_limit_is_refused() {
    let attributes: String = (0..65).map(|index| format!(" a{index}=''")).collect();
    refused(MODEL, &format!("<Roster{attributes}/>"), "more than 64 attributes");
    let nested: String = (0..65).map(|index| format!("<a xmlns:a{index}='a'>")).collect();
    refused(MODEL, &nested, "more than 64 namespaces");
}

#[test]
fn an_instance_of_countless_fields_is_refused() {
    let world = Memory::default().with("a", format!("SECTION_STAFF\n{}", ",".repeat(5_000_000)));
    let error = roster::import(&world, &Instance::Nrp("a".into())).unwrap_err();
    assert!(error.to_string().contains("more than 5000000 fields"), "{error}");
}

#[test]
fn a_file_of_another_kind_is_told_from_a_roster() {
    refused(MODEL, "<!DOCTYPE html>\n<html></html>", "`.xlsx`, `.csv` or `.json`");
    let folder = Folder::new("");
    folder.run("new --month 2027-03", 0);
    folder.run("score ward.roster ward.xlsx", 1).complains(&["no sheet `Roster`"]);
}

#[test]
fn xml_is_read_in_the_encoding_that_it_declares() {
    let model = MODEL.replace("Ada", "Zoë");
    let text = format!("<?xml version='1.0' encoding='ISO-8859-1'?>{}", xml("1", "Day"));
    let text = text.replace("Ada", "Zoë");
    let latin: Vec<_> = text.chars().map(|letter| letter as u8).collect();
    assert_eq!([read(&model, latin), read(&model, text)], [Ok(vec![1]), Ok(vec![1])]);
}

#[test]
fn a_breach_that_starts_after_the_last_midnight_is_shown() {
    let folder =
        Folder::new(&format!("{DESIGNED}\nprefer cover(work) >= 1 during 22:00-04:00 cost 5"));
    folder.write("a.csv", "Name,2027-03-01,2027-03-02\nAda,,Duty 22:00-02:00\n");
    folder.run("score model.roster a.csv -o a.html", 3);
    assert!(folder.read("a.html").contains("Wed 3 Mar 02:00–04:00"));
}
