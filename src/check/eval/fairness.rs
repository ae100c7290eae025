//! Fair shares: a total, divided in proportion to each member's weight times their days present.

use num_integer::{div_ceil, div_floor};

use super::blame::Effect;
use super::operators::in_range;
use super::rules::{Draft, shifts_of};
use super::{Context, Eval, Evaluator};
use crate::check::program::{Expr, Pass};
use crate::check::report::At;
use crate::check::types::Unit;
use crate::check::value::Shares;
use crate::diagnostic::{Diagnostic, quoted};
use crate::model::{Day, Limits, Measure, Member, Place, Quantity, StaffId, Tally, limits};

/// A rule about shares, which waits until all cover, weights and leave are known.
pub struct FairRule {
    pub draft: Draft,
    pub shares: Shares,
    /// The limit on the worst case. Without one, each member is held to their own share.
    pub worst: Option<i64>,
    pub context: Context,
}

/// How large a part of a total is someone's, for each day present.
pub struct Weight {
    value: i64,
    unit: Unit,
    pass: Pass,
    place: Place,
}

/// What someone did before the horizon.
pub struct Balance {
    tally: Tally,
    value: i64,
    place: Place,
    used: bool,
}

impl Evaluator<'_> {
    /// An amount that cannot be negative.
    pub(super) fn balance(&mut self, expr: &Expr) -> Eval<i64> {
        match in_range(self.number(expr)?.into(), expr.at)? {
            ..0 => Err(expr
                .at
                .fault("this cannot be negative", "give 0 or more; put a debt into the limit")),
            value => Ok(value),
        }
    }

    /// One that stands outside the person's contract replaces the contract's.
    pub(super) fn set_weight(&mut self, at: At, weight: &Expr, unit: Unit) -> Eval {
        let (person, value) = (self.person(), self.balance(weight)?);
        let weight = Weight { value, unit, pass: self.pass, place: self.declared_at(at) };
        match self.terms[person].weight.replace(weight) {
            Some(first)
                if first.pass == self.pass && (first.value, first.unit) != (value, unit) =>
            {
                let message =
                    format!("{} already has another weight", quoted(&self.staff[person].name));
                Err(at.fault(message, "keep one of the two").after(first.place))
            }
            _ => Ok(()),
        }
    }

    pub(super) fn carry(&mut self, at: At, measure: &Expr, value: &Expr) -> Eval {
        let (person, measure) = (self.person(), self.eval(measure)?.measure());
        let (tally, value, place) =
            (self.tally(&measure, at)?, self.balance(value)?, self.declared_at(at));
        self.spend(self.terms[person].balances.len(), at)?;
        let balances = &mut self.terms[person].balances;
        if let Some(first) = balances.iter().find(|balance| balance.tally == tally) {
            return Err(at.twice("carry", first.place.clone()));
        }
        balances.push(Balance { tally, value, place, used: false });
        Ok(())
    }

    pub(super) fn warn_of_idle_balances(&mut self) {
        let mut places: Vec<_> = (self.terms.iter().flat_map(|terms| &terms.balances)).collect();
        places
            .sort_by_key(|balance| (balance.place.source, balance.place.span.start, !balance.used));
        places.dedup_by_key(|balance| &balance.place);
        for balance in places.into_iter().filter(|balance| !balance.used) {
            self.report.add_warning(|report| {
                let warning = Diagnostic::warning("no fair share takes this balance into account");
                warning
                    .with_help("it counts in a `fair` of the same measure that has `since:`")
                    .at(&balance.place, &report.sources)
            });
        }
    }

    pub(super) fn share_out(&mut self) {
        for rule in std::mem::take(&mut self.fair_rules) {
            let outer = std::mem::replace(&mut self.context, rule.context);
            if !self.halted {
                let outcome = self.add_shares(rule.draft, &rule.shares, rule.worst);
                self.settle(outcome);
            }
            self.context = outer;
        }
    }

    fn add_shares(&mut self, draft: Draft, shares: &Shares, worst: Option<i64>) -> Eval {
        let (members, tally) = (self.members(&draft, shares)?, shares.tally);
        if worst.is_some() {
            let (limits, counted) =
                (draft.limits(None, worst)?, self.days_in(&draft.when.on).count() as Day);
            if limits == Limits::default() {
                return Ok(());
            }
            return self.add_ward_rule(draft, Quantity::Worst { tally, members }, limits, counted);
        }
        let measure = match tally {
            Tally::Days { shifts, .. } => Measure::Count(shifts),
            Tally::Hours { shifts } => Measure::Hours { shifts, split: false },
            Tally::Weekends { shifts, weekend } => Measure::Weekends { shifts, weekend },
        };
        members.into_iter().try_for_each(|Member { staff, min, max }| {
            self.context.person = Some(staff);
            self.add_range(&draft, measure.clone(), (min, max), None, Effect::Applies)
        })
    }

    /// The range that each member should reach within the horizon.
    fn members(&mut self, draft: &Draft, shares: &Shares) -> Eval<Vec<Member>> {
        let (at, tally) = (draft.at, shares.tally);
        let since = shares.since.map_or(0, |since| self.day(since));
        if !(-(limits::HISTORY_DAYS as Day)..=0).contains(&since) {
            let message =
                format!("`since:` must lie 0 to {} days before the horizon", limits::HISTORY_DAYS);
            return Err(at.fault(message, "give the date from which the balances count"));
        }
        self.spend(shares.among.len() * (self.horizon.days - since) as usize / 4, at)?;
        self.check_weights(&shares.among, at)?;
        let to_share = shares.total.map_or_else(|| self.demand(draft, shares), Ok)?;

        let mut stakes = Vec::new();
        for &person in shares.among.iter() {
            let carried = if shares.since.is_some() { self.carried(person, tally) } else { 0 };
            let weight = self.terms[person].weight.as_ref().map_or(1, |weight| weight.value);
            let days = self.available(person, since, draft, tally).count();
            stakes.push((person, i128::from(weight) * days as i128, i128::from(carried)));
        }
        let all = stakes.iter().map(|stake| stake.1).sum::<i128>().max(1);
        let total = i128::from(to_share) + stakes.iter().map(|stake| stake.2).sum::<i128>();
        let longest =
            shifts_of(&tally).iter().map(|shift| self.shifts.length(shift)).max().unwrap_or(0);
        // Hours come a shift at a time, so a narrower range might hold no roster.
        let tolerance = shares.tolerance.unwrap_or(if let Tally::Hours { .. } = tally {
            div_ceil(longest, 2)
        } else {
            0
        });

        let member = |(staff, stake, carried): (StaffId, i128, i128)| {
            let mut min = div_floor(total * stake, all) - carried - i128::from(tolerance);
            let max = div_ceil(total * stake, all) - carried + i128::from(tolerance);
            if shares.since.is_some() {
                // The past is not blamed: nobody has to make up more than the horizon allows.
                let mut days: Vec<_> = self.available(staff, 0, draft, tally).collect();
                if let Tally::Weekends { weekend, .. } = tally {
                    days.dedup_by_key(|day| weekend.number_of(*day));
                }
                let most = |&day| match tally {
                    Tally::Hours { shifts } => self.paid(day, shifts).max().unwrap_or(0),
                    _ => 1,
                };
                min = min.min(days.iter().map(most).sum::<i64>().into());
            }
            Ok(Member {
                staff,
                min: Some(in_range(min.max(0), at)?).filter(|&min| min > 0),
                max: Some(in_range(max.max(0), at)?),
            })
        };
        stakes.into_iter().map(member).collect()
    }

    /// The days from `since` on which someone could add to the tally.
    fn available(
        &self,
        person: StaffId,
        since: Day,
        draft: &Draft,
        tally: Tally,
    ) -> impl Iterator<Item = Day> {
        let terms = &self.terms[person];
        let away = move |day| {
            terms.granted.get(&day).is_some_and(|kinds| !shifts_of(&tally).contains(kinds[0]))
        };
        let days: Vec<_> =
            draft.when.on.within(since.max(terms.joined)..self.staff[person].present.end).collect();
        days.into_iter().filter(move |&day| match tally {
            Tally::Weekends { weekend, .. } => weekend.number_of(day).is_some() && !away(day),
            _ => !away(day),
        })
    }

    fn carried(&mut self, person: StaffId, mut tally: Tally) -> i64 {
        if let Tally::Weekends { weekend, .. } = &mut tally {
            *weekend = self.weekend;
        }
        self.terms[person].balances.iter_mut().find(|balance| balance.tally == tally).map_or(
            0,
            |balance| {
                balance.used = true;
                balance.value
            },
        )
    }

    fn check_weights(&self, people: &[StaffId], at: At) -> Eval {
        let unit = |person: StaffId| self.terms[person].weight.as_ref().map(|weight| weight.unit);
        let Some(&other) = people.iter().find(|&&person| unit(person) != unit(people[0])) else {
            return Ok(());
        };
        let [first, other] = [people[0], other].map(|person| quoted(&self.staff[person].name));
        let help = "give every member a `weight`, all as numbers or all as durations, or give none of them one";
        Err(at.fault(format!("the weights of {first} and {other} cannot be compared"), help))
    }
}
