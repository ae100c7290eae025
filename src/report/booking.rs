//! One person's day with its times, and the text of its cell. `tables` reads all but rounds back.

use crate::model::{
    Activity, Cell, Day, Duty, Minutes, Model, Person, Roster, ShiftId, SkillId, StaffId,
};

use super::rounds;
use super::words::{self, DAY};

/// A time that lies this long after the one before it says its day.
const FAR: Minutes = 12 * 60;

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Booking {
    pub shift: ShiftId,
    pub skill: Option<SkillId>,
    /// On a designed shift or a round.
    pub duty: Option<Duty>,
}

impl Booking {
    pub fn of(roster: &Roster, staff: StaffId, day: Day) -> Self {
        let Cell { shift, skill } = roster.cell(staff, day);
        Self { shift, skill, duty: roster.duty(staff, day).cloned() }
    }

    /// Such as `Early (Charge)` or `08:00-12:00, 12:30-16:00`; nothing for a plain day off.
    pub fn text(&self, model: &Model, person: &Person, day: Day) -> String {
        if self.shift == ShiftId::OFF { String::new() } else { self.or_off(model, person, day) }
    }

    pub fn or_off(&self, model: &Model, person: &Person, day: Day) -> String {
        self.lines(model, person, day).join(", ")
    }

    /// Its text, in a piece for each part.
    pub fn lines(&self, model: &Model, person: &Person, day: Day) -> Vec<String> {
        let shift = &model.shifts[self.shift].name;
        let with = |text: &str, skill: Option<SkillId>| match skill {
            Some(skill) => format!("{text} ({})", model.skills[skill]),
            None => text.into(),
        };
        let Some(duty) = &self.duty else {
            return vec![with(shift, named_skill(person, self.skill))];
        };
        let pieces = pieces(model, person, day, duty).into_iter();
        let mut lines: Vec<_> = pieces.map(|(times, skill)| with(&times, skill)).collect();
        if model.routing.is_some() {
            lines.extend(rounds::stops(model, day, duty));
        }
        if let Some(first) = lines.first_mut().filter(|_| names_designs(model)) {
            *first = format!("{shift} {first}");
        }
        lines
    }
}

/// The skill that is filled, unless it is the person's only one.
pub fn named_skill(person: &Person, skill: Option<SkillId>) -> Option<SkillId> {
    skill.filter(|&skill| !matches!(person.skills[..], [only] if only.skill == skill))
}

/// Whether times alone could be taken for another shift.
pub fn names_designs(model: &Model) -> bool {
    model.declared_shifts().filter(|&shift| model.shifts[shift].is_work()).nth(1).is_some()
}

/// The times of each part, with any skill to name. A break between work is just the time between.
/// A round is one piece.
pub fn pieces(
    model: &Model,
    person: &Person,
    day: Day,
    duty: &Duty,
) -> Vec<(String, Option<SkillId>)> {
    if model.routing.is_some() {
        let end = words::end_clock(model, day, duty.end);
        return vec![(format!("{}-{end}", words::clock(model, day, duty.start)), None)];
    }
    let mut before = duty.start;
    let mut pieces = Vec::new();
    for part in &duty.parts {
        let (kind, skill) = match part.activity {
            Activity::Work(skill) => ("", named_skill(person, skill)),
            Activity::Break if part.start > duty.start && part.end < duty.end => continue,
            _ => (" break", None),
        };
        let later = |time: Minutes, far: bool| match far {
            true => words::days_later(model.horizon.clock(day, time)),
            false => String::new(),
        };
        let start =
            words::clock(model, day, part.start) + &later(part.start, part.start - before >= FAR);
        let end = match part.end - part.start > DAY - FAR / 4 {
            true => words::clock(model, day, part.end) + &later(part.end, true),
            false => words::end_clock(model, day, part.end),
        };
        pieces.push((format!("{start}-{end}{kind}"), skill));
        before = part.end;
    }
    pieces
}

/// Everyone but the members of a pool who have nothing.
pub fn shown(model: &Model, roster: &Roster) -> Vec<StaffId> {
    let is_used = |staff: StaffId| roster.rows[staff].iter().any(|it| it.shift != ShiftId::OFF);
    model.staff.ids().filter(|&staff| model.staff[staff].pool.is_none() || is_used(staff)).collect()
}
