//! Adding libraries to a project, and updating them.

use std::path::Path;

use serde::Serialize;

use super::{Error, Model, Outcome};
use crate::diagnostic::Diagnostic;
use crate::library::{COPIES, Plan, Revision, Step};
use crate::report::comparison::{self, Comparison, Side};
use crate::report::json::{self, FORMAT};
use crate::world::World;

/// A change to the libraries of a project on disk. The project stays as it is until [`Update::apply`].
///
/// Making one reads each library from its source, and runs `git` if that is a repository.
#[derive(Debug)]
pub struct Update {
    plan: Plan,
    warnings: Vec<Diagnostic>,
    /// A roster under the old rules, and under the new.
    scored: Option<[Outcome; 2]>,
}

#[derive(Serialize)]
struct Document<'a> {
    format: u32,
    libraries: &'a [Step],
    score: Option<comparison::Fields<'a>>,
}

impl Update {
    /// The folder in a project that holds the copies. Nothing else may change what is in it.
    pub const FOLDER: &str = COPIES;

    /// Adds the library at a path or a git URL. A relative path starts at `project`.
    pub fn add(project: &Path, source: &str, revision: Option<Revision>) -> Result<Self, Error> {
        Ok(Self::new(Plan::add(project, source, revision)?))
    }

    /// Reads every library again from where the manifest says, and drops those that it no longer lists.
    pub fn all(project: &Path) -> Result<Self, Error> {
        Ok(Self::new(Plan::update(project, None)?))
    }

    /// Reads one library again, at another revision if one is given.
    pub fn one(project: &Path, name: &str, revision: Option<Revision>) -> Result<Self, Error> {
        Ok(Self::new(Plan::update(project, Some((name, revision)))?))
    }

    fn new(plan: Plan) -> Self {
        Self { warnings: plan.warnings.clone(), plan, scored: None }
    }

    /// Scores a roster under the old rules and the new, for [`Update::text`] and [`Update::json`].
    ///
    /// Fails if the model does not check under either, or belongs to another project.
    pub fn score(&mut self, model: &Path, data: Option<&Path>, roster: &Path) -> Result<(), Error> {
        self.plan.check_holds(model)?;
        let score = |world: &dyn World, which: &str| {
            let scored = Model::load_from(world, model, data).and_then(|model| {
                let roster = model.read_roster(world, roster)?;
                Ok((model.score(&roster)?, [model.warnings(), roster.warnings()].concat()))
            });
            scored.map_err(|mut error| {
                let message = format!("the roster cannot be scored under the {which} rules");
                let help = "nothing was changed; mend the above, or update without scoring";
                error.0.push(Diagnostic::error(message).with_help(help));
                error
            })
        };
        let (before, _) = score(&self.plan.before(), "old")?;
        let (after, warnings) = score(&self.plan.after(), "new")?;
        self.warnings.extend(warnings);
        self.scored = Some([before, after]);
        Ok(())
    }

    /// What is doubtful, such as new contents under an old version.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// What changes, for a terminal.
    pub fn text(&self) -> String {
        let steps: String = self.plan.steps.iter().map(Step::to_string).collect();
        let steps = if steps.is_empty() { "There are no libraries.\n".into() } else { steps };
        steps + &self.comparison().map_or(String::new(), |it| format!("\n{}", it.text()))
    }

    /// What changes, as one JSON object.
    pub fn json(&self) -> String {
        let score = self.comparison().map(|comparison| comparison.fields());
        let document = Document { format: FORMAT, libraries: &self.plan.steps, score };
        json::line(&document)
    }

    /// Writes the copies, the lock and the manifest. If that fails, they stay as they were.
    pub fn apply(&self) -> Result<(), Error> {
        Ok(self.plan.apply()?)
    }

    fn comparison(&self) -> Option<Comparison<'_>> {
        let sides = self.scored.as_ref()?.each_ref();
        let [before, after] = sides.map(|it| Side { model: &it.model, report: &it.report });
        Some(Comparison::new(before, after))
    }
}
