//! Designed shifts: in `test` blocks, in small solved cases, and in the multi-activity benchmark.

use super::*;

#[test]
fn rules_judge_the_times_of_a_designed_shift() {
    let results = Folder::new(include_str!("designs.roster")).run("test model.roster", 0);
    assert_eq!((&*results.out, &*results.err), ("25 tests: 25 passed.\n", ""));
}

#[test]
fn a_faulty_duty_in_a_test_is_refused() {
    for (row, words) in [
        ("Duty", "`Duty` is designed, so it needs its times"),
        ("Duty()", "this duty has no times"),
        ("Dutty(08:00-12:00)", "did you mean `Duty`"),
        ("Audit(08:00-12:00)", "`Audit` is not designed"),
        ("Duty(08:00-12:00, 11:00-14:00)", "does not follow the times before it"),
        ("Duty(08:00-12:00 as A | B)", "this time has one skill"),
        ("Duty(from: 08:00-12:00)", "lists its times of work"),
        ("Duty(08:00-12:00){3}", "past the horizon"),
        ("off; roster P: off; roster P: off", "`P` has no more people"),
    ] {
        let folder = Folder::new(&format!(
            "test \"t\" {{
              horizon 2027-03-01..2027-03-02; period 1h; skill A, B; pool P up to 2
              shift Audit 08:00-12:00; shift Duty {{ starts 08:00; lasts 4h }}
              roster P: {row}; expect legal
            }}"
        ));
        let errors = folder.run("test model.roster", 1).err;
        assert!(errors.contains(words) && errors.contains("model.roster:4"), "{errors}");
    }
}

/// Each duty's day, and its start and end in hours of that day.
fn solved(model: &str) -> (Value, Vec<[i64; 3]>) {
    let result = Folder::new(model).run("solve model.roster --json --time-limit 5", 0).json();
    assert_eq!(result["status"], "optimal");
    let duties = result["assignments"].as_array().unwrap().iter().map(|duty| {
        let [day, start, end] = ["day", "start", "end"].map(|key| duty[key].as_i64().unwrap());
        [day, start / 60 - 24 * day, end / 60 - 24 * day]
    });
    (result["cost"].clone(), duties.collect())
}

#[test]
fn shifts_are_cut_to_a_curve() {
    let (cost, duties) = solved(
        "horizon 2027-03-01..2027-03-01
        period 1h
        shift Duty { starts 00:00..23:00; lasts 6h..13h }
        pool People up to 5
        for People { pay 1 per 1h }
        require cover(work) >= 1 during 08:00-20:00
        require cover(work) >= 2 during 11:00-17:00",
    );
    assert_eq!(cost, 18);
    for hour in 0..24 {
        let there = duties.iter().filter(|&&[_, start, end]| (start..end).contains(&hour));
        let needed = [8..20, 11..17].iter().filter(|hours| hours.contains(&hour)).count();
        assert_eq!(there.count(), needed, "{duties:?}");
    }
}

#[test]
fn no_shift_lies_in_closed_hours() {
    let (cost, duties) = solved(
        "horizon 2027-03-05..2027-03-07
        period 1h
        shift Duty {
          open 09:00-18:00 on Mon..Fri
          open 10:00-14:00 on Sat
          starts 00:00..23:00
          lasts 4h..12h
        }
        staff Ada
        prefer cover(work) >= 1 during 00:00-24:00 cost 1",
    );
    assert_eq!((cost, duties), (json!(72 - 9 - 4), vec![[0, 9, 18], [1, 10, 14]]));
}
