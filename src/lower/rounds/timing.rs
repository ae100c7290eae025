//! When a round can be made, given the order of its visits.
//!
//! A [`Segment`] sums up any stretch of a round in three numbers, after Vidal and others, "A hybrid
//! genetic algorithm with adaptive diversity management for a large class of vehicle routing problems
//! with time-windows". A visit of 30 minutes that starts from 600 to 660, then 10 minutes on the road,
//! then one of 20 minutes from 720 on, has the length 80, starts by 660 and ends at 740 or later.

use std::ops::RangeInclusive;

use crate::model::{Form, Minutes};

/// Further from 0 than any time, with room to add lengths.
pub const NEVER: Minutes = 1 << 40;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Segment {
    /// The least time that it takes, with the waiting that no start avoids.
    pub length: Minutes,
    /// The latest start.
    pub start: Minutes,
    /// The earliest end.
    pub end: Minutes,
}

impl Segment {
    pub const fn anytime(length: Minutes) -> Self {
        Self { length, start: NEVER, end: -NEVER }
    }

    pub fn starting(starts: &RangeInclusive<Minutes>, length: Minutes) -> Self {
        Self { length, start: *starts.end(), end: starts.start() + length }
    }

    /// `None` if `next` cannot be begun in time.
    #[inline]
    pub fn then(self, next: Self) -> Option<Self> {
        let start = self.start.min(next.start - self.length);
        let end = next.end.max(self.end + next.length);
        let length = (self.length + next.length).max(end - start);
        (self.end <= next.start).then_some(Self { length, start, end })
    }

    /// With some minutes on the road after it.
    #[inline]
    pub fn and(self, minutes: Minutes) -> Self {
        Self { length: self.length + minutes, start: self.start, end: self.end + minutes }
    }

    /// With some minutes on the road before it.
    #[inline]
    pub fn after(self, minutes: Minutes) -> Self {
        self.mirrored().and(minutes).mirrored()
    }

    /// As it is when time runs backwards.
    #[inline]
    pub fn mirrored(self) -> Self {
        Self { length: self.length, start: -self.end, end: -self.start }
    }
}

/// When a round may start and end, and how long its break may be.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Leeway {
    pub starts: RangeInclusive<Minutes>,
    pub ends: RangeInclusive<Minutes>,
    pub unpaid: RangeInclusive<Minutes>,
}

/// A round at its shortest, which can start at any time from `earliest` to `latest`. Every longer way
/// to make the same visits with the same break holds one of these.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Slide {
    pub span: Minutes,
    pub unpaid: Minutes,
    pub earliest: Minutes,
    pub latest: Minutes,
}

impl Slide {
    pub fn paid(self) -> Minutes {
        self.span - self.unpaid
    }
}

impl Leeway {
    /// What every round begins with.
    pub fn opening(&self) -> Segment {
        Segment::starting(&self.starts, 0)
    }

    pub fn closing(&self) -> Segment {
        Segment::starting(&self.ends, 0)
    }

    pub fn is_empty(&self) -> bool {
        self.starts.is_empty() || self.ends.is_empty()
    }

    /// A round without a break. `whole` runs from the opening to the closing.
    #[inline]
    pub fn unbroken(&self, whole: Segment, form: &Form) -> Option<Slide> {
        self.fit(whole, -NEVER, NEVER, form)
    }

    /// A round with the form's break between two stretches, each of which has at most `stretch`.
    #[inline]
    pub fn broken(
        &self,
        [first, second]: [Segment; 2],
        form: &Form,
        stretch: Minutes,
    ) -> Option<Slide> {
        let whole = first.and(form.pause?).then(second)?;
        let fits = first.length.max(second.length) <= stretch;
        self.fit(whole, first.end - stretch, second.start + stretch, form).filter(|_| fits)
    }

    #[inline]
    fn fit(&self, whole: Segment, from: Minutes, until: Minutes, form: &Form) -> Option<Slide> {
        let unpaid = form.pause.unwrap_or(0);
        let span = whole.length.max(form.paid.start() + unpaid);
        let earliest = from.max(*self.starts.start()).max(whole.end - span);
        let latest = whole.start.min(until.min(*self.ends.end()) - span);
        let fits = span <= form.paid.end() + unpaid && self.unpaid.contains(&unpaid);
        (fits && earliest <= latest).then_some(Slide { span, unpaid, earliest, latest })
    }
}
