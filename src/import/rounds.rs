//! The visits and the break of a round in JSON.

use std::collections::{BTreeMap, BTreeSet};

use super::assignments::Builder;
use super::file::Word;
use super::times::{self, Kind, Times};
use super::{Departed, Result};
use crate::diagnostic::quoted;
use crate::model::{Activity, Day, Duty, Interval, Key, Part, PlaceId, Routing, StaffId, VisitId};

/// What is settled only once the whole file is read.
#[derive(Default)]
pub struct Doubts {
    /// The parts that do not say which of their client's visits they are, or that say it wrongly.
    open: Vec<(StaffId, Day, usize)>,
    /// The clients who have fewer visits than the file counts.
    reduced: BTreeSet<PlaceId>,
}

pub fn add(
    builder: &mut Builder,
    routing: &Routing,
    (staff, day): (StaffId, Day),
    times: &Times,
) -> Result<()> {
    let (model, whole) = (builder.model, times.whole);
    let (Some(start), Some(end), [_, ..]) = (times.start, times.end, times.parts) else {
        let error = whole.error("this round needs its times and its visits");
        return Err(error.with_help("give `start`, `end` and `parts`"));
    };
    if times.skill.is_some() {
        return Err(whole.error("no skill is filled on a round").with_help("remove `skill`"));
    }
    let mut parts = Vec::new();
    for (index, part) in times.parts.iter().enumerate() {
        let activity = activity(builder, routing, part, whole)?;
        if let Activity::Visit(id) = activity
            && let Some(visit) = routing.visits.get(id.index())
        {
            // A visit's number changes when a row before it is added or removed.
            let suits = visit.window(&model.horizon, day).contains(&part.start)
                && part.end.checked_sub(part.start) == Some(visit.lasts)
                && !builder.visits.reduced.contains(&visit.client);
            if part.visit.is_none() || (builder.departed.is_some() && !suits) {
                builder.visits.open.push((staff, day, index));
            }
        }
        parts.push(Part { activity, start: part.start, end: part.end });
    }
    let duty = Duty::round(model, day, Interval { start, end }, parts);
    let duty = duty.map_err(|misfit| times.error(model, day, misfit))?;
    builder.roster.assign(model, staff, day, routing.shift, duty);
    Ok(())
}

fn activity(
    builder: &mut Builder,
    routing: &Routing,
    part: &times::Part,
    whole: &Word,
) -> Result<Activity> {
    let (Kind::Visit | Kind::Break, Some(text)) = (part.kind, part.at.as_deref()) else {
        let error = whole.error("each part of a round is a visit or a break at a client's");
        return Err(
            error.with_help("give it the kind `visit` or `break`, and name the client in `at`")
        );
    };
    let client = builder.places.items.get(text).copied();
    let visits = Vec::from_iter(client.into_iter().flat_map(|client| routing.visits_to(client)));
    if let (Some(departed), []) = (&mut builder.departed, &visits[..]) {
        let (place, visit) = dropped(departed, routing, text);
        let is_break = part.kind == Kind::Break;
        return Ok(if is_break { Activity::BreakAt(place) } else { Activity::Visit(visit) });
    }
    let client = *builder.places.get(&Word { text, ..whole.clone() })?;
    let index = part.visit.unwrap_or(1).checked_sub(1);
    let help = match index.map(|index| visits.get(index)) {
        _ if part.kind == Kind::Break => return Ok(Activity::BreakAt(client)),
        Some(Some(&visit)) => return Ok(Activity::Visit(visit)),
        Some(None) if builder.departed.is_some() => {
            builder.visits.reduced.insert(client);
            return Ok(Activity::Visit(visits[0]));
        }
        _ if visits.is_empty() => "check the name, or add a `visit` to the model".into(),
        _ => format!("count from 1 to {}, or leave `visit` out", visits.len()),
    };
    let which = part.visit.map_or(String::new(), |number| format!(" number {number}"));
    Err(whole.error(format!("{} has no visit{which}", quoted(text))).with_help(help))
}

/// What stands for a client's place, and for any visit of theirs that the model no longer has.
fn dropped(departed: &mut Departed, routing: &Routing, client: &str) -> (PlaceId, VisitId) {
    let index = departed.clients.insert_full(client.into()).0;
    (PlaceId::at(routing.places.len() + index), VisitId::at(routing.visits.len() + index))
}

/// Takes each part that names only a client for the visit that it fits best.
///
/// A day's parts choose in order of time, and of visits that fit alike the one whose window closes first.
/// If the client has lost a visit, a part whose times suit none that is left was that one.
pub fn tell_apart(builder: &mut Builder) {
    let Builder { model, roster, visits: Doubts { open: unnumbered, reduced }, departed, .. } =
        builder;
    let Some(routing) = &model.routing else { return };
    let mut by_client: BTreeMap<_, Vec<VisitId>> = BTreeMap::new();
    routing.visits.entries().for_each(|(id, it)| by_client.entry(it.client).or_default().push(id));
    let open: BTreeSet<_> = unnumbered.iter().copied().collect();
    let mut taken = BTreeSet::new();
    for (&(staff, day), duty) in &roster.duties {
        for (index, part) in duty.parts.iter().enumerate() {
            if let (Activity::Visit(visit), false) =
                (part.activity, open.contains(&(staff, day, index)))
            {
                taken.insert((day, visit));
            }
        }
    }
    unnumbered.sort_by_key(|&(staff, day, index)| roster.duties[&(staff, day)].parts[index].start);
    for &(staff, day, index) in unnumbered.iter() {
        let Some(duty) = roster.duties.get_mut(&(staff, day)) else { continue };
        let part = &mut duty.parts[index];
        let misfits = |&id: &VisitId| {
            let visit = &routing.visits[id];
            let flaws = [
                !visit.days().any(|it| it == day),
                !visit.window(&model.horizon, day).contains(&part.start),
                part.end - part.start != visit.lasts,
                !visit.by.contains(&staff),
                taken.contains(&(day, id)),
            ];
            (flaws.iter().filter(|&&flaw| flaw).count(), flaws, *visit.starts.end())
        };
        let Some(client) = routing.place(part.activity) else { continue };
        let Some(best) = by_client[&client].iter().copied().min_by_key(misfits) else { continue };
        let [_, window, length, _, again] = misfits(&best).1;
        let best = match departed {
            Some(departed) if reduced.contains(&client) && (window || length || again) => {
                dropped(departed, routing, &routing.places[client].name).1
            }
            _ => best,
        };
        part.activity = Activity::Visit(best);
        taken.insert((day, best));
    }
}
