//! Reads a file statement by statement, and picks up again after one that is broken.

use pest::Parser as _;
use pest::error::{ErrorVariant, InputLocation};
use pest::iterators::Pair;

use super::expected::{explain, starts_statement, token};
use super::expression::optional;
use super::pairs::{Grammar, Node, Rule};
use super::scan::{blank_comments, line_end, text_end};
use super::statement::statement;
use super::tree::{self, Span, Statement, StatementKind, Tree};
use super::{Parsed, STATEMENT_BYTES, SyntaxError};

/// The statements that could be read, and errors for the others. It gives up after `most` errors.
pub fn parse(text: &str, most: usize) -> (Tree, Vec<SyntaxError>) {
    parse_watched(text, most, &mut |_| {})
}

/// The same, showing `watch` the match of each statement, without its block, and of each `else`.
pub fn parse_watched(
    text: &str,
    most: usize,
    watch: &mut dyn FnMut(Node),
) -> (Tree, Vec<SyntaxError>) {
    let (code, comments) = match blank_comments(text) {
        Ok(scanned) => scanned,
        Err(error) => {
            let broken = vec![Span { start: 0, end: text.len() }];
            return (Tree { broken, ..Tree::default() }, vec![error]);
        }
    };
    let mut parser = Parser {
        code: &code,
        comments: &comments,
        at: 0,
        errors: Vec::new(),
        broken: Vec::new(),
        most,
        watch,
    };
    let statements = parser.block(None);
    let Parser { errors, broken, .. } = parser;
    (Tree { statements, comments, broken }, errors)
}

struct Parser<'t> {
    /// The text without its comments.
    code: &'t str,
    comments: &'t [Span],
    at: usize,
    errors: Vec<SyntaxError>,
    broken: Vec<Span>,
    most: usize,
    watch: &'t mut dyn FnMut(Node),
}

impl<'t> Parser<'t> {
    fn rest(&self) -> &'t str {
        &self.code[self.at..]
    }

    /// The statements up to the brace that closes the one at `open`, or to the end of the file.
    fn block(&mut self, open: Option<usize>) -> Vec<Statement> {
        let mut statements = Vec::new();
        let mut unmatched = None;
        while self.errors.len() < self.most {
            let previous = self.at;
            let rest = self.rest().trim_start_matches(|c: char| c.is_whitespace() || c == ';');
            self.at = self.code.len() - rest.len();
            if rest.is_empty() {
                unmatched = open;
                break;
            } else if !rest.starts_with('}') {
                statements.extend(self.statement(previous));
                continue;
            }
            self.at += 1;
            if open.is_some() {
                break;
            }
            let span = Span { start: self.at - 1, end: self.at };
            self.errors.push(SyntaxError::new(span, "this `}` closes nothing", "remove it"));
        }
        if let Some(start) = unmatched {
            let span = Span { start, end: start + 1 };
            self.errors.push(SyntaxError::new(
                span,
                "this `{` is never closed",
                "end the block with `}`",
            ));
            self.broken.push(Span { start, end: self.at });
            statements.clear();
        }
        statements
    }

    /// The statement that starts here; the one before it ended at `previous`.
    fn statement(&mut self, previous: usize) -> Option<Statement> {
        let start = self.at;
        let above = if previous == 0 { 0 } else { line_end(&self.code[..start], previous) };
        let first_from = |at| self.comments.partition_point(|comment: &Span| comment.start < at);
        let comments = first_from(above)..first_from(start);

        let (span, mut kind) =
            self.attempt(Rule::statement, |node| Ok((node.span, statement(node)?)))?;
        match &mut kind {
            StatementKind::Rule(tree::Rule { body, .. })
            | StatementKind::ForRows { body, .. }
            | StatementKind::ForEach { body, .. }
            | StatementKind::Test { body, .. }
            | StatementKind::Design { body, .. }
            | StatementKind::ForStaff { body, .. } => *body = self.block(Some(self.at - 1)),
            StatementKind::If(branches) => {
                branches[0].1 = self.block(Some(self.at - 1));
                while branches[branches.len() - 1].0.is_some()
                    && token(self.rest().trim_start()) == "else"
                {
                    self.at = self.code.len() - self.rest().trim_start().len();
                    let condition = self.attempt(Rule::otherwise, |mut node| {
                        optional(node.find(|part| part.rule == Rule::expr))
                    })?;
                    branches.push((condition, self.block(Some(self.at - 1))));
                }
            }
            _ => {}
        }
        Some(Statement { span, comments, kind })
    }

    /// Moves past a match of `rule`; or else notes the error and moves to the next statement.
    fn attempt<T>(&mut self, rule: Rule, build: impl FnOnce(Node) -> Parsed<T>) -> Option<T> {
        let start = self.at;
        // The parser sees only so much, which bounds its memory.
        let rest = self.rest();
        let window = (2 * STATEMENT_BYTES..rest.len()).find(|&at| rest.is_char_boundary(at));
        let (reached, outcome) = recognise(rule, &rest[..window.unwrap_or(rest.len())]);
        let built = match outcome {
            _ if reached > STATEMENT_BYTES => {
                let message =
                    format!("this statement is longer than {} MiB", STATEMENT_BYTES >> 20);
                Ok(Err(SyntaxError::new(
                    Span { start, end: start },
                    message,
                    "split it into several",
                )))
            }
            outcome => outcome.map(|pair| {
                (self.watch)(Node::new(pair.clone(), start));
                build(Node::new(pair, start))
            }),
        };
        if let Ok(Ok(built)) = built {
            self.at += reached;
            return Some(built);
        }
        let index = self.errors.len();
        self.skip(start + reached);
        let error = match built {
            Ok(built) => built.err()?,
            Err(expected) => {
                // The parser may have run on into the next statement, so it is asked about this one alone.
                let alone = self.code[start..self.at].trim_end();
                match (reached > alone.len()).then(|| recognise(rule, alone)) {
                    Some((at, outcome)) => {
                        explain(self.code, start, start + at, &outcome.err().unwrap_or_default())
                    }
                    None => explain(self.code, start, start + reached, &expected),
                }
            }
        };
        self.errors.insert(index, error);
        self.broken.push(Span { start, end: self.at });
        None
    }

    /// Moves past a statement that is broken at `fault`, and past any block that it opens.
    fn skip(&mut self, fault: usize) {
        let start = self.at;
        let indent =
            self.code[..start].bytes().rev().take_while(|byte| b" \t".contains(byte)).count();
        let mut parentheses = 0_usize;
        while let Some(next) = self.rest().chars().next() {
            let after = &self.rest()[next.len_utf8()..];
            let mut step = next.len_utf8();
            match next {
                '"' => step = text_end(self.code, self.at) - self.at,
                '(' => parentheses += 1,
                ')' => parentheses = parentheses.saturating_sub(1),
                '}' | ';' if self.at > start => return,
                '{' => match after.find(['{', '}', '"', '\n']) {
                    Some(length) if after[length..].starts_with('}') => step += length + 1,
                    _ => {
                        self.at += 1;
                        self.block(Some(self.at - 1));
                        (step, parentheses) = (0, 0);
                    }
                },
                '\n' => {
                    let line = after.trim_start();
                    let blank = &after[..after.len() - line.len()];
                    let deeper = blank.rsplit('\n').next().map_or(0, str::len) > indent;
                    if starts_statement(line) || (self.at >= fault && parentheses == 0 && !deeper) {
                        return;
                    }
                    step += blank.len();
                }
                _ => {}
            }
            self.at += step;
        }
    }
}

/// How far the parser gets, and what it finds or else expects there.
fn recognise(rule: Rule, code: &str) -> (usize, Result<Pair<'_, Rule>, Vec<Rule>>) {
    match Grammar::parse(rule, code) {
        Ok(mut pairs) => {
            let end = pairs.clone().next_back().map_or(0, |last| last.as_span().end());
            (end, pairs.next().ok_or_else(Vec::new))
        }
        Err(error) => {
            let (InputLocation::Pos(at) | InputLocation::Span((at, _))) = error.location;
            match error.variant {
                ErrorVariant::ParsingError { positives, .. } => (at, Err(positives)),
                ErrorVariant::CustomError { .. } => (at, Err(Vec::new())),
            }
        }
    }
}
