use super::*;

#[test]
fn check_and_compile_show_the_model() {
    let folder = Folder::new(MODEL);
    assert_eq!(folder.run("check model.roster", 0).out, "The model is sound: 2 staff, 3 days.\n");
    insta::assert_snapshot!(folder.run("compile model.roster --emit model", 0).out);
    folder.write("model.roster", MODEL.replace("cover(Day)", "cover(Dya)"));
    folder.run("check model.roster", 1).complains(&["model.roster:7", "`Dya`"]);
    folder.run("check missing.roster", 1).complains(&["`missing.roster`", "no such file"]);
    folder.run("check model.roster --data nowhere", 1).complains(&["`nowhere` is not a folder"]);
}

#[test]
fn the_graph_is_dot() {
    assert!(Folder::new(MODEL).run("compile model.roster --emit graph", 0).out.contains("digraph"));
}

#[test]
fn the_json_result_has_its_promised_shape() {
    let folder = Folder::new(MODEL);
    let run = folder.run("solve model.roster --json -o result.json -o result.txt", 0);
    assert_eq!(folder.read("result.json"), run.out);
    assert!(folder.read("result.txt").contains("Optimal: cost 3"));
    let mut result = run.json();
    for varying in ["seconds", "nodes", "root_bound"] {
        assert!(result.as_object_mut().unwrap().remove(varying).unwrap().is_number());
    }
    let works = |day: i32| json!({"staff": "Ada", "day": day, "date": format!("2027-03-0{}", day + 1), "shift": "Day", "skill": null});
    let expected = json!({
        "format": 1, "status": "optimal", "cost": 3, "bound": 3,
        "assignments": [works(0), works(1), works(2)],
        "violations": [{
            "rule": "Ada's wish", "file": "model.roster", "line": 10, "staff": "Ada", "day": 1,
            "hard": false, "cost": 3, "days": [1], "detail": "1 day, at most 0"
        }],
        "unjudged": [], "conflict": [], "roster_version": env!("CARGO_PKG_VERSION"),
        "rule_versions": [{
            "name": "model.roster", "version": null, "commit": null,
            "hash": "sha256:123d1b7ade07a11363b09aebec0d003b4d4b8320ec40182a80f65cd8bbd03695"
        }]
    });
    assert_eq!(result, expected);
    assert_eq!(folder.run("score model.roster result.json --json", 0).json()["cost"], 3);
    assert_eq!(folder.run("solve model.roster --from result.json --json", 0).json()["cost"], 3);
}

#[test]
fn an_impossible_model_is_proven_so() {
    let folder = Folder::new(&MODEL.replace("== 1", "== 3"));
    let run = folder.run("solve model.roster --json --format nrp -o roster.xml", 3);
    let result = run.json();
    assert_eq!(
        json!([result["status"], result["cost"], result["bound"]]),
        json!(["infeasible", null, null])
    );
    assert!(run.err.contains("`roster.xml` is not written") && !folder.path("roster.xml").exists());
}

#[test]
fn no_time_gives_no_roster_and_no_claim() {
    let result = Folder::new(MODEL).run("solve model.roster --json --time-limit 0", 4).json();
    assert_eq!(json!([result["status"], result["cost"]]), json!(["unknown", null]));
    assert!(result["bound"].as_i64().unwrap() <= 3);
}

#[test]
fn odd_flags_are_a_wrong_command_line() {
    let folder = Folder::new(MODEL);
    let flags = [
        "--time-limit -1",
        "--time-limit NaN",
        "--time-limit inf",
        "--time-limit 1e300",
        "--threads 0",
        "--threads 1000000",
        "--gap -2",
        "--gap 101",
        "--gap nan",
        "--seed -1",
        "--node-limit 0",
        "--work-limit 99999999999999999999999",
        "--format nrp",
        "--format nrp -o result.json",
        "-o result.doc",
        "--unknown",
    ];
    for flag in flags {
        folder.run(&format!("solve model.roster {flag}"), 2).complains(&["error"]);
    }
}

/// A ward with a roster that is easy to find, and whose best one is very hard to prove.
#[cfg(unix)]
fn hard_model() -> String {
    let mut random = fastrand::Rng::with_seed(1);
    let mut model =
        "language 1\nhorizon 2027-03-01..2027-08-29\nshift E\nshift L\nshift N\n".to_string();
    model += "prefer cover(E) == 7 cost 97\nprefer cover(L) == 6 cost 101\nprefer cover(N) == 5 cost 103\n";
    for person in 0..30 {
        model += &format!("staff P{person}\nfor P{person} {{\nprefer run(work) in 3..5 cost 31\n");
        model +=
            "prefer run(off) >= 2 cost 29\navoid N E cost 90\nprefer weekends(work) <= 9 cost 37\n";
        for _ in 0..60 {
            let (month, day, cost) = (random.u8(3..9), random.u8(1..29), random.u8(1..60));
            let shift = random.choice(["E", "L", "N", "off"]).unwrap();
            model += &format!("prefer {shift} on 2027-0{month}-{day:02} cost {cost}\n");
        }
        model += "}\n";
    }
    model
}

#[cfg(unix)]
#[test]
fn a_signal_keeps_the_best_roster() {
    use std::io::{BufRead, BufReader};
    use std::process::Stdio;

    let folder = Folder::new(&hard_model());
    folder.write_roster(&[]);
    for signal in ["INT", "TERM"] {
        let mut command = folder.command(&format!(
            "solve model.roster --from roster.json --change-cost 0 -o {signal}.json"
        ));
        let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        let mut progress = BufReader::new(child.stderr.take().unwrap()).lines();
        assert!(progress.any(|line| line.unwrap().contains(" s  cost ")));
        let kill = format!("kill -s {signal} {}", child.id());
        assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
        let output = child.wait_with_output().unwrap();
        assert_eq!(output.status.code(), Some(0));
        assert!(String::from_utf8(output.stdout).unwrap().contains("Feasible: cost"));
        folder.run(&format!("score model.roster {signal}.json"), 0);
    }
}

#[test]
fn the_example_ward_has_a_roster() {
    let run = Folder::example().run("solve ward.roster --gap 100 --quiet", 0);
    assert!(run.out.contains("Zoë van Dijk"));
    assert_eq!(run.err, "");
}

#[test]
fn a_library_is_checked_but_not_solved() {
    let folder = Folder::new("rule short { require run(work) <= 5 }\n");
    assert_eq!(folder.run("check model.roster", 0).out, "The library is sound.\n");
    folder.run("solve model.roster", 1).complains(&["no horizon"]);
    for text in ["rule short { require run(work) <= 5h }\n", "language 1\n"] {
        folder.write("model.roster", text);
        folder.run("check model.roster", 1).complains(&["model.roster"]);
    }
}
