//! The benchmark's XML for a roster.

use super::minutes;
use crate::diagnostic::{Diagnostic, quoted};
use crate::import::Result;
use crate::import::assignments::Builder;
use crate::import::script::instance_id;
use crate::import::xml::{Element, escape};
use crate::model::{
    Activity, DAY, Day, Duty, Misfit, Model, Part, Roster, ShiftId, StaffId, time_of_day,
};

/// Whether this `Solution` is the benchmark's. That of INRC-I has neither child.
pub fn is_one(root: Element) -> bool {
    ["ProblemFile", "Employee"].into_iter().any(|tag| root.children(tag).next().is_some())
}

/// The format names no shifts, so it suits a model whose one shift is designed.
pub fn only_shift(model: &Model) -> Option<ShiftId> {
    let mut work = model.shifts.entries().filter(|(_, shift)| shift.is_work());
    let (id, first) = work.next()?;
    (first.variant().is_some() && work.all(|(_, other)| other.name == first.name)).then_some(id)
}

pub fn read(root: Element, model: &Model) -> Result<Roster> {
    let shift = only_shift(model).ok_or_else(|| {
        (root.error("this roster is for a model whose only shift is designed"))
            .with_help("score it against the model that `roster import multi-activity` wrote")
    })?;
    let mut builder = Builder::new(model);
    for employee in root.employees("Shift")? {
        let name = employee.attribute("ID")?;
        let staff = builder.person(&name)?;
        for element in employee.children("Shift") {
            let when = element.field("Day")?;
            let day = builder.day(when.number()?, &when)?;
            builder.claim(staff, name.text, day, &when)?;
            let parts = parts(element, &builder, day)?;
            let duty = Duty::of(model, &model.staff[staff], day, &parts).map_err(|misfit| {
                let (message, help) = match misfit {
                    Misfit::Empty => ("this shift has no `Task`", "add one, or remove the shift"),
                    Misfit::OffGrid(_) => ("this shift is off the grid", "keep to whole periods"),
                    _ => ("this shift does not fit its day", "check its `Start` and its lengths"),
                };
                element.error(message).with_help(help)
            })?;
            builder.roster.assign(model, staff, day, shift, duty);
        }
    }
    Ok(builder.finish())
}

fn parts(shift: Element, builder: &Builder, day: Day) -> Result<Vec<Part>> {
    shift.allow(&["Day", "Start", "Task"])?;
    let time = shift.field("Start")?;
    let clock = minutes(time.text).filter(|&start| start < DAY).ok_or_else(|| {
        (time.error(format!("{} is not a time of day", quoted(time.text))))
            .with_help("write it like `06:15:00`, in whole minutes")
    })?;
    let mut end = builder.model.horizon.elapsed(day, clock);
    let part = |task: Element| {
        let (start, activity) = (end, Activity::Work(builder.skill(Some(&task.field("ID")?))?));
        end += task.field("Length")?.number_in(1..=2 * DAY)?;
        Ok(Part { activity, start, end })
    };
    shift.children("Task").map(part).collect()
}

pub fn write(model: &Model, roster: &Roster) -> Result<String> {
    let mut text = format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n\
         <Solution xmlns:xsi=\"http://www.w3.org/2001/XMLSchema-instance\" \
         xsi:noNamespaceSchemaLocation=\"Solution.xsd\">\n  \
         <ProblemFile>{}.ros</ProblemFile>\n",
        escape(&instance_id(model))
    );
    for (staff, person) in model.staff.entries() {
        text += &format!("  <Employee ID=\"{}\">\n", escape(&person.name));
        for day in 0..model.horizon.days {
            if model.shifts[roster.cell(staff, day).shift].is_work() {
                text += &shift(model, roster, staff, day).ok_or_else(|| {
                    let (name, date) = (quoted(&person.name), model.horizon.date(day));
                    Diagnostic::error(format!(
                        "this format cannot hold the duty of {name} on {date}"
                    ))
                    .with_help("it has only tasks that follow one another; write JSON instead")
                })?;
            }
        }
        text += "  </Employee>\n";
    }
    Ok(text + "</Solution>\n")
}

/// Nothing, unless it would be read back as it is.
fn shift(model: &Model, roster: &Roster, staff: StaffId, day: Day) -> Option<String> {
    let duty = roster.duty(staff, day)?;
    let start = duty.outline(model, day).start;
    let mut text = format!(
        "    <Shift>\n      <Day>{day}</Day>\n      <Start>{}:00</Start>\n",
        time_of_day(start)
    );
    let mut now = duty.start;
    for part in &duty.parts {
        let Activity::Work(Some(task)) = part.activity else { return None };
        if std::mem::replace(&mut now, part.end) != part.start {
            return None;
        }
        let (task, length) = (escape(&model.skills[task]), part.end - part.start);
        text += &format!(
            "      <Task WorkLength=\"{length}\"><ID>{task}</ID><Length>{length}</Length></Task>\n"
        );
    }
    (now == duty.end && (0..DAY).contains(&start)).then(|| text + "    </Shift>\n")
}
