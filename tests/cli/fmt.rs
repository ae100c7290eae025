//! `roster fmt` and `roster completions`.

use super::*;

impl Folder {
    /// Adds the library `trust`, whose one file is `rules.roster`.
    pub fn with_library(self, rules: &str) -> Self {
        fs::create_dir(self.path("trust")).unwrap();
        self.write("trust/roster.toml", "name = \"trust\"\nversion = \"1.0.0\"\n");
        self.write("trust/rules.roster", rules);
        self.run("add trust", 0);
        self
    }
}

const UNTIDY: &str = "for Ada{avoid Day  cost 3}\n";
const TIDY: &str = "for Ada { avoid Day cost 3 }\n";

#[test]
fn check_lists_what_fmt_then_changes() {
    let folder = Folder::new(MODEL);
    for name in ["rules", ".hidden"] {
        fs::create_dir(folder.path(name)).unwrap();
        folder.write(&format!("{name}/a.roster"), UNTIDY);
    }
    let name = Path::new("rules").join("a.roster").display().to_string();
    assert_eq!(folder.run("fmt --check", 1).out, format!("Not formatted: {name}\n"));
    assert_eq!(folder.read("rules/a.roster"), UNTIDY);
    assert_eq!(folder.run("fmt", 0).out, format!("Formatted {name}\n"));
    assert_eq!([folder.read("rules/a.roster"), folder.read(".hidden/a.roster")], [TIDY, UNTIDY]);
    assert_eq!(folder.run("fmt --check", 0).out, "");
}

#[test]
fn a_file_that_cannot_be_formatted_is_left_alone_and_stops_no_other() {
    let broken = "staff  Ada\nrequire cover(Day) = 1\n";
    let folder = Folder::new(broken);
    folder.write("locked.roster", UNTIDY);
    folder.write("other.roster", UNTIDY);
    let mut permissions = fs::metadata(folder.path("locked.roster")).unwrap().permissions();
    permissions.set_readonly(true);
    fs::set_permissions(folder.path("locked.roster"), permissions).unwrap();

    let run = folder.run("fmt model.roster missing.roster locked.roster other.roster", 1);
    for words in ["model.roster:2:20", "`missing.roster`: there is no such", "it is read-only"] {
        assert!(run.err.contains(words), "{}", run.err);
    }
    let files = ["model.roster", "locked.roster", "other.roster"];
    assert_eq!(files.map(|name| folder.read(name)), [broken, UNTIDY, TIDY]);
}

#[test]
fn standard_input_goes_to_standard_output() {
    let folder = Folder::new(UNTIDY);
    let input = fs::File::open(folder.path("model.roster")).unwrap();
    let output = folder.command("fmt -").stdin(input).output().unwrap();
    assert_eq!((output.status.code(), &output.stdout[..]), (Some(0), TIDY.as_bytes()));
}

#[test]
fn the_deepest_nesting_is_formatted() {
    let (open, close) = ("if a {\n".repeat(64), "}\n".repeat(64));
    let folder =
        Folder::new(&format!("{open}weight {}1{}\n{close}", "f(".repeat(64), ")".repeat(64)));
    folder.run("fmt", 0);
    assert!(folder.read("model.roster").contains(&format!("\n{}weight", "  ".repeat(64))));
}

/// The models of `tests/language/errors` are wrong on purpose.
#[test]
fn the_projects_own_files_are_formatted() {
    let folder = Folder::new("");
    let cases =
        fs::read_dir(project().join("tests/language")).unwrap().map(|it| it.unwrap().path());
    let cases = cases.filter(|path| {
        !path.ends_with("errors") && path.extension().is_none_or(|it| it == "roster")
    });
    let mut command = folder.command("fmt --check");
    let output = command
        .args(["examples", "stdlib"].map(|it| project().join(it)))
        .args(cases)
        .output()
        .unwrap();
    assert!(output.status.success(), "run `roster fmt` on these: {output:?}");
}

#[test]
fn the_examples_in_the_docs_are_formatted() {
    let folder = Folder::new("");
    for page in docs::pages() {
        for (number, model) in docs::models(&page).iter().enumerate() {
            folder.write(
                &format!("{}-{}.roster", page.file_stem().unwrap().display(), number + 1),
                model,
            );
        }
    }
    folder.run("fmt --check", 0);
}

#[test]
fn the_copy_of_a_library_is_never_formatted() {
    let folder = Folder::new(MODEL).with_library("rule  r{}\n");
    let copy = "roster_libraries/trust/rules.roster";
    folder.run("fmt", 0);
    folder.run(&format!("fmt {copy}"), 1).complains(&["cannot write"]);
    assert_eq!(
        [folder.read("trust/rules.roster"), folder.read(copy)],
        ["rule r {}\n", "rule  r{}\n"]
    );
}

#[test]
fn what_new_and_import_write_is_formatted() {
    let folder = Folder::new("");
    folder.write("long.txt", folder.read("nrp.txt").replace("L,", "Late,").replace("L=", "Late="));
    for command in [
        "new workbook",
        "new csv --csv",
        "import nrp long.txt -o a.roster",
        "import inrc1 inrc1.xml -o b.roster",
        "import inrc2 scenario.txt history.txt week.txt -o c.roster",
    ] {
        folder.run(command, 0);
    }
    assert!(folder.read("a.roster").contains("shift E    lasts"));
    folder.run("fmt --check", 0);
}

#[cfg(unix)]
#[test]
fn bash_completes_commands_flags_and_their_values() {
    let folder = Folder::new("");
    folder.write("roster.bash", folder.run("completions bash", 0).out);
    let script = r#"
        source roster.bash
        COMP_WORDS=(roster "$@") COMP_CWORD=$#
        $(complete -p roster | sed 's/.*-F \([^ ]*\).*/\1/') roster "${COMP_WORDS[$#]}" "${COMP_WORDS[$# - 1]}"
        echo "${COMPREPLY[@]}""#;
    for (typed, offered) in [
        ("so", "solve"),
        ("fmt --c", "--check"),
        ("solve model.roster --time", "--time-limit"),
        ("compile --emit m", "model master"),
        ("import in", "inrc1 inrc2"),
    ] {
        let mut bash = Command::new("bash");
        bash.current_dir(folder.path(".")).args(["-c", script, "bash"]).args(typed.split(' '));
        assert_eq!(String::from_utf8(bash.output().unwrap().stdout).unwrap().trim(), offered);
    }
}
