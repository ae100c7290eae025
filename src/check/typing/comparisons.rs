//! Comparisons: of plain values, which give a truth, and of measures, which give a claim.

use super::expressions::ends;
use super::{Typed, Typer};
use crate::check::program::{Expr, Node};
use crate::check::types::{Claim, Form, Kind, Type, Unit};
use crate::syntax::tree::{self, Comparison, Operator, Span};

impl<'t> Typer<'t> {
    pub(super) fn comparison(
        &mut self,
        span: Span,
        left: &'t tree::Expr,
        mut operator: Operator,
        right: &'t tree::Expr,
    ) -> Option<Typed> {
        let mut left = self.infer(left, None)?;
        let (right, is) = if let Operator::Compare(mut comparison) = operator {
            let mut right = self.infer(right, Some(left.is))?;
            if unit_of(left.is).is_none() && unit_of(right.is).is_some() {
                (left, right, comparison) = (right, left, mirror(comparison));
                operator = Operator::Compare(comparison);
            }
            self.compared(span, &left, comparison, right)?
        } else if let Some(unit) = unit_of(left.is) {
            (self.limits(right, unit)?, self.claim(span, left.is, true, true)?)
        } else if let Some(unit) = left.is.unit() {
            (self.limits(right, unit)?, Type::Bool)
        } else {
            let set = self.set(right, Some(left.is).filter(|is| is.is_set()))?;
            left = Typed { expr: self.convert(left, set.is)?, is: set.is };
            (set.expr, Type::Bool)
        };
        Some(self.typed(span, Node::Chain(Box::new(left.expr), vec![(operator, right)]), is))
    }

    /// The right side of a comparison, and the comparison's type.
    fn compared(
        &mut self,
        span: Span,
        left: &Typed,
        comparison: Comparison,
        right: Typed,
    ) -> Option<(Expr, Type)> {
        let Some(unit) = unit_of(left.is) else {
            let ordered = matches!(left.is, Type::Int | Type::Duration | Type::Time | Type::Date);
            let equatable =
                left.is.is_set() || matches!(left.is, Type::Text | Type::Bool | Type::Weekday);
            if ordered
                || (equatable && matches!(comparison, Comparison::Equal | Comparison::Unequal))
            {
                return Some((self.convert(right, left.is)?, Type::Bool));
            }
            let help = match left.is {
                Type::Fair(_) => {
                    "a fair share has its own range; widen it with `tolerance:`, or limit `worst(fair(...))`"
                }
                _ => "to limit a set of shifts, measure it, as in `count(Night) <= 4`",
            };
            return self.mismatch(left, "something that can be compared in this way", help);
        };
        let (min, max) = match comparison {
            Comparison::Less | Comparison::AtMost => (false, true),
            Comparison::Greater | Comparison::AtLeast => (true, false),
            Comparison::Equal => (true, true),
            Comparison::Unequal => {
                let help = "for one person, write `x < n or x > n`";
                return self.error(span, "a measure cannot be compared with `!=`", help);
            }
        };
        let right = match (left.is, right.is) {
            (Type::Sum(_), Type::Sum(other)) if other == unit => right.expr,
            (_, Type::Measure(_) | Type::Sum(_)) => {
                let help = "only `cover` and measures with `by:`, in the same unit, can stand on both sides";
                return self.mismatch(&right, unit.amount().words(), help);
            }
            _ => self.convert(right, unit.amount())?,
        };
        Some((right, self.claim(span, left.is, min, max)?))
    }

    fn limits(&mut self, range: &'t tree::Expr, unit: Unit) -> Option<Expr> {
        if let Some((first, last)) = ends(range) {
            let first = Typed { expr: self.expect(first, unit.amount())?, is: unit.amount() };
            return Some(self.range(range.span, first, last)?.expr);
        }
        let typed = self.infer(range, None)?;
        if typed.is == Type::Range(unit) {
            return Some(typed.expr);
        }
        self.mismatch(&typed, Type::Range(unit).words(), "give both ends, as in `in 3..5`")
    }

    fn claim(&mut self, span: Span, measure: Type, min: bool, max: bool) -> Option<Type> {
        Some(Type::Claim(match measure {
            Type::Measure(Kind::HoursAhead) if min => {
                let help = "compare them with `<=`";
                return self.error(span, "hours with `next:` can only have a maximum", help);
            }
            Type::Measure(Kind::RestAhead) if max => {
                let help = "compare it with `>=`";
                return self.error(span, "rest with `next:` can only have a minimum", help);
            }
            Type::Measure(Kind::PercentAs) if min => {
                let help = "for a minimum, limit the share of the other skills";
                return self.error(span, "a percentage can only have a maximum", help);
            }
            Type::Measure(Kind::Travel) | Type::Carers if min => {
                return self.error(span, "this can only have a maximum", "compare it with `<=`");
            }
            Type::Measure(kind) => Claim::personal(kind, min, max),
            Type::Sum(unit) => Claim::ward(Form::Sum, unit, min, max),
            _ if min => {
                return self.error(
                    span,
                    "unfairness can only have a maximum",
                    "compare it with `<=`",
                );
            }
            _ => Claim::ward(Form::Gap, unit_of(measure)?, min, max),
        }))
    }

    /// A claim about one person that is single, or else of the given form.
    pub(super) fn personal_claim(&mut self, typed: &Typed, form: Form) -> Option<Claim> {
        let span = typed.expr.at.span;
        match typed.is {
            Type::Claim(claim) if claim.has(Kind::BY_SKILL) => {
                let message = "time in a skill cannot be part of an either-or or an if-then";
                self.error(span, message, "give it a rule of its own")
            }
            Type::Claim(claim) if claim.has(&[Kind::Travel]) => {
                let message = "travel cannot be part of an either-or or an if-then";
                self.error(span, message, "give it a rule of its own")
            }
            Type::Claim(claim) if claim.form == Form::One || claim.form == form => Some(claim),
            Type::Claim(claim) if claim.is_personal() => {
                let word = if form == Form::Both { "or" } else { "and" };
                self.error(
                    span,
                    format!("`{word}` cannot join claims here"),
                    "write a rule for each of them",
                )
            }
            Type::Claim(_) => {
                let help = "between people, compare sums, as in `cover(Night, by: Ada) <= cover(Night, by: Bo)`";
                self.error(span, "either-or and if-then work only among one person's rules", help)
            }
            _ => self.mismatch(
                typed,
                "a claim about the roster",
                "write one like `count(Night) >= 1`",
            ),
        }
    }

    pub(super) fn implication(
        &mut self,
        span: Span,
        condition: &'t tree::Expr,
        then: &'t tree::Expr,
    ) -> Option<Typed> {
        let (condition, then) = (self.infer(condition, None), self.infer(then, None));
        let (condition, then) = (condition?, then?);
        if condition.is == Type::Bool {
            let help =
                "give a value after `else`, or put the rule in a block: `if ... { require ... }`";
            return self.error(span, "this `if` has no `else`", help);
        }
        let premise = self.personal_claim(&condition, Form::Both)?;
        if premise.has(Kind::RUNS) || premise.has(&[Kind::Rest]) {
            let help = "it needs one value in each period; try `matches(Night{3}) >= 1`";
            return self.error(
                condition.expr.at.span,
                "a run or a rest cannot be a condition",
                help,
            );
        }
        if premise.has(Kind::AHEAD) {
            let (message, help) = ("a measure with `next:` cannot be a condition", "use `or`");
            return self.error(condition.expr.at.span, message, help);
        }
        let claim = premise.join(self.personal_claim(&then, Form::Either)?, Form::Either);
        Some(self.typed(
            span,
            Node::Implies(Box::new([condition.expr, then.expr])),
            Type::Claim(claim),
        ))
    }
}

/// The unit of something that only a roster gives a value.
fn unit_of(is: Type) -> Option<Unit> {
    match is {
        Type::Measure(kind) => Some(kind.unit()),
        Type::Sum(unit) | Type::Gap(unit) => Some(unit),
        Type::Carers => Some(Unit::Count),
        _ => None,
    }
}

fn mirror(comparison: Comparison) -> Comparison {
    match comparison {
        Comparison::Less => Comparison::Greater,
        Comparison::AtMost => Comparison::AtLeast,
        Comparison::AtLeast => Comparison::AtMost,
        Comparison::Greater => Comparison::Less,
        same => same,
    }
}
