//! Builds every file of `stdlib/` into the library, as a table of module names and texts.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=stdlib");
    let mut rows = Vec::new();
    collect(&env::current_dir()?.join("stdlib"), "std", &mut rows)?;
    rows.sort();
    let out = PathBuf::from(env::var_os("OUT_DIR").expect("cargo sets it"));
    fs::write(out.join("stdlib.rs"), format!("&[{}]", rows.concat()))
}

fn collect(folder: &Path, prefix: &str, rows: &mut Vec<String>) -> io::Result<()> {
    for entry in fs::read_dir(folder)? {
        let path = entry?.path();
        let module = format!("{prefix}.{}", path.file_stem().unwrap_or_default().display());
        if path.is_dir() {
            collect(&path, &module, rows)?;
        } else if path.extension().is_some_and(|extension| extension == "roster") {
            rows.push(format!("({module:?}, {:?}),\n", fs::read_to_string(&path)?));
        }
    }
    Ok(())
}
