//! Short names for shifts and skills, which are the same in the terminal and on the page.

use unicode_width::UnicodeWidthStr;

use crate::diagnostic::printable;
use crate::model::{Keyed, Model, ShiftId, SkillId};

/// The characters that fit in a cell when a month is on the page.
pub const NARROW: usize = 3;
/// What a terminal shows for a plain day off.
pub const OFF: &str = ".";

/// The variants of a design share one, and that of the day off is empty.
pub fn shifts(model: &Model) -> Keyed<ShiftId, String> {
    let declared: Vec<_> = model.declared_shifts().collect();
    let codes = of(declared.iter().map(|&shift| &model.shifts[shift].name));
    let code = |shift| Some(codes[declared.binary_search(&model.declared(shift)).ok()?].clone());
    model.shifts.ids().map(|shift| code(shift).unwrap_or_default()).collect()
}

pub fn skills(model: &Model) -> Keyed<SkillId, String> {
    of(model.skills.iter()).into_iter().collect()
}

fn of<'a>(names: impl Iterator<Item = &'a String>) -> Vec<String> {
    let names: Vec<_> = names.map(|name| printable(name)).collect();
    codes(&Vec::from_iter(names.iter().map(String::as_str)))
}

/// For each name the first of these that is no other's code: itself if it is short, its initials,
/// and its ever longer beginnings.
fn codes(names: &[&str]) -> Vec<String> {
    let short = |name: &&str| name.width() <= NARROW;
    let mut taken: rustc_hash::FxHashSet<String> =
        names.iter().copied().filter(short).map(String::from).collect();
    let codes = names.iter().map(|name| {
        if short(name) {
            return name.to_string();
        }
        let beginnings = name.char_indices().skip(1).map(|(at, _)| name[..at].to_string());
        let numbered = (2..).map(|number| format!("{name}{number}"));
        let mut choices = [initials(name)]
            .into_iter()
            .chain(beginnings)
            .chain([name.to_string()])
            .chain(numbered);
        choices
            .find(|code| !["", OFF].contains(&code.trim()) && taken.insert(code.clone()))
            .unwrap_or_default()
    });
    codes.collect()
}

/// `EL` for `EarlyLong` or `early long`, and `D12` for `Day 12`.
fn initials(name: &str) -> String {
    let pairs = std::iter::once(' ').chain(name.chars()).zip(name.chars());
    let starts = pairs.filter(|&(before, c)| {
        let opens = !before.is_alphabetic() || (before.is_lowercase() && c.is_uppercase());
        c.is_numeric() || (c.is_alphabetic() && opens)
    });
    starts.flat_map(|(_, c)| c.to_uppercase()).take(NARROW).collect()
}

#[cfg(test)]
mod tests {
    #[test]
    fn codes_are_short_and_distinct() {
        let names = ["Early", "EarlyLong", "Late", "Leave", "N", "Night", "Day 12", "=1+1", "----"];
        assert_eq!(super::codes(&names), ["E", "EL", "L", "Le", "N", "Ni", "D12", "11", "-"]);
    }
}
