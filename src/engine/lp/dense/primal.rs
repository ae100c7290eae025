//! The primal method, with steepest-edge pricing (Goldfarb and Reid) and Harris's ratio test.

use multiversion::multiversion;

use super::inverse::Also;
use super::vector::{self, Eight};
use super::{Dense, PRIMAL_TOLERANCE, Place, SMALLEST_PIVOT, Stint, Variable};
use crate::engine::Control;

/// After this many steps of length zero in a row, the bounds are eased apart.
const STALL: u32 = 20;

/// The best variable to enter so far.
struct Choice {
    index: Option<usize>,
    gain: f64,
    weight: f64,
    tolerance: f64,
}

impl Choice {
    fn new(tolerance: f64) -> Self {
        Self { index: None, gain: 0.0, weight: 1.0, tolerance }
    }

    #[inline(always)]
    fn consider(&mut self, index: usize, variable: &Variable) {
        let slope = -variable.reduced * variable.direction();
        let gain = slope * slope.abs();
        if gain * self.weight > self.gain * variable.weight && slope > self.tolerance {
            (self.index, self.gain, self.weight) = (Some(index), gain, variable.weight);
        }
    }
}

impl Dense {
    pub(super) fn primal(&mut self, until: u32, control: &Control<'_>) -> Stint {
        let promising = |index: &usize| {
            let variable = &self.variables[*index];
            -variable.reduced * variable.direction() > self.dual_tolerance
        };
        if !self.movable.iter().any(promising) {
            return Stint::Done;
        }
        let mut entries = 0;
        for &index in &self.movable {
            let variable = &mut self.variables[index];
            entries += variable.column.entries.len() as u64;
            if variable.weight == 0.0 {
                if control.interrupted() {
                    return Stint::More;
                }
                self.inverse.solve(&variable.column.entries, &mut self.alpha);
                variable.weight = 1.0 + vector::dot(&self.alpha, &self.alpha);
            }
        }
        let (mut next, mut stalled) = (self.choose(), 0);
        while let Some(entering) = next {
            if self.iterations >= until || control.interrupted() {
                return Stint::More;
            }
            self.iterations += 1;
            self.work += 300 + 4 * self.rows as u64 + 3 * self.movable.len() as u64 + entries / 4;
            if stalled == STALL {
                self.ease_bounds();
            }
            let variable = &mut self.variables[entering];
            self.inverse.solve(&variable.column.entries, &mut self.alpha);
            let (direction, range) =
                (variable.direction(), variable.upper - variable.lower + 2.0 * variable.slack);
            let blocker = ratio_test(self, direction).filter(|blocker| blocker.1 < range);
            let step = blocker.map_or(range, |blocker| blocker.1);
            if step.is_infinite() {
                return Stint::Trouble;
            }
            stalled = if step < 1e-9 { stalled + 1 } else { 0 };
            vector::add(&mut self.values, -direction * step, &self.alpha);
            if let Some((position, _)) = blocker {
                next = self.enter(entering, position, direction * step);
            } else {
                self.variables[entering].place =
                    if direction > 0.0 { Place::Upper } else { Place::Lower };
                next = self.choose();
            }
        }
        Stint::Done
    }

    fn choose(&self) -> Option<usize> {
        let mut choice = Choice::new(self.dual_tolerance);
        self.movable.iter().for_each(|&index| choice.consider(index, &self.variables[index]));
        choice.index
    }

    /// Pivots, updates the reduced costs and weights, and returns the next variable to enter.
    fn enter(&mut self, entering: usize, position: usize, change: f64) -> Option<usize> {
        let variable = &self.variables[entering];
        let (value, reduced) = (variable.resting() + change, variable.reduced);
        let (scale, weight) =
            (1.0 / self.alpha[position], 1.0 + vector::dot(&self.alpha, &self.alpha));
        let place = if scale * variable.direction() > 0.0 { Place::Lower } else { Place::Upper };
        self.inverse.pivot(
            position,
            &variable.column,
            &self.alpha,
            &mut self.table,
            Also::PrimalPrices,
        );
        let leaving = self.head[position];
        self.exchange(position, entering, value, place);

        let mut choice = Choice::new(self.dual_tolerance);
        for &index in &self.movable {
            let variable = &mut self.variables[index];
            if index == leaving {
                (variable.reduced, variable.weight) =
                    (-reduced * scale, (weight * scale * scale).max(1.0));
            } else {
                let [own, cross] = variable.column.times(&self.table);
                let ratio = own * scale;
                variable.reduced -= ratio * reduced;
                let (updated, least) =
                    (variable.weight + ratio * (ratio * weight - 2.0 * cross), 1.0 + ratio * ratio);
                variable.weight = if updated > least { updated } else { least };
            }
            choice.consider(index, variable);
        }
        choice.index
    }

    fn ease_bounds(&mut self) {
        for (position, &index) in self.head.iter().enumerate() {
            let variable = &mut self.variables[index];
            if variable.slack == 0.0 && variable.lower < variable.upper {
                variable.slack = 1e-5 * (1.0 + self.random.f64());
                self.lowers[position] -= variable.slack;
                self.uppers[position] += variable.slack;
            }
        }
    }
}

/// The position that blocks the entering variable first, give or take the tolerance, and the step.
#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
fn ratio_test(lp: &Dense, direction: f64) -> Option<(usize, f64)> {
    let pieces = || lp.alpha.0.iter().zip(&lp.values.0).zip(lp.lowers.0.iter().zip(&lp.uppers.0));
    let room = |alpha: f64, value: f64, lower: f64, upper: f64| {
        let room = if alpha * direction > 0.0 { value - lower } else { upper - value };
        if room > 0.0 { room } else { 0.0 }
    };
    let mut urgency = Eight::default();
    for ((alpha, value), (lower, upper)) in pieces() {
        for lane in 0..8 {
            let size = if alpha.0[lane].abs() > SMALLEST_PIVOT { alpha.0[lane].abs() } else { 0.0 };
            let own = size
                / (room(alpha.0[lane], value.0[lane], lower.0[lane], upper.0[lane])
                    + PRIMAL_TOLERANCE);
            urgency.0[lane] = if own > urgency.0[lane] { own } else { urgency.0[lane] };
        }
    }
    let longest = 1.0 / std::hint::black_box(urgency).0.into_iter().fold(0.0, f64::max);
    let (mut best, mut largest) = (None, SMALLEST_PIVOT);
    for (piece, ((alpha, value), (lower, upper))) in pieces().enumerate() {
        let own = |lane: usize| room(alpha.0[lane], value.0[lane], lower.0[lane], upper.0[lane]);
        let blocks = |lane: usize| {
            (own(lane) < longest * alpha.0[lane].abs()) & (alpha.0[lane].abs() > largest)
        };
        if (0..8).fold(false, |any, lane| any | blocks(lane)) {
            for lane in 0..8 {
                let size = alpha.0[lane].abs();
                if own(lane) < longest * size && size > largest {
                    (best, largest) = (Some((8 * piece + lane, own(lane) / size)), size);
                }
            }
        }
    }
    best
}
