//! Minimum cover, and what counting alone says of it.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::suspects::{Piece, Suspects};
use crate::model::{Day, Measure, Quantity, Roster, ShiftSet, SkillId, StaffId, Tally, Term};
use crate::score::periods::Period;
use crate::trial::AnyRule;

/// So many duties are needed on some days.
#[derive(Clone)]
pub struct Demand {
    pub piece: Piece,
    pub need: i64,
    pub days: Vec<Day>,
    pub post: Post,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Post {
    pub shifts: ShiftSet,
    pub skill: Option<SkillId>,
    pub people: Arc<[StaffId]>,
}

impl Demand {
    pub fn of(suspects: &Suspects, piece: &Piece) -> Option<Self> {
        let (model, AnyRule::Ward(rule)) = (suspects.model, suspects.rule(piece)) else {
            return None;
        };
        let Quantity::Sum(terms) = &rule.quantity else { return None };
        let &[Term { factor: 1, ref people, tally: Tally::Days { shifts, skill } }] = &terms[..]
        else {
            return None;
        };
        let period = Period { days: piece.period.clone(), on: &rule.on };
        let duties = shifts.iter().all(|shift| model.shifts[shift].is_work());
        // A minimum for one person among several is an order to them, not cover.
        let open = people.len() > 1 || model.staff.len() == 1;
        let need = rule.limits.min.map(|min| min.value).filter(|&need| need > 0)?;
        (duties && open && period.is_whole(0..model.horizon.days)).then(|| Self {
            piece: piece.clone(),
            need,
            days: suspects.counted(piece).collect(),
            post: Post { shifts, skill, people: Arc::clone(people) },
        })
    }

    /// The duties of a roster that count for it.
    pub fn filled(&self, roster: &Roster) -> i64 {
        let Post { shifts, skill, people } = &self.post;
        let cells = people
            .iter()
            .flat_map(|&staff| self.days.iter().map(move |&day| roster.cell(staff, day)));
        cells
            .filter(|it| shifts.contains(it.shift) && (skill.is_none() || it.skill == *skill))
            .count() as i64
    }
}

impl Post {
    /// Whether one duty could count for both.
    fn overlaps(&self, other: &Self) -> bool {
        !(self.shifts & other.shifts).is_empty()
            && self.skill.zip(other.skill).is_none_or(|(a, b)| a == b)
            && self.people.iter().any(|person| other.people.binary_search(person).is_ok())
    }
}

/// Those that overlap no earlier one, so that their needs add up.
pub fn apart(demands: impl IntoIterator<Item = Demand>) -> Vec<Demand> {
    let mut chosen: Vec<Demand> = Vec::new();
    let mut by_day: BTreeMap<Day, Vec<usize>> = BTreeMap::new();
    for demand in demands {
        let mut others = demand.days.iter().filter_map(|day| by_day.get(day)).flatten();
        if !others.any(|&other| chosen[other].post.overlaps(&demand.post)) {
            demand.days.iter().for_each(|&day| by_day.entry(day).or_default().push(chosen.len()));
            chosen.push(demand);
        }
    }
    chosen
}

/// A day that needs more people than its own rules leave free, with the demands that show it.
pub fn short_day(suspects: &Suspects) -> Option<(Day, Vec<Piece>)> {
    let model = suspects.model;
    let every: ShiftSet = model.shifts.ids().collect();
    let mut days: BTreeMap<Day, Vec<&Piece>> = BTreeMap::new();
    for piece in suspects.all.iter().filter(|piece| piece.period.len() == 1) {
        days.entry(piece.period.start).or_default().push(piece);
    }
    days.into_iter().find_map(|(day, pieces)| {
        let mut free = vec![every; model.staff.len()];
        for rule in pieces.iter().map(|piece| suspects.rule(piece)) {
            if let (Some(staff), Some((&Measure::Count(shifts), limits))) =
                (rule.staff(), rule.range())
            {
                let free = &mut free[staff.index()];
                match (limits.min, limits.max) {
                    (Some(min), _) if min.value > 0 => *free = *free & shifts,
                    (_, Some(max)) if max.value == 0 => *free = *free - shifts,
                    _ => {}
                }
            }
        }
        let can_fill = |staff: StaffId, post: &Post| {
            let person = &model.staff[staff];
            person.present.contains(&day)
                && !(free[staff.index()] & post.shifts).is_empty()
                && post.skill.is_none_or(|skill| person.skills.iter().any(|it| it.skill == skill))
                && post.people.binary_search(&staff).is_ok()
        };
        let is_short = |group: &&[Demand]| {
            let able = |&staff: &StaffId| group.iter().any(|it| can_fill(staff, &it.post));
            (model.staff.ids().filter(able).count() as i64) < group.iter().map(|it| it.need).sum()
        };
        let mut demands: Vec<_> = pieces.iter().filter_map(|it| Demand::of(suspects, it)).collect();
        demands.sort_by_key(|demand| -demand.need);
        let together = apart(demands.clone());
        let short = demands.chunks(1).chain([together.as_slice()]).find(is_short)?;
        Some((day, short.iter().map(|demand| demand.piece.clone()).collect()))
    })
}
