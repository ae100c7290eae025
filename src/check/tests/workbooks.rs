//! Tables in xlsx workbooks.

use std::io::{self, Cursor, Write};
use std::sync::atomic::{AtomicUsize, Ordering};

use rust_xlsxwriter::{ExcelDateTime, Format, Workbook};
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use super::tables::*;
use super::*;
use crate::world::World;

fn zipped(parts: &[(&str, &str)]) -> Vec<u8> {
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, text) in parts {
        zip.start_file(*name, SimpleFileOptions::default()).unwrap();
        zip.write_all(text.as_bytes()).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

/// A workbook of one sheet, from its XML. Style 1 is a date, 2 is `h:mm` and 3 is `[h]:mm:ss`.
fn workbook(from_1904: bool, rows: &[String], after: &str) -> Vec<u8> {
    let relation = |kind: &str, target: &str| {
        let kinds = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
        format!(
            r#"<Relationships><Relationship Id="r1" Type="{kinds}/{kind}" Target="{target}"/></Relationships>"#
        )
    };
    let book = format!(
        r#"<workbook><workbookPr date1904="{}"/><sheets><sheet name="Data" sheetId="1" r:id="r1"/></sheets></workbook>"#,
        u8::from(from_1904)
    );
    let styles = [0, 14, 20, 46].map(|id| format!(r#"<xf numFmtId="{id}"/>"#)).concat();
    let rows: String = rows.iter().map(|row| format!("<row>{row}</row>")).collect();
    zipped(&[
        ("_rels/.rels", &relation("officeDocument", "xl/workbook.xml")),
        ("xl/_rels/workbook.xml.rels", &relation("worksheet", "worksheets/sheet1.xml")),
        ("xl/workbook.xml", &book),
        ("xl/styles.xml", &format!("<styleSheet><cellXfs>{styles}</cellXfs></styleSheet>")),
        (
            "xl/worksheets/sheet1.xml",
            &format!("<worksheet><sheetData>{rows}</sheetData>{after}</worksheet>"),
        ),
    ])
}

fn texts(cells: &str) -> String {
    cells.split('|').map(|text| format!(r#"<c t="inlineStr"><is><t>{text}</t></is></c>"#)).collect()
}

fn number(style: u8, value: f64) -> String {
    format!(r#"<c s="{style}"><v>{value}</v></c>"#)
}

fn staff(hours: &str) -> Vec<u8> {
    let rows = [
        texts("Name|Skills|Hours a week"),
        texts("Ada|Nurse, Charge") + hours,
        texts("Zoë Berg|") + &number(2, 0.9375),
    ];
    workbook(false, &rows, "")
}

#[test]
fn a_duration_may_be_a_number_a_time_or_a_formula() {
    let formula = "<c><f>4*9</f><v>36.000000000001</v></c>".into();
    for hours in [number(0, 36.0), number(2, 1.5), number(3, 1.5), formula] {
        says(STAFF, staff(&hours), SAME_STAFF, 0);
    }
    let place = "row 2, column C";
    refused(STAFF, staff(&number(1, 46514.0)), &["t[Data]:2:3", place, "not a duration"]);
    refused(STAFF, staff(r#"<c t="e"><f>1/0</f><v>#DIV/0!</v></c>"#), &[place, "#DIV/0!"]);
    refused(STAFF, staff("<c><f>4*9</f><v/></c>"), &[place, "without its result"]);
}

#[test]
fn dates_count_from_either_epoch() {
    for (from_1904, first, style) in [(false, 46447, 1), (true, 44985, 1), (true, 44985, 0)] {
        let days: String = (first..first + 3).map(|day| number(style, day.into())).collect();
        let rows = [
            texts("Name") + &days,
            texts("") + &days,
            texts("Ada|Early||off"),
            texts("Zoë Berg||Night"),
        ];
        says(PINS, workbook(from_1904, &rows, ""), SAME_PINS, 0);
    }
}

fn merged(areas: &[&str]) -> String {
    let areas: String = areas.iter().map(|area| format!(r#"<mergeCell ref="{area}"/>"#)).collect();
    format!("<mergeCells>{areas}</mergeCells>")
}

#[test]
fn a_merged_cell_stands_in_every_cell_that_it_covers() {
    let rows = ["March", "Name|1|2|3", "|M|T|W", "Day team", "Ada|Night||Early"].map(texts);
    let book = workbook(false, &rows, &merged(&["A1:XFD1", "A2:A3", "A4:D4", "B5:C5"]));
    let same = "for Ada { for d in Mon..Tue { require Night on d }; require Early on 2027-03-03 }";
    says(PINS, book, same, 0);
}

#[test]
fn a_workbook_past_a_limit_is_refused() {
    let head = texts("Name|Hours a week");
    let with = |row: &str, after: &str| workbook(false, &[head.clone(), row.into()], after);
    refused(STAFF, with(r#"<c r="XFD1048576"><v>1</v></c>"#, ""), &["column XFD", "200000"]);
    refused(STAFF, with(&texts("Ada"), &merged(&["A2:XFD199999"])), &["5000000 cells"]);
    refused(STAFF, with("", &"<a>".repeat(100)), &["nested more than 64"]);
    refused(STAFF, &with("", "")[..200], &["damaged"]);
    refused(STAFF, zipped(&[("content.xml", "<a/>")]), &["not an `.xlsx`"]);
    refused(STAFF, *b"\xd0\xcf\x11\xe0", &["`.xls`"]);

    // The size that the archive's directory states for its first part.
    let claiming = |size: u32| {
        let mut bytes = with("", "");
        let entry = bytes.windows(4).position(|window| window == b"PK\x01\x02").unwrap();
        bytes[entry + 24..entry + 28].copy_from_slice(&size.to_le_bytes());
        bytes
    };
    refused(STAFF, claiming(1 << 30), &["unpacks to more than 128 MiB"]);
    refused(STAFF, claiming(10), &["damaged"]);
}

struct Counting(Memory, AtomicUsize);

impl World for Counting {
    fn read(&self, path: &Path, limit: usize) -> io::Result<Vec<u8>> {
        self.0.read(path, limit).inspect(|_| _ = self.1.fetch_add(1, Ordering::Relaxed))
    }
}

#[test]
fn a_workbook_is_opened_once_for_all_its_sheets() {
    let mut book = Workbook::new();
    let (day, format) =
        (ExcelDateTime::from_ymd(2027, 3, 1).unwrap(), Format::new().set_num_format("d mmm"));
    let month = book.add_worksheet().set_name("Month").unwrap();
    month.write(0, 0, "First").unwrap().write_with_format(1, 0, &day, &format).unwrap();
    book.add_worksheet().set_name("Staff").unwrap().write_column(0, 0, ["Name", "Ada"]).unwrap();
    let text = r#"
        for m in table "w.xlsx" (first: Date) { horizon m.first..m.first + 6 }
        for p in table "./w.xlsx" sheet "staff" (name: Text) { staff p.name }
        shift D"#;
    let files = Memory::default().with("w.xlsx", book.save_to_buffer().unwrap());
    let world = Counting(files.clone().with("m", text), AtomicUsize::new(0));
    let model = check(&world, Path::new("m"), None).model.unwrap();
    assert_eq!((model.horizon.days, model.staff.len(), world.1.into_inner()), (7, 1, 2));

    let misspelt =
        check(&files.with("m", text.replace("\"staff\"", "\"Staf\"")), Path::new("m"), None);
    assert!(shown(&misspelt).contains("did you mean `Staff`?"));
}

#[test]
fn a_time_that_no_spreadsheet_can_show_is_refused() {
    for value in [f64::NAN, f64::INFINITY, -1e300, 1e9] {
        refused(STAFF, staff(&number(3, value)), &["row 2, column C", "#NUM!"]);
    }
}

#[test]
fn the_text_of_a_merged_cell_counts_for_each_cell() {
    let rows = [texts("Name|Hours a week"), texts(&"a".repeat(1000))];
    refused(STAFF, workbook(false, &rows, &merged(&["A2:B100000"])), &["64 MiB of text"]);
}
