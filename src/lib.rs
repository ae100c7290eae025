//! Roster: a language and an exact solver for staff rosters.
//!
//! Load a [`Model`], then [solve](Model::solve) it or [score](Model::score) a given roster. Either
//! gives an [`Outcome`]. Files come in through a [`World`], and none is written.
//!
//! ```
//! use std::path::Path;
//! use roster::{Memory, Model, Options, Status};
//!
//! let source = "
//! language 1
//! horizon 2027-03-01..2027-03-07
//! shift Day
//! staff Ada
//! staff Bo
//! for everyone { prefer count(work) <= 3 cost 10 }
//! require cover(Day) == 1
//! ";
//! let world = Memory::default().with("week.roster", source);
//! let model = Model::load_from(&world, Path::new("week.roster"), None)?;
//!
//! let outcome = model.solve(&Options::default())?;
//! assert_eq!((outcome.status(), outcome.cost()), (Status::Optimal, Some(10)));
//! for assignment in outcome.assignments() {
//!     println!("{} works {} on {}", assignment.staff, assignment.shift, assignment.date);
//! }
//! # Ok::<(), roster::Error>(())
//! ```

mod api;
mod check;
mod cli;
mod diagnostic;
mod engine;
mod explain;
mod hash;
mod import;
mod library;
mod lower;
mod lsp;
mod model;
mod pricing;
mod proof;
mod reference;
mod replan;
mod report;
mod score;
mod solve;
mod starter;
mod syntax;
mod tables;
mod testing;
mod trial;
mod verify;
mod world;

pub use api::{
    Answers, Assignment, Benchmark, Cause, Change, Checkpoint, Diagnostic, Disk, Error, Format,
    Instance, Memory, Model, Options, Outcome, Part, PartKind, Progress, Proven, Question,
    Rendered, Replan, Roster, Stage, Status, Violation, World, format, import,
};
pub use cli::command_line;

#[cfg(doctest)]
#[doc = include_str!("../docs/commands.md")]
struct CommandsPage;
