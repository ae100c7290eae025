//! One curve of cover against its demand, as stepped paths with a unit for each period and person.

use std::fmt::Write;

use super::axis::Axis;
use crate::model::{Minutes, Model};
use crate::report::figures::{Curve, Staffing};
use crate::report::words;

/// A maximum this many times above all else lies outside the picture.
const HEADROOM: i64 = 3;

pub struct Chart {
    pub label: String,
    pub class: String,
    /// Such as `2h short, 30min over`, in people's time.
    pub verdict: String,
    pub periods: usize,
    pub top: i64,
    pub bottom: i64,
    /// Each path's class and data, from back to front. Up is negative.
    pub paths: Vec<(&'static str, String)>,
}

impl Chart {
    pub fn new(model: &Model, curve: &Curve, class: String, axis: &Axis) -> Self {
        let period = model.grid.map_or(1, |grid| grid.period);
        let shown: Vec<_> = axis.periods(period).map(|time| curve.at(model, time)).collect();
        let values = || curve.periods.iter().flat_map(|it| it.min.into_iter().chain([it.people]));
        let (bottom, most) = (values().fold(0, i64::min), values().fold(1, i64::max));
        let maxima = curve.periods.iter().filter_map(|it| it.max);
        let top = maxima.filter(|&max| max <= HEADROOM * most).fold(most, i64::max);

        let short =
            |it: Staffing| it.min.filter(|&min| min > it.people).map(|min| (it.people, min));
        let over = |it: Staffing| it.max.filter(|&max| max < it.people).map(|max| (max, it.people));
        let ceiling = |it: Staffing| it.max.filter(|&max| max <= top && it.min.unwrap_or(0) != max);
        let floor = |it: Staffing| it.min.or(it.max.filter(|&max| max == 0));
        let mut paths = vec![
            ("people", area(&shown, |it| (it.people != 0).then_some((0, it.people)))),
            ("short", area(&shown, short)),
            ("over", area(&shown, over)),
            ("most", line(&shown, ceiling)),
            ("least", line(&shown, floor)),
        ];
        paths.retain(|(_, data)| !data.is_empty());

        // A period that a wrapping horizon shows twice counts once.
        let mut times: Vec<Minutes> = axis.periods(period).map(|it| model.wrapped(it)).collect();
        times.sort_unstable();
        times.dedup();
        let total = |side: &dyn Fn(Staffing) -> Option<(i64, i64)>, word: &str| {
            let misses = times.iter().filter_map(|&time| side(curve.at(model, time)));
            let total = misses.map(|(low, high)| high - low).fold(0, i64::saturating_add);
            (total > 0).then(|| format!("{} {word}", words::duration(total.saturating_mul(period))))
        };
        let misses: Vec<_> =
            total(&short, "short").into_iter().chain(total(&over, "over")).collect();
        let verdict = match &misses[..] {
            [] if shown.iter().all(|it| it.demand().is_none()) => "no limits".into(),
            [] => "within its limits".into(),
            _ => misses.join(", "),
        };
        Self {
            label: curve.label.clone(),
            class,
            verdict,
            periods: shown.len(),
            top,
            bottom,
            paths,
        }
    }
}

/// Each run of periods with one value: its start, its length and that value.
fn runs<T: Copy + PartialEq>(
    shown: &[Staffing],
    value: impl Fn(Staffing) -> Option<T>,
) -> Vec<(usize, usize, T)> {
    let (mut runs, mut at) = (Vec::new(), 0);
    for run in shown.chunk_by(|&a, &b| value(a) == value(b)) {
        runs.extend(value(run[0]).map(|value| (at, run.len(), value)));
        at += run.len();
    }
    runs
}

fn area(shown: &[Staffing], between: impl Fn(Staffing) -> Option<(i64, i64)>) -> String {
    let boxes = runs(shown, between).into_iter();
    boxes
        .map(|(at, length, (low, high))| format!("M{at} {}h{length}V{}H{at}z", -low, -high))
        .collect()
}

fn line(shown: &[Staffing], value: impl Fn(Staffing) -> Option<i64>) -> String {
    let (mut path, mut end) = (String::new(), None);
    for (at, length, value) in runs(shown, value) {
        let lead =
            if end.replace(at + length) == Some(at) { "V".into() } else { format!("M{at} ") };
        write!(path, "{lead}{}h{length}", -value).expect("a string takes any text");
    }
    path
}
