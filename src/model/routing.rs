//! Rounds: duties that go from client to client, and the visits that they make.
//!
//! With the days' shifts fixed, no rule gets worse when a round with the same break starts later or
//! ends earlier, or when it travels less. The checker refuses a rule that could.
//!
//! A model with rounds has no grid and no combination, and its other work has clock times. One
//! person's duties never overlap, unless they are a [seat](super::Person::is_seat). A round fills no
//! skill, and stands in no history.

use std::ops::RangeInclusive;
use std::sync::Arc;

use super::{
    Activity, Cost, Day, Duty, Horizon, Interval, Keyed, Minutes, OriginId, PlaceId, ShiftId,
    StaffId, VisitId,
};

/// What a round may look like, and what is to be visited.
///
/// A round's [`Duty`] lists one or more visits and at most one break, in order of time. The time
/// between two parts is at least the travel between their places, and so is the time between the
/// carer's base and the first and last part. Waiting is allowed anywhere, also at either end. All of
/// it is paid but the break, which is taken at the place of the visit just before or just after it.
#[derive(Clone, Debug, PartialEq)]
pub struct Routing {
    /// The one shift of the kind [`Round`](super::ShiftKind::Round).
    pub shift: ShiftId,
    pub origin: OriginId,
    /// A round has one of these. There is at least one.
    pub forms: Vec<Form>,
    /// The most time from a round's start to its break, and from its break to its end. Without a
    /// break, from its start to its end.
    pub stretch: Option<Minutes>,
    /// The most that the loads of one round's visits may add up to.
    pub load: Option<i64>,
    pub places: Keyed<PlaceId, Site>,
    pub travel: Travel,
    pub visits: Keyed<VisitId, Visit>,
    /// One for each person.
    pub carers: Keyed<StaffId, Carer>,
}

impl Routing {
    /// It is 0 from a place to itself. It need not be the same both ways, nor the shortest way.
    pub fn travel(&self, from: PlaceId, to: PlaceId) -> Minutes {
        self.travel.get(from, to)
    }

    /// Where a part of a round happens.
    pub fn place(&self, activity: Activity) -> Option<PlaceId> {
        match activity {
            Activity::Visit(visit) => Some(self.visits[visit].client),
            Activity::BreakAt(place) => Some(place),
            Activity::Work(_) | Activity::Break => None,
        }
    }

    /// The minutes on the road in someone's round, with the ways from and to their base.
    pub fn travelled(&self, staff: StaffId, duty: &Duty) -> Minutes {
        let base = self.carers[staff].base;
        let parts = duty.parts.iter().filter_map(|part| self.place(part.activity));
        let stops: Vec<PlaceId> = base.into_iter().chain(parts).chain(base).collect();
        let ways = stops.windows(2).map(|pair| self.travel(pair[0], pair[1]));
        ways.filter(|&minutes| minutes != Travel::UNKNOWN).sum()
    }

    /// A client's visits, in the order in which they were declared.
    pub fn visits_to(&self, client: PlaceId) -> impl Iterator<Item = VisitId> + Clone + '_ {
        self.visits.entries().filter(move |(_, visit)| visit.client == client).map(|it| it.0)
    }

    /// Which of its client's visits it is, counted from 1, unless it is the only one.
    pub fn number(&self, visit: VisitId) -> Option<usize> {
        let mut all = self.visits_to(self.visits[visit].client);
        all.clone().nth(1).and(all.position(|it| it == visit)).map(|index| index + 1)
    }
}

/// A length that a round may have, and the break that goes with it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Form {
    /// The round's span less its break. It lies within `0..=limits::ROUND`.
    pub paid: RangeInclusive<Minutes>,
    /// The exact length of its one unpaid break, which is above 0.
    pub pause: Option<Minutes>,
}

/// A client's address, an office or a home.
#[derive(Clone, Debug, PartialEq)]
pub struct Site {
    pub name: String,
    /// East and north on a flat map. Only reports read it.
    pub point: Option<[f64; 2]>,
}

/// Whole minutes from each place to each, never negative.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Travel {
    places: usize,
    minutes: Vec<i32>,
}

impl Travel {
    /// Stands for a way that no legal round can take. It is longer than any round.
    pub const UNKNOWN: Minutes = 10_000_000;

    /// With every way between two places unknown.
    pub fn new(places: usize) -> Self {
        let mut minutes = vec![Self::UNKNOWN as i32; places * places];
        minutes.iter_mut().step_by(places + 1).for_each(|own| *own = 0);
        Self { places, minutes }
    }

    pub fn get(&self, from: PlaceId, to: PlaceId) -> Minutes {
        self.minutes[from.index() * self.places + to.index()].into()
    }

    pub fn set(&mut self, from: PlaceId, to: PlaceId, minutes: Minutes) {
        self.minutes[from.index() * self.places + to.index()] = minutes.min(Self::UNKNOWN) as i32;
    }
}

/// Where and when someone's rounds are made.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Carer {
    /// Where each round starts and ends. Without one, the ways to the first client and from the
    /// last are no part of the round.
    pub base: Option<PlaceId>,
    /// For each day of the horizon, the time that holds the whole of its round, if there may be one.
    ///
    /// It starts within the day, and may end after it: by the end of the next day, or in a horizon
    /// of one day after as much as `limits::ROUND`. The round itself still starts before the midnight
    /// that closes its day, and makes that day's visits.
    pub hours: Vec<Option<Interval>>,
}

/// A call on one client, which is made at most once a day, and only on the days of its needs.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Visit {
    /// Other visits may have the same.
    pub client: PlaceId,
    pub origin: OriginId,
    /// Above 0.
    pub lasts: Minutes,
    /// When it may start, in wall-clock minutes after the midnight that opens the round's day. It is
    /// never empty, and may run past 1440.
    pub starts: RangeInclusive<Minutes>,
    /// Never negative.
    pub load: i64,
    /// Who may make it. Ascending, each once, and perhaps nobody.
    pub by: Arc<[StaffId]>,
    /// In order of time. No two share a day.
    pub needs: Vec<Need>,
}

impl Visit {
    /// When it may start in a round of `day`, in elapsed time. It is never empty.
    pub fn window(&self, horizon: &Horizon, day: Day) -> RangeInclusive<Minutes> {
        let first = horizon.elapsed(day, *self.starts.start());
        first..=horizon.elapsed(day, *self.starts.end()).max(first)
    }

    /// The days on which it may be made, ascending.
    pub fn days(&self) -> impl Iterator<Item = Day> + Clone + '_ {
        self.needs.iter().flat_map(|need| need.days.iter().copied())
    }
}

/// A visit is made on exactly `times` of these days. More breaks a hard rule.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Need {
    /// Ascending, and in the horizon.
    pub days: Vec<Day>,
    /// At least 1, and at most the number of days.
    pub times: u32,
    /// What each time too few costs, which may be 0. Without it, too few breaks a hard rule.
    pub missed: Option<Cost>,
}
