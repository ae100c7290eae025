//! Why required visits cannot be made.

use std::collections::BTreeSet;

use indexmap::{IndexMap, IndexSet};

use super::suspects::{Piece, Suspects};
use crate::model::{
    Ahead, Body, Day, Measure, Minutes, Model, Need, Quantity, Routing, StaffId, Visit,
};
use crate::report::words::{self, counted, several};
use crate::trial::AnyRule;

/// The visit and the need that a piece asks for.
fn need<'a>(suspects: &Suspects<'a>, piece: &Piece) -> Option<(&'a Visit, &'a Need)> {
    let AnyRule::Visit(call) = suspects.rule(piece) else { return None };
    let visit = &suspects.model.routing.as_ref()?.visits[call.visit];
    Some((visit, visit.needs.iter().find(|need| need.days[0] == piece.period.start)?))
}

/// A need that no round with just that visit meets, and the rules that keep its people from their rounds.
/// By way of other clients, a round may still meet it.
pub fn out_of_reach(suspects: &Suspects) -> Option<Vec<Piece>> {
    let (model, routing) = (suspects.model, suspects.model.routing.as_ref()?);
    let every = model.shifts.ids().collect();
    let absences =
        suspects.all.iter().filter(|piece| piece.period.len() == 1).filter_map(|piece| {
            let (staff, open) = suspects.rule(piece).leaves_open(every)?;
            (!open.contains(routing.shift)).then_some(((staff, piece.period.start), piece))
        });
    let absences: IndexMap<(StaffId, Day), &Piece> = absences.collect();
    suspects.all.iter().find_map(|piece| {
        let (visit, need) = need(suspects, piece)?;
        obstacle(model, routing, (visit, need), |it| absences.contains_key(&it))?;
        let own = absences
            .iter()
            .filter(|((staff, day), _)| visit.by.contains(staff) && need.days.contains(day));
        Some(own.map(|it| *it.1).chain([piece]).cloned().collect())
    })
}

fn obstacle(
    model: &Model,
    routing: &Routing,
    (visit, need): (&Visit, &Need),
    is_away: impl Fn((StaffId, Day)) -> bool,
) -> Option<String> {
    let longest = routing.forms.iter().map(|form| *form.paid.end()).max().unwrap_or(0);
    let reaches = |staff: StaffId, day: Day, travels: bool| {
        let (carer, window) = (&routing.carers[staff], visit.window(&model.horizon, day));
        let ways = |base| [routing.travel(base, visit.client), routing.travel(visit.client, base)];
        let [there, back]: [Minutes; 2] = carer.base.filter(|_| travels).map_or([0; 2], ways);
        carer.hours[day as usize].filter(|_| !is_away((staff, day))).is_some_and(|hours| {
            let start = (hours.start + there).max(*window.start());
            window.contains(&start)
                && start + visit.lasts + back <= hours.end
                && there + visit.lasts + back <= longest
        })
    };
    let open = |travels| {
        let is_open = |&&day: &&Day| visit.by.iter().any(|&staff| reaches(staff, day, travels));
        let days = need.days.iter().filter(is_open).count();
        let which = match days {
            0 => String::new(),
            _ => format!(" on all but {}", counted(days, "day", "days")),
        };
        (days < need.times as usize).then_some(which)
    };
    let who = || words::people(model, &visit.by);
    if visit.by.is_empty() {
        Some("nobody is qualified and allowed to make it".into())
    } else if routing.load.is_some_and(|most| visit.load > most) {
        Some("its load is more than a round can carry".into())
    } else if visit.lasts > longest.min(routing.stretch.unwrap_or(longest)) {
        Some(format!("it lasts {}, which is too long for a round", words::duration(visit.lasts)))
    } else if let Some(days) = open(false) {
        Some(format!("it lies outside the hours of {}{days}, and nobody else may make it", who()))
    } else {
        let days = open(true)?;
        let far = format!("it is too far for {} to get there and back in time{days}", who());
        Some(far + ", and nobody else may make it")
    }
}

/// What a rule is about, as in "the rules on rest".
fn topic(model: &Model, rule: &AnyRule) -> Option<&'static str> {
    let measure = match rule {
        AnyRule::Visit(_) => return None,
        AnyRule::Ward(ward) if matches!(ward.quantity, Quantity::Carers(_)) => {
            return Some("who a client sees");
        }
        AnyRule::Ward(_) => return Some(if rule.is_timed() { "hours" } else { "staffing" }),
        AnyRule::Own(..) if rule.grants(model).is_some() => return Some("leave"),
        AnyRule::Own(_, own) => match &own.body {
            Body::Range { measure, .. } => measure,
            Body::AnyOf { arms, .. } => &arms.first()?.measure,
        },
    };
    Some(match measure {
        Measure::Hours { .. } | Measure::Ahead { of: Ahead::Hours(_), .. } => "hours",
        Measure::Rest { .. } | Measure::Rests(_) | Measure::LongestRest | Measure::Ahead { .. } => {
            "rest"
        }
        Measure::Travel => "travel",
        Measure::Changed(..) => "frozen days",
        _ => "working days",
    })
}

/// The sentence for a conflict with visits in it. `past` says whether it turns on the history.
pub fn sentence(suspects: &Suspects, past: &str) -> Option<String> {
    let (model, routing) = (suspects.model, suspects.model.routing.as_ref()?);
    let needs: Vec<_> = suspects.kept.iter().filter_map(|piece| need(suspects, piece)).collect();
    let first = *needs.first()?;
    let days: BTreeSet<Day> = needs.iter().flat_map(|it| &it.1.days).copied().collect();
    let when = format!("on {}", words::stretches(model, &Vec::from_iter(days)));
    let own = needs.chunk_by(|a, b| std::ptr::eq(a.0, b.0)).map(|same| {
        let (visit, need) = same[0];
        let times = match need.days.len() {
            1 => String::new(),
            _ => format!(", {}", counted(need.times, "time", "times")),
        };
        format!("{} ({}{times})", words::site(model, visit.client), words::window(visit))
    });
    let clients = several(own.collect());
    let by: BTreeSet<StaffId> = needs.iter().flat_map(|it| it.0.by.iter()).copied().collect();
    let by = Vec::from_iter(by);
    let (visits, all, them) =
        if needs.len() == 1 { ("visit", "", "it") } else { ("visits", "all ", "them") };
    let start = format!("The {visits} to {clients} cannot {all}be made {when}");

    let rules = || suspects.kept.iter().map(|piece| suspects.rule(piece));
    let topics: IndexSet<String> =
        rules().filter_map(|it| topic(model, it)).map(Into::into).collect();
    let who = words::people(model, &by);
    if let Some(reason) =
        obstacle(model, routing, first, |_| false).filter(|_| suspects.kept.len() == 1)
    {
        return Some(format!("{start}: {reason}."));
    } else if topics.is_empty() && needs.len() == 1 {
        return Some(format!(
            "{start}: it fits in no round of {who}{past}, and nobody else may make it."
        ));
    } else if topics.is_empty() {
        let clash = format!("together they do not fit in the rounds of {who}{past}");
        return Some(format!("{start}. They clash: {clash}, and nobody else may make them."));
    }
    let people: IndexSet<StaffId> = rules().filter_map(AnyRule::staff).collect();
    let whose = match people.is_empty() {
        true => String::new(),
        false => format!(" for {}", words::people(model, &Vec::from_iter(people))),
    };
    let only = match (1..model.staff.len()).contains(&by.len()) {
        true => format!(" Only {who} may make {them}."),
        false => String::new(),
    };
    let topics = several(Vec::from_iter(topics));
    Some(format!("{start} within the rules on {topics}{whose}{past}.{only}"))
}
