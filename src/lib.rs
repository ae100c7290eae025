//! Roster: a language and an exact solver for staff rosters.

mod check;
mod diagnostic;
mod model;
mod score;
mod solve;
mod syntax;
mod world;
