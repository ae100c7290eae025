//! What stands around the cursor, judged by words alone, as its statement may be half written.

use std::ops::Range;

use crate::syntax::tree::Span;
use crate::syntax::{is_letter, starts_statement, words};

/// `name`, or `owner.name`.
#[derive(Clone, Copy)]
pub struct Path<'t> {
    pub owner: Option<&'t str>,
    pub name: &'t str,
}

pub struct Site<'t> {
    /// The name or text in quotes at the cursor. It is empty if there is none.
    pub word: Span,
    pub path: Path<'t>,
    /// The words and signs of the statement before `path`.
    pub before: Vec<&'t str>,
    /// What the innermost open parenthesis gives arguments to.
    pub callee: Option<Path<'t>>,
    pub in_comment: bool,
}

impl<'t> Site<'t> {
    pub fn new(text: &'t str, offset: usize) -> Self {
        let (mut word, mut in_comment) = (Span { start: offset, end: offset }, false);
        let (mut before, mut open) = (Vec::<Span>::new(), Vec::new());
        for span in words(text).take_while(|span| span.start <= offset) {
            let it = &text[span.range()];
            let last = before.last().map_or("", |last| &text[last.range()]);
            match it {
                _ if is_name(it) && span.end >= offset => {
                    word = span;
                    break;
                }
                _ if span.start == offset => break,
                _ if it.starts_with('#') => in_comment = span.end >= offset,
                "\n" => {
                    let goes_on = !open.is_empty() || GOES_ON.contains(&last);
                    if !goes_on
                        || starts_statement(text[span.end..].trim_start_matches([' ', '\t']))
                    {
                        (before, open) = Default::default();
                    }
                }
                "(" => {
                    let touches = before.last().is_some_and(|last| last.end == span.start);
                    let callee = before.split_last().filter(|_| touches && is_name(last));
                    open.push(callee.map(|(&name, rest)| path(text, rest, name)));
                    before.push(span);
                }
                "{" if before.first().is_some_and(|it| !BLOCKS.contains(&&text[it.range()])) => {
                    open.push(None);
                    before.push(span);
                }
                ")" | "}" if it == ")" || matches!(open.last(), Some(None)) => {
                    open.pop();
                    before.push(span);
                }
                "{" | "}" | ";" => (before, open) = Default::default(),
                _ => before.push(span),
            }
        }
        let path = path(text, &before, word);
        before.truncate(before.len() - path.owner.map_or(0, |_| 2));
        let before = before.iter().map(|span| &text[span.range()]).collect();
        Self { word, path, before, callee: open.pop().flatten(), in_comment }
    }

    /// Whether a named argument could start here.
    pub fn starts_argument(&self) -> bool {
        self.path.owner.is_none() && matches!(self.before.last(), Some(&"(" | &","))
    }

    /// Whether a rule or a contract is named here, and not a value.
    pub fn names_rule(&self) -> bool {
        matches!(self.before[..], ["apply"] | ["expect", "broken" | "kept"])
            || self.names_contract()
    }

    pub fn names_contract(&self) -> bool {
        matches!(self.before[..], ["staff" | "pool", .., ":"]) && self.callee.is_none()
    }

    pub fn names_type(&self) -> bool {
        match self.before[..] {
            ["let", _, ":"] => true,
            ["rule" | "contract" | "for", .., ":"] => {
                let count = |sign| self.before.iter().filter(|&&word| word == sign).count();
                let is_head = self.before[0] != "for"
                    || self.callee.is_none_or(|it| it.name.starts_with('"') || it.name == "across");
                is_head && count("(") == count(")") + 1
            }
            _ => false,
        }
    }
}

/// After these, a statement goes on in the next line.
const GOES_ON: &[&str] = &[",", "|", "&", "=", "*", "/", "or", "and"];
/// After any other first word, a brace repeats a cell.
const BLOCKS: &[&str] = &["rule", "contract", "for", "if", "else", "test", "shift"];

fn is_name(word: &str) -> bool {
    word.starts_with(|c| is_letter(c) || c == '"')
}

fn path<'t>(text: &'t str, before: &[Span], name: Span) -> Path<'t> {
    let owner = match before {
        [.., owner, dot] if owner.end + 1 == name.start && &text[dot.range()] == "." => {
            Some(&text[owner.range()]).filter(|owner| is_name(owner))
        }
        _ => None,
    };
    Path { owner, name: &text[name.range()] }
}

/// From each `{` to its `}`, in order. One that is never closed reaches past the end of the text.
pub fn braces(text: &str) -> Vec<Range<usize>> {
    let (mut all, mut open) = (Vec::<Range<usize>>::new(), Vec::new());
    for span in words(text) {
        match &text[span.range()] {
            "{" => {
                open.push(all.len());
                all.push(span.start..usize::MAX);
            }
            "}" => open.pop().into_iter().for_each(|index| all[index].end = span.end),
            _ => {}
        }
    }
    all
}

/// The text with every block closed, those around `offset` right after its line. Nothing if they all are.
pub fn closed_blocks(text: &str, offset: usize) -> Option<String> {
    let mut open = braces(text);
    open.retain(|block| block.end == usize::MAX);
    let end = text[offset..].find(['\r', '\n']).map_or(text.len(), |length| offset + length);
    let around = open.partition_point(|block| block.start < end);
    let (here, last) = ("\n}".repeat(around), "\n}".repeat(open.len() - around));
    (!open.is_empty()).then(|| [&text[..end], &here, &text[end..], &last].concat())
}
