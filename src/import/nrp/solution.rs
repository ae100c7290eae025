//! The benchmark's XML for a roster.

use crate::import::Result;
use crate::import::assignments::{Builder, listed};
use crate::import::script::instance_id;
use crate::import::xml::{Element, escape};
use crate::model::{Model, Roster};

pub fn read(root: Element, model: &Model) -> Result<Roster> {
    let mut builder = Builder::new(model);
    for employee in root.employees("Assign")? {
        let person = employee.attribute("ID")?;
        for assign in employee.children("Assign") {
            let day = assign.field("Day")?;
            builder.add(&person, (day.number()?, &day), &assign.field("Shift")?, None)?;
        }
    }
    Ok(builder.finish())
}

pub fn write(model: &Model, roster: &Roster) -> String {
    let mut text = format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n\
         <Roster xmlns:xsi=\"http://www.w3.org/2001/XMLSchema-instance\" \
         xsi:noNamespaceSchemaLocation=\"Roster.xsd\">\n  \
         <SchedulingPeriodFile>{}.ros</SchedulingPeriodFile>\n",
        escape(&instance_id(model))
    );
    for (staff, row) in roster.rows.entries() {
        text += &format!("  <Employee ID=\"{}\">\n", escape(&model.staff[staff].name));
        for (day, cell) in listed(row) {
            let shift = escape(&model.shifts[cell.shift].name);
            text += &format!("    <Assign><Day>{day}</Day><Shift>{shift}</Shift></Assign>\n");
        }
        text += "  </Employee>\n";
    }
    text + "</Roster>\n"
}
