//! A counter seen through a toll: a price on each unit that it counts.
//!
//! For any toll, what a counter will still charge is at least the toll on all that is still to be
//! counted, plus [`Linear::refund`]. The first part is a price on cells, which the dense pass can
//! take in without knowing the counter. This is Lagrangian relaxation of the counter's limits.

use super::total::{Meter, Total};
use super::{Slot, penalty};
use crate::model::{Calendar, Day, Limits, Penalty, ShiftId, ShiftSet};

#[derive(Clone, Copy)]
pub struct Linear<'a> {
    total: &'a Total,
    /// Whether the graph's edges show where it counts, so that the toll need not go on cells.
    marked: bool,
}

impl<'a> Linear<'a> {
    pub(super) fn new(total: &'a Total) -> Option<Self> {
        (total.is_sum() || matches!(total.meter, Meter::Weekends { .. }))
            .then_some(Self { total, marked: false })
    }

    pub fn with_marks(self, marked: bool) -> Self {
        Self { marked, ..self }
    }

    /// How many parts a unit has. Without marks, each day of a weekend is one part of it, which never overcounts.
    pub fn parts(self) -> i64 {
        match self.total.meter {
            Meter::Weekends { weekend, .. } if !self.marked => weekend.length.into(),
            _ => 1,
        }
    }

    pub fn most_parts(self) -> i64 {
        self.parts() * self.total.room[self.total.room.len() - 1]
    }

    /// No other shift adds anything.
    pub fn shifts(self) -> ShiftSet {
        match self.total.meter {
            Meter::Count(shifts) | Meter::Hours { shifts, .. } | Meter::Weekends { shifts, .. } => {
                shifts
            }
            _ => ShiftSet::EMPTY,
        }
    }

    /// The parts that `shift` on `day` counts.
    pub fn adds(self, clock: &Calendar, day: Day, shift: ShiftId) -> i64 {
        self.total.adds(clock, day, shift)
    }

    /// Which signs of toll can help: `(lowest, highest)`.
    pub fn signs(self) -> (i64, i64) {
        let Limits { min, max } = self.total.limits;
        (-i64::from(min.is_some() && self.parts() == 1), i64::from(max.is_some()))
    }

    /// From `slot`, just before `day`: the least that `scale` times the charges to come, less `toll`
    /// on each part to come, can be, and how many units that takes. `None` if no total is legal.
    pub fn refund(self, day: Day, slot: Slot, scale: i64, toll: i64) -> Option<(i64, i64)> {
        let (total, room) = (self.total, self.total.room_after(day - 1));
        let rate = toll * self.parts();
        let mut open_days = 0;
        if let Meter::Weekends { weekend, .. } = total.meter {
            let open = |later: &Day| {
                weekend.number_of(*later) == weekend.number_of(day) && total.counts(*later)
            };
            open_days =
                if slot.memory == 1 { (day..day + 7).filter(open).count() as i64 } else { 0 };
        }
        if slot == Slot::DONE {
            return Some(if toll > 0 { (-rate * room, room) } else { (0, 0) });
        }
        // A weekend that is already counted gives no new unit, but its other days still pay.
        let room = room - i64::from(open_days > 0);
        let open_days = if self.marked { 0 } else { open_days };
        let mut best: Option<(i64, i64)> = None;
        let mut consider = |added: i64| {
            let added = added.clamp(0, room);
            if let Some(cost) = penalty::outside(&total.limits, slot.value + added) {
                let option = (scale * cost - rate * added - toll * open_days, added);
                best = Some(best.map_or(option, |best| best.min(option)));
            }
        };
        consider(0);
        consider(room);
        // Otherwise the best lies at the far end of a step of the cost: the first, the last, or for
        // a squared cost the one at which it overtakes the toll.
        for (limit, sign) in [(total.limits.min, -1), (total.limits.max, 1)] {
            let Some(limit) = limit else { continue };
            let edge = limit.value - slot.value;
            consider(edge);
            let (per, turn) = match limit.penalty {
                Penalty::Linear { per, .. } if per > 1 => (per, 0),
                Penalty::Squared { cost, per } => {
                    let turn = i128::from(sign * rate) * i128::from(per)
                        / i128::from((2 * scale * cost).max(1));
                    (per, turn.clamp(0, ((room + edge.abs()) / per).into()) as i64)
                }
                _ => continue,
            };
            let [near, far] = [0, room].map(|added| (sign * (added - edge)).div_euclid(per));
            for steps in [near, near + 1, far, far + 1, turn, turn + 1] {
                consider(edge + sign * steps * per);
            }
        }
        best
    }
}
