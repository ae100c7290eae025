//! `roster test`.

use std::path::PathBuf;

use clap::Args;

use super::files::Files;
use super::{Exit, targets, terminal};
use crate::api::{Diagnostic, Error, TestOptions, Tests};

#[derive(Args)]
pub struct Test {
    /// Files, folders, `std` for the standard library, or a part of it such as `std.ward`
    #[arg(value_name = "TARGET", default_value = ".")]
    targets: Vec<PathBuf>,
    /// Run only the tests whose name has this text in it
    #[arg(long, value_name = "TEXT")]
    filter: Option<String>,
    /// Also fail unless every rule has a test that keeps it and one that breaks it
    #[arg(long, conflicts_with = "filter")]
    every_rule: bool,
    /// Print the results as one JSON object
    #[arg(long)]
    json: bool,
}

impl Test {
    pub(super) fn run(self, files: &Files) -> Result<Exit, Error> {
        let options =
            TestOptions { filter: self.filter.unwrap_or_default(), every_rule: self.every_rule };
        let tests = Tests::run(files, &targets::source_files(&self.targets)?, &options);
        terminal::diagnose(tests.diagnostics());
        terminal::print(if self.json { tests.json() } else { tests.text() }.as_bytes())?;
        Ok(if tests.diagnostics().iter().any(Diagnostic::is_error) {
            Exit::WrongInput
        } else if tests.passed() {
            Exit::Done
        } else {
            Exit::NotLegal
        })
    }
}
