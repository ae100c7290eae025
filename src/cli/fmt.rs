//! `roster fmt`.

use std::io::{self, Read};
use std::path::{Path, PathBuf};

use clap::Args;

use super::files::Files;
use super::targets::{search, unreadable};
use super::{Exit, terminal};
use crate::api::{Diagnostic, Disk, Error, Memory};

const STANDARD_INPUT: &str = "standard input";
/// More than any source file may hold, so that the library refuses it in its own words.
const MOST_INPUT: u64 = 64 << 20;

#[derive(Args)]
pub struct Fmt {
    /// Files, or folders to search for .roster files; `-` is standard input
    #[arg(value_name = "PATH", default_value = ".")]
    paths: Vec<PathBuf>,
    /// Change nothing; list the files that are not formatted, and exit with 1 if there are any
    #[arg(long)]
    check: bool,
}

impl Fmt {
    /// One file that fails does not stop the others.
    pub fn run(&self) -> Result<Exit, Error> {
        let mut files = Vec::new();
        for path in &self.paths {
            if path.is_dir() { search(path, &mut files)? } else { files.push(path.clone()) }
        }
        if files.is_empty() {
            let warning = Diagnostic::warning("found no `.roster` file");
            terminal::diagnose(&[warning.with_help("name a file, or a folder that holds some")]);
        }
        let mut exit = Exit::Done;
        for path in &files {
            let changed = if path == Path::new("-") { self.filter() } else { self.file(path) };
            let changed = changed.inspect_err(|error| terminal::diagnose(error.diagnostics()));
            if changed.map_or(true, |changed| changed && self.check) {
                exit = Exit::WrongInput;
            }
        }
        Ok(exit)
    }

    fn file(&self, path: &Path) -> Result<bool, Error> {
        let path = path.strip_prefix(".").unwrap_or(path);
        let Some(formatted) = crate::api::format(&Disk, path)? else { return Ok(false) };
        if !self.check {
            let written = Files::default().write(path, &formatted);
            written.map_err(|error| error.with_help("the file is as it was"))?;
        }
        self.announce(path)
    }

    fn filter(&self) -> Result<bool, Error> {
        let (path, mut bytes) = (Path::new(STANDARD_INPUT), Vec::new());
        io::stdin().take(MOST_INPUT).read_to_end(&mut bytes).map_err(|it| unreadable(path, &it))?;
        match crate::api::format(&Memory::default().with(path, bytes.clone()), path)? {
            Some(_) if self.check => self.announce(path),
            None if self.check => Ok(false),
            formatted => {
                terminal::print(formatted.as_ref().unwrap_or(&bytes))?;
                Ok(formatted.is_some())
            }
        }
    }

    fn announce(&self, path: &Path) -> Result<bool, Error> {
        let verdict = if self.check { "Not formatted:" } else { "Formatted" };
        let name = path.to_string_lossy().replace(char::is_control, "?");
        terminal::print(format!("{verdict} {name}\n").as_bytes())?;
        Ok(true)
    }
}
