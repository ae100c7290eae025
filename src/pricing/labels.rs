//! Label setting, for the resources that the dense pass left out.
//!
//! A label is a row so far. It is dropped if the dense pass shows that it cannot beat the cutoff,
//! or if another at the same spot dominates it: the other breaks no hard rule that this one would
//! keep, and its lead covers all that the soft rules could take back (section 4.2 of Legrain and
//! Omer). Past `width` labels on a day the least promising go too, and the bound allows for them.

use rustc_hash::FxHashMap;

use super::dense::{Spot, Table};
use crate::lower::{Bundle, Slot};
use crate::model::ShiftId;

/// A narrow search comes first, to give the wide ones a cutoff.
pub const FIRST_WIDTH: usize = 16;

#[derive(Clone, Copy)]
struct Label {
    spot: Spot,
    value: i64,
    /// No row that begins this way has a lower value.
    outlook: i64,
    /// Where its slots begin in the day's arena.
    slots: usize,
    parent: u32,
    shift: ShiftId,
}

pub struct Found {
    /// The best row under the tracked resources, if it beats the cutoff.
    pub best: Option<(Vec<ShiftId>, i64)>,
    pub bound: Option<i64>,
    pub work: u64,
}

pub fn search(
    table: &Table<'_>,
    tracked: &[usize],
    cutoff: Option<i64>,
    width: usize,
    interrupted: &(dyn Fn() -> bool + Sync),
) -> Found {
    let (plan, scale) = (table.plan, table.scale);
    let bundle = Bundle::new(&plan.stretch, tracked.iter().map(|&index| &plan.loose[index]));
    let mut found = Found { best: None, bound: cutoff, work: 0 };
    let Some((spot, value)) = table.start() else { return found };
    let cutoff = cutoff.unwrap_or(i64::MAX);
    let mut arena: Vec<Slot> = bundle.start();
    let mut size = arena.len();
    let mut labels =
        vec![Label { spot, value, outlook: value, slots: 0, parent: 0, shift: ShiftId::OFF }];
    let mut trail: Vec<Vec<(u32, ShiftId)>> = Vec::new();
    let mut rivals: FxHashMap<Spot, Vec<Label>> = FxHashMap::default();

    for step in 0..plan.steps() {
        let (mut next, mut next_arena, mut next_size) = (Vec::new(), Vec::new(), 0);
        for (parent, label) in (0..).zip(&labels) {
            let state = &arena[label.slots..][..size];
            for (shift, spot, own, rest) in table.moves(step, label.spot) {
                if label.value + own + rest >= cutoff {
                    continue;
                }
                let slots = next_arena.len();
                found.work += 40 + 15 * size as u64;
                let charge = bundle.extend(step, state, shift, &mut next_arena);
                let value = charge.map(|charge| label.value + own + scale * charge);
                if let Some(value) = value.filter(|value| value + rest < cutoff) {
                    next_size = next_arena.len() - slots;
                    next.push(Label { spot, value, outlook: value + rest, slots, parent, shift });
                } else {
                    next_arena.truncate(slots);
                }
            }
        }
        (arena, size) = (next_arena, next_size);
        next.sort_unstable_by_key(|label| (label.outlook, label.slots, label.parent, label.shift));
        labels.clear();
        rivals.clear();
        for (seen, label) in next.into_iter().enumerate() {
            if labels.len() >= width || (seen % 256 == 255 && interrupted()) {
                found.bound = Some(found.bound.map_or(label.outlook, |it| it.min(label.outlook)));
                break;
            }
            let rivals = rivals.entry(label.spot).or_default();
            let dominates = |rival: &Label| {
                found.work += 5 + 3 * size as u64;
                let lead = (label.value - rival.value).checked_div(scale).unwrap_or(i64::MAX);
                bundle.dominates(step, &arena[rival.slots..], &arena[label.slots..], lead)
            };
            if !rivals.iter().any(dominates) {
                rivals.push(label);
                labels.push(label);
            }
        }
        trail.push(labels.iter().map(|label| (label.parent, label.shift)).collect());
    }

    let finished = labels.iter().enumerate().filter_map(|(index, label)| {
        Some((label.outlook + scale * bundle.finish(&arena[label.slots..][..size])?, index))
    });
    if let Some((value, mut index)) = finished.min().filter(|best| best.0 < cutoff) {
        let mut row = vec![ShiftId::OFF; plan.steps()];
        for (shift, day) in row.iter_mut().zip(&trail).rev() {
            (index, *shift) = (day[index].0 as usize, day[index].1);
        }
        found.bound = Some(found.bound.map_or(value, |it| it.min(value)));
        found.best = Some((row, value));
    }
    found
}
