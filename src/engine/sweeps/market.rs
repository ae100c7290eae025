//! A row of the master as a price that responds to supply.

use crate::engine::slack::{self, Slack};
use crate::lower::{Problem, Space};

/// A row with the variables that appear in it alone.
pub struct Market {
    /// Ascending sums, each with what one more unit is worth up to there.
    steps: Vec<(f64, f64)>,
    /// Outside this range the row is missed.
    legal: (f64, f64),
    /// The square of its typical coefficient.
    pub size: f64,
    /// Of the blends and the shared variables.
    pub sum: f64,
    dual: f64,
    /// The mean pull on the dual over the last ten sweeps or so.
    drift: f64,
    /// The dual's mean over the last tenth of the run.
    pub mean: f64,
}

/// One for each row. No unit of its typical size is worth more than `most`.
pub fn markets<S: Space>(problem: &Problem<S>, most: f64) -> Vec<Market> {
    let rows = problem.rows.iter().zip(slack::of_each_row(problem)).zip(problem.row_sizes());
    rows.map(|((row, slacks), size)| {
        let piece = |it: &Slack| (it.cost as f64 / it.factor as f64, (it.factor * it.upper) as f64);
        let mut own: Vec<_> = slacks.iter().map(piece).collect();
        let (size, penalty) = (size as f64, most / size as f64);
        own.sort_by(|a, b| b.0.total_cmp(&a.0));
        let (mut steps, mut lowest) = (Vec::new(), f64::NEG_INFINITY);
        if let Some(min) = row.min {
            let fillers = own.iter().filter(|it| it.1 > 0.0);
            lowest = min as f64 - fillers.clone().map(|it| it.1).sum::<f64>();
            let mut end = lowest;
            steps.push((end, penalty));
            for &(worth, length) in fillers {
                end += length;
                steps.push((end, worth.min(penalty)));
            }
        }
        let mut end = row.max.map_or(f64::INFINITY, |max| max as f64);
        steps.push((end, 0.0));
        for &(worth, length) in own.iter().filter(|it| it.1 < 0.0) {
            end -= length;
            steps.push((end, worth.max(-penalty)));
        }
        steps.push((f64::INFINITY, -penalty));
        let (legal, size) = ((lowest, end), size * size);
        Market { steps, legal, size, sum: 0.0, dual: 0.0, drift: 0.0, mean: 0.0 }
    })
    .collect()
}

impl Market {
    /// What one more unit is worth at `sum`: the dual, moved by `stiffness` for each unit that is
    /// missing or spare, but never past what the row really pays.
    #[inline]
    pub fn price(&self, sum: f64, stiffness: f64) -> f64 {
        let mut price = f64::NEG_INFINITY;
        for &(end, worth) in &self.steps {
            let at_end = self.dual + stiffness / self.size * (end - sum);
            if at_end >= worth {
                return price.max(worth);
            }
            price = at_end;
        }
        price
    }

    /// By how much the row is missed at `sum`, and what that costs.
    pub fn verdict(&self, sum: f64) -> (f64, f64) {
        let (mut from, mut cost) = (f64::NEG_INFINITY, 0.0);
        for &(end, worth) in &self.steps {
            if worth > 0.0 {
                cost += worth * (end - sum.max(from)).max(0.0);
            } else if sum <= from {
                break;
            } else if worth < 0.0 {
                cost -= worth * (sum.min(end) - from);
            }
            from = end;
        }
        ((sum - sum.clamp(self.legal.0, self.legal.1)).abs(), cost)
    }

    /// Moves the dual `share` of the way to the price, after sweep number `done` of a run. A pull that
    /// lasts counts `momentum` times more, which carries a dual far on a slight shortage.
    pub fn follow(&mut self, stiffness: f64, [share, momentum]: [f64; 2], done: usize) {
        let pull = share * (self.price(self.sum, stiffness) - self.dual);
        self.drift += 0.1 * (pull - self.drift);
        self.dual += pull + momentum * self.drift;
        self.mean += (self.dual - self.mean) / (1.0 + 0.1 * done as f64);
    }

    /// Halves the dual, which at the end of a run says more about that run than about the problem.
    pub fn forget(&mut self) {
        (self.dual, self.drift) = (self.dual / 2.0, 0.0);
    }
}
