//! The result for a terminal: the grid, what it breaks and costs, and the verdict.

use std::cmp::Reverse;

use indexmap::IndexMap;

use super::grid::{grid, wrapped};
use super::{
    Report, Status, findings, gap_percent, labels, provenance, reasons_text, rounds, words,
};
use crate::diagnostic::printable;
use crate::model::{Cost, Model, OriginId, Place, Roster, StaffId};
use crate::score::{Finding, Score};

/// The lines in one list. The JSON result has the rest.
pub(super) const LISTED: usize = 30;

pub fn text(model: &Model, report: &Report) -> String {
    let mut parts = Vec::new();
    if let Some(scored) = &report.scored {
        let score = &scored.score;
        let hard = scored.breaches().map(|violation| finding(model, &violation.finding));
        parts = vec![
            grid(model, scored),
            every_round(model, &scored.roster),
            list("Missed visits", missed(model, &scored.roster)),
            list("Broken hard rules", hard),
            list("Cost by rule", breakdown(model, score).into_iter()),
            list(
                "Not judged yet, as the period reaches past the known days",
                unjudged(model, score),
            ),
        ];
    }
    parts.extend(reasons_text::paragraphs(model, &report.reasons));
    parts.push(list(&provenance::heading(), provenance::lines(model)));
    parts.push(verdict(report) + "\n");
    parts.retain(|part| !part.is_empty());
    parts.join("\n")
}

/// Day by day. They are the roster itself, so none is left out.
fn every_round(model: &Model, roster: &Roster) -> String {
    let mut duties: Vec<_> = roster.duties.iter().filter(|_| model.routing.is_some()).collect();
    duties.sort_by_key(|&(&(_, day), _)| day);
    let days = duties.chunk_by(|a, b| a.0.1 == b.0.1).map(|duties| {
        let mut out = format!("Rounds on {}\n", words::day(model, duties[0].0.1));
        for &(&(staff, day), duty) in duties {
            let name = printable(&model.staff[staff].name);
            out += &format!("  {name}: {}\n", rounds::summary(model, staff, day, duty));
            out += &wrapped("    ", rounds::stops(model, day, duty).iter().map(|it| printable(it)));
        }
        out
    });
    days.collect::<Vec<_>>().join("\n")
}

fn missed(model: &Model, roster: &Roster) -> impl Iterator<Item = String> {
    rounds::missed(model, roster).into_iter().map(|it| {
        let price = it.cost().map_or("required".into(), |cost| format!("cost {cost}"));
        let client = words::site(model, it.visit.client);
        format!("{client}, {}: {}, {price}", it.when(model), it.what())
    })
}

pub(super) fn list(title: &str, mut lines: impl Iterator<Item = String>) -> String {
    let shown: String =
        lines.by_ref().take(LISTED).map(|line| format!("  {}\n", printable(&line))).collect();
    match lines.count() {
        _ if shown.is_empty() => shown,
        0 => format!("{title}\n{shown}"),
        more => format!("{title}\n{shown}  {}\n", labels::more(more)),
    }
}

pub(super) fn finding(model: &Model, finding: &Finding) -> String {
    let who = finding.staff.map_or(String::new(), |staff| format!("{}, ", model.staff[staff].name));
    let (days, detail) = (words::days(model, finding), findings::detail(model, finding));
    format!("{who}{days}: {detail}. {}", rule(model, finding.origin, finding.staff))
}

/// Such as `A wish (ward.roster:31, wishes.csv:4)`.
pub(super) fn rule(model: &Model, origin: OriginId, staff: Option<StaffId>) -> String {
    format!("{} ({})", model.origins[origin].name, labels::source(model, origin, staff))
}

/// A line for each rule and period, as a month that ends mid-week leaves the same open for many.
fn unjudged(model: &Model, score: &Score) -> impl Iterator<Item = String> {
    let mut alike: IndexMap<_, Vec<&Finding>> = IndexMap::new();
    for finding in &score.unjudged {
        let place = words::place(model, words::own_place(model, finding.origin, finding.staff));
        let key = (&model.origins[finding.origin].name, place, words::days(model, finding));
        alike.entry(key).or_default().push(finding);
    }
    alike.into_iter().map(|((name, place, days), findings)| {
        let mut people: Vec<_> = findings.iter().filter_map(|finding| finding.staff).collect();
        people.dedup();
        match findings[..] {
            [only] => finding(model, only),
            _ if people.is_empty() => format!("{days}. {name} ({place})"),
            _ => format!("{days}: {}. {name} ({place})", words::people(model, &people)),
        }
    })
}

/// A line for each rule as written, the costliest first.
fn breakdown(model: &Model, score: &Score) -> Vec<String> {
    let mut rules: IndexMap<&str, (Cost, usize, &Place, bool)> = IndexMap::new();
    for violation in score.violations.iter().filter(|violation| !violation.hard) {
        let origin = violation.finding.origin;
        let place = words::own_place(model, origin, violation.finding.staff);
        let (cost, times, first, elsewhere) =
            rules.entry(&model.origins[origin].name).or_insert((0, 0, place, false));
        *cost = cost.saturating_add(violation.cost);
        *times += 1;
        *elsewhere |= *first != place;
    }
    rules.sort_by_key(|_, (cost, ..)| Reverse(*cost));
    let cost_width = score.cost.to_string().len();
    let times_width = score.violations.len().to_string().len();
    let lines = rules.into_iter().map(|(name, (cost, times, place, elsewhere))| {
        let (place, more) =
            (words::place(model, place), if elsewhere { " and others" } else { "" });
        format!("{cost:>cost_width$}  {times:>times_width$}×  {name} ({place}{more})")
    });
    lines.collect()
}

fn verdict(report: &Report) -> String {
    let (seconds, breaches) = (report.elapsed.as_secs_f64(), report.breaches());
    if let (Some(relaxed), Some(cost)) = (report.reasons.relaxed, report.cost()) {
        let status = match report.bound() {
            None => "Infeasible: no roster keeps every hard rule",
            Some(_) => "Unknown: stopped without a legal roster",
        };
        return format!(
            "{status}. This one has {breaches}, and cost {cost}. {}",
            relaxed.sentence()
        );
    }
    match (report.status(), report.cost(), report.bound()) {
        (Status::Optimal, Some(cost), _) => {
            format!("Optimal: cost {cost}, proven in {seconds:.1} s.")
        }
        (Status::Feasible, Some(cost), Some(bound)) => format!(
            "Feasible: cost {cost} after {seconds:.1} s. No roster costs less than {bound}, a gap of {}%.",
            gap_percent(cost, bound)
        ),
        (Status::Feasible, Some(cost), None) => format!("Legal: cost {cost}."),
        (_, Some(cost), _) => format!("Not legal: {breaches}, and cost {cost}."),
        (_, None, None) => {
            format!("Infeasible: no roster keeps every hard rule, proven in {seconds:.1} s.")
        }
        (_, None, Some(bound)) => format!(
            "Unknown: stopped after {seconds:.1} s without a roster. If there is one, it costs at least {bound}."
        ),
    }
}
