//! The multi-activity, multi-day benchmark of Qu and Curtois.

pub mod solution;

use std::collections::BTreeMap;

use super::Result;
use super::file::{File, Word};
use super::names::Names;
use super::script::{Script, from_a_monday};
use super::sections::Sections;
use crate::diagnostic::quoted;
use crate::model::{DAY, Day, Horizon, Minutes, limits, time_of_day};
use crate::syntax::quote_name;

const SECTIONS: &[&str] = &["SECTION_HORIZON", "SECTION_TASKS", "SECTION_STAFF", "SECTION_COVER"];

/// The file has a line of cover for each such step, from this time on its first day.
const STEP: Minutes = 15;
const OPENS: Minutes = 6 * 60;

/// The least and the most people on a task, by the start of each step.
type Cover = BTreeMap<Minutes, (i64, i64)>;

pub fn import(file: &File) -> Result<String> {
    let sections = Sections::with_commas(file, SECTIONS)?;
    let days = count(&sections, "SECTION_HORIZON", "days", limits::DAYS - 1)?;
    let horizon = from_a_monday(days as Day + 1);
    let tasks = count(&sections, "SECTION_TASKS", "tasks", limits::SKILLS)?;
    let cover = cover(&sections, days, tasks)?;

    let mut staff = Names::new("person", limits::STAFF);
    for record in sections.records("SECTION_STAFF")? {
        let [name, least, most] = record.exactly("person,least minutes,most minutes")?;
        staff.declare(name, least.range_to(most)?)?;
    }

    let tasks: Vec<String> = (1..=tasks).map(|task| quote_name(&task.to_string())).collect();
    let skills = tasks.join(", ");
    let mut script = Script::new("multi_activity", &file.stem(), &horizon);
    script.paragraph(include_str!("shift.roster").lines().map(String::from));
    script.paragraph([format!("skill {skills}")]);
    script.paragraph(staff.items.iter().map(|(name, (least, most))| {
        let name = quote_name(name);
        format!("staff {name}: multi_activity.Terms({least}min, {most}min) skills {skills}")
    }));
    for (task, cover) in tasks.iter().zip(cover) {
        script.paragraph(demands(&horizon, task, cover));
    }
    Ok(script.finish())
}

/// The one number of a section.
fn count(sections: &Sections, heading: &str, what: &str, most: usize) -> Result<i64> {
    let [count] = sections.only(heading)?.exactly(what)?;
    count.number_in(1..=most as i64)
}

/// Each task's cover, which leaves no step out.
fn cover(sections: &Sections, days: i64, tasks: i64) -> Result<Vec<Cover>> {
    let times = OPENS..days * DAY + OPENS;
    let mut all = vec![Cover::new(); tasks as usize];
    for record in sections.records("SECTION_COVER")? {
        let [day, span, task, least, most] = record.exactly("day,06:00-06:15,task,least,most")?;
        let time = (day.number_in(1..=days + 1)? - 1) * DAY + step(span)?;
        if !times.contains(&time) {
            let (opens, last) = (time_of_day(OPENS), days + 1);
            let help = format!("it runs from {opens} on day 1 to {opens} on day {last}");
            return Err(span.error("this time is outside the horizon").with_help(help));
        }
        let own = &mut all[task.number_in(1..=tasks)? as usize - 1];
        if own.insert(time, least.range_to(most)?).is_some() {
            let error = record.line.error("the cover of this task at this time is given twice");
            return Err(error.with_help("remove one of the two lines"));
        }
    }
    for (task, own) in (1..).zip(&all) {
        if let Some(time) = times.clone().step_by(STEP as usize).find(|it| !own.contains_key(it)) {
            let (day, time) = (time / DAY + 1, time_of_day(time));
            let message = format!("task {task} has no cover on day {day} at {time}");
            let error = sections.get("SECTION_COVER")?.heading.error(message);
            return Err(error.with_help("add its line, or check that the file is complete"));
        }
    }
    Ok(all)
}

/// The start of a step that is written as `06:00-06:15`.
fn step(span: &Word) -> Result<Minutes> {
    let ends = span.text.split_once('-').and_then(|(from, to)| minutes(from).zip(minutes(to)));
    match ends {
        Some((from, to)) if from < DAY && from % STEP == 0 && (to - from - STEP) % DAY == 0 => {
            Ok(from)
        }
        _ => Err((span.error(format!("{} is not a quarter of an hour", quoted(span.text))))
            .with_help("write it like `06:00-06:15` or `06:45-07:00`")),
    }
}

/// A time from `00:00` to `24:00`, which may end in `:00` for its seconds.
fn minutes(text: &str) -> Option<Minutes> {
    let fields = text.trim().split(':').map(|field| field.parse::<u8>().ok().map(Minutes::from));
    match fields.collect::<Option<Vec<_>>>()?[..] {
        [hours, minutes @ 0..60] | [hours, minutes @ 0..60, 0] => {
            Some(60 * hours + minutes).filter(|&time| time <= DAY)
        }
        _ => None,
    }
}

/// A line for each run of steps in one day that have the same cover.
fn demands(horizon: &Horizon, task: &str, cover: Cover) -> Vec<String> {
    let steps: Vec<_> = cover.into_iter().collect();
    let runs = steps.chunk_by(|a, b| a.1 == b.1 && a.0 / DAY == b.0 / DAY);
    let lines = runs.map(|run| {
        let (start, (least, most)) = run[0];
        let (date, end) = (horizon.date((start / DAY) as Day), start + STEP * run.len() as Minutes);
        let end = if end % DAY == 0 { "24:00".into() } else { time_of_day(end) };
        let times = format!("{}-{end}", time_of_day(start));
        format!("apply multi_activity.demand({task}, {date}, {times}, {least}, {most})")
    });
    lines.collect()
}
