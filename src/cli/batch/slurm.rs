//! Hands jobs to `sbatch` as one array, in which each task runs `roster batch run` for one job.

use std::ffi::{OsStr, OsString};
use std::io::{self, Write};
use std::num::NonZeroUsize;
use std::path::Path;
use std::process::{Command, Stdio};
use std::{env, fs};

use super::Run;
use super::name::Name;
use super::store::{self, Store};
use crate::api::Diagnostic;
use crate::cli::terminal;

/// Refuses a word that `sbatch` would take for the script to run.
pub fn option(word: OsString) -> Result<OsString, &'static str> {
    match word.as_encoded_bytes() {
        [b'-', b'-', _, ..] => Ok(word),
        _ => Err("give a long option with its value, as in --sbatch=--time=30"),
    }
}

pub fn submit(store: &Store, names: &[&Name], flags: &Run) -> Result<(), Diagnostic> {
    let logs = store.folder.join(store::LOGS);
    let folder = fs::create_dir_all(&logs).and_then(|()| fs::canonicalize(&store.folder));
    let folder = folder.map_err(|error| store::unwritable(&logs, &error))?;
    let program = env::current_exe().map_err(|error| {
        Diagnostic::error(format!("cannot tell where this program is: {}", error.kind()))
    })?;
    let threads = flags.threads.map_or(1, NonZeroUsize::get);
    let limit = flags.parallel.map_or(String::new(), |most| format!("%{most}"));

    let mut sbatch = Command::new("sbatch");
    sbatch.args(["--parsable", "--job-name=roster", &output(&folder.join(store::LOGS))?]);
    sbatch.arg(format!("--array=0-{}{limit}", names.len() - 1));
    sbatch.arg(format!("--cpus-per-task={threads}")).args(&flags.sbatch);
    let script = script(program.as_os_str(), folder.as_os_str(), names, threads);
    let (is_accepted, answer) = ask(sbatch, &script).map_err(|error| {
        Diagnostic::error(format!("cannot run `sbatch`: {}", error.kind()))
            .with_help("run this where Slurm's commands are installed, or leave out `--slurm`")
    })?;
    let array =
        answer.lines().filter_map(|line| line.split(';').next()?.parse::<u64>().ok()).next_back();
    if let Some(array) = array {
        let jobs = if names.len() == 1 { "job" } else { "jobs" };
        terminal::print(
            format!("Submitted {} {jobs} as Slurm array {array}\n", names.len()).as_bytes(),
        )?;
    }
    match (is_accepted, array) {
        (true, _) => Ok(()),
        (false, Some(array)) => {
            Err(Diagnostic::error(format!("a task of array {array} did not end well"))
                .with_help("`roster batch summary BATCH` names it"))
        }
        (false, None) => Err(Diagnostic::error("`sbatch` did not take the jobs")
            .with_help("see its message above; `--sbatch=OPTION` passes it an option")),
    }
}

/// Slurm reads the path of a log as a pattern, in which `%` can be escaped and `\` cannot.
fn output(logs: &Path) -> Result<String, Diagnostic> {
    match logs.to_str().filter(|path| !path.contains('\\')) {
        Some(path) => Ok(format!("--output={}/%A_%a.log", path.replace('%', "%%"))),
        None => Err(Diagnostic::error(format!("Slurm cannot keep logs in `{}`", logs.display()))
            .with_help("move the batch to a path that is in UTF-8 and has no `\\`")),
    }
}

/// Whether the command succeeded, and what it printed.
fn ask(mut command: Command, input: &[u8]) -> io::Result<(bool, String)> {
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?;
    // If it stops reading, its status says why.
    let _ = child.stdin.take().map(|mut pipe| pipe.write_all(input));
    let output = child.wait_with_output()?;
    Ok((output.status.success(), String::from_utf8_lossy(&output.stdout).into_owned()))
}

/// `sbatch` looks for `#SBATCH` lines only above the first command, where no user's text stands.
fn script(program: &OsStr, folder: &OsStr, names: &[&Name], threads: usize) -> Vec<u8> {
    let mut script = b"#!/bin/sh\nset -eu\nset --".to_vec();
    for name in names {
        script.extend(word(name.as_str().as_ref()));
    }
    script.extend(b"\nshift \"$SLURM_ARRAY_TASK_ID\"\nexec");
    script.extend(word(program));
    script.extend(format!(" batch run --threads {threads} --").bytes());
    script.extend(word(folder));
    script.extend(b" \"$1\"\n");
    script
}

/// A space, and the text as one word of the shell.
fn word(text: &OsStr) -> Vec<u8> {
    let pieces: Vec<_> = text.as_encoded_bytes().split(|&byte| byte == b'\'').collect();
    [b" '", &pieces.join(&b"'\\''"[..])[..], b"'"].concat()
}
