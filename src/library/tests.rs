use std::fs;
use std::path::Path;

use super::content::{hash, is_portable, normalised};
use super::document::Document;
use super::install::rename_all;
use super::manifest::Manifest;
use super::source::{Revision, Source};

fn manifest(text: &str) -> Result<Manifest, String> {
    let document = Document::decode(Path::new("roster.toml"), text.as_bytes());
    document.and_then(Manifest::parse).map_err(|error| error.render(false))
}

fn git(url: &str, revision: Option<Revision>) -> Source {
    Source { git: Some(url.into()), ..Source::default() }.at(revision)
}

#[test]
fn the_hash_is_sha_256() {
    let expected = "sha256:ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad";
    assert_eq!(hash(b"abc"), expected);
}

#[test]
fn only_line_ends_are_normalised() {
    // In UTF-16, one byte of `č` is that of a carriage return.
    let encodings: [fn(&str) -> Vec<u8>; 3] = [
        |text| text.into(),
        |text| text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        |text| text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
    ];
    for encode in encodings {
        for text in ["ač\n\nb\n", "\u{feff}č\n\nb"] {
            for end in ["\n", "\r\n", "\r"] {
                assert_eq!(normalised(encode(&text.replace('\n', end))), encode(text));
            }
        }
    }
    let workbook = b"PK\x03\x04\0\r\n".to_vec();
    assert_eq!(normalised(workbook.clone()), workbook);
}

#[test]
fn a_path_must_mean_the_same_everywhere() {
    assert!(["a.roster", "règles/nuit 2.csv", "console.md"].into_iter().all(is_portable));
    for path in
        ["", "/a", "../a", "a/../b", "a/./b", "a//b", "a\\b", "c:a", "nul.csv", "a\nb", "a /b"]
    {
        assert!(!is_portable(path), "{path:?}");
    }
}

#[test]
fn no_url_or_revision_can_be_an_option_or_a_command() {
    let good = [
        "https://h.invalid/r.git",
        "ssh://git@[::1]:22/r",
        "git@h.invalid:r.git",
        "../r",
        "file:///r",
    ];
    for url in good {
        assert!(git(url, Some(Revision::Tag("rules/v1.0+2".into()))).check().is_ok(), "{url}");
    }
    for url in [
        "",
        "--upload-pack=x",
        "-x:r",
        "ext::x",
        "fd::3",
        "other://r",
        "x::https://h.invalid/r",
        "ssh://-x/r",
        "ssh://-x@h.invalid/r",
        "ssh://%2dx/r",
        "git@-x:r",
        "h.invalid:-r",
        "https://me:secret@h.invalid/r",
        "https://h.invalid/r\nx",
    ] {
        assert!(git(url, None).check().is_err(), "{url:?}");
    }
    for name in ["", "-x", "--all", "a:b", "a..b", "*", "+a", "a b", "a^{tree}", "a@{1}"] {
        for revision in [Revision::Tag, Revision::Commit] {
            assert!(git("../r", Some(revision(name.into()))).check().is_err(), "{name:?}");
        }
    }
}

#[test]
fn a_faulty_manifest_is_refused_at_its_line() {
    let deep = format!("\nx = {}", "[".repeat(100_000));
    for (text, words) in [
        ("name = 7\nformat = 2", "has format 2, and this roster reads only format 1"),
        ("\n[dependencies]\na = { path = 'a' }", "no table `dependencies`"),
        ("\n[package]\nname = 'a'", "no table `package`"),
        ("\nverison = '1'", "did you mean `version`?"),
        ("name = 'a'\nversion = 1.0", "expected a string"),
        ("name = 'a'\nversion = '1 0'", "cannot be a version"),
        ("version = '1'\nname = 'a-b'", "cannot be a library's name"),
        ("version = '1'\nname = 'std'", "reserved"),
        ("\nname = 'a'", "both a `name` and a `version`"),
        ("[libraries]\n'../a' = { path = 'a' }", "cannot be a library's name"),
        ("[libraries]\na = '1.0'", "a table with `path` or `git`"),
        ("[libraries]\na = { git = 'a', branch = 'b' }", "unknown field `branch`"),
        ("[libraries]\na = { git = '-a' }", "not a git URL"),
        ("[libraries]\na = { path = 'a', tag = 'b' }", "a folder has no tag"),
        ("[libraries]\na = {}", "either a `path` or a `git`"),
        ("#x\n\0", "not a text file"),
        (&deep, "recurs"),
    ] {
        let error = manifest(text).unwrap_err();
        assert!(error.contains(words) && error.contains("roster.toml:2"), "{error}");
    }
}

#[test]
fn listing_a_library_keeps_the_rest_of_a_manifest() {
    let source = git("../\"a\"", Some(Revision::Tag("v2".into())));
    for text in [
        "# ours\n",
        "# ours\nlibraries = { b = { path = 'b' } }",
        "libraries.a.path = 'a'\n# ours\n",
        "[libraries]\na = { git = 'a', commit = '1234567' } # ours\n",
        "# ours\n[libraries.a]\npath = 'a'\n[libraries.c]\npath = 'c'",
        "# ours\n[libraries.b]\npath = 'b'\n",
    ] {
        let mut edited = manifest(text).unwrap();
        edited.set("a", &source);
        assert!(edited.document.text.contains("# ours"), "{}", edited.document.text);
        assert_eq!(manifest(&edited.document.text).unwrap().libraries, edited.libraries);
    }
}

#[test]
fn a_failed_move_takes_back_the_earlier_ones() {
    let folder = tempfile::TempDir::new().unwrap();
    let path = |name| folder.path().join(name);
    fs::write(path("lock"), "old").unwrap();
    fs::write(path("new"), "new").unwrap();
    let moves = [("lock", "old"), ("new", "lock"), ("missing", "manifest")];
    assert!(rename_all(&moves.map(|(from, to)| (path(from), path(to)))).unwrap_err().1);
    assert_eq!(fs::read_to_string(path("lock")).unwrap(), "old");
}
