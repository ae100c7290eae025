//! A sparse column, laid out for quick products with a row of prices.

/// Rows that a table of prices has. The last is always 0, and pads columns to whole groups.
pub const TABLE_ROWS: usize = 2048;

/// Two numbers for each row, so that one pass over a column gives two products.
pub type Table = [[f64; 2]; TABLE_ROWS];

#[derive(Clone, Debug)]
pub struct Column {
    pub entries: Vec<(u32, f64)>,
    /// The rows again, if there are several and every coefficient is 1.
    ones: Vec<[u16; 4]>,
}

impl Column {
    pub fn new(entries: Vec<(u32, f64)>) -> Self {
        let plain = entries.len() > 2 && entries.iter().all(|entry| entry.1 == 1.0);
        let group = |four: &[(u32, f64)]| {
            std::array::from_fn(|at| four.get(at).map_or(TABLE_ROWS as u16 - 1, |it| it.0 as u16))
        };
        Self { ones: entries.chunks(4).filter(|_| plain).map(group).collect(), entries }
    }

    /// Its one entry, if it has just one.
    #[inline(always)]
    pub fn single(&self) -> Option<(usize, f64)> {
        match self.entries[..] {
            [(row, factor)] => Some((row as usize, factor)),
            _ => None,
        }
    }

    #[inline(always)]
    pub fn times(&self, table: &Table) -> [f64; 2] {
        let add = |a: [f64; 2], b: [f64; 2]| [a[0] + b[0], a[1] + b[1]];
        let mut sum = [0.0; 2];
        if self.ones.is_empty() {
            for &(row, factor) in &self.entries {
                let [a, b] = table[row as usize % TABLE_ROWS];
                sum = add(sum, [factor * a, factor * b]);
            }
        }
        for four in &self.ones {
            let at = |index: usize| table[usize::from(four[index]) % TABLE_ROWS];
            sum = add(sum, add(add(at(0), at(1)), add(at(2), at(3))));
        }
        sum
    }
}
