//! `roster completions`.

use clap::CommandFactory;
use clap_complete::Shell;

use super::args::Arguments;
use super::terminal;
use crate::api::Diagnostic;

pub fn print(shell: Shell) -> Result<(), Diagnostic> {
    // Through a buffer, because the generator panics if its reader has gone.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Arguments::command(), "roster", &mut script);
    terminal::print(&script)
}
