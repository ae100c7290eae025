//! The nodes of a stored tree. In a proof, each bound is worked out again.

use std::sync::Arc;

use super::domain::Domain;
use super::lagrangian::{Goal, Lagrangian};
use super::stored::{self, Stored};
use super::tree::Node;
use super::{Control, Engine};
use crate::lower::Problem;
use crate::model::Cost;
use crate::proof::{Ground, Leaf, Proof};

const LABELS: usize = 2_048;

/// Which of the leaves a search takes on. They are dealt out in turn, the lowest bound first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Share {
    pub number: usize,
    pub of: usize,
}

impl<K: Stored> Engine<K> {
    /// Goes on from a tree whose leaves cover each part. `None` if it is not one of this problem.
    pub fn resume(&mut self, proof: &Proof, share: Share, control: &Control<'_>) -> Option<()> {
        let mut pairs = self.pieces.iter().zip(&proof.claim.parts);
        let is_alike = self.pieces.len() == proof.claim.parts.len()
            && self.layout() == proof.claim.layout
            && pairs.all(|(own, it)| {
                (&own.blocks, &own.rows, &own.variables) == (&it.staff, &it.rows, &it.variables)
            });
        is_alike.then_some(())?;
        for (number, part) in self.search.parts.iter_mut().enumerate() {
            let mut leaves: Vec<&Leaf> =
                proof.leaves.iter().filter(|it| it.part == number).collect();
            leaves.sort_by_key(|leaf| leaf.reached);
            let mut lagrangian = Lagrangian::new(&part.tallied, LABELS);
            let nodes =
                leaves.into_iter().map(|leaf| node(&part.tallied, leaf, &mut lagrangian, control));
            let nodes: Vec<Node<K>> = nodes.collect::<Option<_>>()?;
            part.replace_tree(
                (number..).zip(nodes).map(|(turn, node)| (node, turn % share.of == share.number)),
            );
        }
        Some(())
    }
}

fn node<K: Stored>(
    problem: &Problem<K>,
    leaf: &Leaf,
    lagrangian: &mut Lagrangian<K>,
    control: &Control<'_>,
) -> Option<Node<K>> {
    let (mut domain, mut decisions) = (Domain::new(problem), Vec::new());
    for (question, yes) in &leaf.decisions {
        let decision = stored::decide(problem, &domain, question, *yes)?;
        domain.apply(&decision);
        decisions.push(decision);
    }
    let (scale, duals) = match &leaf.ground {
        _ if !K::IS_PROVEN => return Some(Node::stored(decisions, leaf.reached.max(0), None)),
        None => return Some(Node::stored(decisions, 0, None)),
        Some(Ground::NoRow(_)) => (0, vec![0; problem.rows.len()]),
        Some(Ground::Duals { scale, values }) => (*scale, values.clone()),
    };
    (duals.len() == problem.rows.len()).then_some(())?;
    let duals = lagrangian.unscaled(&duals, scale);
    let goal = if scale == 0 { Goal::Feasibility } else { Goal::Cost };
    let round = lagrangian.price(problem, &domain, &duals, goal, control);
    let ground = round.ground.map(Arc::new);
    Some(match round.bound {
        Some(bound) if goal == Goal::Cost => {
            Node::stored(decisions, bound.round_up(problem.grain()), ground)
        }
        Some(bound) if bound.round_up(1) == 0 => Node::stored(decisions, 0, None),
        _ => Node::stored(decisions, Cost::MAX, ground),
    })
}
