//! The small problem that is left when all but some blocks and days of a solution are held fixed.

use std::ops::Range;
use std::sync::Arc;

use rayon::prelude::*;

use super::control::Control;
use super::solution::{Column, Solution, activities};
use crate::lower::{Block, Entry, Links, Problem, Row, Variable};

pub struct Window {
    pub problem: Arc<Problem>,
    /// The solution that it was cut from, as one of `problem`.
    pub present: Solution,
    pub work: u64,
    blocks: Vec<usize>,
    steps: Range<usize>,
    variables: Vec<usize>,
}

impl Window {
    /// Frees `steps` of `blocks`, and the variables near them.
    pub fn cut(
        whole: &Problem,
        solution: &Solution,
        blocks: Vec<usize>,
        steps: Range<usize>,
        control: &Control<'_>,
    ) -> Option<Self> {
        let cells =
            |block: &Block| steps.start * block.plan.shifts()..steps.end * block.plan.shifts();
        let (rows, variables) =
            reach(whole, blocks.iter().map(|&block| &whole.blocks[block]), &steps);
        let mut numbers = vec![None; whole.rows.len()];
        (0..).zip(&rows).for_each(|(number, &row)| numbers[row] = Some(number));
        let moved = |&(row, factor): &Entry| Some((numbers[row as usize]?, factor));
        let mut problem = Problem::default();
        problem.variables.extend(variables.iter().map(|&index| {
            let variable = &whole.variables[index];
            Variable { entries: variable.entries.iter().filter_map(moved).collect(), ..*variable }
        }));
        let narrowed = blocks.par_iter().map(|&index| {
            let block = Some(&whole.blocks[index]).filter(|_| !control.interrupted())?;
            let plan = block.plan.window(steps.clone(), &solution.columns[index].shifts);
            let links =
                Links::new(cells(block).map(|cell| block.links.of(cell).iter().filter_map(moved)));
            Some(Block { plan: Arc::new(plan), links: Arc::new(links), grain: block.grain })
        });
        problem.blocks = narrowed.collect::<Option<_>>()?;

        let columns = blocks.iter().enumerate().map(|(number, &index)| {
            Column::new(&problem, number, solution.columns[index].shifts[steps.clone()].to_vec())
        });
        let columns: Vec<Arc<Column>> = columns.collect::<Option<_>>()?;
        let values: Vec<i64> = variables.iter().map(|&index| solution.values[index]).collect();
        problem.rows = rows.iter().map(|&row| whole.rows[row]).collect();
        let all = activities(whole, &solution.columns, &solution.values);
        let own = activities(&problem, &columns, &values);
        for ((row, &index), own) in problem.rows.iter_mut().zip(&rows).zip(own) {
            let less_fixed = |limit: i64| limit - (all[index] - own);
            *row = Row { min: row.min.map(less_fixed), max: row.max.map(less_fixed) };
        }
        let edges: usize =
            problem.blocks.iter().map(|block| 500 + block.plan.graph.edge_count()).sum();
        let present = Solution::new(&problem, columns, values)?;
        let work = 100 * (edges + whole.rows.len() + whole.variables.len()) as u64;
        Some(Self { problem: Arc::new(problem), present, work, blocks, steps, variables })
    }

    /// `solution` with the window's part replaced by `inner`.
    pub fn paste(
        &self,
        whole: &Problem,
        solution: &Solution,
        inner: &Solution,
    ) -> Option<Solution> {
        let (mut columns, mut values) = (solution.columns.clone(), solution.values.clone());
        for (&block, part) in self.blocks.iter().zip(&inner.columns) {
            let mut shifts = columns[block].shifts.clone();
            if shifts[self.steps.clone()] != part.shifts {
                shifts[self.steps.clone()].copy_from_slice(&part.shifts);
                columns[block] = Column::new(whole, block, shifts)?;
            }
        }
        self.variables.iter().zip(&inner.values).for_each(|(&index, &value)| values[index] = value);
        Solution::new(whole, columns, values)
    }
}

/// The rows and variables of a window: the rows that the free cells touch, the variables in those,
/// and then the same again from those variables' rows. Without blocks it is all of them.
fn reach<'a>(
    whole: &Problem,
    blocks: impl ExactSizeIterator<Item = &'a Block>,
    steps: &Range<usize>,
) -> (Vec<usize>, Vec<usize>) {
    let mut open = vec![blocks.len() == 0; whole.rows.len()];
    for block in blocks {
        let cells = steps.start * block.plan.shifts()..steps.end * block.plan.shifts();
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
