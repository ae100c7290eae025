//! The page, the workbook, the CSV file and the calendars. `scripts/outputs/check.py` also reads
//! them with other people's readers.

mod designs;
mod formats;
mod rounds;
mod words;

use calamine::{Data, Reader, Xlsx, open_workbook};

use super::*;

const ALL: &str = "-o plan.html -o plan.xlsx -o plan.csv -o plan.ics";

/// The clocks go forward in Saturday's night.
const WEEKEND: &str = r#"
horizon 2027-03-26..2027-03-29 zone "Europe/Amsterdam"
weekend Fri..Sat
shift Day 08:00-16:30 unpaid 30min
shift Night 23:00-07:00
shift Course
staff "=1+1"
staff "<b>"
for "<b>" {
  ## A long <weekend>
  prefer off on 2027-03-26..2027-03-28 cost 4
  prefer count(Day) >= 3 per month cost 1
}
prefer cover(Day) >= 1 on Fri..Sat cost 9
"#;

fn scored(model: &str, assignments: &[(&str, i32, &str)]) -> Folder {
    let folder = Folder::new(model);
    folder.write_roster(assignments);
    folder.run(&format!("score model.roster roster.json {ALL}"), 0);
    folder
}

fn weekend() -> Folder {
    scored(WEEKEND, &[("=1+1", 0, "Day"), ("=1+1", 1, "Night"), ("<b>", 2, "Course")])
}

/// Each row of a sheet, with `|` between its cells.
fn sheet(folder: &Folder, name: &str) -> Vec<String> {
    let mut book: Xlsx<_> = open_workbook(folder.path("plan.xlsx")).unwrap();
    assert!(book.worksheet_formula(name).unwrap().is_empty());
    let row = |row: &[Data]| row.iter().map(Data::to_string).collect::<Vec<_>>().join("|");
    book.worksheet_range(name).unwrap().rows().map(row).collect()
}

fn lines_of(calendar: &str, starts: &[&str]) -> Vec<String> {
    let wanted = |line: &&str| starts.iter().any(|start| line.starts_with(start));
    calendar.lines().filter(wanted).map(String::from).collect()
}

#[test]
fn the_csv_file_is_the_grid_with_formulas_as_text() {
    assert_eq!(
        weekend().read("plan.csv"),
        "\u{feff}Name,2027-03-26,2027-03-27,2027-03-28,2027-03-29\r\n,Fri,Sat,Sun,Mon\r\n\
         '=1+1,Day,Night,,\r\n<b>,,,Course,\r\n"
    );
}

#[test]
fn the_workbook_counts_by_the_clocks_and_the_wards_weekend() {
    let folder = weekend();
    assert_eq!(sheet(&folder, "Roster")[3..5], ["=1+1|Day|Night|||15|1|1", "<b>|||Course||0|0|0"]);
    assert_eq!(sheet(&folder, "Cover")[3..5], ["Day|1|0|0|0", "at least|1|1||"]);
    assert_eq!(sheet(&folder, "Staff")[2], "<b>||1|0|0|0|2|3|4|0|0|1");

    let first = fs::read(folder.path("plan.xlsx")).unwrap();
    assert_eq!(fs::read(weekend().path("plan.xlsx")).unwrap(), first);
}

#[test]
fn the_page_shows_each_broken_rule_on_its_cell() {
    let page = weekend().read("plan.html");
    for words in [
        "2. A long &#60;weekend&#62;: 0 days off, at least 1 (model.roster:11)\">C<sup>",
        "<td class=\"we soft\">0<small>1+</small>",
        "2 of 3 granted",
        "<h2>Not judged yet</h2>",
    ] {
        assert!(page.contains(words), "{words} is not in\n{page}");
    }
    assert!(!page.contains("<b>") && !page.contains("<svg"));
}

#[test]
fn a_search_is_plotted_and_its_proof_is_put_in_words() {
    let folder = Folder::new(MODEL);
    folder.run("solve model.roster -o plan.html", 0);
    let page = folder.read("plan.html");
    for words in ["It is proven that no roster costs less", ">cost 3</text>", ">bound 3</text>"] {
        assert!(page.contains(words), "{words} is not in\n{page}");
    }
}

#[test]
fn events_follow_the_clocks_or_take_the_whole_day() {
    let folder = weekend();
    let times = |file| lines_of(&folder.read(file), &["DTSTART", "DTEND"]);
    assert_eq!(times("plan/_1_1.ics")[2..], ["DTSTART:20270327T220000Z", "DTEND:20270328T050000Z"]);
    assert_eq!(times("plan/_b_.ics"), ["DTSTART;VALUE=DATE:20270328", "DTEND;VALUE=DATE:20270329"]);
    assert_eq!(
        lines_of(&folder.read("plan.ics"), &["SUMMARY"]),
        ["SUMMARY:=1+1: Day", "SUMMARY:=1+1: Night", "SUMMARY:<b>: Course"]
    );

    let floating = WEEKEND.replace(r#"zone "Europe/Amsterdam""#, "");
    let calendar = scored(&floating, &[("<b>", 1, "Night")]).read("plan.ics");
    assert_eq!(lines_of(&calendar, &["DTEND"]), ["DTEND:20270328T070000"]);
}

#[test]
fn an_event_keeps_its_id_when_the_shift_the_staff_and_the_horizon_change() {
    let id = |folder: Folder| lines_of(&folder.read("plan/_b_.ics"), &["UID"]);
    let later = WEEKEND.replace("horizon 2027-03-26", "staff New\nhorizon 2027-03-27");
    let first = id(weekend());
    assert_eq!(first.len(), 1);
    assert_eq!(id(scored(&later, &[("<b>", 1, "Night")])), first);
    assert_ne!(id(scored(&later, &[("<b>", 2, "Course")])), first);
}

#[test]
fn without_a_roster_the_earlier_files_stay_and_the_page_says_why() {
    let folder = Folder::new(MODEL);
    folder.run(&format!("solve model.roster {ALL}"), 0);
    let files = ["plan.xlsx", "plan.csv", "plan.ics", "plan/Ada.ics"];
    let contents = || files.map(|name| fs::read(folder.path(name)).unwrap());
    let before = contents();
    folder.write("model.roster", MODEL.replace("== 1", "== 3"));
    let run = folder.run(&format!("solve model.roster {ALL}"), 3);
    assert!(run.err.contains("`plan.csv` is not written"));
    assert_eq!(contents(), before);
    assert!(folder.read("plan.html").contains("No roster exists"));
}

#[test]
fn a_calendar_folder_that_cannot_be_written_is_refused_first() {
    let folder = Folder::new(MODEL);
    folder.write("plan", "notes");
    folder.run("solve model.roster -o plan.ics", 1).complains(&["`plan`", "is a file"]);
    assert!(!folder.path("plan.ics").exists());

    fs::create_dir(folder.path("march")).unwrap();
    folder.write("march/Ada.ics", MODEL);
    folder.run("solve march/Ada.ics -o march.ics", 1).complains(&["it is an input"]);
}

#[test]
fn a_repair_shows_its_changes_and_cancels_what_it_takes_away() {
    let folder = Folder::new(MODEL);
    folder.run("solve model.roster -o published.xlsx", 0);
    folder.write("model.roster", format!("{MODEL}for Ada {{ require off on 2027-03-03 }}"));
    folder.run(&format!("solve model.roster --from published.xlsx {ALL}"), 0);
    let page = folder.read("plan.html");
    assert!(page.contains("<td>Ada</td><td>Wed 3 Mar</td><td>was Day</td>"), "{page}");
    assert_eq!(sheet(&folder, "Staff")[1].split('|').nth(4), Some("1"), "a change is no wish");
    assert_eq!(
        lines_of(&folder.read("plan/Ada.ics"), &["STATUS"]),
        ["STATUS:CONFIRMED", "STATUS:CONFIRMED", "STATUS:CANCELLED"]
    );
}
