//! Keeps out what a shorter round could make worse, and selections that tell rounds apart.
//!
//! The solver takes it that a later start, an earlier end and less pay never break a rule. Some
//! answers depend on people's hours, which stand among the rules. A model that asks for one is built
//! a second time, with the hours of the first.

use indexmap::IndexSet;

use super::rounds::spans;
use super::rules::shifts_of;
use super::{Eval, Evaluator};
use crate::check::report::At;
use crate::check::value::Ward;
use crate::diagnostic::quoted;
use crate::model::{
    Ahead, Body, Carer, DAY, Day, Gaps, Interval, Keyed, Measure, Minutes, Outline, Routing,
    Selection, ShiftSet, StaffId, Tally, limits,
};

#[derive(Default)]
pub struct Hours {
    /// From an earlier build.
    pub known: Option<Keyed<StaffId, Carer>>,
    asked: bool,
    /// For a later build, if this one had to do without.
    pub found: Option<Keyed<StaffId, Carer>>,
    selected: Vec<(Selection, ShiftSet)>,
}

const WAITING: &str = "a round could meet this just by waiting";
const NO_MINIMUM: &str = "keep only a maximum, or ask for days, as in `count(work) >= 3`";

impl Evaluator<'_> {
    pub(super) fn settle_hours(&mut self, carers: &Keyed<StaffId, Carer>) -> Eval {
        let hours = &mut self.rounds.hours;
        match &hours.known {
            Some(known) if known != carers => {
                let message = "someone's hours depend on a selection that depends on those hours";
                return Err(self.rounds.at.fault(message, "state `available` without a selection"));
            }
            None if hours.asked => hours.found = Some(carers.clone()),
            _ => {}
        }
        Ok(())
    }

    fn round(&self) -> ShiftSet {
        self.rounds.routing.iter().map(|routing| routing.shift).collect()
    }

    pub(super) fn only_rounds(&self) -> bool {
        self.rounds.routing.is_some() && self.shifts.work == self.round()
    }

    /// The present person's hours on each day that has some, as far as they are known.
    fn own_hours(&mut self) -> Vec<(Day, Interval)> {
        self.rounds.hours.asked = true;
        let own = self.rounds.hours.known.iter().filter_map(|all| all.get(self.person().index()));
        own.flat_map(|own| (0..).zip(&own.hours))
            .filter_map(|(day, it)| Some((day, (*it)?)))
            .collect()
    }

    pub(super) fn suits_rounds(&mut self, body: &Body, at: At) -> Eval {
        match body {
            _ if self.rounds.routing.is_none() => Ok(()),
            Body::Range { measure, limits, .. } => {
                self.keeps_trend(measure, limits.min.is_some(), limits.max.is_some(), at)
            }
            Body::AnyOf { arms, .. } => arms.iter().try_for_each(|arm| {
                let outcome =
                    self.keeps_trend(&arm.measure, arm.min.is_some(), arm.max.is_some(), at);
                outcome.map_err(|mut fault| {
                    if arm.condition {
                        fault.message = "a shorter round could set this condition off".into();
                        fault.help =
                            "use a condition about days, such as `count(work) <= 3`".into();
                    }
                    fault
                })
            }),
        }
    }

    fn keeps_trend(&mut self, measure: &Measure, min: bool, max: bool, at: At) -> Eval {
        let round = self.round();
        let holds = |shifts: ShiftSet| !(shifts & round).is_empty();
        let rest = (
            format!("rest has no maximum beside rounds: {WAITING}"),
            "keep only a minimum, or limit `run(off)`",
        );
        let (message, help) = match *measure {
            Measure::Hours { shifts, .. } if min && holds(shifts) => {
                (format!("hours on rounds have no minimum: {WAITING}"), NO_MINIMUM)
            }
            Measure::Hours { shifts, split: true } if holds(shifts) => {
                let hours = self.own_hours();
                self.spend(hours.len(), at)?;
                if hours.iter().all(|(day, it)| it.end <= self.calendar.midnight(day + 1)) {
                    return Ok(());
                }
                let help = "remove `split:`, or end this person's `available` hours by 24:00";
                ("the hours of a round that may pass midnight cannot be split".into(), help)
            }
            // If the round counts, it loses at least as much by a later start as that brings in.
            Measure::Ahead { span, of: Ahead::Hours(shifts) }
                if !holds(shifts) && self.can_cut_a_duty(span) =>
            {
                (
                    "a round that starts later would bring more hours into this time".into(),
                    "count the round too, or whole days, as with `within any 8 days`",
                )
            }
            Measure::Rest { after, before, .. } if max && holds(after | before) => rest,
            Measure::LongestRest if max => rest,
            Measure::Rests(Gaps { at_least, under, .. })
                if (at_least.is_some() && (max || under.is_some())) || (under.is_some() && min) =>
            {
                (
                    "a shorter round could make this count of rests worse".into(),
                    "give `rests(under: ...)` only a maximum, and `rests(at_least: ...)` only a minimum",
                )
            }
            _ => return Ok(()),
        };
        Err(at.fault(message, help))
    }

    /// Whether so much time from the start of one of the person's rounds can end before all work does.
    fn can_cut_a_duty(&mut self, span: Minutes) -> bool {
        let (hours, last) = (self.own_hours(), self.horizon.days - 1);
        let fixed = self.shifts.work.iter().filter_map(|shift| self.calendar.extent(last, shift));
        let ends = fixed.chain(hours.iter().map(|it| it.1)).map(|it| it.end);
        hours.first().zip(ends.max()).is_some_and(|(first, end)| first.1.start + span < end)
    }

    /// The same for a rule about several people.
    pub(super) fn ward_suits_rounds(&self, ward: &Ward, min: bool, at: At) -> Eval {
        let on_rounds = |tally: &Tally| !(shifts_of(tally) & self.round()).is_empty();
        let hours = |tally: &Tally| on_rounds(tally) && matches!(tally, Tally::Hours { .. });
        let compared = match ward {
            Ward::Sum(sum) => {
                let mut terms =
                    sum.terms.iter().filter(|it| it.factor != 0 && on_rounds(&it.tally));
                return terms.try_for_each(|term| match term.tally {
                    Tally::Days { skill: Some(_), .. } => Err(at.fault(
                        "no skill is filled on a round",
                        "count those who have it, as in `cover(work, by: Nurse)`",
                    )),
                    Tally::Hours { .. } if term.factor < 0 => Err(at.fault(
                        "hours on rounds cannot be subtracted, or stand on the right",
                        "add them up on the left of `<=`",
                    )),
                    Tally::Hours { .. } if min => Err(
                        at.fault(format!("hours on rounds have no minimum: {WAITING}"), NO_MINIMUM)
                    ),
                    _ => Ok(()),
                });
            }
            Ward::Spread(tally, _) => hours(tally),
            Ward::Shares(shares) => hours(&shares.tally),
            Ward::Carers(_) => false,
        };
        let message = format!("hours on rounds cannot be evened out: {WAITING}");
        let help = "share out `count(work)`, or give each person a maximum with a `squared` cost";
        if compared { Err(at.fault(message, help)) } else { Ok(()) }
    }

    /// The round, if the selection holds for all that there can be. It must not hold for just some.
    pub(super) fn round_in(&mut self, selection: Selection, at: At) -> Eval<ShiftSet> {
        let Some(routing) = self.rounds.routing.clone() else { return Ok(ShiftSet::EMPTY) };
        self.spend(self.rounds.hours.selected.len(), at)?;
        if let Some(&(_, known)) = self.rounds.hours.selected.iter().find(|it| it.0 == selection) {
            return Ok(known);
        }
        let whenever = (0..DAY).map(|start| (start, limits::ROUND));
        let mut seen = verdicts(&routing, selection, whenever);
        self.spend(DAY as usize * routing.forms.len(), at)?;
        if seen == [true; 2] {
            self.rounds.hours.asked = true;
            seen = [false; 2];
            for (day, hours) in self.kinds_of_hours(at)? {
                self.spend(DAY as usize * routing.forms.len(), at)?;
                let starts = hours.start..hours.end.min(self.calendar.midnight(day + 1));
                let starts =
                    starts.map(|start| (self.horizon.clock(day, start), hours.end - start));
                let own = verdicts(&routing, selection, starts);
                seen = [seen[0] || own[0], seen[1] || own[1]];
            }
        }
        if seen == [true; 2] {
            let name = quoted(&self.shifts.all[routing.shift].name);
            let help = match selection {
                Selection::PaidOver(_) | Selection::BreakUnder(_) | Selection::LongerThan(_) => {
                    "state lengths and breaks in the round's `works` lines, and leave this rule out; in place of a library's `all`, apply its other rules one by one"
                }
                _ => {
                    "give everyone hours that settle it, as in `available 07:00-19:00`, or leave this rule out"
                }
            };
            let message = format!("this holds for some rounds of {name} and not for others");
            return Err(at.fault(message, help));
        }
        let chosen = if seen[1] { self.round() } else { ShiftSet::EMPTY };
        self.rounds.hours.selected.push((selection, chosen));
        Ok(chosen)
    }

    /// Everyone's known hours, without those that look like others by the clock.
    fn kinds_of_hours(&mut self, at: At) -> Eval<Vec<(Day, Interval)>> {
        self.spend(self.staff.len() * self.horizon.days as usize, at)?;
        let carers = self.rounds.hours.known.iter().flat_map(|all| all.iter());
        let all = carers
            .flat_map(|own| (0..).zip(&own.hours))
            .filter_map(|(day, it)| Some((day, (*it)?)));
        let mut seen = IndexSet::new();
        let is_new = |&(day, hours): &(Day, Interval)| {
            let (opens, closes) = (self.calendar.midnight(day), self.calendar.midnight(day + 1));
            seen.insert((
                hours.start - opens,
                hours.end - opens,
                (closes - opens != DAY).then_some(day),
            ))
        };
        Ok(all.filter(is_new).collect())
    }
}

/// Whether it fails for some round, and whether it holds for some. Each start comes by the clock,
/// with the time that is left after it.
fn verdicts(
    routing: &Routing,
    selection: Selection,
    starts: impl Iterator<Item = (Minutes, Minutes)>,
) -> [bool; 2] {
    let mut seen = [false; 2];
    for (start, room) in starts {
        for form in &routing.forms {
            let spans = spans(form, routing.stretch);
            let (least, most) = (*spans.start(), room.min(*spans.end()));
            // Only `ending` can change more than once as a round grows, and it does so at its two times.
            let turns = match selection {
                Selection::Ending(times) => [times.start, times.end]
                    .map(|time| least + (time + 1 - start - least).rem_euclid(DAY)),
                _ => [least; 2],
            };
            for span in
                [least, most].into_iter().chain(turns).filter(|it| (least..=most).contains(it))
            {
                let outline =
                    Outline { start, end: start + span, paid: span - form.pause.unwrap_or(0) };
                seen[usize::from(selection.holds(outline))] = true;
            }
        }
    }
    seen
}
