//! What every sheet shares: its page, its looks, and cells that hold text as text.

use jiff::civil::{Date, DateTime};
use rust_xlsxwriter::{ExcelDateTime, Format, FormatAlign, FormatBorder, Worksheet, XlsxError};
use unicode_width::UnicodeWidthStr;

use super::grid::tinted;
use crate::report::figures::Value;
use crate::report::labels;
use crate::report::marks::Severity;

const A4: u8 = 9;
/// The rows of a list, which with its heading and a last remark fill a sheet.
const MOST_ROWS: usize = 1_048_574;
/// In characters. Longer text wraps.
const WIDEST: usize = 70;
/// In points. A row can be no higher than 409.
const LINE_HEIGHT: f64 = 15.0;
const MOST_LINES: usize = 27;
const HEADING: u32 = 0xe8ebf0;
const LINE: u32 = 0xc5cad3;

#[derive(Clone)]
pub enum Entry {
    Text(String),
    Count(i64),
    Hours(f64),
    Date(Date),
    Moment(DateTime),
    /// A number of people, and how badly it misses its limits.
    Staffed(i64, Severity),
    Empty,
}

impl From<Value> for Entry {
    fn from(value: Value) -> Self {
        match value {
            Value::Count(count) => Self::Count(count),
            Value::Time(minutes) => Self::Hours(minutes as f64 / 60.0),
        }
    }
}

impl From<String> for Entry {
    fn from(text: String) -> Self {
        Self::Text(text)
    }
}

impl From<&str> for Entry {
    fn from(text: &str) -> Self {
        Self::Text(text.into())
    }
}

impl Entry {
    /// The lines that it takes in the widest column.
    pub fn lines(&self) -> usize {
        self.width().div_ceil(WIDEST)
    }

    fn width(&self) -> usize {
        match self {
            Self::Text(text) => text.width(),
            Self::Count(count) | Self::Staffed(count, _) => count.to_string().len(),
            Self::Hours(_) | Self::Empty => 7,
            Self::Date(_) => 15,
            Self::Moment(_) => 21,
        }
    }
}

pub fn boxed() -> Format {
    let format = Format::new().set_border(FormatBorder::Thin).set_border_color(LINE);
    format.set_align(FormatAlign::VerticalCenter)
}

pub fn heading() -> Format {
    boxed().set_bold().set_background_color(HEADING)
}

pub struct Sheet(pub Worksheet);

impl Sheet {
    pub fn new(name: &str) -> Result<Self, XlsxError> {
        let mut sheet = Worksheet::new();
        sheet.set_name(name)?.set_landscape().set_paper_size(A4).set_screen_gridlines(false);
        sheet.set_margins(0.4, 0.4, 0.4, 0.6, 0.3, 0.3).set_footer("&L&A&R&P / &N");
        sheet.set_print_fit_to_pages(1, 0);
        Ok(Self(sheet))
    }

    /// A sheet that is one table, with a filter on its headings.
    pub fn list(
        name: &str,
        headings: &[&str],
        mut rows: impl Iterator<Item = Vec<Entry>>,
    ) -> Result<Worksheet, XlsxError> {
        let mut sheet = Self::new(name)?;
        let mut widths: Vec<usize> = headings.iter().map(|text| text.width() + 2).collect();
        for (column, &text) in (0..).zip(headings) {
            sheet.put(0, column, text, &heading())?;
        }
        let (text, other) = (boxed().set_text_wrap(), boxed());
        let date = boxed().set_num_format("ddd d mmm yyyy").set_align(FormatAlign::Left);
        let mut last = 0;
        for entries in rows.by_ref().take(MOST_ROWS) {
            last += 1;
            sheet.heighten(last, entries.iter().map(Entry::lines).max().unwrap_or(1))?;
            for ((column, entry), width) in (0..).zip(entries).zip(&mut widths) {
                *width = entry.width().max(*width);
                let format = match entry {
                    Entry::Text(_) => &text,
                    Entry::Date(_) => &date,
                    _ => &other,
                };
                sheet.put(last, column, entry, format)?;
            }
        }
        if let more @ 1.. = rows.count() {
            sheet.put(last + 1, 0, labels::more(more), &other)?;
        }
        (0..).zip(widths).try_for_each(|(column, width)| sheet.widen(column, width))?;
        sheet.0.autofilter(0, 0, last, headings.len() as u16 - 1)?;
        sheet.0.set_freeze_panes(1, 0)?.set_repeat_rows(0, 0)?;
        Ok(sheet.0)
    }

    /// Not every program makes a row higher for text that wraps.
    pub fn heighten(&mut self, row: u32, lines: usize) -> Result<(), XlsxError> {
        if lines > 1 {
            self.0.set_row_height(row, LINE_HEIGHT * lines.min(MOST_LINES) as f64)?;
        }
        Ok(())
    }

    pub fn widen(&mut self, column: u16, characters: usize) -> Result<(), XlsxError> {
        self.0.set_column_width(column, characters.min(WIDEST) as f64 + 2.0).map(drop)
    }

    pub fn put(
        &mut self,
        row: u32,
        column: u16,
        entry: impl Into<Entry>,
        format: &Format,
    ) -> Result<(), XlsxError> {
        let sheet = &mut self.0;
        match entry.into() {
            Entry::Text(text) => {
                // XML has no way to hold these two, and the writer lets them through.
                let text = text.replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}");
                // The prefix keeps it text even when someone edits the cell.
                let formula = text.starts_with(['=', '+', '-', '@']);
                let quoted = formula.then(|| format.clone().set_quote_prefix());
                sheet.write_string_with_format(row, column, text, quoted.as_ref().unwrap_or(format))
            }
            Entry::Count(count) => {
                sheet.write_number_with_format(row, column, count as f64, format)
            }
            Entry::Hours(hours) => {
                let format = format.clone().set_num_format("0.00");
                sheet.write_number_with_format(row, column, hours, &format)
            }
            Entry::Date(date) => {
                let (year, month, day) = (date.year() as u16, date.month() as u8, date.day() as u8);
                let date = ExcelDateTime::from_ymd(year, month, day)?;
                sheet.write_datetime_with_format(row, column, date, format)
            }
            Entry::Moment(at) => {
                let date =
                    ExcelDateTime::from_ymd(at.year() as u16, at.month() as u8, at.day() as u8)?;
                let moment = date.and_hms(at.hour() as u16, at.minute() as u8, 0)?;
                let format = format.clone().set_num_format("ddd d mmm yyyy hh:mm");
                sheet.write_datetime_with_format(
                    row,
                    column,
                    moment,
                    &format.set_align(FormatAlign::Left),
                )
            }
            Entry::Staffed(count, missed) => {
                let format = tinted(format.clone().set_bold(), missed);
                sheet.write_number_with_format(row, column, count as f64, &format)
            }
            Entry::Empty => sheet.write_blank(row, column, format),
        }
        .map(drop)
    }
}
