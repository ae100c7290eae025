//! The best value of every frame of a day, with the starts side by side in vector lanes.
//!
//! A first table has the best way to fill a stretch with blocks, for each start and length. Each
//! break then joins one more stretch to those before it.

use std::cell::RefCell;

use multiversion::multiversion;

use super::lane::{BARRED, Lane, Lanes, NARROW, WIDTH, largest, least, load, padded, store, sum};
use super::tariff::Tariff;
use crate::lower::duties::{Family, Frame, FrameId};
use crate::model::Keyed;

pub type Values = Keyed<FrameId, i64>;

#[derive(Default)]
struct Scratch<L> {
    lines: Vec<L>,
    blocks: Vec<L>,
    stretches: Vec<L>,
    joined: [Vec<L>; 2],
    running: Vec<Lanes<L>>,
}

thread_local! {
    static SCRATCH: RefCell<(Vec<i64>, Scratch<i32>, Scratch<i64>)> = RefCell::default();
}

/// Adds the work that it took to `work`.
pub fn values(tariff: &Tariff<'_>, step: usize, work: &mut u64) -> Values {
    let choices = tariff.plan.choices(step);
    let mut values: Values = tariff.bases(step).collect();
    *work += 100 + 3 * values.len() as u64;
    for family in &choices.families {
        if family.layouts.values().flatten().all(|&frame| values[frame] == BARRED) {
            continue;
        }
        SCRATCH.with_borrow_mut(|(lines, narrow, wide)| {
            lines.clear();
            for activity in 0..=tariff.plan.skills() {
                tariff.line(step, family.group, activity, &family.slots, lines);
            }
            let most = largest(lines);
            let task = Task { family, frames: &choices.frames, lines };
            *work += lines.len() as u64
                + match most.saturating_mul(family.span as i64) < NARROW {
                    true => fill_narrow(task, narrow, &mut values),
                    false => 2 * fill_wide(task, wide, &mut values),
                };
        });
    }
    for (pick, value) in tariff.specials(step) {
        values[pick.frame] = values[pick.frame].min(value);
    }
    values
}

#[derive(Clone, Copy)]
struct Task<'a> {
    family: &'a Family,
    frames: &'a Keyed<FrameId, Frame>,
    /// For each activity, the value of each of the family's periods.
    lines: &'a [i64],
}

#[multiversion(targets("x86_64+avx512f", "x86_64+avx2", "x86_64+sse4.1"))]
fn fill_narrow(task: Task<'_>, scratch: &mut Scratch<i32>, values: &mut Values) -> u64 {
    fill(task, scratch, values)
}

#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
fn fill_wide(task: Task<'_>, scratch: &mut Scratch<i64>, values: &mut Values) -> u64 {
    fill(task, scratch, values)
}

fn barred<L: Lane>(table: &mut Vec<L>, size: usize) {
    table.clear();
    table.resize(size, L::BARRED);
}

/// The sum of `count` periods of a line, from each lane's own.
#[inline(always)]
fn window<L: Lane>(lines: &[L], at: usize, count: usize) -> Lanes<L> {
    let mut total = [L::of(0); WIDTH];
    for period in at..at + count {
        total = least([L::BARRED; WIDTH], total, load(lines, period));
    }
    total
}

#[inline(always)]
fn fill<L: Lane>(task: Task<'_>, scratch: &mut Scratch<L>, values: &mut Values) -> u64 {
    let Task { family, frames, .. } = task;
    let Scratch { lines, blocks, stretches, joined: [joined, next], running } = scratch;
    let (block, shortest, longest) =
        (family.block, family.stretch.0, family.stretch.1.min(family.span));
    let starts = padded(family.last_start + 1 - family.slots.start);
    let has_breaks = family.layouts.keys().any(|breaks| !breaks.is_empty());
    let width = starts + if has_breaks { padded(family.span) } else { 0 };
    let reach = padded(width + longest - block);
    let (stride, skills) = (reach + family.span, task.lines.len() / family.slots.len() - 1);

    barred(lines, (skills + 1) * stride);
    for (from, to) in task.lines.chunks(family.slots.len()).zip(lines.chunks_mut(stride)) {
        from.iter().zip(to).for_each(|(&from, to)| *to = L::of(from));
    }
    barred(blocks, skills * reach);
    for skill in 0..skills {
        for at in (0..reach).step_by(WIDTH) {
            store(blocks, skill * reach + at, window(lines, skill * stride + at, block));
        }
    }

    barred(stretches, (longest + 1) * width);
    stretches[..width].fill(L::of(0));
    for at in (0..width).step_by(WIDTH) {
        running.clear();
        running.resize(skills, [L::BARRED; WIDTH]);
        for length in block..=longest {
            let before = load(stretches, (length - block) * width + at);
            let mut best = [L::BARRED; WIDTH];
            for (skill, own) in running.iter_mut().enumerate() {
                let longer =
                    least([L::BARRED; WIDTH], *own, load(lines, skill * stride + at + length - 1));
                *own = least(longer, before, load(blocks, skill * reach + at + length - block));
                best = least(best, *own, [L::of(0); WIDTH]);
            }
            store(stretches, length * width + at, best);
        }
    }
    let mut work = skills * (width * (longest + 1 - block) + reach * block / 2) / 8;

    for (breaks, members) in &family.layouts {
        let most = members.iter().map(|&frame| frames[frame].work).max().unwrap_or(0);
        let (mut unpaid, mut done) = (0, shortest..=longest);
        for (number, &rest) in breaks.iter().enumerate() {
            barred(next, (most + 1) * starts);
            let (earlier, apart) =
                if number == 0 { (&*stretches, width) } else { (&*joined, starts) };
            for so_far in done.clone().take_while(|so_far| so_far + shortest <= most) {
                for at in (0..starts).step_by(WIDTH) {
                    let pause = window(lines, skills * stride + at + so_far + unpaid, rest);
                    let rested =
                        least([L::BARRED; WIDTH], load(earlier, so_far * apart + at), pause);
                    for length in shortest..=longest.min(most - so_far) {
                        let more = load(stretches, length * width + at + so_far + unpaid + rest);
                        let to = (so_far + length) * starts + at;
                        let best = least(load(next, to), rested, more);
                        store(next, to, best);
                    }
                }
                work += starts * (longest + 1 - shortest) / 10;
            }
            std::mem::swap(joined, next);
            (unpaid, done) = (unpaid + rest, done.start() + shortest..=done.end() + longest);
        }
        let (table, apart) =
            if breaks.is_empty() { (&*stretches, width) } else { (&*joined, starts) };
        for &id in members {
            let frame = &frames[id];
            let inside = table[frame.work * apart + frame.start - family.slots.start];
            values[id] = sum(values[id], inside.wide());
        }
    }
    work as u64
}
