//! The sheets of an xlsx workbook. Numbers, dates and times become the text that says the same.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::io::Cursor;
use std::ops::Range;
use std::rc::Rc;

use calamine::{DataRef, ExcelDateTime, Reader, SheetVisible, Xlsx};

use super::archive::{self, damaged};
use super::sheet::{Builder, NO_RESULT, is_failure};
use super::{Names, Sheet, Wanted, Wrong};
use crate::diagnostic::quoted;

/// A date or time cell below this many days is a length of time, whatever its format.
const LONGEST_DURATION: f64 = 1_000.0;

/// What a spreadsheet can show as a time or a date, up to the year 9999.
const DAYS: Range<f64> = -2_957_000.0..2_957_000.0;

pub struct Workbook {
    name: String,
    xlsx: Xlsx<Cursor<Vec<u8>>>,
    read: BTreeMap<String, Result<Rc<Sheet>, Wrong>>,
}

impl Workbook {
    pub fn open(name: String, bytes: Vec<u8>) -> Result<Self, Wrong> {
        archive::check(&bytes)?;
        Ok(Self { name, xlsx: Xlsx::new(Cursor::new(bytes)).map_err(damaged)?, read: [].into() })
    }

    pub fn sheet(&mut self, wanted: Wanted) -> Result<Rc<Sheet>, Wrong> {
        let name = self.choose(wanted)?;
        if !self.read.contains_key(&name) {
            let sheet = self.cells(&name).map(Rc::new).map_err(|wrong| Wrong {
                message: format!("in sheet {}, {}", quoted(&name), wrong.message),
                ..wrong
            });
            self.read.insert(name.clone(), sheet);
        }
        self.read[&name].clone()
    }

    fn choose(&self, wanted: Wanted) -> Result<String, Wrong> {
        let sheets = self.xlsx.sheets_metadata();
        let names = Names::new("sheet", sheets.iter().map(|sheet| (&*sheet.name, &sheet.name)));
        if let Some(name) = wanted.sheet {
            return names.get(name).map(|&name| name.clone());
        }
        let usual = wanted.usual.and_then(|usual| names.get(usual).ok().copied());
        let first = sheets.iter().find(|sheet| sheet.visible == SheetVisible::Visible);
        usual.or(first.map(|sheet| &sheet.name)).cloned().ok_or_else(|| damaged("it has no sheet"))
    }

    fn cells(&mut self, name: &str) -> Result<Sheet, Wrong> {
        let mut builder = Builder::default();
        let mut reader = self.xlsx.worksheet_cells_reader(name).map_err(damaged)?;
        while let Some(cell) = reader.next_cell_with_formula_metadata().map_err(damaged)? {
            let text = match &cell.value {
                DataRef::Empty if cell.formula.is_some() => NO_RESULT.into(),
                value => text(value),
            };
            builder.add(cell.pos.0, cell.pos.1, &text)?;
        }
        drop(reader);
        let merged = self.xlsx.merge_cells_by_sheet_name(name).map_err(damaged)?;
        builder.merge(merged.iter().map(|area| [area.start, area.end]))?;
        let mut sheet = builder.finish(&self.name, Some(name));
        sheet.from_1904 = self.xlsx.has_1904_epoch();
        Ok(sheet)
    }
}

fn text<'a>(value: &'a DataRef) -> Cow<'a, str> {
    match value {
        DataRef::Empty => "".into(),
        DataRef::SharedString(text) => (*text).into(),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
            text.into()
        }
        DataRef::Bool(truth) => truth.to_string().into(),
        DataRef::Int(number) => number.to_string().into(),
        DataRef::Float(number) => decimal(*number).into(),
        DataRef::DateTime(moment) if !DAYS.contains(&moment.as_f64()) => "#NUM!".into(),
        DataRef::DateTime(moment) => date_or_time(moment).into(),
        DataRef::Error(error) => {
            Some(error.to_string()).filter(|it| is_failure(it)).map_or("#ERROR!".into(), Cow::from)
        }
    }
}

/// Without the noise of binary fractions, and never like a number with a thousands separator.
fn decimal(number: f64) -> String {
    let text = format!("{number:.9}");
    let text = text.trim_end_matches('0').trim_end_matches('.');
    let pad = text.split_once('.').is_some_and(|(_, decimals)| decimals.len() == 3);
    format!("{text}{}", if pad { "0" } else { "" })
}

fn date_or_time(moment: &ExcelDateTime) -> String {
    let days = moment.as_f64();
    if moment.is_duration() || days < LONGEST_DURATION {
        let minutes = (days.abs() * 1440.0).round() as u64;
        let sign = if days < 0.0 { "-" } else { "" };
        return format!("{sign}{:02}:{:02}", minutes / 60, minutes % 60);
    }
    match moment.to_ymd_hms_milli() {
        (year, month, day, 0, 0, ..) => format!("{year}-{month:02}-{day:02}"),
        (year, month, day, hour, minute, ..) => {
            format!("{year}-{month:02}-{day:02} {hour:02}:{minute:02}")
        }
    }
}
