//! A file name for each person that is safe, and distinct, on Linux, macOS and Windows.

use rustc_hash::FxHashMap;
use unicode_normalization::UnicodeNormalization;
use uuid::Uuid;

use super::NAMESPACE;

/// The bytes of a name that are used.
const LONGEST: usize = 100;

/// People whose files would clash all get a code from their name, so the order of the staff never
/// decides whose file is whose.
pub fn file_names<'a>(people: impl Iterator<Item = &'a str>) -> Vec<String> {
    let stems: Vec<_> = people.map(|name| (name, stem(name))).collect();
    let folded = |stem: &str| stem.to_lowercase().to_uppercase();
    let mut uses: FxHashMap<String, usize> = FxHashMap::default();
    for (_, stem) in &stems {
        *uses.entry(folded(stem)).or_default() += 1;
    }
    let named = stems.iter().map(|(name, stem)| {
        let folded = folded(stem);
        if uses[&folded] == 1 && !is_reserved(&folded) {
            return format!("{stem}.ics");
        }
        let code = Uuid::new_v5(&NAMESPACE, name.as_bytes()).simple().to_string();
        format!("{stem}~{}.ics", &code[..12])
    });
    named.collect()
}

fn stem(name: &str) -> String {
    let mut stem = String::new();
    for c in name.trim().nfc() {
        let kept = c.is_alphanumeric() || (matches!(c, ' ' | '-') && !stem.is_empty());
        if stem.len() < LONGEST {
            stem.push(if kept { c } else { '_' });
        }
    }
    stem.truncate(stem.trim_end().len());
    if stem.is_empty() { "_".into() } else { stem }
}

/// Whether Windows takes it for a device, whatever its extension.
fn is_reserved(stem: &str) -> bool {
    let port = stem.strip_prefix("COM").or(stem.strip_prefix("LPT"));
    ["CON", "PRN", "AUX", "NUL"].contains(&stem)
        || port.is_some_and(|port| port.chars().count() == 1 && port.starts_with(char::is_numeric))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_cannot_leave_the_folder_or_hide() {
        let names = ["Zoe\u{308} van Dijk", "../../etc/x", "C:\\a", "-rf", ".hidden", " "];
        assert_eq!(
            file_names(names.into_iter()),
            ["Zoë van Dijk.ics", "______etc_x.ics", "C__a.ics", "_rf.ics", "_hidden.ics", "_.ics"]
        );
    }

    #[test]
    fn clashing_and_reserved_names_get_a_code_whatever_their_order() {
        let long = ["a", "b"].map(|end| "é".repeat(400) + end);
        let names = ["Ada", "ADA", "a/b", "a?b", "Maß", "Mass", "con", "Lpt1", &long[0], &long[1]];
        let files = file_names(names.into_iter());
        assert!(files.iter().all(|file| file.contains('~') && file.len() < 128), "{files:?}");
        let distinct: std::collections::BTreeSet<_> =
            files.iter().map(|file| file.to_uppercase()).collect();
        assert_eq!(distinct.len(), names.len());
        assert!(file_names(names.into_iter().rev()).iter().rev().eq(&files));
    }
}
