//! Models large enough for the sweeps and for many parts, whose optimum is known.

use std::path::Path;
use std::sync::atomic::AtomicBool;

use crate::check::check;
use crate::solve::{Settings, Solved, solve};
use crate::world::Memory;

/// Four people, each of whom can work two days in three at most, for three posts a day.
fn run(last_day: &str, more: &str, work_limit: u64) -> Solved {
    let cover = "for shift in each work { prefer cover(shift) >= 1 cost 7 }";
    run_without_cover(last_day, &format!("{cover}\n{more}"), work_limit)
}

fn run_without_cover(last_day: &str, more: &str, work_limit: u64) -> Solved {
    let source = format!(
        "language 1
        horizon 2027-01-04..{last_day}
        shift A
        shift B
        shift C
        staff P
        staff Q
        staff R
        staff S
        for everyone {{ require run(work) <= 2 }}
        {more}"
    );
    let world = Memory::default().with("long.roster", source);
    let model = check(&world, Path::new("long.roster"), None).model.unwrap();
    let settings = Settings { work_limit: Some(work_limit), ..Settings::default() };
    solve(&model, &settings, &AtomicBool::new(false), &|_| ()).unwrap()
}

#[test]
fn one_post_in_every_three_days_stays_open() {
    // 150 days give 450 rows, for the dense simplex. 510 days give 4,590, where the sweeps' bound
    // is all there is.
    let idle = "for shift in each work { require cover(shift) <= 3; require cover(shift) <= 2 }"
        .replace(';', "\n");
    for (last_day, days, more) in [("2027-06-02", 150, ""), ("2028-05-27", 510, &idle)] {
        let solved = run(last_day, more, 2_000);
        let (cost, optimum) = (solved.best.unwrap().1, 7 * days / 3);
        assert!((optimum..optimum * 5 / 4).contains(&cost), "{cost} for {days} days");
        assert!(
            (optimum * 9 / 10..=optimum).contains(&solved.bound.unwrap()),
            "{:?}",
            solved.bound
        );
    }
}

#[test]
fn one_person_without_a_legal_row_ends_the_search() {
    let solved = run("2027-06-02", "for P { require count(work) >= 101 }", 2_000);
    assert!(solved.best.is_none() && solved.bound.is_none());
}

#[test]
fn people_who_share_no_rule_take_little_work_each() {
    let staff: String = (0..500).map(|number| format!("staff X{number}\n")).collect();
    let rule = "for everyone { prefer count(work) >= 5 cost 3 }";
    let solved = run_without_cover("2027-01-09", &(staff + rule), 1_000);
    assert_eq!((solved.best.unwrap().1, solved.bound), (3 * 504, Some(3 * 504)));
}

#[test]
fn a_large_ward_whose_only_costs_are_totals_gets_a_roster() {
    let staff: String = (0..400).map(|number| format!("staff X{number}\n")).collect();
    let rules = "for everyone { prefer count(work) <= 8 cost 3 }\nrequire cover(A) >= 240";
    let solved = run_without_cover("2027-01-17", &(staff + rules), 300);
    assert!(solved.best.unwrap().1 >= 3 * (240 * 14 - 404 * 8));
}

#[test]
fn the_sweeps_cope_with_a_total_that_nothing_adds_to() {
    let rules = "for P { require count(A) <= 0\n prefer count(A) >= 200 cost 1 }";
    assert!(run("2027-06-02", rules, 100).best.unwrap().1 >= 200 + 350);
}
