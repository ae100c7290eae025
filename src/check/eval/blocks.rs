//! Blocks, loops and `apply`.

use super::{Context, Eval, Evaluator};
use crate::check::limits;
use crate::check::program::{Action, Block, Call, Expr, Item, Pass, Statement};
use crate::check::report::At;
use crate::check::value::Value;
use crate::model::{StaffId, Weekend};

impl Evaluator<'_> {
    /// Does the block's share of a pass. A statement that fails is reported, and the next goes on.
    pub(super) fn run(&mut self, block: &Block, pass: Pass) {
        let locals = self.locals.len();
        for statement in &block.statements {
            let needed = statement.passes.has(pass)
                || matches!(statement.action, Action::Let(_) | Action::Error(_));
            let mut outcome = self.spend(if needed { 8 } else { 1 }, statement.at);
            if self.halted {
                break;
            } else if needed {
                let outer = statement.title.clone().map(|title| self.context.title.replace(title));
                let cited = statement.citation.clone().map(|it| self.context.citation.replace(it));
                outcome = self.deeper(statement.at, |it| it.statement(statement, pass));
                outer.into_iter().for_each(|title| self.context.title = title);
                cited.into_iter().for_each(|citation| self.context.citation = citation);
            }
            self.settle(outcome);
        }
        self.locals.truncate(locals);
    }

    /// Runs the block with these values as its first locals.
    fn run_with(&mut self, values: impl IntoIterator<Item = Value>, block: &Block, pass: Pass) {
        let locals = self.locals.len();
        self.locals.extend(values.into_iter().map(Ok));
        self.run(block, pass);
        self.locals.truncate(locals);
    }

    fn statement(&mut self, statement: &Statement, pass: Pass) -> Eval {
        let at = statement.at;
        match &statement.action {
            Action::Let(expr) => {
                let value = self.eval(expr);
                self.locals.push(value);
            }
            Action::Horizon(horizon) => self.set_horizon(horizon)?,
            Action::Weekend(days) => self.set_weekend(days)?,
            Action::Skills(names) => names.iter().try_for_each(|name| self.declare_skill(name))?,
            Action::Shift(shift) => self.declare_duty(at, shift)?,
            Action::Period { length, wraps } => self.set_grid(at, length, *wraps)?,
            Action::Design { name, round: true, body } => self.declare_round(at, name, body)?,
            Action::Term(term) if self.rounds.lines.is_some() => self.round_term(at, term)?,
            Action::Route(route) => self.route(at, route)?,
            Action::Design { name, body, .. } => self.declare_design(at, name, body)?,
            Action::Term(term) => self.term(at, term)?,
            Action::Combination { name, parts } => self.declare_combination(name, parts)?,
            Action::Leave { name, credit } => self.declare_leave(name, credit.as_ref())?,
            Action::Staff(staff) if pass == Pass::Staff => self.declare_person(at, staff)?,
            Action::Staff(staff) => self.apply_contract(at, staff)?,
            Action::History { who, days } => self.history(who, days)?,
            Action::HistoryFrom(table) => self.history_from(table)?,
            Action::ForRows { table, body } => self.for_rows(table, body, pass)?,
            Action::ForEach { items, body } => self.for_each(items, body, pass)?,
            Action::ForStaff { who, body } => self.for_staff(who, body)?,
            Action::If(branches) => {
                for (condition, body) in branches {
                    if self.optional(condition.as_ref())?.is_none_or(Value::truth) {
                        self.run(body, pass);
                        break;
                    }
                }
            }
            Action::Apply { call, price } => {
                let arguments = self.arguments(call)?;
                let charge = price.as_ref().map(|price| self.charge(price)).transpose()?;
                let mut context = self.context.clone();
                context.softened = charge.or(context.softened);
                context.trace.push(at);
                self.enter(at, call, arguments, context)?;
            }
            Action::Grant { leave, days } => self.grant(at, leave, days)?,
            Action::Weight(weight, unit) => self.set_weight(at, weight, *unit)?,
            Action::Carry { measure, value } => self.carry(at, measure, value)?,
            Action::Error(message) => return Err(at.fault(&*self.eval(message)?.text(), "")),
            Action::Row { who, days } => self.roster_line(who, days)?,
            Action::Expect(line) => self.expect_line(at, line)?,
            Action::Constraint(constraint) => self.constraint(at, constraint)?,
            Action::Pay(constraint) => {
                let origin = self.origin(at)?;
                self.blame.origins[origin].wage = true;
                self.constraint(at, constraint)?;
            }
        }
        Ok(())
    }

    fn for_each(&mut self, items: &Expr, body: &Block, pass: Pass) -> Eval {
        let values: Vec<_> = match self.eval(items)? {
            Value::Pair(first, last) => {
                let turns = (i128::from(last) - i128::from(first) + 1).max(0);
                self.spend(usize::try_from(4 * turns).unwrap_or(usize::MAX), items.at)?;
                for number in first..=last {
                    if !self.halted {
                        self.run_with([Value::Number(number)], body, pass);
                    }
                }
                return Ok(());
            }
            Value::Days(days) => {
                self.days_in(&days).map(|day| Value::Number(self.zero + i64::from(day))).collect()
            }
            Value::Shifts(shifts) => self.shifts.each(shifts).map(Value::Shifts).collect(),
            Value::Skills(skills) => {
                skills.iter().map(|&skill| Value::Skills([skill].into())).collect()
            }
            people => people.staff().iter().map(|&person| Value::Staff([person].into())).collect(),
        };
        self.spend(4 * values.len(), items.at)?;
        values.into_iter().for_each(|value| self.run_with([value], body, pass));
        Ok(())
    }

    fn for_staff(&mut self, who: &Expr, body: &Block) -> Eval {
        let people = self.eval(who)?.staff();
        self.spend(4 * people.len(), who.at)?;
        if people.is_empty() {
            return self.note_nobody(body);
        }
        let outer = (self.context.weekend, self.context.weekend_at);
        for &person in people.iter() {
            (self.context.person, self.context.weekend) =
                (Some(person), self.terms[person].weekend);
            self.find_weekend(body);
            self.run(body, Pass::Rules);
        }
        self.context.person = None;
        (self.context.weekend, self.context.weekend_at) = outer;
        Ok(())
    }

    /// Takes on the block's own `weekend`, wherever in it that stands.
    pub(super) fn find_weekend(&mut self, block: &Block) {
        self.context.weekend_at = None;
        if block.passes.has(Pass::Weekend) {
            self.run(block, Pass::Weekend);
        }
    }

    pub(super) fn arguments(&mut self, call: &Call) -> Eval<Vec<(usize, Value)>> {
        call.arguments.iter().map(|(slot, argument)| Ok((*slot, self.eval(argument)?))).collect()
    }

    /// Runs a rule or contract in a context of its own, and returns the weekend that held in it.
    pub(super) fn enter(
        &mut self,
        at: At,
        call: &Call,
        arguments: Vec<(usize, Value)>,
        mut context: Context,
    ) -> Eval<Weekend> {
        let Item::Rule(rule) = &self.program.items[call.rule] else { return Ok(context.weekend) };
        if context.trace.len() > limits::CHAIN {
            let message = format!("rules apply one another more than {} deep", limits::CHAIN);
            return Err(at.fault(message, "apply the inner ones directly"));
        }
        self.spend(context.trace.len() + arguments.len(), at)?;
        self.blame.entered.insert(call.rule);
        context.rule_title = rule.title.clone().or(context.rule_title);
        context.citation = rule.citation.clone().or(context.citation);
        let outer =
            (std::mem::replace(&mut self.context, context), std::mem::take(&mut self.locals));
        let mut arguments = arguments.into_iter().peekable();
        for (slot, default) in rule.defaults.iter().enumerate() {
            let given =
                arguments.next_if(|argument| argument.0 == slot).map(|argument| Ok(argument.1));
            let value = given.or_else(|| default.as_ref().map(|default| self.eval(default)));
            self.locals.extend(value);
        }
        self.find_weekend(&rule.body);
        self.run(&rule.body, Pass::Rules);
        self.locals = outer.1;
        Ok(std::mem::replace(&mut self.context, outer.0).weekend)
    }

    /// The context in which a `staff` line applies its contract.
    pub(super) fn hiring(&self, at: At, person: StaffId) -> Context {
        let hired = Some((at, self.context.row.clone()));
        Context { person: Some(person), hired, ..Context::new(self.weekend) }
    }
}
