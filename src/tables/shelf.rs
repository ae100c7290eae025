//! The files that have been opened, so that each is read once however many tables it holds.

use std::collections::btree_map::{BTreeMap, Entry};
use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::workbook::Workbook;
use super::{Sheet, Wrong, delimited, limits};
use crate::diagnostic::{Diagnostic, quoted};
use crate::model::Source;
use crate::world::World;

pub const ZIP: &[u8] = b"PK\x03\x04";
/// The start of an `.xls` file, and of a workbook with a password.
pub const COMPOUND: &[u8] = b"\xd0\xcf\x11\xe0";

pub struct Shelf<'w> {
    world: &'w dyn World,
    files: BTreeMap<PathBuf, Result<File, Wrong>>,
}

enum File {
    Text(Rc<Sheet>),
    Workbook(Box<Workbook>),
}

/// Which sheet of a file to read.
#[derive(Clone, Copy)]
pub struct Wanted<'a> {
    pub sheet: Option<&'a str>,
    /// The sheet to take if none is named and the workbook has it. Otherwise it is the first.
    pub usual: Option<&'a str>,
    /// Headings that it should have. They tell a text file's separator.
    pub headings: &'a [&'a str],
}

impl<'w> Shelf<'w> {
    pub fn new(world: &'w dyn World) -> Self {
        Self { world, files: BTreeMap::new() }
    }

    /// The words of the `earlier` sources tell a text file's code page.
    pub fn sheet(
        &mut self,
        path: &Path,
        wanted: Wanted,
        earlier: &[Source],
    ) -> Result<Rc<Sheet>, Wrong> {
        let file = match self.files.entry(self.world.identity(path)) {
            Entry::Occupied(entry) => entry.into_mut(),
            Entry::Vacant(entry) => entry.insert(open(self.world, path, wanted.headings, earlier)),
        };
        let sheet = match (file.as_mut().map_err(|wrong| wrong.clone())?, wanted.sheet) {
            (File::Text(sheet), None) => Ok(sheet.clone()),
            (File::Text(sheet), Some(_)) if sheet.rows().next().is_none() => {
                Err(Wrong::new("it is empty", "save the workbook again"))
            }
            (File::Text(_), Some(name)) => Err(Wrong::new(
                format!("it is a text file, and so has no sheet {}", quoted(name)),
                "remove `sheet` and its name, or save the file as an `.xlsx` workbook",
            )),
            (File::Workbook(workbook), _) => workbook.sheet(wanted),
        };
        sheet.map_err(|wrong| unreadable(path, wrong))
    }
}

fn open(
    world: &dyn World,
    path: &Path,
    headings: &[&str],
    earlier: &[Source],
) -> Result<File, Wrong> {
    let bytes = world.read(path, limits::FILE_BYTES).map_err(|error| {
        let error = Diagnostic::unreadable(path, &error, limits::FILE_BYTES);
        Wrong::new(error.message(), error.help().unwrap_or_default())
    })?;
    let name = path.display().to_string();
    let file = if bytes.starts_with(ZIP) {
        Workbook::open(name, bytes).map(|workbook| File::Workbook(Box::new(workbook)))
    } else if bytes.starts_with(COMPOUND) {
        let help = "save it as `.xlsx`, without a password";
        Err(Wrong::new("it is an old `.xls` workbook, or has a password", help))
    } else {
        delimited::read(&name, &bytes, headings, earlier).map(|sheet| File::Text(Rc::new(sheet)))
    };
    file.map_err(|wrong| unreadable(path, wrong))
}

fn unreadable(path: &Path, wrong: Wrong) -> Wrong {
    Wrong { message: format!("cannot read `{}`: {}", path.display(), wrong.message), ..wrong }
}
