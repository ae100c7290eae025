//! Choosing shifts by their times.

use super::functions::Arguments;
use super::{Eval, Evaluator};
use crate::check::functions::{Constant, Selector};
use crate::check::report::At;
use crate::check::value::Value;
use crate::model::{Interval, Outline, Selection, ShiftId, ShiftSet, Timing};

impl Evaluator<'_> {
    pub(super) fn select(
        &mut self,
        selector: Selector,
        mut given: Arguments,
        at: At,
    ) -> Eval<ShiftSet> {
        let work = self.constant(Constant::Work, at)?.shifts();
        match selector {
            Selector::LongerThan | Selector::PaidOver => self.need_length(work, at)?,
            _ => self.need_clock(work, at)?,
        }
        let length = match given.required() {
            Value::Pair(start, end) => {
                let times = Interval { start, end };
                let least = given.optional().map_or(1, Value::number).max(1);
                let selection = match selector {
                    Selector::Starting => Selection::Starting(times),
                    Selector::Ending => Selection::Ending(times),
                    _ => Selection::Overlapping(times, least),
                };
                return Ok(self.selected(selection, at)? | self.round_in(selection, at)?);
            }
            length => length.number(),
        };
        let shifts = &self.shifts;
        let passes = |&shift: &ShiftId| match selector {
            _ if shifts.all[shift].is_chosen() => false,
            Selector::LongerThan => shifts.length(shift) > length,
            Selector::PaidOver => shifts.paid(shift) > length,
            Selector::SpanOver => shifts.span(shift) > length,
            _ => shifts.span(shift) - shifts.paid(shift) < length,
        };
        let declared: ShiftSet = work.iter().filter(passes).collect();
        let selection = match selector {
            Selector::PaidOver => Selection::PaidOver(length),
            Selector::BreakUnder => Selection::BreakUnder(length),
            _ => Selection::LongerThan(length),
        };
        Ok(declared | self.variants_in(selection, at)? | self.round_in(selection, at)?)
    }

    /// The duties that it holds for, with their combinations. A round is none of them.
    pub(super) fn selected(&mut self, selection: Selection, at: At) -> Eval<ShiftSet> {
        let declared = self.shifts.select(|timing| match timing {
            Timing::Clock { start, end, unpaid } => {
                selection.holds(Outline { start, end, paid: end - start - unpaid })
            }
            _ => false,
        });
        Ok(declared | self.variants_in(selection, at)?)
    }

    /// If it splits a variant, that is noted, and the answer does not matter.
    fn variants_in(&mut self, selection: Selection, at: At) -> Eval<ShiftSet> {
        self.spend(self.shifts.all.len(), at)?;
        if let Some(&(_, known)) = self.shifts.selected.iter().find(|it| it.0 == selection) {
            return Ok(known);
        }
        let mut chosen = ShiftSet::EMPTY;
        for shift in self.shifts.work.iter() {
            let Some(variant) = self.shifts.all[shift].variant() else { continue };
            let verdicts: Vec<bool> = variant.outlines().map(|it| selection.holds(it)).collect();
            if verdicts.contains(&true) {
                chosen.insert(shift);
                if verdicts.contains(&false) && !self.splits.contains(&selection) {
                    self.splits.push(selection);
                }
            }
            self.spend(self.shifts.outlines / 4 + self.shifts.selected.len(), at)?;
        }
        if self.shifts.outlines > 0 {
            self.shifts.selected.push((selection, chosen));
        }
        Ok(chosen)
    }
}
