//! Where a result goes: standard output, each `-o`, and `--proof` or `--checkpoint`.

use std::path::{Path, PathBuf};
use std::sync::Once;

use clap::error::ErrorKind;

use super::args::Output;
use super::files::Files;
use super::{Exit, terminal};
use crate::api::{Diagnostic, Disk, Error, Format, Model, Outcome, Rendered, World};

pub struct Outputs {
    printed: Format,
    written: Vec<(PathBuf, Format)>,
    proof: Option<PathBuf>,
    /// Whether the proof is also written on the way.
    is_checkpoint: bool,
    complaint: Once,
}

impl Outputs {
    /// Ends the process, as a wrong command line, if a file's format cannot be told.
    pub fn new(flags: Output) -> Self {
        let named = flags.format.map(|format| Format::Benchmark(format.into()));
        // Solution files are often called `.txt`, so that extension gives way to `--format`.
        let format_of = |path: &PathBuf| match Format::of(path) {
            Some(Format::Text) | None if named.is_some() => named,
            format => format,
        };
        let written = flags.outputs.into_iter().map(|path| match format_of(&path) {
            Some(format) => (path, format),
            None => {
                let known: Vec<_> =
                    Format::EXTENSIONS.iter().map(|(name, _)| format!(".{name}")).collect();
                let known = known.join(", ");
                usage(&format!(
                    "cannot tell the format of {path:?}: end it in one of {known}, or add --format"
                ))
            }
        });
        let mut written: Vec<_> = written.collect();
        // Beside `plan.ics`, the folder `plan` gets a calendar for each person.
        let calendars = written.iter().filter(|(_, format)| *format == Format::Calendar);
        let folders: Vec<_> = calendars.map(|(path, _)| path.with_extension("")).collect();
        written.extend(folders.into_iter().map(|folder| (folder, Format::Calendars)));
        if named.is_some_and(|named| written.iter().all(|(_, format)| *format != named)) {
            usage("--format needs an -o whose extension does not stand for another format");
        }
        Self {
            printed: if flags.json { Format::Json } else { Format::Text },
            written,
            proof: None,
            is_checkpoint: false,
            complaint: Once::new(),
        }
    }

    /// Ends the process, as a wrong command line, if an `-o` has the same name.
    pub fn with_proof(self, proof: Option<PathBuf>) -> Self {
        let place = |path: &Path| std::path::absolute(path).map(|path| Disk.identity(&path)).ok();
        let is_taken = |proof| self.written.iter().any(|(path, _)| place(path) == place(proof));
        if proof.as_deref().is_some_and(is_taken) {
            usage("--proof and --checkpoint need different files from -o");
        }
        Self { proof, ..self }
    }

    pub fn with_checkpoint(self, checkpoint: Option<PathBuf>) -> Self {
        match checkpoint {
            Some(_) => Self { is_checkpoint: true, ..self.with_proof(checkpoint) },
            None => self,
        }
    }

    /// Whether anything is written while the search goes on.
    pub fn are_kept(&self) -> bool {
        self.is_checkpoint || !self.written.is_empty()
    }

    /// Writes how a search stands. A file that cannot be written stays as it was, and the search goes on.
    pub fn keep(&self, files: &Files, outcome: &Outcome) {
        let checkpoint = self.proof.iter().filter(|_| self.is_checkpoint);
        let tree = checkpoint.filter_map(|path| {
            Some(files.write(path, &outcome.checkpoint()?).map_err(Error::from))
        });
        let written = self.written.iter().filter(|_| outcome.cost().is_some());
        for error in tree
            .chain(written.map(|(path, format)| write(files, outcome, path, *format)))
            .filter_map(Result::err)
        {
            let warnings = error.diagnostics().iter().map(|it| {
                Diagnostic::warning(it.message())
                    .with_help("it stays as it was, and is tried again later")
            });
            self.complaint.call_once(|| terminal::diagnose(&warnings.collect::<Vec<_>>()));
        }
    }

    /// Refuses now what could not be written after the search.
    pub fn check(&self, files: &Files, model: &Model) -> Result<(), Error> {
        for (path, format) in &self.written {
            match model.files_of(*format)? {
                Some(names) => files.check_files_in(path, &names)?,
                None => files.check_file(path)?,
            }
        }
        Ok(self.proof.iter().try_for_each(|path| files.check_file(path)).map_err(of_proof)?)
    }

    /// Writes and prints the outcome. One failure does not cost the other copies.
    pub fn deliver(&self, files: &Files, outcome: &Outcome) -> Result<Exit, Error> {
        let mut exit = outcome.status().into();
        for (path, format) in &self.written {
            if let Err(error) = write(files, outcome, path, *format) {
                terminal::diagnose(error.diagnostics());
                exit = Exit::WrongInput;
            }
        }
        if let Some((path, proof)) = self.proof.as_ref().zip(outcome.checkpoint())
            && let Err(error) = files.write(path, &proof)
        {
            terminal::diagnose(&[of_proof(error)]);
            exit = Exit::WrongInput;
        }
        if let Rendered::File(bytes) = outcome.render(self.printed)? {
            terminal::print(&bytes)?;
        }
        Ok(exit)
    }
}

fn write(files: &Files, outcome: &Outcome, path: &Path, format: Format) -> Result<(), Error> {
    if format.needs_roster() && outcome.cost().is_none() {
        let message = format!("`{}` is not written, as there is no roster", path.display());
        terminal::diagnose(&[Diagnostic::warning(message)]);
        return Ok(());
    }
    match outcome.render(format)? {
        Rendered::File(contents) => files.write(path, &contents)?,
        Rendered::Folder(contents) => files.write_files_in(path, &contents)?,
    }
    Ok(())
}

fn of_proof(error: Diagnostic) -> Diagnostic {
    error.with_help("give `--proof` or `--checkpoint` a file in a folder that can be written")
}

fn usage(message: &str) -> ! {
    clap::Error::raw(ErrorKind::InvalidValue, format!("{message}\n")).exit()
}
