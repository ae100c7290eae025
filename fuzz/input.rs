//! An input is a line `CASE/FILE`, and then what stands in for that file of the case.
//!
//! With `CASE/FILE!PART` it stands in for one part of a workbook, which is packed anew. A change to
//! the packed bytes would hardly ever pass the checksum. A checkpoint gets a new checksum too.

use std::collections::BTreeMap;
use std::fs;
use std::io::{Cursor, Write};
use std::path::Path;
use std::sync::{LazyLock, OnceLock};

use roster::{Disk, Memory, Model, World};
use sha2::{Digest, Sha256};
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipArchive, ZipWriter};

pub const MODEL: &str = "model.roster";

static CASES: LazyLock<BTreeMap<String, Case>> = LazyLock::new(|| {
    let folders = fs::read_dir(super::setting("CASES")).unwrap().flatten();
    folders.map(|it| (it.file_name().display().to_string(), Case::read(&it.path()))).collect()
});

/// A folder of files that belong together.
pub struct Case {
    pub world: Memory,
    model: OnceLock<Model>,
}

impl Case {
    fn read(folder: &Path) -> Self {
        let add = |world: Memory, path| world.with(&path, fs::read(folder.join(&path)).unwrap());
        let files = Disk.files_in(folder, usize::MAX).into_iter();
        Self { world: files.fold(Memory::default(), add), model: OnceLock::new() }
    }

    pub fn model(&self) -> &Model {
        self.model.get_or_init(|| Model::load_from(&self.world, MODEL.as_ref(), None).unwrap())
    }
}

pub struct Input<'a> {
    pub case: &'static Case,
    pub file: &'a Path,
    /// The files of the case, with the one replaced.
    pub world: Memory,
    pub length: usize,
}

impl<'a> Input<'a> {
    /// Nothing, if the first line names no file of a case.
    pub fn new(bytes: &'a [u8]) -> Option<Self> {
        let end = bytes.iter().position(|&byte| byte == b'\n')?;
        let (case, rest) = str::from_utf8(&bytes[..end]).ok()?.split_once('/')?;
        let (case, contents) = (CASES.get(case)?, &bytes[end + 1..]);
        let (file, part) = rest.split_once('!').map_or((rest, None), |it| (it.0, Some(it.1)));
        let original = case.world.read(file.as_ref(), usize::MAX).ok()?;
        let contents = match part {
            Some(part) => repack(original, part, contents)?,
            None => resealed(contents).unwrap_or_else(|| contents.to_vec()),
        };
        let world = case.world.clone().with(file, contents);
        Some(Self { case, file: file.as_ref(), world, length: bytes.len() })
    }
}

fn repack(workbook: Vec<u8>, part: &str, contents: &[u8]) -> Option<Vec<u8>> {
    let mut old = ZipArchive::new(Cursor::new(workbook)).ok()?;
    let replaced = old.index_for_name(part)?;
    let mut new = ZipWriter::new(Cursor::new(Vec::new()));
    for index in (0..old.len()).filter(|&index| index != replaced) {
        new.raw_copy_file(old.by_index_raw(index).unwrap()).unwrap();
    }
    let stored = SimpleFileOptions::default().compression_method(CompressionMethod::Stored);
    new.start_file(part, stored).unwrap();
    new.write_all(contents).unwrap();
    Some(new.finish().unwrap().into_inner())
}

fn resealed(checkpoint: &[u8]) -> Option<Vec<u8>> {
    let (body, _) = str::from_utf8(checkpoint).ok()?.rsplit_once("\n{\"checksum\"")?;
    let digits: String = Sha256::digest(body).iter().map(|byte| format!("{byte:02x}")).collect();
    Some(format!("{body}\n{{\"checksum\":\"sha256:{digits}\"}}\n").into())
}
