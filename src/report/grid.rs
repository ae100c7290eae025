//! The roster as text: people down, days across, in blocks of weeks that fit a terminal.

use std::ops::Range;

use rustc_hash::FxHashSet;
use unicode_width::UnicodeWidthStr;

use super::{Scored, words};
use crate::diagnostic::printable;
use crate::model::{Day, Keyed, Model, ShiftId};

/// The columns that a block may take, unless one week needs more.
const WIDTH: usize = 120;
/// A shift's name is shortened if it is wider than this.
const WIDEST_CODE: usize = 3;
const OFF: &str = ".";
const BROKEN: &str = "!";

/// The text, then spaces up to `width` columns.
pub fn pad(text: &str, width: usize) -> String {
    format!("{text}{}", " ".repeat(width.saturating_sub(text.width())))
}

pub fn grid(model: &Model, scored: &Scored) -> String {
    let codes = codes(model);
    let names: Vec<String> = model.staff.iter().map(|person| printable(&person.name)).collect();
    let margin = names.iter().map(|name| name.width()).max().unwrap_or(0) + 1;
    let hard = scored.score.violations.iter().filter(|violation| violation.hard);
    let broken: FxHashSet<_> =
        hard.flat_map(|it| it.finding.days.iter().map(|&day| (it.finding.staff, day))).collect();
    let mark = |staff, day| if broken.contains(&(staff, day)) { BROKEN } else { "" };
    let code_width = codes.iter().map(|code| code.width()).max().unwrap_or(0);
    let cell = code_width.max(2) + 1 + usize::from(!broken.is_empty());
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
        for ((staff, row), name) in scored.roster.rows.entries().zip(&names) {
            let code = |day: Day| &codes[row[day as usize].shift];
            out += &line(name, &|day| format!("{}{}", code(day), mark(Some(staff), day)));
        }
        out += "\n";
    }
    out + &legend(model, &codes, !broken.is_empty())
}

fn line(head: &str, days: Range<Day>, cell: usize, text: &dyn Fn(Day) -> String) -> String {
    let cells =
        days.map(|day| format!("{}{}", if day % 7 == 0 { " " } else { "" }, pad(&text(day), cell)));
    format!("{head}{}", cells.collect::<String>()).trim_end().to_string() + "\n"
}

/// A short name as it is; otherwise its shortest beginning that no other name shares.
fn codes(model: &Model) -> Keyed<ShiftId, String> {
    let names: Vec<String> = model.shifts.iter().map(|shift| printable(&shift.name)).collect();
    let code = |id: ShiftId| {
        let name = &names[id.index()];
        let others = || (1..names.len()).filter(|&at| at != id.index()).map(|at| &names[at]);
        let mut beginnings = name.char_indices().skip(1).map(|(at, _)| &name[..at]);
        let unique =
            |start: &&str| *start != OFF && others().all(|other| !other.starts_with(start));
        match id {
            ShiftId::OFF => OFF.into(),
            _ if name.width() <= WIDEST_CODE => name.clone(),
            _ => beginnings.find(unique).unwrap_or(name).into(),
        }
    };
    model.shifts.ids().map(code).collect()
}

fn legend(model: &Model, codes: &Keyed<ShiftId, String>, broken: bool) -> String {
    let shortened =
        model.shifts.entries().filter(|(id, shift)| codes[*id] != printable(&shift.name));
    let entries = shortened.map(|(id, shift)| format!("{} {}", codes[id], printable(&shift.name)));
    let mut lines = vec![String::new()];
    for entry in entries.chain(broken.then(|| format!("{BROKEN} breaks a hard rule"))) {
        match lines.last_mut() {
            Some(line) if line.width() + entry.width() <= WIDTH => *line += &format!("{entry}   "),
            _ => lines.push(format!("{entry}   ")),
        }
    }
    lines.iter().map(|line| format!("{}\n", line.trim_end())).collect()
}
