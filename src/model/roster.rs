//! Who does what on each day.

use std::collections::BTreeMap;

use super::{
    Calendar, Day, Interval, Keyed, Minutes, Model, Outline, PlaceId, ShiftId, ShiftKind, SkillId,
    StaffId, VisitId,
};

/// One person's day.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Cell {
    pub shift: ShiftId,
    /// The skill filled. Only a day of work has one. On a designed shift the parts have it, and a
    /// round has none.
    pub skill: Option<SkillId>,
}

/// The times that were chosen for a designed shift or a round, from the midnight that opens day 0.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Duty {
    pub start: Minutes,
    pub end: Minutes,
    /// In order of time. Those of a round leave gaps for travel and waiting.
    pub parts: Vec<Part>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Part {
    pub activity: Activity,
    pub start: Minutes,
    pub end: Minutes,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Activity {
    /// In a skill, if the person has any.
    Work(Option<SkillId>),
    Break,
    /// In a round, whose parts are all of this kind or the next.
    Visit(VisitId),
    BreakAt(PlaceId),
}

impl Duty {
    pub fn interval(&self) -> Interval {
        Interval { start: self.start, end: self.end }
    }

    pub fn breaks(&self) -> impl Iterator<Item = &Part> {
        self.parts
            .iter()
            .filter(|part| matches!(part.activity, Activity::Break | Activity::BreakAt(_)))
    }

    pub fn visits(&self) -> impl Iterator<Item = (VisitId, &Part)> {
        self.parts.iter().filter_map(|part| match part.activity {
            Activity::Visit(visit) => Some((visit, part)),
            _ => None,
        })
    }

    pub fn paid(&self) -> Minutes {
        self.end - self.start - self.breaks().map(|part| part.end - part.start).sum::<Minutes>()
    }

    /// As selections see it, if it belongs to `day`.
    pub fn outline(&self, model: &Model, day: Day) -> Outline {
        let start = model.horizon.clock(day, self.start);
        Outline { start, end: start + self.end - self.start, paid: self.paid() }
    }
}

/// A row for each person, with a cell for each day of the horizon.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Roster {
    pub rows: Keyed<StaffId, Vec<Cell>>,
    /// The times of each cell whose shift is designed or a round.
    pub duties: BTreeMap<(StaffId, Day), Duty>,
}

impl Roster {
    pub fn new(rows: impl IntoIterator<Item = Vec<Cell>>) -> Self {
        Self { rows: rows.into_iter().collect(), duties: BTreeMap::new() }
    }

    pub fn all_off(model: &Model) -> Self {
        let row = vec![Cell::default(); model.horizon.days as usize];
        Self::new(model.staff.iter().map(|_| row.clone()))
    }

    pub fn cell(&self, staff: StaffId, day: Day) -> Cell {
        self.rows[staff][day as usize]
    }

    pub fn duty(&self, staff: StaffId, day: Day) -> Option<&Duty> {
        self.duties.get(&(staff, day))
    }

    pub fn duties_of(&self, staff: StaffId) -> impl Iterator<Item = (Day, &Duty)> {
        self.duties.range((staff, Day::MIN)..=(staff, Day::MAX)).map(|(key, duty)| (key.1, duty))
    }

    /// Puts someone on a round, or on the variant of the designed `shift` that the duty belongs to.
    pub fn assign(&mut self, model: &Model, staff: StaffId, day: Day, shift: ShiftId, duty: Duty) {
        let outline = duty.outline(model, day);
        let fits = model.shifts.entries().find(|(_, it)| {
            let holds = matches!(&it.kind, ShiftKind::Designed(variant) if variant.holds(outline));
            holds && it.name == model.shifts[shift].name
        });
        self.rows[staff][day as usize] = Cell { shift: fits.map_or(shift, |it| it.0), skill: None };
        self.duties.insert((staff, day), duty);
    }

    /// What someone does when on a day. A shift with clock times is one part of work.
    pub fn parts(&self, model: &Model, staff: StaffId, day: Day) -> Vec<Part> {
        let cell = self.cell(staff, day);
        match (self.duty(staff, day), &model.shifts[cell.shift].kind) {
            (Some(duty), _) => duty.parts.clone(),
            (None, ShiftKind::Designed(_) | ShiftKind::Round) => Vec::new(),
            (None, _) => {
                let activity = Activity::Work(cell.skill);
                let part = |Interval { start, end }| Part { activity, start, end };
                model.calendar.duties(day, cell.shift).map(part).collect()
            }
        }
    }

    /// The model's calendar, in which each of someone's designed shifts and rounds has its own times.
    pub fn calendar(&self, model: &Model, staff: StaffId) -> Calendar {
        let mut calendar = model.calendar.clone();
        for (day, duty) in self.duties_of(staff) {
            calendar.set(day, self.cell(staff, day).shift, duty.interval(), duty.paid());
        }
        calendar
    }
}
