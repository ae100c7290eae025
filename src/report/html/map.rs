//! One day's rounds on a flat map, as straight lines. Every day has the same frame.

use std::fmt::Write;

use indexmap::IndexMap;

use crate::model::{Day, Keyed, PlaceId, Routing, StaffId};
use crate::report::figures::Figures;
use crate::report::palette;

/// The longer side of what the places span, and the room around that for their names.
const SIDE: f64 = 480.0;
const MARGIN: f64 = 36.0;
/// With more places than this, only the bases are named.
const NAMED: usize = 60;
/// The length of an arrowhead. A way that is not four times as long has none.
const ARROW: f64 = 7.0;

type Point = [f64; 2];

/// Where each place that has coordinates is drawn.
pub struct Frame {
    size: Point,
    points: Keyed<PlaceId, Option<Point>>,
}

pub struct Map {
    pub size: Point,
    pub routes: Vec<Route>,
    pub spots: Vec<Spot>,
}

pub struct Route {
    pub name: String,
    pub colour: u32,
    pub path: String,
}

pub struct Spot {
    pub name: String,
    pub kind: Kind,
    pub point: Point,
    pub named: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Base,
    /// With the colour of the first round that comes.
    Client(u32),
    Missed,
}

impl Frame {
    /// `None` unless two places lie apart.
    pub fn new(routing: &Routing) -> Option<Self> {
        let known = || routing.places.iter().filter_map(|site| site.point);
        let [west, south] = known().reduce(|a, b| [a[0].min(b[0]), a[1].min(b[1])])?;
        let [east, north] = known().reduce(|a, b| [a[0].max(b[0]), a[1].max(b[1])])?;
        let scale = Some(SIDE / (east - west).max(north - south)).filter(|it| it.is_normal())?;
        let drawn = |[x, y]: Point| [x - west, north - y].map(|it| (MARGIN + it * scale).round());
        Some(Self {
            size: drawn([east, south]).map(|it| it + MARGIN),
            points: routing.places.iter().map(|site| site.point.map(drawn)).collect(),
        })
    }

    /// A place without coordinates is left out, with the ways to and from it.
    pub fn map(&self, figures: &Figures, routing: &Routing, day: Day) -> Option<Map> {
        let (mut routes, mut kinds) = (Vec::new(), IndexMap::new());
        for (index, &staff) in figures.people.iter().enumerate() {
            let Some(stops) = stops(figures, routing, staff, day) else { continue };
            let (base, colour) = (routing.carers[staff].base, palette::of_route(index));
            for &place in &stops {
                let kind = if Some(place) == base { Kind::Base } else { Kind::Client(colour) };
                kinds.entry(place).or_insert(kind);
            }
            let ways = stops.windows(2).filter_map(|it| self.points[it[0]].zip(self.points[it[1]]));
            let name = figures.model.staff[staff].name.clone();
            routes.push(Route { name, colour, path: ways.map(way).collect() });
        }
        let missed = figures.missed.iter().filter(|it| it.need.days == [day]);
        kinds.extend(missed.map(|it| (it.visit.client, Kind::Missed)));
        let spots = kinds.iter().filter_map(|(&place, &kind)| {
            let (name, point) = (routing.places[place].name.clone(), self.points[place]?);
            Some(Spot { name, kind, point, named: kind == Kind::Base || kinds.len() <= NAMED })
        });
        let spots: Vec<_> = spots.collect();
        (!spots.is_empty()).then_some(Map { size: self.size, routes, spots })
    }
}

fn stops(figures: &Figures, routing: &Routing, staff: StaffId, day: Day) -> Option<Vec<PlaceId>> {
    let (duty, base) = (figures.scored.roster.duty(staff, day)?, routing.carers[staff].base);
    let places = duty.parts.iter().filter_map(|part| routing.place(part.activity));
    let mut stops: Vec<_> = base.into_iter().chain(places).chain(base).collect();
    stops.dedup();
    Some(stops)
}

/// A line with an arrowhead past its middle, so that those of a way there and back do not meet.
fn way(([x, y], [to_x, to_y]): (Point, Point)) -> String {
    let (mut path, length) = (format!("M{x} {y}L{to_x} {to_y}"), (to_x - x).hypot(to_y - y));
    if length >= 4.0 * ARROW {
        let [tip_x, tip_y] = [x + 0.65 * (to_x - x), y + 0.65 * (to_y - y)];
        let [back_x, back_y] = [x - to_x, y - to_y].map(|it| it * ARROW / length);
        for side in [-0.5, 0.5] {
            let [dx, dy] = [back_x - side * back_y, back_y + side * back_x];
            write!(path, "M{tip_x:.1} {tip_y:.1}l{dx:.1} {dy:.1}")
                .expect("a string takes any text");
        }
    }
    path
}
