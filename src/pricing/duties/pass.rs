//! The backward pass over the days: for each state and total so far, the least value of the rest.

use std::cell::RefCell;

use multiversion::multiversion;

use super::frames::Values;
use super::lane::{BARRED, Lane, NARROW, WIDTH, largest, least, load, padded, store, sum};
use super::tariff::Tariff;
use crate::lower::duties::FrameId;

/// Where the values before one step lie. They are by the total before any period closes.
#[derive(Clone, Copy, Default)]
struct Shape {
    offset: usize,
    stride: usize,
    /// The total of each row's first lane.
    from: usize,
    /// The lowest total with which the step can be begun, and how many there are.
    low: usize,
    count: usize,
}

enum Store<'a> {
    Narrow(&'a [i32]),
    Wide(&'a [i64]),
}

pub struct Table<'a> {
    pub tariff: &'a Tariff<'a>,
    pub values: &'a [Values],
    shapes: Vec<Shape>,
    store: Store<'a>,
    pub magnitude: i64,
    pub work: u64,
}

#[derive(Default)]
struct Scratch<L> {
    table: Vec<L>,
    band: Vec<L>,
    moves: Vec<(usize, L)>,
}

thread_local! {
    static SCRATCH: RefCell<(Scratch<i32>, Scratch<i64>)> = RefCell::default();
}

/// Fills the table and lends it to `read`. `None` if no total is both legal and in reach.
pub fn with_table<R>(
    tariff: &Tariff<'_>,
    values: &[Values],
    read: impl FnOnce(&Table<'_>) -> R,
) -> Option<R> {
    let plan = tariff.plan;
    let frames = values.iter().map(|day| largest(day));
    let edges = plan.chains.stages.iter().map(|stage| stage.dearest);
    let ends =
        plan.axis.ends.iter().flatten().filter_map(|ends| ends.iter().flatten().max().copied());
    let costs = edges.chain(ends).map(|cost| cost.saturating_mul(tariff.prices.scale));
    let magnitude = frames.chain(costs).fold(0, i64::saturating_add);
    let shapes = shapes(tariff, values)?;
    let mut table = Table { tariff, values, shapes, store: Store::Narrow(&[]), magnitude, work: 0 };
    Some(SCRATCH.with_borrow_mut(|(narrow, wide)| {
        if magnitude < NARROW {
            table.work = fill_narrow(&table, narrow);
            read(&Table { store: Store::Narrow(&narrow.table), ..table })
        } else {
            table.work = 2 * fill_wide(&table, wide);
            read(&Table { store: Store::Wide(&wide.table), ..table })
        }
    }))
}

/// One for each step, and one for after the last.
fn shapes(tariff: &Tariff<'_>, values: &[Values]) -> Option<Vec<Shape>> {
    let (plan, mut adds) = (tariff.plan, Vec::new());
    for (own, values) in plan.axis.adds.iter().zip(values) {
        let open =
            own.iter().zip(values.iter()).filter(|it| *it.1 < BARRED).map(|it| *it.0 as usize);
        adds.push(open.map(|add| (add, add)).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))?);
    }
    // The totals from which a legal end can be reached, and then those of them that can be reached.
    let (mut bands, mut legal) = (vec![(0, 0); plan.steps() + 1], (0, 0));
    for step in (0..plan.steps()).rev() {
        if let Some(ends) = &plan.axis.ends[step] {
            legal = (ends.iter().position(Option::is_some)?, ends.len() - 1);
        }
        legal = (legal.0.saturating_sub(adds[step].1), legal.1.checked_sub(adds[step].0)?);
        bands[step] = legal;
    }
    let (mut shapes, mut reached) = (Vec::<Shape>::new(), (0, 0));
    for (step, band) in bands.into_iter().enumerate() {
        let (low, high) = (band.0.max(reached.0), band.1.min(reached.1));
        let mut shape = Shape {
            low,
            count: (high + 1).checked_sub(low).filter(|&it| it > 0)?,
            ..Shape::default()
        };
        shape.stride = WIDTH;
        if let Some(last) = shapes.last() {
            shape.offset = last.offset + last.stride * plan.chains.stages[step - 1].order.len();
            (shape.from, shape.stride) = (last.low, padded(last.count) + adds[step - 1].1);
        }
        shapes.push(shape);
        reached = match plan.axis.ends.get(step) {
            Some(None) => (low + adds[step].0, high + adds[step].1),
            _ => (0, 0),
        };
    }
    Some(shapes)
}

#[multiversion(targets("x86_64+avx512f", "x86_64+avx2", "x86_64+sse4.1"))]
fn fill_narrow(table: &Table<'_>, scratch: &mut Scratch<i32>) -> u64 {
    fill(table, scratch)
}

#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
fn fill_wide(table: &Table<'_>, scratch: &mut Scratch<i64>) -> u64 {
    fill(table, scratch)
}

/// Lowers `N` vectors of `band` from `at` on, which start as those from `rest` on, by each move.
#[inline(always)]
fn relax<L: Lane, const N: usize>(
    band: &mut [L],
    (at, rest): (usize, Option<usize>),
    ahead: &[L],
    moves: &[(usize, L)],
) {
    let mut best = [[L::BARRED; WIDTH]; N];
    if let Some(rest) = rest {
        (0..N).for_each(|part| best[part] = load(band, rest + part * WIDTH));
    }
    for &(from, value) in moves {
        let ahead = &ahead[from..from + N * WIDTH];
        for (part, best) in best.iter_mut().enumerate() {
            *best = least(*best, load(ahead, part * WIDTH), [value; WIDTH]);
        }
    }
    (0..N).for_each(|part| store(band, at + part * WIDTH, best[part]));
}

#[inline(always)]
fn fill<L: Lane>(table: &Table<'_>, scratch: &mut Scratch<L>) -> u64 {
    let (Table { tariff, shapes, .. }, plan) = (table, table.tariff.plan);
    let Scratch { table: rows, band, moves } = scratch;
    let (last, mut work) = (shapes[plan.steps()], 0);
    rows.resize(rows.len().max(last.offset + last.stride), L::BARRED);
    for step in (0..=plan.steps()).rev() {
        let (shape, stage) = (shapes[step], plan.chains.stages.get(step));
        let (lanes, states) = (padded(shape.count), stage.map_or(1, |stage| stage.order.len()));
        band.resize(band.len().max(states * lanes), L::BARRED);
        if let Some(stage) = stage {
            let (next, values, adds) =
                (shapes[step + 1], &table.values[step], &plan.axis.adds[step]);
            for &state in &stage.order {
                let (edges, rest) = stage.own(state);
                moves.clear();
                for edge in edges.iter().filter(|edge| values[edge.shift] < BARRED) {
                    let from = edge.target as usize * next.stride + adds[edge.shift] as usize;
                    moves.push((from, L::of(values[edge.shift] + edge.cost * tariff.prices.scale)));
                }
                let mut done = 0;
                while done < lanes {
                    let places =
                        (state as usize * lanes + done, rest.map(|it| it as usize * lanes + done));
                    let ahead = &rows[next.offset + done..];
                    let parts = ((lanes - done) / WIDTH).min(4);
                    match parts {
                        1 => relax::<L, 1>(band, places, ahead, moves),
                        2 => relax::<L, 2>(band, places, ahead, moves),
                        3 => relax::<L, 3>(band, places, ahead, moves),
                        _ => relax::<L, 4>(band, places, ahead, moves),
                    }
                    done += parts * WIDTH;
                }
                work += 25 + edges.len() + (4 + moves.len()) * lanes / 20;
            }
        } else {
            band[0] = L::of(0);
        }
        let ends = step.checked_sub(1).and_then(|before| plan.axis.ends[before].as_ref());
        let own =
            rows[shape.offset..].chunks_mut(shape.stride).zip(band.chunks(lanes)).take(states);
        for (row, band) in own {
            row.fill(L::BARRED);
            match ends {
                None => row[shape.low - shape.from..][..shape.count]
                    .copy_from_slice(&band[..shape.count]),
                Some(ends) => {
                    for (value, &end) in row.iter_mut().zip(&ends[shape.from..]) {
                        *value = L::of(sum(band[0].wide(), tariff.scaled(end)));
                    }
                }
            }
        }
    }
    work as u64
}

/// A place on the way through the graph: a state, and the total so far.
pub type Spot = (u32, usize);

/// One way on from a spot.
#[derive(Clone, Copy)]
pub struct Move {
    pub frame: FrameId,
    pub to: Spot,
    /// What the edge costs, with any period that it closes, and the least value of what follows.
    pub value: i64,
    pub ahead: i64,
}

impl Table<'_> {
    fn at(&self, step: usize, (state, total): Spot) -> i64 {
        let shape = self.shapes[step];
        let at = shape.offset + state as usize * shape.stride + total - shape.from;
        match self.store {
            Store::Narrow(values) => values[at].wide(),
            Store::Wide(values) => values[at].wide(),
        }
    }

    /// Where paths begin, what that costs, and the least value of one.
    pub fn entry(&self) -> Option<(Spot, i64, i64)> {
        let (state, cost) = self.tariff.plan.chains.entry?;
        let (cost, rest) = (self.tariff.scaled(Some(cost)), self.at(0, (state, 0)));
        (rest < BARRED).then_some(((state, 0), cost, cost + rest))
    }

    /// The moves that can lead to a legal end. Their values leave the frame's own out.
    pub fn moves(&self, step: usize, (state, total): Spot) -> impl Iterator<Item = Move> {
        let plan = self.tariff.plan;
        let open = plan.chains.stages[step]
            .from(state)
            .filter(move |it| self.values[step][it.shift] < BARRED);
        open.filter_map(move |edge| {
            let total = total + plan.axis.adds[step][edge.shift] as usize;
            let rest =
                Some(self.at(step + 1, (edge.target, total))).filter(|&rest| rest < BARRED)?;
            let (total, end) = match &plan.axis.ends[step] {
                Some(ends) => (0, self.tariff.scaled(ends[total])),
                None => (total, 0),
            };
            let value = edge.cost * self.tariff.prices.scale + end;
            Some(Move { frame: edge.shift, to: (edge.target, total), value, ahead: rest - end })
        })
    }

    pub fn best_frames(&self) -> Option<Vec<FrameId>> {
        let mut spot = self.entry()?.0;
        let step = |step: usize| {
            let whole = |it: &Move| it.value + it.ahead + self.values[step][it.frame];
            let best = self.moves(step, spot).min_by_key(whole)?;
            spot = best.to;
            Some(best.frame)
        };
        (0..self.values.len()).map(step).collect()
    }
}
