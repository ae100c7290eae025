//! Branching on one person's day: on whether they work, on the start, on the end, on the rest of
//! the frame, and last on what a period is spent on.

use std::sync::Arc;

use indexmap::IndexMap;

use super::{Narrowing, Used};
use crate::engine::branching::{Split, is_fractional};
use crate::engine::dive::Leaning;
use crate::engine::domain::Decision;
use crate::engine::kind::Kind;
use crate::engine::master::Master;
use crate::lower::duties::{Demand, DutyPlan, Frame, FrameId, Open, Pick};

fn frames(plan: &DutyPlan, step: usize, keep: impl Fn(FrameId, &Frame) -> bool) -> Narrowing {
    let frames = plan.choices(step).frames.entries();
    Narrowing::Frames(Arc::new(frames.map(|(id, frame)| keep(id, frame)).collect()))
}

fn split(
    master: &Master<DutyPlan>,
    block: usize,
    choice: (usize, Narrowing),
    share: f64,
    bonus: f64,
) -> Split<DutyPlan> {
    let (step, other) = (choice.0, DutyPlan::opposite(&master.domain.allowed[block], &choice));
    let sides = [choice, other].map(|choice| Decision::Block { block, choice });
    Split::new(sides, (block, step), share, bonus)
}

/// Each value of `key` on a step, with its share of the solution.
fn shares<T: std::hash::Hash + Eq>(
    used: &Used<'_>,
    key: impl Fn(&[Pick]) -> T,
) -> IndexMap<T, f64> {
    let mut shares = IndexMap::new();
    used.iter().for_each(|(column, value)| *shares.entry(key(&column.path)).or_default() += value);
    shares
}

fn surest<T>(shares: IndexMap<T, f64>) -> Option<(T, f64)> {
    shares.into_iter().max_by(|a, b| a.1.total_cmp(&b.1))
}

/// For columns that share a frame, what most of them do in each period in which they differ.
fn periods(plan: &DutyPlan, step: usize, used: &Used<'_>) -> Vec<(Demand, f64)> {
    let frame = plan.frame(step, used[0].0.path[step].frame);
    let most = (frame.start..frame.end).filter_map(|slot| {
        let (activity, share) = surest(shares(used, |path| path[step].at(plan, step, slot)))?;
        Some((Demand { slot, activity: activity?, wanted: true }, share))
    });
    most.filter(|it| is_fractional(it.1)).collect()
}

pub fn splits(master: &Master<DutyPlan>, block: usize, used: &Used<'_>) -> Vec<Split<DutyPlan>> {
    type Key = fn(FrameId, &Frame) -> usize;
    const KEYS: [Key; 4] = [
        |_, frame| usize::from(frame.family.is_some()),
        |_, frame| frame.start,
        |_, frame| frame.end,
        |id, _| id.0.into(),
    ];
    let plan = &*master.problem.blocks[block].plan;
    let nearest_half = |share: f64| (1e6 * (share - 0.5).abs()) as u64;
    let on_step = |step: usize| {
        let by_frame = (0..).zip(KEYS).find_map(|(rank, key)| {
            let mut shares =
                shares(used, |it| key(it[step].frame, plan.frame(step, it[step].frame)));
            shares.sort_keys();
            let sums = shares.iter().scan(0.0, |sum, (&value, share)| {
                *sum += share;
                Some((value, *sum))
            });
            let (most, share) =
                sums.filter(|it| is_fractional(it.1)).min_by_key(|it| nearest_half(it.1))?;
            Some((
                frames(plan, step, |id, frame| key(id, frame) <= most),
                share,
                -0.1 * f64::from(rank),
            ))
        });
        let (narrowing, share, bonus) = by_frame.or_else(|| {
            let (demand, share) =
                periods(plan, step, used).into_iter().min_by_key(|it| nearest_half(it.1))?;
            Some((Narrowing::Period(demand), share, -0.5))
        })?;
        Some(split(master, block, (step, narrowing), share, bonus))
    };
    let whole = used.len() < 2 || master.is_bare(block);
    (0..plan.steps()).filter(|_| !whole).filter_map(on_step).collect()
}

pub fn leanings(
    master: &Master<DutyPlan>,
    block: usize,
    used: &Used<'_>,
) -> Vec<Leaning<DutyPlan>> {
    let plan = &*master.problem.blocks[block].plan;
    let on_step = |step: usize| {
        let (frame, share) = surest(shares(used, |path| path[step].frame))?;
        let (narrowing, share) = match is_fractional(share) {
            true => (frames(plan, step, |id, _| id == frame), share),
            false => {
                let (demand, share) =
                    periods(plan, step, used).into_iter().max_by(|a, b| a.1.total_cmp(&b.1))?;
                (Narrowing::Period(demand), share)
            }
        };
        let decision = Decision::Block { block, choice: (step, narrowing) };
        Some(Leaning { block, day: plan.days.start + step, share, decision })
    };
    (0..plan.steps()).filter(|_| used.len() > 1).filter_map(on_step).collect()
}

fn open_frames(open: &Open) -> impl Iterator<Item = FrameId> {
    open.frames.entries().filter(|it| *it.1).map(|it| it.0)
}

fn open_activities(plan: &DutyPlan, open: &Open, slot: usize) -> impl Iterator<Item = u16> {
    (0..plan.activities.len() as u16).filter(move |&activity| {
        open.demands.iter().all(|it| it.slot != slot || (it.activity == activity) == it.wanted)
    })
}

pub fn any_split(master: &Master<DutyPlan>, block: usize, used: &Used<'_>) -> Vec<Split<DutyPlan>> {
    let plan = &*master.problem.blocks[block].plan;
    let steps = master.domain.allowed[block].iter().enumerate().filter(|it| it.1.pin.is_none());
    let mut choices = steps.filter_map(|(step, open)| {
        let liked =
            used.first().map(|it| &it.0.path[step]).filter(|it| plan.admits(open, step, it));
        let id = liked.map(|pick| pick.frame).or(open_frames(open).next())?;
        if open_frames(open).nth(1).is_some() {
            return Some((step, frames(plan, step, |other, _| other == id)));
        }
        let frame = plan.frame(step, id);
        let slot = (frame.start..frame.end)
            .find(|&it| open_activities(plan, open, it).nth(1).is_some())?;
        let liked = liked.and_then(|pick| pick.at(plan, step, slot));
        let activity = liked.or(open_activities(plan, open, slot).next())?;
        Some((step, Narrowing::Period(Demand { slot, activity, wanted: true })))
    });
    Vec::from_iter(choices.next().map(|choice| split(master, block, choice, 1.0, 0.0)))
}

pub fn only_path(plan: &DutyPlan, allowed: &[Open]) -> Option<Vec<Pick>> {
    let pick = |(step, open): (usize, &Open)| {
        open.pin.clone().or_else(|| {
            let id = open_frames(open).next()?;
            let frame = plan.frame(step, id);
            let periods = (frame.start..frame.end).map(|it| open_activities(plan, open, it).next());
            Some(Pick { frame: id, activities: periods.collect::<Option<_>>()? })
                .filter(|it| it.fits(plan, step))
        })
    };
    allowed.iter().enumerate().map(pick).collect()
}
