//! A weighted mean of a seat's columns.

use crate::lower::Entry;

/// Less than this in a row is dropped.
const TRACE: f64 = 1e-3;

#[derive(Clone, Default)]
pub struct Blend {
    pub cost: f64,
    /// In order of row.
    pub entries: Vec<(u32, f64)>,
}

impl Blend {
    /// Shows `each` every row of either, with what the blend and a column put into it.
    #[inline(always)]
    pub fn beside(&self, mut column: &[Entry], mut each: impl FnMut(u32, f64, f64)) {
        for &(row, own) in &self.entries {
            let mut new = 0.0;
            while let Some((&(next, factor), rest)) =
                column.split_first().filter(|it| it.0.0 <= row)
            {
                if next < row {
                    each(next, 0.0, factor as f64)
                } else {
                    new = factor as f64
                }
                column = rest;
            }
            each(row, own, new);
        }
        column.iter().for_each(|&(row, factor)| each(row, 0.0, factor as f64));
    }

    /// With this share of a column in it. `moved` sees each row's change.
    pub fn with(
        &self,
        (cost, column): (f64, &[Entry]),
        share: f64,
        mut moved: impl FnMut(u32, f64),
    ) -> Self {
        let mut entries = Vec::with_capacity(self.entries.len() + column.len());
        self.beside(column, |row, own, new| {
            let mixed = Some(own + share * (new - own)).filter(|it| it.abs() > TRACE || new != 0.0);
            if let Some(mixed) = mixed {
                entries.push((row, mixed));
            }
            if mixed != Some(own) {
                moved(row, mixed.unwrap_or(0.0) - own);
            }
        });
        Self { cost: self.cost + share * (cost - self.cost), entries }
    }
}
