//! The linear solver: our own dense simplex for small masters, and HiGHS for large ones and for
//! whatever the dense one fails on.
//!
//! Nothing that the engine proves depends on these answers being right: they only suggest prices,
//! branches and rosters, each of which is checked in whole numbers.

mod dense;
mod highs;
#[cfg(test)]
mod tests;

use super::Fault;
use super::control::Control;
use crate::lower::Entry;
use dense::Dense;
use highs::Highs;

/// With more rows than this, the dense simplex's table of prices would not hold them.
const MOST_DENSE_ROWS: usize = 4_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Optimal,
    /// Interrupted, or out of allowance.
    Stopped,
    /// No answer, even from a fresh start.
    Failed,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Place {
    Lower,
    Basic,
    Upper,
}

#[derive(Clone, Debug, Default)]
pub struct Basis {
    pub columns: Vec<Place>,
    pub rows: Vec<Place>,
}

impl Basis {
    /// Makes as many basic as there are rows. The solver mends it if they turn out dependent.
    pub fn balance(&mut self) {
        let basic = |place: &&mut Place| **place == Place::Basic;
        let (count, rows) =
            (self.columns.iter_mut().chain(&mut self.rows).filter(basic).count(), self.rows.len());
        let spare = self.columns.iter_mut().rev().filter(basic).take(count.saturating_sub(rows));
        spare.for_each(|place| *place = Place::Lower);
        let missing =
            self.rows.iter_mut().rev().filter(|it| !basic(it)).take(rows.saturating_sub(count));
        missing.for_each(|place| *place = Place::Basic);
    }
}

/// When a solve stops short.
#[derive(Clone, Copy, Debug)]
pub enum Allowance {
    /// For a glimpse of the value.
    Iterations(u32),
    /// For a pause, after which it goes on. It always makes some headway first.
    Work(u64),
}

/// The least that a solve does before a pause.
const HEADWAY: u32 = 500;

/// The last solution.
#[derive(Clone, Debug, Default)]
pub struct Point {
    pub objective: f64,
    pub values: Vec<f64>,
    pub reduced_costs: Vec<f64>,
    pub duals: Vec<f64>,
}

/// A column with a lower bound of 0.
#[derive(Clone, Debug)]
pub struct NewColumn {
    cost: f64,
    upper: f64,
    entries: Vec<(u32, f64)>,
}

/// `(column, lower, upper)`.
pub type Range = (usize, f64, f64);

/// A minimising LP that is always feasible and bounded. Columns are given in ascending order.
trait Simplex: Send {
    fn add(&mut self, columns: &[NewColumn]) -> Result<(), Fault>;
    /// If any of them is basic, the basis is lost.
    fn remove(&mut self, columns: &[usize]) -> Result<(), Fault>;
    fn bound(&mut self, ranges: &[Range]) -> Result<(), Fault>;
    fn set_costs(&mut self, costs: &[f64]) -> Result<(), Fault>;
    fn basis(&self) -> Option<Basis>;
    fn set_basis(&mut self, basis: &Basis) -> Result<(), Fault>;
    /// Keeps the basis, so that `rewind` can return to it while the columns stay the same.
    fn mark(&mut self);
    fn rewind(&mut self) -> Result<(), Fault>;
    /// Solves from the last basis.
    fn solve(
        &mut self,
        allowance: Allowance,
        control: &Control<'_>,
        point: &mut Point,
    ) -> Result<Status, Fault>;
    /// Roughly nanoseconds, and the same in every run.
    fn work(&self) -> u64;
    /// A sturdier solver for the same LP, if there is one.
    fn fallback(&self) -> Result<Option<Box<dyn Simplex>>, Fault>;
}

pub struct Lp {
    simplex: Box<dyn Simplex>,
    /// What each row is multiplied by.
    scales: Vec<f64>,
    earlier_work: u64,
}

impl Lp {
    /// An LP without columns. Each row is `(min, max, size of its typical coefficient)`.
    pub fn new(rows: &[(f64, f64, f64)]) -> Result<Self, Fault> {
        let scales: Vec<f64> = rows.iter().map(|row| 1.0 / row.2).collect();
        let ranges: Vec<(f64, f64)> =
            rows.iter().zip(&scales).map(|(row, by)| (row.0 * by, row.1 * by)).collect();
        let simplex: Box<dyn Simplex> = if rows.len() <= MOST_DENSE_ROWS {
            Box::new(Dense::new(&ranges))
        } else {
            Box::new(Highs::new(&ranges)?)
        };
        Ok(Self { simplex, scales, earlier_work: 0 })
    }

    pub fn column(
        &self,
        cost: f64,
        upper: f64,
        entries: impl IntoIterator<Item = Entry>,
    ) -> NewColumn {
        let scaled = |(row, factor): Entry| (row, factor as f64 * self.scales[row as usize]);
        NewColumn { cost, upper, entries: entries.into_iter().map(scaled).collect() }
    }

    pub fn add(&mut self, columns: &[NewColumn]) -> Result<(), Fault> {
        self.simplex.add(columns)
    }

    pub fn remove(&mut self, columns: &[usize]) -> Result<(), Fault> {
        self.simplex.remove(columns)
    }

    pub fn bound(&mut self, ranges: &[Range]) -> Result<(), Fault> {
        self.simplex.bound(ranges)
    }

    pub fn set_costs(&mut self, costs: &[f64]) -> Result<(), Fault> {
        self.simplex.set_costs(costs)
    }

    pub fn basis(&self) -> Option<Basis> {
        self.simplex.basis()
    }

    pub fn set_basis(&mut self, basis: &Basis) -> Result<(), Fault> {
        self.simplex.set_basis(basis)
    }

    pub fn mark(&mut self) {
        self.simplex.mark();
    }

    pub fn rewind(&mut self) -> Result<(), Fault> {
        self.simplex.rewind()
    }

    pub fn solve(
        &mut self,
        allowance: Allowance,
        control: &Control<'_>,
        point: &mut Point,
    ) -> Result<Status, Fault> {
        let mut status = self.simplex.solve(allowance, control, point)?;
        if status == Status::Failed
            && matches!(allowance, Allowance::Work(_))
            && let Some(other) = self.simplex.fallback()?
        {
            self.earlier_work += std::mem::replace(&mut self.simplex, other).work();
            status = self.simplex.solve(allowance, control, point)?;
        }
        point.duals.iter_mut().zip(&self.scales).for_each(|(dual, scale)| *dual *= scale);
        Ok(status)
    }

    pub fn work(&self) -> u64 {
        self.earlier_work + self.simplex.work()
    }
}

/// Drops the items at `first` plus each of the ascending `doomed`.
pub fn drop_from<T>(items: &mut Vec<T>, first: usize, doomed: &[usize]) {
    let mut doomed = doomed.iter().map(|index| first + index).peekable();
    let mut indices = 0..;
    items.retain(|_| indices.next().is_some_and(|index| doomed.next_if_eq(&index).is_none()));
}
