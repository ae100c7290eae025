//! Label setting, for the resources that the dense pass left out.
//!
//! A label is a row so far. It is dropped if the dense pass shows that it cannot beat the cutoff,
//! or if another at the same spot dominates it: the other breaks no hard rule that this one would
//! keep, and its lead covers all that the soft rules could take back (section 4.2 of Legrain and
//! Omer). Past `width` labels on a day the least promising go too, and the bound allows for them.
//!
//! The dense pass also bounds each move before it is made. So a day's moves are taken up best first,
//! and most are never run through the resources.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use super::Effort;
use super::dense::{Spot, Table};
use super::tolls::{Tolls, Tracked};
use crate::lower::{Bundle, Slot};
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

/// A move from a label of the day before.
#[derive(Clone, Copy)]
struct Move {
    /// Its outlook and value are those under the tolls until it is `extended`.
    label: Label,
    marked: bool,
    extended: bool,
    /// The dense pass's value of the days after it.
    rest: i64,
}

/// A resource under way: its place among the tracked, its first slot, and recent refunds.
type Going = (usize, usize, [Option<(Slot, Option<i64>)>; 4]);

struct Search<'a> {
    table: &'a Table<'a>,
    tracked: &'a [Tracked],
    tolls: &'a Tolls<'a>,
    bundle: Bundle<'a>,
    cutoff: i64,
    found: Found,
    // Scratch space for one day.
    moves: Vec<Move>,
    queue: Vec<Reverse<(i64, u32)>>,
    going: Vec<Going>,
    /// The last label kept at each spot, and for each label the one kept there before it.
    latest: FxHashMap<Spot, u32>,
    earlier: Vec<Option<u32>>,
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
    let start = |(spot, value): (Spot, i64)| {
        let outlook = value + table.rest(0, spot)? + tolls.waiting(tracked, 0)?;
        Some(Label { spot, value, outlook, slots: 0, parent: 0, shift: ShiftId::OFF })
    };
    let labels = table.start().and_then(start).into_iter().collect();
    let mut front = Front { labels, size: arena.len(), arena };
    let mut search = Search {
        table,
        tracked,
        tolls,
        bundle,
        cutoff: cutoff.unwrap_or(i64::MAX),
        found: Found { best: None, bound: cutoff, work: 0 },
        moves: Vec::new(),
        queue: Vec::new(),
        going: Vec::new(),
        latest: FxHashMap::default(),
        earlier: Vec::new(),
    };
    let (mut next, mut trail) = (Front::default(), Vec::<Vec<(u32, ShiftId)>>::new());
    for step in 0..plan.steps() {
        search.advance(step, &front, &mut next, effort);
        std::mem::swap(&mut front, &mut next);
        if front.labels.is_empty() {
            return search.found;
        }
        trail.push(front.labels.iter().map(|label| (label.parent, label.shift)).collect());
    }

    let finished = front.labels.iter().enumerate().filter_map(|(index, label)| {
        let tail = table.scale * search.bundle.finish(front.slots(label))?;
        Some((label.value + table.rest(plan.steps(), label.spot)? + tail, index))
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

    /// Fills `next` with the labels after `step`.
    fn advance(&mut self, step: usize, front: &Front, next: &mut Front, effort: Effort<'_>) {
        next.labels.clear();
        next.arena.clear();
        let Some(waiting) = self.tolls.waiting(self.tracked, step + 1) else { return };
        self.list_moves(step, front);
        self.begin_day(step);
        let mut queue = BinaryHeap::from(std::mem::take(&mut self.queue));
        let mut seen = 0_u32;
        while let Some(Reverse((outlook, index))) = queue.pop() {
            seen += 1;
            if next.labels.len() >= effort.labels
                || (seen.is_multiple_of(256) && (effort.interrupted)())
            {
                self.allow_for(outlook);
                break;
            }
            let mut step_on = self.moves[index as usize];
            if !step_on.extended {
                let Some(label) = self.extend(step, front, step_on, waiting, next) else {
                    continue;
                };
                step_on = Move { label, extended: true, ..step_on };
                if label.outlook > outlook {
                    self.moves[index as usize] = step_on;
                    queue.push(Reverse((label.outlook, index)));
                    continue;
                }
            }
            self.keep(step, step_on.label, next);
        }
        self.queue = queue.into_vec();
    }

    fn list_moves(&mut self, step: usize, front: &Front) {
        self.moves.clear();
        self.queue.clear();
        for (parent, label) in (0..).zip(&front.labels) {
            let Some(before) = self.table.rest(step, label.spot) else { continue };
            for (edge, spot, own, rest) in self.table.moves(step, label.spot) {
                self.found.work += 12;
                let outlook = label.outlook + own + rest - before;
                if outlook < self.cutoff {
                    let value = label.value + own;
                    let label = Label { spot, value, outlook, slots: 0, parent, shift: edge.shift };
                    self.queue.push(Reverse((outlook, self.moves.len() as u32)));
                    self.moves.push(Move { label, marked: edge.marked, extended: false, rest });
                }
            }
        }
    }

    fn begin_day(&mut self, step: usize) {
        let plan = self.table.plan;
        let tomorrow = plan.stretch.days.start + step as Day + 1;
        let going = self.tracked.iter().enumerate().filter(|(_, it)| {
            let span = &plan.loose[it.index].resource.span;
            span.start < tomorrow && tomorrow < span.end
        });
        let going = going.zip(self.bundle.under_way(step));
        self.going.clear();
        self.going
            .extend(going.map(|((position, _), (_, slots))| (position, slots.start, [None; 4])));
        self.latest.clear();
        self.earlier.clear();
        self.found.work += 100 + 30 * self.tracked.len() as u64;
    }

    /// Runs a move through the resources. `None` if it is illegal or cannot beat the cutoff.
    fn extend(
        &mut self,
        step: usize,
        front: &Front,
        Move { label, marked, rest, .. }: Move,
        waiting: i64,
        next: &mut Front,
    ) -> Option<Label> {
        self.found.work += 60 + 20 * front.size as u64;
        let (plan, slots) = (self.table.plan, next.arena.len());
        let tomorrow = plan.stretch.days.start + step as Day + 1;
        let toll = self.tolls.cells.get(step * plan.shifts() + label.shift.index()).unwrap_or(&0)
            + self.tolls.mark * i64::from(marked);
        let before = front.slots(&front.labels[label.parent as usize]);
        let charge = self.bundle.extend(step, before, label.shift, &mut next.arena);
        let extended = charge.and_then(|charge| {
            let refunds = self.going.iter_mut().map(|(position, first, recent)| {
                let slot = next.arena[slots + *first];
                let known = &mut recent[slot.digest() % recent.len()];
                known.take_if(|known| known.0 != slot);
                known.get_or_insert_with(|| (slot, self.tolls.refund(*position, tomorrow, slot))).1
            });
            let value = label.value - toll + self.table.scale * charge;
            let outlook = value + rest + waiting + refunds.sum::<Option<i64>>()?;
            (outlook < self.cutoff).then_some(Label { value, outlook, slots, ..label })
        });
        match extended {
            Some(_) => next.size = next.arena.len() - slots,
            None => next.arena.truncate(slots),
        }
        extended
    }

    /// Adds the label to the front, unless one that is there dominates it.
    fn keep(&mut self, step: usize, label: Label, front: &mut Front) {
        let latest = self.latest.get(&label.spot).copied();
        let mut rivals = std::iter::successors(latest, |&rival| self.earlier[rival as usize]);
        let dominated = rivals.any(|rival| {
            self.found.work += 5 + 3 * front.size as u64;
            let rival = &front.labels[rival as usize];
            let lead = label.value - rival.value;
            let slack = lead.checked_div(self.table.scale).unwrap_or(i64::MAX);
            lead >= 0 && self.bundle.dominates(step, front.slots(rival), front.slots(&label), slack)
        });
        if !dominated {
            self.latest.insert(label.spot, front.labels.len() as u32);
            self.earlier.push(latest);
            front.labels.push(label);
        }
    }
}
