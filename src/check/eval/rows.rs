//! Days that are written out one after another, in a history or a test's roster.

use super::{Eval, Evaluator};
use crate::check::program::Row;
use crate::check::report::At;
use crate::model::ShiftId;

/// What a row is for.
pub struct Room<'a> {
    /// Such as `a day of history`.
    pub day: &'a str,
    pub days: usize,
    /// The message and the help for a row that does not fit.
    pub exceeded: (String, &'a str),
}

impl Evaluator<'_> {
    pub(super) fn row(&mut self, row: &Row, room: &Room) -> Eval<Vec<ShiftId>> {
        let mut days = Vec::new();
        self.extend(&mut days, row, room)?;
        Ok(days)
    }

    fn extend(&mut self, days: &mut Vec<ShiftId>, row: &Row, room: &Room) -> Eval {
        let exceeded = |at: At| at.fault(&room.exceeded.0, room.exceeded.1);
        match row {
            Row::Day(expr) => {
                let shifts = self.eval(expr)?.shifts();
                self.has_own_times(shifts.iter().next(), expr.at)?;
                let shift = self.shifts.single(shifts).ok_or_else(|| {
                    let help = "name the shift that was worked, or write `off`";
                    expr.at.fault(format!("{} is one shift", room.day), help)
                })?;
                if days.len() == room.days {
                    return Err(exceeded(expr.at));
                }
                days.push(shift);
            }
            Row::Sequence(parts) => {
                parts.iter().try_for_each(|part| self.extend(days, part, room))?
            }
            Row::Repeat(body, count) => {
                let once = self.row(body, room)?;
                let times = usize::try_from(self.number(count)?)
                    .map_err(|_| count.at.fault("this cannot be negative", "give 0 or more"))?;
                let added = once.len().saturating_mul(times);
                if added > room.days - days.len() {
                    return Err(exceeded(count.at));
                }
                self.spend(added / 8, count.at)?;
                days.extend(once.iter().cycle().take(added));
            }
        }
        Ok(())
    }
}
