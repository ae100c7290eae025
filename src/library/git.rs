//! One commit of a repository, read with the user's own `git`.
//!
//! Nothing is checked out: files are read from a bare scratch repository, so no hook, filter or link
//! of the source ever takes effect.

use std::io::ErrorKind;
use std::path::{self, Path};
use std::process::{Command, Stdio};

use tempfile::TempDir;

use super::content::{self, Files};
use super::fetch::Entry;
use super::source::{Source, TRANSPORTS, is_url};
use crate::diagnostic::Diagnostic;

/// Set when roster runs inside a git hook, where they would lead git to the user's own repository.
const LOCAL_VARIABLES: &[&str] = &[
    "GIT_ALTERNATE_OBJECT_DIRECTORIES",
    "GIT_COMMON_DIR",
    "GIT_INDEX_FILE",
    "GIT_NAMESPACE",
    "GIT_OBJECT_DIRECTORY",
    "GIT_QUARANTINE_PATH",
    "GIT_SHALLOW_FILE",
    "GIT_WORK_TREE",
];

const SETTINGS: &[&str] = &[
    "core.hooksPath=/dev/null",
    "gc.auto=0",
    "maintenance.auto=false",
    "http.lowSpeedLimit=1",
    "http.lowSpeedTime=60",
];

pub struct Repository {
    scratch: TempDir,
    /// How errors name the source.
    name: String,
    pub commit: String,
}

impl Repository {
    /// The source has passed `Source::check`.
    pub fn fetch(project: &Path, source: &Source) -> Result<Self, Diagnostic> {
        let failed = |error: std::io::Error| {
            Diagnostic::error(format!("cannot make room to fetch {source}: {}", error.kind()))
                .with_help("check the folder for temporary files")
        };
        let scratch = TempDir::new().map_err(failed)?;
        let mut repository = Self { scratch, name: source.to_string(), commit: String::new() };
        let url = match source.place() {
            url if is_url(url) => url.into(),
            local => path::absolute(project.join(local)).map_err(failed)?.display().to_string(),
        };
        // Git never looks for a name under `refs/fetched`, so no branch or tag can pose as a commit.
        let one = |name: &str| vec![format!("{name}:refs/fetched/one")];
        let (references, wanted) = match (&source.tag, &source.commit) {
            (Some(tag), _) => (one(&format!("refs/tags/{tag}")), "refs/fetched/one"),
            (None, None) => (one("HEAD"), "refs/fetched/one"),
            (None, Some(commit)) => {
                let all = ["heads", "tags"].map(|it| format!("refs/{it}/*:refs/fetched/{it}/*"));
                (all.into(), commit.as_str())
            }
        };
        repository.git(&["init", "--quiet", "--bare", "--template="])?;
        let mut fetch =
            vec!["fetch", "--quiet", "--no-tags", "--no-recurse-submodules", "--", &url];
        fetch.extend(references.iter().map(String::as_str));
        repository.git(&fetch)?;
        let found = repository.git(&["rev-parse", "--verify", &format!("{wanted}^{{commit}}")]);
        let found = found.map_err(|_| {
            Diagnostic::error(format!("cannot fetch {source}: there is no such commit"))
                .with_help("give one that is on a branch or under a tag, with more of its digits")
        })?;
        repository.commit = String::from_utf8_lossy(&found).trim().into();
        Ok(repository)
    }

    /// Each with the name of its object.
    pub fn entries(&self) -> Result<Vec<Entry<String>>, Diagnostic> {
        let listing = self.git(&["ls-tree", "-r", "-z", "--long", &self.commit])?;
        let listing = String::from_utf8_lossy(&listing);
        let entries = listing.split_terminator('\0').map(|line| {
            let (about, path) = line.split_once('\t')?;
            let [mode, _, object, size] = about.split_whitespace().collect::<Vec<_>>()[..] else {
                return None;
            };
            let bytes = size.parse().ok().filter(|_| mode.starts_with("100"));
            Some(Entry { path: path.into(), bytes, handle: object.into() })
        });
        entries.collect::<Option<_>>().ok_or_else(|| self.failure("git lists its files oddly"))
    }

    pub fn read(&self, entries: Vec<Entry<String>>) -> Result<Files, Diagnostic> {
        let read = entries.into_iter().map(|Entry { path, handle, .. }| {
            Ok((path, content::normalised(self.git(&["cat-file", "blob", &handle])?)))
        });
        read.collect()
    }

    fn git(&self, arguments: &[&str]) -> Result<Vec<u8>, Diagnostic> {
        let mut git = Command::new("git");
        for name in LOCAL_VARIABLES {
            git.env_remove(name);
        }
        git.current_dir(self.scratch.path()).env("GIT_DIR", self.scratch.path());
        git.env("GIT_ALLOW_PROTOCOL", TRANSPORTS.join(":")).stdin(Stdio::null());
        git.args(SETTINGS.iter().flat_map(|setting| ["-c", setting])).args(arguments);
        match git.output() {
            Ok(output) if output.status.success() => Ok(output.stdout),
            Ok(output) => {
                let said = String::from_utf8_lossy(&output.stderr);
                let lines = said.lines().take_while(|line| !line.is_empty()).take(3);
                let lines: Vec<_> = lines.map(|line| line.trim_start_matches("fatal: ")).collect();
                Err(self.failure(&lines.join("; ")))
            }
            Err(error) if error.kind() == ErrorKind::NotFound => Err(self
                .failure("git is not installed")
                .with_help("install git, or download the library and add its folder")),
            Err(error) => Err(self.failure(&format!("git does not start: {}", error.kind()))),
        }
    }

    fn failure(&self, why: &str) -> Diagnostic {
        Diagnostic::error(format!("cannot fetch {}: {why}", self.name)).with_help(
            "check that `git clone` can reach the URL, and give any tag apart, with `--tag`",
        )
    }
}
