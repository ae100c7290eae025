//! Rules about several people: cover, pairs, budgets and the worst case.
//!
//! They see only the horizon, never history. A period is judged if it has a counted day in the
//! horizon, and is whole if all its counted days lie there. A minimum is judged on whole periods
//! only, and so is a maximum unless the quantity is `Carers`, or a sum without a negative factor.

use std::sync::Arc;

use super::{
    Activity, DaySet, Interval, Limits, OriginId, PlaceId, Scope, ShiftSet, SkillId, StaffId,
    Weekend,
};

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
    /// A sum in each of the grid's periods that begins within `times` by the clock of a counted day.
    /// Its rule's scope is `Scope::DAY`.
    During { times: Interval, counts: Vec<Headcount> },
    /// The different people who visit this client on the counted days. It has only a maximum, which
    /// is hard or linear with `per` 1. Nobody who may visit the client is a seat.
    Carers(PlaceId),
}

/// `factor` times the duties of these people, on these shifts, that are at work or on a break.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Headcount {
    pub factor: i64,
    /// Ascending, each once.
    pub people: Arc<[StaffId]>,
    pub shifts: ShiftSet,
    /// `Work(None)` counts work in any skill.
    pub activity: Activity,
}

impl Headcount {
    pub fn counts(&self, activity: Activity) -> bool {
        let any_work = (self.activity, activity);
        self.activity == activity || matches!(any_work, (Activity::Work(None), Activity::Work(_)))
    }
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
