//! A designed shift's times in a test's roster, as in `Teller(08:00-12:00 as Till, 12:30-15:00)`.

use super::{Eval, Evaluator};
use crate::check::program::{Expr, Stint};
use crate::check::report::At;
use crate::check::value::Value;
use crate::model::{
    Activity, DAY, Day, Duty, Minutes, Model, Part, Person, ShiftId, ShiftKind, SkillId,
};

/// Work, by the clock of its day. The time between two of them is a break.
pub struct Worked {
    start: Minutes,
    end: Minutes,
    skill: Option<SkillId>,
}

impl Evaluator<'_> {
    pub(super) fn needs_no_visits(&self, shift: Option<ShiftId>, at: At) -> Eval {
        if shift.is_none_or(|shift| self.shifts.all[shift].kind != ShiftKind::Round) {
            return Ok(());
        }
        let help = "list them after its name, as in `(07:50-12:00, Smit@08:00, Jansen@10:30)`";
        Err(at.fault("a round needs its times and its visits", help))
    }

    pub(super) fn shift_called(&mut self, shift: &Expr) -> Eval<ShiftId> {
        let name = self.eval(shift)?.text();
        let id = self.shifts.names.get(&*name).map(|found| found.0);
        id.ok_or_else(|| self.unknown(shift.at, "shift", &name, self.shifts.names.keys()))
    }

    pub(super) fn timed_day(
        &mut self,
        shift: &Expr,
        stints: &[Stint],
    ) -> Eval<(ShiftId, Vec<Worked>)> {
        let id = self.shift_called(shift)?;
        self.needs_no_visits(Some(id), shift.at)?;
        if self.shifts.all[id].variant().is_none() {
            let message = format!("{} is not designed, so it takes no times", self.shift_name(id));
            return Err(shift.at.fault(message, "write its name alone"));
        }
        let mut worked: Vec<Worked> = Vec::new();
        for Stint { times, skill } in stints {
            let (from, to) = self.eval(times)?.pair();
            let now = worked.last().map_or(0, |last| last.end);
            let start = now + (from - now).rem_euclid(DAY);
            let end = start + to - from;
            if end > 2 * DAY || (start - now > DAY / 2 && !worked.is_empty()) {
                let help = "give the times in order, with breaks of at most 12 hours, and end by the end of the next day";
                return Err(times.at.fault("this does not follow the times before it", help));
            }
            let skill = match self.optional(skill.as_ref())?.map(Value::skills).as_deref() {
                None => None,
                Some(&[skill]) => Some(skill),
                Some(_) => return Err(times.at.fault("this time has one skill", "name just one")),
            };
            worked.push(Worked { start, end, skill });
        }
        Ok((id, worked))
    }
}

/// Someone who has one skill need not name it.
pub fn duty(model: &Model, person: &Person, day: Day, worked: &[Worked]) -> Duty {
    let only = person.skills.first().filter(|_| person.skills.len() == 1).map(|it| it.skill);
    let mut parts: Vec<Part> = Vec::new();
    for stint in worked {
        let now = parts.last().map(|last| last.end);
        let start = model.horizon.elapsed(day, stint.start).max(now.unwrap_or(0));
        if let Some(now) = now.filter(|&now| now < start) {
            parts.push(Part { activity: Activity::Break, start: now, end: start });
        }
        let end = model.horizon.elapsed(day, stint.end).max(start);
        parts.push(Part { activity: Activity::Work(stint.skill.or(only)), start, end });
    }
    Duty { start: parts[0].start, end: parts[parts.len() - 1].end, parts }
}
