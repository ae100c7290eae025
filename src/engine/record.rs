//! The leaves of each part's tree, kept for a proof or a checkpoint.

use std::sync::Arc;

use super::Fault;
use super::domain::{Decision, Domain};
use super::kind::Kind;
use super::stored::{self, Stored};
use crate::lower::Problem;
use crate::model::Cost;
use crate::proof::{self, Ground, SharedGround};

/// A leaf's decisions, its ground and its bound.
type Leaf<K> = (Vec<Decision<K>>, SharedGround, Cost);

/// Nothing at all if neither is wanted.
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
        if paths.len() != block.seats || paths.iter().any(|it| block.plan.path_cost(it).is_none()) {
            return Ok(Ground::NoRow(index));
        }
        let entries = paths.iter().flat_map(|path| block.entries(path));
        entries.for_each(|(row, factor)| sums[row as usize] += factor);
    }
    for (variable, range) in problem.variables.iter().zip(&domain.ranges) {
        variable.entries.iter().for_each(|&(row, factor)| sums[row as usize] += factor * range.0);
    }
    let misses = problem.rows.iter().zip(sums).map(|(row, sum)| row.miss(sum).signum());
    let values: Vec<i64> = misses.collect();
    Ok(Ground::Duals { scale: values.iter().all(|&miss| miss == 0).into(), values })
}

/// The parts and leaves as they are stored. Cuts are left out: they are found again.
pub fn written<K: Stored>(
    records: Vec<Record<K>>,
) -> Result<(Vec<proof::Part>, Vec<proof::Leaf>), Fault> {
    let (mut parts, mut all) = (Vec::new(), Vec::new());
    for Record { mut part, tallied, leaves } in records {
        let members = |row: usize| {
            let holds =
                |&index: &usize| tallied.variables[index].entries.contains(&(row as u32, 1));
            (0..part.variables.len()).filter(holds).collect()
        };
        part.tallies = (part.rows.len()..tallied.rows.len()).map(members).collect();
        for (mut decisions, ground, bound) in leaves.0.into_iter().flatten() {
            decisions.retain(|it| !matches!(it, Decision::Cut(_)));
            let asked =
                |depth: usize| stored::ask(&tallied, &decisions[..depth], &decisions[depth]);
            let decisions = (0..decisions.len()).map(asked).collect::<Option<_>>();
            let decisions = decisions.ok_or(Fault("a split that cannot be stored"))?;
            let is_empty = matches!(
                ground.as_deref(),
                Some(Ground::NoRow(_) | Ground::Duals { scale: 0, .. })
            );
            let ground = ground.filter(|_| K::IS_PROVEN).map(Arc::unwrap_or_clone);
            let reached = if is_empty { Cost::MAX } else { bound };
            all.push(proof::Leaf { part: parts.len(), decisions, ground, reached });
        }
        parts.push(part);
    }
    Ok((parts, all))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lower::{Budget, Plan, lower};
    use crate::model::ShiftSet;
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
