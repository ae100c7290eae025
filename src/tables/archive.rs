//! Checks a workbook's format and the size and depth of its parts, before anything is built from them.

use std::io::{self, BufRead, BufReader, Cursor, Read};

use quick_xml::Reader;
use quick_xml::events::Event;
use zip::ZipArchive;

use super::{Wrong, limits};
use crate::diagnostic::too_new;

/// The newest version of the result workbook that this reads. Spreadsheet programs store it as a float.
const FORMAT: f64 = 1.0;
const SMALLER: &str = "copy the sheets that are needed into a new workbook";

pub fn damaged(error: impl std::fmt::Display) -> Wrong {
    let message = format!("it is damaged, or is not an `.xlsx` workbook ({error})");
    Wrong::new(message, "open it in a spreadsheet program, and save it as `.xlsx`")
}

pub fn check(bytes: &[u8]) -> Result<(), Wrong> {
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    if archive.len() > limits::PARTS {
        return Err(Wrong::new(format!("it has more than {} parts", limits::PARTS), SMALLER));
    }
    let mut unpacked = 0_u64;
    for index in 0..archive.len() {
        unpacked = unpacked.saturating_add(archive.by_index_raw(index).map_err(damaged)?.size());
    }
    if unpacked > limits::UNPACKED_BYTES {
        let message = format!("it unpacks to more than {} MiB", limits::UNPACKED_BYTES >> 20);
        return Err(Wrong::new(message, SMALLER));
    }
    for index in 0..archive.len() {
        let part = archive.by_index(index).map_err(damaged)?;
        let stated = part.size();
        let mut part = BufReader::new(part.take(stated + 1));
        let is_xml = part.fill_buf().map_err(damaged)?.iter().take(8).any(|&byte| byte == b'<');
        if is_xml && is_too_deep(&mut part) {
            let message = format!("its XML is nested more than {} deep", limits::NESTING);
            return Err(Wrong::new(message, SMALLER));
        }
        io::copy(&mut part, &mut io::sink()).map_err(damaged)?;
        if part.get_ref().limit() == 0 {
            return Err(damaged("a part is larger than it says"));
        }
    }
    match archive.by_name("docProps/custom.xml").ok().and_then(|it| format(BufReader::new(it))) {
        Some(newer) if newer > FORMAT => {
            let (message, help) = too_new("it", newer, FORMAT);
            Err(Wrong::new(message, help))
        }
        _ => Ok(()),
    }
}

/// The property `Roster format`, which a result has and a planner's own workbook lacks.
fn format(properties: impl BufRead) -> Option<f64> {
    let (mut reader, mut buffer, mut is_ours) =
        (Reader::from_reader(properties), Vec::new(), false);
    reader.config_mut().trim_text(true);
    loop {
        buffer.clear();
        match reader.read_event_into(&mut buffer).ok()? {
            Event::Start(tag) if tag.local_name().as_ref() == "property" => {
                let name = tag.try_get_attribute("name").ok()?;
                is_ours = name.is_some_and(|name| name.value == "Roster format");
            }
            Event::Text(text) if is_ours => return text.parse().ok(),
            Event::Eof => return None,
            _ => {}
        }
    }
}

/// Broken XML is left to the reader, which may never need that part.
fn is_too_deep(part: impl BufRead) -> bool {
    let (mut reader, mut buffer, mut depth) = (Reader::from_reader(part), Vec::new(), 0_usize);
    reader.config_mut().check_end_names = false;
    while depth <= limits::NESTING {
        buffer.clear();
        match reader.read_event_into(&mut buffer) {
            Ok(Event::Start(_)) => depth += 1,
            Ok(Event::End(_)) => depth = depth.saturating_sub(1),
            Ok(Event::Eof) | Err(_) => return false,
            Ok(_) => {}
        }
    }
    true
}
