//! Errors and warnings: one lower-case line, the place, the fix, and the way that led there.

mod excerpt;
mod words;

use std::fmt;
use std::io;
use std::ops::Range;
use std::path::Path;

use miette::{GraphicalReportHandler, GraphicalTheme, LabeledSpan, Severity, SourceCode};

use crate::model::{Keyed, Origin, Place, Source, SourceId};
pub use excerpt::CELL_BREAK;
use excerpt::Excerpt;
pub use words::{closest, printable, quoted, too_new};

/// An error or a warning. It prints as its message; [`Diagnostic::render`] shows all of it.
#[derive(Clone, Debug)]
pub struct Diagnostic(Box<Parts>);

#[derive(Clone, Debug)]
struct Parts {
    severity: Severity,
    message: String,
    help: Option<String>,
    excerpt: Option<Excerpt>,
    notes: Vec<Diagnostic>,
}

impl Diagnostic {
    /// An error with no place yet.
    pub(crate) fn error(message: impl AsRef<str>) -> Self {
        Self::new(Severity::Error, message.as_ref())
    }

    /// A warning with no place yet.
    pub(crate) fn warning(message: impl AsRef<str>) -> Self {
        Self::new(Severity::Warning, message.as_ref())
    }

    fn new(severity: Severity, message: &str) -> Self {
        let message = printable(message);
        Self(Box::new(Parts { severity, message, help: None, excerpt: None, notes: Vec::new() }))
    }

    /// Why `World::read` failed, given the limit that it was called with.
    pub(crate) fn unreadable(path: &Path, error: &io::Error, limit: usize) -> Self {
        let (reason, help) = match error.kind() {
            io::ErrorKind::NotFound => {
                ("there is no such file".into(), "check its name and folder")
            }
            io::ErrorKind::IsADirectory => ("it is a folder".into(), "name a file inside it"),
            io::ErrorKind::FileTooLarge => (
                format!("it is larger than {} MiB", limit >> 20),
                "check that it is the right file",
            ),
            kind => (kind.to_string(), "check that you can open it"),
        };
        Self::error(format!("cannot read `{}`: {reason}", path.display())).with_help(help)
    }

    /// Says how to mend it. An empty text changes nothing.
    #[must_use]
    pub(crate) fn with_help(mut self, help: impl AsRef<str>) -> Self {
        if !help.as_ref().is_empty() {
            self.0.help = Some(printable(help.as_ref()));
        }
        self
    }

    /// Replaces the help with "did you mean", if one of `known` is close to `name`.
    #[must_use]
    pub(crate) fn suggest<'a>(self, name: &str, known: impl IntoIterator<Item = &'a str>) -> Self {
        match closest(name, known) {
            Some(near) => self.with_help(format!("did you mean {}?", quoted(near))),
            None => self,
        }
    }

    /// Points at bytes of a file's text.
    #[must_use]
    pub(crate) fn in_text(mut self, file: &str, text: &str, span: Range<usize>) -> Self {
        self.0.excerpt = Some(Excerpt::new(file, None, text, span, None));
        self
    }

    #[must_use]
    pub(crate) fn at(mut self, place: &Place, sources: &Keyed<SourceId, Source>) -> Self {
        let Source { name, sheet, text, .. } = &sources[place.source];
        let line = (place.line > 0).then_some(place.line as usize);
        self.0.excerpt = Some(Excerpt::new(name, sheet.as_deref(), text, place.span.clone(), line));
        self
    }

    /// Points at a rule, then at the `apply` lines and the table row that led to it.
    #[must_use]
    pub(crate) fn at_origin(self, origin: &Origin, sources: &Keyed<SourceId, Source>) -> Self {
        let traced = self.at(&origin.place, sources).with_trace(&origin.trace, sources);
        origin.row.iter().fold(traced, |all, row| all.with_note("for this row", row, sources))
    }

    /// Adds `apply` lines, innermost first. Of a long trace, only the two ends are shown.
    #[must_use]
    pub(crate) fn with_trace(self, trace: &[Place], sources: &Keyed<SourceId, Source>) -> Self {
        let ends =
            trace.iter().enumerate().filter(|(step, _)| *step < 2 || step + 2 >= trace.len());
        ends.fold(self, |all, (_, place)| all.with_note("applied here", place, sources))
    }

    /// Adds a second place, such as an earlier declaration.
    #[must_use]
    pub(crate) fn with_note(
        mut self,
        note: &str,
        place: &Place,
        sources: &Keyed<SourceId, Source>,
    ) -> Self {
        self.0.notes.push(Self::new(Severity::Advice, note).at(place, sources));
        self
    }

    /// The other places that it points at.
    pub(crate) fn notes(&self) -> &[Self] {
        &self.0.notes
    }

    /// Whether it is an error rather than a warning.
    pub fn is_error(&self) -> bool {
        self.0.severity == Severity::Error
    }

    /// What is wrong, in one line.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// How to mend it.
    pub fn help(&self) -> Option<&str> {
        self.0.help.as_deref()
    }

    /// The file that it points into.
    pub fn file(&self) -> Option<&str> {
        self.0.excerpt.as_ref().map(|excerpt| excerpt.file.as_str())
    }

    /// Its line, or its row in a table, counted from 1.
    pub fn line(&self) -> Option<usize> {
        self.0.excerpt.as_ref().map(|excerpt| excerpt.line)
    }

    /// The bytes of the file's decoded text that it points at.
    pub fn span(&self) -> Option<Range<usize>> {
        self.0.excerpt.as_ref().map(|excerpt| excerpt.span.clone())
    }

    /// The message, the source line, the help and the trace, ending in a newline.
    pub fn render(&self, color: bool) -> String {
        let theme =
            if color { GraphicalTheme::unicode() } else { GraphicalTheme::unicode_nocolor() };
        let handler = GraphicalReportHandler::new_themed(theme).with_wrap_lines(false);
        let mut out = String::new();
        for part in std::iter::once(self).chain(&self.0.notes) {
            let alone = Self(Box::new(Parts { notes: Vec::new(), ..(*part.0).clone() }));
            if handler.render_report(&mut out, &alone).is_err() {
                out += &format!("{part}\n");
            }
        }
        out
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.message)
    }
}

impl std::error::Error for Diagnostic {}

impl miette::Diagnostic for Diagnostic {
    fn severity(&self) -> Option<Severity> {
        Some(self.0.severity)
    }

    fn help(&self) -> Option<Box<dyn fmt::Display + '_>> {
        Some(Box::new(self.0.help.as_ref()?))
    }

    fn source_code(&self) -> Option<&dyn SourceCode> {
        Some(self.0.excerpt.as_ref()?)
    }

    fn labels(&self) -> Option<Box<dyn Iterator<Item = LabeledSpan> + '_>> {
        let label = LabeledSpan::underline(self.0.excerpt.as_ref()?.marked.clone());
        Some(Box::new(std::iter::once(label)))
    }

    fn related(&self) -> Option<Box<dyn Iterator<Item = &dyn miette::Diagnostic> + '_>> {
        Some(Box::new(self.0.notes.iter().map(|note| note as &dyn miette::Diagnostic)))
    }
}
