use super::*;

fn reading(table: &str) -> String {
    format!(
        "rule runs {{\nfor r in table {table:?} (most: Int) {{ require run(work) <= r.most }}\n}}"
    )
}

#[test]
fn a_library_reads_its_own_files_and_tables() {
    let site = Site::new();
    let trust = site.library("trust", "1", "use \"a/b.roster\"\nrule runs { apply b.runs }");
    trust.write("a/b.roster", format!("use trust.c\n{}", reading("../limits.csv")));
    trust.write("c.roster", "");
    trust.write("limits.csv", "most\n2\n");
    site.write("limits.csv", "most\n1\n");
    site.run("add ../trust", 0);
    assert!(site.run("compile m.roster --data . --emit model", 0).out.contains("<= 2"));
}

#[test]
fn a_library_reads_nothing_else() {
    let site = Site::new();
    site.write("own.roster", RULES);
    site.write("own.csv", "most\n2\n");
    site.library("other", "1", RULES);
    site.run("add ../other", 0);
    let absolute = site.here.join("own").display().to_string();
    for (stem, words) in [
        ("../../own", "outside the library"),
        ("a/../../other/rules", "outside the library"),
        (&absolute, "outside the library"),
        ("..\\..\\own", "cannot read"),
        ("own", "it has no such file"),
    ] {
        let import = format!("use {:?} as own\n{RULES}", format!("{stem}.roster"));
        for rules in [import, reading(&format!("{stem}.csv"))] {
            site.library("trust", "1", &rules);
            site.run("add ../trust", 0);
            site.refuses("check m.roster", &["the library `trust`", words]);
        }
    }
    // Naming the copy's file in quotes lifts nothing.
    site.write(
        "quoted.roster",
        WARD.replace("trust.rules", "\"roster_libraries/trust/rules.roster\""),
    );
    site.refuses("check quoted.roster", &["it has no such file"]);
    site.library("trust", "1", &format!("use other.rules as other\n{RULES}"));
    site.run("add ../trust", 0);
    site.refuses("check m.roster", &["there is no library `other`", "its own `roster.toml`"]);
}

#[test]
fn its_author_meets_the_same_walls() {
    let trust = Site::new().library("trust", "1", "use \"../ward/m.roster\"");
    trust.write("m.roster", WARD);
    trust.refuses("check m.roster", &["rules.roster:1", "outside the library"]);
}

#[cfg(unix)]
#[test]
fn no_link_is_followed() {
    let site = Site::added();
    let link = |to: &str, from: &str| {
        std::os::unix::fs::symlink(site.top.path(to), site.top.path(from)).unwrap();
    };
    fs::remove_file(site.here.join("roster_libraries/trust/rules.roster")).unwrap();
    link("trust/rules.roster", "ward/roster_libraries/trust/rules.roster");
    site.refuses("check m.roster", &["was altered", "is a link"]);

    for (to, from) in [("ward/m.roster", "trust/a.roster"), ("ward", "trust/a")] {
        link(to, from);
        site.refuses("update", &["cannot copy `../trust/a", "it is a link"]);
        fs::remove_file(site.top.path(from)).unwrap();
    }
    link("ward", "trust/a");
    site.at("trust").write("m.roster", "use \"a/m.roster\"");
    site.at("trust").refuses("check m.roster", &["it is a link"]);
    site.at("trust").commit("v1");
    site.refuses("add ../trust --tag v1", &["cannot copy `../trust/a`", "it is a link"]);
}
