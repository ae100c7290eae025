//! `roster doc`.

use std::path::PathBuf;

use clap::Args;

use super::files::Files;
use super::{targets, terminal};
use crate::api::Error;

#[derive(Args)]
pub struct Doc {
    /// Files, folders, `std` for the standard library, or a part of it such as `std.ward`
    #[arg(value_name = "TARGET", default_value = ".")]
    targets: Vec<PathBuf>,
    /// Write the Markdown here [default: standard output]
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
}

impl Doc {
    pub(super) fn run(self, files: &Files) -> Result<(), Error> {
        let page = crate::api::reference(files, &targets::source_files(&self.targets)?)?;
        match self.output {
            Some(path) => files.write(&path, page.as_bytes())?,
            None => terminal::print(page.as_bytes())?,
        }
        Ok(())
    }
}
