//! Pools. Each is one person while the rules are gathered, and as many as it has seats in the end.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{Eval, Evaluator};
use crate::check::program::Expr;
use crate::check::report::At;
use crate::diagnostic::quoted;
use crate::model::{Keyed, Person, Pool, Quantity, Rule, StaffId, limits};

impl Evaluator<'_> {
    pub(super) fn seats(&mut self, expr: &Expr) -> Eval<usize> {
        let seats = usize::try_from(self.number(expr)?).ok();
        let seats = seats.filter(|seats| (1..=limits::STAFF).contains(seats)).ok_or_else(|| {
            let message = format!("a pool has 1 to {} people", limits::STAFF);
            expr.at.fault(message, "give the most that can work on one day")
        })?;
        self.pools += 1;
        Ok(seats)
    }

    /// How many they are, with each pool at its size.
    pub(super) fn head_count(&self, people: &[StaffId]) -> usize {
        match self.pools {
            0 => people.len(),
            _ => people.iter().map(|&person| self.terms[person].declared.1.unwrap_or(1)).sum(),
        }
    }

    /// Fails if one of those who are compared with one another is a pool.
    pub(super) fn has_no_pool(&self, people: &[StaffId], at: At) -> Eval {
        let pool = people.iter().find(|&&person| self.terms[person].declared.1.is_some());
        pool.map_or(Ok(()), |&pool| {
            let name = quoted(&self.staff[pool].name);
            let help = "leave it out with `among:`, or declare its people with `staff`";
            Err(at.fault(format!("the pool {name} has no people of its own to compare"), help))
        })
    }

    pub(super) fn fill_pools(&mut self) -> Eval {
        let wraps = self.grid.is_some_and(|grid| grid.0.wraps);
        let mut staff: Keyed<StaffId, Person> = Keyed::default();
        let mut places: Keyed<StaffId, Vec<StaffId>> = Keyed::default();
        for (id, person) in std::mem::take(&mut self.staff).entries() {
            let (at, seats) = self.terms[id].declared;
            let daily = person.rules.iter().all(Rule::is_daily);
            if wraps && !(daily && seats.is_some()) {
                let message =
                    "a horizon that wraps is for pools whose rules look at one day at a time";
                return Err(at.fault(message, "remove `wraps`, or draw these people from a `pool`"));
            }
            let Some(seats) = seats else {
                places.push(vec![staff.push(person.clone())]);
                continue;
            };
            (0..(seats - 1) * person.rules.len()).try_for_each(|_| self.count_rule(at))?;
            let pool = Pool { name: person.name.as_str().into(), daily };
            let mut own = Vec::new();
            for name in (1..=seats).map(|number| format!("{} {number}", person.name)) {
                if let Some((_, first)) = self.people.get(&name) {
                    return Err(at.twice(&name, first.clone()));
                }
                own.push(staff.push(Person { name, pool: Some(pool.clone()), ..person.clone() }));
            }
            places.push(own);
        }
        self.staff = staff;
        if self.pools > 0 {
            self.renumber(&places);
        }
        Ok(())
    }

    /// Puts each one's `places` in their stead, in whatever names people.
    fn renumber(&mut self, places: &Keyed<StaffId, Vec<StaffId>>) {
        let mut known: FxHashMap<Arc<[StaffId]>, Arc<[StaffId]>> = FxHashMap::default();
        let mut fill = |people: &mut Arc<[StaffId]>| {
            let all = || people.iter().flat_map(|&person| &places[person]).copied().collect();
            *people = Arc::clone(known.entry(Arc::clone(people)).or_insert_with(all));
        };
        for rule in &mut self.ward_rules {
            match &mut rule.quantity {
                Quantity::Sum(terms) => terms.iter_mut().for_each(|it| fill(&mut it.people)),
                Quantity::During { counts, .. } => {
                    counts.iter_mut().for_each(|it| fill(&mut it.people));
                }
                Quantity::Spread { people, .. } => fill(people),
                Quantity::Carers(_) => {}
                Quantity::Worst { members, .. } => {
                    members.iter_mut().for_each(|it| it.staff = places[it.staff][0]);
                }
            }
        }
        if let Some(routing) = &mut self.rounds.routing {
            routing.visits.iter_mut().for_each(|visit| fill(&mut visit.by));
            let seats = routing.carers.iter().zip(places.iter());
            routing.carers =
                seats.flat_map(|(carer, own)| vec![carer.clone(); own.len()]).collect();
        }
        self.lines.renumber(places, fill);
    }
}
