//! What a file defines at its top: values, rules and contracts.

use super::{Namespace, Scope, Subject, Typed, Typer};
use crate::check::limits;
use crate::check::program::{Block, Item, ItemId, Rule};
use crate::check::report::At;
use crate::check::types::{NAMED, Type};
use crate::diagnostic::quoted;
use crate::model::SourceId;
use crate::syntax::tree::{self, Name, Statement, StatementKind as Kind};

pub struct Entry<'t> {
    pub at: At,
    pub statement: &'t Statement,
    state: State,
    /// Present once it is checked, unless it has an error.
    pub item: Option<Item>,
    /// Whom a rule is about.
    pub subject: Subject,
    /// Whether a cost on its `apply` has anything to make soft.
    pub has_hard: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    Waiting,
    Open,
    Done,
}

impl<'t> Entry<'t> {
    pub fn rule(&self) -> Option<&'t tree::Rule> {
        match &self.statement.kind {
            Kind::Rule(rule) => Some(rule),
            _ => None,
        }
    }

    /// Whether a checked rule is about one person, if its statements show that.
    pub fn personal(&self) -> Option<bool> {
        (self.subject != Subject::Either).then_some(self.subject == Subject::Person)
    }

    /// What a test never needed is not checked, and stands as a contract without rules or members.
    pub fn into_item_or_blank(self) -> Item {
        let (at, name, defaults, body) = (self.at, String::new(), Vec::new(), Block::default());
        self.item.unwrap_or(Item::Rule(Rule {
            at,
            name,
            contract: true,
            title: None,
            citation: None,
            defaults,
            body,
        }))
    }
}

pub fn named_type(name: &Name) -> Option<Type> {
    NAMED.iter().find(|named| named.0 == name.text).map(|named| named.1)
}

impl<'t> Typer<'t> {
    pub(super) fn collect_items(&mut self, source: SourceId) {
        let module = &self.modules[source.index()];
        let mut space = Namespace::default();
        for &span in &module.tree.broken {
            let words = self
                .report
                .text(At { source, span })
                .split(|c: char| !c.is_alphanumeric() && c != '_');
            space.doubtful.extend(words.map(String::from));
        }
        for (name, module) in &module.imports {
            if let Some((span, _)) = space.imports.insert(&name.text, (name.span, *module)) {
                let mut fault = At { source, span: name.span }
                    .twice(&name.text, self.report.place(At { source, span }));
                fault.help = "give one of them another name with `as`".into();
                self.report.error(&fault);
            }
        }
        for statement in &module.tree.statements {
            let name = match &statement.kind {
                Kind::Define { name, .. } | Kind::Rule(tree::Rule { name, .. }) => name,
                Kind::Language(_) | Kind::Use { .. } | Kind::Test { .. } => continue,
                _ if self.files.contains(&source) => continue,
                _ => {
                    let help = "move this to the model, or into a `rule` that the model applies";
                    let at = At { source, span: statement.span };
                    self.report
                        .error(&at.fault("a file that is used can only define things", help));
                    continue;
                }
            };
            let at = At { source, span: name.span };
            let first = *space.items.entry(&name.text).or_insert(self.entries.len());
            if let Some(first) = self.entries.get(first) {
                self.report.error(&at.twice(&name.text, self.report.place(first.at)));
            }
            self.entries.push(Entry {
                at,
                statement,
                state: State::Waiting,
                item: None,
                subject: Subject::Either,
                has_hard: false,
            });
        }
        self.spaces.push(space);
    }

    /// Checks the item, unless that is done. It is needed at `user`.
    pub(super) fn check_item(&mut self, item: ItemId, user: At) {
        let Entry { at, statement, state, .. } = self.entries[item];
        if state == State::Open {
            let message = format!("{} is defined in terms of itself", quoted(self.report.text(at)));
            self.report
                .error(&user.fault(message, "the language has no recursion; repeat with `for`"));
        }
        if state != State::Waiting {
            return;
        }
        self.entries[item].state = State::Open;
        let outer = std::mem::replace(&mut self.scope, Scope::new(at.source, Subject::Ward));
        self.entries[item].item = match &statement.kind {
            Kind::Rule(rule) => self.rule(statement, rule).map(Item::Rule),
            Kind::Define { name, annotation, value } => {
                let typed = self.definition(name, annotation.as_ref(), value);
                typed.and_then(|Typed { expr, is }| {
                    self.unlike_the_ward(name, is).map(|()| Item::Value(expr, is))
                })
            }
            _ => None,
        };
        let Scope { subject, has_hard, .. } = std::mem::replace(&mut self.scope, outer);
        let entry = &mut self.entries[item];
        (entry.subject, entry.has_hard, entry.state) = (subject, has_hard, State::Done);
    }

    pub(super) fn definition(
        &mut self,
        name: &Name,
        annotation: Option<&Name>,
        value: &'t tree::Expr,
    ) -> Option<Typed> {
        self.not_built_in(name, |_| true)?;
        let Some(annotation) = annotation else { return self.infer(value, None) };
        let is = self.annotation(annotation)?;
        Some(Typed { expr: self.expect(value, is)?, is })
    }

    /// Refuses a definition that could be taken for the shift, person or skill of the same name.
    fn unlike_the_ward(&mut self, name: &Name, is: Type) -> Option<()> {
        let is = if is == Type::Pattern { Type::Shifts } else { is };
        if self.in_model() && self.declared(is).is_some_and(|it| it.names.contains(&*name.text)) {
            let message = format!("{} already names {}", quoted(&name.text), is.words());
            return self.error(name.span, message, "choose another name");
        }
        Some(())
    }

    pub(super) fn annotation(&mut self, name: &Name) -> Option<Type> {
        named_type(name).or_else(|| {
            let names = || NAMED.iter().map(|named| named.0);
            let help = format!("the types are {}", names().collect::<Vec<_>>().join(", "));
            let fault =
                self.at(name.span).fault(format!("there is no type {}", quoted(&name.text)), help);
            self.fail(fault.suggest(&name.text, names()))
        })
    }

    /// Reports parameters or columns that share a name.
    pub(super) fn all_different(
        &mut self,
        parameters: impl IntoIterator<Item = &'t tree::Parameter>,
    ) {
        let mut seen = rustc_hash::FxHashMap::default();
        for tree::Parameter { name, .. } in parameters {
            if let Some(first) = seen.insert(&name.text, name.span) {
                self.report.error(
                    &self.at(name.span).twice(&name.text, self.report.place(self.at(first))),
                );
            }
        }
    }

    fn rule(&mut self, statement: &Statement, rule: &'t tree::Rule) -> Option<Rule> {
        self.scope.subject = if rule.contract { Subject::Person } else { Subject::Either };
        self.not_built_in(&rule.name, |is| rule.contract && is == Type::Staff)?;
        if rule.parameters.len() > limits::PARAMETERS {
            let message = format!("a rule may have at most {} parameters", limits::PARAMETERS);
            return self.error(rule.name.span, message, "split it into several");
        }
        self.all_different(&rule.parameters);
        let mut defaults = Vec::new();
        for parameter in &rule.parameters {
            if let Some(header) = &parameter.header {
                self.error::<()>(
                    header.span,
                    "only a table's column has a header",
                    "remove `from` and the text",
                );
            }
            let holds = self.annotation(&parameter.annotation);
            defaults.push(holds.and_then(|holds| self.expect_some(&parameter.default, holds)));
            self.bind(None, &parameter.name, holds);
        }
        let (body, heading) = (self.block(&rule.body), self.heading(statement));
        Some(Rule {
            at: self.at(rule.name.span),
            name: rule.name.text.clone(),
            contract: rule.contract,
            title: heading.title.filter(|_| !rule.contract),
            citation: heading.citation,
            defaults: defaults.into_iter().collect::<Option<_>>()?,
            body,
        })
    }
}
