//! Runs the `test` blocks of some files through `score`.

mod judge;
mod show;

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use indexmap::IndexSet;
use serde::Serialize;

use crate::check::cases::{Case, Expectation, File, Script, Verdict};
use crate::diagnostic::{Diagnostic, quoted};
use crate::model::{Model, Roster, Source};
use crate::score::score;
use crate::syntax::tree::{Statement, StatementKind};
use crate::world::World;

/// How a test ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
enum Ending {
    Passed,
    Failed,
    /// It does not compile.
    Error,
}

#[derive(Debug)]
struct Tested {
    name: String,
    file: String,
    line: u32,
    ending: Ending,
    problems: Vec<Diagnostic>,
}

/// A rule's file and name.
type RuleKey = (PathBuf, String);

/// The results so far.
#[derive(Debug, Default)]
pub struct Run {
    tests: Vec<Tested>,
    /// Errors and warnings. Tests that share a faulty line give it once.
    pub diagnostics: Vec<Diagnostic>,
    seen: IndexSet<String>,
    /// Rules that must have both kinds of test, each with what to report if it lacks `kept`, `broken` or both.
    required: Vec<(RuleKey, [Diagnostic; 3])>,
    /// What the tests that passed expect of which rule: whether it is broken.
    covered: BTreeSet<(RuleKey, bool)>,
}

impl Run {
    /// Runs the tests whose name has `filter` in it. `complete` chooses the skills of a roster.
    pub fn test(
        &mut self,
        world: &dyn World,
        file: &File,
        filter: &str,
        complete: impl Fn(&Model, &Roster) -> Result<Roster, Diagnostic>,
    ) {
        let cases = file.cases().unwrap_or_else(|error| {
            self.note([error]);
            Vec::new()
        });
        for case in cases.iter().filter(|case| name(case).contains(filter)) {
            let (script, diagnostics) = file.compile(case);
            let outcome = script.map(|script| {
                let roster = complete(&script.model, &script.roster)?;
                Ok(self.judge(world, &script, &roster))
            });
            let (ending, problems) = match outcome {
                Some(Ok(problems)) if problems.is_empty() => (Ending::Passed, problems),
                Some(Ok(problems)) => (Ending::Failed, problems),
                Some(Err(error)) => (Ending::Error, vec![error]),
                None => (
                    Ending::Error,
                    diagnostics.iter().filter(|it| it.is_error()).cloned().collect(),
                ),
            };
            self.note(diagnostics);
            if ending == Ending::Error {
                self.note(problems.clone());
            }
            let (file, line) = (file.source().name.clone(), case.place.line);
            self.tests.push(Tested { name: name(case), file, line, ending, problems });
        }
    }

    fn judge(&mut self, world: &dyn World, script: &Script, roster: &Roster) -> Vec<Diagnostic> {
        let Script { model, expectations, .. } = script;
        let problems = judge::judge(model, &score(model, roster), expectations);
        for (_, expectation) in expectations.iter().filter(|_| problems.is_empty()) {
            if let Expectation::Rule(Verdict { broken, target, .. }) = expectation
                && let Some(rule) = &target.definition
            {
                self.covered.insert((key(world, &model.sources[rule.source], &rule.name), *broken));
            }
        }
        problems
    }

    /// From now on, each of the file's rules needs a test that keeps it and one that breaks it.
    pub fn require_both_kinds(&mut self, world: &dyn World, file: &File) {
        let source = file.source();
        for defined in file.rules.iter().filter(|it| can_be_broken(it.statement)) {
            let name = &defined.rule.name;
            let lacks = |kinds: &str, word: &str| {
                Diagnostic::error(format!("no test that passes {kinds} {}", quoted(&name.text)))
                    .with_help(format!("write one with `expect {word} {}`", name.text))
                    .in_text(&source.name, &source.text, name.span.range())
            };
            let both = format!("kept {}`, and one with `expect broken", name.text);
            let reports = [
                lacks("keeps", "kept"),
                lacks("breaks", "broken"),
                lacks("keeps or breaks", &both),
            ];
            self.required.push((key(world, source, &name.text), reports));
        }
    }

    pub fn note(&mut self, diagnostics: impl IntoIterator<Item = Diagnostic>) {
        let new = diagnostics.into_iter().filter(|it| self.seen.insert(it.render(false)));
        self.diagnostics.extend(new);
    }

    pub fn count(&self) -> usize {
        self.tests.len()
    }

    pub fn passed(&self) -> bool {
        self.tests.iter().all(|test| test.ending == Ending::Passed)
            && self.untested().next().is_none()
            && !self.diagnostics.iter().any(Diagnostic::is_error)
    }

    fn untested(&self) -> impl Iterator<Item = &Diagnostic> {
        self.required.iter().filter_map(|(rule, [unkept, unbroken, neither])| {
            match [false, true].map(|broken| self.covered.contains(&(rule.clone(), broken))) {
                [true, true] => None,
                [false, true] => Some(unkept),
                [true, false] => Some(unbroken),
                [false, false] => Some(neither),
            }
        })
    }
}

fn name(case: &Case) -> String {
    case.names.join(" / ")
}

fn key(world: &dyn World, source: &Source, rule: &str) -> RuleKey {
    let path = Path::new(&source.name);
    (if source.built_in { path.into() } else { world.identity(path) }, rule.into())
}

/// A contract that only gives a weight, say, has nothing to keep or break.
fn can_be_broken(statement: &Statement) -> bool {
    use StatementKind::{Apply, Constraint, Grant};
    matches!(statement.kind, Constraint(_) | Apply { .. } | Grant { .. })
        || statement.blocks().into_iter().flatten().any(can_be_broken)
}
