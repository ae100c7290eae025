//! The benchmark's XML for a roster.

use super::{DAY, clock, minutes};
use crate::diagnostic::{Diagnostic, quoted};
use crate::import::Result;
use crate::import::names::Names;
use crate::import::script::instance_id;
use crate::import::xml::{Element, escape};
use crate::model::{Activity, Day, Duty, Model, Part, Roster, ShiftId, SkillId, StaffId};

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
    let people = Names::of("person", model.staff.entries().map(|(id, it)| (&*it.name, id)));
    let tasks = Names::of("task", model.skills.entries().map(|(id, it)| (&**it, id)));
    let mut roster = Roster::all_off(model);
    for employee in root.children("Employee") {
        let name = employee.attribute("ID")?;
        let staff = *people.get(&name)?;
        employee.allow(&["Shift"])?;
        for element in employee.children("Shift") {
            let when = element.field("Day")?;
            let day = when.number_to((model.horizon.days - 1).into())? as Day;
            if roster.duty(staff, day).is_some() {
                let message = format!("{} has two shifts on day {day}", quoted(name.text));
                return Err(when.error(message).with_help("keep one of them"));
            }
            roster.assign(model, staff, day, shift, duty(element, model, day, &tasks)?);
        }
    }
    Ok(roster)
}

fn duty(shift: Element, model: &Model, day: Day, tasks: &Names<SkillId>) -> Result<Duty> {
    shift.allow(&["Day", "Start", "Task"])?;
    let time = shift.field("Start")?;
    let start = minutes(time.text).filter(|&start| start < DAY).ok_or_else(|| {
        (time.error(format!("{} is not a time of day", quoted(time.text))))
            .with_help("write it like `06:15:00`, in whole minutes")
    })?;
    let start = model.horizon.elapsed(day, start);
    let mut duty = Duty { start, end: start, parts: Vec::new() };
    for task in shift.children("Task") {
        let activity = Activity::Work(Some(*tasks.get(&task.field("ID")?)?));
        let end = duty.end + task.field("Length")?.number_to(2 * DAY - (duty.end - start))?;
        duty.parts.push(Part { activity, start: duty.end, end });
        duty.end = end;
    }
    if duty.parts.is_empty() {
        return Err(shift
            .error("this shift has no `Task`")
            .with_help("add one, or remove the shift"));
    }
    Ok(duty)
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
    let mut text =
        format!("    <Shift>\n      <Day>{day}</Day>\n      <Start>{}:00</Start>\n", clock(start));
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
