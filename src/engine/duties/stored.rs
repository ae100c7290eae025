//! Decisions on designed duties, in the words of a checkpoint.

use std::sync::Arc;

use super::{Feature, Narrowing};
use crate::engine::domain::{Decision, Domain};
use crate::engine::stored::Stored;
use crate::lower::duties::{Demand, DutyPlan, FrameId, Pick};
use crate::lower::{Problem, Row};
use crate::model::StaffId;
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
                let narrowing = match (word.as_str(), rest) {
                    ("frames", turns) => {
                        let is_kept =
                            |at| turns.partition_point(|&it| it <= at).is_multiple_of(2) == yes;
                        Narrowing::Frames(Arc::new(frames.map(is_kept).collect()))
                    }
                    ("period", &[slot, activity]) => Narrowing::Period(Demand {
                        slot,
                        activity: activity.try_into().ok()?,
                        wanted: yes,
                    }),
                    _ => return None,
                };
                Some(Decision::Block { block, choice: (step, narrowing) })
            }
            (&Question::Counts(_, _, most), &[staff, day, ref rest @ ..]) => {
                let mark = match (word.as_str(), rest) {
                    ("work", &[slot]) => Mark::Work(slot),
                    ("break", &[slot]) => Mark::Break(slot),
                    ("span", &[start, end]) => Mark::Span(start, end),
                    ("pair", &[first, second]) => Mark::Pair(first, second),
                    ("whole", &[frame, ref activities @ ..]) => Mark::Whole(Pick {
                        frame: FrameId(frame as u16),
                        activities: activities.iter().map(|&it| it as u16).collect(),
                    }),
                    _ => return None,
                };
                let feature = Feature { staff: StaffId(staff as u32), day, mark };
                let row =
                    Row { min: most.checked_add(1).filter(|_| !yes), max: yes.then_some(most) };
                let is_known = problem.blocks.iter().any(|it| feature.concerns(&it.plan));
                is_known.then_some(Decision::Sum { feature, row })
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::stored::assert_comes_back;
    use crate::lower::{Budget, duties::lower};
    use crate::solve::tests::timed::larger;

    #[test]
    fn each_decision_comes_back() {
        let problem = lower(&larger(0).1, Budget::DEFAULT, &|| false).unwrap().master.problem;
        let plan = &problem.blocks[0].plan;
        let frames = (0..plan.choices(0).frames.len()).map(|at| at % 3 == 1).collect();
        let period = Narrowing::Period(Demand { slot: 9, activity: 1, wanted: true });
        for narrowing in [Narrowing::Frames(Arc::new(frames)), period] {
            assert_comes_back(&problem, Decision::Block { block: 0, choice: (0, narrowing) });
        }
        let whole = Mark::Whole(Pick { frame: FrameId(2), activities: [0, 1, 0].into() });
        for mark in [Mark::Work(3), Mark::Break(4), Mark::Span(3, 7), Mark::Pair(3, 5), whole] {
            let (feature, row) = (Feature::new(plan, mark), Row { min: Some(2), max: None });
            assert_comes_back(&problem, Decision::Sum { feature, row });
        }
    }
}
