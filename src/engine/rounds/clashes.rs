//! Cuts for the lasting rules: rows are drawn from a person's columns in the master's solution, and
//! each breach in one is traced to the facts that cause it.

use indexmap::IndexSet;

use super::people;
use crate::engine::domain::Sum;
use crate::engine::master::Master;
use crate::lower::Row;
use crate::lower::rounds::{Fact, RoundPlan};
use crate::pricing::rounds::Mark;

/// Rows that are drawn for one person, when cuts are wanted and when they only must be found.
const DRAWS: [usize; 2] = [16, 3];
const LEAST_BREACH: f64 = 0.05;

pub fn find(master: &Master<RoundPlan>, eager: bool, work: &mut u64) -> Vec<Sum<RoundPlan>> {
    let (used, blocks) = (master.support_by_block(), &master.problem.blocks);
    let (mut random, mut found) =
        (fastrand::Rng::with_seed(master.point.objective.to_bits()), Vec::new());
    for person in people(&master.problem)
        .into_iter()
        .filter(|it| it.days.iter().all(|&day| !used[day].is_empty()))
    {
        let (mut judge, mut drawn, mut known) =
            (person.lasting.judge(), IndexSet::new(), IndexSet::new());
        for draw in 0..DRAWS[usize::from(!eager)] {
            let picks = person.days.iter().map(|&block| {
                let lots = used[block]
                    .iter()
                    .map(|it| (it, if draw == 0 { it.1 } else { random.f64().ln() / it.1 }));
                let (column, share) =
                    lots.max_by(|a, b| a.1.total_cmp(&b.1)).map_or(used[block][0], |it| *it.0);
                (blocks[block].plan.fact(&column.path), share)
            });
            let (facts, shares): (Vec<Fact>, Vec<f64>) = picks.unzip();
            if !drawn.insert(facts.clone()) {
                continue;
            }
            let mut order: Vec<usize> = (0..facts.len()).collect();
            random.shuffle(&mut order);
            order.sort_by(|&a, &b| shares[a].total_cmp(&shares[b]));
            for (member, fine) in person.fines.iter().enumerate() {
                let cost = judge.cost(member, &facts);
                let paid = fine
                    .map_or(0, |block| used[block].iter().map(|it| it.0.cost).min().unwrap_or(0));
                if cost.is_some_and(|cost| cost <= paid) {
                    continue;
                }
                let blamed = judge.blame((member, cost), &facts, &order, draw % 2 == 0);
                let most = blamed.len() as i64 - 1;
                let mark = Mark::Clash {
                    staff: person.staff,
                    facts: blamed.into(),
                    fine: cost.map(|it| (member, it)),
                };
                let own = person.days.iter().chain(fine).flat_map(|&block| &used[block]);
                let counts = own
                    .map(|(it, value)| value * mark.count(&blocks[it.block].plan, &it.path) as f64);
                if counts.sum::<f64>() > most as f64 + LEAST_BREACH && known.insert(mark.clone()) {
                    found.push((mark, Row { min: None, max: Some(most) }));
                }
            }
        }
        *work += judge.work + 2_000;
    }
    found
}
