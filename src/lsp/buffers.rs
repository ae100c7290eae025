//! The files that are open in the editor, which take the place of those on disk.

use std::collections::BTreeMap;
use std::io;
use std::path::{Path, PathBuf};

use lsp_types::{TextDocumentContentChangeEvent, TextDocumentItem, TextEdit, Url};

use super::lines::Lines;
use crate::syntax;
use crate::world::World;

pub struct Buffer {
    pub path: PathBuf,
    identity: PathBuf,
    pub version: i32,
    pub text: String,
}

impl Buffer {
    pub fn change(&mut self, change: TextDocumentContentChangeEvent) {
        let Some(range) = change.range else { return self.text = change.text };
        let lines = Lines::new(&self.text);
        let (start, end) = (lines.offset(range.start), lines.offset(range.end));
        self.text.replace_range(start..end.max(start), &change.text);
    }

    /// The edits that format it: none, or one that spares the lines at either end that stay the
    /// same. Nothing if it has a syntax error.
    pub fn formatting(&self) -> Option<Vec<TextEdit>> {
        let (old, new) = (&self.text, syntax::format_file(self.text.as_bytes()).ok()?);
        let new = String::from_utf8(new).ok()?;
        fn same<'t>(pairs: impl Iterator<Item = (&'t str, &'t str)>) -> usize {
            pairs.take_while(|(old, new)| old == new).map(|(line, _)| line.len()).sum()
        }
        let head = same(old.split_inclusive('\n').zip(new.split_inclusive('\n')));
        let (old_rest, new_rest) = (&old[head..], &new[head..]);
        let tail =
            same(old_rest.split_inclusive('\n').rev().zip(new_rest.split_inclusive('\n').rev()));
        let range = Lines::new(old).range(head..old.len() - tail);
        let edit = TextEdit::new(range, new[head..new.len() - tail].into());
        Some(if *old == new { Vec::new() } else { vec![edit] })
    }
}

pub struct Buffers<'a> {
    disk: &'a dyn World,
    pub open: BTreeMap<Url, Buffer>,
}

impl<'a> Buffers<'a> {
    pub fn new(disk: &'a dyn World) -> Self {
        Self { disk, open: BTreeMap::new() }
    }

    pub fn add(&mut self, TextDocumentItem { uri, version, text, .. }: TextDocumentItem) {
        // What has no file, such as a new tab, gets a name that no other buffer has.
        let file = Some(&uri).filter(|uri| uri.scheme() == "file");
        let path = file.and_then(|uri| uri.to_file_path().ok());
        let path = path.unwrap_or_else(|| uri.as_str().replace(['/', '\\', ':'], "-").into());
        self.open.insert(uri, Buffer { identity: self.identity(&path), path, version, text });
    }

    fn find(&self, path: &Path) -> Option<(&Url, &Buffer)> {
        let identity = self.identity(path);
        let same = || self.open.iter().filter(|(_, buffer)| buffer.identity == identity);
        same().find(|(_, buffer)| buffer.path == path).or_else(|| same().next())
    }

    /// The editor's own name for the file if it is open.
    pub fn uri(&self, path: &Path) -> Option<Url> {
        let open = self.find(path).map(|(uri, _)| uri.clone());
        open.or_else(|| Url::from_file_path(self.identity(path)).ok())
    }
}

impl World for Buffers<'_> {
    fn read(&self, path: &Path, limit: usize) -> io::Result<Vec<u8>> {
        let saved = self.disk.read(path, limit);
        let Some((_, Buffer { text, .. })) = self.find(path) else { return saved };
        match (saved, text.strip_prefix('\u{feff}')) {
            _ if text.len() > limit => Err(io::ErrorKind::FileTooLarge.into()),
            // The editor counts the mark as a column.
            (_, Some(rest)) => Ok(format!(" {rest}").into()),
            // A library's hash is that of its bytes, whose encoding the editor does not pass on.
            (Ok(saved), _) if syntax::decode(&saved).0 == text.replace("\r\n", "\n") => Ok(saved),
            _ => Ok(text.clone().into()),
        }
    }

    fn identity(&self, path: &Path) -> PathBuf {
        self.disk.identity(path)
    }

    fn files_in(&self, folder: &Path, limit: usize) -> Vec<PathBuf> {
        self.disk.files_in(folder, limit)
    }
}
