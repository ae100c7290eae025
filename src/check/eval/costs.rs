//! Costs, and a bound on what the worst roster could cost.

use super::scopes::When;
use super::{Eval, Evaluator};
use crate::check::program::{Constraint, Expr, Price};
use crate::check::report::At;
use crate::check::types::Unit;
use crate::model::{
    Body, Cost, DAY, Day, Headcount, Limits, Measure, Penalty, Quantity, Tally, limits,
};
use crate::syntax::tree::Growth;

/// A cost as it was written.
#[derive(Clone, Copy)]
pub struct Charge {
    cost: Cost,
    per: i64,
    growth: Growth,
}

/// What lying below and above a range costs; `None` if nothing.
pub type Penalties = [Option<Penalty>; 2];

impl Charge {
    fn penalty(self) -> Option<Penalty> {
        let Self { cost, per, growth } = self;
        (cost > 0).then_some(match growth {
            Growth::Linear => Penalty::Linear { cost, per },
            Growth::Squared => Penalty::Squared { cost, per },
            Growth::Once => Penalty::Once { cost },
        })
    }
}

impl Evaluator<'_> {
    pub(super) fn cost(&mut self, expr: &Expr) -> Eval<Cost> {
        match self.number(expr)? {
            cost if cost < 0 => Err(expr.at.fault(
                format!("a cost cannot be negative, and this is {cost}"),
                "a cost is paid when the rule is broken; to reward something, `prefer` it",
            )),
            cost if cost > limits::COST => Err(expr.at.fault(
                format!("a cost is at most {}, and this is {cost}", limits::COST),
                "for a rule that must hold, use `require` or `forbid`",
            )),
            cost => Ok(cost),
        }
    }

    pub(super) fn charge(&mut self, price: &Price) -> Eval<Charge> {
        let (cost, mut per) = (self.cost(&price.amount)?, 1);
        if let Some(unit) = &price.per {
            per = self.number(unit)?;
            if !(1..=limits::VALUE).contains(&per) {
                let message = format!("a cost's unit must lie between 1 and {}", limits::VALUE);
                return Err(unit.at.fault(message, "write it like `per 1h`"));
            }
        }
        Ok(Charge { cost, per, growth: price.growth })
    }

    pub(super) fn penalties(&mut self, rule: &Constraint) -> Eval<Penalties> {
        let per = if rule.unit == Unit::Minutes { 60 } else { 1 };
        Ok(match (&rule.prices[..], self.context.softened) {
            ([], None) => [Some(Penalty::Hard); 2],
            ([], Some(charge)) => [Charge { per, ..charge }.penalty(); 2],
            ([both], _) => [self.charge(both)?.penalty(); 2],
            ([below, .., above], _) => {
                [self.charge(below)?.penalty(), self.charge(above)?.penalty()]
            }
        })
    }

    pub(super) fn add_worst_cost(&mut self, cost: i128, at: At) -> Eval {
        let total = cost.saturating_add(self.worst_cost.into());
        if total > limits::TOTAL_COST.into() {
            let message =
                format!("with this, a roster could cost more than {}", limits::TOTAL_COST);
            return Err(self.halt(at.fault(
                message,
                "use smaller costs or larger units; they matter only in proportion",
            )));
        }
        self.worst_cost = total as Cost;
        Ok(())
    }

    /// The most minutes that one day can add, with an hour for a change of the clocks.
    fn longest_day(&self) -> i128 {
        (self.shifts.longest + 60).into()
    }

    /// At least what a personal rule can cost, with so many counted days.
    pub(super) fn worst_of_rule(&self, body: &Body, when: &When, counted: Day) -> i128 {
        let periods = i128::from(self.most_periods(when.scope, counted));
        let (measure, limits) = match body {
            Body::AnyOf { penalty, .. } => {
                return self.head_count(&[self.person()]) as i128 * periods * charged(*penalty, 1);
            }
            Body::Range { measure, limits, .. } => (measure, limits),
        };
        let length = i128::from(self.longest_period(when.scope));
        let days = length.min(counted.into());
        let known = i128::from(self.horizon.days) + self.staff[self.person()].history.len() as i128;
        // History is never blamed, so no total passes its maximum by more than the horizon adds.
        let (values, lowest, highest) = match measure {
            Measure::Hours { .. } | Measure::HoursAs(_) | Measure::Travel => {
                (1, 0, (days + 1) * self.longest_day())
            }
            Measure::Distinct(sets) => (1, 0, sets.len() as i128),
            Measure::LongestRest => (1, 0, (length + 1) * i128::from(DAY)),
            Measure::Ahead { .. } => (1, 0, length * self.longest_day()),
            Measure::Rest { .. } => (days, -self.longest_day(), known * i128::from(DAY)),
            Measure::Run { .. } | Measure::WeekendRun { .. } => (days + 1, 0, days + 1),
            _ => (1, 0, days),
        };
        let seats = self.head_count(&[self.person()]) as i128;
        (seats * periods * values).saturating_mul(outside(limits, lowest, highest))
    }

    /// At least what a ward rule can cost, with so many counted days.
    pub(super) fn worst_of_ward_rule(
        &self,
        quantity: &Quantity,
        limits: &Limits,
        when: &When,
        counted: Day,
    ) -> i128 {
        let days = i128::from(self.longest_period(when.scope).min(counted));
        let most = |tally: &Tally| {
            days * if let Tally::Hours { .. } = tally { self.longest_day() } else { 1 }
        };
        let (lowest, highest) = match quantity {
            Quantity::Sum(terms) => terms.iter().fold((0, 0), |(lowest, highest), term| {
                let reach = i128::from(term.factor)
                    * self.head_count(&term.people) as i128
                    * most(&term.tally);
                (lowest + reach.min(0), highest + reach.max(0))
            }),
            Quantity::During { times, counts } => {
                // A seat can have a duty from each of the two days before as well.
                let reach = |it: &Headcount| {
                    3 * i128::from(it.factor) * self.head_count(&it.people) as i128
                };
                let [lowest, highest] = [i128::min, i128::max]
                    .map(|side| counts.iter().map(|it| side(reach(it), 0)).sum());
                let period = self.grid.map_or(1, |grid| grid.0.period);
                let periods =
                    i128::from(counted) * i128::from((times.end - times.start + 60) / period);
                return periods.saturating_mul(outside(limits, lowest, highest));
            }
            Quantity::Carers(_) => (0, self.head_count(&self.everyone) as i128),
            Quantity::Spread { tally, .. } => (0, most(tally)),
            Quantity::Worst { tally, members } => (
                0,
                most(tally)
                    .max(members.iter().filter_map(|member| member.min).max().unwrap_or(0).into()),
            ),
        };
        i128::from(self.most_periods(when.scope, counted))
            .saturating_mul(outside(limits, lowest, highest))
    }
}

/// The most that one value between `lowest` and `highest` can cost.
fn outside(limits: &Limits, lowest: i128, highest: i128) -> i128 {
    let below = limits.min.map_or(0, |min| charged(min.penalty, i128::from(min.value) - lowest));
    let above =
        limits.max.map_or(0, |max| charged(max.penalty, highest - i128::from(max.value.min(0))));
    below.max(above)
}

fn charged(penalty: Penalty, excess: i128) -> i128 {
    let units = |per: i64| num_integer::div_ceil(excess.max(0), per.into());
    match penalty {
        Penalty::Hard => 0,
        Penalty::Once { cost } => cost.into(),
        Penalty::Linear { cost, per } => units(per).saturating_mul(cost.into()),
        Penalty::Squared { cost, per } => units(per).saturating_pow(2).saturating_mul(cost.into()),
    }
}
