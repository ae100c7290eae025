//! Published visits that the model no longer has, as when a client has left.

use std::collections::BTreeSet;

use crate::model::{Activity, Cell, Duty, Model, Part, Roster, Routing, Site, Travel, Visit};

/// Gives each client a place and a visit that is never due, so that reports can say what was there.
pub fn name(model: &mut Model, clients: &[String]) {
    let Some(routing) = model.routing.as_mut().filter(|_| !clients.is_empty()) else { return };
    let mut travel = Travel::new(routing.places.len() + clients.len());
    for from in routing.places.ids() {
        routing.places.ids().for_each(|to| travel.set(from, to, routing.travel(from, to)));
    }
    routing.travel = travel;
    for name in clients {
        let client = routing.places.push(Site { name: name.clone(), point: None });
        let (origin, by, needs) = (routing.origin, [].into(), Vec::new());
        routing.visits.push(Visit { client, origin, lasts: 1, starts: 0..=0, load: 0, by, needs });
    }
}

/// Each round keeps its times and its other visits. One that has no other becomes a day off.
pub fn without(model: &Model, published: &Roster) -> Roster {
    let mut roster = published.clone();
    let Some(routing) = &model.routing else { return roster };
    let is_dropped = |part: &Part| match part.activity {
        Activity::Visit(visit) => visit.index() >= routing.visits.len(),
        _ => false,
    };
    roster.duties.retain(|&(staff, day), duty| {
        duty.parts.retain(|part| !is_dropped(part));
        let is_left = duty.visits().next().is_some();
        match is_left {
            true => move_break(routing, duty),
            false => roster.rows[staff][day as usize] = Cell::default(),
        }
        is_left
    });
    roster
}

/// A break that is beside no visit to its client goes to the next one if there is time to get there,
/// and otherwise to the last.
fn move_break(routing: &Routing, duty: &mut Duty) {
    for index in 0..duty.parts.len() {
        let Part { activity: Activity::BreakAt(place), start, .. } = duty.parts[index] else {
            continue;
        };
        let mut earlier = duty.parts[..index].iter().rev();
        let client = |part: &Part| match part.activity {
            Activity::Visit(visit) => Some((routing.visits[visit].client, part.end)),
            _ => None,
        };
        let last = earlier.find_map(client);
        let next = duty.parts[index..].iter().find_map(client).map(|it| it.0);
        if last.is_some_and(|it| it.0 == place) || next == Some(place) {
            continue;
        }
        let is_reached =
            |&next: &_| last.is_none_or(|(last, left)| left + routing.travel(last, next) <= start);
        if let Some(place) = next.filter(is_reached).or(last.map(|it| it.0)) {
            duty.parts[index].activity = Activity::BreakAt(place);
        }
    }
}

/// The clients whom a roster never visits.
pub fn unvisited<'a>(model: &'a Model, roster: &Roster) -> Vec<&'a str> {
    let Some(routing) = &model.routing else { return Vec::new() };
    let mut clients: BTreeSet<_> = routing.visits.iter().map(|visit| visit.client).collect();
    for (visit, _) in roster.duties.values().flat_map(Duty::visits) {
        routing.visits.get(visit.index()).map(|visit| clients.remove(&visit.client));
    }
    clients.into_iter().map(|client| routing.places[client].name.as_str()).collect()
}
