//! The lines of a round, and the statements about places, visits and someone's rounds.

use super::expressions::ends;
use super::{Subject, Typer};
use crate::check::program::{Expr, Node};
use crate::check::types::{Type, Unit};
use crate::syntax::tree::{self, Route, Span, Term, Visit};

impl<'t> Typer<'t> {
    pub(super) fn round_term(
        &mut self,
        span: Span,
        term: &'t Term<tree::Expr>,
    ) -> Option<Term<Expr>> {
        let (message, help) = match term {
            Term::Works { every: Some(_), .. } => {
                ("a round's length has no steps", "remove `every`")
            }
            Term::Works { breaks, .. } if breaks.len() > 1 => {
                ("a round has at most one break", "join them into one")
            }
            Term::Works { .. } => return self.term(term),
            Term::Stretch(most) => return self.expect(most, Type::Duration).map(Term::Stretch),
            Term::Load(most) => return self.expect(most, Type::Int).map(Term::Load),
            _ => (
                "this cannot stand in a round",
                "its lines are `works`, `stretch` and `load`; hours go among a person's rules, as in `available 07:00-19:00`",
            ),
        };
        self.error(span, message, help)
    }

    pub(super) fn route(
        &mut self,
        span: Span,
        route: &'t Route<tree::Expr>,
    ) -> Option<Route<Expr>> {
        match route {
            Route::Base(_) | Route::Available { .. } => self.is_about(Subject::Person, span)?,
            _ => self.may_declare(span)?,
        }
        Some(match route {
            Route::Place { name, point: None } => {
                Route::Place { name: self.new_name(name)?, point: None }
            }
            Route::Place { name, point: Some((east, north)) } => Route::Place {
                name: self.new_name(name)?,
                point: Some((self.expect(east, Type::Int)?, self.expect(north, Type::Int)?)),
            },
            Route::Speed { distance, per } => Route::Speed {
                distance: self.expect(distance, Type::Int)?,
                per: self.expect(per, Type::Duration)?,
            },
            Route::Travel { from, to, takes } => Route::Travel {
                from: self.new_name(from)?,
                to: self.new_name(to)?,
                takes: self.expect(takes, Type::Duration)?,
            },
            Route::Visit(visit) => Route::Visit(self.visit(visit)?),
            Route::Base(place) => Route::Base(self.new_name(place)?),
            Route::Available { times, on } => {
                let times = self.infer(times, Some(Type::Times))?;
                let times = match times.is {
                    Type::Range(Unit::Minutes) => times.expr,
                    _ => self.convert(times, Type::Times)?,
                };
                Route::Available { times, on: self.expect_some(on, Type::Days)? }
            }
        })
    }

    fn visit(&mut self, visit: &'t Visit<tree::Expr>) -> Option<Visit<Expr>> {
        Some(Visit {
            client: self.new_name(&visit.client)?,
            lasts: self.expect(&visit.lasts, Type::Duration)?,
            starts: visit.starts.as_ref().map_or(Some(None), |it| self.window(it).map(Some))?,
            on: self.expect_some(&visit.on, Type::Days)?,
            by: self.expect_some(&visit.by, Type::Staff)?,
            load: self.expect_some(&visit.load, Type::Int)?,
            times: self.expect_some(&visit.times, Type::Int)?,
            per: visit.per.as_ref().map_or(Some(None), |it| self.period(it).map(Some))?,
            cost: self.expect_some(&visit.cost, Type::Int)?,
        })
    }

    /// `a..b` or just `a`, as times of day or as lengths of time after midnight, or else `a-b`.
    fn window(&mut self, window: &'t tree::Expr) -> Option<Expr> {
        let (first, last) =
            ends(window).map_or((window, None), |(first, last)| (first, Some(last)));
        let first = self.infer(first, Some(Type::Time))?;
        let is = match first.is {
            Type::Time | Type::Duration => first.is,
            Type::Times if last.is_none() => return Some(first.expr),
            _ => {
                return self.mismatch(
                    &first,
                    "a time of day",
                    "write a window like `09:00..11:00`",
                );
            }
        };
        let last = last.map_or(Some(None), |last| self.expect(last, is).map(Some))?;
        let node = Node::Between(Box::new(first.expr), last.map(Box::new));
        Some(Expr { at: self.at(window.span), node })
    }
}
