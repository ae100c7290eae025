//! The short codes in the grid, and what they and the marks stand for.

use crate::model::{Keyed, ShiftId, SkillId};
use crate::report::figures::Figures;
use crate::report::palette::{self, Colours};
use crate::report::{booking, codes, labels};

pub struct Legend {
    pub shifts: Keyed<ShiftId, Shift>,
    /// Empty for the usual skill.
    pub skill_codes: Keyed<SkillId, String>,
    /// The code and the name of each other skill that the grid names.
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
    pub fn rules_heading(&self) -> &'static str {
        match (self.wages, self.soft || self.hard) {
            (true, true) => "Pay and broken rules",
            (true, false) => "Pay",
            (false, _) => "Broken rules",
        }
    }

    pub fn new(figures: &Figures) -> Self {
        let model = figures.model;
        let (codes, colours) = (codes::shifts(model), palette::colours(model));
        let shifts = model.shifts.entries().map(|(id, shift)| Shift {
            code: codes[id].clone(),
            listed: id != ShiftId::OFF && model.declared(id) == id,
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
        let mut skill_codes = codes::skills(model);
        usual.into_iter().for_each(|skill| skill_codes[skill].clear());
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
