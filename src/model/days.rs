//! Days, sets of days and weekends.

use std::ops::{BitAnd, BitOr, Not, Range};

/// A day, counted from the first of the horizon. History has negative days.
pub type Day = i32;

const EVERY_WEEKDAY: u8 = 0x7f;

/// Any set of days, before, in and after the horizon.
///
/// It is kept as stretches in each of which the set repeats weekly, so one date and "every Monday"
/// are both small. Equal sets built in different ways may compare unequal.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct DaySet {
    /// The first day of each stretch, ascending from `Day::MIN`, with a bit for each `day mod 7`.
    stretches: Vec<(Day, u8)>,
}

impl DaySet {
    pub fn all() -> Self {
        Self { stretches: vec![(Day::MIN, EVERY_WEEKDAY)] }
    }

    pub fn none() -> Self {
        Self { stretches: vec![(Day::MIN, 0)] }
    }

    pub fn one(day: Day) -> Self {
        Self::range(day..day + 1)
    }

    pub fn range(days: Range<Day>) -> Self {
        if days.is_empty() {
            return Self::none();
        }
        Self { stretches: vec![(Day::MIN, 0), (days.start, EVERY_WEEKDAY), (days.end, 0)] }
    }

    /// Every day that falls on the same weekday as `day`.
    pub fn weekly(day: Day) -> Self {
        Self { stretches: vec![(Day::MIN, weekday_bit(day))] }
    }

    pub fn contains(&self, day: Day) -> bool {
        self.mask_at(day) & weekday_bit(day) != 0
    }

    /// Its members inside `days`, ascending.
    pub fn within(&self, days: Range<Day>) -> impl Iterator<Item = Day> + '_ {
        let first = self.stretch_of(days.start);
        let ends = self.stretches[first + 1..].iter().map(|next| next.0).chain([Day::MAX]);
        self.stretches[first..]
            .iter()
            .zip(ends)
            .take_while(move |((start, _), _)| *start < days.end)
            .filter(|((_, mask), _)| *mask != 0)
            .flat_map(move |(&(start, mask), end)| {
                (start.max(days.start)..end.min(days.end))
                    .filter(move |&day| mask & weekday_bit(day) != 0)
            })
    }

    /// How many stretches it takes, which is what copying or combining it costs.
    pub fn size(&self) -> usize {
        self.stretches.len()
    }

    fn stretch_of(&self, day: Day) -> usize {
        self.stretches.partition_point(|&(start, _)| start <= day) - 1
    }

    fn mask_at(&self, day: Day) -> u8 {
        self.stretches[self.stretch_of(day)].1
    }

    fn combine(&self, other: &Self, merge: fn(u8, u8) -> u8) -> Self {
        let mut stretches: Vec<(Day, u8)> = (self.stretches.iter().chain(&other.stretches))
            .map(|&(start, _)| (start, merge(self.mask_at(start), other.mask_at(start))))
            .collect();
        stretches.sort_unstable();
        stretches.dedup_by_key(|stretch| stretch.1);
        Self { stretches }
    }
}

fn weekday_bit(day: Day) -> u8 {
    1 << day.rem_euclid(7)
}

impl BitOr for &DaySet {
    type Output = DaySet;

    fn bitor(self, other: Self) -> DaySet {
        self.combine(other, |a, b| a | b)
    }
}

impl BitAnd for &DaySet {
    type Output = DaySet;

    fn bitand(self, other: Self) -> DaySet {
        self.combine(other, |a, b| a & b)
    }
}

impl Not for &DaySet {
    type Output = DaySet;

    fn not(self) -> DaySet {
        self.combine(self, |mask, _| !mask & EVERY_WEEKDAY)
    }
}

/// A weekend type: the days `first + 7k .. first + 7k + length`, for every whole `k`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Weekend {
    /// In `0..7`.
    pub first: Day,
    /// In `1..=7`.
    pub length: Day,
}

impl Weekend {
    /// The `k` of the weekend that `day` lies in.
    pub fn number_of(self, day: Day) -> Option<i32> {
        let offset = day - self.first;
        (offset.rem_euclid(7) < self.length).then(|| offset.div_euclid(7))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn operators_agree_with_membership() {
        let sets = [DaySet::weekly(-2), DaySet::range(-3..9), DaySet::one(12), DaySet::none()];
        for (a, b) in sets.iter().flat_map(|a| sets.iter().map(move |b| (a, b))) {
            let mixed = &(a | b) & &!&(a & b);
            let expected: Vec<_> = (-10..20).filter(|&d| a.contains(d) != b.contains(d)).collect();
            assert_eq!(mixed.within(-10..20).collect::<Vec<_>>(), expected);
        }
    }

    #[test]
    fn a_weekend_may_wrap_around_day_zero() {
        let weekend = Weekend { first: 6, length: 2 };
        let numbers = [-1, 0, 1, 6, 7].map(|day| weekend.number_of(day));
        assert_eq!(numbers, [Some(-1), Some(-1), None, Some(0), Some(0)]);
    }
}
