//! Shifts whose times the solver chooses.

use std::sync::Arc;

use super::{DAY, Interval, Minutes, OriginId};

/// The periods into which a model cuts time, from the midnight that opens day 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Grid {
    /// Every midnight lies on it.
    pub period: Minutes,
    /// Whether time past the end of the horizon is covered at its start.
    pub wraps: bool,
}

/// `first`, `first + every` and so on, up to `last`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Steps {
    pub first: Minutes,
    pub last: Minutes,
    pub every: Minutes,
}

impl Steps {
    pub fn contains(self, value: Minutes) -> bool {
        (self.first..=self.last).contains(&value) && (value - self.first) % self.every == 0
    }

    pub fn iter(self) -> impl Iterator<Item = Minutes> {
        (self.first..=self.last).step_by(self.every as usize)
    }
}

/// Stretches of work with an unpaid break between each two.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Layout {
    /// What the stretches may add up to.
    pub work: Steps,
    /// Their lengths, in order.
    pub breaks: Vec<Minutes>,
}

/// What a duty may look like. All its times lie on the grid.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Design {
    pub origin: OriginId,
    /// Wall-clock minutes after the midnight that opens its day. Ascending, and under 1440.
    pub starts: Vec<Minutes>,
    pub layouts: Vec<Layout>,
    /// The shortest and the longest stretch of work.
    pub stretch: (Minutes, Minutes),
    /// The shortest unbroken stay in one skill.
    pub block: Minutes,
    /// If there are opening hours, the duty lies inside one of these, which do not touch.
    pub open: Option<Vec<Interval>>,
}

impl Design {
    /// The amounts of work in a layout that its stretches can add up to.
    pub fn lengths(&self, layout: &Layout) -> impl Iterator<Item = Minutes> + use<> {
        let count = layout.breaks.len() as Minutes + 1;
        let possible = count * self.stretch.0.max(self.block)..=count * self.stretch.1;
        layout.work.iter().filter(move |work| possible.contains(work))
    }

    /// Every start with every length, whatever the opening hours.
    pub fn outlines(&self) -> impl Iterator<Item = Outline> + '_ {
        self.layouts.iter().flat_map(move |layout| {
            let unpaid: Minutes = layout.breaks.iter().sum();
            self.lengths(layout).flat_map(move |paid| {
                self.starts.iter().map(move |&start| Outline {
                    start,
                    end: start + paid + unpaid,
                    paid,
                })
            })
        })
    }

    pub fn is_open(&self, during: Interval) -> bool {
        let inside = |open: &Interval| open.start <= during.start && during.end <= open.end;
        self.open.as_ref().is_none_or(|open| open.iter().any(inside))
    }
}

/// The duties of a design that the model's selections do not tell apart.
///
/// A selection such as `longer_than(8h)` may hold for only some duties of a design. The design is
/// then several shifts of one name, so that a rule still speaks of plain sets of shifts.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Variant {
    pub design: Arc<Design>,
    /// Each selection that splits the design, and whether it holds here.
    pub traits: Vec<(Selection, bool)>,
}

impl Variant {
    pub fn holds(&self, outline: Outline) -> bool {
        self.traits.iter().all(|&(selection, holds)| selection.holds(outline) == holds)
    }

    pub fn outlines(&self) -> impl Iterator<Item = Outline> + '_ {
        self.design.outlines().filter(|&outline| self.holds(outline))
    }
}

/// A duty as selections see it: its start by the clock, that plus its length, and its paid time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Outline {
    pub start: Minutes,
    pub end: Minutes,
    pub paid: Minutes,
}

/// A choice of duties by their times. An interval is one of the clock, on every day.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Selection {
    Starting(Interval),
    Ending(Interval),
    /// By at least this much.
    Overlapping(Interval, Minutes),
    /// Past the midnight that closes its day.
    Overnight,
    LongerThan(Minutes),
    PaidOver(Minutes),
    BreakUnder(Minutes),
}

impl Selection {
    pub fn holds(self, Outline { start, end, paid }: Outline) -> bool {
        let inside = |time: Minutes, times: Interval| {
            (time - times.start).rem_euclid(DAY) < times.end - times.start
        };
        match self {
            Self::Starting(times) => inside(start, times),
            Self::Ending(times) => inside(end - 1, times),
            Self::Overlapping(times, least) => {
                let on = |day: Minutes| end.min(times.end + day) - start.max(times.start + day);
                [-DAY, 0, DAY].into_iter().map(|day| on(day).max(0)).sum::<Minutes>() >= least
            }
            Self::Overnight => end > DAY,
            Self::LongerThan(length) => end - start > length,
            Self::PaidOver(length) => paid > length,
            Self::BreakUnder(length) => end - start - paid < length,
        }
    }
}
