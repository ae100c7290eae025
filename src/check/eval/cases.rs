//! A test's roster, and what it expects of it.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::duties::duty;
use super::rows::{Room, Times, Written};
use super::{Eval, Evaluator};
use crate::check::cases::{Expectation, Script, Verdict};
use crate::check::limits;
use crate::check::program::{Expect, Expr, Row};
use crate::check::report::At;
use crate::diagnostic::quoted;
use crate::model::{Keyed, Model, Place, Roster, StaffId};

#[derive(Default)]
pub struct Lines {
    /// A pool may have several, until it has its seats.
    rows: BTreeMap<StaffId, Vec<Vec<Written>>>,
    expectations: Vec<(Place, Expectation)>,
}

impl Lines {
    /// A pool's rows are those of its first seats.
    pub fn renumber(
        &mut self,
        places: &Keyed<StaffId, Vec<StaffId>>,
        fill: impl FnMut(&mut Arc<[StaffId]>),
    ) {
        let rows = std::mem::take(&mut self.rows).into_iter();
        self.rows = rows
            .flat_map(|(person, rows)| places[person].iter().zip(rows))
            .map(|(&seat, row)| (seat, vec![row]))
            .collect();
        let named = self.expectations.iter_mut().filter_map(|(_, expected)| match expected {
            Expectation::Rule(verdict) => verdict.who.as_mut(),
            _ => None,
        });
        named.for_each(fill);
    }

    /// The days that no row gives are off.
    pub fn into_script(self, model: Model) -> Script {
        let mut roster = Roster::all_off(&model);
        for (person, rows) in self.rows {
            for (day, (shift, worked)) in (0..).zip(rows.into_iter().flatten()) {
                let duty = worked.map(|times| match times {
                    Times::Designed(worked) => duty(&model, &model.staff[person], day, &worked),
                    Times::Round(tour) => tour.duty(&model, person, day),
                });
                match duty {
                    Some(duty) => roster.assign(&model, person, day, shift, duty),
                    None => roster.rows[person][day as usize].shift = shift,
                }
            }
        }
        Script { model, roster, expectations: self.expectations }
    }
}

impl Evaluator<'_> {
    pub(super) fn roster_line(&mut self, who: &Expr, row: &Row) -> Eval {
        let days = self.horizon.days as usize;
        let exceeded = (
            format!("this row goes past the horizon, whose last day is number {days}"),
            "shorten the row, or lengthen the horizon",
        );
        let row = self.row(row, &Room { day: "a day of a roster", days, timed: true, exceeded })?;
        for &person in self.somebody(who)?.iter() {
            let size = |times: &Times| match times {
                Times::Designed(worked) => worked.len(),
                Times::Round(tour) => tour.size() * (64 + tour.size() / 8),
            };
            let stints: usize = row.iter().flat_map(|day| &day.1).map(size).sum();
            self.spend(row.len() / 8 + 8 * stints, who.at)?;
            let (name, seats) = (quoted(&self.staff[person].name), self.terms[person].declared.1);
            let rows = self.lines.rows.entry(person).or_default();
            if rows.len() == seats.unwrap_or(1) {
                let (message, help) = match seats {
                    Some(_) => (format!("{name} has no more people"), "raise its `up to`"),
                    None => (format!("{name} already has a row"), "give all its days in one place"),
                };
                return Err(who.at.fault(message, help));
            }
            rows.push(row.clone());
        }
        Ok(())
    }

    pub(super) fn expect_line(&mut self, at: At, line: &Expect) -> Eval {
        let expectation = match line {
            Expect::Legal => Expectation::Legal,
            Expect::Cost(cost) => Expectation::Cost(self.number(cost)?),
            Expect::Rule { broken, target, who, on } => {
                let who = who.as_ref().map(|who| self.somebody(who)).transpose()?;
                let days = self.optional(on.as_ref())?.map(|on| (*on.days()).clone());
                if let Some((on, days)) = on.as_ref().zip(days.as_ref())
                    && self.days_in(days).next().is_none()
                {
                    return Err(on.at.fault("this is no day of the horizon", "check the dates"));
                }
                Expectation::Rule(Verdict {
                    broken: *broken,
                    target: target.clone(),
                    who,
                    on: days,
                })
            }
        };
        if self.lines.expectations.len() == limits::EXPECTATIONS {
            let message = format!("a test may expect {} things", self.lines.expectations.len());
            return Err(self.halt(at.fault(message, "split it into several")));
        }
        self.lines.expectations.push((self.report.place(at), expectation));
        Ok(())
    }

    fn somebody(&mut self, who: &Expr) -> Eval<Arc<[StaffId]>> {
        let people = self.eval(who)?.staff();
        if people.is_empty() {
            return Err(who.at.fault("this is nobody", "name someone who is present in the test"));
        }
        Ok(people)
    }
}
