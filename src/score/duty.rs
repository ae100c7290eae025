//! A designed shift's duty against its design, and the measures that look inside a duty.

use super::periods::Period;
use super::reading::{Reading, Standing};
use super::row::Row;
use super::{Breach, Flaw, Unit};
use crate::model::{Activity, Day, Duty, Minutes, Model, Part, Person, ShiftId, SkillId, Variant};

/// The first thing that is wrong with it.
pub fn judge(
    model: &Model,
    person: &Person,
    day: Day,
    variant: &Variant,
    duty: Option<&Duty>,
) -> Option<Breach> {
    let Some(duty) = duty else { return Some(Breach::Design(Flaw::NoTimes)) };
    if let Some(flaw) = flaw(model, day, variant, duty) {
        return Some(Breach::Design(flaw));
    }
    duty.parts.iter().find_map(|part| match part.activity {
        Activity::Work(None) if !person.skills.is_empty() => Some(Breach::SkillMissing),
        Activity::Work(Some(skill)) if person.skills.iter().all(|it| it.skill != skill) => {
            Some(Breach::SkillLacking)
        }
        _ => None,
    })
}

fn flaw(model: &Model, day: Day, variant: &Variant, duty: &Duty) -> Option<Flaw> {
    let (design, period) = (&variant.design, model.grid.map_or(1, |grid| grid.period));
    let starts = duty.parts.iter().map(|part| part.start).chain([duty.end]);
    let ends = [duty.start].into_iter().chain(duty.parts.iter().map(|part| part.end));
    let length = |parts: &[Part]| -> Minutes { parts.iter().map(|it| it.end - it.start).sum() };
    let is_break = |part: &Part| part.activity == Activity::Break;
    let alike = || duty.parts.chunk_by(|a, b| a.activity == b.activity);
    let breaks: Vec<Minutes> = alike().filter(|parts| is_break(&parts[0])).map(length).collect();
    let stretches = duty.parts.chunk_by(|a, b| is_break(a) == is_break(b));
    let stretches: Vec<Minutes> = stretches.filter(|it| !is_break(&it[0])).map(length).collect();
    let outline = duty.outline(model, day);

    let checks = [
        (Flaw::Gap, starts.clone().eq(ends) && duty.parts.iter().all(|it| it.start < it.end)),
        (Flaw::OffGrid, starts.clone().all(|time| time % period == 0)),
        (Flaw::Start, design.starts.contains(&outline.start)),
        (
            Flaw::Layout,
            stretches.len() == breaks.len() + 1
                && variant.holds(outline)
                && (design.layouts.iter())
                    .any(|it| it.breaks == breaks && it.work.contains(outline.paid)),
        ),
        (
            Flaw::Stretch,
            stretches.iter().all(|it| (design.stretch.0..=design.stretch.1).contains(it)),
        ),
        (Flaw::Block, alike().all(|parts| is_break(&parts[0]) || length(parts) >= design.block)),
        (Flaw::Closed, design.is_open(duty.interval())),
    ];
    checks.into_iter().find(|check| !check.1).map(|check| check.0)
}

/// The time at work in `skills` and in all, and the days that add to the first.
fn time_as(row: &Row, period: &Period, skills: &[SkillId]) -> (Minutes, Minutes, Vec<Day>) {
    let (mut inside, mut all, mut days) = (0, 0, Vec::new());
    for day in period.counted(row.present()) {
        for part in row.parts(day) {
            let Activity::Work(skill) = part.activity else { continue };
            all += part.end - part.start;
            if skill.is_some_and(|skill| skills.contains(&skill)) {
                inside += part.end - part.start;
                days.push(day);
            }
        }
    }
    days.dedup();
    (inside, all, days)
}

pub fn hours_as(row: &Row, period: &Period, skills: &[SkillId]) -> Reading {
    let (inside, _, causes) = time_as(row, period, skills);
    let min = Standing::once(period.is_whole(row.present()));
    let days = period.counted(row.present()).collect();
    Reading { causes, min, ..Reading::new(Unit::Minutes, inside, days) }
}

pub fn percent_as(row: &Row, period: &Period, skills: &[SkillId]) -> Reading {
    let (inside, all, days) = time_as(row, period, skills);
    Reading::new(Unit::Percent, num_integer::div_ceil(100 * inside, all.max(1)), days)
}

pub fn changed(row: &Row, period: &Period, shift: ShiftId, from: &Duty) -> Reading {
    let days: Vec<Day> = period.counted(row.present()).collect();
    let differ =
        days.iter().filter(|&&day| (row.shift(day), row.duty(day)) != (shift, Some(from))).count();
    Reading::new(Unit::Days, differ as i64, days)
}

pub fn moved(row: &Row, period: &Period, from: &Duty) -> Reading {
    let days: Vec<Day> = period.counted(row.present()).collect();
    let length = |duty: &Duty| duty.end - duty.start;
    let moves = days
        .iter()
        .filter_map(|&day| row.duty(day))
        .map(|duty| (duty.start - from.start).abs().max((length(duty) - length(from)).abs()));
    Reading::new(Unit::Minutes, moves.max().unwrap_or(0), days)
}
