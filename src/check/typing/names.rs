//! What a name refers to. Shifts, people and skills may share one; the type that is wanted decides.

use super::{Declared, Role, Typed, Typer, WARD};
use crate::check::functions::{CONSTANTS, FUNCTIONS};
use crate::check::program::{Item, ItemId, Node};
use crate::check::types::Type;
use crate::check::value::Value;
use crate::diagnostic::quoted;
use crate::model::SourceId;
use crate::syntax::tree::{Name, Span};

/// Something that a name could mean.
#[derive(Clone, Copy)]
enum Meaning {
    Local(usize),
    Item(ItemId),
    Constant(usize),
    /// A shift, person or skill.
    Ward(Type),
}

impl<'t> Typer<'t> {
    pub(super) fn declared(&self, is: Type) -> Option<&Declared<'t>> {
        WARD.iter().position(|&kind| kind == is).map(|index| &self.ward[index])
    }

    pub(super) fn local(&self, row: Option<&str>, name: &str) -> Option<usize> {
        self.scope.locals.iter().rposition(|local| local.name == name && local.row == row)
    }

    pub(super) fn text(&self, name: &Name) -> Typed {
        self.typed(name.span, Node::Literal(Value::Text(name.text.as_str().into())), Type::Text)
    }

    pub(super) fn name(&mut self, name: &Name, hint: Option<Type>) -> Option<Typed> {
        let names_something = hint.is_some_and(|hint| hint.is_set() || hint == Type::Pattern);
        if name.quoted && !names_something {
            return Some(self.text(name));
        }
        let meanings = self.meanings(name);
        for &meaning in &meanings {
            let typed = self.meaning(meaning, name)?;
            if hint.is_none_or(|hint| typed.is.fits(hint)) {
                return Some(typed);
            }
        }
        // Whether a table or a loop declares this name shows only when the model is evaluated.
        let wanted = hint.map(|hint| if hint == Type::Pattern { Type::Shifts } else { hint });
        let open = wanted.and_then(|wanted| self.declared(wanted)).is_some_and(|it| it.open);
        let only_ward = meanings.iter().all(|meaning| matches!(meaning, Meaning::Ward(_)));
        match meanings.first() {
            _ if name.quoted || (open && only_ward && self.in_model()) => Some(self.text(name)),
            Some(&meaning) => self.meaning(meaning, name),
            None => self.unknown(name, wanted),
        }
    }

    /// Every meaning, the nearest first.
    fn meanings(&self, name: &Name) -> Vec<Meaning> {
        let text = name.text.as_str();
        let item = self.spaces[self.scope.module.index()].items.get(text).copied();
        let value = item.filter(|&item| self.entries[item].rule().is_none());
        let contract =
            item.filter(|&item| self.entries[item].rule().is_some_and(|rule| rule.contract));
        let ward = |is: Type| {
            let known = self.in_model() && self.declared(is)?.names.contains(text);
            known.then_some(Meaning::Ward(is))
        };
        let mut meanings = Vec::new();
        let local = self.local(None, text).filter(|_| !name.quoted);
        meanings.extend(local.map(Meaning::Local).or(value.map(Meaning::Item)));
        if !name.quoted {
            let constants = (0..CONSTANTS.len()).filter(|&index| CONSTANTS[index].0 == text);
            meanings.extend(constants.map(Meaning::Constant));
        }
        meanings.extend(
            [
                ward(Type::Shifts),
                ward(Type::Staff),
                contract.map(Meaning::Item),
                ward(Type::Skills),
            ]
            .into_iter()
            .flatten(),
        );
        meanings
    }

    fn meaning(&mut self, meaning: Meaning, name: &Name) -> Option<Typed> {
        let (node, is) = match meaning {
            Meaning::Local(slot) => (Node::Local(slot), self.scope.locals[slot].holds?),
            Meaning::Item(item) => (Node::Item(item), self.item_type(item, name.span)?),
            Meaning::Constant(index) => (Node::Constant(CONSTANTS[index].1), CONSTANTS[index].2),
            Meaning::Ward(is) => {
                (Node::Convert(Type::Text, is, Box::new(self.text(name).expr)), is)
            }
        };
        Some(self.typed(name.span, node, is))
    }

    fn item_type(&mut self, item: ItemId, span: Span) -> Option<Type> {
        match self.entries[item].rule() {
            Some(rule) if rule.contract => return Some(Type::Staff),
            Some(rule) => return self.not_a_value(&rule.name.text, span),
            None => self.check_item(item, self.at(span)),
        }
        match self.entries[item].item {
            Some(Item::Value(_, is)) => Some(is),
            _ => None,
        }
    }

    pub(super) fn not_a_value<T>(&mut self, rule: &str, span: Span) -> Option<T> {
        let message = format!("{} is a rule, not a value", quoted(rule));
        self.error(span, message, "put `apply` before it, on a line of its own")
    }

    /// A row's column, or a value that a module defines.
    pub(super) fn member(&mut self, owner: &Name, name: &Name) -> Option<Typed> {
        let columns = self.scope.locals.iter().filter(|local| local.row == Some(&owner.text));
        let columns: Vec<_> = columns.map(|local| local.name).collect();
        let meaning = if columns.is_empty() {
            Meaning::Item(self.item(Some(owner), name, "definition")?)
        } else if let Some(slot) = self.local(Some(&owner.text), &name.text) {
            Meaning::Local(slot)
        } else {
            let message = format!("{} has no column {}", quoted(&owner.text), quoted(&name.text));
            let fault =
                self.at(name.span).fault(message, "add it to the columns after the table's name");
            return self.fail(fault.suggest(&name.text, columns));
        };
        self.meaning(meaning, &Name { span: owner.span.to(name.span), ..name.clone() })
    }

    /// An item of this module or of one that it uses. `what` names what is looked for.
    pub(super) fn item(&mut self, owner: Option<&Name>, name: &Name, what: &str) -> Option<ItemId> {
        let module = owner.map_or(Some(self.scope.module), |owner| self.module(owner))?;
        let space = &self.spaces[module.index()];
        if let Some(&item) = space.items.get(&*name.text) {
            return Some(item);
        } else if self.in_doubt(module, name) {
            return None;
        }
        let place = owner.map_or(String::new(), |owner| format!(" in {}", quoted(&owner.text)));
        let message = format!("there is no {what} {}{place}", quoted(&name.text));
        let holder = space.imports.iter().find(|(_, (_, module))| {
            module.is_some_and(|module| self.spaces[module.index()].items.contains_key(&*name.text))
        });
        let fault = self.at(name.span).fault(message, "check its name, or define it");
        let mut fault = fault.suggest(&name.text, space.items.keys().copied());
        if let (Some((alias, _)), None) = (holder, owner) {
            fault.help = format!("did you mean `{alias}.{}`?", name.text);
        }
        self.fail(fault)
    }

    fn module(&mut self, alias: &Name) -> Option<SourceId> {
        let imports = &self.spaces[self.scope.module.index()].imports;
        if let Some(&(_, module)) = imports.get(&*alias.text) {
            return module;
        } else if self.in_doubt(self.scope.module, alias) {
            return None;
        }
        let message = format!("there is no module or table row {}", quoted(&alias.text));
        let fault = self
            .at(alias.span)
            .fault(message, "bring a module in with `use`, as in `use std.ward`");
        let rows = self.scope.locals.iter().filter_map(|local| local.row);
        let fault = fault.suggest(&alias.text, imports.keys().copied().chain(rows));
        self.fail(fault)
    }

    /// Whether a broken statement, or a file that could not be read, may have declared the name.
    fn in_doubt(&self, module: SourceId, name: &Name) -> bool {
        let doubtful = &self.spaces[module.index()].doubtful;
        self.report.failed()
            && (doubtful.contains(&name.text) || (name.quoted && !doubtful.is_empty()))
    }

    fn unknown(&mut self, name: &Name, wanted: Option<Type>) -> Option<Typed> {
        let (text, space) = (name.text.as_str(), &self.spaces[self.scope.module.index()]);
        if self.in_doubt(self.scope.module, name) {
            return None;
        } else if space.items.contains_key(text) {
            return self.not_a_value(text, name.span);
        }
        let (what, keyword) = match wanted {
            Some(Type::Shifts) => ("shift", "shift"),
            Some(Type::Staff) => ("person or group", "staff"),
            Some(Type::Skills) => ("skill", "skill"),
            Some(Type::Days) => ("set of days", "days"),
            _ => ("value", "let"),
        };
        let help = if self.in_model() && wanted.is_none() && self.ward.iter().any(|it| it.open) {
            "define it with `let`; a name from a table or a loop needs quotes here".into()
        } else if self.role == Role::Test && self.in_model() && wanted == Some(Type::Staff) {
            "declare them with `staff` in the test, which does not take a model's people".into()
        } else if self.in_model() && self.role != Role::Library {
            format!("declare it with `{keyword}`")
        } else {
            "a library does not see the model's names; take it as a parameter".into()
        };
        let locals =
            self.scope.locals.iter().filter(|local| local.row.is_none()).map(|local| local.name);
        let ward =
            self.ward.iter().filter(|_| self.in_model()).flat_map(|it| it.names.iter().copied());
        let constants = CONSTANTS.iter().map(|constant| constant.0);
        let is_value = |item: ItemId| self.entries[item].rule().is_none_or(|rule| rule.contract);
        let values = space.items.iter().filter(|it| is_value(*it.1)).map(|it| *it.0);
        let known = locals.chain(values).chain(ward).chain(constants);
        let fault =
            self.at(name.span).fault(format!("there is no {what} called {}", quoted(text)), help);
        let mut fault = fault.suggest(text, known);
        if let Some(help) = habit(text, wanted) {
            fault.help = help;
        }
        self.fail(fault)
    }
}

/// The help for a word that people often reach for, and that names nothing here.
fn habit(word: &str, wanted: Option<Type>) -> Option<String> {
    let mut constants = CONSTANTS.iter().map(|constant| constant.0);
    let meant = match (word, wanted) {
        ("weekends", Some(Type::Days)) => "weekend",
        ("weekday" | "weekdays", _) => "Mon..Fri",
        ("all" | "everybody" | "staff", Some(Type::Staff)) => "everyone",
        ("h" | "hour" | "hours", Some(Type::Duration)) => "1h",
        ("min" | "minute" | "minutes", Some(Type::Duration)) => "1min",
        ("then" | "followed", Some(Type::Shifts)) => {
            return Some(
                "a pattern lists its days with only spaces between, as in `Night Early`".into(),
            );
        }
        ("from" | "until", Some(Type::Shifts)) => {
            return Some("give days like `on 2027-03-05..last_day`".into());
        }
        ("rest", _) => "rest()",
        ("by", Some(Type::Shifts)) => return Some("write it like `cover(Early, by: Ada)`".into()),
        _ if FUNCTIONS.iter().any(|function| function.0 == word) => {
            return Some(format!("put parentheses directly after it, as in `{word}(...)`"));
        }
        _ => constants.find(|day| word.ends_with("day") && word.starts_with(day))?,
    };
    Some(format!("did you mean `{meant}`?"))
}
