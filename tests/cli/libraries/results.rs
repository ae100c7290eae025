use calamine::{Reader, Xlsx, open_workbook};

use super::*;

#[test]
fn every_result_records_its_rules() {
    let site = Site::added();
    site.write("m.roster", format!("{WARD}use std.ward\n"));
    let run = site.run("solve m.roster -o r.json -o r.html -o r.xlsx -o r.ics", 0);
    let result: Value = serde_json::from_str(&site.read("r.json")).unwrap();
    let (rules, version) = (result["rule_versions"].as_array().unwrap(), env!("CARGO_PKG_VERSION"));
    let names: Vec<_> = rules.iter().map(|it| [&it["name"], &it["version"]]).collect();
    assert_eq!(
        json!(names),
        json!([["m.roster", null], ["trust", "1.0.0"], ["std.ward", version]])
    );
    assert_eq!(result["roster_version"], version);
    assert!(site.read("roster.lock").contains(&format!("hash = {}", rules[1]["hash"])));
    assert_eq!(
        site.run("why m.roster r.json --json", 0).json()["rule_versions"],
        result["rule_versions"]
    );

    let mut workbook: Xlsx<_> = open_workbook(site.here.join("r.xlsx")).unwrap();
    let summary = format!("{:?}", workbook.worksheet_range("Summary").unwrap());
    for shown in [run.out, site.read("r.html"), site.read("r.ics"), summary] {
        for rule in rules {
            let digits = &rule["hash"].as_str().unwrap()["sha256:".len()..][..12];
            assert!(shown.contains(&format!("(hash {digits})")), "{shown}");
        }
    }
    site.write("m.roster", format!("{WARD}require cover(Day) >= 1\n"));
    let infeasible = site.run("solve m.roster --json", 3).json();
    assert_ne!(infeasible["rule_versions"][0], rules[0]);
    assert_eq!(infeasible["rule_versions"][1], rules[1]);
}

fn hospitals() -> Site {
    let site = Site::empty();
    for (path, bytes) in tree(&project().join("examples/hospitals")) {
        bytes.into_iter().for_each(|bytes| site.write(path.to_str().unwrap(), bytes));
    }
    site
}

#[test]
fn two_hospitals_share_the_trusts_library() {
    let site = hospitals();
    site.at("trust").run("test --every-rule", 0);
    let reference = site.run("doc trust", 0).out;
    assert!(reference.starts_with("# trust 1.0.0\n") && reference.contains("## trust.nursing\n"));
    assert_eq!(site.run("doc general/roster_libraries/trust", 0).out, reference);
    let [general, coastal] = ["general", "coastal"].map(|name| {
        let run =
            site.run(&format!("solve {name}/{name}.roster --work-limit 300 --quiet --json"), 0);
        assert_eq!(run.err, "");
        assert!(site.at(name).run("update", 0).out.starts_with("unchanged trust"));
        let rules = run.json()["rule_versions"].take();
        rules.as_array().unwrap().iter().find(|it| it["name"] == "trust").unwrap().clone()
    });
    assert_eq!(general, coastal);
    // A copy's tests can be run, but are not the hospital's own.
    site.at("general").run("test roster_libraries/trust --every-rule", 0);
    assert!(site.at("general").run("test", 1).err.contains("there is no test"));
}

#[test]
fn the_page_on_libraries_goes_as_it_says() {
    let (site, page) = (Site::empty().at("ward"), "docs/libraries.md");
    let [rules, model] = &crate::docs::models(page)[..] else { panic!("it has two files") };
    let blocks = |language| crate::docs::blocks(page, language);
    let ([manifest, listed], [first, second]) = (&blocks("toml")[..], &blocks("sh")[..]) else {
        panic!("it has two manifests, and two sessions")
    };
    let session = |commands: &str| -> String {
        commands.lines().map(|line| site.run(&line["roster ".len()..], 0).out).collect()
    };
    site.at("trust").write("roster.toml", manifest);
    site.at("trust").write("nights.roster", rules);
    site.write("ward.roster", model);
    session(first);
    assert_eq!(site.read("roster.toml"), *listed);

    site.at("trust").write("roster.toml", manifest.replace("1.0.0", "2.0.0"));
    site.at("trust").write("nights.roster", rules.replace("Int = 4", "Int = 3"));
    assert!(blocks("text").contains(&session(second)), "{}", session(second));
}
