//! Where a library comes from. Only what passes `check` ever reaches git.

use std::fmt;
use std::path::Path;

use serde::{Deserialize, Serialize};

use super::MANIFEST;
use crate::diagnostic::{Diagnostic, quoted};

/// The transports that run no command of the URL's choosing.
pub const TRANSPORTS: &[&str] = &["https", "ssh", "file", "http", "git"];

/// One state of a git repository.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Revision {
    /// A tag, such as `v1.2.0`.
    Tag(String),
    /// A commit, by at least seven of its hexadecimal digits.
    Commit(String),
}

/// As a manifest and a lock hold it. A relative path starts at their folder.
#[derive(Clone, Debug, Default, PartialEq, Eq, Deserialize, Serialize)]
#[serde(deny_unknown_fields, expecting = "a table with `path` or `git`")]
pub struct Source {
    pub path: Option<String>,
    pub git: Option<String>,
    pub tag: Option<String>,
    pub commit: Option<String>,
}

/// What is wrong, and how to mend it.
pub struct Flaw(pub String, pub &'static str);

impl From<Flaw> for Diagnostic {
    fn from(Flaw(message, help): Flaw) -> Self {
        Self::error(message).with_help(help)
    }
}

impl Source {
    /// What someone in `project` means by a path or a URL.
    pub fn of(project: &Path, place: &str, revision: Option<Revision>) -> Self {
        let folder = project.join(place);
        let is_bare = folder.join("HEAD").is_file() && !folder.join(MANIFEST).exists();
        let place = if cfg!(windows) { place.replace('\\', "/") } else { place.into() };
        if revision.is_some() || is_bare || (is_url(&place) && !folder.is_dir()) {
            Self { git: Some(place), ..Self::default() }.at(revision)
        } else {
            Self { path: Some(place), ..Self::default() }
        }
    }

    pub fn at(self, revision: Option<Revision>) -> Self {
        match revision {
            Some(Revision::Tag(tag)) => Self { tag: Some(tag), commit: None, ..self },
            Some(Revision::Commit(commit)) => Self { tag: None, commit: Some(commit), ..self },
            None => self,
        }
    }

    pub fn check(&self) -> Result<(), Flaw> {
        let flaw = |message: &str, help| Err(Flaw(message.into(), help));
        match (&self.path, &self.git, &self.tag, &self.commit) {
            (Some(_), None, None, None) => Ok(()),
            (Some(_), None, ..) => {
                flaw("a folder has no tag or commit", "add the library from its git URL instead")
            }
            (Some(_), Some(_), ..) | (None, None, ..) => {
                flaw("a library needs either a `path` or a `git` URL", "give exactly one of them")
            }
            (.., Some(_), Some(_)) => flaw("this has both a tag and a commit", "remove one"),
            (.., Some(tag), _) if !is_tag(tag) => Err(Flaw(
                format!("{} cannot be a tag", quoted(tag)),
                "give a name such as `v1.2.0`, as `git tag` lists them",
            )),
            (.., Some(commit)) if !is_commit(commit) => Err(Flaw(
                format!("{} cannot be a commit", quoted(commit)),
                "give at least 7 of its hexadecimal digits",
            )),
            (None, Some(url), ..) => check_url(url),
        }
    }

    /// The keys that it has, with their values.
    pub fn fields(&self) -> impl Iterator<Item = (&'static str, &str)> {
        let Self { path, git, tag, commit } = self;
        let all = [("path", path), ("git", git), ("tag", tag), ("commit", commit)];
        all.into_iter().filter_map(|(key, value)| Some((key, value.as_deref()?)))
    }

    /// The path or the URL.
    pub fn place(&self) -> &str {
        self.path.as_deref().or(self.git.as_deref()).unwrap_or_default()
    }
}

impl fmt::Display for Source {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "`{}`", self.place())?;
        self.fields().skip(1).try_for_each(|(key, value)| write!(f, " at {key} `{value}`"))
    }
}

/// As for git, a colon before any slash makes a URL, unless it follows the letter of a drive.
pub fn is_url(place: &str) -> bool {
    place.split_once(':').is_some_and(|(before, _)| {
        let is_drive = cfg!(windows) && before.len() == 1;
        !is_drive && !before.contains(['/', '\\'])
    })
}

pub fn is_commit(text: &str) -> bool {
    (7..=64).contains(&text.len()) && text.bytes().all(|byte| byte.is_ascii_hexdigit())
}

fn is_tag(text: &str) -> bool {
    text.starts_with(char::is_alphanumeric)
        && text.chars().all(|c| c.is_alphanumeric() || "._-+/@".contains(c))
        && !text.contains("..")
}

fn check_url(url: &str) -> Result<(), Flaw> {
    let refused = || {
        let help = "give a folder, `USER@HOST:PATH`, or a URL with https, ssh, file, http or git";
        Err(Flaw(format!("{} is not a git URL that roster accepts", quoted(url)), help))
    };
    if url.is_empty() || url.starts_with('-') || url.contains(char::is_control) {
        return refused();
    }
    let authority = match url.split_once(':').filter(|_| is_url(url)) {
        None => return Ok(()),
        Some((scheme, rest)) => match rest.strip_prefix("//") {
            Some(rest) if TRANSPORTS.contains(&scheme) => rest.split('/').next().unwrap_or(rest),
            None if !rest.starts_with([':', '-']) => scheme,
            _ => return refused(),
        },
    };
    let (user, host) = authority.rsplit_once('@').unwrap_or(("", authority));
    if user.contains(':') {
        let help = "leave it out, and let git ask for it or take it from a credential helper";
        return Err(Flaw(
            "the URL has a password, which would be stored in the project".into(),
            help,
        ));
    }
    let is_option = |text: &str| text.trim_start_matches('[').starts_with(['-', '%']);
    if is_option(user) || is_option(host) { refused() } else { Ok(()) }
}
