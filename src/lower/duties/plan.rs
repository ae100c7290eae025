//! One block's rules, laid out for pricing. A *step* counts days from the plan's first.
//!
//! Its cells are the frames of each step, and then each period of each activity in each group.

use std::ops::Range;
use std::sync::Arc;

use super::axis::Axis;
use super::chains::Chains;
use super::menu::{Choices, Menu};
use super::{Family, Frame, FrameId, Pick};
use crate::lower::Space;
use crate::lower::bundle::{Started, Stretch};
use crate::lower::resource::outside;
use crate::model::{Activity, Cost, Keyed, Limits, Penalty, ShiftSet, StaffId};

/// What the rules about one day alone charge. `None` is a ban.
#[derive(Clone, Debug)]
pub struct Charges {
    pub frames: Keyed<FrameId, Option<Cost>>,
    /// For each period of each activity.
    pub rates: Vec<Option<Cost>>,
    /// For spending the day on anything but this.
    pub anchors: Vec<(Pick, Option<Cost>)>,
}

/// A limit on the time in the plan's limited skills, over some steps.
#[derive(Clone, Debug)]
pub struct Quota {
    /// Ascending.
    pub steps: Vec<usize>,
    /// What a period in those skills adds, on top of what any period of work adds.
    pub inside: i64,
    pub any: i64,
    pub limits: Limits,
}

impl Quota {
    pub fn counts(&self, step: usize) -> bool {
        self.steps.binary_search(&step).is_ok()
    }

    pub fn hard_max(&self) -> Option<i64> {
        self.limits.max.filter(|max| max.penalty == Penalty::Hard).map(|max| max.value)
    }

    pub fn cost(&self, value: i64) -> Option<Cost> {
        outside(&self.limits, value)
    }
}

/// A duty that covers the period spends it on the activity, or on any other.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Demand {
    pub slot: usize,
    pub activity: u16,
    pub wanted: bool,
}

/// What a step may still be spent on.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Open {
    pub frames: Arc<Keyed<FrameId, bool>>,
    pub demands: Vec<Demand>,
    /// If it is there, nothing else.
    pub pin: Option<Pick>,
}

#[derive(Clone, Debug)]
pub struct DutyPlan {
    pub menu: Arc<Menu>,
    /// Whose it is; for a pool, the first seat.
    pub staff: StaffId,
    pub days: Range<usize>,
    pub work: ShiftSet,
    /// Work in each skill, or in none, and then the break.
    pub activities: Arc<[Activity]>,
    pub charges: Arc<[Charges]>,
    pub open: Arc<Vec<Open>>,
    pub chains: Arc<Chains>,
    pub axis: Arc<Axis>,
    /// The resources that did not fit.
    pub loose: Arc<[Started]>,
    pub stretch: Stretch,
    /// For each activity, whether the quotas count it.
    pub limited: Arc<[bool]>,
    pub quotas: Arc<[Quota]>,
    pub worst: Cost,
    /// The first cell of each step's frames, and then that of the periods.
    pub firsts: Arc<[usize]>,
    pub slots: Range<usize>,
}

impl DutyPlan {
    pub fn steps(&self) -> usize {
        self.days.len()
    }

    /// How many activities are work. The next is the break.
    pub fn skills(&self) -> usize {
        self.activities.len() - 1
    }

    pub fn choices(&self, step: usize) -> &Choices {
        &self.menu.days[self.days.start + step]
    }

    pub fn frame(&self, step: usize, frame: FrameId) -> &Frame {
        &self.choices(step).frames[frame]
    }

    /// A duty's family, and its breaks.
    pub fn family(&self, step: usize, frame: FrameId) -> Option<(&Family, &[usize])> {
        let (family, layout) = self.frame(step, frame).family?;
        let family = &self.choices(step).families[family];
        Some((family, family.layouts.get_index(layout)?.0))
    }

    pub fn period_cell(&self, group: usize, activity: usize, slot: usize) -> usize {
        let line = group * self.activities.len() + activity;
        self.firsts[self.steps()] + line * self.slots.len() + slot - self.slots.start
    }

    pub(super) fn number_cells(&mut self) {
        let days = &self.menu.days[self.days.clone()];
        let ends = days.iter().scan(0, |cells, day| {
            *cells += day.frames.len();
            Some(*cells)
        });
        self.firsts = std::iter::once(0).chain(ends).collect();
        let slots = days.iter().flat_map(|day| &day.families).map(|family| family.slots.clone());
        self.slots = slots.reduce(|a, b| a.start.min(b.start)..a.end.max(b.end)).unwrap_or(0..0);
    }

    /// One day of a plan whose rules are all about single days.
    pub(super) fn on_day(&self, day: usize) -> Self {
        let charges = &self.charges[day];
        let longest = self.choices(day).frames.iter().map(|it| it.work).max().unwrap_or(0) as Cost;
        let most = |costs: &[Option<Cost>]| costs.iter().flatten().copied().max().unwrap_or(0);
        let changes: Cost = charges.anchors.iter().filter_map(|anchor| anchor.1).sum();
        let mut plan = Self {
            days: day..day + 1,
            worst: most(&charges.frames) + longest * most(&charges.rates) + changes,
            charges: [charges.clone()].into(),
            open: Arc::new(vec![self.open[day].clone()]),
            chains: Arc::new(self.chains.of_day(day)),
            axis: Arc::new(Axis::none(&self.menu.days[day..=day])),
            ..self.clone()
        };
        plan.number_cells();
        plan
    }

    pub fn admits(&self, open: &Open, step: usize, pick: &Pick) -> bool {
        let meets = |demand: &Demand| {
            pick.at(self, step, demand.slot)
                .is_none_or(|it| (it == demand.activity) == demand.wanted)
        };
        open.frames[pick.frame]
            && open.pin.as_ref().is_none_or(|pin| pin == pick)
            && open.demands.iter().all(meets)
    }

    /// What the rules about single days charge.
    pub fn day_cost(&self, step: usize, pick: &Pick) -> Option<Cost> {
        let Charges { frames, rates, anchors } = &self.charges[step];
        let periods = pick.activities.iter().map(|&activity| rates[usize::from(activity)]);
        let changes = anchors.iter().filter(|anchor| anchor.0 != *pick).map(|anchor| anchor.1);
        periods.chain(changes).chain([frames[pick.frame]]).sum()
    }

    pub fn day_cells(&self, step: usize, pick: &Pick) -> impl Iterator<Item = usize> {
        let group = self.family(step, pick.frame).map_or(0, |it| it.0.group);
        let slots = (self.frame(step, pick.frame).start..).zip(pick.activities.iter());
        let periods = slots.map(move |(slot, &it)| self.period_cell(group, it.into(), slot));
        std::iter::once(self.firsts[step] + usize::from(pick.frame.0)).chain(periods)
    }

    /// Its periods in the limited skills.
    pub fn inside(&self, pick: &Pick) -> usize {
        pick.activities.iter().filter(|&&activity| self.limited[usize::from(activity)]).count()
    }

    pub fn quota_value(&self, quota: &Quota, path: &[Pick]) -> i64 {
        let own = |&step: &usize| {
            let work = self.frame(step, path[step].frame).work;
            quota.inside * self.inside(&path[step]) as i64 + quota.any * work as i64
        };
        quota.steps.iter().map(own).sum()
    }

    fn loose_cost(&self, path: &[Pick]) -> Option<Cost> {
        if self.loose.is_empty() {
            return Some(0);
        }
        let mut clock = (*self.stretch.clock).clone();
        let shifts = self.days.clone().zip(path);
        let shifts: Vec<_> =
            shifts.map(|(day, it)| self.menu.set(&mut clock, day, it.frame)).collect();
        let own = |member: &Started| {
            let days = self.stretch.days.clone();
            member.walk(&clock, &mut member.start.clone(), days, |day| shifts[day as usize])
        };
        self.loose.iter().map(own).sum()
    }
}

impl Space for DutyPlan {
    type Path = Vec<Pick>;

    fn cell_count(&self) -> usize {
        self.period_cell(self.menu.groups.len(), 0, self.slots.start)
    }

    fn uses(&self, path: &Self::Path) -> impl Iterator<Item = (usize, i64)> {
        let cells = path.iter().enumerate().flat_map(|(step, pick)| self.day_cells(step, pick));
        cells.map(|cell| (cell, 1))
    }

    /// A seat can have a duty from each of the two days before as well.
    fn most_uses(&self) -> i64 {
        3
    }

    fn path_cost(&self, path: &Self::Path) -> Option<Cost> {
        let days = path.iter().zip(self.open.iter()).enumerate().map(|(step, (pick, open))| {
            self.day_cost(step, pick).filter(|_| self.admits(open, step, pick))
        });
        let quotas = self.quotas.iter().map(|quota| quota.cost(self.quota_value(quota, path)));
        let frames = path.iter().map(|pick| pick.frame);
        let whole =
            [self.chains.cost(frames.clone()), self.axis.cost(frames), self.loose_cost(path)];
        days.chain(quotas).chain(whole).sum()
    }

    fn worst(&self) -> Cost {
        self.worst
    }

    /// By the period, as that is what the rows count.
    fn dearest(&self) -> Cost {
        let days = self.charges.iter().enumerate().flat_map(|(step, charges)| {
            let frames = charges.frames.iter().zip(self.choices(step).frames.iter());
            let each = frames.filter_map(|(cost, it)| cost.as_ref()?.checked_div(it.work as Cost));
            each.chain(charges.rates.iter().flatten().copied())
        });
        days.max().unwrap_or(0)
    }

    fn days(&self) -> Range<usize> {
        self.days.clone()
    }

    fn day_of(&self, cell: usize) -> usize {
        let after = match cell.checked_sub(self.firsts[self.steps()]) {
            None => self.days.start + self.firsts.partition_point(|&first| first <= cell),
            Some(offset) => {
                let slot = self.slots.start + offset % self.slots.len();
                self.menu.midnights.partition_point(|&midnight| midnight <= slot)
            }
        };
        (after - 1).min(self.days.end - 1)
    }
}
