//! Patterns as position automata (Glushkov's construction), with one bit for each cell.
//!
//! The state is the set of all cells that can come next. Keeping only the longest matched prefix,
//! as the paper does, misses matches when the cells' sets overlap.

use crate::model::{Day, DaySet, Pattern, ShiftId, ShiftSet};

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Matcher {
    cells: Vec<(ShiftSet, DaySet)>,
    follow: Vec<u64>,
    first: u64,
    last: u64,
    loops: bool,
}

/// The cells that can open and close a piece of a pattern.
#[derive(Clone, Copy)]
struct Piece {
    first: u64,
    last: u64,
    optional: bool,
}

impl Piece {
    const EMPTY: Self = Self { first: 0, last: 0, optional: true };
    const NEVER: Self = Self { first: 0, last: 0, optional: false };
}

impl Matcher {
    pub fn new(pattern: &Pattern) -> Self {
        let mut matcher = Self::default();
        let whole = matcher.piece(pattern);
        Self { first: whole.first, last: whole.last, ..matcher }
    }

    /// How many days before its last a match can begin, if there is a limit.
    pub fn lookback(&self) -> Option<Day> {
        (!self.loops).then(|| (self.cells.len() as Day - 1).max(0))
    }

    /// Returns the cells that can come after `day`, and whether a match ends on it.
    pub fn step(&self, expected: u64, day: Day, shift: ShiftId) -> (u64, bool) {
        let (mut next, mut ends) = (0, false);
        for cell in bits(expected | self.first) {
            let (shifts, days) = &self.cells[cell];
            if shifts.contains(shift) && days.contains(day) {
                next |= self.follow[cell];
                ends |= self.last >> cell & 1 == 1;
            }
        }
        (next & !self.first, ends)
    }

    fn piece(&mut self, pattern: &Pattern) -> Piece {
        match pattern {
            Pattern::Cell { shifts, days } => {
                let bit = 1 << self.cells.len();
                self.cells.push((*shifts, days.clone()));
                self.follow.push(0);
                Piece { first: bit, last: bit, optional: false }
            }
            Pattern::Sequence(parts) => parts.iter().fold(Piece::EMPTY, |before, part| {
                let after = self.piece(part);
                self.join(before, after)
            }),
            Pattern::Either(parts) => parts.iter().fold(Piece::NEVER, |a, part| {
                let b = self.piece(part);
                let optional = a.optional || b.optional;
                Piece { first: a.first | b.first, last: a.last | b.last, optional }
            }),
            Pattern::Repeat { body, min, max } => {
                let copies = max.unwrap_or((*min).max(1));
                (0..copies).fold(Piece::EMPTY, |before, copy| {
                    let mut after = self.piece(body);
                    after.optional |= copy >= *min;
                    if max.is_none() && copy + 1 == copies {
                        self.loops = true;
                        self.join(after, after);
                    }
                    self.join(before, after)
                })
            }
        }
    }

    fn join(&mut self, a: Piece, b: Piece) -> Piece {
        bits(a.last).for_each(|cell| self.follow[cell] |= b.first);
        Piece {
            first: if a.optional { a.first | b.first } else { a.first },
            last: if b.optional { a.last | b.last } else { b.last },
            optional: a.optional && b.optional,
        }
    }
}

fn bits(set: u64) -> impl Iterator<Item = usize> {
    let nonzero = |bits: u64| (bits != 0).then_some(bits);
    std::iter::successors(nonzero(set), move |bits| nonzero(bits & (bits - 1)))
        .map(|bits| bits.trailing_zeros() as usize)
}
