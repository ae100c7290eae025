//! Standard output and standard error. Neither may panic when its reader has gone.

use std::env;
use std::io::{self, IsTerminal, Write};

use crate::api::Diagnostic;

/// Writes to standard output. A reader that has had enough, as `head` does, is no error.
pub fn print(bytes: &[u8]) -> Result<(), Diagnostic> {
    let mut out = io::stdout().lock();
    match out.write_all(bytes).and_then(|()| out.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Diagnostic::error(format!("cannot write to standard output: {}", error.kind())))
        }
        _ => Ok(()),
    }
}

/// Writes to standard error. If that fails, there is nowhere left to say so.
pub fn note(text: &str) {
    let _ = io::stderr().write_all(text.as_bytes());
}

pub fn diagnose(diagnostics: &[Diagnostic]) {
    let color = is_live() && env::var_os("NO_COLOR").is_none_or(|value| value.is_empty());
    diagnostics.iter().for_each(|diagnostic| note(&diagnostic.render(color)));
}

/// Whether standard error is a terminal that can redraw a line.
pub fn is_live() -> bool {
    io::stderr().is_terminal() && env::var_os("TERM").map_or(cfg!(windows), |term| term != "dumb")
}
