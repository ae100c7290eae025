//! The leaves of each part's tree, kept for a proof.

use std::sync::Arc;

use super::Fault;
use super::domain::{Decision, Domain};
use super::kind::Kind;
use crate::lower::{Plan, Problem};
use crate::model::{Cost, ShiftSet};
use crate::proof::{self, Ground, Question, SharedGround};

/// A leaf's decisions, its ground and its bound.
type Leaf<K> = (Vec<Decision<K>>, SharedGround, Cost);

/// Nothing at all if no proof is wanted.
#[derive(Clone)]
pub struct Leaves<K: Kind>(Option<Vec<Leaf<K>>>);

impl<K: Kind> Leaves<K> {
    pub fn new(wanted: bool) -> Self {
        Self(wanted.then(Vec::new))
    }

    pub fn are_wanted(&self) -> bool {
        self.0.is_some()
    }

    pub fn add(&mut self, decisions: &[Decision<K>], ground: &SharedGround, bound: Cost) {
        if let Some(leaves) = &mut self.0 {
            leaves.push((decisions.to_vec(), ground.clone(), bound));
        }
    }

    pub fn append(&mut self, other: Self) {
        if let (Some(leaves), Some(others)) = (&mut self.0, other.0) {
            leaves.extend(others);
        }
    }
}

/// What the search of one part left behind.
pub struct Record<K: Kind> {
    /// It lacks its tallies.
    pub part: proof::Part,
    pub tallied: Arc<Problem<K>>,
    pub leaves: Leaves<K>,
}

/// For a domain in which everything is decided. Without duals its bound is its cost, and a row that
/// it misses needs only a dual of its own.
pub fn ground_of_point<K: Kind>(problem: &Problem<K>, domain: &Domain<K>) -> Result<Ground, Fault> {
    let mut sums = vec![0; problem.rows.len()];
    for (index, block) in problem.blocks.iter().enumerate() {
        let paths = K::only_paths(block, &domain.allowed[index], &domain.sums)?;
        let Some(path) = paths.first().filter(|path| block.plan.path_cost(path).is_some()) else {
            return Ok(Ground::NoRow(index));
        };
        block.entries(path).iter().for_each(|&(row, factor)| sums[row as usize] += factor);
    }
    for (variable, range) in problem.variables.iter().zip(&domain.ranges) {
        variable.entries.iter().for_each(|&(row, factor)| sums[row as usize] += factor * range.0);
    }
    let misses = problem.rows.iter().zip(sums).map(|(row, sum)| row.miss(sum).signum());
    let values: Vec<i64> = misses.collect();
    Ok(Ground::Duals { scale: values.iter().all(|&miss| miss == 0).into(), values })
}

/// The parts and leaves of a day roster's proof.
pub fn written(records: Vec<Record<Plan>>) -> Result<(Vec<proof::Part>, Vec<proof::Leaf>), Fault> {
    let (mut parts, mut all) = (Vec::new(), Vec::new());
    for Record { mut part, tallied, leaves } in records {
        let members = |row: usize| {
            let holds =
                |&index: &usize| tallied.variables[index].entries.contains(&(row as u32, 1));
            (0..part.variables.len()).filter(holds).collect()
        };
        part.tallies = (part.rows.len()..tallied.rows.len()).map(members).collect();
        for (decisions, ground, bound) in leaves.0.into_iter().flatten() {
            let asked = |depth: usize| answer(&tallied, &decisions[..depth], &decisions[depth]);
            let decisions = (0..decisions.len()).map(asked).collect::<Result<_, _>>()?;
            let ground = ground.map(Arc::unwrap_or_clone);
            let is_empty =
                matches!(ground, Some(Ground::NoRow(_) | Ground::Duals { scale: 0, .. }));
            let reached = if is_empty { Cost::MAX } else { bound };
            all.push(proof::Leaf { part: parts.len(), decisions, ground, reached });
        }
        parts.push(part);
    }
    Ok((parts, all))
}

/// A decision as the answer to a question, which is the same for both sides of a split.
fn answer(
    problem: &Problem,
    earlier: &[Decision<Plan>],
    decision: &Decision<Plan>,
) -> Result<(Question, bool), Fault> {
    match *decision {
        Decision::Block { block, choice: (day, kept) } => {
            let narrow = |open: ShiftSet, it: &Decision<Plan>| match *it {
                Decision::Block { block: own, choice } if (own, choice.0) == (block, day) => {
                    open & choice.1
                }
                _ => open,
            };
            let open = earlier.iter().fold(problem.blocks[block].plan.allowed[day], narrow);
            let yes = open.iter().next().is_some_and(|first| kept.contains(first));
            let named = if yes { open & kept } else { open - kept };
            Ok((Question::On(block, day, named.iter().map(|shift| shift.0).collect()), yes))
        }
        Decision::Variable { index, lower, upper } => {
            let floors = earlier.iter().filter_map(|it| match *it {
                Decision::Variable { index: own, lower, .. } if own == index => Some(lower),
                _ => None,
            });
            let yes = lower <= floors.max().unwrap_or(0);
            Ok((Question::AtMost(index, if yes { upper } else { lower - 1 }), yes))
        }
        Decision::Blocks { .. } => Err(Fault("a proof of a split on several people")),
        Decision::Sum { feature, .. } | Decision::Cut((feature, _)) => match feature {},
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lower::{Budget, lower};
    use crate::proof::{Claim, Proof};
    use crate::solve::tests::generate::{self, Size};
    use crate::solve::{Settings, solve};

    /// Splits the domain until everything is decided, as the search does where its LP fails.
    fn split(problem: &Problem, decisions: &[Decision<Plan>], leaves: &mut Leaves<Plan>) {
        let domain = Domain::new(problem).with(decisions);
        let cell = domain.allowed.iter().enumerate().find_map(|(block, days)| {
            let (day, shift) =
                days.iter().enumerate().find_map(|(day, set)| Some((day, set.iter().nth(1)?)))?;
            Some(Decision::Block { block, choice: (day, ShiftSet::one(shift)) })
        });
        let variable = domain.ranges.iter().enumerate().find(|(_, range)| range.0 < range.1);
        let variable =
            variable.map(|(index, &(lower, _))| Decision::Variable { index, lower, upper: lower });
        match cell.or(variable) {
            Some(side) => {
                for side in [domain.opposite(&side), side] {
                    split(problem, &[decisions, &[side]].concat(), leaves);
                }
            }
            None => {
                leaves.add(decisions, &Some(ground_of_point(problem, &domain).unwrap().into()), 0)
            }
        }
    }

    #[test]
    fn a_tree_of_single_points_is_a_proof() {
        let mut checked = 0;
        for seed in 0..60 {
            let size = Size { people: 2, days: 2, shifts: 2, skills: 0, rules: 1, ward_rules: 2 };
            let model = generate::model(&mut fastrand::Rng::with_seed(seed), &size);
            let master = lower(&model, Budget::DEFAULT, &|| false).unwrap().master;
            let problem = &master.problem;
            let points: f64 = problem.variables.iter().map(|it| 1.0 + it.upper as f64).product();
            if !(2.0..=20.0).contains(&points) {
                continue;
            }
            let solved = solve(&model, &Settings::default(), &false.into(), &|_| ()).unwrap();
            let part = proof::Part {
                bound: solved.bound.map(|bound| bound - master.offset),
                staff: vec![0, 1],
                rows: (0..problem.rows.len()).collect(),
                variables: (0..problem.variables.len()).collect(),
                tallies: Vec::new(),
            };
            let mut leaves = Leaves::new(true);
            split(problem, &[], &mut leaves);
            let record = Record { part, tallied: Arc::new(problem.clone()), leaves };
            let (parts, leaves) = written(vec![record]).unwrap();
            let proof = Proof { claim: Claim::new(&model, solved.bound, None, parts), leaves };
            assert_eq!(crate::verify::check(&model, &master, &proof), Ok(()), "seed {seed}");
            checked += 1;
        }
        assert!(checked > 3, "{checked}");
    }
}
