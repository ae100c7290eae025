//! The report as one page that needs nothing else. The templates escape every text.

mod axis;
mod curve;
mod grid;
mod legend;
mod lists;
mod map;
mod plot;
mod timeline;

use askama::Template;

use super::figures::Figures;
use super::verdict::{Verdict, verdict};
use super::{Report, booking, labels, provenance, words};
use crate::diagnostic::printable;
use crate::model::Model;

#[derive(Template)]
#[template(path = "page.html")]
struct Page<'a> {
    title: String,
    ward: String,
    size: String,
    verdict: Verdict,
    /// Whether there is a legal roster.
    good: bool,
    conflict: Option<lists::Conflict<'a>>,
    replanned: Option<lists::Replanned>,
    roster: Option<Roster>,
    plot: Option<plot::Plot>,
    rules_heading: String,
    stamps: Vec<String>,
}

/// The parts of the page that need a roster.
struct Roster {
    legend: legend::Legend,
    grid: grid::Grid,
    timeline: Option<timeline::Timeline>,
    missed: Vec<[String; 5]>,
    people: lists::People,
    rules: Vec<lists::Rule>,
    unjudged: Vec<lists::Line>,
    wishes: Vec<lists::Wishes>,
    granted: String,
}

pub fn html(model: &Model, report: &Report) -> String {
    let replanned = report.reasons.replanned.as_ref();
    let roster = report.scored.as_ref().map(|scored| {
        let figures = Figures::new(model, report, scored);
        let legend = legend::Legend::new(&figures);
        let granted = figures.wishes.iter().filter(|wish| wish.granted).count();
        Roster {
            grid: grid::Grid::new(&figures, &legend),
            timeline: timeline::Timeline::new(&figures),
            missed: lists::missed(&figures),
            people: lists::people(&figures),
            rules: lists::rules(&figures),
            unjudged: lists::lines(model, &scored.score.unjudged),
            wishes: lists::wishes(&figures),
            granted: format!("{granted} of {} granted", figures.wishes.len()),
            legend,
        }
    });
    let shown = report.scored.as_ref().map(|scored| booking::shown(model, &scored.roster).len());
    let page = Page {
        title: labels::title(model),
        ward: labels::ward(model),
        size: words::counted(shown.unwrap_or(model.staff.len()), "person", "people"),
        verdict: verdict(model, report),
        good: report.scored.as_ref().is_some_and(|scored| scored.score.is_legal()),
        conflict: report.reasons.conflict.as_ref().map(|it| lists::conflict(model, it)),
        replanned: replanned.map(|replanned| lists::replanned(model, replanned)),
        roster,
        plot: plot::plot(report),
        rules_heading: provenance::heading(),
        stamps: provenance::lines(model).collect(),
    };
    let text = page.render().expect("every value on the page prints");
    text.lines().filter(|line| !line.trim().is_empty()).map(|it| printable(it) + "\n").collect()
}
