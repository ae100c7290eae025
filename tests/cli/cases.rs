//! Small inputs on which rostering tools are known to go wrong, each with its right result.

use super::*;

/// A model that starts on Monday 1 March 2027.
fn days(count: u32, rest: &str) -> Folder {
    Folder::new(&format!("horizon 2027-03-01..2027-03-01 + {}\n{rest}\n", count - 1))
}

fn optimum(folder: &Folder) -> Value {
    let run = folder.run("solve model.roster --json --quiet", 0);
    assert_eq!(run.err, "");
    let result = run.json();
    assert_eq!(result["status"], "optimal");
    result
}

fn list<'a>(result: &'a Value, field: &str) -> impl Iterator<Item = &'a Value> {
    result[field].as_array().unwrap().iter()
}

/// The first letter of the person's shift on each day, or a dot.
fn row(result: &Value, staff: &str, days: usize) -> String {
    let mut row = vec!['.'; days];
    for duty in list(result, "assignments").filter(|duty| duty["staff"] == staff) {
        let letter = duty["shift"].as_str().unwrap().chars().next().unwrap();
        row[duty["day"].as_u64().unwrap() as usize] = letter;
    }
    row.into_iter().collect()
}

/// What Ada's row costs, if it is legal. Each letter is a shift's name and a dot is a day off.
/// `score` must say the same as the solver does when it has no other choice.
#[track_caller]
fn cost_of(folder: &Folder, row: &str) -> Option<i64> {
    let shifts: Vec<_> = row.chars().map(|it| it.to_string().replace('.', "off")).collect();
    let duties = shifts.iter().zip(0..).map(|(shift, day)| ("Ada", day, shift.as_str()));
    let pins =
        duties.clone().map(|(_, day, shift)| format!("require {shift} on first_day + {day}"));
    let pins = pins.collect::<Vec<_>>().join("\n");
    folder.write("pinned.roster", format!("{}for Ada {{\n{pins}\n}}", folder.read("model.roster")));
    folder.write_roster(&duties.filter(|duty| duty.2 != "off").collect::<Vec<_>>());
    let [scored, solved] = ["score model.roster roster.json", "solve pinned.roster"].map(|run| {
        let output = folder.command(&format!("{run} --json")).output().unwrap();
        let result: Option<Value> = serde_json::from_slice(&output.stdout).ok();
        match output.status.code() {
            Some(0) => Some(result.unwrap()["cost"].as_i64().unwrap()),
            Some(3) => None,
            _ => panic!("roster {run}\n{}", String::from_utf8_lossy(&output.stderr)),
        }
    });
    assert_eq!(scored, solved, "`score` and `solve` differ on {row}");
    scored
}

#[test]
fn a_conflict_names_exactly_the_cover_and_the_leave() {
    let folder = days(
        3,
        "shift Day
        leave Vacation
        staff Ada
        staff Bo
        require cover(Day) >= 2
        for everyone { require run(work) <= 5 }
        for Bo { grant Vacation on 2027-03-02 }",
    );
    let result = folder.run("solve model.roster --json", 3).json();
    assert_eq!(result["status"], "infeasible");
    let mut places: Vec<_> = list(&result, "conflict")
        .map(|it| format!("{}:{}", it["file"].as_str().unwrap(), it["line"]))
        .collect();
    places.sort();
    assert_eq!(places, ["model.roster:6", "model.roster:8"]);
}

#[test]
fn a_shortage_says_how_many_shifts_and_where() {
    let folder = days(
        5,
        "shift Day
        contract Four { require count(work) <= 4 }
        staff Ada: Four
        staff Bo: Four
        require cover(Day) >= 2",
    );
    let result = folder.run("solve model.roster --json", 3).json();
    assert_eq!(result["reason"]["shortage"], 2);
    let said = result["reason"]["text"].as_str().unwrap();
    assert!(["Day", "1 March", "5 March"].iter().all(|word| said.contains(word)), "{said}");
    let mut lines: Vec<_> = list(&result, "conflict").map(|it| it["line"].as_i64()).collect();
    lines.sort();
    lines.dedup();
    assert_eq!(lines, [Some(3), Some(6)]);
}

#[test]
fn a_rule_for_an_empty_group_is_a_warning() {
    let folder = days(
        3,
        "shift Day 09:00-17:00
        skill Nurse, Junior
        staff Ada skills Nurse
        group Juniors = Junior
        for Juniors {
          require rest() >= 11h
        }",
    );
    let said = folder.run("check model.roster", 0).err;
    assert!(said.contains("applies to nobody") && said.contains("model.roster:7"), "{said}");
}

#[test]
fn a_minimum_run_is_judged_alike_on_every_row() {
    for closed in ["", "closed"] {
        let rule = format!("for Ada {{ require run(work) >= 2 {closed} }}");
        let folder = days(5, &format!("shift D\nstaff Ada\n{rule}"));
        for bits in 0..32 {
            let row = format!("{bits:05b}").replace('0', ".").replace('1', "D");
            let seen = if closed.is_empty() { row.clone() } else { format!(".{row}.") };
            assert_eq!(cost_of(&folder, &row).is_some(), !seen.contains(".D."), "{row} {closed}");
        }
    }
}

#[test]
fn a_hard_rule_is_not_given_up_for_cover() {
    let result = optimum(&days(
        7,
        "shift D
        staff Ada
        for Ada { require run(work) <= 3 }
        prefer cover(D) >= 1 cost 1_000_000",
    ));
    assert_eq!(row(&result, "Ada", 7), "DDD.DDD");
    assert_eq!(result["cost"], 1_000_000);
}

#[test]
fn someone_with_no_shift_is_charged_for_their_minimum() {
    let result = optimum(&days(
        2,
        "shift D
        staff Ada; staff Bo; staff Cas
        for everyone { prefer count(work) >= 1 cost 7 }
        require cover(D) == 1",
    ));
    let idle = ["Ada", "Bo", "Cas"].into_iter().filter(|name| row(&result, name, 2) == "..");
    let idle: Vec<_> = idle.map(|name| json!([name, 7])).collect();
    let charged = list(&result, "violations").map(|it| json!([it["staff"], it["cost"]]));
    assert_eq!(charged.collect::<Vec<_>>(), idle);
    assert_eq!(result["cost"], 7);
}

#[test]
fn twelve_shifts_are_shared_fairly_among_seven() {
    let result = optimum(&days(
        12,
        "shift D
        for i in 1..7 { staff (\"P\" + i) }
        require cover(D) == 1
        prefer fair(count(D)) cost 10",
    ));
    let worked = |person| row(&result, &format!("P{person}"), 12).matches('D').count();
    let mut shares: Vec<_> = (1..=7).map(worked).collect();
    shares.sort();
    assert_eq!(shares, [1, 1, 2, 2, 2, 2, 2]);
}

/// By the end of October there are 44 weekends, for 304 + 304 + 61 days of presence. That is 19.99
/// for Ada and for Bo, and 4.01 for Cas, who may so take one or two of the five to come. Counting
/// her whole year would hand her all of them.
#[test]
fn a_newcomer_shares_only_the_time_since_she_joined() {
    let result = optimum(&Folder::new(
        "horizon 2027-10-01..2027-10-31
        shift D
        staff Ada; staff Bo; staff Cas from 2027-09-01
        for Ada | Bo { carry weekends(work) = 18 }
        for Cas { carry weekends(work) = 3 }
        for Ada | Bo { avoid D cost 1 }
        for everyone { require distinct(work, off) <= 1 per weekend; forbid D on !weekend }
        require cover(D) == 1 on weekend
        prefer fair(weekends(work), since: 2027-01-01) cost 100",
    ));
    assert_eq!(row(&result, "Cas", 31).matches("DD").count(), 2);
    assert_eq!(result["cost"], 6);
}

#[test]
fn hours_can_be_split_at_midnight() {
    let folder = days(
        3,
        "shift D 08:30-16:30
        shift N 16:30-08:30
        shift B = D + N
        staff Ada
        for Ada { require hours(work, split: true) <= 15.5h per day }",
    );
    // A day holds 7.5 hours of its own night, and 8.5 of the one before.
    for (row, legal) in [("DN.", true), ("B..", true), ("ND.", false), ("NN.", false)] {
        assert_eq!(cost_of(&folder, row).is_some(), legal, "{row}");
    }
}

#[test]
fn rest_alone_bans_a_morning_after_a_night() {
    let folder = days(
        2,
        "shift M 06:00-14:00
        shift L 14:00-22:00
        shift N 22:00-06:00
        staff Ada
        for Ada { require rest() >= 11h }",
    );
    let pairs = ["MM", "ML", "MN", "LM", "LL", "LN", "NM", "NL", "NN"].into_iter();
    let banned: Vec<_> = pairs.filter(|row| cost_of(&folder, row).is_none()).collect();
    assert_eq!(banned, ["LM", "NM", "NL"]);
}

#[test]
fn a_night_clashes_with_absence_on_both_sides_of_midnight() {
    let folder = days(
        5,
        "shift N 22:00-06:00
        leave A
        staff Ada
        for Ada { grant A on 2027-03-03 }",
    );
    for (row, legal) in [("N.AN.", true), (".NA..", false), ("..N..", false)] {
        assert_eq!(cost_of(&folder, row).is_some(), legal, "{row}");
    }
}

#[test]
fn a_wish_is_met_and_no_cost_is_negative() {
    let wish = |cost| {
        days(1, &format!("shift D\nstaff Ada\nfor Ada {{ prefer D on first_day cost {cost} }}"))
    };
    let result = optimum(&wish(5));
    assert_eq!((row(&result, "Ada", 1).as_str(), &result["cost"]), ("D", &json!(0)));
    wish(-5).run("check model.roster", 1).complains(&["negative", "model.roster:4"]);
}

#[test]
fn calendar_weeks_differ_from_rolling_ones() {
    for (scope, legal) in [("per week", true), ("within any 7 days", false)] {
        let rule = format!("for Ada {{ require count(N) <= 3 {scope} }}");
        let folder = days(14, &format!("shift N\nstaff Ada\n{rule}"));
        assert_eq!(cost_of(&folder, "....NNNN......").is_some(), legal, "{scope}");
    }
}

#[test]
fn residents_rotate_in_blocks_of_eight_weeks() {
    let result = optimum(&days(
        16 * 7,
        "shift Medicine; shift Surgery
        staff Ada; staff Bo
        for ward in each work {
          require cover(ward) == 1
          for everyone { require run(ward) == 8 * 7 closed }
        }",
    ));
    let mut rows = ["Ada", "Bo"].map(|name| row(&result, name, 16 * 7));
    rows.sort();
    let [medicine, surgery] = ["M", "S"].map(|ward| ward.repeat(8 * 7));
    assert_eq!(rows, [format!("{medicine}{surgery}"), format!("{surgery}{medicine}")]);
}

#[test]
fn one_rule_covers_shifts_of_many_lengths() {
    let folder = days(
        4,
        "shift A 07:00-13:00; shift B 07:00-14:00; shift C 07:00-15:00
        shifts Morning = A | B | C
        staff Ada
        for Ada {
          require run(Morning) <= 2
          prefer hours(Morning) <= 0h cost 1 per 1h
        }",
    );
    assert_eq!(cost_of(&folder, "AB.C"), Some(6 + 7 + 8));
    assert_eq!(cost_of(&folder, "CC.B"), Some(8 + 8 + 7));
    assert_eq!(cost_of(&folder, "ABC."), None);
}

#[test]
fn a_weekend_of_last_month_keeps_the_first_one_free() {
    let result = optimum(&days(
        14,
        "shift D
        staff Ada
        history Ada: off{5} D D
        for Ada { require weekend_run(work) <= 1 }
        prefer cover(D) >= 1 cost 10
        prefer cover(D) >= 1 on 2027-03-06..2027-03-07 cost 100",
    ));
    assert_eq!(row(&result, "Ada", 14), "DDDDD..DDDDDDD");
}

#[test]
fn history_is_not_blamed() {
    let result = optimum(&days(
        3,
        "shift D; shift N
        staff Ada
        history Ada: N N
        for Ada { forbid N; require count(N) <= 0 within any 7 days; require run(N) <= 1 }
        require cover(work) == 1",
    ));
    assert_eq!((row(&result, "Ada", 3).as_str(), &result["cost"]), ("DDD", &json!(0)));
}

#[test]
fn a_night_is_shorter_or_longer_when_the_clocks_change() {
    for (date, hours) in [("2026-03-28", 7), ("2026-06-13", 8), ("2026-10-24", 9)] {
        let folder = Folder::new(&format!(
            "horizon {date}..{date} zone \"Europe/Berlin\"
            shift N 22:00-06:00
            staff Ada
            for Ada {{ prefer hours(work) <= 0h cost 1 per 1min }}\n"
        ));
        assert_eq!(cost_of(&folder, "N"), Some(hours * 60), "{date}");
    }
}

#[test]
fn one_person_takes_the_first_and_the_last_duty_of_a_day() {
    let result = optimum(&days(
        1,
        "shift First 06:00-10:00; shift Second 10:00-14:00; shift Third 14:00-18:00
        shift Split = First + Third
        staff Ada; staff Bo
        require cover(First) == 1; require cover(Second) == 1; require cover(Third) == 1",
    ));
    let mut shifts: Vec<_> = list(&result, "assignments").map(|it| it["shift"].as_str()).collect();
    shifts.sort();
    assert_eq!(shifts, [Some("Second"), Some("Split")]);
}

#[test]
fn no_shift_lies_outside_the_opening_hours() {
    let result = optimum(&days(
        7,
        "shift Morning 09:00-13:00; shift Day 09:00-17:00; shift Evening 09:00-21:00
        staff Ada
        for Ada {
          forbid overlapping(18:00-09:00) on Mon..Wed | Fri
          forbid overlapping(13:00-09:00) on Sat
          forbid work on Sun
          prefer hours(work) >= 100h cost 1 per 1h
        }",
    ));
    assert_eq!(row(&result, "Ada", 7), "DDDEDM.");
}

#[test]
fn a_seed_and_a_work_limit_give_the_same_roster() {
    let folder = Folder::example();
    for file in ["first.csv", "second.csv"] {
        let run = format!("solve ward.roster --seed 7 --threads 2 --work-limit 1500 -o {file}");
        assert!(folder.run(&run, 0).out.contains("Feasible"), "the limit must stop the search");
    }
    assert_eq!(folder.read("first.csv"), folder.read("second.csv"));
}

#[test]
fn a_time_limit_near_zero_gives_no_roster_or_a_legal_one() {
    let names = ["ward", "bank", "departments", "home-care"];
    let limits = ["0", "0.000001", "0.01", "0.2"];
    for (name, seconds) in names.into_iter().flat_map(|name| limits.map(|it| (name, it))) {
        let folder = Folder::copy_of(&format!("examples/{name}"));
        let run = format!("solve {name}.roster --time-limit {seconds} -o result.json");
        let status = folder.command(&run).output().unwrap().status.code();
        let result: Value = serde_json::from_str(&folder.read("result.json")).unwrap();
        if result["status"] == "unknown" {
            assert_eq!((status, &result["cost"]), (Some(4), &Value::Null));
        } else {
            assert_eq!(status, Some(0));
            folder.run(&format!("score {name}.roster result.json"), 0);
        }
    }
}
