//! A search's tree as plain data. `docs/proofs.md` describes each field.
//!
//! For a day roster it is a proof, whose leaves stand alone and may come in any order. For the other
//! kinds it is only a checkpoint: it has a `layout` in place of grounds, and a checksum.

mod best;
mod file;
mod join;

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::hash::hash;
use crate::model::{Cost, Model, Roster};
pub use best::Best;

/// It stands for the way in which `lower` numbers rows and variables too, which must not change under it.
pub const FORMAT: u64 = 1;
pub const MOST_BYTES: usize = 1 << 30;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Proof {
    pub claim: Claim,
    pub leaves: Vec<Leaf>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Claim {
    format: u64,
    pub model: String,
    /// Unless it is a proof, a hash of what the numbers in its questions stand for.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub layout: Option<String>,
    /// No legal roster costs less. `None` if there is no legal roster.
    #[serde(deserialize_with = "Option::deserialize")]
    pub bound: Option<Cost>,
    pub best: Option<Best>,
    pub parts: Vec<Part>,
}

/// Some of the master problem that shares no row with the rest. Its leaves number people, rows and
/// variables by their places in these lists.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Part {
    /// What each of its leaves has to show. `None` if it has no solution.
    #[serde(deserialize_with = "Option::deserialize")]
    pub bound: Option<Cost>,
    /// Its blocks, which in a day roster are people.
    pub staff: Vec<usize>,
    pub rows: Vec<usize>,
    pub variables: Vec<usize>,
    /// Each is a further variable, and a further row that makes it the sum of these.
    pub tallies: Vec<Vec<usize>>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Leaf {
    pub part: usize,
    /// From the root down, each with its answer.
    pub decisions: Vec<(Question, bool)>,
    /// `None` shows only that costs are never negative.
    pub ground: Option<Ground>,
    /// The bound that the search took it to show. In a proof it only says which leaf is further on.
    #[serde(default)]
    pub reached: Cost,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Question {
    /// Does this person spend this day on one of these shifts?
    On(usize, usize, Vec<u8>),
    /// Is this variable at most this?
    AtMost(usize, i64),
    /// Not in a proof: does this hold of the blocks in this range? Each kind has its own words.
    Holds([usize; 2], String, Vec<i64>),
    /// Not in a proof: does this hold of at most so many columns?
    Counts(String, Vec<i64>, i64),
}

/// Why a leaf holds nothing cheaper than its part's bound.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
pub enum Ground {
    /// This person has no legal row.
    NoRow(usize),
    /// A price for each row, where a cost of 1 counts as `scale`. If that is 0, they show that the
    /// rows cannot be met.
    Duals { scale: u32, values: Vec<i64> },
}

/// Nodes share the ground that they inherit.
pub type SharedGround = Option<Arc<Ground>>;

impl Claim {
    pub fn new(
        model: &Model,
        bound: Option<Cost>,
        best: Option<&(Roster, Cost)>,
        parts: Vec<Part>,
    ) -> Self {
        let best = best.map(|(roster, cost)| Best::new(roster, *cost));
        Self { format: FORMAT, model: hash_of(model), layout: None, bound, best, parts }
    }
}

/// Of the text of the model's own files, libraries and tables, whatever their paths and line ends.
pub fn hash_of(model: &Model) -> String {
    let own = model.sources.iter().filter(|source| !source.built_in);
    let each: String = own.map(|it| hash(it.text.replace("\r\n", "\n").as_bytes())).collect();
    hash(each.as_bytes())
}
