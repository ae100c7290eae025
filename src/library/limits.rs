//! What keeps adding and checking a library quick.

/// A manifest or a lock.
pub const DOCUMENT_BYTES: usize = 4 << 20;
/// A library with those that it builds on, and likewise all of a project's copies.
pub const BYTES: usize = 64 << 20;
/// Files and folders in the same, whether or not they are copied.
pub const ENTRIES: usize = 10_000;
/// A file's path within its library.
pub const PATH_BYTES: usize = 200;
/// A library's name, and its version.
pub const NAME_BYTES: usize = 64;
/// The libraries of one project.
pub const LIBRARIES: usize = 100;
