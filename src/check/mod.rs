//! From source files to a model: modules, names, types, units and compile-time evaluation.

use std::path::Path;

use crate::diagnostic::Diagnostic;
use crate::model::Model;
use crate::world::World;

/// What checking a model found.
#[derive(Debug)]
pub struct Checked {
    /// Present exactly when no diagnostic is an error.
    pub model: Option<Model>,
    pub diagnostics: Vec<Diagnostic>,
}

/// Checks the model at `path`. Its tables are read from `data_dir`, or else from beside it.
pub fn check(_world: &dyn World, _path: &Path, _data_dir: Option<&Path>) -> Checked {
    Checked { model: None, diagnostics: vec![Diagnostic::error("the checker is not built yet")] }
}
