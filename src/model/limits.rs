//! The sizes that a model may have. The checker refuses more; later stages rely on that.

use super::{Cost, Minutes};

/// Days in the horizon: three years.
pub const DAYS: usize = 1_100;
/// Days of history for one person, and the length of a window.
pub const HISTORY_DAYS: usize = 1_100;
/// Shifts, kinds of leave and combinations together, not counting the day off.
pub const SHIFTS: usize = 255;
pub const SKILLS: usize = 1_000;
pub const STAFF: usize = 10_000;
/// People times days times shifts.
pub const CELLS: usize = 50_000_000;
/// Starts times lengths, over all designed shifts.
pub const OUTLINES: usize = 20_000;
/// People times days times the sum of those outlines and of a day's periods in each skill.
pub const TIMED_CELLS: usize = 200_000_000;
/// Breaks in one duty.
pub const BREAKS: usize = 8;
pub const PLACES: usize = 2_000;
pub const VISITS: usize = 5_000;
/// Visits times the days on which each may be made.
pub const VISIT_DAYS: usize = 200_000;
/// The `works` lines of a round.
pub const FORMS: usize = 16;
/// A round, a way between two places, and any time after midnight in a horizon of one day: 1,000 hours.
pub const ROUND: Minutes = 60_000;
/// Cells in one pattern, once `{n}` and `{a,b}` are written out.
pub const PATTERN_CELLS: usize = 64;
/// Sets listed in one `distinct`.
pub const DISTINCT_SETS: usize = 64;
/// One cost as written.
pub const COST: Cost = 1_000_000_000;
/// The size of a limit, an opening balance or a factor, in days or minutes.
pub const VALUE: i64 = 1_000_000_000;
/// What the worst roster could cost. Below this, every sum in the solver is exact.
pub const TOTAL_COST: Cost = 1_000_000_000_000_000;
