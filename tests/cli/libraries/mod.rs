//! Sharing rules: `add`, `update`, and what the other commands make of a project.

mod adding;
mod confinement;
mod git;
mod results;
mod updating;

use std::collections::BTreeMap;
use std::ffi::OsStr;
use std::rc::Rc;

use super::*;

const RULES: &str = "## Short runs\nrule runs {\n  require run(work) <= 3\n}\n";
const WARD: &str = "\
use trust.rules
horizon 2027-03-01..2027-03-04
shift Day
staff Ada
for Ada { apply rules.runs }
";

/// A scratch folder with the library `trust` and a model in `ward`. Commands run in `ward`.
struct Site {
    top: Rc<Folder>,
    here: PathBuf,
}

impl Site {
    fn empty() -> Self {
        let top = Rc::new(Folder(TempDir::new().unwrap()));
        Self { here: top.path(""), top }
    }

    fn new() -> Self {
        let site = Self::empty().at("ward");
        site.write("m.roster", WARD);
        site.library("trust", "1.0.0", RULES);
        site
    }

    /// With `trust` added.
    fn added() -> Self {
        let site = Self::new();
        site.run("add ../trust", 0);
        site
    }

    /// The same, from another folder.
    fn at(&self, folder: &str) -> Self {
        Self { top: self.top.clone(), here: self.top.path(folder) }
    }

    /// Writes a library beside `ward`, or its next version.
    fn library(&self, name: &str, version: &str, rules: &str) -> Self {
        let library = self.at(name);
        let old = fs::read_to_string(library.here.join("roster.toml")).unwrap_or_default();
        let rest = old.find("[libraries]").map_or("", |at| &old[at..]);
        library.write("roster.toml", format!("name = \"{name}\"\nversion = \"{version}\"\n{rest}"));
        library.write("rules.roster", rules);
        library
    }

    fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::create_dir_all(self.here.join(name).parent().unwrap()).unwrap();
        fs::write(self.here.join(name), contents).unwrap();
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.here.join(name)).unwrap()
    }

    /// The machine's git settings play no part, and `gitconfig` in the scratch folder does.
    fn command(&self, program: impl AsRef<OsStr>, arguments: &str) -> Command {
        let mut command = Command::new(program);
        command.current_dir(&self.here).args(arguments.split_whitespace());
        command.env("GIT_CONFIG_GLOBAL", self.top.path("gitconfig"));
        command.env("GIT_CONFIG_NOSYSTEM", "1").env_remove("GIT_DIR").env_remove("GIT_INDEX_FILE");
        command
    }

    #[track_caller]
    fn run(&self, arguments: &str, status: i32) -> Run {
        Run::of(self.command(env!("CARGO_BIN_EXE_roster"), arguments), status)
    }

    /// The command fails with these words, and leaves the folder as it was.
    #[track_caller]
    fn refuses(&self, arguments: &str, words: &[&str]) {
        let before = tree(&self.here);
        self.run(arguments, 1).complains(words);
        assert_eq!(tree(&self.here), before);
    }

    /// The `rules` of a result.
    fn rules(&self) -> Value {
        self.run("solve m.roster --json", 0).json()["rule_versions"].take()
    }
}

/// Every file and folder, with its contents.
fn tree(folder: &Path) -> BTreeMap<PathBuf, Option<Vec<u8>>> {
    let mut all = BTreeMap::new();
    for entry in fs::read_dir(folder).unwrap().flatten() {
        let name = PathBuf::from(entry.file_name());
        if entry.file_type().unwrap().is_dir() {
            all.extend(tree(&entry.path()).into_iter().map(|(path, it)| (name.join(path), it)));
        }
        all.insert(name, fs::read(entry.path()).ok());
    }
    all
}
