use super::*;

const OLD: &str = "\
rule runs {
  ## Short runs
  require run(work) <= 3
  ## Few days
  prefer count(work) <= 2 cost 5
  ## Free Mondays
  avoid work on Mon cost 7
  ## Free Tuesdays
  avoid work on Tue cost 1
}
";

/// Ada worked three days under `OLD`, and the library has moved on since.
fn outdated() -> Site {
    let site = Site::new();
    site.library("trust", "1.0.0", OLD);
    site.run("add ../trust", 0);
    site.write("r.csv", "Name,2027-03-01,2027-03-02,2027-03-03,2027-03-04\nAda,Day,Day,Day,");
    let new = OLD.replace("<= 3", "<= 2").replace("cost 5", "cost 9").replace("on Mon", "on Thu");
    site.library("trust", "2.0.0", &format!("# Every line moves.\n{new}")).write("README.md", "");
    site
}

#[test]
fn a_roster_is_scored_under_the_old_and_the_new_rules() {
    let site = outdated();
    let before = tree(&site.here);
    let result = site.run("update --score m.roster r.csv --dry-run --json", 0).json();
    assert_eq!(tree(&site.here), before);
    let sides = ["before", "after"].map(|side| {
        let side = &result["score"][side];
        json!([side["status"], side["cost"], side["rule_versions"][1]["version"]])
    });
    assert_eq!(sides, [json!(["feasible", 13, "1.0.0"]), json!(["infeasible", 10, "2.0.0"])]);
    let changes = result["score"]["violation_changes"].as_array().unwrap().iter();
    let costs: Vec<_> = changes.map(|it| [&it["before"]["cost"], &it["after"]["cost"]]).collect();
    assert_eq!(json!(costs), json!([[null, 0], [5, 9], [7, null]]));

    insta::assert_snapshot!(site.run("update --score m.roster r.csv", 0).out);
    assert_eq!(site.run("score m.roster r.csv --json", 3).json()["cost"], 10);
    assert!(site.run("update --score m.roster r.csv", 0).out.contains("Nothing changes"));
}

#[test]
fn the_old_rules_are_those_of_the_lock_even_after_an_edit_of_the_manifest() {
    let site = outdated();
    fs::rename(site.at("trust").here, site.at("moved").here).unwrap();
    site.write("roster.toml", "[libraries]\ntrust = { path = '../moved' } # since May\n");
    assert!(site.run("update --score m.roster r.csv", 0).out.contains("old rules: legal, cost 13"));
    assert!(site.read("roster.toml").contains("'../moved' } # since May"));
}

#[test]
fn an_update_that_cannot_be_scored_changes_nothing() {
    let site = outdated();
    site.refuses("update --score m.roster none.csv", &["none.csv", "under the old rules"]);
    site.refuses("update --score ../trust/rules.roster r.csv", &["does not use this folder's"]);
    site.refuses("update trsut", &["did you mean `trust`"]);
    site.library("trust", "3.0.0", "rule renamed {}");
    site.refuses("update --score m.roster r.csv", &["m.roster:5", "under the new rules"]);
}

#[test]
fn one_library_that_fails_stops_all() {
    let site = outdated();
    site.library("zonal", "1", RULES);
    site.run("add ../zonal", 0);
    assert_eq!(site.rules()[1]["version"], "1.0.0");
    site.at("zonal").write("roster.toml", "name = 'other'\nversion = '1'");
    site.refuses("update", &["holds `other`, not `zonal`"]);

    site.write("roster.toml", "[libraries]\ntrust = { path = '../trust' }");
    assert!(site.run("update", 0).out.contains("removed zonal 1"));
    assert!(!site.here.join("roster_libraries/zonal").exists());
}

#[test]
fn a_library_that_does_not_parse_is_a_warning_before_it_is_copied() {
    let site = outdated();
    assert_eq!(site.run("update --dry-run", 0).err, "");
    site.library("trust", "3.0.0", "\nrule {");
    let warning = site.run("update --dry-run", 0).err;
    assert!(warning.contains("`trust` has a faulty file"), "{warning}");
    assert!(warning.contains("trust/rules.roster:2"), "{warning}");
}
