//! Days that are written out one after another, in a history or a test's roster.

use super::Typer;
use crate::check::program::{Expr, Node, Row, Stint, Stop};
use crate::check::types::Type;
use crate::check::value::Value;
use crate::syntax::tree::{self, ExprKind, Operator, Repeat};

impl<'t> Typer<'t> {
    pub(super) fn row(&mut self, days: Option<&'t tree::Expr>) -> Option<Row> {
        let Some(days) = days else { return Some(Row::Sequence(Vec::new())) };
        match &days.kind {
            ExprKind::Chain(first, rest) if rest[0].0 == Operator::Then => {
                let parts = std::iter::once(&**first).chain(rest.iter().map(|(_, part)| part));
                parts.map(|part| self.row(Some(part))).collect::<Option<_>>().map(Row::Sequence)
            }
            ExprKind::Repeat(body, repeat) => match &**repeat {
                Repeat::Times(times, None) => Some(Row::Repeat(
                    Box::new(self.row(Some(body))?),
                    self.expect(times, Type::Int)?,
                )),
                _ => {
                    let help = "write it like `Night{3}` or `(Early{5} off{2}){4}`";
                    self.error(days.span, "these days repeat no fixed number of times", help)
                }
            },
            ExprKind::Reference(call)
                if call.owner.is_none()
                    && let Some(arguments) = &call.arguments =>
            {
                let node = Node::Literal(Value::Text(call.name.text.as_str().into()));
                let shift = Expr { at: self.at(call.name.span), node };
                if let [times, stops @ ..] = &arguments[..]
                    && times.name.is_none()
                    && stops.iter().any(|it| stop(&it.value).is_some())
                {
                    let times = self.expect(&times.value, Type::Times)?;
                    return Some(Row::Tour(
                        shift,
                        times,
                        stops.iter().map(|it| self.stop(it)).collect::<Option<_>>()?,
                    ));
                }
                Some(Row::Timed(shift, self.stints(days, arguments)?))
            }
            _ => self.expect(days, Type::Shifts).map(Row::Day),
        }
    }

    fn stop(&mut self, argument: &'t tree::Argument) -> Option<Stop> {
        let (place, times, is) = match (stop(&argument.value), &argument.name) {
            (Some((place, time)), None) => (place, time, Type::Time),
            (Some((place, times)), Some(name)) if name.text == "break" => {
                (place, times, Type::Times)
            }
            _ => {
                let help = "write it like `Smit@08:00`, or `break: Smit@08:30-09:00`";
                return self.error(argument.value.span, "this is no visit and no break", help);
            }
        };
        Some(Stop { place: self.new_name(place)?, times: self.expect(times, is)? })
    }

    fn stints(&mut self, day: &tree::Expr, arguments: &'t [tree::Argument]) -> Option<Vec<Stint>> {
        let help = "write it like `Teller(08:00-12:00 as Till, 12:30-15:00)`";
        let mut stints: Vec<Stint> = Vec::new();
        for tree::Argument { name, value } in arguments {
            match (name, stints.last_mut()) {
                (None, _) => {
                    stints.push(Stint { times: self.expect(value, Type::Times)?, skill: None });
                }
                (Some(name), Some(last)) if name.text == "as" && last.skill.is_none() => {
                    last.skill = Some(self.expect(value, Type::Skills)?);
                }
                (Some(name), _) => {
                    return self.error(name.span, "a duty lists its times of work", help);
                }
            }
        }
        if stints.is_empty() {
            return self.error(day.span, "this duty has no times", help);
        }
        Some(stints)
    }
}

/// The two sides of `PLACE@TIME`.
fn stop(expr: &tree::Expr) -> Option<(&tree::Expr, &tree::Expr)> {
    let ExprKind::Chain(place, rest) = &expr.kind else { return None };
    let [(Operator::At, time)] = &rest[..] else { return None };
    Some((place, time))
}
