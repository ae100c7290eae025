//! Resolves names and checks types. Each definition is checked once, when it is first needed.
//!
//! A function here that returns `None` has reported why, or follows from an error that was.

mod bases;
mod calls;
mod cases;
mod clauses;
mod comparisons;
mod declarations;
mod designs;
mod expressions;
mod items;
mod names;
mod operators;
mod routes;
mod rows;
mod statements;

use std::sync::Arc;

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::limits;
use super::modules::{Module, ROOT, model_files};
use super::program::{Expr, Heading, ItemId, Node, Program};
use super::report::{At, Fault, Report};
use super::types::Type;
use crate::diagnostic::quoted;
use crate::model::SourceId;
use crate::syntax::tree::{self, SOURCE, Span};
pub use cases::{check_file, check_test, is_library};
use items::Entry;

/// The program, if neither this nor anything before it found an error.
pub fn check(modules: &[Module], report: &mut Report) -> Option<Program> {
    let statements = &modules.first().filter(|_| !report.full())?.tree.statements;
    let role = Role::of(statements);
    let mut typer = Typer::new(modules, report, role);
    let body = typer.whole();
    if typer.report.failed() {
        return None;
    }
    let Some(horizon) = typer.horizon else {
        let (message, help) = match role {
            Role::Library if !typer.entries.is_empty() => (
                "this file is a sound library, but no model: it has no horizon",
                "`use` it in a model, or give it to `roster test` or `roster doc`",
            ),
            _ => (
                "this model has no horizon",
                "say which days to plan, as in `horizon 2027-03-01..2027-03-28`",
            ),
        };
        typer.report.error(&At::default().fault(message, help));
        return None;
    };
    let names = typer.spaces[0].items.iter().map(|(&name, &item)| (name.into(), item)).collect();
    let items = typer.entries.into_iter().map(|entry| entry.item).collect::<Option<_>>()?;
    Some(Program { horizon, body, items, names, files: typer.files, test: false })
}

struct Typer<'t> {
    modules: &'t [Module],
    report: &'t mut Report,
    /// The model's own file, and those that it extends.
    files: Vec<SourceId>,
    /// One for each module.
    spaces: Vec<Namespace<'t>>,
    entries: Vec<Entry<'t>>,
    /// The shifts, people and skills, in the order of `WARD`.
    ward: [Declared<'t>; 3],
    horizon: Option<At>,
    scope: Scope<'t>,
    depth: usize,
    role: Role,
}

/// What the first module is checked as.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    Model,
    Library,
    Test,
}

impl Role {
    fn of(statements: &[tree::Statement]) -> Self {
        if is_library(statements) { Self::Library } else { Self::Model }
    }
}

const WARD: [Type; 3] = [Type::Shifts, Type::Staff, Type::Skills];

#[derive(Default)]
struct Declared<'t> {
    names: IndexSet<&'t str, FxBuildHasher>,
    /// Whether there are more, whose names come from a table or a loop.
    open: bool,
}

#[derive(Default)]
struct Namespace<'t> {
    items: IndexMap<&'t str, ItemId, FxBuildHasher>,
    imports: IndexMap<&'t str, (Span, Option<SourceId>)>,
    /// The words of its broken statements, any of which they may have meant to declare.
    doubtful: FxHashSet<String>,
}

/// Where in the source the checker is.
struct Scope<'t> {
    module: SourceId,
    locals: Vec<Local<'t>>,
    subject: Subject,
    /// Whether shifts, skills and people may be declared here.
    declares: bool,
    designing: Option<Designing>,
    /// Whether a hard rule has stood here so far, or in what is applied here without a cost.
    has_hard: bool,
}

/// Whose block this is.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Designing {
    Shift,
    Round,
}

struct Local<'t> {
    /// The row that it is a column of.
    row: Option<&'t str>,
    name: &'t str,
    holds: Option<Type>,
}

/// Whom the rules at some place are about.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Subject {
    Ward,
    Person,
    /// A `rule` whose statements have not yet shown which.
    Either,
}

struct Typed {
    expr: Expr,
    is: Type,
}

impl Scope<'_> {
    fn new(module: SourceId, subject: Subject) -> Self {
        Self {
            module,
            locals: Vec::new(),
            subject,
            declares: false,
            designing: None,
            has_hard: false,
        }
    }
}

impl<'t> Typer<'t> {
    fn new(modules: &'t [Module], report: &'t mut Report, role: Role) -> Self {
        let mut typer = Self {
            modules,
            report,
            files: model_files(modules),
            spaces: Vec::new(),
            entries: Vec::new(),
            ward: Default::default(),
            horizon: None,
            scope: Scope::new(ROOT, Subject::Ward),
            depth: 0,
            role,
        };
        (0..modules.len()).for_each(|index| typer.collect_items(SourceId(index as u32)));
        typer.inherit_items();
        typer
    }

    fn at(&self, span: Span) -> At {
        At { source: self.scope.module, span }
    }

    fn typed(&self, span: Span, node: Node, is: Type) -> Typed {
        Typed { expr: Expr { at: self.at(span), node }, is }
    }

    /// The source text, in backticks.
    fn show(&self, span: Span) -> String {
        quoted(self.report.text(self.at(span)))
    }

    fn fail<T>(&mut self, fault: Fault) -> Option<T> {
        self.report.error(&fault);
        None
    }

    fn error<T>(
        &mut self,
        span: Span,
        message: impl Into<String>,
        help: impl Into<String>,
    ) -> Option<T> {
        self.fail(self.at(span).fault(message, help))
    }

    /// Runs `work` one level further down, unless that is too deep or no more errors are wanted.
    fn deeper<T>(&mut self, span: Span, work: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        if self.report.full() {
            return None;
        }
        if self.depth >= limits::DEPTH {
            return self.fail(self.at(span).too_deep());
        }
        self.depth += 1;
        let result = work(self);
        self.depth -= 1;
        result
    }

    fn bind(&mut self, row: Option<&'t str>, name: &'t tree::Name, holds: Option<Type>) {
        self.report.note_type(self.at(name.span), holds);
        if self.scope.locals.len() == limits::LOCALS {
            let message = format!("more than {} local names are in use here", limits::LOCALS);
            self.error::<()>(name.span, message, "split the block into several rules");
        }
        if self.scope.locals.len() <= limits::LOCALS {
            self.scope.locals.push(Local { row, name: &name.text, holds });
        } else {
            self.spaces[self.scope.module.index()].doubtful.insert(name.text.clone());
        }
    }

    /// Notes that what stands at `span` is about one person, or about the ward.
    fn is_about(&mut self, subject: Subject, span: Span) -> Option<()> {
        match (self.scope.subject, subject) {
            (_, Subject::Either) => {}
            (Subject::Either, _) => self.scope.subject = subject,
            (Subject::Ward, Subject::Person) => {
                let person = self.scope.locals.iter().rfind(|it| it.holds == Some(Type::Staff));
                let who = person.map_or("everyone".into(), |it| match it.row {
                    Some(row) => format!("{row}.{}", it.name),
                    None => it.name.to_string(),
                });
                let help =
                    format!("put it in a contract, or in a block such as `for {who} {{ ... }}`");
                self.error(span, "this is about one person, but does not say whom", help)?;
            }
            (Subject::Person, Subject::Ward) => {
                let help = "move it to the top of the model, or to a rule that is applied there";
                self.error(
                    span,
                    "this is about the ward, but stands among one person's rules",
                    help,
                )?;
            }
            _ => {}
        }
        Some(())
    }

    fn heading(&self, statement: &tree::Statement) -> Heading {
        let text = &self.report.sources[self.scope.module].text;
        let lines = self.modules[self.scope.module.index()].tree.doc(statement, text);
        let lines: Vec<_> = lines.skip_while(|line| line.is_empty()).collect();
        let title = lines.split(|line| line.is_empty() || line.starts_with(SOURCE)).next();
        let citation = lines.iter().rev().find_map(|line| line.strip_prefix(SOURCE)).map(str::trim);
        Heading {
            title: title.filter(|lines| !lines.is_empty()).map(|lines| lines.join(" ").into()),
            citation: citation.filter(|citation| !citation.is_empty()).map(Arc::from),
        }
    }
}
