//! Solves jobs in this process. A Slurm task does the same, for one job.
//!
//! A signal ends the process at once, so a search that was cut short never counts as finished.

use std::fs::TryLockError;
use std::num::NonZeroUsize;
use std::panic::{self, AssertUnwindSafe};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, PoisonError};
use std::thread;
use std::time::Instant;

use super::Run;
use super::job::{Job, Task};
use super::result::{self, State};
use super::store::{self, Entry, Store};
use crate::api::{Diagnostic, Error, Format, Outcome, Rendered};
use crate::cli::terminal;

/// Returns whether no job met an error. One that does leaves the others to go on.
pub fn run(store: &Store, entries: &[&Entry], flags: &Run) -> bool {
    let cores = thread::available_parallelism().map_or(1, NonZeroUsize::get);
    let share = |among: usize| NonZeroUsize::new(cores / among.max(1)).unwrap_or(NonZeroUsize::MIN);
    let workers =
        flags.parallel.unwrap_or_else(|| share(flags.threads.map_or(1, NonZeroUsize::get)));
    let workers = workers.get().min(entries.len());
    let threads = flags.threads.unwrap_or_else(|| share(workers));

    // A job that another run holds goes to the back, and the second time it is waited for.
    let queue = entries.iter().map(|&entry| (entry, false));
    let queue = Mutex::new(queue.collect::<std::collections::VecDeque<_>>());
    let queue = || queue.lock().unwrap_or_else(PoisonError::into_inner);
    let next = || queue().pop_front();
    let all_went_well = AtomicBool::new(true);
    let work = || {
        while let Some((entry, wait)) = next() {
            match attempt(store, entry, wait, threads) {
                Ok(Turn::Over) => {}
                Ok(Turn::Taken) => queue().push_back((entry, true)),
                Err(error) => {
                    all_went_well.store(false, Ordering::Relaxed);
                    terminal::note(&format!("{}: failed\n", entry.name));
                    terminal::diagnose(error.diagnostics());
                    // On a full disk this fails too, and the job counts as missing.
                    let _ = result::save_failure(store, entry, &error);
                }
            }
        }
    };
    // The first worker is the main thread, and the others get as large a stack.
    thread::scope(|scope| {
        for _ in 1..workers {
            let _ = thread::Builder::new().stack_size(8 << 20).spawn_scoped(scope, work);
        }
        work();
    });
    all_went_well.into_inner()
}

enum Turn {
    Over,
    /// By another run.
    Taken,
}

fn attempt(store: &Store, entry: &Entry, wait: bool, threads: NonZeroUsize) -> Result<Turn, Error> {
    let say = |news: &str| terminal::note(&format!("{}: {news}\n", entry.name));
    let lock = store.lock_file(Some(&entry.name))?;
    // Without locks, two runs may both solve a job, and one whole result replaces the other.
    let is_locked = match lock.try_lock() {
        Err(TryLockError::WouldBlock) if wait => {
            say("waiting for another run");
            lock.lock().is_ok()
        }
        Err(TryLockError::WouldBlock) => return Ok(Turn::Taken),
        locked => locked.is_ok(),
    };
    let job = match result::check(store, entry) {
        (None, _) | (_, State::Finished(_)) => return Ok(Turn::Over),
        (Some(job), State::Altered(why)) => {
            say(&format!("solving again, as {}", Diagnostic::error(why).message()));
            job
        }
        (Some(job), _) => {
            say("solving");
            job
        }
    };
    for path in [store.result(entry), store.failure(entry), store.tree(entry)] {
        store::remove(&path)?;
        if is_locked {
            store::sweep(&path);
        }
    }
    let solved = panic::catch_unwind(AssertUnwindSafe(|| solve(&job, threads)));
    let outcome = solved.map_err(|_| Diagnostic::error("the solver crashed"))??;
    outcome.checkpoint().iter().try_for_each(|tree| store::write(&store.tree(entry), tree))?;
    match outcome.render(Format::Json)? {
        Rendered::File(json) => result::save(store, entry, &json)?,
        Rendered::Folder(_) => unreachable!("a JSON result is one file"),
    }
    say(&outcome.status().to_string());
    Ok(Turn::Over)
}

fn solve(job: &Job, threads: NonZeroUsize) -> Result<Outcome, Error> {
    let (started, model) = (Instant::now(), job.input.load()?);
    let mut options = match &job.task {
        Task::Solve(limits) => limits.options(),
        Task::Subtree(subtree) => subtree.options(&model)?,
    };
    (options.started, options.threads) = (Some(started), Some(threads));
    model.solve(&options)
}
