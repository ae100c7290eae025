//! A proof as plain data, and its file: a line of JSON for the claim, then one for each leaf.
//!
//! A leaf stands alone and the leaves may come in any order, so lists of them join end to end.
//! `docs/proofs.md` describes each field.

mod join;

use std::sync::Arc;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::hash::hash;
use crate::model::{Cost, Model, Roster};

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
    /// No legal roster costs less. `None` if there is no legal roster.
    #[serde(deserialize_with = "Option::deserialize")]
    pub bound: Option<Cost>,
    pub best: Option<Best>,
    pub parts: Vec<Part>,
}

/// A legal roster.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Best {
    pub cost: Cost,
    /// For each person and day, a shift and perhaps a skill.
    pub cells: Vec<Vec<(u8, Option<u16>)>>,
}

/// Some of the master problem that shares no row with the rest. Its leaves number people, rows and
/// variables by their places in these lists.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Part {
    /// What each of its leaves has to show. `None` if it has no solution.
    #[serde(deserialize_with = "Option::deserialize")]
    pub bound: Option<Cost>,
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
    /// The bound that the search took it to show. It only says which leaf is further on.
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

impl Best {
    pub fn new(roster: &Roster, cost: Cost) -> Self {
        let cells = roster.rows.iter().map(|row| {
            row.iter().map(|cell| (cell.shift.0, cell.skill.map(|skill| skill.0))).collect()
        });
        Self { cost, cells: cells.collect() }
    }
}

impl Claim {
    pub fn new(
        model: &Model,
        bound: Option<Cost>,
        best: Option<&(Roster, Cost)>,
        parts: Vec<Part>,
    ) -> Self {
        let best = best.map(|(roster, cost)| Best::new(roster, *cost));
        Self { format: FORMAT, model: hash_of(model), bound, best, parts }
    }
}

/// Of the text of the model's own files, libraries and tables, whatever their paths and line ends.
pub fn hash_of(model: &Model) -> String {
    let own = model.sources.iter().filter(|source| !source.built_in);
    let each: String = own.map(|it| hash(it.text.replace("\r\n", "\n").as_bytes())).collect();
    hash(each.as_bytes())
}

impl Proof {
    pub fn write(&self) -> Vec<u8> {
        fn line(bytes: &mut Vec<u8>, value: &impl Serialize) {
            serde_json::to_writer(&mut *bytes, value).expect("a proof is lists and numbers");
            bytes.push(b'\n');
        }
        let mut bytes = Vec::new();
        line(&mut bytes, &self.claim);
        self.leaves.iter().for_each(|leaf| line(&mut bytes, leaf));
        bytes
    }

    /// The format that these bytes say they have.
    pub fn format(bytes: &[u8]) -> Option<u64> {
        #[derive(Deserialize)]
        struct Opening {
            format: u64,
        }
        serde_json::from_slice(lines(bytes).next()?.0).ok().map(|it: Opening| it.format)
    }

    pub fn read(bytes: &[u8]) -> Result<Self, String> {
        fn parse<T: DeserializeOwned>((line, number): (&[u8], usize)) -> Result<T, String> {
            serde_json::from_slice(line).map_err(|error| match error.is_eof() {
                true => format!("it is cut off in line {number}"),
                false => {
                    format!("line {number} is not that of a proof, at column {}", error.column())
                }
            })
        }
        let mut lines = lines(bytes);
        let claim: Claim = parse(lines.next().ok_or("it is empty")?)?;
        if claim.format != FORMAT {
            return Err(format!("there is no format {}", claim.format));
        }
        Ok(Self { claim, leaves: lines.map(parse).collect::<Result<_, _>>()? })
    }
}

/// Each with its number.
fn lines(bytes: &[u8]) -> impl Iterator<Item = (&[u8], usize)> {
    let bytes = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes).trim_ascii_end();
    bytes.split_inclusive(|&byte| byte == b'\n').zip(1..)
}
