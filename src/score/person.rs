//! Everything that is about one person alone: presence, skills and their rules.

use super::pattern::Matches;
use super::periods::{self, Period};
use super::reading::{Reading, price};
use super::row::Row;
use super::totals::Total;
use super::{Breach, Finding, Score, ahead, duty, round, runs};
use crate::model::{Arm, Body, Cell, Day, Measure, Penalty, Rule, Scope, ShiftId};

pub fn judge(row: &Row, score: &mut Score) {
    for (day, &cell) in (0..).zip(&row.roster.rows[row.staff]) {
        judge_cell(row, day, cell, score);
        judge_times(row, day, cell, score);
    }
    for rule in &row.person.rules {
        let periods = periods::judged(&row.model.horizon, rule.scope, &rule.on, row.present());
        match &rule.body {
            Body::Range { measure, limits, opening } => {
                let gauge = Gauge::new(row, rule.scope, measure, *opening);
                for reading in periods.iter().flat_map(|period| gauge.read(period)) {
                    reading.judge(*limits, rule.origin, Some(row.staff), score);
                }
            }
            Body::AnyOf { arms, penalty } => judge_arms(row, rule, &periods, arms, *penalty, score),
        }
    }
}

fn judge_cell(row: &Row, day: Day, cell: Cell, score: &mut Score) {
    let person = row.person;
    let ability = person.skills.iter().find(|ability| Some(ability.skill) == cell.skill);
    let (breach, origin, price) = match (row.works(day), cell.skill, ability) {
        _ if cell.shift != ShiftId::OFF && !person.present.contains(&day) => {
            (Breach::NotPresent, person.origin, None)
        }
        _ if row.model.shifts[cell.shift].is_chosen() => return,
        (false, Some(_), _) => (Breach::SkillWithoutWork, person.origin, None),
        (true, Some(_), None) => (Breach::SkillLacking, person.origin, None),
        (true, None, _) if !person.skills.is_empty() => (Breach::SkillMissing, person.origin, None),
        (true, _, Some(ability)) if ability.cost > 0 => {
            (Breach::SkillAtCost, ability.origin, Some(ability.cost))
        }
        _ => return,
    };
    let (staff, days) = (Some(row.staff), vec![day]);
    score.charge(Finding { origin, staff, days, time: None, breach, counted: None }, price);
}

fn judge_times(row: &Row, day: Day, cell: Cell, score: &mut Score) {
    let mut forbid = |origin, days, breach| {
        score.charge(
            Finding { origin, staff: Some(row.staff), days, time: None, breach, counted: None },
            None,
        );
    };
    if let Some(variant) = row.model.shifts[cell.shift].variant()
        && let Some(breach) = duty::judge(row.model, row.person, day, variant, row.duty(day))
    {
        forbid(variant.design.origin, vec![day], breach);
    }
    if let Some(routing) = row.model.routing.as_ref().filter(|it| it.shift == cell.shift) {
        for (origin, fault) in round::faults(row, routing, day) {
            forbid(origin, vec![day], Breach::Round(fault));
        }
    }
    if row.model.is_timed()
        && !row.person.is_seat()
        && row.present().contains(&day)
        && let Some((first, ..0)) = row.gap_before(day)
    {
        forbid(row.person.origin, vec![first, day], Breach::Overlap);
    }
}

/// How an arm fares in one period, from best to worst.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Fate {
    Holds,
    Pending,
    Fails,
}

fn judge_arms(
    row: &Row,
    rule: &Rule,
    periods: &[Period],
    arms: &[Arm],
    penalty: Penalty,
    score: &mut Score,
) {
    let gauges: Vec<_> =
        arms.iter().map(|arm| Gauge::new(row, rule.scope, &arm.measure, None)).collect();
    for period in periods {
        let fates = arms.iter().zip(&gauges).map(|(arm, gauge)| fate(arm, gauge.read(period)));
        let finding = || Finding {
            origin: rule.origin,
            staff: Some(row.staff),
            days: period.counted(row.known()).collect(),
            time: None,
            breach: Breach::NoAlternative,
            counted: None,
        };
        match fates.min().unwrap_or(Fate::Fails) {
            Fate::Holds => {}
            Fate::Pending => score.unjudged.push(finding()),
            Fate::Fails => score.charge(finding(), price(penalty, 1)),
        }
    }
}

fn fate(arm: &Arm, readings: Vec<Reading>) -> Fate {
    let misses = readings.into_iter().filter_map(|mut reading| {
        if arm.condition {
            (reading.past, reading.reachable) = (None, None);
        }
        reading.miss(arm.min, arm.max)
    });
    let fates = misses.map(|miss| if miss.pending { Fate::Pending } else { Fate::Fails });
    fates.max().unwrap_or(Fate::Holds)
}

/// A measure, set up to be read in the periods of one row.
struct Gauge<'a> {
    row: &'a Row<'a>,
    scope: Scope,
    measure: &'a Measure,
    opening: Option<i64>,
    matches: Matches,
}

impl<'a> Gauge<'a> {
    fn new(row: &'a Row, scope: Scope, measure: &'a Measure, opening: Option<i64>) -> Self {
        let matches = match measure {
            Measure::Matches(pattern) | Measure::Rest { matching: Some(pattern), .. } => {
                Matches::find(pattern, row)
            }
            _ => Matches::default(),
        };
        Self { row, scope, measure, opening, matches }
    }

    fn read(&self, period: &Period) -> Vec<Reading> {
        let row = self.row;
        let total = match *self.measure {
            Measure::Count(shifts) => Total::Count(shifts),
            Measure::Hours { shifts, split } => Total::Hours { shifts, split },
            Measure::Weekends { shifts, weekend } => Total::Weekends { shifts, weekend },
            Measure::Matches(_) => Total::Matches(&self.matches),
            Measure::Distinct(ref sets) => Total::Distinct(sets),
            Measure::LongestRest => Total::LongestRest,
            Measure::Run { shifts, edges } => {
                let all_known = Period { days: row.known(), on: period.on };
                let period = if self.scope == Scope::Horizon { &all_known } else { period };
                return runs::of_days(row, period, shifts, edges);
            }
            Measure::WeekendRun { shifts, weekend, edges } => {
                return runs::of_weekends(row, shifts, weekend, edges);
            }
            Measure::Rest { after, before, ref matching } => {
                let matches = matching.as_ref().map(|_| &self.matches);
                return runs::rests(row, period, after, before, matches);
            }
            Measure::HoursAs(ref skills) => return vec![duty::hours_as(row, period, skills)],
            Measure::PercentAs(ref skills) => return vec![duty::percent_as(row, period, skills)],
            Measure::Travel => return vec![round::travel(row, period)],
            Measure::Changed(shift, ref from) => {
                return vec![duty::changed(row, period, shift, from)];
            }
            Measure::Moved(ref from) => return vec![duty::moved(row, period, from)],
            Measure::Rests(gaps) => Total::Rests(gaps),
            Measure::Ahead { span, of } => {
                return Vec::from_iter(ahead::read(row, period, span, of));
            }
        };
        vec![total.read(row, period, self.opening)]
    }
}
