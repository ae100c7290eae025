//! A duty from minute to minute: its parts, and in a round the travel and waiting between them.

use super::words;
use crate::model::{Activity, Day, Duty, Minutes, Model, Part, PlaceId, Roster, StaffId};

#[derive(Clone, Copy)]
pub struct Step {
    pub doing: Doing,
    pub start: Minutes,
    pub end: Minutes,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Doing {
    Part(Activity),
    TravelTo(PlaceId),
    Waiting,
}

/// What someone does when on a day.
pub fn steps(model: &Model, roster: &Roster, staff: StaffId, day: Day) -> Vec<Step> {
    match roster.duty(staff, day) {
        Some(duty) => of_duty(model, staff, duty),
        None => roster.parts(model, staff, day).iter().map(Step::of).collect(),
    }
}

/// A roster does not say when in a gap the way is made. Here it is at once, and any waiting follows.
pub fn of_duty(model: &Model, staff: StaffId, duty: &Duty) -> Vec<Step> {
    let Some(routing) = &model.routing else { return duty.parts.iter().map(Step::of).collect() };
    let base = routing.carers[staff].base;
    let stops = duty.parts.iter().map(|it| (routing.place(it.activity), it.start, Some(it)));
    let (mut steps, mut here, mut now) = (Vec::new(), base, duty.start);
    for (place, due, part) in stops.chain([(base, duty.end, None)]) {
        if let Some((from, to)) = here.zip(place) {
            let end = due.min(now + routing.travel(from, to)).max(now);
            steps.push(Step { doing: Doing::TravelTo(to), start: now, end });
            now = end;
        }
        steps.push(Step { doing: Doing::Waiting, start: now, end: due });
        steps.extend(part.map(Step::of));
        (here, now) = (place, part.map_or(due, |part| part.end));
    }
    steps.retain(|step| step.start < step.end);
    steps
}

/// The name of a part's skill, or of the client at whose place it is.
pub fn at(model: &Model, activity: Activity) -> Option<&str> {
    match activity {
        Activity::Work(skill) => Some(&model.skills[skill?]),
        _ => Some(words::site(model, model.routing.as_ref()?.place(activity)?)),
    }
}

impl Step {
    fn of(part: &Part) -> Self {
        Self { doing: Doing::Part(part.activity), start: part.start, end: part.end }
    }

    pub fn is_visit(&self) -> bool {
        matches!(self.doing, Doing::Part(Activity::Visit(_)))
    }

    pub fn is_break(&self) -> bool {
        matches!(self.doing, Doing::Part(Activity::Break | Activity::BreakAt(_)))
    }

    pub fn kind(&self) -> &'static str {
        match self.doing {
            Doing::Part(Activity::Work(_)) => "Work",
            Doing::Part(Activity::Visit(_)) => "Visit",
            Doing::Part(Activity::Break | Activity::BreakAt(_)) => "Break",
            Doing::TravelTo(_) => "Travel",
            Doing::Waiting => "Waiting",
        }
    }

    /// Its skill, its client, or where it leads.
    pub fn at<'a>(&self, model: &'a Model) -> Option<&'a str> {
        match self.doing {
            Doing::Part(activity) => at(model, activity),
            Doing::TravelTo(place) => Some(words::site(model, place)),
            Doing::Waiting => None,
        }
    }

    /// Such as `08:00–12:00 Checkout` or `12:00–12:10 Travel to Berg`.
    pub fn words(&self, model: &Model, day: Day) -> String {
        let times = words::span(model, day, self.start, self.end);
        match (self.doing, self.at(model)) {
            (_, None) => format!("{times} {}", self.kind()),
            (Doing::TravelTo(_), Some(at)) => format!("{times} Travel to {at}"),
            (Doing::Part(Activity::BreakAt(_)), Some(at)) => format!("{times} Break at {at}"),
            (_, Some(at)) => format!("{times} {at}"),
        }
    }
}
