//! What the engine needs of a kind of block: a pricer, ways to branch, perhaps cuts, and a search for solutions.

use std::fmt::Debug;
use std::hash::Hash;
use std::ops::Range;
use std::sync::Arc;

use super::Fault;
use super::branching::Split;
use super::control::Control;
use super::dive::Leaning;
use super::domain::Sum;
use super::master::Master;
use super::solution::{Column, Solution};
use super::tree::Node;
use crate::lower::{Block, Problem, Space};
use crate::model::Cost;
use crate::pricing::{Effort, Priced, Prices};

pub trait Kind: Space {
    /// The paths that are still open to a block.
    type Allowed: Clone + Debug + Send + Sync;
    /// Something that narrows those.
    type Choice: Clone + Debug + Send + Sync;
    /// Something that a column can have, whose sum over all columns can be limited.
    type Feature: Clone + Debug + Eq + Hash + Send + Sync;
    /// What pricing remembers of a block.
    type Pricer: Clone + Default + Send + Sync;
    type Improver: Improve<Self>;

    /// Whether sweeps find the root's first duals.
    const IS_SWEPT: bool = true;
    /// Whether sweeps blend columns. They are then the main search, and go on beside the tree.
    const BLENDS: bool = false;

    fn allowed(&self) -> Self::Allowed;
    fn restrict(allowed: &mut Self::Allowed, choice: &Self::Choice);
    /// A choice that a dive can try when this one has failed.
    fn opposite(allowed: &Self::Allowed, choice: &Self::Choice) -> Self::Choice;
    fn admits(&self, allowed: &Self::Allowed, path: &Self::Path) -> bool;
    fn count(&self, feature: &Self::Feature, path: &Self::Path) -> i64;

    /// The best path, when each feature has a price too.
    fn price(
        block: &Block<Self>,
        pricer: &mut Self::Pricer,
        prices: Prices<'_, Self::Allowed>,
        features: &[(&Self::Feature, i64)],
        effort: Effort<'_>,
    ) -> Priced<Self::Path>;

    /// A good path with its value, and the work it took. It may keep close to `near`.
    fn suggest(
        block: &Block<Self>,
        pricer: &mut Self::Pricer,
        prices: Prices<'_, Self::Allowed>,
        effort: Effort<'_>,
        _near: Option<&Self::Path>,
    ) -> (Option<(Self::Path, i64)>, u64) {
        let priced = Self::price(block, pricer, prices, &[], effort);
        (priced.best, priced.work)
    }

    /// Whether a column for each seat keeps the rules that are left to cuts.
    fn accepts(_problem: &Problem<Self>, _columns: &[Arc<Column<Self>>]) -> bool {
        true
    }

    /// Rows that every solution keeps, and the master's does not. If that is whole but not accepted
    /// there is one, and unless `eager` few others are looked for.
    fn cuts(_master: &Master<Self>, _eager: bool, _work: &mut u64) -> Vec<Sum<Self>> {
        Vec::new()
    }

    /// Splits that rule out the master's solution. There is one if its columns are not whole.
    fn splits(master: &Master<Self>) -> Vec<Split<Self>>;
    /// Some split, unless every block is down to one choice of columns.
    fn any_split(master: &Master<Self>) -> Option<Split<Self>>;
    /// Once there is no such split, that choice. If it does not fill the seats, there is none.
    fn only_paths(
        block: &Block<Self>,
        allowed: &Self::Allowed,
        sums: &[Sum<Self>],
    ) -> Result<Vec<Self::Path>, Fault>;
    /// What a dive could fix.
    fn leanings(master: &Master<Self>) -> Vec<Leaning<Self>>;
}

/// A kind whose solutions are improved by solving some of their days again.
pub trait Windowed: Kind {
    /// The lengths of windows, ascending.
    const WINDOW_DAYS: &[usize];
    /// A window with fewer seats times days is all overhead.
    const FEWEST_WINDOW_DAYS: f64;

    /// The cells that can change with these days.
    fn cells_on(&self, days: &Range<usize>) -> impl Iterator<Item = usize>;
    /// The plan in which only these days can differ from `path`, that path as one of its own, and
    /// the cell of this plan that is its first.
    fn window(&self, days: &Range<usize>, path: &Self::Path) -> (Self, Self::Path, usize);
    fn paste(whole: &Self::Path, days: &Range<usize>, part: &Self::Path) -> Self::Path;
    /// In proportion to the work of making a window.
    fn size(&self) -> usize;
}

/// A search for better solutions. It proves nothing.
pub trait Improve<K: Kind>: Send {
    /// `tallied` is the problem as the tree sees it, and `wish` a path for each seat to start from.
    fn new(
        problem: Arc<Problem<K>>,
        tallied: Arc<Problem<K>>,
        seed: u64,
        wish: Option<Vec<K::Path>>,
    ) -> Self;

    /// Works for about `work`, and returns how much it took.
    fn run(
        &mut self,
        errand: &mut Errand<K>,
        work: u64,
        control: &Control<'_>,
    ) -> Result<u64, Fault>;
}

/// What an improver is told at the start of a turn, and what it found.
pub struct Errand<K: Kind> {
    pub best: Option<Solution<K>>,
    /// The tree's most promising node, once the root is ripe.
    pub node: Option<Node<K>>,
    /// Columns that the root may have a use for.
    pub columns: Vec<Arc<Column<K>>>,
}

impl<K: Kind> Errand<K> {
    pub fn cutoff(&self) -> Cost {
        self.best.as_ref().map_or(Cost::MAX, |best| best.cost)
    }

    /// Whether there may still be a better solution.
    pub fn is_wanted(&self) -> bool {
        self.node.as_ref().is_none_or(|node| node.bound < self.cutoff())
    }
}
