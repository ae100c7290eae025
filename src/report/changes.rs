//! The days on which two rosters differ.

use indexmap::IndexMap;

use super::booking::Booking;
use super::words;
use crate::model::{Day, Model, Roster, ShiftId, StaffId};

/// A cell that differs between two rosters: in its shift, its skill, or its duty's times or parts.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Change {
    pub staff: StaffId,
    pub day: Day,
    pub from: Booking,
    pub to: Booking,
}

impl Change {
    /// By day, then by person. A skill that `from` leaves open is no change.
    pub fn between(from: &Roster, to: &Roster) -> Vec<Self> {
        let mut changes = Vec::new();
        for (staff, row) in from.rows.entries() {
            for day in 0..row.len() as Day {
                let [from, to] = [from, to].map(|roster| Booking::of(roster, staff, day));
                if !keeps(&from, &to) {
                    changes.push(Self { staff, day, from, to });
                }
            }
        }
        changes.sort_by_key(|change| change.day);
        changes
    }

    /// The changes that a reader sees: a duty that only took another seat of its pool is none.
    pub fn net(model: &Model, changes: &[Self]) -> Vec<Self> {
        let (mut net, mut pools) = (Vec::new(), IndexMap::<_, Vec<Self>>::new());
        for change in changes {
            match model.staff[change.staff].pool.as_ref().filter(|pool| pool.daily) {
                Some(pool) => pools.entry((&pool.name, change.day)).or_default(),
                None => &mut net,
            }
            .push(change.clone());
        }
        net.extend(pools.into_values().flat_map(across_seats));
        net.sort_by_key(|change| (change.day, change.staff));
        net
    }

    /// Such as `Tue 9 Mar, Ada: Early → off`.
    pub fn words(&self, model: &Model) -> String {
        let (day, [from, to]) = (words::day(model, self.day), self.sides(model));
        format!("{day}, {}: {from} → {to}", model.staff[self.staff].name)
    }

    /// What was there, and what is.
    pub fn sides(&self, model: &Model) -> [String; 2] {
        [&self.from, &self.to].map(|it| it.or_off(model, &model.staff[self.staff], self.day))
    }
}

fn keeps(from: &Booking, to: &Booking) -> bool {
    from.shift == to.shift
        && from.duty == to.duty
        && (from.skill.is_none() || from.skill == to.skill)
}

/// Strikes out what one pool has on one day both before and after, and pairs up the rest.
fn across_seats(mut changes: Vec<Change>) -> Vec<Change> {
    let is_off = |booking: &Booking| booking.shift == ShiftId::OFF;
    for at in 0..changes.len() {
        let from = &changes[at].from;
        if let Some(other) = changes.iter().position(|it| !is_off(from) && keeps(from, &it.to)) {
            (changes[at].from, changes[other].to) = Default::default();
        }
    }
    for at in 0..changes.len() {
        let is_lost = |change: &Change| !is_off(&change.from) && is_off(&change.to);
        if let Some(lost) = changes.iter().position(is_lost)
            && is_off(&changes[at].from)
            && !is_off(&changes[at].to)
        {
            changes[at].from = std::mem::take(&mut changes[lost].from);
        }
    }
    changes.retain(|change| change.from != change.to);
    changes
}
