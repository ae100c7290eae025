//! The people there in each period of the grid, against what the rules by the time of day ask for.

use indexmap::IndexMap;

use super::cover::{Staffing, group};
use crate::model::{Activity, Headcount, Minutes, Model, Quantity, Roster, ShiftSet, WardRule};
use crate::report::labels;
use crate::score::Presence;

/// What some rules count: those in a department, say, or those on a break.
pub struct Curve {
    pub label: String,
    /// `None` for a sum of several counts.
    pub activity: Option<Activity>,
    /// From the midnight that opens day 0 until the horizon, the duties and the rules have ended.
    pub periods: Vec<Staffing>,
}

impl Curve {
    /// In the period that starts at `time`.
    pub fn at(&self, model: &Model, time: Minutes) -> Staffing {
        let period = model.grid.map_or(1, |grid| grid.period);
        self.periods.get((model.wrapped(time) / period) as usize).copied().unwrap_or_default()
    }
}

/// Without any such rule, there is one of everyone at work.
pub fn curves(model: &Model, roster: &Roster) -> Vec<Curve> {
    let Some(grid) = model.grid else { return Vec::new() };
    let work = model.work();
    let people = model.staff.ids().collect();
    let everyone = [Headcount { factor: 1, people, shifts: work, activity: Activity::Work(None) }];
    let mut counted: IndexMap<&[Headcount], Vec<(Minutes, &WardRule)>> = IndexMap::new();
    for rule in &model.ward_rules {
        let Quantity::During { times, counts } = &rule.quantity else { continue };
        let periods =
            rule.on.within(0..model.horizon.days).flat_map(|it| model.periods(it, *times));
        counted.entry(counts).or_default().extend(periods.map(|time| (time, rule)));
    }
    if counted.is_empty() {
        counted.insert(&everyone, Vec::new());
    }

    let last_day = model.horizon.days - 1;
    let worked = model.staff.ids().flat_map(|staff| roster.parts(model, staff, last_day));
    let ends = worked.map(|part| part.end).filter(|_| !grid.wraps);
    let ends = ends.chain(counted.values().flatten().map(|(time, _)| time + grid.period));
    let end = ends.fold(model.calendar.midnight(model.horizon.days), Minutes::max);
    let presence = Presence::new(model, roster);
    let curves = counted.into_iter().map(|(counts, rules)| {
        let staffing = |time| Staffing {
            people: counts.iter().map(|it| it.factor * presence.count(time, it)).sum(),
            ..Staffing::default()
        };
        let mut periods: Vec<_> = (0..end).step_by(grid.period as usize).map(staffing).collect();
        for (time, rule) in &rules {
            periods[(time / grid.period) as usize].require(rule.limits);
        }
        let (label, activity) = match counts {
            [count] if count.factor == 1 => (label(model, count, work), Some(count.activity)),
            _ => {
                (rules.first().map(|it| labels::rule(model, it.1.origin)).unwrap_or_default(), None)
            }
        };
        Curve { label, activity, periods }
    });
    curves.collect()
}

fn label(model: &Model, count: &Headcount, work: ShiftSet) -> String {
    let what = match count.activity {
        Activity::Work(Some(skill)) => &model.skills[skill],
        Activity::Work(None) | Activity::Visit(_) => "At work",
        Activity::Break | Activity::BreakAt(_) => "On a break",
    };
    let shifts = (count.shifts != work).then(|| labels::shifts(model, count.shifts));
    let people = (count.people.len() < model.staff.len()).then(|| group(model, &count.people));
    [Some(what.into()), shifts, people].into_iter().flatten().collect::<Vec<String>>().join(", ")
}
