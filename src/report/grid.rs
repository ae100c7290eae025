//! The roster as text: people down, days across, in blocks of weeks that fit a terminal.

use std::ops::Range;

use rustc_hash::FxHashSet;
use unicode_width::UnicodeWidthStr;

use super::codes::{self, OFF};
use super::{Scored, booking, words};
use crate::diagnostic::printable;
use crate::model::{Day, Keyed, Model, Roster, ShiftId, SkillId, StaffId};

/// The columns that a block may take, unless one week needs more.
const WIDTH: usize = 120;
const BROKEN: &str = "!";

/// The text, then spaces up to `width` columns.
fn pad(text: &str, width: usize) -> String {
    format!("{text}{}", " ".repeat(width.saturating_sub(text.width())))
}

pub fn grid(model: &Model, scored: &Scored) -> String {
    let (codes, people) = (Codes::new(model), booking::shown(model, &scored.roster));
    let names: Vec<String> = people.iter().map(|&it| printable(&model.staff[it].name)).collect();
    let margin = names.iter().map(|name| name.width()).max().unwrap_or(0) + 1;
    let hard = scored.breaches();
    let broken: FxHashSet<_> =
        hard.flat_map(|it| it.finding.days.iter().map(|&day| (it.finding.staff, day))).collect();
    let mark = |staff, day| if broken.contains(&(staff, day)) { BROKEN } else { "" };
    let row = |&staff: &StaffId| {
        (0..model.horizon.days).map(|day| codes.cell(model, &scored.roster, staff, day)).collect()
    };
    let mut rows: Vec<Vec<Vec<String>>> = people.iter().map(row).collect();
    let space = 1 + usize::from(!broken.is_empty()) + usize::from(!scored.roster.duties.is_empty());
    let joined = rows.iter().flatten().map(|lines| lines.join(", ").width()).max().unwrap_or(0);
    if margin + model.horizon.days.min(7) as usize * (joined + space) < WIDTH {
        rows.iter_mut().flatten().for_each(|lines| *lines = vec![lines.join(", ")]);
    }
    let texts = rows.iter().flatten().flatten().chain(codes.shifts.iter());
    let cell = texts.map(|text| text.width()).fold(2, usize::max) + space;
    let weeks = (WIDTH.saturating_sub(margin) / (7 * cell + 1)).max(1);

    let mut out = String::new();
    for first in (0..model.horizon.days).step_by(7 * weeks) {
        let days = first..(first + 7 * weeks as Day).min(model.horizon.days);
        let line = |head: &str, text: &dyn Fn(Day) -> String| {
            line(&pad(head, margin), days.clone(), cell, text)
        };
        let date = |day| model.horizon.date(day);
        out += &(words::stretches(model, &Vec::from_iter(days.clone())) + "\n");
        out += &line("", &|day| date(day).strftime("%a").to_string()[..2].into());
        out += &line("", &|day| format!("{}{}", date(day).day(), mark(None, day)));
        for ((&staff, row), name) in people.iter().zip(&rows).zip(&names) {
            let height = days.clone().map(|day| row[day as usize].len()).max().unwrap_or(1);
            out +=
                &line(name, &|day| format!("{}{}", row[day as usize][0], mark(Some(staff), day)));
            for at in 1..height {
                out += &line("", &|day| row[day as usize].get(at).cloned().unwrap_or_default());
            }
        }
        out += "\n";
    }
    out += &legend(model, &scored.roster, &codes, !broken.is_empty());
    out.trim_end().to_string() + "\n"
}

fn line(head: &str, days: Range<Day>, cell: usize, text: &dyn Fn(Day) -> String) -> String {
    let cells =
        days.map(|day| format!("{}{}", if day % 7 == 0 { " " } else { "" }, pad(&text(day), cell)));
    format!("{head}{}", cells.collect::<String>()).trim_end().to_string() + "\n"
}

struct Codes {
    shifts: Keyed<ShiftId, String>,
    skills: Keyed<SkillId, String>,
}

impl Codes {
    fn new(model: &Model) -> Self {
        let mut shifts = codes::shifts(model);
        shifts[ShiftId::OFF] = OFF.into();
        Self { shifts, skills: codes::skills(model) }
    }

    /// A shift's code, or a line for each part of a designed duty.
    fn cell(&self, model: &Model, roster: &Roster, staff: StaffId, day: Day) -> Vec<String> {
        let code = &self.shifts[roster.cell(staff, day).shift];
        let Some(duty) = roster.duty(staff, day) else { return vec![code.clone()] };
        let pieces = booking::pieces(model, &model.staff[staff], day, duty).into_iter();
        let mut lines: Vec<String> = pieces
            .map(|(times, skill)| match skill {
                Some(skill) => format!("{times} {}", self.skills[skill]),
                None => times,
            })
            .collect();
        if booking::names_designs(model) {
            lines[0] = format!("{code} {}", lines[0]);
        }
        lines
    }
}

fn legend(model: &Model, roster: &Roster, codes: &Codes, broken: bool) -> String {
    let named = booking::names_designs(model);
    let rows = booking::shown(model, roster).into_iter().map(|staff| &roster.rows[staff]);
    let off = rows.flatten().map(|cell| cell.shift).find(|&shift| shift == ShiftId::OFF);
    let shifts = off.into_iter().chain(model.declared_shifts());
    let shifts = shifts.filter(|&shift| named || !model.shifts[shift].is_chosen());
    let shifts = shifts.map(|shift| (&codes.shifts[shift], &model.shifts[shift].name));
    let in_cells = model.grid.is_some() && !roster.duties.is_empty();
    let skills = codes.skills.iter().zip(model.skills.iter()).filter(|_| in_cells);
    let keys = shifts.chain(skills).map(|(code, name)| (code, printable(name)));
    let entries =
        keys.filter(|(code, name)| *code != name).map(|(code, name)| format!("{code} {name}"));
    wrapped("", entries.chain(broken.then(|| format!("{BROKEN} breaks a hard rule"))))
}

/// The entries side by side, on as many lines as they need.
pub fn wrapped(indent: &str, entries: impl Iterator<Item = String>) -> String {
    let mut lines = vec![indent.to_string()];
    for entry in entries {
        match lines.last_mut() {
            Some(line) if line == indent || line.width() + entry.width() <= WIDTH => {
                *line += &format!("{entry}   ");
            }
            _ => lines.push(format!("{indent}{entry}   ")),
        }
    }
    lines.iter().map(|line| format!("{}\n", line.trim_end())).collect()
}
