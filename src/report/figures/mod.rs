//! What a planner counts in a roster. The page and the workbook show the same figures.

mod cover;
mod people;
mod periods;
mod wishes;

use rustc_hash::FxHashMap;

use super::marks::Marks;
use super::reasons::Change;
use super::rounds::{self, Missed};
use super::{Report, Scored, booking, findings};
use crate::model::{Day, Keyed, Model, StaffId, Weekend};
use crate::score::Finding;
pub use cover::{Post, Staffing};
pub use people::{Column, Totals, Value, is_night};
pub use periods::Curve;
pub use wishes::{Wish, wishes};

pub struct Figures<'a> {
    pub model: &'a Model,
    pub scored: &'a Scored,
    pub marks: Marks<'a>,
    /// Those who get a row.
    pub people: Vec<StaffId>,
    pub cover: Vec<Post>,
    /// Empty without a grid.
    pub curves: Vec<Curve>,
    pub missed: Vec<Missed<'a>>,
    pub changes: Vec<Change>,
    /// Person by person, and day by day.
    pub wishes: Vec<Wish>,
    pub totals: Keyed<StaffId, Totals>,
    /// The totals that mean something in this model.
    pub columns: Vec<Column>,
    /// What the published roster had in each cell that changed.
    pub before: FxHashMap<(StaffId, Day), String>,
    /// The weekend that everyone has, or else Saturday and Sunday.
    weekend: Weekend,
}

impl<'a> Figures<'a> {
    pub fn new(model: &'a Model, report: &Report, scored: &'a Scored) -> Self {
        let changes: Vec<_> =
            report.reasons.replanned.iter().flat_map(|it| it.net(model)).collect();
        let before = |it: &Change| {
            ((it.staff, it.day), it.from.or_off(model, &model.staff[it.staff], it.day))
        };
        let wishes = wishes::wishes(model, &scored.roster);
        let totals = people::totals(model, scored, &wishes);
        let mut weekends = model.staff.iter().map(|person| person.weekend);
        let shared = weekends.next().filter(|&first| weekends.all(|other| other == first));
        let saturday = model.horizon.first(jiff::civil::Weekday::Saturday);
        Self {
            model,
            scored,
            marks: Marks::new(model, &scored.score),
            people: booking::shown(model, &scored.roster),
            curves: periods::curves(model, &scored.roster),
            missed: rounds::missed(model, &scored.roster),
            cover: cover::cover(model, &scored.roster),
            columns: people::columns(model, &totals, !wishes.is_empty()),
            totals,
            wishes,
            before: changes.iter().map(before).collect(),
            changes,
            weekend: shared.unwrap_or(Weekend { first: saturday, length: 2 }),
        }
    }

    /// The wishes of one person for one day.
    pub fn wishes_at(&self, staff: StaffId, day: Day) -> &[Wish] {
        let start = self.wishes.partition_point(|wish| (wish.staff, wish.day) < (staff, day));
        let end = self.wishes.partition_point(|wish| (wish.staff, wish.day) <= (staff, day));
        &self.wishes[start..end]
    }

    /// How a rule is missed; for a wish, what was asked, and for a change, what was there.
    pub fn what(&self, finding: &Finding) -> String {
        let cell = finding.staff.zip(finding.first_day());
        let is_change = findings::is_change(self.model, finding.origin);
        if let Some(before) = cell.and_then(|cell| self.before.get(&cell)).filter(|_| is_change) {
            return format!("was {before}");
        }
        let mut wishes = cell.into_iter().flat_map(|(staff, day)| self.wishes_at(staff, day));
        match wishes.find(|wish| wish.origin == finding.origin && !wish.granted) {
            Some(wish) => format!("wish refused: {}", wish.words(self.model)),
            None => findings::detail(self.model, finding),
        }
    }

    pub fn is_weekend(&self, day: Day) -> bool {
        self.weekend.number_of(day).is_some()
    }
}
