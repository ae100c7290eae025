//! The sources read so far, and what is wrong with them.

use rustc_hash::FxHashMap;

use super::libraries::Libraries;
use super::limits;
use super::types::Type;
use crate::diagnostic::{Diagnostic, closest, quoted};
use crate::model::{Keyed, Place, Source, SourceId};
use crate::syntax::tree::Span;

/// A span, and the source that it lies in.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct At {
    pub source: SourceId,
    pub span: Span,
}

/// An error that is not yet reported.
#[derive(Clone, Debug)]
pub struct Fault {
    pub at: At,
    pub message: String,
    pub help: String,
    /// An earlier declaration that it clashes with.
    first: Option<Box<Place>>,
}

impl At {
    pub fn fault(self, message: impl Into<String>, help: impl Into<String>) -> Fault {
        Fault { at: self, message: message.into(), help: help.into(), first: None }
    }

    pub fn twice(self, name: &str, first: Place) -> Fault {
        self.fault(format!("{} is declared twice", quoted(name)), "rename or remove one of them")
            .after(first)
    }

    pub fn backwards(self) -> Fault {
        self.fault("this range ends below its start", "write the lower limit first")
    }

    pub fn negative(self) -> Fault {
        self.fault("this cannot be negative", "give 0 or more")
    }

    pub fn never_met(self) -> Fault {
        self.fault("this maximum is below zero, so it can never be met", "raise it")
    }

    pub fn too_deep(self) -> Fault {
        let message =
            format!("definitions and expressions are nested more than {} deep", limits::DEPTH);
        self.fault(message, "shorten the chain of names that lead to one another")
    }
}

impl Fault {
    /// Shows the earlier statement that it clashes with.
    pub fn after(self, first: Place) -> Self {
        Self { first: Some(Box::new(first)), ..self }
    }

    /// Replaces the help with "did you mean", if one of `known` is close to `name`.
    pub fn suggest<'a>(mut self, name: &str, known: impl IntoIterator<Item = &'a str>) -> Self {
        if let Some(near) = closest(name, known).filter(|&near| near != name) {
            self.help = format!("did you mean {}?", quoted(near));
        }
        self
    }
}

#[derive(Clone, Default)]
pub struct Report {
    pub sources: Keyed<SourceId, Source>,
    pub libraries: Libraries,
    /// Where each line of each source starts.
    lines: Keyed<SourceId, Vec<usize>>,
    /// The type of each expression and local name, if an editor wants them.
    pub types: Option<FxHashMap<At, Type>>,
    diagnostics: Vec<Diagnostic>,
    errors: usize,
    warnings: usize,
}

impl Report {
    pub fn add_source(&mut self, source: Source) -> SourceId {
        let breaks = source.text.match_indices('\n').map(|(at, _)| at + 1);
        self.lines.push(std::iter::once(0).chain(breaks).collect());
        self.sources.push(source)
    }

    pub fn place(&self, at: At) -> Place {
        let line = self.lines[at.source].partition_point(|&start| start <= at.span.start);
        Place { source: at.source, line: line as u32, span: at.span.range() }
    }

    pub fn text(&self, at: At) -> &str {
        &self.sources[at.source].text[at.span.range()]
    }

    pub fn note_type(&mut self, at: At, is: Option<Type>) {
        if let (Some(types), Some(is)) = (&mut self.types, is) {
            types.insert(at, is);
        }
    }

    pub fn failed(&self) -> bool {
        self.errors > 0
    }

    /// Whether further errors would not be shown.
    pub fn full(&self) -> bool {
        self.errors > limits::DIAGNOSTICS
    }

    /// The fault as an error at its place.
    pub fn describe(&self, fault: &Fault) -> Diagnostic {
        let error = Diagnostic::error(&fault.message).with_help(&fault.help);
        let error = error.at(&self.place(fault.at), &self.sources);
        fault
            .first
            .iter()
            .fold(error, |error, first| error.with_note("the first is here", first, &self.sources))
    }

    pub fn error(&mut self, fault: &Fault) {
        self.add_error(|report| report.describe(fault));
    }

    pub fn add_error(&mut self, make: impl FnOnce(&Self) -> Diagnostic) {
        self.errors += 1;
        if !self.full() {
            self.diagnostics.push(make(self));
        }
    }

    pub fn warn(&mut self, at: At, message: &str, help: &str) {
        self.add_warning(|report| {
            Diagnostic::warning(message).with_help(help).at(&report.place(at), &report.sources)
        });
    }

    pub fn add_warning(&mut self, make: impl FnOnce(&Self) -> Diagnostic) {
        self.warnings += 1;
        if self.warnings <= limits::DIAGNOSTICS {
            self.diagnostics.push(make(self));
        }
    }

    pub fn finish(mut self) -> Vec<Diagnostic> {
        if self.warnings > limits::DIAGNOSTICS {
            let more = self.warnings - limits::DIAGNOSTICS;
            self.diagnostics
                .push(Diagnostic::warning(format!("further warnings not shown: {more}")));
        }
        if self.full() {
            let stop = Diagnostic::error(format!("stopped after {} errors", limits::DIAGNOSTICS));
            self.diagnostics.push(stop.with_help("mend these, and check again"));
        }
        self.diagnostics
    }
}
