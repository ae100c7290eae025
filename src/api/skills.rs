//! Choosing the skills for a roster that gives only shifts.
//!
//! With the shifts pinned, only the ward rules that name a skill are left to satisfy. That is a
//! small model of its own, which the solver is given.

use std::sync::atomic::AtomicBool;

use crate::model::{
    Body, Cell, Day, DaySet, Limit, Limits, Measure, Model, Penalty, Person, Quantity, Roster,
    Rule, Scope, ShiftId, ShiftSet, StaffId, Tally, Term, WardRule, limits,
};
use crate::solve::{self, Failure, Settings};

/// The work that one choice of skills may take.
const WORK: u64 = 10_000;

const AT_LEAST_ONE: Limits =
    Limits { min: Some(Limit { value: 1, penalty: Penalty::Hard }), max: None };

/// The roster with a skill on every day of work that needs one. Given skills are kept.
pub fn fill(
    model: &Model,
    given: &Roster,
    settings: &Settings,
    stop: &AtomicBool,
) -> Result<Roster, Failure> {
    let mut filled = given.clone();
    let mut choices = Vec::new();
    for (staff, person) in model.staff.entries() {
        let cheapest = person.skills.iter().min_by_key(|ability| ability.cost);
        for (day, cell) in (0..).zip(&mut filled.rows[staff]) {
            if cell.skill.is_none() && model.shifts[cell.shift].is_work() {
                cell.skill = cheapest.map(|ability| ability.skill);
                if person.skills.len() > 1 && person.present.contains(&day) {
                    choices.push((staff, day));
                }
            }
        }
    }
    let rules: Vec<WardRule> =
        model.ward_rules.iter().filter(|rule| names_skill(rule)).cloned().collect();
    if choices.is_empty() || rules.is_empty() {
        return Ok(filled);
    }

    let mut pinned = pin(model, given);
    let pins = pinned.ward_rules.clone();
    let settings = Settings {
        time_limit: settings.time_limit.map(|limit| limit / 2),
        threads: settings.threads,
        work_limit: Some(WORK),
        ..Settings::default()
    };
    for rules in [rules.clone(), soften(model, rules)] {
        pinned.ward_rules = [pins.clone(), rules].concat();
        if let Some((best, _)) = solve::solve(&pinned, &settings, stop, &|_| {})?.best {
            for (staff, day) in choices {
                filled.rows[staff][day as usize].skill = best.cell(staff, day).skill;
            }
            break;
        }
    }
    Ok(filled)
}

fn names_skill(rule: &WardRule) -> bool {
    let named = |tally: &Tally| matches!(tally, Tally::Days { skill: Some(_), .. });
    match &rule.quantity {
        Quantity::Sum(terms) => terms.iter().any(|term| named(&term.tally)),
        Quantity::Worst { tally, .. } | Quantity::Spread { tally, .. } => named(tally),
    }
}

/// A model whose only rules hold everyone to the given shifts and skills.
fn pin(model: &Model, given: &Roster) -> Model {
    let mut pinned = Model { ward_rules: Vec::new(), ..model.clone() };
    for (staff, person) in model.staff.entries() {
        let cells = person.present.clone().map(|day| (day, given.cell(staff, day)));
        pinned.staff[staff].rules =
            cells.clone().map(|(day, cell)| pin_shift(person, day, cell.shift)).collect();
        let worked = cells.filter(|(_, cell)| model.shifts[cell.shift].is_work());
        pinned
            .ward_rules
            .extend(worked.filter_map(|(day, cell)| pin_skill(staff, person, day, cell)));
    }
    pinned
}

fn pin_shift(person: &Person, day: Day, shift: ShiftId) -> Rule {
    let measure = Measure::Count(ShiftSet::one(shift));
    let body = Body::Range { measure, limits: AT_LEAST_ONE, opening: None };
    Rule { origin: person.origin, scope: Scope::DAY, on: DaySet::one(day), body }
}

fn pin_skill(staff: StaffId, person: &Person, day: Day, cell: Cell) -> Option<WardRule> {
    let has_it = person.skills.iter().any(|ability| Some(ability.skill) == cell.skill);
    let tally = Tally::Days { shifts: ShiftSet::one(cell.shift), skill: cell.skill };
    (has_it && person.skills.len() > 1).then(|| WardRule {
        origin: person.origin,
        scope: Scope::DAY,
        on: DaySet::one(day),
        quantity: Quantity::Sum(vec![Term { factor: 1, people: [staff].into(), tally }]),
        limits: AT_LEAST_ONE,
    })
}

/// Gives the hard limits a cost that outweighs the soft ones, for a roster that must break some.
fn soften(model: &Model, mut rules: Vec<WardRule>) -> Vec<WardRule> {
    let rate = |limit: Limit| match limit.penalty {
        Penalty::Hard => 0,
        Penalty::Linear { cost, .. } | Penalty::Squared { cost, .. } | Penalty::Once { cost } => {
            cost
        }
    };
    let of_rules =
        rules.iter().flat_map(|rule| rule.limits.min.into_iter().chain(rule.limits.max)).map(rate);
    let of_skills =
        model.staff.iter().flat_map(|person| &person.skills).map(|ability| ability.cost);
    let dearest = of_rules.chain(of_skills).fold(1, i64::max);
    let cost = (dearest * 100).min(limits::COST);
    for limit in
        rules.iter_mut().flat_map(|rule| rule.limits.min.iter_mut().chain(&mut rule.limits.max))
    {
        if limit.penalty == Penalty::Hard {
            limit.penalty = Penalty::Linear { cost, per: 1 };
        }
    }
    rules
}
