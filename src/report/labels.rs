//! What the page, the workbook, the CSV file and the calendars call things.

use std::ops::Range;
use std::path::Path;

use jiff::civil::Date;

use super::reasons::Culprit;
use super::words;
use crate::model::{
    Day, Model, OriginId, Place, Selection, ShiftId, ShiftKind, ShiftSet, SkillId, StaffId, Timing,
};

/// The heading above the people in a grid.
pub const NAME: &str = "Name";
/// The heading above rules' lines and table rows.
pub const WHERE: &str = "Where";
/// Characters of a rule's name or of a list of shifts that are shown.
const LONGEST: usize = 300;
/// The same for one line of a source.
const EXCERPT: usize = 100;

/// The model file's name, without its folder and extension.
pub fn ward(model: &Model) -> String {
    let stem = model.sources.first().and_then(|source| Path::new(&source.name).file_stem());
    stem.unwrap_or_default().to_string_lossy().into_owned()
}

/// Such as `1 to 28 March 2027`.
pub fn period(model: &Model, days: Range<Day>) -> String {
    let (first, last) = (model.horizon.date(days.start), model.horizon.date(days.end - 1));
    let end = last.strftime("%-d %B %Y");
    let format = match () {
        _ if first == last => return end.to_string(),
        _ if first.year() != last.year() => "%-d %B %Y",
        _ if first.month() != last.month() => "%-d %B",
        _ => "%-d",
    };
    format!("{} to {end}", first.strftime(format))
}

pub fn title(model: &Model) -> String {
    format!("Roster, {}", period(model, 0..model.horizon.days))
}

pub fn weekday(date: Date) -> String {
    date.strftime("%a").to_string()
}

/// Such as `Early as Charge`.
pub fn post(model: &Model, set: ShiftSet, skill: Option<SkillId>) -> String {
    let skill = skill.map_or(String::new(), |skill| format!(" as {}", model.skills[skill]));
    shifts(model, set) + &skill
}

/// Such as `Early or Late`, `work` or `off`.
pub fn shifts(model: &Model, set: ShiftSet) -> String {
    let implied = |shift: ShiftId| match &model.shifts[shift].kind {
        ShiftKind::Combination(parts) => parts.iter().any(|&part| set.contains(part)),
        ShiftKind::Leave { .. } => set.contains(ShiftId::OFF),
        _ => false,
    };
    let named: ShiftSet =
        set.iter().filter(|&it| !implied(it)).map(|it| model.declared(it)).collect();
    let names: Vec<String> = named.iter().map(|shift| share(model, shift, set)).collect();
    match names.len() {
        0 => "no shift".into(),
        2.. if set == model.work() => "work".into(),
        _ => shortened(&names.join(" or ")),
    }
}

/// A shift's name, and for a design which of its duties the set holds, unless it holds all.
fn share(model: &Model, shift: ShiftId, set: ShiftSet) -> String {
    let name = &model.shifts[shift].name;
    let own = model.shifts.entries().filter(|&(id, _)| model.declared(id) == shift);
    let variants = own.filter_map(|(id, it)| Some((set.contains(id), &it.variant()?.traits)));
    let variants: Vec<_> = variants.collect();
    let Some((_, traits)) =
        variants.iter().find(|it| it.0).filter(|_| variants.iter().any(|it| !it.0))
    else {
        return name.clone();
    };
    let tells = |it: &&_| variants.iter().all(|(held, traits)| *held == traits.contains(*it));
    match traits.iter().find(tells) {
        Some(&(it, holds)) => {
            format!("{name} {}{}", if holds { "" } else { "not " }, selection(it))
        }
        None => format!("{name} at certain times"),
    }
}

fn selection(selection: Selection) -> String {
    let times = words::hours;
    match selection {
        Selection::Starting(it) => format!("starting {}", times(it)),
        Selection::Ending(it) => format!("ending {}", times(it)),
        Selection::Overlapping(it, _) => format!("overlapping {}", times(it)),
        Selection::Overnight => "overnight".into(),
        Selection::LongerThan(it) => format!("longer than {}", words::duration(it)),
        Selection::PaidOver(it) => format!("paid over {}", words::duration(it)),
        Selection::BreakUnder(it) => format!("with breaks under {}", words::duration(it)),
    }
}

/// Such as `07:00–15:30`, if there is anything to say of the shift's time.
pub fn times(model: &Model, shift: ShiftId) -> String {
    let clock = words::time_of_day;
    match &model.shifts[shift].kind {
        &ShiftKind::Duty(Timing::Clock { start, end, .. }) if end - start >= words::DAY => {
            format!("{} for {}", clock(start), words::duration(end - start))
        }
        &ShiftKind::Duty(Timing::Clock { start, end, .. }) => {
            format!("{}–{}", clock(start), clock(end))
        }
        &ShiftKind::Duty(Timing::Lasts(length)) => words::duration(length),
        ShiftKind::Combination(parts) => {
            let names: Vec<_> = parts.iter().map(|&part| &*model.shifts[part].name).collect();
            shortened(&names.join(" + "))
        }
        _ => String::new(),
    }
}

/// A rule's name. However long that is, its citation stays in sight.
pub fn rule(model: &Model, origin: OriginId) -> String {
    let origin = &model.origins[origin];
    let cited = origin.citation.as_ref().map_or(0, |citation| citation.len() + " []".len());
    let (title, citation) = origin.name.split_at(origin.name.len() - cited);
    shortened(title) + &shortened(citation)
}

/// A rule's line, and the table row that it was made for: `ward.roster:31, wishes.csv:4`.
pub fn source(model: &Model, origin: OriginId, staff: Option<StaffId>) -> String {
    let place = words::place(model, words::own_place(model, origin, staff));
    match &model.origins[origin].row {
        Some(row) => format!("{place}, {}", words::place(model, row)),
        None => place,
    }
}

/// The places that state a rule of a conflict, each with its line of text.
pub fn culprit_sources(model: &Model, culprit: &Culprit) -> Vec<(String, String)> {
    let places = std::iter::once(culprit.place(model)).chain(culprit.trace(model));
    let shown = |place| (words::place(model, place), excerpt(model, place));
    places.chain(&culprit.rows).map(shown).collect()
}

/// The line on which a place begins.
fn excerpt(model: &Model, place: &Place) -> String {
    let text = &model.sources[place.source].text;
    let Some((before, after)) = text.split_at_checked(place.span.start) else {
        return String::new();
    };
    let start = before.rfind('\n').map_or(0, |at| at + 1);
    let end = before.len() + after.find('\n').unwrap_or(after.len());
    cut(&text[start..end].trim().replace('\t', " "), EXCERPT)
}

/// What ends a list that is too long.
pub fn more(count: usize) -> String {
    format!("and {count} more, which the JSON result lists")
}

fn shortened(text: &str) -> String {
    cut(text, LONGEST)
}

fn cut(text: &str, characters: usize) -> String {
    match text.char_indices().nth(characters) {
        Some((at, _)) => format!("{}…", &text[..at]),
        None => text.into(),
    }
}
