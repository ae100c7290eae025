//! The competition's XML for a roster.

use crate::import::Result;
use crate::import::assignments::{Builder, listed};
use crate::import::script::instance_id;
use crate::import::xml::{Element, escape};
use crate::model::{Cost, Model, Roster};

pub fn read(root: Element, model: &Model) -> Result<Roster> {
    root.allow(&["SchedulingPeriodID", "Competitor", "SoftConstraintsPenalty", "Assignment"])?;
    let mut builder = Builder::new(model);
    for assignment in root.children("Assignment") {
        let (person, date) = (assignment.field("Employee")?, assignment.field("Date")?);
        let day = model.horizon.day(date.date()?);
        builder.add(&person, (day.into(), &date), &assignment.field("ShiftType")?, None)?;
    }
    Ok(builder.finish())
}

pub fn write(model: &Model, roster: &Roster, cost: Cost) -> String {
    let mut text = format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<Solution>\n  \
         <SchedulingPeriodID>{}</SchedulingPeriodID>\n  <Competitor>roster</Competitor>\n  \
         <SoftConstraintsPenalty>{cost}</SoftConstraintsPenalty>\n",
        escape(&instance_id(model))
    );
    for (staff, row) in roster.rows.entries() {
        let person = escape(&model.staff[staff].name);
        for (day, cell) in listed(row) {
            let (date, shift) = (model.horizon.date(day), escape(&model.shifts[cell.shift].name));
            text += &format!(
                "  <Assignment><Date>{date}</Date><Employee>{person}</Employee>\
                 <ShiftType>{shift}</ShiftType></Assignment>\n"
            );
        }
    }
    text + "</Solution>\n"
}
