//! Tiny random models with designed shifts, as source text. Times are counted in periods.

use fastrand::Rng;

use crate::model::Model;
use crate::solve::tests::written::{Dice, accepted};

#[derive(Clone, Copy)]
pub struct Size {
    pub days: i64,
    pub named: usize,
    /// Of the pool, if there is one.
    pub seats: usize,
    pub skills: usize,
    pub starts: i64,
    /// The periods of work in the longest duty.
    pub work: i64,
    pub breaks: usize,
    pub rules: usize,
    pub demands: usize,
}

struct Writer<'a> {
    rng: &'a mut Rng,
    size: Size,
    /// The hours in a period.
    period: i64,
    /// The earliest start.
    first: i64,
    /// The names of the shifts of work.
    shifts: Vec<&'static str>,
    people: Vec<String>,
    lines: Vec<String>,
}

/// A text that `check` accepts, and its model.
pub fn model(rng: &mut Rng, size: Size) -> (String, Model) {
    accepted(|| text(rng, size))
}

fn text(rng: &mut Rng, size: Size) -> String {
    // The clocks change in the night before the second day, or the third.
    let zoned = rng.u8(..5) == 0;
    let date = ["2026-03-27", "2026-03-28", "2026-10-24"][rng.usize(..3)];
    let period = if zoned { 1 } else { [1, 2, 3, 4, 4, 6][rng.usize(..6)] };
    let first = if zoned || rng.bool() { 24 / period - rng.i64(0..4) } else { rng.i64(0..6) };
    let wraps = size.named == 0 && rng.u8(..3) == 0;
    let zone = if zoned { "zone \"Europe/Berlin\"" } else { "" };
    let lines = vec![
        format!("horizon {date}..{date} + {} {zone}", size.days - 1),
        format!("period {period}h {}", if wraps { "wraps" } else { "" }),
    ];
    let mut writer =
        Writer { rng, size, period, first, shifts: Vec::new(), people: Vec::new(), lines };
    writer.shifts();
    writer.people(wraps);
    for _ in 0..size.demands {
        let demand = writer.demand();
        writer.lines.push(demand);
    }
    writer.lines.join("\n")
}

impl Dice for Writer<'_> {
    fn rng(&mut self) -> &mut Rng {
        self.rng
    }
}

impl Writer<'_> {
    fn clock(&self, slot: i64) -> String {
        format!("{:02}:00", (slot * self.period).rem_euclid(24))
    }

    fn length(&mut self, least: i64, most: i64) -> String {
        format!("{}h", self.period * self.rng.i64(least..=most.max(least)))
    }

    fn slot(&mut self) -> i64 {
        self.first + self.rng.i64(0..self.size.starts + self.size.work - 1)
    }

    fn times_from(&self, start: i64, length: i64) -> String {
        match length < 24 / self.period {
            true => format!("{}-{}", self.clock(start), self.clock(start + length)),
            false => "00:00-24:00".into(),
        }
    }

    fn times(&mut self) -> String {
        let (start, length) = (self.slot(), self.rng.i64(1..=self.size.work));
        self.times_from(start, length)
    }

    fn day(&mut self) -> String {
        format!("first_day + {}", self.rng.i64(0..self.size.days))
    }

    fn on(&mut self) -> String {
        self.maybe(3, |it| format!("on {}", it.day()))
    }

    fn skill(&mut self) -> String {
        format!("K{}", self.rng.usize(..self.size.skills))
    }

    fn shifts(&mut self) {
        self.lines.extend((0..self.size.skills).map(|skill| format!("skill K{skill}")));
        self.design("A", self.size.starts);
        if self.one_in(6) {
            self.design("B", 1);
        }
        if self.one_in(3) {
            let (times, unpaid) = (self.times(), self.maybe(3, |_| "unpaid 30min".into()));
            self.lines.push(format!("shift F {times} {unpaid}"));
            self.shifts.push("F");
        }
    }

    fn design(&mut self, name: &'static str, starts: i64) {
        let (work, period) = (self.size.work, self.period);
        let first = if name == "A" { self.first } else { self.slot() };
        let (earliest, latest) = (self.clock(first), self.clock(first + starts - 1));
        let joint = if latest < earliest { "-" } else { ".." };
        let mut lines = vec![format!("starts {earliest}{joint}{latest}")];
        if self.size.breaks == 0 || self.one_in(2) {
            let most = if self.size.breaks == 0 { work } else { self.rng.i64(1..=work) };
            lines.push(format!(
                "works {}..{}h",
                self.length(most - 2.min(most - 1), most),
                most * period
            ));
        }
        for count in 1..=self.size.breaks {
            let breaks: Vec<_> = (0..count).map(|_| self.length(1, 2)).collect();
            let least = self.length(count as i64 + 1, work);
            lines.push(format!("works {least}..{}h breaks {}", work * period, breaks.join(", ")));
        }
        lines.push(self.maybe(3, |it| {
            format!("stretch {}..{}", it.length(1, 2), it.length(2.max(work - 2), work))
        }));
        lines.push(self.maybe(3, |_| format!("block {}h", 2 * period)));
        if self.one_in(6) {
            let (later, length) = (self.rng.i64(0..2), self.rng.i64(work..work + 3));
            let on = self.on();
            lines.push(format!("open {} {on}", self.times_from(first + later, length)));
        }
        self.lines.push(format!("shift {name} {{\n  {}\n}}", lines.join("\n  ")));
        self.shifts.push(name);
    }

    fn people(&mut self, wraps: bool) {
        let leave = self.size.named > 0 && self.one_in(6);
        self.lines.extend(leave.then(|| "leave L credits 4h".into()));
        for number in 0..self.size.named {
            let (name, skills) = (format!("P{number}"), self.skills());
            let late = self.size.days > 1 && self.one_in(10);
            let from = if late { "from first_day + 1" } else { "" };
            self.lines.push(format!("staff {name} {skills} {from}"));
            if !late && self.one_in(3) {
                let past = if self.shifts.contains(&"F") { ["F", "F", "off"] } else { ["off"; 3] };
                let past = [(); 2].map(|()| self.pick(&past)).join(" ");
                self.lines.push(format!("history {name}: {past}"));
            }
            if leave && self.one_in(2) {
                let day = self.day();
                self.lines.push(format!("for {name} {{ grant L on {day} }}"));
            }
            self.rules(name, false);
        }
        if self.size.seats > 0 {
            let (skills, daily) = (self.skills(), wraps || !self.one_in(3));
            self.lines.push(format!("pool Q up to {} {skills}", self.size.seats));
            self.rules("Q".into(), daily);
        }
    }

    fn skills(&mut self) -> String {
        let all: Vec<_> = (0..self.size.skills).map(|skill| format!("K{skill}")).collect();
        match self.rng.u8(..10) {
            _ if all.is_empty() => String::new(),
            0 => String::new(),
            1 | 2 => format!("skills {}", self.skill()),
            _ => format!("skills {}", all.join(", ")),
        }
    }

    fn rules(&mut self, name: String, daily: bool) {
        let limited = (self.size.skills > 0).then(|| self.skill());
        let mut rules = vec![self.pay()];
        for _ in 0..self.rng.usize(..=self.size.rules) {
            rules.push(match &limited {
                Some(skill) if self.one_in(2) => self.skill_rule(skill, daily),
                _ if daily || self.one_in(5) => self.daily_rule(),
                _ => self.lasting_rule(),
            });
        }
        self.lines.push(format!("for {name} {{\n  {}\n}}", rules.join("\n  ")));
        self.people.push(name);
    }

    fn set(&mut self) -> String {
        match self.rng.u8(..12) {
            0 => format!("starting({})", self.times()),
            1 => format!("ending({})", self.times()),
            2 => format!("overlapping({}, {})", self.times(), self.length(1, 2)),
            3 => format!("longer_than({})", self.length(1, self.size.work)),
            4 | 5 => self.pick(&self.shifts.clone()).into(),
            _ => "work".into(),
        }
    }

    fn pay(&mut self) -> String {
        let (amount, per) = (self.rng.u8(1..5), self.length(1, 2));
        match self.rng.u8(..6) {
            0 => format!("pay {amount}"),
            1 => format!("pay {amount} for {} {}", self.set(), self.on()),
            2 => format!("pay {amount} per {per} for {} {}", self.set(), self.on()),
            3 if self.size.skills > 0 => {
                let period = self.period;
                format!("pay {amount} per {period}h as {} {}", self.skill(), self.on())
            }
            _ => format!("pay {amount} per {per}"),
        }
    }

    /// A hard rule or a soft one.
    fn rule(&mut self, body: &str, timed: bool) -> String {
        let per = if timed { format!("per {}", self.length(1, 2)) } else { String::new() };
        let cost = self.rng.u8(1..15);
        match self.rng.u8(..9) {
            0..3 => format!("require {body}"),
            3 => format!("prefer {body} cost {cost} once"),
            4 => format!("prefer {body} cost {cost} {per} squared"),
            _ => format!("prefer {body} cost {cost} {per}"),
        }
    }

    fn sign(&mut self) -> &'static str {
        self.pick(&["<=", "<=", ">=", ">=", "=="])
    }

    fn daily_rule(&mut self) -> String {
        let (set, on, sign) = (self.set(), self.on(), self.sign());
        match self.rng.u8(..4) {
            0 => self.rule(
                &format!("count({set}) {} per day {on}", ["<= 0", ">= 1"][on.len().min(1)]),
                false,
            ),
            1 => {
                let limit = self.length(1, self.size.work);
                self.rule(&format!("hours({set}) {sign} {limit} per day {on}"), true)
            }
            _ => self.pay(),
        }
    }

    fn scope(&mut self) -> &'static str {
        self.pick(&["", "", "", "per week", "per weekend", "per 2 days", "within any 2 days"])
    }

    fn skill_rule(&mut self, skill: &str, daily: bool) -> String {
        let scope = if daily || self.one_in(5) { "per day" } else { self.scope() };
        let (on, sign, limit) = (self.on(), self.sign(), self.length(0, self.size.work + 1));
        if !daily && self.one_in(3) {
            let most = self.pick(&[0, 25, 30, 33, 34, 50, 67]);
            return format!("require percent(work as {skill}) <= {most} {scope} {on}");
        }
        let range = if self.one_in(4) { "<= 0h".into() } else { format!("{sign} {limit}") };
        self.rule(&format!("hours(work as {skill}) {range} {scope} {on}"), true)
    }

    fn lasting_rule(&mut self) -> String {
        let (set, sign, scope) = (self.set(), self.sign(), self.scope());
        let (count, hours) = (self.rng.u8(1..3), self.length(1, 2 * self.size.work));
        let night = 24 / self.period - self.size.work;
        let rest = self.length(1.max(night - 1), night + 2);
        let (body, timed) = match self.rng.u8(..14) {
            0 | 1 => (format!("rest() >= {rest}"), true),
            2 => (format!("rest(after: {set}) >= {rest}"), true),
            3 | 4 => (format!("hours({set}) {sign} {hours} {scope}"), true),
            5 => (format!("hours({set}, split: true) {sign} {hours} per day"), true),
            6 => (format!("count({set}) {sign} {count} {scope}"), false),
            7 => (format!("run({set}) {sign} {count}"), false),
            8 => (format!("run(off) {sign} {count}"), false),
            9 => (format!("matches({set} {}) <= 0", self.pick(&["work", "off"])), false),
            10 => (format!("longest_rest() >= {}", self.length(night, 2 * night + 4)), true),
            11 => (format!("rests(under: {rest}) <= {}", count - 1), false),
            12 => (format!("hours(work, next: 30h) <= {hours}"), true),
            _ => return format!("require count({set}) <= 0 or hours(work) {sign} {hours} {scope}"),
        };
        self.rule(&body, timed)
    }

    fn by(&mut self) -> String {
        let who = self.pick(&self.people.clone());
        self.maybe(5, |_| format!(", by: {who}"))
    }

    fn cover(&mut self) -> String {
        let set = if self.one_in(3) { self.set() } else { "work".into() };
        let skilled = self.size.skills > 0 && !self.one_in(5);
        let skill = if skilled { format!(" as {}", self.skill()) } else { String::new() };
        format!("cover({set}{skill}{})", self.by())
    }

    fn demand(&mut self) -> String {
        let slot = self.slot();
        let when = match self.rng.u8(..4) {
            0 => format!("at {} {}", self.clock(slot), self.on()),
            _ => format!("during {} {}", self.times(), self.on()),
        };
        let most = (self.size.named + self.size.seats).div_ceil(2);
        let (need, sign, cover) = (self.rng.usize(1..=most), self.sign(), self.cover());
        let body = match self.rng.u8(..14) {
            0 => format!("on_break(work{}) {sign} {} {when}", self.by(), self.rng.u8(..2)),
            1 => format!("2 * on_break({}) <= {cover} {when}", self.set()),
            2 => format!("{cover} + {} {sign} {} {when}", self.cover(), need + 1),
            3 => format!("{cover} <= {} {when}", self.cover()),
            4 => format!("cover({}{}) {sign} {need} {}", self.set(), self.by(), self.on()),
            5 => {
                let hours = self.length(2, 3 * self.size.work);
                let body = format!("hours({}, by: everyone) {sign} {hours}", self.set());
                return self.rule(&body, true);
            }
            6..10 => {
                let [below, above] = [self.rng.u8(5..30), self.rng.u8(1..9)];
                let squared = self.pick(&["", "", "squared"]);
                return format!(
                    "prefer {cover} == {need} {when} cost {below} below, {above} {squared} above"
                );
            }
            _ => format!("{cover} {} {need} {when}", self.pick(&[">=", ">=", "=="])),
        };
        self.rule(&body, false)
    }
}
