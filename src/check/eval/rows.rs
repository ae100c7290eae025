//! Days that are written out one after another, in a history or a test's roster.

use std::rc::Rc;

use super::duties::Worked;
use super::tours::Tour;
use super::{Eval, Evaluator};
use crate::check::program::Row;
use crate::check::report::At;
use crate::diagnostic::quoted;
use crate::model::ShiftId;

/// A day's shift, with its times if they are given.
pub type Written = (ShiftId, Option<Times>);

#[derive(Clone)]
pub enum Times {
    Designed(Rc<[Worked]>),
    Round(Rc<Tour>),
}

/// What a row is for.
pub struct Room<'a> {
    /// Such as `a day of history`.
    pub day: &'a str,
    pub days: usize,
    /// Whether a designed shift or a round can be given its times.
    pub timed: bool,
    /// The message and the help for a row that does not fit.
    pub exceeded: (String, &'a str),
}

impl Evaluator<'_> {
    pub(super) fn row(&mut self, row: &Row, room: &Room) -> Eval<Vec<Written>> {
        let mut days = Vec::new();
        self.extend(&mut days, row, room)?;
        Ok(days)
    }

    fn add_day(&self, days: &mut Vec<Written>, day: Written, room: &Room, at: At) -> Eval {
        self.has_own_times(Some(day.0).filter(|_| !room.timed), at)?;
        if days.len() == room.days {
            return Err(at.fault(&room.exceeded.0, room.exceeded.1));
        }
        days.push(day);
        Ok(())
    }

    fn extend(&mut self, days: &mut Vec<Written>, row: &Row, room: &Room) -> Eval {
        match row {
            Row::Day(expr) => {
                let shifts = self.eval(expr)?.shifts();
                let first = shifts.iter().next().map(|shift| &self.shifts.all[shift]);
                self.needs_no_visits(shifts.iter().next().filter(|_| room.timed), expr.at)?;
                if let Some(shift) = first.filter(|it| room.timed && it.variant().is_some()) {
                    let message =
                        format!("{} is designed, so it needs its times", quoted(&shift.name));
                    let help =
                        "list its times of work after its name, as in `(08:00-12:00, 12:30-15:00)`";
                    return Err(expr.at.fault(message, help));
                }
                self.has_own_times(shifts.iter().next(), expr.at)?;
                let shift = self.shifts.single(shifts).ok_or_else(|| {
                    let help = "name the shift that was worked, or write `off`";
                    expr.at.fault(format!("{} is one shift", room.day), help)
                })?;
                self.add_day(days, (shift, None), room, expr.at)?;
            }
            Row::Timed(name, stints) => {
                let (shift, worked) = self.timed_day(name, stints)?;
                self.add_day(days, (shift, Some(Times::Designed(worked.into()))), room, name.at)?;
            }
            Row::Tour(name, times, stops) => {
                let (shift, tour) = self.tour(name, times, stops)?;
                self.add_day(days, (shift, Some(Times::Round(tour.into()))), room, name.at)?;
            }
            Row::Sequence(parts) => {
                parts.iter().try_for_each(|part| self.extend(days, part, room))?
            }
            Row::Repeat(body, count) => {
                let once = self.row(body, room)?;
                let times =
                    usize::try_from(self.number(count)?).map_err(|_| count.at.negative())?;
                let added = once.len().saturating_mul(times);
                if added > room.days - days.len() {
                    return Err(count.at.fault(&room.exceeded.0, room.exceeded.1));
                }
                self.spend(added / 8, count.at)?;
                days.extend(once.iter().cycle().take(added).cloned());
            }
        }
        Ok(())
    }
}
