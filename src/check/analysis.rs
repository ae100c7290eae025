//! All that the checker can tell an editor about a file, however broken that is.

use std::path::Path;

use rustc_hash::FxHashMap;

use super::modules::{self, Module};
use super::report::{At, Report};
use super::types::Type;
use super::{cases, eval, typing};
use crate::diagnostic::Diagnostic;
use crate::model::{Keyed, Model, Source, SourceId};
use crate::syntax::tree::{Span, StatementKind};
use crate::world::World;

pub struct Analysis {
    /// In the order of `sources`, the file itself first. There are none if it cannot be read.
    pub modules: Vec<Module>,
    pub sources: Keyed<SourceId, Source>,
    pub diagnostics: Vec<Diagnostic>,
    /// Present if the file is a model with no error.
    pub model: Option<Model>,
    /// The dotted names that a `use` line of the file could give.
    pub usable: Vec<String>,
    types: FxHashMap<At, Type>,
}

impl Analysis {
    /// Checks a model with its tables, or a library on its own. Call it in `on_own_stack`.
    pub fn new(world: &dyn World, path: &Path) -> Self {
        let mut report = Report::default();
        report.types = Some(FxHashMap::default());
        let modules = modules::load(world, path, &mut report);
        let statements = modules.first().map_or(&[][..], |root| &root.tree.statements);
        let model = if typing::is_library(statements) {
            typing::check_file(&modules, &mut report);
            None
        } else {
            let folder = path.parent().unwrap_or(Path::new(""));
            let program = typing::check(&modules, &mut report);
            program.and_then(|program| eval::run(&program, world, folder, &mut report))
        };
        let (sources, types) = (report.sources.clone(), report.types.take().unwrap_or_default());
        let standard = modules::STANDARD.iter().map(|module| module.0.into());
        let usable = standard.chain(report.libraries.project.modules()).collect();
        let mut diagnostics = report.finish();
        if statements.iter().any(|it| matches!(it.kind, StatementKind::Test { .. })) {
            diagnostics.extend(cases::open(world, path, in_tests).unwrap_or_default());
        }
        Self { modules, sources, diagnostics, model, usable, types }
    }

    /// The type of the expression, or of the local name that is declared, at exactly this place.
    pub fn type_at(&self, source: SourceId, span: Span) -> Option<Type> {
        self.types.get(&At { source, span }).copied()
    }
}

/// What keeps the file's tests from compiling.
fn in_tests(file: &cases::File) -> Vec<Diagnostic> {
    match file.cases() {
        Ok(cases) => {
            let found = cases.iter().flat_map(|case| file.compile(case).1);
            found.filter(Diagnostic::is_error).take(super::limits::DIAGNOSTICS).collect()
        }
        Err(error) => vec![error],
    }
}
