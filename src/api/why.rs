//! Asking why wishes were refused.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use super::{Error, Model, Options, Roster};
use crate::diagnostic::{Diagnostic, quoted};
use crate::model::{self, Cost, StaffId};
use crate::report::why::{self, Answer};
use crate::report::{Wish, wishes, words};
use crate::score::score;
use crate::tables::Names;

/// Milliseconds for each wish, unless there is a time limit.
const EACH: u64 = 10_000;

/// Which wishes [`Model::why`] is asked about. The default is every refused wish.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Question {
    /// Only this person's.
    pub staff: Option<String>,
    /// Only those for this date, such as `2027-03-09`.
    pub date: Option<String>,
}

/// For each wish, its price and what would change, or the conflict that rules it out.
#[derive(Clone, Debug)]
pub struct Answers {
    model: Arc<model::Model>,
    cost: Cost,
    answers: Vec<(Wish, Answer)>,
}

impl Answers {
    /// A paragraph for each wish.
    pub fn text(&self) -> String {
        why::text(&self.model, &self.answers)
    }

    /// One JSON object.
    pub fn json(&self) -> String {
        why::json(&self.model, self.cost, &self.answers)
    }
}

impl Model {
    /// Finds what it would take to grant the wishes that a legal roster refuses, each by itself.
    ///
    /// The wishes share the time limit of `options`. Without one, each has ten seconds.
    pub fn why(
        &self,
        roster: &Roster,
        question: &Question,
        options: &Options,
        stop: &AtomicBool,
    ) -> Result<Answers, Error> {
        let (model, effort) = (&*self.checked, options.effort(stop).1.for_proof());
        let roster = self.with_skills(self.cells_of(roster)?, effort.share(0.25))?;
        let verdict = score(model, &roster);
        if let Some(broken) = verdict.violations.iter().find(|violation| violation.hard) {
            let error =
                Diagnostic::error("the roster breaks this hard rule, so no wish has a price");
            let error = error.with_help("`roster score` shows all that it breaks");
            return Err(error
                .at_origin(&model.origins[broken.finding.origin], &model.sources)
                .into());
        }
        let asked = self.asked(&roster, question)?;
        let answers = (1..=asked.len()).rev().zip(asked).map(|(left, wish)| {
            let own = match effort.deadline {
                Some(_) => effort.share(1.0 / left as f64),
                None => effort.at_most(EACH),
            };
            let answer = crate::explain::why(model, &roster, &wish, own);
            Ok((wish, answer.map_err(|failure| self.explain(failure))?))
        });
        let answers = answers.collect::<Result<_, Error>>()?;
        Ok(Answers { model: self.checked.clone(), cost: verdict.cost, answers })
    }

    fn asked(&self, roster: &model::Roster, question: &Question) -> Result<Vec<Wish>, Diagnostic> {
        let model = &*self.checked;
        let staff = question.staff.as_ref().map(|name| self.person(name)).transpose()?;
        let date = question.date.as_ref();
        let day = date.map(|date| self.day(date, 0..=model.horizon.days - 1)).transpose()?;
        let mut asked = wishes(model, roster);
        // Anyone else in a pool could take the duty, which would grant nothing.
        asked.retain(|wish| model.staff[wish.staff].pool.is_none());
        asked.retain(|wish| staff.is_none_or(|staff| staff == wish.staff));
        let mut days: Vec<_> = asked.iter().map(|wish| wish.day).collect();
        asked.retain(|wish| day.is_none_or(|day| day == wish.day));
        let Some((staff, day)) = staff.zip(day) else {
            asked.retain(|wish| !wish.granted);
            return Ok(asked);
        };
        if asked.is_empty() {
            days.dedup();
            let help = match days.as_slice() {
                [] if model.staff[staff].pool.is_some() => "people of a pool have no wishes".into(),
                [] => "a wish is a `prefer` or `avoid` of shifts `on` some days".into(),
                days => format!("they have wishes for {}", words::stretches(model, days)),
            };
            let (name, day) = (quoted(&model.staff[staff].name), words::day(model, day));
            return Err(Diagnostic::error(format!("{name} has no wish for {day}")).with_help(help));
        }
        Ok(asked)
    }

    fn person(&self, name: &str) -> Result<StaffId, Diagnostic> {
        let people = self.checked.staff.entries().map(|(staff, person)| (&*person.name, staff));
        let found = Names::new("person", people).get(name).copied();
        found.map_err(|wrong| Diagnostic::error(wrong.message).with_help(wrong.help))
    }
}
