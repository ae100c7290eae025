//! A set of hard rules that is proven infeasible at every moment, and the ways to shrink it.

use std::hash::Hash;
use std::ops::Range;

use indexmap::IndexSet;

use crate::model::{Day, Model, Roster, StaffId};
use crate::score::{periods::overlap, score};
use crate::trial::{self, AnyRule, Effort};

/// One rule in one of its periods.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Piece {
    pub rule: usize,
    pub period: Range<Day>,
}

impl Piece {
    pub fn touches(&self, days: &Range<Day>) -> bool {
        !overlap(&self.period, days).is_empty()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    Infeasible,
    Feasible,
    Unknown,
}

pub struct Suspects<'a> {
    pub model: &'a Model,
    /// The model with no rule that can be blamed.
    pub base: Model,
    pub rules: Vec<AnyRule>,
    /// The pieces of all rules, in order.
    pub all: Vec<Piece>,
    /// Those that are proven not to hold together, in order.
    pub kept: Vec<Piece>,
    /// The last roster that kept some of the rules. It often answers the next question too.
    pub witness: Option<Roster>,
    /// The searches that may still end undecided. It bounds the work when time does not.
    patience: u32,
}

impl<'a> Suspects<'a> {
    /// All the rules of a model that is proven infeasible.
    pub fn new(model: &'a Model, witness: Option<&Roster>) -> Self {
        let (background, rules) = super::hard_rules(model);
        let all = rules.iter().enumerate().flat_map(|(rule, it)| {
            it.periods(model).into_iter().map(move |period| Piece { rule, period })
        });
        let all: Vec<Piece> = all.collect();
        let base = trial::with_only(model, background);
        Self { model, base, rules, kept: all.clone(), all, witness: witness.cloned(), patience: 20 }
    }

    pub fn rule(&self, piece: &Piece) -> &AnyRule {
        &self.rules[piece.rule]
    }

    pub fn counted(&self, piece: &Piece) -> impl Iterator<Item = Day> + '_ {
        self.rule(piece).counted(self.model, &piece.period)
    }

    /// From the first to the last counted day of some pieces.
    pub fn span<'b>(&self, pieces: impl Iterator<Item = &'b Piece>) -> Range<Day> {
        let days = pieces.flat_map(|piece| self.counted(piece)).map(|day| day..day + 1);
        days.reduce(|a, b| a.start.min(b.start)..a.end.max(b.end)).unwrap_or(0..0)
    }

    /// The base with these pieces, which are in order.
    pub fn model_of(&self, pieces: &[Piece]) -> Model {
        let mut model = self.base.clone();
        for own in pieces.chunk_by(|a, b| a.rule == b.rule) {
            let (index, rule) = (own[0].rule, self.rule(&own[0]));
            let before = |index| self.all.partition_point(|piece| piece.rule < index);
            if own.len() == before(index + 1) - before(index) {
                trial::add(&mut model, [rule.clone()]);
            } else {
                trial::add(&mut model, rule.in_periods(own.iter().map(|piece| &piece.period)));
            }
        }
        model
    }

    fn is_spent(&self, effort: Effort) -> bool {
        self.patience == 0 || effort.is_over()
    }

    pub fn test(&mut self, model: &Model, effort: Effort) -> Verdict {
        if self.witness.as_ref().is_some_and(|witness| score(model, witness).is_legal()) {
            return Verdict::Feasible;
        }
        match effort.solve(model, self.witness.as_ref()).map(|it| (it.best, it.bound)) {
            Ok((Some((roster, _)), _)) => {
                self.witness = Some(roster);
                Verdict::Feasible
            }
            Ok((None, None)) => Verdict::Infeasible,
            _ => {
                self.patience = self.patience.saturating_sub(1);
                Verdict::Unknown
            }
        }
    }

    /// Keeps only the pieces that `wanted` picks, if they are proven infeasible by themselves.
    pub fn narrow(&mut self, pace: Pace, wanted: impl Fn(&AnyRule, &Piece) -> bool) -> Verdict {
        if self.is_spent(pace.effort) {
            return Verdict::Unknown;
        }
        let picked = self.kept.iter().filter(|piece| wanted(self.rule(piece), piece));
        let pieces: Vec<Piece> = picked.cloned().collect();
        if pieces.len() == self.kept.len() {
            return Verdict::Infeasible;
        }
        let verdict = self.test(&self.model_of(&pieces), pace.effort.at_most(pace.each));
        if verdict == Verdict::Infeasible {
            self.kept = pieces;
        }
        verdict
    }

    /// Drops every group of pieces that is not needed, and says whether all that stay are proven so.
    ///
    /// As in QuickXplain, it tries many at once, and halves a batch that cannot go.
    pub fn drop_groups<K: Hash + Eq>(
        &mut self,
        pace: Pace,
        key: impl Fn(&AnyRule, &Piece) -> K,
    ) -> bool {
        let keys: IndexSet<K> = self.kept.iter().map(|it| key(self.rule(it), it)).collect();
        let (mut batches, mut proven) = (Vec::new(), true);
        batches.push(0..keys.len());
        while let Some(batch) = batches.pop() {
            if self.is_spent(pace.effort) {
                return false;
            }
            let stays = |rule: &AnyRule, piece: &Piece| {
                keys.get_index_of(&key(rule, piece)).is_none_or(|at| !batch.contains(&at))
            };
            match self.narrow(pace, stays) {
                Verdict::Infeasible => {}
                verdict if batch.len() == 1 => proven &= verdict == Verdict::Feasible,
                _ => {
                    let middle = batch.start.midpoint(batch.end);
                    batches.extend([middle..batch.end, batch.start..middle]);
                }
            }
        }
        proven
    }

    /// Moves the last day in as far as it can go, and then the first, each by bisection.
    pub fn drop_days(&mut self, pace: Pace) {
        let mut days = self.span(self.kept.iter());
        for from_end in [true, false] {
            let (mut too_few, mut enough) = (0, days.len() as Day);
            while too_few + 1 < enough {
                let length = too_few.midpoint(enough);
                let first = if from_end { days.start } else { days.end - length };
                let fewer = first..first + length;
                match self.narrow(pace, |_, piece| piece.touches(&fewer)) {
                    Verdict::Infeasible => (enough, days) = (length, fewer),
                    _ => too_few = length,
                }
            }
        }
    }
}

/// Whose rule it is. The people of a pool stand or fall together, so its first speaks for all.
pub fn owners(model: &Model) -> impl Fn(&AnyRule) -> Option<StaffId> + use<> {
    let mut firsts: Vec<StaffId> = Vec::new();
    for (staff, person) in model.staff.entries() {
        let same =
            |first: &&StaffId| person.pool.is_some() && model.staff[**first].pool == person.pool;
        firsts.push(*firsts.last().filter(same).unwrap_or(&staff));
    }
    move |rule| rule.staff().map(|staff| firsts[staff.index()])
}

/// The effort for a stage, and the milliseconds for each of its searches.
#[derive(Clone, Copy)]
pub struct Pace<'a> {
    pub effort: Effort<'a>,
    pub each: u64,
}
