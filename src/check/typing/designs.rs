//! The block of a designed shift, and `pay`.

use super::expressions::ends;
use super::{Designing, Typer};
use crate::check::functions::{Constant, Function};
use crate::check::program::{Block, Constraint, Expr, Node};
use crate::check::types::{Kind, Type, Unit};
use crate::check::value::Value;
use crate::model::Edges;
use crate::syntax::tree::{self, Comparison, Operator, Period, Statement, StatementKind, Term};

impl<'t> Typer<'t> {
    pub(super) fn design(&mut self, body: &'t [Statement], round: bool) -> Block {
        self.scope.designing = Some(if round { Designing::Round } else { Designing::Shift });
        let block = self.block(body);
        self.scope.designing = None;
        block
    }

    /// A design's lines stand in its block, and nothing else does but loops, `if` and `let`.
    pub(super) fn suits_design(&mut self, statement: &Statement) -> Option<()> {
        use StatementKind::{Define, Error, ForEach, ForRows, If};
        let (message, help) = match (&statement.kind, self.scope.designing) {
            (StatementKind::Term(term), None | Some(Designing::Shift))
                if matches!(**term, Term::Load(_)) =>
            {
                (
                    "this line belongs to a round",
                    "put it in the round's block, as in `round Round { ... }`",
                )
            }
            (StatementKind::Term(_), None) => (
                "this line belongs to a designed shift",
                "put it in the shift's block, as in `shift Teller { ... }`",
            ),
            (StatementKind::Term(_) | Define { .. } | Error(_) | If(_), _)
            | (ForEach { .. } | ForRows { .. }, _)
            | (_, None) => return Some(()),
            (_, Some(Designing::Round)) => (
                "this cannot stand in a round",
                "its lines are `works`, `stretch` and `load`; rules and `pay` go in a contract",
            ),
            _ => (
                "this cannot stand in a designed shift",
                "its lines are `starts`, `works`, `stretch`, `block` and `open`; rules and `pay` go in a contract",
            ),
        };
        self.error(statement.span, message, help)
    }

    pub(super) fn term(&mut self, term: &'t Term<tree::Expr>) -> Option<Term<Expr>> {
        Some(match term {
            Term::Starts { times, every } => Term::Starts {
                times: self.between(times, Type::Time, Type::Times)?,
                every: self.expect_some(every, Type::Duration)?,
            },
            Term::Works { work, every, breaks } => Term::Works {
                work: self.between(work, Type::Duration, Type::Range(Unit::Minutes))?,
                every: self.expect_some(every, Type::Duration)?,
                breaks: breaks
                    .iter()
                    .map(|it| self.expect(it, Type::Duration))
                    .collect::<Option<_>>()?,
            },
            Term::Stretch(range) => {
                Term::Stretch(self.between(range, Type::Duration, Type::Range(Unit::Minutes))?)
            }
            Term::Load(most) => Term::Load(self.expect(most, Type::Int)?),
            Term::Block(length) => Term::Block(self.expect(length, Type::Duration)?),
            Term::Open { times, on } => Term::Open {
                times: self.expect(times, Type::Times)?,
                on: self.expect_some(on, Type::Days)?,
            },
        })
    }

    /// `a..b` or just `a`, of the type `end`, or else a value of the type `whole`.
    fn between(&mut self, range: &'t tree::Expr, end: Type, whole: Type) -> Option<Expr> {
        let (first, last) = match ends(range) {
            Some((first, last)) => {
                (self.expect(first, end)?, Some(Box::new(self.expect(last, end)?)))
            }
            None => match self.infer(range, Some(end))? {
                typed if typed.is == whole => return Some(typed.expr),
                typed => (self.convert(typed, end)?, None),
            },
        };
        Some(Expr { at: self.at(range.span), node: Node::Between(Box::new(first), last) })
    }

    /// It is a wish for no such work on each day, with a cost for all that there is.
    pub(super) fn pay(&mut self, pay: &'t tree::Pay) -> Option<Constraint> {
        let at = self.at(pay.price.span);
        let expr = |node| Expr { at, node };
        let shifts = self.expect_some(&pay.shifts, Type::Shifts)?;
        let shifts = Some(shifts.unwrap_or(expr(Node::Constant(Constant::Work))));
        let skills = self.expect_some(&pay.skills, Type::Skills)?;
        let (kind, arguments) = match (&pay.price.per, skills) {
            (Some(_), _) if pay.travel => (Kind::Travel, Vec::new()),
            (None, _) if pay.travel => {
                let help = "say for how long, as in `pay 1 per 1min of travel`";
                return self.error(at.span, "travel is paid for by the time", help);
            }
            (Some(_), skills) => (Kind::Hours, vec![shifts, None, None, None, skills]),
            (None, None) => (Kind::Count, vec![shifts, None]),
            (None, Some(_)) => {
                let help = "say for how long, as in `pay 2 per 15min as Charge`";
                return self.error(at.span, "a skill is paid for by the time", help);
            }
        };
        let measure = expr(Node::Call(Function::Measure(kind), arguments));
        let none = (Operator::Compare(Comparison::AtMost), expr(Node::Literal(Value::Number(0))));
        Some(Constraint {
            subject: expr(Node::Chain(Box::new(measure), vec![none])),
            unit: kind.unit(),
            either: false,
            scope: Some(Period::Fixed { count: None, weeks: false, from: None }),
            averaged: None,
            on: self.expect_some(&pay.on, Type::Days)?,
            opening: None,
            during: None,
            edges: Edges::default(),
            prices: vec![self.price(&pay.price, kind.unit())?],
        })
    }
}
