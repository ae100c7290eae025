//! Pricing one day of a pool, when branching has put prices on how many duties have some mark.
//!
//! Periods and spans are prices on cells. The marks that are not, pairs of periods and whole duties,
//! concern few frames, and those are searched by splitting on what one period is spent on.

use super::frames;
use super::inside::{Inside, best_pick};
use super::lane::{BARRED, sum};
use super::tariff::Tariff;
use crate::lower::duties::{Demand, DutyPlan, FrameId, Open, Pick};
use crate::pricing::{Priced, Prices};

/// Columns that one call gives beside the best, each with another start.
const OTHERS: usize = 12;

/// Something that a duty has or lacks.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Mark {
    Work(usize),
    Break(usize),
    Span(usize, usize),
    /// At work in both periods.
    Pair(usize, usize),
    Whole(Pick),
}

impl Mark {
    pub fn holds(&self, plan: &DutyPlan, pick: &Pick) -> bool {
        let works = |slot: usize| pick.at(plan, 0, slot).map(|it| usize::from(it) < plan.skills());
        let frame = plan.frame(0, pick.frame);
        match *self {
            Self::Work(slot) => works(slot) == Some(true),
            Self::Break(slot) => works(slot) == Some(false),
            Self::Span(start, end) => (frame.start, frame.end) == (start, end),
            Self::Pair(first, second) => works(first) == Some(true) && works(second) == Some(true),
            Self::Whole(ref whole) => whole == pick,
        }
    }

    /// What it asks of the periods of a frame, if it is no price on cells and the frame can have it.
    fn demands(&self, plan: &DutyPlan, id: FrameId) -> Option<Vec<Demand>> {
        let (frame, pause) = (plan.frame(0, id), plan.skills() as u16);
        match *self {
            Self::Pair(first, second) if frame.start <= first && second < frame.end => Some(
                [first, second].map(|slot| Demand { slot, activity: pause, wanted: false }).into(),
            ),
            Self::Whole(ref whole) if whole.frame == id => {
                let periods = (frame.start..).zip(whole.activities.iter());
                Some(
                    periods
                        .map(|(slot, &activity)| Demand { slot, activity, wanted: true })
                        .collect(),
                )
            }
            _ => None,
        }
    }
}

struct Search<'a> {
    tariff: Tariff<'a>,
    /// The marks that are no prices on cells.
    marks: Vec<(&'a Mark, i64)>,
    best: Option<(Pick, i64)>,
    work: u64,
}

pub fn price(
    plan: &DutyPlan,
    prices: Prices<'_, [Open]>,
    marks: &[(&Mark, i64)],
) -> Priced<Vec<Pick>> {
    let (mut cells, mut others) = (prices.cells.to_vec(), Vec::new());
    for &(mark, price) in marks {
        let (slot, activities) = match *mark {
            Mark::Work(slot) => (slot, 0..plan.skills()),
            Mark::Break(slot) => (slot, plan.skills()..plan.skills() + 1),
            Mark::Span(start, end) => {
                let frames = plan.choices(0).frames.iter().zip(&mut cells);
                frames
                    .filter(|it| (it.0.start, it.0.end) == (start, end))
                    .for_each(|it| *it.1 += price);
                continue;
            }
            _ => {
                others.push((mark, price));
                continue;
            }
        };
        for group in 0..plan.menu.groups.len() {
            activities
                .clone()
                .for_each(|activity| cells[plan.period_cell(group, activity, slot)] += price);
        }
    }
    let tariff = Tariff { plan, prices: Prices { cells: &cells, ..prices }, tolls: &[] };
    Search { tariff, marks: others, best: None, work: 0 }.run()
}

impl Search<'_> {
    fn run(mut self) -> Priced<Vec<Pick>> {
        let (tariff, plan) = (self.tariff, self.tariff.plan);
        let values = frames::values(&tariff, 0, &mut self.work);
        // A whole duty that earns is looked at here, so that the search need only mind those that pay.
        let earners = self.marks.iter().filter_map(|&(mark, price)| match mark {
            Mark::Whole(pick) if price < 0 => Some(pick),
            _ => None,
        });
        let known: Vec<&Pick> = earners.chain(tariff.specials(0).map(|it| it.0)).collect();
        known.into_iter().for_each(|pick| self.offer(pick));

        let hope = |(frame, &value): (FrameId, &i64)| {
            let pairs = self.marks.iter().filter(|it| it.1 < 0 && matches!(it.0, Mark::Pair(..)));
            let near = pairs.filter(|it| it.0.demands(plan, frame).is_some());
            (value + near.map(|it| it.1).sum::<i64>(), frame)
        };
        let mut frames: Vec<(i64, FrameId)> =
            values.entries().filter(|it| *it.1 < BARRED).map(hope).collect();
        frames.sort_unstable();
        self.work += (frames.len() * (20 + self.marks.len())) as u64;
        for &(hope, frame) in &frames {
            if hope >= self.cutoff() {
                break;
            }
            let open = self.marks.iter().filter(|it| it.1 > 0 || matches!(it.0, Mark::Pair(..)));
            let open: Vec<_> =
                open.filter_map(|it| Some((it.0.demands(plan, frame)?, it.1))).collect();
            self.split(frame, &open, &mut Vec::new());
        }

        let mut starts = Vec::new();
        let mut is_new = |frame: FrameId| {
            let start = plan.frame(0, frame).start;
            (!starts.contains(&start)).then(|| starts.push(start)).is_some()
        };
        let others = frames.iter().filter(|it| is_new(it.1)).take(OTHERS);
        let others =
            others.filter_map(|it| best_pick(&tariff, 0, it.1, values[it.1], &mut self.work));
        let others = others.map(|pick| vec![pick]).collect();
        let size = frames.first().into_iter().chain(frames.last()).map(|it| it.0.abs()).max();
        Priced {
            bound: self.best.as_ref().map(|best| best.1),
            best: self.best.map(|(pick, value)| (vec![pick], value)),
            others,
            magnitude: size.unwrap_or(0).saturating_mul(4),
            work: self.work,
        }
    }

    fn cutoff(&self) -> i64 {
        self.best.as_ref().map_or(BARRED, |best| best.1)
    }

    fn offer(&mut self, pick: &Pick) {
        let held = self.marks.iter().filter(|it| it.0.holds(self.tariff.plan, pick));
        let value = sum(self.tariff.value(0, pick), held.map(|it| it.1).sum());
        if value < self.cutoff() {
            self.best = Some((pick.clone(), value));
        }
    }

    /// Searches the ways of spending a frame that meet `fixed`.
    fn split(&mut self, frame: FrameId, marks: &[(Vec<Demand>, i64)], fixed: &mut Vec<Demand>) {
        let (tariff, plan) = (self.tariff, self.tariff.plan);
        let Some(inside) = Inside::new(&tariff, (0, frame), fixed, false) else {
            return self.offer(&Pick { frame, ..Pick::default() });
        };
        self.work += 2 * inside.work;
        let Some(pick) = inside.pick(0) else { return };
        self.offer(&pick);
        let (mut bound, mut doubt) = (sum(tariff.base(0, frame), inside.values[0]), None);
        for (demands, price) in marks {
            if demands.iter().any(|it| fixed.contains(&Demand { wanted: !it.wanted, ..*it })) {
                continue;
            }
            let open = demands.iter().find(|demand| !fixed.contains(demand));
            let met = |it: &Demand| (pick.at(plan, 0, it.slot) == Some(it.activity)) == it.wanted;
            if open.is_none() || *price < 0 {
                bound = sum(bound, *price);
            }
            if demands.iter().all(met) == (*price > 0) {
                doubt = doubt.or(open.copied());
            }
        }
        let Some(demand) = doubt else { return };
        for wanted in [demand.wanted, !demand.wanted] {
            if bound < self.cutoff() {
                fixed.push(Demand { wanted, ..demand });
                self.split(frame, marks, fixed);
                fixed.pop();
            }
        }
    }
}
