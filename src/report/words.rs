//! Numbers, days, places and people in plain words.

pub use crate::model::{DAY, duration, time_of_day};
use crate::model::{Day, Interval, Minutes, Model, OriginId, Place, PlaceId, StaffId, Visit};
use crate::score::Finding;

pub fn counted(
    count: impl TryInto<i64> + std::fmt::Display + Copy,
    one: &str,
    many: &str,
) -> String {
    format!("{count} {}", if count.try_into().is_ok_and(|count| count == 1) { one } else { many })
}

/// Such as `Tue 9 Mar`.
pub fn day(model: &Model, day: Day) -> String {
    dated(model, day, "%a %-d %b")
}

/// Such as `Tuesday 9 March`.
pub fn full_day(model: &Model, day: Day) -> String {
    dated(model, day, "%A %-d %B")
}

/// With the year, if the horizon is so long that it could be in doubt.
fn dated(model: &Model, day: Day, format: &str) -> String {
    let year = if model.horizon.days > 300 { " %Y" } else { "" };
    model.horizon.date(day).strftime(&format!("{format}{year}")).to_string()
}

/// Such as `07:30`, for an instant in a duty of `day`. When the clocks go back, the second is `02:30B`.
///
/// A round may last for days, so its later times say how many have passed, as in `01:15+1`.
pub fn clock(model: &Model, day: Day, time: Minutes) -> String {
    let clock = model.horizon.clock(day, time);
    let again = if model.horizon.elapsed(day, clock) < time { "B" } else { "" };
    let later = if model.routing.is_some() { days_later(clock) } else { String::new() };
    format!("{}{again}{later}", time_of_day(clock))
}

/// Such as `+1`, for a clock time past its day.
pub fn days_later(clock: Minutes) -> String {
    if clock < DAY { String::new() } else { format!("+{}", clock / DAY) }
}

/// When a visit may start, such as `08:00–10:00`.
pub fn window(visit: &Visit) -> String {
    [*visit.starts.start(), *visit.starts.end()]
        .map(|it| time_of_day(it) + &days_later(it))
        .join("–")
}

/// The name of a client, an office or a home.
pub fn site(model: &Model, place: PlaceId) -> &str {
    model.routing.as_ref().map_or("", |routing| &routing.places[place].name)
}

/// The same, but the midnight that closes the day is `24:00`.
pub fn end_clock(model: &Model, day: Day, time: Minutes) -> String {
    if time == model.horizon.elapsed(day, DAY) && model.horizon.clock(day, time) == DAY {
        return "24:00".into();
    }
    clock(model, day, time)
}

/// Such as `07:30–16:00`.
pub fn span(model: &Model, day: Day, start: Minutes, end: Minutes) -> String {
    format!("{}–{}", clock(model, day, start), end_clock(model, day, end))
}

/// Such as `22:00–06:00`, on any day.
pub fn hours(times: Interval) -> String {
    [times.start, times.end].map(time_of_day).join("–")
}

/// The day on which an instant lies.
pub fn day_of(model: &Model, time: Minutes) -> Day {
    model.horizon.clock(0, time).div_euclid(DAY) as Day
}

/// The first and the last day of a finding, or the day and the time of its period.
pub fn days(model: &Model, finding: &Finding) -> String {
    if let Some(time) = finding.time {
        let own = day_of(model, time);
        return format!("{} {}", day(model, own), clock(model, own, time));
    }
    match finding.days.as_slice() {
        [] => String::new(),
        [only] => day(model, *only),
        [first, .., last] => format!("{} to {}", day(model, *first), day(model, *last)),
    }
}

/// The line of the user's own files that is nearest to a rule: the rule, what applied it, or the
/// declaration that gave the person their contract.
pub fn own_place(model: &Model, origin: OriginId, staff: Option<StaffId>) -> &Place {
    let origin = &model.origins[origin];
    let declared = staff.map(|staff| &model.origins[model.staff[staff].origin].place);
    let mut places = std::iter::once(&origin.place).chain(&origin.trace).chain(declared);
    places.find(|place| !model.sources[place.source].built_in).unwrap_or(&origin.place)
}

/// Such as `ward.roster:31`.
pub fn place(model: &Model, place: &Place) -> String {
    let source = &model.sources[place.source];
    let sheet = source.sheet.as_ref().map_or(String::new(), |sheet| format!("[{sheet}]"));
    format!("{}{sheet}:{}", source.name, place.line)
}

/// Such as `Ada, Bo and Cas`, or `Ada, Bo, Cas, Dee, Eve and 12 more`.
pub fn several(mut items: Vec<String>) -> String {
    const NAMED: usize = 5;
    if items.len() > NAMED + 1 {
        let more = items.drain(NAMED..).count();
        items.push(format!("{more} more"));
    }
    match items.split_last() {
        Some((last, others)) if !others.is_empty() => format!("{} and {last}", others.join(", ")),
        _ => items.concat(),
    }
}

pub fn people(model: &Model, people: &[StaffId]) -> String {
    several(parties(model, people))
}

/// Each person alone, and each pool's people together.
pub fn pooled<'a>(model: &Model, people: &'a [StaffId]) -> impl Iterator<Item = &'a [StaffId]> {
    let pool = |&staff: &StaffId| model.staff[staff].pool.as_ref();
    people.chunk_by(move |a, b| pool(a).is_some() && pool(a) == pool(b))
}

/// Their names, with a pool's own in place of all its people.
pub fn parties(model: &Model, people: &[StaffId]) -> Vec<String> {
    let pool = |staff: StaffId| model.staff[staff].pool.as_ref();
    let mut names = Vec::new();
    for own in pooled(model, people) {
        let size = |pool| model.staff.iter().filter(|it| it.pool.as_ref() == Some(pool)).count();
        match pool(own[0]).filter(|pool| size(pool) == own.len()) {
            Some(pool) => names.push(pool.name.to_string()),
            None => names.extend(own.iter().map(|&staff| model.staff[staff].name.clone())),
        }
    }
    names
}

/// Ascending days, such as `Mon 1 Mar to Fri 5 Mar and Tue 9 Mar`.
pub fn stretches(model: &Model, days: &[Day]) -> String {
    let stretch = |days: &[Day]| match *days {
        [first, .., last] => format!("{} to {}", day(model, first), day(model, last)),
        _ => day(model, days[0]),
    };
    several(days.chunk_by(|a, b| a + 1 == *b).map(stretch).collect())
}
