//! Every round and every plan of a tiny model. `score` has the last word on each.

use std::collections::BTreeMap;

use crate::model::{
    Activity, Body, Cell, Cost, Day, Duty, Measure, Minutes, Model, Part, PlaceId, Roster, Routing,
    StaffId, VisitId,
};
use crate::score::{score, score_person};
use crate::solve::tests::product;

/// The most rows of one person, and the most plans, that are tried.
const MOST_ROWS: usize = 2_500;
const MOST_PLANS: usize = 4_000;

pub type Choice = (Cell, Option<Duty>);

pub fn put(roster: &mut Roster, staff: StaffId, day: Day, (cell, duty): &Choice) {
    roster.rows[staff][day as usize] = *cell;
    match duty {
        Some(duty) => roster.duties.insert((staff, day), duty.clone()),
        None => roster.duties.remove(&(staff, day)),
    };
}

/// It comes before the visit `at`, or after it.
#[derive(Clone, Copy)]
struct Pause {
    at: usize,
    after: bool,
    start: Minutes,
    length: Minutes,
}

struct Outing<'a> {
    model: &'a Model,
    routing: &'a Routing,
    staff: StaffId,
    day: Day,
}

impl Outing<'_> {
    fn way(&self, from: Option<PlaceId>, to: Option<PlaceId>) -> Minutes {
        from.zip(to).map_or(0, |(from, to)| self.routing.travel(from, to))
    }

    /// Each part as early as it can be, and the earliest end. `None` if a window is missed.
    fn timed(&self, order: &[VisitId], start: Minutes, pause: Option<Pause>) -> Option<Duty> {
        let base = self.routing.carers[self.staff].base;
        let (mut now, mut place, mut parts) = (start, base, Vec::new());
        for (at, &id) in order.iter().enumerate() {
            let (visit, pause) = (&self.routing.visits[id], pause.filter(|it| it.at == at));
            let window = visit.window(&self.model.horizon, self.day);
            let own = (Activity::Visit(id), *window.start(), *window.end(), visit.lasts);
            let rest =
                pause.map(|it| (Activity::BreakAt(visit.client), it.start, it.start, it.length));
            let after = pause.is_some_and(|it| it.after);
            now += self.way(place.replace(visit.client), Some(visit.client));
            let both = if after { [Some(own), rest] } else { [rest, Some(own)] };
            for (activity, first, last, length) in both.into_iter().flatten() {
                let start = Some(now.max(first)).filter(|&start| start <= last)?;
                now = start + length;
                parts.push(Part { activity, start, end: now });
            }
        }
        Some(Duty { start, end: now + self.way(place, base), parts })
    }

    /// Every order in which some of the day's visits keep their windows.
    fn orders(&self, start: Minutes) -> Vec<Vec<VisitId>> {
        let open = self.routing.visits.entries().filter(|(_, visit)| {
            visit.by.contains(&self.staff) && visit.days().any(|day| day == self.day)
        });
        let open: Vec<VisitId> = open.map(|it| it.0).collect();
        let (mut orders, mut done) = (vec![Vec::<VisitId>::new()], 0);
        while let Some(order) = orders.get(done).cloned() {
            let longer = open.iter().filter(|it| !order.contains(it));
            let longer = longer.map(|&next| [&order[..], &[next]].concat());
            orders.extend(longer.filter(|order| self.timed(order, start, None).is_some()));
            done += 1;
        }
        orders.split_off(1)
    }

    /// One round for each end and length of the break that might be legal.
    fn rounds(&self, order: &[VisitId], start: Minutes, until: Minutes) -> Vec<Duty> {
        let (mut found, stretch) = (BTreeMap::new(), self.routing.stretch.unwrap_or(until));
        let Some(plain) = self.timed(order, start, None).filter(|it| it.end <= until) else {
            return Vec::new();
        };
        for form in &self.routing.forms {
            let unpaid = form.pause.unwrap_or(0);
            let last = until.min(start + unpaid + form.paid.end());
            let first = plain.end.max(start + unpaid + form.paid.start());
            let places = (0..order.len()).flat_map(|at| [(at, false), (at, true)]);
            let pauses = places.filter(|_| unpaid > 0 && first <= last).flat_map(|(at, after)| {
                let from = if after { plain.parts[at].end } else { start };
                (from..last.min(start + stretch + 1))
                    .map(move |start| Some(Pause { at, after, start, length: unpaid }))
            });
            for pause in pauses.chain(form.pause.is_none().then_some(None)) {
                let Some(duty) = self.timed(order, start, pause) else { continue };
                let rested = pause.map_or(start, |it| it.start + it.length);
                for end in first.max(duty.end)..=last.min(rested + stretch) {
                    found.entry((end, unpaid)).or_insert_with(|| Duty { end, ..duty.clone() });
                }
            }
        }
        found.into_values().collect()
    }
}

/// Someone's legal rounds on one day with their costs: one for each order, start, end and break length.
pub fn rounds(model: &Model, staff: StaffId, day: Day) -> Vec<(Duty, Cost)> {
    let routing = model.routing.as_ref().unwrap();
    let Some(hours) = routing.carers[staff].hours[day as usize] else { return Vec::new() };
    let (outing, mut roster) = (Outing { model, routing, staff, day }, Roster::all_off(model));
    let mut found = Vec::new();
    for order in outing.orders(hours.start) {
        for duty in
            (hours.start..hours.end).flat_map(|start| outing.rounds(&order, start, hours.end))
        {
            roster.assign(model, staff, day, routing.shift, duty.clone());
            let score = score_person(model, &roster, staff);
            found.extend(score.is_legal().then_some((duty, score.cost)));
        }
    }
    found
}

/// A bit for each visit.
fn made(duty: &Duty) -> u128 {
    duty.visits().map(|it| 1 << it.0.index()).sum()
}

/// What someone can do on a day if no rule forbids it. `bare` has no rules.
///
/// A round is left out if another makes the same visits within its time, with no more pay or travel.
pub fn choices(bare: &Model, staff: StaffId, day: Day) -> Vec<Choice> {
    let (routing, mut kept) = (bare.routing.as_ref().unwrap(), Vec::<Duty>::new());
    let beats = |a: &Duty, b: &Duty| {
        (a.start >= b.start && a.end <= b.end && a.paid() <= b.paid())
            && made(a) == made(b)
            && routing.travelled(staff, a) <= routing.travelled(staff, b)
    };
    for (duty, _) in rounds(bare, staff, day) {
        if !kept.iter().any(|other| beats(other, &duty)) {
            kept.retain(|other| !beats(&duty, other));
            kept.push(duty);
        }
    }
    let plain = bare.shifts.ids().filter(|&it| it != routing.shift).map(|shift| (shift, None));
    let all = plain.chain(kept.into_iter().map(|duty| (routing.shift, Some(duty))));
    all.map(|(shift, duty)| (Cell { shift, skill: None }, duty)).collect()
}

pub struct Row {
    pub days: Vec<Choice>,
    pub cost: Cost,
    /// A bit for each visit of each day.
    made: u128,
}

/// Someone's legal rows, cheapest first.
pub fn rows(model: &Model, staff: StaffId) -> Option<Vec<Row>> {
    let (mut bare, mut daily) = (model.clone(), model.clone());
    bare.staff[staff].rules.clear();
    daily.staff[staff].rules.retain(|rule| rule.is_daily());
    let mut roster = Roster::all_off(model);
    let days = (0..model.horizon.days).map(|day| {
        let mut own = choices(&bare, staff, day);
        own.extend(daily.staff[staff].rules.iter().filter_map(|rule| match &rule.body {
            Body::Range { measure: Measure::Changed(shift, duty), .. } if rule.on.contains(day) => {
                Some((Cell { shift: *shift, skill: None }, Some((**duty).clone())))
            }
            _ => None,
        }));
        own.retain(|choice| {
            let mut roster = roster.clone();
            put(&mut roster, staff, day, choice);
            let broken = score_person(&daily, &roster, staff).violations;
            !broken.iter().any(|it| it.hard && it.finding.days == [day])
        });
        own
    });
    let days: Vec<_> = days.collect();
    if days.iter().map(Vec::len).product::<usize>() > MOST_ROWS {
        return None;
    }
    let rows = product(&days).filter_map(|days| {
        (0..).zip(&days).for_each(|(day, choice)| put(&mut roster, staff, day, choice));
        let score = score_person(model, &roster, staff);
        let made = days.iter().fold(0, |all, it| all << 16 | it.1.as_ref().map_or(0, made));
        score.is_legal().then_some(Row { days, cost: score.cost, made })
    });
    let mut rows: Vec<_> = rows.collect();
    rows.sort_by_key(|row| row.cost);
    Some(rows)
}

struct Walk {
    /// The model with only the visits and the rules between people.
    between: Model,
    rows: Vec<Vec<Row>>,
    /// The bits of the visits that must be made on just that day.
    required: u128,
    picked: Vec<usize>,
    best: Option<Cost>,
    tried: usize,
}

impl Walk {
    fn on(&mut self, made: u128, own: Cost) {
        let person = self.picked.len();
        if person == self.rows.len() {
            if made & self.required == self.required {
                self.judge(own);
            }
            return;
        }
        for number in 0..self.rows[person].len() {
            let Row { cost, made: more, .. } = self.rows[person][number];
            if self.best.is_some_and(|best| best <= own + cost) || self.tried > MOST_PLANS {
                return;
            } else if made & more == 0 {
                self.picked.push(number);
                self.on(made | more, own + cost);
                self.picked.pop();
            }
        }
    }

    fn judge(&mut self, own: Cost) {
        let mut roster = Roster::all_off(&self.between);
        for (staff, &number) in self.between.staff.ids().zip(&self.picked) {
            let days = (0..).zip(&self.rows[staff.index()][number].days);
            days.for_each(|(day, choice)| put(&mut roster, staff, day, choice));
        }
        let score = score(&self.between, &roster);
        let cost = Some(own + score.cost).filter(|_| score.is_legal());
        self.best = self.best.into_iter().chain(cost).min();
        self.tried += 1;
    }
}

#[derive(Debug)]
pub struct TooMany;

/// The least cost, if there is a legal plan. It takes up to 8 days and 16 visits.
pub fn optimum(model: &Model) -> Result<Option<Cost>, TooMany> {
    let (mut between, mut required) = (model.clone(), 0);
    between.staff.iter_mut().for_each(|person| person.rules.clear());
    for (id, visit) in model.routing.as_ref().unwrap().visits.entries() {
        for need in visit.needs.iter().filter(|it| it.missed.is_none() && it.days.len() == 1) {
            required |= 1 << id.index() << (16 * (model.horizon.days - 1 - need.days[0]));
        }
    }
    let rows: Option<_> = model.staff.ids().map(|staff| rows(model, staff)).collect();
    let rows = rows.ok_or(TooMany)?;
    let mut walk = Walk { between, rows, required, picked: Vec::new(), best: None, tried: 0 };
    walk.on(0, 0);
    if walk.tried > MOST_PLANS { Err(TooMany) } else { Ok(walk.best) }
}
