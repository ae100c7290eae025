//! Duties and leave as iCalendar events.

mod content;
mod names;

use jiff::Timestamp;
use uuid::{Uuid, uuid};

use super::{Report, labels, provenance};
use crate::model::{Cell, Day, Model, Roster, ShiftId, ShiftKind, StaffId, Timing};
use content::Content;

/// Every event's ID derives from this. With another, calendars would show each duty twice.
const NAMESPACE: Uuid = uuid!("6f1d2c0e-8a54-4b7d-9c33-5e0b7a41d9f2");
/// The last part is the format's version.
const PRODUCT: &str = "-//Roster//Roster 1//EN";
const INSTANT: &str = "%Y%m%dT%H%M%SZ";

/// The file name of each person's calendar.
pub fn calendar_names(model: &Model) -> Vec<String> {
    names::file_names(model.staff.iter().map(|person| person.name.as_str()))
}

pub struct Calendars<'a> {
    model: &'a Model,
    roster: &'a Roster,
    ward: String,
    written: Timestamp,
    /// What the published roster had on the days that changed, by person.
    before: Vec<Vec<(Day, Cell)>>,
}

impl<'a> Calendars<'a> {
    /// Of two events with one ID, a calendar keeps the one that was `written` later.
    pub fn new(model: &'a Model, report: &Report, roster: &'a Roster, written: Timestamp) -> Self {
        let mut before = vec![Vec::new(); model.staff.len()];
        for change in report.reasons.replanned.iter().flat_map(|it| &it.changes) {
            before[change.staff.index()].push((change.day, change.from));
        }
        Self { model, roster, ward: labels::ward(model), written, before }
    }

    /// One calendar with everyone's events.
    pub fn everyone(&self) -> Vec<u8> {
        self.calendar(&self.ward, self.model.staff.ids(), true)
    }

    /// A calendar for each person, with its file's name.
    pub fn each(&self) -> Vec<(String, Vec<u8>)> {
        let calendars = self.model.staff.entries().map(|(staff, person)| {
            self.calendar(&format!("{} ({})", person.name, self.ward), [staff].into_iter(), false)
        });
        calendar_names(self.model).into_iter().zip(calendars).collect()
    }

    fn calendar(&self, name: &str, people: impl Iterator<Item = StaffId>, shared: bool) -> Vec<u8> {
        let mut out = Content::default();
        out.raw("BEGIN", "VCALENDAR");
        out.raw("VERSION", "2.0");
        out.raw("PRODID", PRODUCT);
        out.text("NAME", name);
        out.text("X-WR-CALNAME", name);
        provenance::lines(self.model).for_each(|line| out.text("X-ROSTER-RULES", &line));
        let empty = out.0.len();
        for staff in people {
            let row = &self.roster.rows[staff];
            for (day, &cell) in (0..).zip(row) {
                for (part, cell) in self.parts(cell).into_iter().enumerate() {
                    self.event(
                        &mut out,
                        Event { staff, day, part, cell, shared, cancelled: false },
                    );
                }
            }
            for &(day, cell) in &self.before[staff.index()] {
                let kept = self.parts(row[day as usize]).len();
                for (part, cell) in self.parts(cell).into_iter().enumerate().skip(kept) {
                    self.event(&mut out, Event { staff, day, part, cell, shared, cancelled: true });
                }
            }
        }
        if out.0.len() == empty {
            placeholder(&mut out);
        }
        out.raw("END", "VCALENDAR");
        out.0.into()
    }

    /// The duties, or the leave, that a day consists of.
    fn parts(&self, cell: Cell) -> Vec<Cell> {
        match &self.model.shifts[cell.shift].kind {
            ShiftKind::Combination(parts) => {
                parts.iter().map(|&shift| Cell { shift, ..cell }).collect()
            }
            ShiftKind::Off => Vec::new(),
            _ => vec![cell],
        }
    }

    fn event(&self, out: &mut Content, event: Event) {
        let Event { staff, day, part, cell, shared, cancelled } = event;
        let (model, person) = (self.model, &self.model.staff[staff]);
        let (ward, date) = (&self.ward, model.horizon.date(day));
        // The two kinds of file differ, as some programs refuse one ID in two calendars.
        let kind = if shared { "everyone" } else { "person" };
        let key = format!("{kind}/{ward}/{date}/{part}/{}", person.name);
        let who = if shared { format!("{}: ", person.name) } else { String::new() };

        out.raw("BEGIN", "VEVENT");
        out.raw("UID", Uuid::new_v5(&NAMESPACE, key.as_bytes()));
        out.raw("DTSTAMP", self.written.strftime(INSTANT));
        out.raw("SEQUENCE", (self.written.as_second() / 60).clamp(0, i32::MAX.into()));
        self.times(out, day, cell.shift);
        out.text("SUMMARY", &(who + &labels::cell(model, person, cell)));
        out.raw("STATUS", if cancelled { "CANCELLED" } else { "CONFIRMED" });
        if shared || cancelled || !model.shifts[cell.shift].is_work() {
            out.raw("TRANSP", "TRANSPARENT");
        }
        out.raw("END", "VEVENT");
    }

    fn times(&self, out: &mut Content, day: Day, shift: ShiftId) {
        let horizon = &self.model.horizon;
        let ShiftKind::Duty(Timing::Clock { start, end, .. }) = self.model.shifts[shift].kind
        else {
            out.raw("DTSTART;VALUE=DATE", horizon.date(day).strftime("%Y%m%d"));
            return out.raw("DTEND;VALUE=DATE", horizon.date(day + 1).strftime("%Y%m%d"));
        };
        // Without a zone the times float: they read the same on every clock.
        let format = if horizon.zone.is_some() { INSTANT } else { INSTANT.trim_end_matches('Z') };
        let (start, end) = (horizon.instant(day, start), horizon.instant(day, end));
        out.raw("DTSTART", start.strftime(format));
        // A change of the clocks can swallow a short duty whole.
        if end > start {
            out.raw("DTEND", end.strftime(format));
        }
    }
}

struct Event {
    staff: StaffId,
    day: Day,
    /// Which of the day's duties it is.
    part: usize,
    cell: Cell,
    shared: bool,
    cancelled: bool,
}

/// A calendar must hold some component. This one shows nothing.
fn placeholder(out: &mut Content) {
    let lines = [
        ("BEGIN", "VTIMEZONE"),
        ("TZID", "UTC"),
        ("BEGIN", "STANDARD"),
        ("DTSTART", "19700101T000000"),
        ("TZOFFSETFROM", "+0000"),
        ("TZOFFSETTO", "+0000"),
        ("END", "STANDARD"),
        ("END", "VTIMEZONE"),
    ];
    lines.into_iter().for_each(|(name, value)| out.raw(name, value));
}
