//! The `expect` lines of a test.

use super::Parsed;
use super::expression::{expression, optional};
use super::literal::name;
use super::pairs::{Node, Rule};
use super::tree::{Expectation, Verdict};

/// What follows the keyword.
pub fn expectation(mut node: Node) -> Parsed<Expectation> {
    let word = node.part().rule;
    match word {
        Rule::LEGAL => return Ok(Expectation::Legal),
        Rule::COST => return Ok(Expectation::Cost(expression(node.part())?)),
        _ => {}
    }
    let mut next = |rule| node.accept(rule).map(name).transpose();
    let (owner, rule) = match (next(Rule::name)?, next(Rule::name)?) {
        (rule, None) => (None, rule),
        both => both,
    };
    Ok(Expectation::Rule(Verdict {
        broken: word == Rule::BROKEN,
        owner,
        rule,
        words: next(Rule::text)?,
        who: optional(node.after(Rule::FOR))?,
        on: optional(node.after(Rule::ON))?,
    }))
}
