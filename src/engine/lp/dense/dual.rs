//! The dual method, with steepest-edge pricing (Forrest and Goldfarb) and Harris's ratio test.

use super::inverse::Also;
use super::vector::{self, Vector};
use super::{Dense, PRIMAL_TOLERANCE, Place, SMALLEST_PIVOT, Stint};
use crate::engine::Control;

impl Dense {
    pub(super) fn dual(&mut self, until: u32, control: &Control<'_>) -> Stint {
        self.shift_costs();
        self.inverse.row_lengths(&mut self.random, &mut self.lengths);
        let entries: usize =
            self.movable.iter().map(|&it| self.variables[it].column.entries.len()).sum();
        let (mut row, mut crossed) = (Vec::new(), Vector::zeros(self.rows));
        while let Some((position, excess)) = self.most_infeasible() {
            if self.iterations >= until || control.interrupted() {
                return Stint::More;
            }
            self.iterations += 1;
            self.work += (300 + 6 * self.rows + 5 * self.movable.len() + entries / 4) as u64;
            let length = self.inverse.row(position, &mut self.table);
            let Some((entering, own)) = self.dual_ratio_test(excess.signum(), &mut row) else {
                return Stint::Trouble;
            };
            self.inverse.solve(&self.variables[entering].column.entries, &mut self.alpha);
            let pivot = self.alpha[position];
            if (pivot - own).abs() > 1e-6 * pivot.abs() {
                return Stint::Trouble;
            }
            let variable = &mut self.variables[entering];
            if variable.reduced * variable.direction() < 0.0 {
                variable.shift -= std::mem::take(&mut variable.reduced);
            }
            let (price, change) = (variable.reduced / pivot, excess / pivot);
            let value = variable.resting() + change;
            row.iter().for_each(|&(index, own)| self.variables[index].reduced -= price * own);
            let leaving = &mut self.variables[self.head[position]];
            (leaving.reduced, leaving.weight) = (-price, 0.0);
            vector::add(&mut self.values, -change, &self.alpha);

            let column = &self.variables[entering].column;
            self.inverse.pivot(
                position,
                column,
                &self.alpha,
                &mut self.table,
                Also::DualWeights(&mut crossed),
            );
            for ((lengths, alpha), crossed) in
                self.lengths.0.iter_mut().zip(&self.alpha.0).zip(&crossed.0)
            {
                let change = alpha.with(*crossed, |alpha, crossed| {
                    alpha / pivot * (alpha / pivot * length - 2.0 * crossed)
                });
                *lengths =
                    lengths.with(
                        change,
                        |old, change| if old + change > 1e-4 { old + change } else { 1e-4 },
                    );
            }
            self.lengths[position] = length / (pivot * pivot);
            self.exchange(
                position,
                entering,
                value,
                if excess > 0.0 { Place::Upper } else { Place::Lower },
            );
        }
        Stint::Done
    }

    /// Gives every reduced cost the right sign, and a small random size, which breaks ties.
    fn shift_costs(&mut self) {
        for &index in &self.movable {
            let variable = &mut self.variables[index];
            let least = 20.0 * self.dual_tolerance * (1.0 + self.random.f64());
            if variable.reduced * variable.direction() < least {
                let wanted = least * variable.direction();
                variable.shift += wanted - std::mem::replace(&mut variable.reduced, wanted);
            }
        }
    }

    /// The position to leave, and how far its value lies above its upper or below its lower bound.
    fn most_infeasible(&self) -> Option<(usize, f64)> {
        let (mut best, mut score) = (None, 0.0);
        for position in 0..self.rows {
            let value = self.values[position];
            let (above, below) = (value - self.uppers[position], self.lowers[position] - value);
            let miss = if above > below { above } else { below };
            if miss * miss.abs() > score * self.lengths[position] && miss > PRIMAL_TOLERANCE {
                score = miss * miss / self.lengths[position];
                best = Some((position, if above > below { miss } else { -miss }));
            }
        }
        best
    }

    /// Fills `row` with the pivot row, and returns the variable to enter with its entry in it.
    fn dual_ratio_test(&self, sign: f64, row: &mut Vec<(usize, f64)>) -> Option<(usize, f64)> {
        row.clear();
        let mut longest = f64::INFINITY;
        let mut near = Vec::new();
        for &index in &self.movable {
            let variable = &self.variables[index];
            let own = variable.column.times(&self.table)[0];
            row.push((index, own));
            let size = own * sign * variable.direction();
            let room = variable.reduced * variable.direction();
            let room = if room > 0.0 { room } else { 0.0 };
            if (room < longest * size) & (size > SMALLEST_PIVOT) {
                longest = longest.min((room + self.dual_tolerance) / size);
                near.push((index, own, room / size));
            }
        }
        let near = near.into_iter().filter(|it| it.2 <= longest);
        near.max_by(|a, b| a.1.abs().total_cmp(&b.1.abs())).map(|it| (it.0, it.1))
    }
}
