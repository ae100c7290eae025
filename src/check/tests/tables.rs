//! Lists, grids and history in text files.

use super::*;

pub const WARD: &str = "
horizon 2027-03-01..2027-03-07
skill Nurse, Charge
shift Early lasts 8h
shift Night lasts 8h
";
pub const PEOPLE: &str = "staff Ada skills Nurse, Charge\nstaff \"Zoë Berg\"\n";
pub const STAFF: &str = r#"
for p in table "t" (name: Text, weekly: Duration from "Hours a week", skills: Skills = none) {
  staff p.name skills p.skills
  for p.name { require hours(work) <= p.weekly }
}"#;
pub const PINS: &str = r#"
for c in grid "t" (who: Staff, day: Date, pin: Shifts) { for c.who { require c.pin on c.day } }"#;
const REQUESTS: &str = r#"
for r in table "t" (who: Staff, days: Days, wants: Shifts = off) {
  for r.who { prefer r.wants on r.days cost 5 }
}"#;
const HISTORY: &str = "history from \"t\"";

pub fn with_table(text: &str, table: impl Into<Vec<u8>>) -> Checked {
    let people = if text.contains("staff p.") { "" } else { PEOPLE };
    let world =
        Memory::default().with("m.roster", format!("{WARD}{people}{text}")).with("t", table);
    check(&world, Path::new("m.roster"), None)
}

/// The people and all the rules, without their origins.
#[track_caller]
pub fn meaning(checked: &Checked) -> String {
    let model = checked.model.as_ref().unwrap_or_else(|| panic!("{}", shown(checked)));
    let people = model.staff.iter().map(|it| {
        let skills: Vec<_> = it.skills.iter().map(|it| it.skill).collect();
        let rules: Vec<_> = it.rules.iter().map(|it| (&it.on, &it.body)).collect();
        format!("{} {skills:?} {:?} {rules:?}\n", it.name, it.history)
    });
    let ward =
        model.ward_rules.iter().map(|it| format!("{:?}\n", (&it.on, &it.quantity, it.limits)));
    people.chain(ward).collect()
}

/// Asserts that the table says what the model text says, with this many warnings.
#[track_caller]
pub fn says(text: &str, table: impl Into<Vec<u8>>, same: &str, warnings: usize) {
    let checked = with_table(text, table);
    let people = if same.contains("staff ") { "" } else { PEOPLE };
    assert_eq!(meaning(&checked), meaning(&check_text(format!("{WARD}{people}{same}"))));
    assert_eq!(checked.diagnostics.len(), warnings, "{}", shown(&checked));
}

#[track_caller]
pub fn refused(text: &str, table: impl Into<Vec<u8>>, words: &[&str]) {
    let checked = with_table(text, table);
    let shown = shown(&checked);
    assert!(checked.model.is_none() && words.iter().all(|word| shown.contains(word)), "{shown}");
}

pub const SAME_STAFF: &str = r#"
staff Ada skills Nurse, Charge
staff "Zoë Berg"
for Ada { require hours(work) <= 36h }
for "Zoë Berg" { require hours(work) <= 22.5h }"#;
pub const SAME_PINS: &str = r#"
for Ada { require Early on 2027-03-01; require off on 2027-03-03 }
for "Zoë Berg" { require Night on 2027-03-02 }"#;

#[test]
fn a_list_reads_the_same_however_it_was_saved() {
    let plain = "name,Hours a week,skills\nAda,36h,\"Nurse, Charge\"\nZoë Berg,22:30,\n";
    let wide =
        |bytes: fn(u16) -> [u8; 2], text: &str| text.encode_utf16().flat_map(bytes).collect();
    let ways: [Vec<u8>; 10] = [
        plain.into(),
        format!("\u{feff}{}", plain.replace('\n', "\r\n")).into(),
        plain.replace('\n', "\r").into(),
        wide(u16::to_le_bytes, &format!("\u{feff}{plain}")),
        wide(u16::to_be_bytes, plain),
        "Staff, March, ward 4\n\nNAME;hours_a_week;Skills\nAda;36;nurse, CHARGE\n;;\nZoë Berg;22,5".into(),
        "sep=;\nname;Hours a week;skills\nAda;36,0;Nurse/Charge\nZoë Berg;22,5;none".into(),
        "\tNo\tskills\tname\t\"Hours\na week\"\n\t1\tNurse Charge\tAda\t36\n\t2\t\t Zoë\u{a0} Berg\t22.5".into(),
        "name , Hours a week , skills\n Ada , 36 , \"Nurse, Charge\" \nZoë Berg ,'22.5 ,".into(),
        "name,Hours a week,skills\nAda,36,Nurse;Charge;Nurse;Charge;Nurse;Charge;Nurse;Charge\nZoë Berg,22.5".into(),
    ];
    ways.into_iter().for_each(|way| says(STAFF, way, SAME_STAFF, 0));
    says(STAFF, encoding_rs::WINDOWS_1252.encode(plain).0, SAME_STAFF, 1);
    says(STAFF, format!("{plain}Total,58.5,\n"), SAME_STAFF, 1);
}

#[test]
fn a_code_page_is_the_one_that_shows_known_names() {
    use encoding_rs::{MACINTOSH, WINDOWS_1250, WINDOWS_1251, WINDOWS_1252, WINDOWS_1254};
    for (name, encoding) in [
        ("Inês Carvalho", WINDOWS_1252),
        ("Inęs Carvalho", WINDOWS_1250),
        ("Inês Carvalho", MACINTOSH),
        ("Yıldız", WINDOWS_1254),
        ("Ян", WINDOWS_1251),
    ] {
        let model = format!("{WARD}staff \"{name}\"{REQUESTS}");
        let table = format!("who,days\n{},2027-03-02\n", name.to_lowercase());
        let world = Memory::default().with("m.roster", model).with("t", encoding.encode(&table).0);
        let checked = check(&world, Path::new("m.roster"), None);
        assert!(checked.model.is_some(), "{}", shown(&checked));
        assert!(shown(&checked).contains("is not Unicode"), "{}", shown(&checked));
    }
}

#[test]
fn an_apostrophe_stays_where_it_is_part_of_a_name() {
    let table = "name,Hours a week\n't Hart,36\n''s Jacob,36\n'=1+1,36\n'007,36\n";
    let model = with_table(STAFF, table).model.unwrap();
    let names: Vec<_> = model.staff.iter().map(|person| &*person.name).collect();
    assert_eq!(names, ["'t Hart", "'s Jacob", "=1+1", "007"]);
}

#[test]
fn a_fault_in_a_list_is_shown_at_its_cell() {
    let head = "name,Hours a week,skills\n";
    for (rows, words) in [
        ("\nAda,36,Nurze", &["t:3:3", "row 3, column C", "did you mean `Nurse`?"][..]),
        ("\"A\nda\",36,\n\nBo,lots,", &["row 4, column B", "`lots` is not a duration"]),
        ("Ada,,Nurse", &["row 2, column B", "`Hours a week` is empty"]),
        ("Ada,37,5,Nurse", &["row 2, column D", "more cells than the header"]),
        ("Ada,#REF!,", &["row 2, column B", "formula"]),
        ("Ada,36,\"Nurse\nBo,24,\n", &["row 2, column C", "never closed"]),
        ("Ada,36,\nADA,24,", &["declared twice", "t:2", "t:3"]),
        ("Ada,\0\u{1}", &["neither text nor a workbook"]),
    ] {
        refused(STAFF, format!("{head}{rows}"), words);
    }
    refused(STAFF, "name,Hours a week,skils\n", &["column C", "did you mean `skills`?"]);
    refused(STAFF, "name,skills\n", &["no column `Hours a week`"]);
    refused(STAFF, "name,Hours a week,Name\n", &["two columns `name`"]);
    refused(STAFF, *b"name\nZo\xc3\xab M\xc3\xbcller\nB\xe9", &["line 3 is not valid UTF-8"]);
    refused(STAFF, "", &["no header"]);
    refused(&STAFF.replace("\"t\"", "\"u\""), "", &["cannot read `u`", "no such file"]);
}

#[test]
fn a_cell_may_name_several_days_or_shifts() {
    says(
        REQUESTS,
        "who;days;wants\nada;1.3.2027 - 3.3.2027, Sun;\nCharge;weekend;not night\nAda;Mon-Tue;Early|Night",
        "for Ada {
           prefer off on 2027-03-01..2027-03-03 | Sun cost 5
           prefer !Night on weekend cost 5
           prefer work on Mon..Tue cost 5
         }",
        0,
    );
}

#[test]
fn rows_outside_the_horizon_get_one_warning() {
    let table = "who,days\nAda,2027-02-01\nAda,2027-02-27..2027-03-01\nAda,2027-04-01\n";
    says(REQUESTS, table, "for Ada { prefer off on 2027-02-27..2027-03-01 cost 5 }", 1);
    assert!(shown(&with_table(REQUESTS, table)).contains("rows 2, 4 have entries for no day"));
}

#[test]
fn a_rule_remembers_its_row() {
    let model = with_table(REQUESTS, "Wishes\n\nwho,days\nAda,Mon\n").model.unwrap();
    let row = model.origins[model.staff.first().unwrap().rules[0].origin].row.clone().unwrap();
    let source = &model.sources[row.source];
    assert_eq!((&*source.name, row.line, &source.text[row.span]), ("t", 4, "Ada │ Mon"));
}

#[test]
fn a_column_may_name_people_of_its_own_table() {
    let text = r#"for p in table "t" (name: Text, mentor: Staff = none) { staff p.name }"#;
    says(text, "name,mentor\nAda,bo\nBo,", "staff Ada\nstaff Bo", 0);
    refused(text, "name,mentor\nAda,Cas\nBo,", &["row 2, column B", "`Cas`"]);
}

#[test]
fn the_horizon_may_come_from_a_table() {
    let text = "for m in table \"t\" (first: Date, last: Date) { horizon m.first..m.last }\nshift D\nstaff A";
    let read = |table: &str| {
        let world = Memory::default().with("m", text).with("data/t", table);
        check(&world, Path::new("m"), Some(Path::new("data")))
    };
    let horizon = read("first,last\n01/04/2027,30/04/2027").model.unwrap().horizon;
    assert_eq!((horizon.start, horizon.days), (jiff::civil::date(2027, 4, 1), 30));
    assert!(shown(&read("first,last\n")).contains("never reached"));
    assert!(shown(&read("first,last\n1.4.27,2.4.27\n1.5.27,2.5.27")).contains("a second time"));
    assert!(shown(&read("first,last\n01/04/2027,07/04/2027")).contains("could be"));
}

#[test]
fn a_grid_reads_the_same_however_it_is_laid_out() {
    let rows = "Ada,Early,,off\nZoë Berg,,night,\n";
    for head in [
        "Name,2027-03-01,2027-03-02,2027-03-03\n",
        "Pins,2027-03-01\n\nName,01/03/2027,02/03/2027,03/03/2027\n,Mon,Tue,Wed\n",
        ",03/01,03/02,03/03,Notes\n",
        "March 2027\n,M,T,W\nName,1,2,3\n",
        "Name,1,2,3\nDag,ma,di,wo\nNurses\n",
        "Name,Mon 1,Tue 2,Wed 3\n",
        "Name,1-Mar,2-Mar,3-Mar\n",
    ] {
        says(PINS, format!("{head}{rows}"), SAME_PINS, 0);
        says(PINS, format!("{head}{rows}\nTotal Early,1,0,0\nNight,0,1,0\n,1,1,0\n"), SAME_PINS, 0);
    }
    let wide =
        "No,Role,Who,1,2,Sum,3,Notes\n1,Nurse,Ada,Early,,1,off,new\n2,Nurse,Zoë Berg,,Night,1";
    says(PINS, wide, SAME_PINS, 0);
    says(PINS, format!("February\nName,1,2,3\n{rows}"), SAME_PINS, 1);
}

#[test]
fn nothing_in_a_grid_is_dropped() {
    for (table, words) in [
        (
            "Name,1,2,3\nAda,,,\nZoe Berg,Early,,",
            &["row 3, column A", "did you mean `Zoë Berg`?"][..],
        ),
        ("Name,1,2,3\nAda,,,\nAdda,,8,", &["did you mean `Ada`?"]),
        ("Name,1,2,3\nSum Li,Early,,", &["no person or group called `Sum Li`"]),
        ("Name,1,2,3\nAda,,Erly,", &["row 2, column C", "did you mean `Early`?"]),
        ("Name,1,2,3\n,,Early,", &["row 2, column C", "no label"]),
        ("Name,1,2,3\n,Thu,Fri,Sat\nAda,Early", &["row 2, column B", "a Monday"]),
        ("Name,1,2,2,3\nAda,Early", &["column D", "cannot follow"]),
        ("Name,2027-03-01,2027-03-0z,2027-03-03\nAda,,Early", &["column C", "not a day"]),
        ("Name,2027-03-01,2027-03-02,1.3.2027\nAda,Early", &["column D", "two columns"]),
        ("Name,1,2,3\nAda,Early\nName,4,5,6\nAda,Night", &["row 3", "second row of days"]),
        ("Name,Mon,Tue\nAda,Early", &["a date is needed"]),
        ("Name,Shift\nAda,Early", &["no row of days"]),
    ] {
        refused(PINS, table, words);
    }
}

#[test]
fn demand_may_be_given_by_weekday() {
    says(
        r#"for c in grid "t" (s: Shifts, day: Days, n: Int) { require cover(c.s) >= c.n on c.day }"#,
        "Shift,Sat,Sun\nEarly,1,2\nNight,,1\nTotal,1,3",
        "require cover(Early) >= 1 on Sat\nrequire cover(Early) >= 2 on Sun\nrequire cover(Night) >= 1 on Sun",
        0,
    );
}

#[test]
fn history_is_last_months_roster() {
    let same = "history Ada: Early off Night\nhistory \"Zoë Berg\": off{3}";
    let head = "Name,2027-02-26,2027-02-27,2027-02-28\n,Fri,Sat,Sun\n";
    let rows = "Ada,Early (Charge),,Night (Nurse)\nZoë Berg,,-,\n";
    says(HISTORY, format!("\u{feff}{head}{rows}"), same, 0);
    says(HISTORY, format!("Name,26,27,28,29,30,31\n{rows}"), same, 0);
    says(
        HISTORY,
        "Name,Date,Shift\nAda,26/2/27,Early\nada,28/2/27,Night\nZoë Berg,28/2/27,off",
        same,
        0,
    );
    // Someone who has left, days of the horizon itself, and someone new.
    says(HISTORY, format!("{head}{rows}Piet,Night,,\n"), same, 1);
    says(HISTORY, "Name,26,27,28,1\nAda,Early,,Night,Night\nZoë Berg", same, 1);
    says(HISTORY, format!("{head}Ada,Early,.,Night"), "history Ada: Early off Night", 1);
    says(HISTORY, format!("Name\tof nurse,26,27,28\n{rows}"), same, 0);
    says(HISTORY, "", "", 1);

    refused(HISTORY, format!("{head}Adda,Night,,\n"), &["row 3, column A", "did you mean `Ada`?"]);
    refused(HISTORY, format!("{head}\"Berg, Zoë\",,,\n"), &["did you mean `Zoë Berg`?"]);
    refused(HISTORY, format!("{head}{rows}ADA,,,\n"), &["also has row 3"]);
    refused(HISTORY, format!("{head}Ada,Late,,\n"), &["no shift called `Late`"]);
    refused(HISTORY, "Name,2027-02-26,2027-02-27\nAda,,", &["ends on 2027-02-27", "2027-02-28"]);
    refused(HISTORY, "Name,2027-03-01,2027-03-02\nAda,,", &["starts on 2027-03-01"]);
    refused(HISTORY, "Name,2027-02-26,2027-02-28\nAda,,", &["not the day after"]);
    refused(HISTORY, "Name,27,28,29,30\nAda,,,,Night", &["February 2027 has no day 30"]);
}

#[test]
fn no_mangled_table_panics() {
    let table = "March\nName,Mon 1,2/3,3.3.2027,Days,Who\n,M,T,W\nAda,Early (Nurse),\"a\nb\",off,1-3,Ada\nTotal,1,2,3\n";
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..60 {
        let mut bytes = table.as_bytes().to_vec();
        for _ in 0..random.usize(1..8) {
            let at = random.usize(..bytes.len());
            bytes[at] = random.choice(*b",\n\"0139./-:( \xeb").unwrap();
        }
        for text in [PINS, REQUESTS, HISTORY] {
            let checked = with_table(text, &*bytes);
            assert_eq!(checked.model.is_none(), checked.diagnostics.iter().any(|it| it.is_error()));
            assert!(!shown(&checked).is_empty());
        }
    }
}
