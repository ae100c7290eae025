//! The broken rules, numbered, and the cells on which each is shown.

use std::cmp::Reverse;

use indexmap::IndexMap;
use rustc_hash::FxHashMap;

use crate::model::{Cost, Day, Model, OriginId, StaffId};
use crate::score::{Score, Violation};

/// The violations that share a rule's name.
pub struct Broken<'a> {
    pub origin: OriginId,
    pub hard: bool,
    /// A wage costs, but marks no cell.
    pub wage: bool,
    pub cost: Cost,
    pub violations: Vec<&'a Violation>,
}

/// A violation on one of its days.
#[derive(Clone, Copy)]
pub struct Mark<'a> {
    /// Its rule's place in [`Marks::rules`], counted from 1.
    pub number: usize,
    pub violation: &'a Violation,
    /// Its day before this one, if it has one in the horizon.
    pub previous: Option<Day>,
}

pub struct Marks<'a> {
    /// The hard rules, and then the costliest first.
    pub rules: Vec<Broken<'a>>,
    cells: FxHashMap<(Option<StaffId>, Day), Vec<Mark<'a>>>,
}

impl<'a> Marks<'a> {
    pub fn new(model: &Model, score: &'a Score) -> Self {
        let mut named: IndexMap<(&str, bool), Broken> = IndexMap::new();
        for violation in &score.violations {
            let (origin, hard) = (violation.finding.origin, violation.hard);
            let new = || Broken {
                origin,
                hard,
                wage: model.origins[origin].wage,
                cost: 0,
                violations: Vec::new(),
            };
            let rule = named.entry((&model.origins[origin].name, hard)).or_insert_with(new);
            rule.cost = rule.cost.saturating_add(violation.cost);
            rule.violations.push(violation);
        }
        let mut rules: Vec<_> = named.into_values().collect();
        rules.sort_by_key(|rule| Reverse((rule.hard, rule.cost)));

        let mut cells: FxHashMap<_, Vec<_>> = FxHashMap::default();
        for (number, rule) in (1..).zip(&rules).filter(|(_, rule)| !rule.wage) {
            for &violation in &rule.violations {
                let finding = &violation.finding;
                let mut last = None;
                for &day in finding.days.iter().filter(|&&day| day >= 0) {
                    let mark = Mark { number, violation, previous: last.replace(day) };
                    cells.entry((finding.staff, day)).or_default().push(mark);
                }
            }
        }
        Self { rules, cells }
    }

    /// The marks on a person's day, or on the ward's, in the order of their rules.
    pub fn at(&self, staff: Option<StaffId>, day: Day) -> &[Mark<'a>] {
        self.cells.get(&(staff, day)).map_or(&[], Vec::as_slice)
    }
}

/// How badly something is missed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Severity {
    #[default]
    Fine,
    Soft,
    Hard,
}

impl Severity {
    pub fn of(marks: &[Mark]) -> Self {
        match marks.first() {
            None => Self::Fine,
            Some(mark) if mark.violation.hard => Self::Hard,
            Some(_) => Self::Soft,
        }
    }
}
