//! Resources: what a personal rule must remember from one day to the next, and what it charges.
//!
//! This follows section 4 of Legrain and Omer, "A dedicated pricing algorithm to solve a large
//! family of nurse scheduling problems with branch-and-price". Each period of each rule is one
//! [`Resource`]. For `run(work) in 2..3`, the days `work work work work off work off` take its
//! value through `1 2 3 3 0 1 0`, with a charge on the fourth day and on the last.

mod ahead;
mod build;
mod linear;
mod matcher;
mod penalty;
mod rest;
mod run;
mod total;

use std::ops::Range;

use crate::model::{Calendar, Cost, Day, Limit, Limits, Penalty, ShiftId};

pub use build::{LoweredRule, lower_rule};
pub use linear::Linear;
pub use penalty::{charge, outside, worst};
pub use total::Total;

/// No duty ends later than this after its day opens, whatever the clocks do.
const LONGEST_DAY: i64 = 3 * 1440;

/// The state of one track.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Slot {
    memory: u64,
    value: i64,
}

impl Slot {
    /// A cheap number that tends to differ between nearby states.
    pub fn digest(self) -> usize {
        (self.value ^ self.value >> 4 ^ self.value >> 8) as usize ^ (self.memory as usize) << 3
    }

    /// Nothing that follows can break the rule or cost anything.
    const DONE: Self = Self { memory: 0, value: i64::MIN };
    /// This arm of an either-or is lost.
    const FAILED: Self = Self { memory: 1, value: i64::MIN };
}

/// Follows one measure through one period.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Track {
    Total(Total),
    Run(run::Run),
    Rest(rest::Rest),
    Ahead(ahead::Lookahead),
}

impl Track {
    fn extend(&self, clock: &Calendar, day: Day, slot: &mut Slot, shift: ShiftId) -> Option<Cost> {
        match self {
            _ if *slot == Slot::DONE => Some(0),
            Self::Total(total) => total.extend(clock, day, slot, shift),
            Self::Run(run) => run.extend(day, slot, shift),
            Self::Rest(rest) => rest.extend(clock, day, slot, shift),
            Self::Ahead(ahead) => ahead.extend(clock, day, slot, shift),
        }
    }

    fn worse(&self, day: Day, p: Slot, q: Slot) -> Option<Cost> {
        match self {
            _ if p == q || p == Slot::DONE || q == Slot::FAILED => Some(0),
            _ if q == Slot::DONE || p == Slot::FAILED => None,
            Self::Total(total) => total.worse(day, p, q),
            Self::Run(run) => run.worse(p, q),
            Self::Rest(rest) => rest.worse(p, q),
            Self::Ahead(ahead) => ahead.worse(p, q),
        }
    }
}

/// One rule over one period. Its state is one [`Slot`] for each track.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Resource {
    /// The days of the horizon that it looks at. It settles everything on the last of them.
    pub span: Range<Day>,
    tracks: Vec<Track>,
    /// For an either-or, what it costs if every track fails. Otherwise there is one track.
    any_of: Option<Penalty>,
}

impl Resource {
    pub fn width(&self) -> usize {
        self.tracks.len()
    }

    /// Moves the state over `day`. Returns the charge, or `None` if a hard rule is broken.
    pub fn extend(
        &self,
        clock: &Calendar,
        day: Day,
        state: &mut [Slot],
        shift: ShiftId,
    ) -> Option<Cost> {
        let Some(penalty) = self.any_of else {
            return self.tracks[0].extend(clock, day, &mut state[0], shift);
        };
        for (track, slot) in self.tracks.iter().zip(&mut *state) {
            if *slot != Slot::FAILED && track.extend(clock, day, slot, shift).is_none() {
                *slot = Slot::FAILED;
            }
        }
        let lost = state.iter().all(|&slot| slot == Slot::FAILED);
        if lost || state.contains(&Slot::DONE) {
            state.fill(Slot::DONE);
        }
        charge(penalty, i64::from(lost))
    }

    /// After `day`, the most that any continuation can cost from `p` beyond what it costs from `q`.
    /// `None` if one that is legal from `q` might not be legal from `p`.
    pub fn worse(&self, day: Day, p: &[Slot], q: &[Slot]) -> Option<Cost> {
        let tracks = self.tracks.iter().zip(p).zip(q);
        let gap: Option<Cost> = tracks.map(|((track, &p), &q)| track.worse(day, p, q)).sum();
        gap.or_else(|| charge(self.any_of?, 1))
    }

    /// This resource as a counter that prices on cells can stand in for, if it is one.
    pub fn as_linear(&self) -> Option<Linear<'_>> {
        match (self.any_of, self.tracks.as_slice()) {
            (None, [Track::Total(total)]) => Linear::new(total),
            _ => None,
        }
    }

    /// For a count of weekends, a resource without limits that charges 1 whenever this one counts.
    pub fn marker(&self, start: &[Slot]) -> Option<(Self, Vec<Slot>)> {
        let Track::Total(total) = self
            .tracks
            .first()
            .filter(|_| self.as_linear().is_some() && self.as_sum().is_none())?
        else {
            return None;
        };
        let max = Some(Limit { value: 0, penalty: Penalty::Linear { cost: 1, per: 1 } });
        let tracks =
            vec![Track::Total(Total { limits: Limits { min: None, max }, ..total.clone() })];
        Some((Self { tracks, ..self.clone() }, vec![Slot { value: 0, ..start[0] }]))
    }

    /// Whether, from `start`, it charges each day by itself.
    pub fn is_daily(&self, start: &[Slot]) -> bool {
        self.span.len() == 1 || self.as_sum().is_some_and(|sum| sum.is_memoryless(start[0]))
    }

    /// Whether it is settled for free on its first day, whatever that is spent on.
    pub fn is_idle(
        &self,
        clock: &Calendar,
        start: &[Slot],
        mut shifts: impl Iterator<Item = ShiftId>,
    ) -> bool {
        let mut state = start.to_vec();
        shifts.all(|shift| {
            state.copy_from_slice(start);
            self.extend(clock, self.span.start, &mut state, shift) == Some(0)
                && state[0] == Slot::DONE
        })
    }

    /// The track, if this is a plain sum of what each day adds.
    pub fn as_sum(&self) -> Option<&Total> {
        match (self.any_of, self.tracks.as_slice()) {
            (None, [Track::Total(total)]) if total.is_sum() => Some(total),
            _ => None,
        }
    }
}
