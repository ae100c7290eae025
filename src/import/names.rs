//! Looking up the names that a file uses.

use indexmap::IndexMap;

use super::Result;
use super::file::Word;
use crate::diagnostic::quoted;
use crate::syntax::quote_name;

/// The things of one kind that a file declares, in order, by name.
pub struct Names<'a, T> {
    what: &'static str,
    most: usize,
    pub items: IndexMap<&'a str, T>,
}

impl<'a, T> Names<'a, T> {
    pub fn new(what: &'static str, most: usize) -> Self {
        Self { what, most, items: IndexMap::new() }
    }

    /// Names that are known to differ.
    pub fn of(what: &'static str, items: impl Iterator<Item = (&'a str, T)>) -> Self {
        Self { what, most: usize::MAX, items: items.collect() }
    }

    pub fn declare(&mut self, name: &Word<'a>, item: T) -> Result<()> {
        let what = self.what;
        let (message, help) = if name.text.is_empty() {
            (format!("this {what} has no name"), "give it one")
        } else if self.items.len() == self.most {
            (format!("this {what} is past the limit of {}", self.most), "split the instance")
        } else if self.items.insert(name.text, item).is_some() {
            (format!("{what} {} is given twice", quoted(name.text)), "remove or rename one of them")
        } else {
            return Ok(());
        };
        Err(name.error(message).with_help(help))
    }

    pub fn position(&self, name: &Word) -> Result<usize> {
        self.items.get_index_of(name.text).ok_or_else(|| {
            let known: Vec<_> = self.items.keys().take(8).map(|name| quoted(name)).collect();
            let more = if self.items.len() > known.len() { ", …" } else { "" };
            let help = match known.as_slice() {
                [] => "none is declared".into(),
                _ => format!("use one of {}{more}", known.join(", ")),
            };
            name.error(format!("unknown {} {}", self.what, quoted(name.text)))
                .with_help(help)
                .suggest(name.text, self.items.keys().copied())
        })
    }

    pub fn get(&self, name: &Word) -> Result<&T> {
        Ok(&self.items[self.position(name)?])
    }

    pub fn get_mut(&mut self, name: &Word) -> Result<&mut T> {
        let position = self.position(name)?;
        Ok(&mut self.items[position])
    }

    /// A declared name, as source text.
    pub fn source(&self, name: &Word) -> Result<String> {
        self.position(name).map(|_| quote_name(name.text))
    }

    /// The union of declared names, as source text.
    pub fn union(&self, names: &[Word]) -> Result<String> {
        Ok(names.iter().map(|name| self.source(name)).collect::<Result<Vec<_>>>()?.join(" | "))
    }
}
