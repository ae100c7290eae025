//! Who fills which skill.
//!
//! A column says only which shift someone works. People whom no rule tells apart form a pool, and
//! on each shift, variables carry the pool's people to its skills.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxBuildHasher;

use super::{Atom, Builder, Sum};
use crate::model::{
    Cost, Day, Model, Quantity, Roster, ShiftId, ShiftSet, SkillId, StaffId, Tally,
};

struct Pool {
    people: Vec<StaffId>,
    /// The cheapest first.
    skills: Vec<(SkillId, Cost)>,
}

pub struct Staffing {
    pools: Vec<Pool>,
    pool_of: Vec<usize>,
    /// For a pool on a shift, the variable of its first skill. The others follow.
    flows: IndexMap<(usize, Day, ShiftId), u32, FxBuildHasher>,
}

impl Staffing {
    pub(super) fn new(model: &Model) -> Self {
        let mut groups: IndexSet<&[StaffId], FxBuildHasher> = IndexSet::default();
        let by_skill = |tally: &Tally| matches!(tally, Tally::Days { skill: Some(_), .. });
        for rule in &model.ward_rules {
            match &rule.quantity {
                Quantity::Sum(terms) => {
                    groups.extend(terms.iter().filter(|t| by_skill(&t.tally)).map(|t| &*t.people));
                }
                Quantity::Worst { tally, members } if by_skill(tally) => {
                    groups.extend(members.iter().map(|it| std::slice::from_ref(&it.staff)));
                }
                Quantity::Spread { tally, people } if by_skill(tally) => {
                    groups.extend(people.chunks(1))
                }
                _ => {}
            }
        }
        let mut memberships = vec![Vec::new(); model.staff.len()];
        for (number, group) in groups.into_iter().enumerate() {
            group.iter().for_each(|staff| memberships[staff.index()].push(number));
        }
        let mut pools: IndexMap<_, Vec<StaffId>, FxBuildHasher> = IndexMap::default();
        let mut pool_of = Vec::new();
        for ((staff, person), groups) in model.staff.entries().zip(memberships) {
            let mut skills: Vec<_> = person.skills.iter().map(|it| (it.skill, it.cost)).collect();
            skills.sort_by_key(|&(skill, cost)| (cost, skill));
            let entry = pools.entry((skills, groups));
            pool_of.push(entry.index());
            entry.or_default().push(staff);
        }
        let pools =
            pools.into_iter().map(|((skills, _), people)| Pool { people, skills }).collect();
        Self { pools, pool_of, flows: IndexMap::default() }
    }

    /// Gives each day of work its skill, as the variables' `values` say.
    pub fn fill(&self, model: &Model, roster: &mut Roster, values: &[i64]) {
        for (row, &pool) in roster.rows.iter_mut().zip(&self.pool_of) {
            for cell in row.iter_mut().filter(|cell| model.shifts[cell.shift].is_work()) {
                cell.skill = self.pools[pool].skills.first().map(|skill| skill.0);
            }
        }
        for (&(pool, day, shift), &first) in &self.flows {
            let Pool { people, skills } = &self.pools[pool];
            let counts = skills.iter().zip(&values[first as usize..]);
            let mut places =
                counts.flat_map(|(skill, &n)| std::iter::repeat_n(skill.0, n as usize));
            for &staff in people {
                let cell = &mut roster.rows[staff][day as usize];
                if cell.shift == shift {
                    cell.skill = places.next();
                }
            }
        }
    }
}

impl Builder<'_> {
    /// Adds those of `people` who fill `skill` on `shifts`. They make up whole pools.
    pub(super) fn add_skilled(
        &mut self,
        sum: &mut Sum,
        people: &[StaffId],
        day: Day,
        shifts: ShiftSet,
        skill: SkillId,
    ) {
        let shifts: ShiftSet =
            shifts.iter().filter(|&it| self.model.shifts[it].is_work()).collect();
        for &staff in people {
            let number = self.master.staffing.pool_of[staff.index()];
            let pool = &self.master.staffing.pools[number];
            let Some(position) = pool.skills.iter().position(|own| own.0 == skill) else {
                continue;
            };
            if pool.skills.len() == 1 {
                self.add_day(sum, staff, day, shifts, false);
            } else if pool.people[0] == staff {
                sum.highest += pool.people.len() as i64;
                for shift in shifts.iter() {
                    let first = self.flow(number, day, shift);
                    sum.terms.push((Atom::Variable(first + position as u32), 1));
                }
            }
        }
    }

    fn flow(&mut self, pool: usize, day: Day, shift: ShiftId) -> u32 {
        if let Some(&first) = self.master.staffing.flows.get(&(pool, day, shift)) {
            return first;
        }
        let mut there = Sum::default();
        let Pool { people, skills } = &self.master.staffing.pools[pool];
        for &staff in people {
            self.add_day(&mut there, staff, day, ShiftSet::one(shift), false);
        }
        let extra: Vec<Cost> = skills.iter().map(|skill| skill.1 - skills[0].1).collect();
        let flows: Vec<(u32, i64)> =
            extra.into_iter().map(|cost| (self.variable(cost, there.highest), -1)).collect();
        self.row(&there.terms, &flows, Some(0), Some(0));
        self.master.staffing.flows.insert((pool, day, shift), flows[0].0);
        flows[0].0
    }
}
