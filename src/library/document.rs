//! A TOML file with a format version, and errors that point into it.

use std::io::ErrorKind;
use std::ops::Range;
use std::path::Path;

use serde::Deserialize;
use serde::de::DeserializeOwned;

use super::limits;
use crate::diagnostic::{Diagnostic, too_new};
use crate::syntax;
use crate::world::World;

/// The version of both the manifest and the lock.
pub const FORMAT: i64 = 1;

#[derive(Clone, Debug)]
pub struct Document {
    pub name: String,
    pub text: String,
}

/// The bytes of a manifest or a lock, or `None` if there is no such file.
pub fn bytes(world: &dyn World, path: &Path) -> Result<Option<Vec<u8>>, Diagnostic> {
    match world.read(path, limits::DOCUMENT_BYTES) {
        Ok(bytes) => Ok(Some(bytes)),
        Err(error) if matches!(error.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory) => {
            Ok(None)
        }
        Err(error) => Err(Diagnostic::unreadable(path, &error, limits::DOCUMENT_BYTES)),
    }
}

impl Document {
    pub fn read(world: &dyn World, path: &Path) -> Result<Option<Self>, Diagnostic> {
        bytes(world, path)?.map(|bytes| Self::decode(path, &bytes)).transpose()
    }

    pub fn decode(path: &Path, bytes: &[u8]) -> Result<Self, Diagnostic> {
        let (text, error) = syntax::decode(bytes);
        let document = Self { name: path.display().to_string(), text };
        match error {
            Some(error) => {
                Err(document.error(error.span.range(), &error.message, "save it as UTF-8 text"))
            }
            None => Ok(document),
        }
    }

    /// The version is read first, as a later format may differ in any other way.
    pub fn parse<T: DeserializeOwned>(&self, help: &str) -> Result<T, Diagnostic> {
        #[derive(Deserialize)]
        struct Version {
            format: Option<i64>,
        }
        let wrong = |error: toml_edit::de::Error| {
            self.error(error.span().unwrap_or_default(), error.message(), help)
        };
        let Version { format } = toml_edit::de::from_str(&self.text).map_err(wrong)?;
        if let Some(format) = format.filter(|&format| format != FORMAT) {
            let (message, upgrade) = too_new("this file", format, FORMAT);
            let help = if format > FORMAT { upgrade } else { help };
            return Err(self.error_at(&["format"], &message, help));
        }
        toml_edit::de::from_str(&self.text).map_err(wrong)
    }

    /// An error at the value that `keys` lead to.
    pub fn error_at(&self, keys: &[&str], message: &str, help: &str) -> Diagnostic {
        let span = toml_edit::Document::parse(self.text.as_str()).ok().and_then(|tree| {
            keys.iter().try_fold(tree.as_item(), |item, key| item.get(key))?.span()
        });
        self.error(span.unwrap_or_default(), message, help)
    }

    fn error(&self, span: Range<usize>, message: &str, help: &str) -> Diagnostic {
        Diagnostic::error(message).with_help(help).in_text(&self.name, &self.text, span)
    }
}
