//! The part of the listing that needs rounds: their forms, places, visits and each person's hours.

use std::ops::RangeInclusive;

use super::{Listing, join};
use crate::model::{Day, Interval, Minutes, PlaceId, Routing, StaffId, Travel, Visit};
use crate::report::words::{self, DAY, duration, time_of_day as clock};
use crate::syntax::quote_name;

/// By the clock if it ends within its day, and otherwise as lengths of time after midnight.
fn window(times: &RangeInclusive<Minutes>, between: &str) -> String {
    match (*times.start(), *times.end()) {
        (first, last) if last < DAY => format!("{}{between}{}", clock(first), clock(last)),
        (first, last) => format!("{}..{}", duration(first), duration(last)),
    }
}

impl Listing<'_> {
    pub(super) fn place(&self, place: PlaceId) -> String {
        join(&self.0.routing, "", |routing| quote_name(&routing.places[place].name))
    }

    pub(super) fn round(&self, routing: &Routing) -> Vec<String> {
        let mut lines = vec![format!("round {} {{", self.name(routing.shift))];
        lines.extend(routing.forms.iter().map(|form| {
            let pause = join(form.pause, "", |it| format!(" breaks {}", duration(it)));
            format!(
                "  works {}..{}{pause}",
                duration(*form.paid.start()),
                duration(*form.paid.end())
            )
        }));
        lines.extend(routing.stretch.map(|most| format!("  stretch {}", duration(most))));
        lines.extend(routing.load.map(|most| format!("  load {most}")));
        lines.push("}".into());
        lines
    }

    /// Each place with the minutes from it to every place in turn, and then the visits.
    pub(super) fn visits(&self, routing: &Routing) -> Vec<String> {
        let places = routing.places.entries().map(|(from, site)| {
            let point = join(site.point, "", |[east, north]| format!(" at {east}, {north}"));
            let ways = join(routing.places.ids(), " ", |to| match routing.travel(from, to) {
                Travel::UNKNOWN => "-".into(),
                minutes => minutes.to_string(),
            });
            format!("place {}{point}  # minutes to each: {ways}", self.place(from))
        });
        places.chain(routing.visits.iter().flat_map(|visit| self.visit(visit))).collect()
    }

    fn visit(&self, visit: &Visit) -> Vec<String> {
        let (lasts, starts) = (duration(visit.lasts), window(&visit.starts, ".."));
        let load = if visit.load == 0 { String::new() } else { format!(" load {}", visit.load) };
        let by = if visit.by.is_empty() { "none".into() } else { self.people(&visit.by) };
        let place = words::place(self.0, words::own_place(self.0, visit.origin, None));
        let client = self.place(visit.client);
        let head = format!("visit {client} lasts {lasts} starts {starts} by {by}{load}  # {place}");
        let full = |need: &crate::model::Need| need.times as usize == need.days.len();
        let alike = visit.needs.chunk_by(|a, b| full(a) && full(b) && a.missed == b.missed);
        let needs = alike.map(|needs| {
            let days: Vec<Day> = needs.iter().flat_map(|need| need.days.clone()).collect();
            let times =
                if full(&needs[0]) { String::new() } else { format!("times {} ", needs[0].times) };
            let cost = join(needs[0].missed, "", |cost| format!(" cost {cost}"));
            format!("  {times}on {}{cost}", self.runs(&days))
        });
        [head].into_iter().chain(needs).collect()
    }

    pub(super) fn carer(&self, routing: &Routing, staff: StaffId) -> Vec<String> {
        let (carer, horizon) = (&routing.carers[staff], &self.0.horizon);
        let by_clock = |(day, hours): (Day, &Option<Interval>)| {
            hours.map(|it| (horizon.clock(day, it.start)..=horizon.clock(day, it.end), day))
        };
        let days: Vec<_> = (0..).zip(&carer.hours).filter_map(by_clock).collect();
        let hours = days.chunk_by(|a, b| a.0 == b.0).map(|alike| {
            let days: Vec<Day> = alike.iter().map(|it| it.1).collect();
            format!("  available {} on {}", window(&alike[0].0, "-"), self.runs(&days))
        });
        carer
            .base
            .map(|base| format!("  base {}", self.place(base)))
            .into_iter()
            .chain(hours)
            .collect()
    }
}
