//! The shift scheduling benchmark of Curtois and Qu.

pub mod solution;

use jiff::civil::Date;

use super::Result;
use super::file::{File, Word};
use super::names::Names;
use super::script::{Script, from_a_monday};
use super::sections::{Record, Sections};
use crate::model::{DAY, Day, Horizon, limits};
use crate::syntax::quote_name;

const SECTIONS: &[&str] = &[
    "SECTION_HORIZON",
    "SECTION_SHIFTS",
    "SECTION_STAFF",
    "SECTION_DAYS_OFF",
    "SECTION_SHIFT_ON_REQUESTS",
    "SECTION_SHIFT_OFF_REQUESTS",
    "SECTION_COVER",
];

/// Each shift's length in minutes.
type Shifts<'a> = Names<'a, i64>;

struct Person {
    contract: String,
    rules: Vec<String>,
}

pub fn import(file: &File) -> Result<String> {
    let sections = Sections::with_commas(file, SECTIONS)?;
    let horizon = horizon(&sections)?;
    let date = |day: &Word| -> Result<Date> {
        Ok(horizon.date(day.number_to((horizon.days - 1).into())? as Day))
    };
    let (shifts, successions) = shifts(&sections)?;

    let mut staff = Names::new("person", limits::STAFF);
    for record in sections.records("SECTION_STAFF")? {
        staff.declare(&record.fields[0], person(record, &shifts, horizon.days.into())?)?;
    }
    for record in sections.records("SECTION_DAYS_OFF")? {
        let ([name], days) = record.split("person,day,day,…")?;
        let days = days.iter().filter(|day| !day.text.is_empty());
        let dates = days.map(|day| Ok(date(day)?.to_string())).collect::<Result<Vec<_>>>()?;
        let lines = dates.chunks(6).map(|dates| format!("apply nrp.away({})", dates.join(" | ")));
        staff.get_mut(name)?.rules.extend(lines);
    }
    for (section, rule) in [(SECTIONS[4], "shift_on"), (SECTIONS[5], "shift_off")] {
        for record in sections.records(section)? {
            let [name, day, shift, weight] = record.exactly("person,day,shift,weight")?;
            let (shift, date, weight) = (shifts.source(shift)?, date(day)?, weight.number()?);
            let line = format!("apply nrp.{rule}({shift}, {date}, weight: {weight})");
            staff.get_mut(name)?.rules.push(line);
        }
    }
    let cover = sections.records("SECTION_COVER")?.iter().map(|record| {
        let [day, shift, wanted, under, over] = record.exactly("day,shift,wanted,under,over")?;
        let (shift, date) = (shifts.source(shift)?, date(day)?);
        let (wanted, under, over) = (wanted.number()?, under.number()?, over.number()?);
        Ok(format!("apply nrp.demand({shift}, {date}, {wanted}, under: {under}, over: {over})"))
    });
    let cover = cover.collect::<Result<Vec<_>>>()?;

    let mut script = Script::new("nrp", &file.stem(), &horizon);
    let lengths = shifts.items.iter();
    script.paragraph(
        lengths.map(|(name, length)| format!("shift {} lasts {length}min", quote_name(name))),
    );
    let people = || staff.items.iter().map(|(name, person)| (quote_name(name), person));
    script.paragraph(people().map(|(name, person)| format!("staff {name}: {}", person.contract)));
    script.rules_for("everyone", &successions);
    people().for_each(|(name, person)| script.rules_for(&name, &person.rules));
    script.paragraph(cover);
    Ok(script.finish())
}

fn horizon(sections: &Sections) -> Result<Horizon> {
    let [days] = sections.only("SECTION_HORIZON")?.exactly("days")?;
    Ok(from_a_monday(days.number_in(1..=limits::DAYS as i64)? as Day))
}

/// The parts of a field, between `separator`s.
fn parts<'a>(field: &Word<'a>, separator: char) -> Vec<Word<'a>> {
    let parts = field.text.split(separator).map(str::trim).filter(|part| !part.is_empty());
    parts.map(|part| field.file.word(part)).collect()
}

/// The shifts, and the rules about which may not follow which.
fn shifts<'a>(sections: &Sections<'a>) -> Result<(Shifts<'a>, Vec<String>)> {
    let records = sections.records("SECTION_SHIFTS")?.iter();
    let records = records.map(|record| record.exactly("shift,minutes,shift|shift|…"));
    let records = records.collect::<Result<Vec<_>>>()?;
    let mut shifts = Names::new("shift", limits::SHIFTS);
    for [name, minutes, _] in &records {
        shifts.declare(name, minutes.number_to(DAY)?)?;
    }
    let mut successions = Vec::new();
    for [name, _, banned] in records {
        let (first, banned) = (shifts.source(name)?, shifts.union(&parts(banned, '|'))?);
        if !banned.is_empty() {
            successions.push(format!("apply nrp.succession({first}, {banned})"));
        }
    }
    Ok((shifts, successions))
}

fn person(record: &Record, shifts: &Shifts, days: i64) -> Result<Person> {
    let [_, caps, most, least, longest, shortest, days_off, weekends] = record.exactly(
        "person,shift=cap|…,most minutes,least minutes,longest run,shortest run,days off,weekends",
    )?;
    let ((least, most), (shortest, longest)) = (least.range_to(most)?, shortest.range_to(longest)?);
    let (days_off, weekends) = (days_off.number()?, weekends.number()?);
    let cycle = longest + days_off.max(1);
    let most_days = days / cycle * longest + (days % cycle).min(longest);

    let (mut never, mut rules) = (Vec::new(), Vec::new());
    for item in parts(caps, '|') {
        let Ok([shift, cap]) = <[Word; 2]>::try_from(parts(&item, '=')) else {
            return Err(item.error("this is not a cap on a shift").with_help("write it as `D=14`"));
        };
        let (minutes, cap) = (*shifts.get(&shift)?, cap.number()?);
        if cap == 0 {
            never.push(shift);
        } else if cap < most_days && (cap + 1) * minutes <= most {
            // Any other cap follows from the limits on runs and on total time.
            rules.push(format!("apply nrp.cap({}, {cap})", shifts.source(&shift)?));
        }
    }
    if !never.is_empty() {
        rules.insert(0, format!("apply nrp.never({})", shifts.union(&never)?));
    }
    let contract = format!(
        "nrp.Terms({least}min, {most}min, shortest: {shortest}, longest: {longest}, \
         days_off: {days_off}, weekend_limit: {weekends})"
    );
    Ok(Person { contract, rules })
}
