//! The inverse of the basis: a forest for its columns with one or two entries, and an explicit
//! inverse for the others, its *kernel*.
//!
//! The kernel has an item for each of those columns and each root of the forest. What the inverse
//! has for any other row of a tree is a multiple of that, and nothing in a grounded tree. Shortfalls,
//! surpluses and flows to skills are most of a basis, so the kernel is far smaller than the whole.

use multiversion::multiversion;

use super::column::{Column, TABLE_ROWS, Table};
use super::forest::{Arc, Forest};
use super::vector::{self, Eight, Vector};

/// Entries below this are rounding noise.
const NOISE: f64 = 1e-12;
const SAMPLES: u32 = 8;

#[derive(Clone, Debug, Default)]
pub struct Inverse {
    /// By position: the column, if it belongs to the forest.
    arcs: Vec<Option<Arc>>,
    forest: Forest,
    /// The other columns, with their positions.
    dense: Vec<(usize, Column)>,
    /// For each root, an item for each of `dense`.
    kernel: Vec<Vector>,
    scratch: Scratch,
    /// Roughly nanoseconds.
    pub work: u64,
}

#[derive(Clone, Debug, Default)]
struct Scratch {
    forest: Forest,
    /// By row.
    rest: Vec<f64>,
    /// By root.
    sums: Vec<[f64; 2]>,
    /// By dense column.
    items: [Vector; 2],
}

/// What a pivot works out along the way, from the inverse before it.
pub enum Also<'a> {
    /// For each row: the pivot row of the inverse, and the inverse's transpose times `alpha`.
    PrimalPrices,
    /// The inverse times its own pivot row, which the table holds already.
    DualWeights(&'a mut Vector),
}

impl Inverse {
    /// Row `r`'s variable, with this coefficient, is at position `r`.
    pub fn reset<'a>(&mut self, diagonal: impl Iterator<Item = &'a Column>) {
        self.arcs = diagonal.map(Column::as_arc).collect();
        self.dense.clear();
        self.kernel.clear();
        self.forest.grow(&self.arcs, &[]);
        self.scratch.rest.resize(TABLE_ROWS, 0.0);
    }

    pub fn copy_from(&mut self, other: &Self) {
        self.arcs.clone_from(&other.arcs);
        self.forest.clone_from(&other.forest);
        self.dense.clone_from(&other.dense);
        self.kernel.resize(other.kernel.len(), Vector::default());
        self.kernel.iter_mut().zip(&other.kernel).for_each(|(to, from)| to.0.clone_from(&from.0));
        self.work += self.kernel_work() + 10 * self.arcs.len() as u64;
    }

    /// The work of one pass over the kernel.
    fn kernel_work(&self) -> u64 {
        let size = self.dense.len() as u64;
        size * (8 + size * size.clamp(300, 900) / 4_000)
    }

    /// The work of one pass over the forest and the dense columns.
    fn sparse_work(&self) -> u64 {
        let typical = self.dense.last().map_or(0, |it| it.1.entries.len());
        (2 * self.arcs.len() + self.dense.len() * (4 + typical / 3)) as u64
    }

    /// `out` becomes the inverse times a sparse column.
    pub fn solve(&mut self, entries: &[(u32, f64)], out: &mut Vector) {
        self.scratch.rest[..self.arcs.len()].fill(0.0);
        entries.iter().for_each(|&(row, value)| self.scratch.rest[row as usize] = value);
        solve(self, entries.iter().map(|entry| entry.0 as usize), out);
    }

    /// The first of each pair in `out` becomes `costs` times the inverse.
    pub fn solve_left(&mut self, costs: &Vector, out: &mut Table) {
        solve_left(self, None, Some(costs), out);
        out[..self.arcs.len()].iter_mut().for_each(|pair| pair[0] = pair[1]);
    }

    /// The first of each pair in `out` becomes one row of the inverse. Returns its squared length.
    pub fn row(&mut self, position: usize, out: &mut Table) -> f64 {
        solve_left(self, Some(position), None, out);
        out[..self.arcs.len()].iter().map(|pair| pair[0] * pair[0]).sum()
    }

    /// An estimate of the squared length of every row, from a few products with random vectors.
    pub fn row_lengths(&mut self, random: &mut fastrand::Rng, out: &mut Vector) {
        let (rows, mut product) = (self.arcs.len(), Vector::zeros(self.arcs.len()));
        let size = (12.0 / f64::from(SAMPLES)).sqrt();
        out.0.fill(Eight([1e-4; 8]));
        for _ in 0..SAMPLES {
            self.scratch.rest[..rows].fill_with(|| size * (random.f64() - 0.5));
            solve(self, 0..rows, &mut product);
            vector::add_squares(out, &product);
        }
    }

    /// Puts `entering` at `position`. `alpha` is the inverse times that column.
    pub fn pivot(
        &mut self,
        position: usize,
        entering: &Column,
        alpha: &Vector,
        table: &mut Table,
        also: Also<'_>,
    ) {
        match also {
            Also::PrimalPrices => solve_left(self, Some(position), Some(alpha), table),
            Also::DualWeights(out) => {
                let rows = self.arcs.len();
                self.scratch
                    .rest
                    .iter_mut()
                    .zip(&table[..rows])
                    .for_each(|(to, pair)| *to = pair[0]);
                solve(self, 0..rows, out);
            }
        }
        let was_arc = std::mem::replace(&mut self.arcs[position], entering.as_arc()).is_some();
        if was_arc || self.arcs[position].is_some() {
            self.regrow(position);
        }
        update(self, 1.0 / alpha[position], alpha, table);
        let slot = self.dense.iter().position(|it| it.0 == position).unwrap_or(self.dense.len());
        if self.arcs[position].is_some() {
            if !was_arc {
                self.dense.swap_remove(slot);
                let last = self.dense.len();
                for column in &mut self.kernel {
                    column[slot] = column[last];
                    column[last] = 0.0;
                }
            }
            return;
        } else if was_arc {
            self.dense.push((position, entering.clone()));
        } else {
            self.dense[slot].1 = entering.clone();
        }
        let pieces = self.dense.len().div_ceil(8);
        for (column, &root) in self.kernel.iter_mut().zip(&self.forest.roots) {
            column.0.resize(pieces, Eight::default());
            column[slot] = table[root as usize][0] / alpha[position];
        }
    }

    /// Grows the forest anew after the arc at `position` has changed, and keeps the kernel in step.
    fn regrow(&mut self, position: usize) {
        let (old, new) = (&self.forest, &mut self.scratch.forest);
        if !new.grow(&self.arcs, &old.roots) {
            self.arcs[position] = None;
            new.grow(&self.arcs, &old.roots);
        }
        let is_kept = |root: &u16| new.roots.get(new.ties[*root as usize].0 as usize) == Some(root);
        let kept = old.roots.iter().filter(|root| is_kept(root)).count();
        let fresh = new.roots[kept..].iter().map(|&root| {
            let (tree, factor) = old.ties[root as usize];
            let mut column = Vector::zeros(self.dense.len());
            if factor != 0.0 {
                vector::add(&mut column, factor, &self.kernel[tree as usize]);
            }
            column
        });
        let fresh: Vec<Vector> = fresh.collect();
        let mut roots = old.roots.iter();
        self.kernel.retain(|_| roots.next().is_some_and(is_kept));
        self.kernel.extend(fresh);
        std::mem::swap(&mut self.forest, &mut self.scratch.forest);
        self.work += 8 * self.arcs.len() as u64;
    }
}

/// `out` becomes the inverse times the scratch `rest`, which is 0 outside `rows`.
#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
fn solve(inverse: &mut Inverse, rows: impl Iterator<Item = usize>, out: &mut Vector) {
    let Scratch { rest, sums, items: [items, _], .. } = &mut inverse.scratch;
    let Some(rest) = rest.first_chunk_mut::<TABLE_ROWS>() else { return };
    sums.clear();
    sums.resize(inverse.dense.len() + 1, [0.0; 2]);
    for row in rows {
        let (root, factor) = inverse.forest.ties[row];
        sums[root as usize][0] += factor * rest[row];
    }
    items.reset(inverse.dense.len());
    let mut used = 0;
    for (column, sum) in inverse.kernel.iter().zip(&*sums).filter(|it| it.1[0] != 0.0) {
        vector::add(items, sum[0], column);
        used += 1;
    }
    for (slot, (position, column)) in inverse.dense.iter().enumerate() {
        out[*position] = if items[slot].abs() > NOISE { items[slot] } else { 0.0 };
        if out[*position] != 0.0 {
            column.add_to(rest, -items[slot]);
        }
    }
    inverse.forest.carry(rest, out);
    inverse.work +=
        inverse.sparse_work() + inverse.kernel_work() * used / (1 + inverse.dense.len() as u64);
}

/// Each pair in `out` becomes the row of the inverse at `position`, and `costs` times the inverse.
#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
fn solve_left(
    inverse: &mut Inverse,
    position: Option<usize>,
    costs: Option<&Vector>,
    out: &mut Table,
) {
    let Scratch { sums, items: [firsts, seconds], .. } = &mut inverse.scratch;
    let unit = position.unwrap_or(usize::MAX);
    let cost = |at: usize| [f64::from(at == unit), costs.map_or(0.0, |costs| costs[at])];
    inverse.forest.price(cost, out);
    firsts.reset(inverse.dense.len());
    seconds.reset(inverse.dense.len());
    let own = inverse.dense.iter().position(|it| it.0 == unit);
    if own.is_none() || costs.is_some() {
        for (slot, (position, column)) in inverse.dense.iter().enumerate() {
            let (cost, earned) = (cost(*position), column.times(out));
            (firsts[slot], seconds[slot]) = (cost[0] - earned[0], cost[1] - earned[1]);
        }
    }
    sums.clear();
    for column in &inverse.kernel {
        let first = match own {
            Some(slot) => column[slot],
            None if position.is_some() => vector::dot(column, firsts),
            None => 0.0,
        };
        let second = if costs.is_some() { vector::dot(column, seconds) } else { 0.0 };
        sums.push([if first.abs() > NOISE { first } else { 0.0 }, second]);
    }
    sums.push([0.0; 2]);
    for (pair, &(root, factor)) in out.iter_mut().zip(&inverse.forest.ties) {
        let sum = sums[root as usize];
        *pair = [pair[0] + factor * sum[0], pair[1] + factor * sum[1]];
    }
    inverse.work += inverse.sparse_work() + inverse.kernel_work();
}

/// The rank-one update, given the pivot row in `table`.
#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
fn update(inverse: &mut Inverse, scale: f64, alpha: &Vector, table: &Table) {
    let items = &mut inverse.scratch.items[0];
    items.reset(inverse.dense.len());
    inverse.dense.iter().enumerate().for_each(|(slot, it)| items[slot] = alpha[it.0]);
    for (column, &root) in inverse.kernel.iter_mut().zip(&inverse.forest.roots) {
        let own = table[root as usize][0];
        if own != 0.0 {
            vector::add(column, -own * scale, items);
        }
    }
    inverse.work += inverse.kernel_work();
}
