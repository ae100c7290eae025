//! How a node is split in two.
//!
//! Each kind of block has its own candidates, and fractional variables are candidates too. The best
//! few are tried on the master first (strong branching).

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::Fault;
use super::control::Control;
use super::domain::{Decision, Domain};
use super::kind::Kind;
use super::master::{Master, TOLERANCE};
use crate::lower::Row;

/// Candidates that are tried on the master. Up to half are those that did best before.
const PROBED: usize = 16;
const PROBE_ITERATIONS: u32 = 50;

#[derive(Clone, Debug)]
pub struct Split<K: Kind> {
    /// Every solution keeps one of these. The master leans towards the first.
    pub sides: [Decision<K>; 2],
    /// What it is known by in the history.
    key: (usize, usize),
    score: f64,
    /// The product of the two sides' shares of the master's solution.
    balance: f64,
}

impl<K: Kind> Split<K> {
    /// The first side has this `share` of the master's solution.
    pub fn new(mut sides: [Decision<K>; 2], key: (usize, usize), share: f64, bonus: f64) -> Self {
        if share < 0.5 {
            sides.reverse();
        }
        Self { sides, key, score: share.min(1.0 - share) + bonus, balance: share * (1.0 - share) }
    }

    /// On how many columns have a feature, unless that is settled.
    pub fn on_sum(
        domain: &Domain<K>,
        feature: K::Feature,
        most: i64,
        value: f64,
        bonus: f64,
    ) -> Option<Self> {
        let (lower, upper) = domain.range_of(&feature, most);
        let floor = (value.floor() as i64).min(upper - 1).max(lower);
        let key = (usize::MAX - 1, FxBuildHasher.hash_one(&feature) as usize);
        let sides = [(None, Some(floor)), (Some(floor + 1), None)]
            .map(|(min, max)| Decision::Sum { feature: feature.clone(), row: Row { min, max } });
        (lower < upper).then(|| Self::new(sides, key, 1.0 - (value - floor as f64), bonus))
    }
}

fn on_variable<K: Kind>(domain: &Domain<K>, index: usize, value: f64, bonus: f64) -> Split<K> {
    let (lower, upper) = domain.ranges[index];
    let floor = (value.floor() as i64).clamp(lower, upper - 1);
    let sides = [(lower, floor), (floor + 1, upper)].map(|(lower, upper)| Decision::Variable {
        index,
        lower,
        upper,
    });
    Split::new(sides, (usize::MAX, index), 1.0 - (value - floor as f64), bonus)
}

pub fn is_fractional(value: f64) -> bool {
    (value - value.round()).abs() > 10.0 * TOLERANCE
}

/// Splits on the variables that the master leaves fractional.
pub fn variable_splits<K: Kind>(master: &Master<K>) -> impl Iterator<Item = Split<K>> {
    let variables = master.problem.variables.iter().zip(&master.point.values).enumerate();
    variables
        .filter(|&(index, (_, &value))| {
            is_fractional(value) && master.domain.ranges[index].0 < master.domain.ranges[index].1
        })
        .map(|(index, (variable, &value))| {
            on_variable(
                &master.domain,
                index,
                value,
                if index >= master.problem.variables.len() - master.problem.tallies {
                    2.0
                } else if variable.cost > 0 {
                    0.2
                } else {
                    -1.0
                },
            )
        })
}

/// Some split, if the domain has more than one point. It makes the search complete even where the
/// linear solver has failed.
fn any_split<K: Kind>(master: &Master<K>) -> Option<Split<K>> {
    K::any_split(master).or_else(|| {
        let domain = &master.domain;
        let (index, range) =
            domain.ranges.iter().enumerate().find(|(_, range)| range.0 < range.1)?;
        Some(on_variable(domain, index, i64::midpoint(range.0, range.1) as f64, 0.0))
    })
}

/// What probing has shown of each split before.
#[derive(Default)]
pub struct History(FxHashMap<(usize, usize), f64>);

/// The worth of a split whose sides raise the value by these amounts, of `room` to the cutoff.
pub fn worth(gains: [f64; 2], room: f64) -> f64 {
    gains.iter().map(|gain| gain.clamp(1e-4, room.max(1e-3))).product()
}

/// Splits for the master's solution, the best first. There are none if the domain is a single point.
pub fn shortlist<K: Kind>(
    master: &mut Master<K>,
    history: &mut History,
    room: f64,
    control: &Control<'_>,
) -> Result<Vec<Split<K>>, Fault> {
    let mut splits = K::splits(master);
    splits.extend(variable_splits(master));
    if splits.len() < 2 {
        return Ok(splits.pop().or_else(|| any_split(master)).into_iter().collect());
    }
    let past = |split: &Split<K>| history.0.get(&split.key).map(|worth| worth * split.balance);
    let (mut known, mut new): (Vec<Split<K>>, Vec<Split<K>>) =
        splits.into_iter().partition(|it| it.score < 2.0 && past(it).is_some());
    known.sort_by(|a, b| past(b).unwrap_or(0.0).total_cmp(&past(a).unwrap_or(0.0)));
    new.sort_by(|a, b| b.score.total_cmp(&a.score));
    known.truncate(PROBED / 2);
    new.truncate(PROBED - known.len());
    let splits = [new, known].concat();

    let (home, base) = (master.domain.clone(), master.point.objective);
    let domains = splits.iter().flat_map(|split| &split.sides).map(|side| home.with([side]));
    let values = master.probe(domains, PROBE_ITERATIONS, control)?;
    let worths = values.chunks(2).map(|pair| worth([pair[0] - base, pair[1] - base], room));
    let mut splits: Vec<(Split<K>, f64)> = splits.into_iter().zip(worths).collect();
    for (split, worth) in &splits {
        let worth = worth / split.balance;
        history.0.entry(split.key).and_modify(|old| *old = (*old * worth).sqrt()).or_insert(worth);
    }
    splits.sort_by(|a, b| b.1.total_cmp(&a.1));
    Ok(splits.into_iter().map(|it| it.0).collect())
}
