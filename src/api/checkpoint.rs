//! A stored tree as the place where a search goes on.

use std::num::NonZeroUsize;
use std::path::Path;
use std::sync::Arc;

use super::{Error, Model};
use crate::diagnostic::Diagnostic;
use crate::model::{Roster, StaffId};
use crate::proof::{Best, Proof};
use crate::score::score;
use crate::solve::{Resume, Share};
use crate::verify;
use crate::world::World;

/// The tree and the best roster of an earlier search, for [`Options::resume`](super::Options::resume).
#[derive(Clone, Debug)]
pub struct Checkpoint {
    pub(super) tree: Resume,
    pub(super) roster: Option<Roster>,
}

impl Checkpoint {
    /// Reads what [`Outcome::checkpoint`](super::Outcome::checkpoint) gave for this model.
    pub fn read(model: &Model, world: &dyn World, path: &Path) -> Result<Self, Error> {
        let bytes = model.read_proof(world, path)?;
        let read = Proof::read(&bytes).and_then(|proof| {
            let roster = verify::check_shape(&model.checked, &proof)?;
            Ok(Self::whole(proof, roster))
        });
        let refusal = |flaw| {
            Diagnostic::error(format!("cannot go on from `{}`: {flaw}", path.display()))
                .with_help("to start afresh, remove it or name another file")
        };
        Ok(read.map_err(refusal)?)
    }

    /// Leaves to a search only one of so many shares of the open nodes, counted round from 0. Its bound
    /// and its proof still hold for the whole model.
    pub(crate) fn share(mut self, number: usize, of: NonZeroUsize) -> Self {
        self.tree.share = Share { number: number % of, of: of.get() };
        self
    }

    /// Keeps the best of two searches that went on from the same checkpoint. A search that resumes
    /// the result, if only with a work limit of 0, works out the bound that they have reached together.
    pub(crate) fn join(self, model: &Model, other: Self) -> Result<Self, Error> {
        let [own, others] = [self.tree.proof, other.tree.proof].map(Arc::unwrap_or_clone);
        model.owns(&own)?;
        model.owns(&others)?;
        let people =
            |proof: &Proof| proof.claim.parts.iter().map(|it| it.staff.clone()).collect::<Vec<_>>();
        if people(&own) != people(&others) {
            let error = Diagnostic::error("these trees divide the model in different ways");
            return Err(error.with_help("join only those that went on from one checkpoint").into());
        }
        let roster = match (self.roster, other.roster) {
            (Some(own), Some(other)) => Some(best_of(&model.checked, own, &other, people(&others))),
            (own, other) => own.or(other),
        };
        let mut proof = own.join(others);
        proof.claim.best = roster.as_ref().map(|it| Best::new(it, score(&model.checked, it).cost));
        Ok(Self::whole(proof, roster))
    }

    /// Whether it has a larger tree or a better roster.
    pub(crate) fn is_past(&self, other: &Self) -> bool {
        let [own, other] = [self, other].map(|it| &it.tree.proof);
        let cost = |proof: &Proof| proof.claim.best.as_ref().map_or(i64::MAX, |best| best.cost);
        own.leaves.len() > other.leaves.len() || cost(own) < cost(other)
    }

    fn whole(proof: Proof, roster: Option<Roster>) -> Self {
        Self { tree: Resume { proof: Arc::new(proof), share: Share { number: 0, of: 1 } }, roster }
    }
}

/// The cheaper one. Of day rosters, whose `parts` list people, each part from the one where it costs less.
fn best_of(
    model: &crate::model::Model,
    own: Roster,
    other: &Roster,
    parts: Vec<Vec<usize>>,
) -> Roster {
    let mut best = (score(model, &own).cost, own);
    if model.is_timed() {
        return if score(model, other).cost < best.0 { other.clone() } else { best.1 };
    }
    for people in parts {
        let mut mixed = best.1.clone();
        for staff in
            people.into_iter().filter(|&it| it < model.staff.len()).map(|it| StaffId(it as u32))
        {
            mixed.rows[staff].clone_from(&other.rows[staff]);
        }
        if let Some(verdict) = (mixed != best.1).then(|| score(model, &mixed))
            && verdict.is_legal()
            && verdict.cost < best.0
        {
            best = (verdict.cost, mixed);
        }
    }
    best.1
}

impl Model {
    pub(super) fn owns(&self, proof: &Proof) -> Result<(), Diagnostic> {
        let error = || {
            Diagnostic::error("this checkpoint is for another model")
                .with_help("read it with this one")
        };
        (proof.claim.model == crate::proof::hash_of(&self.checked)).then_some(()).ok_or_else(error)
    }
}
