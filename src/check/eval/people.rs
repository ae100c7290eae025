//! Declaring people, with their skills, contracts and history.

use std::collections::BTreeMap;

use super::blame::Effect;
use super::fairness::{Balance, Weight};
use super::rounds::Outings;
use super::rows::Room;
use super::{Eval, Evaluator};
use crate::check::program::{Expr, Item, Row, Staff};
use crate::check::report::At;
use crate::diagnostic::{Diagnostic, quoted};
use crate::model::{Ability, Day, Origin, Person, ShiftId, StaffId, Weekend, limits};
use crate::tables::fold;

/// What the checker knows of a person, beyond what goes into the model.
pub struct Terms {
    /// Their contract's, or else the ward's.
    pub weekend: Weekend,
    /// Their first day, which may lie before the horizon.
    pub joined: Day,
    pub weight: Option<Weight>,
    pub balances: Vec<Balance>,
    /// The days of the horizon on which they have leave.
    pub granted: BTreeMap<Day, Vec<ShiftId>>,
    pub outings: Outings,
    /// Where they are declared, and for a pool its size. It is one person until the end.
    pub declared: (At, Option<usize>),
}

impl Evaluator<'_> {
    pub(super) fn declare_person(&mut self, at: At, staff: &Staff) -> Eval {
        let name = self.new_name(&staff.name)?;
        // In a table, letter case does not tell two people apart.
        let alike = self
            .context
            .row
            .as_ref()
            .and_then(|row| self.tables.listed.insert(fold(&name), row.clone()));
        if let Some(first) = self.people.get(&name).map(|first| &first.1).or(alike.as_ref()) {
            return Err(staff.name.at.twice(&name, first.clone()));
        } else if self.people.len() == limits::STAFF {
            return Err(self.too_many(at, limits::STAFF, "people"));
        }
        let from =
            self.optional(staff.from.as_ref())?.map_or(Day::MIN, |from| self.day(from.number()));
        let until = self
            .optional(staff.until.as_ref())?
            .map_or(Day::MAX, |until| self.day(until.number()) + 1);
        let (present, place) =
            (from.max(0)..until.min(self.horizon.days), self.declared_at(staff.name.at));
        // An empty cell may stand for the horizon's first or last day, so only a clash inside it is a slip.
        if until <= from && from < self.horizon.days && until > 0 {
            return Err(at.fault(
                format!("{} leaves before joining", quoted(&name)),
                "check `from` and `until`",
            ));
        } else if present.is_empty() {
            let message = format!(
                "{} is not present on any day of the horizon, and is left out",
                quoted(&name)
            );
            self.report.add_warning(|report| {
                let warning = Diagnostic::warning(message).at(&place, &report.sources);
                warning.with_help("check the dates, or remove this person")
            });
            self.people.insert(name, (None, place));
            return Ok(());
        }
        let skills = self.abilities(staff)?;
        let seats = staff.seats.as_ref().map(|seats| self.seats(seats)).transpose()?;
        let contract =
            staff.contract.as_ref().and_then(|call| match &self.program.items[call.rule] {
                Item::Rule(rule) => Some(rule.name.clone()),
                Item::Value(..) => None,
            });
        let origin = self.add_origin(Origin {
            name: format!("{} {name}", if seats.is_some() { "pool" } else { "staff" }).into(),
            place: self.report.place(at),
            row: self.context.row.clone(),
            ..Origin::default()
        });
        let (history, rules) = (Vec::new(), Vec::new());
        let person = self.staff.push(Person {
            name: name.clone(),
            origin,
            contract,
            pool: None,
            skills,
            history,
            present,
            rules,
            weekend: self.weekend,
        });
        self.people.insert(name, (Some(person), place));
        let (balances, granted) = Default::default();
        self.terms.push(Terms {
            weekend: self.weekend,
            joined: from,
            weight: None,
            balances,
            granted,
            outings: Outings::default(),
            declared: (staff.name.at, seats),
        });
        if let Some(call) = &staff.contract {
            self.members.entry(call.rule).or_default().push(person);
        }
        Ok(())
    }

    /// A skill that is listed twice has the lower of its costs.
    fn abilities(&mut self, staff: &Staff) -> Eval<Vec<Ability>> {
        let mut abilities = Vec::new();
        for (skills, cost) in &staff.skills {
            let at = At {
                span: skills.at.span.to(cost.as_ref().unwrap_or(skills).at.span),
                ..skills.at
            };
            let cost = cost.as_ref().map_or(Ok(0), |cost| self.cost(cost))?;
            if cost > 0 && self.grid.is_some() {
                let help = "among their rules, write it like `pay 2 per 15min as Charge`";
                return Err(at.fault("with a `period`, a skill is paid for by the time", help));
            }
            if cost > 0 && self.only_rounds() {
                let help = "among their rules, write it like `pay 10` or `pay 1 per 1min`";
                return Err(at.fault("no skill is filled on a round, so none has a cost", help));
            }
            let origin = self.origin(at)?;
            // Its own text, such as `p.second cost 10`, would say little in a report.
            if cost > 0 && self.context.title.is_none() && self.context.citation.is_none() {
                self.blame.origins[origin].name = "A day in a skill that has a cost".into();
            }
            self.note(origin, Effect::Applies);
            self.add_worst_cost(i128::from(cost) * i128::from(self.horizon.days), at)?;
            abilities.extend(self.eval(skills)?.skills().iter().map(|&skill| Ability {
                skill,
                cost,
                origin,
            }));
        }
        abilities.sort_by_key(|ability| (ability.skill, ability.cost));
        abilities.dedup_by_key(|ability| ability.skill);
        Ok(abilities)
    }

    pub(super) fn close_staff(&mut self) -> Eval {
        self.everyone = self.staff.ids().collect();
        let (people, days, shifts) = (
            self.head_count(&self.everyone),
            self.horizon.days as usize,
            self.shifts.all.len() - 1,
        );
        if people > limits::STAFF {
            return Err(self.too_many(self.program.horizon, limits::STAFF, "people, with pools"));
        } else if people * days * shifts <= limits::CELLS {
            return self.check_timed_size();
        }
        let message = format!(
            "{people} people by {days} days by {shifts} shifts is more than {} cells",
            limits::CELLS
        );
        Err(self.program.horizon.fault(message, "plan a shorter time, or each ward by itself"))
    }

    pub(super) fn apply_contract(&mut self, at: At, staff: &Staff) -> Eval {
        let name = self.eval(&staff.name)?.text();
        if let (Some(call), Some(&(Some(person), _))) = (&staff.contract, self.people.get(&*name)) {
            let arguments = self.arguments(call)?;
            self.terms[person].weekend =
                self.enter(at, call, arguments, self.hiring(at, person))?;
            self.staff[person].weekend = self.terms[person].weekend;
        }
        Ok(())
    }

    pub(super) fn history(&mut self, who: &Expr, row: &Row) -> Eval {
        let days = limits::HISTORY_DAYS;
        let exceeded = (
            format!("a history has 0 to {days} days"),
            "keep only the days that the rules look back on",
        );
        let history =
            self.row(row, &Room { day: "a day of history", days, timed: false, exceeded })?;
        let history: Vec<ShiftId> = history.into_iter().map(|day| day.0).collect();
        self.eval(who)?
            .staff()
            .iter()
            .try_for_each(|&person| self.set_history(person, history.clone(), who.at))
    }

    /// Gives someone the days just before the horizon, oldest first.
    pub(super) fn set_history(&mut self, person: StaffId, history: Vec<ShiftId>, at: At) -> Eval {
        self.spend(history.len() / 8, at)?;
        history.iter().try_for_each(|&shift| self.has_own_times(Some(shift), at))?;
        let person = &mut self.staff[person];
        let name = quoted(&person.name);
        if !person.history.is_empty() {
            return Err(
                at.fault(format!("{name} already has a history"), "give all its days in one place")
            );
        } else if person.present.start > 0 && !history.is_empty() {
            return Err(at.fault(
                format!("{name} joins during the horizon, and so has no history"),
                "remove it",
            ));
        }
        person.history = history;
        Ok(())
    }
}
