//! Imports between the modules of `src/` point one way.

use super::*;

/// Each module, and the modules that it may use.
const LAYERS: &[(&str, &[&str])] = &[
    ("model", &[]),
    ("world", &[]),
    ("hash", &[]),
    ("diagnostic", &["model"]),
    ("syntax", &["diagnostic"]),
    ("tables", &["model", "diagnostic", "world"]),
    ("library", &["model", "diagnostic", "world", "syntax", "hash"]),
    ("check", &["model", "diagnostic", "world", "syntax", "tables", "library"]),
    ("starter", &["diagnostic"]),
    ("lsp", &["model", "diagnostic", "world", "syntax", "check"]),
    ("score", &["model"]),
    ("pricing", &["model", "lower"]),
    ("lower", &["model"]),
    ("proof", &["model", "hash"]),
    ("verify", &["model", "score", "lower", "proof"]),
    ("engine", &["model", "pricing", "lower", "proof", "hash"]),
    ("solve", &["model", "score", "lower", "pricing", "engine", "proof"]),
    ("import", &["model", "diagnostic", "world", "syntax"]),
    ("report", &["model", "diagnostic", "syntax", "score"]),
    ("testing", &["model", "diagnostic", "world", "syntax", "check", "score", "report"]),
    ("reference", &["diagnostic", "syntax", "check"]),
    ("trial", &["model", "score", "solve"]),
    ("replan", &["model", "score", "solve", "report", "trial"]),
    ("explain", &["model", "score", "solve", "report", "trial", "replan"]),
    (
        "api",
        &[
            "score",
            "trial",
            "replan",
            "explain",
            "testing",
            "reference",
            "model",
            "diagnostic",
            "world",
            "tables",
            "starter",
            "library",
            "check",
            "syntax",
            "lsp",
            "solve",
            "lower",
            "proof",
            "verify",
            "import",
            "report",
        ],
    ),
    ("cli", &["api", "hash", "diagnostic"]),
];

/// The product's code in a file or a folder: each file's path and text, without its tests.
fn code(path: &Path) -> Vec<(PathBuf, String)> {
    if path.file_stem().is_some_and(|stem| stem == "tests") {
        return Vec::new();
    }
    if path.is_dir() {
        return fs::read_dir(path)
            .unwrap()
            .flat_map(|entry| code(&entry.unwrap().path()))
            .collect();
    }
    let text = fs::read_to_string(path).unwrap();
    let product = text.split("#[cfg(test)]\nmod tests {").next().unwrap_or_default();
    let lines = product.lines().filter(|line| !line.trim_start().starts_with("//"));
    vec![(path.into(), lines.collect::<Vec<_>>().join("\n"))]
}

/// The first word of each path that begins with `crate::`.
fn used(code: &str) -> Vec<&str> {
    let paths = code.split("crate::").skip(1).flat_map(|rest| match rest.strip_prefix('{') {
        Some(group) => group.split(';').next().unwrap().split(',').collect(),
        None => vec![rest],
    });
    paths
        .filter_map(|path| path.trim().split(|c: char| !c.is_alphanumeric() && c != '_').next())
        .collect()
}

fn modules() -> impl Iterator<Item = (String, Vec<(PathBuf, String)>)> {
    let paths = fs::read_dir(project().join("src")).unwrap().map(|entry| entry.unwrap().path());
    let named =
        paths.map(|path| (path.file_stem().unwrap().to_string_lossy().into_owned(), code(&path)));
    named.filter(|(name, _)| !["lib", "main", "tests"].contains(&name.as_str()))
}

#[test]
fn imports_point_one_way() {
    let allowed = |name: &str| LAYERS.iter().find(|layer| layer.0 == name).map(|layer| layer.1);
    for (module, files) in modules() {
        let may_use = allowed(&module).unwrap_or_else(|| panic!("give `{module}` a layer"));
        for (path, text) in files {
            for other in used(&text).into_iter().filter(|other| allowed(other).is_some()) {
                assert!(other == module || may_use.contains(&other), "{path:?} uses `{other}`");
                assert!(
                    !allowed(other).unwrap().contains(&&*module),
                    "`{module}` and `{other}` form a cycle"
                );
            }
        }
    }
}

#[test]
fn only_the_edges_know_a_benchmark() {
    let core = modules().filter(|(name, _)| !["import", "cli"].contains(&name.as_str()));
    for (path, text) in core.flat_map(|(_, files)| files) {
        let lines = text
            .lines()
            .filter(|line| !line.contains("benchmarks/") && !line.contains("benchmarks."));
        let named = lines
            .map(str::to_lowercase)
            .find(|line| line.contains("inrc") || line.contains(" nrp"));
        assert_eq!(named, None, "in {path:?}");
    }
}
