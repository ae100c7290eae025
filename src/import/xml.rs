//! XML elements that know their place in the file.

use jiff::civil::Date;
use roxmltree::{Document, Node};

use super::Result;
use super::assignments::all_names;
use super::file::{File, Word};
use crate::diagnostic::{Diagnostic, quoted};
use crate::model::Model;

pub fn parse(file: &File) -> Result<Document<'_>> {
    Document::parse(&file.text).map_err(|error| {
        let position = error.pos();
        let line = file.text.lines().nth(position.row as usize - 1).unwrap_or(&file.text[..0]);
        let column = line.char_indices().nth(position.col as usize - 1).map_or(0, |(at, _)| at);
        (file.error(&line[column..], format!("this is not well-formed XML: {error}")))
            .with_help("check that it is the benchmark's XML file, and that it is complete")
    })
}

#[derive(Clone, Copy)]
pub struct Element<'a> {
    file: &'a File,
    node: Node<'a, 'a>,
}

impl<'a> Element<'a> {
    pub fn root(file: &'a File, document: &'a Document<'a>) -> Self {
        Self { file, node: document.root_element() }
    }

    pub fn tag(self) -> &'a str {
        self.node.tag_name().name()
    }

    pub fn error(self, message: impl AsRef<str>) -> Diagnostic {
        self.file.error_at(self.node.range(), message)
    }

    fn elements(self) -> impl Iterator<Item = Self> {
        self.node.children().filter(Node::is_element).map(move |node| Self { node, ..self })
    }

    pub fn children(self, tag: &'static str) -> impl Iterator<Item = Self> {
        self.elements().filter(move |child| child.tag() == tag)
    }

    /// The `item`s in its `list`s, which may hold nothing else.
    pub fn list(self, list: &'static str, item: &'static str) -> Result<Vec<Self>> {
        self.children(list).try_for_each(|list| list.allow(&[item]))?;
        Ok(self.children(list).flat_map(|list| list.children(item)).collect())
    }

    /// Refuses any other child, so that a misspelt one is not passed over.
    pub fn allow(self, tags: &[&str]) -> Result<()> {
        let Some(odd) = self.elements().find(|child| !tags.contains(&child.tag())) else {
            return Ok(());
        };
        let message = format!("{} does not belong in {}", quoted(odd.tag()), quoted(self.tag()));
        Err(odd.error(message).with_help("remove it").suggest(odd.tag(), tags.iter().copied()))
    }

    pub fn descendant(self, tags: &[&str]) -> Option<Self> {
        let mut all = self.node.descendants().map(|node| Self { node, ..self });
        all.find(|element| tags.contains(&element.tag()))
    }

    pub fn optional(self, tag: &'static str) -> Result<Option<Self>> {
        let mut found = self.children(tag);
        match (found.next(), found.next()) {
            (_, Some(second)) => {
                Err(second.error(format!("`{tag}` is given twice")).with_help("remove one of them"))
            }
            (first, None) => Ok(first),
        }
    }

    /// The text of the one child with this tag.
    pub fn field(self, tag: &'static str) -> Result<Word<'a>> {
        self.optional(tag)?.map(Self::text).ok_or_else(|| {
            (self.error(format!("this {} has no `{tag}`", quoted(self.tag()))))
                .with_help(format!("add `<{tag}>…</{tag}>`"))
        })
    }

    pub fn text(self) -> Word<'a> {
        let text = self.node.text().unwrap_or_default().trim();
        Word { text, file: self.file, span: self.node.range() }
    }

    pub fn attribute(self, name: &str) -> Result<Word<'a>> {
        let attribute = self.node.attribute_node(name).ok_or_else(|| {
            (self.error(format!("this {} has no attribute `{name}`", quoted(self.tag()))))
                .with_help(format!("add `{name}=\"…\"`"))
        })?;
        let text = self.node.attribute(name).unwrap_or_default().trim();
        Ok(Word { text, file: self.file, span: attribute.range() })
    }
}

pub fn date(word: &Word) -> Result<Date> {
    let date = word.text.parse::<Date>().ok().filter(|date| (1900..3000).contains(&date.year()));
    date.ok_or_else(|| {
        (word.error(format!("{} is not a date", quoted(word.text))))
            .with_help("write it as `2010-01-31`, in the years 1900 to 2999")
    })
}

/// Text as it stands in an element or in an attribute.
pub fn escape(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

/// Refuses names that would not be read back from XML as they are.
pub fn check_names(model: &Model) -> Result<()> {
    match all_names(model).find(|name| name.contains(char::is_control) || name.trim() != *name) {
        Some(name) => Err(Diagnostic::error(format!("XML cannot hold the name {}", quoted(name)))
            .with_help("remove its control characters and outer spaces, or write JSON")),
        None => Ok(()),
    }
}
