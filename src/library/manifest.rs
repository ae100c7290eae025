//! `roster.toml`: a library's name and version, and the libraries that a folder uses.

use std::collections::BTreeMap;
use std::path::Path;

use serde::Deserialize;
use toml_edit::{DocumentMut, InlineTable, Item, Value};

use super::content::is_portable;
use super::document::{Document, FORMAT};
use super::lock::Lock;
use super::source::{Flaw, Source};
use super::{MANIFEST, limits};
use crate::diagnostic::{Diagnostic, closest, quoted};
use crate::world::World;

const KEYS: [&str; 4] = ["format", "name", "version", "libraries"];
const SHAPE: &str = "a manifest has lines such as `name = \"trust\"` and `version = \"1.0.0\"`, \
                     and under `[libraries]` such as `law = { path = \"../law\" }`";

#[derive(Clone, Debug)]
pub struct Manifest {
    /// The name and the version, if the folder is a library.
    pub library: Option<(String, String)>,
    pub libraries: BTreeMap<String, Source>,
    pub document: Document,
}

#[derive(Deserialize)]
struct Fields {
    name: Option<String>,
    version: Option<String>,
    #[serde(default)]
    libraries: BTreeMap<String, Source>,
}

impl Manifest {
    pub fn read(world: &dyn World, folder: &Path) -> Result<Option<Self>, Diagnostic> {
        Document::read(world, &folder.join(MANIFEST))?.map(Self::parse).transpose()
    }

    pub fn empty(folder: &Path) -> Self {
        let name = folder.join(MANIFEST).display().to_string();
        let document = Document { name, text: format!("format = {FORMAT}\n") };
        Self { library: None, libraries: BTreeMap::new(), document }
    }

    pub fn parse(document: Document) -> Result<Self, Diagnostic> {
        let Fields { name, version, libraries } = document.parse(SHAPE)?;
        check_other_keys(&document)?;
        let at = |keys: &[&str], Flaw(message, help)| document.error_at(keys, &message, help);
        let library = match (name, version) {
            (None, None) => None,
            (Some(name), Some(version)) => {
                check_name(&name).map_err(|flaw| at(&["name"], flaw))?;
                check_version(&version).map_err(|flaw| at(&["version"], flaw))?;
                Some((name, version))
            }
            (name, _) => {
                let key = if name.is_some() { "name" } else { "version" };
                let message = "a library needs both a `name` and a `version`";
                return Err(document.error_at(&[key], message, SHAPE));
            }
        };
        for (name, source) in &libraries {
            let checked = check_name(name).and_then(|()| source.check());
            checked.map_err(|flaw| at(&["libraries", name], flaw))?;
        }
        Ok(Self { library, libraries, document })
    }

    pub fn name(&self) -> Option<&str> {
        self.library.as_ref().map(|(name, _)| name.as_str())
    }

    /// The text of a manifest with the same name, which lists the libraries as `lock` has them.
    pub fn as_locked(&self, lock: &Lock) -> String {
        let mut locked = Self::empty(Path::new(""));
        if let Some((name, version)) = &self.library {
            locked.document.text += &format!("name = \"{name}\"\nversion = \"{version}\"\n");
        }
        for library in lock.values() {
            library.source.iter().for_each(|source| locked.set(&library.name, source));
        }
        locked.document.text
    }

    /// Lists a library. The rest of the text, with its comments, stays as it is.
    pub fn set(&mut self, name: &str, source: &Source) {
        if self.libraries.insert(name.into(), source.clone()).as_ref() == Some(source) {
            return;
        }
        let mut tree: DocumentMut = self.document.text.parse().expect("it was parsed before");
        let entry = &mut tree.entry("libraries").or_insert_with(toml_edit::table)[name];
        let mut value = Value::from(source.fields().collect::<InlineTable>());
        if let Some(old) = entry.as_value() {
            value.decor_mut().clone_from(old.decor());
        }
        match entry.as_table_mut() {
            Some(table) => {
                table.retain(|key, _| source.fields().any(|field| field.0 == key));
                source.fields().for_each(|(key, text)| table[key] = toml_edit::value(text));
            }
            None => *entry = Item::Value(value),
        }
        self.document.text = tree.to_string();
    }
}

/// Keys such as `description` are for people. A table, or a slip for a key of ours, was meant to be read.
fn check_other_keys(document: &Document) -> Result<(), Diagnostic> {
    let tree: DocumentMut = document.text.parse().expect("it was parsed before");
    for (key, item) in tree.iter().filter(|(key, _)| !KEYS.contains(key)) {
        let help = match closest(key, KEYS) {
            Some(known) => format!("did you mean `{known}`?"),
            None if item.is_table_like() || item.is_array_of_tables() => SHAPE.into(),
            None => continue,
        };
        let kind = if item.is_value() { "key" } else { "table" };
        let message = format!("a manifest has no {kind} {}", quoted(key));
        return Err(document.error_at(&[key], &message, &help));
    }
    Ok(())
}

pub fn check_name(name: &str) -> Result<(), Flaw> {
    let is_word = name.starts_with(|c: char| c.is_ascii_alphabetic())
        && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
        && name.len() <= limits::NAME_BYTES;
    let help = match is_word {
        false => {
            "it stands in `use NAME.FILE`, so give up to 64 of a-z, 0-9 and `_`, a letter first"
        }
        true if name.eq_ignore_ascii_case("std") || !is_portable(name) => {
            "that name is reserved; choose another"
        }
        true => return Ok(()),
    };
    Err(Flaw(format!("{} cannot be a library's name", quoted(name)), help))
}

fn check_version(version: &str) -> Result<(), Flaw> {
    let is_plain = version.chars().all(|c| c.is_ascii_alphanumeric() || ".+-_".contains(c));
    if is_plain && (1..=limits::NAME_BYTES).contains(&version.len()) {
        return Ok(());
    }
    let help = "give one such as `1.2.0` or `2027-03`, without spaces";
    Err(Flaw(format!("{} cannot be a version", quoted(version)), help))
}
