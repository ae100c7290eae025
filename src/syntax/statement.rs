//! From the match of one statement to its tree. Blocks are left empty, for the parser to fill.

use super::expectation::expectation;
use super::expression::{expression, optional};
use super::literal::name;
use super::pairs::{Node, Rule};
use super::route::route;
use super::tree::{
    self, Clause, Constraint, File, Growth, Name, Parameter, Pay, Period, Price, Shift, Side,
    Staff, StatementKind as Kind, Term,
};
use super::{Parsed, SyntaxError};
use crate::diagnostic::quoted;

pub fn statement(mut node: Node) -> Parsed<Kind> {
    let keyword = node.part();
    let body = Vec::new();
    Ok(match node.rule {
        Rule::language => Kind::Language(expression(node.part())?),
        Rule::import => {
            let path = node.by_ref().take_while(|part| part.rule != Rule::AS).map(name);
            Kind::Use {
                path: path.collect::<Parsed<_>>()?,
                alias: node.next().map(name).transpose()?,
            }
        }
        Rule::extend => Kind::Extend(name(node.part())?),
        Rule::horizon => Kind::Horizon {
            days: expression(node.part())?,
            zone: optional(node.after(Rule::ZONE))?,
        },
        Rule::skill => Kind::Skills(node.map(expression).collect::<Parsed<_>>()?),
        Rule::shift => Kind::Shift(Box::new(Shift {
            name: expression(node.part())?,
            clock: optional(node.accept(Rule::expr))?,
            lasts: optional(node.after(Rule::LASTS))?,
            unpaid: optional(node.after(Rule::UNPAID))?,
        })),
        Rule::grid => {
            Kind::Period { length: expression(node.part())?, wraps: node.next().is_some() }
        }
        Rule::design_head => Kind::Design {
            name: expression(node.part())?,
            round: keyword.rule == Rule::ROUND,
            body,
        },
        Rule::place | Rule::speed | Rule::way | Rule::visit | Rule::base | Rule::available => {
            Kind::Route(Box::new(route(node)?))
        }
        Rule::starts | Rule::works | Rule::stretch | Rule::block | Rule::hours | Rule::load => {
            Kind::Term(Box::new(term(node)?))
        }
        Rule::pay => Kind::Pay(Box::new(pay(node)?)),
        Rule::combination => Kind::Combination {
            name: expression(node.part())?,
            parts: node.map(expression).collect::<Parsed<_>>()?,
        },
        Rule::leave => Kind::Leave {
            name: expression(node.part())?,
            credit: optional(node.after(Rule::CREDITS))?,
        },
        Rule::weekend => Kind::Weekend(expression(node.part())?),
        Rule::define => define(&keyword, node)?,
        Rule::rule_head => Kind::Rule(tree::Rule {
            contract: keyword.rule == Rule::CONTRACT,
            name: name(node.part())?,
            parameters: node.next().map_or(Ok(Vec::new()), parameters)?,
            body,
        }),
        Rule::staff => Kind::Staff(Box::new(staff(&keyword, node)?)),
        Rule::history => {
            Kind::History { who: expression(node.part())?, days: optional(node.nth(1))? }
        }
        Rule::history_from => Kind::HistoryFrom(file(node.second(), &mut node)?),
        Rule::for_rows => Kind::ForRows {
            name: name(node.part())?,
            grid: node.second().rule == Rule::GRID,
            file: file(node.part(), &mut node)?,
            columns: parameters(node.part())?,
            across: node.after(Rule::ACROSS).map(parameters).transpose()?,
            body,
        },
        Rule::for_each => {
            Kind::ForEach { name: name(node.part())?, items: expression(node.second())?, body }
        }
        Rule::for_staff => Kind::ForStaff { who: expression(node.part())?, body },
        Rule::branch => Kind::If(vec![(Some(expression(node.part())?), body)]),
        Rule::apply => Kind::Apply {
            call: expression(node.part())?,
            price: node.after(Rule::COST).map(price).transpose()?.map(Box::new),
        },
        Rule::grant => {
            Kind::Grant { leave: expression(node.part())?, days: expression(node.second())? }
        }
        Rule::weight => Kind::Weight(expression(node.part())?),
        Rule::carry => {
            Kind::Carry { measure: expression(node.part())?, value: expression(node.second())? }
        }
        Rule::test_head => Kind::Test { name: name(node.part())?, body },
        Rule::row => Kind::Row { who: expression(node.part())?, days: optional(node.nth(1))? },
        Rule::expect => Kind::Expect(Box::new(expectation(node)?)),
        Rule::error => Kind::Error(expression(node.part())?),
        _ => Kind::Constraint(Constraint {
            hard: matches!(keyword.rule, Rule::REQUIRE | Rule::FORBID),
            ban: matches!(keyword.rule, Rule::FORBID | Rule::AVOID),
            subject: expression(node.part())?,
            clauses: node.map(|part| Ok((part.span, clause(part)?))).collect::<Parsed<_>>()?,
        }),
    })
}

fn define(keyword: &Node, mut node: Node) -> Parsed<Kind> {
    let implied = |text: &str| Some(Name { span: keyword.span, text: text.into(), quoted: false });
    Ok(Kind::Define {
        name: name(node.part())?,
        annotation: match keyword.rule {
            Rule::SHIFTS => implied("Shifts"),
            Rule::DAYS => implied("Days"),
            Rule::PATTERN => implied("Pattern"),
            Rule::GROUP => implied("Staff"),
            _ => node.accept(Rule::name).map(name).transpose()?,
        },
        value: expression(node.second())?,
    })
}

fn file(path: Node, rest: &mut Node) -> Parsed<File> {
    Ok(File { path: name(path)?, sheet: rest.after(Rule::SHEET).map(name).transpose()? })
}

fn parameters(node: Node) -> Parsed<Vec<Parameter>> {
    let parameter = |mut node: Node| {
        Ok(Parameter {
            name: name(node.part())?,
            annotation: name(node.second())?,
            default: optional(node.accept(Rule::expr))?,
            header: node.after(Rule::FROM).map(name).transpose()?,
        })
    };
    node.filter(|part| part.rule == Rule::parameter).map(parameter).collect()
}

fn term(mut node: Node) -> Parsed<Term<tree::Expr>> {
    let first = expression(node.part())?;
    let every = optional(node.after(Rule::EVERY))?;
    Ok(match node.rule {
        Rule::starts => Term::Starts { times: first, every },
        Rule::works => {
            let breaks = node.skip(1).map(expression).collect::<Parsed<_>>()?;
            Term::Works { work: first, every, breaks }
        }
        Rule::stretch => Term::Stretch(first),
        Rule::load => Term::Load(first),
        Rule::block => Term::Block(first),
        _ => Term::Open { times: first, on: optional(node.after(Rule::ON))? },
    })
}

fn pay(mut node: Node) -> Parsed<Pay> {
    let (amount, per) = (expression(node.part())?, optional(node.after(Rule::PER))?);
    Ok(Pay {
        price: Price { span: node.span, amount, per, growth: Growth::Linear, side: None },
        travel: node.after(Rule::OF).is_some(),
        shifts: optional(node.after(Rule::FOR))?,
        skills: optional(node.after(Rule::AS))?,
        on: optional(node.after(Rule::ON))?,
    })
}

fn staff(first: &Node, mut node: Node) -> Parsed<Staff> {
    let (name, contract) = (expression(node.part())?, optional(node.accept(Rule::reference))?);
    let mut staff =
        Staff { name, contract, seats: None, skills: Vec::new(), from: None, until: None };
    for mut part in node {
        let keyword = part.part();
        if part.rule == Rule::skills {
            for mut ability in part {
                staff
                    .skills
                    .push((expression(ability.part())?, optional(ability.after(Rule::COST))?));
            }
        } else if part.rule == Rule::seats {
            only_one(&mut staff.seats, expression(part.second())?, &keyword)?;
        } else {
            let date = if part.rule == Rule::joins { &mut staff.from } else { &mut staff.until };
            only_one(date, expression(part.part())?, &keyword)?;
        }
    }
    match (first.rule, &staff.seats) {
        (Rule::POOL, None) => Err(SyntaxError::new(
            staff.name.span,
            "this pool does not say how many people it has",
            "add the most that can work on one day, as in `up to 100`",
        )),
        (Rule::STAFF, Some(seats)) => Err(SyntaxError::new(
            seats.span,
            "`staff` declares one person",
            "for several without names, write `pool`",
        )),
        _ => Ok(staff),
    }
}

pub fn only_one<T>(slot: &mut Option<T>, value: T, keyword: &Node) -> Parsed<()> {
    slot.replace(value).map_or(Ok(()), |_| {
        let message =
            format!("{} repeats or contradicts what comes before it", quoted(keyword.text));
        Err(SyntaxError::new(keyword.span, message, "keep one of the two"))
    })
}

fn clause(mut node: Node) -> Parsed<Clause> {
    let keyword = node.part();
    Ok(match node.rule {
        Rule::during => {
            Clause::During { times: expression(node.part())?, at: keyword.rule == Rule::AT }
        }
        Rule::on => Clause::On(expression(node.part())?),
        Rule::cost => Clause::Cost(node.map(price).collect::<Parsed<_>>()?),
        Rule::opening => Clause::Opening(expression(node.part())?),
        Rule::closed => {
            let only = node.next().map(|word| word.rule);
            Clause::Closed { start: only != Some(Rule::END), end: only != Some(Rule::START) }
        }
        Rule::averaged => {
            node.part();
            Clause::Averaged(period(node)?)
        }
        _ => Clause::Per(period(node)?),
    })
}

pub fn period(mut node: Node) -> Parsed<Period<tree::Expr>> {
    let sliding = node.accept(Rule::ANY_).is_some();
    let mut length = node.part();
    let count = optional(length.accept(Rule::expr))?;
    let word = length.next().map_or(length.text, |unit| unit.text);
    let (weeks, from) = (word.starts_with("week"), optional(node.after(Rule::FROM))?);
    match (word, count, from) {
        (_, Some(count), from) if sliding => Ok(Period::Sliding { count, weeks, from }),
        ("weekend", _, None) => Ok(Period::Weekend),
        ("month", _, None) => Ok(Period::Month),
        ("year", _, None) => Ok(Period::Year),
        ("weekend" | "month" | "year", _, Some(from)) => Err(SyntaxError::new(
            from.span,
            format!("`per {word}` cannot start at a date"),
            "only periods of days or weeks can, as in `per 52 weeks from 2027-04-05`",
        )),
        (_, count, from) => Ok(Period::Fixed { count, weeks, from }),
    }
}

fn price(mut node: Node) -> Parsed<Price> {
    let amount = expression(node.part())?;
    let (mut per, mut growth, mut side) = (None, None, None);
    while let Some(word) = node.next() {
        match word.rule {
            Rule::BELOW => only_one(&mut side, Side::Below, &word),
            Rule::ABOVE => only_one(&mut side, Side::Above, &word),
            Rule::SQUARED => only_one(&mut growth, Growth::Squared, &word),
            Rule::ONCE => only_one(&mut growth, Growth::Once, &word),
            _ => only_one(&mut per, expression(node.part())?, &word),
        }?;
    }
    Ok(Price { span: node.span, amount, per, growth: growth.unwrap_or(Growth::Linear), side })
}
