//! How a rule is missed, in plain words.

use super::labels;
use super::words::{counted, duration, site, window};
use crate::model::{Model, OriginId, ShiftId, ShiftSet, SkillId, Travel, VisitId};
use crate::score::{Breach, Fault, Finding, Flaw, Unit};

/// Whether it is the cost of a change, the one soft rule that no source text states.
pub fn is_change(model: &Model, origin: OriginId) -> bool {
    model.origins[origin].place.span.is_empty()
}

/// How a rule is missed, or what is paid for.
pub fn detail(model: &Model, finding: &Finding) -> String {
    match (finding.breach, finding.counted) {
        (Breach::Outside { unit, value, .. }, _) if model.origins[finding.origin].wage => {
            paid(unit, value)
        }
        (Breach::Outside { unit, value, limit }, Some((shifts, skill))) => {
            outside(unit, value, &on(model, shifts, skill), limit)
        }
        (other, _) => match concerned(model, finding) {
            Some(concerned) => format!("{} ({concerned})", breach(other)),
            None => breach(other),
        },
    }
}

/// Such as ` on Early as Charge`, ` as Till` or ` off`, to follow a number of days or people.
fn on(model: &Model, shifts: ShiftSet, skill: Option<SkillId>) -> String {
    match skill {
        _ if shifts.contains(ShiftId::OFF) => format!(" {}", labels::shifts(model, shifts)),
        _ if shifts != model.work() => format!(" on {}", labels::post(model, shifts, skill)),
        Some(skill) => format!(" as {}", model.skills[skill]),
        None => String::new(),
    }
}

/// The visit or the way that a finding is about.
fn concerned(model: &Model, finding: &Finding) -> Option<String> {
    let routing = model.routing.as_ref()?;
    let client = |visit: VisitId| site(model, routing.visits[visit].client);
    Some(match finding.breach {
        Breach::Visits { visit, .. } | Breach::Round(Fault::Carer(visit)) => client(visit).into(),
        Breach::Round(Fault::Window(visit)) => {
            format!("{}, {}", client(visit), window(&routing.visits[visit]))
        }
        Breach::Round(Fault::Length(visit)) => {
            format!("{} takes {}", client(visit), duration(routing.visits[visit].lasts))
        }
        Breach::Round(Fault::Travel { from, to }) => {
            let way = format!("{} to {}", site(model, from), site(model, to));
            match routing.travel(from, to) {
                Travel::UNKNOWN => format!("{way} has no travel time"),
                minutes => format!("{way} takes {}", duration(minutes)),
            }
        }
        _ => return None,
    })
}

pub fn paid(unit: Unit, value: i64) -> String {
    let amount =
        if unit == Unit::Minutes { duration(value) } else { counted(value, "duty", "duties") };
    format!("{amount} paid")
}

/// Such as `6 days in a row, at most 5`.
pub fn breach(breach: Breach) -> String {
    let words = match breach {
        Breach::Outside { unit, value, limit } => return outside(unit, value, "", limit),
        Breach::NoAlternative => "none of the alternatives holds",
        Breach::NotPresent => "not employed on this day",
        Breach::SkillLacking => "fills a skill that they do not have",
        Breach::SkillMissing => "works without filling a skill",
        Breach::SkillWithoutWork => "fills a skill without working",
        Breach::SkillAtCost => "fills a skill that has a cost",
        Breach::Overlap => "starts before the last duty has ended",
        Breach::Design(Flaw::NoTimes) => "a designed shift without its times",
        Breach::Design(Flaw::Gap) => "its parts do not fill it from end to end",
        Breach::Design(Flaw::OffGrid) => "a time is off the grid",
        Breach::Design(Flaw::Start) => "the shift cannot start at this time",
        Breach::Design(Flaw::Layout) => "the shift cannot have this much work with these breaks",
        Breach::Design(Flaw::Stretch) => "a stretch of work is too short or too long",
        Breach::Design(Flaw::Block) => "a block in one skill is too short",
        Breach::Design(Flaw::Closed) => "outside the opening hours",
        Breach::Round(Fault::NoVisit) => "a round without a visit",
        Breach::Round(Fault::Hours) => "the round lies outside their hours",
        Breach::Round(Fault::Window(_)) => "the visit starts outside its window",
        Breach::Round(Fault::Length(_)) => "the visit is too short or too long",
        Breach::Round(Fault::Carer(_)) => "they may not make this visit",
        Breach::Round(Fault::Travel { .. }) => "too little time to travel",
        Breach::Round(Fault::Form) => "a round cannot have this much paid time with these breaks",
        Breach::Round(Fault::Stretch) => "too long without a break",
        Breach::Round(Fault::BreakAway) => "the break is not at the visit before or after it",
        Breach::Round(Fault::Load) => "the round's load is too large",
        Breach::Visits { made, due, .. } => {
            return format!("{} made, {due} due", counted(made, "visit", "visits"));
        }
    };
    words.into()
}

fn outside(unit: Unit, value: i64, what: &str, limit: i64) -> String {
    let amount = match unit {
        Unit::Days => counted(value, "day", "days"),
        Unit::Minutes => duration(value),
        Unit::Weekends => counted(value, "weekend", "weekends"),
        Unit::Matches => counted(value, "time", "times"),
        Unit::Kinds => counted(value, "kind of day", "kinds of day"),
        Unit::DaysInARow => counted(value, "day in a row", "days in a row"),
        Unit::WeekendsInARow => counted(value, "weekend in a row", "weekends in a row"),
        Unit::MinutesOfRest => format!("{} of rest", duration(value)),
        Unit::People => counted(value, "person", "people"),
        Unit::Percent => return format!("{value}%, at most {limit}%"),
        Unit::Number => value.to_string(),
    };
    let timed = matches!(unit, Unit::Minutes | Unit::MinutesOfRest);
    let side = if value > limit { "at most" } else { "at least" };
    format!("{amount}{what}, {side} {}", if timed { duration(limit) } else { limit.to_string() })
}
