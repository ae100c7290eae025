//! The measures of rest, and those that look a fixed time ahead from each duty.

use super::functions::Arguments;
use super::{Eval, Evaluator};
use crate::check::functions::Constant;
use crate::check::report::At;
use crate::check::types::Kind;
use crate::check::value::Value;
use crate::model::{Ahead, DAY, Day, Gaps, Measure, Minutes, Scope};

/// The longest time that `next:` or the length of a rest may give.
const LONGEST: Minutes = 1_000 * DAY;

impl Evaluator<'_> {
    pub(super) fn rest(&mut self, kind: Kind, mut given: Arguments, at: At) -> Eval<Measure> {
        let work = self.constant(Constant::Work, at)?.shifts();
        self.need_clock(work, at)?;
        let [first, second, third] = [(); 3].map(|()| given.optional());
        let shifts = |given: Option<Value>| given.map_or(work, Value::shifts) & work;
        let length = |given: Option<Value>| given.map(|it| length(it, 0, at)).transpose();
        Ok(match (kind, first, second) {
            (Kind::LongestRest, None, _) => Measure::LongestRest,
            (Kind::LongestRest, Some(next), _) => self.ahead(next, Ahead::LongestRest, at)?,
            (Kind::RestAhead, pieces, Some(next)) => {
                self.ahead(next, Ahead::TotalRest { pieces: length(pieces)?.unwrap_or(0) }, at)?
            }
            (Kind::Rests, under, at_least) => Measure::Rests(Gaps {
                after: shifts(third),
                at_least: length(at_least)?,
                under: length(under)?,
                day_off: given.optional().is_some_and(Value::truth),
            }),
            (_, after, before) => Measure::Rest {
                after: shifts(after),
                before: shifts(before),
                matching: third.map(Value::pattern),
            },
        })
    }

    pub(super) fn ahead(&self, next: Value, of: Ahead, at: At) -> Eval<Measure> {
        self.need_clock(self.shifts.work, at)?;
        Ok(Measure::Ahead { span: length(next, 1, at)?, of })
    }
}

fn length(given: Value, least: Minutes, at: At) -> Eval<Minutes> {
    Some(given.number()).filter(|length| (least..=LONGEST).contains(length)).ok_or_else(|| {
        let message = format!("a time here must lie between `{least}min` and `{}h`", LONGEST / 60);
        at.fault(message, "write something like `24h`")
    })
}

/// For a claim with `next:`, windows that hold every day on which a duty can start in that time,
/// however late the first starts and whatever the clocks do.
pub fn scope_ahead(claim: &Value) -> Option<Scope> {
    let Value::Arms(arms) = claim else { return None };
    let spans = arms.iter().filter_map(|arm| match arm.measure {
        Measure::Ahead { span, .. } => Some(span),
        _ => None,
    });
    let length = 1 + num_integer::div_ceil(spans.max()? + 60, DAY);
    Some(Scope::Every { length: length as Day, step: 1, first: 0 })
}
