//! What earlier releases stored and offered, from `tests/formats`. See `docs/compatibility.md`.
//!
//! If one of these fails, mend the code. The samples are never written again.

use super::*;

fn sample(name: &str) -> Folder {
    Folder::copy_of(&format!("tests/formats/{name}"))
}

/// Whether `new` says all that `old` does. It may have more fields.
fn holds(new: &Value, old: &Value) -> bool {
    match (new, old) {
        (_, Value::Object(old)) => old.iter().all(|(field, old)| holds(&new[field], old)),
        (Value::Array(new), Value::Array(old)) => {
            new.len() == old.len() && new.iter().zip(old).all(|(new, old)| holds(new, old))
        }
        _ => new == old,
    }
}

/// The files called `result` are from one search of `model.roster`.
fn results_open(name: &str, extensions: &[&str]) -> Folder {
    let folder = sample(&format!("results-1/{name}"));
    let mut stored: Value = serde_json::from_str(&folder.read("result.json")).unwrap();
    for violation in stored["violations"].as_array_mut().unwrap() {
        violation.as_object_mut().unwrap().retain(|it, _| !["rule", "detail"].contains(&&**it));
    }
    for extension in extensions {
        let scored = folder.run(&format!("score model.roster result.{extension} --json"), 0).json();
        for field in ["format", "cost", "assignments", "violations", "missed_visits"] {
            assert!(holds(&scored[field], &stored[field]), "{field} of result.{extension}");
        }
    }
    let again = folder.run("solve model.roster --from result.json --work-limit 1 --json", 0).json();
    let lost = stored.as_object().unwrap().keys().find(|&field| again.get(field).is_none());
    assert_eq!((&again["cost"], &again["changes"], lost), (&stored["cost"], &json!([]), None));

    let resume = "solve model.roster --checkpoint result.checkpoint --json --work-limit";
    let resumed = folder.run(&format!("{resume} 0"), 0).json();
    assert!(["cost", "bound", "assignments"].iter().all(|it| holds(&resumed[it], &stored[it])));
    folder.run(&format!("{resume} 50"), 0);
    folder
}

#[test]
fn a_ward_with_its_workbook_results_and_proof() {
    let folder = results_open("ward", &["json", "xlsx", "csv"]);
    assert!(
        folder.run("verify model.roster result.checkpoint", 0).out.contains("Its roster costs")
    );
}

#[test]
fn a_pool_with_breaks_and_its_results() {
    results_open("bank", &["json", "xlsx", "csv"]);
}

#[test]
fn departments_and_their_results() {
    results_open("departments", &["json", "xlsx", "csv"]);
}

#[test]
fn home_care_and_its_results() {
    results_open("home-care", &["json"]);
}

#[test]
fn proofs_of_each_kind_of_claim() {
    let folder = sample("proof-1");
    for (files, claim) in [
        ("rows.roster rows.proof", "costs 140, and is optimal"),
        ("rows.roster rows.checkpoint", "and no legal roster costs less than"),
        ("short.roster short.proof", "There is no legal roster"),
        ("stuck.roster stuck.proof", "There is no legal roster"),
    ] {
        assert!(folder.run(&format!("verify {files}"), 0).out.contains(claim), "{files}");
    }
}

#[test]
fn a_checkpoint_goes_on_from_its_bound() {
    let folder = sample("proof-1");
    let text = folder.read("rows.checkpoint");
    let claim: Value = serde_json::from_str(text.lines().next().unwrap()).unwrap();
    let resume = "solve rows.roster --checkpoint rows.checkpoint --json";
    let stopped = folder.run(&format!("{resume} --work-limit 0"), 0).json();
    assert_eq!((&stopped["cost"], &stopped["bound"]), (&claim["best"]["cost"], &claim["bound"]));
    assert_eq!(folder.run(resume, 0).json()["cost"], 140);
    assert!(folder.run("verify rows.roster rows.checkpoint", 0).out.ends_with("is optimal.\n"));
}

/// `trust` came from a folder, and `region`, on which it builds, from git.
#[test]
fn manifests_locks_and_copies_of_libraries() {
    let folder = sample("libraries-1");
    let stored: Value = serde_json::from_str(&folder.read("ward/result.json")).unwrap();
    let run = |arguments| {
        let mut command = folder.command(arguments);
        command.current_dir(folder.path("ward"));
        Run::of(command, 0).json()
    };
    let scored = run("score ward.roster result.json --json");
    assert_eq!(scored["cost"], stored["cost"]);
    assert!(holds(&scored["rule_versions"], &stored["rule_versions"]));
    let libraries = run("update --dry-run --json")["libraries"].take();
    assert!(holds(&libraries, &json!([{"action": "unchanged"}, {"action": "unchanged"}])));
}

#[test]
fn a_batch_with_jobs_in_each_state() {
    let folder = sample("batch-1");
    let column = |summary: Value, field: &str| -> Value {
        summary["jobs"].as_array().unwrap().iter().map(|job| job[field].clone()).collect()
    };
    let stored = folder.run("batch summary scenarios --json", 1).json();
    assert_eq!(
        column(stored, "state"),
        json!(["finished", "failed", "missing", "missing", "finished"])
    );
    let costs = column(folder.run("batch run scenarios --json", 0).json(), "cost");
    assert_eq!(costs.as_array().unwrap()[..4], [2, 10, 6, 10]);
}

#[test]
fn a_batch_of_subtrees_of_which_one_is_done() {
    let folder = sample("proof-1");
    copy_tree(&project().join("tests/formats/batch-1/subtrees"), &folder.path("b"));
    assert_eq!(folder.run("batch run b", 0).err.matches("solving").count(), 1);
    let joined = folder.run("batch join b rows.roster --checkpoint rows.checkpoint --json", 0);
    assert!(holds(&joined.json(), &json!({"status": "optimal", "cost": 140})), "{}", joined.err);
    folder.run("verify rows.roster rows.checkpoint", 0);
}

#[test]
fn every_command_keeps_its_flags() {
    let folder = sample("names-1");
    for line in folder.read("commands.txt").lines() {
        let (command, flags) = line.split_once(':').unwrap();
        let help = folder.run(&format!("{command} --help"), 0).out;
        let words: Vec<_> = help.split([' ', ',', '=', '\n']).collect();
        assert_eq!(flags.split_whitespace().find(|it| !words.contains(it)), None, "of {command}");
    }
}

/// Each line is a module, and how one of its definitions begins. Later parameters may follow.
#[test]
fn the_standard_library_keeps_its_definitions() {
    let folder = sample("names-1");
    let page = folder.run("doc std", 0).out;
    for line in folder.read("std.txt").lines() {
        let (module, opening) = line.split_once(' ').unwrap();
        let section = page.split("\n## ").find(|it| it.lines().next() == Some(module)).unwrap();
        let text = section.split_whitespace().collect::<Vec<_>>().join(" ").replace("( ", "(");
        let is_whole = |rest: &str| rest.starts_with([' ', ',', '(', ')', ':']);
        assert!(text.split(&format!("```text {opening}")).skip(1).any(is_whole), "{line}");
    }
}
