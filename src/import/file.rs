//! A text file whose pieces know their place, so that every error can point at one.

use std::ops::{Range, RangeInclusive};
use std::path::Path;

use encoding_rs::{Encoding, UTF_8};
use jiff::civil::Date;

use super::Result;
use crate::diagnostic::{Diagnostic, quoted};
use crate::model::limits;
use crate::world::World;

pub const INSTANCE_BYTES: usize = 32 << 20;
pub const ROSTER_BYTES: usize = 256 << 20;
/// The fields of a text file, and the nodes of an XML file.
pub const PIECES: usize = 5_000_000;

pub struct File {
    pub name: String,
    pub text: String,
}

impl File {
    /// Reads UTF-8, or UTF-16 with a byte-order mark, or the encoding that XML declares.
    pub fn read(world: &dyn World, path: &Path, limit: usize) -> Result<Self> {
        let unreadable = |error| Diagnostic::unreadable(path, &error, limit);
        let bytes = world.read(path, limit).map_err(unreadable)?;
        let (text, encoding, malformed) = declared(&bytes).unwrap_or(UTF_8).decode(&bytes);
        let lone_returns = !text.contains('\n');
        let text = if lone_returns { text.replace('\r', "\n") } else { text.into_owned() };
        let file = Self { name: path.display().to_string(), text };
        let odd = |c: char| c == '\0' || (malformed && c == char::REPLACEMENT_CHARACTER);
        match file.text.matches(odd).next() {
            Some(piece) => Err(file
                .error(piece, format!("this is not {} text", encoding.name()))
                .with_help("check that it is the right file, and save it as UTF-8")),
            None => Ok(file),
        }
    }

    /// The name without its folder and extension.
    pub fn stem(&self) -> String {
        stem(&self.name)
    }

    pub fn first_line(&self) -> &str {
        self.lines().next().unwrap_or(&self.text[..0])
    }

    pub fn last_line(&self) -> &str {
        self.lines().last().unwrap_or(&self.text[..0])
    }

    /// The lines that are not blank, trimmed.
    pub fn lines(&self) -> impl Iterator<Item = &str> {
        self.text.lines().map(str::trim).filter(|line| !line.is_empty())
    }

    /// The bytes that `piece`, a slice of the text, takes up.
    pub fn span(&self, piece: &str) -> Range<usize> {
        let start = piece.as_ptr().addr().wrapping_sub(self.text.as_ptr().addr());
        if start <= self.text.len() { start..start + piece.len() } else { 0..0 }
    }

    pub fn error(&self, piece: &str, message: impl AsRef<str>) -> Diagnostic {
        self.error_at(self.span(piece), message)
    }

    pub fn error_at(&self, span: Range<usize>, message: impl AsRef<str>) -> Diagnostic {
        Diagnostic::error(message).in_text(&self.name, &self.text, span)
    }

    pub fn word<'a>(&'a self, piece: &'a str) -> Word<'a> {
        Word { text: piece, file: self, span: self.span(piece) }
    }
}

/// A file that was saved again as UTF-8 often keeps its old declaration.
fn declared(bytes: &[u8]) -> Option<&'static Encoding> {
    let head = bytes.utf8_chunks().next().filter(|chunk| !chunk.invalid().is_empty())?.valid();
    let (_, value) = head.strip_prefix("<?xml")?.split_once("?>")?.0.split_once("encoding")?;
    let label = value.split(['"', '\'']).nth(1)?;
    Encoding::for_label(label.as_bytes()).map(Encoding::output_encoding)
}

pub fn stem(path: &str) -> String {
    Path::new(path).file_stem().unwrap_or_default().to_string_lossy().into_owned()
}

/// A name or a number, with its place.
#[derive(Clone)]
pub struct Word<'a> {
    pub text: &'a str,
    pub file: &'a File,
    pub span: Range<usize>,
}

impl Word<'_> {
    pub fn error(&self, message: impl AsRef<str>) -> Diagnostic {
        self.file.error_at(self.span.clone(), message)
    }

    pub fn number(&self) -> Result<i64> {
        self.number_to(limits::VALUE)
    }

    pub fn number_to(&self, most: i64) -> Result<i64> {
        self.number_in(0..=most)
    }

    pub fn number_in(&self, range: RangeInclusive<i64>) -> Result<i64> {
        self.text.parse().ok().filter(|number| range.contains(number)).ok_or_else(|| {
            let (text, (least, most)) = (quoted(self.text), range.into_inner());
            self.error(format!("{text} is not a whole number from {least} to {most}"))
                .with_help("write digits only, and keep to that range")
        })
    }

    pub fn date(&self) -> Result<Date> {
        let is_plain = |it: &Date| (1900..3000).contains(&it.year()) && it.to_string() == self.text;
        self.text.parse().ok().filter(is_plain).ok_or_else(|| {
            (self.error(format!("{} is not a date", quoted(self.text))))
                .with_help("write it as `2010-01-31`, in the years 1900 to 2999")
        })
    }

    /// This number and the next as the ends of a range.
    pub fn range_to(&self, most: &Word) -> Result<(i64, i64)> {
        let (low, high) = (self.number()?, most.number()?);
        if low > high {
            let error = self.error(format!("the minimum {low} is above the maximum {high}"));
            return Err(error.with_help("lower the one or raise the other"));
        }
        Ok((low, high))
    }

    /// Its position among `choices`.
    pub fn one_of(&self, what: &str, choices: &[&str]) -> Result<usize> {
        choices.iter().position(|choice| *choice == self.text).ok_or_else(|| {
            self.error(format!("{} is not {what}", quoted(self.text)))
                .with_help(format!("write one of {}", choices.join(", ")))
        })
    }
}
