//! How good the roster is, in words for someone who has never heard of a bound.

use super::words::{counted, is_wage};
use super::{Report, Status, gap_percent};
use crate::model::Model;

pub struct Verdict {
    pub headline: &'static str,
    pub explanation: String,
}

pub fn verdict(model: &Model, report: &Report) -> Verdict {
    let violations = report.scored.iter().flat_map(|scored| &scored.score.violations);
    let paid = violations.clone().any(|violation| is_wage(model, violation.finding.origin));
    let costly = if paid {
        "wages and any soft rules that are missed"
    } else {
        "soft rules that are missed"
    };
    let broken = violations.filter(|violation| violation.hard).count();
    let kept = |cost| {
        let hard = match &report.reasons.replanned {
            Some(replanned) if !replanned.excused.is_empty() => {
                "Apart from what the frozen days break, every hard rule is kept."
            }
            _ => "Every hard rule is kept.",
        };
        match (cost, &report.reasons.replanned) {
            (0, _) => format!("{hard} The cost is 0."),
            (_, Some(_)) => {
                format!("{hard} The changes and the {costly} cost {cost}.")
            }
            (_, None) => format!("{hard} The {costly} cost {cost}."),
        }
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
            let breaches = counted(broken, "breach of a hard rule", "breaches of hard rules");
            let faults = format!("has {breaches}, and the {costly} cost {cost}.");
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
