//! The people on each post on each day, against what the plain `cover` rules ask for.

use indexmap::IndexMap;

use crate::model::{
    Limits, Model, Penalty, Quantity, Roster, Scope, ShiftId, ShiftKind, ShiftSet, SkillId,
    StaffId, Tally, Term,
};
use crate::report::labels;
use crate::report::marks::Severity;

/// A group is shown by its members' names if it has no more than this.
const NAMED: usize = 3;

/// Some shifts, perhaps with a skill, perhaps among some of the people.
pub struct Post {
    pub label: String,
    /// Set if it is everyone on one shift. Every duty has such a post.
    pub shift: Option<ShiftId>,
    pub days: Vec<Staffing>,
}

/// One day or period of a post, with the tightest of its limits, hard or soft.
#[derive(Clone, Copy, Default)]
pub struct Staffing {
    pub people: i64,
    pub min: Option<i64>,
    pub max: Option<i64>,
    pub missed: Severity,
}

impl Staffing {
    /// Such as `2`, `2+`, `2–4` or `≤4`.
    pub fn demand(&self) -> Option<String> {
        Some(match (self.min, self.max) {
            (None, None) => return None,
            (Some(min), None) => format!("{min}+"),
            (None, Some(0)) => "0".into(),
            (None, Some(max)) => format!("≤{max}"),
            (Some(min), Some(max)) if min == max => min.to_string(),
            (Some(min), Some(max)) => format!("{}–{}", min.min(max), min.max(max)),
        })
    }

    pub(super) fn require(&mut self, limits: Limits) {
        let below = limits.min.filter(|min| self.people < min.value);
        if let Some(limit) = below.or(limits.max.filter(|max| self.people > max.value)) {
            let hard = limit.penalty == Penalty::Hard;
            self.missed = self.missed.max(if hard { Severity::Hard } else { Severity::Soft });
        }
        self.min = self.min.max(limits.min.map(|min| min.value));
        self.max = self.max.into_iter().chain(limits.max.map(|max| max.value)).min();
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Key<'a> {
    shifts: ShiftSet,
    skill: Option<SkillId>,
    /// `None` for everyone.
    people: Option<&'a [StaffId]>,
}

pub fn cover(model: &Model, roster: &Roster) -> Vec<Post> {
    let mut posts: IndexMap<Key, Post> = IndexMap::new();
    for id in model.declared_shifts() {
        if matches!(model.shifts[id].kind, ShiftKind::Duty(_)) || model.shifts[id].is_chosen() {
            let key = Key { shifts: with_combinations(model, id), skill: None, people: None };
            posts.insert(key, Post { shift: Some(id), ..key.count(model, roster) });
        }
    }
    for rule in model.ward_rules.iter().filter(|rule| rule.scope == Scope::DAY) {
        let Quantity::Sum(terms) = &rule.quantity else { continue };
        let [Term { factor: 1, people, tally: Tally::Days { shifts, skill } }] = &terms[..] else {
            continue;
        };
        let people = (people.len() < model.staff.len()).then_some(&**people);
        let key = Key { shifts: *shifts, skill: *skill, people };
        let post = posts.entry(key).or_insert_with(|| key.count(model, roster));
        for day in rule.on.within(0..model.horizon.days) {
            post.days[day as usize].require(rule.limits);
        }
    }
    posts.sort_by_cached_key(|key, post| {
        let first = key.shifts.iter().next();
        let several = first.is_none_or(|first| key.shifts != with_combinations(model, first));
        (several, first, post.shift.is_none(), key.skill)
    });
    posts.into_values().collect()
}

fn with_combinations(model: &Model, duty: ShiftId) -> ShiftSet {
    let holds = |id: &ShiftId| match &model.shifts[*id].kind {
        ShiftKind::Combination(parts) => parts.contains(&duty),
        _ => model.declared(*id) == duty,
    };
    model.shifts.ids().filter(holds).collect()
}

impl Key<'_> {
    fn count(&self, model: &Model, roster: &Roster) -> Post {
        let mut days = vec![Staffing::default(); model.horizon.days as usize];
        let people = self.people.map_or_else(|| model.staff.ids().collect(), <[_]>::to_vec);
        for staff in people {
            for day in model.staff[staff].present.clone() {
                let cell = roster.cell(staff, day);
                let skilled = self.skill.is_none() || cell.skill == self.skill;
                days[day as usize].people += i64::from(skilled && self.shifts.contains(cell.shift));
            }
        }
        let mut label = labels::post(model, self.shifts, self.skill);
        label.extend(self.people.map(|people| format!(" by {}", group(model, people))));
        Post { label, shift: None, days }
    }
}

/// The pool, the skill or the contract that just these people have, or their names, or their number.
pub(super) fn group(model: &Model, people: &[StaffId]) -> String {
    let Some(first) = people.first().map(|&first| &model.staff[first]) else {
        return "nobody".into();
    };
    if people.len() <= NAMED && first.pool.is_none() {
        let names: Vec<_> = people.iter().map(|&staff| &*model.staff[staff].name).collect();
        return names.join(", ");
    }
    let just = |test: &dyn Fn(StaffId) -> bool| {
        people.iter().all(|&staff| test(staff))
            && model.staff.ids().filter(|&staff| test(staff)).count() == people.len()
    };
    if let Some(pool) = &first.pool
        && just(&|staff| model.staff[staff].pool == first.pool)
    {
        return pool.name.to_string();
    }
    let has = |staff: StaffId, skill| model.staff[staff].skills.iter().any(|it| it.skill == skill);
    let skill = first.skills.iter().find(|ability| just(&|staff| has(staff, ability.skill)));
    let contract = first.contract.as_ref();
    let contract =
        contract.filter(|_| just(&|staff| model.staff[staff].contract == first.contract));
    let name = skill.map(|ability| &model.skills[ability.skill]).or(contract);
    name.cloned().unwrap_or_else(|| format!("{} and {} others", first.name, people.len() - 1))
}
