//! How the prices respond through one run of sweeps.

/// Each pair is a value at the start of the run and at its end. Prices are shares of a typical cost.
#[derive(Clone, Copy, Debug)]
pub struct Recipe {
    /// How far a price moves for each unit that is missing or spare.
    pub stiffness: [f64; 2],
    /// How far a seat allows for its own part in the prices. At 1 it holds one column, and sees what
    /// another would really change. At 0 it blends columns as the relaxation does. In between, blends
    /// lean ever more towards whole columns.
    pub focus: [f64; 2],
    /// The share of the run after which the focus has its last value, and the power by which it grows.
    pub ramp: (f64, i32),
    /// A dual follows its price as if that were no stiffer than this.
    pub pull: f64,
    pub momentum: f64,
    /// Added to each cell's price at random, so that equally good columns take turns.
    pub noise: f64,
}

impl Recipe {
    /// Whole columns throughout.
    pub const WHOLE: Self = Self {
        stiffness: [0.02, 1.0],
        focus: [1.0; 2],
        ramp: (1.0, 1),
        pull: 0.02,
        momentum: 3.0,
        noise: 0.0625,
    };
    /// From the relaxation's blends to whole columns.
    pub const BLENDED: Self =
        Self { stiffness: [0.1, 0.4], focus: [0.0, 1.0], ramp: (1.0, 2), pull: 0.1, ..Self::WHOLE };
    /// For many alike people, whose blends stay even until the focus is nearly full.
    pub const CROWDED: Self = Self {
        stiffness: [0.3, 0.7],
        focus: [0.75, 1.0],
        ramp: (0.8, 1),
        momentum: 0.0,
        ..Self::WHOLE
    };

    /// Ever softer, so that the duals settle. `runs` have gone before.
    pub fn settling(runs: i32, blends: bool) -> Self {
        let (paces, focus): ([f64; 2], _) =
            if blends { ([0.85; 2], 0.0) } else { ([0.7, 0.6], 1.0) };
        let stiffness = [0.1 * paces[0].powi(runs), 0.002 * paces[1].powi(runs)];
        Self { stiffness, focus: [focus; 2], pull: f64::INFINITY, noise: 0.004, ..Self::WHOLE }
    }

    /// The stiffness and the focus, once this share of the run is done.
    pub fn at(&self, done: f64) -> (f64, f64) {
        let (Self { stiffness, focus, .. }, risen) =
            (self, (done / self.ramp.0).min(1.0).powi(self.ramp.1));
        (
            stiffness[0] * (stiffness[1] / stiffness[0]).powf(done),
            focus[0] + (focus[1] - focus[0]) * risen,
        )
    }
}

/// By how much some columns miss the rows, and what they cost.
pub type Verdict = (f64, f64);
pub const UNSEEN: Verdict = (f64::INFINITY, f64::INFINITY);

/// The recipe that does worse gets one sweep in this many, once it has had its fair sweeps.
const LOSERS_TURN: usize = 6;
const FAIR_SWEEPS: usize = 112;
const FIRST_RUN: usize = 16;

struct Rival {
    recipe: Recipe,
    /// Of its next run, and of all so far.
    length: usize,
    sweeps: usize,
    /// The best of its runs up to each power of two in length.
    bests: Vec<Verdict>,
}

impl Rival {
    fn best(&self) -> Verdict {
        self.bests.last().copied().unwrap_or(UNSEEN)
    }

    fn is_due(&self, leader: &Self) -> bool {
        self.sweeps < FAIR_SWEEPS.min(leader.sweeps)
            || (LOSERS_TURN - 1) * (self.sweeps + self.length) <= leader.sweeps
    }
}

/// The recipes with blends. The first is the present one.
pub struct Rivals([Rival; 2]);

impl Default for Rivals {
    fn default() -> Self {
        let rival = |recipe| Rival { recipe, length: FIRST_RUN, sweeps: 0, bests: Vec::new() };
        Self([Recipe::CROWDED, Recipe::BLENDED].map(rival))
    }
}

impl Rivals {
    /// With the length of its run.
    pub fn present(&self) -> (Recipe, usize) {
        (self.0[0].recipe, self.0[0].length)
    }

    pub fn best(&self) -> Verdict {
        if self.0[1].best() < self.0[0].best() { self.0[1].best() } else { self.0[0].best() }
    }

    /// Ends a run. Runs grow fast while that gains, and otherwise a fresh start is worth more.
    /// The recipes are compared at the same length, since a longer run flatters either.
    pub fn record(&mut self, verdict: Verdict) {
        let [own, other] = &mut self.0;
        let (before, level) = (own.best(), own.length.ilog2() as usize);
        own.bests.resize(level + 1, before);
        own.sweeps += own.length;
        if verdict < before {
            (own.bests[level], own.length) = (verdict, 2 * own.length);
        } else {
            own.length += own.length / 8;
        }
        let is_behind =
            own.bests.iter().zip(&other.bests).next_back().is_some_and(|it| it.1 < it.0);
        if if is_behind { !own.is_due(other) } else { other.is_due(own) } {
            self.0.swap(0, 1);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_recipe_that_only_wins_short_runs_gets_few_sweeps() {
        let (mut rivals, mut sweeps) = (Rivals::default(), [0; 2]);
        for _ in 0..14 {
            let (recipe, length) = rivals.present();
            let is_blended = recipe.focus[0] == 0.0;
            sweeps[usize::from(is_blended)] += length;
            let (floor, haste) = if is_blended { (100.0, 4_000.0) } else { (150.0, 1_600.0) };
            rivals.record((0.0, floor + haste / length as f64));
        }
        assert!(sweeps[1] > 4 * sweeps[0] && sweeps[0] > FAIR_SWEEPS, "{sweeps:?}");
    }
}
