//! Reads the assignments of a result in JSON.

use indexmap::IndexSet;
use serde::Deserialize;
use serde_json::value::RawValue;

use super::assignments::Builder;
use super::file::{File, Word};
use super::{Result, xml};
use crate::model::{Model, Roster};

/// The newest version of the result that this reads.
const FORMAT: u64 = 1;

#[derive(Deserialize)]
#[serde(expecting = "an object with a list `assignments`")]
struct Document<'a> {
    #[serde(borrow)]
    format: Option<&'a RawValue>,
    #[serde(borrow)]
    assignments: Vec<&'a RawValue>,
}

#[derive(Deserialize)]
#[serde(expecting = "an object with `staff`, `day` and `shift`")]
struct Assignment {
    staff: String,
    day: Option<i64>,
    date: Option<String>,
    shift: String,
    skill: Option<String>,
}

pub fn read(
    file: &File,
    model: &Model,
    mut departed: Option<&mut IndexSet<String>>,
) -> Result<Roster> {
    let document: Document = parse(file, &file.text)?;
    if let Some(format) = document.format.filter(|format| format.get().parse() != Ok(FORMAT)) {
        let error = file.error(format.get(), format!("this result is not in format {FORMAT}"));
        return Err(error.with_help("use the version of `roster` that wrote it"));
    }
    let mut builder = Builder::new(model);
    for raw in document.assignments {
        let Assignment { staff, day, date, shift, skill } = parse(file, raw.get())?;
        if let Some(departed) = departed.as_mut().filter(|_| !builder.knows(&staff)) {
            departed.insert(staff);
            continue;
        }
        let whole = file.word(raw.get());
        let word = |text| Word { text, ..whole.clone() };
        let dated = date.as_deref().map(|date| xml::date(&word(date))).transpose()?;
        let day = match (day, dated.map(|date| i64::from(model.horizon.day(date)))) {
            (Some(day), Some(dated)) if day != dated => {
                let error =
                    whole.error(format!("this date is day {dated} of the horizon, not day {day}"));
                return Err(error.with_help("correct one of the two, or leave it out"));
            }
            (Some(day), _) | (_, Some(day)) => day,
            (None, None) => {
                let error = whole.error("this assignment has no day");
                return Err(error.with_help("add `day`, counted from 0, or `date`"));
            }
        };
        builder.add(
            &word(&staff),
            (day, &whole),
            &word(&shift),
            skill.as_deref().map(word).as_ref(),
        )?;
    }
    Ok(builder.finish())
}

/// Parses `piece`, a slice of the file.
fn parse<'a, T: Deserialize<'a>>(file: &File, piece: &'a str) -> Result<T> {
    serde_json::from_str(piece).map_err(|error| {
        let line = piece.lines().nth(error.line().saturating_sub(1)).unwrap_or(piece);
        let at = file.span(line).start + error.column().saturating_sub(1);
        let message = error.to_string();
        let reason = message.rsplit_once(" at line ").map_or(&*message, |(reason, _)| reason);
        file.error_at(at..at + 1, format!("cannot read this result: {reason}")).with_help(
            r#"a roster looks like {"assignments": [{"staff": "Ada", "day": 0, "shift": "Early"}]}"#,
        )
    })
}
