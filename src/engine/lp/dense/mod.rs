//! A simplex method that keeps the inverse of its basis, for masters of up to a few thousand rows.
//!
//! The generated columns make a nearly dense kernel, so sparse factors gain nothing there, while a
//! rank-one update runs on vector lanes. The inverse also outlives new columns and new bounds, which
//! makes the many small re-solves of column generation cheap.
//!
//! Variable `r` is the activity of row `r`, with the column `-e_r`. The LP's columns follow.

mod column;
mod dual;
mod forest;
mod inverse;
mod primal;
mod vector;

use super::highs::Highs;
use super::{
    Allowance, Basis, HEADWAY, NewColumn, Place, Point, Range, Simplex, Status, drop_from,
};
use crate::engine::{Control, Fault};
use column::{Column, TABLE_ROWS, Table};
use inverse::{Also, Inverse};
use vector::Vector;

const PRIMAL_TOLERANCE: f64 = 1e-7;
const SMALLEST_PIVOT: f64 = 1e-7;
/// Iterations between checks of the allowance and of the rounding errors.
const STINT: u32 = 250;

#[derive(Clone, Debug)]
struct Variable {
    column: Column,
    cost: f64,
    lower: f64,
    upper: f64,
    place: Place,
    /// Changes to the cost and to both bounds, made against stalling and undone before the end.
    shift: f64,
    slack: f64,
    reduced: f64,
    /// The squared length of its edge, or 0 if that has to be worked out.
    weight: f64,
}

impl Variable {
    fn new(entries: Vec<(u32, f64)>, cost: f64, lower: f64, upper: f64) -> Self {
        let (column, place) = (Column::new(entries), Place::Lower);
        Self {
            column,
            cost,
            lower,
            upper,
            place,
            shift: 0.0,
            slack: 0.0,
            reduced: 0.0,
            weight: 0.0,
        }
    }

    /// Its value while it is outside the basis.
    fn resting(&self) -> f64 {
        if self.place == Place::Upper { self.upper + self.slack } else { self.lower - self.slack }
    }

    /// The way in which it can move off its bound.
    #[inline(always)]
    fn direction(&self) -> f64 {
        if self.place == Place::Upper { -1.0 } else { 1.0 }
    }

    fn is_movable(&self) -> bool {
        self.place != Place::Basic && self.lower < self.upper
    }

    fn rest_on_a_bound(&mut self) {
        match self.place {
            Place::Lower if self.lower.is_infinite() => self.place = Place::Upper,
            Place::Upper if self.upper.is_infinite() => self.place = Place::Lower,
            _ => {}
        }
    }
}

/// How a stint of iterations ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Stint {
    Done,
    More,
    /// The numbers no longer agree with each other.
    Trouble,
}

#[derive(Default)]
struct Mark {
    inverse: Inverse,
    head: Vec<usize>,
    places: Vec<(Place, f64)>,
}

pub struct Dense {
    rows: usize,
    variables: Vec<Variable>,
    /// The variable at each position of the basis. Empty if the inverse has to be built.
    head: Vec<usize>,
    inverse: Inverse,
    /// By position: values, bounds and the dual method's weights.
    values: Vector,
    lowers: Vector,
    uppers: Vector,
    lengths: Vector,
    /// The variables that can enter.
    movable: Vec<usize>,
    alpha: Vector,
    table: Box<Table>,
    dual_tolerance: f64,
    random: fastrand::Rng,
    mark: Mark,
    iterations: u32,
    /// Iterations of the paused solves that led up to this one.
    unfinished: u32,
    work: u64,
}

impl Dense {
    pub fn new(ranges: &[(f64, f64)]) -> Self {
        let rows = ranges.len();
        assert!(rows < TABLE_ROWS);
        let activity = |(row, range): (u32, &(f64, f64))| Variable {
            place: Place::Basic,
            ..Variable::new(vec![(row, -1.0)], 0.0, range.0, range.1)
        };
        Self {
            rows,
            variables: (0..).zip(ranges).map(activity).collect(),
            head: Vec::new(),
            inverse: Inverse::default(),
            values: Vector::zeros(rows),
            lowers: Vector::zeros(rows),
            uppers: Vector::zeros(rows),
            lengths: Vector::zeros(rows),
            movable: Vec::new(),
            alpha: Vector::zeros(rows),
            table: Box::new([[0.0; 2]; TABLE_ROWS]),
            dual_tolerance: 0.0,
            random: fastrand::Rng::with_seed(0),
            mark: Mark::default(),
            iterations: 0,
            unfinished: 0,
            work: 20_000,
        }
    }

    /// Builds the inverse afresh. Columns that turn out dependent leave the basis, and so does the
    /// rest if it is interrupted.
    fn invert(&mut self, control: &Control<'_>) {
        self.head = (0..self.rows).collect();
        let mut taken = vec![false; self.rows];
        let mut waiting = Vec::new();
        for (index, variable) in
            self.variables.iter_mut().enumerate().filter(|it| it.1.place == Place::Basic)
        {
            variable.place = Place::Lower;
            match variable.column.single() {
                Some((row, _)) if !taken[row] => (self.head[row], taken[row]) = (index, true),
                _ => waiting.push(index),
            }
        }
        self.inverse.reset(self.head.iter().map(|&index| &self.variables[index].column));
        waiting.sort_by_key(|&index| self.variables[index].column.entries.len());
        for index in waiting.into_iter().take_while(|_| !control.interrupted()) {
            let column = &self.variables[index].column;
            self.inverse.solve(&column.entries, &mut self.alpha);
            let (mut best, mut size) = (None, SMALLEST_PIVOT);
            for position in (0..self.rows).filter(|&position| !taken[position]) {
                if self.alpha[position].abs() > size {
                    (best, size) = (Some(position), self.alpha[position].abs());
                }
            }
            if let Some(position) = best {
                self.inverse.pivot(
                    position,
                    column,
                    &self.alpha,
                    &mut self.table,
                    Also::PrimalPrices,
                );
                (self.head[position], taken[position]) = (index, true);
            }
            self.work += 3 * self.rows as u64;
        }
        self.head.iter().for_each(|&index| self.variables[index].place = Place::Basic);
    }

    /// Works out values and reduced costs from the inverse, and returns their worst relative error.
    fn refresh(&mut self) -> f64 {
        let mut rest = vec![0.0; self.rows];
        self.movable.clear();
        for (index, variable) in
            self.variables.iter_mut().enumerate().filter(|it| it.1.place != Place::Basic)
        {
            variable.rest_on_a_bound();
            let value = variable.resting();
            if value != 0.0 {
                variable.column.entries.iter().for_each(|it| rest[it.0 as usize] -= it.1 * value);
            }
            if variable.is_movable() {
                self.movable.push(index);
            }
        }
        let entries: Vec<(u32, f64)> =
            (0..).zip(rest.iter().copied()).filter(|it| it.1 != 0.0).collect();
        self.inverse.solve(&entries, &mut self.values);
        let mut dearest: f64 = 0.0;
        for (position, &index) in self.head.iter().enumerate() {
            let variable = &self.variables[index];
            (self.lowers[position], self.uppers[position]) =
                (variable.lower - variable.slack, variable.upper + variable.slack);
            self.alpha[position] = variable.cost + variable.shift;
            dearest = dearest.max(variable.cost);
            variable
                .column
                .entries
                .iter()
                .for_each(|it| rest[it.0 as usize] -= it.1 * self.values[position]);
        }
        self.inverse.solve_left(&self.alpha, &mut self.table);
        self.dual_tolerance = 1e-7 + 1e-10 * dearest;
        let mut error =
            rest.iter().fold(0.0_f64, |worst, it| worst.max(it.abs())) / PRIMAL_TOLERANCE;
        for variable in &mut self.variables {
            variable.reduced =
                variable.cost + variable.shift - variable.column.times(&self.table)[0];
            if variable.place == Place::Basic {
                error = error.max(variable.reduced.abs() / self.dual_tolerance);
            }
            self.work += 15 + variable.column.entries.len() as u64 / 2;
        }
        error
    }

    /// Makes `entering` basic at `position` with this value, and rests the one there on `place`.
    fn exchange(&mut self, position: usize, entering: usize, value: f64, place: Place) {
        let leaving = std::mem::replace(&mut self.head[position], entering);
        self.variables[leaving].place = place;
        let variable = &mut self.variables[entering];
        (variable.place, variable.reduced) = (Place::Basic, 0.0);
        self.values[position] = value;
        (self.lowers[position], self.uppers[position]) =
            (variable.lower - variable.slack, variable.upper + variable.slack);
        if let Ok(at) = self.movable.binary_search(&entering) {
            self.movable.remove(at);
        }
        if let (true, Err(at)) =
            (self.variables[leaving].is_movable(), self.movable.binary_search(&leaving))
        {
            self.movable.insert(at, leaving);
        }
    }

    fn is_primal_feasible(&self) -> bool {
        let holds = |at: usize| {
            (self.lowers[at] - self.values[at]).max(self.values[at] - self.uppers[at])
                <= 3.0 * PRIMAL_TOLERANCE
        };
        (0..self.rows).all(holds)
    }

    /// Undoes the changes made against stalling, and says whether there were any.
    fn unperturb(&mut self, costs: bool, bounds: bool) -> bool {
        let mut any = false;
        for variable in &mut self.variables {
            any |= costs && std::mem::take(&mut variable.shift) != 0.0;
            any |= bounds && std::mem::take(&mut variable.slack) != 0.0;
        }
        any
    }

    /// The dual method while a bound is broken, and then the primal one.
    fn optimise(&mut self, allowance: Allowance, control: &Control<'_>) -> Status {
        let (most, until) = match allowance {
            Allowance::Iterations(most) => (most, u64::MAX),
            Allowance::Work(work) => (u32::MAX, self.work().saturating_add(work)),
        };
        let (mut troubles, mut fresh) = (0, false);
        self.iterations = 0;
        loop {
            if self.head.len() != self.rows {
                self.invert(control);
                fresh = true;
            }
            let error = self.refresh();
            if error > 0.1 && !fresh {
                self.head.clear();
                continue;
            }
            let paused = self.iterations >= HEADWAY && self.work() >= until;
            if troubles > 10
                || error > 1e3
                || self.unfinished + self.iterations > 20_000 + 100 * self.rows as u32
            {
                return Status::Failed;
            } else if control.interrupted() || self.iterations >= most || paused {
                return Status::Stopped;
            }
            let (before, until) = (self.iterations, most.min(self.iterations + STINT));
            let dual = !self.is_primal_feasible();
            let stint = if dual { self.dual(until, control) } else { self.primal(until, control) };
            fresh &= self.iterations == before;
            match stint {
                Stint::Done if dual => _ = self.unperturb(true, false),
                Stint::Done if !self.unperturb(true, true) && self.iterations == before => {
                    return Status::Optimal;
                }
                Stint::Done | Stint::More => {}
                Stint::Trouble => {
                    troubles += 1;
                    self.head.clear();
                }
            }
        }
    }
}

impl Simplex for Dense {
    fn add(&mut self, columns: &[NewColumn]) -> Result<(), Fault> {
        let new = |it: &NewColumn| Variable::new(it.entries.clone(), it.cost, 0.0, it.upper);
        self.variables.extend(columns.iter().map(new));
        self.work += 300 * columns.len() as u64;
        Ok(())
    }

    fn remove(&mut self, columns: &[usize]) -> Result<(), Fault> {
        if columns.iter().any(|column| self.variables[self.rows + column].place == Place::Basic) {
            self.head.clear();
        }
        for index in &mut self.head {
            *index -= columns.partition_point(|column| self.rows + column < *index);
        }
        drop_from(&mut self.variables, self.rows, columns);
        Ok(())
    }

    fn bound(&mut self, ranges: &[Range]) -> Result<(), Fault> {
        for &(column, lower, upper) in ranges {
            let variable = &mut self.variables[self.rows + column];
            (variable.lower, variable.upper) = (lower, upper);
        }
        Ok(())
    }

    fn set_costs(&mut self, costs: &[f64]) -> Result<(), Fault> {
        self.variables[self.rows..].iter_mut().zip(costs).for_each(|(it, &cost)| it.cost = cost);
        Ok(())
    }

    fn basis(&self) -> Option<Basis> {
        let mut rows: Vec<Place> = self.variables.iter().map(|variable| variable.place).collect();
        Some(Basis { columns: rows.split_off(self.rows), rows })
    }

    fn set_basis(&mut self, basis: &Basis) -> Result<(), Fault> {
        for (variable, &place) in
            self.variables.iter_mut().zip(basis.rows.iter().chain(&basis.columns))
        {
            (variable.place, variable.weight) = (place, 0.0);
        }
        self.head.clear();
        Ok(())
    }

    fn mark(&mut self) {
        self.mark.inverse.copy_from(&self.inverse);
        self.mark.head.clone_from(&self.head);
        self.mark.places = self.variables.iter().map(|it| (it.place, it.weight)).collect();
    }

    fn rewind(&mut self) -> Result<(), Fault> {
        self.inverse.copy_from(&self.mark.inverse);
        self.head.clone_from(&self.mark.head);
        for (variable, &marked) in self.variables.iter_mut().zip(&self.mark.places) {
            (variable.place, variable.weight) = marked;
        }
        Ok(())
    }

    fn solve(
        &mut self,
        allowance: Allowance,
        control: &Control<'_>,
        point: &mut Point,
    ) -> Result<Status, Fault> {
        let status = self.optimise(allowance, control);
        let paused = status == Status::Stopped && matches!(allowance, Allowance::Work(_));
        self.unfinished = if paused { self.unfinished + self.iterations } else { 0 };
        let mut values: Vec<f64> = self.variables.iter().map(Variable::resting).collect();
        self.head
            .iter()
            .enumerate()
            .for_each(|(position, &index)| values[index] = self.values[position]);
        self.unperturb(true, true);
        let columns = &self.variables[self.rows..];
        point.values = values.split_off(self.rows);
        point.objective =
            columns.iter().zip(&point.values).map(|(it, value)| it.cost * value).sum();
        point.reduced_costs = columns.iter().map(|it| it.reduced).collect();
        point.duals = self.table[..self.rows].iter().map(|pair| pair[0]).collect();
        Ok(status)
    }

    fn work(&self) -> u64 {
        self.work + self.inverse.work
    }

    fn fallback(&self) -> Result<Option<Box<dyn Simplex>>, Fault> {
        let (rows, columns) = self.variables.split_at(self.rows);
        let mut highs =
            Highs::new(&rows.iter().map(|it| (it.lower, it.upper)).collect::<Vec<_>>())?;
        let new = |it: &Variable| NewColumn {
            cost: it.cost,
            upper: it.upper,
            entries: it.column.entries.to_vec(),
        };
        highs.add(&columns.iter().map(new).collect::<Vec<_>>())?;
        highs.bound(
            &columns
                .iter()
                .enumerate()
                .map(|(at, it)| (at, it.lower, it.upper))
                .collect::<Vec<_>>(),
        )?;
        Ok(Some(Box::new(highs)))
    }
}
