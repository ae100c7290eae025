//! The dense simplex against HiGHS, through the changes that column generation makes.

use std::sync::atomic::AtomicBool;

use fastrand::Rng;

use super::*;

fn random_column(rng: &mut Rng, rows: u32) -> NewColumn {
    let plain = rng.bool();
    let entry = |row| {
        (rng.u8(..3) == 0)
            .then(|| (row, if plain { 1.0 } else { [-1.0, 0.5, 1.0, 3.0][rng.usize(..4)] }))
    };
    let mut entries: Vec<_> = (0..rows).filter_map(entry).collect();
    // Columns with two entries make trees and cycles in the basis.
    if rng.bool() {
        rng.shuffle(&mut entries);
        entries.truncate(2);
        entries.iter_mut().for_each(|entry| entry.1 *= if rng.bool() { 1.0 } else { -1.0 });
        entries.sort_by_key(|entry| entry.0);
    }
    NewColumn {
        cost: rng.u8(..4).into(),
        upper: [1.0, 3.0, f64::INFINITY][rng.usize(..3)],
        entries,
    }
}

#[test]
fn both_solvers_reach_the_same_optimum() {
    let control = Control { stop: &AtomicBool::new(false), deadline: None };
    for seed in 0..150 {
        let rng = &mut Rng::with_seed(seed);
        let rows = rng.u32(1..40);
        let range = |_| {
            let at = f64::from(rng.u8(..4));
            [(at, at), (at, at + 1.0), (at, f64::INFINITY), (f64::NEG_INFINITY, at)][rng.usize(..4)]
        };
        let ranges: Vec<(f64, f64)> = (0..rows).map(range).collect();
        let mut both: [Box<dyn Simplex>; 2] =
            [Box::new(Dense::new(&ranges)), Box::new(Highs::new(&ranges).unwrap())];
        let sides = (0..rows).flat_map(|row| [(row, 1.0), (row, -1.0)]);
        let mut new: Vec<_> = sides
            .map(|entry| NewColumn { cost: 20.0, upper: f64::INFINITY, entries: vec![entry] })
            .collect();
        let (first, mut count) = (new.len(), 0);
        for _ in 0..8 {
            new.extend((0..rng.usize(3..30)).map(|_| random_column(rng, rows)));
            count += new.len();
            let bound =
                |column| (rng.u8(..9) == 0).then(|| (column, f64::from(rng.u8(..5) / 4), 1.0));
            let bounds: Vec<Range> = (first..count).filter_map(bound).collect();
            let doomed = [rng.usize(first..count)];
            let objectives = both.each_mut().map(|lp| {
                let mut point = Point::default();
                lp.add(&new).unwrap();
                lp.solve(Allowance::Work(u64::MAX), &control, &mut point).unwrap();
                lp.mark();
                lp.bound(&bounds).unwrap();
                lp.solve(Allowance::Iterations(2), &control, &mut point).unwrap();
                lp.rewind().unwrap();
                lp.remove(&doomed).unwrap();
                assert_eq!(
                    lp.solve(Allowance::Work(u64::MAX), &control, &mut point).unwrap(),
                    Status::Optimal,
                    "seed {seed}"
                );
                point.objective
            });
            assert!((objectives[0] - objectives[1]).abs() < 1e-5, "seed {seed}: {objectives:?}");
            count -= 1;
            new.clear();
            if rng.u8(..8) == 0 {
                both[1] = both[0].fallback().unwrap().unwrap();
            }
        }
    }
}
