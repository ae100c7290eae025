//! The checked model as plain data. It knows neither syntax nor solving.
//!
//! The comments on these types state what a rule means; `score` is the same meaning as code.

mod calendar;
mod days;
mod design;
mod given;
mod ids;
pub mod limits;
mod origin;
mod roster;
mod routing;
mod rule;
mod shifts;
mod stamp;
mod time;
mod ward;

use std::ops::Range;
use std::sync::Arc;

pub use calendar::{Calendar, Horizon, Interval};
pub use days::{Day, DaySet, Weekend};
pub use design::{Design, Grid, Layout, Outline, Selection, Steps, Variant};
pub use given::Misfit;
pub use ids::{Key, Keyed, OriginId, PlaceId, ShiftId, SkillId, SourceId, StaffId, VisitId};
pub use origin::{Origin, Place, Source};
pub use roster::{Activity, Cell, Duty, Part, Roster};
pub use routing::{Carer, Form, Need, Routing, Site, Travel, Visit};
pub use rule::{
    Ahead, Arm, Body, Edges, Gaps, Limit, Limits, Measure, Pattern, Penalty, Rule, Scope,
};
pub use shifts::{Shift, ShiftKind, ShiftSet, Timing};
pub use stamp::{Stamp, edition, short_hash};
pub use time::{DAY, Minutes, duration, time_of_day};
pub use ward::{Headcount, Member, Quantity, Tally, Term, WardRule};

/// A cost. Never negative in a model.
pub type Cost = i64;

/// Everything that a `.roster` file and its tables say.
#[derive(Clone, Debug)]
pub struct Model {
    pub horizon: Horizon,
    /// What a day can be spent on. The first is always [`ShiftId::OFF`].
    pub shifts: Keyed<ShiftId, Shift>,
    /// When each shift starts and ends on each day; built from `horizon` and `shifts`.
    pub calendar: Calendar,
    /// Present if any shift is designed, or any rule is about the time of day.
    pub grid: Option<Grid>,
    /// Present if a shift is a round. There is then no grid.
    pub routing: Option<Routing>,
    pub skills: Keyed<SkillId, String>,
    pub staff: Keyed<StaffId, Person>,
    pub ward_rules: Vec<WardRule>,
    pub origins: Keyed<OriginId, Origin>,
    pub sources: Keyed<SourceId, Source>,
    pub stamps: Vec<Stamp>,
}

impl Model {
    /// Whether it has a grid or rounds, so that a roster may hold duties with times of their own.
    pub fn is_timed(&self) -> bool {
        self.grid.is_some() || self.routing.is_some()
    }

    /// The shifts that the language calls `work`.
    pub fn work(&self) -> ShiftSet {
        self.shifts.ids().filter(|&shift| self.shifts[shift].is_work()).collect()
    }

    /// The starts of the grid's periods that begin when the clock of `day` lies in `times`.
    pub fn periods(&self, day: Day, times: Interval) -> impl Iterator<Item = Minutes> + '_ {
        /// No change of the clocks is larger.
        const SLACK: Minutes = 180;
        let period = self.grid.map_or(1, |grid| grid.period);
        let midnight = self.calendar.midnight(day);
        let slack = if self.horizon.zone.is_some() { SLACK } else { 0 };
        let first = midnight + (times.start - slack).max(0) / period * period;
        let near = (first..midnight + times.end + slack).step_by(period as usize);
        let inside = move |&time: &Minutes| {
            (times.start..times.end).contains(&self.horizon.clock(day, time))
        };
        near.filter(inside).map(|time| self.wrapped(time))
    }

    /// Where an instant counts for cover.
    pub fn wrapped(&self, time: Minutes) -> Minutes {
        match self.grid {
            Some(Grid { wraps: true, .. }) => {
                time.rem_euclid(self.calendar.midnight(self.horizon.days))
            }
            _ => time,
        }
    }
}

/// Several people who are declared together, and whose names are made up.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Pool {
    pub name: Arc<str>,
    /// Whether none of its rules looks past one day. A row is then only a seat, which different
    /// people may take on different days.
    pub daily: bool,
}

/// One member of staff, with every rule that is about them alone.
#[derive(Clone, Debug)]
pub struct Person {
    pub name: String,
    /// Their declaration. It is blamed for a shift outside `present`, or a skill they lack.
    pub origin: OriginId,
    pub contract: Option<String>,
    pub pool: Option<Pool>,
    /// On each day of work but a round, a person who has skills fills exactly one of them.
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
    /// Whether, in a [timed](Model::is_timed) model, a duty of theirs may start before the last has ended.
    pub fn is_seat(&self) -> bool {
        self.pool.as_ref().is_some_and(|pool| pool.daily)
    }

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
