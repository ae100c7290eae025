//! The master problem: choose one column for each block, and whole numbers for the variables.

use std::sync::Arc;

use super::plan::Plan;
use crate::model::{Cost, ShiftId};

/// A row and a coefficient.
pub type Entry = (u32, i64);

/// What the columns and variables put into a row must lie within these.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Row {
    pub min: Option<i64>,
    pub max: Option<i64>,
}

impl Row {
    /// What must be added to `sum` to bring it within the range.
    pub fn miss(self, sum: i64) -> i64 {
        sum.clamp(self.min.unwrap_or(i64::MIN), self.max.unwrap_or(i64::MAX)) - sum
    }
}

/// A whole number from 0 to `upper`: a shortfall, a surplus, or people filling a skill.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Variable {
    pub cost: Cost,
    pub upper: i64,
    pub entries: Vec<Entry>,
}

/// For each cell of a plan, what it puts into the rows.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Links {
    firsts: Vec<u32>,
    entries: Vec<Entry>,
}

impl Links {
    pub fn new<I: IntoIterator<Item = Entry>>(cells: impl IntoIterator<Item = I>) -> Self {
        let (mut firsts, mut entries) = (vec![0], Vec::new());
        for cell in cells {
            entries.extend(cell);
            firsts.push(entries.len() as u32);
        }
        Self { firsts, entries }
    }

    #[inline]
    pub fn of(&self, cell: usize) -> &[Entry] {
        &self.entries[self.firsts[cell] as usize..self.firsts[cell + 1] as usize]
    }

    pub fn all(&self) -> &[Entry] {
        &self.entries
    }
}

#[derive(Clone, Debug)]
pub struct Block {
    pub plan: Arc<Plan>,
    pub links: Arc<Links>,
    /// Every column's cost is a multiple of this.
    pub grain: Cost,
}

impl Block {
    /// What a column puts into the rows, in order of row.
    pub fn entries(&self, shifts: &[ShiftId]) -> Vec<Entry> {
        merged(self.plan.cells(0, shifts).flat_map(|cell| self.links.of(cell)).copied().collect())
    }
}

#[derive(Clone, Debug, Default)]
pub struct Problem {
    pub blocks: Vec<Block>,
    pub rows: Vec<Row>,
    pub variables: Vec<Variable>,
    /// How many of the last variables only add up others.
    pub tallies: usize,
}

impl Problem {
    /// The rows of its LP, which has one for each block as well.
    pub fn size(&self) -> usize {
        self.rows.len() + self.blocks.len()
    }

    /// No solution costs more.
    pub fn worst(&self) -> Cost {
        let blocks = self.blocks.iter().map(|block| block.plan.worst);
        let variables = self.variables.iter().map(|it| it.cost.saturating_mul(it.upper));
        blocks.chain(variables).fold(0, Cost::saturating_add)
    }

    /// About the most that one cell or one unit of a variable can matter: a first guess at a price.
    pub fn typical_cost(&self) -> f64 {
        let variables = self.variables.iter().map(|variable| variable.cost);
        let blocks = self.blocks.iter().flat_map(|block| {
            let edges = block.plan.graph.layers.iter().map(|layer| layer.dearest);
            // What one more day on the axis costs, where it begins to cost.
            let axis = block.plan.axis.iter().flat_map(|axis| {
                let day = axis.adds.iter().max().map_or(1, |&most| most.max(1) as usize);
                let ends = axis.ends.iter().zip(axis.ends.iter().skip(day));
                ends.filter_map(|(&a, &b)| Some((a? + b?) * Cost::from(a?.min(b?) == 0)))
            });
            edges.chain(axis).chain(block.plan.costs.iter().copied()).chain([block.grain])
        });
        0.7 * variables.chain(blocks).max().unwrap_or(0).max(1) as f64
    }

    /// For each row, the largest coefficient of a cell in it, and at least 1.
    pub fn row_sizes(&self) -> Vec<i64> {
        let mut sizes = vec![1; self.rows.len()];
        for &(row, factor) in self.blocks.iter().flat_map(|block| block.links.all()) {
            sizes[row as usize] = factor.abs().max(sizes[row as usize]);
        }
        sizes
    }

    /// Every solution's cost is a multiple of this.
    pub fn grain(&self) -> Cost {
        let blocks = self.blocks.iter().map(|block| block.grain);
        blocks.chain(self.variables.iter().map(|it| it.cost)).fold(0, num_integer::gcd).max(1)
    }
}

/// Sorts by key, adds up equal keys, and drops zeros.
pub fn merged<K: Ord + Copy>(mut entries: Vec<(K, i64)>) -> Vec<(K, i64)> {
    entries.sort_unstable_by_key(|entry| entry.0);
    entries.dedup_by(|later, kept| {
        let same = later.0 == kept.0;
        kept.1 += if same { later.1 } else { 0 };
        same
    });
    entries.retain(|entry| entry.1 != 0);
    entries
}
