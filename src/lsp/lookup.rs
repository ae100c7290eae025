//! What the name at the cursor stands for: hover, and go to definition.

use std::cmp::Reverse;

use lsp_types::{Hover, HoverContents, MarkupContent, MarkupKind, Position};

use super::built_in;
use super::lines::Lines;
use super::site::{Path, Site};
use super::symbols::{self, EVERYWHERE, Kind, Symbol, typed};
use crate::check::{Analysis, ROOT, model_files};
use crate::model::SourceId;
use crate::syntax::tree::{Span, StatementKind};

/// The cursor in a file, and the names around it.
pub struct Scope<'a> {
    pub analysis: &'a Analysis,
    pub cursor: Position,
    pub site: Site<'a>,
    pub lines: Lines<'a>,
    text: &'a str,
    declared: Vec<Symbol>,
    /// Shifts, people and skills, some of which the file itself may not name.
    ward: &'a [Symbol],
}

impl<'a> Scope<'a> {
    pub fn new(analysis: &'a Analysis, ward: &'a [Symbol], cursor: Position) -> Option<Self> {
        analysis.modules.first()?;
        let text = &*analysis.sources[ROOT].text;
        let lines = Lines::new(text);
        let site = Site::new(text, lines.offset(cursor));
        let mut declared = symbols::of_module(analysis, ROOT);
        let bases = model_files(&analysis.modules).into_iter().skip(1);
        declared.extend(bases.flat_map(|base| exported(analysis, base)));
        Some(Self { analysis, cursor, site, lines, text, declared, ward })
    }

    /// All that can be named here after this owner, the nearest first.
    pub fn visible(&self, owner: Option<&str>) -> Vec<Symbol> {
        let reaches = |symbol: &&Symbol| symbol.reach.contains(&self.site.word.start);
        let mut near: Vec<_> = self.declared.iter().filter(reaches).collect();
        near.sort_by_key(|symbol| (Reverse(symbol.reach.start), symbol.kind == Kind::Ward));
        let Some(owner) = owner else {
            let built_in = built_in::constants().chain(built_in::functions());
            return near.into_iter().cloned().chain(built_in).chain(self.ward.to_vec()).collect();
        };
        let members = near.iter().filter(|it| it.is_called(owner)).find_map(|it| match it.kind {
            Kind::Row => Some(it.members.clone()),
            Kind::Module(source) => Some(exported(self.analysis, source?)),
            _ => None,
        });
        members.unwrap_or_default()
    }

    /// The parameters of the call that the cursor is in.
    pub fn parameters(&self) -> Vec<Symbol> {
        let Some(Path { owner, name }) = self.site.callee else { return Vec::new() };
        let mut callees = self.visible(owner);
        callees.retain(|it| it.is_called(name) && !it.members.is_empty() && it.kind != Kind::Row);
        // Only the outermost call of an `apply` or a `staff` line is that of a rule.
        let count = |sign| self.site.before.iter().filter(|&&word| word == sign).count();
        let is_rule = matches!(self.site.before[..], ["apply" | "staff" | "pool", ..])
            && count("(") == count(")") + 1;
        callees.sort_by_key(|it| (it.kind == Kind::Function) == is_rule);
        callees.into_iter().next().map_or(Vec::new(), |callee| callee.members)
    }

    fn symbol(&self) -> Option<Symbol> {
        let Site { word, path, .. } = self.site;
        let all = self.declared.iter().flat_map(|it| std::iter::once(it).chain(&it.members));
        if let Some(declared) = all.into_iter().find(|it| it.place == Some((ROOT, word))) {
            return Some(declared.clone());
        } else if let Some(module) = self.used_here() {
            return Some(module.clone());
        }
        let after = &self.text[word.end..];
        let mut found = if self.site.before.is_empty() && path.owner.is_none() {
            built_in::statements().collect()
        } else if self.site.names_type() {
            built_in::types().collect()
        } else if self.site.starts_argument() && after.trim_start_matches(' ').starts_with(':') {
            self.parameters()
        } else {
            self.visible(path.owner)
        };
        let is_owner = after.starts_with('.') && !after.starts_with("..");
        let names_rule = self.site.names_rule() && !is_owner;
        let is_function = after.starts_with('(') && !names_rule;
        found.retain(|symbol| {
            symbol.is_called(path.name)
                && is_owner == matches!(symbol.kind, Kind::Module(_) | Kind::Row)
                && is_function == (symbol.kind == Kind::Function)
                && (names_rule == (symbol.kind == Kind::Rule) || symbol.kind == Kind::Contract)
        });
        // A shift, a person and a skill may share a name. The checker knows which is meant.
        let is = self.analysis.type_at(ROOT, word);
        let meant = found.iter().position(|symbol| is.is_some() && symbol.is == is);
        found.into_iter().nth(meant.unwrap_or(0))
    }

    /// The module of the `use` line that the cursor is in, past its keyword.
    fn used_here(&self) -> Option<&Symbol> {
        let statements = &self.analysis.modules[ROOT.index()].tree.statements;
        let line = statements.iter().find(|statement| {
            matches!(statement.kind, StatementKind::Use { .. })
                && (statement.span.start + 1..statement.span.end).contains(&self.site.word.start)
        })?;
        let is_here = |it: &&Symbol| it.place.is_some_and(|(_, name)| name.end == line.span.end);
        self.declared.iter().find(is_here)
    }
}

/// What a file that uses or extends this one can name in it.
fn exported(analysis: &Analysis, source: SourceId) -> Vec<Symbol> {
    let mut all = symbols::of_module(analysis, source);
    all.retain(|it| it.reach == EVERYWHERE && !matches!(it.kind, Kind::Module(_)));
    all
}

pub fn definition(scope: &Scope) -> Option<(SourceId, Span)> {
    let symbol = scope.symbol()?;
    match symbol.kind {
        Kind::Module(source) => Some((source?, Span::default())),
        _ => symbol.place,
    }
}

pub fn hover(scope: &Scope) -> Option<Hover> {
    let Site { word, path, .. } = scope.site;
    let (signature, doc) = match scope.symbol() {
        Some(symbol) => (symbol.signature, symbol.doc),
        None => (typed(path.name, Some(scope.analysis.type_at(ROOT, word)?)), String::new()),
    };
    // On one line, the code cannot close its fence.
    let code = signature.replace(char::is_control, " ");
    let contents = markdown(&format!("```roster\n{code}\n```\n\n"), &doc);
    Some(Hover {
        contents: HoverContents::Markup(contents),
        range: Some(scope.lines.range(word.range())),
    })
}

/// A library's comment must not make the editor fetch a picture.
pub fn markdown(head: &str, doc: &str) -> MarkupContent {
    let doc = doc.replace("![", "!\u{2060}[").replace("<img", "&lt;img");
    MarkupContent { kind: MarkupKind::Markdown, value: format!("{head}{doc}").trim_end().into() }
}
