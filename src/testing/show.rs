//! The results of tests, as text and as JSON.

use serde::Serialize;

use super::{Ending, Run, Tested};
use crate::diagnostic::{Diagnostic, printable};
use crate::report::json::{FORMAT, line};
use crate::report::words::counted;

impl Run {
    /// Each failure in full, then a line for each file, then the totals.
    pub fn text(&self) -> String {
        let mut out = String::new();
        for test in self.tests.iter().filter(|test| test.ending == Ending::Failed) {
            out += &printable(&format!("FAILED {}:{}: {}", test.file, test.line, test.name));
            out.push('\n');
            out.extend(test.problems.iter().map(|problem| problem.render(false)));
            out.push('\n');
        }
        out.extend(self.untested().map(|problem| problem.render(false) + "\n"));
        let files: Vec<_> = self.tests.chunk_by(|a, b| a.file == b.file).collect();
        for tests in files.iter().filter(|_| files.len() > 1) {
            out += &format!("{}: {}\n", printable(&tests[0].file), totals(tests));
        }
        out += &format!("{}: {}.", counted(self.tests.len(), "test", "tests"), totals(&self.tests));
        match self.untested().count() {
            0 => out + "\n",
            rules => format!("{out} {} a test.\n", counted(rules, "rule lacks", "rules lack")),
        }
    }

    pub fn json(&self) -> String {
        let tests = self.tests.iter().map(|test| Entry {
            name: &test.name,
            file: &test.file,
            line: test.line,
            status: test.ending,
            problems: test.problems.iter().map(Problem::of).collect(),
        });
        let document = Document {
            format: FORMAT,
            passed: self.passed(),
            tests: tests.collect(),
            untested: self.untested().map(Problem::of).collect(),
            errors: self.diagnostics.iter().filter(|it| it.is_error()).map(Problem::of).collect(),
        };
        line(&document)
    }
}

/// Such as `11 passed, 1 failed`.
fn totals(tests: &[Tested]) -> String {
    let kinds = [
        (Ending::Passed, "passed"),
        (Ending::Failed, "failed"),
        (Ending::Error, "did not compile"),
    ];
    let totals = kinds.into_iter().filter_map(|(ending, words)| {
        let count = tests.iter().filter(|test| test.ending == ending).count();
        (count > 0 || ending == Ending::Passed).then(|| format!("{count} {words}"))
    });
    totals.collect::<Vec<_>>().join(", ")
}

#[derive(Serialize)]
struct Document<'a> {
    format: u32,
    passed: bool,
    tests: Vec<Entry<'a>>,
    untested: Vec<Problem<'a>>,
    errors: Vec<Problem<'a>>,
}

#[derive(Serialize)]
struct Entry<'a> {
    name: &'a str,
    file: &'a str,
    line: u32,
    status: Ending,
    problems: Vec<Problem<'a>>,
}

#[derive(Serialize)]
struct Problem<'a> {
    message: &'a str,
    help: Option<&'a str>,
    file: Option<&'a str>,
    line: Option<usize>,
}

impl<'a> Problem<'a> {
    fn of(it: &'a Diagnostic) -> Self {
        Self { message: it.message(), help: it.help(), file: it.file(), line: it.line() }
    }
}
