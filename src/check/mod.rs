//! From source files to a model.
//!
//! `modules` reads and parses the files. `typing` resolves every name and checks every type, also
//! in rules that are never applied, and yields a `program`. `eval` runs that to build the model.

mod analysis;
pub mod cases;
mod eval;
mod functions;
mod libraries;
mod limits;
mod modules;
mod program;
mod report;
#[cfg(test)]
mod tests;
mod types;
mod typing;
mod value;

use std::path::Path;
use std::thread;

use crate::diagnostic::Diagnostic;
use crate::model::Model;
use crate::world::World;
pub use analysis::Analysis;
pub use functions::{CONSTANTS, FUNCTIONS, Slot, Takes};
pub use limits::SOURCE_BYTES;
pub use modules::{ROOT, STANDARD, model_files};
use report::Report;
pub use types::{NAMED, Type};

/// What checking a model found.
#[derive(Debug)]
pub struct Checked {
    /// Present exactly when no diagnostic is an error.
    pub model: Option<Model>,
    pub diagnostics: Vec<Diagnostic>,
}

/// Checks the model at `path`. Its tables are read from `data_dir`, or else from beside it.
pub fn check(world: &dyn World, path: &Path, data_dir: Option<&Path>) -> Checked {
    let work = || {
        let mut report = Report::default();
        let data_dir = data_dir.or(path.parent()).unwrap_or(Path::new(""));
        let modules = modules::load(world, path, &mut report);
        let program = typing::check(&modules, &mut report);
        drop(modules);
        let model = program.and_then(|program| eval::run(&program, world, data_dir, &mut report));
        Checked { model, diagnostics: report.finish() }
    };
    on_own_stack(work).unwrap_or_else(|error| Checked { model: None, diagnostics: vec![error] })
}

/// On a stack of our own, the limits on nesting hold whichever thread calls.
pub fn on_own_stack<T: Send>(work: impl FnOnce() -> T + Send) -> Result<T, Diagnostic> {
    thread::scope(|scope| {
        match thread::Builder::new().stack_size(limits::STACK).spawn_scoped(scope, work) {
            Ok(thread) => {
                Ok(thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
            }
            Err(error) => {
                Err(Diagnostic::error(format!("cannot start the checker: {}", error.kind()))
                    .with_help("free some memory"))
            }
        }
    })
}
