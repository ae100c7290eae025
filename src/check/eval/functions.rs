//! The built-in functions.

use std::rc::Rc;
use std::sync::Arc;

use super::days::union;
use super::operators::in_range;
use super::{Eval, Evaluator};
use crate::check::functions::{Constant, Function};
use crate::check::program::Expr;
use crate::check::report::At;
use crate::check::types::Kind;
use crate::check::value::{Shares, Sum, Value, Ward};
use crate::model::{Ahead, DaySet, Edges, Measure, StaffId, Tally, Term, limits};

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
            Function::Measure(Kind::PercentAs) => {
                let shifts = given.required().shifts();
                let skills = self.skills_by_time(shifts, given.required(), at)?;
                Value::Measure(Rc::new(Measure::PercentAs(skills)))
            }
            Function::Measure(Kind::Travel) => {
                self.need_round("travel", at)?;
                Value::Measure(Rc::new(Measure::Travel))
            }
            Function::Carers => {
                self.need_round("`carers`", at)?;
                Ward::Carers(self.place_called(&given.required().text(), "client", at)?).into()
            }
            Function::OnBreak => {
                let tally = Tally::Days { shifts: given.required().shifts(), skill: None };
                let people = self.people_or_all(given.optional(), at)?;
                let breaks = vec![Term { factor: 1, people, tally }];
                Ward::Sum(Sum { breaks, daily: true, ..Sum::default() }).into()
            }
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
                Ward::Sum(Sum { terms, daily: true, ..Sum::default() }).into()
            }
            Function::Fair => {
                let (tally, among) = self.compared(&mut given, at)?;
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
                let (tally, among) = self.compared(&mut given, at)?;
                Ward::Spread(tally, among).into()
            }
            Function::Select(selector) => Value::Shifts(self.select(selector, given, at)?),
            Function::EarliestStart => {
                Value::Number(self.earliest_start(given.required().shifts(), at)?)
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

    /// The measure of a `fair` or a `spread`, and the people whom it compares.
    fn compared(&self, given: &mut Arguments, at: At) -> Eval<(Tally, Arc<[StaffId]>)> {
        let tally = self.tally(&given.required().measure(), at)?;
        let among = self.people_or_all(given.optional(), at)?;
        self.has_no_pool(&among, at).map(|()| (tally, among))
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
                match (given.optional(), given.optional()) {
                    (Some(next), _) => self.ahead(next, Ahead::Hours(shifts & work), at)?,
                    (_, Some(skills)) => Measure::HoursAs(self.skills_by_time(shifts, skills, at)?),
                    _ => Measure::Hours { shifts, split },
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
        Ok(Ward::Sum(Sum { terms, ..Sum::default() }).into())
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
}
