//! `require`, `prefer`, `forbid` and `avoid`: which clauses go with which claim.

use super::{Subject, Typer};
use crate::check::program::{Constraint, Expr, Price};
use crate::check::types::{Claim, Form, Kind, Type, Unit};
use crate::model::Edges;
use crate::syntax::tree::{self, Clause, Growth, Period, Side, Span};

impl<'t> Typer<'t> {
    pub(super) fn constraint(
        &mut self,
        span: Span,
        written: &'t tree::Constraint,
    ) -> Option<Constraint> {
        let (subject, claim, short) = self.subject(written)?;
        self.is_about(if claim.is_personal() { Subject::Person } else { Subject::Ward }, span)?;
        let mut rule = Constraint {
            subject,
            unit: claim.unit,
            either: claim.form == Form::Either,
            scope: None,
            averaged: None,
            on: None,
            opening: None,
            during: None,
            edges: Edges::default(),
            prices: Vec::new(),
        };
        let mut prices = Vec::new();
        for pair in written.clauses.windows(2) {
            if let [(_, Clause::Cost(prices)), (span, Clause::Per(period))] = pair
                && prices.last().is_some_and(|price| price.per.is_none())
                && !matches!(period, Period::Sliding { .. })
            {
                let message = "this reads as the cost's unit, but would be the rule's scope";
                let help =
                    "put a scope before `cost`; a cost is paid for each unit outside the range";
                return self.error(*span, message, help);
            }
        }
        for (span, clause) in &written.clauses {
            if let Some((message, help)) = objection(clause, written, claim, short) {
                return self.error(*span, message, help);
            }
            let repeated = match clause {
                Clause::On(days) => rule.on.replace(self.expect(days, Type::Days)?).is_some(),
                Clause::Per(period) => rule.scope.replace(self.period(period)?).is_some(),
                Clause::Averaged(period) => rule.averaged.replace(self.period(period)?).is_some(),
                Clause::Opening(value) => {
                    rule.opening.replace(self.expect(value, claim.unit.amount())?).is_some()
                }
                Clause::During { times, at } => {
                    let times = self.expect(times, if *at { Type::Time } else { Type::Times })?;
                    rule.during.replace(times).is_some()
                }
                Clause::Closed { start, end } => {
                    rule.edges.closed_start |= start;
                    rule.edges.closed_end |= end;
                    false
                }
                Clause::Cost(more) => {
                    prices.extend(more);
                    false
                }
            };
            if repeated {
                let help =
                    "keep one, or write two rules; sets of days are combined with `|` and `&`";
                return self.error(*span, "this rule already has a clause of this kind", help);
            }
        }
        if !written.hard {
            rule.prices = self.prices(span, &prices, claim)?;
        }
        Some(rule)
    }

    /// What the rule is about, and whether that is just a set of shifts to be worked.
    fn subject(&mut self, written: &'t tree::Constraint) -> Option<(Expr, Claim, bool)> {
        if written.ban {
            let pattern = self.infer(&written.subject, Some(Type::Pattern))?;
            if matches!(pattern.is, Type::Claim(_)) {
                return self.mismatch(
                    &pattern,
                    "a pattern",
                    "say what should hold, with `require` or `prefer`",
                );
            }
            return Some((
                self.convert(pattern, Type::Pattern)?,
                Claim::personal(Kind::Matches, false, true),
                false,
            ));
        }
        let typed = self.infer(&written.subject, Some(Type::Shifts))?;
        let help = match typed.is {
            Type::Claim(claim) if claim.form == Form::Both => {
                return self.error(
                    written.subject.span,
                    "`and` cannot join claims here",
                    "write a rule for each of them",
                );
            }
            Type::Claim(claim) if claim.has(Kind::AHEAD) && !claim.has_only(Kind::AHEAD) => {
                return self.error(
                    written.subject.span,
                    "only some of these measures have `next:`",
                    "give it to all of them, or to none",
                );
            }
            Type::Claim(claim) => return Some((typed.expr, claim, false)),
            Type::Fair(unit) => {
                return Some((typed.expr, Claim::ward(Form::Fair, unit, true, true), false));
            }
            Type::Shifts | Type::Text => {
                return Some((
                    self.convert(typed, Type::Shifts)?,
                    Claim::personal(Kind::Count, true, false),
                    true,
                ));
            }
            Type::Pattern => "join shifts with `|`; to ask for a pattern, write `matches(P) >= 1`",
            Type::Bool => {
                "compare a measure, such as `count(Night)`; to check a parameter, use `if` and `error`"
            }
            _ => "compare a measure with a limit, as in `run(work) <= 5` or `cover(Night) in 2..3`",
        };
        self.mismatch(&typed, "a claim about the roster", help)
    }

    pub(super) fn period(&mut self, period: &'t Period<tree::Expr>) -> Option<Period<Expr>> {
        Some(match period {
            Period::Weekend => Period::Weekend,
            Period::Month => Period::Month,
            Period::Year => Period::Year,
            Period::Sliding { count, weeks, from } => {
                let from = self.expect_some(from, Type::Weekday)?;
                Period::Sliding { count: self.expect(count, Type::Int)?, weeks: *weeks, from }
            }
            Period::Fixed { count, weeks, from } => {
                let from = match from {
                    Some(from) => {
                        // As a day number, a weekday is a date long ago that falls on it.
                        let from = self.infer(from, Some(Type::Date))?;
                        let weekday = from.is == Type::Weekday && *weeks && count.is_none();
                        Some(if weekday { from.expr } else { self.convert(from, Type::Date)? })
                    }
                    None => None,
                };
                Period::Fixed { count: self.expect_some(count, Type::Int)?, weeks: *weeks, from }
            }
        })
    }

    fn prices(
        &mut self,
        span: Span,
        prices: &[&'t tree::Price],
        claim: Claim,
    ) -> Option<Vec<Price>> {
        let sides: Vec<_> = prices.iter().map(|price| price.side).collect();
        let ordered = match (&sides[..], claim.min, claim.max) {
            ([], ..) => {
                let help =
                    "add one, as in `cost 10`, or make the rule hard with `require` or `forbid`";
                return self.error(span, "this soft rule has no cost", help);
            }
            _ if claim.form == Form::Either && (sides != [None] || prices[0].per.is_some()) => {
                let help = "write `cost N`; it is paid for each period in which the rule is broken";
                return self.error(
                    prices[0].span,
                    "an either-or or if-then has one plain cost",
                    help,
                );
            }
            ([None], ..)
            | ([Some(Side::Below)], true, false)
            | ([Some(Side::Above)], false, true) => vec![prices[0]],
            ([Some(Side::Below), Some(Side::Above)], true, true) => vec![prices[0], prices[1]],
            ([Some(Side::Above), Some(Side::Below)], true, true) => vec![prices[1], prices[0]],
            (_, both @ true, true) | (_, both @ false, _) | (_, _, both @ false) => {
                let (message, help) = if both {
                    (
                        "this range needs one cost for each side",
                        "write it like `cost 30 below, 20 above`; 0 leaves a side free",
                    )
                } else {
                    (
                        "these costs do not match the rule's one limit",
                        "write a single cost, as in `cost 30`",
                    )
                };
                return self.error(prices[0].span.to(prices[prices.len() - 1].span), message, help);
            }
        };
        ordered.into_iter().map(|price| self.price(price, claim.unit)).collect()
    }

    pub(super) fn price(&mut self, price: &'t tree::Price, unit: Unit) -> Option<Price> {
        let once = price.growth == Growth::Once;
        if once && price.per.is_some() {
            return self.error(
                price.span,
                "a cost that is paid once has no unit",
                "remove `per` or `once`",
            );
        }
        let free = matches!(price.amount.kind, tree::ExprKind::Int(0));
        if unit == Unit::Minutes && !once && !free && price.per.is_none() {
            let help = "say which unit is meant: `per 1h` or `per 1min`";
            self.report.warn(self.at(price.span), "this cost is paid for each minute", help);
        }
        let (amount, per) =
            (self.expect(&price.amount, Type::Int), self.expect_some(&price.per, unit.amount()));
        Some(Price { amount: amount?, per: per?, growth: price.growth })
    }
}

/// Why the clause cannot go with this rule, and what to do.
fn objection(
    clause: &Clause,
    rule: &tree::Constraint,
    claim: Claim,
    short: bool,
) -> Option<(&'static str, &'static str)> {
    let any = |test: fn(&Clause) -> bool| rule.clauses.iter().any(|(_, clause)| test(clause));
    let tally = claim.form == Form::One && claim.has(Kind::TALLIES) && !short;
    let matches = claim.form == Form::One && claim.has(&[Kind::Matches]) && !rule.ban;
    Some(match clause {
        Clause::Cost(_) if rule.hard => {
            ("a hard rule has no cost", "make it soft with `prefer` or `avoid`, or remove the cost")
        }
        Clause::Cost(prices) if short && prices.iter().any(|it| it.growth == Growth::Once) => (
            "a set of shifts alone is asked for on each day, and each day would pay this",
            "to pay once for all the days, `avoid` the other shifts on them",
        ),
        Clause::During { .. } if claim.form != Form::Sum || claim.unit != Unit::Count => (
            "only `cover` and `on_break` are counted by the time of day",
            "to pick someone's shifts by time, use `starting`, `ending` or `overlapping`",
        ),
        Clause::During { .. } if any(|it| matches!(it, Clause::Per(_) | Clause::Averaged(_))) => (
            "a rule about the time of day is judged in each period, and has no scope",
            "remove the scope; `on` picks some of the days",
        ),
        Clause::On(_) | Clause::Per(_) if claim.has(Kind::AHEAD) => (
            "a measure with `next:` is judged from every duty, and has no scope",
            "remove this clause",
        ),
        Clause::On(_) if claim.has(&[Kind::LongestRest, Kind::WeekendRun]) => (
            "`longest_rest` and `weekend_run` cannot be limited to some days",
            "remove `on` and its days",
        ),
        Clause::Per(_) if claim.has(&[Kind::WeekendRun]) => {
            ("`weekend_run` has no scope", "remove it, or limit `weekends` in each period")
        }
        Clause::Per(_) if claim.form == Form::Fair => (
            "a fair share is taken over the whole horizon",
            "remove the scope; `on` picks some of the days",
        ),
        Clause::Per(Period::Fixed { count: None, weeks: false, .. }) => return None,
        Clause::Per(_) if short => (
            "a set of shifts alone is asked for on every day",
            "for once in each period, write `count(S) >= 1`",
        ),
        Clause::Closed { .. } if !claim.has(Kind::RUNS) => (
            "only a run has ends that can be closed",
            "remove this, or measure `run` or `weekend_run`",
        ),
        Clause::Opening(_) if !tally && !matches => (
            "only one person's `count`, `hours`, `weekends` or `matches` has an opening balance",
            "remove it; for a fair share, use `carry`",
        ),
        Clause::Opening(_)
            if any(|it| {
                matches!(
                    it,
                    Clause::Per(Period::Sliding { .. }) | Clause::Averaged(Period::Sliding { .. })
                )
            }) =>
        {
            (
                "windows that overlap have no opening balance",
                "use fixed periods, or give the earlier days as `history`",
            )
        }
        Clause::Averaged(_) if !tally && claim.form != Form::Sum => {
            ("only `count`, `hours`, `weekends` and `cover` can be averaged", "remove this clause")
        }
        Clause::Averaged(_) if !any(|it| matches!(it, Clause::Per(Period::Fixed { .. }))) => (
            "an average needs a limit per day or per week",
            "write it like `hours(work) <= 48h per week averaged over 16 weeks`",
        ),
        _ => return None,
    })
}
