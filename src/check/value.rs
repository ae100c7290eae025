//! What an expression yields. Types are settled before, so a value need not tell them all apart.

use std::rc::Rc;
use std::sync::Arc;

use jiff::Span;
use jiff::civil::{Date, date};

use crate::model::{
    Arm, DaySet, Measure, Pattern, PlaceId, ShiftSet, SkillId, StaffId, Tally, Term,
};

/// Day number 0, a Monday.
const EPOCH: Date = date(2001, 1, 1);

#[derive(Clone, Debug)]
pub enum Value {
    /// An `Int`; minutes for a `Duration` or `Time`; a [`day_number`]; or a weekday, from Monday.
    Number(i64),
    /// A range, or the two ends of a `Times`.
    Pair(i64, i64),
    Text(Rc<str>),
    Bool(bool),
    Shifts(ShiftSet),
    Days(Rc<DaySet>),
    /// Ascending, each once.
    Skills(Arc<[SkillId]>),
    /// Ascending, each once.
    Staff(Arc<[StaffId]>),
    Pattern(Arc<Pattern>),
    /// Its weekend, if it has one, is filled in by the rule that uses it.
    Measure(Rc<Measure>),
    Ward(Rc<Ward>),
    /// A range for each of one or more personal measures.
    Arms(Rc<Vec<Arm>>),
    /// A ward's quantity, with its minimum and maximum.
    Bounded(Rc<Ward>, Option<i64>, Option<i64>),
}

/// A quantity about several people.
#[derive(Clone, Debug)]
pub enum Ward {
    Sum(Sum),
    Spread(Tally, Arc<[StaffId]>),
    /// As a rule, each member's own share; with a maximum, the worst case.
    Shares(Shares),
    Carers(PlaceId),
}

#[derive(Clone, Debug, Default)]
pub struct Sum {
    pub terms: Vec<Term>,
    /// Terms that count the people who are on a break.
    pub breaks: Vec<Term>,
    pub constant: i64,
    /// Whether it has a `cover`, and so is taken day by day unless a scope is given.
    pub daily: bool,
}

#[derive(Clone, Debug)]
pub struct Shares {
    pub tally: Tally,
    pub among: Arc<[StaffId]>,
    pub total: Option<i64>,
    /// A day number.
    pub since: Option<i64>,
    pub tolerance: Option<i64>,
}

pub fn day_number(date: Date) -> i64 {
    date.duration_since(EPOCH).as_hours() / 24
}

pub fn date_of(number: i64) -> Option<Date> {
    EPOCH.checked_add(Span::new().try_days(number).ok()?).ok()
}

macro_rules! accessors {
    ($($name:ident: $variant:ident -> $ty:ty;)*) => {
        impl Value {$(
            pub fn $name(self) -> $ty {
                match self {
                    Self::$variant(inner) => inner,
                    other => unreachable!("the types allow no {other:?} here"),
                }
            }
        )*}
    };
}

accessors! {
    number: Number -> i64;
    text: Text -> Rc<str>;
    truth: Bool -> bool;
    shifts: Shifts -> ShiftSet;
    days: Days -> Rc<DaySet>;
    skills: Skills -> Arc<[SkillId]>;
    staff: Staff -> Arc<[StaffId]>;
    pattern: Pattern -> Arc<Pattern>;
    measure: Measure -> Rc<Measure>;
    arms: Arms -> Rc<Vec<Arm>>;
}

impl Value {
    pub fn pair(self) -> (i64, i64) {
        match self {
            Self::Pair(first, last) => (first, last),
            other => unreachable!("the types allow no {other:?} here"),
        }
    }
}

impl From<DaySet> for Value {
    fn from(days: DaySet) -> Self {
        Self::Days(Rc::new(days))
    }
}

impl From<Ward> for Value {
    fn from(quantity: Ward) -> Self {
        Self::Ward(Rc::new(quantity))
    }
}

impl Ward {
    /// Roughly the work of making a rule of it.
    pub fn size(&self) -> usize {
        match self {
            Self::Sum(sum) => {
                sum.terms.iter().chain(&sum.breaks).map(|term| 4 + term.people.len() / 64).sum()
            }
            _ => 4,
        }
    }
}
