//! The checked model as plain data. It knows neither syntax nor solving.
//!
//! The comments on these types state what a rule means; `score` is the same meaning as code.

mod calendar;
mod days;
mod ids;
pub mod limits;
mod origin;
mod roster;
mod rule;
mod shifts;
mod stamp;
mod ward;

use std::ops::Range;

pub use calendar::{Calendar, Horizon};
pub use days::{Day, DaySet, Weekend};
pub use ids::{Keyed, OriginId, ShiftId, SkillId, SourceId, StaffId};
pub use origin::{Origin, Place, Source};
pub use roster::{Cell, Roster};
pub use rule::{
    Ahead, Arm, Body, Edges, Gaps, Limit, Limits, Measure, Pattern, Penalty, Rule, Scope,
};
pub use shifts::{Shift, ShiftKind, ShiftSet, Timing};
pub use stamp::{Stamp, edition, short_hash};
pub use ward::{Member, Quantity, Tally, Term, WardRule};

/// A cost. Never negative in a model.
pub type Cost = i64;

/// A length of time, or an instant counted in elapsed time from the midnight that opens day 0.
pub type Minutes = i64;

/// Everything that a `.roster` file and its tables say.
#[derive(Clone, Debug)]
pub struct Model {
    pub horizon: Horizon,
    /// What a day can be spent on. The first is always [`ShiftId::OFF`].
    pub shifts: Keyed<ShiftId, Shift>,
    /// When each shift starts and ends on each day; built from `horizon` and `shifts`.
    pub calendar: Calendar,
    pub skills: Keyed<SkillId, String>,
    pub staff: Keyed<StaffId, Person>,
    pub ward_rules: Vec<WardRule>,
    pub origins: Keyed<OriginId, Origin>,
    pub sources: Keyed<SourceId, Source>,
    pub stamps: Vec<Stamp>,
}

/// One member of staff, with every rule that is about them alone.
#[derive(Clone, Debug)]
pub struct Person {
    pub name: String,
    /// Their declaration. It is blamed for a shift outside `present`, or a skill they lack.
    pub origin: OriginId,
    pub contract: Option<String>,
    /// On each day of work, a person who has skills fills exactly one of them.
    pub skills: Vec<Ability>,
    /// The days just before the horizon, oldest first. Empty unless `present` starts at day 0.
    pub history: Vec<ShiftId>,
    /// The days of the horizon on which they are employed, never empty. On other days they are
    /// off, and their own rules treat those days as lying outside the horizon.
    pub present: Range<Day>,
    pub rules: Vec<Rule>,
    /// The weekend of their contract, or else of the ward. Only reports read it.
    pub weekend: Weekend,
}

impl Person {
    /// Their history and the days they are present: all that their rules can see.
    pub fn known_days(&self) -> Range<Day> {
        self.present.start - self.history.len() as Day..self.present.end
    }
}

/// A skill that someone may fill.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Ability {
    pub skill: SkillId,
    /// Paid for each day on which they fill it.
    pub cost: Cost,
    pub origin: OriginId,
}
