//! Joins what each library builds on into one set, with no clash and no circle.

use std::collections::BTreeMap;

use petgraph::algo::astar;
use petgraph::graphmap::DiGraphMap;

use super::store::{Libraries, Library};
use crate::diagnostic::Diagnostic;
use crate::model::short_hash;

/// Libraries that the manifest lists, each with all that it builds on.
pub type Fetched = BTreeMap<String, (Library, Libraries)>;

/// One library for each name. `own` is the project's name, if it is a library too.
pub fn resolve(own: Option<&str>, fetched: &Fetched) -> Result<Libraries, Diagnostic> {
    check_circles(own, fetched)?;
    let direct = fetched.values().map(|(library, _)| (None, library));
    let indirect = (fetched.iter())
        .flat_map(|(name, (_, below))| below.values().map(move |library| (Some(name), library)));
    let mut chosen = BTreeMap::new();
    for (through, library) in direct.chain(indirect) {
        let key = library.locked.name.to_ascii_lowercase();
        let first = *chosen.entry(key).or_insert((through, library));
        if first.1.locked.hash != library.locked.hash {
            return Err(clash([first, (through, library)]));
        }
    }
    let libraries = chosen.into_values().map(|(through, library)| {
        let mut library = library.clone();
        library.locked.source.take_if(|_| through.is_some());
        (library.locked.name.clone(), library)
    });
    Ok(libraries.collect())
}

fn clash(sides: [(Option<&String>, &Library); 2]) -> Diagnostic {
    let is_one_version = sides[0].1.locked.version == sides[1].1.locked.version;
    let [first, second] = sides.map(|(through, Library { locked, .. })| {
        let who = through.map_or("this project".into(), |name| format!("`{name}`"));
        let mut text = format!("{who} needs `{}` {}", locked.name, locked.version);
        if is_one_version {
            text += &format!(" with hash {}", short_hash(&locked.hash));
        }
        text
    });
    Diagnostic::error(format!("versions clash: {first}, but {second}")).with_help(
        "a project has one version of each library: choose versions that agree in `roster.toml`, \
         and run `roster update` to move them together",
    )
}

fn check_circles(own: Option<&str>, fetched: &Fetched) -> Result<(), Diagnostic> {
    let mut graph = DiGraphMap::<&str, ()>::new();
    graph.extend(own.iter().flat_map(|&own| fetched.keys().map(move |name| (own, &**name))));
    for library in fetched.values().flat_map(|(library, below)| below.values().chain([library])) {
        graph.extend(library.needs.keys().map(|need| (&*library.locked.name, &**need)));
    }
    for (from, to, ()) in graph.all_edges() {
        if let Some((_, back)) = astar(&graph, to, |name| name == from, |_| 1, |_| 0) {
            let circle = format!("`{from}` needs `{}`", back.join("` needs `"));
            let error =
                Diagnostic::error(format!("libraries need each other in a circle: {circle}"));
            return Err(error.with_help("move what they share into a library of its own"));
        }
    }
    Ok(())
}
