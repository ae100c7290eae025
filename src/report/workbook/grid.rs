//! The two sheets that have days across: the roster, and its cover.

use rust_xlsxwriter::{Format, FormatAlign, FormatBorder, Worksheet, XlsxError};
use unicode_width::UnicodeWidthStr;

use super::sheet::{Entry, Sheet, boxed, heading};
use crate::model::{Day, ShiftId};
use crate::report::booking::Booking;
use crate::report::figures::Figures;
use crate::report::labels;
use crate::report::marks::Severity;
use crate::report::palette::{self, Colours};

/// Under the title come the dates, the weekdays and then the rows.
const DATES: u32 = 1;
const FIRST_ROW: u32 = 3;
/// The days that one printed page takes, unless duties show their times.
const PAGE_DAYS: u16 = 16;
const WEEKEND: u32 = 0xf0f2f5;
const WEEKEND_HEADING: u32 = 0xcfd5df;

pub fn roster(figures: &Figures) -> Result<Worksheet, XlsxError> {
    let model = figures.model;
    let mut sheet = frame(figures, "Roster", &labels::title(model), labels::NAME)?;
    let colours = palette::colours(model);
    let columns: Vec<_> = figures.columns.iter().filter(|column| column.is_main()).collect();
    let beside = || (column_of(model.horizon.days)..).zip(&columns);
    for (at, column) in beside() {
        sheet.put(DATES, at, column.heading(), &centred(heading()))?;
        sheet.put(DATES + 1, at, Entry::Empty, &heading())?;
        sheet.widen(at, column.heading().len().max(6))?;
    }

    let (mut margin, mut widest) = (labels::NAME.len(), 5);
    for (row, &staff) in (FIRST_ROW..).zip(&figures.people) {
        let person = &model.staff[staff];
        sheet.put(row, 0, &*person.name, &boxed())?;
        margin = margin.max(person.name.width());
        let mut lines = 2;
        for day in 0..model.horizon.days {
            let cell = Booking::of(&figures.scored.roster, staff, day);
            let (text, between) = match cell.duty {
                Some(_) => (cell.lines(model, person, day).join(",\n"), '\n'),
                None => (cell.text(model, person, day), ' '),
            };
            widest = text.split(between).map(str::width).fold(widest, usize::max);
            lines = text.split(between).count().max(lines);
            let format = match cell.shift {
                ShiftId::OFF => plain(figures, day),
                shift => coloured(colours[shift]),
            };
            let was_changed = figures.before.contains_key(&(staff, day));
            let format = if was_changed { changed(format) } else { format };
            let severity = Severity::of(figures.marks.at(Some(staff), day));
            sheet.put(row, column_of(day), text, &marked(format, severity))?;
        }
        sheet.heighten(row, lines)?;
        for (at, column) in beside() {
            sheet.put(row, at, column.of(&figures.totals[staff]), &boxed())?;
        }
    }

    let duties = figures.cover.iter().filter(|post| post.shift.is_some());
    for (row, post) in (FIRST_ROW + figures.people.len() as u32 + 1..).zip(duties) {
        let label = format!("Total {}", post.label);
        margin = margin.max(label.width());
        sheet.put(row, 0, label, &heading())?;
        for (day, staffing) in (0..).zip(&post.days) {
            let format = tinted(plain(figures, day), staffing.missed);
            sheet.put(row, column_of(day), Entry::Count(staffing.people), &format)?;
        }
    }
    sheet.widen(0, margin)?;
    (0..model.horizon.days).try_for_each(|day| sheet.widen(column_of(day), widest * 4 / 5))?;
    Ok(sheet.0)
}

/// For each post a row of people, and rows of its minimum and maximum if it has any.
pub fn cover(figures: &Figures) -> Result<Worksheet, XlsxError> {
    let mut sheet = frame(figures, "Cover", "Cover against demand", "Post")?;
    let (mut row, mut margin) = (FIRST_ROW, 12);
    for post in &figures.cover {
        margin = margin.max(post.label.width());
        sheet.put(row, 0, &*post.label, &heading())?;
        for (day, staffing) in (0..).zip(&post.days) {
            let format = tinted(plain(figures, day).set_bold(), staffing.missed);
            sheet.put(row, column_of(day), Entry::Count(staffing.people), &format)?;
        }
        row += 1;
        let (minima, maxima): (Vec<_>, Vec<_>) =
            post.days.iter().map(|it| (it.min, it.max)).unzip();
        for (label, limits) in [("at least", minima), ("at most", maxima)] {
            if limits.iter().any(Option::is_some) {
                sheet.put(row, 0, label, &boxed().set_indent(1))?;
                for (day, limit) in (0..).zip(limits) {
                    let entry = limit.map_or(Entry::Empty, Entry::Count);
                    sheet.put(row, column_of(day), entry, &plain(figures, day))?;
                }
                row += 1;
            }
        }
    }
    sheet.widen(0, margin)?;
    (0..figures.model.horizon.days).try_for_each(|day| sheet.widen(column_of(day), 5))?;
    Ok(sheet.0)
}

/// A sheet with its title, dates and weekdays, which stay in view and are on every printed page.
fn frame(figures: &Figures, name: &str, title: &str, corner: &str) -> Result<Sheet, XlsxError> {
    let (mut sheet, horizon) = (Sheet::new(name)?, &figures.model.horizon);
    sheet.put(0, 0, title, &Format::new().set_bold().set_font_size(14))?;
    sheet.put(DATES, 0, corner, &heading())?;
    sheet.put(DATES + 1, 0, Entry::Empty, &heading())?;
    for day in 0..horizon.days {
        let (date, mut format) = (horizon.date(day), centred(heading()));
        if figures.is_weekend(day) {
            format = format.set_background_color(WEEKEND_HEADING);
        }
        let dated = format.clone().set_num_format("d mmm").set_shrink();
        sheet.put(DATES, column_of(day), Entry::Date(date), &dated)?;
        sheet.put(DATES + 1, column_of(day), labels::weekday(date), &format)?;
    }
    sheet.0.set_freeze_panes(FIRST_ROW, 1)?.set_repeat_rows(DATES, DATES + 1)?;
    sheet.0.set_repeat_columns(0, 0)?;
    let page_days = if figures.scored.roster.duties.is_empty() { PAGE_DAYS } else { 7 };
    sheet.0.set_print_fit_to_pages((horizon.days as u16).div_ceil(page_days), 0);
    Ok(sheet)
}

fn column_of(day: Day) -> u16 {
    day as u16 + 1
}

fn centred(format: Format) -> Format {
    format.set_align(FormatAlign::Center)
}

fn plain(figures: &Figures, day: Day) -> Format {
    let format = centred(boxed());
    if figures.is_weekend(day) { format.set_background_color(WEEKEND) } else { format }
}

fn coloured(Colours { fill, text }: Colours) -> Format {
    let format = centred(boxed()).set_font_size(9).set_text_wrap();
    format.set_background_color(fill).set_font_color(text)
}

pub fn changed(format: Format) -> Format {
    format.set_bold().set_border(FormatBorder::MediumDashed).set_border_color(0x0b5fd7)
}

pub fn marked(format: Format, severity: Severity) -> Format {
    match severity {
        Severity::Fine => format,
        Severity::Soft => {
            format.set_border_bottom(FormatBorder::Thick).set_border_bottom_color(0xe08600)
        }
        Severity::Hard => format.set_border(FormatBorder::Thick).set_border_color(0xc81e1e),
    }
}

pub fn tinted(format: Format, severity: Severity) -> Format {
    match severity {
        Severity::Fine => format,
        Severity::Soft => marked(format, severity).set_background_color(0xffe9c2),
        Severity::Hard => marked(format, severity).set_background_color(0xffd6d6),
    }
}
