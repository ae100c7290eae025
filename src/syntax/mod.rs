//! From text to a tree with spans and comments. It knows nothing of meaning.

mod names;

pub use names::quote_name;
