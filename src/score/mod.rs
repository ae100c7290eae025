//! What a roster costs and breaks, by the plainest reading of [`crate::model`].
//!
//! This defines the language. It shares no code with lowering or the engine, which are tested
//! against it.

mod ahead;
mod pattern;
pub mod periods;
mod person;
mod reading;
mod row;
mod runs;
#[cfg(test)]
mod tests;
mod totals;
mod ward;

use crate::model::{Cell, Cost, Day, Model, OriginId, Roster, StaffId};
pub use reading::price;

/// The verdict on a roster, or on one row of it.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Score {
    /// The sum of the soft violations' costs.
    pub cost: Cost,
    pub violations: Vec<Violation>,
    /// Limits that are missed so far, in periods that are not whole and so cannot be judged yet.
    pub unjudged: Vec<Finding>,
}

impl Score {
    pub fn is_legal(&self) -> bool {
        self.violations.iter().all(|violation| !violation.hard)
    }

    /// Records a finding that has a price, or that is forbidden if it has none.
    fn charge(&mut self, finding: Finding, price: Option<Cost>) {
        if price != Some(0) {
            let cost = price.unwrap_or(0);
            self.cost = self.cost.saturating_add(cost);
            self.violations.push(Violation { finding, hard: price.is_none(), cost });
        }
    }
}

/// A broken hard rule, or something that costs.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Violation {
    pub finding: Finding,
    pub hard: bool,
    /// Zero if it is hard.
    pub cost: Cost,
}

/// Where and how a roster misses a rule.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Finding {
    pub origin: OriginId,
    /// `None` for a ward rule.
    pub staff: Option<StaffId>,
    /// The days concerned, ascending. Some may lie in history.
    pub days: Vec<Day>,
    pub breach: Breach,
}

impl Finding {
    /// The first day concerned that lies in the horizon.
    pub fn first_day(&self) -> Option<Day> {
        self.days.iter().copied().find(|&day| day >= 0)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Breach {
    /// `limit` is the one that `value` misses, after it has given way to history.
    Outside { unit: Unit, value: i64, limit: i64 },
    /// Every arm of an either-or fails.
    NoAlternative,
    /// A shift on a day on which the person is not employed.
    NotPresent,
    /// A skill that the person does not have.
    SkillLacking,
    /// A day of work on which a person with skills fills none.
    SkillMissing,
    /// A skill on a day that is not one of work.
    SkillWithoutWork,
    /// A skill that may be filled at a cost.
    SkillAtCost,
}

/// What a value counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unit {
    Days,
    Minutes,
    Weekends,
    Matches,
    Kinds,
    DaysInARow,
    WeekendsInARow,
    MinutesOfRest,
    People,
    /// A sum with factors, or of unlike things.
    Number,
}

/// Judges a whole roster.
pub fn score(model: &Model, roster: &Roster) -> Score {
    let mut score = Score::default();
    for (staff, cells) in roster.rows.entries() {
        let own = score_person(model, staff, cells);
        score.cost = score.cost.saturating_add(own.cost);
        score.violations.extend(own.violations);
        score.unjudged.extend(own.unjudged);
    }
    for rule in &model.ward_rules {
        ward::judge(model, roster, rule, &mut score);
    }
    score
}

/// Judges one row, with a cell for each day of the horizon: its rules, presence and skills.
pub fn score_person(model: &Model, staff: StaffId, cells: &[Cell]) -> Score {
    let mut score = Score::default();
    person::judge(&row::Row::new(model, staff, cells), &mut score);
    score
}
