//! What branching has left to a block with rounds.

use std::ops::RangeInclusive;

use crate::lower::Space;
use crate::lower::rounds::{Leeway, Outing, RoundPlan};
use crate::model::{Cost, ShiftId, ShiftSet, StaffId, VisitId};

/// Two visits follow one another wherever either is made, or never.
#[derive(Clone, Copy, Debug)]
pub struct Pairing {
    pub from: VisitId,
    pub to: VisitId,
    pub wanted: bool,
}

#[derive(Clone, Debug)]
pub struct Open {
    pub staff: StaffId,
    pub shifts: ShiftSet,
    pub leeway: Leeway,
    pub banned: Vec<VisitId>,
    pub pairings: Vec<Pairing>,
    pub fines: RangeInclusive<Cost>,
}

impl Open {
    pub fn new(plan: &RoundPlan) -> Self {
        let none = Leeway { starts: 0..=0, ends: 0..=0, unpaid: 0..=0 };
        Self {
            staff: plan.staff,
            shifts: (0..plan.shifts).map(|shift| ShiftId(shift as u8)).collect(),
            leeway: plan.ground.as_ref().map_or(none, |ground| ground.leeway.clone()),
            banned: Vec::new(),
            pairings: Vec::new(),
            fines: 0..=plan.worst(),
        }
    }

    /// `None` stands for the start or the end of the round.
    pub fn allows(&self, from: Option<VisitId>, to: Option<VisitId>) -> bool {
        self.pairings.iter().all(|it| {
            let ends = [from == Some(it.from), to == Some(it.to)];
            if it.wanted { ends[0] == ends[1] } else { ends != [true; 2] }
        })
    }

    pub fn admits(&self, plan: &RoundPlan, outing: &Outing) -> bool {
        if let Outing::Fine(cost) = outing {
            return self.fines.contains(cost);
        }
        self.shifts.contains(plan.shift(outing))
            && plan.tour(outing).is_none_or(|tour| {
                let stops = || tour.visits.iter().copied().map(Some);
                let mut ways = [None].into_iter().chain(stops()).zip(stops().chain([None]));
                tour.is_within(&self.leeway)
                    && !self.banned.iter().any(|visit| tour.visits.contains(visit))
                    && ways.all(|(from, to)| self.allows(from, to))
            })
    }
}
