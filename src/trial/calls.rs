//! Visits as rules. Without its rule a visit may still be made, and is left out at no cost.

use std::collections::BTreeMap;

use super::day_set;
use crate::model::{Cost, Day, DaySet, Model, Need, OriginId, Penalty, VisitId};
use crate::score::price;

/// A visit is made as often as is due, in those of its needs that begin on these days.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Call {
    pub visit: VisitId,
    pub origin: OriginId,
    pub on: DaySet,
    /// For each time too few.
    pub penalty: Penalty,
}

impl Call {
    pub fn all(model: &Model) -> impl Iterator<Item = Self> + '_ {
        let visits = model.routing.iter().flat_map(|routing| routing.visits.entries());
        visits.flat_map(|(id, visit)| {
            let mut days: BTreeMap<Option<Cost>, Vec<Day>> = BTreeMap::new();
            for need in visit.needs.iter().filter(|need| need.missed != Some(0)) {
                days.entry(need.missed).or_default().extend(&need.days);
            }
            days.into_iter().map(move |(missed, days)| Self {
                visit: id,
                origin: visit.origin,
                on: day_set(&days),
                penalty: missed.map_or(Penalty::Hard, |cost| Penalty::Linear { cost, per: 1 }),
            })
        })
    }

    pub fn clear(model: &mut Model) {
        let visits = model.routing.iter_mut().flat_map(|routing| routing.visits.iter_mut());
        visits.flat_map(|visit| &mut visit.needs).for_each(|need| need.missed = Some(0));
    }

    pub fn needs<'a>(&'a self, model: &'a Model) -> impl Iterator<Item = &'a Need> {
        let needs = model.routing.iter().flat_map(|routing| &routing.visits[self.visit].needs);
        needs.filter(|need| self.on.contains(need.days[0]))
    }

    pub fn add_to(&self, model: &mut Model) {
        let needs = model.routing.iter_mut().flat_map(|it| &mut it.visits[self.visit].needs);
        for need in needs.filter(|need| self.on.contains(need.days[0])) {
            need.missed = price(self.penalty, 1);
        }
    }
}
