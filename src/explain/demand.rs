//! Minimum cover, and what counting alone says of it.

use std::collections::BTreeMap;
use std::sync::Arc;

use indexmap::IndexMap;

use super::suspects::{Piece, Suspects};
use crate::model::{Day, Quantity, Roster, ShiftSet, SkillId, StaffId, Tally, Term};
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
        for (staff, open) in pieces.iter().filter_map(|it| suspects.rule(it).leaves_open(every)) {
            free[staff.index()] = free[staff.index()] & open;
        }
        let can_fill = |staff: StaffId, post: &Post| {
            let person = &model.staff[staff];
            person.present.contains(&day)
                && !(free[staff.index()] & post.shifts).is_empty()
                && post.skill.is_none_or(|skill| person.skills.iter().any(|it| it.skill == skill))
        };
        let able = |demand: &Demand| {
            let able = demand.post.people.iter().filter(|&&staff| can_fill(staff, &demand.post));
            (demand.need, able.map(|staff| staff.index()).collect())
        };
        let mut demands: Vec<_> = pieces.iter().filter_map(|it| Demand::of(suspects, it)).collect();
        demands.sort_by_key(|demand| -demand.need);
        let together = apart(demands.clone());
        let short = demands.chunks(1).chain([together.as_slice()]).find_map(|group| {
            let posts: Vec<_> = group.iter().map(able).collect();
            let short = unfillable(&posts, model.staff.len())?;
            Some(short.into_iter().map(|post| group[post].piece.clone()).collect())
        });
        Some((day, short?))
    })
}

/// Posts that together need more people than can fill any of them. Each is given by its need and
/// those who can fill it, and a person fills one.
///
/// People are matched along augmenting paths. The posts that a failed search reaches are such a set
/// (Hall, 1935).
fn unfillable(posts: &[(i64, Vec<usize>)], people: usize) -> Option<Vec<usize>> {
    let mut fills: Vec<Option<usize>> = vec![None; people];
    for (post, (need, able)) in posts.iter().enumerate() {
        let mut open = *need;
        for &person in able {
            if open > 0 && fills[person].is_none() {
                (fills[person], open) = (Some(post), open - 1);
            }
        }
        for _ in 0..open {
            // For each post, who would leave it, and for which.
            let mut reached = IndexMap::from([(post, None)]);
            let mut step = (0..posts.len()).find_map(|next| {
                let to = *reached.get_index(next)?.0;
                posts[to].1.iter().find_map(|&person| match fills[person] {
                    None => Some((person, to)),
                    Some(from) => {
                        reached.entry(from).or_insert(Some((person, to)));
                        None
                    }
                })
            });
            if step.is_none() {
                return Some(reached.into_keys().collect());
            }
            while let Some((person, to)) = step {
                fills[person] = Some(to);
                step = reached[&to];
            }
        }
    }
    None
}

#[cfg(test)]
mod tests {
    use super::unfillable;

    #[test]
    fn posts_are_unfillable_just_when_some_set_has_too_few_people() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..2000 {
            let mut post = |_| (rng.i64(1..3), (0..7).filter(|_| rng.u8(..5) < 3).collect());
            let posts: Vec<(i64, Vec<usize>)> = (0..4).map(&mut post).collect();
            let is_short = |set: &[usize]| {
                let able = (0..7).filter(|it| set.iter().any(|&post| posts[post].1.contains(it)));
                (able.count() as i64) < set.iter().map(|&post| posts[post].0).sum()
            };
            let mut sets =
                (0..16).map(|bits| Vec::from_iter((0..4).filter(|it| bits >> it & 1 == 1)));
            match unfillable(&posts, 7) {
                Some(set) => assert!(is_short(&set), "{posts:?}"),
                None => assert!(!sets.any(|set| is_short(&set)), "{posts:?}"),
            }
        }
    }
}
