//! Libraries of rules, shared with no server.
//!
//! A project is a folder with a `manifest`. It holds a copy of every library that it needs, and a
//! `lock` with the hash of every file in those copies. A library that builds on others is itself
//! such a project and brings its own copies along, so no path or URL that a library names is ever
//! followed.
//!
//! `project` is what the checker sees, and reads only through a `World`. `plan` works out an `add` or
//! an `update` in memory, with `fetch` and `git`, and `install` puts the result on disk.

mod content;
mod document;
mod fetch;
mod git;
mod install;
mod limits;
mod lock;
mod manifest;
mod plan;
mod project;
mod resolve;
mod source;
mod store;
mod summary;
#[cfg(test)]
mod tests;
mod view;

pub use content::hash;
pub use plan::Plan;
pub use project::{Home, Project};
pub use source::Revision;
pub use summary::Step;

const MANIFEST: &str = "roster.toml";
const LOCK: &str = "roster.lock";
/// The folder with a project's copies, each in a folder of the library's name.
pub const COPIES: &str = "roster_libraries";
