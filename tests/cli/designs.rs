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
              shift Audit 08:00-12:00; shift Duty {{ starts 08:00; works 4h }}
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
        shift Duty { starts 00:00..23:00; works 6h..13h }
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
          works 4h..12h
        }
        staff Ada
        prefer cover(work) >= 1 during 00:00-24:00 cost 1",
    );
    assert_eq!((cost, duties), (json!(72 - 9 - 4), vec![[0, 9, 18], [1, 10, 14]]));
}

#[test]
fn the_examples_solve_with_their_own_tables() {
    for name in ["bank", "departments"] {
        let folder = Folder::copy_of(&format!("examples/{name}"));
        let run = format!("solve {name}.roster --json --gap 5 --work-limit 1000 -o result.json");
        let solved = folder.run(&run, 0).json();
        let scored = folder.run(&format!("score {name}.roster result.json --json"), 0).json();
        assert_eq!(solved["cost"], scored["cost"]);
        let [cost, bound] = ["cost", "bound"].map(|key| solved[key].as_f64().unwrap());
        assert!(0.9 * cost <= bound && bound <= cost, "{name}: {cost}, {bound}");
    }
}

/// Ada alone can see to the stock, which is all that her share allows.
const STORE: &str = "\
horizon 2027-03-01..2027-03-02
period 30min
skill Till, Stock, Bakery
shift Duty { starts 08:00..12:00 every 1h; works 4h }
staff Ada skills Till, Stock, Bakery
pool Temps up to 30 skills Till
for Temps { pay 3 per 1h }
for Ada { require percent(work as Stock) <= 50 }
require cover(work as Till) >= 1 during 08:00-12:00
require cover(work as Stock) >= 1 during 10:00-12:00
";

/// The result for the store with more lines, and the lines of its conflict.
fn infeasible_store(more: &str, flags: &str) -> (Value, Value) {
    let folder = Folder::new(&format!("{STORE}{more}"));
    let result =
        folder.run(&format!("solve model.roster --json --work-limit 2000 {flags}"), 3).json();
    assert_eq!(result["reason"]["minimal"], true);
    let lines =
        result["conflict"].as_array().unwrap().iter().map(|it| it["line"].clone()).collect();
    (result, lines)
}

fn hard_lines(result: &Value) -> Value {
    let hard = result["violations"].as_array().unwrap().iter().filter(|it| it["hard"] == true);
    hard.map(|it| it["line"].clone()).collect()
}

#[test]
fn a_conflict_names_a_pool_as_one() {
    let (result, lines) = infeasible_store("for Temps { forbid starting(08:00-11:00) on Tue }", "");
    assert_eq!(lines, json!([9, 10, 11]));
    let text = "The rules for Temps cannot be kept with the team's on Tuesday 2 March.";
    assert_eq!(result["reason"]["text"], text);
}

#[test]
fn a_pool_that_is_too_small_leaves_only_the_demand_to_blame() {
    let (result, lines) = infeasible_store("require cover(work) >= 32 on Tue at 11:00", "");
    assert_eq!(lines, json!([11]));
    let text = result["reason"]["text"].as_str().unwrap();
    assert!(text.starts_with("With these people and shifts") && text.contains("Tuesday"), "{text}");
}

#[test]
fn a_percentage_is_blamed_but_never_gives_way() {
    let (result, lines) =
        infeasible_store("require cover(work as Stock) >= 1 on Mon at 09:30", "--relax");
    assert_eq!(lines, json!([10, 11, 8]));
    assert!([json!([10]), json!([11])].contains(&hard_lines(&result)), "{result}");
    assert_eq!(result["relaxed"], json!({"least": true, "cheapest": true}));
}

#[test]
fn a_ban_on_a_skill_gives_way_beside_a_limit_on_another() {
    let more = "for Ada { require hours(work as Bakery) == 0h }
        require cover(work as Bakery, by: Ada) >= 1 on Mon at 09:00
        require cover(work as Bakery) >= 1 on Mon at 09:00";
    let (result, _) = infeasible_store(more, "--relax");
    assert_eq!(hard_lines(&result), json!([11]));
}

#[test]
fn a_wish_among_designed_shifts_has_a_price_or_a_conflict() {
    let wishes = "for Ada { avoid starting(08:00-09:00) on Mon cost 1; avoid work on Tue cost 1 }
        for Temps { avoid work on Tue cost 1 }
        for Ada { pay 5 for starting(09:00-13:00) }";
    let folder = Folder::new(&format!("{STORE}{wishes}"));
    folder.run("solve model.roster --work-limit 2000 -o result.json", 0);
    let answers = folder.run("why model.roster result.json --work-limit 2000", 0).out;
    assert!(answers.contains("Granting it costs 4 more."), "{answers}");
    assert!(answers.contains("It cannot be granted. The rules for Ada"), "{answers}");
    assert_eq!(answers.lines().filter(|it| it.contains(": not ")).count(), 2, "{answers}");
}

#[test]
fn each_stage_of_the_compiler_shows_designed_shifts() {
    let folder = Folder::new(STORE);
    for (stage, words) in [
        ("resources", "  labels  require percent(work as Stock) <= 50 (model.roster:8)"),
        ("resources", "Temps 1 and 29 more: one block on each day"),
        ("graph", "label = \"frames 6\""),
        ("master", ">= 1  # 2027-03-02 at 11:30, require cover(work as Stock)"),
    ] {
        let shown = folder.run(&format!("compile model.roster --emit {stage}"), 0).out;
        assert!(shown.contains(words), "{shown}");
    }
}

#[test]
fn time_in_a_skill_is_charged_in_each_period_of_its_scope_and_no_other() {
    for (rule, cost) in [
        ("require hours(work as Stock) == 0h per weekend", 0),
        ("prefer hours(work as Stock) == 0h within any 3 days cost 1 per 1h", 3 * 4),
    ] {
        let (found, _) = solved(&format!(
            "horizon 2027-03-01..2027-03-07; period 1h; skill Stock
            shift Duty {{ starts 08:00; works 4h }}
            staff Ada skills Stock
            for Ada {{ require work on Wed; {rule} }}"
        ));
        assert_eq!(found, cost, "{rule}");
    }
}

#[test]
fn a_skill_that_someone_has_lost_leaves_their_frozen_days_legal() {
    let folder = Folder::new(STORE);
    folder.run("solve model.roster --work-limit 2000 -o plan.json", 0);
    folder.write("model.roster", STORE.replace("Ada skills Till, Stock,", "Ada skills Till,"));
    let run = "solve model.roster --from plan.json --freeze-before 2027-03-03 --json";
    let result = folder.run(run, 0).json();
    let changes = result["changes"].as_array().unwrap().iter();
    let skills: Value =
        changes.map(|it| json!([it["staff"], it["after"]["parts"][0]["at"]])).collect();
    assert_eq!(skills, json!([["Ada", "Till"], ["Ada", "Till"]]));
    assert_eq!(result["replan"]["excused"][0]["line"], 10);
}

#[test]
fn those_for_whom_a_smaller_pool_has_no_place_have_left() {
    let more = "prefer cover(work as Till) >= 3 during 08:00-10:00 cost 50";
    let folder = Folder::new(&format!("{STORE}{more}"));
    folder.run("solve model.roster --work-limit 2000 -o plan.json -o plan.csv", 0);
    folder.write("model.roster", folder.read("model.roster").replace("up to 30", "up to 1"));
    folder.run("score model.roster plan.json", 1).complains(&["has nobody left"]);
    for plan in ["plan.json", "plan.csv"] {
        let result = folder.run(&format!("solve model.roster --from {plan} --json"), 0).json();
        assert_eq!(result["replan"]["departed"], json!(["Temps 2"]));
    }
}
