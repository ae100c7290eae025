//! Re-planning from a published roster.

use std::ops::RangeInclusive;
use std::path::Path;
use std::time::Duration;

use super::{Error, Model, Roster};
use crate::diagnostic::{Diagnostic, quoted};
use crate::import::Departed;
use crate::model::{Day, Minutes, limits};
use crate::replan::{Moves, Terms, default_change_cost, unlisted, unvisited};
use crate::report::words;
use crate::world::World;

/// Warnings about people who have left, and likewise about clients.
const SHOWN: usize = 50;

/// A published roster that a search should change as little as is worth it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Replan {
    published: Roster,
    name: String,
    departed: Vec<String>,
    dropped: Vec<String>,
    /// The days before this date, such as `2027-03-09`, stay as they are and are not blamed.
    pub freeze_before: Option<String>,
    /// What each changed shift costs. The default is so high that fewer changes come first.
    pub change_cost: Option<i64>,
    /// Only adjust: everyone keeps their days, and the start and the length of each designed shift
    /// move by at most this. Changes are then free by default.
    pub max_move: Option<Duration>,
    /// With `max_move`, how often the result is adjusted again, as long as that gains.
    pub repeat: u32,
}

impl Replan {
    /// With no frozen day, and the default cost.
    pub fn new(published: Roster) -> Self {
        Self {
            published,
            name: "the published roster".into(),
            departed: Vec::new(),
            dropped: Vec::new(),
            freeze_before: None,
            change_cost: None,
            max_move: None,
            repeat: 0,
        }
    }

    /// Reads it as [`Model::read_roster`] does, but people and visits that the model lacks are
    /// only a warning.
    pub fn read(model: &Model, world: &dyn World, path: &Path) -> Result<Self, Error> {
        let mut departed = Departed::default();
        let mut published = model.read(world, path, Some(&mut departed))?;
        let [departed, dropped] = [departed.staff, departed.clients].map(Vec::from_iter);
        let name = path.display().to_string();
        let mut unlisted = unlisted(&published.cells);
        unlisted.retain(|&staff| model.checked.staff[staff].pool.is_none());
        let idle = unlisted.iter().map(|&staff| model.checked.staff[staff].name.as_str());
        published.warnings.extend(departed.iter().take(SHOWN).map(|person| {
            let message = format!("`{name}` has {}, who is not in the model", quoted(person));
            let warning = Diagnostic::warning(message).with_help("their shifts are left to others");
            warning.suggest(person, idle.clone())
        }));
        let new = unvisited(&model.checked, &published.cells);
        published.warnings.extend(dropped.iter().take(SHOWN).map(|client| {
            let message =
                format!("`{name}` has a visit to {} that is not in the model", quoted(client));
            let warning = Diagnostic::warning(message).with_help("it is dropped from every round");
            warning.suggest(client, new.iter().copied().filter(|it| it != client))
        }));
        if !unlisted.is_empty() {
            let people = words::people(&model.checked, &unlisted);
            let warning = Diagnostic::warning(format!("`{name}` has no shift for {people}"));
            published.warnings.push(warning.with_help("each shift that they get is a change"));
        }
        Ok(Self { name, departed, dropped, ..Self::new(published) })
    }

    /// What was doubtful in the file, such as people who have left or joined.
    pub fn warnings(&self) -> &[Diagnostic] {
        self.published.warnings()
    }

    pub(super) fn terms(&self, model: &Model) -> Result<Terms<'_>, Error> {
        let days = 0..=model.checked.horizon.days;
        let frozen = self.freeze_before.as_ref().map(|date| model.day(date, days)).transpose()?;
        let moves = self.max_move.map(|most| Moves {
            most: (most.as_secs() / 60).min(u32::MAX.into()) as Minutes,
            repeats: self.repeat,
        });
        if moves.is_some() && model.checked.shifts.iter().all(|it| it.variant().is_none()) {
            let error =
                Diagnostic::error("this model has no designed shift whose times could move");
            return Err(error
                .with_help("leave out `--max-move`, and give `--change-cost` instead")
                .into());
        }
        let usual = || if moves.is_some() { 0 } else { default_change_cost(&model.checked) };
        let change_cost = self.change_cost.unwrap_or_else(usual);
        if !(0..=limits::COST).contains(&change_cost) {
            let error = Diagnostic::error(format!("a change cannot cost {change_cost}"));
            return Err(error.with_help(format!("give a cost from 0 to {}", limits::COST)).into());
        }
        Ok(Terms {
            published: model.cells_of(&self.published)?,
            name: &self.name,
            departed: &self.departed,
            dropped: &self.dropped,
            frozen: frozen.unwrap_or(0),
            change_cost,
            moves,
        })
    }
}

impl Model {
    /// The day of a date, which must be one of `days`.
    pub(super) fn day(&self, date: &str, days: RangeInclusive<Day>) -> Result<Day, Diagnostic> {
        let horizon = &self.checked.horizon;
        let (first, last) = (horizon.date(*days.start()), horizon.date(*days.end()));
        let problem = match date.parse().map(|date| horizon.day(date)) {
            Ok(day) if days.contains(&day) => return Ok(day),
            Ok(_) => "is outside the horizon",
            Err(_) => "is not a date",
        };
        let error = Diagnostic::error(format!("{} {problem}", quoted(date)));
        Err(error.with_help(format!("give one from {first} to {last}")))
    }
}
