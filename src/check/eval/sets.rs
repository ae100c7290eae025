//! Sets of shifts, days, skills and people: looking them up by name, and combining them.

use std::sync::Arc;

use super::days::{is_subset, union};
use super::{Eval, Evaluator};
use crate::check::functions::{CONSTANTS, Constant};
use crate::check::program::{Expr, Pass};
use crate::check::report::{At, Fault};
use crate::check::types::Type;
use crate::check::value::Value;
use crate::diagnostic::quoted;
use crate::model::{DaySet, Pattern, Person, SkillId, StaffId};

impl Evaluator<'_> {
    /// A value as one of a type that it fits.
    pub(super) fn convert(&mut self, value: Value, from: Type, to: Type, at: At) -> Eval<Value> {
        match (value, to) {
            (Value::Number(day), _) => self.range(from, day, day, at),
            (Value::Text(name), Type::Pattern) => {
                let shifts = self.look_up(&name, Type::Shifts, at)?;
                self.convert(shifts, Type::Shifts, to, at)
            }
            (Value::Text(name), _) => self.look_up(&name, to, at),
            (Value::Shifts(shifts), _) => {
                Ok(Value::Pattern(Arc::new(Pattern::Cell { shifts, days: DaySet::all() })))
            }
            (skills, _) => self.holders(&skills.skills(), at),
        }
    }

    /// In the order in which they are declared.
    pub(super) fn skills_between(&mut self, ends: &[Expr; 2], at: At) -> Eval<Value> {
        match (&*self.eval(&ends[0])?.skills(), &*self.eval(&ends[1])?.skills()) {
            ([first], [last]) if first <= last => {
                Ok(Value::Skills((first.0..=last.0).map(SkillId).collect()))
            }
            ([_], [_]) => Err(at.fault(
                "this range of skills ends before it starts",
                "write first the one that is declared first",
            )),
            _ => Err(at.fault("each end of a range is one skill", "name just one")),
        }
    }

    fn holders(&mut self, skills: &[SkillId], at: At) -> Eval<Value> {
        self.after(Pass::Staff, at)?;
        self.spend(self.staff.iter().map(|person| 1 + person.skills.len()).sum::<usize>() / 4, at)?;
        let holds = |person: &Person| {
            person.skills.iter().any(|it| skills.binary_search(&it.skill).is_ok())
        };
        Ok(Value::Staff(
            self.staff.entries().filter(|(_, person)| holds(person)).map(|(id, _)| id).collect(),
        ))
    }

    /// The shifts, skill or people that a text names: one that is declared, or else a named set.
    pub(super) fn look_up(&mut self, name: &str, is: Type, at: At) -> Eval<Value> {
        if let Some(value) = self.look_up_exactly(name, is, at)? {
            return Ok(value);
        }
        // Either the text or the declaration may come from a table, where letter case is free.
        if self.tables.any_read() && self.lexicon(is).has(name) {
            let lexicon = self.lexicon(is);
            let name = lexicon.get(name).map_err(|wrong| at.fault(wrong.message, wrong.help))?;
            if let Some(value) = self.look_up_exactly(name, is, at)? {
                return Ok(value);
            }
        }
        let program = self.program;
        self.spend(4 * (self.people.len() + program.names.len()), at)?;
        let (what, mut known): (_, Vec<_>) = match is {
            Type::Shifts => ("shift", self.shifts.names.keys().collect()),
            Type::Skills => ("skill", self.skills.keys().collect()),
            _ => ("person or group", self.people.keys().chain(self.skills.keys()).collect()),
        };
        let defined = program.names.iter().filter(|(_, item)| self.names_set(**item, is));
        known.extend(defined.map(|(name, _)| name));
        Err(self.unknown(at, what, name, known))
    }

    pub(super) fn look_up_exactly(&mut self, name: &str, is: Type, at: At) -> Eval<Option<Value>> {
        self.knows(is, at)?;
        let declared = match is {
            Type::Shifts => {
                self.shifts.names.get(name).map(|it| Value::Shifts(self.shifts.written[it.0]))
            }
            Type::Skills => self.skills.get(name).map(|it| Value::Skills([it.0].into())),
            _ => self.people.get(name).map(|it| Value::Staff(it.0.as_slice().into())),
        };
        if declared.is_some() {
            return Ok(declared);
        }
        let constant = CONSTANTS
            .iter()
            .find(|it| it.0 == name && it.2 == is && !matches!(it.1, Constant::None(_)));
        if let Some(&item) = self.program.names.get(name).filter(|&&item| self.names_set(item, is))
        {
            self.item(item, at).map(Some)
        } else if let Some(constant) = constant {
            self.constant(constant.1, at).map(Some)
        } else if let (Type::Staff, Some(&(skill, _))) = (is, self.skills.get(name)) {
            self.holders(&[skill], at).map(Some)
        } else {
            Ok(None)
        }
    }

    pub(super) fn unknown<'k>(
        &self,
        at: At,
        what: &str,
        name: &str,
        known: impl IntoIterator<Item = &'k String>,
    ) -> Fault {
        let fault = at.fault(
            format!("there is no {what} called {}", quoted(name)),
            "check the name, or declare it",
        );
        fault.suggest(name, known.into_iter().map(String::as_str))
    }

    pub(super) fn complement(&mut self, set: Value, at: At) -> Eval<Value> {
        Ok(match set {
            Value::Days(days) => (!&*days).into(),
            Value::Shifts(shifts) => {
                Value::Shifts(self.constant(Constant::Any, at)?.shifts() - shifts)
            }
            Value::Skills(skills) => {
                self.after(Pass::Shifts, at)?;
                Value::Skills(keep(self.skills.values().map(|skill| skill.0), &skills, false))
            }
            people => {
                self.after(Pass::Staff, at)?;
                self.spend(self.staff.len() / 2, at)?;
                Value::Staff(keep::<StaffId>(self.staff.ids(), &people.staff(), false))
            }
        })
    }
}

/// The union of one or more sets of one kind.
pub fn unite(sets: Vec<Value>) -> Value {
    fn merge<T: Copy + Ord>(lists: impl Iterator<Item = Arc<[T]>>) -> Arc<[T]> {
        let mut all = Vec::new();
        lists.for_each(|list| all.extend_from_slice(&list));
        all.sort();
        all.dedup();
        all.into()
    }
    match sets[0] {
        Value::Shifts(first) => {
            Value::Shifts(sets.into_iter().fold(first, |all, set| all | set.shifts()))
        }
        Value::Days(_) => union(sets.into_iter().map(|set| (*set.days()).clone()).collect()).into(),
        Value::Skills(_) => Value::Skills(merge(sets.into_iter().map(Value::skills))),
        _ => Value::Staff(merge(sets.into_iter().map(Value::staff))),
    }
}

/// The intersection of one or more sets of one kind.
pub fn intersect(mut sets: Vec<Value>) -> Value {
    if let Value::Days(_) = sets[0] {
        return (!&union(sets.into_iter().map(|set| !&*set.days()).collect())).into();
    }
    let first = sets.swap_remove(0);
    sets.into_iter().fold(first, |all, set| match all {
        Value::Shifts(all) => Value::Shifts(all & set.shifts()),
        Value::Skills(all) => Value::Skills(keep(all.iter().copied(), &set.skills(), true)),
        all => Value::Staff(keep(all.staff().iter().copied(), &set.staff(), true)),
    })
}

pub fn lies_in(inner: Value, outer: Value) -> bool {
    match inner {
        Value::Shifts(inner) => (inner - outer.shifts()).is_empty(),
        Value::Days(inner) => is_subset(&inner, &outer.days()),
        Value::Skills(inner) => keep(inner.iter().copied(), &outer.skills(), false).is_empty(),
        inner => keep(inner.staff().iter().copied(), &outer.staff(), false).is_empty(),
    }
}

/// The items that are `inside` the sorted list, or those that are not.
pub fn keep<T: Ord>(items: impl Iterator<Item = T>, list: &[T], inside: bool) -> Arc<[T]> {
    items.filter(|item| list.binary_search(item).is_ok() == inside).collect()
}
