//! Why a call failed.

use std::fmt;

use crate::diagnostic::Diagnostic;

/// One or more errors, with any warnings that were found on the way.
///
/// It prints as a terminal would show it, without colour.
#[derive(Clone)]
pub struct Error(pub(super) Vec<Diagnostic>);

impl Error {
    /// Each error and warning, with its place.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.0
    }
}

impl From<Diagnostic> for Error {
    fn from(diagnostic: Diagnostic) -> Self {
        Self(vec![diagnostic])
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.iter().try_for_each(|diagnostic| f.write_str(&diagnostic.render(false)))
    }
}

/// The same as `Display`, because this is what `unwrap` and a failing `main` show.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "\n{self}")
    }
}

impl std::error::Error for Error {}
