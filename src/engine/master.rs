//! The restricted master: the LP over the columns found so far.
//!
//! Its columns are the problem's variables, then an artificial for each side of each row, then the
//! generated columns. Its rows are the problem's, then the domain's sums, then one for each block.
//! Artificials keep it feasible; they are no part of any bound. Other sums take another LP.

use std::ops::Range;
use std::sync::Arc;

use super::Fault;
use super::control::Control;
use super::domain::{Domain, Sum};
use super::kind::Kind;
use super::lagrangian::Goal;
use super::lp::{Allowance, Basis, Lp, Place, Point, Status, drop_from};
use super::solution::{Column, Solution};
use crate::lower::{Entry, Problem};

/// LP values this close to a whole number count as whole.
pub const TOLERANCE: f64 = 1e-6;

/// A column with its value.
pub type Use<'a, K> = (&'a Arc<Column<K>>, f64);

struct Held<K: Kind> {
    column: Arc<Column<K>>,
    admitted: bool,
}

/// Enough to take up a master where it was left.
pub struct Snapshot<K: Kind> {
    pub columns: Vec<Arc<Column<K>>>,
    pub sums: Vec<Sum<K>>,
    basis: Option<Basis>,
    penalty: f64,
}

pub struct Master<K: Kind> {
    pub problem: Arc<Problem<K>>,
    pub domain: Domain<K>,
    pub point: Point,
    lp: Lp,
    held: Vec<Held<K>>,
    /// The LP's artificial columns. The last of them stand in for blocks that have no column.
    artificials: Range<usize>,
    /// For each block, whether its artificial is in use.
    bare: Vec<bool>,
    /// What a unit of an artificial costs.
    penalty: f64,
    goal: Goal,
    /// That of the LPs before this one.
    earlier_work: u64,
}

impl<K: Kind> Master<K> {
    pub fn new(problem: Arc<Problem<K>>, penalty: f64) -> Result<Self, Fault> {
        let domain = Domain::new(&problem);
        Self::over(problem, domain, penalty)
    }

    fn over(problem: Arc<Problem<K>>, domain: Domain<K>, penalty: f64) -> Result<Self, Fault> {
        let all = || problem.rows.iter().chain(domain.sums.iter().map(|sum| &sum.1));
        let side = |limit: Option<i64>, none: f64| limit.map_or(none, |it| it as f64);
        let rows = all().zip(problem.row_sizes().into_iter().chain(std::iter::repeat(1))).map(
            |(row, size)| {
                (side(row.min, f64::NEG_INFINITY), side(row.max, f64::INFINITY), size as f64)
            },
        );
        let rows: Vec<_> = rows
            .chain(problem.blocks.iter().map(|it| (it.seats as f64, it.seats as f64, 1.0)))
            .collect();
        let mut lp = Lp::new(&rows)?;

        let variables = problem.variables.iter();
        let mut columns: Vec<_> = variables
            .map(|it| lp.column(it.cost as f64, it.upper as f64, it.entries.iter().copied()))
            .collect();
        let sides = (0..).zip(all()).flat_map(|(number, row)| {
            [row.min.map(|_| (number, 1)), row.max.map(|_| (number, -1))]
        });
        let blocks = (all().count()..rows.len()).map(|row| (row as u32, 1));
        columns.extend(
            sides.flatten().chain(blocks).map(|entry| lp.column(penalty, f64::INFINITY, [entry])),
        );
        let artificials = problem.variables.len()..columns.len();
        lp.add(&columns)?;
        Ok(Self {
            domain: Domain { sums: domain.sums, ..Domain::new(&problem) },
            earlier_work: 0,
            bare: vec![true; problem.blocks.len()],
            point: Point::default(),
            held: Vec::new(),
            goal: Goal::Cost,
            problem,
            lp,
            artificials,
            penalty,
        })
    }

    pub fn work(&self) -> u64 {
        self.earlier_work + self.lp.work()
    }

    /// The last solution's duals of the problem's rows and the domain's sums.
    pub fn duals(&self) -> &[f64] {
        &self.point.duals[..self.problem.rows.len() + self.domain.sums.len()]
    }

    /// What a column puts into the problem's rows and the domain's sums.
    pub fn entries<'a>(&'a self, column: &'a Column<K>) -> impl Iterator<Item = Entry> + 'a {
        let plan = &self.problem.blocks[column.block].plan;
        let sums = (self.problem.rows.len() as u32..).zip(&self.domain.sums);
        let sums = sums.map(move |(row, sum)| (row, plan.count(&sum.0, &column.path)));
        column.entries.iter().copied().chain(sums.filter(|entry| entry.1 != 0))
    }

    fn row_of(&self, block: usize) -> usize {
        self.problem.rows.len() + self.domain.sums.len() + block
    }

    pub fn goal(&self) -> Goal {
        self.goal
    }

    pub fn penalty(&self) -> f64 {
        self.penalty
    }

    pub fn is_bare(&self, block: usize) -> bool {
        self.bare[block]
    }

    pub fn holds(&self, column: &Column<K>) -> bool {
        self.held
            .iter()
            .any(|held| held.column.block == column.block && held.column.path == column.path)
    }

    fn weighed(&self, cost: i64) -> f64 {
        if self.goal == Goal::Cost { cost as f64 } else { 0.0 }
    }

    pub fn aim(&mut self, goal: Goal, penalty: f64) -> Result<(), Fault> {
        (self.goal, self.penalty) = (goal, penalty);
        let artificial = if goal == Goal::Cost { penalty } else { 1.0 };
        let variables = self.problem.variables.iter().map(|it| self.weighed(it.cost));
        let columns = self.held.iter().map(|held| self.weighed(held.column.cost));
        let costs: Vec<f64> =
            variables.chain(self.artificials.clone().map(|_| artificial)).chain(columns).collect();
        self.lp.set_costs(&costs)
    }

    /// Adds columns that the domain admits.
    pub fn add(&mut self, columns: Vec<Arc<Column<K>>>) -> Result<(), Fault> {
        let mut batch = Vec::new();
        let mut fills_a_block = false;
        for column in columns {
            let entries = self.entries(&column).chain([(self.row_of(column.block) as u32, 1)]);
            batch.push(self.lp.column(self.weighed(column.cost), f64::INFINITY, entries));
            fills_a_block |= self.bare[column.block];
            self.held.push(Held { column, admitted: true });
        }
        self.lp.add(&batch)?;
        if fills_a_block { self.set_bounds(None) } else { Ok(()) }
    }

    pub fn set_domain(&mut self, domain: Domain<K>) -> Result<(), Fault> {
        if domain.sums != self.domain.sums {
            return self.restore(&self.snapshot(), domain);
        }
        let old = std::mem::replace(&mut self.domain, domain);
        self.set_bounds(Some(&old))
    }

    fn set_bounds(&mut self, old: Option<&Domain<K>>) -> Result<(), Fault> {
        let open = |yes: bool| if yes { f64::INFINITY } else { 0.0 };
        let ranges = self.domain.ranges.iter().enumerate();
        let ranges =
            ranges.filter(|(index, range)| old.is_some_and(|old| old.ranges[*index] != **range));
        let mut changes: Vec<_> =
            ranges.map(|(index, range)| (index, range.0 as f64, range.1 as f64)).collect();
        let mut bare = vec![true; self.bare.len()];
        for (index, held) in (self.artificials.end..).zip(&mut self.held) {
            let admitted = self.domain.admits(&self.problem, &held.column);
            bare[held.column.block] &= !admitted;
            if std::mem::replace(&mut held.admitted, admitted) != admitted {
                changes.push((index, 0.0, open(admitted)));
            }
        }
        let blocks = (self.artificials.end - bare.len()..).zip(bare.iter().zip(&self.bare));
        changes.extend(
            blocks
                .filter(|(_, (now, was))| now != was)
                .map(|(index, (&now, _))| (index, 0.0, open(now))),
        );
        changes.sort_unstable_by_key(|change| change.0);
        self.bare = bare;
        self.lp.bound(&changes)
    }

    pub fn solve(&mut self, allowance: Allowance, control: &Control<'_>) -> Result<Status, Fault> {
        self.lp.solve(allowance, control, &mut self.point)
    }

    /// The LP's value in each of these domains with the columns it has now, after a few iterations.
    /// Afterwards the master is as it was.
    pub fn probe(
        &mut self,
        domains: impl Iterator<Item = Domain<K>>,
        iterations: u32,
        control: &Control<'_>,
    ) -> Result<Vec<f64>, Fault> {
        let (home, point) = (self.domain.clone(), self.point.clone());
        self.lp.mark();
        let mut values = Vec::new();
        for domain in domains {
            if domain.sums != home.sums {
                let mut other = self.fork(&self.snapshot(), domain)?;
                let failed =
                    other.solve(Allowance::Iterations(iterations), control)? == Status::Failed;
                values.push(if failed { point.objective } else { other.point.objective });
                self.earlier_work += other.work();
                continue;
            }
            self.set_domain(domain)?;
            let failed = self.solve(Allowance::Iterations(iterations), control)? == Status::Failed;
            values.push(if failed { point.objective } else { self.point.objective });
            self.lp.rewind()?;
        }
        self.set_domain(home)?;
        self.point = point;
        Ok(values)
    }

    /// The reduced cost of a column under the last solution.
    pub fn reduced_cost(&self, column: &Column<K>) -> f64 {
        let duals = &self.point.duals;
        let earned: f64 =
            self.entries(column).map(|(row, factor)| factor as f64 * duals[row as usize]).sum();
        self.weighed(column.cost) - earned - duals[self.row_of(column.block)]
    }

    pub fn leans_on_artificials(&self) -> bool {
        self.point.values[self.artificials.clone()].iter().any(|&value| value > TOLERANCE)
    }

    /// The columns that the last solution uses, with their values.
    pub fn support(&self) -> impl Iterator<Item = (&Arc<Column<K>>, f64)> {
        let values = self.point.values[self.artificials.end..].iter().copied();
        self.held.iter().map(|held| &held.column).zip(values).filter(|used| used.1 > TOLERANCE)
    }

    /// The same, for each block apart.
    pub fn support_by_block(&self) -> Vec<Vec<Use<'_, K>>> {
        let mut used = vec![Vec::new(); self.problem.blocks.len()];
        self.support().for_each(|(column, value)| used[column.block].push((column, value)));
        used
    }

    /// The last solution rounded, if that is a solution of the problem.
    pub fn rounded(&self) -> Option<Solution<K>> {
        let copies =
            self.support().flat_map(|(it, value)| std::iter::repeat_n(it, value.round() as usize));
        let mut columns: Vec<_> = copies.cloned().collect();
        columns.sort_by_key(|column| column.block);
        columns.iter().map(|column| column.block).eq(self.problem.seats()).then_some(())?;
        let values = self.point.values[..self.artificials.start].iter().map(|it| it.round() as i64);
        Solution::new(&self.problem, columns, values.collect())
    }

    /// After a solve, drops the columns that are not admitted, and all but the most
    /// promising of the others outside the basis.
    pub fn purge(&mut self) -> Result<(), Fault> {
        let spare = 100 + self.problem.size() / 5;
        let Some(basis) = self.lp.basis() else { return Ok(()) };
        let first = self.artificials.end;
        let idle =
            (0..self.held.len()).filter(|index| basis.columns[first + index] != Place::Basic);
        let (mut idle, mut doomed): (Vec<usize>, Vec<usize>) =
            idle.partition(|&it| self.held[it].admitted);
        let costs = &self.point.reduced_costs[first..];
        idle.sort_by(|&a, &b| costs[a].total_cmp(&costs[b]).then(b.cmp(&a)));
        doomed.extend(idle.into_iter().skip(spare));
        doomed.sort_unstable();
        drop_from(&mut self.held, 0, &doomed);
        drop_from(&mut self.point.values, first, &doomed);
        drop_from(&mut self.point.reduced_costs, first, &doomed);
        self.lp.remove(&doomed.iter().map(|index| first + index).collect::<Vec<_>>())
    }

    pub fn column_count(&self) -> usize {
        self.held.len()
    }

    pub fn snapshot(&self) -> Snapshot<K> {
        let columns = self.held.iter().map(|held| Arc::clone(&held.column)).collect();
        Snapshot {
            columns,
            sums: self.domain.sums.clone(),
            basis: self.lp.basis(),
            penalty: self.penalty,
        }
    }

    pub fn restore(&mut self, snapshot: &Snapshot<K>, domain: Domain<K>) -> Result<(), Fault> {
        if domain.sums != self.domain.sums || domain.sums != snapshot.sums {
            let (other, point) = (self.fork(snapshot, domain)?, std::mem::take(&mut self.point));
            *self = Self { earlier_work: self.work(), point, ..other };
            return Ok(());
        }
        self.lp.remove(&(self.artificials.end..).take(self.held.len()).collect::<Vec<_>>())?;
        self.held.clear();
        if self.goal != Goal::Cost || self.penalty != snapshot.penalty {
            self.aim(Goal::Cost, snapshot.penalty)?;
        }
        self.add(snapshot.columns.clone())?;
        self.set_domain(domain)?;
        snapshot.basis.as_ref().map_or(Ok(()), |basis| self.lp.set_basis(basis))
    }

    /// A new LP that goes on from a snapshot, in a domain with other sums.
    fn fork(&self, snapshot: &Snapshot<K>, domain: Domain<K>) -> Result<Self, Fault> {
        let mut other = Self::over(Arc::clone(&self.problem), domain.clone(), snapshot.penalty)?;
        other.add(snapshot.columns.clone())?;
        other.set_domain(domain)?;
        let Some(old) = &snapshot.basis else { return Ok(other) };
        let sides = |sums: &[Sum<K>]| {
            sums.iter().flat_map(|sum| sum.1.min.iter().chain(&sum.1.max)).count()
        };
        let (rows, new_sides) = (self.problem.rows.len(), sides(&other.domain.sums));
        let first = other.artificials.end - other.bare.len() - new_sides;
        let mut basis = old.clone();
        basis.columns.splice(first..first + sides(&snapshot.sums), vec![Place::Lower; new_sides]);
        let places = other.domain.sums.iter().map(|sum| {
            let before = snapshot.sums.iter().position(|it| it == sum);
            before.map_or(Place::Basic, |at| old.rows[rows + at])
        });
        basis.rows.splice(rows..rows + snapshot.sums.len(), places);
        basis.balance();
        other.lp.set_basis(&basis).map(|()| other)
    }
}
