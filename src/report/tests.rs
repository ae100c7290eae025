//! Conflicts and changes on the page, in the workbook and in the calendars.

use std::io::Cursor;
use std::path::Path;

use calamine::{Data, Reader, Xlsx};
use jiff::Timestamp;

use super::reasons::{self, Conflict, Culprit, Reasons, Relaxed, Replanned};
use super::*;
use crate::model::{ShiftId, StaffId};
use crate::world::Memory;

const MODEL: &str = "\
horizon 2027-03-01..2027-03-07
shift Day 08:00-16:00
staff Ada
staff Bo
## Three are in
require cover(Day) >= 3 on Tue
";

/// Ada's Monday has gone to Bo, and Tuesday is short.
fn replanned() -> (Model, Report) {
    let world = Memory::default().with("ward.roster", MODEL);
    let model = crate::check::check(&world, Path::new("ward.roster"), None).model.unwrap();
    let [published, roster] = [0, 1].map(|staff| {
        let mut roster = Roster::all_off(&model);
        roster.rows[StaffId(staff)][0].shift = ShiftId(1);
        roster
    });
    let origin = model.ward_rules[0].origin;
    let reasons = Reasons {
        adjusted: None,
        conflict: Some(Conflict {
            sentence: "Tuesday needs 3 people, and only 2 can work.".into(),
            culprits: vec![Culprit {
                origin,
                people: Vec::new(),
                days: vec![1],
                times: None,
                rows: Vec::new(),
            }],
            minimal: true,
            short: Some(1),
        }),
        relaxed: Some(Relaxed { least: false, cheapest: false }),
        replanned: Some(Replanned {
            changes: reasons::Change::between(&published, &roster),
            ..Replanned::default()
        }),
    };
    let report = Report {
        scored: Some(Scored::new(&model, roster)),
        search: Some(Search { bound: None, root_bound: None, nodes: 1 }),
        elapsed: Duration::ZERO,
        course: Course::default(),
        reasons,
    };
    (model, report)
}

#[test]
fn the_page_gives_the_conflict_and_marks_the_changes() {
    let (model, report) = replanned();
    let page = html(&model, &report);
    for words in [
        "It is proven that no roster keeps every hard rule. This one has 1 breach",
        "Tuesday needs 3 people, and only 2 can work.",
        "ward.roster:6</span> <code>require cover(Day) &#62;= 3 on Tue</code>",
        "<td class=\"mo changed\" title=\"Changed from Day\"></td>",
        "<td>Mon 1 Mar</td><td>Bo</td><td>off</td><td>Day</td>",
    ] {
        assert!(page.contains(words), "{words} is not in\n{page}");
    }
}

#[test]
fn the_workbook_lists_the_conflict_and_the_changes() {
    let (model, report) = replanned();
    let bytes = workbook(&model, &report, report.scored.as_ref().unwrap()).unwrap();
    let mut book = Xlsx::new(Cursor::new(bytes)).unwrap();
    let mut first_row = |sheet| -> Vec<String> {
        let cells = book.worksheet_range(sheet).unwrap();
        cells.rows().nth(1).unwrap().iter().map(Data::to_string).collect()
    };
    assert_eq!(first_row("Conflict")[..3], ["Three are in", "Tue 2 Mar", "ward.roster:6"]);
    assert_eq!(first_row("Changes")[1..], ["Ada", "Day", "off"]);
}

#[test]
fn a_duty_that_was_taken_away_is_cancelled_under_its_old_id() {
    let (model, report) = replanned();
    let mut published = Roster::all_off(&model);
    published.rows[StaffId(0)][0].shift = ShiftId(1);
    let adas = |report: &Report, roster: &Roster, minute: i64| {
        let written = Timestamp::from_second(60 * minute).unwrap();
        let (_, bytes) = Calendars::new(&model, report, roster, written).each().remove(0);
        String::from_utf8(bytes).unwrap()
    };
    let before = adas(&Report { reasons: Reasons::default(), ..report.clone() }, &published, 1);
    let after = adas(&report, &report.scored.as_ref().unwrap().roster, 2);
    let new: Vec<_> = after.lines().filter(|line| !before.contains(line)).collect();
    assert_eq!(
        new,
        ["DTSTAMP:19700101T000200Z", "SEQUENCE:2", "STATUS:CANCELLED", "TRANSP:TRANSPARENT"]
    );
}

#[test]
fn moved_times_and_another_department_are_changes_and_another_seat_is_none() {
    let source = "horizon 2027-03-01..2027-03-02; period 1h; skill Till, Stock
        shift Duty { starts 06:00..12:00; works 4h }
        staff Ada skills Till, Stock; pool Temps up to 3 skills Till";
    let grid = |rows: &str| format!("Name,2027-03-01,2027-03-02\n{rows}");
    let before = "Ada,08:00-12:00 (Till),08:00-12:00 (Till)
        Temps 1,06:00-10:00,
        Temps 2,07:00-11:00,";
    let after = "Ada,09:00-13:00 (Till),08:00-12:00 (Stock)
        Temps 1,07:00-11:00,
        Temps 3,10:00-14:00,";
    let world = Memory::default().with("store.roster", source);
    let world = world.with("before.csv", grid(before)).with("after.csv", grid(after));
    let model = crate::check::check(&world, Path::new("store.roster"), None).model.unwrap();
    let [before, after] = ["before.csv", "after.csv"]
        .map(|file| crate::tables::roster(&world, &model, Path::new(file), None).0.unwrap());
    let changes = reasons::Change::net(&model, &reasons::Change::between(&before, &after));
    assert_eq!(
        changes.iter().map(|change| change.words(&model)).collect::<Vec<_>>(),
        [
            "Mon 1 Mar, Ada: 08:00-12:00 (Till) → 09:00-13:00 (Till)",
            "Mon 1 Mar, Temps 3: 06:00-10:00 → 10:00-14:00",
            "Tue 2 Mar, Ada: 08:00-12:00 (Till) → 08:00-12:00 (Stock)",
        ]
    );
}

#[test]
fn a_visit_that_leaves_a_round_is_a_change_and_is_cancelled() {
    let source = "horizon 2027-03-01..2027-03-01; round Round { works 0min..6h }; staff Ada
        place Berg at 0, 0; place Smit at 5, 0; speed 1 per 1min
        visit Berg lasts 1h; visit Smit lasts 1h cost 9";
    let visit = |at, start: i64| {
        format!(r#"{{"kind": "visit", "at": "{at}", "start": {start}, "end": {}}}"#, start + 60)
    };
    let round = |end: i64, parts: &[String]| {
        let times = format!(r#""start": 480, "end": {end}, "parts": [{}]"#, parts.join(","));
        format!(r#"{{"assignments": [{{"staff": "Ada", "day": 0, {times}}}]}}"#)
    };
    let world = Memory::default()
        .with("care.roster", source)
        .with("before.json", round(660, &[visit("Berg", 480), visit("Smit", 600)]))
        .with("after.json", round(540, &[visit("Berg", 480)]));
    let model = crate::check::check(&world, Path::new("care.roster"), None).model.unwrap();
    let [before, after] = ["before.json", "after.json"]
        .map(|file| crate::import::roster(&world, &model, Path::new(file), None).unwrap());
    let changed = reasons::Change::between(&before, &after);
    assert_eq!(
        changed[0].words(&model),
        "Mon 1 Mar, Ada: 08:00-11:00, 08:00 Berg, 10:00 Smit → 08:00-09:00, 08:00 Berg"
    );
    let now = changes(&model, &changed).remove(0).after.unwrap();
    assert_eq!((now.start, now.end, now.parts.len()), (Some(480), Some(540), 1));

    let replanned = Some(Replanned { changes: changed, ..Replanned::default() });
    let report = Report {
        scored: None,
        search: None,
        elapsed: Duration::ZERO,
        course: Course::default(),
        reasons: Reasons { replanned, ..Reasons::default() },
    };
    let calendar = Calendars::new(&model, &report, &after, Timestamp::UNIX_EPOCH).everyone();
    let calendar = String::from_utf8(calendar).unwrap();
    let wanted = |line: &&str| line.starts_with("SUMMARY") || line.starts_with("STATUS");
    assert_eq!(
        calendar.lines().filter(wanted).collect::<Vec<_>>(),
        ["SUMMARY:Ada: Berg", "STATUS:CONFIRMED", "SUMMARY:Ada: Smit", "STATUS:CANCELLED"]
    );
}
