//! Which blocks and days to free next.
//!
//! There is a ladder of shapes, from a week for a few blocks to everything. All get the same amount
//! of work, except that those which have gained lately get more, and those which keep failing less.

use std::ops::Range;
use std::sync::Arc;

use fastrand::Rng;

use super::kind::Windowed;
use super::solution::{Column, Solution};
use crate::lower::{Block, Entry, Problem};

#[derive(Clone, Copy, Debug)]
struct Shape {
    blocks: usize,
    steps: usize,
    /// Work spent on it, divided by its weight at the time. It starts at a guess of one try.
    clock: f64,
    first: f64,
    /// Gain and work, with the past fading.
    gain: f64,
    work: f64,
    /// How many times over its tries since its last gain would cover the whole problem.
    staleness: f64,
    /// The part of the whole problem that it frees.
    reach: f64,
}

pub struct Neighbourhoods {
    shapes: Vec<Shape>,
    /// For each variable, a step that it is about.
    steps_of: Vec<Option<usize>>,
    /// The variables after these stand for missed rows.
    plain: usize,
    days: usize,
    /// For each block, a bit for each row that it touches, folded onto a fixed width.
    rows: Vec<[u64; 64]>,
}

impl Neighbourhoods {
    pub fn new<K: Windowed>(problem: &Problem<K>) -> Self {
        let count = problem.seats().count();
        let days = problem.blocks.iter().map(|it| it.plan.days().end).max().unwrap_or(0);
        let lengths = K::WINDOW_DAYS.iter().copied().filter(|length| 5 * length <= 4 * days);
        let mut shapes = Vec::new();
        for steps in lengths.chain([days]) {
            let sizes =
                std::iter::successors(Some(count), |size| (*size > 5).then_some(size.div_ceil(2)));
            for blocks in sizes {
                let cells = (blocks * steps) as f64;
                let whole = blocks == count && steps == days;
                let too_small = blocks < count && cells < K::FEWEST_WINDOW_DAYS;
                if (!whole && !too_small) || (whole && shapes.is_empty()) {
                    let rows = (problem.rows.len() * steps / days.max(1) + blocks) as f64;
                    let clock =
                        10.0 * cells.sqrt() * rows * rows * steps as f64 / K::WINDOW_DAYS[0] as f64;
                    shapes.push(Shape {
                        blocks,
                        steps,
                        clock,
                        first: clock,
                        gain: 0.0,
                        work: 1.0,
                        staleness: 0.0,
                        reach: cells / (count * days).max(1) as f64,
                    });
                }
            }
        }
        Self {
            shapes,
            steps_of: steps_of_variables(problem),
            plain: problem.variables.len(),
            days,
            rows: problem.blocks.iter().map(row_bits).collect(),
        }
    }

    /// A shape's number, and the seats and days to free. Both lean towards where the costs are, and
    /// while rows are missed, strongly towards one of those.
    pub fn choose<K: Windowed>(
        &self,
        problem: &Problem<K>,
        solution: &Solution<K>,
        random: &mut Rng,
    ) -> (usize, Vec<usize>, Range<usize>) {
        let shapes = self.shapes.iter().enumerate();
        let (number, shape) =
            shapes.min_by(|a, b| a.1.clock.total_cmp(&b.1.clock)).expect("there is always a shape");
        let costs = problem
            .variables
            .iter()
            .zip(&solution.values)
            .map(|(it, value)| it.cost as f64 * *value as f64);
        let own: f64 = solution.columns.iter().map(|column| column.cost as f64).sum();
        let mut draw = random.f64() * 1.3 * solution.cost as f64;
        let blamed = costs.enumerate().find_map(|(variable, cost)| {
            draw -= cost;
            (draw < 0.0).then_some(variable)
        });
        let missed = (self.plain..problem.variables.len()).filter(|&it| solution.values[it] > 0);
        let missed = random.choice(missed.collect::<Vec<_>>());
        let needed = missed.map_or(Vec::new(), |it| rows_near(problem, it));
        let day = missed
            .or(blamed)
            .and_then(|it| self.steps_of[it])
            .unwrap_or_else(|| random.usize(..self.days.max(1)));
        let start =
            day.saturating_sub(random.usize(..shape.steps.max(1))).min(self.days - shape.steps);

        let mean = own / solution.columns.len() as f64 + 1.0;
        // Half of the time, blocks that can stand in for one another come together.
        let model = random.choice(&self.rows).filter(|_| random.bool());
        let lot = |column: &Arc<Column<K>>| {
            let rows = &self.rows[column.block];
            let touches = |row: &&u32| rows[**row as usize / 64 % 64] >> (*row % 64) & 1 == 1;
            let kinship = match missed {
                Some(_) => needed.iter().filter(touches).count().min(2) as f64,
                None => model.map_or(0.0, |model| likeness(model, rows)),
            };
            random.f64().ln() / ((mean + column.cost as f64) * (1.0 + 30.0 * kinship))
        };
        let mut lots: Vec<(f64, usize)> = solution.columns.iter().map(lot).zip(0..).collect();
        lots.sort_by(|a, b| b.0.total_cmp(&a.0));
        let mut blocks: Vec<usize> = lots[..shape.blocks].iter().map(|lot| lot.1).collect();
        blocks.sort_unstable();
        (number, blocks, start..start + shape.steps)
    }

    /// Starts afresh, for a solution that has little in common with the last.
    pub fn refresh(&mut self) {
        for shape in &mut self.shapes {
            (shape.clock, shape.staleness) = (shape.first, 0.0);
        }
    }

    /// `gain` is a share of the cost.
    pub fn record(&mut self, number: usize, gain: f64, work: u64) {
        for shape in &mut self.shapes {
            shape.gain *= 0.97;
        }
        let shape = &mut self.shapes[number];
        (shape.gain, shape.work) = (0.8 * shape.gain + gain, 0.8 * shape.work + work as f64);
        shape.staleness = if gain > 0.0 { 0.0 } else { shape.staleness + shape.reach };
        let damping = (1.0 + shape.staleness).powi(2);
        let rate = |shape: &Shape| shape.gain / shape.work;
        let best = self.shapes.iter().map(rate).fold(f64::MIN_POSITIVE, f64::max);
        let weight = 1.0 + 8.0 * rate(&self.shapes[number]) / best;
        self.shapes[number].clock += work as f64 * damping / weight;
    }
}

/// The rows of a variable, and the other rows of the variables in those.
fn rows_near<K: Windowed>(problem: &Problem<K>, variable: usize) -> Vec<u32> {
    let own = &problem.variables[variable].entries;
    let shares = |entry: &Entry| own.iter().any(|it| it.0 == entry.0);
    let near = problem.variables.iter().filter(|it| it.entries.iter().any(shares));
    let mut rows: Vec<u32> = near.flat_map(|it| &it.entries).map(|entry| entry.0).collect();
    rows.sort_unstable();
    rows.dedup();
    rows
}

fn row_bits<K: Windowed>(block: &Block<K>) -> [u64; 64] {
    let mut bits = [0; 64];
    block.links.all().iter().for_each(|&(row, _)| bits[row as usize / 64 % 64] |= 1 << (row % 64));
    bits
}

/// The share of their rows that two blocks have in common.
fn likeness(a: &[u64; 64], b: &[u64; 64]) -> f64 {
    let count = |merge: fn(u64, u64) -> u64| {
        a.iter().zip(b).map(|(&a, &b)| merge(a, b).count_ones()).sum::<u32>()
    };
    f64::from(count(|a, b| a & b)) / f64::from(count(|a, b| a | b).max(1))
}

/// Also covers the variables that the elastic problem adds, one for each side of each row.
fn steps_of_variables<K: Windowed>(problem: &Problem<K>) -> Vec<Option<usize>> {
    let mut rows = vec![None; problem.rows.len()];
    for block in &problem.blocks {
        for cell in 0..block.plan.cell_count() {
            block
                .links
                .of(cell)
                .iter()
                .for_each(|it| rows[it.0 as usize] = Some(block.plan.day_of(cell)));
        }
    }
    let step_of = |rows: &[Option<usize>], entries: &[(u32, i64)]| {
        entries.iter().find_map(|it| rows[it.0 as usize])
    };
    for variable in &problem.variables {
        let step = step_of(&rows, &variable.entries);
        variable.entries.iter().for_each(|it| rows[it.0 as usize] = rows[it.0 as usize].or(step));
    }
    let sides = problem
        .rows
        .iter()
        .zip(&rows)
        .flat_map(|(row, step)| row.min.iter().chain(&row.max).map(|_| *step));
    problem.variables.iter().map(|it| step_of(&rows, &it.entries)).chain(sides).collect()
}
