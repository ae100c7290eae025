//! Roster: a language and an exact solver for staff rosters.

mod model;
mod score;
mod solve;
