//! What the cuts count of a column.

use std::sync::Arc;

use crate::lower::rounds::{Fact, Outing, RoundPlan};
use crate::model::{Cost, StaffId, VisitId};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Mark {
    /// A round makes two of these visits or all. At most one round does: a subset-row cut.
    Triple { day: usize, visits: [VisitId; 3] },
    /// How often a round enters this ascending set. If no round can make them all in a row, there are
    /// two entries or more: a two-path cut.
    Entries { day: usize, visits: Arc<[VisitId]> },
    /// Each of these facts about a person's days counts 1. They never all hold, unless the fine of
    /// that lasting rule is so high, which counts -1.
    Clash { staff: StaffId, facts: Arc<[(usize, Fact)]>, fine: Option<(usize, Cost)> },
}

impl Mark {
    /// The fact that it counts of this block.
    pub fn fact(&self, plan: &RoundPlan) -> Option<Fact> {
        match self {
            Self::Clash { staff, facts, .. } if *staff == plan.staff && plan.fine.is_none() => {
                facts.iter().find(|it| it.0 == plan.day).map(|it| it.1)
            }
            _ => None,
        }
    }

    /// The fine from which it counts this block.
    pub fn fine(&self, plan: &RoundPlan) -> Option<Cost> {
        match *self {
            Self::Clash { staff, fine: Some((member, cost)), .. } => {
                ((staff, Some(member)) == (plan.staff, plan.fine)).then_some(cost)
            }
            _ => None,
        }
    }

    pub fn count(&self, plan: &RoundPlan, outing: &Outing) -> i64 {
        let made = |day: usize| match plan.tour(outing) {
            Some(tour) if day == plan.day => &tour.visits[..],
            _ => &[],
        };
        match (self, outing) {
            (Self::Triple { day, visits }, _) => {
                made(*day).iter().filter(|it| visits.contains(it)).count() as i64 / 2
            }
            (Self::Entries { day, visits }, _) => {
                let runs = made(*day).chunk_by(|a, b| visits.contains(a) == visits.contains(b));
                runs.filter(|run| visits.contains(&run[0])).count() as i64
            }
            (_, Outing::Fine(own)) => -i64::from(self.fine(plan).is_some_and(|cost| *own >= cost)),
            _ => self.fact(plan).is_some_and(|fact| plan.fact(outing).implies(fact)).into(),
        }
    }
}
