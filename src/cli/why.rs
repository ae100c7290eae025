//! `roster why`.

use std::time::Instant;

use super::args::Why;
use super::files::Files;
use super::{Exit, load, read_roster, signals, terminal};
use crate::api::{Error, Question};

pub fn why(files: &Files, flags: Why, started: Instant) -> Result<Exit, Error> {
    let stop = signals::stop_flag();
    let model = load(files, &flags.input)?;
    let roster = read_roster(files, &model, &flags.roster)?;
    let question = Question { staff: flags.staff, date: flags.date };
    let answers = model.why(&roster, &question, &flags.limits.options(started), stop)?;
    terminal::print(if flags.json { answers.json() } else { answers.text() }.as_bytes())?;
    Ok(Exit::Done)
}
