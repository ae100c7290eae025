//! The types of expressions.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Type {
    Int,
    Duration,
    Time,
    /// From one time of day to another, as in `23:00-06:00`.
    Times,
    Date,
    Weekday,
    Text,
    Bool,
    Shifts,
    Days,
    Skills,
    Staff,
    Pattern,
    // The types below have no name in the language.
    Range(Unit),
    /// Something that is measured in one person's row of the roster.
    Measure(Kind),
    /// A weighted sum over people.
    Sum(Unit),
    /// A `worst` or a `spread`.
    Gap(Unit),
    Fair(Unit),
    /// The people whom a client sees.
    Carers,
    /// A comparison that only a roster can settle.
    Claim(Claim),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unit {
    Count,
    Minutes,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Count,
    Hours,
    Weekends,
    Matches,
    Distinct,
    LongestRest,
    Run,
    WeekendRun,
    Rest,
    Rests,
    /// `hours` with `next:`.
    HoursAhead,
    /// `longest_rest` with `next:`, and `total_rest`.
    RestAhead,
    /// `hours` with `as`.
    HoursAs,
    PercentAs,
    Travel,
}

/// What the clauses of a rule are checked against.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Claim {
    pub form: Form,
    pub unit: Unit,
    pub min: bool,
    pub max: bool,
    /// A bit for each kind of personal measure in it.
    kinds: u16,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    /// A range for one personal measure.
    One,
    Either,
    /// Joined with `and`; of use only as a condition.
    Both,
    Sum,
    Gap,
    Fair,
}

pub const NAMED: &[(&str, Type)] = &[
    ("Int", Type::Int),
    ("Duration", Type::Duration),
    ("Time", Type::Time),
    ("Times", Type::Times),
    ("Date", Type::Date),
    ("Weekday", Type::Weekday),
    ("Text", Type::Text),
    ("Bool", Type::Bool),
    ("Shifts", Type::Shifts),
    ("Days", Type::Days),
    ("Skills", Type::Skills),
    ("Staff", Type::Staff),
    ("Pattern", Type::Pattern),
];

impl Type {
    /// Whether a value of this type may stand where `wanted` is needed.
    pub fn fits(self, wanted: Self) -> bool {
        self == wanted
            || matches!(
                (self, wanted),
                (Self::Date | Self::Weekday, Self::Days)
                    | (Self::Text, Self::Shifts | Self::Skills | Self::Staff | Self::Pattern)
                    | (Self::Shifts, Self::Pattern)
                    | (Self::Skills, Self::Staff)
            )
    }

    pub fn is_set(self) -> bool {
        matches!(self, Self::Shifts | Self::Days | Self::Skills | Self::Staff)
    }

    /// The unit of a plain amount.
    pub fn unit(self) -> Option<Unit> {
        match self {
            Self::Int => Some(Unit::Count),
            Self::Duration => Some(Unit::Minutes),
            _ => None,
        }
    }

    /// The unit of a measure that can be added up over people.
    pub fn tally(self) -> Option<Unit> {
        match self {
            Self::Measure(kind) if Kind::TALLIES.contains(&kind) => Some(kind.unit()),
            _ => None,
        }
    }

    pub fn words(self) -> &'static str {
        match self {
            Self::Int => "a whole number",
            Self::Duration => "a duration",
            Self::Time => "a time of day",
            Self::Times => "a stretch of clock time",
            Self::Date => "a date",
            Self::Weekday => "a day of the week",
            Self::Text => "a text",
            Self::Bool => "a truth value",
            Self::Shifts => "a set of shifts",
            Self::Days => "a set of days",
            Self::Skills => "a set of skills",
            Self::Staff => "a set of people",
            Self::Pattern => "a pattern",
            Self::Range(Unit::Count) => "a range of whole numbers",
            Self::Range(Unit::Minutes) => "a range of durations",
            Self::Measure(_) => "a measure of one person's roster",
            Self::Sum(Unit::Count) => "a count over several people",
            Self::Sum(Unit::Minutes) => "a sum of several people's hours",
            Self::Gap(_) => "a measure of unfairness",
            Self::Fair(_) => "a fair share",
            Self::Carers => "a count of the people whom a client sees",
            Self::Claim(_) => "a claim about the roster",
        }
    }
}

impl Unit {
    pub fn amount(self) -> Type {
        match self {
            Self::Count => Type::Int,
            Self::Minutes => Type::Duration,
        }
    }
}

impl Kind {
    pub const TALLIES: &[Self] = &[Self::Count, Self::Hours, Self::Weekends];
    pub const RUNS: &[Self] = &[Self::Run, Self::WeekendRun];
    pub const BY_SKILL: &[Self] = &[Self::HoursAs, Self::PercentAs];
    pub const AHEAD: &[Self] = &[Self::HoursAhead, Self::RestAhead];

    pub fn unit(self) -> Unit {
        match self {
            Self::Hours
            | Self::LongestRest
            | Self::Rest
            | Self::HoursAhead
            | Self::RestAhead
            | Self::HoursAs
            | Self::Travel => Unit::Minutes,
            _ => Unit::Count,
        }
    }
}

impl Claim {
    pub fn personal(kind: Kind, min: bool, max: bool) -> Self {
        Self { form: Form::One, unit: kind.unit(), min, max, kinds: 1 << kind as u16 }
    }

    pub fn ward(form: Form, unit: Unit, min: bool, max: bool) -> Self {
        Self { form, unit, min, max, kinds: 0 }
    }

    pub fn join(self, other: Self, form: Form) -> Self {
        Self { form, unit: Unit::Count, min: false, max: true, kinds: self.kinds | other.kinds }
    }

    pub fn is_personal(self) -> bool {
        self.kinds != 0
    }

    pub fn has_only(self, kinds: &[Kind]) -> bool {
        kinds.iter().fold(self.kinds, |others, &kind| others & !(1 << kind as u16)) == 0
    }

    pub fn has(self, kinds: &[Kind]) -> bool {
        kinds.iter().any(|&kind| self.kinds >> kind as u16 & 1 == 1)
    }
}
