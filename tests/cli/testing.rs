//! `test` blocks and `roster test`.

use super::*;

const RULES: &str = "\
## Short runs (article 3)
rule short(most: Int = 2) { require run(work) <= most }
## Few nights (article 35)
rule few(nights: Shifts) { prefer count(nights) <= 1 cost 7 }
rule rested { require count(off) >= 1 per 2 weeks }
rule manned { require cover(work) <= 1 }
contract Both(nights: Shifts) { apply short; apply few(nights) }
";

/// The rules, with each of `bodies` as a test of a week for Ada and Bo.
fn with_tests(bodies: &[&str]) -> Folder {
    let tests = bodies.iter().zip(1..).map(|(body, n)| format!("  test \"{n}\" {{ {body} }}\n"));
    Folder::new(&format!(
        "{RULES}test \"week\" {{
  horizon 2027-03-01..2027-03-07
  shift Day; shift Night
  staff Ada: Both(Night); staff Bo: Both(Night)
{}}}",
        tests.collect::<String>()
    ))
}

#[test]
fn the_standard_library_keeps_and_breaks_every_rule() {
    let results = Folder::new("").run("test std --every-rule", 0);
    assert_eq!(results.err, "");
    assert!(results.out.contains("std/ward.roster: "), "{}", results.out);
}

#[test]
fn true_expectations_pass() {
    let bodies = [
        "expect legal; expect cost 0; expect kept short; expect kept Both for Bo",
        "roster Ada: Day{3}; expect broken short for Ada on 2027-03-03; expect kept short for Bo",
        "roster Ada: Day{3}; expect broken \"article 3\"; expect kept \"article 35\"",
        "roster everyone: Day{3}; expect broken Both \"runs\" for Ada | Bo",
        "roster Ada: (Night off){3}; expect legal; expect cost 14; expect broken few",
        "history Ada: (off Day){2} Day; roster Ada: Day; expect broken short",
        "horizon 2027-03-01..2027-03-10; roster Ada: off{7} Day{3}; expect broken short",
        "for n in 1..2 { staff (\"N\" + n); roster (\"N\" + n): Day{n} }; apply manned; expect broken manned on Mon",
    ];
    let run = with_tests(&bodies).run("test", 0);
    assert_eq!((&*run.out, &*run.err), ("8 tests: 8 passed.\n", ""));
}

#[test]
fn a_failure_says_what_was_expected_and_what_happened() {
    let bodies = [
        "roster Ada: Day{3} off Day{3}; expect legal",
        "roster Ada: Day{3}; expect kept short",
        "roster Ada: Day{2}; expect broken short",
        "roster Ada: Night{3}; expect broken few",
        "roster Ada: Day{3}; expect broken short on Fri",
        "roster Ada: Day{3}; expect broken short for Ada | Bo",
        "roster Ada: Night Night; expect cost 0",
        "expect kept manned",
        "apply manned; expect kept manned for Ada",
        "staff Cas; for Cas { apply rested }; roster Cas: Day{7}; expect broken rested",
        "roster Ada: Night{2}; expect broken \"article 3\"",
        "roster Ada: Day{3}; roster Bo: Day{3}; expect broken short for Bo",
        "expect legal",
    ];
    let folder = with_tests(&bodies);
    insta::assert_snapshot!(folder.run("test", 3).out);
    let results = folder.run("test --json", 3).json();
    assert_eq!((&results["format"], &results["passed"]), (&json!(1), &json!(false)));
    let problem = json!({
        "message": "expected `short` to be broken, but the roster keeps it",
        "help": null, "file": "model.roster", "line": 14,
    });
    let third = json!({
        "name": "week / 3", "file": "model.roster", "line": 14, "status": "failed", "problems": [problem],
    });
    assert_eq!(results["tests"][2], third);
    assert_eq!(folder.run("test --filter 13", 0).out, "1 test: 1 passed.\n");
}

#[test]
fn a_wrong_test_is_an_error_and_the_others_still_run() {
    let wrong = [
        ("roster Ada: Day", "expects nothing"),
        ("if false { expect legal }", "expects nothing"),
        ("expect broken shrt", "did you mean `short`?"),
        ("expect broken \" \"", "this text is empty"),
        ("expect kept short on 2027-04-01", "no day of the horizon"),
        ("expect kept short for none", "this is nobody"),
        ("roster Ada: Day{8}", "past the horizon"),
        ("roster Ada: (Day{7}){999_999_999}", "past the horizon"),
        ("roster Ada: Day{7} off", "past the horizon"),
        ("roster Ada: Day{-1}", "cannot be negative"),
        ("roster Ada: Day+", "no fixed number"),
        ("roster Ada: work", "is one shift"),
        ("roster Ada: Day; roster Ada: off", "already has a row"),
        ("for Ada { expect legal }", "a person's block"),
        ("history from \"last.csv\"", "cannot read a table"),
        ("if true { test \"inner\" { expect legal } }", "inside a block"),
        ("horizon 2027-03-01..2027-03-02; horizon 2027-03-01..2027-03-03", "twice"),
        ("for n in 0..1000 { expect legal }", "may expect 1000"),
    ];
    for (body, words) in wrong {
        let run = with_tests(&[body, "expect legal"]).run("test", 1);
        assert_eq!(run.out, "2 tests: 1 passed, 1 did not compile.\n");
        assert!(run.err.contains(words), "{body}\n{}", run.err);
    }
}

#[test]
fn a_wrong_file_or_nothing_to_test_is_an_error() {
    let wrong = [
        (RULES.into(), "there is no test to run"),
        ("test \"a\" { expect legal }".into(), "this test has no horizon"),
        ("test a { expect legal }".into(), "a text in quotes"),
        ("test \"a\" { expect good }".into(), "`broken`, `kept`, `legal` or `cost`"),
        ("rule a { expect legal }".into(), "belongs in a test"),
        ("rule a { forbid Night }\ntest \"a\" { shift Night }".into(), "take it as a parameter"),
        ("test \"a\" { expect legal }\n".repeat(1001), "may have 1000 tests"),
    ];
    for (text, words) in wrong {
        let run = Folder::new(&text).run("test", 1);
        assert!(run.err.contains(words), "{words}\n{}", run.err);
    }
    let folder = Folder::new("");
    assert!(folder.run("test missing.roster", 1).err.contains("no such file"));
    fs::create_dir(folder.path("empty")).unwrap();
    folder.run("test empty", 1).complains(&["no .roster file"]);
}

#[test]
fn every_rule_needs_both_kinds_of_test_in_any_of_the_files() {
    let folder = Folder::new("rule idle { forbid work }\ncontract Plain { weight 1 }");
    let test = |row: &str, word: &str| {
        format!(
            "use \"../model.roster\"\ntest \"{word}\" {{ horizon 2027-03-01..2027-03-01; shift D; staff A
             for A {{ apply model.idle }}; roster A: {row}; expect {word} model.idle }}"
        )
    };
    for name in ["checks", ".hidden"] {
        fs::create_dir(folder.path(name)).unwrap();
    }
    folder.write(".hidden/wrong.roster", "?");
    folder.write("checks/kept.roster", test("off", "kept"));
    folder.run("test", 0);
    assert!(folder.run("test --every-rule", 3).out.contains("no test that passes breaks `idle`"));
    folder.write("checks/broken.roster", test("off", "broken"));
    assert!(folder.run("test --every-rule", 3).out.contains("1 rule lacks a test"));
    folder.write("checks/broken.roster", test("D", "broken"));
    assert!(folder.run("test . checks --every-rule", 0).out.ends_with("2 tests: 2 passed.\n"));
}

#[test]
fn tests_and_their_model_do_not_see_each_other() {
    let test = "group Pair = Ada | Bo\nshifts Duty = Day
        rule by_text { forbid \"Duty\" }
        for Ada { if false { apply by_text } }
        test \"own\" {
          horizon 2030-01-01..2030-01-01; shift Extra; staff Cas
          for Cas { apply by_text }
          roster Cas: Day
          expect broken by_text
        }";
    let (plain, tested) =
        (test.split("test ").next().unwrap(), Folder::new(&format!("{MODEL}{test}")));
    assert_eq!(tested.run("test", 0).err, "");
    let listing = |folder: &Folder| folder.run("compile model.roster --emit model", 0).out;
    assert_eq!(listing(&tested), listing(&Folder::new(&format!("{MODEL}{plain}"))));
}

#[test]
fn a_test_has_the_shifts_and_rules_of_an_extended_model() {
    let folder = Folder::new(&format!("{MODEL}rule idle {{ forbid Day }}"));
    let variant = "extend \"model.roster\"
        shift Night
        test \"both\" {
          horizon 2030-01-01..2030-01-02; staff Cas
          for Cas { apply idle }
          roster Cas: Night Day
          expect broken idle on 2030-01-02
        }";
    folder.write("variant.roster", variant);
    assert_eq!(folder.run("test variant.roster", 0).out, "1 test: 1 passed.\n");
}

#[test]
fn a_test_s_name_cannot_steer_the_terminal() {
    let test = "test \"a\\u{1b}[2J\" { horizon 2027-03-01..2027-03-01; expect cost 1 }";
    let out = Folder::new(test).run("test", 3).out;
    assert!(out.contains("[2J") && !out.contains('\u{1b}'), "{out}");
}

#[test]
fn the_examples_pass_their_tests() {
    let model = &docs::models("docs/testing.md")[0];
    assert_eq!(Folder::new(model).run("test --every-rule", 0).out, "3 tests: 3 passed.\n");
    assert_eq!(Folder::example().run("test", 0).err, "");
}
