//! From the match of a statement about places, visits or someone's rounds to its tree.

use super::expression::{expression, optional};
use super::pairs::{Node, Rule};
use super::statement::{only_one, period};
use super::tree::{Expr, Route, Visit};
use super::{Parsed, SyntaxError};

/// The keyword is already read.
pub fn route(mut node: Node) -> Parsed<Route<Expr>> {
    if node.rule == Rule::way {
        let mut next = || expression(node.second());
        return Ok(Route::Travel { from: next()?, to: next()?, takes: next()? });
    }
    let first = expression(node.part())?;
    Ok(match node.rule {
        Rule::place => {
            let east = optional(node.after(Rule::AT))?;
            Route::Place { name: first, point: east.zip(optional(node.next())?) }
        }
        Rule::speed => Route::Speed { distance: first, per: expression(node.second())? },
        Rule::base => Route::Base(first),
        Rule::available => Route::Available { times: first, on: optional(node.after(Rule::ON))? },
        _ => Route::Visit(visit(first, node)?),
    })
}

fn visit(client: Expr, node: Node) -> Parsed<Visit<Expr>> {
    let [mut lasts, mut starts, mut on, mut by, mut load, mut times, mut cost] =
        [const { None }; 7];
    let mut per = None;
    for mut clause in node {
        let keyword = clause.part();
        let slot = match keyword.rule {
            Rule::PER => {
                only_one(&mut per, (keyword.span, period(clause)?), &keyword)?;
                continue;
            }
            Rule::LASTS => &mut lasts,
            Rule::STARTS => &mut starts,
            Rule::ON => &mut on,
            Rule::BY => &mut by,
            Rule::LOAD => &mut load,
            Rule::TIMES => &mut times,
            _ => &mut cost,
        };
        only_one(slot, expression(clause.part())?, &keyword)?;
    }
    if let (Some((span, _)), None) = (&per, &times) {
        let help = "write it like `times 3 per week`";
        return Err(SyntaxError::new(*span, "this does not say how often in each period", help));
    }
    let Some(lasts) = lasts else {
        let message = "this visit does not say how long it lasts";
        return Err(SyntaxError::new(client.span, message, "add something like `lasts 30min`"));
    };
    Ok(Visit { client, lasts, starts, on, by, load, times, per: per.map(|it| it.1), cost })
}
