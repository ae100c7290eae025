//! Cover and each person's duties, over one axis of time.
//!
//! A duty is a thin line from its start to its end, with a bar on it for each step. Waiting leaves
//! the line bare.

use std::ops::Range;

use unicode_width::UnicodeWidthStr;

use super::axis::{Axis, Tick};
use super::curve::Chart;
use super::map::{Frame, Map};
use crate::model::{Activity, Day, Interval, Keyed, Minutes, ShiftId, SkillId, StaffId};
use crate::report::figures::Figures;
use crate::report::marks::Severity;
use crate::report::steps::{Doing, Step, steps};
use crate::report::words::{self, DAY};
use crate::report::{booking, codes, labels, palette, rounds};

/// About as many characters fit across the axis, on a screen and on paper.
const CHARACTERS: f64 = 165.0;
/// A week shares one axis if its shortest part is then at least this many percent wide.
const NARROWEST: Minutes = 1;
/// A client's name is cut to fit its bar, but not to fewer characters than this.
const SHORTEST_NAME: usize = 2;
const WEEK: Day = 7;

pub struct Timeline {
    pub blocks: Vec<Block>,
    /// Each skill's code, name and colour.
    pub skills: Keyed<SkillId, (String, String, u32)>,
    /// The skills that the legend has. Beside rounds, few are ever filled.
    pub filled: Vec<SkillId>,
    pub rounds: bool,
    pub maps: bool,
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
    pub rounds: Vec<Round>,
    pub map: Option<Map>,
}

/// A round in words, beside the map.
pub struct Round {
    pub name: String,
    pub colour: u32,
    pub stops: Vec<String>,
    pub summary: String,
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
    /// Only a model with a grid or rounds has one.
    pub fn new(figures: &Figures) -> Option<Self> {
        let (model, days) = (figures.model, figures.model.horizon.days);
        if !model.is_timed() {
            return None;
        }
        let period = model.grid.map_or(1, |grid| grid.period);
        let codes = codes::skills(model);
        let skills = model.skills.entries();
        let skills =
            skills.map(|(id, name)| (codes[id].clone(), name.clone(), palette::of_skill(id)));
        let frame = model.routing.as_ref().and_then(Frame::new);
        let builder = Builder { figures, period, skills: skills.collect(), frame };

        let parts = || (0..days).flat_map(|day| builder.parts(day));
        let shortest = parts().map(|part| part.end - part.start).min().unwrap_or(DAY);
        let hours = builder.hours(0..days)?;
        let week = Minutes::from(days.min(WEEK)) * (hours.end - hours.start).min(DAY);
        // One seat's duties may overlap, and belong to different people anyway.
        let seats = figures.people.iter().any(|&staff| model.staff[staff].is_seat());
        let rounds = model.routing.is_some();
        let is_filled = |&skill: &SkillId| {
            !rounds || parts().any(|part| part.doing == Doing::Part(Activity::Work(Some(skill))))
        };
        let filled = model.skills.ids().filter(is_filled).collect();
        let length = if seats || rounds || 100 * shortest < NARROWEST * week { 1 } else { WEEK };
        let starts = (0..days).step_by(length as usize);
        Some(Self {
            blocks: starts
                .filter_map(|first| builder.block(first..days.min(first + length)))
                .collect(),
            breaks: parts().any(|part| part.is_break()),
            filled,
            rounds,
            maps: builder.frame.is_some(),
            hard: figures.scored.breaches().any(|it| it.finding.staff.is_some()),
            changes: !figures.before.is_empty(),
            skills: builder.skills.clone(),
        })
    }
}

struct Builder<'a> {
    figures: &'a Figures<'a>,
    period: Minutes,
    skills: Keyed<SkillId, (String, String, u32)>,
    frame: Option<Frame>,
}

impl Builder<'_> {
    fn parts(&self, day: Day) -> impl Iterator<Item = Step> {
        let Figures { model, scored, people, .. } = self.figures;
        people.iter().flat_map(move |&staff| steps(model, &scored.roster, staff, day))
    }

    /// The clock times between which anyone is there or is needed, on any of the days.
    fn hours(&self, days: Range<Day>) -> Option<Interval> {
        let (model, curves) = (self.figures.model, &self.figures.curves);
        let busy = days.flat_map(|day| {
            let is_last = day + 1 == model.horizon.days;
            let known = curves.first().map_or(0, |it| it.periods.len() as Minutes * self.period);
            let end = if is_last { known } else { known.min(model.calendar.midnight(day + 1)) };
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
            let class = curve.activity.map(Doing::Part).and_then(Self::class).unwrap_or_default();
            Chart::new(model, curve, class, &axis)
        });
        let lanes = figures.people.iter().map(|&staff| {
            let duties = days.clone().filter_map(|day| self.duty(&axis, staff, day));
            (model.staff[staff].name.clone(), duties.collect::<Vec<_>>())
        });
        let rounds = figures.people.iter().enumerate().filter_map(|(index, &staff)| {
            let duty = model.routing.as_ref().and(figures.scored.roster.duty(staff, days.start))?;
            Some(Round {
                name: model.staff[staff].name.clone(),
                colour: palette::of_route(index),
                stops: rounds::stops(model, days.start, duty),
                summary: rounds::summary(model, staff, days.start, duty),
            })
        });
        let framed = self.frame.as_ref().zip(model.routing.as_ref());
        Some(Block {
            rounds: rounds.collect(),
            map: framed.and_then(|(frame, routing)| frame.map(figures, routing, days.start)),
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
        let (parts, shift) = (steps(model, roster, staff, day), roster.cell(staff, day).shift);
        let left = axis.left(parts.first()?.start);
        let width = (axis.left(parts.last()?.end) - left).max(0.01);
        let bars = parts.iter().map(|part| {
            let (from, to) = (axis.left(part.start), axis.left(part.end));
            let class = Self::class(part.doing).unwrap_or_else(|| format!("s{}", shift.0));
            let text = self.text(day, shift, part, ((to - from) * CHARACTERS / 100.0) as usize);
            let [left, width] = [from - left, to - from].map(|it| 100.0 * it / width);
            Bar { place: Place { left, width }, class, text }
        });
        let mut tooltip = vec![format!("{}: {}", words::day(model, day), model.shifts[shift].name)];
        tooltip.extend(parts.iter().map(|part| part.words(model, day)));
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
    fn class(doing: Doing) -> Option<String> {
        let class = match doing {
            Doing::Part(Activity::Work(skill)) => {
                return skill.map(|skill| format!("k{}", skill.0));
            }
            Doing::Part(Activity::Visit(_)) => "visit",
            Doing::Part(Activity::Break | Activity::BreakAt(_)) => "pause",
            Doing::TravelTo(_) => "travel",
            Doing::Waiting => "waiting",
        };
        Some(class.into())
    }

    /// The most that fits in so many characters.
    fn text(&self, day: Day, shift: ShiftId, part: &Step, room: usize) -> String {
        let model = self.figures.model;
        let times = words::span(model, day, part.start, part.end);
        let choices = match part.doing {
            Doing::Part(Activity::Work(Some(skill))) => {
                let (code, name, _) = self.skills[skill].clone();
                vec![format!("{times} {name}"), name, code]
            }
            Doing::Part(Activity::Work(None)) if booking::names_designs(model) => {
                let name = model.shifts[shift].name.clone();
                vec![format!("{times} {name}"), times, name]
            }
            Doing::Part(Activity::Work(None)) => vec![times],
            Doing::Part(Activity::Visit(_)) => {
                let client = part.at(model).unwrap_or_default();
                let cuts = client.char_indices().take(room).skip(SHORTEST_NAME);
                let mut choices: Vec<_> =
                    cuts.map(|(at, _)| format!("{}…", &client[..at])).collect();
                choices.push(client.into());
                choices.reverse();
                choices
            }
            _ => Vec::new(),
        };
        choices.into_iter().find(|text| text.width() <= room).unwrap_or_default()
    }
}
