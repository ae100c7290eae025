//! Rules about several people: cover, pairs, budgets and the worst case.
//!
//! They see only the horizon, never history. A period is judged if it has a counted day in the
//! horizon, and is whole if all its counted days lie there. A minimum is judged on whole periods
//! only, and so is a maximum unless the quantity is a sum without a negative factor.

use std::sync::Arc;

use super::{DaySet, Limits, OriginId, Scope, ShiftSet, SkillId, StaffId, Weekend};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct WardRule {
    pub origin: OriginId,
    pub scope: Scope,
    pub on: DaySet,
    pub quantity: Quantity,
    pub limits: Limits,
}

/// What a ward rule limits. It has one value in each period.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Quantity {
    /// Plain cover is one term with factor 1, over `Scope::DAY`.
    Sum(Vec<Term>),
    /// The furthest that any member's tally lies outside their own range, or 0. Has no minimum.
    Worst { tally: Tally, members: Vec<Member> },
    /// The highest tally among the people less the lowest. There is at least one. Has no minimum.
    Spread { tally: Tally, people: Arc<[StaffId]> },
}

/// `factor` times the sum of these people's tallies.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Term {
    pub factor: i64,
    /// Ascending, each once.
    pub people: Arc<[StaffId]>,
    pub tally: Tally,
}

/// One person's amount over the counted days of a period.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Tally {
    /// Days on the set; with a skill, only those on which they fill it. A day on which the person
    /// is not present counts for no set, not even `off`.
    Days {
        shifts: ShiftSet,
        skill: Option<SkillId>,
    },
    /// Paid minutes, on the day on which the shift starts.
    Hours {
        shifts: ShiftSet,
    },
    Weekends {
        shifts: ShiftSet,
        weekend: Weekend,
    },
}

/// Someone's own range in a `Quantity::Worst`, such as their fair share.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Member {
    pub staff: StaffId,
    pub min: Option<i64>,
    pub max: Option<i64>,
}
