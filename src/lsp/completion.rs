//! What could be written at the cursor. The editor narrows the list by what is typed so far.

use indexmap::IndexSet;
use lsp_types::{CompletionItem, CompletionItemKind, CompletionTextEdit, Documentation, TextEdit};

use super::built_in;
use super::lookup::{Scope, markdown};
use super::site::Site;
use super::symbols::{Kind, Symbol};
use crate::syntax::quote_name;

pub fn items(scope: &Scope) -> Vec<CompletionItem> {
    let (typed, mut range) = (scope.site.path.name, scope.lines.range(scope.site.word.range()));
    let quoted = typed.starts_with('"');
    if quoted && !typed[1..].ends_with('"') {
        // A text that is not closed yet runs to the end of its line, which must not be replaced.
        range.end = scope.cursor;
    }
    let (mut seen, mut items) = (IndexSet::new(), Vec::new());
    for symbol in candidates(scope).into_iter().filter(|it| !quoted || it.kind == Kind::Ward) {
        let label = match symbol.kind {
            Kind::Ward | Kind::Value | Kind::Rule | Kind::Contract => written(&symbol.name),
            _ => symbol.name.clone(),
        };
        let label = if quoted && !label.starts_with('"') { format!("\"{label}\"") } else { label };
        if !seen.insert(label.clone()) {
            continue;
        }
        items.push(CompletionItem {
            kind: Some(icon(symbol.kind)),
            detail: Some(symbol.signature).filter(|it| !it.is_empty()),
            documentation: (!symbol.doc.is_empty())
                .then(|| Documentation::MarkupContent(markdown("", &symbol.doc))),
            sort_text: Some(format!("{:06}", items.len())),
            filter_text: (!quoted).then_some(symbol.name),
            text_edit: Some(CompletionTextEdit::Edit(TextEdit::new(range, label.clone()))),
            label,
            ..CompletionItem::default()
        });
    }
    items
}

/// A name as source text. Letters of any script need no quotes.
fn written(name: &str) -> String {
    let is_word = name.starts_with(char::is_alphabetic)
        && name.chars().all(|c| c.is_alphabetic() || c.is_ascii_digit() || c == '_');
    if is_word && !name.is_ascii() { name.into() } else { quote_name(name) }
}

fn candidates(scope: &Scope) -> Vec<Symbol> {
    let site = &scope.site;
    let owner = site.path.owner;
    let only = |wanted: &dyn Fn(Kind) -> bool| {
        scope.visible(owner).into_iter().filter(|it| wanted(it.kind)).collect::<Vec<_>>()
    };
    match site.before[..] {
        _ if site.in_comment
            || owner.unwrap_or(site.path.name).starts_with(|c: char| c.is_ascii_digit()) =>
        {
            Vec::new()
        }
        [] if owner.is_none() => built_in::statements().collect(),
        ["use", ..] => modules(scope, site),
        [
            "rule" | "contract" | "let" | "shifts" | "days" | "pattern" | "group" | "shift"
            | "leave" | "skill" | "staff" | "pool" | "test" | "language",
        ] if owner.is_none() => Vec::new(),
        _ if site.names_type() => built_in::types().collect(),
        _ if site.names_contract() => only(&|it| matches!(it, Kind::Contract | Kind::Module(_))),
        _ if site.names_rule() => {
            only(&|it| matches!(it, Kind::Rule | Kind::Contract | Kind::Module(_)))
        }
        _ if owner.is_some() => only(&|it| it != Kind::Rule),
        _ => {
            let mut all = if site.starts_argument() { scope.parameters() } else { Vec::new() };
            all.retain(|parameter| parameter.name != "as");
            all.iter_mut().for_each(|parameter| parameter.name += ":");
            all.extend(only(&|it| it != Kind::Rule));
            all.extend(built_in::inner_keywords());
            all
        }
    }
}

/// The next part of each module's name that starts as this `use` line does.
fn modules(scope: &Scope, site: &Site) -> Vec<Symbol> {
    let typed =
        site.before[1..].concat() + &site.path.owner.map_or(String::new(), |it| format!("{it}."));
    let rests = scope.analysis.usable.iter().filter_map(|name| name.strip_prefix(&typed));
    let parts = rests.filter_map(|rest| rest.split('.').next()).filter(|part| !part.is_empty());
    parts.map(|part| Symbol::new(part, Kind::Module(None), format!("{typed}{part}"), "")).collect()
}

fn icon(kind: Kind) -> CompletionItemKind {
    match kind {
        Kind::Value | Kind::Row => CompletionItemKind::VARIABLE,
        Kind::Parameter => CompletionItemKind::FIELD,
        Kind::Rule => CompletionItemKind::METHOD,
        Kind::Contract => CompletionItemKind::CLASS,
        Kind::Ward => CompletionItemKind::ENUM_MEMBER,
        Kind::Module(_) => CompletionItemKind::MODULE,
        Kind::Function => CompletionItemKind::FUNCTION,
        Kind::Constant => CompletionItemKind::CONSTANT,
        Kind::Type => CompletionItemKind::STRUCT,
        Kind::Keyword => CompletionItemKind::KEYWORD,
    }
}
