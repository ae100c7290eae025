//! The type of an expression, and what happens when another is wanted.

use super::{Typed, Typer};
use crate::check::program::{Expr, Node};
use crate::check::types::Type;
use crate::check::value::{Value, day_number};
use crate::syntax::tree::{self, ExprKind, Operator, Prefix, Repeat, Span};

pub const SETS: &str = "sets are combined with `|`, `&` and `!`, and a range is `a..b`";

impl<'t> Typer<'t> {
    /// The expression as a value of the wanted type.
    pub(super) fn expect(&mut self, expr: &'t tree::Expr, wanted: Type) -> Option<Expr> {
        let typed = self.infer(expr, Some(wanted))?;
        self.convert(typed, wanted)
    }

    /// Likewise for an expression that may be left out.
    pub(super) fn expect_some(
        &mut self,
        expr: &'t Option<tree::Expr>,
        wanted: Type,
    ) -> Option<Option<Expr>> {
        expr.as_ref().map_or(Some(None), |expr| self.expect(expr, wanted).map(Some))
    }

    pub(super) fn convert(&mut self, typed: Typed, wanted: Type) -> Option<Expr> {
        let Typed { expr, is } = typed;
        if is == wanted {
            return Some(expr);
        } else if is.fits(wanted) {
            return Some(Expr { at: expr.at, node: Node::Convert(is, wanted, Box::new(expr)) });
        }
        if is.words() == wanted.words() {
            let message =
                format!("{} is not of the same kind as the other choice", self.show(expr.at.span));
            let help = "write a rule for each, as in `if ... { require ... } else { require ... }`";
            return self.error(expr.at.span, message, help);
        }
        let text = self.report.text(expr.at);
        let literal = matches!(expr.node, Node::Literal(_));
        let help = match (is, wanted) {
            (Type::Int, Type::Duration) if literal => {
                format!("give it a unit, as in `{text}h` or `{text}min`")
            }
            (Type::Int, Type::Duration) => "multiply it by `1h` or `1min`".into(),
            (Type::Duration, Type::Int) if literal => {
                "leave out the unit; to limit time, use `hours`".into()
            }
            (Type::Duration, Type::Int) => "divide it by `1h` or `1min`".into(),
            (Type::Int, Type::Text | Type::Shifts | Type::Staff | Type::Skills) if literal => {
                format!("a name that starts with a digit needs quotes: `\"{text}\"`")
            }
            (Type::Duration, Type::Times) => {
                "write clock times like `07:00-15:30`; a length follows `lasts`".into()
            }
            (Type::Days | Type::Date | Type::Weekday, Type::Shifts | Type::Pattern) => {
                "days follow `on`, as in `count(work) <= 2 on weekend`".into()
            }
            (Type::Days | Type::Weekday, Type::Date) => {
                "give one date; to test a date, write it like `day in Sat..Sun`".into()
            }
            (Type::Skills, Type::Shifts) => {
                "a skill follows `as`, as in `cover(work as Nurse)`".into()
            }
            (Type::Range(_), Type::Int) => {
                "give one number; a range follows `in`, and a pattern repeats like `Night{3,5}`"
                    .into()
            }
            (is, Type::Bool) if is.is_set() || is.fits(Type::Days) => SETS.into(),
            (Type::Pattern, Type::Shifts) => "join shifts with `|`".into(),
            (Type::Claim(_), Type::Bool) => {
                "this is settled before there is a roster; write `require if ... then ...`".into()
            }
            _ => format!("write something like {}", example(wanted)),
        };
        self.mismatch(&Typed { expr, is }, wanted.words(), &help)
    }

    pub(super) fn mismatch<T>(&mut self, found: &Typed, wanted: &str, help: &str) -> Option<T> {
        let span = found.expr.at.span;
        let message =
            format!("{} is {}, but {wanted} is needed here", self.show(span), found.is.words());
        self.error(span, message, help)
    }

    /// The expression with its own type. The `hint` only helps to tell what a name means.
    pub(super) fn infer(&mut self, expr: &'t tree::Expr, hint: Option<Type>) -> Option<Typed> {
        let span = expr.span;
        let number = |typer: &Self, value, is| {
            Some(typer.typed(span, Node::Literal(Value::Number(value)), is))
        };
        let typed = self.deeper(span, |typer| match &expr.kind {
            ExprKind::Int(value) => number(typer, *value, Type::Int),
            ExprKind::Duration(value) => number(typer, *value, Type::Duration),
            ExprKind::Time(value) => number(typer, *value, Type::Time),
            ExprKind::Date(date) => number(typer, day_number(*date), Type::Date),
            ExprKind::Reference(reference) => match (&reference.owner, &reference.arguments) {
                (_, Some(arguments)) => typer.function(span, reference, arguments),
                (Some(owner), None) => typer.member(owner, &reference.name),
                (None, None) => typer.name(&reference.name, hint),
            },
            ExprKind::Prefix(prefix, operand) => typer.prefix(span, *prefix, operand, hint),
            ExprKind::Chain(first, rest) => typer.chain(span, first, rest, hint),
            ExprKind::Repeat(body, repeat) => typer.repeat(span, body, repeat),
            ExprKind::If { condition, then, otherwise: None } => {
                typer.implication(span, condition, then)
            }
            ExprKind::If { condition, then, otherwise: Some(otherwise) } => {
                let condition = typer.expect(condition, Type::Bool);
                let then = typer.infer(then, hint)?;
                let is = hint.filter(|&hint| then.is.fits(hint)).unwrap_or(then.is);
                let (then, otherwise) = (typer.convert(then, is), typer.expect(otherwise, is));
                Some(typer.typed(span, Node::Choose(Box::new([condition?, then?, otherwise?])), is))
            }
        });
        self.report.note_type(self.at(span), typed.as_ref().map(|typed| typed.is));
        typed
    }

    /// The expression as a set of whichever kind it suggests.
    pub(super) fn set(&mut self, expr: &'t tree::Expr, hint: Option<Type>) -> Option<Typed> {
        let hint = hint.map(|hint| if hint == Type::Pattern { Type::Shifts } else { hint });
        let typed = self.infer(expr, hint)?;
        let mut kinds = hint.filter(|hint| hint.is_set()).into_iter().chain([
            typed.is,
            Type::Shifts,
            Type::Days,
        ]);
        match kinds.find(|&kind| kind.is_set() && typed.is.fits(kind)) {
            Some(is) => Some(Typed { expr: self.convert(typed, is)?, is }),
            None => {
                let help = "`|`, `&` and `!` work on sets; for truths and patterns there are `or`, `and` and `not`";
                self.mismatch(&typed, "a set of shifts, days, people or skills", help)
            }
        }
    }

    fn prefix(
        &mut self,
        span: Span,
        prefix: Prefix,
        operand: &'t tree::Expr,
        hint: Option<Type>,
    ) -> Option<Typed> {
        let operand = match prefix {
            Prefix::Each => {
                let help = "it goes in `distinct(each S)` or in `for s in each S`";
                return self.error(span, "`each` has no meaning here", help);
            }
            Prefix::Not => Typed { expr: self.expect(operand, Type::Bool)?, is: Type::Bool },
            Prefix::Complement => self.set(operand, hint)?,
            Prefix::Minus => self.infer(operand, None)?,
        };
        if prefix == Prefix::Minus
            && !matches!(operand.is, Type::Int | Type::Duration | Type::Sum(_))
        {
            return self.mismatch(
                &operand,
                "a number or a duration",
                "the opposite of a set is written with `!`",
            );
        }
        Some(self.typed(span, Node::Opposite(Box::new(operand.expr)), operand.is))
    }

    fn repeat(
        &mut self,
        span: Span,
        body: &'t tree::Expr,
        repeat: &'t Repeat<tree::Expr>,
    ) -> Option<Typed> {
        let body = self.expect(body, Type::Pattern);
        let repeat = match repeat {
            Repeat::Optional => Repeat::Optional,
            Repeat::OnceOrMore => Repeat::OnceOrMore,
            Repeat::Times(min, max) => {
                Repeat::Times(self.expect(min, Type::Int)?, self.expect_some(max, Type::Int)?)
            }
        };
        let node = Node::Repeat(Box::new(body?), Box::new(repeat));
        Some(self.typed(span, node, Type::Pattern))
    }
}

fn example(of: Type) -> &'static str {
    match of {
        Type::Duration => "`8h`",
        Type::Time => "`07:00`",
        Type::Times => "`07:00-15:30`",
        Type::Date => "`2027-03-01`",
        Type::Weekday => "`Mon`",
        Type::Text => "`\"Ada\"`",
        Type::Bool => "`true` or `n > 0`",
        Type::Shifts => "`work` or `Early | Late`",
        Type::Days => "`Mon..Fri` or `2027-03-01`",
        Type::Skills => "`Nurse`",
        Type::Staff => "`everyone` or `Ada | Bo`",
        Type::Pattern => "`Late Early`",
        _ => "`3`",
    }
}

/// The two ends of `a..b`.
pub fn ends(range: &tree::Expr) -> Option<(&tree::Expr, &tree::Expr)> {
    let ExprKind::Chain(first, rest) = &range.kind else { return None };
    let [(Operator::Range, last)] = &rest[..] else { return None };
    Some((first, last))
}
