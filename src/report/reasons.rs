//! What a result says beyond its roster: why there is none, what gave way, and what changed.

pub use super::changes::Change;
use super::words::{self, counted};
use crate::model::{Cost, Day, Interval, Minutes, Model, OriginId, Place, StaffId};
use crate::score::Finding;

/// All empty for a plain search that finds a roster.
#[derive(Clone, Debug, Default)]
pub struct Reasons {
    pub conflict: Option<Conflict>,
    /// Set if the report's roster is one that was allowed to break hard rules, and does.
    pub relaxed: Option<Relaxed>,
    pub replanned: Option<Replanned>,
    pub adjusted: Option<Adjusted>,
}

/// What is known of the neighbourhood in which a published roster was adjusted.
#[derive(Clone, Copy, Debug)]
pub struct Adjusted {
    /// How far a start or a length could move in one pass.
    pub most: Minutes,
    pub passes: u32,
    /// No roster in reach of the last pass costs less. `None` if none of them is legal.
    pub bound: Option<Cost>,
}

impl Adjusted {
    pub fn sentence(self) -> String {
        let from = if self.passes > 1 { "the last pass's start" } else { "the published roster" };
        let reach = format!("within {} of {from}", words::duration(self.most));
        match self.bound {
            Some(bound) => format!("No roster {reach} costs less than {bound}."),
            None => format!("No roster {reach} is legal. Allow larger moves, or any change."),
        }
    }
}

/// Hard rules that are proven not to hold together.
#[derive(Clone, Debug)]
pub struct Conflict {
    /// Such as `Tuesday 9 March needs 3 people on Early as Charge, and only 2 can work.`
    pub sentence: String,
    pub culprits: Vec<Culprit>,
    /// Whether it is proven that without any one of them, the others can hold.
    pub minimal: bool,
    /// The shifts that are proven to stay open, if it is a shortage.
    pub short: Option<i64>,
}

/// One rule of a conflict, for the people and days concerned.
#[derive(Clone, Debug)]
pub struct Culprit {
    pub origin: OriginId,
    /// Empty for a rule about several people.
    pub people: Vec<StaffId>,
    /// Ascending, and in the horizon.
    pub days: Vec<Day>,
    /// For a rule about the time of day, from its earliest start to its latest end.
    pub times: Option<Interval>,
    /// The table rows that it was made for, or that give its numbers.
    pub rows: Vec<Place>,
}

impl Culprit {
    pub fn place<'a>(&self, model: &'a Model) -> &'a Place {
        words::own_place(model, self.origin, self.people.first().copied())
    }

    /// The user's `apply` lines that lead to `place`, innermost first.
    pub fn trace<'a>(&self, model: &'a Model) -> impl Iterator<Item = &'a Place> + use<'a> {
        let own = self.place(model);
        let trace = model.origins[self.origin].trace.iter();
        trace.filter(move |place| *place != own && !model.sources[place.source].built_in)
    }

    /// Such as `Ada and Bo, Tue 9 Mar`.
    pub fn concerns(&self, model: &Model) -> String {
        let mut days = words::stretches(model, &self.days);
        days.extend(self.times.map(|times| format!(", {}", words::hours(times))));
        match self.people.as_slice() {
            [] => days,
            people => format!("{}, {days}", words::people(model, people)),
        }
    }
}

/// What is proven of a roster that breaks hard rules.
#[derive(Clone, Copy, Debug)]
pub struct Relaxed {
    /// No roster breaks them less.
    pub least: bool,
    /// Nor does one that breaks them as little cost less.
    pub cheapest: bool,
}

impl Relaxed {
    pub fn sentence(self) -> &'static str {
        match (self.least, self.cheapest) {
            (true, true) => "No roster breaks the hard rules less, or as little at a lower cost.",
            (true, false) => "No roster breaks the hard rules less, though one may cost less.",
            (false, _) => "A longer search may find a roster that breaks the hard rules less.",
        }
    }
}

/// How a roster relates to the published one that it was planned from.
#[derive(Clone, Debug, Default)]
pub struct Replanned {
    pub changes: Vec<Change>,
    /// What each changed shift costs.
    pub change_cost: Cost,
    /// The days before this one are frozen.
    pub frozen: Day,
    /// The hard rules that the frozen days break, which are not held against the roster.
    pub excused: Vec<Finding>,
    /// Names in the published roster that the model does not have.
    pub departed: Vec<String>,
    /// Clients with a visit in the published roster that the model does not have.
    pub dropped: Vec<String>,
    /// People of the model who have nothing in the published roster.
    pub unlisted: Vec<StaffId>,
}

impl Replanned {
    /// The changes to show.
    pub fn net(&self, model: &Model) -> Vec<Change> {
        Change::net(model, &self.changes)
    }

    /// Such as `2 changes to the published roster, at 300 for each changed shift`.
    pub fn summary(&self, model: &Model) -> String {
        let count = self.net(model).len();
        let changes = counted(count, "change", "changes");
        match (count, self.change_cost) {
            (0, _) => "No change to the published roster".into(),
            (_, 0) => format!("{changes} to the published roster"),
            (_, cost) => {
                format!("{changes} to the published roster, at {cost} for each changed shift")
            }
        }
    }
}
