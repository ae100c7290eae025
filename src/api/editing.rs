//! The calls for those who write rules.

use std::io::{Read, Write};
use std::path::{Path, PathBuf};

use super::Error;
use crate::diagnostic::Diagnostic;
use crate::syntax::{self, SyntaxError, Unreadable};
use crate::world::World;
use crate::{check, lsp};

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

/// Speaks the Language Server Protocol with one editor, until that leaves.
///
/// Files that the editor does not have open come from `world`. An editor can open only real files,
/// so `reveal` is given the name and the text of a file of the standard library, and may answer
/// with the path of a copy. A thread reads `input` until that ends.
pub fn language_server(
    world: &dyn World,
    reveal: impl Fn(&str, &str) -> Option<PathBuf> + Sync,
    input: impl Read + Send + 'static,
    mut output: impl Write + Send,
) -> Result<(), Error> {
    Ok(check::on_own_stack(|| lsp::serve(world, &reveal, input, &mut output))??)
}
