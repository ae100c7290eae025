//! The grid with the cover under it, in blocks of days that each fit across a page.

use std::ops::Range;

use unicode_width::UnicodeWidthStr;

use super::legend::Legend;
use super::lists;
use crate::model::{Day, ShiftId, StaffId};
use crate::report::booking::{self, Booking};
use crate::report::codes::NARROW;
use crate::report::figures::{Figures, Post};
use crate::report::marks::{Mark, Severity};
use crate::report::{findings, labels, words};

/// A horizon of up to five weeks is one block. A longer one has blocks of four.
const MOST_DAYS: Day = 35;
const BLOCK_DAYS: Day = 28;
/// The rules that one cell numbers, and that its tooltip names. The list under the grid has all.
const NUMBERED: usize = 3;
const NAMED: usize = 12;
/// In millimetres: what a printed page has for the rows, and how low and high one may be.
const PAGE: f64 = 152.0;
const ROW: Range<f64> = 3.5..8.0;
/// The height of a row if they need several pages anyway.
const FLOWING_ROW: f64 = 4.6;

/// The class and the height of a row that has the demand under each count.
const STACKED: &str = "post stacked";
const STACKED_ROW: f64 = 6.0;

pub struct Grid {
    pub blocks: Vec<Block>,
    /// The headings of the totals beside the rows.
    pub totals: Vec<&'static str>,
    /// In millimetres, as printed.
    pub row_height: f64,
    pub name_width: usize,
    /// Whether cells show times.
    pub timed: bool,
}

pub struct Block {
    pub period: String,
    /// Each month's name and days.
    pub months: Vec<(String, usize)>,
    pub days: Vec<Heading>,
    /// The columns that a last, short block leaves empty.
    pub spare: Day,
    pub people: Vec<Row>,
    pub cover: Vec<Row>,
}

pub struct Heading {
    pub class: String,
    pub weekday: String,
    pub number: i8,
}

#[derive(Default)]
pub struct Row {
    pub label: String,
    pub demand: Option<String>,
    pub class: &'static str,
    pub cells: Vec<Cell>,
    pub totals: Vec<String>,
}

#[derive(Default)]
pub struct Cell {
    pub class: String,
    pub text: String,
    /// The skill, or the demand.
    pub small: String,
    pub tooltip: String,
    /// The rules whose violations first show here in this block.
    pub numbers: Vec<usize>,
    pub more: bool,
}

impl Grid {
    pub fn new(figures: &Figures, legend: &Legend) -> Self {
        let (model, days) = (figures.model, figures.model.horizon.days);
        let widest = legend.shifts.iter().map(|shift| shift.code.width()).max().unwrap_or(0);
        let timed = !figures.scored.roster.duties.is_empty();
        let length = match days {
            _ if timed || widest > NARROW + 1 => days.min(BLOCK_DAYS / 2),
            ..=MOST_DAYS => days,
            _ => BLOCK_DAYS,
        };
        let builder = Builder { figures, legend, length, whole: length == days };
        let starts = (0..days).step_by(length as usize);
        let blocks: Vec<_> =
            starts.map(|first| builder.block(first..days.min(first + length))).collect();

        let rows = || blocks.iter().take(1).flat_map(|it| it.people.iter().chain(&it.cover));
        let stacked = rows().filter(|row| row.class == STACKED).count();
        let fitting = (PAGE - STACKED_ROW * stacked as f64) / (rows().count() - stacked + 1) as f64;
        let names = rows()
            .map(|row| row.label.width() + 5 * usize::from(row.demand.is_some()))
            .max()
            .unwrap_or(0);
        let totals = figures.columns.iter().filter(|column| builder.whole && column.is_main());
        Self {
            totals: totals.map(|column| column.heading()).collect(),
            row_height: if fitting < ROW.start {
                FLOWING_ROW
            } else {
                fitting.min(if stacked > 0 { STACKED_ROW } else { ROW.end })
            },
            name_width: (names + 2).clamp(12, if model.horizon.days > 21 { 26 } else { 36 }),
            blocks,
            timed,
        }
    }
}

struct Builder<'a> {
    figures: &'a Figures<'a>,
    legend: &'a Legend,
    /// The days in a full block.
    length: Day,
    /// Whether one block has the whole horizon, so that totals can stand beside it.
    whole: bool,
}

impl Builder<'_> {
    fn block(&self, days: Range<Day>) -> Block {
        let (figures, model) = (self.figures, self.figures.model);
        let dates: Vec<_> = days.clone().map(|day| model.horizon.date(day)).collect();
        let months = dates.chunk_by(|a, b| a.month() == b.month()).map(|dates| {
            let format = if dates.len() < 4 { "%b" } else { "%B %Y" };
            (dates[0].strftime(format).to_string(), dates.len())
        });
        let headings = days.clone().zip(&dates).map(|(day, &date)| Heading {
            class: self.column(day).join(" "),
            weekday: labels::weekday(date)[..2].into(),
            number: date.day(),
        });
        let people = figures.people.iter().map(|&staff| {
            let columns = figures.columns.iter().filter(|column| self.whole && column.is_main());
            Row {
                label: model.staff[staff].name.clone(),
                demand: None,
                class: "person",
                cells: days.clone().map(|day| self.duty(staff, day)).collect(),
                totals: columns.map(|it| lists::value(it.of(&figures.totals[staff]))).collect(),
            }
        });
        let mut cover: Vec<_> =
            figures.cover.iter().map(|it| self.post(it, days.clone())).collect();
        if days.clone().any(|day| !figures.marks.at(None, day).is_empty()) {
            let cell = |day| self.marked(self.column(day), Vec::new(), None, day);
            let (label, cells) = ("Team rules".into(), days.clone().map(cell).collect());
            cover.push(Row { label, class: "ward", cells, ..Row::default() });
        }
        Block {
            period: labels::period(model, days.clone()),
            months: months.collect(),
            days: headings.collect(),
            spare: self.length - days.len() as Day,
            people: people.collect(),
            cover,
        }
    }

    /// The classes that a day gives to all its cells.
    fn column(&self, day: Day) -> Vec<&'static str> {
        let monday = self.figures.model.horizon.first(jiff::civil::Weekday::Monday);
        let classes = [("we", self.figures.is_weekend(day)), ("mo", (day - monday) % 7 == 0)];
        classes.into_iter().filter_map(|(class, has)| has.then_some(class)).collect()
    }

    fn duty(&self, staff: StaffId, day: Day) -> Cell {
        let (figures, model) = (self.figures, self.figures.model);
        let (person, cell) = (&model.staff[staff], Booking::of(&figures.scored.roster, staff, day));
        let (mut classes, shift): (Vec<&str>, _) = (self.column(day), format!("s{}", cell.shift.0));
        let mut tooltip = Vec::new();
        if cell.shift != ShiftId::OFF {
            classes.push(&shift);
            tooltip.push(cell.text(model, person, day));
        } else if !person.present.contains(&day) {
            classes.push("away");
            tooltip.push("Not employed".into());
        }
        if let Some(before) = figures.before.get(&(staff, day)) {
            classes.push("changed");
            tooltip.push(format!("Changed from {before}"));
        }
        if let wishes @ [_, ..] = figures.wishes_at(staff, day) {
            classes.push(if wishes.iter().all(|wish| wish.granted) { "yes" } else { "no" });
            tooltip.extend(wishes.iter().take(NAMED).map(|wish| {
                let fate = if wish.granted { "granted" } else { "refused" };
                format!("Wish {fate}: {}", wish.words(model))
            }));
        }
        let skill =
            booking::named_skill(person, cell.skill).map(|skill| &self.legend.skill_codes[skill]);
        let code = &self.legend.shifts[cell.shift].code;
        let times = cell.duty.as_ref().map(|duty| words::span(model, day, duty.start, duty.end));
        Cell {
            text: match times {
                Some(times) if booking::names_designs(model) => format!("{code} {times}"),
                Some(times) => times,
                None => code.clone(),
            },
            small: skill.cloned().unwrap_or_default(),
            ..self.marked(classes, tooltip, Some(staff), day)
        }
    }

    fn marked(
        &self,
        mut classes: Vec<&str>,
        mut tooltip: Vec<String>,
        staff: Option<StaffId>,
        day: Day,
    ) -> Cell {
        let (model, marks) = (self.figures.model, self.figures.marks.at(staff, day));
        tooltip.extend(marks.iter().take(NAMED).map(|mark| {
            let finding = &mark.violation.finding;
            let (rule, what) =
                (labels::rule(model, finding.origin), findings::detail(model, finding));
            let source = labels::source(model, finding.origin, finding.staff);
            let when = finding.time.map(|time| format!(" at {}", words::clock(model, day, time)));
            format!("{}. {rule}{}: {what} ({source})", mark.number, when.unwrap_or_default())
        }));
        tooltip.extend((marks.len() > NAMED).then(|| format!("and {} more", marks.len() - NAMED)));
        classes.extend(class_of(Severity::of(marks)));
        let first_in_block = |mark: &&Mark| mark.previous < Some(day - day % self.length);
        let mut numbers: Vec<_> = marks.iter().filter(first_in_block).map(|it| it.number).collect();
        numbers.dedup();
        let more = numbers.len() > NUMBERED;
        numbers.truncate(NUMBERED);
        let (class, tooltip) = (classes.join(" "), tooltip.join("\n"));
        Cell { class, tooltip, numbers, more, ..Cell::default() }
    }

    /// A demand that is the same on every day stands once, beside the label.
    fn post(&self, post: &Post, days: Range<Day>) -> Row {
        let first = post.days[0].demand();
        let steady = post.days.iter().all(|staffing| staffing.demand() == first);
        let cells = days.map(|day| {
            let (staffing, mut classes) = (post.days[day as usize], self.column(day));
            classes.extend(class_of(staffing.missed));
            Cell {
                class: classes.join(" "),
                text: staffing.people.to_string(),
                small: staffing.demand().filter(|_| !steady).unwrap_or_default(),
                ..Cell::default()
            }
        });
        Row {
            label: post.label.clone(),
            demand: first.clone().filter(|_| steady),
            class: if steady { "post" } else { STACKED },
            cells: cells.collect(),
            ..Row::default()
        }
    }
}

fn class_of(severity: Severity) -> Option<&'static str> {
    match severity {
        Severity::Fine => None,
        Severity::Soft => Some("soft"),
        Severity::Hard => Some("hard"),
    }
}
