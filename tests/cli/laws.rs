//! The example ward under each regime of the standard library.

use std::collections::BTreeSet;

use calamine::{Reader, Xlsx, open_workbook};

use super::*;

/// She has no leave and no agreed duty in March.
const VICTIM: &str = "Gerda Smit";

/// Solves the ward, and then gives the victim each row in turn: a letter for each day from Monday
/// 1 March, and then days off. A row must break just the articles of `law` that come with it.
#[track_caller]
fn holds(regime: &str, law: &str, planted: &[(&str, &[&str])]) {
    let (folder, model) = (Folder::example(), format!("under-{regime}.roster"));
    let solve = format!("solve {model} --work-limit 10000 --gap 100 --quiet --json -o legal.json");
    let solved = folder.run(&solve, 0);
    assert_eq!(solved.err, "");
    folder.run(&format!("score {model} legal.json"), 0);

    for &(row, articles) in planted {
        let mut assignments = solved.json()["assignments"].as_array().unwrap().clone();
        assignments.retain(|duty| duty["staff"] != VICTIM);
        assignments.extend(row.chars().enumerate().filter_map(|(day, letter)| {
            let shift = ["Early", "Late", "Night"].into_iter().find(|it| it.starts_with(letter))?;
            Some(json!({"staff": VICTIM, "day": day, "shift": shift, "skill": "Nurse"}))
        }));
        folder.write("planted.json", json!({"assignments": assignments}).to_string());
        let scored = folder.run(&format!("score {model} planted.json --json"), 3).json();
        let broken =
            scored["violations"].as_array().unwrap().iter().filter(|it| it["hard"] == true);
        let cited = broken.filter_map(|violation| {
            let article = violation["citation"].as_str()?.strip_prefix(law)?;
            assert_eq!(violation["staff"], VICTIM);
            Some(article)
        });
        assert_eq!(cited.collect::<BTreeSet<_>>(), articles.iter().copied().collect(), "{row}");
    }
}

#[test]
fn the_ward_under_the_eu_directive() {
    holds(
        "eu",
        "Directive 2003/88/EC, ",
        &[("..LE", &["article 3"]), (".......EEEEEEE", &["article 5"])],
    );
}

#[test]
fn the_ward_under_german_law() {
    holds(
        "germany",
        "ArbZG ",
        &[
            ("..LE", &["§ 3", "§ 5(1)"]),
            (".......EEEEEEEEEEEEE", &["§ 11(3)"]),
            ("LLLLLLLLLLLLL.LLLLLL.LLLLLN", &["§ 6(2)"]),
        ],
    );
}

#[test]
fn the_ward_under_dutch_law() {
    holds(
        "netherlands",
        "Arbeidstijdenwet, article ",
        &[
            ("..LE", &["5:3(2)"]),
            ("..NL", &["5:3(2)", "5:8(4)"]),
            (".......EEEEEEEEEEEEE.E", &["5:5(2)"]),
            ("..NNN.L", &["5:8(5)"]),
            (".......EEEEEEEN", &["5:8(6)"]),
        ],
    );
}

#[test]
fn the_ward_under_the_english_contract() {
    holds(
        "england",
        "2016 TCS, schedule 3, ",
        &[
            ("..NNNNN", &["paragraph 12"]),
            ("..N.L", &["paragraph 13"]),
            (".......EEEEEEEE", &["paragraph 14"]),
            (".....E......E.....N", &["paragraphs 16 to 18"]),
            ("..LE", &["paragraph 19"]),
        ],
    );
}

#[test]
fn the_ward_under_the_acgme_requirements() {
    holds(
        "acgme",
        "ACGME Common Program Requirements, ",
        &[("..LE", &["6.21"]), (".EEEEEEEEEEEEEEEEEEEEEEEN", &["6.21.b"])],
    );
}

#[test]
fn the_ward_under_the_japanese_guideline() {
    holds(
        "japan",
        "JNA guideline 2013, criterion ",
        &[
            ("..LE", &["1", "8", "10"]),
            ("..NN.....NN.....NN.....NN.....N", &["3"]),
            ("..NNN", &["4"]),
            (".......EEEEEE", &["5"]),
            ("..NN..E", &["8"]),
            (".....E......E......E......E", &["9"]),
        ],
    );
}

/// The name is the ward's own, and too long for a page to show whole.
#[test]
fn every_report_and_conflict_cites_the_article() {
    let model = format!(
        "use std.de.arbeitszeitgesetz
        horizon 2027-03-01..2027-03-02
        shift Day 07:00-15:00
        staff Ada
        for Ada {{
          ## {}
          apply arbeitszeitgesetz.breaks
          require Day on 2027-03-01
        }}",
        "Time to eat. ".repeat(30)
    );
    let folder = Folder::new(&model);
    folder.write_roster(&[("Ada", 0, "Day")]);
    for (command, list) in
        [("score model.roster roster.json", "violations"), ("solve model.roster", "conflict")]
    {
        let text = folder.run(&format!("{command} -o plan.html -o plan.xlsx -o plan.json"), 3).out;
        let mut book: Xlsx<_> = open_workbook(folder.path("plan.xlsx")).unwrap();
        let cells = format!("{:?}", book.worksheets());
        for report in [text, folder.read("plan.html"), cells] {
            assert!(report.contains(" [ArbZG § 4]"), "{report}");
        }
        let result: Value = serde_json::from_str(&folder.read("plan.json")).unwrap();
        assert!(result[list].as_array().unwrap().iter().any(|it| it["citation"] == "ArbZG § 4"));
    }
}

#[test]
fn a_figure_that_no_agreement_may_set_is_refused() {
    let model = "use std.nl.arbeidstijdenwet
        horizon 2027-03-01..2027-03-02
        shift Day 07:00-15:00
        staff Ada
        for Ada { apply arbeidstijdenwet.shifts_in_a_row(most: 9) }";
    Folder::new(model).run("check model.roster", 1).complains(&["5:8(7)", "model.roster:5"]);
}
