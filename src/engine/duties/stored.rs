//! Decisions on designed duties, in the words of a checkpoint.

use std::sync::Arc;

use super::{Feature, Narrowing};
use crate::engine::domain::{Decision, Domain};
use crate::engine::stored::Stored;
use crate::lower::duties::{Demand, DutyPlan, Frame, FrameId, Pick};
use crate::lower::{Block, Problem, Row};
use crate::pricing::duties::pool::Mark;
use crate::proof::Question;

impl Stored for DutyPlan {
    fn ask(
        _: &Problem<Self>,
        _: &[Decision<Self>],
        decision: &Decision<Self>,
    ) -> Option<(Question, bool)> {
        let signed = |first: &[usize], rest: &[usize]| -> Vec<i64> {
            first.iter().chain(rest).map(|&it| it as i64).collect()
        };
        match decision {
            Decision::Block { block, choice: (step, narrowing) } => {
                let (word, numbers, yes) = match narrowing {
                    // The frames at which the answer turns. It is yes for the first, the day off.
                    Narrowing::Frames(kept) => {
                        let turns = (1..kept.len()).filter(|&at| kept.get(at) != kept.get(at - 1));
                        ("frames", turns.collect(), *kept.first()?)
                    }
                    Narrowing::Period(it) => {
                        ("period", vec![it.slot, it.activity.into()], it.wanted)
                    }
                };
                Some((
                    Question::Holds([*block, block + 1], word.into(), signed(&[*step], &numbers)),
                    yes,
                ))
            }
            Decision::Sum { feature: Feature { staff, day, mark }, row } => {
                let (word, numbers) = match *mark {
                    Mark::Work(slot) => ("work", vec![slot]),
                    Mark::Break(slot) => ("break", vec![slot]),
                    Mark::Span(start, end) => ("span", vec![start, end]),
                    Mark::Pair(first, second) => ("pair", vec![first, second]),
                    Mark::Whole(Pick { frame, ref activities }) => (
                        "whole",
                        [frame.0].iter().chain(&**activities).map(|&it| it.into()).collect(),
                    ),
                };
                let most = row.max.or(row.min.map(|min| min - 1))?;
                let numbers = signed(&[staff.index(), *day], &numbers);
                Some((Question::Counts(word.into(), numbers, most), row.max.is_some()))
            }
            _ => None,
        }
    }

    fn decide(
        problem: &Problem<Self>,
        domain: &Domain<Self>,
        question: &Question,
        yes: bool,
    ) -> Option<Decision<Self>> {
        let (Question::Holds(_, word, numbers) | Question::Counts(word, numbers, _)) = question
        else {
            return None;
        };
        let numbers: Vec<usize> =
            numbers.iter().map(|&it| it.try_into().ok()).collect::<Option<_>>()?;
        match (question, &numbers[..]) {
            (&Question::Holds([block, _], ..), &[step, ref rest @ ..]) => {
                let frames = 0..domain.allowed.get(block)?.get(step)?.frames.len();
                let plan = &problem.blocks[block].plan;
                let narrowing = match (word.as_str(), rest) {
                    ("frames", turns) => {
                        let is_kept =
                            |at| turns.partition_point(|&it| it <= at).is_multiple_of(2) == yes;
                        Narrowing::Frames(Arc::new(frames.map(is_kept).collect()))
                    }
                    ("period", &[slot, activity])
                        if plan.slots.contains(&slot) && activity < plan.activities.len() =>
                    {
                        Narrowing::Period(Demand { slot, activity: activity as u16, wanted: yes })
                    }
                    _ => return None,
                };
                Some(Decision::Block { block, choice: (step, narrowing) })
            }
            (&Question::Counts(_, _, most), &[staff, day, ref rest @ ..]) => {
                let is_own =
                    |it: &&Block<Self>| (it.plan.staff.index(), it.plan.days.start) == (staff, day);
                let Block { plan, seats, .. } = problem.blocks.iter().find(is_own)?;
                let feature = Feature::new(plan, mark(plan, word, rest)?);
                (0..*seats as i64).contains(&most).then_some(())?;
                let row = Row { min: (!yes).then_some(most + 1), max: yes.then_some(most) };
                Some(Decision::Sum { feature, row })
            }
            _ => None,
        }
    }

    fn outline(&self) -> Vec<usize> {
        let frames = (0..self.steps()).flat_map(|step| self.choices(step).frames.iter());
        let frames = frames.flat_map(|it| [it.shift.index(), it.start, it.end, it.work]);
        frames.chain([self.staff.index(), self.days.start, self.activities.len()]).collect()
    }
}

/// Whether a period starts or ends within the plan's duties.
fn is_time(plan: &DutyPlan, slot: usize) -> bool {
    (plan.slots.start..=plan.slots.end).contains(&slot)
}

fn mark(plan: &DutyPlan, word: &str, numbers: &[usize]) -> Option<Mark> {
    Some(match (word, numbers) {
        ("whole", &[frame, ref activities @ ..]) => {
            let Frame { start, end, .. } = plan.choices(0).frames.get(frame)?;
            let known = |&it: &usize| (it < plan.activities.len()).then_some(it as u16);
            let activities = activities.iter().map(known).collect::<Option<Arc<[u16]>>>();
            let activities = activities.filter(|it| it.len() == end - start)?;
            Mark::Whole(Pick { frame: FrameId(frame as u16), activities })
        }
        _ if !numbers.iter().all(|&slot| is_time(plan, slot)) => return None,
        ("work", &[slot]) if slot < plan.slots.end => Mark::Work(slot),
        ("break", &[slot]) if slot < plan.slots.end => Mark::Break(slot),
        ("span", &[start, end]) => Mark::Span(start, end),
        ("pair", &[first, second]) if first < second => Mark::Pair(first, second),
        _ => return None,
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::stored::assert_comes_back;
    use crate::lower::{Budget, duties::lower};
    use crate::solve::tests::timed::larger;

    #[test]
    fn each_decision_comes_back() {
        let lowered =
            |seed| lower(&larger(seed).1, Budget::DEFAULT, &|| false).unwrap().master.problem;
        let is_pool = |it: &Block<DutyPlan>| it.seats > 2 && !it.plan.slots.is_empty();
        let problem = (0..).map(lowered).find(|it| is_pool(&it.blocks[0])).unwrap();
        let plan = &problem.blocks[0].plan;
        let (slot, frame) = (plan.slots.start, plan.frame(0, FrameId(1)));
        let frames = (0..plan.choices(0).frames.len()).map(|at| at % 3 == 1).collect();
        let period = Narrowing::Period(Demand { slot, activity: 1, wanted: true });
        for narrowing in [Narrowing::Frames(Arc::new(frames)), period] {
            assert_comes_back(&problem, Decision::Block { block: 0, choice: (0, narrowing) });
        }
        let whole = Pick { frame: FrameId(1), activities: vec![0; frame.end - frame.start].into() };
        let pairs = [Mark::Span(slot, slot + 1), Mark::Pair(slot, slot + 1), Mark::Whole(whole)];
        for mark in [Mark::Work(slot), Mark::Break(slot)].into_iter().chain(pairs) {
            let (feature, row) = (Feature::new(plan, mark), Row { min: Some(2), max: None });
            assert_comes_back(&problem, Decision::Sum { feature, row });
        }
    }
}
