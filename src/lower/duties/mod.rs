//! Lowering a model that has a grid of periods.
//!
//! A day is spent on a *frame*: a shift with a start, a length and the lengths of its breaks. Rules
//! about days, hours and rest see only that, so they are the same resources as in a day roster,
//! run over frames instead of shifts. Where the breaks fall, and which skill each period goes to,
//! is left to pricing, and never listed.

mod axis;
mod chains;
mod ledger;
mod menu;
mod pick;
mod plan;
mod planner;

use std::ops::Range;
use std::sync::Arc;

use rayon::prelude::*;

use super::drafting::Placed;
use super::master::{self, Master};
use super::{Budget, TooLarge, crews};
use crate::model::{Day, Keyed, Model, Roster, StaffId};
pub use menu::{Family, Frame, FrameId};
pub use pick::Pick;
pub use plan::{Demand, DutyPlan, Open, Quota};

pub struct Lowered {
    pub master: Master<DutyPlan>,
    /// The people who share each plan, where its rules went, and its blocks.
    crews: Vec<(Range<usize>, Vec<Placed>, Range<usize>)>,
}

/// A person is one block. People of a pool whom nothing tells apart are one block on each day.
pub fn lower(
    model: &Model,
    budget: Budget,
    hurry: &(dyn Fn() -> bool + Sync),
) -> Result<Lowered, TooLarge> {
    let menu = Arc::new(menu::Menu::new(model));
    let crews = crews::find(model);
    let drafts = crews.par_iter().map(|crew| planner::draft(model, &menu, crew.start, budget));
    let mut drafts: Vec<_> = drafts.collect::<Vec<_>>().into_iter().collect::<Result<_, _>>()?;
    planner::fold(&mut drafts, budget, hurry);

    let (mut plans, mut listed) = (Vec::new(), Vec::new());
    for (crew, draft) in crews.into_iter().zip(drafts) {
        if crew.len() > 1 && draft.is_daily() {
            let first = plans.len();
            plans.extend(draft.plan.days.clone().map(|day| (draft.plan.on_day(day), crew.len())));
            listed.push((crew, draft.placed, first..plans.len()));
            continue;
        }
        for staff in crew {
            listed.push((staff..staff + 1, draft.placed.clone(), plans.len()..plans.len() + 1));
            plans.push((DutyPlan { staff: StaffId(staff as u32), ..draft.plan.clone() }, 1));
        }
    }
    let mut homes: Keyed<StaffId, Range<usize>> = Keyed::default();
    for (crew, _, blocks) in &listed {
        crew.clone().for_each(|_| _ = homes.push(blocks.clone()));
    }
    let rows = master::rows(model, &mut ledger::Cells::new(model, &plans, homes))?;
    let blocks = plans.into_iter().map(|(plan, seats)| (plan.staff, plan, seats));
    Ok(Lowered { master: rows.with_blocks(model, blocks)?, crews: listed })
}

impl Lowered {
    /// `paths` has one for each seat of each block.
    pub fn roster(&self, model: &Model, mut paths: &[Vec<Pick>]) -> Roster {
        let mut roster = Roster::all_off(model);
        for (crew, _, blocks) in &self.crews {
            let mut free_from = vec![i64::MIN; crew.len()];
            for block in &self.master.problem.blocks[blocks.clone()] {
                let plan = &block.plan;
                let mut own: Vec<_> =
                    paths.split_off(..block.seats).into_iter().flatten().collect();
                own.sort_by_key(|path| {
                    let frame = plan.frame(0, path[0].frame);
                    (frame.family.is_none(), frame.start, frame.end, *path)
                });
                let mut seats: Vec<usize> = (0..crew.len()).collect();
                for path in own {
                    // A name goes to one duty at a time wherever the pool is large enough.
                    let frame = plan.frame(0, path[0].frame);
                    let free = seats.iter().position(|&seat| free_from[seat] <= frame.start as i64);
                    let seat = seats.remove(free.unwrap_or(0));
                    free_from[seat] = free_from[seat].max(frame.end as i64);
                    for (step, pick) in path.iter().enumerate() {
                        pick.write(plan, step, StaffId((crew.start + seat) as u32), &mut roster);
                    }
                }
            }
        }
        roster
    }

    /// For each seat of each block, its part of the roster. What cannot be said is a day off.
    pub fn paths(&self, roster: &Roster) -> Vec<Vec<Pick>> {
        let mut paths = Vec::new();
        for (crew, _, blocks) in &self.crews {
            for block in &self.master.problem.blocks[blocks.clone()] {
                paths.extend(crew.clone().map(|staff| StaffId(staff as u32)).map(|staff| {
                    let pick = |(step, day): (usize, usize)| {
                        let day = day as Day;
                        let (cell, duty) = (roster.cell(staff, day), roster.duty(staff, day));
                        Pick::read(&block.plan, step, cell, duty).unwrap_or_default()
                    };
                    block.plan.days.clone().enumerate().map(pick).collect()
                }));
            }
        }
        paths
    }

    /// The first of the people who share each plan, how many they are, and where its rules went.
    pub(super) fn plans(&self) -> impl Iterator<Item = (StaffId, usize, &DutyPlan, &[Placed])> {
        self.crews.iter().map(|(crew, placed, blocks)| {
            let plan = &*self.master.problem.blocks[blocks.start].plan;
            (StaffId(crew.start as u32), crew.len(), plan, placed.as_slice())
        })
    }
}
