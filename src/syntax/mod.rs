//! From text to a tree with spans and comments. It knows nothing of meaning.

mod decode;
mod expectation;
mod expected;
mod expression;
mod format;
mod habits;
mod literal;
mod names;
mod pairs;
mod parser;
mod route;
mod scan;
mod statement;
#[cfg(test)]
mod tests;
pub mod tree;
mod words;

pub use decode::decode;
pub use expected::starts_statement;
pub use format::{format, format_file};
pub use names::quote_name;
pub use parser::parse;
pub use scan::one_line;
pub use words::{is_letter, keywords, statement_forms, words};

/// Parentheses inside one another, and likewise braces.
const NESTING: usize = 64;
const STATEMENT_BYTES: usize = 1 << 20;

/// Text that is not in the language.
#[derive(Clone, Debug)]
pub struct SyntaxError {
    pub span: tree::Span,
    pub message: String,
    pub help: String,
}

impl SyntaxError {
    fn new(span: tree::Span, message: impl Into<String>, help: impl Into<String>) -> Self {
        Self { span, message: message.into(), help: help.into() }
    }
}

/// A file's text, and why it is not in the language.
#[derive(Debug)]
pub struct Unreadable {
    pub text: String,
    pub errors: Vec<SyntaxError>,
}

type Parsed<T> = Result<T, SyntaxError>;
