//! Who worked what on which day: a grid, or a list of names, dates and shifts.

use std::collections::BTreeMap;

use indexmap::IndexMap;
use jiff::civil::Date;

use super::dates::{Dates, Window, after};
use super::grid::{self, Expected, When};
use super::list::{self, Heading, heading_key};
use super::names::likeliest;
use super::{Cell, Findings, Names, Problem, Sheet, Wanted, Wrong, fold, times};
use crate::diagnostic::quoted;
use crate::model::{Keyed, Shift, ShiftId};

/// The headings that each column of a list may have.
const HEADINGS: [&[&str]; 4] =
    [&["name", "staff", "who", "person"], &["date", "day"], &["shift"], &["skill"]];

pub const WANTED: Wanted = Wanted {
    sheet: None,
    usual: Some("Roster"),
    headings: &["name", "staff", "who", "person", "date", "day", "shift"],
};

/// Besides an empty cell, and unless a shift has that name.
const DAYS_OFF: [&str; 5] = ["off", ".", "-", "–", "—"];

pub struct Duties<'s> {
    /// The first and last day, each with a cell that names it. A grid has every day between.
    pub first: (Cell, Date),
    pub last: (Cell, Date),
    /// A list leaves out days off, so it may be about more days and people than it names.
    pub is_list: bool,
    pub rows: Vec<Row<'s>>,
}

pub struct Row<'s> {
    pub label: Cell,
    pub duties: Vec<Duty<'s>>,
}

pub struct Duty<'s> {
    pub date: Date,
    pub cell: Cell,
    /// From a list's column of skills.
    pub skill: Option<&'s str>,
}

pub fn shift_names(shifts: &Keyed<ShiftId, Shift>) -> Names<ShiftId> {
    let declared = shifts.entries().skip(1).map(|(id, shift)| (&*shift.name, id));
    Names::new("shift", declared.chain([("off", ShiftId::OFF)]))
}

impl<'s> Duty<'s> {
    /// The cell's text, if it gives times of its own instead of just a shift's name and skill.
    pub fn times(&self, sheet: &'s Sheet, shifts: &Names<ShiftId>) -> Option<&'s str> {
        let text = sheet.text(self.cell);
        (times::has_clock(text) && self.read(sheet, shifts).is_err()).then_some(text)
    }

    /// The shift and the skill of a cell such as `Early (Charge)`.
    pub fn read(
        &self,
        sheet: &'s Sheet,
        shifts: &Names<ShiftId>,
    ) -> Result<(ShiftId, Option<&'s str>), Wrong> {
        let text = sheet.value(self.cell)?;
        let inner = text.strip_suffix(')').filter(|_| !shifts.has(text)).unwrap_or_default();
        let splits =
            inner.rmatch_indices('(').map(|(at, _)| (inner[..at].trim(), &inner[at + 1..]));
        let split = splits.clone().take(8).find(|it| shifts.has(it.0)).or(splits.clone().next());
        match split {
            Some((shift, skill)) => Ok((*shifts.get(shift)?, Some(skill.trim()))),
            None if !shifts.has(text) && DAYS_OFF.contains(&text) => Ok((ShiftId::OFF, None)),
            None => Ok((*shifts.get(text)?, self.skill)),
        }
    }
}

/// None for a list without rows. A grid's dates should reach `window`, and a list's lie in `listed`.
pub fn read<'s, T>(
    sheet: &'s Sheet,
    (people, shifts): (&Names<T>, &Names<ShiftId>),
    [window, listed]: [Window; 2],
    found: &mut Findings,
) -> Result<Option<Duties<'s>>, Problem> {
    if let Some(headings) = list_headings(sheet) {
        return from_list(sheet, &headings, listed, found);
    }
    let is_label = &|text: &str| people.has(text);
    let is_entry = &|text: &str| shifts.has(text) || times::has_stretch(text);
    let expected = Expected { window: Some(window), heading: "Name", is_label, is_entry };
    let grid = grid::read(sheet, &expected, found)?;
    let mut days: Vec<(Cell, Date)> = Vec::new();
    for &(cell, when) in &grid.days {
        let fail = |message: String, help| Err(sheet.problem(cell, Wrong::new(message, help)));
        match (when, days.last()) {
            (When::Every(_), _) => {
                return fail(
                    "these weekdays have no dates".into(),
                    "add a row of dates above them",
                );
            }
            (When::On(date), Some(&(_, before))) if date != after(before, 1) => {
                let message = format!("{date} is not the day after {before}");
                return fail(message, "give every day a column, in order");
            }
            (When::On(date), _) => days.push((cell, date)),
        }
    }
    let rows = grid.lines.into_iter().map(|line| {
        let duty = |(day, cell): (usize, Cell)| Duty { date: days[day].1, cell, skill: None };
        Row { label: line.label, duties: line.entries.into_iter().map(duty).collect() }
    });
    let rows = rows.collect();
    Ok(Some(Duties { first: days[0], last: days[days.len() - 1], is_list: false, rows }))
}

fn list_headings(sheet: &Sheet) -> Option<[Heading<'static>; 4]> {
    let keys: Vec<_> = HEADINGS.concat().into_iter().map(String::from).collect();
    let header = list::header(sheet, &keys)?;
    let has = |name: &&str| header.iter().any(|&cell| heading_key(sheet.text(cell)) == *name);
    let [name, date, shift, _] = HEADINGS.map(|names| names.iter().copied().find(has));
    let needed = |text| Heading { text, optional: false };
    Some([needed(name?), needed(date?), needed(shift?), Heading { text: "skill", optional: true }])
}

fn from_list<'s>(
    sheet: &'s Sheet,
    headings: &[Heading],
    window: Window,
    found: &mut Findings,
) -> Result<Option<Duties<'s>>, Problem> {
    let list = list::read(sheet, headings, false, found)?;
    let texts = list.records.iter().filter_map(|record| record.cells[1]).map(|it| sheet.text(it));
    let dates = Dates::new(sheet, Some(window), texts);
    let (mut rows, mut days) = (IndexMap::<String, Row>::new(), BTreeMap::new());
    for record in &list.records {
        let &[Some(label), Some(day), shift, skill] = &record.cells[..] else {
            let wrong = Wrong::new("this row has no name or no date", "fill both in");
            found.errors.push(sheet.problem(record.own, wrong));
            continue;
        };
        let date = sheet.value(day).and_then(|text| dates.read(text));
        let date = date.map_err(|wrong| sheet.problem(day, wrong))?;
        days.entry(date).or_insert(day);
        let row = rows.entry(sheet.text(label).into()).or_insert(Row { label, duties: Vec::new() });
        let skill = skill.map(|cell| sheet.text(cell));
        row.duties.extend(shift.map(|cell| Duty { date, cell, skill }));
    }
    let ends = days.first_key_value().zip(days.last_key_value());
    Ok(ends.map(|(first, last)| Duties {
        first: (*first.1, *first.0),
        last: (*last.1, *last.0),
        is_list: true,
        rows: rows.into_values().collect(),
    }))
}

impl<'s> Duties<'s> {
    /// Each known person's row, and then the rows with duties whose label is like nobody's name.
    pub fn by_person<T: Copy + Ord>(
        self,
        sheet: &Sheet,
        people: &Names<T>,
        found: &mut Findings,
    ) -> (BTreeMap<T, Row<'s>>, Vec<Cell>) {
        let (mut known, mut unknown) = (BTreeMap::<T, Row>::new(), Vec::new());
        for row in self.rows {
            let (label, text) = (row.label, sheet.text(row.label));
            if !people.has(text) {
                unknown.push(row);
                continue;
            }
            match people.get(text).map(|person| (person, known.get_mut(person))) {
                Ok((&person, None)) => drop(known.insert(person, row)),
                Ok((_, Some(first))) if self.is_list => first.duties.extend(row.duties),
                Ok((_, Some(first))) => {
                    let message = format!("{} also has row {}", quoted(text), first.label.row + 1);
                    found.errors.push(sheet.problem(label, Wrong::new(message, "keep one row")));
                }
                Err(wrong) => found.errors.push(sheet.problem(label, wrong)),
            }
        }
        for row in known.values_mut() {
            row.duties.sort_by_key(|duty| (duty.date, duty.cell.row));
            for pair in row.duties.windows(2).filter(|pair| pair[0].date == pair[1].date) {
                let message = format!("row {} has this person and day too", pair[0].cell.row + 1);
                let wrong = Wrong::new(message, "keep one row; two duties make a combined shift");
                found.errors.push(sheet.problem(pair[1].cell, wrong));
            }
        }
        let missing = people.entries().filter(|(_, person)| !known.contains_key(person));
        let missing: Vec<_> = missing.map(|(name, _)| name).collect();
        let mut strangers = Vec::new();
        for (index, Row { label, duties }) in unknown.into_iter().enumerate() {
            let text = sheet.text(label);
            let near = (index < COMPARED).then(|| meant(text, &missing)).flatten();
            match (sheet.value(label), near) {
                (Err(wrong), _) => found.errors.push(sheet.problem(label, wrong)),
                (_, Some(near)) => {
                    let message = format!("there is no person called {}", quoted(text));
                    let help = format!("did you mean {}? If not, remove this row", quoted(near));
                    found.errors.push(sheet.problem(label, Wrong::new(message, help)));
                }
                _ if duties.is_empty() => {}
                _ => strangers.push(label),
            }
        }
        (known, strangers)
    }
}

/// Unknown labels that are compared with every name, which is slow.
const COMPARED: usize = 200;

/// The name that the text is a slip for, or has the words of in another order.
fn meant<'a>(text: &str, names: &[&'a str]) -> Option<&'a str> {
    let words = |text: &str| {
        let mut words: Vec<_> =
            fold(&text.replace(',', " ")).split(' ').map(String::from).collect();
        words.sort();
        words
    };
    let own = words(text);
    likeliest(text, names.iter().copied())
        .or_else(|| names.iter().copied().find(|it| words(it) == own))
}

/// Up to three names, and how many more there are.
pub fn some_of<'a>(names: impl ExactSizeIterator<Item = &'a str>) -> String {
    let more = names.len().saturating_sub(3);
    let shown = names.take(3).map(quoted).collect::<Vec<_>>().join(", ");
    if more == 0 { shown } else { format!("{shown} and {more} more") }
}
