//! A cell that gives a duty's own times, such as `Duty 08:00-12:00 (Stock), 12:30-16:00`.

use super::{Names, Wrong, amounts};
use crate::diagnostic::quoted;
use crate::model::{
    Activity, DAY, Day, Duty, Minutes, Misfit, Model, Part, Person, ShiftId, SkillId,
};

/// A part that seems to start this long after the last, on the next day, overlaps it instead.
const FAR: Minutes = 12 * 60;
/// The brackets of one cell that are tried as the end of a skill's name.
const BRACKETS: usize = 8;
const DASHES: [char; 4] = ['-', '–', '—', '−'];
const HELP: &str =
    "write it like `08:00-12:00, 12:30-16:00`, with any skill in brackets after its times";

/// Whether the text has a clock time in it.
pub fn has_clock(text: &str) -> bool {
    text.as_bytes().windows(3).any(|it| matches!(it, [b'0'..=b'9', b':', b'0'..=b'9']))
}

/// Whether it has one on either side of a dash, which no total has.
pub fn has_stretch(text: &str) -> bool {
    text.split_once(DASHES).is_some_and(|(start, end)| has_clock(start) && has_clock(end))
}

pub struct Reader<'a> {
    pub model: &'a Model,
    pub person: &'a Person,
    pub day: Day,
    pub skills: &'a Names<SkillId>,
    /// From a list's column of skills, for the parts that name none.
    pub skill: Option<&'a str>,
}

impl Reader<'_> {
    pub fn read(&self, text: &str, shifts: &Names<ShiftId>) -> Result<(ShiftId, Duty), Wrong> {
        let (model, day) = (self.model, self.day);
        let (shift, mut rest) = self.shift(text, shifts)?;
        let mut parts: Vec<Part> = Vec::new();
        while !rest.is_empty() {
            let (times, tail) = rest.split_at(rest.find(['(', ',', ';']).unwrap_or(rest.len()));
            let lower = times.trim().to_lowercase();
            let pause = lower.strip_suffix("break").or(lower.strip_prefix("break"));
            let (start, end) = (pause.unwrap_or(&lower).split_once(DASHES))
                .ok_or_else(|| unreadable(if times.is_empty() { rest } else { times }))?;
            let before = parts.last().map(|part| part.end);
            let start = self.time(start, before, false)?;
            let end = self.time(end, Some(start + 1), true)?;
            let (skill, tail) = self.skill(tail)?;
            if let Some(before) = before.filter(|&before| before < start) {
                parts.push(Part { activity: Activity::Break, start: before, end: start });
            }
            let activity = if pause.is_some() { Activity::Break } else { Activity::Work(skill) };
            parts.push(Part { activity, start, end });
            rest = tail.trim_start_matches([',', ';', ' ']);
        }
        let duty = Duty::of(model, self.person, day, &parts).map_err(|misfit| match misfit {
            Misfit::OtherDay => Wrong::new(
                "this duty does not start on its day",
                "move it to the day on which it starts",
            ),
            Misfit::TooLong => Wrong::new("this duty lasts more than 48 hours", "check its times"),
            _ => unreadable(text),
        })?;
        let shift = shift.or_else(|| duty.design(model, day)).ok_or_else(|| {
            Wrong::new("these times do not tell which shift this is", "put its name before them")
        })?;
        Ok((shift, duty))
    }

    /// The designed shift that the text starts with, and the text after it.
    fn shift<'t>(
        &self,
        text: &'t str,
        shifts: &Names<ShiftId>,
    ) -> Result<(Option<ShiftId>, &'t str), Wrong> {
        let starts_time = |rest: &str| {
            let word = rest.split([' ', '-', '–']).next().unwrap_or_default();
            rest.starts_with(|c: char| c.is_ascii_digit()) && has_clock(word)
        };
        let cuts = text.match_indices(' ').map(|(at, _)| (&text[..at], &text[at + 1..]));
        let cuts: Vec<_> = cuts.filter(|(_, rest)| starts_time(rest)).take(BRACKETS).collect();
        let unknown = cuts.first().filter(|(name, _)| !has_clock(name));
        let Some(&(name, rest)) = cuts.iter().rfind(|it| shifts.has(it.0)).or(unknown) else {
            return Ok((None, text));
        };
        let shift = *shifts.get(name)?;
        if self.model.shifts[shift].variant().is_none() {
            let message =
                format!("{} is not designed, so it cannot have these times", quoted(name));
            return Err(Wrong::new(message, "remove the times, or name another shift"));
        }
        Ok((Some(shift), rest))
    }

    /// The skill in the brackets that the text starts with, and the text after them.
    fn skill<'t>(&self, text: &'t str) -> Result<(Option<SkillId>, &'t str), Wrong> {
        let Some(inner) = text.strip_prefix('(') else {
            return Ok((self.skill.map(|name| self.skills.get(name).copied()).transpose()?, text));
        };
        let cuts = inner.match_indices(')').map(|(at, _)| (&inner[..at], &inner[at + 1..]));
        let known = cuts.clone().take(BRACKETS).filter(|it| self.skills.has(it.0)).last();
        let (name, rest) = known.or(cuts.clone().next()).ok_or_else(|| unreadable(text))?;
        Ok((Some(*self.skills.get(name.trim())?), rest))
    }

    /// The first instant from `earliest` on at which the clock shows this. `B` asks for the second
    /// of two when the clocks go back, and `+1` for the next day.
    fn time(&self, text: &str, earliest: Option<Minutes>, is_end: bool) -> Result<Minutes, Wrong> {
        let (horizon, day, text) = (&self.model.horizon, self.day, text.trim());
        let wrong = |what: &str, help: &str| Wrong::new(format!("{} {what}", quoted(text)), help);
        let (digits, days) = match text.split_once('+') {
            None => (text, 0..=2),
            Some((digits, "1")) => (digits, 1..=1),
            Some((digits, "2")) => (digits, 2..=2),
            Some(_) => return Err(unreadable(text)),
        };
        let is_dated = *days.start() > 0;
        let second = digits.strip_suffix('b');
        let minutes = amounts::time(second.unwrap_or(digits)).map_err(|_| unreadable(text))?;
        let instants = days.flat_map(|days| {
            let clock = minutes + DAY * days;
            let first = horizon.elapsed(day, clock);
            let again = [30, 60, 120].map(|later| first + later);
            let again = again.into_iter().find(|&time| horizon.clock(day, time) == clock);
            second.is_none().then_some(first).into_iter().chain(again).map(move |it| (it, clock))
        });
        let found =
            instants.into_iter().find(|it| earliest.is_none_or(|earliest| it.0 >= earliest));
        let overlaps = |time: Minutes, clock: Minutes| {
            !is_end && !is_dated && clock > minutes && earliest.is_some_and(|it| time - it >= FAR)
        };
        let period = self.model.grid.map_or(1, |grid| grid.period);
        match found.filter(|&(time, clock)| !overlaps(time, clock)) {
            None if second.is_some() => {
                Err(wrong("is not a time that the clocks repeat here", "remove the `B`"))
            }
            None => Err(wrong("is before the time that it follows", "keep the times in order")),
            Some((time, clock)) if horizon.clock(day, time) != clock => {
                Err(wrong("is skipped as the clocks go forward", "write a time that they show"))
            }
            Some((time, _)) if time % period != 0 => {
                let [below, above] = [0, period].map(|step| {
                    let clock = minutes - minutes % period + step;
                    format!("`{:02}:{:02}`", clock / 60, clock % 60)
                });
                let help = format!("write {below} or {above}, or shorten the `period`");
                Err(wrong(&format!("is off the grid of {period}min periods"), &help))
            }
            Some((time, _)) => Ok(time),
        }
    }
}

fn unreadable(text: &str) -> Wrong {
    Wrong::new(format!("cannot read {} as the times of a duty", quoted(text.trim())), HELP)
}
