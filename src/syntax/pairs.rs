//! The generated parser, and a cursor over what it finds.

use pest::iterators::{Pair, Pairs};

use super::tree::Span;

#[derive(pest_derive::Parser)]
#[grammar = "../grammar/roster.pest"]
pub struct Grammar;

/// A match of one grammar rule. As an iterator, it yields the matches inside it.
pub struct Node<'t> {
    pub rule: Rule,
    pub text: &'t str,
    pub span: Span,
    /// Where in the file the text that was given to the parser starts.
    offset: usize,
    inner: Pairs<'t, Rule>,
}

impl<'t> Node<'t> {
    pub fn new(pair: Pair<'t, Rule>, offset: usize) -> Self {
        let (text, start) = (pair.as_str().trim_end(), offset + pair.as_span().start());
        let span = Span { start, end: start + text.len() };
        Self { rule: pair.as_rule(), text, span, offset, inner: pair.into_inner() }
    }

    /// The next part, which the grammar says is there.
    pub fn part(&mut self) -> Self {
        self.next().expect("the grammar has a part here")
    }

    /// The next part, if it is a match of `rule`.
    pub fn accept(&mut self, rule: Rule) -> Option<Self> {
        (self.inner.peek()?.as_rule() == rule).then(|| self.part())
    }

    /// What follows the next part, if that is `keyword`.
    pub fn after(&mut self, keyword: Rule) -> Option<Self> {
        self.accept(keyword).map(|_| self.part())
    }

    /// What follows the next part, whichever keyword or sign that is.
    pub fn second(&mut self) -> Self {
        self.part();
        self.part()
    }
}

impl Iterator for Node<'_> {
    type Item = Self;

    fn next(&mut self) -> Option<Self> {
        self.inner.next().map(|pair| Self::new(pair, self.offset))
    }
}
