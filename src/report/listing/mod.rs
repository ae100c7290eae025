//! The checked model as text: every rule as it stands once contracts, loops and tables are unfolded.

mod designs;
mod rounds;

use std::ops::Range;

use super::labels;
use super::words::{self, DAY, duration, time_of_day as clock};
use crate::diagnostic::printable;
use crate::model::{
    Ahead, Body, Day, DaySet, Edges, Gaps, Limit, Limits, Measure, Model, OriginId, Pattern,
    Penalty, Person, Quantity, Rule, Scope, ShiftId, ShiftKind, ShiftSet, SkillId, StaffId, Tally,
    Timing, WardRule, Weekend,
};
use crate::syntax::quote_name;

pub fn listing(model: &Model) -> String {
    let list = Listing(model);
    let zone = model.horizon.zone.as_ref().and_then(|zone| zone.iana_name());
    let zone = zone.map_or(String::new(), |name| format!(" zone \"{name}\""));
    let mut lines = vec![format!("horizon {}{zone}", list.dates(0..model.horizon.days))];
    lines.extend(list.grid());
    lines.extend(model.skills.iter().map(|skill| format!("skill {}", quote_name(skill))));
    lines.extend(model.shifts.ids().flat_map(|shift| list.declaration(shift)));
    lines.extend(model.routing.iter().flat_map(|routing| list.visits(routing)));
    let everyone: Vec<StaffId> = model.staff.ids().collect();
    for seats in words::pooled(model, &everyone) {
        let person = &model.staff[seats[0]];
        lines.extend([String::new(), list.person(person, seats.len())]);
        if !person.history.is_empty() {
            lines.push(format!("  history {}", join(&person.history, " ", |&it| list.shift(it))));
        }
        lines.extend(model.routing.iter().flat_map(|routing| list.carer(routing, seats[0])));
        lines.extend(person.rules.iter().map(|rule| format!("  {}", list.rule(rule))));
    }
    lines.push(String::new());
    lines.extend(model.ward_rules.iter().map(|rule| list.ward_rule(rule)));
    lines.iter().map(|line| printable(line) + "\n").collect()
}

fn join<T>(
    items: impl IntoIterator<Item = T>,
    between: &str,
    show: impl Fn(T) -> String,
) -> String {
    items.into_iter().map(show).collect::<Vec<_>>().join(between)
}

/// How a rule's numbers are written.
type Show = fn(i64) -> String;

fn show(timed: bool) -> Show {
    if timed { duration } else { |number| number.to_string() }
}

fn times(factor: i64) -> String {
    if factor == 1 { String::new() } else { format!("{factor} * ") }
}

fn range(min: Option<i64>, max: Option<i64>, show: Show) -> String {
    match (min, max) {
        (Some(min), Some(max)) if min == max => format!("== {}", show(min)),
        (Some(min), Some(max)) => format!("in {}..{}", show(min), show(max)),
        (Some(min), None) => format!(">= {}", show(min)),
        (None, Some(max)) => format!("<= {}", show(max)),
        (None, None) => "free".into(),
    }
}

fn penalty(penalty: Penalty, show: Show) -> String {
    let per = |per| if per == 1 { String::new() } else { format!(" per {}", show(per)) };
    match penalty {
        Penalty::Hard => "hard".into(),
        Penalty::Linear { cost, per: unit } => format!("cost {cost}{}", per(unit)),
        Penalty::Squared { cost, per: unit } => format!("cost {cost}{} squared", per(unit)),
        Penalty::Once { cost } => format!("cost {cost} once"),
    }
}

/// The range, and what lying outside it costs.
fn limits(limits: Limits, show: Show) -> (String, String) {
    let price = |limit: Limit| penalty(limit.penalty, show);
    let price = match (limits.min.map(price), limits.max.map(price)) {
        (Some(below), Some(above)) if below != above => format!("{below} below, {above} above"),
        (below, above) => below.or(above).unwrap_or_default(),
    };
    (range(limits.min.map(|min| min.value), limits.max.map(|max| max.value), show), price)
}

fn edges(edges: Edges) -> &'static str {
    match (edges.closed_start, edges.closed_end) {
        (true, true) => ", closed",
        (true, false) => ", closed start",
        (false, true) => ", closed end",
        (false, false) => "",
    }
}

struct Listing<'a>(&'a Model);

impl Listing<'_> {
    fn name(&self, shift: ShiftId) -> String {
        if shift == ShiftId::OFF { "off".into() } else { quote_name(&self.0.shifts[shift].name) }
    }

    fn shift(&self, shift: ShiftId) -> String {
        match self.0.shifts[shift].variant() {
            Some(_) => self.name(shift) + &self.variant_number(shift),
            None => self.name(shift),
        }
    }

    fn declaration(&self, shift: ShiftId) -> Vec<String> {
        let name = self.shift(shift);
        vec![match &self.0.shifts[shift].kind {
            ShiftKind::Off => return Vec::new(),
            ShiftKind::Duty(Timing::Unknown) => format!("shift {name}"),
            ShiftKind::Duty(Timing::Lasts(paid)) => {
                format!("shift {name} lasts {}", duration(*paid))
            }
            &ShiftKind::Duty(Timing::Clock { start, end, unpaid }) if end - start > DAY => {
                let (lasts, unpaid) = (duration(end - start), duration(unpaid));
                format!("shift {name} {} lasts {lasts} unpaid {unpaid}", clock(start))
            }
            &ShiftKind::Duty(Timing::Clock { start, end, unpaid }) => {
                format!("shift {name} {}-{} unpaid {}", clock(start), clock(end), duration(unpaid))
            }
            ShiftKind::Designed(variant) => return self.designed(shift, variant),
            ShiftKind::Round => {
                return self.0.routing.iter().flat_map(|it| self.round(it)).collect();
            }
            ShiftKind::Leave { credit } => format!("leave {name} credits {}", duration(*credit)),
            ShiftKind::Combination(parts) => {
                format!("shift {name} = {}", join(parts, " + ", |&part| self.shift(part)))
            }
        }]
    }

    fn shifts(&self, set: ShiftSet) -> String {
        let (any, work): (ShiftSet, _) = (self.0.shifts.ids().collect(), self.0.work());
        let named = [(any, "any"), (work, "work"), (any - work, "off"), (ShiftSet::EMPTY, "!any")];
        match named.iter().find(|(named, _)| *named == set) {
            Some((_, name)) => (*name).into(),
            None => {
                let members: Vec<ShiftId> = set.iter().collect();
                let alike =
                    members.chunk_by(|&a, &b| self.0.shifts[a].name == self.0.shifts[b].name);
                join(alike, "|", |own| match own.len() == self.variants(own[0]).len() {
                    true => self.name(own[0]),
                    false => join(own, "|", |&shift| self.shift(shift)),
                })
            }
        }
    }

    /// Such as ` as Nurse|Charge`, or nothing without any.
    fn as_skills(&self, skills: &[SkillId]) -> String {
        let names = join(skills, "|", |&skill| quote_name(&self.0.skills[skill]));
        if skills.is_empty() { names } else { format!(" as {names}") }
    }

    fn dates(&self, days: Range<Day>) -> String {
        let (first, last) = (self.0.horizon.date(days.start), self.0.horizon.date(days.end - 1));
        if first == last { first.to_string() } else { format!("{first}..{last}") }
    }

    fn weekday(&self, day: Day) -> String {
        labels::weekday(self.0.horizon.date(day))
    }

    /// Weekdays if the set repeats weekly, and otherwise its dates in the horizon.
    fn days(&self, set: &DaySet) -> String {
        let weekly = set.within(0..7).fold(DaySet::none(), |all, day| &all | &DaySet::weekly(day));
        if weekly == *set {
            return join(set.within(0..7), "|", |day| self.weekday(day));
        }
        self.runs(&Vec::from_iter(set.within(0..self.0.horizon.days)))
    }

    /// Ascending days, as ranges of dates.
    fn runs(&self, days: &[Day]) -> String {
        join(days.chunk_by(|a, b| a + 1 == *b), "|", |run| {
            self.dates(run[0]..run[0] + run.len() as Day)
        })
    }

    fn weekend(&self, Weekend { first, length }: Weekend) -> String {
        format!("{}..{}", self.weekday(first), self.weekday(first + length - 1))
    }

    fn person(&self, person: &Person, seats: usize) -> String {
        let mut line = match &person.pool {
            Some(pool) => format!("pool {}", quote_name(&pool.name)),
            None => format!("staff {}", quote_name(&person.name)),
        };
        line.extend(person.contract.iter().map(|contract| format!(": {}", quote_name(contract))));
        line.extend(person.pool.iter().map(|_| format!(" up to {seats}")));
        if !person.skills.is_empty() {
            line += " skills ";
            line += &join(&person.skills, ", ", |ability| {
                let name = quote_name(&self.0.skills[ability.skill]);
                if ability.cost == 0 { name } else { format!("{name} cost {}", ability.cost) }
            });
        }
        if person.present != (0..self.0.horizon.days) {
            line += &format!(" present {}", self.dates(person.present.clone()));
        }
        line
    }

    fn pattern(&self, pattern: &Pattern) -> String {
        let part = |part: &Pattern| match part {
            Pattern::Cell { .. } => self.pattern(part),
            _ => format!("({})", self.pattern(part)),
        };
        match pattern {
            Pattern::Cell { shifts, days } if *days == DaySet::all() => self.shifts(*shifts),
            Pattern::Cell { shifts, days } => {
                format!("{}@{}", self.shifts(*shifts), self.days(days))
            }
            Pattern::Sequence(parts) => join(parts, " ", part),
            Pattern::Either(ways) => join(ways, " or ", |way| self.pattern(way)),
            Pattern::Repeat { body, min, max } => {
                format!("{}{{{min},{}}}", part(body), join(max, "", u32::to_string))
            }
        }
    }

    fn measure(&self, measure: &Measure) -> String {
        let set = |set: &ShiftSet| self.shifts(*set);
        match measure {
            Measure::Count(shifts) => format!("count({})", set(shifts)),
            Measure::Hours { shifts, split } => {
                format!("hours({}{})", set(shifts), if *split { ", split at midnight" } else { "" })
            }
            Measure::Weekends { shifts, weekend } => {
                format!("weekends({}, {})", set(shifts), self.weekend(*weekend))
            }
            Measure::Matches(pattern) => format!("matches({})", self.pattern(pattern)),
            Measure::Distinct(sets) => format!("distinct({})", join(sets, ", ", set)),
            Measure::HoursAs(skills) if skills.is_empty() => "hours(work as none)".into(),
            Measure::PercentAs(skills) if skills.is_empty() => "percent(work as none)".into(),
            Measure::HoursAs(skills) => format!("hours(work{})", self.as_skills(skills)),
            Measure::PercentAs(skills) => format!("percent(work{})", self.as_skills(skills)),
            Measure::Changed(_, duty) => format!("changed(from: {})", self.duty(duty)),
            Measure::Moved(duty) => format!("moved(from: {})", self.duty(duty)),
            Measure::Travel => "travel()".into(),
            Measure::LongestRest => "longest_rest()".into(),
            Measure::Run { shifts, edges: ends } => format!("run({}{})", set(shifts), edges(*ends)),
            Measure::WeekendRun { shifts, weekend, edges: ends } => {
                format!("weekend_run({}, {}{})", set(shifts), self.weekend(*weekend), edges(*ends))
            }
            Measure::Rest { after, before, matching } => {
                let matching = join(matching, "", |it| format!(", matching: {}", self.pattern(it)));
                format!("rest(after: {}, before: {}{matching})", set(after), set(before))
            }
            Measure::Rests(Gaps { after, at_least, under, day_off }) => {
                let under = join(*under, "", |it| format!("under: {}, ", duration(it)));
                let at_least = join(*at_least, "", |it| format!("at_least: {}, ", duration(it)));
                let day_off = if *day_off { "day_off: true, " } else { "" };
                format!("rests({under}{at_least}{day_off}after: {})", set(after))
            }
            Measure::Ahead { span, of } => {
                let next = format!("next: {}", duration(*span));
                match of {
                    Ahead::Hours(shifts) => format!("hours({}, {next})", set(shifts)),
                    Ahead::LongestRest => format!("longest_rest({next})"),
                    Ahead::TotalRest { pieces } => {
                        format!("total_rest(at_least: {}, {next})", duration(*pieces))
                    }
                }
            }
        }
    }

    fn rule(&self, rule: &Rule) -> String {
        let (claim, price) = match &rule.body {
            Body::Range { measure, limits: ends, opening } => {
                let show = show(measure.is_timed());
                let (range, price) = limits(*ends, show);
                let opening = join(*opening, "", |value| format!(" opening {}", show(value)));
                (format!("{} {range}{opening}", self.measure(measure)), price)
            }
            Body::AnyOf { arms, penalty: price } => {
                let arms = join(arms, " or ", |arm| {
                    let range = range(arm.min, arm.max, show(arm.measure.is_timed()));
                    format!("{} {range}", self.measure(&arm.measure))
                });
                (arms, penalty(*price, show(false)))
            }
        };
        self.line(rule.origin, &claim, rule.scope, &rule.on, &price)
    }

    fn tally(&self, tally: Tally) -> String {
        match tally {
            Tally::Days { shifts, skill } => {
                format!("count({}{})", self.shifts(shifts), self.as_skills(skill.as_slice()))
            }
            Tally::Hours { shifts } => self.measure(&Measure::Hours { shifts, split: false }),
            Tally::Weekends { shifts, weekend } => {
                self.measure(&Measure::Weekends { shifts, weekend })
            }
        }
    }

    fn people(&self, people: &[StaffId]) -> String {
        if people.len() == self.0.staff.len() {
            return "everyone".into();
        }
        join(words::pooled(self.0, people), "|", |seats| {
            let person = &self.0.staff[seats[0]];
            quote_name(person.pool.as_ref().map_or(&person.name, |pool| &pool.name))
        })
    }

    fn ward_rule(&self, rule: &WardRule) -> String {
        let timed = |tally: &Tally| matches!(tally, Tally::Hours { .. });
        let (quantity, timed) = match &rule.quantity {
            Quantity::Sum(terms) => {
                let sum = join(terms, " + ", |term| {
                    let (tally, people) = (self.tally(term.tally), self.people(&term.people));
                    format!("{}sum({tally} of {people})", times(term.factor))
                });
                (sum, terms.iter().all(|term| timed(&term.tally) && term.factor.abs() == 1))
            }
            Quantity::Worst { tally, members } => {
                let ranges = join(members, ", ", |member| {
                    let range = range(member.min, member.max, show(timed(tally)));
                    format!("{} {range}", quote_name(&self.0.staff[member.staff].name))
                });
                (format!("worst({} of {ranges})", self.tally(*tally)), timed(tally))
            }
            Quantity::During { counts, .. } => {
                (join(counts, " + ", |count| times(count.factor) + &self.headcount(count)), false)
            }
            &Quantity::Carers(client) => (format!("carers({})", self.place(client)), false),
            Quantity::Spread { tally, people } => {
                (format!("spread({} of {})", self.tally(*tally), self.people(people)), timed(tally))
            }
        };
        let (range, price) = limits(rule.limits, show(timed));
        let (scope, claim) = match rule.quantity {
            Quantity::During { times, .. } => {
                (Scope::Horizon, format!("{quantity} {range} {}", self.time_of_day(times)))
            }
            _ => (rule.scope, format!("{quantity} {range}")),
        };
        self.line(rule.origin, &claim, scope, &rule.on, &price)
    }

    fn line(
        &self,
        origin: OriginId,
        claim: &str,
        scope: Scope,
        on: &DaySet,
        price: &str,
    ) -> String {
        let scope = match scope {
            Scope::Horizon => String::new(),
            Scope::DAY => " per day".into(),
            Scope::Every { length, step: 1, .. } => format!(" within any {length} days"),
            Scope::Every { length, step: 7, first } if length <= 7 => {
                format!(" per {}", self.weekend(Weekend { first, length }))
            }
            Scope::Every { length, step, first } => {
                format!(" per {length} days, every {step} from {}", self.0.horizon.date(first))
            }
            Scope::Month => " per month".into(),
            Scope::Year => " per year".into(),
        };
        let on =
            if *on == DaySet::all() { String::new() } else { format!(" on {}", self.days(on)) };
        let place = words::place(self.0, words::own_place(self.0, origin, None));
        match price {
            "hard" => format!("require {claim}{scope}{on}  # {place}"),
            _ => format!("prefer {claim}{scope}{on} {price}  # {place}"),
        }
    }
}
