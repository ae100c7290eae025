//! The `start`, `end` and `parts` of an assignment in JSON.

use serde::Deserialize;

use super::Result;
use super::assignments::Builder;
use super::file::Word;
use crate::diagnostic::{Diagnostic, quoted};
use crate::model::{self, Activity, Day, Duty, Minutes, Misfit, Model, ShiftId, SkillId, StaffId};

const UNIT: &str = "times are minutes from the midnight that opens day 0";

#[derive(Deserialize)]
#[serde(expecting = "an object with `kind`, `start` and `end`")]
pub struct Part {
    pub kind: Kind,
    pub start: Minutes,
    pub end: Minutes,
    pub at: Option<String>,
    /// Which of the client's visits, counted from 1 in the model's order.
    pub visit: Option<usize>,
}

#[derive(Clone, Copy, Deserialize, PartialEq, Eq)]
#[serde(rename_all = "lowercase")]
pub enum Kind {
    Work,
    Visit,
    Break,
}

pub struct Times<'a> {
    pub start: Option<Minutes>,
    pub end: Option<Minutes>,
    pub parts: &'a [Part],
    /// Filled by work that names none of its own.
    pub skill: Option<SkillId>,
    pub whole: &'a Word<'a>,
}

impl Times<'_> {
    pub fn are_missing(&self) -> bool {
        self.start.is_none() && self.end.is_none() && self.parts.is_empty()
    }

    /// A shift that is not designed may only repeat its own start and end.
    pub fn check_fixed(&self, model: &Model, day: Day, shift: ShiftId) -> Result<()> {
        let own = model.calendar.extent(day, shift).map(|own| (own.start, own.end));
        if self.are_missing() || (self.parts.is_empty() && self.agree_with(own)) {
            return Ok(());
        }
        let name = quoted(&model.shifts[shift].name);
        let error =
            self.whole.error(format!("{name} is not designed, so it cannot have these times"));
        Err(error.with_help("remove `start`, `end` and `parts`, or name another shift"))
    }

    fn agree_with(&self, ends: Option<(Minutes, Minutes)>) -> bool {
        ends.is_some_and(|it| (self.start.unwrap_or(it.0), self.end.unwrap_or(it.1)) == it)
    }

    /// Without parts, it is all work.
    pub fn duty(&self, builder: &Builder, staff: StaffId, day: Day) -> Result<Duty> {
        let model = builder.model;
        let part = |part: &Part| {
            let at = part.at.as_deref().map(|text| Word { text, ..self.whole.clone() });
            let activity = match part.kind {
                Kind::Work => Activity::Work(builder.skill(at.as_ref())?.or(self.skill)),
                Kind::Visit => {
                    let error = self.whole.error("only a round has visits");
                    return Err(error.with_help("give this part the kind `work`"));
                }
                Kind::Break => Activity::Break,
            };
            Ok(model::Part { activity, start: part.start, end: part.end })
        };
        let mut parts = self.parts.iter().map(part).collect::<Result<Vec<_>>>()?;
        if let ([], Some(start), Some(end)) = (&parts[..], self.start, self.end) {
            parts.push(model::Part { activity: Activity::Work(self.skill), start, end });
        }
        let duty = Duty::of(model, &model.staff[staff], day, &parts);
        let duty = duty.map_err(|misfit| self.error(model, day, misfit))?;
        if !self.agree_with(Some((duty.start, duty.end))) {
            let (start, end) = (duty.start, duty.end);
            let message = format!("the parts run from {start} to {end}, and the duty does not");
            let help = "make `start` and `end` agree with them, or leave those two out";
            return Err(self.whole.error(message).with_help(help));
        }
        Ok(duty)
    }

    pub fn error(&self, model: &Model, day: Day, misfit: Misfit) -> Diagnostic {
        let period = model.grid.map_or(1, |grid| grid.period);
        let (message, help) = match misfit {
            Misfit::Empty => {
                ("this duty needs its times".into(), format!("give `start` and `end`; {UNIT}"))
            }
            Misfit::OtherDay => {
                let [first, next] = [day, day + 1].map(|day| model.calendar.midnight(day));
                let help = format!("{UNIT}, so day {day} runs from {first} to {next}");
                (format!("this duty does not start on day {day}"), help)
            }
            Misfit::Backwards(model::Part { start, end, .. }) => {
                (format!("the end {end} is not after the start {start}"), UNIT.into())
            }
            Misfit::TooLong => (
                format!("this duty lasts more than {} hours", model.longest_duty() / 60),
                UNIT.into(),
            ),
            Misfit::Apart(end, start) if model.routing.is_some() => (
                format!("something starts at {start}, before what precedes it ends at {end}"),
                "list the parts in order of time, between the round's `start` and `end`".into(),
            ),
            Misfit::Apart(end, start) => (
                format!("a part ends at {end}, and the next starts at {start}"),
                "list the parts in order of time, with a `break` for any time between".into(),
            ),
            Misfit::OffGrid(time) => {
                let below = time - time % period;
                let help = format!("write {below} or {}, or shorten the `period`", below + period);
                (format!("the time {time} is off the grid of {period}min periods"), help)
            }
        };
        self.whole.error(message).with_help(help)
    }
}
