//! Checkpoints, the roster that is kept on the way, the memory limit, and one search as several jobs.

use std::process::Stdio;
use std::time::Duration;

use super::*;

const SOLVE: &str = "solve ward.roster --checkpoint tree -o kept.json --json -q";

fn standing(result: &Value) -> (i64, i64) {
    (result["cost"].as_i64().unwrap(), result["bound"].as_i64().unwrap())
}

#[test]
fn a_killed_search_leaves_whole_files_and_goes_on() {
    let folder = Folder::example();
    let mut search = folder.command(SOLVE).stdout(Stdio::null()).spawn().unwrap();
    while !folder.path("kept.json").exists() {
        assert!(search.try_wait().unwrap().is_none());
        std::thread::sleep(Duration::from_millis(20));
    }
    search.kill().unwrap();
    search.wait().unwrap();
    let kept = standing(&serde_json::from_str(&folder.read("kept.json")).unwrap());
    assert_eq!(folder.run("score ward.roster kept.json --json", 0).json()["cost"], kept.0);
    let resumed = standing(&folder.run(&format!("{SOLVE} --work-limit 1"), 0).json());
    assert!(resumed.0 <= kept.0 && resumed.1 >= kept.1, "{kept:?} {resumed:?}");
}

#[cfg(unix)]
#[test]
fn a_full_disk_leaves_the_last_checkpoint() {
    let folder = Folder::example();
    let first = standing(&folder.run(&format!("{SOLVE} --work-limit 1500"), 0).json());
    let before = [folder.read("tree"), folder.read("kept.json")];
    let script = format!("trap '' XFSZ; ulimit -f 1; exec \"$0\" {SOLVE} --work-limit 50");
    let mut command = Command::new("sh");
    command.current_dir(folder.path("")).args(["-c", &script, env!("CARGO_BIN_EXE_roster")]);
    let full = Run::of(command, 1);
    assert!(full.err.contains("cannot write") && standing(&full.json()).0 <= first.0);
    assert_eq!([folder.read("tree"), folder.read("kept.json")], before);
    assert!(standing(&folder.run(&format!("{SOLVE} --work-limit 1"), 0).json()).1 >= first.1);
}

#[test]
fn a_checkpoint_that_does_not_fit_is_left_alone() {
    let folder = Folder::copy_of("tests/formats/proof-1");
    folder.write("other.roster", folder.read("week.roster").replace("cost 20", "cost 21"));
    let text = folder.read("week.proof");
    folder.write("cut", &text[..text.len() - 9]);
    folder
        .run("solve other.roster --checkpoint week.proof", 1)
        .complains(&["another model", "start afresh"]);
    folder.run("solve week.roster --checkpoint cut", 1).complains(&["cut off"]);
    folder.run("solve week.roster --checkpoint week.roster", 1).complains(&["not that of a proof"]);
    assert_eq!(folder.read("week.proof"), text);
    assert_eq!(
        folder.run("solve week.roster --checkpoint week.proof --json", 0).json()["status"],
        "optimal"
    );
}

#[test]
fn the_memory_limit_stops_a_search_cleanly() {
    let folder = Folder::example();
    let run = folder.run("solve ward.roster --memory-limit 1 --json", 4);
    assert!(run.err.contains("memory limit") && run.json()["status"] == "unknown", "{}", run.err);

    let best = standing(&folder.run(&format!("{SOLVE} --work-limit 1500"), 0).json());
    let run = folder.run(&format!("{SOLVE} --memory-limit 1"), 0);
    assert!(run.err.contains("memory limit") && standing(&run.json()) == best, "{}", run.err);
    assert!(
        !folder
            .run(&format!("{SOLVE} --memory-limit 9000 --work-limit 9"), 0)
            .err
            .contains("memory")
    );
}

#[test]
fn subtrees_run_as_jobs_and_their_proofs_join() {
    let folder = Folder::copy_of("tests/formats/proof-1");
    let optimum = folder.run("solve week.roster --json", 0).json()["cost"].clone();
    folder.run("solve week.roster --checkpoint tree --work-limit 0", 4);
    let tree = "b week.roster --checkpoint tree";
    folder.run(&format!("batch join {tree}"), 1).complains(&["is not a batch"]);
    folder.run(&format!("batch split {tree} --jobs 2"), 0);

    // The job with the only open node is lost.
    folder.run("batch run b week-part-2", 0);
    let lost = folder.run(&format!("batch join {tree} --json"), 0);
    assert_eq!(standing(&lost.json()).1, 0);
    assert!(lost.err.contains("nothing is taken from `week-part-1`"), "{}", lost.err);
    folder.run("verify week.roster tree", 0);

    folder.run("batch run b week-part-1", 0);
    let joined = folder.run(&format!("batch join {tree} --json"), 0).json();
    assert_eq!((&joined["status"], &joined["cost"]), (&json!("optimal"), &optimum));
    assert!(folder.run("verify week.roster tree", 0).out.ends_with("is optimal.\n"));
}

#[test]
fn a_new_split_replaces_all_of_the_old_but_loses_no_result() {
    let folder = Folder::copy_of("tests/formats/proof-1");
    folder.run("solve week.roster --checkpoint tree --work-limit 0", 4);
    let tree = "b week.roster --checkpoint tree";
    folder.run(&format!("batch split {tree} --jobs 3"), 0);
    folder.run("batch run b week-part-1", 0);
    assert_eq!(
        folder.run(&format!("batch split {tree} --jobs 3"), 0).out.matches("Kept").count(),
        3
    );
    folder.run(&format!("batch split {tree} --jobs 2"), 1).complains(&["`week-part-1`", "join"]);
    folder.run(&format!("batch join {tree}"), 0);
    assert_eq!(
        folder.run(&format!("batch split {tree} --jobs 2"), 0).out,
        "Replaced week-part-1\nReplaced week-part-2\nRemoved week-part-3\n"
    );
    assert!(folder.run("batch run b", 0).out.contains("2 of 2"));
}

#[test]
fn designed_shifts_and_rounds_go_on_from_a_checkpoint_and_run_as_jobs() {
    for example in ["bank", "departments", "home-care"] {
        let folder = Folder::copy_of(&format!("examples/{example}"));
        let tree = format!("{example}.roster --checkpoint tree");
        let first = folder.run(&format!("solve {tree} --work-limit 300 --json"), 0).json();
        let again = folder.run(&format!("solve {tree} --work-limit 0 --json"), 0).json();
        assert_eq!(standing(&again), standing(&first));
        assert_eq!(again["assignments"], first["assignments"]);

        folder.run(&format!("batch split b {tree} --jobs 2 --work-limit 50"), 0);
        folder.run("batch run b", 0);
        let joined = standing(&folder.run(&format!("batch join b {tree} --json"), 0).json());
        assert!(joined.0 <= standing(&first).0 && joined.1 >= standing(&first).1);

        folder.run(&format!("verify {example}.roster tree"), 1).complains(&["no proofs yet"]);
        folder.write("tree", folder.read("tree").replacen("\"reached\":", "\"reached\":9", 1));
        folder.run(&format!("solve {tree}"), 1).complains(&["has changed since"]);
    }
}

/// The two shifts share no row and no person, so each job gets the nodes of only one of them.
#[test]
fn jobs_find_a_roster_though_each_has_only_one_part_of_the_model() {
    let more = "shift Night\nstaff Cy\nfor Cy { forbid Day }\nfor Ada | Bo { forbid Night }\nprefer cover(Night) >= 2 cost 1\n";
    let folder = Folder::new(&format!("{MODEL}{more}"));
    let tree = "model.roster --checkpoint tree";
    folder.run(&format!("solve {tree} --work-limit 0"), 4);
    assert!(folder.read("tree").contains("\"part\":1"));
    folder.run(&format!("batch split b {tree} --jobs 2"), 0);
    folder.run("batch run b", 0);
    assert_eq!(standing(&folder.run(&format!("batch join b {tree} --json"), 0).json()), (6, 6));
}
