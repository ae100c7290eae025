//! How one day is spent, down to each period.

use std::sync::Arc;

use super::{DutyPlan, FrameId};
use crate::model::{Activity, Cell, Day, Duty, Minutes, Part, Roster, StaffId};

#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Pick {
    pub frame: FrameId,
    /// For each period of a duty, one of the plan's activities.
    pub activities: Arc<[u16]>,
}

impl Pick {
    /// A day of a roster, if it is one that the plan's shifts and skills can make.
    pub fn read(plan: &DutyPlan, step: usize, cell: Cell, duty: Option<&Duty>) -> Option<Self> {
        let (period, choices) = (plan.menu.period, plan.choices(step));
        let number = |activity: Activity| plan.activities.iter().position(|&it| it == activity);
        let mut frames = choices.frames.entries().filter(|(_, frame)| frame.shift == cell.shift);
        let Some(duty) = duty else {
            let (id, frame) = frames.find(|(_, frame)| !frame.is_designed)?;
            let activity = number(Activity::Work(cell.skill)).unwrap_or(0) as u16;
            return Some(Self { frame: id, activities: vec![activity; frame.work].into() });
        };
        let minutes = |slots: usize| slots as Minutes * period;
        let mut frames = frames
            .filter(|(_, it)| (minutes(it.start), minutes(it.end)) == (duty.start, duty.end))
            .peekable();
        let at = |slot: usize| {
            let mut parts = duty.parts.iter();
            let part = parts.find(|part| (part.start..part.end).contains(&minutes(slot)))?;
            Some(number(part.activity)? as u16)
        };
        let span = frames.peek()?.1;
        let activities: Arc<[u16]> = (span.start..span.end).map(at).collect::<Option<_>>()?;
        let mut picks =
            frames.map(|(frame, _)| Self { frame, activities: Arc::clone(&activities) });
        picks.find(|pick| pick.fits(plan, step) && pick.duty(plan, step) == *duty)
    }

    /// Whether its breaks, stretches and blocks are those that its frame allows.
    pub fn fits(&self, plan: &DutyPlan, step: usize) -> bool {
        let Some((family, breaks)) = plan.family(step, self.frame) else { return true };
        let rests = |activity: &u16| usize::from(*activity) == plan.skills();
        let runs = || self.activities.chunk_by(|a, b| a == b);
        let stretches = self.activities.chunk_by(|a, b| rests(a) == rests(b));
        let stretches: Vec<usize> = stretches.filter(|it| !rests(&it[0])).map(<[_]>::len).collect();
        runs().filter(|run| rests(&run[0])).map(<[_]>::len).eq(breaks.iter().copied())
            && runs().all(|run| rests(&run[0]) || run.len() >= family.block)
            && stretches.len() == breaks.len() + 1
            && stretches.iter().all(|it| (family.stretch.0..=family.stretch.1).contains(it))
    }

    fn duty(&self, plan: &DutyPlan, step: usize) -> Duty {
        let period = plan.menu.period;
        let start = plan.frame(step, self.frame).start as Minutes * period;
        let mut end = start;
        let parts = self.activities.chunk_by(|a, b| a == b).map(|run| {
            let start = end;
            end += run.len() as Minutes * period;
            Part { activity: plan.activities[usize::from(run[0])], start, end }
        });
        Duty { parts: parts.collect(), start, end }
    }

    pub fn write(&self, plan: &DutyPlan, step: usize, staff: StaffId, roster: &mut Roster) {
        let (frame, day) = (plan.frame(step, self.frame), plan.days.start + step);
        let first = plan.activities[self.activities.first().map_or(0, |&it| it.into())];
        let skill = match first {
            Activity::Work(skill) if !frame.is_designed && plan.work.contains(frame.shift) => skill,
            _ => None,
        };
        roster.rows[staff][day] = Cell { shift: frame.shift, skill };
        if frame.is_designed {
            roster.duties.insert((staff, day as Day), self.duty(plan, step));
        }
    }

    /// What is done in a period, if that lies in the duty.
    pub fn at(&self, plan: &DutyPlan, step: usize, slot: usize) -> Option<u16> {
        self.activities.get(slot.checked_sub(plan.frame(step, self.frame).start)?).copied()
    }
}
