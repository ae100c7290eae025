//! A round against what rounds may look like, and the visits that were made against those needed.

use std::collections::BTreeSet;

use super::periods::Period;
use super::reading::Reading;
use super::row::Row;
use super::{Breach, Fault, Finding, Score, Unit};
use crate::model::{
    Activity, Day, Duty, Model, OriginId, Part, PlaceId, Roster, Routing, StaffId, VisitId,
};

/// All that is wrong with someone's round, each with the statement that it departs from.
pub fn faults(row: &Row, routing: &Routing, day: Day) -> Vec<(OriginId, Fault)> {
    let Some(duty) = row.duty(day).filter(|duty| duty.visits().next().is_some()) else {
        return vec![(routing.origin, Fault::NoVisit)];
    };
    let mut faults = Vec::new();
    let holds = routing.carers[row.staff].hours[day as usize]
        .is_some_and(|hours| hours.start <= duty.start && duty.end <= hours.end);
    if !holds || duty.start >= row.calendar.midnight(day + 1) {
        faults.push((row.person.origin, Fault::Hours));
    }
    for (id, part) in duty.visits() {
        let visit = &routing.visits[id];
        let checks = [
            (Fault::Window(id), visit.window(&row.model.horizon, day).contains(&part.start)),
            (Fault::Length(id), part.end - part.start == visit.lasts),
            (Fault::Carer(id), visit.by.contains(&row.staff)),
        ];
        faults.extend(checks.into_iter().filter(|it| !it.1).map(|it| (visit.origin, it.0)));
    }
    let own = ways(routing, row.staff, duty).into_iter().chain(shape(routing, duty));
    faults.extend(own.map(|fault| (routing.origin, fault)));
    faults
}

/// Each way for which there is too little time.
fn ways(routing: &Routing, staff: StaffId, duty: &Duty) -> Vec<Fault> {
    let base = routing.carers[staff].base;
    let parts = duty.parts.iter().map(|part| (routing.place(part.activity), part.start, part.end));
    let ends = [duty.start, duty.end].map(|time| (base, time, time));
    let stops: Vec<_> = [ends[0]].into_iter().chain(parts).chain([ends[1]]).collect();
    let hurried = stops.windows(2).filter_map(|pair| {
        let ((from, _, left), (to, reached, _)) = (pair[0], pair[1]);
        let (from, to) = from.or(to).zip(to.or(from))?;
        (reached - left < routing.travel(from, to)).then_some(Fault::Travel { from, to })
    });
    hurried.collect()
}

fn shape(routing: &Routing, duty: &Duty) -> impl Iterator<Item = Fault> {
    let breaks: Vec<&Part> = duty.breaks().collect();
    let pause = breaks.first().map(|part| part.end - part.start);
    let has_form =
        routing.forms.iter().any(|it| it.pause == pause && it.paid.contains(&duty.paid()));
    let stretch = match breaks.first() {
        Some(pause) => (pause.start - duty.start).max(duty.end - pause.end),
        None => duty.end - duty.start,
    };
    let at_a_visit = |(index, part): (usize, &Part)| {
        let mut near = duty.parts.iter().take(index + 2).skip(index.saturating_sub(1));
        near.any(|it| {
            matches!(it.activity, Activity::Visit(_))
                && routing.place(it.activity) == routing.place(part.activity)
        })
    };
    let load: i64 = duty.visits().map(|(visit, _)| routing.visits[visit].load).sum();
    let checks = [
        (Fault::Form, breaks.len() <= 1 && has_form),
        (Fault::Stretch, routing.stretch.is_none_or(|most| stretch <= most)),
        (Fault::BreakAway, duty.parts.iter().enumerate().all(at_a_visit)),
        (Fault::Load, routing.load.is_none_or(|most| load <= most)),
    ];
    checks.into_iter().filter(|check| !check.1).map(|check| check.0)
}

/// Every visit of every round.
fn made(roster: &Roster) -> impl Iterator<Item = (StaffId, Day, VisitId)> {
    let duties = roster.duties.iter();
    duties.flat_map(|(&(staff, day), duty)| duty.visits().map(move |it| (staff, day, it.0)))
}

pub fn judge_visits(roster: &Roster, routing: &Routing, score: &mut Score) {
    let mut days = vec![Vec::new(); routing.visits.len()];
    made(roster).for_each(|(_, day, visit)| days[visit.index()].push(day));
    for ((id, visit), mut made) in routing.visits.entries().zip(days) {
        let mut charge = |days, made, due, price| {
            let breach = Breach::Visits { visit: id, made, due };
            score.charge(
                Finding {
                    origin: visit.origin,
                    staff: None,
                    days,
                    time: None,
                    breach,
                    counted: None,
                },
                price,
            );
        };
        made.sort_unstable();
        for same in made.chunk_by(|a, b| a == b) {
            let due = u32::from(visit.days().any(|day| day == same[0]));
            if same.len() as u32 > due {
                charge(vec![same[0]], same.len() as u32, due, None);
            }
        }
        for need in &visit.needs {
            let times =
                need.days.iter().filter(|day| made.binary_search(day).is_ok()).count() as u32;
            if times != need.times {
                let short = need.times.checked_sub(times);
                let price = need.missed.zip(short).map(|(cost, short)| cost * i64::from(short));
                charge(need.days.clone(), times, need.times, price);
            }
        }
    }
}

/// The different people who visit a client on the period's counted days.
pub fn carers(model: &Model, roster: &Roster, period: &Period, client: PlaceId) -> i64 {
    let Some(routing) = &model.routing else { return 0 };
    let seen = made(roster)
        .filter(|&(_, day, visit)| period.counts(day) && routing.visits[visit].client == client);
    seen.map(|it| it.0).collect::<BTreeSet<_>>().len() as i64
}

pub fn travel(row: &Row, period: &Period) -> Reading {
    let on = |day| Some((day, row.model.routing.as_ref()?.travelled(row.staff, row.duty(day)?)));
    let days: Vec<Day> = period.counted(row.present()).collect();
    let ways = days.iter().copied().filter_map(on).filter(|way| way.1 > 0);
    let (causes, minutes): (Vec<Day>, Vec<i64>) = ways.unzip();
    Reading { causes, ..Reading::new(Unit::Minutes, minutes.iter().sum(), days) }
}
