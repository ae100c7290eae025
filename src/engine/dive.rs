//! Diving: settle the relaxation, fix what it is surest of, and repeat until it is whole.
//!
//! It works from the first day to the last. What a rounding upsets can then be made up on the days
//! that are still open, whereas fixings all over the horizon leave gaps that nothing fits.

use super::control::Control;
use super::domain::{Decision, Domain};
use super::kind::Kind;
use super::master::Master;
use super::relaxation::{End, Purpose, Relaxation, Start};
use super::solution::Solution;
use super::{Fault, branching};
use crate::model::Cost;

/// How much surer the master must be of a cell for each day that it lies later.
const LATENESS: f64 = 0.07;
/// Added at random, so that dives differ.
const NOISE: f64 = 0.1;

/// Something that this `share` of a block's columns in the master's solution agree on.
pub struct Leaning<K: Kind> {
    pub block: usize,
    pub day: usize,
    pub share: f64,
    pub decision: Decision<K>,
}

/// A step that can be taken back.
struct Step<K: Kind> {
    before: Domain<K>,
    value: f64,
    decisions: Vec<Decision<K>>,
}

/// A point on the way down, from which another dive can set out.
pub struct Ledge<K: Kind> {
    pub start: Start<K>,
    pub domain: Domain<K>,
    pub value: f64,
}

pub struct Dive<K: Kind> {
    pub relaxation: Relaxation<K>,
    /// Only solutions that cost less are wanted.
    cutoff: Cost,
    pub found: Option<Solution<K>>,
    depth: usize,
    reported: u64,
    /// How much of the solution's fractionality each step rounds away.
    share: f64,
    /// How many more steps may be taken back.
    retreats: u32,
    last: Option<Step<K>>,
    /// Collected if it is `Some`.
    pub ledges: Option<Vec<Ledge<K>>>,
    random: fastrand::Rng,
}

impl<K: Kind> Dive<K> {
    pub fn new(
        relaxation: Relaxation<K>,
        cutoff: Cost,
        share: f64,
        retreats: u32,
        random: fastrand::Rng,
    ) -> Self {
        Self {
            relaxation,
            cutoff,
            found: None,
            depth: 0,
            reported: 0,
            share,
            retreats,
            last: None,
            ledges: None,
            random,
        }
    }

    /// Goes on for about `work`. Says whether the dive is over, and how much work it has done since
    /// it last said so.
    pub fn run(&mut self, work: u64, control: &Control<'_>) -> Result<(bool, u64), Fault> {
        let over = self.descend(self.relaxation.work() + work, control)?;
        let before = std::mem::replace(&mut self.reported, self.relaxation.work());
        Ok((over, self.reported - before))
    }

    fn descend(&mut self, until: u64, control: &Control<'_>) -> Result<bool, Fault> {
        loop {
            // A step that loses much is cut off early, and tried another way.
            let tolerable =
                self.last.as_ref().filter(|_| self.retreats > 0).map_or(Cost::MAX, |last| {
                    let room = (self.cutoff as f64 - last.value).min(0.1 * last.value);
                    (last.value + (0.2 * room).max(self.relaxation.grain as f64)).ceil() as Cost + 1
                });
            let end =
                self.relaxation.run(Purpose::Search, self.cutoff.min(tolerable), until, control)?;
            let master = &self.relaxation.master;
            if end == End::Paused {
                return Ok(false);
            } else if let Some(better) = (end == End::Settled)
                .then(|| master.rounded())
                .flatten()
                .filter(|it| it.cost < self.cutoff)
            {
                (self.cutoff, self.found) = (better.cost, Some(better));
            }
            let value = master.point.objective;
            let hopeful = end == End::Settled && value < self.cutoff.min(tolerable) as f64 - 0.999;
            let decisions =
                if hopeful { fixings(master, self.share, &mut self.random) } else { Vec::new() };
            if !decisions.is_empty() {
                if let Some(ledges) = self.ledges.as_mut().filter(|_| self.depth > 0) {
                    ledges.push(Ledge {
                        start: self.relaxation.save(),
                        domain: master.domain.clone(),
                        value,
                    });
                }
                self.take(Step { before: master.domain.clone(), value, decisions })?;
            } else if hopeful || !self.retreat()? {
                return Ok(true);
            }
            self.depth += 1;
        }
    }

    fn take(&mut self, step: Step<K>) -> Result<(), Fault> {
        let domain = step.before.with(&step.decisions);
        self.last = Some(step);
        self.relaxation.leap(domain)
    }

    /// Takes the last step again with fewer decisions, or with the opposite of its only one.
    fn retreat(&mut self) -> Result<bool, Fault> {
        let Some(mut step) = self.last.take().filter(|_| self.retreats > 0) else {
            return Ok(false);
        };
        self.retreats -= 1;
        if let [only] = &step.decisions[..] {
            step.decisions = vec![step.before.opposite(only)];
            self.take(step)?;
            self.last = None;
        } else {
            step.decisions.truncate(step.decisions.len().div_ceil(4));
            self.take(step)?;
        }
        Ok(true)
    }
}

/// What the master is surest of, or if nothing about a block is open, one variable rounded.
fn fixings<K: Kind>(
    master: &Master<K>,
    share: f64,
    random: &mut fastrand::Rng,
) -> Vec<Decision<K>> {
    let mut leanings = K::leanings(master);
    if leanings.is_empty() {
        return branching::variable_splits(master)
            .take(1)
            .map(|split| split.sides[0].clone())
            .collect();
    }
    let mut allowance = share * leanings.iter().map(|it| 1.0 - it.share).sum::<f64>();
    let rank = |it: Leaning<K>| (it.share + NOISE * random.f64() - LATENESS * it.day as f64, it);
    let mut ranked: Vec<_> = leanings.drain(..).map(rank).collect();
    ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
    // While the doubts add up to less than 1, some column of each block keeps all its fixings.
    let mut doubts = vec![0.0; master.problem.blocks.len()];
    let mut decisions = Vec::new();
    for (_, Leaning { block, share, decision, .. }) in ranked {
        if doubts[block] == 0.0 || doubts[block] + 1.0 - share < 0.9 {
            doubts[block] += 1.0 - share;
            decisions.push(decision);
            allowance -= 1.0 - share;
        }
        if allowance <= 0.0 {
            break;
        }
    }
    decisions
}
