//! Text files made of headings and lines of fields.

use super::Result;
use super::file::{File, PIECES, Word};
use super::names::Names;
use crate::diagnostic::Diagnostic;

/// A line of a text instance, cut into fields.
pub struct Record<'a> {
    pub line: Word<'a>,
    pub fields: Vec<Word<'a>>,
}

impl<'a> Record<'a> {
    pub fn new(file: &'a File, line: &'a str, fields: impl Iterator<Item = &'a str>) -> Self {
        let fields = fields.take(PIECES + 1).map(|field| file.word(field));
        Self { line: file.word(line), fields: fields.collect() }
    }

    /// Its first `N` fields and the rest. `shape` tells the user what they should be.
    pub fn split<const N: usize>(&self, shape: &str) -> Result<(&[Word<'a>; N], &[Word<'a>])> {
        self.fields.split_first_chunk().ok_or_else(|| self.misshapen(shape))
    }

    pub fn exactly<const N: usize>(&self, shape: &str) -> Result<&[Word<'a>; N]> {
        self.fields.as_slice().try_into().map_err(|_| self.misshapen(shape))
    }

    pub fn misshapen(&self, shape: &str) -> Diagnostic {
        let error = self
            .line
            .error(format!("this line has the wrong number of fields, {}", self.fields.len()));
        error.with_help(format!("write it as `{shape}`"))
    }
}

/// The records of a text file, under their headings.
pub struct Sections<'a> {
    file: &'a File,
    known: &'static [&'static str],
    sections: Names<'a, Section<'a>>,
    fields: usize,
}

pub struct Section<'a> {
    pub heading: Word<'a>,
    /// What follows `=` in the heading.
    pub value: Option<Word<'a>>,
    pub records: Vec<Record<'a>>,
}

impl<'a> Sections<'a> {
    pub fn new(file: &'a File, known: &'static [&'static str]) -> Self {
        Self { file, known, sections: Names::new("section", usize::MAX), fields: 0 }
    }

    /// Reads headings that start with `SECTION_`, fields between commas, and `#` comments.
    pub fn with_commas(file: &'a File, known: &'static [&'static str]) -> Result<Self> {
        let mut sections = Self::new(file, known);
        for line in file.lines().filter(|line| !line.starts_with('#')) {
            if line.starts_with("SECTION_") {
                sections.open(line, None)?;
            } else {
                sections.push(Record::new(file, line, line.split(',').map(str::trim)))?;
            }
        }
        Ok(sections)
    }

    pub fn open(&mut self, heading: &'a str, value: Option<&'a str>) -> Result<()> {
        let (heading, value) = (self.file.word(heading), value.map(|value| self.file.word(value)));
        heading.one_of("a section of this kind of file", self.known)?;
        self.sections.declare(&heading.clone(), Section { heading, value, records: Vec::new() })
    }

    pub fn push(&mut self, record: Record<'a>) -> Result<()> {
        let Some((_, section)) = self.sections.items.last_mut() else {
            let error = record.line.error("this line comes before any section");
            return Err(
                error.with_help(format!("this kind of file begins with `{}`", self.known[0]))
            );
        };
        self.fields += record.fields.len().max(1);
        if self.fields > PIECES {
            let error = record.line.error(format!("this file has more than {PIECES} fields"));
            return Err(error.with_help("check that it is the right file"));
        }
        section.records.push(record);
        Ok(())
    }

    pub fn get(&self, heading: &str) -> Result<&Section<'a>> {
        self.sections.items.get(heading).ok_or_else(|| {
            let last = self.file.last_line();
            (self.file.error(last, format!("the file ends without a section `{heading}`")))
                .with_help("check that it is the right file, and that it is complete")
        })
    }

    /// A section's records, which must be as many as its heading says, if it does.
    pub fn records(&self, heading: &str) -> Result<&[Record<'a>]> {
        let Section { value, records, .. } = self.get(heading)?;
        if let Some(count) = value {
            check_count(count, records.len())?;
        }
        Ok(records)
    }

    /// The one line of a section.
    pub fn only(&self, heading: &str) -> Result<&Record<'a>> {
        let section = self.get(heading)?;
        match section.records.as_slice() {
            [record] => Ok(record),
            _ => Err((section.heading.error("this section must have exactly one line"))
                .with_help("check the lines below it")),
        }
    }
}

/// Refuses a list that is not as long as announced.
pub fn check_count(count: &Word, found: usize) -> Result<()> {
    if count.number()? == found as i64 {
        return Ok(());
    }
    let error = count.error(format!("this announces {} items, but there are {found}", count.text));
    Err(error.with_help("correct the count, or check that the file is complete"))
}
