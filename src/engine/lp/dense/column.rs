//! A sparse column, laid out for quick products with a row of prices.

use std::sync::Arc;

use super::forest;

/// Rows that a table of prices has. The last is always 0, and pads columns to whole groups.
pub const TABLE_ROWS: usize = 4096;
pub const NO_ROW: u16 = TABLE_ROWS as u16 - 1;

/// Two numbers for each row, so that one pass over a column gives two products.
pub type Table = [[f64; 2]; TABLE_ROWS];

#[derive(Clone, Debug)]
pub struct Column {
    pub entries: Arc<[(u32, f64)]>,
    /// The rows again, if there are several and every coefficient is 1.
    ones: Arc<[[u16; 4]]>,
}

impl Column {
    pub fn new(entries: Vec<(u32, f64)>) -> Self {
        let plain = entries.len() > 2 && entries.iter().all(|entry| entry.1 == 1.0);
        let group = |four: &[(u32, f64)]| {
            std::array::from_fn(|at| four.get(at).map_or(NO_ROW, |it| it.0 as u16))
        };
        Self {
            ones: entries.chunks(4).filter(|_| plain).map(group).collect(),
            entries: entries.into(),
        }
    }

    /// Its one entry, if it has just one.
    #[inline(always)]
    pub fn single(&self) -> Option<(usize, f64)> {
        match self.entries[..] {
            [(row, factor)] => Some((row as usize, factor)),
            _ => None,
        }
    }

    pub fn as_arc(&self) -> Option<forest::Arc> {
        match self.entries[..] {
            [(row, factor)] => Some([(row as u16, factor), (NO_ROW, 0.0)]),
            [(a, x), (b, y)] if x.abs() == y.abs() => Some([(a as u16, x), (b as u16, y)]),
            _ => None,
        }
    }

    /// The padding goes to the last item.
    #[inline(always)]
    pub fn add_to(&self, sums: &mut [f64; TABLE_ROWS], times: f64) {
        if self.ones.is_empty() {
            for &(row, factor) in &*self.entries {
                sums[row as usize % TABLE_ROWS] += times * factor;
            }
        }
        for four in &*self.ones {
            four.iter().for_each(|&row| sums[usize::from(row) % TABLE_ROWS] += times);
        }
    }

    #[inline(always)]
    pub fn times(&self, table: &Table) -> [f64; 2] {
        let add = |a: [f64; 2], b: [f64; 2]| [a[0] + b[0], a[1] + b[1]];
        let mut sum = [0.0; 2];
        if self.ones.is_empty() {
            for &(row, factor) in &*self.entries {
                let [a, b] = table[row as usize % TABLE_ROWS];
                sum = add(sum, [factor * a, factor * b]);
            }
        }
        for four in &*self.ones {
            let at = |index: usize| table[usize::from(four[index]) % TABLE_ROWS];
            sum = add(sum, add(add(at(0), at(1)), add(at(2), at(3))));
        }
        sum
    }
}
