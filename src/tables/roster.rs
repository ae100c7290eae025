//! A roster for a model, from a table.

use std::path::Path;

use indexmap::IndexSet;

use super::dates::Window;
use super::duties::{self, some_of};
use super::times::Reader;
use super::{Findings, Names, Problem, Sheet, Shelf, Wrong, fold};
use crate::diagnostic::{Diagnostic, quoted};
use crate::model::{Cell, Model, Place, Roster, ShiftId};
use crate::world::World;

/// Errors shown, and likewise warnings.
const SHOWN: usize = 50;

/// Whether the file's extension is that of a table.
pub fn holds_table(path: &Path) -> bool {
    let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
    ["csv", "tsv", "xlsx", "xlsm", "xls", "ods"].iter().any(|known| extension == *known)
}

/// The roster, unless one of the diagnostics is an error. Skills that it does not give stay empty.
///
/// With `departed`, people whom the model lacks are noted there, and the caller tells of them and of
/// those without a row.
pub fn roster(
    world: &dyn World,
    model: &Model,
    path: &Path,
    departed: Option<&mut IndexSet<String>>,
) -> (Option<Roster>, Vec<Diagnostic>) {
    let sheet = match Shelf::new(world).sheet(path, duties::WANTED, &model.sources) {
        Ok(sheet) => sheet,
        Err(Wrong { message, help }) => {
            return (None, vec![Diagnostic::error(message).with_help(help)]);
        }
    };
    let mut found = Findings { errors: Vec::new(), warnings: Vec::from_iter(sheet.doubt()) };
    let roster = cells(&sheet, model, departed, &mut found).map_err(|mut error| {
        if sheet.source.sheet.as_deref().is_some_and(|name| fold(name) != "roster") {
            error.wrong.help += "; the workbook has no sheet `Roster`, so its first is read";
        }
        found.errors.push(error);
    });
    let roster = roster.ok().filter(|_| found.errors.is_empty());
    let sources = [sheet.source.clone()].into_iter().collect();
    let show = |problems: Vec<Problem>, make: fn(String) -> Diagnostic| {
        let shown = problems.into_iter().take(SHOWN).map(|Problem { span, wrong }| {
            let place = Place { span, ..Place::default() };
            make(wrong.message).with_help(wrong.help).at(&place, &sources)
        });
        shown.collect::<Vec<_>>()
    };
    let shown = [show(found.warnings, Diagnostic::warning), show(found.errors, Diagnostic::error)];
    (roster, shown.concat())
}

fn cells(
    sheet: &Sheet,
    model: &Model,
    departed: Option<&mut IndexSet<String>>,
    found: &mut Findings,
) -> Result<Roster, Problem> {
    let people = Names::new("person", model.staff.entries().map(|(id, it)| (&*it.name, id)));
    let skills = Names::new("skill", model.skills.entries().map(|(id, it)| (&**it, id)));
    let (shifts, horizon) = (duties::shift_names(&model.shifts), &model.horizon);
    let window = Window::new(horizon.start, horizon.date(horizon.days - 1));
    let mut roster = Roster::all_off(model);
    let Some(table) = duties::read(sheet, (&people, &shifts), [window; 2], found)? else {
        return Ok(roster);
    };
    let ((first_cell, first), (last_cell, last)) = (table.first, table.last);
    let (is_list, days) = (table.is_list, format!("{}..{}", window.first, window.last));
    let apart = last < window.first || first > window.last;
    if apart || (!is_list && (first > window.first || last < window.last)) {
        let message = format!("this roster is for {first}..{last}, and the horizon is {days}");
        let help = "check that it is the right month's, and has every day";
        return Err(sheet.problem(first_cell, Wrong::new(message, help)));
    } else if first < window.first || last > window.last {
        let wrong = Wrong::new(format!("days outside the horizon, {days}, are not read"), "");
        let cell = if first < window.first { first_cell } else { last_cell };
        found.warnings.push(sheet.problem(cell, wrong));
    }

    let (rows, strangers) = table.by_person(sheet, &people, found);
    let strict = departed.is_none();
    if let Some(departed) = departed {
        departed.extend(strangers.into_iter().map(|label| sheet.text(label).into()));
    } else {
        for label in strangers.into_iter().take(SHOWN) {
            found.errors.push(sheet.problem(label, people.unknown(sheet.text(label))));
        }
    }
    let missing = people
        .entries()
        .filter(|&(_, &person)| !rows.contains_key(&person) && model.staff[person].pool.is_none());
    let missing: Vec<_> = missing.map(|(name, _)| name).collect();
    if strict && !is_list && !missing.is_empty() {
        let message = format!("there is no row for {}", some_of(missing.into_iter()));
        found.warnings.push(sheet.overall(Wrong::new(message, "without one, every day is off")));
    }
    let has_designs = model.designs().next().is_some();
    for (person, row) in rows {
        for duty in row.duties.iter().filter(|duty| window.has(duty.date)) {
            let day = horizon.day(duty.date);
            if let Some(routing) = &model.routing {
                let is_named = duty.read(sheet, &shifts).is_ok_and(|it| it.0 == routing.shift);
                if is_named || duty.times(sheet, &shifts).is_some() {
                    let help = "give the result that `-o plan.json` writes, which has every time";
                    let wrong = Wrong::new("a round cannot be read from a grid", help);
                    return Err(sheet.problem(duty.cell, wrong));
                }
            }
            let read = match duty.times(sheet, &shifts).filter(|_| has_designs) {
                Some(text) => {
                    let (own, skill) = (&model.staff[person], duty.skill);
                    let reader = Reader { model, person: own, day, skills: &skills, skill };
                    let read = reader.read(text, &shifts);
                    read.map(|(shift, duty)| roster.assign(model, person, day, shift, duty))
                }
                None => duty.read(sheet, &shifts).and_then(|(shift, skill)| {
                    check_plain(model, shift)?;
                    let skill = skill.map(|it| skills.get(it).copied()).transpose()?;
                    roster.rows[person][day as usize] = Cell { shift, skill };
                    Ok(())
                }),
            };
            match read {
                Ok(()) => {}
                Err(_) if found.errors.len() >= SHOWN => return Ok(roster),
                Err(wrong) => found.errors.push(sheet.problem(duty.cell, wrong)),
            }
        }
    }
    Ok(roster)
}

fn check_plain(model: &Model, shift: ShiftId) -> Result<(), Wrong> {
    let shift = &model.shifts[shift];
    shift.variant().map_or(Ok(()), |_| {
        let message = format!("{} is designed, so it needs its times", quoted(&shift.name));
        Err(Wrong::new(message, "add them after its name, like `08:00-12:00, 12:30-16:00`"))
    })
}
