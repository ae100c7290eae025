//! How good the roster is, in words for someone who has never heard of a bound.

use indexmap::IndexSet;

use super::findings::is_change;
use super::words::several;
use super::{Report, Status, gap_percent};
use crate::model::Model;

pub struct Verdict {
    pub headline: &'static str,
    pub explanation: String,
}

pub fn verdict(model: &Model, report: &Report) -> Verdict {
    let replanned = report.reasons.replanned.as_ref();
    let spent = |cost| match cost {
        0 => "The cost is 0.".into(),
        _ => format!("The {} cost {cost}.", costly(model, report)),
    };
    let kept = |cost| match replanned.is_some_and(|it| !it.excused.is_empty()) {
        true => format!(
            "Apart from what the frozen days break, every hard rule is kept. {}",
            spent(cost)
        ),
        false => format!("Every hard rule is kept. {}", spent(cost)),
    };
    let (headline, explanation) = match (report.status(), report.cost(), report.bound()) {
        (Status::Optimal, Some(cost), _) => {
            ("Best possible", format!("{} It is proven that no roster costs less.", kept(cost)))
        }
        (Status::Feasible, Some(cost), Some(bound)) => (
            "Legal",
            format!(
                "{} No roster can cost less than {bound}, so a longer search could save at most {} ({}%), and perhaps nothing.",
                kept(cost),
                cost - bound,
                gap_percent(cost, bound)
            ),
        ),
        (Status::Feasible, Some(cost), None) => {
            ("Legal", format!("{} This roster was checked; no better one was sought.", kept(cost)))
        }
        (_, Some(cost), bound) => {
            let faults = format!("has {}. {}", report.breaches(), spent(cost));
            let search = match bound {
                None => "It is proven that no roster keeps every hard rule.",
                Some(_) => "The search stopped before it found a legal roster.",
            };
            let explanation = match report.reasons.relaxed {
                Some(relaxed) => format!("{search} This one {faults} {}", relaxed.sentence()),
                None => format!("This roster {faults}"),
            };
            ("Not legal", explanation)
        }
        (_, None, None) => (
            "No roster exists",
            "It is proven that no roster keeps every hard rule. A longer search will not help: a rule or the data must change.".into(),
        ),
        (_, None, Some(bound)) => (
            "No roster yet",
            format!(
                "The search stopped before it found a roster. One may still exist, and would cost at least {bound}. Give the search more time."
            ),
        ),
    };
    Verdict { headline, explanation }
}

/// Such as `wages and missed soft rules`, naming only what this roster pays for.
fn costly(model: &Model, report: &Report) -> String {
    let soft = report.violations().iter().filter(|violation| !violation.hard);
    let kinds = soft.map(|violation| match violation.finding.origin {
        origin if is_change(model, origin) => "changes",
        origin if model.origins[origin].wage => "wages",
        _ => "missed soft rules",
    });
    let kinds: IndexSet<_> = kinds.collect();
    let mut kinds: Vec<String> = kinds.into_iter().map(Into::into).collect();
    kinds.sort_by_key(String::len);
    several(kinds)
}
