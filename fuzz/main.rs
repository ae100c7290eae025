//! Gives each input to the reader that `READER` names, in the cases of the folder `CASES`.
//!
//! Under cargo-fuzz it is the fuzz target. Otherwise it replays the files that it is given.

#![cfg_attr(fuzzing, no_main)]

#[cfg_attr(not(fuzzing), expect(dead_code))]
mod findings;
mod input;
#[cfg_attr(not(fuzzing), expect(dead_code))]
mod mutate;
mod readers;

use std::env;
use std::path::PathBuf;

fn setting(name: &str) -> PathBuf {
    env::var_os(name).unwrap_or_else(|| panic!("{name} is not set: see fuzz/README.md")).into()
}

/// Whether the input is worth mutating further. With `SOUND` set, one that is refused is not.
fn run(bytes: &[u8]) -> bool {
    let reader = readers::named(&setting("READER").to_string_lossy());
    input::Input::new(bytes)
        .is_some_and(|input| reader(&input).is_some() || env::var_os("SOUND").is_none())
}

#[cfg(fuzzing)]
mod target {
    use fastrand::Rng;
    use libfuzzer_sys::{Corpus, fuzz_crossover, fuzz_mutator, fuzz_target, fuzzer_mutate};

    use super::mutate::{mutate, put};
    use super::{findings, run};

    fuzz_target!(init: findings::listen(), |bytes: &[u8]| -> Corpus {
        if findings::catch(bytes, run) { Corpus::Keep } else { Corpus::Reject }
    });

    fuzz_mutator!(|bytes: &mut [u8], length: usize, most: usize, seed: u32| {
        let (input, mut random) = (&bytes[..length], Rng::with_seed(seed.into()));
        match random.bool().then(|| mutate(input, input, &mut random)).flatten() {
            Some(changed) => put(&changed, &mut bytes[..most]),
            None => fuzzer_mutate(bytes, length, most),
        }
    });

    fuzz_crossover!(|input: &[u8], donor: &[u8], out: &mut [u8], seed: u32| {
        let changed = mutate(input, donor, &mut Rng::with_seed(seed.into()));
        put(changed.as_deref().unwrap_or(input), out)
    });
}

#[cfg(not(fuzzing))]
fn main() -> std::io::Result<()> {
    env::args_os().skip(1).try_for_each(|path| std::fs::read(path).map(|bytes| _ = run(&bytes)))
}
