//! The calls for those who write rules.

use std::path::Path;

use super::Error;
use crate::check;
use crate::diagnostic::Diagnostic;
use crate::syntax::{self, SyntaxError, Unreadable};
use crate::world::World;

/// The bytes of the source file at `path` once it is formatted, or `None` if it is so already.
///
/// Only white space changes. A file with syntax errors gives those.
pub fn format(world: &dyn World, path: &Path) -> Result<Option<Vec<u8>>, Error> {
    let bytes = world.read(path, check::SOURCE_BYTES);
    let bytes = bytes.map_err(|error| Diagnostic::unreadable(path, &error, check::SOURCE_BYTES))?;
    match check::on_own_stack(|| syntax::format_file(&bytes))? {
        Ok(formatted) => Ok((formatted != bytes).then_some(formatted)),
        Err(Unreadable { text, errors }) => {
            let name = path.display().to_string();
            let located = errors.into_iter().map(|SyntaxError { span, message, help }| {
                Diagnostic::error(message).with_help(help).in_text(&name, &text, span.range())
            });
            Err(Error(located.collect()))
        }
    }
}
