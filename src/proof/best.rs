//! The best roster of a stored tree.

use serde::{Deserialize, Serialize};

use crate::model::{
    Activity, Cell, Cost, Day, Duty, Interval, Minutes, Model, Part, PlaceId, Roster, ShiftId,
    ShiftKind, SkillId, StaffId, VisitId,
};

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Best {
    pub cost: Cost,
    /// For each person and day, a shift and perhaps a skill.
    pub cells: Vec<Vec<(u8, Option<u16>)>>,
    /// Not in a proof.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub duties: Vec<StoredDuty>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct StoredDuty {
    staff: u32,
    day: Day,
    start: Minutes,
    end: Minutes,
    parts: Vec<(Doing, Minutes, Minutes)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Doing {
    Work(Option<u16>),
    Break,
    Visit(u32),
    BreakAt(u32),
}

impl Best {
    pub fn new(roster: &Roster, cost: Cost) -> Self {
        let cells = roster.rows.iter().map(|row| {
            row.iter().map(|cell| (cell.shift.0, cell.skill.map(|skill| skill.0))).collect()
        });
        let part = |&Part { activity, start, end }| match activity {
            Activity::Work(skill) => (Doing::Work(skill.map(|it| it.0)), start, end),
            Activity::Break => (Doing::Break, start, end),
            Activity::Visit(visit) => (Doing::Visit(visit.0), start, end),
            Activity::BreakAt(place) => (Doing::BreakAt(place.0), start, end),
        };
        let duties = roster.duties.iter().map(|(&(StaffId(staff), day), duty)| {
            let parts = duty.parts.iter().map(part).collect();
            StoredDuty { staff, day, start: duty.start, end: duty.end, parts }
        });
        Self { cost, cells: cells.collect(), duties: duties.collect() }
    }

    /// `None` if it names something that the model lacks, or has a duty that no file may give.
    pub fn roster(&self, model: &Model) -> Option<Roster> {
        let is_skill =
            |skill: Option<u16>| skill.is_none_or(|it| usize::from(it) < model.skills.len());
        let cell = |&(shift, skill): &(u8, Option<u16>)| {
            let works = model.shifts.get(usize::from(shift))?.is_work();
            let fits = is_skill(skill) && (works || skill.is_none());
            fits.then_some(Cell { shift: ShiftId(shift), skill: skill.map(SkillId) })
        };
        let rows = self.cells.iter().map(|row| {
            let cells: Vec<Cell> = row.iter().map(cell).collect::<Option<_>>()?;
            (cells.len() == model.horizon.days as usize).then_some(cells)
        });
        let rows = rows.collect::<Option<Vec<_>>>().filter(|rows| rows.len() == model.staff.len());
        let (mut roster, routing) = (Roster::new(rows?), model.routing.as_ref());
        let part = |&(doing, start, end)| {
            let activity = match doing {
                Doing::Work(skill) => is_skill(skill).then_some(Activity::Work(skill.map(SkillId))),
                Doing::Break => Some(Activity::Break),
                Doing::Visit(it) => {
                    routing?.visits.get(it as usize).and(Some(Activity::Visit(VisitId(it))))
                }
                Doing::BreakAt(it) => {
                    routing?.places.get(it as usize).and(Some(Activity::BreakAt(PlaceId(it))))
                }
            };
            Some(Part { activity: activity?, start, end })
        };
        for &StoredDuty { staff, day, start, end, ref parts } in &self.duties {
            let cell = roster.rows.get(staff as usize)?.get(usize::try_from(day).ok()?)?;
            let parts: Vec<Part> = parts.iter().map(part).collect::<Option<_>>()?;
            let is_at_place =
                |it: &Part| matches!(it.activity, Activity::Visit(_) | Activity::BreakAt(_));
            let duty = match model.shifts[cell.shift].kind {
                ShiftKind::Round if parts.iter().all(is_at_place) => {
                    Duty::round(model, day, Interval { start, end }, parts)
                }
                ShiftKind::Designed(_) if !parts.iter().any(is_at_place) => {
                    Duty::of(model, &model.staff[StaffId(staff)], day, &parts)
                }
                _ => return None,
            };
            roster.duties.insert((StaffId(staff), day), duty.ok()?);
        }
        Some(roster)
    }
}
