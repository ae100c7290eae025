//! Arithmetic, comparisons and logic, on plain values and on measures.

use std::cmp::Ordering;
use std::rc::Rc;
use std::sync::Arc;

use super::sets::{intersect, lies_in, unite};
use super::{Eval, Evaluator, patterns};
use crate::check::limits::{ARMS, TEXT_BYTES};
use crate::check::program::Expr;
use crate::check::report::{At, Fault};
use crate::check::value::{Sum, Value, Ward};
use crate::model::{Arm, Pattern, limits};
use crate::syntax::tree::{Comparison, Operator};

impl Evaluator<'_> {
    pub(super) fn chain(&mut self, at: At, first: &Expr, rest: &[(Operator, Expr)]) -> Eval<Value> {
        let (mut value, operator) = (self.eval(first)?, rest[0].0);
        let logical = matches!(operator, Operator::Or | Operator::And);
        if let (true, &Value::Bool(mut truth)) = (logical, &value) {
            for (_, expr) in rest {
                if truth == (operator == Operator::And) {
                    truth = self.eval(expr)?.truth();
                }
            }
            return Ok(Value::Bool(truth));
        }
        if !logical
            && !matches!(operator, Operator::Then | Operator::Union | Operator::Intersection)
        {
            for (operator, expr) in rest {
                let right = self.eval(expr)?;
                if let (Value::Ward(ward), Operator::Multiply) = (&value, operator) {
                    self.spend(ward.size(), at)?;
                }
                value = binary(value, *operator, right, at)?;
            }
            return Ok(value);
        }
        let mut all = vec![value];
        for (_, expr) in rest {
            all.push(self.eval(expr)?);
        }
        match (operator, &all[0]) {
            (Operator::Union, _) => Ok(unite(all)),
            (Operator::Intersection, _) => Ok(intersect(all)),
            (_, Value::Pattern(_)) => patterns::join(all, logical, at),
            _ => arms(all.into_iter().flat_map(|it| Rc::unwrap_or_clone(it.arms())).collect(), at),
        }
    }

    pub(super) fn opposite(&mut self, value: Value, at: At) -> Eval<Value> {
        match value {
            Value::Bool(truth) => Ok(Value::Bool(!truth)),
            Value::Number(_) | Value::Ward(_) => {
                binary(value, Operator::Multiply, Value::Number(-1), at)
            }
            set => self.complement(set, at),
        }
    }

    /// Either the condition is below or above its range, or the consequence holds.
    pub(super) fn implication(&mut self, condition: &Expr, then: &Expr) -> Eval<Value> {
        let mut all = Vec::new();
        for Arm { measure, min, max, .. } in self.eval(condition)?.arms().iter() {
            let below = min.filter(|&min| min > 0).map(|min| (None, Some(min - 1)));
            let above = max.map(|max| (Some(max + 1), None));
            let arm = |(min, max)| Arm { measure: measure.clone(), min, max, condition: true };
            all.extend(below.into_iter().chain(above).map(arm));
        }
        all.extend_from_slice(&self.eval(then)?.arms());
        arms(all, condition.at)
    }
}

fn arms(arms: Vec<Arm>, at: At) -> Eval<Value> {
    if arms.len() > ARMS {
        return Err(at.fault(
            format!("this has more than {ARMS} alternatives"),
            "split it into several rules",
        ));
    }
    Ok(Value::Arms(Rc::new(arms)))
}

fn binary(left: Value, operator: Operator, right: Value, at: At) -> Eval<Value> {
    match (left, operator, right) {
        (Value::Shifts(shifts), Operator::At, days) => {
            Ok(Value::Pattern(Arc::new(Pattern::Cell {
                shifts,
                days: Rc::unwrap_or_clone(days.days()),
            })))
        }
        (Value::Measure(measure), _, right) => {
            let (min, max) = bounds(operator, right, 0, at)?;
            arms(
                vec![Arm { measure: Rc::unwrap_or_clone(measure), min, max, condition: false }],
                at,
            )
        }
        (Value::Ward(ward), Operator::Compare(_) | Operator::In, right) => {
            let (ward, right) = match right {
                Value::Ward(_) => {
                    (Rc::new(add(Value::Ward(ward), -1, right, at)?), Value::Number(0))
                }
                _ => (ward, right),
            };
            let constant = if let Ward::Sum(sum) = &*ward { sum.constant } else { 0 };
            let (min, max) = bounds(operator, right, constant, at)?;
            Ok(Value::Bounded(ward, min, max))
        }
        (Value::Number(value), Operator::In, range) => {
            let (first, last) = range.pair();
            Ok(Value::Bool((first..=last).contains(&value)))
        }
        (left, Operator::In, right) => Ok(Value::Bool(lies_in(left, right))),
        (left, Operator::Compare(comparison), right) => {
            Ok(Value::Bool(compare(left, comparison, right)))
        }
        (Value::Number(left), _, Value::Number(right)) => {
            arithmetic(left, operator, right, at).map(Value::Number)
        }
        (Value::Text(left), _, right) => {
            let text = match right {
                Value::Number(number) => format!("{left}{number}"),
                right => format!("{left}{}", right.text()),
            };
            if text.len() > TEXT_BYTES {
                return Err(
                    at.fault(format!("this text is longer than {TEXT_BYTES} bytes"), "shorten it")
                );
            }
            Ok(Value::Text(text.into()))
        }
        (Value::Number(factor), Operator::Multiply, sum)
        | (sum, Operator::Multiply, Value::Number(factor)) => {
            Ok(add(Value::Number(0), factor, sum, at)?.into())
        }
        (left, _, right) => {
            Ok(add(left, if operator == Operator::Add { 1 } else { -1 }, right, at)?.into())
        }
    }
}

fn arithmetic(left: i64, operator: Operator, right: i64, at: At) -> Eval<i64> {
    let result = match operator {
        Operator::Add => left.checked_add(right),
        Operator::Subtract => left.checked_sub(right),
        Operator::Multiply => left.checked_mul(right),
        _ if right == 0 => {
            return Err(at.fault("this divides by zero", "test for that case with `if`"));
        }
        Operator::Divide => left.checked_div(right).map(|_| num_integer::div_floor(left, right)),
        _ => left.checked_rem(right).map(|_| num_integer::mod_floor(left, right)),
    };
    result.ok_or_else(|| at.fault("the result has more than 18 digits", "use smaller numbers"))
}

/// Texts are equal whatever the case of their letters.
fn compare(left: Value, comparison: Comparison, right: Value) -> bool {
    let same = |same: bool| if same { Ordering::Equal } else { Ordering::Less };
    let order = match left {
        Value::Number(left) => left.cmp(&right.number()),
        Value::Bool(left) => left.cmp(&right.truth()),
        Value::Text(left) => same(left.to_lowercase() == right.text().to_lowercase()),
        left => same(lies_in(left.clone(), right.clone()) && lies_in(right, left)),
    };
    match comparison {
        Comparison::Less => order.is_lt(),
        Comparison::AtMost => order.is_le(),
        Comparison::Equal => order.is_eq(),
        Comparison::Unequal => order.is_ne(),
        Comparison::AtLeast => order.is_ge(),
        Comparison::Greater => order.is_gt(),
    }
}

/// The least and the most that `x` may be, if `x + constant` is to compare so with `limit`.
fn bounds(
    operator: Operator,
    limit: Value,
    constant: i64,
    at: At,
) -> Eval<(Option<i64>, Option<i64>)> {
    let shifted = |value: i64, step: i64| {
        in_range(i128::from(value) + i128::from(step) - i128::from(constant), at).map(Some)
    };
    let Operator::Compare(comparison) = operator else {
        let (min, max) = limit.pair();
        if max < min {
            return Err(at.backwards());
        }
        return Ok((shifted(min, 0)?, shifted(max, 0)?));
    };
    let limit = limit.number();
    Ok(match comparison {
        Comparison::Less => (None, shifted(limit, -1)?),
        Comparison::AtMost => (None, shifted(limit, 0)?),
        Comparison::AtLeast => (shifted(limit, 0)?, None),
        Comparison::Greater => (shifted(limit, 1)?, None),
        Comparison::Equal | Comparison::Unequal => (shifted(limit, 0)?, shifted(limit, 0)?),
    })
}

/// `left + factor * right`, where each is a sum or a number.
fn add(left: Value, factor: i64, right: Value, at: At) -> Eval<Ward> {
    let sum = |value| match value {
        Value::Ward(ward) => match Rc::unwrap_or_clone(ward) {
            Ward::Sum(sum) => sum,
            other => unreachable!("the types allow no {other:?} here"),
        },
        number => Sum { constant: number.number(), ..Sum::default() },
    };
    let (mut left, right, factor) = (sum(left), sum(right), i128::from(factor));
    left.constant = in_range(i128::from(left.constant) + factor * i128::from(right.constant), at)?;
    left.daily |= right.daily;
    for (own, added) in [(&mut left.terms, right.terms), (&mut left.breaks, right.breaks)] {
        for mut term in added {
            term.factor = in_range(factor * i128::from(term.factor), at)?;
            own.push(term);
        }
    }
    Ok(Ward::Sum(left))
}

/// A limit, a balance or a factor that the model can hold.
pub fn in_range(value: i128, at: At) -> Result<i64, Fault> {
    if value.abs() <= limits::VALUE.into() {
        return Ok(value as i64);
    }
    let help = format!("limits, balances and factors go up to {} days or minutes", limits::VALUE);
    Err(at.fault("this amount is too large", help))
}
