//! Declaring the round, and where and when each person's rounds are made.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::RangeInclusive;

use super::blame::Effect;
use super::places::Map;
use super::trends::Hours;
use super::visits::Visits;
use super::{Eval, Evaluator};
use crate::check::program::{Block, Expr, Pass};
use crate::check::report::{At, Fault};
use crate::diagnostic::quoted;
use crate::model::{
    Carer, DAY, Day, Form, Interval, Keyed, Minutes, PlaceId, Routing, ShiftKind, StaffId, Travel,
    duration, limits,
};
use crate::syntax::tree::{Route, Term};

/// All that is gathered for a model with rounds.
#[derive(Default)]
pub struct Rounds {
    /// It gets its places, visits and carers in the end.
    pub routing: Option<Routing>,
    pub at: At,
    /// The lines of the round whose block is being run.
    pub lines: Option<Lines>,
    pub map: Map,
    pub visits: Visits,
    pub hours: Hours,
}

#[derive(Default)]
pub struct Lines {
    forms: Vec<(Form, At)>,
    stretch: Option<(Minutes, At)>,
    load: Option<(i64, At)>,
}

/// What one person's rules say of their rounds.
#[derive(Default)]
pub struct Outings {
    base: Option<(PlaceId, At)>,
    available: Option<BTreeMap<Day, (Interval, At)>>,
    /// The days before leave.
    pub eves: BTreeSet<Day>,
}

/// From the start to the end of the shortest and of the longest round of a form.
pub fn spans(form: &Form, stretch: Option<Minutes>) -> RangeInclusive<Minutes> {
    let (pause, stretches) = form.pause.map_or((0, 1), |pause| (pause, 2));
    let most = stretch.map_or(limits::ROUND, |most| stretches * most).min(*form.paid.end());
    pause + (*form.paid.start()).max(1)..=pause + most
}

impl Evaluator<'_> {
    pub(super) fn declare_round(&mut self, at: At, name: &Expr, body: &Block) -> Eval {
        if self.rounds.routing.is_some() {
            let fault = at.fault("a model has at most one round", "give one several `works` lines");
            return Err(fault.after(self.report.place(self.rounds.at)));
        } else if self.grid.is_some() {
            let help =
                "remove the `period` and any designed shift; a round's times are whole minutes";
            return Err(at.fault("a model with a `period` has no round", help));
        }
        self.rounds.lines = Some(Lines::default());
        self.run(body, Pass::Shifts);
        let Lines { forms, stretch, load } = self.rounds.lines.take().unwrap_or_default();
        let (stretch, load) = (stretch.map(|it| it.0), load.map(|it| it.0));
        if let Some((_, at)) = forms.iter().find(|it| spans(&it.0, stretch).is_empty()) {
            let help = "allow a longer stretch, add a break, or remove this line";
            return Err(at.fault("no round fits this line, as it would pass its `stretch`", help));
        }
        let mut forms: Vec<Form> = forms.into_iter().map(|it| it.0).collect();
        if forms.is_empty() {
            forms.push(Form { paid: 0..=self.furthest(), pause: None });
        }
        self.declare_shift(name, vec![ShiftKind::Round])?;
        let longest = forms.iter().map(|form| *spans(form, stretch).end());
        self.shifts.longest = longest.fold(self.shifts.longest, Minutes::max);
        let origin = self.origin(at)?;
        self.note(origin, Effect::Applies);
        self.rounds.at = at;
        self.rounds.routing = self.shifts.all.ids().last().map(|shift| Routing {
            shift,
            origin,
            forms,
            stretch,
            load,
            places: Keyed::default(),
            travel: Travel::default(),
            visits: Keyed::default(),
            carers: Keyed::default(),
        });
        Ok(())
    }

    pub(super) fn round_term(&mut self, at: At, term: &Term<Expr>) -> Eval {
        let (word, first) = match term {
            Term::Works { work, breaks, .. } => {
                let (least, most) = self.length_range(work)?;
                let paid = self.time_from(0, least, work.at)?..=self.time_from(1, most, work.at)?;
                let pause = breaks.first().map(|it| self.some_time(it)).transpose()?;
                let forms = &mut self.rounds.lines.get_or_insert_default().forms;
                if forms.len() == limits::FORMS {
                    return Err(self.too_many(at, limits::FORMS, "`works` lines in its round"));
                }
                forms.push((Form { paid, pause }, at));
                return Ok(());
            }
            Term::Stretch(most) => {
                let most = self.some_time(most)?;
                ("stretch", self.rounds.lines.get_or_insert_default().stretch.replace((most, at)))
            }
            Term::Load(most) => {
                let most = self.load(most)?;
                ("load", self.rounds.lines.get_or_insert_default().load.replace((most, at)))
            }
            _ => unreachable!("the types allow no other line in a round"),
        };
        first.map_or(Ok(()), |(_, first)| Err(at.twice(word, self.report.place(first))))
    }

    /// How long after its day's midnight a round can end.
    pub(super) fn furthest(&self) -> Minutes {
        if self.horizon.days == 1 { limits::ROUND } else { 2 * DAY }
    }

    /// A time that is at least `least`, and that a round could hold.
    pub(super) fn time_from(&self, least: Minutes, time: Minutes, at: At) -> Eval<Minutes> {
        let most = self.furthest();
        if (least..=most).contains(&time) {
            return Ok(time);
        }
        let help = match time > most && most < limits::ROUND {
            true => {
                "check the unit; only a horizon of one day has times past the end of the next day"
            }
            false => "check the value and its unit",
        };
        Err(at.fault(
            format!("this must lie between `{}` and `{}`", duration(least), duration(most)),
            help,
        ))
    }

    pub(super) fn some_time(&mut self, expr: &Expr) -> Eval<Minutes> {
        let time = self.number(expr)?;
        self.time_from(1, time, expr.at)
    }

    pub(super) fn load(&mut self, expr: &Expr) -> Eval<i64> {
        Some(self.number(expr)?).filter(|load| (0..=limits::VALUE).contains(load)).ok_or_else(
            || {
                let message = format!("a load lies between 0 and {}", limits::VALUE);
                expr.at.fault(message, "check the value, or use a larger unit")
            },
        )
    }

    pub(super) fn need_round(&self, what: &str, at: At) -> Eval<&Routing> {
        self.after(Pass::Combinations, at)?;
        let help = match self.grid {
            Some(_) => {
                "a model with a `period` has none; to keep someone's hours free, write it like `forbid overlapping(14:00-24:00)`"
            }
            None => "declare one, as in `round Round { works 0min..8h }`",
        };
        self.rounds.routing.as_ref().ok_or_else(|| at.fault(format!("{what} needs a round"), help))
    }

    /// Once all shifts and places are declared.
    pub(super) fn close_round(&mut self) -> Eval {
        self.rounds.map.close();
        if self.rounds.routing.is_none() {
            return Ok(());
        }
        self.shifts.no_clock.iter().next().map_or(Ok(()), |shift| {
            let name = self.shift_name(shift);
            let message = format!("beside a round, the shift {name} needs clock times");
            Err(self.rounds.at.fault(message, "declare them after its name, as in `07:00-15:30`"))
        })
    }

    pub(super) fn route(&mut self, at: At, route: &Route<Expr>) -> Eval {
        if !matches!(route, Route::Place { .. }) {
            self.need_round("this", at)?;
        }
        match route {
            Route::Place { name, point } => self.declare_place(name, point.as_ref()),
            Route::Speed { distance, per } => self.set_speed(at, distance, per),
            Route::Travel { from, to, takes } => self.set_travel(at, from, to, takes),
            Route::Visit(visit) => self.declare_visit(at, visit),
            Route::Base(place) => {
                let (place, person) = (self.place(place, "place")?, self.person());
                match self.terms[person].outings.base.replace((place, at)) {
                    Some((other, first)) if other != place => Err(self.clash(at, first, "a base")),
                    _ => Ok(()),
                }
            }
            Route::Available { times, on } => self.set_hours(at, times, on.as_ref()),
        }
    }

    fn clash(&self, at: At, first: At, what: &str) -> Fault {
        let name = quoted(&self.staff[self.person()].name);
        let help = "keep one of the two; a block such as `for !Ada { ... }` leaves someone out";
        at.fault(format!("{name} already has {what}"), help).after(self.report.place(first))
    }

    fn set_hours(&mut self, at: At, times: &Expr, on: Option<&Expr>) -> Eval {
        let (from, to) = self.eval(times)?.pair();
        if to <= from {
            return Err(times
                .at
                .fault("these hours do not end after they start", "write the start first"));
        } else if from >= DAY {
            return Err(times
                .at
                .fault("these hours start after their day", "give them for the next day"));
        }
        let (from, to) = (self.time_from(0, from, times.at)?, self.time_from(0, to, times.at)?);
        let on = self.days_or_all(on)?;
        let (days, person): (Vec<Day>, _) = (self.days_in(&on).collect(), self.person());
        self.spend(4 * days.len(), at)?;
        self.terms[person].outings.available.get_or_insert_default();
        for day in days {
            let [start, end] = [from, to].map(|time| self.horizon.elapsed(day, time));
            let (hours, all) = (Interval { start, end }, &mut self.terms[person].outings.available);
            if let Some((other, first)) = all.get_or_insert_default().insert(day, (hours, at))
                && other != hours
            {
                let what = format!("other hours on {}", self.horizon.date(day));
                return Err(self.clash(at, first, &what));
            }
        }
        Ok(())
    }

    fn carer(&self, person: StaffId) -> Carer {
        let Outings { base, available, eves } = &self.terms[person].outings;
        let midnight = |day| self.calendar.midnight(day);
        let hours = |day: Day| {
            let mut hours = match available {
                Some(days) => days.get(&day)?.0,
                None => Interval { start: midnight(day), end: midnight(day + 1) },
            };
            if eves.contains(&day) {
                hours.end = hours.end.min(midnight(day + 1));
            }
            let begins = hours.start < hours.end.min(midnight(day + 1));
            (begins && self.staff[person].present.contains(&day)).then_some(hours)
        };
        Carer { base: base.map(|it| it.0), hours: (0..self.horizon.days).map(hours).collect() }
    }

    /// Puts the routing together, while each pool is still one person.
    pub(super) fn finish_rounds(&mut self) -> Eval {
        let Some(mut routing) = self.rounds.routing.take() else { return Ok(()) };
        routing.carers = self.staff.ids().map(|person| self.carer(person)).collect();
        self.settle_hours(&routing.carers)?;
        (routing.places, routing.travel) = self.rounds.map.finish();
        routing.visits = std::mem::take(&mut self.rounds.visits.all);
        self.check_ways(&routing)?;
        self.check_clients(&routing);
        self.rounds.routing = Some(routing);
        Ok(())
    }
}
