use super::*;

const COPY: &str = "roster_libraries/trust/rules.roster";

#[test]
fn a_library_is_copied_and_then_needs_no_source() {
    let site = Site::new();
    site.refuses("check m.roster", &["there is no library `trust`", "roster add"]);
    for (file, text) in [("more/deep.roster", "let most = 2"), (".git/x.md", ""), ("a.exe", "")] {
        site.at("trust").write(file, text);
    }
    site.at("trust").write("sample/roster.toml", "");
    assert!(site.run("add ../trust", 0).out.starts_with("added trust 1.0.0 (hash "));
    assert_eq!(
        site.read("roster.toml"),
        "format = 1\n\n[libraries]\ntrust = { path = \"../trust\" }\n"
    );
    let copied: Vec<_> = tree(&site.here.join("roster_libraries/trust")).into_keys().collect();
    assert_eq!(copied, ["more", "more/deep.roster", "roster.toml", "rules.roster"].map(Path::new));

    fs::remove_dir_all(site.at("trust").here).unwrap();
    site.write("march/m.roster", format!("use trust.more.deep\n{WARD}"));
    assert_eq!(site.at("").run("check ward/m.roster", 0).err, "");
    assert_eq!(site.at("ward/march").run("check m.roster", 0).err, "");
    site.run("solve march/m.roster", 0);
    site.write("m.roster", WARD.replace("trust.rules", "trust.rulse as rules"));
    site.refuses("check m.roster", &["m.roster:1", "did you mean `trust.rules`"]);
}

#[test]
fn what_is_no_library_leaves_no_trace() {
    let site = Site::new();
    site.refuses("add ../nothing", &["is not a folder"]);
    site.refuses("add ..", &["has no `roster.toml`"]);
    site.refuses("update", &["there is no `roster.toml` here"]);
    site.at("trust").write("huge.csv", "");
    let huge = fs::File::options().write(true).open(site.top.path("trust/huge.csv"));
    huge.unwrap().set_len(65 << 20).unwrap();
    site.refuses("add ../trust", &["64 MiB"]);
    site.at("other").write("roster.toml", "format = 1");
    site.refuses("add ../other", &["has no `name` and `version`"]);
}

#[test]
fn a_project_that_cannot_be_written_stays_as_it_was() {
    let site = Site::added();
    site.library("other", "1", RULES);
    let manifest = site.here.join("roster.toml");
    let mut permissions = fs::metadata(&manifest).unwrap().permissions();
    permissions.set_readonly(true);
    fs::set_permissions(&manifest, permissions).unwrap();
    site.refuses("add ../other", &["cannot write `roster.toml`"]);
}

#[test]
fn line_ends_change_no_hash() {
    let (site, windows) = (Site::added(), Site::new());
    let convert = |folder: &Path| {
        for (path, bytes) in tree(folder).into_iter().filter_map(|(path, it)| Some((path, it?))) {
            let text = String::from_utf8(bytes).unwrap().replace('\n', "\r\n");
            fs::write(folder.join(path), text).unwrap();
        }
    };
    convert(&windows.at("trust").here);
    windows.run("add ../trust", 0);
    assert_eq!(windows.read("roster.lock"), site.read("roster.lock"));
    convert(&windows.here);
    assert_eq!(windows.rules(), site.rules());
}

#[test]
fn every_command_refuses_an_altered_copy() {
    let site = Site::added();
    site.run("solve m.roster -o r.json", 0);
    site.library("other", "1", RULES);
    site.write(COPY, RULES.replace('3', "4"));
    for command in [
        "check m.roster",
        "compile m.roster",
        "solve m.roster",
        "score m.roster r.json",
        "why m.roster r.json",
        "add ../other",
        "update --score m.roster r.json",
        &format!("check {COPY}"),
    ] {
        site.refuses(command, &["`trust` was altered", "rules.roster"]);
    }
    site.refuses("doc", &["`trust` was altered"]);
    assert!(site.run("test", 1).err.contains("`trust` was altered"));
    assert!(site.run("update", 0).out.starts_with("restored trust 1.0.0"));

    site.write("roster_libraries/trust/.DS_Store", "");
    site.run("check m.roster", 0);
    site.write("roster_libraries/trust/new/mine.roster", "");
    site.refuses("check m.roster", &["mine.roster` was added"]);
    fs::remove_file(site.here.join(COPY)).unwrap();
    site.refuses("check m.roster", &["rules.roster` is missing"]);
}

#[test]
fn a_lock_that_was_edited_is_refused() {
    let site = Site::added();
    let lock = site.read("roster.lock");
    for (old, new, words) in [
        ("format = 1", "format = 2", "install a newer roster"),
        ("format = 1", "", "missing field `format`"),
        ("format = 1", "<<<<<<< HEAD", "roster.lock:2"),
        ("\"1.0.0\"", "\"2.0.0\"", "damaged"),
        ("\"trust\"", "\"../trust\"", "damaged"),
        ("\"rules.roster\"", "\"../../m.roster\"", "damaged"),
        ("hash = \"sha256:", "hash = \"sha256:0", "damaged"),
        ("../trust", "../other", "from `../other` instead"),
    ] {
        site.write("roster.lock", lock.replace(old, new));
        site.refuses("check m.roster", &[words]);
    }
    fs::remove_file(site.here.join("roster.lock")).unwrap();
    site.refuses("check m.roster", &["roster.toml:4", "not in `roster.lock`"]);
    site.run("update", 0);
    assert_eq!(site.read("roster.lock"), lock);
}

/// `trust` builds on `law`.
fn layered() -> Site {
    let site = Site::new();
    site.library("law", "1.0.0", RULES);
    let rules = "use law.rules as law\nrule runs { apply law.runs }";
    site.library("trust", "1.0.0", rules).run("add ../law", 0);
    site
}

#[test]
fn a_library_brings_what_it_builds_on() {
    let site = layered();
    fs::remove_dir_all(site.at("law").here).unwrap();
    site.run("add ../trust", 0);
    site.write("r.csv", "Name,2027-03-01,2027-03-02,2027-03-03,2027-03-04\nAda,Day,Day,Day,Day");
    let result = site.run("score m.roster r.csv --json", 3).json();
    assert_eq!(
        json!([result["violations"][0]["line"], result["rule_versions"][2]["name"]]),
        json!([3, "law"])
    );
    site.write("m.roster", WARD.replace("trust.", "law."));
    site.refuses("check m.roster", &["only came along"]);

    site.write("roster_libraries/law/rules.roster", "");
    site.refuses("check m.roster", &["`law` was altered"]);
    site.at("trust").write("roster_libraries/law/rules.roster", "");
    site.refuses("update", &["`law` was altered", "must come with"]);
}

#[test]
fn versions_that_clash_are_both_named_and_can_move_together() {
    let site = layered();
    site.run("add ../law", 0);
    site.run("add ../trust", 0);
    site.library("law", "1.0.0", &RULES.replace('3', "2"));
    site.refuses("update", &["this project needs `law` 1.0.0 with hash "]);
    site.library("law", "2.0.0", RULES);
    site.refuses("update law", &["this project needs `law` 2.0.0, but `trust` needs `law` 1.0.0"]);
    site.at("trust").run("update", 0);
    site.refuses("update trust", &["`law` 1.0.0, but `trust` needs `law` 2.0.0"]);
    site.run("update", 0);
    assert_eq!(site.rules()[2]["version"], "2.0.0");
}

#[test]
fn a_circle_is_refused() {
    let law = layered().at("law");
    law.refuses("add ../trust", &["`law` needs `trust` needs `law`"]);
    law.refuses("add .", &["circle: `law` needs `law`"]);
}
