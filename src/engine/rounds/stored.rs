//! Decisions on rounds, in the words of a checkpoint.

use super::{Amount, Narrowing};
use crate::engine::domain::{Decision, Domain};
use crate::engine::stored::Stored;
use crate::lower::Problem;
use crate::lower::rounds::RoundPlan;
use crate::model::{ShiftId, StaffId, VisitId, limits};
use crate::pricing::rounds::Pairing;
use crate::proof::Question;

const AMOUNTS: [(Amount, &str); 4] = [
    (Amount::Start, "start"),
    (Amount::End, "end"),
    (Amount::Unpaid, "unpaid"),
    (Amount::Fine, "fine"),
];

impl Stored for RoundPlan {
    fn ask(
        _: &Problem<Self>,
        _: &[Decision<Self>],
        decision: &Decision<Self>,
    ) -> Option<(Question, bool)> {
        let Decision::Blocks { blocks, choice } = decision else { return None };
        let (word, numbers, yes) = match *choice {
            Narrowing::Shifts(set, yes) => {
                ("shifts", set.iter().map(|it| it.0.into()).collect(), yes)
            }
            Narrowing::Carer(visit, staff, yes) => {
                ("carer", vec![visit.0.into(), staff.0.into()], yes)
            }
            Narrowing::Pairing(it) => {
                ("follows", vec![it.from.0.into(), it.to.0.into()], it.wanted)
            }
            Narrowing::AtMost(amount, most, yes) => {
                (AMOUNTS.iter().find(|it| it.0 == amount)?.1, vec![most], yes)
            }
        };
        Some((Question::Holds([blocks.start, blocks.end], word.into(), numbers), yes))
    }

    fn decide(
        problem: &Problem<Self>,
        _: &Domain<Self>,
        question: &Question,
        yes: bool,
    ) -> Option<Decision<Self>> {
        let Question::Holds([first, end], ref word, ref numbers) = *question else { return None };
        let plans = problem.blocks.get(first..end)?;
        let visit = |number: i64| {
            let visit = VisitId(number.try_into().ok()?);
            plans.iter().find_map(|it| it.plan.visit_cell(visit)).and(Some(visit))
        };
        let choice = match (word.as_str(), &numbers[..]) {
            ("shifts", all) => {
                Narrowing::Shifts(all.iter().map(|&it| ShiftId(it as u8)).collect(), yes)
            }
            ("carer", &[it, staff]) => Narrowing::Carer(visit(it)?, StaffId(staff as u32), yes),
            ("follows", &[from, to]) => {
                Narrowing::Pairing(Pairing { from: visit(from)?, to: visit(to)?, wanted: yes })
            }
            (word, &[most]) if most.unsigned_abs() <= limits::TOTAL_COST as u64 => {
                Narrowing::AtMost(AMOUNTS.iter().find(|it| it.1 == word)?.0, most, yes)
            }
            _ => return None,
        };
        Some(Decision::Blocks { blocks: first..end, choice })
    }

    fn outline(&self) -> Vec<usize> {
        let own = [self.staff.index(), self.day, self.fine.map_or(0, |it| it + 1)];
        self.visits().iter().map(|visit| visit.index()).chain(own).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::stored::assert_comes_back;
    use crate::lower::rounds::lower;
    use crate::model::ShiftSet;
    use crate::solve::tests::rounds::larger;

    #[test]
    fn each_decision_comes_back() {
        let model = larger(0).1;
        let problem = lower(&model, model.routing.as_ref().unwrap()).unwrap().master.problem;
        let mut plans = problem.blocks.iter().map(|block| block.plan.visits());
        let [from, to] = plans.find_map(|it| it.first_chunk().copied()).unwrap();
        let choices = [
            Narrowing::Shifts(ShiftSet::one(ShiftId(1)), true),
            Narrowing::Carer(to, StaffId(2), true),
            Narrowing::Pairing(Pairing { from, to, wanted: true }),
        ];
        for choice in choices.into_iter().chain(AMOUNTS.map(|it| Narrowing::AtMost(it.0, -5, true)))
        {
            assert_comes_back(
                &problem,
                Decision::Blocks { blocks: 0..problem.blocks.len(), choice },
            );
        }
    }
}
