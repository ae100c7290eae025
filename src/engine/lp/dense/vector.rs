//! Dense vectors in aligned pieces of eight, and the loops over them that take the time.
//!
//! Sums are taken in the same order at every vector width, so all processors give the same result.

use std::ops::{Index, IndexMut};

#[derive(Clone, Copy, Debug, Default)]
#[repr(align(64))]
pub struct Eight(pub [f64; 8]);

/// The items past its length are 0.
#[derive(Clone, Debug, Default)]
pub struct Vector(pub Vec<Eight>);

impl Vector {
    pub fn zeros(length: usize) -> Self {
        Self(vec![Eight::default(); length.div_ceil(8)])
    }

    /// Makes it `length` zeros.
    #[inline(always)]
    pub fn reset(&mut self, length: usize) {
        self.0.clear();
        self.0.resize(length.div_ceil(8), Eight::default());
    }
}

impl Index<usize> for Vector {
    type Output = f64;

    #[inline(always)]
    fn index(&self, at: usize) -> &f64 {
        &self.0[at / 8].0[at % 8]
    }
}

impl IndexMut<usize> for Vector {
    #[inline(always)]
    fn index_mut(&mut self, at: usize) -> &mut f64 {
        &mut self.0[at / 8].0[at % 8]
    }
}

impl Eight {
    #[inline(always)]
    pub fn with(self, other: Self, combine: impl Fn(f64, f64) -> f64) -> Self {
        let mut result = self;
        for lane in 0..8 {
            result.0[lane] = combine(self.0[lane], other.0[lane]);
        }
        result
    }

    #[inline(always)]
    fn plus(self, times: f64, other: Self) -> Self {
        self.with(other, |a, b| a + times * b)
    }

    #[inline(always)]
    fn plus_product(self, a: Self, b: Self) -> Self {
        self.with(a.with(b, |a, b| a * b), |sum, product| sum + product)
    }

    /// Goes through memory, or the compiler narrows the loop that feeds it to the width of this sum.
    #[inline(always)]
    fn total(&self) -> f64 {
        let [a, b, c, d, e, f, g, h] = std::hint::black_box(self).0;
        ((a + e) + (c + g)) + ((b + f) + (d + h))
    }
}

/// Keeps the compiler from vectorising across pieces, with gathers, instead of within each.
#[inline(always)]
pub fn one_piece_at_a_time() {
    std::hint::black_box(());
}

/// `target += times * source`.
#[inline(always)]
pub fn add(target: &mut Vector, times: f64, source: &Vector) {
    for (target, source) in target.0.iter_mut().zip(&source.0) {
        *target = target.plus(times, *source);
        one_piece_at_a_time();
    }
}

#[inline(always)]
pub fn dot(a: &Vector, b: &Vector) -> f64 {
    let mut sums = [Eight::default(); 2];
    for (a, b) in a.0.iter().zip(&b.0) {
        sums = [sums[1], sums[0].plus_product(*a, *b)];
    }
    sums[0].with(sums[1], |a, b| a + b).total()
}

/// `sum += source * source`, item by item.
#[inline(always)]
pub fn add_squares(sum: &mut Vector, source: &Vector) {
    for (sum, source) in sum.0.iter_mut().zip(&source.0) {
        *sum = sum.plus_product(*source, *source);
        one_piece_at_a_time();
    }
}
