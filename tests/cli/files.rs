use std::process::Stdio;

use super::*;

fn with_roster() -> Folder {
    let folder = Folder::new(MODEL);
    folder.write_roster(&[("Ada", 0, "Day"), ("Ada", 1, "Day"), ("Ada", 2, "Day")]);
    folder
}

#[test]
fn an_input_is_never_overwritten() {
    let folder = with_roster();
    let inputs = || ["model.roster", "roster.json", "nrp.txt"].map(|name| folder.read(name));
    let before = inputs();
    let mut commands = vec![
        "score model.roster roster.json -o ./roster.json",
        "solve model.roster --from roster.json -o roster.json",
        "solve model.roster --format nrp -o model.roster",
        "import nrp nrp.txt -o nrp.txt",
    ];
    #[cfg(unix)]
    {
        std::os::unix::fs::symlink("model.roster", folder.path("link.txt")).unwrap();
        commands.push("solve model.roster -o link.txt");
    }
    for command in commands {
        folder.run(command, 1).complains(&["it is an input"]);
    }
    assert_eq!(inputs(), before);
}

#[test]
fn a_bad_output_is_refused_before_any_is_written() {
    let folder = with_roster();
    fs::create_dir(folder.path("taken.json")).unwrap();
    let count = || fs::read_dir(folder.path("")).unwrap().count();
    let before = count();
    let faults = [
        ("-o nowhere/result.json", "its folder does not exist"),
        ("-o taken.json", "not a plain file"),
        ("--format inrc2 -o weeks", "whole weeks"),
    ];
    for (flags, words) in faults {
        folder.run(&format!("solve model.roster -o fine.json {flags}"), 1).complains(&[words]);
    }
    assert_eq!(count(), before);
}

#[test]
fn a_closed_pipe_is_no_error() {
    let folder = with_roster();
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let mut command = folder.command("score model.roster roster.json -o result.json");
    let output = command.stdout(writer).stderr(Stdio::piped()).output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
    assert!(folder.read("result.json").contains(r#""cost":3"#));
}
