//! The language server.
//!
//! `wire` reads messages, and `server` answers them from the checker's analysis of the open
//! `buffers`. `site` says where the cursor is and `symbols` what can be named there; both work on a
//! file that is half written. `lookup`, `completion` and `diagnostics` make the answers.

mod buffers;
mod built_in;
mod completion;
mod diagnostics;
mod lines;
mod lookup;
mod server;
mod site;
mod symbols;
mod wire;

use std::io::{BufReader, Read, Write};
use std::path::PathBuf;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use crate::diagnostic::Diagnostic;
use crate::world::World;
use server::Server;
use wire::Incoming;

/// How long typing must pause before the open files are checked.
const PAUSE: Duration = Duration::from_millis(100);

/// Gives a file that holds this module of the standard library, from its file name and its text.
pub type Reveal<'a> = &'a (dyn Fn(&str, &str) -> Option<PathBuf> + Sync);

/// Serves one editor, until that leaves. It is an error if it does so without a `shutdown`.
pub fn serve(
    world: &dyn World,
    reveal: Reveal,
    input: impl Read + Send + 'static,
    output: &mut dyn Write,
) -> Result<(), Diagnostic> {
    let (sender, inbox) = mpsc::sync_channel(16);
    let reader = thread::Builder::new().spawn(move || {
        let mut input = BufReader::new(input);
        while sender.send(wire::read(&mut input)).is_ok() {}
    });
    reader.map_err(|error| Diagnostic::error(format!("cannot start: {}", error.kind())))?;

    let mut server = Server::new(world, reveal);
    loop {
        let wait = if server.is_stale() { PAUSE } else { Duration::MAX };
        let replies = match inbox.recv_timeout(wait) {
            Ok(Incoming::Message(message)) => server.handle(message),
            Ok(Incoming::Malformed(refusal)) => {
                wire::write(output, &refusal)?;
                continue;
            }
            Ok(Incoming::Lost(error)) => return Err(error),
            Ok(Incoming::End) | Err(RecvTimeoutError::Disconnected) => break,
            Err(RecvTimeoutError::Timeout) => server.publish(),
        };
        replies.iter().try_for_each(|reply| wire::write(output, reply))?;
    }
    if server.is_shut_down() {
        return Ok(());
    }
    Err(Diagnostic::error("the editor left without shutting the server down").with_help(wire::HELP))
}
