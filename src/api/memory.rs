//! Stopping a search before it takes too much memory.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use crate::diagnostic::Diagnostic;
use crate::solve::memory_in_use;

const TICK: Duration = Duration::from_millis(10);

/// Runs `search` with a flag that is set once `stop` is, or once the process holds `limit` bytes.
/// Also says whether the latter happened.
pub fn within<T>(
    limit: Option<u64>,
    stop: &AtomicBool,
    search: impl FnOnce(&AtomicBool) -> T,
) -> Result<(T, bool), Diagnostic> {
    let Some(limit) = limit else { return Ok((search(stop), false)) };
    if memory_in_use().is_none() {
        return Err(Diagnostic::error("this system does not say how much memory is in use")
            .with_help("leave out `--memory-limit`"));
    }
    let (own, (running, ended)) = (&AtomicBool::new(false), mpsc::channel::<()>());
    let is_full = move || {
        let is_full = memory_in_use() >= Some(limit);
        own.fetch_or(is_full || stop.load(Ordering::Relaxed), Ordering::Relaxed);
        is_full
    };
    let was_full = is_full();
    Ok(thread::scope(|scope| {
        let guard = scope.spawn(move || {
            let mut ticks = std::iter::from_fn(|| {
                (ended.recv_timeout(TICK) == Err(RecvTimeoutError::Timeout)).then_some(())
            });
            was_full || ticks.any(|()| is_full())
        });
        let result = search(own);
        drop(running);
        (result, guard.join().unwrap_or(false))
    }))
}
