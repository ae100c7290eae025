//! The visits and the break of a round in JSON.

use std::collections::{BTreeMap, BTreeSet};

use super::Result;
use super::assignments::Builder;
use super::file::Word;
use super::times::{self, Kind, Times};
use crate::diagnostic::quoted;
use crate::model::{Activity, Day, Duty, Interval, Part, Routing, StaffId, VisitId};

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
        if part.kind == Kind::Visit && part.visit.is_none() {
            builder.unnumbered.push((staff, day, index));
        }
        parts.push(Part { activity, start: part.start, end: part.end });
    }
    let duty = Duty::round(model, day, Interval { start, end }, parts);
    let duty = duty.map_err(|misfit| times.error(model, day, misfit))?;
    builder.roster.assign(model, staff, day, routing.shift, duty);
    Ok(())
}

fn activity(
    builder: &Builder,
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
    let client = *builder.places.get(&Word { text, ..whole.clone() })?;
    if part.kind == Kind::Break {
        return Ok(Activity::BreakAt(client));
    }
    let (number, mut visits) = (part.visit.unwrap_or(1), routing.visits_to(client));
    let help = match visits.clone().count() {
        0 => "check the name, or add a `visit` to the model; one that is cancelled stays, without those days".into(),
        count => format!("count from 1 to {count}, or leave `visit` out"),
    };
    number.checked_sub(1).and_then(|index| visits.nth(index)).map(Activity::Visit).ok_or_else(
        || {
            let which = part.visit.map_or(String::new(), |number| format!(" number {number}"));
            whole.error(format!("{} has no visit{which}", quoted(text))).with_help(help)
        },
    )
}

/// Takes each part that names only a client for the visit that it fits best.
///
/// A day's parts choose in order of time, and of visits that fit alike the one whose window closes first.
pub fn tell_apart(builder: &mut Builder) {
    let Builder { model, roster, unnumbered, .. } = builder;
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
        let own = routing.place(part.activity).and_then(|client| by_client.get(&client));
        if let Some(best) = own.into_iter().flatten().copied().min_by_key(misfits) {
            part.activity = Activity::Visit(best);
            taken.insert((day, best));
        }
    }
}
