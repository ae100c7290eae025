use super::*;

impl Site {
    fn git(&self, arguments: &str) -> String {
        let arguments = format!("-c user.name=Test -c user.email=test@example.invalid {arguments}");
        Run::of(self.command("git", &arguments), 0).out.trim().into()
    }

    /// Commits everything under this tag, and returns the commit.
    pub(super) fn commit(&self, tag: &str) -> String {
        for command in ["init", "add -A", "commit -m Rules", &format!("tag -f -a -m Rules {tag}")] {
            self.git(command);
        }
        self.git("rev-parse HEAD")
    }

    fn url(&self) -> String {
        format!("file://{}", self.here.display())
    }
}

#[test]
fn a_tag_or_a_commit_is_taken_and_locked() {
    let site = Site::new();
    let (first, url) = (site.at("trust").commit("v1"), site.at("trust").url());
    let by_path = Site::added().rules()[1]["hash"].take();
    let second = site.library("trust", "2.0.0", RULES).commit("v2");
    site.library("trust", "3.0.0", "not committed");
    // A branch may not pose as a tag or a commit.
    site.at("trust").git("branch v1");
    site.at("trust").git(&format!("branch {}", &first[..8]));
    for (command, commit) in [
        (format!("add {url}"), &second),
        (format!("add {url} --commit {}", &first[..8]), &first),
        (format!("update trust --commit {second}"), &second),
        ("add ../trust --tag v1".into(), &first),
        ("update".into(), &first),
    ] {
        site.run(&command, 0);
        assert_eq!(site.rules()[1]["commit"], **commit, "{command}");
    }
    assert_eq!(site.rules()[1]["hash"], by_path);
    site.run("update trust --tag v2", 0);
    assert!(site.read("roster.toml").ends_with("trust = { git = \"../trust\", tag = \"v2\" }\n"));

    site.refuses("update trust --tag v9", &["cannot fetch `../trust` at tag `v9`"]);
    site.refuses("update trust --commit 1234567", &["no such commit"]);
    fs::remove_dir_all(site.at("trust").here).unwrap();
    site.refuses("update", &["cannot fetch"]);
    assert_eq!(site.rules()[1]["version"], "2.0.0");
}

#[test]
fn a_tag_that_moved_must_be_accepted_by_name() {
    let site = Site::new();
    site.at("trust").commit("v1");
    site.run("add ../trust --tag v1", 0);
    site.library("trust", "1.0.0", &RULES.replace('3', "4")).commit("v1");
    site.refuses("update", &["has moved", "roster update trust --tag v1"]);
    assert!(site.run("update trust --tag v1", 0).err.contains("still version 1.0.0"));
}

#[test]
fn no_url_or_revision_is_an_option() {
    let site = Site::new();
    site.at("trust").commit("v1");
    site.refuses("add ../trust --tag=--all", &["cannot be a tag"]);
    site.refuses("add ../trust --commit=--all", &["cannot be a commit"]);
    site.refuses("add --tag v1 -- --upload-pack=false", &["not a git URL"]);
    site.refuses("add ext::false", &["not a git URL"]);
    site.write("roster.toml", "[libraries]\ntrust = { git = \"--upload-pack=false\" }");
    site.refuses("update", &["roster.toml:2", "not a git URL"]);
}

#[cfg(unix)]
#[test]
fn no_hook_filter_or_helper_runs() {
    use std::os::unix::fs::PermissionsExt;

    let site = Site::new();
    site.at("trust").write(".gitattributes", "* filter=mark\n");
    site.at("trust").commit("v1");
    let (top, script) = (site.at(""), site.top.path("hooks/reference-transaction"));
    top.write("hooks/reference-transaction", format!("#!/bin/sh\n: >{:?}\n", site.top.path("ran")));
    fs::set_permissions(&script, fs::Permissions::from_mode(0o755)).unwrap();
    let (hooks, script) = (site.top.path("hooks"), script.display());
    top.write(
        "gitconfig",
        format!(
            "[core]\nhooksPath = {hooks:?}\n[filter \"mark\"]\nsmudge = {script}\n\
             [protocol]\nallow = always\n[url \"ext::{script} \"]\ninsteadOf = file:///rewritten\n"
        ),
    );
    site.run("add ../trust --tag v1", 0);
    site.refuses("add file:///rewritten", &["transport 'ext' not allowed"]);
    assert!(!site.top.path("ran").exists());
    site.at("trust").git("branch proof");
    assert!(site.top.path("ran").exists(), "the hook is one that git would run");
}
