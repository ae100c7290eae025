//! The cost and the bound over time, as two stepped lines.

use std::fmt::Write;

use crate::model::Cost;
use crate::report::{Moment, Report};

/// The area inside the axes, in the picture's units.
pub const WIDTH: f64 = 760.0;
pub const HEIGHT: f64 = 200.0;
const TICKS: f64 = 5.0;
/// The axis ends at this many times the last cost, so that a poor first roster does not flatten the rest.
const HEADROOM: Cost = 3;

pub struct Plot {
    /// Paths, which may leave the area at its top.
    pub cost: String,
    pub bound: String,
    /// Each tick's position and label.
    pub times: Vec<(f64, String)>,
    pub costs: Vec<(f64, String)>,
    /// The height and the value at which each line ends.
    pub last_cost: Option<(f64, Cost)>,
    pub last_bound: (f64, Cost),
    pub caption: String,
}

pub fn plot(report: &Report) -> Option<Plot> {
    let legal = report.scored.as_ref().filter(|scored| scored.score.is_legal());
    let cost = legal.map(|scored| scored.score.cost);
    let last = Moment { elapsed: report.elapsed, cost, bound: report.bound()? };
    let moments = [report.course.moments(), &[last]].concat();

    let first = moments.iter().find_map(|it| Some((it.elapsed.as_secs_f64(), it.cost?)));
    let ceiling = cost.filter(|&cost| cost > 0).map_or(Cost::MAX, |it| it.saturating_mul(HEADROOM));
    let highest = first.map_or(0, |(_, cost)| cost).min(ceiling).max(last.bound).max(1) as f64;
    let cost_step = step(highest).max(1.0);
    let top = (highest / cost_step).ceil() * cost_step;
    let end = report.elapsed.as_secs_f64().max(0.001);
    let x = |seconds: f64| WIDTH * (seconds / end).min(1.0);
    let y = |cost: f64| (HEIGHT * (1.0 - cost / top)).clamp(-HEIGHT, HEIGHT);

    let path = |value: fn(&Moment) -> Option<Cost>| {
        let mut path = String::new();
        for (moment, value) in moments.iter().filter_map(|it| Some((it, value(it)?))) {
            let (x, y) = (x(moment.elapsed.as_secs_f64()), y(value as f64));
            let (across, up) = if path.is_empty() { ('M', ' ') } else { ('H', 'V') };
            write!(path, "{across}{x:.1}{up}{y:.1}").expect("a string takes any text");
        }
        path
    };
    let time_step = step(end);
    let decimals = (-time_step.log10()).ceil().max(0.0) as usize;
    let caption = match first {
        Some((seconds, cost)) => {
            format!("The first legal roster came after {seconds:.2} s, and cost {cost}.")
        }
        None => "No legal roster was found.".into(),
    };
    Some(Plot {
        cost: path(|moment| moment.cost),
        bound: path(|moment| Some(moment.bound)),
        times: ticks(end, time_step).map(|at| (x(at), format!("{at:.decimals$} s"))).collect(),
        costs: ticks(top, cost_step).map(|at| (y(at), format!("{at:.0}"))).collect(),
        last_cost: cost.map(|cost| (y(cost as f64), cost)),
        last_bound: (y(last.bound as f64), last.bound),
        caption: format!("{caption} The search ended after {end:.2} s."),
    })
}

/// The round step that cuts `0..=end` into a handful of parts.
fn step(end: f64) -> f64 {
    let power = 10_f64.powf((end / TICKS).log10().floor());
    let mut steps = [1.0, 2.0, 5.0].into_iter().map(|factor| factor * power);
    steps.find(|step| step * TICKS >= end).unwrap_or(10.0 * power)
}

fn ticks(end: f64, step: f64) -> impl Iterator<Item = f64> {
    (0..).map(move |count| f64::from(count) * step).take_while(move |&at| at <= end)
}
