//! The total that a fair share divides, when it is not stated: what the cover rules ask for.
//!
//! Minima that one person could meet at the same time must not be added: with `cover(Early) >= 3`
//! and `cover(Early as Charge) >= 1`, three people are needed. A day's need is therefore the
//! largest sum of minima of which no two can be met by the same duty.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::operators::in_range;
use super::rules::{Draft, shifts_of};
use super::sets::keep;
use super::{Eval, Evaluator};
use crate::check::report::At;
use crate::check::value::Shares;
use crate::model::{Day, Minutes, Quantity, Scope, ShiftSet, SkillId, StaffId, Tally, Term};

/// Different kinds of cover that one day may have.
const KINDS: usize = 1_000;

/// Who could meet a minimum, and how.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Post {
    shifts: ShiftSet,
    skill: Option<SkillId>,
    people: Arc<[StaffId]>,
}

impl Post {
    fn overlaps(&self, other: &Self) -> bool {
        !(self.shifts & other.shifts).is_empty()
            && self.skill.zip(other.skill).is_none_or(|(a, b)| a == b)
            && self.people.iter().any(|person| other.people.binary_search(person).is_ok())
    }
}

impl Evaluator<'_> {
    /// What each shift of the set pays on that day.
    pub(super) fn paid(&self, day: Day, set: ShiftSet) -> impl Iterator<Item = Minutes> {
        set.iter().map(move |shift| self.calendar.paid(day, shift, set).total())
    }

    pub(super) fn demand(&mut self, draft: &Draft, shares: &Shares) -> Eval<i64> {
        let (at, tally) = (draft.at, shares.tally);
        if let Tally::Hours { shifts } = tally
            && shifts.iter().any(|shift| self.shifts.all[shift].variant().is_some())
        {
            let message =
                "cover does not say how many hours of a designed shift there are to share";
            return Err(at.fault(message, "state them, as in `total: 400h`"));
        }
        self.spend(self.ward_rules.len() * (1 + self.staff.len() / 16), at)?;
        let mut minima: BTreeMap<Day, BTreeMap<Post, i64>> = BTreeMap::new();
        for index in 0..self.ward_rules.len() {
            let rule = &self.ward_rules[index];
            let (Quantity::Sum(terms), Some(min), Scope::DAY) =
                (&rule.quantity, rule.limits.min, rule.scope)
            else {
                continue;
            };
            let [term @ Term { factor: 1, tally: Tally::Days { shifts, skill }, .. }] = &terms[..]
            else {
                continue;
            };
            let post = Post {
                shifts: self.shifts.plain(*shifts),
                skill: *skill,
                people: keep(self.can_add_to(term), &shares.among, true),
            };
            if post.people.is_empty() || !(post.shifts - shifts_of(&tally)).is_empty() {
                continue;
            }
            let days: Vec<_> = self.days_in(&(&rule.on & &draft.when.on)).collect();
            for &day in &days {
                let most = minima.entry(day).or_default().entry(post.clone()).or_default();
                *most = min.value.max(*most);
            }
            self.spend(8 * days.len(), at)?;
        }

        // Each day stands alone, but a weekend needs only as many people as its busiest day.
        let mut needs: BTreeMap<Day, i64> = BTreeMap::new();
        for (day, posts) in &minima {
            let unit = |post: &Post| match tally {
                Tally::Hours { .. } => self.paid(*day, post.shifts).min().unwrap_or(0),
                _ => 1,
            };
            let posts: Vec<_> = posts.iter().map(|(post, min)| (post, min * unit(post))).collect();
            if posts.len() > KINDS {
                return Err(at.fault(
                    "there are too many cover rules to tell the total from",
                    "state it with `total:`",
                ));
            }
            let period = if let Tally::Weekends { weekend, .. } = tally {
                weekend.number_of(*day)
            } else {
                Some(*day)
            };
            if let Some(period) = period {
                let need = needs.entry(period).or_default();
                *need = self.most_apart(posts, at)?.max(*need);
            }
        }
        let example = if matches!(tally, Tally::Hours { .. }) { "400h" } else { "20" };
        match needs.values().fold(0_i64, |sum, &need| sum.saturating_add(need)) {
            0 => Err(at.fault(
                "no cover rule says how much of this there is to share",
                format!("state it, as in `total: {example}`, or give these shifts a minimum cover"),
            )),
            total => in_range(i128::from(total) + i128::from(self.granted(draft, shares)), at),
        }
    }

    /// What the members' leave adds to the tally, on top of the cover.
    fn granted(&self, draft: &Draft, shares: &Shares) -> i64 {
        let days = shares.among.iter().flat_map(|&person| {
            self.terms[person].granted.range(self.staff[person].present.clone())
        });
        let leave =
            days.filter(|(day, _)| draft.when.on.contains(**day)).map(|(_, kinds)| kinds[0]);
        let adds = |leave| match shares.tally {
            Tally::Days { .. } => 1,
            Tally::Hours { .. } => self.shifts.length(leave),
            Tally::Weekends { .. } => 0,
        };
        leave.filter(|&leave| shifts_of(&shares.tally).contains(leave)).map(adds).sum()
    }

    /// The largest sum over posts of which no two overlap.
    fn most_apart(&mut self, mut posts: Vec<(&Post, i64)>, at: At) -> Eval<i64> {
        let mut sum = 0;
        while let Some(first) = posts.pop() {
            let mut linked = vec![first];
            let mut next = 0;
            while let Some(&(post, _)) = linked.get(next) {
                self.spend(1 + posts.len() / 4, at)?;
                linked.extend(posts.extract_if(.., |other| post.overlaps(other.0)));
                next += 1;
            }
            self.spend(linked.len().pow(2) / 4, at)?;
            let degree = |index: &usize| {
                linked.iter().filter(|other| linked[*index].0.overlaps(other.0)).count()
            };
            let (widest, need) =
                linked.swap_remove((0..linked.len()).max_by_key(degree).unwrap_or(0));
            let apart = linked.iter().copied().filter(|other| !widest.overlaps(other.0)).collect();
            sum += (need + self.most_apart(apart, at)?).max(self.most_apart(linked, at)?);
        }
        Ok(sum)
    }
}
