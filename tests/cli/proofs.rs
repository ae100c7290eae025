//! `solve --proof` and `verify`.

use super::*;

fn sample() -> Folder {
    Folder::copy_of("tests/formats/proof-1")
}

/// The sample proof with its lines changed must be refused in these words.
#[track_caller]
fn refuses(change: impl FnOnce(&mut Vec<Value>), words: &str) {
    let folder = sample();
    let text = folder.read("week.proof");
    let mut lines = text.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    change(&mut lines);
    folder.write("changed", lines.iter().map(|line| format!("{line}\n")).collect::<String>());
    folder.run("verify week.roster changed", 3).complains(&[words]);
}

#[test]
fn the_stored_sample_holds_wherever_its_model_lies_and_whatever_its_line_ends() {
    let folder = sample();
    fs::create_dir(folder.path("far")).unwrap();
    folder.write("far/other.roster", folder.read("week.roster").replace('\n', "\r\n"));
    let text = folder.read("week.proof").replace('\n', "\r\n");
    folder.write("saved", format!("\u{feff}{text}\r\n"));
    for files in ["week.roster week.proof", "far/other.roster saved"] {
        let run = folder.run(&format!("verify {files}"), 0);
        assert!(run.out.ends_with("and is optimal.\n"), "{}", run.out);
    }
}

#[test]
fn each_kind_of_result_has_a_proof() {
    let folder = Folder::new(MODEL);
    let proven = |flags: &str, status| {
        folder.run(&format!("solve model.roster --proof p {flags}"), status);
        folder.run("verify model.roster p", 0).out
    };
    assert_eq!(proven("", 0), "The proof holds. Its roster costs 3, and is optimal.\n");
    assert_eq!(
        proven("--work-limit 0", 4),
        "The proof holds. No legal roster costs less than 0.\n"
    );
    folder.write("model.roster", MODEL.replace("== 1", "== 3"));
    assert_eq!(proven("", 3), "The proof holds. There is no legal roster.\n");
}

#[test]
fn a_changed_proof_is_refused() {
    let raise = |number: &mut Value| *number = json!(number.as_i64().unwrap() + 1);
    refuses(|lines| lines[1]["ground"]["duals"]["values"][0] = json!(1_i64 << 40), "line 2");
    refuses(|lines| drop(lines.pop()), "do not cover");
    refuses(|lines| lines[0]["format"] = json!(0), "no format 0");
    refuses(|lines| raise(&mut lines[0]["best"]["cost"]), "its roster costs");
    refuses(|lines| raise(&mut lines[0]["bound"]), "does better");
    refuses(|lines| lines[0]["best"]["cells"][0] = json!([]), "does not fit");
    refuses(|lines| lines[0]["best"]["cells"][0] = json!(vec![json!([1, null]); 7]), "breaks");
    refuses(|lines| raise(&mut lines[0]["parts"][0]["bound"]), "do not add up");
    refuses(|lines| lines[0]["parts"][0]["staff"] = json!([0, 1]), "do not divide");
    let apart = |lines: &mut Vec<Value>| {
        let parts = lines[0]["parts"].as_array_mut().unwrap();
        let moved = parts[0]["staff"].as_array_mut().unwrap().pop();
        parts.push(
            json!({"bound": 0, "staff": [moved], "rows": [], "variables": [], "tallies": []}),
        );
        lines.push(json!({"part": 1, "decisions": [], "ground": null}));
    };
    refuses(apart, "do not divide");
    let higher = |lines: &mut Vec<Value>| {
        lines[0]["best"] = Value::Null;
        raise(&mut lines[0]["bound"]);
        raise(&mut lines[0]["parts"][0]["bound"]);
    };
    refuses(higher, "does not show");
}

#[test]
fn a_cut_off_file_and_another_model_are_refused() {
    let folder = sample();
    let text = folder.read("week.proof");
    folder.write("short", &text[..text.len() - 5]);
    folder.run("verify week.roster short", 3).complains(&["cut off"]);
    folder.run("verify week.roster week.roster", 3).complains(&["line 1"]);
    folder.write("newer", text.replace("\"format\":1", "\"format\":2,\"more\":0"));
    for command in ["verify week.roster newer", "solve week.roster --checkpoint newer"] {
        folder.run(command, 1).complains(&["has format 2", "install a newer"]);
    }
    folder.run("verify week.roster nowhere", 1).complains(&["cannot read"]);
    folder.write("week.roster", folder.read("week.roster").replace("cost 3", "cost 4"));
    folder.run("verify week.roster week.proof", 3).complains(&["another model"]);
}

#[test]
fn other_tables_make_another_model() {
    let folder = Folder::new(MODEL).with_starter_tables();
    folder.run("solve ward.roster --proof p --work-limit 0", 4);
    folder.run("verify ward.roster p", 0);
    let text = folder.read("wishes.csv");
    folder.write("wishes.csv", text.trim_end().rsplit_once('\n').unwrap().0);
    folder.run("verify ward.roster p", 3).complains(&["another model"]);
}

#[test]
fn what_cannot_be_proven_or_written_is_refused_before_solving() {
    for example in ["bank", "home-care"] {
        let folder = Folder::copy_of(&format!("examples/{example}"));
        folder
            .run(&format!("solve {example}.roster --proof p --work-limit 0"), 1)
            .complains(&["no proofs yet"]);
        folder.run(&format!("verify {example}.roster p"), 1).complains(&["no proofs yet"]);
    }
    let folder = Folder::new(MODEL);
    for flags in ["p --relax", "p --from r.json", "p.json -o ./p.json"] {
        folder.run(&format!("solve model.roster --proof {flags}"), 2).complains(&["--proof"]);
    }
    for path in ["model.roster", "nowhere/p"] {
        folder.run(&format!("solve model.roster --proof {path}"), 1).complains(&["cannot write"]);
    }
}
