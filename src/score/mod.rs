//! What a roster costs and breaks, by the plainest reading of [`crate::model`].
//!
//! This defines the language. It shares no code with lowering or the engine, which are tested
//! against it.

mod ahead;
mod duty;
mod pattern;
pub mod periods;
mod person;
mod presence;
mod reading;
mod round;
mod row;
mod runs;
#[cfg(test)]
mod tests;
mod totals;
mod ward;

use crate::model::{
    Cost, Day, Minutes, Model, OriginId, PlaceId, Quantity, Roster, ShiftSet, SkillId, StaffId,
    VisitId,
};
pub use presence::Presence;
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
    /// For a rule about the time of day, the start of the period.
    pub time: Option<Minutes>,
    pub breach: Breach,
    pub counted: Counted,
}

/// The shifts, and any skill, if what is missed is a plain count of days or people on those.
pub type Counted = Option<(ShiftSet, Option<SkillId>)>;

impl Finding {
    /// The first day concerned that lies in the horizon.
    pub fn first_day(&self) -> Option<Day> {
        self.days.iter().copied().find(|&day| day >= 0)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Breach {
    /// `limit` is the one that `value` misses, after it has given way to history.
    Outside {
        unit: Unit,
        value: i64,
        limit: i64,
    },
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
    /// In a model with a grid or rounds, a duty that starts before the last has ended.
    Overlap,
    Design(Flaw),
    Round(Fault),
    /// A visit is made so many times on the finding's days, and not as often as is due.
    Visits {
        visit: VisitId,
        made: u32,
        due: u32,
    },
}

/// How a round departs from what is allowed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    NoVisit,
    /// It lies outside the person's hours.
    Hours,
    /// The visit starts outside its window.
    Window(VisitId),
    Length(VisitId),
    /// The person may not make the visit.
    Carer(VisitId),
    /// There is too little time for this way.
    Travel {
        from: PlaceId,
        to: PlaceId,
    },
    /// No form has this much paid time with these breaks.
    Form,
    Stretch,
    /// Its break is not at the place of the visit before or after it.
    BreakAway,
    Load,
}

/// How a duty departs from its shift's design.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flaw {
    NoTimes,
    /// Its parts do not fill it from end to end.
    Gap,
    OffGrid,
    Start,
    /// No layout has this much work with these breaks.
    Layout,
    Stretch,
    Block,
    Closed,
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
    Percent,
    /// A sum with factors, or of unlike things.
    Number,
}

/// Judges a whole roster.
pub fn score(model: &Model, roster: &Roster) -> Score {
    let mut score = Score::default();
    for staff in roster.rows.ids() {
        let own = score_person(model, roster, staff);
        score.cost = score.cost.saturating_add(own.cost);
        score.violations.extend(own.violations);
        score.unjudged.extend(own.unjudged);
    }
    if let Some(routing) = &model.routing {
        round::judge_visits(roster, routing, &mut score);
    }
    let presence = Presence::new(model, roster);
    for rule in &model.ward_rules {
        match &rule.quantity {
            Quantity::During { times, counts } => {
                presence.judge(model, rule, (*times, counts), &mut score);
            }
            _ => ward::judge(model, roster, rule, &mut score),
        }
    }
    score
}

/// Judges one row of a roster: its rules, presence, skills and duties.
pub fn score_person(model: &Model, roster: &Roster, staff: StaffId) -> Score {
    let own = model.is_timed().then(|| roster.calendar(model, staff));
    let calendar = own.as_ref().unwrap_or(&model.calendar);
    let mut score = Score::default();
    let row = row::Row { model, roster, staff, person: &model.staff[staff], calendar };
    person::judge(&row, &mut score);
    score
}
