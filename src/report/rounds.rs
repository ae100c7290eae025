//! Rounds in words, and the visits that they leave out.

use rustc_hash::FxHashSet;

use super::{steps, words};
use crate::model::{Activity, Cost, Day, Duty, Model, Need, Roster, StaffId, Visit, VisitId};

/// Each part, such as `08:10 Berg` or `12:00 break`.
pub fn stops(model: &Model, day: Day, duty: &Duty) -> Vec<String> {
    let stops = duty.parts.iter().map(|part| {
        let client = steps::at(model, part.activity);
        let client = client.filter(|_| matches!(part.activity, Activity::Visit(_)));
        format!("{} {}", words::clock(model, day, part.start), client.unwrap_or("break"))
    });
    stops.collect()
}

/// Such as `08:00–12:30, 4h30min paid, 50min of travel`.
pub fn summary(model: &Model, staff: StaffId, day: Day, duty: &Duty) -> String {
    let travel = model.routing.as_ref().map_or(0, |routing| routing.travelled(staff, duty));
    let paid = words::duration(duty.paid());
    let travel = if travel == 0 { "no".into() } else { words::duration(travel) + " of" };
    format!("{}, {paid} paid, {travel} travel", words::span(model, day, duty.start, duty.end))
}

/// A need that is met too seldom, even if that is free.
pub struct Missed<'a> {
    pub id: VisitId,
    pub visit: &'a Visit,
    pub need: &'a Need,
    /// How many times too few.
    pub short: u32,
}

impl Missed<'_> {
    /// `None` if it breaks a hard rule.
    pub fn cost(&self) -> Option<Cost> {
        self.need.missed.map(|cost| cost * Cost::from(self.short))
    }

    /// Such as `Tue 9 Mar` or `1 of 3 on Mon 8 Mar to Fri 12 Mar`.
    pub fn when(&self, model: &Model) -> String {
        match &self.need.days[..] {
            &[only] => words::day(model, only),
            days => {
                format!(
                    "{} of {} on {}",
                    self.short,
                    self.need.times,
                    words::stretches(model, days)
                )
            }
        }
    }

    /// Such as `45min, starting 08:00–10:00`.
    pub fn what(&self) -> String {
        let lasts = words::duration(self.visit.lasts);
        match self.visit.starts == (0..=words::DAY - 1) {
            true => format!("{lasts}, at any time"),
            false => format!("{lasts}, starting {}", words::window(self.visit)),
        }
    }
}

/// By their first day.
pub fn missed<'a>(model: &'a Model, roster: &Roster) -> Vec<Missed<'a>> {
    let duties = roster.duties.iter();
    let made: FxHashSet<_> =
        duties.flat_map(|(&(_, day), duty)| duty.visits().map(move |it| (it.0, day))).collect();
    let mut missed = Vec::new();
    for (id, visit) in model.routing.iter().flat_map(|routing| routing.visits.entries()) {
        for need in &visit.needs {
            let times = need.days.iter().filter(|&&day| made.contains(&(id, day))).count();
            if let short @ 1.. = need.times.saturating_sub(times as u32) {
                missed.push(Missed { id, visit, need, short });
            }
        }
    }
    missed.sort_by_key(|it| it.need.days.first());
    missed
}
