//! `roster batch` on local cores. `scripts/check-slurm.sh` runs it on a real Slurm.

use std::process::Stdio;

use sha2::{Digest, Sha256};

use super::*;

/// Ada works both days, at the price that the table gives, unless Bo is cheaper at 5 a day.
const WARD: &str = "\
horizon 2027-03-01..2027-03-02
shift Day
staff Ada
staff Bo
require cover(Day) == 1
for row in table \"prices.csv\" (price: Int) {
  ## Ada's price
  for Ada { avoid Day cost row.price }
}
## Bo's price
for Bo { avoid Day cost 5 }
";
const ADD: &str = "batch add b model.roster --data cheap --data dear";
const CHEAP: &str = "b/results/model-cheap.json";

fn scenarios() -> Folder {
    let folder = Folder::new(WARD);
    for (name, price) in [("cheap", 1), ("dear", 9)] {
        fs::create_dir(folder.path(name)).unwrap();
        folder.write(&format!("{name}/prices.csv"), format!("price\n{price}\n"));
    }
    folder
}

fn added() -> Folder {
    let folder = scenarios();
    assert_eq!(folder.run(ADD, 0).out, "Added model-cheap\nAdded model-dear\n");
    folder
}

fn column(summary: &Value, field: &str) -> Value {
    summary["jobs"].as_array().unwrap().iter().map(|job| job[field].clone()).collect()
}

fn files_in(folder: &Folder, name: &str) -> Vec<String> {
    let entries = fs::read_dir(folder.path(name)).unwrap().flatten();
    let mut names: Vec<_> = entries.map(|it| it.file_name().into_string().unwrap()).collect();
    names.sort();
    names
}

#[test]
fn scenarios_are_solved_once_and_compared() {
    let folder = added();
    let before = folder.run("batch summary b --json", 4).json();
    assert_eq!(before["missing"], json!(["model-cheap", "model-dear"]));
    assert_eq!(
        folder.run("batch run b model-dear", 0).err,
        "model-dear: solving\nmodel-dear: optimal\n"
    );
    assert!(folder.run("batch summary b", 4).out.ends_with("1 of 2.\nMissing: model-cheap\n"));

    let run = folder.run("batch run b", 0);
    assert!(!run.err.contains("model-dear"), "{}", run.err);
    assert_eq!(run.out, docs::blocks("docs/batch.md", "text")[1]);
    let again = folder.run("batch run b --json", 0);
    assert_eq!(again.err, "");
    assert_eq!(column(&again.json(), "difference"), json!([null, 8]));
    assert_eq!(again.json()["jobs"][1]["cost_by_rule"], json!({"Bo's price": 10}));
    let scored = folder.run(&format!("score model.roster {CHEAP} --data cheap --json"), 0);
    assert_eq!(scored.json()["cost"], 2);
}

#[test]
fn a_job_needs_none_of_the_files_that_it_was_made_from() {
    let folder = Folder::new("");
    copy_tree(&project().join("examples/hospitals"), &folder.path("in"));
    folder.run("new in/starter --month 2027-03", 0);
    let models = "in/general/general.roster in/coastal/coastal.roster in/starter/ward.roster";
    folder.run(&format!("batch add b {models} --work-limit 1"), 0);
    let solved = |model| folder.command(&format!("solve {model} --work-limit 1 --json")).output();
    let direct = models.split(' ').map(|model| solved(model).unwrap().stdout);
    let direct: Vec<Value> = direct.map(|out| serde_json::from_slice(&out).unwrap()).collect();

    let elsewhere = Folder::new("");
    copy_tree(&folder.path("b"), &elsewhere.path("moved"));
    drop(folder);
    elsewhere.command("batch run moved").output().unwrap();
    for (name, direct) in ["general", "coastal", "ward"].iter().zip(direct) {
        let result = elsewhere.read(&format!("moved/results/{name}.json"));
        let result: Value = serde_json::from_str(&result).unwrap();
        for field in ["status", "cost", "assignments", "violations", "rule_versions"] {
            assert_eq!(result[field], direct[field], "{field} of {name}");
        }
    }
}

#[test]
fn an_altered_result_is_named_and_solved_again() {
    let folder = added();
    folder.run("batch run b", 0);
    let whole = folder.read(CHEAP);
    let edited = |edit: fn(&mut Value)| {
        let mut result = serde_json::from_str(&whole).unwrap();
        edit(&mut result);
        result.to_string()
    };
    folder.write(CHEAP, edited(|_| {}));
    folder.run("batch summary b", 0);
    for (text, problem) in [
        (edited(|it| it["cost"] = json!(1)), "its roster costs 2, not 1"),
        (edited(|it| it["assignments"][0]["staff"] = json!("Bo")), "its roster costs 6, not 2"),
        (edited(|it| it["assignments"] = json!([])), "its roster breaks a hard rule"),
        (edited(|it| it["bound"] = json!(0)), "its result has changed"),
        (edited(|it| it["status"] = json!("feasible")), "its result has changed"),
        (folder.read("b/results/model-dear.json"), "its result was not made by this job"),
        (whole[..whole.len() / 2].into(), "cannot read its result"),
    ] {
        folder.write(CHEAP, text);
        let out = folder.run("batch summary b", 1).out;
        assert!(out.contains(&format!("Altered: model-cheap: {problem}")), "{out}");
        assert_eq!(column(&folder.run("batch run b --json", 0).json(), "cost"), json!([2, 10]));
    }
}

#[test]
fn an_altered_job_is_not_run_until_it_is_added_again() {
    let folder = added();
    let job = format!("b/jobs/{}", files_in(&folder, "b/jobs")[0]);
    folder.write(&job, folder.read(&job).replace("cost 5", "cost 0"));
    let summary = folder.run("batch run b --json", 1).json();
    assert_eq!(column(&summary, "state"), json!(["altered", "finished"]));
    assert_eq!(summary["altered"], json!(["model-cheap"]));
    assert_eq!(folder.run(ADD, 0).out, "Kept model-cheap\nKept model-dear\n");
    folder.run("batch run b", 0);
}

#[test]
fn a_job_of_a_later_kind_fails_alone() {
    let folder = added();
    let job = folder.read(&format!("b/jobs/{}", files_in(&folder, "b/jobs")[0]));
    let job = job.replace("\"solve\"", "\"later\"");
    let hash: String = Sha256::digest(&job).iter().map(|byte| format!("{byte:02x}")).collect();
    folder.write(&format!("b/jobs/model-cheap.{}.json", &hash[..12]), job);
    let mut index: Value = serde_json::from_str(&folder.read("b/batch.json")).unwrap();
    index["jobs"][0]["hash"] = json!(format!("sha256:{hash}"));
    folder.write("b/batch.json", index.to_string());
    let out = folder.run("batch run b", 1).out;
    assert!(out.contains("1 of 2.\nFailed: model-cheap: this version cannot read"), "{out}");
}

#[test]
fn a_job_is_replaced_only_on_request() {
    let folder = added();
    folder.run("batch run b", 0);
    folder.write("dear/prices.csv", "price\n4\n");
    folder.run(ADD, 1).complains(&["`model-dear`", "--replace"]);
    assert_eq!(
        folder.run(&format!("{ADD} --replace"), 0).out,
        "Kept model-cheap\nReplaced model-dear\n"
    );
    assert_eq!(folder.run("batch summary b --json", 4).json()["missing"], json!(["model-dear"]));
    assert_eq!(column(&folder.run("batch run b --json", 0).json(), "cost"), json!([2, 8]));
    assert_eq!(files_in(&folder, "b/jobs").len(), 2);
}

#[test]
fn wards_are_told_apart_by_their_folders_and_an_infeasible_one_is_finished() {
    let folder = scenarios();
    folder.write("cheap/ward.roster", WARD);
    folder.write("dear/ward.roster", WARD.replace("== 1", "== 3"));
    folder.run("batch add b cheap/ward.roster dear/ward.roster", 0);
    let summary = folder.run("batch run b --parallel 2 --json", 0).json();
    assert_eq!(column(&summary, "name"), json!(["cheap-ward", "dear-ward"]));
    assert_eq!(column(&summary, "status"), json!(["optimal", "infeasible"]));
    assert_eq!(column(&summary, "baseline"), json!([null, null]));
}

#[test]
fn wrong_input_adds_nothing() {
    let folder = scenarios();
    folder.write("dear/prices.csv", "price\nmuch\n");
    folder.run(ADD, 1).complains(&["dear", "much"]);
    folder.run("batch add b model.roster --data none", 1).complains(&["`none` is not a folder"]);
    folder.run("batch add b model.roster model.roster", 1).complains(&["two would be called"]);
    folder.run("batch add b model.roster --name ../up", 2).complains(&["letters, digits"]);
    folder.run("batch add dear model.roster --data cheap", 1).complains(&["neither a batch"]);
    folder.run("batch run b", 1).complains(&["is not a batch"]);
    folder.run("batch run b --slurm --sbatch=script.sh", 2).complains(&["long option"]);
    assert!(!folder.path("b").exists());
}

#[test]
fn a_wrong_index_or_name_is_refused() {
    let folder = added();
    folder.run("batch run b other", 1).complains(&["has no job `other`"]);
    let mut without_slurm = folder.command("batch run b --slurm");
    without_slurm.env("PATH", folder.path("cheap"));
    Run::of(without_slurm, 1).complains(&["cannot run `sbatch`"]);
    if cfg!(unix) {
        copy_tree(&folder.path("b"), &folder.path("a\\b"));
        let mut odd = folder.command("batch run a\\b --slurm");
        odd.env("PATH", folder.path("cheap"));
        Run::of(odd, 1).complains(&["Slurm cannot keep logs"]);
    }
    let index = folder.read("b/batch.json");
    for (old, new, word) in [
        ("\"format\": 1", "\"format\": 2", "format 2"),
        ("model-dear", "../dear", "letters"),
        ("model-dear", "model-cheap", "twice"),
    ] {
        folder.write("b/batch.json", index.replace(old, new));
        folder.run("batch run b", 1).complains(&["batch.json", word]);
        folder.run(ADD, 1).complains(&["batch.json", word]);
    }
}

#[test]
fn commands_at_once_lose_no_job_and_solve_none_twice() {
    let folder = scenarios();
    let at_once = |commands: [String; 4]| {
        let start =
            |it: String| folder.command(&it).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn();
        let outputs = commands.map(start).map(|child| child.unwrap().wait_with_output().unwrap());
        assert!(outputs.iter().all(|output| output.status.success()), "{outputs:?}");
        outputs.map(|output| String::from_utf8(output.stderr).unwrap()).concat()
    };
    at_once([1, 2, 3, 4].map(|n| format!("{ADD} --name n{n}")));
    assert_eq!(at_once(["batch run b"; 4].map(String::from)).matches("solving").count(), 8);
    assert!(folder.run("batch summary b", 0).out.contains("8 of 8"));
}

/// A limit on the size of files kills the process in the middle of a write, or else fails the write.
#[cfg(unix)]
#[test]
fn a_write_that_is_killed_or_finds_no_room_finishes_nothing() {
    let folder = added();
    let limited = |prelude: &str| {
        let script =
            format!("{prelude} ulimit -c 0; ulimit -f 1; exec \"$0\" batch run b model-cheap");
        let mut command = Command::new("sh");
        command.current_dir(folder.path("")).args(["-c", &script, env!("CARGO_BIN_EXE_roster")]);
        command
    };
    assert_eq!(limited("").output().unwrap().status.code(), None);
    assert!(!folder.path(CHEAP).exists());
    assert!(folder.run("batch summary b", 4).out.contains("Missing: model-cheap"));

    assert!(Run::of(limited("trap '' XFSZ;"), 1).out.contains("Failed: model-cheap: cannot write"));
    assert_eq!(files_in(&folder, "b/results"), [""; 0]);
    assert_eq!(folder.run("batch summary b --json", 1).json()["failed"], json!(["model-cheap"]));
    folder.run("batch run b", 0);
    assert_eq!(files_in(&folder, "b/failures"), [""; 0]);
}
