//! Ctrl-C and SIGTERM ask the search to stop, so that its best roster is kept.

use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use super::terminal;
use crate::api::Diagnostic;

/// A signal this long after the first ends the process. Sooner ones do not, as `timeout` and
/// impatient fingers send two.
const PATIENCE: Duration = Duration::from_secs(3);
const INTERRUPTED: i32 = 130;

static STOP: AtomicBool = AtomicBool::new(false);

/// Installs the handler, and returns the flag that it sets.
pub fn stop_flag() -> &'static AtomicBool {
    let mut first = None;
    let installed = ctrlc::set_handler(move || {
        STOP.store(true, Ordering::Relaxed);
        if first.get_or_insert_with(Instant::now).elapsed() > PATIENCE {
            std::process::exit(INTERRUPTED);
        }
    });
    if let Err(error) = installed {
        let message = format!("an interrupt will not keep the best roster: {error}");
        terminal::diagnose(&[Diagnostic::warning(message)]);
    }
    &STOP
}
