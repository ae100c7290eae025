//! Expressions: the grammar finds a flat row of operands and operators, and this ranks them.

use std::iter::Peekable;

use super::literal::{literal, name};
use super::pairs::{Node, Rule};
use super::tree::{
    Argument, Comparison, Expr, ExprKind, Operator, Prefix, Reference, Repeat, Span,
};
use super::{NESTING, Parsed, SyntaxError};

/// How tightly each operator binds, loosest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Level {
    Start,
    Or,
    And,
    Not,
    Comparison,
    Sequence,
    Repeat,
    At,
    Union,
    Intersection,
    Complement,
    Range,
    Sum,
    Product,
}

pub fn optional(node: Option<Node>) -> Parsed<Option<Expr>> {
    node.map(expression).transpose()
}

pub fn expression(mut node: Node) -> Parsed<Expr> {
    let span = node.span;
    let kind = match node.rule {
        Rule::expr | Rule::phrase => {
            let mut row = Vec::new();
            for part in node {
                if part.rule == Rule::piece { row.extend(part) } else { row.push(part) }
            }
            return Row(row.into_iter().peekable()).above(Level::Start, 0);
        }
        Rule::group => expression(node.part())?.kind,
        Rule::reference => ExprKind::Reference(Box::new(reference(node)?)),
        Rule::conditional => ExprKind::If {
            condition: Box::new(expression(node.second())?),
            then: Box::new(expression(node.second())?),
            otherwise: optional(node.after(Rule::ELSE))?.map(Box::new),
        },
        _ => literal(&node)?,
    };
    Ok(Expr { span, kind })
}

fn reference(mut node: Node) -> Parsed<Reference> {
    let mut reference = Reference { owner: None, name: name(node.part())?, arguments: None };
    for part in node {
        if part.rule != Rule::arguments {
            reference.owner = Some(std::mem::replace(&mut reference.name, name(part)?));
            continue;
        }
        let arguments = reference.arguments.insert(Vec::new());
        for mut argument in part.filter(|part| part.rule == Rule::argument) {
            let label = argument.accept(Rule::name).map(name).transpose()?;
            arguments.push(Argument { name: label, value: expression(argument.part())? });
            if let Some(word) = argument.next() {
                arguments.push(Argument {
                    name: Some(name(word)?),
                    value: expression(argument.part())?,
                });
            }
        }
    }
    Ok(reference)
}

struct Row<'t>(Peekable<std::vec::IntoIter<Node<'t>>>);

impl Row<'_> {
    /// An expression whose operators all bind more tightly than `floor`.
    fn above(&mut self, floor: Level, prefixes: usize) -> Parsed<Expr> {
        let mut left = self.operand(prefixes)?;
        let mut last = None;
        while let Some(next) = self.0.peek() {
            let (level, operator) = match next.rule {
                Rule::infix => infix(next.text),
                Rule::more | Rule::optional | Rule::times => (Level::Repeat, Operator::Then),
                _ => (Level::Sequence, Operator::Then),
            };
            if level <= floor {
                break;
            }
            if last == Some(Level::Repeat) && level >= Level::Repeat {
                let help = "join patterns with `or`, and put parentheses around what repeats";
                return Err(SyntaxError::new(
                    next.span,
                    "this cannot follow a repeated cell",
                    help,
                ));
            }
            if level == Level::Repeat {
                left = self.repeat(left)?;
            } else {
                self.0.next_if(|next| next.rule == Rule::infix);
                let right = self.above(level, prefixes)?;
                let span = left.span.to(right.span);
                let kind = match left.kind {
                    ExprKind::Chain(first, mut rest) if last == Some(level) => {
                        rest.push((operator, right));
                        ExprKind::Chain(first, rest)
                    }
                    _ => ExprKind::Chain(Box::new(left), vec![(operator, right)]),
                };
                left = Expr { span, kind };
            }
            last = Some(level);
        }
        Ok(left)
    }

    fn operand(&mut self, prefixes: usize) -> Parsed<Expr> {
        let node = self.0.next().expect("the grammar puts an operand after each operator");
        if node.rule != Rule::prefix {
            return expression(node);
        }
        if prefixes == NESTING {
            return Err(too_many_prefixes(node.span));
        }
        let (level, prefix) = match node.text {
            "not" => (Level::Not, Prefix::Not),
            "each" => (Level::At, Prefix::Each),
            "!" => (Level::Complement, Prefix::Complement),
            _ => (Level::Product, Prefix::Minus),
        };
        let operand = self.above(level, prefixes + 1)?;
        Ok(Expr {
            span: node.span.to(operand.span),
            kind: ExprKind::Prefix(prefix, Box::new(operand)),
        })
    }

    fn repeat(&mut self, body: Expr) -> Parsed<Expr> {
        let mut node = self.0.next().expect("the caller has seen it");
        let repeat = match node.rule {
            Rule::optional => Repeat::Optional,
            Rule::more => Repeat::OnceOrMore,
            _ => Repeat::Times(expression(node.part())?, optional(node.next())?),
        };
        Ok(Expr {
            span: body.span.to(node.span),
            kind: ExprKind::Repeat(Box::new(body), Box::new(repeat)),
        })
    }
}

fn too_many_prefixes(span: Span) -> SyntaxError {
    let message = format!("more than {NESTING} operators apply to one value");
    SyntaxError::new(span, message, "leave out those that cancel each other")
}

fn infix(text: &str) -> (Level, Operator) {
    let compare = |comparison| (Level::Comparison, Operator::Compare(comparison));
    match text {
        "or" => (Level::Or, Operator::Or),
        "and" => (Level::And, Operator::And),
        "<" => compare(Comparison::Less),
        "<=" => compare(Comparison::AtMost),
        "==" => compare(Comparison::Equal),
        "!=" => compare(Comparison::Unequal),
        ">=" => compare(Comparison::AtLeast),
        ">" => compare(Comparison::Greater),
        "in" => (Level::Comparison, Operator::In),
        "@" => (Level::At, Operator::At),
        "|" => (Level::Union, Operator::Union),
        "&" => (Level::Intersection, Operator::Intersection),
        ".." => (Level::Range, Operator::Range),
        "+" => (Level::Sum, Operator::Add),
        "-" => (Level::Sum, Operator::Subtract),
        "*" => (Level::Product, Operator::Multiply),
        "/" => (Level::Product, Operator::Divide),
        _ => (Level::Product, Operator::Remainder),
    }
}
