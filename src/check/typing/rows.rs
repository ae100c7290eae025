//! Days that are written out one after another, in a history or a test's roster.

use super::Typer;
use crate::check::program::Row;
use crate::check::types::Type;
use crate::syntax::tree::{self, ExprKind, Operator, Repeat};

impl<'t> Typer<'t> {
    pub(super) fn row(&mut self, days: Option<&'t tree::Expr>) -> Option<Row> {
        let Some(days) = days else { return Some(Row::Sequence(Vec::new())) };
        match &days.kind {
            ExprKind::Chain(first, rest) if rest[0].0 == Operator::Then => {
                let parts = std::iter::once(&**first).chain(rest.iter().map(|(_, part)| part));
                parts.map(|part| self.row(Some(part))).collect::<Option<_>>().map(Row::Sequence)
            }
            ExprKind::Repeat(body, repeat) => match &**repeat {
                Repeat::Times(times, None) => Some(Row::Repeat(
                    Box::new(self.row(Some(body))?),
                    self.expect(times, Type::Int)?,
                )),
                _ => {
                    let help = "write it like `Night{3}` or `(Early{5} off{2}){4}`";
                    self.error(days.span, "these days repeat no fixed number of times", help)
                }
            },
            _ => self.expect(days, Type::Shifts).map(Row::Day),
        }
    }
}
