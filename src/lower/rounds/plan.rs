//! One block of a model with rounds: someone's day, a pool's day, or what a lasting rule costs.
//!
//! Its cells are the shifts, then the minutes paid and travelled in a round, and then its visits.

use std::ops::Range;
use std::sync::Arc;

use super::ground::{Ground, Tour};
use super::lasting::{Fact, Lasting};
use crate::lower::Space;
use crate::lower::resource::charge;
use crate::model::{Cost, Duty, Limit, Minutes, ShiftId, StaffId, VisitId};

/// What a block's column is.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Outing {
    /// A day off, leave, or a shift with clock times.
    Plain(ShiftId),
    Round(Tour),
    /// The plan's anchor, with the very times that it has.
    Kept,
    /// At least what a lasting rule costs.
    Fine(Cost),
}

/// What the rules about one day charge for a round.
#[derive(Clone, Debug, Default)]
pub struct Wage {
    pub each: Cost,
    pub paid: Cost,
    pub travelled: Cost,
    /// On the paid time, whatever is not the same for every minute.
    pub steps: Vec<Limit>,
}

impl Wage {
    /// For the paid time, beyond the rate.
    pub fn extra(&self, paid: Minutes) -> Cost {
        self.steps
            .iter()
            .filter_map(|it| charge(it.penalty, paid - it.value))
            .fold(0, Cost::saturating_add)
    }

    pub fn total(&self, paid: Minutes, travelled: Minutes) -> Cost {
        let parts = [
            self.paid.saturating_mul(paid),
            self.travelled.saturating_mul(travelled),
            self.extra(paid),
        ];
        parts.into_iter().fold(self.each, Cost::saturating_add)
    }
}

/// A round of a published roster, which all else pays for differing from.
#[derive(Clone, Debug)]
pub struct Anchor {
    pub duty: Arc<Duty>,
    pub tour: Tour,
    pub cost: Cost,
}

#[derive(Clone, Debug)]
pub struct RoundPlan {
    /// Whose it is; for a pool, the first seat.
    pub staff: StaffId,
    pub day: usize,
    pub round: ShiftId,
    pub shifts: usize,
    pub plain: Vec<(ShiftId, Cost)>,
    pub ground: Option<Ground>,
    /// `None` if no round but the anchor is allowed.
    pub wage: Option<Wage>,
    pub anchor: Option<Anchor>,
    pub lasting: Option<Arc<Lasting>>,
    /// If it is no day, the lasting rule whose cost it is.
    pub fine: Option<usize>,
}

impl RoundPlan {
    pub fn paid_cell(&self) -> usize {
        self.shifts
    }

    pub fn travel_cell(&self) -> usize {
        self.shifts + 1
    }

    pub fn visits(&self) -> &[VisitId] {
        self.ground.as_ref().map_or(&[], |ground| &ground.visits)
    }

    pub fn visit_cell(&self, visit: VisitId) -> Option<usize> {
        Some(self.shifts + 2 + self.visits().binary_search(&visit).ok()?)
    }

    pub fn tour<'a>(&'a self, outing: &'a Outing) -> Option<&'a Tour> {
        match outing {
            Outing::Round(tour) => Some(tour),
            Outing::Kept => Some(&self.anchor.as_ref()?.tour),
            Outing::Plain(_) | Outing::Fine(_) => None,
        }
    }

    pub fn shift(&self, outing: &Outing) -> ShiftId {
        match outing {
            Outing::Plain(shift) => *shift,
            Outing::Round(_) | Outing::Kept => self.round,
            Outing::Fine(_) => ShiftId::OFF,
        }
    }

    /// All that the lasting rules see of it.
    pub fn fact(&self, outing: &Outing) -> Fact {
        match self.tour(outing) {
            Some(&Tour { start, end, unpaid, .. }) => {
                Fact { shift: self.round, start, end, unpaid }
            }
            None => Fact::plain(self.shift(outing)),
        }
    }

    /// The outings that need no search.
    pub fn listed(&self) -> impl Iterator<Item = Outing> {
        let plain = self.plain.iter().map(|it| Outing::Plain(it.0));
        plain.chain(self.anchor.as_ref().map(|_| Outing::Kept))
    }
}

impl Space for RoundPlan {
    type Path = Outing;

    fn cell_count(&self) -> usize {
        self.shifts + 2 + self.visits().len()
    }

    fn uses(&self, outing: &Outing) -> impl Iterator<Item = (usize, i64)> {
        let mut cells = vec![(self.shift(outing).index(), 1)];
        if let Some((tour, ground)) = self.tour(outing).zip(self.ground.as_ref()) {
            cells.reserve(2 + tour.visits.len());
            cells.extend([
                (self.paid_cell(), tour.paid()),
                (self.travel_cell(), ground.travelled(&tour.visits)),
            ]);
            cells.extend(tour.visits.iter().filter_map(|&it| Some((self.visit_cell(it)?, 1))));
        }
        cells.into_iter()
    }

    fn most_uses(&self) -> i64 {
        self.ground.as_ref().map_or(0, Ground::most_paid).max(1)
    }

    fn path_cost(&self, outing: &Outing) -> Option<Cost> {
        match outing {
            Outing::Plain(shift) => self.plain.iter().find(|it| it.0 == *shift).map(|it| it.1),
            Outing::Round(tour) => {
                let (ground, wage) = self.ground.as_ref().zip(self.wage.as_ref())?;
                ground.place_break(tour)?;
                Some(wage.total(tour.paid(), ground.travelled(&tour.visits)))
            }
            Outing::Kept => Some(self.anchor.as_ref()?.cost),
            Outing::Fine(cost) => self.fine.map(|_| *cost),
        }
    }

    fn worst(&self) -> Cost {
        let round = self.wage.as_ref().map(|wage| wage.total(self.most_uses(), self.most_uses()));
        let fine = self.fine.zip(self.lasting.as_ref()).map(|(rule, all)| all.members[rule].worst);
        let others = [round, fine, self.anchor.as_ref().map(|anchor| anchor.cost)];
        self.plain.iter().map(|it| it.1).chain(others.into_iter().flatten()).max().unwrap_or(0)
    }

    /// Twice what the dearest visit costs in a round of its own.
    fn dearest(&self) -> Cost {
        let alone = self.ground.iter().zip(&self.wage).flat_map(|(ground, wage)| {
            ground.visits.iter().map(|&visit| {
                let travelled = ground.travelled(&[visit]).min(ground.most_paid());
                wage.total(travelled + ground.stops[visit].time.length, travelled).saturating_mul(2)
            })
        });
        alone.chain(self.plain.iter().map(|it| it.1)).max().unwrap_or(0)
    }

    fn days(&self) -> Range<usize> {
        self.day..self.day + 1
    }

    fn day_of(&self, _: usize) -> usize {
        self.day
    }

    fn bond(&self) -> Option<u32> {
        self.lasting.as_ref().map(|_| self.staff.0)
    }
}
