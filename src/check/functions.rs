//! The built-in names and functions, with their types.

use super::types::{Kind, Type};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Function {
    Measure(Kind),
    Cover,
    OnBreak,
    Carers,
    Fair,
    Worst,
    Spread,
    Select(Selector),
    EarliestStart,
    Size,
    Present,
    ProRata,
    Min,
    Max,
}

/// A function that chooses shifts by their times.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Selector {
    Overlapping,
    Starting,
    Ending,
    LongerThan,
    PaidOver,
    SpanOver,
    BreakUnder,
}

/// A name that every file knows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Constant {
    Work,
    Off,
    Leave,
    Any,
    Everyone,
    Horizon,
    Weekend,
    FirstDay,
    LastDay,
    /// Counted from Monday.
    Weekday(i64),
    Bool(bool),
    /// The empty set of this type.
    None(Type),
}

/// This list is closed: a new bare name could hide a shift or a person that a table declares.
pub const CONSTANTS: &[(&str, Constant, Type)] = &[
    ("work", Constant::Work, Type::Shifts),
    ("off", Constant::Off, Type::Shifts),
    ("leave", Constant::Leave, Type::Shifts),
    ("any", Constant::Any, Type::Shifts),
    ("everyone", Constant::Everyone, Type::Staff),
    ("horizon", Constant::Horizon, Type::Days),
    ("weekend", Constant::Weekend, Type::Days),
    ("first_day", Constant::FirstDay, Type::Date),
    ("last_day", Constant::LastDay, Type::Date),
    ("Mon", Constant::Weekday(0), Type::Weekday),
    ("Tue", Constant::Weekday(1), Type::Weekday),
    ("Wed", Constant::Weekday(2), Type::Weekday),
    ("Thu", Constant::Weekday(3), Type::Weekday),
    ("Fri", Constant::Weekday(4), Type::Weekday),
    ("Sat", Constant::Weekday(5), Type::Weekday),
    ("Sun", Constant::Weekday(6), Type::Weekday),
    ("true", Constant::Bool(true), Type::Bool),
    ("false", Constant::Bool(false), Type::Bool),
    ("none", Constant::None(Type::Shifts), Type::Shifts),
    ("none", Constant::None(Type::Days), Type::Days),
    ("none", Constant::None(Type::Skills), Type::Skills),
    ("none", Constant::None(Type::Staff), Type::Staff),
];

/// What a parameter takes.
#[derive(Clone, Copy, Debug)]
pub enum Takes {
    Exactly(Type),
    /// A `count`, `hours` or `weekends` of one person.
    Tally,
    Fair,
    Set,
    /// The name of a place, or a text.
    Place,
    /// A number or a duration.
    Amount,
    /// A number, a duration, a time or a date.
    Ordered,
    /// An amount in the unit of the first argument.
    LikeFirst,
}

#[derive(Clone, Copy, Debug)]
pub struct Slot<'a> {
    pub name: &'a str,
    pub takes: Takes,
    pub optional: bool,
    /// Whether its argument must be given by name. Such slots come last.
    pub named: bool,
}

const fn needs(name: &str, takes: Takes) -> Slot<'_> {
    Slot { name, takes, optional: false, named: false }
}

const fn may(name: &str, takes: Takes) -> Slot<'_> {
    Slot { name, takes, optional: true, named: true }
}

impl Slot<'_> {
    const fn required(self) -> Self {
        Self { optional: false, ..self }
    }

    const fn positional(self) -> Self {
        Self { named: false, ..self }
    }
}

const DURATION: Takes = Takes::Exactly(Type::Duration);
const SHIFTS: Slot = needs("shifts", Takes::Exactly(Type::Shifts));
const TIMES: Slot = needs("times", Takes::Exactly(Type::Times));
const BY: Slot = may("by", Takes::Exactly(Type::Staff));
const AS: Slot = may("as", Takes::Exactly(Type::Skills));
const TALLY: Slot = needs("measure", Takes::Tally);
const AMONG: Slot = may("among", Takes::Exactly(Type::Staff));
const NEXT: Slot = may("next", DURATION);
const AFTER: Slot = may("after", Takes::Exactly(Type::Shifts));
const AT_LEAST: Slot = may("at_least", DURATION);
const LENGTH: &[Slot] = &[needs("length", DURATION)];
const PAIR: &[Slot] = &[needs("a", Takes::Ordered), needs("b", Takes::LikeFirst)];

/// `distinct` takes any number of sets, so it lists no parameter.
pub const FUNCTIONS: &[(&str, Function, &[Slot])] = &[
    ("count", Function::Measure(Kind::Count), &[SHIFTS, BY]),
    (
        "hours",
        Function::Measure(Kind::Hours),
        &[SHIFTS, BY, may("split", Takes::Exactly(Type::Bool)), NEXT, AS],
    ),
    ("percent", Function::Measure(Kind::PercentAs), &[SHIFTS, AS.required()]),
    ("weekends", Function::Measure(Kind::Weekends), &[SHIFTS, BY]),
    (
        "matches",
        Function::Measure(Kind::Matches),
        &[needs("pattern", Takes::Exactly(Type::Pattern))],
    ),
    ("distinct", Function::Measure(Kind::Distinct), &[]),
    ("longest_rest", Function::Measure(Kind::LongestRest), &[NEXT]),
    ("total_rest", Function::Measure(Kind::RestAhead), &[AT_LEAST.required(), NEXT.required()]),
    ("run", Function::Measure(Kind::Run), &[SHIFTS]),
    ("weekend_run", Function::Measure(Kind::WeekendRun), &[SHIFTS]),
    (
        "rest",
        Function::Measure(Kind::Rest),
        &[
            AFTER,
            may("before", Takes::Exactly(Type::Shifts)),
            may("matching", Takes::Exactly(Type::Pattern)),
        ],
    ),
    (
        "rests",
        Function::Measure(Kind::Rests),
        &[may("under", DURATION), AT_LEAST, AFTER, may("day_off", Takes::Exactly(Type::Bool))],
    ),
    ("travel", Function::Measure(Kind::Travel), &[]),
    ("carers", Function::Carers, &[needs("client", Takes::Place)]),
    ("cover", Function::Cover, &[SHIFTS, BY, AS]),
    ("on_break", Function::OnBreak, &[SHIFTS, BY]),
    (
        "fair",
        Function::Fair,
        &[
            TALLY,
            AMONG,
            may("total", Takes::LikeFirst),
            may("since", Takes::Exactly(Type::Date)),
            may("tolerance", Takes::LikeFirst),
        ],
    ),
    ("worst", Function::Worst, &[needs("share", Takes::Fair)]),
    ("spread", Function::Spread, &[TALLY, AMONG]),
    ("overlapping", Function::Select(Selector::Overlapping), &[TIMES, AT_LEAST.positional()]),
    ("starting", Function::Select(Selector::Starting), &[TIMES]),
    ("ending", Function::Select(Selector::Ending), &[TIMES]),
    ("longer_than", Function::Select(Selector::LongerThan), LENGTH),
    ("paid_over", Function::Select(Selector::PaidOver), LENGTH),
    ("span_over", Function::Select(Selector::SpanOver), LENGTH),
    ("break_under", Function::Select(Selector::BreakUnder), LENGTH),
    ("earliest_start", Function::EarliestStart, &[SHIFTS]),
    ("size", Function::Size, &[needs("set", Takes::Set)]),
    ("present", Function::Present, &[may("who", Takes::Exactly(Type::Staff)).positional()]),
    ("pro_rata", Function::ProRata, &[needs("amount", Takes::Amount)]),
    ("min", Function::Min, PAIR),
    ("max", Function::Max, PAIR),
];
