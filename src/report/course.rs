//! The cost and the bound over the time of a search.

use std::time::Duration;

use crate::model::Cost;

/// The moments that are kept. A plot cannot show more.
const MOST: usize = 2_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Moment {
    pub elapsed: Duration,
    pub cost: Option<Cost>,
    pub bound: Cost,
}

/// The moments at which the cost or the bound changed, in order of time.
#[derive(Clone, Debug, Default)]
pub struct Course(Vec<Moment>);

impl Course {
    pub fn record(&mut self, moment: Moment) {
        let figures = |it: &Moment| (it.cost, it.bound);
        if self.0.last().map(figures) == Some(figures(&moment)) {
            return;
        }
        if self.0.len() == MOST {
            // One moment stays in each slice of time, and so does the first roster.
            let slice = moment.elapsed.as_nanos() / (MOST as u128 / 2) + 1;
            self.0.dedup_by_key(|it| (it.elapsed.as_nanos() / slice, it.cost.is_some()));
        }
        self.0.push(moment);
    }

    pub fn moments(&self) -> &[Moment] {
        &self.0
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_search_keeps_its_start_its_first_roster_and_its_end() {
        let at = |tick: i64| Moment {
            elapsed: Duration::from_millis(tick as u64),
            cost: (tick >= 3).then_some(100_000 - tick),
            bound: tick,
        };
        let mut course = Course::default();
        (0..20_000).for_each(|tick| course.record(at(tick)));
        let kept = course.moments();
        assert!(kept.len() <= MOST);
        assert_eq!([kept[0], kept[1], kept[kept.len() - 1]], [at(0), at(3), at(19_999)]);
    }
}
