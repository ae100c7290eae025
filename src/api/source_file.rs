//! A `.roster` file to test or to document.

use std::path::PathBuf;

use indexmap::IndexSet;

use super::Error;
use crate::check::STANDARD;
use crate::check::cases::{self, File};
use crate::diagnostic::{Diagnostic, quoted};
use crate::reference::{page, section};
use crate::world::{Memory, World};

/// The title of a reference whose files are not those of one library.
const GENERAL: &str = "Reference";

/// A file of rules: one in a [`World`], or a module of the standard library.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SourceFile {
    path: PathBuf,
    /// The name that `use` takes, and the text.
    standard: Option<(&'static str, &'static str)>,
}

impl SourceFile {
    /// The library file or the model at `path`.
    pub fn at(path: impl Into<PathBuf>) -> Self {
        Self { path: path.into(), standard: None }
    }

    /// The standard library's module `name`, such as `std.ward`, or all those under it, as with `std`.
    pub fn standard(name: &str) -> Result<Vec<Self>, Error> {
        let within = |module: &str| {
            module.strip_prefix(name).is_some_and(|rest| rest.is_empty() || rest.starts_with('.'))
        };
        let found = STANDARD.iter().filter(|module| within(module.0)).map(|&module| Self {
            path: (module.0.replace('.', "/") + ".roster").into(),
            standard: Some(module),
        });
        let mut found: Vec<_> = found.collect();
        found.sort_by_key(|file| file.path.components().count());
        if found.is_empty() {
            let error = Diagnostic::error(format!("there is no module {}", quoted(name)))
                .with_help("`roster doc std` lists the modules");
            return Err(error.suggest(name, STANDARD.iter().map(|module| module.0)).into());
        }
        Ok(found)
    }

    /// Whether it is a library that passes the checker.
    pub fn is_sound_library(&self, world: &dyn World) -> bool {
        self.open(world, |_, file| file.is_library()).unwrap_or(false)
    }

    /// Checks it, and gives it to `work` with the world that it was read from.
    pub(super) fn open<T: Send>(
        &self,
        world: &dyn World,
        work: impl FnOnce(&dyn World, &File) -> T + Send,
    ) -> Result<T, Error> {
        let built_in = self.standard.map(|(_, text)| Memory::default().with(&self.path, text));
        let world = built_in.as_ref().map_or(world, |memory| memory);
        cases::open(world, &self.path, |file| work(world, file)).map_err(Error)
    }
}

/// The reference of these files in Markdown: each definition with its signature and its `##` comment.
pub fn reference(world: &dyn World, files: &[SourceFile]) -> Result<String, Error> {
    let (mut titles, mut sections) = (IndexSet::new(), Vec::new());
    for file in files {
        let standard = file.standard.map(|it| ("The standard library".into(), it.0.into()));
        let lone = || (GENERAL.into(), file.path.display().to_string());
        file.open(world, |_, opened| {
            let (title, name) = standard.or_else(|| opened.titles()).unwrap_or_else(lone);
            titles.insert(title);
            sections.push((name.clone(), section(&name, opened)));
        })?;
    }
    Ok(page(if titles.len() == 1 { &titles[0] } else { GENERAL }, &sections))
}
