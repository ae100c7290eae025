//! Rows that have each visit made, and that count the people whom a client sees.

use super::{Atom, Builder, Sum};
use crate::lower::TooLarge;
use crate::model::{Day, Limit, Limits, Need, Penalty, PlaceId, Routing, Visit, VisitId};

impl Builder<'_> {
    pub(super) fn visits(&mut self, routing: &Routing) -> Result<(), TooLarge> {
        for (id, visit) in routing.visits.entries() {
            for need in &visit.needs {
                let penalty =
                    need.missed.map_or(Penalty::Hard, |cost| Penalty::Linear { cost, per: 1 });
                let exactly = |value: i64| {
                    let [min, max] =
                        [penalty, Penalty::Hard].map(|penalty| Some(Limit { value, penalty }));
                    [(visit.origin, Limits { min, max })]
                };
                if need.days.len() == need.times as usize && need.missed.is_none() {
                    for &day in &need.days {
                        self.add((day, None), &exactly(1), |it| Ok(it.made(id, visit, day)))?;
                    }
                } else {
                    let rules = exactly(need.times.into());
                    self.add(
                        (need.days[0], None),
                        &rules,
                        |it| Ok(it.times_made(id, visit, need)),
                    )?;
                }
            }
        }
        Ok(())
    }

    fn made(&self, id: VisitId, visit: &Visit, day: Day) -> Sum {
        let mut sum = Sum::default();
        visit.by.iter().for_each(|&staff| self.ledger.visit(&mut sum, staff, day, id));
        sum
    }

    /// Each day has a variable for leaving the visit out, so that the search can split on that.
    fn times_made(&mut self, id: VisitId, visit: &Visit, need: &Need) -> Sum {
        let mut all = Sum::default();
        for &day in &need.days {
            let (made, left_out) = (self.made(id, visit, day), self.variable(0, 1));
            self.row(&made.terms, &[(left_out, 1)], Some(1), Some(1));
            all.highest += made.highest.min(1);
            all.terms.extend(made.terms);
        }
        all
    }

    pub(super) fn carers(&mut self, client: PlaceId, days: &[Day]) -> Sum {
        let (model, mut all) = (self.model, Sum::default());
        for staff in model.staff.ids() {
            let mut comes = None;
            let visits = model.routing.iter().flat_map(|routing| routing.visits_to(client));
            for (visit, &day) in visits.flat_map(|visit| days.iter().map(move |day| (visit, day))) {
                let mut own = Sum::default();
                self.ledger.visit(&mut own, staff, day, visit);
                if !own.terms.is_empty() {
                    let comes = *comes.get_or_insert_with(|| self.variable(0, 1));
                    self.row(&own.terms, &[(comes, -1)], None, Some(0));
                }
            }
            all.terms.extend(comes.map(|comes| (Atom::Variable(comes), 1)));
        }
        all.highest = all.terms.len() as i64;
        all
    }
}
