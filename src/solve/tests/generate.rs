//! Tiny random models that use every kind of rule.

use std::sync::Arc;

use fastrand::Rng;
use jiff::civil::date;
use jiff::tz::TimeZone;

use crate::model::*;

pub struct Size {
    pub people: usize,
    pub days: Day,
    /// Not counting the day off.
    pub shifts: usize,
    pub skills: usize,
    pub rules: usize,
    pub ward_rules: usize,
}

struct Dice<'a> {
    rng: &'a mut Rng,
    size: &'a Size,
}

pub fn model(rng: &mut Rng, size: &Size) -> Model {
    let mut dice = Dice { rng, size };
    // Around the night the clocks change, which is also near the end of a month.
    let start = date(2026, 3, dice.rng.i8(22..=31));
    let zone = TimeZone::get("Europe/Berlin").ok().filter(|_| dice.rng.bool());
    let horizon = Horizon { start, days: size.days, zone };
    let shifts = dice.shifts();
    Model {
        calendar: Calendar::new(&horizon, &shifts, 12),
        grid: None,
        routing: None,
        skills: (0..size.skills).map(|skill| format!("K{skill}")).collect(),
        staff: (0..size.people).map(|number| dice.person(number)).collect(),
        ward_rules: (0..size.ward_rules).map(|_| dice.ward_rule()).collect(),
        origins: [Origin::default()].into_iter().collect(),
        sources: Keyed::default(),
        stamps: Vec::new(),
        horizon,
        shifts,
    }
}

impl Dice<'_> {
    fn one_in(&mut self, n: u32) -> bool {
        self.rng.u32(..n) == 0
    }

    fn shifts(&mut self) -> Keyed<ShiftId, Shift> {
        let mut kinds = vec![ShiftKind::Off];
        for number in 1..=self.size.shifts {
            let start = 60 * if number == 1 { self.rng.i64(0..9) } else { self.rng.i64(16..24) };
            let end = start + 60 * self.rng.i64(4..9);
            kinds.push(match (number, self.rng.u8(..3)) {
                (3, 0) => ShiftKind::Combination(vec![ShiftId(1), ShiftId(2)]),
                (3, 1) => ShiftKind::Leave { credit: 420 },
                _ => ShiftKind::Duty(Timing::Clock {
                    start,
                    end,
                    unpaid: [0, 0, 5, 30][self.rng.usize(..4)],
                }),
            });
        }
        let named = kinds.into_iter().enumerate();
        named.map(|(number, kind)| Shift { name: format!("S{number}"), kind }).collect()
    }

    fn shift(&mut self) -> ShiftId {
        ShiftId(self.rng.u8(..=self.size.shifts as u8))
    }

    fn set(&mut self) -> ShiftSet {
        match self.rng.u8(..4) {
            0 => (1..=self.size.shifts as u8).map(ShiftId).collect(),
            1 => ShiftSet::one(self.shift()),
            _ => (0..2).map(|_| self.shift()).collect(),
        }
    }

    fn days(&mut self) -> DaySet {
        let day = self.rng.i32(-2..self.size.days);
        match self.rng.u8(..9) {
            0 => DaySet::range(day..day + self.rng.i32(1..6)),
            1 => !&DaySet::weekly(day),
            2 => &DaySet::weekly(day) | &DaySet::weekly(day + self.rng.i32(1..3)),
            _ => DaySet::all(),
        }
    }

    fn weekend(&mut self) -> Weekend {
        Weekend { first: self.rng.i32(0..7), length: self.rng.i32(1..4) }
    }

    fn scope(&mut self, sliding: bool) -> Scope {
        let (length, first) = (self.rng.i32(1..8), self.rng.i32(-3..7));
        match self.rng.u8(..10) {
            0 => Scope::DAY,
            1 | 2 if sliding => Scope::Every { length, step: self.rng.i32(1..3), first },
            3 => Scope::Every { length, step: length, first },
            4 => Scope::Every { length: length.min(3), step: 7, first },
            5 => [Scope::Month, Scope::Year][self.rng.usize(..2)],
            _ => Scope::Horizon,
        }
    }

    fn pattern(&mut self, depth: u32) -> Pattern {
        match if depth == 0 { 0 } else { self.rng.u8(..6) } {
            0 => Pattern::Cell { shifts: self.set(), days: self.days() },
            1 => Pattern::Either((0..2).map(|_| self.pattern(depth - 1)).collect()),
            2 => {
                let min = self.rng.u32(..3);
                let max = Some(min + self.rng.u32(1..2)).filter(|_| self.rng.bool());
                Pattern::Repeat { body: Box::new(self.pattern(depth - 1)), min, max }
            }
            _ => {
                Pattern::Sequence((0..self.rng.u8(2..4)).map(|_| self.pattern(depth - 1)).collect())
            }
        }
    }

    fn penalty(&mut self, unit: i64) -> Penalty {
        let cost = self.rng.i64(1..7) * [1, 5, 20][self.rng.usize(..3)];
        let per = if unit > 1 && !self.one_in(6) {
            60
        } else {
            1 + i64::from(unit == 1 && self.one_in(6))
        };
        match self.rng.u8(..8) {
            0 | 1 => Penalty::Hard,
            2 if unit == 1 || per > 1 => Penalty::Squared { cost, per },
            3 => Penalty::Once { cost },
            _ => Penalty::Linear { cost, per },
        }
    }

    fn limits(&mut self, unit: i64) -> Limits {
        let min = self.rng.i64(0..4);
        let max = min + self.rng.i64(0..3);
        let [min, max] =
            [min, max].map(|n| Some(Limit { value: n * unit, penalty: self.penalty(unit) }));
        match self.rng.u8(..4) {
            0 => Limits { min, max: None },
            1 => Limits { min: None, max },
            2 => Limits {
                min: None,
                max: max.map(|max| Limit { value: max.value / unit / 3 * unit, ..max }),
            },
            _ => Limits { min, max },
        }
    }

    fn limits_of(&mut self, measure: &Measure, unit: i64) -> Limits {
        let Measure::Ahead { of, .. } = measure else { return self.limits(unit) };
        let limit = Some(Limit { value: self.rng.i64(1..6) * unit, penalty: self.penalty(unit) });
        match of {
            Ahead::Hours(_) => Limits { min: None, max: limit },
            _ => Limits { min: limit, max: None },
        }
    }

    /// A measure, and a typical amount of it. The first seven are totals.
    fn measure(&mut self, kinds: u8) -> (Measure, i64) {
        let (shifts, weekend) = (self.set(), self.weekend());
        let edges = Edges { closed_start: self.one_in(3), closed_end: self.one_in(3) };
        match self.rng.u8(..kinds) {
            0 => (Measure::Count(shifts), 1),
            1 => (Measure::Hours { shifts, split: self.rng.bool() }, 400),
            2 => (Measure::Weekends { shifts, weekend }, 1),
            3 => (Measure::Matches(Arc::new(self.pattern(2))), 1),
            4 => (Measure::Distinct(vec![shifts, self.set(), self.set()]), 1),
            5 => (Measure::LongestRest, 900),
            6 => {
                let [at_least, under] = [0..20, 8..60]
                    .map(|hours| Some(60 * self.rng.i64(hours)).filter(|_| self.rng.bool()));
                let day_off = self.rng.bool();
                (Measure::Rests(Gaps { after: shifts, at_least, under, day_off }), 1)
            }
            7 => (Measure::Rest { after: shifts, before: self.set(), matching: None }, 700),
            8 => {
                let (every, pattern) =
                    ((0..=self.size.shifts as u8).map(ShiftId).collect(), self.pattern(2));
                let after = if self.rng.bool() { every } else { shifts };
                (Measure::Rest { after, before: every, matching: Some(Arc::new(pattern)) }, 900)
            }
            9 | 10 => {
                let total = Ahead::TotalRest { pieces: 60 * self.rng.i64(0..24) };
                let of = [Ahead::Hours(shifts), Ahead::LongestRest, total][self.rng.usize(..3)];
                let unit = if of == Ahead::Hours(shifts) { 250 } else { 700 };
                (Measure::Ahead { span: 60 * self.rng.i64(1..100), of }, unit)
            }
            11..14 => (Measure::Run { shifts, edges }, 1),
            _ => (Measure::WeekendRun { shifts, weekend, edges }, 1),
        }
    }

    fn rule(&mut self) -> Rule {
        let body = if self.one_in(7) {
            let arms = (0..2).map(|_| {
                let condition = self.one_in(3);
                let (measure, unit) = self.measure(if condition { 7 } else { 14 });
                let Limits { min, max } = self.limits_of(&measure, unit);
                Arm { measure, min: min.map(|it| it.value), max: max.map(|it| it.value), condition }
            });
            Body::AnyOf { arms: arms.collect(), penalty: self.penalty(1) }
        } else {
            let (measure, unit) = self.measure(15);
            let opens = matches!(
                measure,
                Measure::Count(_)
                    | Measure::Hours { .. }
                    | Measure::Weekends { .. }
                    | Measure::Matches(_)
            );
            let opening = Some(self.rng.i64(0..4) * unit).filter(|_| opens && self.one_in(4));
            Body::Range { limits: self.limits_of(&measure, unit), measure, opening }
        };
        let (measures, sliding) = match &body {
            Body::Range { measure, opening, .. } => (vec![measure], opening.is_none()),
            Body::AnyOf { arms, .. } => (arms.iter().map(|arm| &arm.measure).collect(), true),
        };
        let (mut scope, mut on) = (self.scope(sliding), self.days());
        for measure in measures {
            match measure {
                Measure::WeekendRun { .. } => (scope, on) = (Scope::Horizon, DaySet::all()),
                Measure::LongestRest => on = DaySet::all(),
                Measure::Ahead { .. } => {
                    let length = self.rng.i32(2..6);
                    (scope, on) = (Scope::Every { length, step: 1, first: 0 }, DaySet::all());
                }
                _ => {}
            }
        }
        Rule { origin: OriginId(0), scope, on, body }
    }

    fn person(&mut self, number: usize) -> Person {
        let days = self.size.days;
        let present = if days > 2 && self.one_in(6) {
            self.rng.i32(0..2)..days - self.rng.i32(0..2)
        } else {
            0..days
        };
        let history = if present.start > 0 { 0 } else { [0, 1, 3, 12][self.rng.usize(..4)] };
        let skills = (0..self.size.skills as u16).filter_map(|skill| {
            let cost = if self.one_in(4) { self.rng.i64(1..4) } else { 0 };
            (!self.one_in(4)).then_some(Ability {
                skill: SkillId(skill),
                cost,
                origin: OriginId(0),
            })
        });
        Person {
            pool: None,
            name: format!("P{number}"),
            origin: OriginId(0),
            contract: None,
            skills: skills.collect(),
            history: (0..history).map(|_| self.shift()).collect(),
            present,
            rules: (0..self.size.rules).map(|_| self.rule()).collect(),
            weekend: Weekend { first: 5, length: 2 },
        }
    }

    fn people(&mut self) -> Arc<[StaffId]> {
        let left_out = Some(self.rng.usize(..self.size.people))
            .filter(|_| self.size.people > 1 && self.one_in(3));
        (0..self.size.people)
            .filter(|&it| Some(it) != left_out)
            .map(|it| StaffId(it as u32))
            .collect()
    }

    fn tally(&mut self) -> (Tally, i64) {
        let shifts = self.set();
        match self.rng.u8(..7) {
            0 => (Tally::Hours { shifts }, 400),
            1 => (Tally::Weekends { shifts, weekend: self.weekend() }, 1),
            2..5 if self.size.skills > 0 => {
                let skill = Some(SkillId(self.rng.u16(..self.size.skills as u16)));
                (Tally::Days { shifts, skill }, 1)
            }
            _ => (Tally::Days { shifts, skill: None }, 1),
        }
    }

    fn ward_rule(&mut self) -> WardRule {
        let ((tally, unit), people) = (self.tally(), self.people());
        let (mut limits, mut scope) = (self.limits(unit), self.scope(true));
        let mut terms = vec![Term { factor: 1, people: Arc::clone(&people), tally }];
        let quantity = match self.rng.u8(..8) {
            0 => Quantity::Spread { tally, people },
            1 => {
                let members = people.iter().map(|&staff| {
                    let Limits { min, max } = self.limits(unit);
                    Member { staff, min: min.map(|it| it.value), max: max.map(|it| it.value) }
                });
                Quantity::Worst { tally, members: members.collect() }
            }
            2 | 3 => {
                terms.push(Term { factor: self.rng.i64(-2..3), people: self.people(), tally });
                Quantity::Sum(terms)
            }
            4 => Quantity::Sum(terms),
            _ => {
                scope = Scope::DAY;
                limits.min = limits.min.map(|min| Limit { value: min.value.min(unit), ..min });
                Quantity::Sum(terms)
            }
        };
        if !matches!(quantity, Quantity::Sum(_)) {
            let value = self.rng.i64(0..2) * unit;
            limits = Limits { min: None, max: Some(Limit { value, penalty: self.penalty(unit) }) };
        }
        WardRule { origin: OriginId(0), scope, on: self.days(), quantity, limits }
    }
}
