//! The grid as CSV, in the form that is read back as a roster or as history.

use ::csv::{QuoteStyle, Terminator, WriterBuilder};

use super::booking::{self, Booking};
use super::labels;
use crate::model::{Model, Roster};

/// Without it, Excel reads the file in a legacy code page.
const BYTE_ORDER_MARK: &str = "\u{feff}";

pub fn csv(model: &Model, roster: &Roster) -> Vec<u8> {
    let people = model.staff.iter().map(|person| &person.name);
    let shifts = model.shifts.iter().map(|shift| &shift.name);
    let places = model.routing.iter().flat_map(|it| it.places.iter()).map(|place| &place.name);
    let mut names = people.chain(shifts).chain(places).chain(&*model.skills);
    // Where a spreadsheet splits at these, it would find a new cell inside an unquoted name.
    let splits = names.any(|name| name.contains([';', '\t']));
    let mut writer = WriterBuilder::new()
        .terminator(Terminator::CRLF)
        .quote_style(if splits { QuoteStyle::Always } else { QuoteStyle::Necessary })
        .from_writer(Vec::from(BYTE_ORDER_MARK));
    let mut write = |label: &str, cells: &mut dyn Iterator<Item = String>| {
        let row = std::iter::once(label.into()).chain(cells).map(as_text);
        writer.write_record(row).expect("rows of one length go to memory");
    };

    let dates = || (0..model.horizon.days).map(|day| model.horizon.date(day));
    write(labels::NAME, &mut dates().map(|date| date.to_string()));
    write("", &mut dates().map(labels::weekday));
    for staff in booking::shown(model, roster) {
        let person = &model.staff[staff];
        let text = |day| Booking::of(roster, staff, day).text(model, person, day);
        write(&person.name, &mut (0..model.horizon.days).map(text));
    }
    writer.into_inner().expect("memory takes every byte")
}

/// Puts `'` before what a spreadsheet would run as a formula, and before a `'` of its own.
fn as_text(text: String) -> String {
    let formula = text.trim_start().starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']);
    if formula || text.starts_with(['\'', '\t', '\r']) { format!("'{text}") } else { text }
}
