//! Rules about one person.
//!
//! A rule's scope cuts time into periods, and `on` keeps only some days of each: its *counted*
//! days. A period is judged if it has a counted day on which the person is present. It is *whole*
//! if all its counted days are known ([`Person::known_days`](super::Person::known_days)).
//!
//! A **total** (every measure but runs, `Rest` and `Ahead`) has one value in each period, taken over its
//! counted days that are known. A maximum is judged on every period, a minimum on whole ones only.
//!
//! **History is never blamed.** Where a period's value draws on history or an opening balance, its
//! limits give way: the maximum rises to the value that the past alone gives, and the minimum falls
//! to the most that could still be reached. That most is the past's value plus one for each counted
//! day in the horizon; for `Hours`, plus the most that any shift on each day of the horizon would
//! add; for `Weekends`, plus each weekend not yet worked that has a counted day in the horizon; and
//! for `LongestRest` it is the value if every day of the horizon were off. A period draws on history
//! if it has a counted day there; for split hours and `LongestRest`, also if a counted day follows
//! directly on a day of history.

use std::sync::Arc;

use super::{Cost, Day, DaySet, Duty, Minutes, OriginId, ShiftId, ShiftSet, SkillId, Weekend};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Rule {
    pub origin: OriginId,
    pub scope: Scope,
    pub on: DaySet,
    pub body: Body,
}

impl Rule {
    /// What a [timed](super::Model::is_timed) model asks of everyone but a pool's seats, without saying so.
    pub fn no_overlap(origin: OriginId, work: ShiftSet) -> Self {
        let measure = Measure::Rest { after: work, before: work, matching: None };
        let limits = Limits { min: Some(Limit { value: 0, penalty: Penalty::Hard }), max: None };
        let body = Body::Range { measure, limits, opening: None };
        Self { origin, scope: Scope::Horizon, on: DaySet::all(), body }
    }

    /// Whether what it says of each day does not depend on any other day.
    pub fn is_daily(&self) -> bool {
        let Body::Range { measure, limits, opening: None } = &self.body else { return false };
        let each_unit = |max: Limit| {
            max.value == 0 && matches!(max.penalty, Penalty::Hard | Penalty::Linear { per: 1, .. })
        };
        match measure {
            Measure::Changed(..) | Measure::Moved(_) => true,
            Measure::Count(_)
            | Measure::Hours { split: false, .. }
            | Measure::HoursAs(_)
            | Measure::Travel => {
                let apart = limits.min.is_none() && limits.max.is_some_and(each_unit);
                apart || self.scope == Scope::DAY
            }
            _ => false,
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Body {
    /// Each value of the measure must lie within the limits.
    Range {
        measure: Measure,
        limits: Limits,
        /// For `Count`, `Hours`, `Weekends` and `Matches`, in a scope whose periods do not overlap: the
        /// value that the period around the person's first day already has. It stands in for history,
        /// and makes all earlier days of that period known. A match may still begin in history.
        opening: Option<i64>,
    },
    /// In each period some arm must hold. A period in which all fail is one unit outside.
    AnyOf { arms: Vec<Arm>, penalty: Penalty },
}

/// One alternative of an either-or. It fails in a period if it would be broken there as a hard rule.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Arm {
    pub measure: Measure,
    pub min: Option<i64>,
    pub max: Option<i64>,
    /// Set on the negated condition of an if-then, whose measure is always a total. Its limits do
    /// not give way to history, so that the past can set a rule off.
    pub condition: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Scope {
    /// One period. For a total it is the days on which the person is present, without history.
    /// For runs it is all their known days.
    Horizon,
    /// The periods `first + k * step .. first + k * step + length`, for every whole `k`: days,
    /// weeks, weekends, blocks of weeks and sliding windows.
    Every {
        length: Day,
        step: Day,
        first: Day,
    },
    Month,
    Year,
}

impl Scope {
    pub const DAY: Self = Self::Every { length: 1, step: 1, first: 0 };
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Measure {
    /// Days spent on the set.
    Count(ShiftSet),
    /// Paid minutes on the set. With `split`, what a shift pays after midnight belongs to the next day.
    Hours { shifts: ShiftSet, split: bool },
    /// Weekends that have a counted day on the set.
    Weekends { shifts: ShiftSet, weekend: Weekend },
    /// Counted days on which a match ends. A match has at least one day, lies on known days, and
    /// may begin before the period.
    Matches(Arc<Pattern>),
    /// How many of the sets occur.
    Distinct(Vec<ShiftSet>),
    /// The longest time without a duty, between the midnights that bound the period's known days.
    /// A duty of the known day before them may reach into it. Such a rule has no `on`.
    LongestRest,
    /// The length of each maximal run of counted, known days on the set, inside the period.
    ///
    /// The maximum rises to the run's length in history. The minimum is judged if both of its
    /// ends are closed, and either the run or the day that closes it lies in the horizon. An end is
    /// closed if the day beyond it is known, counted and in the period, or if `edges` says so. A run
    /// that starts on the first day of the person's history has a closed start.
    Run { shifts: ShiftSet, edges: Edges },
    /// As `Run`, over the weekends that have a known day, each of which is worked if any known day
    /// of it is on the set. Always over `Scope::Horizon`, without `on`.
    ///
    /// A run's length in history counts the weekends that history alone makes worked. A weekend lies
    /// in the horizon if any of its days does. A run from the first weekend has a closed start if that
    /// weekend has a day in history.
    WeekendRun { shifts: ShiftSet, weekend: Weekend, edges: Edges },
    /// Minutes from the end of each day's work to the start of the next, across days off, where the
    /// first is on `after` and the second on `before`. The gap belongs to the second one's day, which
    /// must be counted and in the horizon. It is negative if the two overlap. With `matching`,
    /// a match of that pattern must end on the second one's day.
    Rest { after: ShiftSet, before: ShiftSet, matching: Option<Arc<Pattern>> },
    /// Counted days with a duty whose gap from the one before is among `gaps`. It is a total, so the
    /// gaps in history count too.
    Rests(Gaps),
    /// A value for the `span` minutes from the start of the duty on the period's first day, or none
    /// if that day is unknown or has no duty. It sees the duties of the period's known days, and
    /// takes all other time as free, so it is judged on every period.
    ///
    /// Hours have only a maximum and rests only a minimum. If the first day lies in history, that
    /// limit gives way to the value with every day of the horizon off. Such a rule has no `on`.
    Ahead { span: Minutes, of: Ahead },
    /// Minutes at work in these skills, in a model with a grid. A shift with clock times counts
    /// whole. This measure and those below see no history, and stand in no either-or.
    HoursAs(Arc<[SkillId]>),
    /// The same as a percentage of all minutes at work, rounded up. It has only a hard maximum.
    PercentAs(Arc<[SkillId]>),
    /// Minutes [on the road](super::Routing::travelled) in rounds. It has only a maximum.
    Travel,
    /// Counted days that are not spent on exactly this shift and duty. Its rule counts one day.
    Changed(ShiftId, Arc<Duty>),
    /// How far the start or the length of a designed duty lies from this one's, whichever is
    /// further. Its rule counts one day.
    Moved(Arc<Duty>),
}

impl Measure {
    /// The skills in which it limits time, unless it only puts a price or a ban on each period.
    pub fn limited_skills(&self, limits: Limits, period: Minutes) -> Option<&Arc<[SkillId]>> {
        let each_period = |max: Limit| match max.penalty {
            Penalty::Hard => max.value == 0,
            Penalty::Linear { per, .. } => max.value == 0 && period % per == 0,
            _ => false,
        };
        match self {
            Self::HoursAs(_) if limits.min.is_none() && limits.max.is_none_or(each_period) => None,
            Self::HoursAs(skills) | Self::PercentAs(skills) => Some(skills),
            _ => None,
        }
    }

    /// Whether its values are minutes.
    pub fn is_timed(&self) -> bool {
        matches!(
            self,
            Self::Hours { .. }
                | Self::LongestRest
                | Self::Rest { .. }
                | Self::Ahead { .. }
                | Self::HoursAs(_)
                | Self::Travel
                | Self::Moved(_)
        )
    }
}

/// The gaps, as `Measure::Rest` takes them, that follow a duty on `after` and have such a length.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Gaps {
    pub after: ShiftSet,
    pub at_least: Option<Minutes>,
    pub under: Option<Minutes>,
    /// Whether only those count that hold a day without work.
    pub day_off: bool,
}

impl Gaps {
    pub fn fits(self, gap: Minutes) -> bool {
        self.at_least.is_none_or(|least| gap >= least) && self.under.is_none_or(|end| gap < end)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Ahead {
    /// Paid minutes on the set. A day adds no more than it is on duty before the span ends.
    Hours(ShiftSet),
    LongestRest,
    /// The sum of the rests that have at least `pieces` minutes, which is 0 or more, in the span.
    TotalRest {
        pieces: Minutes,
    },
}

/// Whether a run that touches the first or last day in view is held to the minimum all the same.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Edges {
    pub closed_start: bool,
    pub closed_end: bool,
}

/// A regular expression over days.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Pattern {
    Cell {
        shifts: ShiftSet,
        days: DaySet,
    },
    Sequence(Vec<Pattern>),
    Either(Vec<Pattern>),
    /// From `min` to `max` times, or without end.
    Repeat {
        body: Box<Pattern>,
        min: u32,
        max: Option<u32>,
    },
}

/// Both ends are included, and `min` is never above `max`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Limits {
    pub min: Option<Limit>,
    pub max: Option<Limit>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Limit {
    pub value: i64,
    pub penalty: Penalty,
}

/// What lying outside a limit costs. The units are the started multiples of `per`, which is at least 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Penalty {
    Hard,
    Linear { cost: Cost, per: i64 },
    Squared { cost: Cost, per: i64 },
    Once { cost: Cost },
}
