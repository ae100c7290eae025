//! A file on its own, as `roster test` and `roster doc` see it, and the tests in it.
//!
//! Each test is compiled as a model of its own: the file's definitions, shifts and skills, then the
//! statements of the tests around it, then its own.

use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use super::modules::{self, Module, ROOT};
use super::report::{At, Report};
use super::{eval, limits, on_own_stack, typing};
use crate::diagnostic::Diagnostic;
use crate::model::{Cost, DaySet, Model, Place, Roster, Source, SourceId, StaffId};
use crate::syntax::tree::{self, Route, Span, Statement, StatementKind as Kind, Tree};
use crate::world::World;

/// A library or a model whose names and types are sound, outside its tests.
pub struct File<'a> {
    world: &'a dyn World,
    path: &'a Path,
    modules: &'a [Module],
    report: &'a Report,
    pub rules: Vec<Defined<'a>>,
}

/// A `rule` or a `contract` of a [`File`].
pub struct Defined<'a> {
    pub statement: &'a Statement,
    pub rule: &'a tree::Rule,
    /// Whether it is about one person or about the ward, if its statements show that.
    pub personal: Option<bool>,
}

/// A test that holds no other, with all that it inherits.
pub struct Case<'a> {
    /// Those of the tests around it, and its own.
    pub names: Vec<&'a str>,
    pub place: Place,
    span: Span,
    blocks: Vec<&'a [Statement]>,
}

/// A compiled test.
pub struct Script {
    pub model: Model,
    /// Without skills.
    pub roster: Roster,
    pub expectations: Vec<(Place, Expectation)>,
}

pub enum Expectation {
    Legal,
    Cost(Cost),
    Rule(Verdict),
}

pub struct Verdict {
    pub broken: bool,
    pub target: Target,
    pub who: Option<Arc<[StaffId]>>,
    pub on: Option<DaySet>,
}

/// The rules that an `expect` line is about.
#[derive(Clone)]
pub struct Target {
    /// As the line writes it.
    pub label: String,
    pub definition: Option<Definition>,
    /// Part of a rule's name in reports.
    pub words: Option<String>,
}

/// A `rule` or a `contract`, with the bytes that it and its block cover.
#[derive(Clone)]
pub struct Definition {
    pub name: String,
    pub source: SourceId,
    pub span: Range<usize>,
}

/// Reads the file and those that it uses, and gives it to `work`. It needs no horizon and no table.
pub fn open<T: Send>(
    world: &dyn World,
    path: &Path,
    work: impl FnOnce(&File) -> T + Send,
) -> Result<T, Vec<Diagnostic>> {
    let read = || {
        let mut report = Report::default();
        let modules = modules::load(world, path, &mut report);
        match typing::check_file(&modules, &mut report) {
            Some(rules) => {
                Ok(work(&File { world, path, modules: &modules, report: &report, rules }))
            }
            None => Err(report.finish()),
        }
    };
    on_own_stack(read).map_err(|error| vec![error])?
}

impl<'a> File<'a> {
    pub fn tree(&self) -> &'a Tree {
        &self.modules[ROOT.index()].tree
    }

    /// Whether it defines something, and declares nothing.
    pub fn is_library(&self) -> bool {
        let statements = &self.tree().statements;
        let defines = |it: &Statement| matches!(it.kind, Kind::Define { .. } | Kind::Rule(_));
        typing::is_library(statements) && statements.iter().any(defines)
    }

    pub fn source(&self) -> &'a Source {
        &self.report.sources[ROOT]
    }

    /// If it lies in a library: that library's name and version, and what `use` calls the file.
    pub fn titles(&self) -> Option<(String, String)> {
        self.report.libraries.titles()
    }

    /// Its tests, in order.
    pub fn cases(&self) -> Result<Vec<Case<'a>>, Diagnostic> {
        let mut cases = Vec::new();
        self.collect(&self.tree().statements, &[], &[], &mut cases)?;
        Ok(cases)
    }

    fn collect(
        &self,
        statements: &'a [Statement],
        names: &[&'a str],
        blocks: &[&'a [Statement]],
        cases: &mut Vec<Case<'a>>,
    ) -> Result<(), Diagnostic> {
        for statement in statements {
            let Kind::Test { name, body } = &statement.kind else { continue };
            let (names, blocks) = ([names, &[&name.text]].concat(), [blocks, &[body]].concat());
            let at = At { source: ROOT, span: statement.span };
            if body.iter().any(is_test) {
                self.collect(body, &names, &blocks, cases)?;
            } else if cases.len() < limits::TESTS {
                cases.push(Case { names, place: self.report.place(at), span: at.span, blocks });
            } else {
                let message = format!("a file may have {} tests", limits::TESTS);
                return Err(self.report.describe(&at.fault(message, "split it into several")));
            }
        }
        Ok(())
    }

    /// The test's script unless it has an error, and its errors and warnings.
    pub fn compile(&self, case: &Case) -> (Option<Script>, Vec<Diagnostic>) {
        let files = modules::model_files(self.modules).into_iter().rev();
        let all = files.flat_map(|file| {
            self.modules[file.index()].tree.statements.iter().map(move |it| (file, it))
        });
        let inherited = all.filter(|(_, statement)| {
            use Kind::{Combination, Design, Leave, Period, Shift, Skills, Weekend};
            match statement.kind {
                Shift(_) | Combination { .. } | Leave { .. } | Skills(_) => true,
                Weekend(_) | Period { .. } => true,
                Kind::Route(ref route) => {
                    matches!(**route, Route::Place { .. } | Route::Speed { .. })
                }
                Design { .. } => !reads_table(statement),
                _ => false,
            }
        });
        let mut statements: Vec<_> = inherited.collect();
        for block in &case.blocks {
            // An inner test's horizon, weekend or period takes the place of an outer one's.
            for own in block.iter().filter(|it| {
                matches!(it.kind, Kind::Horizon { .. } | Kind::Weekend(_) | Kind::Period { .. })
            }) {
                let kind = std::mem::discriminant(&own.kind);
                statements.retain(|(_, outer)| std::mem::discriminant(&outer.kind) != kind);
            }
            statements.extend(block.iter().filter(|it| !is_test(it)).map(|it| (ROOT, it)));
        }
        let mut report = self.report.clone();
        let folder = self.path.parent().unwrap_or(Path::new(""));
        let script = typing::check_test(self.modules, case.span, &statements, &mut report)
            .and_then(|program| eval::run_test(&program, self.world, folder, &mut report));
        if script.as_ref().is_some_and(|script| script.expectations.is_empty()) {
            let help = "add a line such as `expect legal` or `expect broken RULE`";
            report.error(
                &At { source: ROOT, span: case.span }.fault("this test expects nothing", help),
            );
        }
        (script.filter(|_| !report.failed()), report.finish())
    }
}

fn reads_table(statement: &Statement) -> bool {
    matches!(statement.kind, Kind::ForRows { .. })
        || statement.blocks().into_iter().flatten().any(reads_table)
}

fn is_test(statement: &Statement) -> bool {
    matches!(statement.kind, Kind::Test { .. })
}
