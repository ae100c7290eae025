//! Visits, and rules about the people whom a client sees.

use std::sync::Arc;

use super::blame::Effect;
use super::rules::Draft;
use super::{Eval, Evaluator};
use crate::check::program::Expr;
use crate::check::report::At;
use crate::check::value::Value;
use crate::diagnostic::{Diagnostic, quoted};
use crate::model::{
    Cost, DAY, Day, DaySet, Keyed, Limits, Need, Penalty, Place, PlaceId, Quantity, Routing, Scope,
    Visit, VisitId, limits,
};
use crate::syntax::tree;

#[derive(Default)]
pub struct Visits {
    pub all: Keyed<VisitId, Visit>,
    /// The statement and the row of each.
    pub declared: Keyed<VisitId, (At, Option<Place>)>,
    days: usize,
    /// Each place that is taken for a client, where that is, and whether their carers are counted.
    clients: Vec<(PlaceId, At, Option<Place>, bool)>,
}

impl Evaluator<'_> {
    pub(super) fn declare_visit(&mut self, at: At, visit: &tree::Visit<Expr>) -> Eval {
        let (client, lasts) = (self.place(&visit.client, "client")?, self.some_time(&visit.lasts)?);
        let starts = match &visit.starts {
            None => 0..=DAY - 1,
            Some(window) => {
                let (first, last) = self.start_window(window)?;
                self.time_from(0, first, window.at)?..=self.time_from(0, last, window.at)?
            }
        };
        let load = visit.load.as_ref().map_or(Ok(0), |load| self.load(load))?;
        let by = self
            .optional(visit.by.as_ref())?
            .map_or_else(|| Arc::clone(&self.everyone), Value::staff);
        let missed = visit.cost.as_ref().map(|cost| self.cost(cost)).transpose()?;
        let on = self.days_or_all(visit.on.as_ref())?;
        let days: Vec<Day> = self.days_in(&on).collect();
        self.spend(4 * days.len() + by.len() / 4, at)?;
        let needs = match &visit.times {
            None => days.iter().map(|&day| Need { days: vec![day], times: 1, missed }).collect(),
            Some(times) => {
                let scope = visit.per.as_ref().map_or(Ok(Scope::Horizon), |per| self.scope(per))?;
                self.needs(times, scope, &on, missed)?
            }
        };
        let due: i128 = needs.iter().map(|need: &Need| i128::from(need.times)).sum();
        self.add_worst_cost(due * i128::from(missed.unwrap_or(0)), at)?;

        let origin = self.origin(at)?;
        self.note(origin, if days.is_empty() { Effect::NoDay } else { Effect::Applies });
        if by.is_empty() && due > 0 {
            let origin = &self.blame.origins[origin];
            self.report.add_warning(|report| {
                let warning = Diagnostic::warning("nobody may make this visit");
                warning
                    .with_help("check who is in the set after `by`")
                    .at_origin(origin, &report.sources)
            });
        }
        self.rounds.visits.days += days.len();
        if self.rounds.visits.all.len() == limits::VISITS {
            return Err(self.too_many(at, limits::VISITS, "visits"));
        } else if self.rounds.visits.days > limits::VISIT_DAYS {
            return Err(self.too_many(at, limits::VISIT_DAYS, "pairs of a visit and a day"));
        }
        self.rounds.visits.declared.push((at, self.context.row.clone()));
        self.rounds.visits.all.push(Visit { client, origin, lasts, starts, load, by, needs });
        Ok(())
    }

    /// A period that the horizon cuts has its share of the visits, rounded up.
    fn needs(
        &mut self,
        times: &Expr,
        scope: Scope,
        on: &DaySet,
        missed: Option<Cost>,
    ) -> Eval<Vec<Need>> {
        let count = self.number(times)?;
        let count = usize::try_from(count).map_err(|_| times.at.negative())?;
        let (mut needs, mut next) = (Vec::new(), 0);
        for day in on.within(0..self.horizon.days) {
            let period = self.period_around(scope, day);
            if day < next || !period.contains(&day) {
                continue;
            }
            next = period.end;
            self.spend(period.len() / 4, times.at)?;
            let all = on.within(period).count();
            if count > all {
                let message =
                    format!("{count} visits do not fit on {all} of these days, with one a day");
                return Err(times
                    .at
                    .fault(message, "allow more days, or write a `visit` for each time of day"));
            }
            let days: Vec<Day> = on.within(day..next.min(self.horizon.days)).collect();
            let times = (count * days.len()).div_ceil(all) as u32;
            needs.extend((times > 0).then_some(Need { days, times, missed }));
        }
        Ok(needs)
    }

    pub(super) fn carers_rule(&mut self, draft: Draft, client: PlaceId, max: Option<i64>) -> Eval {
        let limits = draft.ward_limits(None, max, false)?;
        if limits.max.is_some_and(|max| {
            !matches!(max.penalty, Penalty::Hard | Penalty::Linear { per: 1, .. })
        }) {
            let help = "write `cost 10`, without `per`, `squared` or `once`";
            return Err(draft.at.fault("`carers` has one cost for each person too many", help));
        }
        self.expect_client(client, draft.at, true);
        match self.counted_days(&draft, Effect::Applies)? {
            Some(counted) if limits != Limits::default() => {
                self.add_ward_rule(draft, Quantity::Carers(client), limits, counted)
            }
            _ => Ok(()),
        }
    }

    /// It shows only in the end whether a place has a visit.
    pub(super) fn expect_client(&mut self, client: PlaceId, at: At, counts_carers: bool) {
        self.rounds.visits.clients.push((client, at, self.context.row.clone(), counts_carers));
    }

    /// Each of those has a visit, and `carers` counts people who are the same from day to day.
    pub(super) fn check_clients(&mut self, routing: &Routing) {
        let mut pools: Vec<Option<Option<String>>> = vec![None; routing.places.len()];
        for visit in routing.visits.iter() {
            let mut people = visit.by.iter().filter(|&&it| self.terms[it].declared.1.is_some());
            let pool = people.next().map(|&pool| quoted(&self.staff[pool].name));
            let known = pools[visit.client.index()].get_or_insert(None);
            *known = known.take().or(pool);
        }
        for (client, at, row, counts_carers) in std::mem::take(&mut self.rounds.visits.clients) {
            let name = quoted(&routing.places[client].name);
            let fault = match &pools[client.index()] {
                None => at.fault(
                    format!("{name} has no visit, and so is no client"),
                    "check the name, or add a `visit`",
                ),
                Some(Some(pool)) if counts_carers => at.fault(
                    format!("the pool {pool} has no people of its own for {name} to see"),
                    "leave it out of the visits' `by`, or declare its people with `staff`",
                ),
                Some(_) => continue,
            };
            self.settle_for(row, fault);
        }
    }
}
