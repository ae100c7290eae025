//! Which files make up a library, and their hashes.

use std::collections::BTreeMap;
use std::path::Path;

use super::{LOCK, MANIFEST, limits};
pub use crate::hash::hash;

/// Contents by path, with `/` between folders and with `\n` for every line end.
pub type Files = BTreeMap<String, Vec<u8>>;

const EXTENSIONS: &[&str] = &["roster", "csv", "tsv", "txt", "xlsx", "xlsm", "md"];
const NOTICES: &[&str] = &["README", "LICENSE", "LICENCE", "COPYING", "NOTICE"];

/// Hidden files, and those that Excel keeps beside an open workbook.
pub fn is_hidden(name: &str) -> bool {
    name.starts_with('.') || name.starts_with("~$")
}

/// Whether a file at this path in a library's folder is part of the library.
pub fn belongs(path: &str) -> bool {
    let name = path.rsplit('/').next().unwrap_or(path);
    let extension = Path::new(name).extension().map(|it| it.to_ascii_lowercase());
    let wanted = match extension {
        Some(extension) => EXTENSIONS.iter().any(|known| extension == *known),
        None => NOTICES.iter().any(|notice| name.starts_with(notice)),
    };
    (wanted || name == MANIFEST || name == LOCK) && !path.split('/').any(is_hidden)
}

/// Whether the path stays inside its folder, and means the same on every system.
pub fn is_portable(path: &str) -> bool {
    let is_device = |part: &str| {
        let stem = part.split('.').next().unwrap_or(part).to_ascii_lowercase();
        matches!(&*stem, "con" | "prn" | "aux" | "nul")
            || matches!(
                stem.as_bytes(),
                [b'c', b'o', b'm', b'1'..=b'9'] | [b'l', b'p', b't', b'1'..=b'9']
            )
    };
    let is_odd = |c: char| c.is_control() || "\\:*?\"<>|\u{fffd}".contains(c);
    path.len() <= limits::PATH_BYTES
        && !path.contains(is_odd)
        && !path.split('/').any(|it| it.is_empty() || it.ends_with(['.', ' ']) || is_device(it))
}

/// Text with `\n` for every line end, in the encoding that it has. Other bytes stay as they are.
pub fn normalised(bytes: Vec<u8>) -> Vec<u8> {
    let (cr, lf): (&[u8], &[u8]) = match bytes[..] {
        [0xff, 0xfe, ..] | [1..=127, 0, ..] => (b"\r\0", b"\n\0"),
        [0xfe, 0xff, ..] | [0, 1..=127, ..] => (b"\0\r", b"\0\n"),
        _ if bytes.contains(&0) || !bytes.contains(&b'\r') => return bytes,
        _ => (b"\r", b"\n"),
    };
    let mut out = Vec::with_capacity(bytes.len());
    let mut units = bytes.chunks(cr.len()).peekable();
    while let Some(unit) = units.next() {
        if unit == cr {
            units.next_if_eq(&lf);
        }
        out.extend(if unit == cr { lf } else { unit });
    }
    out
}

/// A library's hash, from its files' hashes by path: that of the list that `sha256sum` would print.
pub fn hash_of_all(files: &BTreeMap<String, String>) -> String {
    let line = |(path, hash): (_, &String)| format!("{}  {path}\n", hash.replace("sha256:", ""));
    hash(files.iter().map(line).collect::<String>().as_bytes())
}

/// A relative path as [`Files`] has it.
pub fn name_of(path: &Path) -> String {
    path.iter().map(|part| part.to_string_lossy()).collect::<Vec<_>>().join("/")
}
