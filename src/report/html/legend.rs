//! The short codes in the grid, and what they and the marks stand for.

use unicode_width::UnicodeWidthStr;

use crate::model::{Keyed, ShiftId, SkillId};
use crate::report::figures::Figures;
use crate::report::palette::{self, Colours};
use crate::report::{booking, labels};

/// The characters that fit in a cell when a month is on the page.
pub const NARROW: usize = 3;

pub struct Legend {
    pub shifts: Keyed<ShiftId, Shift>,
    /// Empty for a skill that the grid does not name.
    pub skill_codes: Keyed<SkillId, String>,
    /// The code and the name of each skill that it does.
    pub skills: Vec<(String, String)>,
    /// The skill that people with several fill most. It goes without a code.
    pub usual_skill: Option<String>,
    pub soft: bool,
    pub hard: bool,
    pub wages: bool,
    pub changes: bool,
    pub demand: bool,
}

pub struct Shift {
    pub code: String,
    pub name: String,
    pub times: String,
    pub colours: Colours,
    /// Whether the legend has it, which is once for a design, and never for the day off.
    pub listed: bool,
}

impl Legend {
    pub fn new(figures: &Figures) -> Self {
        let model = figures.model;
        let declared: Vec<_> = model.declared_shifts().collect();
        let names: Vec<&str> = declared.iter().map(|&shift| &*model.shifts[shift].name).collect();
        let (codes, colours) = (codes(&names), palette::colours(model));
        let place = |id| declared.binary_search(&id).ok();
        let shifts = model.shifts.entries().map(|(id, shift)| Shift {
            code: place(model.declared(id)).map_or(String::new(), |at| codes[at].clone()),
            listed: place(id).is_some(),
            name: shift.name.clone(),
            times: labels::times(model, id),
            colours: colours[id],
        });

        let mut filled: Keyed<SkillId, usize> = model.skills.iter().map(|_| 0).collect();
        for (person, row) in model.staff.iter().zip(figures.scored.roster.rows.iter()) {
            let named = row.iter().filter_map(|cell| booking::named_skill(person, cell.skill));
            named.for_each(|skill| filled[skill] += 1);
        }
        let used = || filled.ids().filter(|&skill| filled[skill] > 0);
        let usual = used().min_by_key(|&skill| std::cmp::Reverse(filled[skill]));
        let coded: Vec<_> = used().filter(|&skill| Some(skill) != usual).collect();
        let names: Vec<&str> = coded.iter().map(|&skill| &*model.skills[skill]).collect();
        let mut skill_codes: Keyed<_, _> = model.skills.iter().map(|_| String::new()).collect();
        for (&skill, code) in coded.iter().zip(self::codes(&names)) {
            skill_codes[skill] = code;
        }
        let key = |&skill: &SkillId| (skill_codes[skill].clone(), model.skills[skill].clone());
        let mut days = figures.cover.iter().flat_map(|post| &post.days);
        Self {
            shifts: shifts.collect(),
            skills: coded.iter().map(key).collect(),
            skill_codes,
            usual_skill: usual.map(|skill| model.skills[skill].clone()),
            soft: figures.marks.rules.iter().any(|rule| !rule.hard && !rule.wage),
            hard: figures.marks.rules.iter().any(|rule| rule.hard),
            wages: figures.marks.rules.iter().any(|rule| rule.wage),
            changes: !figures.before.is_empty(),
            demand: days.any(|day| day.demand().is_some()),
        }
    }
}

/// For each name the first of these that is no other's code: itself if it is short, its initials,
/// and its ever longer beginnings.
pub fn codes(names: &[&str]) -> Vec<String> {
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
            .find(|code| !code.trim().is_empty() && taken.insert(code.clone()))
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
