//! Time across the page: some days side by side, without the hours in which nothing happens.

use std::ops::Range;

use crate::model::{Day, Interval, Minutes, Model};
use crate::report::words::{self, DAY};

const HOUR: Minutes = 60;
/// The most hours that are labelled across the page.
const TICKS: Minutes = 36;

pub struct Axis {
    /// In order of time.
    windows: Vec<(Day, Interval)>,
    length: Minutes,
}

/// A day's name or an hour's, with its place in percent.
pub struct Tick {
    pub left: f64,
    pub label: String,
}

impl Axis {
    /// Each day shows the `hours` of its clock. If they pass midnight, several days are shown whole.
    pub fn new(model: &Model, days: Range<Day>, hours: Interval) -> Self {
        let (start, end) = (hours.start / HOUR * HOUR, (hours.end + HOUR - 1) / HOUR * HOUR);
        let period = model.grid.map_or(1, |grid| grid.period);
        let window = |day: Day| {
            let whole = end > DAY && days.len() > 1;
            let start = if whole && day > days.start { 0 } else { start };
            let end = if whole && day + 1 < days.end { DAY } else { end };
            let [start, end] = [start, end].map(|clock| model.horizon.elapsed(day, clock));
            let start = start / period * period;
            (day, Interval { start, end: (end.max(start + 1) + period - 1) / period * period })
        };
        let windows: Vec<_> = days.clone().map(window).collect();
        Self { length: windows.iter().map(|(_, it)| it.end - it.start).sum(), windows }
    }

    /// In percent of the width.
    pub fn left(&self, time: Minutes) -> f64 {
        let before = self.windows.iter().map(|(_, it)| time.clamp(it.start, it.end) - it.start);
        100.0 * before.sum::<Minutes>() as f64 / self.length as f64
    }

    /// The start of each period that is shown.
    pub fn periods(&self, period: Minutes) -> impl Iterator<Item = Minutes> {
        self.windows.iter().flat_map(move |(_, it)| (it.start..it.end).step_by(period as usize))
    }

    pub fn days(&self, model: &Model) -> Vec<Tick> {
        let tick = |&(day, window): &(Day, Interval)| Tick {
            left: self.left(window.start),
            label: words::day(model, day),
        };
        self.windows.iter().map(tick).collect()
    }

    pub fn hours(&self, model: &Model) -> Vec<Tick> {
        let fits = |step: &Minutes| self.length <= TICKS * step;
        let step = [1, 2, 3, 4, 6, 12, 24].map(|it| it * HOUR).into_iter().find(fits);
        let step = step.unwrap_or(2 * DAY);
        let mut ticks = Vec::new();
        for &(day, window) in &self.windows {
            for clock in (0..=model.horizon.clock(day, window.end)).step_by(step as usize) {
                let time = model.horizon.elapsed(day, clock);
                let has_room = (window.start..=window.end - step / 2).contains(&time);
                if has_room && model.horizon.clock(day, time) == clock {
                    let minutes = if self.length <= DAY { ":00" } else { "" };
                    let label = match words::days_later(clock) {
                        later if clock % DAY == 0 && clock > 0 && self.windows.len() == 1 => later,
                        _ => format!("{:02}{minutes}", clock / HOUR % 24),
                    };
                    ticks.push(Tick { left: self.left(time), label });
                }
            }
        }
        ticks
    }
}
