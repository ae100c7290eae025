//! The inverse of the basis, kept explicitly, one column for each row of the LP.
//!
//! While a row has a basic variable that appears in no other row, its column of the inverse is a
//! multiple of a unit vector, and is neither stored nor updated.

use multiversion::multiversion;

use super::column::{Column, Table};
use super::vector::{self, Vector};

/// Entries below this are rounding noise.
const NOISE: f64 = 1e-12;

#[derive(Clone, Debug, Default)]
pub struct Inverse {
    columns: Vec<Vector>,
    /// For such a row: the position of its variable in the basis, and the multiple.
    unit: Vec<Option<(usize, f64)>>,
    /// Items of the inverse that were read or written.
    pub touched: u64,
}

/// What a pivot works out along the way, from the inverse before it.
pub enum Also<'a> {
    Nothing,
    /// For each row: the pivot row of the inverse, and the inverse's transpose times `alpha`.
    PrimalPrices(&'a mut Table),
    /// The inverse times its own pivot row.
    DualWeights(&'a mut Vector),
}

impl Inverse {
    /// Row `r`'s variable, with this coefficient, is at position `r`.
    pub fn reset(&mut self, diagonal: impl Iterator<Item = f64>) {
        self.unit = diagonal.enumerate().map(|(row, factor)| Some((row, 1.0 / factor))).collect();
        self.columns.resize(self.unit.len(), Vector::default());
    }

    pub fn copy_from(&mut self, other: &Self) {
        self.unit.clone_from(&other.unit);
        self.columns.resize(other.columns.len(), Vector::default());
        for row in (0..self.unit.len()).filter(|&row| self.unit[row].is_none()) {
            self.columns[row].0.clone_from(&other.columns[row].0);
            self.touched += self.unit.len() as u64;
        }
    }

    /// `out` becomes the inverse times a sparse column.
    pub fn solve(&mut self, entries: &[(u32, f64)], out: &mut Vector) {
        solve(self, entries, out);
    }

    /// The first of each pair in `out` becomes `costs` times the inverse.
    pub fn solve_left(&mut self, costs: &Vector, out: &mut Table) {
        solve_left(self, costs, out);
    }

    /// The first of each pair in `out` becomes one row of the inverse. Returns its squared length.
    pub fn row(&self, position: usize, out: &mut Table) -> f64 {
        let mut length = 0.0;
        for ((column, unit), out) in self.columns.iter().zip(&self.unit).zip(out) {
            out[0] = unit
                .map_or_else(|| column[position], |it| if it.0 == position { it.1 } else { 0.0 });
            length += out[0] * out[0];
        }
        length
    }

    /// The squared length of every row.
    pub fn row_lengths(&mut self, out: &mut Vector) {
        out.clear();
        for (column, unit) in self.columns.iter().zip(&self.unit) {
            match unit {
                Some((position, factor)) => out[*position] += factor * factor,
                None => vector::add_squares(out, column),
            }
        }
    }

    /// Puts `entering` at `position`. `alpha` is the inverse times that column.
    pub fn pivot(&mut self, position: usize, entering: &Column, alpha: &Vector, also: Also<'_>) {
        pivot(self, position, alpha, also);
        if let Some((row, factor)) = entering.single() {
            self.unit[row] = Some((position, 1.0 / factor));
        }
    }
}

#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
fn solve(inverse: &mut Inverse, entries: &[(u32, f64)], out: &mut Vector) {
    out.clear();
    for &(row, times) in entries {
        if let Some((position, factor)) = inverse.unit[row as usize] {
            out[position] += times * factor;
        } else {
            vector::add(out, times, &inverse.columns[row as usize]);
            inverse.touched += inverse.unit.len() as u64;
        }
    }
}

#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
fn solve_left(inverse: &mut Inverse, costs: &Vector, out: &mut Table) {
    for ((column, unit), out) in inverse.columns.iter().zip(&inverse.unit).zip(out) {
        if let Some((position, factor)) = *unit {
            out[0] = costs[position] * factor;
        } else {
            out[0] = vector::dot(column, costs);
            inverse.touched += inverse.unit.len() as u64;
        }
    }
}

#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
fn pivot(inverse: &mut Inverse, position: usize, alpha: &Vector, mut also: Also<'_>) {
    let (rows, scale) = (inverse.unit.len(), 1.0 / alpha[position]);
    for (row, (column, unit)) in inverse.columns.iter_mut().zip(&mut inverse.unit).enumerate() {
        if let Some((at, factor)) = *unit {
            if at != position {
                if let Also::PrimalPrices(table) = &mut also {
                    table[row] = [0.0, alpha[at] * factor];
                }
                continue;
            }
            column.0.resize(alpha.0.len(), vector::Eight::default());
            column.clear();
            (column[position], *unit) = (factor, None);
        }
        let own = if column[position].abs() > NOISE { column[position] } else { 0.0 };
        let times = -own * scale;
        match &mut also {
            Also::PrimalPrices(table) if own == 0.0 => {
                table[row] = [0.0, vector::dot(column, alpha)]
            }
            Also::PrimalPrices(table) => {
                table[row] = [own, vector::dot_then_add(column, times, alpha)]
            }
            _ if own == 0.0 => {
                column[position] = 0.0;
                continue;
            }
            Also::DualWeights(sum) => vector::gather_then_add(sum, own, column, times, alpha),
            Also::Nothing => vector::add(column, times, alpha),
        }
        column[position] = -times;
        inverse.touched += rows as u64;
    }
}
