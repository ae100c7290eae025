//! The `roster` command, run as a user runs it.

mod bad_files;
mod batch;
mod benchmarks;
mod cases;
mod designs;
mod docs;
mod files;
mod fmt;
mod formats;
mod guide;
mod home_care_solving;
mod laws;
mod layers;
mod libraries;
mod lsp;
mod multi_activity;
mod proofs;
mod reasons;
mod reference;
mod replan;
mod reports;
mod rounds;
mod score;
mod solomon;
mod solve;
mod survival;
mod tables;
mod testing;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::{Value, json};
use tempfile::TempDir;

/// Three days, one of which nobody wants. The best roster costs 3.
const MODEL: &str = "\
language 1
horizon 2027-03-01..2027-03-03
shift Day
staff Ada
staff Bo
## Someone is in
require cover(Day) == 1
for Ada {
  ## Ada's wish
  avoid Day on 2027-03-02 cost 3
}
for Bo { avoid Day cost 5 }
";

fn project() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

fn copy_tree(from: &Path, to: &Path) {
    fs::create_dir_all(to).unwrap();
    for entry in fs::read_dir(from).unwrap().flatten() {
        match entry.path().is_dir() {
            true => copy_tree(&entry.path(), &to.join(entry.file_name())),
            false => drop(fs::copy(entry.path(), to.join(entry.file_name())).unwrap()),
        }
    }
}

/// A scratch folder that holds `model.roster` and the files of `data/`.
struct Folder(TempDir);

struct Run {
    out: String,
    err: String,
}

impl Folder {
    fn new(model: &str) -> Self {
        let folder = Self::copy_of("tests/cli/data");
        folder.write("model.roster", model);
        folder
    }

    /// One that holds the example ward instead.
    fn example() -> Self {
        Self::copy_of("examples/ward")
    }

    fn copy_of(source: &str) -> Self {
        let folder = Self(TempDir::new().unwrap());
        copy_tree(&project().join(source), folder.0.path());
        folder
    }

    fn with_starter_tables(self) -> Self {
        self.run("new --csv --month 2027-03", 0);
        self
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::write(self.path(name), contents).unwrap();
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// Writes `roster.json`, from each assignment's person, day and shift.
    fn write_roster(&self, assignments: &[(&str, i32, &str)]) {
        let rows = assignments
            .iter()
            .map(|(staff, day, shift)| json!({"staff": staff, "day": day, "shift": shift}));
        self.write("roster.json", json!({"assignments": rows.collect::<Vec<_>>()}).to_string());
    }

    fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_roster"));
        command.current_dir(self.0.path()).args(arguments.split_whitespace());
        command
    }

    /// Runs the command, which must end with `status`.
    #[track_caller]
    fn run(&self, arguments: &str, status: i32) -> Run {
        Run::of(self.command(arguments), status)
    }
}

impl Run {
    #[track_caller]
    fn of(mut command: Command, status: i32) -> Self {
        let output = command.output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        let run = Self { out: text(output.stdout), err: text(output.stderr) };
        assert_eq!(output.status.code(), Some(status), "{command:?}\n{}{}", run.out, run.err);
        run
    }

    fn json(&self) -> Value {
        serde_json::from_str(&self.out).unwrap()
    }

    #[track_caller]
    fn complains(&self, words: &[&str]) {
        assert_eq!(self.out, "");
        assert!(
            words.iter().all(|word| self.err.contains(word)),
            "{words:?} are not all in\n{}",
            self.err
        );
    }
}
