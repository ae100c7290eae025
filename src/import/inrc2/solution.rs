//! The competition's text files for a roster, one for each week.

use std::io::ErrorKind;
use std::path::Path;

use jiff::civil::Weekday;

use super::{WEEKDAYS, sections};
use crate::diagnostic::{Diagnostic, quoted};
use crate::import::Result;
use crate::import::assignments::{Builder, all_names, listed};
use crate::import::file::{File, ROSTER_BYTES};
use crate::import::script::instance_id;
use crate::import::sections::{Record, check_count};
use crate::model::{Day, Model, Roster, ShiftId};
use crate::world::World;

fn file_name(week: Day) -> String {
    format!("sol-week{week}.txt")
}

fn has_week(world: &dyn World, folder: &Path, week: Day) -> bool {
    let read = world.read(&folder.join(file_name(week)), 0);
    read.map_or_else(|error| error.kind() == ErrorKind::FileTooLarge, |_| true)
}

/// Whether `folder` holds such files.
pub fn is_in(world: &dyn World, folder: &Path) -> bool {
    has_week(world, folder, 0)
}

pub fn file_names(model: &Model) -> Result<Vec<String>> {
    check(model)?;
    Ok((0..model.horizon.days / 7).map(file_name).collect())
}

fn check(model: &Model) -> Result<()> {
    let unfit = |name: &&str| {
        name.contains(|c: char| c.is_whitespace() || c.is_control() || "(),=".contains(c))
    };
    let reason = if model.horizon.days % 7 != 0 || model.horizon.first(Weekday::Monday) != 0 {
        "a horizon that is not whole weeks from a Monday".into()
    } else if let Some(person) = model.staff.iter().find(|person| person.skills.is_empty()) {
        format!("{}, who has no skill", quoted(&person.name))
    } else if let Some((_, leave)) =
        model.shifts.entries().find(|(id, it)| *id != ShiftId::OFF && !it.is_work())
    {
        format!("the leave {}", quoted(&leave.name))
    } else if let Some(name) = all_names(model).find(unfit) {
        format!("the name {}", quoted(name))
    } else {
        return Ok(());
    };
    Err(Diagnostic::error(format!("the format `inrc2` cannot hold {reason}"))
        .with_help("use JSON for a model that was not imported from this benchmark"))
}

pub fn read(world: &dyn World, model: &Model, folder: &Path) -> Result<Roster> {
    check(model)?;
    let weeks = model.horizon.days / 7;
    if has_week(world, folder, weeks) {
        let path = folder.join(file_name(weeks));
        return Err(Diagnostic::error(format!("`{}` is outside the horizon", path.display()))
            .with_help("remove it, or check that the roster belongs to this model"));
    }
    let mut builder = Builder::new(model);
    for week in 0..weeks {
        let file = File::read(world, &folder.join(file_name(week)), ROSTER_BYTES)?;
        let sections = sections(&file, &["SOLUTION", "ASSIGNMENTS"])?;
        let section = sections.get("ASSIGNMENTS")?;
        // Solvers add lines of their own below the announced assignments.
        let is_assignment =
            |record: &Record| record.fields.len() == 4 && WEEKDAYS.contains(&record.fields[1].text);
        let is_note = |record: &&Record| section.value.is_some() && !is_assignment(record);
        let notes = section.records.iter().rev().take_while(is_note).count();
        let records = &section.records[..section.records.len() - notes];
        for record in records {
            let [person, weekday, shift, skill] = record.exactly("nurse weekday shift skill")?;
            let day = 7 * i64::from(week) + weekday.one_of("a weekday", &WEEKDAYS)? as i64;
            builder.add(person, (day, weekday), shift, Some(skill))?;
        }
        if let Some(count) = &section.value {
            check_count(count, records.len())?;
        }
    }
    Ok(builder.finish())
}

pub fn write(model: &Model, roster: &Roster) -> Vec<(String, String)> {
    let mut weeks = vec![Vec::new(); model.horizon.days as usize / 7];
    for (staff, row) in roster.rows.entries() {
        for (day, cell) in listed(row) {
            let (person, shift) = (&model.staff[staff].name, &model.shifts[cell.shift].name);
            let (day, skill) = (day as usize, cell.skill.map_or("", |skill| &model.skills[skill]));
            weeks[day / 7].push(format!("{person} {} {shift} {skill}\n", WEEKDAYS[day % 7]));
        }
    }
    let id = instance_id(model);
    let files = (0..).zip(weeks).map(|(week, lines)| {
        let head = format!("SOLUTION\n{week} {id}\n\nASSIGNMENTS = {}\n", lines.len());
        (file_name(week), head + &lines.concat())
    });
    files.collect()
}
