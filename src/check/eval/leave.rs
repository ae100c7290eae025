//! Leave. It becomes plain hard rules, so that a conflict can name the line that granted it.

use super::blame::Effect;
use super::days::union;
use super::rules::Draft;
use super::scopes::When;
use super::{Eval, Evaluator};
use crate::check::program::Expr;
use crate::check::report::At;
use crate::model::{
    DaySet, Measure, Origin, OriginId, Penalty, Scope, Selection, ShiftId, ShiftSet,
};

fn hard(at: At, origin: OriginId, scope: Scope, on: DaySet) -> Draft {
    Draft { at, origin, when: When { scope, on, scale: 1 }, penalties: [Some(Penalty::Hard); 2] }
}

impl Evaluator<'_> {
    pub(super) fn grant(&mut self, at: At, leave: &Expr, days: &Expr) -> Eval {
        let set = self.eval(leave)?.shifts();
        let Some(leave) =
            self.shifts.single(set).filter(|&shift| self.shifts.leave.contains(shift))
        else {
            let help = "declare one, as in `leave Vacation credits 8h`; for a plain day off, write `require off on ...`";
            return Err(leave.at.fault("only one kind of leave can be granted", help));
        };
        let on = self.days_or_all(Some(days))?;
        let draft = hard(at, self.origin(at)?, Scope::DAY, on);
        self.give_leave(draft, leave)
    }

    /// The person is on leave on the draft's days, and no shift of the day before runs into them.
    pub(super) fn give_leave(&mut self, draft: Draft, leave: ShiftId) -> Eval {
        let (person, on) = (self.person(), &draft.when.on);
        let days: Vec<_> = self.days_in(on).collect();
        self.spend(8 * days.len(), draft.at)?;
        for day in days {
            self.terms[person].granted.entry(day).or_default().push(leave);
        }
        self.add_range(
            &draft,
            Measure::Count(ShiftSet::one(leave)),
            (Some(1), None),
            None,
            Effect::Applies,
        )?;

        let overnight = self.selected(Selection::Overnight, draft.at)?;
        let eves = on.within(1..self.horizon.days + 1).filter(|&day| !on.contains(day - 1));
        let eves: Vec<_> = eves.map(|day| day - 1).collect();
        self.terms[person].outings.eves.extend(&eves);
        let eves: Vec<_> = eves.into_iter().map(DaySet::one).collect();
        if overnight.is_empty() || eves.is_empty() {
            return Ok(());
        }
        let eve = hard(draft.at, draft.origin, Scope::Horizon, union(eves));
        self.add_range(&eve, Measure::Count(overnight), (None, Some(0)), None, Effect::Applies)
    }

    pub(super) fn forbid_other_leave(&mut self) -> Eval {
        for leave in self.shifts.leave.iter() {
            let name = &self.shifts.all[leave].name;
            let place = self.shifts.names[name].1.clone();
            let name = format!("{name} only where it is granted").into();
            let origin = self.add_origin(Origin { name, place, ..Origin::default() });
            self.note(origin, Effect::Applies);
            for person in self.staff.ids() {
                let granted =
                    self.terms[person].granted.iter().filter(|(_, kinds)| kinds.contains(&leave));
                let others = !&union(granted.map(|(&day, _)| DaySet::one(day)).collect());
                let draft = hard(self.program.horizon, origin, Scope::Horizon, others);
                self.context.person = Some(person);
                self.add_range(
                    &draft,
                    Measure::Count(ShiftSet::one(leave)),
                    (None, Some(0)),
                    None,
                    Effect::Applies,
                )?;
            }
        }
        Ok(())
    }
}
