//! Values side by side. One that is barred stays far above all others, whatever is added to it.

pub const WIDTH: usize = 16;
pub const BARRED: i64 = <i64 as Lane>::BARRED;
/// Sums whose terms' sizes add up to less than this fit in 32 bits.
pub const NARROW: i64 = 1 << 28;

pub trait Lane: Copy + Ord + 'static {
    const BARRED: Self;
    fn of(value: i64) -> Self;
    fn wide(self) -> i64;
    /// Two barred values can be added, but the sum must be [`least`] with a third before more is.
    fn plus(self, other: Self) -> Self;
}

macro_rules! lane {
    ($type:ty) => {
        impl Lane for $type {
            const BARRED: Self = 3 << (Self::BITS - 4);

            #[inline(always)]
            fn of(value: i64) -> Self {
                value.min(Self::BARRED.into()) as Self
            }

            #[inline(always)]
            fn wide(self) -> i64 {
                if self > Self::BARRED / 2 { BARRED } else { self.into() }
            }

            #[inline(always)]
            fn plus(self, other: Self) -> Self {
                self.wrapping_add(other)
            }
        }
    };
}
lane!(i32);
lane!(i64);

pub type Lanes<L> = [L; WIDTH];

pub fn padded(count: usize) -> usize {
    count.next_multiple_of(WIDTH)
}

#[inline(always)]
pub fn load<L: Lane>(values: &[L], at: usize) -> Lanes<L> {
    let mut lanes = [L::BARRED; WIDTH];
    lanes.copy_from_slice(&values[at..at + WIDTH]);
    lanes
}

#[inline(always)]
pub fn store<L: Lane>(values: &mut [L], at: usize, lanes: Lanes<L>) {
    values[at..at + WIDTH].copy_from_slice(&lanes);
}

/// The lesser of `best` and `a + b`, lane by lane.
#[inline(always)]
pub fn least<L: Lane>(mut best: Lanes<L>, a: Lanes<L>, b: Lanes<L>) -> Lanes<L> {
    for lane in 0..WIDTH {
        best[lane] = best[lane].min(a[lane].plus(b[lane]));
    }
    best
}

/// `a + b` for single values.
#[inline]
pub fn sum(a: i64, b: i64) -> i64 {
    if a == BARRED || b == BARRED { BARRED } else { a + b }
}

/// The size of the largest value that is not barred.
#[inline]
pub fn largest(values: &[i64]) -> i64 {
    values.iter().map(|&value| if value == BARRED { 0 } else { value.abs() }).max().unwrap_or(0)
}
