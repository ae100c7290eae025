//! What the engine needs of a kind of block: a pricer, ways to branch, and windows.

use std::fmt::Debug;
use std::hash::Hash;
use std::ops::Range;

use super::Fault;
use super::branching::Split;
use super::dive::Leaning;
use super::domain::Sum;
use super::master::Master;
use crate::lower::{Block, Space};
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

    /// The lengths of windows, ascending.
    const WINDOW_DAYS: &[usize];
    /// A window with fewer seats times days is all overhead.
    const FEWEST_WINDOW_DAYS: f64;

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
        &self,
        pricer: &mut Self::Pricer,
        prices: Prices<'_, Self::Allowed>,
        effort: Effort<'_>,
        near: Option<&Self::Path>,
    ) -> (Option<(Self::Path, i64)>, u64);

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

    /// The cells that can change with these days.
    fn cells_on(&self, days: &Range<usize>) -> impl Iterator<Item = usize>;
    /// The plan in which only these days can differ from `path`, that path as one of its own, and
    /// the cell of this plan that is its first.
    fn window(&self, days: &Range<usize>, path: &Self::Path) -> (Self, Self::Path, usize);
    fn paste(whole: &Self::Path, days: &Range<usize>, part: &Self::Path) -> Self::Path;
    /// In proportion to the work of making a window.
    fn size(&self) -> usize;
}
