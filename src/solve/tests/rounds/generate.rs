//! Tiny random models with rounds, as source text.
//!
//! A day's work lies within a few minutes, so that every start and end can be tried. Limits on rest
//! are thus a few minutes off whole days.

use fastrand::Rng;

use crate::model::Model;
use crate::solve::tests::written::{Dice, accepted};

#[derive(Clone, Copy)]
pub struct Size {
    pub days: i64,
    pub named: usize,
    /// Of the pool, if there is one.
    pub seats: usize,
    pub visits: usize,
    /// The minutes that hold a day's work.
    pub open: i64,
    /// The most by which a window's last start follows its first.
    pub window: i64,
    /// How many of each person's rules look past one day.
    pub lasting: usize,
}

struct Writer<'a> {
    rng: &'a mut Rng,
    size: Size,
    /// The clock time at which work can begin.
    first: i64,
    has_desk: bool,
    has_leave: bool,
}

pub fn model(rng: &mut Rng, size: Size) -> (String, Model) {
    accepted(|| text(rng, size))
}

fn text(rng: &mut Rng, size: Size) -> String {
    let first = if rng.u8(..5) == 0 { 1440 - size.open * 2 / 3 } else { 480 };
    let [has_desk, has_leave] = [5, 5].map(|n| size.days > 1 && rng.u8(..n) == 0);
    let mut writer = Writer { rng, size, first, has_desk, has_leave };
    let mut lines = vec![
        "use std.eu.working_time\nuse std.ward".into(),
        format!("horizon 2027-03-01..2027-03-01 + {}", size.days - 1),
        writer.round(),
    ];
    if has_desk {
        let start = writer.rng.i64(0..size.open / 2);
        lines.push(format!("shift Desk {}-{}", writer.clock(start), writer.clock(start + 3)));
        lines.push(format!("prefer cover(Desk) >= 1 cost {}", writer.rng.u8(1..12)));
    }
    lines.extend(has_leave.then(|| "leave Away credits 4min".into()));
    lines.extend(writer.places());
    lines.extend((0..size.named).map(|number| writer.person(number)));
    if size.seats > 0 {
        let lasting = writer.maybe(4, Writer::lasting);
        lines.push(format!("pool Q up to {}", size.seats));
        lines.push(format!("for Q {{\n{}\n{lasting}\n}}", writer.terms()));
    }
    lines.extend((0..size.visits).map(|number| writer.visit(number)));
    if size.named + size.seats > 1 {
        lines.push(writer.maybe(3, Writer::between));
    }
    lines.join("\n")
}

impl Dice for Writer<'_> {
    fn rng(&mut self) -> &mut Rng {
        self.rng
    }
}

impl Writer<'_> {
    fn clock(&self, minute: i64) -> String {
        let time = (self.first + minute) % 1440;
        format!("{:02}:{:02}", time / 60, time % 60)
    }

    fn date(&mut self) -> String {
        format!("2027-03-0{}", self.rng.i64(1..=self.size.days))
    }

    fn round(&mut self) -> String {
        let open = self.size.open;
        let (short, pause) = (self.rng.i64(open / 4..=open * 2 / 3), self.rng.i64(1..3));
        let (least, long) = (self.rng.i64(0..=short), self.rng.i64(short..=open));
        let forms = match self.rng.u8(..7) {
            0 => String::new(),
            1 => format!("works {least}min..{long}min"),
            2 => format!("works {least}min..{long}min breaks {pause}min"),
            3 => format!(
                "works {least}min..{short}min; works {}min..{long}min breaks 1min
                 works {long}min..{open}min breaks 3min",
                self.rng.i64(0..=long)
            ),
            _ => format!("works 0min..{short}min; works {short}min..{open}min breaks {pause}min"),
        };
        let stretch = self.maybe(2, |it| format!("stretch {}min", short + it.rng.i64(0..2)));
        let load = self.maybe(4, |it| format!("load {}", it.rng.u8(3..9)));
        format!("round Round {{\n{forms}\n{stretch}\n{load}\n}}")
    }

    fn places(&mut self) -> Vec<String> {
        let clients = (0..self.size.visits).map(|it| format!("C{it}"));
        let names: Vec<String> = clients.chain(["Office".into()]).collect();
        let mut lines: Vec<String> = names.iter().map(|name| format!("place {name}")).collect();
        for from in &names {
            let ways = names.iter().filter(|&to| to != from).map(|to| {
                format!("travel from {from} to {to} takes {}min", self.pick(&[0, 0, 1, 1, 1, 2, 4]))
            });
            lines.push(ways.collect::<Vec<_>>().join("; "));
        }
        lines
    }

    fn visit(&mut self, number: usize) -> String {
        let Size { days, named, open, window, .. } = self.size;
        let client = if self.one_in(6) { 0 } else { number };
        let first = self.first + self.rng.i64(1..open - 3);
        let last = first + self.rng.i64(0..=window);
        let when = match self.rng.u8(..5) {
            _ if days == 1 => String::new(),
            0 if days < 5 => format!("times {}", self.rng.i64(1..days)),
            1 if days < 5 => String::new(),
            _ => format!("on {} | {}", self.date(), self.date()),
        };
        let by = self.maybe(4, |it| match named > 0 && named + it.size.seats > 1 {
            true => format!("by !P{}", it.rng.usize(..named)),
            false => String::new(),
        });
        let optional = if named + self.size.seats > 1 { 3 } else { 1 };
        let cost = self.maybe(optional, |it| format!("cost {}", it.rng.u8(..40)));
        format!(
            "visit C{client} lasts {}min starts {first}min..{last}min load {} {when} {by} {cost}",
            self.pick(&[1, 1, 2, 3]),
            self.rng.u8(..4),
        )
    }

    /// Where and when someone works, and what a day of it costs.
    fn terms(&mut self) -> String {
        let (from, until) = (self.pick(&[0, 0, 1]), self.size.open - self.pick(&[0, 0, 1]));
        let length = self.rng.i64(2..self.size.open);
        let lines = [
            format!("available {}-{}", self.clock(from), self.clock(until)),
            self.maybe(2, |it| format!("base {}", it.pick(&["Office", "Office", "C0"]))),
            self.pick(&[
                "",
                "pay 1 per 1min",
                "pay 1 per 1min",
                "pay 3 per 1min",
                "pay 3 per 2min",
            ])
            .into(),
            self.maybe(3, |it| format!("pay {}", it.rng.u8(1..12))),
            self.maybe(4, |it| format!("pay {} per 1min of travel", it.rng.u8(1..4))),
            self.maybe(4, |it| it.rule(&format!("hours(work) <= {length}min per day"), true)),
        ];
        lines.join("\n")
    }

    fn person(&mut self, number: usize) -> String {
        let mut lines = vec![format!("staff P{number}")];
        if self.size.days > 1 && self.has_desk && self.one_in(2) {
            lines.push(format!(
                "history P{number}: {}",
                self.pick(&["Desk", "Desk off", "off Desk Desk"])
            ));
        }
        lines.push(format!("for P{number} {{\n{}", self.terms()));
        if self.has_leave && self.one_in(2) {
            lines.push(format!("grant Away on {}", self.date()));
        }
        lines.extend((0..self.size.lasting).map(|_| self.lasting()));
        lines.join("\n") + "\n}"
    }

    /// Hard, or with any form of cost.
    fn rule(&mut self, range: &str, is_timed: bool) -> String {
        let unit = if is_timed { self.pick(&[" per 1min", " per 2min"]) } else { "" };
        let cost = self.rng.u8(1..9);
        match self.rng.u8(..8) {
            0..4 => format!("require {range}"),
            4 if !range.contains(" or ") => format!("prefer {range} cost {cost}{unit} squared"),
            5 if !range.contains(" or ") => format!("prefer {range} cost {cost} once"),
            _ => format!("prefer {range} cost {cost}{unit}"),
        }
    }

    fn lasting(&mut self) -> String {
        let Size { days, open, .. } = self.size;
        let [day, two] = [1440, 2880].map(|whole| whole - self.rng.i64(-1..open * 2 / 3));
        let hours = self.rng.i64(3..=open * days / 2 + 3);
        let scope = self.pick(&["", "per 2 days", "within any 2 days", "within any 3 days"]);
        let (range, is_timed) = match self.rng.u8(..24) {
            0..5 => (format!("rest() >= {day}min"), true),
            5 => (format!("rests(under: {day}min) <= {} {scope}", self.rng.u8(..2)), false),
            6 => (format!("rests(at_least: {two}min, day_off: true) >= 1"), false),
            7 => (format!("rests(at_least: {two}min) >= 1 or matches(off@Mon) >= 1"), false),
            8 => {
                (format!("longest_rest() >= {}min within any 3 days", self.pick(&[day, two])), true)
            }
            9 => (format!("longest_rest(next: 50h) >= {}min", self.pick(&[day, two])), true),
            10 => (format!("total_rest(at_least: {day}min, next: 48h) >= {}min", two - 3), true),
            11 => {
                let span = self.pick(&[day + open / 2, two + open / 2, 7 * 1440]);
                (format!("hours(work, next: {span}min) <= {hours}min"), true)
            }
            12 | 13 => (format!("hours(work | leave) <= {hours}min {scope}"), true),
            14 => (format!("hours(work) <= {}min or count(work) <= 1 {scope}", hours), false),
            15 => (
                format!("travel() <= {}min {}", self.rng.u8(1..5), self.pick(&["", "per day"])),
                true,
            ),
            16 => (
                format!(
                    "run({}) {}",
                    self.pick(&["work", "off", "Round"]),
                    self.pick(&["<= 1", "<= 2", ">= 2"])
                ),
                false,
            ),
            17 => (format!("count(Round) {} {scope}", self.pick(&["<= 1", "<= 2", ">= 1"])), false),
            18 => (format!("rest(matching: work work work) >= {day}min"), true),
            19 => (format!("hours(work, split: true) <= {hours}min {scope}"), true),
            20 => {
                return format!(
                    "avoid {} cost {}",
                    self.pick(&["Round off Round", "work work", "off"]),
                    self.rng.u8(1..9)
                );
            }
            other => {
                let rule = match other {
                    21 => format!("ward.daily_rest({day}min)"),
                    22 => format!("working_time.weekly_rest(least: {two}min)"),
                    _ => format!("ward.weekly_hours({hours}min)"),
                };
                return format!("apply {rule}");
            }
        };
        self.rule(&range, is_timed)
    }

    fn between(&mut self) -> String {
        let cost = self.rng.u8(1..15);
        match self.rng.u8(..6) {
            0 => "require carers(C0) <= 1".into(),
            1 | 2 => {
                format!("prefer carers(C{}) <= {} cost {cost}", self.rng.u8(..2), self.rng.u8(..2))
            }
            3 => {
                let most = self.rng.i64(4..self.size.open * 2);
                self.rule(&format!("hours(work, by: everyone) <= {most}min"), true)
            }
            _ => {
                let range = self.pick(&["<= 1", ">= 1", "== 2"]);
                self.rule(&format!("cover(Round) {range}"), false)
            }
        }
    }
}
