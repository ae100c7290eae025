//! The small problem that is left when all but some blocks and days of a solution are held fixed.

use std::ops::Range;
use std::sync::Arc;

use rayon::prelude::*;

use super::control::Control;
use super::kind::Windowed;
use super::solution::{Column, Solution, activities};
use crate::lower::{Block, Entry, Links, Problem, Row, Variable};

pub struct Window<K: Windowed> {
    pub problem: Arc<Problem<K>>,
    /// The solution that it was cut from, as one of `problem`.
    pub present: Solution<K>,
    pub work: u64,
    seats: Vec<usize>,
    steps: Range<usize>,
    variables: Vec<usize>,
}

impl<K: Windowed> Window<K> {
    /// Frees `steps` of `seats`, and the variables near them.
    pub fn cut(
        whole: &Problem<K>,
        solution: &Solution<K>,
        seats: Vec<usize>,
        steps: Range<usize>,
        control: &Control<'_>,
    ) -> Option<Self> {
        let owners = seats.iter().map(|&seat| &whole.blocks[solution.columns[seat].block]);
        let (rows, variables) = reach(whole, owners, &steps);
        let mut numbers = vec![None; whole.rows.len()];
        (0..).zip(&rows).for_each(|(number, &row)| numbers[row] = Some(number));
        let moved = |&(row, factor): &Entry| Some((numbers[row as usize]?, factor));
        let mut problem = Problem::default();
        problem.variables.extend(variables.iter().map(|&index| {
            let variable = &whole.variables[index];
            Variable { entries: variable.entries.iter().filter_map(moved).collect(), ..*variable }
        }));
        let narrowed = seats.par_iter().map(|&seat| {
            let column = Some(&solution.columns[seat]).filter(|_| !control.interrupted())?;
            let block = &whole.blocks[column.block];
            let (plan, path, first) = block.plan.window(&steps, &column.path);
            let cells = first..first + plan.cell_count();
            let links = Links::new(cells.map(|cell| block.links.of(cell).iter().filter_map(moved)));
            Some((Block { plan: Arc::new(plan), links: Arc::new(links), seats: 1, ..*block }, path))
        });
        let paths: Vec<K::Path>;
        (problem.blocks, paths) = narrowed.collect::<Option<Vec<_>>>()?.into_iter().unzip();

        let columns =
            paths.into_iter().enumerate().map(|(block, it)| Column::new(&problem, block, it));
        let columns: Vec<Arc<Column<K>>> = columns.collect::<Option<_>>()?;
        let values: Vec<i64> = variables.iter().map(|&index| solution.values[index]).collect();
        problem.rows = rows.iter().map(|&row| whole.rows[row]).collect();
        let all = activities(whole, &solution.columns, &solution.values);
        let own = activities(&problem, &columns, &values);
        for ((row, &index), own) in problem.rows.iter_mut().zip(&rows).zip(own) {
            let less_fixed = |limit: i64| limit - (all[index] - own);
            *row = Row { min: row.min.map(less_fixed), max: row.max.map(less_fixed) };
        }
        let edges: usize = problem.blocks.iter().map(|block| 500 + block.plan.size()).sum();
        let present = Solution::new(&problem, columns, values)?;
        let work = 100 * (edges + whole.rows.len() + whole.variables.len()) as u64;
        Some(Self { problem: Arc::new(problem), present, work, seats, steps, variables })
    }

    /// `solution` with the window's part replaced by `inner`.
    pub fn paste(
        &self,
        whole: &Problem<K>,
        solution: &Solution<K>,
        inner: &Solution<K>,
    ) -> Option<Solution<K>> {
        let (mut columns, mut values) = (solution.columns.clone(), solution.values.clone());
        for (&seat, part) in self.seats.iter().zip(&inner.columns) {
            let path = K::paste(&columns[seat].path, &self.steps, &part.path);
            if path != columns[seat].path {
                columns[seat] = Column::new(whole, columns[seat].block, path)?;
            }
        }
        self.variables.iter().zip(&inner.values).for_each(|(&index, &value)| values[index] = value);
        Solution::new(whole, columns, values)
    }
}

/// The rows and variables of a window: the rows that the free cells touch, the variables in those,
/// and then the same again from those variables' rows. Without blocks it is all of them.
fn reach<'a, K: Windowed>(
    whole: &Problem<K>,
    blocks: impl ExactSizeIterator<Item = &'a Block<K>>,
    steps: &Range<usize>,
) -> (Vec<usize>, Vec<usize>) {
    let mut open = vec![blocks.len() == 0; whole.rows.len()];
    for block in blocks {
        let cells = block.plan.cells_on(steps);
        cells.flat_map(|cell| block.links.of(cell)).for_each(|entry| open[entry.0 as usize] = true);
    }
    let variables = || whole.variables.iter().map(|variable| &variable.entries).enumerate();
    for _ in 0..2 {
        let touched =
            variables().filter(|(_, entries)| entries.iter().any(|it| open[it.0 as usize]));
        let rows: Vec<u32> =
            touched.flat_map(|(_, entries)| entries.iter().map(|it| it.0)).collect();
        rows.into_iter().for_each(|row| open[row as usize] = true);
    }
    let inside = variables().filter(|(_, entries)| entries.iter().all(|it| open[it.0 as usize]));
    ((0..open.len()).filter(|&row| open[row]).collect(), inside.map(|it| it.0).collect())
}
