//! A file as a row of tokens, each with the part that it plays in the grammar.

use std::ops::Range;

use crate::syntax::SyntaxError;
use crate::syntax::expected::token;
use crate::syntax::pairs::{Node, Rule};
use crate::syntax::parser::parse_watched;
use crate::syntax::scan::line_end;

/// Syntax errors reported for one file.
const MOST_ERRORS: usize = 50;

pub struct Token<'t> {
    pub text: &'t str,
    /// The white space before it.
    pub gap: &'t str,
    pub start: usize,
    /// The innermost match that holds it. The braces of a block and `;` are in none.
    pub rule: Option<Rule>,
    /// Where its statement starts.
    pub statement: usize,
}

impl Token<'_> {
    pub fn is_comment(&self) -> bool {
        self.text.starts_with('#')
    }

    pub fn opens_block(&self) -> bool {
        self.text == "{" && self.rule != Some(Rule::times)
    }

    pub fn closes_block(&self) -> bool {
        self.text == "}" && self.rule != Some(Rule::times)
    }

    pub fn starts_line(&self) -> bool {
        self.gap.contains('\n') || self.gap.len() == self.start
    }
}

pub struct Tokens<'t> {
    pub list: Vec<Token<'t>>,
    /// Every match of a grammar rule, and the tokens in it.
    matches: Vec<(Rule, Range<usize>)>,
    text: &'t str,
    /// The end of the last token.
    at: usize,
}

impl<'t> Tokens<'t> {
    pub fn read(text: &'t str) -> Result<Self, Vec<SyntaxError>> {
        let mut tokens = Self { list: Vec::new(), matches: Vec::new(), text, at: 0 };
        let (_, errors) = parse_watched(text, MOST_ERRORS, &mut |node| {
            let statement = node.span.start;
            tokens.add_loose(statement, None, None);
            tokens.add_match(node, statement);
        });
        tokens.add_loose(text.len(), None, None);
        if errors.is_empty() { Ok(tokens) } else { Err(errors) }
    }

    /// Where this file first reads otherwise than `other`, if anywhere.
    pub fn first_difference(&self, other: &Self) -> Option<usize> {
        // A `##` comment names the next statement only from a line of its own.
        let key = |it: &Token<'t>| (it.text, it.rule, it.is_comment() && it.starts_line());
        let tokens = (0..self.list.len().max(other.list.len()))
            .find(|&at| self.list.get(at).map(key) != other.list.get(at).map(key));
        let matches = || {
            let at = (0..self.matches.len().max(other.matches.len()))
                .find(|&at| self.matches.get(at) != other.matches.get(at))?;
            Some(self.matches.get(at).map_or(0, |(_, tokens)| tokens.start))
        };
        tokens.or_else(matches).map(|at| self.list.get(at).map_or(self.at, |token| token.start))
    }

    fn add_match(&mut self, node: Node, statement: usize) {
        let (rule, span, first) = (node.rule, node.span, self.list.len());
        let mut whole = !node.text.is_empty() && !node.text.contains(char::is_whitespace);
        for part in node.filter(|part| !part.text.is_empty()) {
            self.add_loose(part.span.start, Some(rule), Some(statement));
            self.add_match(part, statement);
            whole = false;
        }
        if whole {
            self.add(span.range(), Some(rule), statement);
        }
        self.add_loose(span.end, Some(rule), Some(statement));
        self.matches.push((rule, first..self.list.len()));
    }

    /// Adds what stands before `end` with no match of its own: comments, brackets and other signs.
    fn add_loose(&mut self, end: usize, rule: Option<Rule>, statement: Option<usize>) {
        while let Some(rest) = self.text.get(self.at..end).map(str::trim_start)
            && !rest.is_empty()
        {
            let start = end - rest.len();
            if rest.starts_with('#') {
                self.add(start..start + rest[..line_end(rest, 0)].trim_end().len(), None, start);
                continue;
            }
            let joins = |c: char| c.is_ascii_punctuation() && !"(){},;#\"_".contains(c);
            let signs = rest.len() - rest.trim_start_matches(joins).len();
            let length = signs.max(token(rest).len());
            self.add(start..start + length, rule, statement.unwrap_or(start));
        }
    }

    fn add(&mut self, bytes: Range<usize>, rule: Option<Rule>, statement: usize) {
        let (gap, start) = (&self.text[self.at..bytes.start], bytes.start);
        self.at = bytes.end;
        self.list.push(Token { text: &self.text[bytes], gap, start, rule, statement });
    }
}
