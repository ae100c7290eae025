//! How a node is split in two.
//!
//! As in section 3.2.1 of Legrain and Omer: on whether a block works on a day, and failing that on
//! a set of its shifts, with the best few tried on the master first (strong branching). Fractional
//! variables are candidates too.

use rustc_hash::FxHashMap;

use super::Fault;
use super::control::Control;
use super::domain::{Decision, Domain};
use super::master::{Master, TOLERANCE};
use crate::model::{ShiftId, ShiftSet};

/// The paper's weights for dear days and for dear, fractional people.
const DEAR_DAY: f64 = 0.2;
const DEAR_BLOCK: f64 = 0.1;
/// Candidates that are tried on the master. Up to half are those that did best before.
const PROBED: usize = 16;
const PROBE_ITERATIONS: u32 = 50;

#[derive(Clone, Copy, Debug)]
pub struct Split {
    /// Every solution keeps exactly one of these. The master leans towards the first.
    pub sides: [Decision; 2],
    score: f64,
    /// The product of the two sides' shares of the master's solution.
    balance: f64,
}

fn on_cell(
    domain: &Domain,
    block: usize,
    step: usize,
    shifts: ShiftSet,
    flow: f64,
    bonus: f64,
) -> Split {
    let mut sides = [shifts, domain.allowed[block][step] - shifts].map(|shifts| Decision::Cell {
        block,
        step,
        shifts,
    });
    if flow < 0.5 {
        sides.reverse();
    }
    Split { sides, score: flow.min(1.0 - flow) + bonus, balance: flow * (1.0 - flow) }
}

fn on_variable(domain: &Domain, index: usize, value: f64, bonus: f64) -> Split {
    let (lower, upper) = domain.ranges[index];
    let floor = (value.floor() as i64).clamp(lower, upper - 1);
    let mut sides = [(lower, floor), (floor + 1, upper)].map(|(lower, upper)| Decision::Variable {
        index,
        lower,
        upper,
    });
    let part = value - floor as f64;
    if part > 0.5 {
        sides.reverse();
    }
    Split { sides, score: part.min(1.0 - part) + bonus, balance: part * (1.0 - part) }
}

fn is_fractional(value: f64) -> bool {
    (value - value.round()).abs() > 10.0 * TOLERANCE
}

/// Splits on the variables that the master leaves fractional.
pub fn variable_splits(master: &Master) -> impl Iterator<Item = Split> {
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

fn cell_splits(master: &Master) -> Vec<Split> {
    let problem = &master.problem;
    let used = master.support_by_block();
    let cost = |block: usize| -> f64 {
        used[block].iter().map(|(it, value)| it.cost as f64 * value).sum()
    };
    let dearest = (0..used.len()).map(cost).fold(0.0, f64::max);
    let most = used.iter().map(Vec::len).max().unwrap_or(1);
    // The paper favours weekends because they are dear to cover. The duals say which days are.
    let price = |block: usize, step: usize| -> f64 {
        let own = &problem.blocks[block];
        let cells = step * own.plan.shifts()..(step + 1) * own.plan.shifts();
        let earns = |cell| {
            own.links
                .of(cell)
                .iter()
                .map(|&(row, n)| n as f64 * master.point.duals[row as usize])
                .sum::<f64>()
                .abs()
        };
        cells.map(earns).sum()
    };
    let mut splits = Vec::new();
    for (block, columns) in used.iter().enumerate().filter(|(_, columns)| columns.len() > 1) {
        let plan = &problem.blocks[block].plan;
        let person = (1.0 + cost(block)) / (1.0 + dearest) * columns.len() as f64 / most as f64;
        let top = (0..plan.steps()).map(|step| price(block, step)).fold(1e-9, f64::max);
        for step in 0..plan.steps() {
            let mut flows = vec![0.0; plan.shifts()];
            columns.iter().for_each(|(column, value)| flows[column.shifts[step].index()] += value);
            let bonus = DEAR_DAY * price(block, step) / top + DEAR_BLOCK * person;
            let (shifts, flow, bonus) = if is_fractional(flows[0]) {
                (ShiftSet::one(ShiftId::OFF), flows[0], bonus)
            } else {
                let (shifts, flow) = half(&flows, master.domain.allowed[block][step]);
                (shifts, flow, bonus - 0.5)
            };
            if is_fractional(flow) && shifts != master.domain.allowed[block][step] {
                splits.push(on_cell(&master.domain, block, step, shifts, flow, bonus));
            }
        }
    }
    splits
}

/// About half of the allowed shifts, with about half of the flow.
fn half(flows: &[f64], allowed: ShiftSet) -> (ShiftSet, f64) {
    let mut shifts: Vec<ShiftId> = allowed.iter().collect();
    shifts.sort_by(|a, b| flows[b.index()].total_cmp(&flows[a.index()]));
    let mut halves = [(ShiftSet::EMPTY, 0.0); 2];
    for (rank, shift) in shifts.into_iter().enumerate() {
        let flow = flows[shift.index()];
        let side = if flow > TOLERANCE { usize::from(halves[1].1 < halves[0].1) } else { rank % 2 };
        halves[side].0.insert(shift);
        halves[side].1 += flow;
    }
    halves[0]
}

/// Some split, if the domain has more than one point. It makes the search complete even where the
/// linear solver has failed.
fn any_split(master: &Master) -> Option<Split> {
    let domain = &master.domain;
    let blocks = domain.allowed.iter().enumerate();
    let mut cells = blocks.flat_map(|(block, days)| {
        days.iter().enumerate().map(move |(step, set)| (block, step, *set))
    });
    let cell = cells.find(|cell| cell.2.iter().nth(1).is_some()).and_then(|(block, step, set)| {
        let liked =
            master.support().find(|used| used.0.block == block).map(|used| used.0.shifts[step]);
        let shift = liked.filter(|&it| set.contains(it)).or(set.iter().next())?;
        Some(on_cell(domain, block, step, ShiftSet::one(shift), 1.0, 0.0))
    });
    cell.or_else(|| {
        let (index, range) =
            domain.ranges.iter().enumerate().find(|(_, range)| range.0 < range.1)?;
        Some(on_variable(domain, index, i64::midpoint(range.0, range.1) as f64, 0.0))
    })
}

/// What probing has shown of each split before.
#[derive(Default)]
pub struct History(FxHashMap<(usize, usize), f64>);

impl Split {
    fn key(&self) -> (usize, usize) {
        match self.sides[0] {
            Decision::Cell { block, step, .. } => (block, step),
            Decision::Variable { index, .. } => (usize::MAX, index),
        }
    }
}

/// The worth of a split whose sides raise the value by these amounts, of `room` to the cutoff.
pub fn worth(gains: [f64; 2], room: f64) -> f64 {
    gains.iter().map(|gain| gain.clamp(1e-4, room.max(1e-3))).product()
}

/// Splits for the master's solution, the best first. There are none if the domain is a single point.
pub fn shortlist(
    master: &mut Master,
    history: &mut History,
    room: f64,
    control: &Control<'_>,
) -> Result<Vec<Split>, Fault> {
    let mut splits = cell_splits(master);
    splits.extend(variable_splits(master));
    if splits.len() < 2 {
        return Ok(splits.pop().or_else(|| any_split(master)).into_iter().collect());
    }
    let past = |split: &Split| history.0.get(&split.key()).map(|worth| worth * split.balance);
    let (mut known, mut new): (Vec<Split>, Vec<Split>) =
        splits.into_iter().partition(|it| it.score < 2.0 && past(it).is_some());
    known.sort_by(|a, b| past(b).unwrap_or(0.0).total_cmp(&past(a).unwrap_or(0.0)));
    new.sort_by(|a, b| b.score.total_cmp(&a.score));
    known.truncate(PROBED / 2);
    new.truncate(PROBED - known.len());
    let splits = [new, known].concat();

    let (home, base) = (master.domain.clone(), master.point.objective);
    let domains = splits.iter().flat_map(|split| split.sides).map(|side| {
        let mut domain = home.clone();
        domain.apply(side);
        domain
    });
    let values = master.probe(domains, PROBE_ITERATIONS, control)?;
    let worths = values.chunks(2).map(|pair| worth([pair[0] - base, pair[1] - base], room));
    let mut splits: Vec<(Split, f64)> = splits.into_iter().zip(worths).collect();
    for (split, worth) in &splits {
        let worth = worth / split.balance;
        history
            .0
            .entry(split.key())
            .and_modify(|old| *old = (*old * worth).sqrt())
            .or_insert(worth);
    }
    splits.sort_by(|a, b| b.1.total_cmp(&a.1));
    Ok(splits.into_iter().map(|it| it.0).collect())
}
