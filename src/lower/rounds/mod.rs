//! Lowering a model that has rounds, after Trautsamwieser and Hirsch, "A Branch-Price-and-Cut approach
//! for solving the medium-term home health care planning problem".
//!
//! A column is one person's day. Visits, and sums such as a week's hours, are rows of the master.
//! A person's other rules become cuts where they are broken.

mod ground;
mod lasting;
mod ledger;
mod plan;
mod planner;
mod timing;

use std::ops::Range;
use std::sync::Arc;

use rayon::prelude::*;

use super::drafting::{Home, Placed};
use super::master::{self, Master};
use super::{TooLarge, crews};
use crate::model::{Cell, Day, Interval, Keyed, Model, Need, Roster, Routing, ShiftId, StaffId};
pub use ground::{Ground, Stop, Tour};
pub use lasting::{Fact, Lasting};
pub use plan::{Outing, RoundPlan, Wage};
use planner::{Draft, Setting};
pub use timing::{Leeway, NEVER, Segment, Slide};

/// The visits that may be open to one person on one day.
pub const MOST_VISITS: usize = 512;

pub struct Lowered {
    pub master: Master<RoundPlan>,
    /// The people who share each day's block, and where their rules went.
    pub(super) crews: Vec<(Range<usize>, Vec<Placed>)>,
}

fn setting(model: &Model, routing: &Routing) -> Setting {
    let (days, mut model) = (0..model.horizon.days, model.clone());
    let longest = routing.forms.iter().map(|form| *form.paid.end()).max().unwrap_or(0);
    let (mut stops, mut due) = (Vec::new(), vec![Vec::new(); days.len()]);
    for day in days {
        let start = model.calendar.midnight(day);
        model.calendar.set(day, routing.shift, Interval { start, end: start + longest }, longest);
        let fixed = |need: &Need| {
            need.missed.is_none()
                && need.days.len() == need.times as usize
                && need.days.contains(&day)
        };
        let own = routing.visits.iter().map(|visit| Stop {
            place: visit.client,
            time: Segment::starting(&visit.window(&model.horizon, day), visit.lasts),
            load: routing.load.map_or(0, |_| visit.load),
            required: visit.needs.iter().any(fixed),
        });
        stops.push(Arc::new(own.collect()));
    }
    for (id, visit) in routing.visits.entries() {
        visit.days().for_each(|day| due[day as usize].push(id));
    }
    Setting { model, routing: Arc::new(routing.clone()), stops, due }
}

/// Whether a pool's seats can share its blocks: they then differ in nothing but their rounds.
fn is_poolable(draft: &Draft) -> bool {
    let plain = |plan: &RoundPlan| {
        plan.anchor.is_none() && plan.plain.iter().all(|it| it.0 == ShiftId::OFF)
    };
    draft.placed.iter().all(|placed| placed.home == Home::Cells) && draft.plans.iter().all(plain)
}

/// The blocks are in order of day, and the fines come last.
pub fn lower(model: &Model, routing: &Routing) -> Result<Lowered, TooLarge> {
    let (setting, mut drafts) = (setting(model, routing), Vec::new());
    let draft =
        |crew: Range<usize>| Ok((planner::draft(&setting, StaffId(crew.start as u32))?, crew));
    let firsts: Vec<Result<_, TooLarge>> = crews::find(model).into_par_iter().map(draft).collect();
    for first in firsts {
        let (own, crew) = first?;
        let shared = if is_poolable(&own) { crew.end } else { crew.start + 1 };
        drafts.push((own, crew.start..shared));
        for staff in shared..crew.end {
            drafts.push(draft(staff..staff + 1)?);
        }
    }
    let (mut plans, mut sums, mut crews) = (Vec::new(), Vec::new(), Vec::new());
    for (draft, crew) in drafts {
        plans.extend(draft.plans.into_iter().map(|plan| (plan, crew.len())));
        sums.extend(draft.sums.into_iter().map(|sum| (StaffId(crew.start as u32), sum)));
        crews.push((crew, draft.placed));
    }
    plans.sort_by_key(|(plan, _)| (plan.fine.is_some(), plan.day));
    let mut homes: Keyed<StaffId, Vec<usize>> = model.staff.iter().map(|_| Vec::new()).collect();
    for (block, (plan, _)) in plans.iter().enumerate().filter(|it| it.1.0.fine.is_none()) {
        homes[plan.staff].push(block);
    }
    let rows =
        master::rows(model, &mut ledger::Cells { model, plans: &plans, homes: &homes, sums })?;
    let blocks = plans.into_iter().map(|(plan, seats)| (plan.staff, plan, seats));
    Ok(Lowered { master: rows.with_blocks(model, blocks)?, crews })
}

impl Lowered {
    /// Each seat's plan and person.
    fn seats(&self) -> impl Iterator<Item = (&RoundPlan, StaffId)> {
        self.master.problem.blocks.iter().flat_map(|block| {
            (block.plan.staff.0..).take(block.seats).map(|staff| (&*block.plan, StaffId(staff)))
        })
    }

    /// `outings` has one for each seat of each block.
    pub fn roster(&self, model: &Model, mut outings: Vec<Outing>) -> Roster {
        let (mut roster, mut rest) = (Roster::all_off(model), &mut outings[..]);
        for block in &self.master.problem.blocks {
            let start = |outing: &Outing| block.plan.tour(outing).map_or(NEVER, |tour| tour.start);
            rest.split_off_mut(..block.seats).into_iter().for_each(|own| own.sort_by_key(start));
        }
        for ((plan, staff), outing) in self.seats().zip(&outings).filter(|it| it.0.0.fine.is_none())
        {
            roster.rows[staff][plan.day] = Cell { shift: plan.shift(outing), skill: None };
            let duty = match outing {
                Outing::Round(tour) => plan.ground.as_ref().and_then(|ground| ground.duty(tour)),
                Outing::Kept => plan.anchor.as_ref().map(|anchor| (*anchor.duty).clone()),
                Outing::Plain(_) | Outing::Fine(_) => None,
            };
            roster.duties.extend(duty.map(|duty| ((staff, plan.day as Day), duty)));
        }
        roster
    }

    /// For each seat of each block, its part of the roster, legal or not.
    pub fn outings(&self, roster: &Roster) -> Vec<Outing> {
        let own = self.seats().map(|(plan, staff)| match roster.duty(staff, plan.day as Day) {
            _ if plan.fine.is_some() => Outing::Fine(0),
            Some(duty) => Outing::Round(Tour::of(duty)),
            None => Outing::Plain(roster.cell(staff, plan.day as Day).shift),
        });
        own.collect()
    }
}
