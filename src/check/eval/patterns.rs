//! Building patterns, within the limit on their size.

use std::sync::Arc;

use super::{Eval, Evaluator};
use crate::check::program::Expr;
use crate::check::report::{At, Fault};
use crate::check::value::Value;
use crate::model::{Pattern, limits};
use crate::syntax::tree::Repeat;

/// Repeats and groups inside one another.
const DEPTH: usize = 2 * limits::PATTERN_CELLS;

impl Evaluator<'_> {
    pub(super) fn repeat(&mut self, at: At, body: &Expr, repeat: &Repeat<Expr>) -> Eval<Value> {
        let body = Box::new(Arc::unwrap_or_clone(self.eval(body)?.pattern()));
        let (min, max) = match repeat {
            Repeat::Optional => (0, Some(1)),
            Repeat::OnceOrMore => (1, None),
            Repeat::Times(min, max) => {
                let min = self.number(min)?;
                let max = self.optional(max.as_ref())?.map_or(min, Value::number);
                if min < 0 || max < min.max(1) {
                    let help = "write `{n}` with n at least 1, or `{a,b}` with a from 0 to b";
                    return Err(
                        at.fault("this is not a number of times that a pattern can repeat", help)
                    );
                }
                let narrow = |times| u32::try_from(times).map_err(|_| too_long(at));
                (narrow(min)?, Some(narrow(max)?))
            }
        };
        bounded(Pattern::Repeat { body, min, max }, at)
    }
}

/// The patterns one after another, or as alternatives.
pub fn join(parts: Vec<Value>, either: bool, at: At) -> Eval<Value> {
    if parts.len() > limits::PATTERN_CELLS {
        return Err(too_long(at));
    }
    let parts = parts.into_iter().map(|part| Arc::unwrap_or_clone(part.pattern())).collect();
    bounded(if either { Pattern::Either(parts) } else { Pattern::Sequence(parts) }, at)
}

fn bounded(pattern: Pattern, at: At) -> Eval<Value> {
    let (cells, depth) = shape(&pattern);
    if cells > limits::PATTERN_CELLS || depth > DEPTH {
        return Err(too_long(at));
    }
    Ok(Value::Pattern(Arc::new(pattern)))
}

fn too_long(at: At) -> Fault {
    let message =
        format!("written out, this pattern has more than {} cells", limits::PATTERN_CELLS);
    at.fault(message, "limit a long stretch with `run`, or split the pattern")
}

/// Its cells when written out, and its depth.
fn shape(pattern: &Pattern) -> (usize, usize) {
    match pattern {
        Pattern::Cell { .. } => (1, 1),
        Pattern::Sequence(parts) | Pattern::Either(parts) => parts
            .iter()
            .map(shape)
            .fold((0, 0), |all, part| (all.0 + part.0, all.1.max(part.1 + 1))),
        Pattern::Repeat { body, min, max } => {
            let (cells, depth) = shape(body);
            (cells.saturating_mul(max.unwrap_or(*min) as usize), depth + 1)
        }
    }
}

/// Roughly the work of copying it.
pub fn size(pattern: &Pattern) -> usize {
    2 + match pattern {
        Pattern::Cell { days, .. } => days.size(),
        Pattern::Sequence(parts) | Pattern::Either(parts) => parts.iter().map(size).sum(),
        Pattern::Repeat { body, .. } => size(body),
    }
}
