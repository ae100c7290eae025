//! `roster new`.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use clap::Args;
use jiff::ZonedDateTime;
use jiff::civil::Date;

use super::terminal;
use crate::api::{Diagnostic, Error, Tables};

#[derive(Args)]
pub struct New {
    /// The folder to write to, which is made if need be
    #[arg(default_value = ".")]
    dir: PathBuf,
    /// The month to plan [default: next month]
    #[arg(long, value_name = "YYYY-MM", value_parser = month)]
    month: Option<Date>,
    /// Write the tables as CSV files instead of one workbook
    #[arg(long)]
    csv: bool,
}

fn month(text: &str) -> Result<Date, &'static str> {
    format!("{text}-01").parse().map_err(|_| "write the year and the month, as in 2027-03")
}

impl New {
    pub fn run(&self) -> Result<(), Error> {
        let month = self.month.unwrap_or_else(|| {
            let last = ZonedDateTime::now().date().last_of_month();
            last.tomorrow().unwrap_or(last)
        });
        let tables = if self.csv { Tables::Csv } else { Tables::Workbook };
        let files = crate::api::starter(month.year(), month.month(), tables)?;
        let paths: Vec<_> = files.iter().map(|(name, _)| self.path(name)).collect();
        fs::create_dir_all(&self.dir).map_err(|error| failed(&self.dir, &error))?;
        let mut made = Vec::new();
        for (path, (_, contents)) in paths.iter().zip(&files) {
            let file = File::create_new(path).inspect(|_| made.push(path));
            if let Err(error) = file.and_then(|mut file| file.write_all(contents)) {
                made.into_iter().for_each(|path| drop(fs::remove_file(path)));
                return Err(failed(path, &error).into());
            }
        }
        let tables: Vec<_> = files[1..].iter().map(|(name, _)| name.as_str()).collect();
        let text = format!(
            "Wrote a ward for {}: its rules in ward.roster, and its tables in {}.\n\
             Make a roster with\n\n  roster solve {} --time-limit 10 -o {}\n",
            month.strftime("%B %Y"),
            tables.join(", "),
            word(&paths[0]),
            word(&self.path(&month.strftime("roster-%Y-%m.xlsx").to_string())),
        );
        Ok(terminal::print(text.as_bytes())?)
    }

    fn path(&self, name: &str) -> PathBuf {
        if self.dir == Path::new(".") { name.into() } else { self.dir.join(name) }
    }
}

fn failed(path: &Path, error: &io::Error) -> Diagnostic {
    Diagnostic::error(format!(
        "cannot create `{}`: {}",
        path.display(),
        match error.kind() {
            io::ErrorKind::AlreadyExists => "it is there already".into(),
            kind => kind.to_string(),
        }
    ))
    .with_help("name another folder; nothing was changed")
}

/// The path as one word of a shell command.
fn word(path: &Path) -> String {
    let text = path.to_string_lossy().replace(char::is_control, "?");
    let text = if text.starts_with('-') { format!("./{text}") } else { text };
    let is_plain = |c: char| c.is_alphanumeric() || "._-".contains(c) || std::path::is_separator(c);
    if text.chars().all(is_plain) { text } else { format!("'{}'", text.replace('\'', r"'\''")) }
}
