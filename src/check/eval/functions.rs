//! The built-in functions.

use std::rc::Rc;
use std::sync::Arc;

use super::days::union;
use super::operators::in_range;
use super::shifts::DAY;
use super::{Eval, Evaluator};
use crate::check::functions::{Constant, Function};
use crate::check::program::Expr;
use crate::check::report::At;
use crate::check::types::Kind;
use crate::check::value::{Shares, Sum, Value, Ward};
use crate::model::{
    Ahead, DaySet, Edges, Measure, Minutes, ShiftId, ShiftSet, StaffId, Tally, Term, limits,
};

/// A call's arguments, to be taken in the order of its parameters.
pub struct Arguments(std::vec::IntoIter<Option<Value>>);

impl Arguments {
    pub fn optional(&mut self) -> Option<Value> {
        self.0.next().flatten()
    }

    pub fn required(&mut self) -> Value {
        self.optional().expect("the types make sure that it is given")
    }
}

impl Evaluator<'_> {
    pub(super) fn call(
        &mut self,
        function: Function,
        arguments: &[Option<Expr>],
        at: At,
    ) -> Eval<Value> {
        let values = arguments.iter().map(|argument| self.optional(argument.as_ref()));
        let mut given = Arguments(values.collect::<Eval<Vec<_>>>()?.into_iter());
        Ok(match function {
            Function::Measure(
                kind @ (Kind::Rest | Kind::Rests | Kind::LongestRest | Kind::RestAhead),
            ) => Value::Measure(Rc::new(self.rest(kind, given, at)?)),
            Function::Measure(kind) => self.measure(kind, given, at)?,
            Function::Cover => {
                let (shifts, people) =
                    (given.required().shifts(), self.people_or_all(given.optional(), at)?);
                let skills = given
                    .optional()
                    .map_or(vec![None], |it| it.skills().iter().copied().map(Some).collect());
                let term = |skill| Term {
                    factor: 1,
                    people: people.clone(),
                    tally: Tally::Days { shifts, skill },
                };
                let mut terms: Vec<_> = skills.into_iter().map(term).collect();
                if terms.is_empty() {
                    terms.push(Term { people: [].into(), ..term(None) });
                }
                Ward::Sum(Sum { terms, constant: 0, daily: true }).into()
            }
            Function::Fair => {
                let tally = self.tally(&given.required().measure(), at)?;
                let among = self.people_or_all(given.optional(), at)?;
                let [total, since, tolerance] =
                    [(); 3].map(|()| given.optional().map(Value::number));
                for amount in total.into_iter().chain(tolerance) {
                    if in_range(amount.into(), at)? < 0 {
                        return Err(
                            at.fault("a total or a tolerance cannot be negative", "give 0 or more")
                        );
                    }
                }
                Ward::Shares(Shares { tally, among, total, since, tolerance }).into()
            }
            Function::Worst => given.required(),
            Function::Spread => {
                let tally = self.tally(&given.required().measure(), at)?;
                Ward::Spread(tally, self.people_or_all(given.optional(), at)?).into()
            }
            Function::Overlapping
            | Function::Starting
            | Function::Ending
            | Function::LongerThan
            | Function::PaidOver
            | Function::SpreadOver
            | Function::BreakUnder => Value::Shifts(self.select(function, given, at)?),
            Function::Start => {
                let shifts = self.shifts.plain(given.required().shifts());
                self.need_clock(shifts, at)?;
                let first =
                    |shift| self.shifts.clock(*self.shifts.parts(shift).first().unwrap_or(&shift));
                let start = shifts.iter().filter_map(first).min();
                Value::Number(
                    start
                        .ok_or_else(|| {
                            at.fault(
                                "none of these shifts has a start",
                                "give it a shift of `work`",
                            )
                        })?
                        .0,
                )
            }
            Function::Size => Value::Number(match given.required() {
                Value::Shifts(shifts) => self.shifts.each(shifts).count(),
                Value::Days(days) => {
                    self.spend(self.horizon.days as usize / 8, at)?;
                    self.days_in(&days).count()
                }
                Value::Skills(skills) => skills.len(),
                people => people.staff().len(),
            } as i64),
            Function::Present => {
                let people = given.optional().map_or_else(|| [self.person()].into(), Value::staff);
                self.spend(8 * people.len(), at)?;
                union(
                    people
                        .iter()
                        .map(|&person| DaySet::range(self.staff[person].present.clone()))
                        .collect(),
                )
                .into()
            }
            Function::ProRata => {
                let (present, days) = (
                    self.staff[self.person()].present.len() as i128,
                    i128::from(self.horizon.days),
                );
                Value::Number(
                    (2 * i128::from(given.required().number()) * present + days)
                        .div_euclid(2 * days) as i64,
                )
            }
            Function::Min => {
                Value::Number(given.required().number().min(given.required().number()))
            }
            Function::Max => {
                Value::Number(given.required().number().max(given.required().number()))
            }
        })
    }

    fn people_or_all(&self, people: Option<Value>, at: At) -> Eval<Arc<[StaffId]>> {
        people.map_or_else(|| self.constant(Constant::Everyone, at), Ok).map(Value::staff)
    }

    fn measure(&mut self, kind: Kind, mut given: Arguments, at: At) -> Eval<Value> {
        let (weekend, edges) = (self.context.weekend, Edges::default());
        let (first, second) = (given.optional(), given.optional());
        let work = self.constant(Constant::Work, at)?.shifts();
        let shifts = if let Some(Value::Shifts(shifts)) = first { shifts } else { work };
        let measure = match (kind, first) {
            (_, Some(Value::Pattern(pattern))) => Measure::Matches(pattern),
            (Kind::Hours, _) => {
                self.need_length(shifts, at)?;
                let split = given.optional().is_some_and(Value::truth);
                match given.optional() {
                    Some(next) => self.ahead(next, Ahead::Hours(shifts & work), at)?,
                    None => Measure::Hours { shifts, split },
                }
            }
            (Kind::Weekends, _) => Measure::Weekends { shifts, weekend },
            (Kind::Run, _) => Measure::Run { shifts, edges },
            (Kind::WeekendRun, _) => Measure::WeekendRun { shifts, weekend, edges },
            _ => Measure::Count(shifts),
        };
        let Some(Value::Staff(people)) = second else {
            return Ok(Value::Measure(Rc::new(measure)));
        };
        let terms = vec![Term { factor: 1, people, tally: self.tally(&measure, at)? }];
        Ok(Ward::Sum(Sum { terms, constant: 0, daily: false }).into())
    }

    pub(super) fn tally(&self, measure: &Measure, at: At) -> Eval<Tally> {
        match *measure {
            Measure::Count(shifts) => Ok(Tally::Days { shifts, skill: None }),
            Measure::Hours { shifts, split: false } => Ok(Tally::Hours { shifts }),
            Measure::Weekends { shifts, .. } => {
                Ok(Tally::Weekends { shifts, weekend: self.weekend })
            }
            _ => {
                Err(at.fault("only one person's hours can be split at midnight", "remove `split:`"))
            }
        }
    }

    pub(super) fn distinct(&mut self, listed: &[(Expr, bool)], at: At) -> Eval<Value> {
        let mut sets = Vec::new();
        for (expr, each) in listed {
            let set = self.eval(expr)?.shifts();
            if *each {
                sets.extend(self.shifts.each(set))
            } else {
                sets.push(set)
            }
            if sets.len() > limits::DISTINCT_SETS {
                let message =
                    format!("`distinct` can tell at most {} sets apart", limits::DISTINCT_SETS);
                return Err(at.fault(message, "join some of them with `|`"));
            }
        }
        self.spend(sets.len(), at)?;
        Ok(Value::Measure(Rc::new(Measure::Distinct(sets))))
    }

    fn select(&mut self, function: Function, mut given: Arguments, at: At) -> Eval<ShiftSet> {
        let work = self.constant(Constant::Work, at)?.shifts();
        self.spend(self.shifts.all.len(), at)?;
        match function {
            Function::LongerThan | Function::PaidOver => self.need_length(work, at)?,
            _ => self.need_clock(work, at)?,
        }
        let (from, to) = match given.required() {
            Value::Number(length) => {
                let shifts = &self.shifts;
                let passes = |&shift: &ShiftId| match function {
                    Function::LongerThan => shifts.length(shift) > length,
                    Function::PaidOver => shifts.paid(shift) > length,
                    Function::SpreadOver => shifts.spread(shift) > length,
                    _ => shifts.spread(shift) - shifts.paid(shift) < length,
                };
                return Ok(work.iter().filter(passes).collect());
            }
            times => times.pair(),
        };
        let least = given.optional().map_or(1, Value::number);
        let inside = |time: Minutes| (time - from).rem_euclid(DAY) < to - from;
        let overlap = |start: Minutes, end: Minutes| -> Minutes {
            (-1..2).map(|day| (end.min(to + day * DAY) - start.max(from + day * DAY)).max(0)).sum()
        };
        Ok(self.shifts.by_clock(|start, end| match function {
            Function::Starting => inside(start),
            Function::Ending => inside(end - 1),
            _ => overlap(start, end) >= least,
        }))
    }
}
