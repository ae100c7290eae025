//! Places in a pool for people whose names a file made up.

use rustc_hash::FxHashMap;

use super::Result;
use super::file::Word;
use crate::diagnostic::{Diagnostic, closest, quoted};
use crate::model::{Day, Model, Pool, Roster, ShiftId, StaffId};

pub struct Seats<'a> {
    model: &'a Model,
    pools: Vec<(&'a Pool, Vec<StaffId>)>,
    /// Whom each made-up name stands for, in pools whose rules follow a person from day to day.
    taken: FxHashMap<String, StaffId>,
}

impl<'a> Seats<'a> {
    pub fn new(model: &'a Model) -> Self {
        let mut pools: Vec<(&Pool, Vec<StaffId>)> = Vec::new();
        for (staff, person) in model.staff.entries() {
            match (&person.pool, pools.last_mut()) {
                (Some(pool), Some((last, members))) if pool == *last => members.push(staff),
                (Some(pool), _) => pools.push((pool, vec![staff])),
                (None, _) => {}
            }
        }
        Self { model, pools, taken: FxHashMap::default() }
    }

    /// The pool that everyone is in, or else the one that has this name, but for a number after it.
    ///
    /// Any other name could be a slip for that of a person, or belong to another pool.
    pub fn pool_of(&self, name: &str) -> Option<usize> {
        if matches!(&self.pools[..], [(_, members)] if members.len() == self.model.staff.len()) {
            return Some(0);
        }
        let named = |name: &str| self.pools.iter().position(|(pool, _)| *pool.name == *name);
        let numbered = name.rsplit_once(' ').filter(|(_, number)| number.parse::<u32>().is_ok());
        named(name).or_else(|| named(numbered?.0))
    }

    /// Says how to name someone from a pool, unless the name is close to a person's.
    pub fn advise(&self, unknown: Diagnostic, name: &str) -> Diagnostic {
        let people = self.model.staff.iter().filter(|person| person.pool.is_none());
        if self.pools.is_empty() || closest(name, people.map(|it| &*it.name)).is_some() {
            return unknown;
        }
        let pools: Vec<_> = self.pools.iter().take(8).map(|(pool, _)| quoted(&pool.name)).collect();
        unknown.with_help(format!("name a person, or a pool to draw from: {}", pools.join(", ")))
    }

    pub fn take(&mut self, roster: &Roster, pool: usize, name: &Word, day: Day) -> Result<StaffId> {
        let (pool, members) = &self.pools[pool];
        if let Some(&staff) = self.taken.get(name.text) {
            return Ok(staff);
        }
        let days = if pool.daily { day..day + 1 } else { 0..self.model.horizon.days };
        let is_free = |&staff: &StaffId| {
            days.clone().all(|day| roster.cell(staff, day).shift == ShiftId::OFF)
        };
        let staff = members.iter().copied().find(is_free).ok_or_else(|| {
            let when = if pool.daily { format!(" on day {day}") } else { String::new() };
            let (pool, size) = (quoted(&pool.name), members.len());
            let error = name.error(format!("the pool {pool} of {size} has nobody left{when}"));
            error.with_help("raise its `up to`, or remove this assignment")
        })?;
        if !pool.daily {
            self.taken.insert(name.text.into(), staff);
        }
        Ok(staff)
    }
}
