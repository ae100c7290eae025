//! The master problem: choose one column for each seat of each block, and whole numbers for the variables.

use std::fmt::Debug;
use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::plan::Plan;
use crate::model::Cost;

/// The columns that a block chooses from. A *cell* is something that a row can count of a column.
pub trait Space: Clone + Debug + Send + Sync + 'static {
    /// What a column is.
    type Path: Clone + Debug + Ord + Send + Sync;

    fn cell_count(&self) -> usize;
    /// The cells of a path, each with how often it counts.
    fn uses(&self, path: &Self::Path) -> impl Iterator<Item = (usize, i64)>;
    /// No path counts one cell more often.
    fn most_uses(&self) -> i64;
    /// `None` if it is illegal.
    fn path_cost(&self, path: &Self::Path) -> Option<Cost>;
    /// No legal path costs more.
    fn worst(&self) -> Cost;
    /// About the most that one cell can matter.
    fn dearest(&self) -> Cost;
    fn days(&self) -> Range<usize>;
    fn day_of(&self, cell: usize) -> usize;
    /// Blocks with the same bond may share a rule that no row shows.
    fn bond(&self) -> Option<u32> {
        None
    }
}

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
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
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

    /// Those of each cell in turn.
    #[inline]
    pub fn each(&self) -> impl Iterator<Item = &[Entry]> {
        self.firsts.windows(2).map(|pair| &self.entries[pair[0] as usize..pair[1] as usize])
    }

    pub fn all(&self) -> &[Entry] {
        &self.entries
    }
}

#[derive(Clone, Debug)]
pub struct Block<S = Plan> {
    pub plan: Arc<S>,
    pub links: Arc<Links>,
    /// Every column's cost is a multiple of this.
    pub grain: Cost,
    /// How many columns it chooses. One may be chosen several times.
    pub seats: usize,
}

impl<S: Space> Block<S> {
    /// What a column puts into the rows, in order of row.
    pub fn entries(&self, path: &S::Path) -> Vec<Entry> {
        let entries = self.plan.uses(path).flat_map(|(cell, times)| {
            self.links.of(cell).iter().map(move |&(row, factor)| (row, factor * times))
        });
        merged(entries.collect())
    }
}

#[derive(Clone, Debug)]
pub struct Problem<S = Plan> {
    pub blocks: Vec<Block<S>>,
    pub rows: Vec<Row>,
    pub variables: Vec<Variable>,
    /// How many of the last variables only add up others.
    pub tallies: usize,
}

impl<S> Default for Problem<S> {
    fn default() -> Self {
        Self { blocks: Vec::new(), rows: Vec::new(), variables: Vec::new(), tallies: 0 }
    }
}

impl<S: Space> Problem<S> {
    /// The block of each seat, in order.
    pub fn seats(&self) -> impl Iterator<Item = usize> + '_ {
        let blocks = self.blocks.iter().enumerate();
        blocks.flat_map(|(index, block)| std::iter::repeat_n(index, block.seats))
    }

    /// The variables, without those that go on where a cheaper one of the same row ends.
    pub fn first_pieces(&self) -> impl Iterator<Item = (usize, &Variable)> {
        let mut cheapest: FxHashMap<Entry, Cost> = FxHashMap::default();
        for variable in &self.variables {
            if let [entry] = variable.entries[..] {
                let least = cheapest.entry(entry).or_insert(variable.cost);
                *least = variable.cost.min(*least);
            }
        }
        self.variables.iter().enumerate().filter(move |(_, variable)| match variable.entries[..] {
            [entry] => cheapest[&entry] == variable.cost,
            _ => true,
        })
    }

    /// The rows of its LP, which has one for each block as well.
    pub fn size(&self) -> usize {
        self.rows.len() + self.blocks.len()
    }

    /// No solution costs more.
    pub fn worst(&self) -> Cost {
        let blocks = self.blocks.iter().map(|it| it.plan.worst().saturating_mul(it.seats as Cost));
        let variables = self.variables.iter().map(|it| it.cost.saturating_mul(it.upper));
        blocks.chain(variables).fold(0, Cost::saturating_add)
    }

    /// About the most that one cell or one unit of a variable can matter: a first guess at a price.
    pub fn typical_cost(&self) -> f64 {
        let variables = self.first_pieces().map(|(_, variable)| variable.cost);
        let blocks = self.blocks.iter().map(|block| block.plan.dearest().max(block.grain));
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
