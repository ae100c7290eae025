//! Keeps the shortest input for each place that panics, in the folder `FINDINGS`, and carries on.
//!
//! Left to libFuzzer, one shallow fault would end every run, and fill the folder with copies.

use std::sync::Mutex;
use std::{fs, panic};

/// The place and the message of the latest panic, in whichever thread.
static LATEST: Mutex<(String, String)> = Mutex::new((String::new(), String::new()));

pub fn listen() {
    panic::set_hook(Box::new(|panic| {
        let place = panic.location().map(ToString::to_string).unwrap_or_default();
        let place = place.rsplit("/src/").next().unwrap_or_default().replace(['/', ':'], "-");
        *LATEST.lock().unwrap() = (place, panic.to_string());
    }));
}

/// What `run` gives, or false if it panics.
pub fn catch(bytes: &[u8], run: fn(&[u8]) -> bool) -> bool {
    if let Ok(answer) = panic::catch_unwind(|| run(bytes)) {
        return answer;
    }
    let (place, message) = &*LATEST.lock().unwrap();
    let path = super::setting("FINDINGS").join(format!("panic-{place}"));
    if !fs::metadata(&path).is_ok_and(|kept| kept.len() <= bytes.len() as u64) {
        fs::write(format!("{}.txt", path.display()), message).unwrap();
        fs::write(path, bytes).unwrap();
    }
    false
}
