//! The ward of `examples/starter`, moved to any month, with its tables as a workbook or as CSV.

use std::error::Error;

use jiff::civil::{Date, date};
use rust_xlsxwriter::{ExcelDateTime, Format, FormatAlign, Workbook};

use crate::diagnostic::Diagnostic;

const MODEL: &str = include_str!("../examples/starter/ward.roster");
/// The first day of the month that the tables are written for.
const WRITTEN_FOR: Date = date(2027, 3, 1);
const WORKBOOK: &str = "ward.xlsx";

/// Each table's sheet and text. Its file is named after the sheet.
const TABLES: [(&str, &str); 7] = [
    ("Month", include_str!("../examples/starter/month.csv")),
    ("Staff", include_str!("../examples/starter/staff.csv")),
    ("Demand", include_str!("../examples/starter/demand.csv")),
    ("Leave", include_str!("../examples/starter/leave.csv")),
    ("Wishes", include_str!("../examples/starter/wishes.csv")),
    ("Pins", include_str!("../examples/starter/pins.csv")),
    ("History", include_str!("../examples/starter/history.csv")),
];

type Rows = Vec<Vec<String>>;
type Files = Vec<(String, Vec<u8>)>;

/// How a starter ward keeps its tables.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Tables {
    /// As the sheets of one xlsx workbook.
    Workbook,
    /// As a CSV file each.
    Csv,
}

pub fn files(year: i16, month: i8, tables: Tables) -> Result<Files, Diagnostic> {
    let first = Date::new(year, month, 1).ok().filter(|_| (1970..=2999).contains(&year));
    let first = first.ok_or_else(|| {
        Diagnostic::error(format!("there is no starter ward for {year}-{month:02}"))
            .with_help("give a month in the years 1970 to 2999")
    })?;
    write(first, tables)
        .map_err(|error| Diagnostic::error(format!("cannot make the tables: {error}")))
}

fn write(first: Date, tables: Tables) -> Result<Files, Box<dyn Error>> {
    let (mut model, mut files, mut workbook) = (MODEL.to_string(), Vec::new(), Workbook::new());
    for (sheet, text) in TABLES {
        let (file, rows) = (format!("{}.csv", sheet.to_lowercase()), moved(text, first)?);
        if tables == Tables::Csv {
            // Without the mark, Excel would not take the file for UTF-8.
            let mut writer = csv::Writer::from_writer(Vec::from("\u{feff}"));
            rows.iter().try_for_each(|row| writer.write_record(row))?;
            files.push((file, writer.into_inner()?));
        } else {
            model = model.replace(&format!("{file:?}"), &format!("{WORKBOOK:?} sheet {sheet:?}"));
            add_sheet(&mut workbook, sheet, &rows)?;
        }
    }
    if tables == Tables::Workbook {
        files.push((WORKBOOK.into(), workbook.save_to_buffer()?));
    }
    files.insert(0, ("ward.roster".into(), model.into()));
    Ok(files)
}

/// Whether it is a grid with a row of dates and one of weekdays.
fn is_dated(rows: &Rows) -> bool {
    rows[0][1].parse::<Date>().is_ok()
}

fn moved(text: &str, first: Date) -> Result<Rows, Box<dyn Error>> {
    let (shift, last) = (first.duration_since(WRITTEN_FOR), first.last_of_month());
    let mut rows = Rows::new();
    for record in
        csv::ReaderBuilder::new().has_headers(false).from_reader(text.as_bytes()).records()
    {
        let cell = |text: &str| match text.parse::<Date>() {
            Ok(date) => date.saturating_add(shift).min(last).to_string(),
            Err(_) => text.into(),
        };
        rows.push(record?.iter().map(cell).collect());
    }
    if is_dated(&rows) {
        let end = rows[0].iter().position(|day| *day == last.to_string());
        rows.iter_mut().for_each(|row| row.truncate(end.map_or(usize::MAX, |end| end + 1)));
        for column in 1..rows[0].len() {
            rows[1][column] = rows[0][column].parse::<Date>()?.strftime("%a").to_string();
        }
    }
    Ok(rows)
}

fn add_sheet(workbook: &mut Workbook, name: &str, rows: &Rows) -> Result<(), Box<dyn Error>> {
    let sheet = workbook.add_worksheet().set_name(name)?;
    let (heading_rows, width, dates) =
        if is_dated(rows) { (2, 8, "d mmm") } else { (1, 14, "yyyy-mm-dd") };
    let plain = Format::new().set_align(FormatAlign::Left);
    let heading = plain.clone().set_bold().set_background_color("#E3EAF2");
    sheet.set_column_range_width(1, rows[0].len() as u16, width)?.set_column_width(0, 16)?;
    sheet.set_freeze_panes(heading_rows, 1)?;
    for (row, cells) in (0..).zip(rows) {
        let format = if row < heading_rows { &heading } else { &plain };
        for (column, text) in (0..).zip(cells) {
            if let Ok(number) = text.parse::<u32>() {
                sheet.write_with_format(row, column, number, format)?;
            } else if text.parse::<Date>().is_ok() {
                let (date, format) = (ExcelDateTime::parse_from_str(text)?, format.clone());
                sheet.write_with_format(row, column, &date, &format.set_num_format(dates))?;
            } else {
                sheet.write_with_format(row, column, text, format)?;
            }
        }
    }
    Ok(())
}
