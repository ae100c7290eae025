//! Progress on standard error: one live line on a terminal, and plain lines elsewhere.

use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use indicatif::ProgressBar;

use super::terminal;
use crate::api::Progress;

const TICK: Duration = Duration::from_millis(100);
/// Between plain lines, when the cost or the bound has moved.
const SHORTEST_PAUSE: Duration = Duration::from_secs(1);
/// Between plain lines, when nothing has.
const LONGEST_PAUSE: Duration = Duration::from_secs(30);

/// Shows progress from a thread of its own, so that a slow reader never holds up the search.
pub struct Meter(Option<(Sender<Progress>, JoinHandle<()>)>);

impl Meter {
    pub fn new(started: Instant, quiet: bool) -> Self {
        let (sender, news) = mpsc::channel();
        let show = if terminal::is_live() { live } else { plain };
        Self((!quiet).then(|| (sender, thread::spawn(move || show(started, &news)))))
    }

    pub fn show(&self, progress: Progress) {
        if let Some((sender, _)) = &self.0 {
            let _ = sender.send(progress);
        }
    }
}

impl Drop for Meter {
    fn drop(&mut self) {
        if let Some((sender, thread)) = self.0.take() {
            drop(sender);
            let _ = thread.join();
        }
    }
}

/// Calls `tick` with the latest state whenever there is news or a moment has passed, to the end.
fn follow(news: &Receiver<Progress>, mut tick: impl FnMut(Option<Progress>)) {
    let mut latest = None;
    loop {
        match news.recv_timeout(TICK) {
            Ok(progress) => latest = Some(progress),
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => return,
        }
        tick(latest);
    }
}

fn line(started: Instant, progress: Option<Progress>) -> String {
    let state = progress.map_or("starting".into(), |progress| progress.to_string());
    format!("{:6.1} s  {state}", started.elapsed().as_secs_f64())
}

fn live(started: Instant, news: &Receiver<Progress>) {
    let spinner = ProgressBar::new_spinner();
    spinner.enable_steady_tick(TICK);
    follow(news, |progress| {
        let hint = progress.and_then(|it| it.cost).map_or("", |_| "  Ctrl-C keeps it");
        spinner.set_message(line(started, progress) + hint);
    });
    spinner.finish_and_clear();
}

fn plain(started: Instant, news: &Receiver<Progress>) {
    let (mut shown, mut shown_at) = ((None, 0), started);
    follow(news, |progress| {
        let state = progress.map_or(shown, |progress| (progress.cost, progress.bound));
        let first_roster = shown.0.is_none() && state.0.is_some();
        let pause = if state == shown { LONGEST_PAUSE } else { SHORTEST_PAUSE };
        if first_roster || shown_at.elapsed() >= pause {
            terminal::note(&(line(started, progress) + "\n"));
            (shown, shown_at) = (state, Instant::now());
        }
    });
}
