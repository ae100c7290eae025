//! What a plan does to each library.

use std::collections::BTreeSet;
use std::fmt;

use serde::Serialize;

use super::COPIES;
use super::lock::{Lock, Locked};
use super::store::{Libraries, Library};
use crate::diagnostic::{Diagnostic, printable};
use crate::model::edition;
use crate::syntax;

/// It prints as a few lines.
#[derive(Clone, Debug, Serialize)]
pub struct Step {
    name: String,
    action: Action,
    before: Option<State>,
    after: Option<State>,
    /// The files that differ between two versions.
    files: Vec<File>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
enum Action {
    Added,
    Removed,
    Changed,
    /// An altered copy is replaced by the same version.
    Restored,
    Unchanged,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
struct State {
    version: String,
    hash: String,
    commit: Option<String>,
}

#[derive(Clone, Debug, Serialize)]
struct File {
    file: String,
    action: Action,
}

impl Action {
    fn between<T: PartialEq>(before: Option<T>, after: Option<T>) -> Self {
        match (before, after) {
            (None, _) => Self::Added,
            (_, None) => Self::Removed,
            (before, after) if before == after => Self::Unchanged,
            _ => Self::Changed,
        }
    }
}

pub fn steps(
    old: &Lock,
    new: &Libraries,
    is_intact: impl Fn(&str) -> bool,
) -> (Vec<Step>, Vec<Diagnostic>) {
    let (mut steps, mut warnings) = (Vec::new(), Vec::new());
    let state = |Locked { version, hash, commit, .. }| State { version, hash, commit };
    for name in old.keys().chain(new.keys()).collect::<BTreeSet<_>>() {
        let library = new.get(name);
        let (old, new) = (old.get(name), library.map(|library| &library.locked));
        let (before, after) = (old.cloned().map(state), new.cloned().map(state));
        let action = match Action::between(before.as_ref(), after.as_ref()) {
            Action::Unchanged if !is_intact(name) => Action::Restored,
            action => action,
        };
        let mut files = Vec::new();
        if let (Some(old), Some(new)) = (old, new) {
            for path in old.files.keys().chain(new.files.keys()).collect::<BTreeSet<_>>() {
                let action = Action::between(old.files.get(path), new.files.get(path));
                files.extend(
                    (action != Action::Unchanged).then(|| File { file: path.clone(), action }),
                );
            }
            if old.version == new.version && old.hash != new.hash {
                let message = format!("`{name}` has changed, but is still version {}", new.version);
                let help =
                    "give each change a new version; until then only the hash tells them apart";
                warnings.push(Diagnostic::warning(message).with_help(help));
            }
        }
        let is_fresh = matches!(action, Action::Added | Action::Changed);
        warnings.extend(library.filter(|_| is_fresh).and_then(unreadable));
        steps.push(Step { name: name.clone(), action, before, after, files });
    }
    (steps, warnings)
}

/// The library's first file that is not in the language, which no model could then use.
fn unreadable(library: &Library) -> Option<Diagnostic> {
    let mut sources = library.files.iter().filter(|(path, _)| path.ends_with(".roster"));
    sources.find_map(|(path, bytes)| {
        let (text, error) = syntax::decode(bytes);
        let error = error.or_else(|| syntax::parse(&text, 1).1.into_iter().next())?;
        let name = &library.locked.name;
        let warning = Diagnostic::warning(format!("`{name}` has a faulty file: {}", error.message))
            .with_help("no model can use this file until its authors have mended it");
        Some(warning.in_text(&format!("{COPIES}/{name}/{path}"), &text, error.span.range()))
    })
}

impl fmt::Display for Step {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.action.serialize(&mut *f)?;
        let before = self.before.iter().filter(|_| self.before != self.after);
        let states: Vec<_> = before
            .chain(&self.after)
            .map(|it| edition(Some(&it.version), &it.hash, it.commit.as_deref()))
            .collect();
        writeln!(f, " {} {}", self.name, printable(&states.join(" to ")))?;
        self.files.iter().try_for_each(|File { file, action }| {
            f.write_str("  ")?;
            action.serialize(&mut *f)?;
            writeln!(f, " {}", printable(file))
        })
    }
}
