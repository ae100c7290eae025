//! Blocks, loops and the statements in them.

use super::items::{Entry, named_type};
use super::{Designing, Subject, Typed, Typer};
use crate::check::functions::Takes;
use crate::check::program::{Action, Block, Column, Table};
use crate::check::types::{Type, Unit};
use crate::syntax::tree::{self, ExprKind, Name, Prefix, Span, Statement, StatementKind as Kind};

impl<'t> Typer<'t> {
    /// Adds the statements of one of the model's own files. Its definitions are checked in passing.
    pub(super) fn top_level(&mut self, statements: &'t [Statement], block: &mut Block) {
        self.scope.declares = true;
        let mut items = self.entries.partition_point(|entry| entry.at.source < self.scope.module)..;
        for statement in statements {
            match &statement.kind {
                Kind::Language(_) | Kind::Use { .. } | Kind::Extend(_) | Kind::Test { .. } => {}
                Kind::Define { .. } | Kind::Rule(_) => {
                    items
                        .next()
                        .into_iter()
                        .for_each(|item| self.check_item(item, self.at(statement.span)));
                }
                _ => self.add(statement, block),
            }
        }
    }

    pub(super) fn block(&mut self, statements: &'t [Statement]) -> Block {
        let (mut block, locals) = (Block::default(), self.scope.locals.len());
        statements.iter().for_each(|statement| self.add(statement, &mut block));
        self.scope.locals.truncate(locals);
        block
    }

    pub(super) fn add(&mut self, statement: &'t Statement, block: &mut Block) {
        if let Some(action) = self.deeper(statement.span, |typer| typer.action(statement)) {
            block.push(self.at(statement.span), self.heading(statement), action);
        }
    }

    fn action(&mut self, statement: &'t Statement) -> Option<Action> {
        let span = statement.span;
        self.suits_design(statement)?;
        if matches!(
            statement.kind,
            Kind::Grant { .. } | Kind::Weight(_) | Kind::Carry { .. } | Kind::Pay(_)
        ) {
            self.is_about(Subject::Person, span)?;
        }
        Some(match &statement.kind {
            Kind::Language(_)
            | Kind::Use { .. }
            | Kind::Extend(_)
            | Kind::Rule(_)
            | Kind::Test { .. } => {
                return self.error(
                    span,
                    "this cannot stand inside a block",
                    "move it to the top level of the file",
                );
            }
            Kind::Define { name, annotation, value } => {
                let typed = self.definition(name, annotation.as_ref(), value);
                self.bind(None, name, typed.as_ref().map(|typed| typed.is));
                Action::Let(typed?.expr)
            }
            Kind::Weekend(days) => Action::Weekend(self.expect(days, Type::Days)?),
            Kind::ForRows { name, file, grid, columns, across, body } => {
                let table = Table { across: across.is_some(), ..self.table(file, *grid) };
                if across.as_ref().is_some_and(|across| *grid || across.len() != 2) {
                    let message =
                        "`across` follows a table's columns, and names a heading and a cell";
                    let help = "write it like `across (department: Text, people: Int)`";
                    return self.fail(table.at.fault(message, help));
                }
                let columns = columns.iter().chain(across.iter().flatten()).collect();
                self.for_rows(name, table, columns, body)?
            }
            Kind::Term(term) if self.scope.designing == Some(Designing::Round) => {
                Action::Term(Box::new(self.round_term(span, term)?))
            }
            Kind::Route(route) => Action::Route(Box::new(self.route(span, route)?)),
            Kind::Term(term) => Action::Term(Box::new(self.term(term)?)),
            Kind::Pay(pay) => Action::Pay(Box::new(self.pay(pay)?)),
            Kind::ForEach { name, items, body } => self.for_each(name, items, body)?,
            Kind::ForStaff { who, body } => {
                let who = self.is_about(Subject::Ward, span).and(self.expect(who, Type::Staff));
                let outer = (self.scope.subject, self.scope.declares);
                (self.scope.subject, self.scope.declares) = (Subject::Person, false);
                let body = self.block(body);
                (self.scope.subject, self.scope.declares) = outer;
                Action::ForStaff { who: who?, body }
            }
            Kind::If(branches) => {
                let branches = branches.iter().map(|(condition, body)| {
                    let (condition, body) =
                        (self.expect_some(condition, Type::Bool), self.block(body));
                    Some((condition?, body))
                });
                Action::If(branches.collect::<Vec<_>>().into_iter().collect::<Option<_>>()?)
            }
            Kind::Apply { call, price } => self.apply(span, call, price.as_deref())?,
            Kind::Grant { leave, days } => {
                let (leave, days) =
                    (self.expect(leave, Type::Shifts), self.expect(days, Type::Days));
                Action::Grant { leave: leave?, days: days? }
            }
            Kind::Weight(weight) => {
                let weight = self.argument(weight, Takes::Amount, None)?;
                Action::Weight(weight.expr, weight.is.unit()?)
            }
            Kind::Carry { measure, value } => {
                let measure = self.argument(measure, Takes::Tally, None)?;
                Action::Carry {
                    value: self.expect(value, measure.is.tally()?.amount())?,
                    measure: measure.expr,
                }
            }
            Kind::Row { .. } | Kind::Expect(_) => self.test_line(statement)?,
            Kind::Error(message) => Action::Error(self.expect(message, Type::Text)?),
            Kind::Constraint(constraint) => {
                self.scope.has_hard |= constraint.hard;
                Action::Constraint(Box::new(self.constraint(span, constraint)?))
            }
            _ => self.declaration(statement)?,
        })
    }

    fn apply(
        &mut self,
        span: Span,
        call: &'t tree::Expr,
        price: Option<&'t tree::Price>,
    ) -> Option<Action> {
        let call = self.call(call, false)?;
        let Entry { subject, has_hard, .. } = self.entries[call.rule];
        self.is_about(subject, span)?;
        let Some(price) = price else {
            self.scope.has_hard |= has_hard;
            return Some(Action::Apply { call, price: None });
        };
        if price.per.is_some() || price.side.is_some() {
            let help = "write `cost 10`, `cost 10 squared` or `cost 10 once`; time is counted in started hours";
            return self.error(price.span, "the cost of an `apply` has no unit and no side", help);
        } else if !has_hard && !self.report.failed() {
            let help =
                "soft rules keep their own costs; remove this one, or make those a parameter";
            self.report.warn(self.at(price.span), "there is no hard rule here to make soft", help);
        }
        Some(Action::Apply { call, price: Some(Box::new(self.price(price, Unit::Count)?)) })
    }

    fn for_each(
        &mut self,
        name: &'t Name,
        items: &'t tree::Expr,
        body: &'t [Statement],
    ) -> Option<Action> {
        let items = match &items.kind {
            ExprKind::Prefix(Prefix::Each, set) => self.set(set, None),
            _ => self.infer(items, Some(Type::Staff)).and_then(|items| match items.is {
                Type::Skills => {
                    Some(Typed { expr: self.convert(items, Type::Staff)?, is: Type::Staff })
                }
                _ => Some(items),
            }),
        };
        let each = items.and_then(|items| {
            let (all, one) = match items.is {
                Type::Range(Unit::Count) => (items.is, Type::Int),
                Type::Shifts | Type::Skills => (items.is, items.is),
                is if is.fits(Type::Days) => (Type::Days, Type::Date),
                is if is.fits(Type::Staff) => (Type::Staff, Type::Staff),
                _ => {
                    let help = "write it like `1..4`, `each work`, `Mon..Fri` or `everyone`";
                    return self.mismatch(&items, "a range of whole numbers or a set", help);
                }
            };
            Some((self.convert(items, all)?, one))
        });
        let locals = self.scope.locals.len();
        self.bind(None, name, each.as_ref().map(|each| each.1));
        let body = self.block(body);
        self.scope.locals.truncate(locals);
        Some(Action::ForEach { items: each?.0, body })
    }

    fn for_rows(
        &mut self,
        row: &'t Name,
        table: Table,
        columns: Vec<&'t tree::Parameter>,
        body: &'t [Statement],
    ) -> Option<Action> {
        self.all_different(columns.iter().copied());
        let checked: Vec<_> = columns.iter().map(|column| self.column(column)).collect();
        let locals = self.scope.locals.len();
        for column in columns {
            self.bind(Some(&row.text), &column.name, named_type(&column.annotation));
        }
        let body = self.block(body);
        self.scope.locals.truncate(locals);
        let columns: Vec<Column> = checked.into_iter().collect::<Option<_>>()?;
        if table.grid && !matches!(&columns[..], [_, day, _] if day.holds.fits(Type::Days)) {
            let help = "write it like `(who: Staff, day: Date, wants: Shifts)`";
            return self.fail(
                table.at.fault(
                    "a grid gives three values: the row's label, the day and the cell",
                    help,
                ),
            );
        } else if columns.len() == 2 * usize::from(table.across) {
            return self.fail(table.at.fault(
                "this table has no columns",
                "list them, as in `(name: Text, weekly: Duration)`",
            ));
        }
        Some(Action::ForRows { table: Table { columns, ..table }, body })
    }

    fn column(&mut self, column: &'t tree::Parameter) -> Option<Column> {
        let holds = self.annotation(&column.annotation)?;
        if holds == Type::Pattern {
            let help = "define patterns in the model, and choose between them with `if`";
            return self.error(column.annotation.span, "a column cannot hold a pattern", help);
        }
        let header = column.header.as_ref().unwrap_or(&column.name).text.clone();
        Some(Column { header, holds, default: self.expect_some(&column.default, holds)? })
    }
}
