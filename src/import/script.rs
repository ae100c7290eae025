//! Writing a model's source text.

use jiff::civil::Date;

use super::file::stem;
use crate::diagnostic::printable;
use crate::model::{Day, Horizon, Model};
use crate::syntax;

/// The comment in which a model remembers its instance, whose ID a solution file must give.
const INSTANCE: &str = "# instance: ";

/// The ID of the instance that a model was imported from, or else the name of its file.
pub fn instance_id(model: &Model) -> String {
    let Some(source) = model.sources.iter().find(|source| !source.built_in) else {
        return String::new();
    };
    let mut header = source.text.lines().take_while(|line| line.starts_with('#'));
    let id = header.find_map(|line| line.strip_prefix(INSTANCE));
    id.map_or_else(|| printable(&stem(&source.name)), |id| printable(id.trim()))
}

/// A horizon for an instance that has no dates and starts on a Monday.
pub fn from_a_monday(days: Day) -> Horizon {
    Horizon { start: Date::constant(2024, 1, 1), days, zone: None }
}

pub struct Script(String);

impl Script {
    /// Opens a model that uses `std.benchmarks.{library}`.
    pub fn new(library: &str, id: &str, horizon: &Horizon) -> Self {
        let uses = format!("use std.benchmarks.{library}");
        Self::using(&library.replace('_', "-"), id, Some(uses), horizon)
    }

    pub fn using(command: &str, id: &str, uses: Option<String>, horizon: &Horizon) -> Self {
        let (id, first, last) = (printable(id), horizon.start, horizon.date(horizon.days - 1));
        let mut script =
            Self(format!("# Written by `roster import {command}`.\n{INSTANCE}{id}\nlanguage 1\n"));
        script.paragraph(uses);
        script.paragraph([format!("horizon {first}..{last}")]);
        script
    }

    /// Adds lines after a blank one, if there are any.
    pub fn paragraph(&mut self, lines: impl IntoIterator<Item = String>) {
        let text: String = lines.into_iter().map(|line| line + "\n").collect();
        if !text.is_empty() {
            self.0 += "\n";
            self.0 += &text;
        }
    }

    /// Adds `head { lines }`.
    pub fn block(&mut self, head: &str, lines: &[String]) {
        let body = lines.iter().map(|line| format!("  {line}"));
        self.paragraph([format!("{head} {{")].into_iter().chain(body).chain(["}".into()]));
    }

    /// Adds `for who { lines }`, if there are any.
    pub fn rules_for(&mut self, who: &str, lines: &[String]) {
        if !lines.is_empty() {
            self.block(&format!("for {who}"), lines);
        }
    }

    /// The text, formatted. One that is past the parser's limits is left for the checker to explain.
    pub fn finish(self) -> String {
        syntax::format(&self.0).unwrap_or(self.0)
    }
}
