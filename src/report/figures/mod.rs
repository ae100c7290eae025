//! What a planner counts in a roster. The page and the workbook show the same figures.

mod cover;
mod people;
mod wishes;

use super::Scored;
use super::marks::Marks;
use crate::model::{Day, Keyed, Model, StaffId, Weekend};
pub use cover::Post;
pub use people::{Column, Totals, Value, is_night};
pub use wishes::Wish;

pub struct Figures<'a> {
    pub model: &'a Model,
    pub scored: &'a Scored,
    pub marks: Marks<'a>,
    pub cover: Vec<Post>,
    /// Person by person, and day by day.
    pub wishes: Vec<Wish>,
    pub totals: Keyed<StaffId, Totals>,
    /// The totals that mean something in this model.
    pub columns: Vec<Column>,
    /// The weekend that everyone has, or else Saturday and Sunday.
    weekend: Weekend,
}

impl<'a> Figures<'a> {
    pub fn new(model: &'a Model, scored: &'a Scored) -> Self {
        let wishes = wishes::wishes(model, &scored.roster);
        let mut weekends = model.staff.iter().map(|person| person.weekend);
        let shared = weekends.next().filter(|&first| weekends.all(|other| other == first));
        let saturday = model.horizon.first(jiff::civil::Weekday::Saturday);
        Self {
            model,
            scored,
            marks: Marks::new(model, &scored.score),
            cover: cover::cover(model, &scored.roster),
            totals: people::totals(model, scored, &wishes),
            columns: people::columns(model, !wishes.is_empty()),
            wishes,
            weekend: shared.unwrap_or(Weekend { first: saturday, length: 2 }),
        }
    }

    pub fn is_weekend(&self, day: Day) -> bool {
        self.weekend.number_of(day).is_some()
    }
}
