//! The statements that declare the ward: its horizon, shifts, skills, people and history.

use super::expressions::ends;
use super::{Typer, WARD};
use crate::check::functions::CONSTANTS;
use crate::check::program::{Action, Expr, Horizon, Shift, Staff, Table};
use crate::check::types::Type;
use crate::diagnostic::quoted;
use crate::syntax::tree::{self, Span, Statement, StatementKind as Kind};

impl<'t> Typer<'t> {
    /// Notes the names that the model gives to shifts, people and skills.
    pub(super) fn collect_ward(&mut self, statements: &'t [Statement], nested: bool) {
        for statement in statements {
            let (is, names) = match &statement.kind {
                Kind::Shift(shift) => (Type::Shifts, std::slice::from_ref(&shift.name)),
                Kind::Combination { name, .. }
                | Kind::Leave { name, .. }
                | Kind::Design { name, .. } => (Type::Shifts, std::slice::from_ref(name)),
                Kind::Staff(staff) => (Type::Staff, std::slice::from_ref(&staff.name)),
                Kind::Skills(names) => (Type::Skills, &names[..]),
                Kind::Test { .. } => continue,
                _ => {
                    statement.blocks().into_iter().for_each(|block| self.collect_ward(block, true));
                    continue;
                }
            };
            for (declared, _) in self.ward.iter_mut().zip(WARD).filter(|(_, kind)| *kind == is) {
                declared.names.extend(names.iter().filter_map(|name| Some(&*name.name()?.text)));
                declared.open |= nested || names.iter().any(|name| name.name().is_none());
            }
        }
    }

    fn horizon(
        &mut self,
        span: Span,
        days: &'t tree::Expr,
        zone: &'t Option<tree::Expr>,
    ) -> Option<Horizon> {
        if let Some(first) = self.horizon {
            return self.fail(self.at(span).twice("horizon", self.report.place(first)));
        }
        let Some((first, last)) = ends(days) else {
            let help = "write it like `horizon 2027-03-01..2027-03-28`";
            return self.error(days.span, "the horizon needs a first and a last date", help);
        };
        let (first, last) = (self.expect(first, Type::Date), self.expect(last, Type::Date));
        let zone = self.expect_some(zone, Type::Text)?;
        let horizon = Horizon { at: self.at(days.span), first: first?, last: last?, zone };
        self.horizon = Some(horizon.at);
        Some(horizon)
    }

    pub(super) fn may_declare(&mut self, span: Span) -> Option<()> {
        let help = "move it out of the rule, contract or person's block";
        if self.scope.declares {
            Some(())
        } else {
            self.error(span, "this cannot be declared here", help)
        }
    }

    pub(super) fn declaration(&mut self, statement: &'t Statement) -> Option<Action> {
        self.may_declare(statement.span)?;
        Some(match &statement.kind {
            Kind::Horizon { days, zone } => {
                Action::Horizon(Box::new(self.horizon(statement.span, days, zone)?))
            }
            Kind::Skills(names) => Action::Skills(
                names
                    .iter()
                    .map(|name| self.ward_name(name, Type::Skills))
                    .collect::<Option<_>>()?,
            ),
            Kind::Shift(shift) => Action::Shift(Box::new(self.shift(shift)?)),
            Kind::Period { length, wraps } => {
                Action::Period { length: self.expect(length, Type::Duration)?, wraps: *wraps }
            }
            Kind::Design { name, round, body } => {
                let (name, body) = (self.ward_name(name, Type::Shifts), self.design(body, *round));
                Action::Design { name: name?, round: *round, body }
            }
            Kind::Combination { name, parts } => {
                let name = self.ward_name(name, Type::Shifts)?;
                let parts = parts.iter().map(|part| self.new_name(part));
                Action::Combination { name, parts: parts.collect::<Option<_>>()? }
            }
            Kind::Leave { name, credit } => Action::Leave {
                name: self.ward_name(name, Type::Shifts)?,
                credit: self.expect_some(credit, Type::Duration)?,
            },
            Kind::Staff(staff) => Action::Staff(Box::new(self.staff(staff)?)),
            Kind::History { who, days } => {
                let (who, days) = (self.expect(who, Type::Staff), self.row(days.as_ref()));
                Action::History { who: who?, days: days? }
            }
            Kind::HistoryFrom(file) => Action::HistoryFrom(self.table(file, true)),
            _ => return None,
        })
    }

    pub(super) fn table(&self, file: &tree::File, grid: bool) -> Table {
        let sheet = file.sheet.as_ref().map(|sheet| sheet.text.clone());
        Table {
            at: self.at(file.path.span),
            path: file.path.text.clone(),
            sheet,
            grid,
            across: false,
            columns: Vec::new(),
        }
    }

    /// A name stands for itself, unless it is a local; anything else is a text to be worked out.
    pub(super) fn new_name(&mut self, expr: &'t tree::Expr) -> Option<Expr> {
        match expr.name() {
            Some(name) if name.quoted || self.local(None, &name.text).is_none() => {
                Some(self.text(name).expr)
            }
            _ => self.expect(expr, Type::Text),
        }
    }

    /// Likewise for a shift, a person or a skill.
    fn ward_name(&mut self, expr: &'t tree::Expr, is: Type) -> Option<Expr> {
        expr.name().map_or(Some(()), |name| self.not_built_in(name, |taken| is.fits(taken)))?;
        self.new_name(expr)
    }

    /// Refuses the bare name of a built-in value whose type `clashes`.
    pub(super) fn not_built_in(
        &mut self,
        name: &tree::Name,
        clashes: impl Fn(Type) -> bool,
    ) -> Option<()> {
        if name.quoted || !CONSTANTS.iter().any(|it| it.0 == name.text && clashes(it.2)) {
            return Some(());
        }
        let help = match &*name.text {
            "weekend" => "to change it, write a line like `weekend Fri..Sun`",
            _ => "choose another name",
        };
        self.error(name.span, format!("{} is built in", quoted(&name.text)), help)
    }

    fn shift(&mut self, shift: &'t tree::Shift) -> Option<Shift> {
        let name = self.ward_name(&shift.name, Type::Shifts);
        let clock = self.expect_some(
            &shift.clock,
            if shift.lasts.is_some() { Type::Time } else { Type::Times },
        );
        let lasts = self.expect_some(&shift.lasts, Type::Duration);
        let unpaid = self.expect_some(&shift.unpaid, Type::Duration);
        Some(Shift { name: name?, clock: clock?, lasts: lasts?, unpaid: unpaid? })
    }

    fn staff(&mut self, staff: &'t tree::Staff) -> Option<Staff> {
        let name = self.ward_name(&staff.name, Type::Staff);
        let contract =
            staff.contract.as_ref().map_or(Some(None), |call| self.call(call, true).map(Some));
        let skills = (staff.skills.iter()).map(|(skill, cost)| {
            Some((self.expect(skill, Type::Skills)?, self.expect_some(cost, Type::Int)?))
        });
        let skills = skills.collect::<Option<_>>();
        let (from, until) =
            (self.expect_some(&staff.from, Type::Date), self.expect_some(&staff.until, Type::Date));
        Some(Staff {
            name: name?,
            contract: contract?,
            seats: self.expect_some(&staff.seats, Type::Int)?,
            skills: skills?,
            from: from?,
            until: until?,
        })
    }
}
