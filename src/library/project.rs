//! The libraries that a model can use, and the files that each of them can read.

use std::path::{Component, Path, PathBuf};

use super::manifest::Manifest;
use super::store::{self, Libraries, Store};
use super::{COPIES, content, lock};
use crate::diagnostic::{Diagnostic, quoted};
use crate::model::Stamp;
use crate::world::{World, tidy};

/// The default is that of a model with no manifest.
#[derive(Debug, Default)]
pub struct Project {
    /// As the user would write it.
    folder: PathBuf,
    manifest: Option<Manifest>,
    libraries: Libraries,
}

/// The library that a file belongs to, and its path in there.
#[derive(Clone, Debug)]
pub struct Home {
    /// A copy's name, or else the project's own.
    library: String,
    file: PathBuf,
}

impl Project {
    /// That of the nearest manifest in the file's folder or above, once all its copies are checked.
    pub fn around(world: &dyn World, file: &Path) -> Result<Self, Diagnostic> {
        let mut folder = file.parent().unwrap_or(file).to_path_buf();
        let real = |folder: &Path| world.identity(&folder.join("."));
        for ancestor in real(&folder).ancestors() {
            let is_copy = ancestor.parent().is_some_and(|parent| parent.ends_with(COPIES));
            if !is_copy && let Some(manifest) = Manifest::read(world, &folder)? {
                let lock = lock::read(world, &folder)?;
                store::check_agreement(&manifest, &lock)?;
                let libraries =
                    Store::new(world, &folder, &lock).load(manifest.libraries.keys())?;
                return Ok(Self { folder, manifest: Some(manifest), libraries });
            }
            folder = match folder.parent() {
                Some(parent) if Some(&*real(parent)) == ancestor.parent() => parent.into(),
                _ => folder.join(".."),
            };
        }
        Ok(Self::default())
    }

    /// The library that holds this file, if any does.
    pub fn home(&self, world: &dyn World, path: &Path) -> Option<Home> {
        let real = world.identity(path);
        self.libraries.keys().map(String::as_str).chain(self.name()).find_map(|library| {
            let folder = world.identity(&self.folder_of(library).join("."));
            Some(Home { library: library.into(), file: real.strip_prefix(folder).ok()?.into() })
        })
    }

    /// The file of `use LIBRARY.PARTS`, in a file with this home.
    pub fn module(
        &self,
        world: &dyn World,
        from: Option<&Home>,
        library: &str,
        parts: &[&str],
    ) -> Result<PathBuf, Diagnostic> {
        let copy = from.and_then(|home| self.libraries.get(&home.library));
        let known: Vec<&str> = match copy {
            Some(copy) => copy.needs.keys().chain([&copy.locked.name]).map(|it| &**it).collect(),
            None => {
                let listed = self.manifest.iter().flat_map(|manifest| manifest.libraries.keys());
                listed.map(String::as_str).chain(self.name()).collect()
            }
        };
        if !known.contains(&library) {
            let help = match copy {
                Some(_) => "a library can use only those that its own `roster.toml` lists",
                None if self.libraries.contains_key(library) => {
                    "it only came along with another library; `roster add` it to use it yourself"
                }
                None => {
                    "add it with `roster add PATH_OR_GIT_URL`; a file of your own goes in quotes"
                }
            };
            let error = Diagnostic::error(format!("there is no library {}", quoted(library)));
            return Err(error.with_help(help).suggest(library, known.into_iter().chain(["std"])));
        }
        let file = parts.join("/") + ".roster";
        if self.libraries.get(library).is_some_and(|it| !it.files.contains_key(&file)) {
            let all: Vec<_> = self.modules_of(library).collect();
            let name = [&[library], parts].concat().join(".");
            let help = match all.first() {
                Some(first) => format!("name one of the library's files, as in `use {first}`"),
                None => "the library has no `.roster` file".into(),
            };
            let error = Diagnostic::error(format!("there is no module {}", quoted(&name)));
            return Err(error.with_help(help).suggest(&name, all.iter().map(String::as_str)));
        }
        self.beside(world, &Home { library: library.into(), file: PathBuf::new() }, &file)
    }

    /// The dotted name of each file in the libraries that the manifest lists.
    pub fn modules(&self) -> impl Iterator<Item = String> {
        let listed = self.manifest.iter().flat_map(|manifest| manifest.libraries.keys());
        listed.flat_map(|library| self.modules_of(library))
    }

    fn modules_of(&self, library: &str) -> impl Iterator<Item = String> {
        let files = self.libraries.get(library).into_iter().flat_map(|copy| copy.files.keys());
        let stems = files.filter_map(|path| path.strip_suffix(".roster"));
        stems.map(move |stem| format!("{library}.{}", stem.replace('/', ".")))
    }

    /// The file that a library's file means by `written`. It never lies outside that library.
    pub fn beside(
        &self,
        world: &dyn World,
        from: &Home,
        written: &str,
    ) -> Result<PathBuf, Diagnostic> {
        let refused = |why: &str, help: &str| {
            let message =
                format!("the library `{}` cannot read {}: {why}", from.library, quoted(written));
            Err(Diagnostic::error(message).with_help(help))
        };
        let file = tidy(&from.file.parent().unwrap_or(&from.file).join(written));
        let name = content::name_of(&file);
        if !file.components().all(|part| matches!(part, Component::Normal(_))) {
            let help = "move the file into the library, or take what it holds as parameters";
            return refused("it lies outside the library", help);
        }
        if file.starts_with(COPIES) || !content::belongs(&name) || !content::is_portable(&name) {
            let help = "a library holds `.roster` files and tables, with `/` between folders";
            return refused("no such file can be part of it", help);
        }
        if self.libraries.get(&from.library).is_some_and(|copy| !copy.files.contains_key(&name)) {
            let help =
                "a library reads only its own files, and takes the ward's data as parameters";
            return refused("it has no such file", help);
        }
        let folder = self.folder_of(&from.library);
        let path = folder.join(&file);
        if store::is_link(world, &folder, &file) {
            return refused("it is a link", "put the file itself in the library");
        }
        Ok(path)
    }

    /// What a result records of the copy that holds a file.
    pub fn stamp(&self, home: &Home) -> Option<Stamp> {
        let lock::Locked { name, version, hash, commit, .. } =
            self.libraries.get(&home.library)?.locked.clone();
        Some(Stamp { name, version: Some(version), hash, commit })
    }

    /// The name and version of the library that holds a file, and what `use` calls that file.
    pub fn titles(&self, home: &Home) -> Option<(String, String)> {
        let copy = self.libraries.get(&home.library).map(|copy| &copy.locked.version);
        let version = copy.or_else(|| Some(&self.manifest.as_ref()?.library.as_ref()?.1))?;
        let module = content::name_of(&home.file.with_extension("")).replace('/', ".");
        Some((format!("{} {version}", home.library), format!("{}.{module}", home.library)))
    }

    fn name(&self) -> Option<&str> {
        self.manifest.as_ref()?.name()
    }

    fn folder_of(&self, library: &str) -> PathBuf {
        match self.libraries.contains_key(library) {
            true => self.folder.join(COPIES).join(library),
            false => self.folder.clone(),
        }
    }
}
