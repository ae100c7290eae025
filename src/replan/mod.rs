//! Planning again from a published roster: frozen days are pinned, and each change has a cost.

mod adjust;
mod dropped;
mod freeze;
mod price;
mod runs;
mod skills;
#[cfg(test)]
mod tests;
mod visits;

use crate::model::{
    Activity, Cell, Cost, Day, Duty, Model, Origin, OriginId, Part, Penalty, Place, Roster,
    ShiftId, Source, StaffId,
};
use crate::report::reasons::{Change, Replanned};
use crate::report::words;
use crate::score::{Finding, score};
use crate::solve::Failure;
use crate::trial::{self, Effort, Pin};
pub use adjust::{Moves, adjust};
pub use dropped::unvisited;
pub use price::default_change_cost;
pub use skills::keep_skills;

/// What a re-plan is told.
pub struct Terms<'a> {
    pub published: &'a Roster,
    /// The file that it came from.
    pub name: &'a str,
    /// The names in it that the model does not have.
    pub departed: &'a [String],
    /// The clients of the visits in it that the model does not have, which follow the model's own.
    pub dropped: &'a [String],
    /// The days before this one are frozen.
    pub frozen: Day,
    pub change_cost: Cost,
    pub moves: Option<Moves>,
}

pub struct Plan {
    /// The user's model with names for the added rules and the dropped visits, for reports.
    pub shown: Model,
    /// What is solved and scored.
    pub model: Model,
    /// The origin of the rules that pin the frozen days.
    pub pins: OriginId,
    /// The published roster, without what its people can no longer do, or its dropped visits.
    pub start: Roster,
    pub moves: Option<Moves>,
}

pub fn plan(model: &Model, terms: &Terms, effort: Effort) -> Result<Plan, Failure> {
    let mut shown = model.clone();
    let source = Source { name: terms.name.into(), sheet: None, text: "".into(), built_in: false };
    let place = Place { source: shown.sources.push(source), line: 1, span: 0..0 };
    let mut origin = |name: String| {
        shown.origins.push(Origin { name: name.into(), place: place.clone(), ..Origin::default() })
    };
    let pins = origin(format!("The days before {} are frozen", words::day(model, terms.frozen)));
    let changes = origin("A change to the published roster".into());

    dropped::name(&mut shown, terms.dropped);

    let published = possible(model, terms.published);
    let start = dropped::without(model, &published);
    let pin = Pin { days: 0..terms.frozen, penalty: Penalty::Hard, origin: pins };
    let mut model = freeze::freeze(&shown, &start, &pin, effort)?;
    if terms.change_cost > 0 {
        let penalty = Penalty::Linear { cost: terms.change_cost, per: 1 };
        let pin = Pin { days: terms.frozen..model.horizon.days, penalty, origin: changes };
        trial::add(&mut model, pin.shifts(&shown, &published));
    }
    Ok(Plan { shown, model, pins, start, moves: terms.moves })
}

/// Without days on which someone is not employed, and skills that they cannot fill. In a designed
/// duty, their first skill takes the place of such a one.
fn possible(model: &Model, published: &Roster) -> Roster {
    let mut roster = published.clone();
    for (staff, person) in model.staff.entries() {
        for (day, cell) in (0..).zip(&mut roster.rows[staff]) {
            let has_it = person.skills.iter().any(|ability| Some(ability.skill) == cell.skill);
            if !person.present.contains(&day) {
                *cell = Cell::default();
            } else if !has_it || !model.shifts[cell.shift].is_work() {
                cell.skill = None;
            }
        }
    }
    roster.duties.retain(|&(staff, day), _| model.staff[staff].present.contains(&day));
    for (&(staff, day), duty) in &mut roster.duties {
        let person = &model.staff[staff];
        let is_lost = |part: &Part| matches!(part.activity, Activity::Work(Some(skill)) if person.skills.iter().all(|it| it.skill != skill));
        if duty.parts.iter().any(is_lost) {
            let (mut parts, first) = (duty.parts.clone(), person.skills.first().map(|it| it.skill));
            parts
                .iter_mut()
                .filter(|it| is_lost(it))
                .for_each(|it| it.activity = Activity::Work(first));
            if let Ok(mended) = Duty::of(model, person, day, &parts) {
                *duty = mended;
            }
        }
    }
    roster
}

/// The people who have nothing but plain days off.
pub fn unlisted(roster: &Roster) -> Vec<StaffId> {
    let idle = |row: &[Cell]| row.iter().all(|cell| cell.shift == ShiftId::OFF);
    roster.rows.ids().filter(|&staff| idle(&roster.rows[staff])).collect()
}

impl Plan {
    /// How a roster differs from the published one, and what it is not blamed for.
    pub fn compare(&self, terms: &Terms, roster: &Roster) -> Replanned {
        let broken = |model| -> Vec<Finding> {
            let violations = score(model, roster).violations.into_iter();
            violations.filter(|it| it.hard).map(|it| it.finding).collect()
        };
        let (blamed, mut excused) = (broken(&self.model), broken(&self.shown));
        let same =
            |a: &Finding, b: &Finding| (a.origin, a.staff, &a.days) == (b.origin, b.staff, &b.days);
        excused.retain(|it| !blamed.iter().any(|other| same(it, other)));
        Replanned {
            changes: Change::between(terms.published, roster),
            change_cost: terms.change_cost,
            frozen: terms.frozen,
            excused,
            departed: terms.departed.to_vec(),
            dropped: terms.dropped.to_vec(),
            unlisted: unlisted(terms.published),
        }
    }
}
