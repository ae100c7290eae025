//! Cover and each person's duties, over one axis of time.
//!
//! A duty is a thin line from its start to its end, with a bar on it for each part. Time between
//! two parts leaves the line bare. Only [`Builder::class`] and `booking::activity` know the kinds of part.

use std::ops::Range;

use unicode_width::UnicodeWidthStr;

use super::axis::{Axis, Tick};
use super::curve::Chart;
use super::legend::codes;
use crate::model::{Activity, Day, Interval, Keyed, Minutes, Part, ShiftId, SkillId, StaffId};
use crate::report::figures::Figures;
use crate::report::marks::Severity;
use crate::report::words::{self, DAY};
use crate::report::{booking, labels, palette};

/// About as many characters fit across the axis, on a screen and on paper.
const CHARACTERS: f64 = 165.0;
/// A week shares one axis if its shortest part is then at least this many percent wide.
const NARROWEST: Minutes = 1;
const WEEK: Day = 7;

pub struct Timeline {
    pub blocks: Vec<Block>,
    /// Each skill's code, name and colour.
    pub skills: Keyed<SkillId, (String, String, u32)>,
    pub breaks: bool,
    pub hard: bool,
    pub changes: bool,
}

pub struct Block {
    pub period: String,
    pub days: Vec<Tick>,
    pub hours: Vec<Tick>,
    pub charts: Vec<Chart>,
    /// Each person's name and duties.
    pub lanes: Vec<(String, Vec<Duty>)>,
}

pub struct Duty {
    /// In percent of the axis.
    pub place: Place,
    pub class: String,
    pub tooltip: String,
    pub bars: Vec<Bar>,
}

pub struct Bar {
    /// In percent of its duty.
    pub place: Place,
    pub class: String,
    pub text: String,
}

pub struct Place {
    pub left: f64,
    pub width: f64,
}

impl std::fmt::Display for Place {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let rounded = |percent: f64| (percent * 100.0).round() / 100.0;
        write!(f, "left:{}%;width:{}%", rounded(self.left), rounded(self.width))
    }
}

impl Timeline {
    /// Only a model with a grid has one.
    pub fn new(figures: &Figures) -> Option<Self> {
        let (model, days) = (figures.model, figures.model.horizon.days);
        let period = model.grid?.period;
        let names: Vec<&str> = model.skills.iter().map(String::as_str).collect();
        let skills = model.skills.entries().zip(codes(&names));
        let skills = skills.map(|((id, name), code)| (code, name.clone(), palette::of_skill(id)));
        let builder = Builder { figures, period, skills: skills.collect() };

        let parts = || (0..days).flat_map(|day| builder.parts(day));
        let shortest = parts().map(|part| part.end - part.start).min().unwrap_or(DAY);
        let hours = builder.hours(0..days)?;
        let week = Minutes::from(days.min(WEEK)) * (hours.end - hours.start).min(DAY);
        // One seat's duties may overlap, and belong to different people anyway.
        let seats = figures.people.iter().any(|&staff| model.staff[staff].is_seat());
        let length = if seats || 100 * shortest < NARROWEST * week { 1 } else { WEEK };
        let starts = (0..days).step_by(length as usize);
        Some(Self {
            blocks: starts
                .filter_map(|first| builder.block(first..days.min(first + length)))
                .collect(),
            breaks: parts().any(|part| part.activity == Activity::Break),
            hard: figures
                .scored
                .score
                .violations
                .iter()
                .any(|it| it.hard && it.finding.staff.is_some()),
            changes: !figures.before.is_empty(),
            skills: builder.skills.clone(),
        })
    }
}

struct Builder<'a> {
    figures: &'a Figures<'a>,
    period: Minutes,
    skills: Keyed<SkillId, (String, String, u32)>,
}

impl Builder<'_> {
    fn parts(&self, day: Day) -> impl Iterator<Item = Part> {
        let Figures { model, scored, people, .. } = self.figures;
        people.iter().flat_map(move |&staff| scored.roster.parts(model, staff, day))
    }

    /// The clock times between which anyone is there or is needed, on any of the days.
    fn hours(&self, days: Range<Day>) -> Option<Interval> {
        let (model, curves) = (self.figures.model, &self.figures.curves);
        let busy = days.flat_map(|day| {
            let is_last = day + 1 == model.horizon.days;
            let known = curves.first().map_or(0, |it| it.periods.len() as Minutes * self.period);
            let end = if is_last { known } else { model.calendar.midnight(day + 1) };
            let periods = (model.calendar.midnight(day)..end).step_by(self.period as usize);
            let needed = periods.filter(|&time| {
                let mut all = curves.iter().map(|curve| curve.at(model, time));
                all.any(|it| it.people != 0 || it.missed != Severity::Fine)
            });
            let needed = needed.map(|time| (time, time + self.period));
            let times = self.parts(day).map(|part| (part.start, part.end)).chain(needed);
            times.map(move |(start, end)| Interval {
                start: model.horizon.clock(day, start),
                end: model.horizon.clock(day, end),
            })
        });
        busy.reduce(|a, b| Interval { start: a.start.min(b.start), end: a.end.max(b.end) })
    }

    fn block(&self, days: Range<Day>) -> Option<Block> {
        let (figures, model) = (self.figures, self.figures.model);
        let axis = Axis::new(model, days.clone(), self.hours(days.clone())?);
        let charts = figures.curves.iter().map(|curve| {
            let class = curve.activity.and_then(Self::class).unwrap_or_default();
            Chart::new(model, curve, class, &axis)
        });
        let lanes = figures.people.iter().map(|&staff| {
            let duties = days.clone().filter_map(|day| self.duty(&axis, staff, day));
            (model.staff[staff].name.clone(), duties.collect::<Vec<_>>())
        });
        Some(Block {
            period: labels::period(model, days.clone()),
            days: axis.days(model),
            hours: axis.hours(model),
            charts: charts.collect(),
            lanes: lanes.filter(|(_, duties)| days.len() > 1 || !duties.is_empty()).collect(),
        })
    }

    fn duty(&self, axis: &Axis, staff: StaffId, day: Day) -> Option<Duty> {
        let (figures, model) = (self.figures, self.figures.model);
        let roster = &figures.scored.roster;
        let (parts, shift) = (roster.parts(model, staff, day), roster.cell(staff, day).shift);
        let left = axis.left(parts.first()?.start);
        let width = (axis.left(parts.last()?.end) - left).max(0.01);
        let bars = parts.iter().map(|part| {
            let (from, to) = (axis.left(part.start), axis.left(part.end));
            let class = Self::class(part.activity).unwrap_or_else(|| format!("s{}", shift.0));
            let text = self.text(day, shift, part, ((to - from) * CHARACTERS / 100.0) as usize);
            let [left, width] = [from - left, to - from].map(|it| 100.0 * it / width);
            Bar { place: Place { left, width }, class, text }
        });
        let mut tooltip = vec![format!("{}: {}", words::day(model, day), model.shifts[shift].name)];
        tooltip.extend(parts.iter().map(|part| booking::part_words(model, day, part)));
        let before = figures.before.get(&(staff, day));
        tooltip.extend(before.map(|before| format!("Changed from {before}")));
        let is_hard = Severity::of(figures.marks.at(Some(staff), day)) == Severity::Hard;
        tooltip.extend(is_hard.then(|| "Breaks a hard rule".into()));
        let classes = [("duty", true), ("broken", is_hard), ("changed", before.is_some())];
        let classes: Vec<_> =
            classes.into_iter().filter_map(|(it, has)| has.then_some(it)).collect();
        let (class, tooltip) = (classes.join(" "), tooltip.join("\n"));
        Some(Duty { place: Place { left, width }, class, tooltip, bars: bars.collect() })
    }

    /// `None` takes the colour of the shift.
    fn class(activity: Activity) -> Option<String> {
        match activity {
            Activity::Work(skill) => skill.map(|skill| format!("k{}", skill.0)),
            Activity::Visit(_) => None,
            Activity::Break | Activity::BreakAt(_) => Some("pause".into()),
        }
    }

    /// The most that fits in so many characters.
    fn text(&self, day: Day, shift: ShiftId, part: &Part, room: usize) -> String {
        let model = self.figures.model;
        let times = words::span(model, day, part.start, part.end);
        let choices = match part.activity {
            Activity::Work(Some(skill)) => {
                let (code, name, _) = self.skills[skill].clone();
                vec![format!("{times} {name}"), name, code]
            }
            Activity::Work(None) if booking::names_designs(model) => {
                let name = model.shifts[shift].name.clone();
                vec![format!("{times} {name}"), times, name]
            }
            Activity::Work(None) | Activity::Visit(_) => vec![times],
            Activity::Break | Activity::BreakAt(_) => Vec::new(),
        };
        choices.into_iter().find(|text| text.width() <= room).unwrap_or_default()
    }
}
