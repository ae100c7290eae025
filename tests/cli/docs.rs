//! The models in the README and in `docs/`.

use super::*;

/// With the README.
pub fn pages() -> impl Iterator<Item = PathBuf> {
    let files = fs::read_dir(project().join("docs")).unwrap().map(|entry| entry.unwrap().path());
    files.filter(|it| it.extension().is_some_and(|it| it == "md")).chain(["README.md".into()])
}

pub fn models(page: impl AsRef<Path>) -> Vec<String> {
    blocks(page, "roster")
}

pub fn blocks(page: impl AsRef<Path>, language: &str) -> Vec<String> {
    let text = fs::read_to_string(project().join(page)).unwrap();
    let opening = format!("```{language}\n");
    let blocks = text.split(&opening).skip(1);
    blocks.map(|rest| rest.split_once("```").unwrap().0.into()).collect()
}

/// The examples of the language reference build on each other, and the checker's tests have them.
/// Those of the tutorial read its tables, and have a test below, as those on libraries have theirs.
#[test]
fn every_model_in_the_docs_checks_without_a_warning() {
    let apart = |page: &Path| {
        ["language.md", "tutorial.md", "libraries.md"].iter().any(|it| page.ends_with(it))
    };
    for model in pages().filter(|page| !apart(page)).flat_map(models) {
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
    let page = "docs/tutorial.md";
    let [first, second, next] = &models(page)[..] else { panic!("it has three models") };
    let [staff, wishes] = &blocks(page, "csv")[..] else { panic!("it has two tables") };
    let folder = Folder::new("");
    folder.write("staff.csv", staff);
    folder.write("wishes.csv", wishes);
    folder.write("next.roster", next);
    let steps = [(first, "Optimal: cost 0"), (second, "Optimal: cost 16"), (second, "Optimal")];
    let commands = blocks(page, "sh");
    assert_eq!(commands.len(), steps.len());
    for (command, (week, verdict)) in commands.iter().zip(steps) {
        folder.write("week.roster", week);
        let run = folder.run(&format!("{} --quiet", command.strip_prefix("roster ").unwrap()), 0);
        assert!(run.out.contains(verdict) && run.err.is_empty(), "{}{}", run.out, run.err);
    }
    folder.write("week.roster", second.replace("Nurse(16h)", "Nurse(16)"));
    folder.run("check week.roster", 1).complains(&["`16h`"]);
    folder.write("week.roster", second.replace("cover(Late) == 1", "cover(Late) == 3"));
    assert!(folder.run("solve week.roster", 3).out.contains("cannot all hold"));
}
