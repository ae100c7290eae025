//! Blocks that choose a declared shift for each day.
//!
//! They branch as in section 3.2.1 of Legrain and Omer: on whether a block works on a day, and
//! failing that on a set of its shifts.

use std::convert::Infallible;
use std::ops::Range;

use super::Fault;
use super::branching::{Split, is_fractional};
use super::dive::Leaning;
use super::domain::{Decision, Domain, Sum};
use super::improver::Improver;
use super::kind::{Kind, Windowed};
use super::master::{Master, TOLERANCE};
use super::stored::Stored;
use crate::lower::{Block, Plan, Problem};
use crate::model::{ShiftId, ShiftSet};
use crate::pricing::{Effort, Priced, Pricer, Prices};
use crate::proof::Question;

/// The paper's weights for dear days and for dear, fractional people.
const DEAR_DAY: f64 = 0.2;
const DEAR_BLOCK: f64 = 0.1;

impl Kind for Plan {
    type Allowed = Vec<ShiftSet>;
    /// This step is spent on one of these shifts.
    type Choice = (usize, ShiftSet);
    type Feature = Infallible;
    type Pricer = Pricer;
    type Improver = Improver<Self>;

    fn allowed(&self) -> Self::Allowed {
        self.allowed.clone()
    }

    fn restrict(allowed: &mut Self::Allowed, &(step, shifts): &Self::Choice) {
        allowed[step] = allowed[step] & shifts;
    }

    fn opposite(allowed: &Self::Allowed, &(step, shifts): &Self::Choice) -> Self::Choice {
        (step, allowed[step] - shifts)
    }

    fn admits(&self, allowed: &Self::Allowed, row: &Self::Path) -> bool {
        allowed.iter().zip(row).all(|(set, &shift)| set.contains(shift))
    }

    fn count(&self, feature: &Infallible, _: &Self::Path) -> i64 {
        match *feature {}
    }

    fn price(
        block: &Block,
        pricer: &mut Pricer,
        prices: Prices<'_, Self::Allowed>,
        _: &[(&Infallible, i64)],
        effort: Effort<'_>,
    ) -> Priced {
        pricer.price(&block.plan, prices.within(prices.allowed.as_slice()), effort)
    }

    fn suggest(
        block: &Block<Self>,
        pricer: &mut Pricer,
        prices: Prices<'_, Self::Allowed>,
        effort: Effort<'_>,
        near: Option<&Self::Path>,
    ) -> (Option<(Self::Path, i64)>, u64) {
        pricer.suggest(
            &block.plan,
            prices.within(prices.allowed.as_slice()),
            effort,
            near.map(Vec::as_slice),
        )
    }

    fn splits(master: &Master<Self>) -> Vec<Split<Self>> {
        cell_splits(master)
    }

    fn any_split(master: &Master<Self>) -> Option<Split<Self>> {
        let blocks = master.domain.allowed.iter().enumerate();
        let mut cells = blocks.flat_map(|(block, days)| {
            days.iter().enumerate().map(move |(step, set)| (block, step, *set))
        });
        let (block, step, set) = cells.find(|cell| cell.2.iter().nth(1).is_some())?;
        let liked =
            master.support().find(|used| used.0.block == block).map(|used| used.0.path[step]);
        let shift = liked.filter(|&it| set.contains(it)).or(set.iter().next())?;
        Some(on_cell(&master.domain, block, step, ShiftSet::one(shift), 1.0, 0.0))
    }

    fn only_paths(
        _: &Block,
        allowed: &Self::Allowed,
        _: &[Sum<Self>],
    ) -> Result<Vec<Self::Path>, Fault> {
        Ok(Vec::from_iter(allowed.iter().map(|set| set.iter().next()).collect::<Option<_>>()))
    }

    fn leanings(master: &Master<Self>) -> Vec<Leaning<Self>> {
        let (used, mut leanings) = (master.support_by_block(), Vec::new());
        for (block, columns) in used.iter().enumerate().filter(|(_, columns)| columns.len() > 1) {
            let plan = &master.problem.blocks[block].plan;
            let mut flows = vec![0.0; plan.shifts()];
            for step in 0..plan.steps() {
                flows.fill(0.0);
                columns
                    .iter()
                    .for_each(|(column, value)| flows[column.path[step].index()] += value);
                let shifts = master.domain.allowed[block][step].iter();
                let surest = shifts.max_by(|a, b| flows[a.index()].total_cmp(&flows[b.index()]));
                if let Some(shift) = surest.filter(|shift| flows[shift.index()] < 1.0 - 1e-5) {
                    let decision = Decision::Block { block, choice: (step, ShiftSet::one(shift)) };
                    leanings.push(Leaning {
                        block,
                        day: step,
                        share: flows[shift.index()],
                        decision,
                    });
                }
            }
        }
        leanings
    }
}

impl Windowed for Plan {
    const WINDOW_DAYS: &[usize] = &[7, 10, 14, 20, 28, 56, 112];
    const FEWEST_WINDOW_DAYS: f64 = 150.0;

    fn cells_on(&self, days: &Range<usize>) -> impl Iterator<Item = usize> {
        days.start * self.shifts()..days.end * self.shifts()
    }

    fn window(&self, days: &Range<usize>, row: &Self::Path) -> (Self, Self::Path, usize) {
        (self.narrowed(days.clone(), row), row[days.clone()].to_vec(), days.start * self.shifts())
    }

    fn paste(whole: &Self::Path, days: &Range<usize>, part: &Self::Path) -> Self::Path {
        [&whole[..days.start], part, &whole[days.end..]].concat()
    }

    fn size(&self) -> usize {
        self.graph.edge_count()
    }
}

impl Stored for Plan {
    const IS_PROVEN: bool = true;

    fn ask(
        problem: &Problem,
        earlier: &[Decision<Self>],
        decision: &Decision<Self>,
    ) -> Option<(Question, bool)> {
        let Decision::Block { block, choice: (day, kept) } = *decision else { return None };
        let narrow = |open: ShiftSet, it: &Decision<Self>| match *it {
            Decision::Block { block: own, choice } if (own, choice.0) == (block, day) => {
                open & choice.1
            }
            _ => open,
        };
        let open = earlier.iter().fold(problem.blocks[block].plan.allowed[day], narrow);
        let yes = open.iter().next().is_some_and(|first| kept.contains(first));
        let named = if yes { open & kept } else { open - kept };
        Some((Question::On(block, day, named.iter().map(|shift| shift.0).collect()), yes))
    }

    fn decide(
        _: &Problem,
        domain: &Domain<Self>,
        question: &Question,
        yes: bool,
    ) -> Option<Decision<Self>> {
        let Question::On(block, day, ref shifts) = *question else { return None };
        let open = *domain.allowed.get(block)?.get(day)?;
        let named: ShiftSet = shifts.iter().copied().map(ShiftId).collect();
        let sides = [open - named, open & named];
        let choice = (day, sides[usize::from(yes)]);
        (!sides.contains(&ShiftSet::EMPTY)).then_some(Decision::Block { block, choice })
    }
}

fn on_cell(
    domain: &Domain<Plan>,
    block: usize,
    step: usize,
    shifts: ShiftSet,
    flow: f64,
    bonus: f64,
) -> Split<Plan> {
    let sides = [shifts, domain.allowed[block][step] - shifts];
    let sides = sides.map(|shifts| Decision::Block { block, choice: (step, shifts) });
    Split::new(sides, (block, step), flow, bonus)
}

fn cell_splits(master: &Master<Plan>) -> Vec<Split<Plan>> {
    let problem = &master.problem;
    let used = master.support_by_block();
    let cost = |block: usize| -> f64 {
        used[block].iter().map(|(it, value)| it.cost as f64 * value).sum()
    };
    let dearest = (0..used.len()).map(cost).fold(0.0, f64::max);
    let most = used.iter().map(Vec::len).max().unwrap_or(1);
    // The paper favours weekends because they are dear to cover. The duals say which days are.
    let price = |block: usize, step: usize| -> f64 {
        let own = &problem.blocks[block];
        let cells = step * own.plan.shifts()..(step + 1) * own.plan.shifts();
        let earns = |cell| {
            own.links
                .of(cell)
                .iter()
                .map(|&(row, n)| n as f64 * master.point.duals[row as usize])
                .sum::<f64>()
                .abs()
        };
        cells.map(earns).sum()
    };
    let mut splits = Vec::new();
    for (block, columns) in used.iter().enumerate().filter(|(_, columns)| columns.len() > 1) {
        let plan = &problem.blocks[block].plan;
        let person = (1.0 + cost(block)) / (1.0 + dearest) * columns.len() as f64 / most as f64;
        let top = (0..plan.steps()).map(|step| price(block, step)).fold(1e-9, f64::max);
        for step in 0..plan.steps() {
            let mut flows = vec![0.0; plan.shifts()];
            columns.iter().for_each(|(column, value)| flows[column.path[step].index()] += value);
            let bonus = DEAR_DAY * price(block, step) / top + DEAR_BLOCK * person;
            let (shifts, flow, bonus) = if is_fractional(flows[0]) {
                (ShiftSet::one(ShiftId::OFF), flows[0], bonus)
            } else {
                let (shifts, flow) = half(&flows, master.domain.allowed[block][step]);
                (shifts, flow, bonus - 0.5)
            };
            if is_fractional(flow) && shifts != master.domain.allowed[block][step] {
                splits.push(on_cell(&master.domain, block, step, shifts, flow, bonus));
            }
        }
    }
    splits
}

/// About half of the allowed shifts, with about half of the flow.
fn half(flows: &[f64], allowed: ShiftSet) -> (ShiftSet, f64) {
    let mut shifts: Vec<ShiftId> = allowed.iter().collect();
    shifts.sort_by(|a, b| flows[b.index()].total_cmp(&flows[a.index()]));
    let mut halves = [(ShiftSet::EMPTY, 0.0); 2];
    for (rank, shift) in shifts.into_iter().enumerate() {
        let flow = flows[shift.index()];
        let side = if flow > TOLERANCE { usize::from(halves[1].1 < halves[0].1) } else { rank % 2 };
        halves[side].0.insert(shift);
        halves[side].1 += flow;
    }
    halves[0]
}
