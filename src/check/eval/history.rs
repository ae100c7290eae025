//! History from a table, such as last month's roster.

use super::tables::Page;
use super::{Eval, Evaluator};
use crate::check::limits::DIAGNOSTICS;
use crate::check::program::Table;
use crate::diagnostic::quoted;
use crate::model::{Day, ShiftId, limits};
use crate::tables::dates::Window;
use crate::tables::duties::{self, Duties, some_of};
use crate::tables::{Findings, Names, Problem, Wrong};

/// The days before the horizon in which the dates of a list are expected.
const RECENT: Day = 62;

impl Evaluator<'_> {
    pub(super) fn history_from(&mut self, table: &Table) -> Eval {
        let page = self.page(table, duties::WANTED)?;
        let mut found = Findings::default();
        let outcome = self.read_history(table, &page, &mut found);
        self.publish(&page, found);
        outcome
    }

    fn read_history(&mut self, table: &Table, page: &Page, found: &mut Findings) -> Eval {
        let sheet = &*page.sheet;
        let people = Names::new("person", self.people.keys().map(String::as_str).zip(0_usize..));
        let shifts = duties::shift_names(&self.shifts.all);
        let eve = self.horizon.date(-1);
        let windows = [Window::new(eve, eve), Window::new(self.horizon.date(-RECENT), eve)];
        let read =
            sheet.rows().next().map(|_| duties::read(sheet, (&people, &shifts), windows, found));
        let Some(duties) = read.transpose().map_err(|problem| page.fault(problem))?.flatten()
        else {
            let help = "put last month's roster in it, if there is one";
            self.report.warn(table.at, "this table is empty, so it gives no history", help);
            return Ok(());
        };
        let length = self.history_length(page, &duties, found).map_err(|it| page.fault(it))?;
        self.tables.history = self.tables.history.or(Some(table.at));

        let (rows, strangers) = duties.by_person(sheet, &people, found);
        for label in strangers {
            let name = quoted(sheet.text(label));
            let message = format!("{name} is not on the staff, so this history is left out");
            let help = "that is right for someone who has left; otherwise correct the name";
            found.warnings.push(sheet.problem(label, Wrong::new(message, help)));
        }
        for (index, row) in rows {
            // Whoever is not present has had a warning already.
            let Some(person) = self.people[index].0 else { continue };
            let mut history = vec![ShiftId::OFF; length as usize];
            for duty in row.duties.iter().filter(|duty| duty.date <= eve) {
                match duty.read(sheet, &shifts) {
                    Ok((shift, _)) => {
                        history[(length + self.horizon.day(duty.date)) as usize] = shift
                    }
                    Err(_) if found.errors.len() > DIAGNOSTICS => return Ok(()),
                    Err(wrong) => found.errors.push(sheet.problem(duty.cell, wrong)),
                }
            }
            if self.staff[person].present.start == 0 {
                let outcome = self.set_history(person, history, page.at(row.label.span()));
                self.settle(outcome);
            } else if history.iter().any(|&shift| shift != ShiftId::OFF) {
                let name = quoted(&self.staff[person].name);
                let message =
                    format!("{name} joins during the horizon, so this history is left out");
                let wrong = Wrong::new(message, "check their first day");
                found.warnings.push(sheet.problem(row.label, wrong));
            }
        }
        Ok(())
    }

    /// The days from the table's first to the horizon, if it reaches that far.
    fn history_length(
        &self,
        page: &Page,
        duties: &Duties,
        found: &mut Findings,
    ) -> Result<Day, Problem> {
        let ((first_cell, first), (last_cell, last)) = (duties.first, duties.last);
        let (start, eve) = (self.horizon.start, self.horizon.date(-1));
        let problem =
            |cell, message: String, help| page.sheet.problem(cell, Wrong::new(message, help));
        let right_one = "give the roster of the days just before the horizon";
        let length = -self.horizon.day(first);
        if length <= 0 {
            let message = format!("this history starts on {first}, and the horizon on {start}");
            return Err(problem(first_cell, message, right_one));
        } else if last < eve {
            let message =
                format!("this history ends on {last}, but the day before the horizon is {eve}");
            if !duties.is_list {
                return Err(problem(last_cell, message, right_one));
            }
            let help = "if everyone was off, add a row that says so for that day";
            return Err(problem(last_cell, message, help));
        } else if length as usize > limits::HISTORY_DAYS {
            let message = format!("a history has at most {} days", limits::HISTORY_DAYS);
            return Err(problem(
                first_cell,
                message,
                "keep only the days that the rules look back on",
            ));
        } else if last > eve {
            let message = format!("the days from {start} on are not history, and are left out");
            let help = "to keep what they hold, pin it or start from it with `--from`";
            found.warnings.push(problem(last_cell, message, help));
        }
        Ok(length)
    }

    pub(super) fn warn_of_missing_history(&mut self) {
        let without = self.staff.iter().filter(|it| it.present.start == 0 && it.history.is_empty());
        let names: Vec<_> = without.map(|person| &*person.name).collect();
        if let Some(at) = self.tables.history.filter(|_| !names.is_empty()) {
            let message = format!("this table has no history for {}", some_of(names.into_iter()));
            let help = "that is right for someone new; an empty row says that they were off";
            self.report.warn(at, &message, help);
        }
    }
}
