//! A round in a test's roster, as in `Round(07:50-12:00, Smit@08:00, break: Smit@08:30-09:00)`.

use super::{Eval, Evaluator};
use crate::check::program::{Expr, Stop};
use crate::check::value::Value;
use crate::diagnostic::quoted;
use crate::model::{
    Activity, DAY, Day, Duty, Minutes, Model, Part, PlaceId, ShiftId, ShiftKind, StaffId,
};

/// By the clock of its day.
pub struct Tour {
    start: Minutes,
    end: Minutes,
    /// Each with its start. Only a break has an end of its own.
    stops: Vec<(PlaceId, Minutes, Option<Minutes>)>,
}

impl Evaluator<'_> {
    pub(super) fn tour(
        &mut self,
        shift: &Expr,
        times: &Expr,
        stops: &[Stop],
    ) -> Eval<(ShiftId, Tour)> {
        let id = self.shift_called(shift)?;
        if self.shifts.all[id].kind != ShiftKind::Round {
            let message =
                format!("{} is no round, so it has no visits", quoted(&self.shifts.all[id].name));
            return Err(shift.at.fault(message, "name the round, or remove the visits"));
        }
        let (start, end) = self.eval(times)?.pair();
        let mut tour = Tour { start, end, stops: Vec::new() };
        for Stop { place, times } in stops {
            let client = self.place(place, "client")?;
            let (from, length) = match self.eval(times)? {
                Value::Pair(from, to) => (from, Some(to - from)),
                time => (time.number(), None),
            };
            let now = tour.stops.last().map_or(start, |last| last.1);
            let begins = now + (from - now).rem_euclid(DAY);
            if begins >= end {
                let help = "give the times in order, between the round's start and its end";
                return Err(times.at.fault("this does not follow the times before it", help));
            }
            self.expect_client(client, place.at, false);
            tour.stops.push((client, begins, length.map(|length| begins + length)));
        }
        Ok((id, tour))
    }
}

impl Tour {
    pub fn size(&self) -> usize {
        self.stops.len()
    }

    /// Of a client's visits, each stop is the first that suits its day, its time and the person best.
    pub fn duty(&self, model: &Model, staff: StaffId, day: Day) -> Duty {
        let at = |time| model.horizon.elapsed(day, time);
        let mut parts: Vec<Part> = Vec::new();
        for &(client, start, end) in &self.stops {
            let visits = model.routing.iter().flat_map(|routing| {
                routing.visits_to(client).map(move |id| (id, &routing.visits[id]))
            });
            let best = visits.min_by_key(|&(id, visit)| {
                let again = parts.iter().any(|part| part.activity == Activity::Visit(id));
                let is_due = visit.days().any(|it| it == day);
                (!is_due, !visit.starts.contains(&start), !visit.by.contains(&staff), again)
            });
            let start = at(start);
            parts.extend(match end {
                Some(end) => {
                    Some(Part { activity: Activity::BreakAt(client), start, end: at(end) })
                }
                None => best.map(|(id, it)| Part {
                    activity: Activity::Visit(id),
                    start,
                    end: start + it.lasts,
                }),
            });
        }
        Duty { start: at(self.start), end: at(self.end), parts }
    }
}
