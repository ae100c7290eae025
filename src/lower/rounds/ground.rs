//! The rounds that one person can make on one day.

use std::sync::Arc;

use super::timing::{Leeway, NEVER, Segment, Slide};
use crate::model::{Activity, Duty, Form, Keyed, Minutes, Part, PlaceId, Routing, VisitId};

/// A visit on one day.
#[derive(Clone, Copy, Debug)]
pub struct Stop {
    pub place: PlaceId,
    pub time: Segment,
    pub load: i64,
    /// Whether every legal roster makes it on this day.
    pub required: bool,
}

#[derive(Clone, Debug)]
pub struct Ground {
    pub routing: Arc<Routing>,
    pub stops: Arc<Keyed<VisitId, Stop>>,
    /// Those that this person may make today, ascending.
    pub visits: Vec<VisitId>,
    pub base: Option<PlaceId>,
    pub leeway: Leeway,
    /// Cut to what the stretches and the person's rules for the day allow.
    pub forms: Vec<Form>,
}

/// A round, without the times of its parts.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Tour {
    pub visits: Vec<VisitId>,
    pub start: Minutes,
    pub end: Minutes,
    pub unpaid: Minutes,
}

impl Tour {
    pub fn new(visits: &[VisitId], slide: Slide, start: Minutes) -> Self {
        Self { visits: visits.to_vec(), start, end: start + slide.span, unpaid: slide.unpaid }
    }

    pub fn of(duty: &Duty) -> Self {
        let (visits, start, end) = (duty.visits().map(|it| it.0).collect(), duty.start, duty.end);
        Self { visits, start, end, unpaid: end - start - duty.paid() }
    }

    pub fn paid(&self) -> Minutes {
        self.end - self.start - self.unpaid
    }

    pub fn is_within(&self, leeway: &Leeway) -> bool {
        leeway.starts.contains(&self.start)
            && leeway.ends.contains(&self.end)
            && leeway.unpaid.contains(&self.unpaid)
    }

    /// The leeway that holds nothing else.
    fn leeway(&self) -> Leeway {
        let [starts, ends, unpaid] = [self.start, self.end, self.unpaid].map(|it| it..=it);
        Leeway { starts, ends, unpaid }
    }
}

impl Ground {
    pub fn stretch(&self) -> Minutes {
        self.routing.stretch.unwrap_or(NEVER)
    }

    pub fn most_paid(&self) -> Minutes {
        self.forms.iter().map(|form| *form.paid.end()).max().unwrap_or(0)
    }

    /// `None` stands for the start or the end of the round.
    #[inline]
    pub fn way(&self, from: Option<VisitId>, to: Option<VisitId>) -> Minutes {
        let place = |visit: Option<VisitId>| visit.map(|it| self.stops[it].place).or(self.base);
        place(from).zip(place(to)).map_or(0, |(from, to)| self.routing.travel(from, to))
    }

    /// The way before visit number `at`, or the way back.
    #[inline]
    pub fn way_to(&self, visits: &[VisitId], at: usize) -> Minutes {
        self.way(at.checked_sub(1).map(|before| visits[before]), visits.get(at).copied())
    }

    pub fn travelled(&self, visits: &[VisitId]) -> Minutes {
        (0..=visits.len()).map(|at| self.way_to(visits, at)).sum()
    }

    pub fn carries(&self, load: i64) -> bool {
        self.routing.load.is_none_or(|most| load <= most)
    }

    /// A round's legs are a way, a visit, a way and so on.
    fn leg(&self, visits: &[VisitId], leg: usize) -> Segment {
        match leg % 2 {
            0 => Segment::anytime(self.way_to(visits, leg / 2)),
            _ => self.stops[visits[leg / 2]].time,
        }
    }

    /// Shows `each` every way to make the visits in this order, with the leg that follows its break.
    pub fn slides(&self, visits: &[VisitId], leeway: &Leeway, mut each: impl FnMut(Slide, usize)) {
        let legs = 2 * visits.len() + 1;
        let mut rests = vec![leeway.closing(); legs + 1];
        for leg in (0..legs).rev() {
            let Some(rest) = self.leg(visits, leg).then(rests[leg + 1]) else { return };
            rests[leg] = rest;
        }
        let mut first = leeway.opening();
        let Some(whole) = first.then(rests[0]).filter(|_| !leeway.is_empty()) else { return };
        let plain = self.forms.iter().filter(|form| form.pause.is_none());
        plain.filter_map(|form| leeway.unbroken(whole, form)).for_each(|slide| each(slide, legs));
        for (leg, &rest) in rests.iter().enumerate().take(legs).skip(1) {
            let Some(longer) = first.then(self.leg(visits, leg - 1)) else { return };
            first = longer;
            let slides =
                self.forms.iter().map(|it| leeway.broken([first, rest], it, self.stretch()));
            slides.flatten().for_each(|slide| each(slide, leg));
        }
    }

    /// The way that pays least, and among those the one that can move furthest.
    pub fn shortest(&self, visits: &[VisitId]) -> Option<Slide> {
        let rank = |slide: Slide| (slide.paid(), slide.span, slide.earliest - slide.latest);
        let mut best: Option<Slide> = None;
        self.slides(visits, &self.leeway, |slide, _| {
            best = Some(best.filter(|&best| rank(best) <= rank(slide)).unwrap_or(slide));
        });
        best
    }

    /// Whether these visits are this person's to make together, in some order.
    fn may_make(&self, visits: &[VisitId]) -> bool {
        let fresh = |(at, visit): (usize, &VisitId)| {
            self.visits.binary_search(visit).is_ok() && !visits[..at].contains(visit)
        };
        !visits.is_empty()
            && visits.iter().enumerate().all(fresh)
            && self.carries(visits.iter().map(|&it| self.stops[it].load).sum())
    }

    /// The leg that the break of a legal tour can come before, or one past the last.
    pub fn place_break(&self, tour: &Tour) -> Option<usize> {
        let mut found = None;
        if self.may_make(&tour.visits) && tour.is_within(&self.leeway) {
            // The break goes as near to the middle as it can.
            let off = |leg: usize| leg.abs_diff(tour.visits.len());
            self.slides(&tour.visits, &tour.leeway(), |_, leg| {
                found = Some(found.filter(|&best| off(best) <= off(leg)).unwrap_or(leg));
            });
        }
        found
    }

    /// Each part as early as it can be.
    pub fn duty(&self, tour: &Tour) -> Option<Duty> {
        let (pause, mut now, mut parts) = (self.place_break(tour)?, tour.start, Vec::new());
        for leg in 0..=2 * tour.visits.len() {
            if leg == pause {
                let start = now.max(tour.end - self.stretch() - tour.unpaid);
                let activity = Activity::BreakAt(self.stops[tour.visits[(leg - 1) / 2]].place);
                now = start + tour.unpaid;
                parts.push(Part { activity, start, end: now });
            }
            let own = self.leg(&tour.visits, leg);
            now = own.end.max(now + own.length);
            if leg % 2 == 1 {
                let activity = Activity::Visit(tour.visits[leg / 2]);
                parts.push(Part { activity, start: now - own.length, end: now });
            }
        }
        Some(Duty { start: tour.start, end: tour.end, parts })
    }

    /// Whether a round that was planned elsewhere is legal here, down to the times of its parts.
    pub fn allows(&self, duty: &Duty) -> bool {
        let (mut now, mut place) = (duty.start, self.base);
        let mut reaches = |to: Option<PlaceId>, start: Minutes, end: Minutes| {
            let way = place.zip(to).map_or(0, |(from, to)| self.routing.travel(from, to));
            place = to;
            std::mem::replace(&mut now, end) + way <= start
        };
        let on_time = duty.parts.iter().enumerate().all(|(at, part)| {
            let own = self.routing.place(part.activity);
            let fits = match part.activity {
                Activity::Visit(visit) => {
                    let time = self.stops[visit].time;
                    part.end - part.start == time.length
                        && part.start <= time.start
                        && part.end >= time.end
                }
                _ => {
                    let beside = duty.parts.iter().skip(at.saturating_sub(1)).take(2 + at.min(1));
                    beside.filter(|it| self.routing.place(it.activity) == own).count() > 1
                        && (part.start - duty.start).max(duty.end - part.end) <= self.stretch()
                }
            };
            own.is_some() && fits && reaches(own, part.start, part.end)
        });
        on_time
            && reaches(self.base, duty.end, duty.end)
            && duty.breaks().count() < 2
            && self.place_break(&Tour::of(duty)).is_some()
    }
}
