//! How the decisions of each kind of block are put into a file, and taken out again.

use super::Engine;
use super::domain::{Decision, Domain};
use super::kind::Kind;
use crate::hash::hash;
use crate::lower::Problem;
use crate::proof::Question;

pub trait Stored: Kind {
    /// Whether its leaves keep their grounds, which makes the tree a proof. Otherwise their bounds
    /// are stored as they are: they may rest on cuts, which nothing could check.
    const IS_PROVEN: bool = false;

    /// A decision on blocks or on a sum, as the answer to a question. That is the same for both
    /// sides of a split.
    fn ask(
        problem: &Problem<Self>,
        earlier: &[Decision<Self>],
        decision: &Decision<Self>,
    ) -> Option<(Question, bool)>;

    /// The way back. `None` if no split of this domain gives that question.
    fn decide(
        problem: &Problem<Self>,
        domain: &Domain<Self>,
        question: &Question,
        yes: bool,
    ) -> Option<Decision<Self>>;

    /// Numbers that change if those in its questions come to mean something else.
    fn outline(&self) -> Vec<usize> {
        Vec::new()
    }
}

pub fn ask<K: Stored>(
    problem: &Problem<K>,
    earlier: &[Decision<K>],
    decision: &Decision<K>,
) -> Option<(Question, bool)> {
    let Decision::Variable { index, lower, upper } = *decision else {
        return K::ask(problem, earlier, decision);
    };
    let floors = earlier.iter().filter_map(|it| match *it {
        Decision::Variable { index: own, lower, .. } if own == index => Some(lower),
        _ => None,
    });
    let yes = lower <= floors.max().unwrap_or(0);
    Some((Question::AtMost(index, if yes { upper } else { lower - 1 }), yes))
}

pub fn decide<K: Stored>(
    problem: &Problem<K>,
    domain: &Domain<K>,
    question: &Question,
    yes: bool,
) -> Option<Decision<K>> {
    let Question::AtMost(index, value) = *question else {
        return K::decide(problem, domain, question, yes);
    };
    let (lower, upper) =
        Some(*domain.ranges.get(index)?).filter(|it| (it.0..it.1).contains(&value))?;
    let (lower, upper) = if yes { (lower, value) } else { (value + 1, upper) };
    Some(Decision::Variable { index, lower, upper })
}

impl<K: Stored> Engine<K> {
    /// A stored bound is believed only if this is as it was, so that it is about the same solutions.
    pub fn layout(&self) -> Option<String> {
        let of_part = |problem: &Problem<K>| {
            let blocks = problem
                .blocks
                .iter()
                .flat_map(|it| it.plan.outline().into_iter().chain([it.seats]));
            let variables = problem.variables.iter().flat_map(|it| {
                let entries = it.entries.iter().flat_map(|&(row, factor)| [row.into(), factor]);
                entries.chain([it.cost, it.upper])
            });
            let numbers = blocks.map(|it| it as i64).chain(variables);
            hash(&numbers.flat_map(i64::to_le_bytes).collect::<Vec<u8>>())
        };
        let parts = self.search.parts.iter().map(|part| of_part(&part.tallied));
        (!K::IS_PROVEN).then(|| hash(parts.collect::<String>().as_bytes()))
    }
}

/// Both sides of the split that `side` is one of must answer one question, and come back as they were.
#[cfg(test)]
pub fn assert_comes_back<K: Stored + std::fmt::Debug>(problem: &Problem<K>, side: Decision<K>) {
    let domain = Domain::new(problem);
    let [first, second] = [domain.opposite(&side), side].map(|side| {
        let (question, yes) = ask(problem, &[], &side).unwrap();
        let back = decide(problem, &domain, &question, yes).unwrap();
        assert_eq!(format!("{back:?}"), format!("{side:?}"));
        (question, yes)
    });
    assert_eq!((first.0, !first.1), second);
}
