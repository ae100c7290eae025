//! Files that are checked on their own, and their tests.

use super::{Role, Typer};
use crate::check::cases::{Defined, Definition, Target};
use crate::check::modules::{Module, ROOT};
use crate::check::program::{Action, Block, Expect, Program};
use crate::check::report::{At, Report};
use crate::check::types::Type;
use crate::diagnostic::quoted;
use crate::model::SourceId;
use crate::syntax::tree::{Expectation, Name, Span, Statement, StatementKind as Kind, Verdict};

/// Whether a file only defines and tests things.
pub fn is_library(statements: &[Statement]) -> bool {
    let defines = |statement: &Statement| {
        use Kind::{Define, Language, Rule, Test, Use};
        matches!(statement.kind, Language(_) | Use { .. } | Define { .. } | Rule(_) | Test { .. })
    };
    statements.iter().all(defines)
}

/// Checks a library or a model without its tests, and gives its rules if it has no error.
pub fn check_file<'t>(modules: &'t [Module], report: &mut Report) -> Option<Vec<Defined<'t>>> {
    let statements = &modules.first().filter(|_| !report.full())?.tree.statements;
    let mut typer = Typer::new(modules, report, Role::of(statements));
    typer.whole();
    // The file's own items come first, in its order.
    let items =
        statements.iter().filter(|it| matches!(it.kind, Kind::Define { .. } | Kind::Rule(_)));
    let rules = items.zip(&typer.entries).filter_map(|(statement, entry)| {
        let Kind::Rule(rule) = &statement.kind else { return None };
        Some(Defined { statement, rule, personal: entry.personal() })
    });
    (!typer.report.failed()).then(|| rules.collect())
}

/// The program of the test at `span`. Of the file's definitions, only those that it needs must fit it.
pub fn check_test(
    modules: &[Module],
    span: Span,
    statements: &[(SourceId, &Statement)],
    report: &mut Report,
) -> Option<Program> {
    let mut typer = Typer::new(modules, report, Role::Test);
    statements.iter().for_each(|&(_, it)| typer.collect_ward(std::slice::from_ref(it), false));
    typer.scope.declares = true;
    let mut body = Block::default();
    for &(file, statement) in statements {
        typer.scope.module = file;
        typer.refuse_tables(statement);
        typer.add(statement, &mut body);
    }
    typer.scope.module = ROOT;
    if typer.report.failed() {
        return None;
    }
    let Some(horizon) = typer.horizon else {
        let help = "give it one of its own, as in `horizon 2027-03-01..2027-03-07`";
        return typer.error(span, "this test has no horizon", help);
    };
    typer.check_what_texts_may_name();
    let names = typer.spaces[ROOT.index()].items.iter();
    let names = names.map(|(&name, &item)| (name.into(), item));
    let names = names.filter(|&(_, item)| typer.entries[item].item.is_some()).collect();
    let items = typer.entries.into_iter().map(|entry| entry.into_item_or_blank()).collect();
    Some(Program { horizon, body, items, names, files: typer.files, test: true })
}

impl<'t> Typer<'t> {
    fn refuse_tables(&mut self, statement: &Statement) {
        if let Kind::ForRows { file, .. } | Kind::HistoryFrom(file) = &statement.kind {
            let help = "write its data out in the test";
            self.error::<()>(file.path.span, "a test cannot read a table", help);
        }
        statement.blocks().into_iter().flatten().for_each(|inner| self.refuse_tables(inner));
    }

    /// A text in a library may name any of the file's sets. Those that do not fit this test are dropped.
    fn check_what_texts_may_name(&mut self) {
        let clean = self.report.clone();
        let items: Vec<_> = self.spaces[ROOT.index()].items.values().copied().collect();
        for item in items {
            if self.entries[item].rule().is_none() {
                self.check_item(item, At::default());
            }
        }
        *self.report = clean;
    }

    /// A `roster` or an `expect` line.
    pub(super) fn test_line(&mut self, statement: &'t Statement) -> Option<Action> {
        if self.role != Role::Test {
            let help = "put it in `test \"NAME\" { ... }`";
            return self.error(statement.span, "this belongs in a test", help);
        } else if !self.scope.declares {
            let help = "move it out of the block; an `expect` line can end in `for Ada`";
            return self.error(statement.span, "this cannot stand in a person's block", help);
        }
        match &statement.kind {
            Kind::Row { who, days } => {
                let (who, days) = (self.expect(who, Type::Staff), self.row(days.as_ref()));
                Some(Action::Row { who: who?, days: days? })
            }
            Kind::Expect(line) => Some(Action::Expect(Box::new(match &**line {
                Expectation::Legal => Expect::Legal,
                Expectation::Cost(cost) => Expect::Cost(self.expect(cost, Type::Int)?),
                Expectation::Rule(verdict) => {
                    let target = self.target(verdict);
                    let who = self.expect_some(&verdict.who, Type::Staff);
                    let on = self.expect_some(&verdict.on, Type::Days);
                    Expect::Rule { broken: verdict.broken, target: target?, who: who?, on: on? }
                }
            }))),
            _ => None,
        }
    }

    fn target(&mut self, verdict: &Verdict) -> Option<Target> {
        let Verdict { owner, rule, words, .. } = verdict;
        let spans = [owner, rule, words].into_iter().flatten().map(|name| name.span);
        let span = spans.reduce(Span::to)?;
        if let Some(words) = words.as_ref().filter(|words| words.text.trim().is_empty()) {
            let help = "give some words of the rule's `##` comment";
            return self.error(words.span, "this text is empty", help);
        }
        let definition = match rule {
            Some(rule) => Some(self.named_rule(owner.as_ref(), rule)?),
            None => None,
        };
        let words = words.as_ref().map(|words| words.text.clone());
        Some(Target { label: self.report.text(self.at(span)).into(), definition, words })
    }

    fn named_rule(&mut self, owner: Option<&Name>, name: &Name) -> Option<Definition> {
        let item = self.item(owner, name, "rule")?;
        let entry = &self.entries[item];
        if entry.rule().is_none() {
            let message = format!("{} is a value, not a rule", quoted(&name.text));
            let help = "name a `rule` or a `contract`, or quote words of a rule's `##` comment";
            return self.error(name.span, message, help);
        }
        let span = entry.statement.span.start..end_of(entry.statement);
        Some(Definition { name: name.text.clone(), source: entry.at.source, span })
    }
}

/// Where the last statement inside it ends.
fn end_of(statement: &Statement) -> usize {
    statement.blocks().into_iter().flatten().next_back().map_or(statement.span.end, end_of)
}
