//! Rules about several people.

use super::periods::{self, Period};
use super::reading::{Reading, Standing};
use super::totals::weekends_of;
use super::{Counted, Score, Unit, round};
use crate::model::{Cell, Model, Quantity, Roster, Scope, StaffId, Tally, Term, WardRule};

pub fn judge(model: &Model, roster: &Roster, rule: &WardRule, score: &mut Score) {
    let horizon = 0..model.horizon.days;
    let only_grows = match &rule.quantity {
        Quantity::Sum(terms) => terms.iter().all(|term| term.factor >= 0),
        other => matches!(other, Quantity::Carers(_)),
    };
    for period in periods::judged(&model.horizon, rule.scope, &rule.on, horizon.clone()) {
        let whole = period.is_whole(horizon.clone());
        let value = value(model, roster, &period, &rule.quantity);
        let reading = Reading {
            counted: counted(&rule.quantity),
            min: Standing::once(whole),
            max: Standing::once(whole || only_grows),
            ..Reading::new(unit(rule), value, period.counted(horizon.clone()).collect())
        };
        reading.judge(rule.limits, rule.origin, None, score);
    }
}

fn value(model: &Model, roster: &Roster, period: &Period, quantity: &Quantity) -> i64 {
    let tally_of = |staff, what| tally(model, roster, period, staff, what);
    match quantity {
        Quantity::Sum(terms) => {
            let products = terms.iter().map(|term| {
                let sum: i64 = term.people.iter().map(|&staff| tally_of(staff, term.tally)).sum();
                i128::from(term.factor) * i128::from(sum)
            });
            products.sum::<i128>().clamp(i64::MIN.into(), i64::MAX.into()) as i64
        }
        Quantity::Worst { tally, members } => {
            let distances = members.iter().map(|member| {
                let own = tally_of(member.staff, *tally);
                let below = member.min.map_or(0, |min| min.saturating_sub(own));
                below.max(member.max.map_or(0, |max| own.saturating_sub(max)))
            });
            distances.fold(0, i64::max)
        }
        Quantity::Spread { tally, people } => {
            let tallies: Vec<i64> = people.iter().map(|&staff| tally_of(staff, *tally)).collect();
            tallies.iter().max().unwrap_or(&0) - tallies.iter().min().unwrap_or(&0)
        }
        &Quantity::Carers(client) => round::carers(model, roster, period, client),
        Quantity::During { .. } => unreachable!("`presence` judges these"),
    }
}

fn tally(model: &Model, roster: &Roster, period: &Period, staff: StaffId, tally: Tally) -> i64 {
    let days = period.counted(model.staff[staff].present.clone());
    let cells = days.map(|day| (day, roster.cell(staff, day)));
    match tally {
        Tally::Days { shifts, skill } => cells
            .filter(|(_, cell)| {
                shifts.contains(cell.shift) && (skill.is_none() || cell.skill == skill)
            })
            .count() as i64,
        Tally::Hours { shifts } => {
            let paid = |(day, cell): (_, Cell)| match roster.duty(staff, day) {
                Some(duty) => duty.paid() * i64::from(shifts.contains(cell.shift)),
                None => model.calendar.paid(day, cell.shift, shifts).total(),
            };
            cells.map(paid).sum()
        }
        Tally::Weekends { shifts, weekend } => {
            let worked = cells.filter(|(_, cell)| shifts.contains(cell.shift));
            weekends_of(weekend, worked.map(|(day, _)| day)).len() as i64
        }
    }
}

fn counted(quantity: &Quantity) -> Counted {
    let Quantity::Sum(terms) = quantity else { return None };
    let [Term { factor: 1, tally: Tally::Days { shifts, skill }, .. }] = terms[..] else {
        return None;
    };
    Some((shifts, skill))
}

fn unit(rule: &WardRule) -> Unit {
    let of = |tally: &Tally| match tally {
        Tally::Days { .. } => Unit::Days,
        Tally::Hours { .. } => Unit::Minutes,
        Tally::Weekends { .. } => Unit::Weekends,
    };
    match &rule.quantity {
        Quantity::Worst { tally, .. } | Quantity::Spread { tally, .. } => of(tally),
        Quantity::During { .. } | Quantity::Carers(_) => Unit::People,
        Quantity::Sum(terms) => match terms.as_slice() {
            [term] if term.factor == 1 => match of(&term.tally) {
                Unit::Days if rule.scope == Scope::DAY => Unit::People,
                unit => unit,
            },
            _ => Unit::Number,
        },
    }
}
