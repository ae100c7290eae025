//! A library's reference in Markdown, from its `##` comments.

mod markdown;

use indexmap::IndexSet;

use crate::check::cases::{Defined, File};
use crate::syntax::one_line;
use crate::syntax::tree::{SOURCE, Span, Statement, StatementKind as Kind};
use markdown::{fenced, inline, link_to, plain, prose};

/// A signature that is longer has a line for each parameter.
const WIDTH: usize = 90;

const NOTICE: &str =
    "<!-- Written by `roster doc`. To change it, edit the comments in the source. -->";

/// The page for these files, each with its name and its [`section`].
pub fn page(title: &str, sections: &[(String, String)]) -> String {
    let contents: Vec<_> =
        sections.iter().map(|(name, _)| format!("- {}", link_to(name))).collect();
    let mut blocks = vec![format!("# {}", plain(title)), NOTICE.into()];
    blocks.extend((sections.len() > 1).then(|| contents.join("\n")));
    blocks.extend(sections.iter().map(|(_, section)| section.clone()));
    blocks.join("\n\n") + "\n"
}

/// The comment that opens the file, and then each of its definitions.
pub fn section(name: &str, file: &File) -> String {
    let mut blocks = vec![format!("## {}", plain(name))];
    blocks.extend(prose(&opening(file)));
    let mut rules = file.rules.iter();
    for statement in &file.tree().statements {
        let (name, signature, rule) = match &statement.kind {
            Kind::Define { name, .. } => (name, vec![code(file, statement.span)], None),
            Kind::Rule(_) => {
                let Some(defined) = rules.next() else { continue };
                (&defined.rule.name, signature(file, defined), Some(defined))
            }
            _ => continue,
        };
        blocks.extend([format!("### {}", plain(&name.text)), fenced(&signature)]);
        blocks.extend(prose(&doc(file, statement)));
        blocks.extend(rule.into_iter().flat_map(|rule| details(file, rule)));
    }
    blocks.join("\n\n")
}

/// The `##` lines before the first statement, unless they document that; or else the `#` lines there.
fn opening<'a>(file: &File<'a>) -> Vec<&'a str> {
    let first = file.tree().statements.first();
    let own = first.filter(|first| matches!(first.kind, Kind::Language(_) | Kind::Use { .. }));
    if let Some(lines) = own.map(|first| doc(file, first)).filter(|lines| !lines.is_empty()) {
        return lines;
    }
    let comments = &file.tree().comments[..first.map_or(0, |first| first.comments.end)];
    let lines = comments.iter().map(|span| &file.source().text[span.start + 1..span.end]);
    lines.filter(|line| !line.starts_with('#')).map(str::trim).collect()
}

/// The lines of its `##` comment, with a citation as a paragraph of its own.
fn doc<'a>(file: &File<'a>, statement: &Statement) -> Vec<&'a str> {
    let lines = file.tree().doc(statement, &file.source().text);
    let apart =
        |line: &'a str| if line.starts_with(SOURCE) { vec!["", line, ""] } else { vec![line] };
    lines.flat_map(apart).collect()
}

fn code(file: &File, span: Span) -> String {
    let text = &file.source().text[span.range()];
    if text.contains('\n') { one_line(text) } else { text.into() }
}

fn signature(file: &File, Defined { rule, .. }: &Defined) -> Vec<String> {
    let keyword = if rule.contract { "contract" } else { "rule" };
    let head = format!("{keyword} {}", code(file, rule.name.span));
    let parameters = rule.parameters.iter().map(|it| {
        let default = it.default.as_ref().map(|value| format!(" = {}", code(file, value.span)));
        format!("{}: {}{}", it.name.text, it.annotation.text, default.unwrap_or_default())
    });
    let parameters: Vec<_> = parameters.collect();
    let line = format!("{head}({})", parameters.join(", "));
    if parameters.is_empty() {
        vec![head]
    } else if line.chars().count() <= WIDTH {
        vec![line]
    } else {
        let lines = parameters.iter().map(|parameter| format!("  {parameter},"));
        [head + "("].into_iter().chain(lines).chain([")".into()]).collect()
    }
}

/// Where a rule is applied, what it applies in turn, and the names that its lines have in reports.
fn details(file: &File, defined: &Defined) -> Vec<String> {
    let mut inside = Vec::new();
    gather(defined.statement, &mut inside);
    let applied = inside.iter().filter_map(|statement| match &statement.kind {
        Kind::Apply { call, .. } => code(file, call.span).split('(').next().map(plain),
        _ => None,
    });
    let applied: Vec<_> = applied.collect::<IndexSet<_>>().into_iter().collect();
    let mut facts = Vec::new();
    facts.extend(
        defined
            .personal
            .filter(|_| !defined.rule.contract)
            .map(|personal| format!("About {}.", if personal { "one person" } else { "the ward" })),
    );
    facts.extend((!applied.is_empty()).then(|| format!("It applies {}.", applied.join(", "))));

    let named = inside.iter().filter(|statement| !matches!(statement.kind, Kind::Define { .. }));
    let names = named.map(|statement| prose_item(&doc(file, statement)));
    let names: Vec<_> = names.flatten().collect::<IndexSet<_>>().into_iter().collect();
    facts.extend((!names.is_empty()).then(|| "In reports:".to_string()));
    [facts.join(" "), names.join("\n")].into_iter().filter(|block| !block.is_empty()).collect()
}

/// A comment as an item of a list, with its first paragraph, which is a name, set off from the others.
fn prose_item(lines: &[&str]) -> Option<String> {
    let paragraphs = lines.split(|line| line.is_empty()).filter(|lines| !lines.is_empty());
    let paragraphs: Vec<_> = paragraphs.map(|lines| inline(&lines.join(" "))).collect();
    (!paragraphs.is_empty()).then(|| format!("- {}", paragraphs.join(" — ")))
}

fn gather<'a>(statement: &'a Statement, inside: &mut Vec<&'a Statement>) {
    for inner in statement.blocks().into_iter().flatten() {
        inside.push(inner);
        gather(inner, inside);
    }
}
