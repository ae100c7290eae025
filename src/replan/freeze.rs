//! Frozen days have happened. Like history, they set the state and are never blamed.
//!
//! Soft rules stay as they are, so the cost is still that of the whole roster. A hard rule gives way
//! in a period only if the frozen days make it impossible to keep there, whatever follows them.

use std::ops::Range;

use super::runs::after_run;
use super::visits;
use crate::model::{Day, DaySet, Limit, Measure, Model, Penalty, Roster, ShiftSet};
use crate::score::{Breach, Finding, score, score_person};
use crate::solve::Failure;
use crate::trial::{self, AnyRule, Effort, Pin};

/// The model with the days of `pin` held to `published`, and its hard rules eased to allow that.
pub fn freeze(
    model: &Model,
    published: &Roster,
    pin: &Pin,
    effort: Effort,
) -> Result<Model, Failure> {
    if pin.days.is_empty() {
        return Ok(model.clone());
    }
    let model = &visits::after(model, published, pin.days.end);
    let pins = [pin.shifts(model, published), pin.skills(model, published)].concat();
    let ahead = !&DaySet::range(Day::MIN + 1..pin.days.end);
    let bans = trial::hard_rules(model).filter(|rule| rule.bans(model).is_some());
    let mut past = Past {
        pinned: trial::with_only(model, bans.map(|ban| ban.on(&ahead)).chain(pins.clone())),
        scratch: trial::with_only(model, []),
        published,
        frozen: pin.days.end,
        // A low limit meant for the main search must not change what is solved.
        effort: Effort { work: effort.work.map(|work| work.max(10_000)), ..effort.for_proof() },
    };
    let mut rules = pins;
    for rule in trial::rules(model) {
        rules.extend(rule.clone().soft_part());
        match rule.hard_part() {
            Some(rule @ AnyRule::Visit(_)) => rules.push(rule),
            Some(rule) if rule.is_daily() => rules.push(rule.on(&ahead)),
            Some(rule) => rules.extend(past.ease(rule)?),
            None => {}
        }
    }
    Ok(trial::with_rules(model, rules))
}

struct Past<'a> {
    /// Only the frozen cells, and the bans on leave.
    pinned: Model,
    /// No rules at all.
    scratch: Model,
    published: &'a Roster,
    frozen: Day,
    effort: Effort<'a>,
}

impl Past<'_> {
    fn ease(&mut self, rule: AnyRule) -> Result<Vec<AnyRule>, Failure> {
        if self.breaches(&rule, self.published).is_empty() {
            return Ok(vec![rule]);
        }
        let (mut eased, mut gave_way) = (Vec::new(), false);
        for period in rule.periods(&self.scratch) {
            let part = rule.in_period(&period);
            let parts = self.ease_in(&part, &period)?;
            gave_way |= parts != [part];
            eased.extend(parts);
        }
        Ok(if gave_way { eased } else { vec![rule] })
    }

    fn ease_in(&mut self, rule: &AnyRule, period: &Range<Day>) -> Result<Vec<AnyRule>, Failure> {
        let days: Vec<Day> = rule.counted(&self.scratch, period).collect();
        let reach = self.frozen + Day::from(rule.spills());
        if days.iter().all(|&day| day < self.frozen) {
            return Ok(Vec::new());
        } else if days[0] >= reach || self.breaches(rule, self.published).is_empty() {
            return Ok(vec![rule.clone()]);
        }
        let mut alone = self.pinned.clone();
        trial::add(&mut alone, [rule.clone().priced(Penalty::Linear { cost: 1, per: 1 })]);
        let solved = self.effort.solve(&alone, None)?;
        let best = solved.best.filter(|best| Some(best.1) == solved.bound);
        let Some((best, _)) = best else { return Ok(vec![rule.clone()]) };
        let mut lost = self.breaches(rule, &best);
        let runs =
            matches!(rule.range(), Some((Measure::Run { .. } | Measure::WeekendRun { .. }, _)));
        lost.retain(|finding| !runs || finding.days[0] < self.frozen);
        Ok(match (lost.pop(), rule) {
            (None, _) => vec![rule.clone()],
            (Some(last), AnyRule::Own(staff, own)) if runs => {
                let is_on = |day, shifts: ShiftSet| shifts.contains(best.cell(*staff, day).shift);
                let rules = after_run(own, &last, is_on, self.scratch.staff[*staff].present.end);
                let rules = rules.into_iter().map(|own| AnyRule::Own(*staff, own));
                // The windows that stand for a run of weekends may have to give way in their turn.
                let mut eased = Vec::new();
                for rule in rules {
                    match rule.range() {
                        Some((Measure::Weekends { .. }, _)) => eased.extend(self.ease(rule)?),
                        _ => eased.push(rule),
                    }
                }
                eased
            }
            (Some(finding), _) => Vec::from_iter(after_total(rule.clone(), finding.breach)),
        })
    }

    /// Where a roster breaks one rule.
    fn breaches(&mut self, rule: &AnyRule, roster: &Roster) -> Vec<Finding> {
        trial::add(&mut self.scratch, [rule.clone()]);
        let verdict = match rule.staff() {
            Some(staff) => {
                let verdict = score_person(&self.scratch, roster, staff);
                self.scratch.staff[staff].rules.clear();
                verdict
            }
            None => score(&self.scratch, roster),
        };
        self.scratch.ward_rules.clear();
        let findings = verdict.violations.into_iter().map(|violation| violation.finding);
        findings
            .filter(|it| matches!(it.breach, Breach::Outside { .. } | Breach::NoAlternative))
            .collect()
    }
}

/// A maximum rises to the least that is still possible. A minimum out of reach is waived, as is an
/// either-or: to come as near as possible, someone would have to work every day that is left.
fn after_total(mut rule: AnyRule, breach: Breach) -> Option<AnyRule> {
    let Breach::Outside { value, limit, .. } = breach else { return None };
    let limits = rule.limits_mut()?;
    match value > limit {
        true => limits.max = limits.max.map(|max| Limit { value, ..max }),
        false => limits.min = None,
    }
    rule.hard_part()
}
