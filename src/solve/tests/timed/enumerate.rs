//! Every roster of a tiny model with designed shifts. Only `score` says which are legal.

use std::collections::BTreeSet;

use crate::model::{Activity, Cell, Cost, Day, Duty, Model, Part, Person, Roster, StaffId};
use crate::score::{score, score_person};
use crate::solve::tests::product;

/// The most rows of one person, and the most rosters, that are tried.
const MOST_ROWS: usize = 1_500;
const MOST_ROSTERS: usize = 6_000;

pub type Choice = (Cell, Option<Duty>);
type Row = (Vec<Choice>, Cost);

fn put(roster: &mut Roster, staff: StaffId, row: &[Choice]) {
    for (day, (cell, duty)) in (0..).zip(row) {
        roster.rows[staff][day as usize] = *cell;
        match duty {
            Some(duty) => roster.duties.insert((staff, day), duty.clone()),
            None => roster.duties.remove(&(staff, day)),
        };
    }
}

/// What someone can do on a day if no rule forbids it. `bare` has no rules.
fn choices(bare: &Model, staff: StaffId, day: Day) -> Vec<Choice> {
    let period = bare.grid.unwrap().period;
    let mut skills: Vec<_> = bare.staff[staff].skills.iter().map(|it| Some(it.skill)).collect();
    skills.extend(skills.is_empty().then_some(None));
    let activities: Vec<_> = skills.iter().map(|&it| Activity::Work(it)).collect();
    let activities = [activities, vec![Activity::Break]].concat();
    let mut found = Vec::new();
    for (shift, kind) in bare.shifts.entries() {
        let Some(variant) = kind.variant() else {
            let skills = if kind.is_work() { &skills[..] } else { &[None] };
            found.extend(skills.iter().map(|&skill| (Cell { shift, skill }, None)));
            continue;
        };
        let spans = variant.outlines().map(|it| (it.start, it.end - it.start, it.paid));
        for (clock, length, paid) in BTreeSet::from_iter(spans) {
            let times = bare.calendar.midnight(day)..bare.calendar.midnight(day + 1);
            let starts = times.step_by(period as usize);
            for start in starts.filter(|&time| bare.horizon.clock(day, time) == clock) {
                let periods = vec![activities.clone(); (length / period) as usize];
                let duties = product(&periods).map(|spent| {
                    let parts = spent.chunk_by(|a, b| a == b).scan(start, |end, run| {
                        let start = std::mem::replace(end, *end + run.len() as i64 * period);
                        Some(Part { activity: run[0], start, end: *end })
                    });
                    Duty { start, end: start + length, parts: parts.collect() }
                });
                let duties = duties.filter(|duty| duty.paid() == paid);
                found.extend(duties.map(|duty| (Cell { shift, skill: None }, Some(duty))));
            }
        }
    }
    let mut roster = Roster::all_off(bare);
    let mut row = vec![Choice::default(); bare.horizon.days as usize];
    found.retain(|choice| {
        row[day as usize] = choice.clone();
        put(&mut roster, staff, &row);
        score_person(bare, &roster, staff).is_legal()
    });
    found
}

fn without_own_rules(model: &Model) -> Model {
    let mut bare = model.clone();
    bare.staff.iter_mut().for_each(|person| person.rules.clear());
    bare
}

/// Someone's rows, whatever their rules, unless they are too many.
pub fn rows(model: &Model, staff: StaffId) -> Option<Vec<Vec<Choice>>> {
    let bare = without_own_rules(model);
    let days: Vec<_> = (0..model.horizon.days).map(|day| choices(&bare, staff, day)).collect();
    (days.iter().map(Vec::len).product::<usize>() <= MOST_ROWS).then(|| product(&days).collect())
}

/// Each row, with its cost if it is legal.
pub fn scored(
    model: &Model,
    staff: StaffId,
    rows: Vec<Vec<Choice>>,
) -> impl Iterator<Item = (Vec<Choice>, Option<Cost>)> {
    let mut roster = Roster::all_off(model);
    rows.into_iter().map(move |row| {
        put(&mut roster, staff, &row);
        let score = score_person(model, &roster, staff);
        (row, score.is_legal().then_some(score.cost))
    })
}

/// Cheapest first.
fn legal_rows(model: &Model, staff: StaffId) -> Option<Vec<Row>> {
    let rows = scored(model, staff, rows(model, staff)?);
    let mut rows: Vec<_> = rows.filter_map(|(row, cost)| Some((row, cost?))).collect();
    rows.sort_by_key(|row| row.1);
    Some(rows)
}

struct Walk<'a> {
    model: &'a Model,
    /// The model with only the rules between people.
    between: Model,
    rows: Vec<Vec<Row>>,
    roster: Roster,
    best: Option<Cost>,
    tried: usize,
}

impl Walk<'_> {
    /// People of one pool take their rows in order, from the row `least` on.
    fn from(&mut self, person: usize, least: usize, own: Cost) {
        let Some(this) = self.model.staff.get(person) else {
            let score = score(&self.between, &self.roster);
            let cost = Some(own + score.cost).filter(|_| score.is_legal());
            self.best = self.best.into_iter().chain(cost).min();
            self.tried += 1;
            return;
        };
        let next = self.model.staff.get(person + 1);
        let alike = |next: &Person| (&next.pool, &next.rules) == (&this.pool, &this.rules);
        let alike = this.pool.is_some() && next.is_some_and(alike);
        for number in least..self.rows[person].len() {
            let (row, cost) = &self.rows[person][number];
            let own = own + cost;
            if self.best.is_some_and(|best| best <= own) || self.tried > MOST_ROSTERS {
                return;
            }
            put(&mut self.roster, StaffId(person as u32), row);
            self.from(person + 1, if alike { number } else { 0 }, own);
        }
    }
}

/// The least cost, if there is a legal roster. `Err` if there are too many rosters to say.
pub fn optimum(model: &Model) -> Result<Option<Cost>, TooMany> {
    let between = without_own_rules(model);
    let rows: Option<_> = model.staff.ids().map(|staff| legal_rows(model, staff)).collect();
    let (rows, roster) = (rows.ok_or(TooMany)?, Roster::all_off(model));
    let mut walk = Walk { model, between, rows, roster, best: None, tried: 0 };
    walk.from(0, 0, 0);
    if walk.tried > MOST_ROSTERS { Err(TooMany) } else { Ok(walk.best) }
}

pub struct TooMany;
