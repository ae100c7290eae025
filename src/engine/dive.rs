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
    random: fastrand::Rng,
}

impl Dive {
    pub fn new(relaxation: Relaxation, cutoff: Cost, random: fastrand::Rng) -> Self {
        Self { relaxation, cutoff, found: None, depth: 0, random }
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
            let decisions = fixings(master, &mut self.random);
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

/// The largest fractional columns, or if there are none, the rounding of one variable.
fn fixings(master: &Master, random: &mut fastrand::Rng) -> Vec<Decision> {
    let fractional = master.support().filter(|used| used.1 < 1.0 - 1e-5 && used.1 > 1e-5);
    let mut columns: Vec<_> =
        fractional.map(|(column, value)| (column, value, value + 0.1 * random.f64())).collect();
    columns.sort_by(|a, b| b.2.total_cmp(&a.2));
    if columns.is_empty() {
        return branching::variable_splits(master).take(1).map(|split| split.sides[0]).collect();
    }
    let sure = columns
        .iter()
        .skip(1)
        .filter(|it| it.1 > super::knob("SURE", 0.8) && it.0.block != columns[0].0.block);
    let cells = columns[..1].iter().chain(sure).flat_map(|(column, ..)| {
        let days = column.shifts.iter().enumerate();
        days.map(|(step, &shift)| Decision::Cell {
            block: column.block,
            step,
            shifts: ShiftSet::one(shift),
        })
    });
    cells.collect()
}
