//! The types of operators, apart from comparisons.

use super::expressions::SETS;
use super::{Typed, Typer};
use crate::check::program::{Expr, Node};
use crate::check::types::{Form, Type, Unit};
use crate::syntax::tree::{self, Operator, Span};

type Rest = [(Operator, tree::Expr)];

impl<'t> Typer<'t> {
    pub(super) fn chain(
        &mut self,
        span: Span,
        first: &'t tree::Expr,
        rest: &'t Rest,
        hint: Option<Type>,
    ) -> Option<Typed> {
        let (operator, second) = (rest[0].0, &rest[0].1);
        let single = matches!(
            operator,
            Operator::Compare(_) | Operator::In | Operator::Range | Operator::At
        );
        if single && rest.len() > 1 {
            let help = match operator {
                Operator::At => "join cells with `or`, as in `Night@Fri or Late@Sat`",
                _ => "use one at a time; a range is written `x in 3..5`",
            };
            return self.error(span, "these operators cannot be chained", help);
        }
        match operator {
            Operator::Compare(_) | Operator::In => self.comparison(span, first, operator, second),
            Operator::Range => {
                let skills = hint.filter(|&hint| hint == Type::Skills);
                let mut first = self.infer(first, skills)?;
                if let (Some(is), Type::Text) = (skills, first.is) {
                    first = Typed { expr: self.convert(first, is)?, is };
                }
                self.range(span, first, second)
            }
            Operator::At => {
                let shifts = self.expect(first, Type::Shifts);
                let cell = self.uniform(span, shifts, rest, Type::Days)?;
                Some(Typed { is: Type::Pattern, ..cell })
            }
            Operator::Then if matches!(hint, Some(Type::Staff | Type::Days | Type::Skills)) => {
                self.error(span, "nothing joins the members of this set", "put `|` between them")
            }
            Operator::Then => {
                let first = self.expect(first, Type::Pattern);
                self.uniform(span, first, rest, Type::Pattern)
            }
            Operator::Union | Operator::Intersection => {
                let first = self.set(first, hint)?;
                self.uniform(span, Some(first.expr), rest, first.is)
            }
            Operator::Or | Operator::And => {
                let first = self.infer(first, hint.filter(|&hint| hint != Type::Bool))?;
                let is = match first.is {
                    Type::Claim(_) => return self.claims(span, first, rest),
                    is if operator == Operator::Or && is.fits(Type::Pattern) => Type::Pattern,
                    is if is.is_set() || is.fits(Type::Days) => {
                        return self.error(span, "`and` and `or` do not join sets", SETS);
                    }
                    _ => Type::Bool,
                };
                let first = self.convert(first, is);
                self.uniform(span, first, rest, is)
            }
            _ => self.arithmetic(span, first, rest),
        }
    }

    /// A chain in which the other operands and the result are all of one type.
    fn uniform(
        &mut self,
        span: Span,
        first: Option<Expr>,
        rest: &'t Rest,
        is: Type,
    ) -> Option<Typed> {
        let rest: Vec<_> =
            rest.iter().map(|(operator, expr)| Some((*operator, self.expect(expr, is)?))).collect();
        Some(self.typed(
            span,
            Node::Chain(Box::new(first?), rest.into_iter().collect::<Option<_>>()?),
            is,
        ))
    }

    pub(super) fn range(
        &mut self,
        span: Span,
        first: Typed,
        last: &'t tree::Expr,
    ) -> Option<Typed> {
        let is = match first.is {
            Type::Int => Type::Range(Unit::Count),
            Type::Duration => Type::Range(Unit::Minutes),
            Type::Date | Type::Weekday => Type::Days,
            Type::Skills => Type::Skills,
            Type::Time => {
                let help = "write it like `07:00-15:30`";
                return self.error(span, "these clock times are joined with `-`, not `..`", help);
            }
            _ => {
                let help = "write it like `3..5` or `Mon..Fri`";
                return self.mismatch(&first, "a number, a duration or a day", help);
            }
        };
        let last = self.expect(last, first.is)?;
        Some(self.typed(span, Node::Range(first.is, Box::new([first.expr, last])), is))
    }

    fn claims(&mut self, span: Span, first: Typed, rest: &'t Rest) -> Option<Typed> {
        let form = if rest[0].0 == Operator::Or { Form::Either } else { Form::Both };
        let mut all = self.personal_claim(&first, form)?;
        let mut others = Vec::new();
        for (operator, expr) in rest {
            let next = self.infer(expr, None)?;
            all = all.join(self.personal_claim(&next, form)?, form);
            others.push((*operator, next.expr));
        }
        Some(self.typed(span, Node::Chain(Box::new(first.expr), others), Type::Claim(all)))
    }

    fn arithmetic(&mut self, span: Span, first: &'t tree::Expr, rest: &'t Rest) -> Option<Typed> {
        let Typed { expr: first, mut is } = self.infer(first, None)?;
        let mut others = Vec::new();
        for (operator, expr) in rest {
            let next = self.infer(expr, None)?;
            if (is, *operator, next.is, rest.len())
                == (Type::Time, Operator::Subtract, Type::Time, 1)
            {
                return Some(self.typed(
                    span,
                    Node::Range(is, Box::new([first, next.expr])),
                    Type::Times,
                ));
            }
            let Some(result) = result(is, *operator, next.is) else {
                let help = match (is, next.is) {
                    (Type::Measure(_), _) | (_, Type::Measure(_)) => {
                        "do the arithmetic on the limit; only `cover` and measures with `by:` can be added"
                    }
                    _ if is.is_set() || is == Type::Weekday => SETS,
                    _ => "check the units: `2 * 8h` and `8h + 30min` work, `8h + 1` does not",
                };
                let message =
                    format!("this operator cannot combine {} with {}", is.words(), next.is.words());
                return self.error(span.to(expr.span), message, help);
            };
            is = result;
            others.push((*operator, next.expr));
        }
        Some(self.typed(span, Node::Chain(Box::new(first), others), is))
    }
}

fn result(left: Type, operator: Operator, right: Type) -> Option<Type> {
    use Operator::{Add, Divide, Multiply, Remainder, Subtract};
    use Type::{Date, Duration, Int, Sum, Text};
    Some(match (left, operator, right) {
        (Int, _, Int) | (Duration, Divide, Duration) | (Date, Subtract, Date) => Int,
        (Duration, Add | Subtract | Remainder, Duration)
        | (Duration, Multiply | Divide, Int)
        | (Int, Multiply, Duration) => Duration,
        (Date, Add | Subtract, Int) => Date,
        (Text, Add, Text | Int) => Text,
        (Sum(unit), Multiply, Int) | (Int, Multiply, Sum(unit)) => Sum(unit),
        (Sum(unit), Add | Subtract, other) | (other, Add | Subtract, Sum(unit))
            if other == Sum(unit) || other == unit.amount() =>
        {
            Sum(unit)
        }
        _ => return None,
    })
}
