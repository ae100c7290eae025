//! Diving: settle the relaxation, fix what it is surest of, and repeat until it is whole.

use super::control::Control;
use super::domain::Decision;
use super::master::Master;
use super::relaxation::{End, Purpose, Relaxation};
use super::solution::Solution;
use super::{Fault, branching};
use crate::model::{Cost, ShiftSet};

pub struct Dive {
    pub relaxation: Relaxation,
    /// Only solutions that cost less are wanted.
    pub cutoff: Cost,
    pub found: Option<Solution>,
    pub depth: usize,
    /// How much of the solution's fractionality each step rounds away.
    share: f64,
    random: fastrand::Rng,
}

impl Dive {
    pub fn new(relaxation: Relaxation, cutoff: Cost, share: f64, random: fastrand::Rng) -> Self {
        Self { relaxation, cutoff, found: None, depth: 0, share, random }
    }

    /// Goes on for about `work`, and says whether the dive is over.
    pub fn run(&mut self, work: u64, control: &Control<'_>) -> Result<bool, Fault> {
        let until = self.relaxation.work() + work;
        loop {
            match self.relaxation.run(Purpose::Search, self.cutoff, until, control)? {
                End::Paused => return Ok(false),
                End::CutOff => return Ok(true),
                End::Settled => {}
            }
            let master = &self.relaxation.master;
            if let Some(better) = master.rounded().filter(|it| it.cost < self.cutoff) {
                (self.cutoff, self.found) = (better.cost, Some(better));
            }
            let decisions = fixings(master, self.share, &mut self.random);
            if super::knob("D", 0.0) > 0.0 {
                eprintln!(
                    "dive {} lp {:.1} support {} fix {} work {}",
                    self.depth,
                    master.point.objective,
                    master.support().count(),
                    decisions.len(),
                    self.relaxation.work() / 1000000
                );
            }
            if decisions.is_empty() || master.point.objective > self.cutoff as f64 - 0.999 {
                return Ok(true);
            }
            let mut domain = master.domain.clone();
            decisions.into_iter().for_each(|decision| domain.apply(decision));
            self.relaxation.narrow(domain)?;
            self.depth += 1;
        }
    }
}

/// The fractional cells that the master is surest of, or if there are none, one variable rounded.
fn fixings(master: &Master, share: f64, random: &mut fastrand::Rng) -> Vec<Decision> {
    let mut used = vec![Vec::new(); master.problem.blocks.len()];
    master.support().for_each(|(column, value)| used[column.block].push((column, value)));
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
                cells.push((
                    flow + super::knob("DN", 0.05) * random.f64()
                        - super::knob("DT", 0.0) * step as f64 / plan.steps() as f64,
                    flow,
                    decision,
                ));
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
