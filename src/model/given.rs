//! Duties that a file gives: what every reader checks and tidies before they reach a roster.

use super::{Activity, DAY, Day, Duty, Interval, Minutes, Model, Part, Person, ShiftId, limits};

/// No design allows more.
const LONGEST: Minutes = 2 * DAY;

/// Why some parts are no duty at all.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Misfit {
    Empty,
    OtherDay,
    Backwards(Part),
    TooLong,
    /// One part ends at the first of these, and the next starts at the second.
    Apart(Minutes, Minutes),
    OffGrid(Minutes),
}

impl Duty {
    /// Joins neighbours of one activity. Work in no skill goes to the person's only one.
    pub fn of(model: &Model, person: &Person, day: Day, parts: &[Part]) -> Result<Self, Misfit> {
        let (first, last) = parts.first().zip(parts.last()).ok_or(Misfit::Empty)?;
        let (start, end) = (first.start, last.end);
        let period = model.grid.map_or(1, |grid| grid.period);
        let mut times = parts.iter().flat_map(|part| [part.start, part.end]);
        starts_well(model, day, start, parts)?;
        if let Some(pair) = parts.windows(2).find(|pair| pair[0].end != pair[1].start) {
            return Err(Misfit::Apart(pair[0].end, pair[1].start));
        } else if end - start > LONGEST {
            return Err(Misfit::TooLong);
        } else if let Some(time) = times.find(|time| time % period != 0) {
            return Err(Misfit::OffGrid(time));
        }
        let skilled = parts.iter().map(|&part| match (part.activity, &person.skills[..]) {
            (Activity::Work(None), [only]) => {
                Part { activity: Activity::Work(Some(only.skill)), ..part }
            }
            _ => part,
        });
        let mut parts: Vec<Part> = skilled.collect();
        parts.dedup_by(|later, kept| {
            let alike = later.activity == kept.activity;
            kept.end = if alike { later.end } else { kept.end };
            alike
        });
        Ok(Self { start, end, parts })
    }

    /// A round, whose parts may leave gaps.
    pub fn round(
        model: &Model,
        day: Day,
        during: Interval,
        parts: Vec<Part>,
    ) -> Result<Self, Misfit> {
        let Interval { start, end } = during;
        let ends = [start].into_iter().chain(parts.iter().map(|part| part.end));
        let mut gaps = ends.zip(parts.iter().map(|part| part.start).chain([end]));
        starts_well(model, day, start, &parts)?;
        if let Some((end, start)) = gaps.find(|(end, start)| start < end) {
            Err(Misfit::Apart(end, start))
        } else if end - start > model.longest_duty() {
            Err(Misfit::TooLong)
        } else {
            Ok(Self { start, end, parts })
        }
    }

    /// The only designed shift, or else the only one that has its start, its work and its breaks.
    pub fn design(&self, model: &Model, day: Day) -> Option<ShiftId> {
        let designs: Vec<_> = model.designs().collect();
        if let [only] = designs[..] {
            return Some(only);
        }
        let outline = self.outline(model, day);
        let breaks: Vec<Minutes> = self.breaks().map(|part| part.end - part.start).collect();
        let mut fitting = designs.into_iter().filter(|&shift| {
            model.shifts[shift].variant().map(|it| &it.design).is_some_and(|design| {
                let mut layouts = design.layouts.iter();
                design.starts.contains(&outline.start)
                    && layouts.any(|it| it.breaks == breaks && it.work.contains(outline.paid))
            })
        });
        fitting.next().filter(|_| fitting.next().is_none())
    }
}

/// Fails unless the duty starts within `day`, and each part ends after it starts.
fn starts_well(model: &Model, day: Day, start: Minutes, parts: &[Part]) -> Result<(), Misfit> {
    if !(model.calendar.midnight(day)..model.calendar.midnight(day + 1)).contains(&start) {
        return Err(Misfit::OtherDay);
    }
    let backwards = parts.iter().find(|part| part.end <= part.start);
    backwards.map_or(Ok(()), |&part| Err(Misfit::Backwards(part)))
}

impl Model {
    /// A file may give no duty that is longer.
    pub fn longest_duty(&self) -> Minutes {
        if self.routing.is_some() { 2 * limits::ROUND } else { LONGEST }
    }

    /// The first of the shifts that share its name, which stands for all variants of a design.
    pub fn declared(&self, shift: ShiftId) -> ShiftId {
        let name = &self.shifts[shift].name;
        let variants = self.shifts.iter().take(shift.index()).rev();
        let before = variants.take_while(|it| it.variant().is_some() && it.name == *name);
        ShiftId(shift.0 - before.count() as u8)
    }

    /// Each shift as it is [declared](Self::declared), without the day off.
    pub fn declared_shifts(&self) -> impl Iterator<Item = ShiftId> + Clone + '_ {
        self.shifts.ids().skip(1).filter(|&shift| self.declared(shift) == shift)
    }

    /// Those of them that are designed.
    pub fn designs(&self) -> impl Iterator<Item = ShiftId> + Clone + '_ {
        self.declared_shifts().filter(|&shift| self.shifts[shift].variant().is_some())
    }
}
