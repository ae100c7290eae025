//! Text files with commas, semicolons, tabs or bars between the cells.

use csv::{Reader, ReaderBuilder, StringRecord};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

use super::list::heading_key;
use super::sheet::{Builder, position};
use super::{Sheet, Wrong, code_page, limits};
use crate::model::Source;

/// Of two that fit equally well, the later is taken.
const SEPARATORS: [char; 4] = ['|', ',', ';', '\t'];
/// The bytes that tell UTF-16, and the characters that tell the separator.
const SAMPLE: usize = 1 << 16;

pub fn read(
    name: &str,
    bytes: &[u8],
    headings: &[&str],
    earlier: &[Source],
) -> Result<Sheet, Wrong> {
    let (text, guessed) = decode(bytes, earlier)?;
    let stated = SEPARATORS.into_iter().find_map(|separator| {
        let rest = text.strip_prefix(&format!("sep={separator}"))?;
        rest.starts_with('\n').then_some((separator, rest))
    });
    let (separator, text) = stated.unwrap_or_else(|| (separator(&text, headings), &text));
    let text = close_up(text, separator);

    let (mut reader, mut record) = (reader(&text, separator), StringRecord::new());
    let (mut sheet, mut row) = (Builder::default(), 0);
    let broken = |error: csv::Error| Wrong::new(error.to_string(), "save it again as CSV");
    while reader.read_record(&mut record).map_err(broken)? {
        let start = record.position().map_or(0, |position| position.byte() as usize);
        let raw = &text[start..reader.position().byte() as usize];
        row += raw.bytes().take_while(|&byte| byte == b'\n').count() as u32;
        for (column, field) in (0..).zip(&record) {
            sheet.add(row, column, unmarked(field))?;
            // A stray quote would swallow the rows after it.
            if field.trim_end().contains('\n') && !is_quoted(field, raw, separator) {
                let message = format!("the quote in {} is never closed", position(row, column));
                return Err(Wrong::new(message, "remove it, or end the cell with another"));
            }
        }
        row += 1;
    }
    let mut sheet = sheet.finish(name, None);
    sheet.guessed = guessed;
    Ok(sheet)
}

/// Without the `'` that marks a formula or a number as text. In `'t Hart` it is part of the name.
fn unmarked(field: &str) -> &str {
    field.strip_prefix('\'').filter(|rest| !rest.starts_with(char::is_alphabetic)).unwrap_or(field)
}

fn is_quoted(field: &str, raw: &str, separator: char) -> bool {
    let quoted = format!("\"{}\"", field.trim_end_matches(' ').replace('"', "\"\""));
    let padded = format!("\"{}\"", field.replace('"', "\"\""));
    let rest = raw.split_once(&padded).or_else(|| raw.split_once(&quoted));
    rest.is_some_and(|(_, rest)| rest.is_empty() || rest.starts_with([separator, '\n', ' ']))
}

/// The text with `\n` for every line end, and the encoding if it had to be guessed.
fn decode(bytes: &[u8], earlier: &[Source]) -> Result<(String, Option<&'static str>), Wrong> {
    let zeros = |skip| bytes.iter().take(SAMPLE).skip(skip).step_by(2).filter(|&&b| b == 0).count();
    let known = Encoding::for_bom(bytes).or_else(|| match (zeros(0), zeros(1)) {
        (0, 0) => is_mostly_utf8(bytes).then_some((UTF_8, 0)),
        (even, odd) if 16 * even.max(odd) < bytes.len().min(SAMPLE) => Some((UTF_8, 0)),
        (even, odd) => Some((if odd > even { UTF_16LE } else { UTF_16BE }, 0)),
    });
    let (encoding, mark) = known.unwrap_or_else(|| (code_page::guess(bytes, earlier), 0));
    let (text, malformed) = encoding.decode_without_bom_handling(&bytes[mark..]);
    let text = text.trim_end_matches(['\x1a', '\0']).trim_start_matches('\u{feff}');
    let text = text.replace("\r\n", "\n").replace('\r', "\n");
    if text.contains(|c: char| c.is_ascii_control() && !c.is_whitespace()) {
        let help = "save it as CSV UTF-8, or as an `.xlsx` workbook";
        return Err(Wrong::new("it is neither text nor a workbook", help));
    }
    if let Some(at) = text.find(char::REPLACEMENT_CHARACTER).filter(|_| malformed) {
        let line = text[..at].matches('\n').count() + 1;
        let message = format!("line {line} is not valid {}", encoding.name());
        return Err(Wrong::new(message, "save it as CSV UTF-8"));
    }
    Ok((text, known.is_none().then(|| encoding.name())))
}

/// A stray byte in UTF-8 is a fault to point at, and no reason to garble the rest.
fn is_mostly_utf8(bytes: &[u8]) -> bool {
    let (mut good, mut bad) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        good += chunk.valid().chars().filter(|c| !c.is_ascii()).count();
        bad += usize::from(!chunk.invalid().is_empty());
    }
    good >= 2 * bad
}

/// The one that shows the most headings, or else splits the most rows, or else makes the most cells.
fn separator(text: &str, headings: &[&str]) -> char {
    let sample: String = text.trim_start().chars().take(SAMPLE).collect();
    let headings: Vec<_> = headings.iter().map(|heading| heading_key(heading)).collect();
    let merit = |&separator: &char| {
        let (mut found, mut rows, mut cells) = (0, 0, 0);
        for record in reader(&sample, separator).records().flatten().take(limits::HEADER_ROWS) {
            let known = record.iter().filter(|field| headings.contains(&heading_key(field)));
            (found, cells) = (found.max(known.count()), cells + record.len() - 1);
            rows += usize::from(record.len() > 1);
        }
        // One heading may turn up by chance.
        (if found >= headings.len().min(2) { found } else { 0 }, rows, cells)
    };
    SEPARATORS.into_iter().max_by_key(merit).unwrap_or(',')
}

/// Removes the spaces before an opening quote, which would make it part of the cell.
fn close_up(text: &str, separator: char) -> String {
    let pieces = text.split('"').enumerate().map(|(index, piece)| {
        let closed = piece.trim_end_matches(' ');
        let opens = closed.ends_with([separator, '\n']) || (index == 0 && closed.is_empty());
        [if index == 0 { "" } else { "\"" }, if index % 2 == 0 && opens { closed } else { piece }]
    });
    pieces.flatten().collect()
}

fn reader(text: &str, separator: char) -> Reader<&[u8]> {
    let mut builder = ReaderBuilder::new();
    builder.delimiter(separator as u8).has_headers(false).flexible(true);
    builder.from_reader(text.as_bytes())
}
