//! What a day can be spent on, and sets of those.

use std::ops::{BitAnd, BitOr, Sub};

use super::{Minutes, ShiftId, Variant};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Shift {
    pub name: String,
    pub kind: ShiftKind,
}

impl Shift {
    /// Whether it belongs to `work`. Everything else belongs to `off`.
    pub fn is_work(&self) -> bool {
        !matches!(self.kind, ShiftKind::Off | ShiftKind::Leave { .. })
    }

    /// Whether its times come with the roster.
    pub fn is_chosen(&self) -> bool {
        matches!(self.kind, ShiftKind::Designed(_) | ShiftKind::Round)
    }

    pub fn variant(&self) -> Option<&Variant> {
        match &self.kind {
            ShiftKind::Designed(variant) => Some(variant),
            _ => None,
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ShiftKind {
    Off,
    Duty(Timing),
    /// Its times come with the roster. The variants of one design follow one another.
    Designed(Variant),
    /// Its visits and times come with the roster, as [`Routing`](super::Routing) allows them.
    Round,
    /// A day away that counts `credit` towards the hours of any set that holds it.
    Leave {
        credit: Minutes,
    },
    /// Several duties in one day, in order of time. A set written as one of them also holds this.
    Combination(Vec<ShiftId>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Timing {
    /// Neither clock times nor a length; it adds no hours.
    Unknown,
    /// Paid time, without clock times.
    Lasts(Minutes),
    /// Wall-clock minutes after the midnight that opens its day: `start < 1440`, `start < end <= 2880`.
    Clock { start: Minutes, end: Minutes, unpaid: Minutes },
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ShiftSet([u64; 4]);

impl ShiftSet {
    pub const EMPTY: Self = Self([0; 4]);

    pub fn one(shift: ShiftId) -> Self {
        let mut set = Self::EMPTY;
        set.insert(shift);
        set
    }

    pub fn insert(&mut self, shift: ShiftId) {
        self.0[shift.index() / 64] |= 1 << (shift.index() % 64);
    }

    pub fn contains(&self, shift: ShiftId) -> bool {
        self.0[shift.index() / 64] >> (shift.index() % 64) & 1 == 1
    }

    pub fn is_empty(&self) -> bool {
        *self == Self::EMPTY
    }

    pub fn iter(self) -> impl Iterator<Item = ShiftId> {
        (0..4).flat_map(move |word| {
            let nonzero = |bits: u64| (bits != 0).then_some(bits);
            std::iter::successors(nonzero(self.0[word]), move |bits| nonzero(bits & (bits - 1)))
                .map(move |bits| ShiftId(64 * word as u8 + bits.trailing_zeros() as u8))
        })
    }

    fn combine(self, other: Self, merge: fn(u64, u64) -> u64) -> Self {
        Self(std::array::from_fn(|word| merge(self.0[word], other.0[word])))
    }
}

impl FromIterator<ShiftId> for ShiftSet {
    fn from_iter<I: IntoIterator<Item = ShiftId>>(shifts: I) -> Self {
        let mut set = Self::EMPTY;
        shifts.into_iter().for_each(|shift| set.insert(shift));
        set
    }
}

impl BitOr for ShiftSet {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        self.combine(other, |a, b| a | b)
    }
}

impl BitAnd for ShiftSet {
    type Output = Self;

    fn bitand(self, other: Self) -> Self {
        self.combine(other, |a, b| a & b)
    }
}

impl Sub for ShiftSet {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self.combine(other, |a, b| a & !b)
    }
}
