//! Where a pattern matches in a row.
//!
//! The pattern is written out as Thompson's automaton and all attempts advance together, one day at
//! a time, so the work is the number of days times the size of the pattern.

use std::ops::RangeInclusive;

use super::row::Row;
use crate::model::{Day, DaySet, Pattern, ShiftSet};

/// The shortest match that ends on each day on which one does.
#[derive(Default)]
pub struct Matches(Vec<RangeInclusive<Day>>);

impl Matches {
    pub fn find(pattern: &Pattern, row: &Row) -> Self {
        let mut states = vec![State::Matched];
        let entry = add(pattern, MATCHED, &mut states);
        let mut matches = Vec::new();
        // Each attempt is a state and the day it began on. The latest to begin come first.
        let (mut attempts, mut waiting) = (Vec::new(), Vec::new());
        let mut reached_on = vec![None; states.len()];
        let mut stack = Vec::new();
        let known = row.known();
        for day in known.start..=known.end {
            // Follow the forks, and keep the latest attempt that reaches each state.
            for (state, began) in std::iter::once((entry, day)).chain(attempts.drain(..)) {
                stack.push(state);
                while let Some(state) = stack.pop() {
                    match &states[state] {
                        _ if reached_on[state] == Some((day, began == day)) => continue,
                        State::Matched if began < day => matches.push(began..=day - 1),
                        State::Matched => {}
                        State::Fork(ways) => stack.extend(ways),
                        &State::Cell { shifts, days, next } => {
                            waiting.push((shifts, days, next, began))
                        }
                    }
                    reached_on[state] = Some((day, began == day));
                }
            }
            for (shifts, days, next, began) in waiting.drain(..) {
                if day < known.end && row.is_on(day, shifts) && days.contains(day) {
                    attempts.push((next, began));
                }
            }
        }
        Self(matches)
    }

    pub fn ending(&self, day: Day) -> Option<RangeInclusive<Day>> {
        let index = self.0.binary_search_by_key(&day, |days| *days.end()).ok()?;
        Some(self.0[index].clone())
    }
}

const MATCHED: usize = 0;

enum State<'a> {
    Matched,
    Fork(Vec<usize>),
    Cell { shifts: ShiftSet, days: &'a DaySet, next: usize },
}

/// Adds the states that read `pattern` and then go on to `next`. Returns the first of them.
fn add<'a>(pattern: &'a Pattern, next: usize, states: &mut Vec<State<'a>>) -> usize {
    match pattern {
        Pattern::Cell { shifts, days } => push(State::Cell { shifts: *shifts, days, next }, states),
        Pattern::Sequence(parts) => parts.iter().rfold(next, |next, part| add(part, next, states)),
        Pattern::Either(ways) => {
            let ways = ways.iter().map(|way| add(way, next, states)).collect();
            push(State::Fork(ways), states)
        }
        Pattern::Repeat { body, min, max } => {
            let copies = max.unwrap_or((*min).max(1));
            let mut entry = next;
            for copy in (0..copies).rev() {
                if max.is_none() && copy + 1 == copies {
                    let again = push(State::Fork(Vec::new()), states);
                    entry = add(body, again, states);
                    states[again] = State::Fork(vec![entry, next]);
                } else {
                    entry = add(body, entry, states);
                }
                if copy >= *min {
                    entry = push(State::Fork(vec![entry, next]), states);
                }
            }
            entry
        }
    }
}

fn push<'a>(state: State<'a>, states: &mut Vec<State<'a>>) -> usize {
    states.push(state);
    states.len() - 1
}
