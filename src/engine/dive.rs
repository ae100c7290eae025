//! Diving: settle the relaxation, fix what it is surest of, and repeat until it is whole.
//!
//! It works from the first day to the last. What a rounding upsets can then be made up on the days
//! that are still open, whereas fixings all over the horizon leave gaps that nothing fits.

use super::control::Control;
use super::domain::{Decision, Domain};
use super::master::Master;
use super::relaxation::{End, Purpose, Relaxation, Start};
use super::solution::Solution;
use super::{Fault, branching};
use crate::model::{Cost, ShiftSet};

/// How much surer the master must be of a cell for each day that it lies later.
const LATENESS: f64 = 0.07;
/// Added at random, so that dives differ.
const NOISE: f64 = 0.1;

/// A step that can be taken back.
struct Step {
    before: Domain,
    value: f64,
    decisions: Vec<Decision>,
}

/// A point on the way down, from which another dive can set out.
pub struct Ledge {
    pub start: Start,
    pub domain: Domain,
    pub value: f64,
}

pub struct Dive {
    pub relaxation: Relaxation,
    /// Only solutions that cost less are wanted.
    cutoff: Cost,
    pub found: Option<Solution>,
    depth: usize,
    reported: u64,
    /// How much of the solution's fractionality each step rounds away.
    share: f64,
    /// How many more steps may be taken back.
    retreats: u32,
    last: Option<Step>,
    /// Collected if it is `Some`.
    pub ledges: Option<Vec<Ledge>>,
    random: fastrand::Rng,
}

impl Dive {
    pub fn new(
        relaxation: Relaxation,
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

    fn take(&mut self, step: Step) -> Result<(), Fault> {
        let mut domain = step.before.clone();
        step.decisions.iter().for_each(|&decision| domain.apply(decision));
        self.last = Some(step);
        self.relaxation.leap(domain)
    }

    /// Takes the last step again with fewer decisions, or with the opposite of its only one.
    fn retreat(&mut self) -> Result<bool, Fault> {
        let Some(mut step) = self.last.take().filter(|_| self.retreats > 0) else {
            return Ok(false);
        };
        self.retreats -= 1;
        if let [only] = step.decisions[..] {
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

/// The fractional cells that the master is surest of, or if there are none, one variable rounded.
fn fixings(master: &Master, share: f64, random: &mut fastrand::Rng) -> Vec<Decision> {
    let used = master.support_by_block();
    let mut cells: Vec<(f64, f64, Decision)> = Vec::new();
    for (block, columns) in used.iter().enumerate().filter(|(_, columns)| columns.len() > 1) {
        let plan = &master.problem.blocks[block].plan;
        let mut flows = vec![0.0; plan.shifts()];
        for step in 0..plan.steps() {
            flows.fill(0.0);
            columns.iter().for_each(|(column, value)| flows[column.shifts[step].index()] += value);
            let shifts = master.domain.allowed[block][step].iter();
            let Some(shift) = shifts.max_by(|a, b| flows[a.index()].total_cmp(&flows[b.index()]))
            else {
                continue;
            };
            let flow = flows[shift.index()];
            if flow < 1.0 - 1e-5 {
                let decision = Decision::Cell { block, step, shifts: ShiftSet::one(shift) };
                cells.push((flow + NOISE * random.f64() - LATENESS * step as f64, flow, decision));
            }
        }
    }
    if cells.is_empty() {
        return branching::variable_splits(master).take(1).map(|split| split.sides[0]).collect();
    }
    cells.sort_by(|a, b| b.0.total_cmp(&a.0));
    // While the doubts add up to less than 1, some column of each block keeps all its fixings.
    let mut doubts = vec![0.0; used.len()];
    let mut allowance = share * cells.iter().map(|cell| 1.0 - cell.1).sum::<f64>();
    let mut decisions = Vec::new();
    for (_, flow, decision) in cells {
        let Decision::Cell { block, .. } = decision else { continue };
        if doubts[block] == 0.0 || doubts[block] + 1.0 - flow < 0.9 {
            doubts[block] += 1.0 - flow;
            decisions.push(decision);
            allowance -= 1.0 - flow;
        }
        if allowance <= 0.0 {
            break;
        }
    }
    decisions
}
