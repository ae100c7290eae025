//! One step of the search: take some visits out, and put each back where it costs least.
//!
//! The ways to take them out are the neighbourhoods: strings of visits near one another (after
//! Christiaens and Vanden Berghe, "Slack induction by string removals"), whole rounds, one client's
//! visits on all days, and the round of a day that is to become someone's day off.

use std::sync::Arc;

use fastrand::Rng;

use super::draft::{Draft, Seat, Sketch};
use crate::lower::rounds::Outing;
use crate::model::{Cost, VisitId};

const LONGEST_STRING: usize = 6;
const MOST_ROUNDS: usize = 4;
/// The share of the places for a visit that are overlooked, so that steps differ.
const BLINK: f32 = 0.02;
/// Visits that were not made before, and are tried as well.
const MOST_STRAYS: usize = 6;

pub struct Step<'a> {
    pub draft: &'a mut Draft,
    pub random: &'a mut Rng,
    /// Those that may change.
    pub days: &'a [usize],
    /// A visit is made even at so much of a loss.
    pub lenience: Cost,
    pub loose: Vec<(usize, VisitId)>,
    /// A seat that takes no visit.
    pub closed: Option<usize>,
}

impl Step<'_> {
    pub fn take(mut self) {
        let day = self.days[self.random.usize(..self.days.len())];
        match self.random.u32(..100) {
            0..8 => self.rounds(day),
            8..20 if self.days.len() > 1 && !self.draft.people.is_empty() => self.day_off(day),
            20..23 if self.days.len() > 1 => self.client(day),
            23..26 => self.other_shift(day),
            _ => self.strings(day, None),
        }
        let mut strays = self.strays(&[day]);
        self.random.shuffle(&mut strays);
        strays.retain(|it| !self.loose.contains(it));
        self.loose.extend(strays.into_iter().take(MOST_STRAYS));
        self.put_back();
    }

    /// Tries every visit that is not made.
    pub fn fill(mut self) {
        self.loose = self.strays(self.days);
        self.put_back();
    }

    fn strays(&self, days: &[usize]) -> Vec<(usize, VisitId)> {
        let due =
            days.iter().flat_map(|&day| self.draft.days[day].due.iter().map(move |&it| (day, it)));
        due.filter(|&(day, visit)| self.draft.maker(day, visit).is_none()).collect()
    }

    fn remove(&mut self, seat: usize, doomed: impl Fn(usize, VisitId) -> bool) {
        let (old, day) = (self.draft.visits(seat).to_vec(), self.draft.seats[seat].plan.day);
        let kept: Vec<VisitId> =
            (0..).zip(&old).filter(|&(at, &it)| !doomed(at, it)).map(|it| *it.1).collect();
        if kept.len() < old.len() {
            self.draft.put(seat, &kept);
            self.loose.extend(
                old.into_iter()
                    .filter(|&it| self.draft.maker(day, it).is_none())
                    .map(|it| (day, it)),
            );
        }
    }

    fn any_seat(&mut self, day: usize) -> Option<usize> {
        self.random.choice(self.draft.days[day].seats.clone())
    }

    /// Around a visit of the day, which with `near` is one that this seat could make.
    fn strings(&mut self, day: usize, near: Option<usize>) {
        let Draft { days, seats, .. } = &*self.draft;
        let Some(&seed) =
            self.random.choice(near.map_or(&days[day].due[..], |it| seats[it].plan.visits()))
        else {
            return;
        };
        let mut grounds =
            seats[days[day].seats.clone()].iter().filter_map(|it| it.plan.ground.as_ref());
        let Some(ground) = grounds.next() else { return };
        let (own, by_time) = (ground.stops[seed], self.random.i64(0..4));
        let distance = |&visit: &VisitId| {
            let stop = ground.stops[visit];
            let apart = (stop.time.end - own.time.start).max(own.time.end - stop.time.start).max(0);
            (4 * ground.routing.travel(own.place, stop.place) + by_time * apart, visit)
        };
        let mut nearest: Vec<_> = days[day].due.iter().map(distance).collect();
        nearest.sort_unstable();
        self.draft.work += 30 * nearest.len() as u64;
        let (rounds, mut done) = (self.random.usize(1..=MOST_ROUNDS), Vec::new());
        for (_, visit) in nearest {
            let Some(seat) = self.draft.maker(day, visit).filter(|it| !done.contains(it)) else {
                continue;
            };
            let visits = self.draft.visits(seat);
            let at = visits.iter().position(|&it| it == visit).unwrap_or(0);
            let length = self.random.usize(1..=visits.len().min(LONGEST_STRING));
            let first = at.saturating_sub(self.random.usize(..length)).min(visits.len() - length);
            self.remove(seat, |at, _| (first..first + length).contains(&at));
            done.push(seat);
            if done.len() == rounds {
                break;
            }
        }
    }

    fn rounds(&mut self, day: usize) {
        for _ in 0..self.random.usize(2..=MOST_ROUNDS) {
            let visit = self.random.choice(&self.draft.days[day].due);
            if let Some(seat) = visit.and_then(|&visit| self.draft.maker(day, visit)) {
                self.remove(seat, |_, _| true);
                self.closed = Some(seat).filter(|_| self.random.u32(..4) == 0);
            }
        }
    }

    /// Frees someone's day, and makes room for them on another, if possible one that they had off.
    fn day_off(&mut self, day: usize) {
        let Some(seat) = self.any_seat(day) else { return };
        let staff = self.draft.seats[seat].plan.staff;
        let others = self
            .days
            .iter()
            .filter(|&&it| it != day)
            .flat_map(|&it| self.draft.days[it].seats.clone());
        let mut others: Vec<usize> =
            others.filter(|&it| self.draft.seats[it].plan.staff == staff).collect();
        self.random.shuffle(&mut others);
        let Some(other) = others.into_iter().min_by_key(|&it| !self.draft.visits(it).is_empty())
        else {
            return;
        };
        self.remove(seat, |_, _| true);
        self.closed = Some(seat);
        if self.random.bool() {
            self.strings(day, Some(seat));
        }
        self.strings(self.draft.seats[other].plan.day, Some(other));
    }

    fn client(&mut self, day: usize) {
        let Some(&visit) = self.random.choice(&self.draft.days[day].due) else { return };
        for &day in self.days {
            if let Some(seat) = self.draft.maker(day, visit) {
                self.remove(seat, |_, it| it == visit);
            }
        }
    }

    /// Puts someone on a shift that is no round, or back on their published round.
    fn other_shift(&mut self, day: usize) {
        let Some(seat) = self.any_seat(day) else { return };
        let plan = Arc::clone(&self.draft.seats[seat].plan);
        self.remove(seat, |_, _| true);
        self.closed = Some(seat);
        match (self.random.choice(plan.listed().collect::<Vec<_>>()), &plan.anchor) {
            (Some(Outing::Plain(shift)), _) => {
                self.draft.replace(seat, Sketch::plain(&plan, shift))
            }
            (_, Some(anchor)) => {
                let visits = &anchor.tour.visits;
                for other in self.draft.days[day].seats.clone().filter(|&it| it != seat) {
                    self.remove(other, |_, it| visits.contains(&it));
                }
                self.draft.put(seat, visits);
            }
            _ => {}
        }
    }

    fn put_back(&mut self) {
        let mut loose = std::mem::take(&mut self.loose);
        self.random.shuffle(&mut loose);
        let (draft, order) = (&*self.draft, self.random.u32(..8));
        loose.sort_by_cached_key(|&(day, visit)| {
            let grounds = draft.seats[draft.days[day].seats.clone()]
                .iter()
                .filter_map(|it| it.plan.ground.as_ref());
            let mut able = grounds.filter(|it| it.visits.binary_search(&visit).is_ok());
            match order {
                0 => able.next().map_or(0, |it| it.stops[visit].time.start),
                1 => able.next().map_or(0, |it| -it.stops[visit].time.start),
                2 | 3 => able.count() as i64,
                _ => 0,
            }
        });
        for (day, visit) in loose {
            let grounds = self.draft.days[day]
                .seats
                .clone()
                .find_map(|it| self.draft.seats[it].plan.ground.as_ref());
            let is_fixed = grounds.is_some_and(|it| it.stops[visit].required);
            self.insert(visit, if is_fixed { std::slice::from_ref(&day) } else { self.days });
        }
    }

    fn insert(&mut self, visit: VisitId, days: &[usize]) {
        let mut places = Vec::new();
        for &day in days {
            if self.draft.maker(day, visit).is_none() {
                let mut idle = None;
                for seat in self.draft.days[day]
                    .seats
                    .clone()
                    .filter(|&it| Some(it) != self.closed)
                    .collect::<Vec<_>>()
                {
                    // A pool's idle seats are all alike.
                    let block = Some(self.draft.seats[seat].block)
                        .filter(|_| self.draft.visits(seat).is_empty());
                    if block.is_none() || std::mem::replace(&mut idle, block) != block {
                        self.places(seat, visit, &mut places);
                    }
                }
            }
        }
        places.sort_unstable();
        let mut best: (Cost, Option<(usize, Sketch)>) = (self.lenience, None);
        for (least, seat, at, shared) in places {
            if least >= best.0 {
                break;
            }
            let Draft { seats, diaries, books, problem, penalty, work, .. } = &mut *self.draft;
            let Seat { plan, sketch, block, person } = &seats[seat];
            let mut visits = sketch.visits(plan).to_vec();
            visits.insert(at, visit);
            *work += 300 + 80 * visits.len() as u64;
            let Some(new) = Sketch::of(plan, &visits) else { continue };
            let (links, paid) = (&problem.blocks[*block].links, |it: &Sketch| {
                plan.tour(&it.outing).map_or(0, |it| it.paid())
            });
            let mut change = shared + new.cost.unwrap_or(*penalty)
                - sketch.cost.unwrap_or(*penalty)
                + books.change(links.of(plan.paid_cell()), paid(&new) - paid(sketch))
                + books.change(links.of(plan.travel_cell()), new.travelled - sketch.travelled);
            if let Some(diary) =
                person.map(|it| &mut diaries[it]).filter(|it| change - it.cost() < best.0)
            {
                change += diary.change(plan.day, plan.fact(&new.outing), new.slide);
            }
            if change < best.0 {
                best = (change, Some((seat, new)));
            }
        }
        if let Some((seat, sketch)) = best.1 {
            self.draft.replace(seat, sketch);
        }
    }

    /// Appends each gap of a seat that the visit fits in: about the least that it would add there,
    /// the seat, the gap, and what it adds wherever it goes.
    fn places(&mut self, seat: usize, visit: VisitId, out: &mut Vec<(Cost, usize, usize, Cost)>) {
        let Draft { seats, diaries, books, problem, penalty, work, .. } = &mut *self.draft;
        let Seat { plan, sketch, block, person } = &seats[seat];
        *work += 25;
        let (Some(cell), Some(ground), Some(wage)) =
            (plan.visit_cell(visit), &plan.ground, &plan.wage)
        else {
            return;
        };
        let (stop, visits, links) =
            (ground.stops[visit], sketch.visits(plan), &problem.blocks[*block].links);
        if !ground.carries(sketch.load + stop.load) {
            return;
        }
        let mut shared = None;
        for (at, &(before, after)) in sketch.gaps.iter().enumerate() {
            let ways = [
                ground.way(at.checked_sub(1).map(|it| visits[it]), Some(visit)),
                ground.way(Some(visit), visits.get(at).copied()),
            ];
            let whole =
                before.and(ways[0]).then(stop.time).and_then(|it| it.and(ways[1]).then(after));
            let Some(whole) = whole.filter(|_| self.random.f32() > BLINK) else { continue };
            let paid = ground.forms.iter().filter_map(|form| {
                Some((whole.length - form.pause.unwrap_or(0)).max(*form.paid.start()))
                    .filter(|it| it <= form.paid.end())
            });
            let Some(paid) = paid.min() else { continue };
            let shared = *shared.get_or_insert_with(|| {
                let begun = match sketch.outing {
                    Outing::Plain(shift) => {
                        books.change(links.of(shift.index()), -1)
                            + books.change(links.of(plan.round.index()), 1)
                    }
                    _ => 0,
                };
                begun + books.change(links.of(cell), 1)
            });
            let travelled = sketch.travelled + ways[0] + ways[1]
                - if visits.is_empty() { 0 } else { ground.way_to(visits, at) };
            let own = wage.total(paid, travelled) - sketch.cost.unwrap_or(*penalty);
            out.push((shared + own - person.map_or(0, |it| diaries[it].cost()), seat, at, shared));
        }
        *work += 60 + 20 * sketch.gaps.len() as u64;
    }
}
