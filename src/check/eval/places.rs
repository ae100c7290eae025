//! Places, and the time that it takes to get from one to another.

use rustc_hash::FxHashMap;

use super::{Eval, Evaluator, Names};
use crate::check::program::Expr;
use crate::check::report::At;
use crate::diagnostic::quoted;
use crate::model::{
    Day, Key, Keyed, Minutes, PlaceId, Routing, Site, StaffId, Travel, Visit, duration, limits,
};
use crate::syntax::quote_name;
use crate::tables::fold;

type Point = [i64; 2];

#[derive(Default)]
pub struct Map {
    names: Names<Option<Point>>,
    /// The first place of each name as a table may spell it.
    folded: FxHashMap<String, usize>,
    travel: Travel,
    /// So far in so many minutes.
    speed: Option<((i64, Minutes), At)>,
}

impl Map {
    pub fn close(&mut self) {
        self.travel = Travel::new(self.names.len());
    }

    /// Coordinates give the times that no `travel` line does.
    pub fn finish(&mut self) -> (Keyed<PlaceId, Site>, Travel) {
        let mut travel = std::mem::take(&mut self.travel);
        let points = self.names.values().enumerate();
        let points = points.filter_map(|(index, it)| Some((PlaceId::at(index), it.0?)));
        if let Some((speed, _)) = self.speed {
            for (from, here) in points.clone() {
                for (to, there) in points.clone() {
                    if travel.get(from, to) == Travel::UNKNOWN {
                        travel.set(from, to, straight(here, there, speed));
                    }
                }
            }
        }
        let site = |(name, (point, _)): (&String, &(Option<Point>, _))| Site {
            name: name.clone(),
            point: point.map(|point| point.map(|it| it as f64)),
        };
        (self.names.iter().map(site).collect(), travel)
    }
}

/// The minutes in a straight line, rounded up. Any way that no round could hold is as good as another.
fn straight(from: Point, to: Point, (distance, per): (i64, Minutes)) -> Minutes {
    let leg = |axis: usize| (u128::from(from[axis].abs_diff(to[axis])) * per as u128).pow(2);
    let scaled = (leg(0) + leg(1)).checked_sub(1).map_or(0, |below| below.isqrt() + 1);
    scaled.div_ceil(distance as u128).min(limits::ROUND as u128 + 1) as Minutes
}

impl Evaluator<'_> {
    pub(super) fn declare_place(&mut self, expr: &Expr, point: Option<&(Expr, Expr)>) -> Eval {
        let name = self.new_name(expr)?;
        let point = point.map(|it| Ok([self.coordinate(&it.0)?, self.coordinate(&it.1)?]));
        let (point, place) = (point.transpose()?, self.declared_at(expr.at));
        let Map { names, folded, .. } = &self.rounds.map;
        let alike = folded.get(&fold(&name)).filter(|_| self.context.row.is_some()).copied();
        if let Some(index) = names.get_index_of(&name).or(alike) {
            // A client with several visits has several rows in one table.
            let (other, first) = &names[index];
            let again =
                self.context.row.is_some() && place.source == first.source && point == *other;
            return if again { Ok(()) } else { Err(expr.at.twice(&name, first.clone())) };
        } else if self.rounds.map.names.len() == limits::PLACES {
            return Err(self.too_many(expr.at, limits::PLACES, "places"));
        }
        let map = &mut self.rounds.map;
        map.folded.entry(fold(&name)).or_insert(map.names.len());
        map.names.insert(name, (point, place));
        Ok(())
    }

    fn coordinate(&mut self, expr: &Expr) -> Eval<i64> {
        let most = limits::VALUE;
        Some(self.number(expr)?).filter(|it| (-most..=most).contains(it)).ok_or_else(|| {
            let message = format!("a coordinate lies between -{most} and {most}");
            expr.at.fault(message, "use a larger unit, such as metres")
        })
    }

    pub(super) fn place(&mut self, expr: &Expr, what: &str) -> Eval<PlaceId> {
        let name = self.eval(expr)?.text();
        self.place_called(&name, what, expr.at)
    }

    pub(super) fn place_called(&mut self, name: &str, what: &str, at: At) -> Eval<PlaceId> {
        let Map { names, folded, .. } = &self.rounds.map;
        let alike = || folded.get(&fold(name)).filter(|_| self.tables.any_read()).copied();
        if let Some(index) = names.get_index_of(name).or_else(alike) {
            return Ok(PlaceId::at(index));
        }
        self.spend(4 * self.rounds.map.names.len(), at)?;
        let help = format!("check the name, or declare it with `place {}`", quote_name(name));
        let fault = at.fault(format!("there is no {what} called {}", quoted(name)), help);
        Err(fault.suggest(name, self.rounds.map.names.keys().map(String::as_str)))
    }

    pub(super) fn set_speed(&mut self, at: At, distance: &Expr, per: &Expr) -> Eval {
        let speed = (self.coordinate(distance)?, self.some_time(per)?);
        if speed.0 < 1 {
            let help = "write it like `speed 25_000 per 1h`, in the unit of the coordinates";
            return Err(distance.at.fault("a speed must be above 0", help));
        }
        match self.rounds.map.speed.replace((speed, at)) {
            Some((_, first)) => Err(at.twice("speed", self.report.place(first))),
            None => Ok(()),
        }
    }

    pub(super) fn set_travel(&mut self, at: At, from: &Expr, to: &Expr, takes: &Expr) -> Eval {
        let (from, to) = (self.place(from, "place")?, self.place(to, "place")?);
        let minutes = self.number(takes)?;
        if !(0..=limits::ROUND).contains(&minutes) {
            let message =
                format!("a travel time lies between `0min` and `{}`", duration(limits::ROUND));
            return Err(takes.at.fault(message, "check the value and its unit"));
        }
        let map = &mut self.rounds.map;
        match map.travel.get(from, to) {
            known if known == Travel::UNKNOWN || known == minutes => {
                map.travel.set(from, to, minutes);
                Ok(())
            }
            _ if from == to => Err(at
                .fault("the way from a place to itself takes no time", "write 0, or leave it out")),
            known => {
                let names: Vec<_> = map.names.keys().collect();
                let [from, to] = [from, to].map(|place| quoted(names[place.index()]));
                let message =
                    format!("the way from {from} to {to} already takes {}", duration(known));
                Err(at.fault(message, "keep one of the two times"))
            }
        }
    }

    /// Reports, for each visit, the first way to or from it that a round could take and that has no time.
    pub(super) fn check_ways(&mut self, routing: &Routing) -> Eval {
        for (id, visit) in routing.visits.entries() {
            let (at, row) = self.rounds.visits.declared[id].clone();
            let Some((from, to)) = self.lacking_way(routing, visit, at)? else { continue };
            let [from, to] = [from, to].map(|place| &routing.places[place].name);
            let message =
                format!("the travel time from {} to {} is missing", quoted(from), quoted(to));
            let help = format!(
                "add it to the table of travel times, or write `travel from {} to {} takes 10min`; coordinates need a `speed`",
                quote_name(from),
                quote_name(to)
            );
            self.settle_for(row, at.fault(message, help));
        }
        Ok(())
    }

    fn lacking_way(
        &mut self,
        routing: &Routing,
        visit: &Visit,
        at: At,
    ) -> Eval<Option<(PlaceId, PlaceId)>> {
        let lacks = |&(from, to): &(PlaceId, PlaceId)| routing.travel(from, to) == Travel::UNKNOWN;
        let is_out = |staff: StaffId, day: Day| routing.carers[staff].hours[day as usize].is_some();
        let days: Vec<Day> = visit.days().collect();
        for &staff in visit.by.iter() {
            let Some(base) = routing.carers[staff].base else { continue };
            let way = [(base, visit.client), (visit.client, base)].into_iter().find(lacks);
            if way.is_some() {
                self.spend(days.len() / 4, at)?;
                if days.iter().any(|&day| is_out(staff, day)) {
                    return Ok(way);
                }
            }
        }
        for before in routing.visits.iter() {
            let way = (before.client, visit.client);
            if !lacks(&way) || before.starts.start() + before.lasts > *visit.starts.end() {
                continue;
            }
            let people = before.by.iter().filter(|staff| visit.by.binary_search(staff).is_ok());
            let shared: Vec<Day> =
                before.days().filter(|day| days.binary_search(day).is_ok()).collect();
            let work = before.needs.len() + shared.len().min(1) * before.by.len();
            self.spend(work / 8, at)?;
            for &staff in people.take_while(|_| !shared.is_empty()) {
                self.spend(shared.len() / 8, at)?;
                if shared.iter().any(|&day| is_out(staff, day)) {
                    return Ok(Some(way));
                }
            }
        }
        Ok(None)
    }
}
