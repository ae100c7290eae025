//! The dense backward pass: for each day, graph state and total so far, the least value of the rest.
//!
//! The totals of one state lie side by side, so an edge that adds `n` to the total is one shifted
//! vector load, an add and a minimum. The vector width is chosen when the program runs, and the
//! same code without vector features is its portable twin.

use std::cell::RefCell;

use multiversion::multiversion;

use super::Prices;
use super::corridor::Corridor;
use crate::lower::{Edge, Layer, Plan};
use crate::model::ShiftId;

/// A number in the table. Sums along a row stay below `LIMIT`, and `ILLEGAL` stays above it.
trait Lane: Copy + Ord + Into<i64> + 'static {
    const ILLEGAL: Self;
    const LOWEST: Self;
    const LIMIT: i64;
    fn narrow(value: i64) -> Self;
    fn plus(self, other: Self) -> Self;
}

macro_rules! lane {
    ($type:ty) => {
        impl Lane for $type {
            const ILLEGAL: Self = 1 << (Self::BITS - 2);
            const LOWEST: Self = Self::MIN;
            const LIMIT: i64 = 1 << (Self::BITS - 3);

            #[inline(always)]
            fn narrow(value: i64) -> Self {
                value as Self
            }

            #[inline(always)]
            fn plus(self, other: Self) -> Self {
                self.wrapping_add(other)
            }
        }
    };
}
lane!(i32);
lane!(i64);

/// Where the values before one day lie in the table.
#[derive(Clone, Copy, Debug)]
struct Shape {
    offset: usize,
    stride: usize,
    /// The highest total that is both in reach and legal. Lanes above it hold `ILLEGAL`.
    top: usize,
    /// Below this total the lowest legal one is out of reach.
    floor: usize,
    /// Where its states begin in `Table::bands`.
    states: usize,
}

/// What choosing a shift on one day does.
#[derive(Clone, Copy, Debug, Default)]
struct Choice {
    value: i64,
    adds: u32,
    allowed: bool,
}

enum Values<'a> {
    Narrow(&'a [i32]),
    Wide(&'a [i64]),
}

pub struct Table<'a> {
    pub plan: &'a Plan,
    pub scale: i64,
    /// The price of a marked edge.
    mark: i64,
    pub magnitude: i64,
    pub work: u64,
    choices: Vec<Choice>,
    shapes: Vec<Shape>,
    /// For each state, the lowest and highest total with which it can be reached. Other lanes are
    /// never read, and hold anything. Empty where the pass is too cheap for this to pay.
    bands: Vec<(u32, u32)>,
    corridor: Option<&'a Corridor>,
    /// The corridor's margin, or 0.
    margin: u32,
    values: Values<'a>,
}

/// A place on the way through the graph: a state, and the lane of the total so far.
pub type Spot = (u32, u32);

thread_local! {
    static SCRATCH: RefCell<(Vec<i32>, Vec<i64>)> = RefCell::default();
}

/// Fills the table in this thread's scratch space, and lends it to `read`.
pub fn with_table<R>(
    plan: &Plan,
    prices: Prices<'_>,
    mark: i64,
    corridor: Option<&Corridor>,
    read: impl FnOnce(&Table<'_>) -> R,
) -> R {
    SCRATCH.with_borrow_mut(|(narrow, wide)| {
        let (mut table, size) = Table::layout(plan, prices, mark, corridor);
        table.values = if table.magnitude < i32::LIMIT {
            narrow.resize(size.max(narrow.len()), 0);
            fill_narrow(&table, narrow);
            Values::Narrow(narrow)
        } else {
            wide.resize(size.max(wide.len()), 0);
            fill_wide(&table, wide);
            table.work *= 2;
            Values::Wide(wide)
        };
        read(&table)
    })
}

impl<'a> Table<'a> {
    /// The table without its values, and how many there will be.
    fn layout(
        plan: &'a Plan,
        prices: Prices<'_>,
        mark: i64,
        corridor: Option<&'a Corridor>,
    ) -> (Self, usize) {
        let ends = plan.axis.as_ref().map_or(&[Some(0)][..], |axis| &axis.ends);
        let mut choices = vec![Choice::default(); plan.costs.len()];
        let mut shapes = Vec::with_capacity(plan.steps() + 1);
        let (mut offset, mut reach, mut magnitude, mut work) = (0, 0, 0, 0);
        let (mut numbered, mut mosts) = (0, Vec::with_capacity(plan.steps()));
        let mut shape = |reach: usize, states: usize| {
            let stride = match reach + 1 {
                1 if plan.axis.is_none() => 1,
                lanes @ ..=32 => lanes.next_multiple_of(8),
                lanes => lanes.next_multiple_of(32),
            };
            let stride = corridor.map_or(stride, Corridor::stride);
            let shape = Shape {
                offset,
                stride,
                top: reach.min(ends.len() - 1),
                floor: 0,
                states: numbered,
            };
            offset += states * stride;
            numbered += states;
            shapes.push(shape);
            shape
        };
        for (step, layer) in plan.graph.layers.iter().enumerate() {
            let here = shape(reach, layer.states());
            let (mut largest, mut most, mut count) = (0, 0, 0);
            for shift in prices.allowed[step].iter() {
                let cell = step * plan.shifts() + shift.index();
                let value = prices.scale * plan.costs[cell] + prices.cells[cell];
                let adds = plan.axis.as_ref().map_or(0, |axis| axis.adds[cell]);
                let lanes = corridor.map_or(adds, |corridor| corridor.lanes(step, adds));
                choices[cell] = Choice { value, adds: lanes, allowed: true };
                (largest, most, count) = (largest.max(value.abs()), most.max(adds), count + 1);
            }
            magnitude =
                (prices.scale * layer.dearest).saturating_add(largest).saturating_add(magnitude);
            reach = here.top + most as usize;
            mosts.push(most as usize);
            let used = layer.edge_count() * count / plan.shifts();
            work +=
                (layer.edge_count() + (used + 2 * layer.states()) * (1 + here.stride / 32)) as u64;
        }
        let last = shape(reach, 1);
        let dearest =
            ends[..=last.top].iter().flatten().max().map_or(0, |cost| prices.scale * cost);
        let mut floor = ends.iter().position(Option::is_some).unwrap_or(0);
        for (shape, most) in shapes.iter_mut().zip(mosts).rev() {
            floor = floor.saturating_sub(most);
            shape.floor = floor;
        }
        let widest = shapes.iter().map(|shape| shape.stride).max().unwrap_or(0);
        let (scale, magnitude) = (
            prices.scale,
            magnitude.saturating_add(
                dearest + mark.abs() * plan.steps().div_ceil(7).saturating_add(1) as i64,
            ),
        );
        let work = work + 10 * choices.len() as u64;
        let values = Values::Narrow(&[]);
        let (bands, margin) = (Vec::new(), corridor.map_or(0, |corridor| corridor.margin));
        let mut table = Self {
            plan,
            scale,
            mark,
            magnitude,
            work,
            choices,
            shapes,
            bands,
            corridor,
            margin,
            values,
        };
        if widest > 64 && corridor.is_none() {
            table.find_bands(numbered);
        }
        (table, offset + widest)
    }

    fn find_bands(&mut self, states: usize) {
        let mut bands = vec![(u32::MAX, 0); states];
        if let Some((state, _)) = self.plan.entry {
            bands[state as usize] = (0, 0);
        }
        self.work = 10 * self.choices.len() as u64;
        for (step, layer) in self.plan.graph.layers.iter().enumerate() {
            let (here, choices) = (self.shapes[step], &self.choices[step * self.plan.shifts()..]);
            let (before, ahead) = bands.split_at_mut(self.shapes[step + 1].states);
            for (state, &(low, high)) in before[here.states..].iter().enumerate() {
                let (low, high) = (low.max(here.floor as u32), high.min(here.top as u32));
                if low > high {
                    continue;
                }
                for edge in layer.from(state) {
                    let choice = &choices[edge.shift.index()];
                    if choice.allowed {
                        let band = &mut ahead[edge.target as usize];
                        *band = (band.0.min(low + choice.adds), band.1.max(high + choice.adds));
                    }
                }
                self.work +=
                    (layer.from(state).len() as u64 + 2) * u64::from(5 + (high - low) / 24);
            }
        }
        self.bands = bands;
    }

    /// Where every row begins, and its value by then.
    pub fn start(&self) -> Option<(Spot, i64)> {
        let lane = self.corridor.map_or(0, Corridor::middle);
        self.plan.entry.map(|(state, cost)| ((state, lane), self.scale * cost))
    }

    /// The least value of the days from `step` on.
    #[inline]
    pub fn rest(&self, step: usize, (state, total): Spot) -> Option<i64> {
        let shape = self.shapes[step];
        let at = shape.offset + state as usize * shape.stride + total as usize;
        match self.values {
            Values::Narrow(values) => Some(i64::from(values[at])).filter(|&it| it < i32::LIMIT),
            Values::Wide(values) => Some(values[at]).filter(|&it| it < i64::LIMIT),
        }
    }

    /// Each move from `spot` that can still be completed: its edge, where it leads, its own
    /// value, and the least value after it.
    pub fn moves(&self, step: usize, spot: Spot) -> impl Iterator<Item = (&Edge, Spot, i64, i64)> {
        let choices = &self.choices[step * self.plan.shifts()..];
        self.plan.graph.layers[step].from(spot.0 as usize).iter().filter_map(move |edge| {
            let choice = Some(choices[edge.shift.index()]).filter(|choice| choice.allowed)?;
            let next = (edge.target, spot.1 + choice.adds - self.margin);
            Some((
                edge,
                next,
                choice.value + self.scale * edge.cost + self.mark * i64::from(edge.marked),
                self.rest(step + 1, next)?,
            ))
        })
    }

    pub fn best_row(&self) -> Option<(Vec<ShiftId>, i64)> {
        let (mut spot, entry) = self.start()?;
        let value = entry + self.rest(0, spot)?;
        let row = (0..self.plan.steps()).map(|step| {
            let (edge, next, ..) = self.moves(step, spot).min_by_key(|it| it.2 + it.3)?;
            spot = next;
            Some(edge.shift)
        });
        Some((row.collect::<Option<_>>()?, value))
    }
}

#[multiversion(targets(
    "x86_64+avx512f+avx512vl+avx512bw+avx512dq",
    "x86_64+avx2",
    "x86_64+sse4.1"
))]
fn fill_narrow(table: &Table<'_>, values: &mut [i32]) {
    fill(table, values);
}

#[multiversion(targets("x86_64+avx512f+avx512vl+avx512bw+avx512dq", "x86_64+avx2"))]
fn fill_wide(table: &Table<'_>, values: &mut [i64]) {
    fill(table, values);
}

#[inline(always)]
fn fill<T: Lane>(table: &Table<'_>, values: &mut [T]) {
    let plan = table.plan;
    let last = table.shapes[plan.steps()];
    let lanes = last.stride + table.margin as usize;
    for (lane, value) in values[last.offset..][..lanes].iter_mut().enumerate() {
        let total = table.corridor.map_or(Some(lane), |corridor| corridor.last_total(lane));
        let end = total
            .filter(|&total| total <= last.top)
            .and_then(|total| plan.axis.as_ref().map_or(Some(0), |axis| axis.ends[total]));
        *value = end.map_or(T::ILLEGAL, |it| T::narrow(table.scale * it));
    }
    for (step, layer) in plan.graph.layers.iter().enumerate().rev() {
        let (here, ahead) = (table.shapes[step], table.shapes[step + 1]);
        let (before, next) = values.split_at_mut(ahead.offset);
        let choices = &table.choices[step * plan.shifts()..][..plan.shifts()];
        let day = DayPass {
            layer,
            choices,
            scale: table.scale,
            mark: table.mark,
            here,
            bands: table.bands.get(here.states..).unwrap_or(&[]),
            next_stride: ahead.stride,
            next,
        };
        let out = &mut before[here.offset..];
        match here.stride {
            _ if table.corridor.is_some() => day.run_in_corridor(table.margin as usize, out),
            1 => day.run::<1>(out),
            8 => day.run::<8>(out),
            16 => day.run::<16>(out),
            24 => day.run::<24>(out),
            _ => day.run::<32>(out),
        }
    }
}

struct DayPass<'a, T> {
    layer: &'a Layer,
    choices: &'a [Choice],
    scale: i64,
    mark: i64,
    here: Shape,
    bands: &'a [(u32, u32)],
    next_stride: usize,
    next: &'a [T],
}

impl<T: Lane> DayPass<'_, T> {
    /// Works on `N` lanes at a time. Those above `top` read whatever follows, and are then blanked.
    #[inline(always)]
    fn run<const N: usize>(&self, out: &mut [T]) {
        let last = self.here.top / N * N;
        let mut blank = [T::LOWEST; N];
        blank[self.here.top - last + 1..].fill(T::ILLEGAL);
        for (state, row) in out.chunks_exact_mut(self.here.stride).enumerate() {
            let edges = self.layer.from(state);
            let chunks = row.as_chunks_mut::<N>().0;
            let reached = self
                .bands
                .get(state)
                .map_or(0..chunks.len(), |band| band.0 as usize / N..band.1 as usize / N + 1);
            for chunk in reached {
                let mut best = [T::ILLEGAL; N];
                if chunk * N <= last && chunk * N + N > self.here.floor {
                    best = self.best(edges, chunk * N);
                }
                if chunk * N == last {
                    for lane in 0..N {
                        best[lane] = best[lane].max(blank[lane]);
                    }
                }
                if chunk * N < self.here.floor {
                    best[..N.min(self.here.floor - chunk * N)].fill(T::ILLEGAL);
                }
                chunks[chunk] = best;
            }
        }
    }

    /// Each state's lanes follow a margin of illegal ones, where moves out of the corridor end.
    #[inline(always)]
    fn run_in_corridor(&self, margin: usize, out: &mut [T]) {
        for (state, row) in out.chunks_exact_mut(self.here.stride).enumerate() {
            let (outside, inside) = row.split_at_mut(margin);
            outside.as_chunks_mut::<8>().0.fill([T::ILLEGAL; 8]);
            for (number, chunk) in inside.as_chunks_mut::<32>().0.iter_mut().enumerate() {
                *chunk = self.best(self.layer.from(state), number * 32);
            }
        }
    }

    #[inline(always)]
    fn best<const N: usize>(&self, edges: &[Edge], first: usize) -> [T; N] {
        let mut best = [T::ILLEGAL; N];
        for edge in edges {
            let choice = &self.choices[edge.shift.index()];
            if choice.allowed {
                let value = T::narrow(
                    choice.value + self.scale * edge.cost + self.mark * i64::from(edge.marked),
                );
                let at = edge.target as usize * self.next_stride + first + choice.adds as usize;
                let rest = &self.next[at..at + N];
                for lane in 0..N {
                    best[lane] = best[lane].min(rest[lane].plus(value));
                }
            }
        }
        best
    }
}

/// Whether the kernel chosen for this processor, the portable one and the wide one all agree.
#[cfg(test)]
pub fn kernels_agree(plan: &Plan, prices: Prices<'_>) -> bool {
    let (table, size) = Table::layout(plan, prices, 0, None);
    let (mut chosen, mut portable, mut wide) = (vec![7; size], vec![-7; size], vec![0; size]);
    fill_narrow(&table, &mut chosen);
    fill::<i32>(&table, &mut portable);
    fill_wide(&table, &mut wide);
    let agree = |at: usize| {
        let narrow = Some(i64::from(chosen[at])).filter(|&it| it < i32::LIMIT);
        chosen[at] == portable[at] && narrow == Some(wide[at]).filter(|&it| it < i64::LIMIT)
    };
    table.shapes.iter().zip(&plan.graph.layers).all(|(shape, layer)| {
        (0..layer.states()).all(|state| {
            let band = table.bands.get(shape.states + state).copied();
            let (low, high) = band.unwrap_or((0, shape.stride as u32 - 1));
            (low..=high).all(|total| agree(shape.offset + state * shape.stride + total as usize))
        })
    })
}
