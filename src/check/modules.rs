//! Reads and parses a model and every file that it uses.

use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;

use super::libraries::Libraries;
use super::limits;
use super::report::{At, Fault, Report};
use crate::diagnostic::{Diagnostic, quoted};
use crate::model::{Source, SourceId};
use crate::syntax::tree::{ExprKind, Name, StatementKind, Tree};
use crate::syntax::{self, SyntaxError};
use crate::world::World;

/// The name and text of each module of the standard library.
pub const STANDARD: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/stdlib.rs"));

/// The version of the language that this compiler reads.
const LANGUAGE: i64 = 1;

/// The model's own file.
pub const ROOT: SourceId = SourceId(0);

pub struct Module {
    pub tree: Tree,
    /// The name that each `use` gives, and its module unless that could not be read.
    pub imports: Vec<(Name, Option<SourceId>)>,
    /// With `extend`, the model that it names, unless that could not be read.
    pub base: Option<Option<SourceId>>,
}

/// The first module, then the model that it extends, and so on.
pub fn model_files(modules: &[Module]) -> Vec<SourceId> {
    std::iter::successors(Some(ROOT), |file| modules.get(file.index())?.base.flatten()).collect()
}

#[derive(Clone, PartialEq, Eq, Hash)]
enum Key {
    Standard(String),
    File(PathBuf),
}

/// The modules, in the order of their sources. There are none if the model cannot be read.
pub fn load(world: &dyn World, path: &Path, report: &mut Report) -> Vec<Module> {
    match Libraries::around(world, path) {
        Ok(libraries) => report.libraries = libraries,
        Err(error) => {
            report.add_error(|_| error);
            return Vec::new();
        }
    }
    let mut loader = Loader {
        world,
        report,
        modules: Vec::new(),
        known: FxHashMap::default(),
        open: Vec::new(),
        bytes: 0,
    };
    match world.read(path, limits::SOURCE_BYTES) {
        Ok(bytes) => drop(loader.add(Key::File(world.identity(path)), path, &bytes)),
        Err(error) => {
            loader.report.add_error(|_| Diagnostic::unreadable(path, &error, limits::SOURCE_BYTES))
        }
    }
    loader.modules
}

struct Loader<'a> {
    world: &'a dyn World,
    report: &'a mut Report,
    modules: Vec<Module>,
    known: FxHashMap<Key, SourceId>,
    /// The chain of files that are being read.
    open: Vec<SourceId>,
    bytes: usize,
}

impl Loader<'_> {
    /// Returns the module, unless it is not text or is in another version of the language.
    fn add(&mut self, key: Key, path: &Path, bytes: &[u8]) -> Option<SourceId> {
        self.bytes += bytes.len();
        let (text, undecoded) = syntax::decode(bytes);
        let (tree, errors) = match undecoded {
            Some(error) => (None, vec![error]),
            None => {
                let (tree, errors) = syntax::parse(&text, limits::DIAGNOSTICS + 1);
                other_version(&tree).map_or((Some(tree), errors), |error| (None, vec![error]))
            }
        };
        let (name, built_in) = (path.display().to_string(), matches!(key, Key::Standard(_)));
        let source =
            self.report.add_source(Source { name, sheet: None, text: text.into(), built_in });
        self.report.libraries.enter(self.world, source, path, &self.report.sources[source]);
        self.modules.push(Module { tree: Tree::default(), imports: Vec::new(), base: None });
        for SyntaxError { span, message, help } in errors {
            self.report.error(&At { source, span }.fault(message, help));
        }
        let tree = tree?;
        self.known.insert(key, source);
        self.open.push(source);
        let mut imports = Vec::new();
        for statement in &tree.statements {
            if let StatementKind::Use { path: target, alias } = &statement.kind
                && !self.report.full()
            {
                let at = At { source, span: target[0].span.to(target[target.len() - 1].span) };
                let module =
                    self.import(target, path, at).inspect_err(|fault| self.report.error(fault));
                imports.push((
                    alias.clone().unwrap_or_else(|| own_name(target)),
                    module.ok().flatten(),
                ));
            }
        }
        let base = self.base(&tree, source, path);
        self.open.pop();
        self.modules[source.index()] = Module { tree, imports, base };
        Some(source)
    }

    fn base(&mut self, tree: &Tree, source: SourceId, from: &Path) -> Option<Option<SourceId>> {
        let mut named = tree.statements.iter().filter_map(|statement| match &statement.kind {
            StatementKind::Extend(name) => Some((name, At { source, span: name.span })),
            _ => None,
        });
        let (name, at) = named.next()?;
        if let Some((_, again)) = named.next() {
            let help = "let one of them extend the other, or share rules with `use`";
            self.report.error(&again.fault("a model can extend only one other", help));
        }
        let base = self.import(std::slice::from_ref(name), from, at);
        Some(base.inspect_err(|fault| self.report.error(fault)).ok().flatten())
    }

    fn import(&mut self, target: &[Name], from: &Path, at: At) -> Result<Option<SourceId>, Fault> {
        let dotted = target.iter().map(|name| name.text.as_str()).collect::<Vec<_>>().join(".");
        let file = self.report.libraries.import(self.world, target, from, at)?;
        let (key, path) = if let Some(path) = file {
            (Key::File(self.world.identity(&path)), path)
        } else {
            (Key::Standard(dotted.clone()), PathBuf::from(dotted.replace('.', "/") + ".roster"))
        };
        if let Some(&source) = self.known.get(&key) {
            let Some(first) = self.open.iter().position(|&open| open == source) else {
                return Ok(Some(source));
            };
            let circle = self.open[first..].iter().chain([&source]);
            let names: Vec<_> =
                circle.map(|&file| quoted(&self.report.sources[file].name)).collect();
            let message = format!("files use each other in a circle: {}", names.join(" uses "));
            return Err(at.fault(message, "move what they share into a file of its own"));
        }
        if self.open.len() >= limits::CHAIN || self.modules.len() >= limits::MODULES {
            let message =
                format!("a model may use {} files, {} deep", limits::MODULES, limits::CHAIN);
            return Err(at.fault(message, "merge some of them"));
        }
        let bytes = if matches!(key, Key::File(_)) {
            self.world.read(&path, limits::SOURCE_BYTES).map_err(|error| {
                let error = Diagnostic::unreadable(&path, &error, limits::SOURCE_BYTES);
                at.fault(error.message(), error.help().unwrap_or_default())
            })?
        } else {
            standard(&dotted, at)?.into()
        };
        if self.bytes + bytes.len() > limits::SOURCE_BYTES {
            let message = format!(
                "the model's files are larger than {} MiB in all",
                limits::SOURCE_BYTES >> 20
            );
            return Err(at.fault(message, "keep data in tables"));
        }
        Ok(self.add(key, &path, &bytes))
    }
}

fn standard(name: &str, at: At) -> Result<&'static str, Fault> {
    let found = STANDARD.iter().find(|module| module.0 == name);
    found.map(|module| module.1).ok_or_else(|| {
        let message = format!("there is no module {}", quoted(name));
        let names = STANDARD.iter().map(|module| module.0);
        let inside = names.clone().filter(|it| it.starts_with(&format!("{name}.")));
        match inside.map(quoted).collect::<Vec<_>>().join(" or ") {
            inside if inside.is_empty() => at
                .fault(message, "the standard library has modules such as `std.ward`")
                .suggest(name, names),
            inside => at.fault(message, format!("did you mean {inside}?")),
        }
    })
}

/// The last part of a module's path, or a file's stem.
fn own_name(target: &[Name]) -> Name {
    let last = &target[target.len() - 1];
    let stem = Path::new(&last.text).file_stem().unwrap_or_default();
    Name { text: stem.display().to_string(), ..last.clone() }
}

fn other_version(tree: &Tree) -> Option<SyntaxError> {
    tree.statements.iter().find_map(|statement| match &statement.kind {
        StatementKind::Language(version) if !matches!(version.kind, ExprKind::Int(LANGUAGE)) => {
            Some(SyntaxError {
                span: version.span,
                message: format!("this version of roster reads only `language {LANGUAGE}`"),
                help: "install a newer roster".into(),
            })
        }
        _ => None,
    })
}
