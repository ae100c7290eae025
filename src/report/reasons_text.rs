//! Conflicts and changes for a terminal.

use super::labels;
use super::reasons::{Conflict, Culprit, Reasons};
use super::text::{LISTED, finding, list};
use crate::diagnostic::printable;
use crate::model::Model;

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
    lines.extend((more > 0).then(|| format!("  {}", labels::more(more))));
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
    let sources = labels::culprit_sources(model, culprit).into_iter();
    let lines = sources.map(|(place, text)| format!("    {place}  {text}").trim_end().into());
    std::iter::once(format!("  {name} ({})", culprit.concerns(model))).chain(lines).collect()
}
