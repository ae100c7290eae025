//! Conflicts and changes for a terminal.

use super::reasons::{Conflict, Culprit, Reasons};
use super::text::{LISTED, finding, list};
use super::words;
use crate::diagnostic::printable;
use crate::model::{Model, Place};

/// The characters shown of one line of a source.
const EXCERPT: usize = 100;

/// The paragraphs that stand before the verdict. Some may be empty.
pub fn paragraphs(model: &Model, reasons: &Reasons) -> Vec<String> {
    let mut parts = Vec::new();
    if let Some(replanned) = &reasons.replanned {
        let excused = replanned.excused.iter().map(|excused| finding(model, excused));
        parts.push(list("Broken by the frozen days, and not held against this roster", excused));
        let (changes, summary) = (replanned.net(model), replanned.summary(model));
        parts.push(match changes.len() {
            0 => summary + ".\n",
            _ => list(&summary, changes.iter().map(|change| change.words(model))),
        });
    }
    parts.extend(reasons.adjusted.map(|adjusted| adjusted.sentence() + "\n"));
    parts.extend(reasons.conflict.iter().map(|found| conflict(model, found)));
    parts
}

pub fn conflict(model: &Model, conflict: &Conflict) -> String {
    let title = title(conflict);
    let mut lines = vec![conflict.sentence.clone(), String::new(), title.into()];
    lines.extend(conflict.culprits.iter().take(LISTED).flat_map(|it| culprit(model, it)));
    let more = conflict.culprits.len().saturating_sub(LISTED);
    lines.extend((more > 0).then(|| format!("  and {more} more, which the JSON result lists")));
    lines.iter().map(|line| printable(line) + "\n").collect()
}

pub fn title(conflict: &Conflict) -> &'static str {
    match (conflict.culprits.len(), conflict.minimal) {
        (1, true) => "This rule cannot hold",
        (_, true) => "These rules cannot all hold, and each of them is needed for that",
        (_, false) => "These rules cannot all hold; the search ended before it had the fewest",
    }
}

fn culprit(model: &Model, culprit: &Culprit) -> Vec<String> {
    let name = &model.origins[culprit.origin].name;
    let places = std::iter::once(culprit.place(model)).chain(culprit.trace(model));
    let places = places.chain(&culprit.rows).map(|place| {
        format!("    {}  {}", words::place(model, place), excerpt(model, place)).trim_end().into()
    });
    std::iter::once(format!("  {name} ({})", culprit.concerns(model))).chain(places).collect()
}

/// The line on which a place begins.
pub fn excerpt(model: &Model, place: &Place) -> String {
    let text = &model.sources[place.source].text;
    let Some((before, after)) = text.split_at_checked(place.span.start) else {
        return String::new();
    };
    let start = before.rfind('\n').map_or(0, |at| at + 1);
    let end = before.len() + after.find('\n').unwrap_or(after.len());
    let line = text[start..end].trim().replace('\t', " ");
    match line.char_indices().nth(EXCERPT) {
        Some((cut, _)) => format!("{}…", &line[..cut]),
        None => line,
    }
}
