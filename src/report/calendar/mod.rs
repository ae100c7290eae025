//! Duties, visits and leave as iCalendar events.

mod content;
mod names;

use indexmap::IndexSet;
use jiff::{SignedDuration, Timestamp};
use uuid::{Uuid, uuid};

use super::booking::{self, Booking};
use super::steps::{self, Step};
use super::{Report, labels, provenance, words};
use crate::model::{Day, Minutes, Model, Person, Roster, ShiftId, ShiftKind, StaffId, Timing};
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
    before: Vec<Vec<(Day, Booking)>>,
}

impl<'a> Calendars<'a> {
    /// Of two events with one ID, a calendar keeps the one that was `written` later.
    pub fn new(model: &'a Model, report: &Report, roster: &'a Roster, written: Timestamp) -> Self {
        let mut before = vec![Vec::new(); model.staff.len()];
        for change in report.reasons.replanned.iter().flat_map(|it| &it.changes) {
            before[change.staff.index()].push((change.day, change.from.clone()));
        }
        Self { model, roster, ward: labels::ward(model), written, before }
    }

    /// One calendar with everyone's events.
    pub fn everyone(&self) -> Vec<u8> {
        self.calendar(&self.ward, self.model.staff.ids(), true)
    }

    /// A calendar for each person, with its file's name. An idle seat has one only to cancel a duty.
    pub fn each(&self) -> Vec<(String, Vec<u8>)> {
        let shown = booking::shown(self.model, self.roster);
        let files = self.model.staff.entries().zip(calendar_names(self.model));
        let wanted = files.filter(|((staff, _), _)| {
            shown.binary_search(staff).is_ok() || !self.before[staff.index()].is_empty()
        });
        let calendars = wanted.map(|((staff, person), file)| {
            let name = format!("{} ({})", person.name, self.ward);
            (file, self.calendar(&name, [staff].into_iter(), false))
        });
        calendars.collect()
    }

    fn calendar(&self, name: &str, people: impl Iterator<Item = StaffId>, shared: bool) -> Vec<u8> {
        let mut out = Content::default();
        out.raw("BEGIN", "VCALENDAR");
        out.raw("VERSION", "2.0");
        out.raw("PRODID", PRODUCT);
        out.text("NAME", name);
        out.text("X-WR-CALNAME", name);
        provenance::lines(self.model).for_each(|line| out.text("X-ROSTER-RULE-VERSION", &line));
        let empty = out.0.len();
        for staff in people {
            let booked = |day| self.entries(staff, day, &Booking::of(self.roster, staff, day));
            for day in 0..self.model.horizon.days {
                for (part, entry) in booked(day).into_iter().enumerate() {
                    self.event(
                        &mut out,
                        Event { staff, day, part, entry, shared, cancelled: false },
                    );
                }
            }
            for &(day, ref cell) in &self.before[staff.index()] {
                let kept = booked(day).len();
                for (part, entry) in
                    self.entries(staff, day, cell).into_iter().enumerate().skip(kept)
                {
                    self.event(
                        &mut out,
                        Event { staff, day, part, entry, shared, cancelled: true },
                    );
                }
            }
        }
        if out.0.len() == empty {
            placeholder(&mut out);
        }
        out.raw("END", "VCALENDAR");
        out.0.into()
    }

    /// The duties, the visits or the leave that a day consists of.
    fn entries(&self, staff: StaffId, day: Day, cell: &Booking) -> Vec<Entry> {
        let (model, person) = (self.model, &self.model.staff[staff]);
        let steps = cell.duty.as_ref().map_or(Vec::new(), |it| steps::of_duty(model, staff, it));
        let whole = |cell: &Booking| Entry {
            shift: cell.shift,
            times: cell.duty.as_ref().map(|duty| [duty.start, duty.end]),
            summary: summary(model, person, day, cell),
            description: steps.iter().map(|step| step.words(model, day)).collect(),
        };
        match &model.shifts[cell.shift].kind {
            ShiftKind::Combination(parts) => {
                parts.iter().map(|&shift| whole(&Booking { shift, ..cell.clone() })).collect()
            }
            ShiftKind::Off => Vec::new(),
            ShiftKind::Round => visits(model, day, cell.shift, &steps),
            _ => vec![whole(cell)],
        }
    }

    fn event(&self, out: &mut Content, event: Event) {
        let Event { staff, day, part, entry, shared, cancelled } = event;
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
        self.times(out, day, &entry);
        out.text("SUMMARY", &(who + &entry.summary));
        if !entry.description.is_empty() {
            out.lines("DESCRIPTION", &entry.description);
        }
        out.raw("STATUS", if cancelled { "CANCELLED" } else { "CONFIRMED" });
        if shared || cancelled || !model.shifts[entry.shift].is_work() {
            out.raw("TRANSP", "TRANSPARENT");
        }
        out.raw("END", "VEVENT");
    }

    fn times(&self, out: &mut Content, day: Day, entry: &Entry) {
        let horizon = &self.model.horizon;
        let [start, end] = match (entry.times, &self.model.shifts[entry.shift].kind) {
            (Some(times), _) => {
                times.map(|it| horizon.instant(0, 0) + SignedDuration::from_mins(it))
            }
            (_, &ShiftKind::Duty(Timing::Clock { start, end, .. })) => {
                [start, end].map(|clock| horizon.instant(day, clock))
            }
            _ => {
                out.raw("DTSTART;VALUE=DATE", horizon.date(day).strftime("%Y%m%d"));
                return out.raw("DTEND;VALUE=DATE", horizon.date(day + 1).strftime("%Y%m%d"));
            }
        };
        // Without a zone the times float: they read the same on every clock.
        let format = if horizon.zone.is_some() { INSTANT } else { INSTANT.trim_end_matches('Z') };
        out.raw("DTSTART", start.strftime(format));
        // A change of the clocks can swallow a short duty whole.
        if end > start {
            out.raw("DTEND", end.strftime(format));
        }
    }
}

/// Such as `Early (Charge)`, or for a designed duty `Duty (Checkout, Stock)`.
fn summary(model: &Model, person: &Person, day: Day, cell: &Booking) -> String {
    let Some(duty) = &cell.duty else { return cell.text(model, person, day) };
    let pieces = booking::pieces(model, person, day, duty);
    let skills: IndexSet<&str> =
        pieces.iter().filter_map(|it| Some(&*model.skills[it.1?])).collect();
    let shift = &model.shifts[cell.shift].name;
    match skills.is_empty() {
        true => shift.clone(),
        false => format!("{shift} ({})", Vec::from_iter(skills).join(", ")),
    }
}

/// Each visit is described with all that leads up to it, and the last also with the way back.
fn visits(model: &Model, day: Day, shift: ShiftId, steps: &[Step]) -> Vec<Entry> {
    let Some((first, last)) = steps.first().zip(steps.last()) else { return Vec::new() };
    let round = words::span(model, day, first.start, last.end);
    let count = steps.iter().filter(|step| step.is_visit()).count();
    let mut entries: Vec<Entry> = Vec::new();
    for (number, steps) in (1..).zip(steps.split_inclusive(Step::is_visit)) {
        if let Some(visit) = steps.last().filter(|step| step.is_visit()) {
            entries.push(Entry {
                shift,
                times: Some([visit.start, visit.end]),
                summary: visit.at(model).unwrap_or_default().into(),
                description: vec![format!("Visit {number} of {count} in the round {round}")],
            });
        }
        if let Some(entry) = entries.last_mut() {
            entry.description.extend(steps.iter().map(|step| step.words(model, day)));
        }
    }
    entries
}

/// What an event says.
struct Entry {
    shift: ShiftId,
    /// Unless they are those of the shift.
    times: Option<[Minutes; 2]>,
    summary: String,
    description: Vec<String>,
}

struct Event {
    staff: StaffId,
    day: Day,
    /// Which of the day's duties or visits it is.
    part: usize,
    entry: Entry,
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
