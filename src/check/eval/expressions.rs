//! The value of an expression.

use super::days::{weekdays, weekend_days};
use super::{Context, Eval, Evaluator};
use crate::check::functions::Constant;
use crate::check::limits;
use crate::check::program::{Expr, Item, ItemId, Node, Pass};
use crate::check::report::At;
use crate::check::types::Type;
use crate::check::value::Value;
use crate::model::{DAY, Day, DaySet, ShiftSet};

impl Evaluator<'_> {
    pub(super) fn eval(&mut self, expr: &Expr) -> Eval<Value> {
        let value = self.deeper(expr.at, |it| it.node(expr))?;
        // What is done with a value takes time in proportion to its size, so that is paid here.
        let size = match &value {
            Value::Days(days) => days.size(),
            Value::Skills(skills) => skills.len(),
            Value::Staff(people) => people.len() / 8,
            Value::Shifts(_) => self.shifts.all.len() / 8,
            Value::Arms(arms) => 8 * arms.len(),
            Value::Text(text) => text.len() / 32,
            Value::Pattern(pattern) => super::patterns::size(pattern),
            Value::Ward(ward) | Value::Bounded(ward, ..) => ward.size(),
            _ => 0,
        };
        self.spend(1 + size, expr.at)?;
        Ok(value)
    }

    pub(super) fn optional(&mut self, expr: Option<&Expr>) -> Eval<Option<Value>> {
        expr.map(|expr| self.eval(expr)).transpose()
    }

    pub(super) fn number(&mut self, expr: &Expr) -> Eval<i64> {
        Ok(self.eval(expr)?.number())
    }

    pub(super) fn deeper<T>(&mut self, at: At, work: impl FnOnce(&mut Self) -> Eval<T>) -> Eval<T> {
        if self.depth >= limits::DEPTH {
            return Err(self.halt(at.too_deep()));
        }
        self.depth += 1;
        let outcome = work(self);
        self.depth -= 1;
        outcome
    }

    fn node(&mut self, expr: &Expr) -> Eval<Value> {
        let at = expr.at;
        match &expr.node {
            Node::Literal(value) => Ok(value.clone()),
            Node::Constant(constant) => self.constant(*constant, at),
            Node::Local(slot) => self.locals[*slot].clone(),
            Node::Item(item) => self.item(*item, at),
            Node::Convert(from, to, inner) => {
                let value = self.eval(inner)?;
                self.convert(value, *from, *to, at)
            }
            Node::Opposite(inner) => {
                let value = self.eval(inner)?;
                self.opposite(value, at)
            }
            Node::Chain(first, rest) => self.chain(at, first, rest),
            Node::Range(Type::Skills, ends) => self.skills_between(ends, at),
            Node::Range(of, ends) => {
                let (first, last) = (self.number(&ends[0])?, self.number(&ends[1])?);
                self.range(*of, first, last, at)
            }
            Node::Between(first, last) => {
                let first = self.number(first)?;
                Ok(Value::Pair(first, self.optional(last.as_deref())?.map_or(first, Value::number)))
            }
            Node::Repeat(body, repeat) => self.repeat(at, body, repeat),
            Node::Choose(parts) => {
                let holds = self.eval(&parts[0])?.truth();
                self.eval(&parts[if holds { 1 } else { 2 }])
            }
            Node::Implies(parts) => self.implication(&parts[0], &parts[1]),
            Node::Call(function, arguments) => self.call(*function, arguments, at),
            Node::Distinct(sets) => self.distinct(sets, at),
        }
    }

    pub(super) fn item(&mut self, item: ItemId, at: At) -> Eval<Value> {
        if let Some(value) = &self.items[item] {
            return Ok(value.clone());
        }
        let value = match &self.program.items[item] {
            Item::Value(expr, _) => {
                let outer = std::mem::replace(&mut self.context, Context::new(self.weekend));
                let value = self.eval(expr);
                self.context = outer;
                value?
            }
            Item::Rule(_) => {
                self.after(Pass::Staff, at)?;
                Value::Staff(self.members.get(&item).map_or(&[][..], Vec::as_slice).into())
            }
        };
        self.items[item] = Some(value.clone());
        Ok(value)
    }

    pub(super) fn constant(&self, constant: Constant, at: At) -> Eval<Value> {
        let shifts = |set| self.after(Pass::Combinations, at).map(|()| Value::Shifts(set));
        let dated = |value| self.after(Pass::Weekend, at).map(|()| value);
        match constant {
            Constant::Work => shifts(self.shifts.work),
            Constant::Off => shifts(self.shifts.off()),
            Constant::Leave => shifts(self.shifts.leave),
            Constant::Any => shifts(self.shifts.any()),
            Constant::Everyone => {
                self.after(Pass::Staff, at).map(|()| Value::Staff(self.everyone.clone()))
            }
            Constant::Horizon => dated(DaySet::range(0..self.horizon.days).into()),
            Constant::Weekend => dated(weekend_days(self.context.weekend).into()),
            Constant::FirstDay => dated(Value::Number(self.zero)),
            Constant::LastDay => dated(Value::Number(self.zero + i64::from(self.horizon.days) - 1)),
            Constant::Weekday(number) => Ok(Value::Number(number)),
            Constant::Bool(truth) => Ok(Value::Bool(truth)),
            Constant::None(Type::Days) => Ok(DaySet::none().into()),
            Constant::None(Type::Skills) => Ok(Value::Skills([].into())),
            Constant::None(Type::Staff) => Ok(Value::Staff([].into())),
            Constant::None(_) => Ok(Value::Shifts(ShiftSet::EMPTY)),
        }
    }

    pub(super) fn range(&self, of: Type, first: i64, last: i64, at: At) -> Eval<Value> {
        if matches!(of, Type::Date | Type::Weekday) {
            self.after(Pass::Weekend, at)?;
        }
        Ok(match of {
            Type::Date if last < first => {
                return Err(at.fault(
                    "this range of dates ends before it starts",
                    "write the earlier date first",
                ));
            }
            Type::Date => DaySet::range(self.day(first)..self.day(last) + 1).into(),
            Type::Weekday => {
                let start = self.weekday(first);
                weekdays(start..start + (last - first).rem_euclid(7) as Day + 1).into()
            }
            // It runs past midnight unless it ends later than it starts.
            Type::Time => {
                Value::Pair(first % DAY, first % DAY + (last - first - 1).rem_euclid(DAY) + 1)
            }
            _ => Value::Pair(first, last),
        })
    }
}
