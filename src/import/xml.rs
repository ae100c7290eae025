//! XML elements that know their place in the file.

use quick_xml::Reader;
use quick_xml::events::Event;
use roxmltree::{Document, Node, ParsingOptions};

use super::Result;
use super::assignments::all_names;
use super::file::{File, PIECES, Word};
use crate::diagnostic::{Diagnostic, quoted};
use crate::model::Model;

/// The parser compares each attribute of an element, and each namespace, with every other.
const ATTRIBUTES: usize = 64;
const NAMESPACES: usize = 64;

pub fn parse(file: &File) -> Result<Document<'_>> {
    check_attributes(file)?;
    let options = ParsingOptions { nodes_limit: PIECES as u32, ..ParsingOptions::default() };
    Document::parse_with_options(&file.text, options).map_err(|error| {
        if error == roxmltree::Error::NodesLimitReached {
            let message = format!("this XML has more than {PIECES} elements and texts");
            return file.error_at(0..0, message).with_help("check that it is the right file");
        }
        let position = error.pos();
        let line = file.text.lines().nth(position.row as usize - 1).unwrap_or(&file.text[..0]);
        let column = line.char_indices().nth(position.col as usize - 1).map_or(0, |(at, _)| at);
        (file.error(&line[column..], format!("this is not well-formed XML: {error}")))
            .with_help("check that it is the benchmark's XML file, and that it is complete")
    })
}

/// Broken XML is left to the parser.
fn check_attributes(file: &File) -> Result<()> {
    let (mut reader, mut namespaces) = (Reader::from_str(&file.text), 0);
    loop {
        let at = reader.buffer_position() as usize;
        let tag = match reader.read_event() {
            Ok(Event::Start(tag) | Event::Empty(tag)) => tag,
            Ok(Event::Eof) | Err(_) => return Ok(()),
            Ok(_) => continue,
        };
        for (index, attribute) in tag.attributes().with_checks(false).flatten().enumerate() {
            namespaces += usize::from(attribute.key.as_namespace_binding().is_some());
            let message = if index == ATTRIBUTES {
                format!("this element has more than {ATTRIBUTES} attributes")
            } else if namespaces > NAMESPACES {
                format!("this XML declares more than {NAMESPACES} namespaces")
            } else {
                continue;
            };
            return Err(file.error_at(at..at + 1, message).with_help("remove those not needed"));
        }
    }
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
        Err(self.misplaced(odd).with_help("remove it").suggest(odd.tag(), tags.iter().copied()))
    }

    fn misplaced(self, child: Self) -> Diagnostic {
        child.error(format!("{} does not belong in {}", quoted(child.tag()), quoted(self.tag())))
    }

    /// Its children `Employee`, each with only `duty`s inside. Any other child is a solver's note,
    /// unless it holds a `duty`.
    pub fn employees(self, duty: &'static str) -> Result<Vec<Self>> {
        let holders = self.elements().filter(|child| {
            ["Employee", duty].contains(&child.tag()) || child.children(duty).next().is_some()
        });
        let checked = holders.map(|child| match child.tag() {
            "Employee" => child.allow(&[duty]).map(|()| child),
            _ => {
                Err(self.misplaced(child).with_help(format!("put each `{duty}` in an `Employee`")))
            }
        });
        checked.collect()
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
        let field = self.optional(tag)?.ok_or_else(|| {
            (self.error(format!("this {} has no `{tag}`", quoted(self.tag()))))
                .with_help(format!("add `<{tag}>…</{tag}>`"))
        });
        field?.text()
    }

    /// Its one piece of text, whatever comments stand around that.
    pub fn text(self) -> Result<Word<'a>> {
        self.allow(&[])?;
        let pieces = self.node.children().filter(Node::is_text).filter_map(|node| node.text());
        let mut pieces = pieces.map(str::trim).filter(|piece| !piece.is_empty());
        let text = pieces.next().unwrap_or_default();
        if pieces.next().is_some() {
            let error = self.error(format!("the text of this {} is in pieces", quoted(self.tag())));
            return Err(error.with_help("remove what stands between them"));
        }
        Ok(Word { text, file: self.file, span: self.node.range() })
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
