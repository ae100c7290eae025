//! The names that a file declares, and where each can be used.

use std::ops::Range;

use super::site::braces;
use crate::check::{Analysis, NAMED, Type};
use crate::model::{Model, SourceId};
use crate::syntax::tree::{Expr, Name, Parameter, SOURCE, Span, Statement, StatementKind};
use crate::syntax::{one_line, quote_name};

pub const EVERYWHERE: Range<usize> = 0..usize::MAX;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Value,
    Parameter,
    Rule,
    Contract,
    /// A shift, a person or a skill.
    Ward,
    /// Its source, unless that could not be read.
    Module(Option<SourceId>),
    /// The name of a table's row. Its members are the columns.
    Row,
    Function,
    Constant,
    Type,
    Keyword,
}

#[derive(Clone)]
pub struct Symbol {
    pub name: String,
    pub kind: Kind,
    pub is: Option<Type>,
    /// Source text that says what it is.
    pub signature: String,
    /// Markdown.
    pub doc: String,
    pub place: Option<(SourceId, Span)>,
    /// The bytes of its file in which it can be named.
    pub reach: Range<usize>,
    /// Its parameters or columns.
    pub members: Vec<Symbol>,
}

impl Symbol {
    pub fn new(name: &str, kind: Kind, signature: String, doc: &str) -> Self {
        let (name, doc, members) = (name.into(), doc.into(), Vec::new());
        Self { name, kind, is: None, signature, doc, place: None, reach: EVERYWHERE, members }
    }

    /// Whether `word`, bare or in quotes, is its name.
    pub fn is_called(&self, word: &str) -> bool {
        let inner = word.strip_prefix('"').and_then(|word| word.strip_suffix('"'));
        let may_be_quoted =
            self.reach == EVERYWHERE && self.place.is_some() || self.kind == Kind::Ward;
        match inner {
            Some(inner) => may_be_quoted && (self.name == inner || quote_name(&self.name) == word),
            None => self.name == word,
        }
    }
}

/// `name: Type`, or the type in words if the language has no name for it.
pub fn typed(name: &str, is: Option<Type>) -> String {
    match (is, NAMED.iter().find(|named| Some(named.1) == is)) {
        (_, Some((word, _))) => format!("{name}: {word}"),
        (Some(is), None) => format!("{name} # {}", is.words()),
        (None, None) => name.into(),
    }
}

/// The shifts, people and skills, with those that come from tables and loops.
pub fn of_model(model: &Model) -> Vec<Symbol> {
    let shifts = model.shifts.iter().skip(1).map(|it| (it.name.as_str(), Type::Shifts));
    let staff = model
        .staff
        .iter()
        .map(|it| (it.pool.as_ref().map_or(&*it.name, |pool| &pool.name), Type::Staff));
    let skills = model.skills.iter().map(|it| (it.as_str(), Type::Skills));
    let symbol = |(name, is): (&str, _)| {
        let signature = typed(&quote_name(name), Some(is));
        Symbol { is: Some(is), ..Symbol::new(name, Kind::Ward, signature, "") }
    };
    let mut names: Vec<_> = shifts.chain(staff).chain(skills).collect();
    // A design's variants, and a pool's seats, stand together under one name.
    names.dedup();
    names.into_iter().map(symbol).collect()
}

/// All that a module declares, in its order.
pub fn of_module(analysis: &Analysis, source: SourceId) -> Vec<Symbol> {
    let (module, text) = (&analysis.modules[source.index()], &*analysis.sources[source].text);
    let mut outline = Outline { analysis, source, text, braces: braces(text), symbols: Vec::new() };
    for (name, target) in &module.imports {
        let file = target.map(|target| &analysis.sources[target]);
        let signature = file.map_or(String::new(), |file| format!("# {}", file.name));
        let mut symbol = outline.symbol(name, Kind::Module(*target), signature);
        symbol.doc = file.map_or(String::new(), |file| opening_comment(&file.text));
        outline.symbols.push(symbol);
    }
    outline.block(&module.tree.statements, false, &EVERYWHERE);
    outline.symbols
}

fn opening_comment(text: &str) -> String {
    let lines = text.lines().take_while(|line| line.starts_with('#'));
    lines.map(|line| line.trim_start_matches('#').trim()).collect::<Vec<_>>().join("\n")
}

struct Outline<'a> {
    analysis: &'a Analysis,
    source: SourceId,
    text: &'a str,
    braces: Vec<Range<usize>>,
    symbols: Vec<Symbol>,
}

impl Outline<'_> {
    /// `ward` is the reach of the shifts, people and skills that are declared here.
    fn block(&mut self, statements: &[Statement], nested: bool, ward: &Range<usize>) {
        let around = statements.first().filter(|_| nested).map(|it| self.around(it.span.start));
        for statement in statements {
            let tree = &self.analysis.modules[self.source.index()].tree;
            let doc = tree.doc(statement, self.text).collect::<Vec<_>>().join("\n");
            let doc = doc.replace(&format!("\n{SOURCE}"), &format!("\n\n{SOURCE}"));
            let declared = self.declared(statement, around.as_ref(), ward);
            self.symbols.extend(declared.into_iter().map(|it| Symbol { doc: doc.clone(), ..it }));
            if let StatementKind::Rule(rule) = &statement.kind {
                self.symbols.extend(self.parameters(&rule.parameters, statement));
            }
            let is_test = matches!(statement.kind, StatementKind::Test { .. });
            let ward = if is_test { self.with_block(statement) } else { ward.clone() };
            statement.blocks().into_iter().for_each(|block| self.block(block, true, &ward));
        }
    }

    fn declared(
        &self,
        statement: &Statement,
        around: Option<&Range<usize>>,
        ward: &Range<usize>,
    ) -> Vec<Symbol> {
        let line = || one_line(&self.text[statement.span.range()]);
        let of_ward = |names: &[Expr], is| {
            let names = names.iter().filter_map(Expr::name);
            let symbols = names.map(|name| {
                let signature = if is == Type::Skills {
                    format!("skill {}", &self.text[name.span.range()])
                } else {
                    line()
                };
                self.symbol(name, Kind::Ward, signature)
            });
            symbols.map(|it| Symbol { is: Some(is), reach: ward.clone(), ..it }).collect()
        };
        let one = std::slice::from_ref;
        match &statement.kind {
            StatementKind::Shift(shift) => of_ward(one(&shift.name), Type::Shifts),
            StatementKind::Combination { name, .. }
            | StatementKind::Design { name, .. }
            | StatementKind::Leave { name, .. } => of_ward(one(name), Type::Shifts),
            StatementKind::Staff(staff) => of_ward(one(&staff.name), Type::Staff),
            StatementKind::Skills(names) => of_ward(names, Type::Skills),
            StatementKind::Define { name, annotation, value } => {
                let is = annotation.as_ref().map_or_else(|| self.type_at(value.span), named);
                let written = one_line(&self.text[value.span.range()]);
                let head = typed(&self.text[name.span.range()], is);
                let signature = match head.split_once(" # ").filter(|_| !name.quoted) {
                    Some((head, words)) => format!("let {head} = {written} # {words}"),
                    None => format!("let {head} = {written}"),
                };
                let reach = around.map_or(EVERYWHERE, |block| statement.span.end..block.end);
                vec![Symbol { is, reach, ..self.symbol(name, Kind::Value, signature) }]
            }
            StatementKind::Rule(rule) => {
                let kind = if rule.contract { Kind::Contract } else { Kind::Rule };
                let members = self.parameters(&rule.parameters, statement);
                let is = rule.contract.then_some(Type::Staff);
                vec![Symbol { is, members, ..self.symbol(&rule.name, kind, tidy(&line())) }]
            }
            StatementKind::ForRows { name, columns, across, .. } => {
                let lists = std::iter::once(columns).chain(across);
                let members = lists.flat_map(|list| self.parameters(list, statement)).collect();
                let reach = self.with_block(statement);
                vec![Symbol { members, reach, ..self.symbol(name, Kind::Row, tidy(&line())) }]
            }
            StatementKind::Extend(name) => {
                let base = self.analysis.modules[self.source.index()].base.flatten();
                vec![Symbol { reach: 0..0, ..self.symbol(name, Kind::Module(base), line()) }]
            }
            StatementKind::ForEach { name, .. } => {
                let (is, reach) = (self.type_at(name.span), self.with_block(statement));
                let reach = statement.span.end..reach.end;
                vec![Symbol { is, reach, ..self.symbol(name, Kind::Value, typed(&name.text, is)) }]
            }
            _ => Vec::new(),
        }
    }

    fn parameters(&self, parameters: &[Parameter], of: &Statement) -> Vec<Symbol> {
        let symbol = |Parameter { name, annotation, default, header }: &Parameter| {
            let last = header.as_ref().map(|it| it.span).or(default.as_ref().map(|it| it.span));
            let written = name.span.to(last.unwrap_or(annotation.span));
            let symbol = self.symbol(name, Kind::Parameter, one_line(&self.text[written.range()]));
            Symbol { is: named(annotation), reach: written.end..self.with_block(of).end, ..symbol }
        };
        parameters.iter().map(symbol).collect()
    }

    fn symbol(&self, name: &Name, kind: Kind, signature: String) -> Symbol {
        let place = Some((self.source, name.span));
        Symbol { place, ..Symbol::new(&name.text, kind, signature, "") }
    }

    fn type_at(&self, span: Span) -> Option<Type> {
        self.analysis.type_at(self.source, span)
    }

    /// From a statement's start to the end of its first block.
    fn with_block(&self, statement: &Statement) -> Range<usize> {
        let block = self.braces.partition_point(|block| block.start < statement.span.end);
        statement.span.start..self.braces.get(block).map_or(usize::MAX, |block| block.end)
    }

    /// The innermost block around a place.
    fn around(&self, offset: usize) -> Range<usize> {
        let before = &self.braces[..self.braces.partition_point(|block| block.start < offset)];
        before.iter().rfind(|block| block.contains(&offset)).cloned().unwrap_or(EVERYWHERE)
    }
}

fn named(annotation: &Name) -> Option<Type> {
    NAMED.iter().find(|named| named.0 == annotation.text).map(|named| named.1)
}

/// Without the gaps that a list of one parameter to a line leaves.
fn tidy(head: &str) -> String {
    head.replace("( ", "(").replace(", )", ")").replace(" )", ")")
}
