mod bad_input;
mod designs;
mod meaning;
mod names;
mod rounds;
mod tables;
mod workbooks;

use std::fs;
use std::path::{Path, PathBuf};

use super::{Checked, check};
use crate::model::Model;
use crate::report::listing;
use crate::world::Memory;

fn check_text(text: impl Into<Vec<u8>>) -> Checked {
    check(&Memory::default().with("model.roster", text), Path::new("model.roster"), None)
}

fn shown(checked: &Checked) -> String {
    let diagnostics = checked.diagnostics.iter().map(|diagnostic| diagnostic.render(false));
    diagnostics.chain(checked.model.as_ref().map(listing)).collect()
}

/// The model of a text that has nothing wrong with it.
fn model(text: &str) -> Model {
    let checked = check_text(text);
    assert!(checked.diagnostics.is_empty(), "{text}\n{}", shown(&checked));
    checked.model.unwrap()
}

fn project() -> PathBuf {
    PathBuf::from(env!("CARGO_MANIFEST_DIR"))
}

/// Each `.roster` file in a folder of `tests/language`, by its path from there.
fn samples(folder: &str) -> Vec<(PathBuf, String)> {
    let root = project().join("tests/language");
    let mut paths: Vec<_> =
        fs::read_dir(root.join(folder)).unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "roster"));
    paths.sort();
    paths
        .iter()
        .map(|path| (path.strip_prefix(&root).unwrap().into(), fs::read_to_string(path).unwrap()))
        .collect()
}

#[test]
fn each_sample_gives_its_snapshot() {
    let files = ["", "errors", "used"].into_iter().flat_map(samples);
    let world = files.fold(Memory::default(), |world, (path, text)| world.with(path, text));
    for (folder, sound) in [("", true), ("errors", false)] {
        for (path, text) in samples(folder) {
            let checked = check(&world, &path, None);
            assert_eq!(checked.model.is_some(), sound, "{}", shown(&checked));
            assert_eq!(checked.diagnostics.iter().any(|it| it.is_error()), !sound);
            let mut settings = insta::Settings::clone_current();
            settings.set_snapshot_path(project().join("tests/language").join(folder));
            settings.set_prepend_module_to_snapshot(false);
            settings.set_omit_expression(true);
            let name = path.file_stem().unwrap().display().to_string();
            settings.bind(|| {
                insta::assert_snapshot!(
                    name,
                    format!("{text}\n----- gives -----\n\n{}", shown(&checked))
                )
            });
        }
    }
}

/// An example without a horizon continues the reference's first one.
#[test]
fn every_example_in_the_reference_compiles() {
    let page = fs::read_to_string(project().join("docs/language.md")).unwrap();
    let examples: Vec<_> =
        page.split("```roster\n").skip(1).map(|rest| rest.split("```").next().unwrap()).collect();
    assert!(examples.len() > 10);
    for example in &examples {
        let whole = example.lines().any(|line| line.starts_with("horizon "));
        let text = format!("{}{example}", if whole { "" } else { examples[0] });
        model(&text);
    }
}

#[test]
fn every_standard_module_is_sound() {
    for (module, _) in super::modules::STANDARD {
        model(&format!("use {module}\nhorizon 2027-03-01..2027-03-07\nshift D\nstaff Ada"));
    }
}
