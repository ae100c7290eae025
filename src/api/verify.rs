//! Asking for a proof, and checking one.

use std::path::Path;
use std::{fmt, io};

use super::{Error, Model, Options};
use crate::diagnostic::{Diagnostic, too_new};
use crate::lower::{Budget, lower};
use crate::proof::{FORMAT, MOST_BYTES, Proof};
use crate::world::World;

/// What a proof that has passed [`Model::verify`] shows. It prints as a sentence.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Proven {
    /// The cost of the legal roster that it holds, if it holds one.
    pub cost: Option<i64>,
    /// No legal roster costs less. `None` if there is no legal roster.
    pub bound: Option<i64>,
}

impl fmt::Display for Proven {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.cost, self.bound) {
            (_, None) => write!(f, "There is no legal roster."),
            (None, Some(bound)) => write!(f, "No legal roster costs less than {bound}."),
            (Some(cost), Some(bound)) if cost == bound => {
                write!(f, "Its roster costs {cost}, and is optimal.")
            }
            (Some(cost), Some(bound)) => {
                write!(f, "Its roster costs {cost}, and no legal roster costs less than {bound}.")
            }
        }
    }
}

impl Model {
    /// Checks a proof that a search of this model wrote.
    ///
    /// The outer error says that it could not be looked at, and the inner one why it is refused.
    pub fn verify(
        &self,
        world: &dyn World,
        path: &Path,
    ) -> Result<Result<Proven, Diagnostic>, Error> {
        self.has_proofs()?;
        let bytes = self.read_proof(world, path)?;
        let lowered = lower(&self.checked, Budget::DEFAULT, &|| false);
        let master = lowered.map_err(|cause| self.explain(cause.into()))?.master;
        let proven = Proof::read(&bytes).and_then(|proof| {
            crate::verify::check(&self.checked, &master, &proof)?;
            Ok(Proven { cost: proof.claim.best.map(|best| best.cost), bound: proof.claim.bound })
        });
        Ok(proven.map_err(|flaw| {
            Diagnostic::error(format!("the proof `{}` is refused: {flaw}", path.display()))
                .with_help("`roster solve --proof` writes a new one for this model")
        }))
    }

    pub(super) fn read_proof(&self, world: &dyn World, path: &Path) -> Result<Vec<u8>, Diagnostic> {
        let bytes = world.read(path, MOST_BYTES).map_err(|error| {
            let reason = match error.kind() {
                io::ErrorKind::FileTooLarge => format!("it is over {} MiB", MOST_BYTES >> 20),
                kind => kind.to_string(),
            };
            Diagnostic::error(format!("cannot read `{}`: {reason}", path.display()))
                .with_help("name a file that `roster solve --proof` wrote")
        })?;
        match Proof::format(&bytes) {
            Some(newer) if newer > FORMAT => {
                let (message, help) = too_new(&format!("`{}`", path.display()), newer, FORMAT);
                Err(Diagnostic::error(message).with_help(help))
            }
            _ => Ok(bytes),
        }
    }

    /// Refuses a search that is asked for a proof which it cannot give.
    pub(super) fn can_prove(&self, options: &Options) -> Result<(), Diagnostic> {
        options.resume.iter().try_for_each(|it| self.owns(&it.tree.proof))?;
        let has_tree = options.keeps_tree() || options.resume.is_some();
        if has_tree && (options.relax || options.replan.is_some()) {
            let error =
                Diagnostic::error("re-planning and relaxing have no proofs or checkpoints yet");
            return Err(error.with_help("ask for one or the other"));
        }
        let help = "solve it without `--proof`; `--checkpoint` keeps its tree, but proves nothing";
        if options.proof { self.has_proofs().map_err(|it| it.with_help(help)) } else { Ok(()) }
    }

    fn has_proofs(&self) -> Result<(), Diagnostic> {
        let kind = match (&self.checked.routing, self.checked.grid) {
            (Some(_), _) => "rounds of visits",
            (_, Some(_)) => "designed shifts or rules about the time of day",
            (None, None) => return Ok(()),
        };
        Err(Diagnostic::error(format!("there are no proofs yet for a model with {kind}")))
    }
}
