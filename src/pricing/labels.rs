//! Label setting, for the resources that the dense pass left out.
//!
//! A label is a row so far. It is dropped if the dense pass shows that it cannot beat the cutoff,
//! or if another at the same spot dominates it: the other breaks no hard rule that this one would
//! keep, and its lead covers all that the soft rules could take back (section 4.2 of Legrain and
//! Omer). Past `width` labels on a day the least promising go too, and the bound allows for them.

use rustc_hash::FxHashMap;

use super::Effort;
use super::dense::{Spot, Table};
use super::tolls::{Tolls, Tracked};
use crate::lower::{Bundle, Edge, Slot};
use crate::model::{Day, ShiftId};

/// A narrow search comes first, to give the wide ones a cutoff.
pub const FIRST_WIDTH: usize = 8;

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
    pub best: Option<Vec<ShiftId>>,
    pub bound: Option<i64>,
    pub work: u64,
}

/// The labels between two days.
#[derive(Default)]
struct Front {
    labels: Vec<Label>,
    arena: Vec<Slot>,
    /// Slots in each label.
    size: usize,
}

impl Front {
    fn slots(&self, label: &Label) -> &[Slot] {
        &self.arena[label.slots..][..self.size]
    }
}

type RecentRefunds = [Option<(Slot, Option<i64>)>; 16];

struct Search<'a> {
    table: &'a Table<'a>,
    tracked: &'a [Tracked],
    tolls: &'a Tolls<'a>,
    bundle: Bundle<'a>,
    cutoff: i64,
    found: Found,
}

/// `table` is filled under `tolls`.
pub fn search(
    table: &Table<'_>,
    tracked: &[Tracked],
    tolls: &Tolls<'_>,
    cutoff: Option<i64>,
    effort: Effort<'_>,
) -> Found {
    let plan = table.plan;
    let bundle = Bundle::new(&plan.stretch, tracked.iter().map(|it| &plan.loose[it.index]));
    let arena = bundle.start();
    let start = |(spot, value)| Label {
        spot,
        value,
        outlook: value,
        slots: 0,
        parent: 0,
        shift: ShiftId::OFF,
    };
    let mut front =
        Front { labels: table.start().map(start).into_iter().collect(), size: arena.len(), arena };
    let found = Found { best: None, bound: cutoff, work: 0 };
    let mut search =
        Search { table, tracked, tolls, bundle, cutoff: cutoff.unwrap_or(i64::MAX), found };
    let mut trail: Vec<Vec<(u32, ShiftId)>> = Vec::new();
    for step in 0..plan.steps() {
        front = search.extend(step, &front);
        search.thin(step, &mut front, effort);
        if front.labels.is_empty() {
            return search.found;
        }
        trail.push(front.labels.iter().map(|label| (label.parent, label.shift)).collect());
    }

    let finished = front.labels.iter().enumerate().filter_map(|(index, label)| {
        Some((label.outlook + table.scale * search.bundle.finish(front.slots(label))?, index))
    });
    if let Some((value, mut index)) = finished.min().filter(|best| best.0 < search.cutoff) {
        let mut row = vec![ShiftId::OFF; plan.steps()];
        for (shift, day) in row.iter_mut().zip(&trail).rev() {
            (index, *shift) = (day[index].0 as usize, day[index].1);
        }
        search.allow_for(value);
        search.found.best = Some(row);
    }
    search.found
}

impl Search<'_> {
    fn allow_for(&mut self, value: i64) {
        self.found.bound = Some(self.found.bound.map_or(value, |bound| bound.min(value)));
    }

    fn extend(&mut self, step: usize, front: &Front) -> Front {
        let (plan, mut next) = (self.table.plan, Front::default());
        let Some(waiting) = self.tolls.waiting(self.tracked, step + 1) else { return next };
        let tomorrow = plan.stretch.days.start + step as Day + 1;
        let going = self.tracked.iter().enumerate().filter(|(_, it)| {
            let span = &plan.loose[it.index].resource.span;
            span.start < tomorrow && tomorrow < span.end
        });
        // For each resource under way: its place among the tracked, its first slot, and recent refunds.
        let mut going: Vec<(usize, usize, RecentRefunds)> = going
            .zip(self.bundle.under_way(step))
            .map(|((position, _), (_, slots))| (position, slots.start, [None; 16]))
            .collect();
        for (parent, label) in (0..).zip(&front.labels) {
            for (&Edge { shift, marked, .. }, spot, own, rest) in self.table.moves(step, label.spot)
            {
                self.found.work += 30 + 20 * front.size as u64;
                let slots = next.arena.len();
                let toll = self.tolls.cells.get(step * plan.shifts() + shift.index()).unwrap_or(&0)
                    + self.tolls.mark * i64::from(marked);
                let extended = self
                    .bundle
                    .extend(step, front.slots(label), shift, &mut next.arena)
                    .and_then(|charge| {
                        let refunds = going.iter_mut().map(|(position, first, recent)| {
                            let slot = next.arena[slots + *first];
                            let known = &mut recent[slot.digest() % recent.len()];
                            known.take_if(|known| known.0 != slot);
                            known
                                .get_or_insert_with(|| {
                                    (slot, self.tolls.refund(*position, tomorrow, slot))
                                })
                                .1
                        });
                        let value = label.value + own - toll + self.table.scale * charge;
                        let outlook = value + rest + waiting + refunds.sum::<Option<i64>>()?;
                        (outlook < self.cutoff).then_some(Label {
                            spot,
                            value,
                            outlook,
                            slots,
                            parent,
                            shift,
                        })
                    });
                if let Some(label) = extended {
                    next.size = next.arena.len() - slots;
                    next.labels.push(label);
                } else {
                    next.arena.truncate(slots);
                }
            }
        }
        next
    }

    fn thin(&mut self, step: usize, front: &mut Front, effort: Effort<'_>) {
        let mut all = std::mem::take(&mut front.labels);
        all.sort_unstable_by_key(|label| (label.outlook, label.parent, label.shift));
        self.found.work += 30 * all.len() as u64;
        let mut rivals: FxHashMap<Spot, Vec<Label>> = FxHashMap::default();
        for (seen, label) in all.into_iter().enumerate() {
            if front.labels.len() >= effort.labels || (seen % 256 == 255 && (effort.interrupted)())
            {
                return self.allow_for(label.outlook);
            }
            let rivals = rivals.entry(label.spot).or_default();
            let dominates = |rival: &Label| {
                self.found.work += 5 + 3 * front.size as u64;
                let lead = label.value - rival.value;
                let slack = lead.checked_div(self.table.scale).unwrap_or(i64::MAX);
                lead >= 0
                    && self.bundle.dominates(step, front.slots(rival), front.slots(&label), slack)
            };
            if !rivals.iter().any(dominates) {
                rivals.push(label);
                front.labels.push(label);
            }
        }
    }
}
