//! Running `test` blocks.

use std::sync::atomic::AtomicBool;

use super::{Options, SourceFile, skills};
use crate::diagnostic::Diagnostic;
use crate::model::{Model, Roster};
use crate::testing::Run;
use crate::world::World;

/// Which tests to run.
#[derive(Clone, Debug, Default)]
pub struct TestOptions {
    /// Only those whose name has this text in it.
    pub filter: String,
    /// Whether each rule of the files needs a test that keeps it and one that breaks it.
    pub every_rule: bool,
}

/// The results of the `test` blocks in some files.
#[derive(Debug)]
pub struct Tests(Run);

impl Tests {
    /// Runs them all. A file or a test with an error does not stop the others.
    pub fn run(world: &dyn World, files: &[SourceFile], options: &TestOptions) -> Self {
        let mut run = Run::default();
        for file in files {
            let opened = file.open(world, |world, file| {
                run.test(world, file, &options.filter, with_skills);
                if options.every_rule {
                    run.require_both_kinds(world, file);
                }
            });
            run.note(opened.err().into_iter().flat_map(|error| error.0));
        }
        if run.count() == 0 && run.passed() {
            let help = match options.filter.is_empty() {
                true => "write one, as in `test \"five nights are too many\" { ... }`",
                false => "check the filter: it is part of a test's name, in the same letter case",
            };
            run.note([Diagnostic::error("there is no test to run").with_help(help)]);
        }
        Self(run)
    }

    /// Whether every test passed, with no error, and with no rule lacking a test that it needs.
    pub fn passed(&self) -> bool {
        self.0.passed()
    }

    /// The errors and warnings of the files and their tests. A test that fails is neither.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.0.diagnostics
    }

    /// Each failure, with what was expected and what happened, and the totals.
    pub fn text(&self) -> String {
        self.0.text()
    }

    /// Every test and its result, as one JSON object.
    pub fn json(&self) -> String {
        self.0.json()
    }
}

fn with_skills(model: &Model, roster: &Roster) -> Result<Roster, Diagnostic> {
    let stop = AtomicBool::new(false);
    skills::fill(model, roster, Options::default().effort(&stop).1)
        .map_err(|failure| Diagnostic::error(failure.message).with_help(failure.help))
}
