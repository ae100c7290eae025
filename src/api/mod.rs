//! The calls that join the stages, and keep every stage's own types out of sight.
//!
//! `lib.rs` makes some of them public, and so promises them for good. The rest serve the command line.

mod checkpoint;
mod editing;
mod error;
mod memory;
mod options;
mod outcome;
mod replan;
mod search;
mod skills;
mod solving;
mod source_file;
mod testing;
mod update;
mod verify;
mod why;

use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

pub use crate::diagnostic::Diagnostic;
pub use crate::import::{Benchmark, Instance};
pub use crate::library::Revision;
use crate::report::{self, Course, Report, Scored};
pub use crate::report::{Assignment, Cause, Change, Part, PartKind, Status, Violation};
use crate::solve::{self, Failure};
use crate::starter;
pub use crate::starter::Tables;
use crate::trial::Effort;
pub use crate::world::{Disk, Memory, World};
use crate::{check, lower, model, tables};
pub use checkpoint::Checkpoint;
pub use editing::{format, language_server};
pub use error::Error;
pub use options::{Options, Progress};
pub use outcome::{Format, Outcome, Rendered};
pub use replan::Replan;
pub use source_file::{SourceFile, reference};
pub use testing::{TestOptions, Tests};
pub use update::Update;
pub use verify::Proven;
pub use why::{Answers, Question};

/// The source text of a model that says the same as a benchmark instance.
pub fn import(world: &dyn World, instance: &Instance) -> Result<String, Error> {
    Ok(crate::import::instance(world, instance)?)
}

/// The name and contents of each file of a small ward to start from. The model comes first.
pub fn starter(year: i16, month: i8, tables: Tables) -> Result<Vec<(String, Vec<u8>)>, Error> {
    Ok(starter::files(year, month, tables)?)
}

/// A model that has passed the checker. Cloning it is cheap.
#[derive(Clone, Debug)]
pub struct Model {
    checked: Arc<model::Model>,
    warnings: Arc<[Diagnostic]>,
}

/// A stage of compilation that [`Model::describe`] can show.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stage {
    /// A few lines of sizes.
    Summary,
    /// Every rule, once contracts, loops and tables are unfolded.
    Model,
    /// How each person's rules are priced.
    Resources,
    /// The roster graph, as Graphviz DOT.
    Graph,
    /// The rows of the master problem.
    Master,
}

impl Model {
    /// Reads and checks a model on disk, with its tables beside it.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::load_from(&Disk, path.as_ref(), None)
    }

    /// Reads and checks a model in `world`. Its tables come from `data`, or else from beside it.
    pub fn load_from(world: &dyn World, path: &Path, data: Option<&Path>) -> Result<Self, Error> {
        let check::Checked { model, diagnostics, .. } = check::check(world, path, data);
        match model {
            Some(model) => Ok(Self { checked: Arc::new(model), warnings: diagnostics.into() }),
            None => Err(Error(diagnostics)),
        }
    }

    /// What the checker found doubtful.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// The names of the people, in the order of their declarations.
    pub fn staff(&self) -> impl ExactSizeIterator<Item = &str> {
        self.checked.staff.iter().map(|person| person.name.as_str())
    }

    /// The number of days in the horizon.
    pub fn days(&self) -> usize {
        self.checked.horizon.days as usize
    }

    /// Compiles the model as far as `stage`, and shows the result. The text may change between versions.
    pub fn describe(&self, stage: Stage) -> Result<String, Error> {
        let stage = match stage {
            Stage::Model => return Ok(report::listing(&self.checked)),
            Stage::Summary => lower::Stage::Summary,
            Stage::Resources => lower::Stage::Resources,
            Stage::Graph => lower::Stage::Graph,
            Stage::Master => lower::Stage::Master,
        };
        solve::describe(&self.checked, stage).map_err(|failure| self.explain(failure))
    }

    /// Reads a roster for this model: a CSV or xlsx grid, a result in JSON, or a benchmark's own solution.
    pub fn read_roster(&self, world: &dyn World, path: &Path) -> Result<Roster, Error> {
        self.read(world, path, None)
    }

    /// With `departed`, people and visits that the model lacks are noted there instead of refused.
    fn read(
        &self,
        world: &dyn World,
        path: &Path,
        departed: Option<&mut crate::import::Departed>,
    ) -> Result<Roster, Error> {
        let (cells, warnings) = match tables::holds_table(path) {
            true => tables::roster(world, &self.checked, path, departed.map(|it| &mut it.staff)),
            false => {
                (Some(crate::import::roster(world, &self.checked, path, departed)?), Vec::new())
            }
        };
        match cells {
            Some(cells) => Ok(Roster { model: self.checked.clone(), cells, warnings }),
            None => Err(Error(warnings)),
        }
    }

    /// Finds what a roster costs and breaks. Skills that it leaves open are chosen as well as possible.
    pub fn score(&self, roster: &Roster) -> Result<Outcome, Error> {
        let stop = AtomicBool::new(false);
        let (started, effort) = Options::default().effort(&stop);
        let cells = self.with_skills(self.cells_of(roster)?, effort)?;
        let scored = Some(Scored::new(&self.checked, cells));
        Ok(self.outcome(Report {
            scored,
            search: None,
            course: Course::default(),
            elapsed: started.elapsed(),
            reasons: Default::default(),
        }))
    }

    /// The names of the files that `format` puts in a folder, or `None` if it is a single file.
    ///
    /// Fails if the format cannot hold this model's rosters, which is worth knowing before a search.
    pub(crate) fn files_of(&self, format: Format) -> Result<Option<Vec<String>>, Error> {
        match format {
            Format::Text | Format::Json | Format::Csv | Format::Xlsx => Ok(None),
            Format::Html | Format::Calendar => Ok(None),
            Format::Calendars => Ok(Some(report::calendar_names(&self.checked))),
            Format::Benchmark(format) => Ok(crate::import::folder_files(format, &self.checked)?),
        }
    }

    fn cells_of<'a>(&self, roster: &'a Roster) -> Result<&'a model::Roster, Error> {
        if !Arc::ptr_eq(&roster.model, &self.checked) {
            let error = Diagnostic::error("this roster belongs to another model");
            return Err(error.with_help("render it as JSON, and read that with this model").into());
        }
        Ok(&roster.cells)
    }

    fn with_skills(&self, cells: &model::Roster, effort: Effort) -> Result<model::Roster, Error> {
        skills::fill(&self.checked, cells, effort).map_err(|failure| self.explain(failure))
    }

    fn outcome(&self, report: Report) -> Outcome {
        Outcome {
            model: self.checked.clone(),
            owner: self.checked.clone(),
            report,
            proof: None,
            is_out_of_memory: false,
        }
    }

    fn explain(&self, failure: Failure) -> Error {
        let error = Diagnostic::error(failure.message).with_help(failure.help);
        match failure.origin {
            Some(origin) => {
                error.at_origin(&self.checked.origins[origin], &self.checked.sources).into()
            }
            None => error.into(),
        }
    }
}

/// Who does what on each day of one [`Model`].
#[derive(Clone, Debug)]
pub struct Roster {
    model: Arc<model::Model>,
    cells: model::Roster,
    warnings: Vec<Diagnostic>,
}

impl Roster {
    /// What was doubtful in the file that it was read from.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }
}
