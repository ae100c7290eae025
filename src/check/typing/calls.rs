//! Calls of built-in functions, rules and contracts.

use super::items::named_type;
use super::{Subject, Typed, Typer};
use crate::check::functions::{FUNCTIONS, Function, Slot, Takes};
use crate::check::limits;
use crate::check::program::{Call, Node};
use crate::check::types::{Kind, Type, Unit};
use crate::diagnostic::quoted;
use crate::syntax::tree::{self, Argument, ExprKind, Prefix, Reference, Span};

impl<'t> Typer<'t> {
    /// The rule that `call` names, with its arguments. With `contract`, it must be one.
    pub(super) fn call(&mut self, call: &'t tree::Expr, contract: bool) -> Option<Call> {
        let ExprKind::Reference(reference) = &call.kind else { return None };
        let what = if contract { "contract" } else { "rule" };
        let item = self.item(reference.owner.as_ref(), &reference.name, what)?;
        let Some(rule) = self.entries[item].rule().filter(|rule| rule.contract || !contract) else {
            let message = format!("{} is not a {what}", quoted(&reference.name.text));
            return self.error(
                reference.name.span,
                message,
                format!("name one that is declared with `{what}`"),
            );
        };
        self.check_item(item, self.at(call.span));
        if rule.parameters.len() > limits::PARAMETERS {
            return None;
        }
        let slots = rule.parameters.iter().map(|parameter| {
            let takes = Takes::Exactly(named_type(&parameter.annotation)?);
            let optional = parameter.default.is_some();
            Some(Slot { name: &parameter.name.text, takes, optional, named: false })
        });
        let slots: Vec<_> = slots.collect::<Option<_>>()?;
        let given = reference.arguments.as_deref().unwrap_or_default();
        let arguments = self.arguments(call.span, &rule.name.text, &slots, given)?;
        let given =
            arguments.into_iter().enumerate().filter_map(|(slot, it)| Some((slot, it?.expr)));
        Some(Call { rule: item, arguments: given.collect() })
    }

    pub(super) fn function(
        &mut self,
        span: Span,
        reference: &Reference,
        given: &'t [Argument],
    ) -> Option<Typed> {
        let name = &reference.name;
        let found =
            FUNCTIONS.iter().find(|function| function.0 == name.text && reference.owner.is_none());
        let Some(&(_, function, slots)) = found else {
            let item = self.spaces[self.scope.module.index()].items.get(&*name.text);
            if reference.owner.is_some()
                || item.is_some_and(|&item| self.entries[item].rule().is_some())
            {
                return self.not_a_value(&name.text, span);
            }
            let message = format!("there is no function {}", quoted(&name.text));
            let is_shift =
                self.declared(Type::Shifts).is_some_and(|it| it.names.contains(&*name.text));
            if is_shift || item.is_some() || self.local(None, &name.text).is_some() {
                return self.error(name.span, message, "in a pattern, put a space before `(`");
            }
            let help =
                "the common measures are `count`, `hours`, `run`, `rest`, `weekends` and `cover`";
            let fault = self.at(name.span).fault(message, help);
            return self
                .fail(fault.suggest(&name.text, FUNCTIONS.iter().map(|function| function.0)));
        };
        if function == Function::Measure(Kind::Distinct) {
            return self.distinct(span, given);
        }
        let arguments = self.arguments(span, &name.text, slots, given)?;
        let first = arguments.first().and_then(|first| Some(first.as_ref()?.is));
        let has =
            |name| slots.iter().zip(&arguments).any(|(slot, it)| slot.name == name && it.is_some());
        let is = match function {
            Function::Measure(_) if has("by") && has("split") => {
                return self.error(
                    span,
                    "only one person's hours can be split at midnight",
                    "remove `split:` or `by:`",
                );
            }
            Function::Measure(_) if has("next") && (has("by") || has("split")) => {
                return self.error(
                    span,
                    "`next:` goes with neither `by:` nor `split:`",
                    "keep one of them",
                );
            }
            Function::Measure(Kind::Hours) if has("as") => {
                if has("by") || has("split") || has("next") {
                    let message = "hours in a skill take no `by:`, `split:` or `next:`";
                    return self.error(span, message, "remove that, or `as` and its skills");
                }
                Type::Measure(Kind::HoursAs)
            }
            Function::Measure(Kind::Hours) if has("next") => Type::Measure(Kind::HoursAhead),
            Function::Measure(_) if has("next") => Type::Measure(Kind::RestAhead),
            Function::Measure(kind) if has("by") => Type::Sum(kind.unit()),
            Function::Measure(kind) => Type::Measure(kind),
            Function::Cover | Function::OnBreak => Type::Sum(Unit::Count),
            Function::Carers => Type::Carers,
            Function::Fair => Type::Fair(first?.tally()?),
            Function::Spread => Type::Gap(first?.tally()?),
            Function::Worst if first == Some(Type::Fair(Unit::Count)) => Type::Gap(Unit::Count),
            Function::Worst => Type::Gap(Unit::Minutes),
            Function::Select(_) => Type::Shifts,
            Function::EarliestStart => Type::Time,
            Function::Size => Type::Int,
            Function::Present => Type::Days,
            Function::ProRata | Function::Min | Function::Max => first?,
        };
        if function == Function::ProRata || (function == Function::Present && first.is_none()) {
            self.is_about(Subject::Person, span)?;
        }
        Some(self.typed(
            span,
            Node::Call(function, arguments.into_iter().map(|it| Some(it?.expr)).collect()),
            is,
        ))
    }

    fn distinct(&mut self, span: Span, given: &'t [Argument]) -> Option<Typed> {
        if given.is_empty() || given.iter().any(|argument| argument.name.is_some()) {
            let help = "write it like `distinct(work, off)` or `distinct(each work)`";
            return self.error(span, "`distinct` takes a list of sets of shifts", help);
        }
        let sets = given.iter().map(|argument| match &argument.value.kind {
            ExprKind::Prefix(Prefix::Each, set) => Some((self.expect(set, Type::Shifts)?, true)),
            _ => Some((self.expect(&argument.value, Type::Shifts)?, false)),
        });
        let sets = sets.collect::<Vec<_>>().into_iter().collect::<Option<_>>()?;
        Some(self.typed(span, Node::Distinct(sets), Type::Measure(Kind::Distinct)))
    }

    /// The argument for each slot, or `None` for an optional one that is left out.
    fn arguments(
        &mut self,
        span: Span,
        callee: &str,
        slots: &[Slot],
        given: &'t [Argument],
    ) -> Option<Vec<Option<Typed>>> {
        let names = || slots.iter().map(|slot| slot.name);
        let takes = || match slots.iter().map(label).collect::<Vec<_>>().join(", ") {
            list if list.is_empty() => "it takes no arguments".to_string(),
            list => format!("it takes {list}"),
        };
        let mut placed = vec![None; slots.len()];
        for (position, Argument { name, value }) in given.iter().enumerate() {
            let index = match name {
                Some(name) => names().position(|slot| slot == name.text).or_else(|| {
                    let message =
                        format!("{} has no parameter {}", quoted(callee), quoted(&name.text));
                    self.fail(
                        self.at(name.span).fault(message, takes()).suggest(&name.text, names()),
                    )
                })?,
                None if position >= slots.len() => {
                    let message = format!("{} is given too many arguments", quoted(callee));
                    return self.error(value.span, message, takes());
                }
                None if slots[position].named => {
                    let named = slots.iter().filter(|slot| slot.named).map(label);
                    let help = format!("put {} before it", named.collect::<Vec<_>>().join(" or "));
                    return self.error(value.span, "this argument needs a name", help);
                }
                None if given[..position].iter().any(|it| it.name.is_some()) => {
                    let message = "this argument has no name, but follows one that has";
                    return self.error(value.span, message, "name it too, or move it forward");
                }
                None => position,
            };
            if placed[index].replace(value).is_some() {
                return self.error(
                    value.span,
                    format!("{} is given twice", quoted(slots[index].name)),
                    takes(),
                );
            }
        }
        let (mut arguments, mut failed) = (Vec::<Option<Typed>>::new(), false);
        for (slot, value) in slots.iter().zip(placed) {
            let first = arguments.first().and_then(|first| Some(first.as_ref()?.is));
            let argument = match value {
                Some(value) => self.argument(value, slot.takes, first),
                None if slot.optional => None,
                None => {
                    let message =
                        format!("{} needs a value for {}", quoted(callee), quoted(slot.name));
                    return self.error(span, message, takes());
                }
            };
            failed |= value.is_some() && argument.is_none();
            arguments.push(argument);
        }
        (!failed).then_some(arguments)
    }

    pub(super) fn argument(
        &mut self,
        value: &'t tree::Expr,
        takes: Takes,
        first: Option<Type>,
    ) -> Option<Typed> {
        let (accepts, wanted, help): (fn(Type) -> bool, _, _) = match takes {
            Takes::Exactly(is) => return Some(Typed { expr: self.expect(value, is)?, is }),
            Takes::Set => return self.set(value, None),
            Takes::Place => return Some(Typed { expr: self.new_name(value)?, is: Type::Text }),
            Takes::LikeFirst => {
                let is = first?.tally().map_or(first?, Unit::amount);
                return self.argument(value, Takes::Exactly(is), None);
            }
            Takes::Tally => (
                |is| is.tally().is_some(),
                "`count`, `hours` or `weekends`",
                "write it like `count(Night)`, without `by:`",
            ),
            Takes::Fair => (
                |is| matches!(is, Type::Fair(_)),
                "a fair share",
                "write it like `worst(fair(count(Night)))`",
            ),
            Takes::Amount => (
                |is| is.unit().is_some(),
                "a number or a duration",
                "write something like `3` or `8h`",
            ),
            Takes::Ordered => (
                |is| matches!(is, Type::Int | Type::Duration | Type::Time | Type::Date),
                "a number, a duration, a time or a date",
                "write something like `3` or `8h`",
            ),
        };
        let typed = self.infer(value, None)?;
        if accepts(typed.is) { Some(typed) } else { self.mismatch(&typed, wanted, help) }
    }
}

/// A parameter as a call writes it.
fn label(slot: &Slot) -> String {
    let colon = if slot.named && slot.name != "as" { ":" } else { "" };
    quoted(&format!("{}{colon}", slot.name))
}
