//! The models in the README and in `docs/`.

use super::*;

pub fn models(page: impl AsRef<Path>) -> Vec<String> {
    let text = fs::read_to_string(project().join(page)).unwrap();
    let blocks = text.split("```roster\n").skip(1);
    blocks.map(|rest| rest.split_once("```").unwrap().0.into()).collect()
}

/// The examples of the language reference build on each other, and the checker's tests have them.
#[test]
fn every_model_in_the_docs_checks_without_a_warning() {
    let pages = fs::read_dir(project().join("docs")).unwrap().map(|entry| entry.unwrap().path());
    let pages = pages.filter(|page| page.is_file() && !page.ends_with("language.md"));
    for model in pages.chain(["README.md".into()]).flat_map(models) {
        assert_eq!(Folder::new(&model).with_starter_tables().run("check model.roster", 0).err, "");
    }
}

#[test]
fn the_readme_has_a_model_that_solves() {
    assert!(
        Folder::new(&models("README.md")[0]).run("solve model.roster", 0).out.contains("Optimal")
    );
}

#[test]
fn the_tutorial_goes_as_it_says() {
    let [first, second] = &models("docs/tutorial.md")[..] else { panic!("it has two models") };
    assert!(Folder::new(first).run("solve model.roster", 0).out.contains("Optimal: cost 0"));
    let folder = Folder::new(second);
    assert!(folder.run("solve model.roster -o week.json", 0).out.contains("Optimal: cost 16"));
    assert!(folder.run("score model.roster week.json", 0).out.contains("Legal: cost 16"));
    folder.write("model.roster", second.replace("Nurse(16h)", "Nurse(16)"));
    folder.run("check model.roster", 1).complains(&["`16h`"]);
}
