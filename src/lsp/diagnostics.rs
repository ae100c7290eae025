//! The checker's errors and warnings, each shown in the file that was checked.
//!
//! One that lies in a library or a table is shown at the line that leads there, with a link.

use std::ops::Range;
use std::path::Path;

use indexmap::IndexSet;
use lsp_types::{DiagnosticRelatedInformation, DiagnosticSeverity, Location, Position, Url};

use super::lines::Lines;
use crate::check::{Analysis, ROOT};
use crate::diagnostic::Diagnostic;
use crate::model::{Source, SourceId};
use crate::syntax::tree::StatementKind;
use crate::syntax::words;

type UriOf<'a> = &'a dyn Fn(&Source) -> Option<Url>;

pub fn all(analysis: &Analysis, uri_of: UriOf) -> Vec<lsp_types::Diagnostic> {
    let root = analysis.sources.iter().next();
    let lines = Lines::new(root.map_or("", |root| &root.text));
    let is_here =
        |it: &Diagnostic| it.file().is_some() && it.file() == root.map(|root| &*root.name);
    let mut seen = IndexSet::new();
    let shown = analysis.diagnostics.iter().filter_map(|diagnostic| {
        let parts = || std::iter::once(diagnostic).chain(diagnostic.notes());
        let span = parts().find(|part| is_here(part)).and_then(Diagnostic::span);
        let span = span.or_else(|| way_to(analysis, diagnostic.file()?)).unwrap_or_default();
        let mut message = match (diagnostic.file(), diagnostic.line()) {
            (Some(file), Some(line)) if !is_here(diagnostic) => {
                format!("{}:{line}: {diagnostic}", file_name(file))
            }
            _ => diagnostic.to_string(),
        };
        message.extend(diagnostic.help().map(|help| format!("\nhelp: {help}")));
        // Tests repeat the errors of what they share.
        seen.insert((span.clone(), message.clone())).then_some(())?;

        let related = parts().skip(usize::from(is_here(diagnostic))).filter_map(|part| {
            let location = location(analysis, part, uri_of)?;
            Some(DiagnosticRelatedInformation { location, message: part.to_string() })
        });
        let severity = if diagnostic.is_error() {
            DiagnosticSeverity::ERROR
        } else {
            DiagnosticSeverity::WARNING
        };
        Some(lsp_types::Diagnostic {
            range: lines.range(span),
            severity: Some(severity),
            source: Some("roster".into()),
            message,
            related_information: Some(related.collect()),
            ..Default::default()
        })
    });
    shown.collect()
}

fn file_name(path: &str) -> &str {
    Path::new(path).file_name().and_then(|name| name.to_str()).unwrap_or(path)
}

fn location(analysis: &Analysis, part: &Diagnostic, uri_of: UriOf) -> Option<Location> {
    let index = analysis.sources.iter().position(|source| Some(&*source.name) == part.file())?;
    let source = &analysis.sources[SourceId(index as u32)];
    let range = if index < analysis.modules.len() {
        Lines::new(&source.text).range(part.span()?)
    } else {
        // A table's text is not that of its file, so only the row is known.
        let row = Position::new(part.line()?.saturating_sub(1) as u32, 0);
        lsp_types::Range::new(row, row)
    };
    Some(Location::new(uri_of(source)?, range))
}

/// The name in the `use` or `extend` line that leads to this file, or else the first text that names it.
fn way_to(analysis: &Analysis, file: &str) -> Option<Range<usize>> {
    let root = analysis.modules.first()?;
    // Files are numbered as they are first reached, so each `use` line owns a stretch of numbers.
    let index = analysis.sources.iter().position(|source| source.name == file);
    if let Some(index) = index.filter(|&index| index < analysis.modules.len()) {
        let used =
            root.imports.iter().filter_map(|(name, used)| Some(((*used)?.index(), name.span)));
        let base = root.tree.statements.iter().find_map(|statement| match &statement.kind {
            StatementKind::Extend(name) => Some((root.base??.index(), name.span)),
            _ => None,
        });
        let used = used.chain(base);
        let owner = used.filter(|&(first, _)| first <= index).max_by_key(|&(first, _)| first);
        if let Some((_, name)) = owner {
            return Some(name.range());
        }
    }
    let text = &analysis.sources[ROOT].text;
    words(text).map(|word| word.range()).find(|word| {
        let quoted = text[word.clone()].strip_prefix('"').and_then(|it| it.strip_suffix('"'));
        quoted.is_some_and(|path| file_name(path) == file_name(file))
    })
}
