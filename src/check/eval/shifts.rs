//! Declaring shifts, leave and skills, and selecting shifts.

use super::{Eval, Evaluator, Names};
use crate::check::limits::TEXT_BYTES;
use crate::check::program::{self, Expr};
use crate::check::report::{At, Fault};
use crate::check::value::Value;
use crate::diagnostic::quoted;
use crate::model::{
    DAY, Keyed, Minutes, Selection, Shift, ShiftId, ShiftKind, ShiftSet, SkillId, Timing, limits,
};

pub struct Shifts {
    pub all: Keyed<ShiftId, Shift>,
    pub names: Names<ShiftId>,
    /// What each one's name stands for: itself, its other variants, and the combinations that it is part of.
    pub written: Keyed<ShiftId, ShiftSet>,
    pub work: ShiftSet,
    pub leave: ShiftSet,
    /// The work with no length, and the work with no clock times.
    pub no_length: ShiftSet,
    pub no_clock: ShiftSet,
    /// The greatest `length`.
    pub longest: Minutes,
    /// The pairs of a start and a length in all designs.
    pub outlines: usize,
    /// The variants that each selection so far holds for.
    pub selected: Vec<(Selection, ShiftSet)>,
}

impl Shifts {
    pub fn new() -> Self {
        Self {
            all: [Shift { name: "off".into(), kind: ShiftKind::Off }].into_iter().collect(),
            names: Names::default(),
            written: [ShiftSet::one(ShiftId::OFF)].into_iter().collect(),
            work: ShiftSet::EMPTY,
            leave: ShiftSet::EMPTY,
            no_length: ShiftSet::EMPTY,
            no_clock: ShiftSet::EMPTY,
            longest: 0,
            outlines: 0,
            selected: Vec::new(),
        }
    }

    pub fn off(&self) -> ShiftSet {
        self.leave | ShiftSet::one(ShiftId::OFF)
    }

    pub fn any(&self) -> ShiftSet {
        self.work | self.off()
    }

    /// The duties of a combination; none for any other shift.
    pub fn parts(&self, shift: ShiftId) -> &[ShiftId] {
        match &self.all[shift].kind {
            ShiftKind::Combination(parts) => parts,
            _ => &[],
        }
    }

    /// The set without the combinations that it holds only for the sake of a part.
    pub fn plain(&self, set: ShiftSet) -> ShiftSet {
        set.iter()
            .filter(|&shift| !self.parts(shift).iter().any(|&part| set.contains(part)))
            .collect()
    }

    /// The set's members, each as its name would stand for it.
    pub fn each(&self, set: ShiftSet) -> impl Iterator<Item = ShiftSet> {
        let own = move |shift: ShiftId| self.written[shift] & set;
        let leads = move |&shift: &ShiftId| {
            self.all[shift].variant().is_none() || own(shift).iter().next() == Some(shift)
        };
        self.plain(set).iter().filter(leads).map(own)
    }

    /// The one shift that the set names. `off` names the plain day off.
    pub fn single(&self, set: ShiftSet) -> Option<ShiftId> {
        let mut members = self.plain(set).iter();
        members.next().filter(|_| set == self.off() || members.next().is_none())
    }

    /// The duties whose timing passes the test, with their combinations.
    pub fn select(&self, test: impl Fn(Timing) -> bool) -> ShiftSet {
        let passes = |shift: &Shift| matches!(shift.kind, ShiftKind::Duty(timing) if test(timing));
        let chosen = self.all.entries().filter(|(_, shift)| passes(shift));
        chosen.fold(ShiftSet::EMPTY, |set, (shift, _)| set | self.written[shift])
    }

    /// The time of day at which it starts, unless it has none or the solver chooses it.
    fn start(&self, shift: ShiftId) -> Option<Minutes> {
        match self.all[shift].variant().map(|variant| &variant.design.starts[..]) {
            Some(&[only]) => Some(only),
            _ => Some(self.clock(*self.parts(shift).first().unwrap_or(&shift))?.0),
        }
    }

    pub fn clock(&self, shift: ShiftId) -> Option<(Minutes, Minutes)> {
        match self.all[shift].kind {
            ShiftKind::Duty(Timing::Clock { start, end, .. }) => Some((start, end)),
            _ => None,
        }
    }

    /// The time on duty, breaks included; for leave, its credit.
    pub fn length(&self, shift: ShiftId) -> Minutes {
        match self.all[shift].kind {
            ShiftKind::Duty(Timing::Clock { start, end, .. }) => end - start,
            ShiftKind::Duty(Timing::Lasts(length)) | ShiftKind::Leave { credit: length } => length,
            ShiftKind::Designed(ref variant) => {
                variant.outlines().map(|outline| outline.end - outline.start).max().unwrap_or(0)
            }
            _ => self.parts(shift).iter().map(|&part| self.length(part)).sum(),
        }
    }

    /// Its `length` without unpaid time.
    pub fn paid(&self, shift: ShiftId) -> Minutes {
        match &self.all[shift].kind {
            ShiftKind::Duty(Timing::Clock { unpaid, .. }) => self.length(shift) - unpaid,
            ShiftKind::Combination(parts) => parts.iter().map(|&part| self.paid(part)).sum(),
            _ => self.length(shift),
        }
    }

    /// From the start of its first duty to the end of its last, by the clock.
    pub fn span(&self, shift: ShiftId) -> Minutes {
        let clock = |part: Option<&ShiftId>| self.clock(*part.unwrap_or(&shift));
        let ends = clock(self.parts(shift).first()).zip(clock(self.parts(shift).last()));
        ends.map_or(0, |((start, _), (_, end))| end - start)
    }
}

impl Evaluator<'_> {
    /// A name to declare.
    pub(super) fn new_name(&mut self, expr: &Expr) -> Eval<String> {
        let name = self.eval(expr)?.text();
        if name.trim().is_empty() || name.len() > TEXT_BYTES {
            let help = format!("write a name of 1 to {TEXT_BYTES} bytes");
            return Err(expr.at.fault("this name is empty or too long", help));
        }
        Ok(name.to_string())
    }

    pub(super) fn too_many(&mut self, at: At, most: usize, what: &str) -> Fault {
        self.halt(at.fault(
            format!("a model may have at most {most} {what}"),
            "merge some, or split the model",
        ))
    }

    pub(super) fn declare_skill(&mut self, expr: &Expr) -> Eval {
        let name = self.new_name(expr)?;
        if let Some((_, first)) = self.skills.get(&name) {
            // Many rows of one table may name the same skill.
            let again = self.context.row.as_ref().is_some_and(|row| row.source == first.source);
            return if again { Ok(()) } else { Err(expr.at.twice(&name, first.clone())) };
        } else if self.skills.len() == limits::SKILLS {
            return Err(self.too_many(expr.at, limits::SKILLS, "skills"));
        }
        self.skills.insert(name, (SkillId(self.skills.len() as u16), self.declared_at(expr.at)));
        Ok(())
    }

    /// A designed shift may have several `kinds`, one for each variant.
    pub(super) fn declare_shift(&mut self, expr: &Expr, kinds: Vec<ShiftKind>) -> Eval {
        let name = self.new_name(expr)?;
        if let Some((_, first)) = self.shifts.names.get(&name) {
            return Err(expr.at.twice(&name, first.clone()));
        } else if name == self.shifts.all[ShiftId::OFF].name {
            return Err(expr.at.fault("`off` is built in", "choose another name"));
        } else if self.shifts.all.len() + kinds.len() > limits::SHIFTS + 1 {
            return Err(self.too_many(expr.at, limits::SHIFTS, "shifts"));
        }
        let place = self.declared_at(expr.at);
        let shifts = &mut self.shifts;
        let add = |kind| shifts.all.push(Shift { name: name.clone(), kind });
        let added: ShiftSet = kinds.into_iter().map(add).collect();
        for shift in added.iter() {
            shifts.names.entry(name.clone()).or_insert((shift, place.clone()));
            shifts.written.push(added);
            for part in shifts.parts(shift).to_vec() {
                shifts.written[part].insert(shift);
            }
            if shifts.all[shift].is_work() { &mut shifts.work } else { &mut shifts.leave }
                .insert(shift);
            shifts.longest = shifts.longest.max(shifts.length(shift));
        }
        shifts.no_length = shifts.select(|timing| timing == Timing::Unknown);
        shifts.no_clock = shifts.select(|timing| !matches!(timing, Timing::Clock { .. }));
        Ok(())
    }

    pub(super) fn declare_duty(&mut self, at: At, shift: &program::Shift) -> Eval {
        let lasts = shift.lasts.as_ref().map(|lasts| self.day_length(lasts)).transpose()?;
        let unpaid = shift.unpaid.as_ref().map_or(Ok(0), |unpaid| self.day_length(unpaid))?;
        let (start, length) = match self.optional(shift.clock.as_ref())? {
            Some(Value::Pair(start, end)) => (Some(start), Some(end - start)),
            start => (start.map(|start| start.number() % DAY), lasts),
        };
        let timing = match (start, length) {
            (_, None) if unpaid == 0 => Timing::Unknown,
            (None, Some(length)) if unpaid <= length => Timing::Lasts(length - unpaid),
            (Some(start), Some(length)) if length == 0 || start + length > 2 * DAY => {
                return Err(at.fault(
                    "a shift must end after it starts, and by the end of the next day",
                    "check its length",
                ));
            }
            (Some(start), Some(length)) if unpaid <= length => {
                Timing::Clock { start, end: start + length, unpaid }
            }
            _ => {
                return Err(at.fault(
                    "the unpaid time is longer than the shift",
                    "check the shift's clock times or length",
                ));
            }
        };
        self.fits_grid(timing, at)?;
        self.declare_shift(&shift.name, vec![ShiftKind::Duty(timing)])
    }

    pub(super) fn declare_leave(&mut self, name: &Expr, credit: Option<&Expr>) -> Eval {
        let credit = credit.map_or(Ok(0), |credit| self.day_length(credit))?;
        self.declare_shift(name, vec![ShiftKind::Leave { credit }])
    }

    fn day_length(&mut self, expr: &Expr) -> Eval<Minutes> {
        let length = Some(self.number(expr)?).filter(|length| (0..=2 * DAY).contains(length));
        length.ok_or_else(|| {
            expr.at.fault("this must lie between `0h` and `48h`", "give the time for one day")
        })
    }

    pub(super) fn declare_combination(&mut self, name: &Expr, written: &[Expr]) -> Eval {
        if self.grid.is_some() {
            let help = "design one shift with a long break, as in `works 8h breaks 3h`";
            return Err(name.at.fault("a model with a `period` has no combinations", help));
        } else if self.rounds.routing.is_some() {
            let help = "declare the long day as one shift, with its gap as `unpaid` time";
            return Err(name.at.fault("a model with a round has no combinations", help));
        }
        let mut parts = Vec::new();
        for expr in written {
            let text = self.eval(expr)?.text();
            let part = self.shifts.names.get(&*text).map(|found| found.0);
            let part = part
                .ok_or_else(|| self.unknown(expr.at, "shift", &text, self.shifts.names.keys()))?;
            if !matches!(self.shifts.all[part].kind, ShiftKind::Duty(_)) || parts.contains(&part) {
                let message = format!("{} cannot be a part of this combination", quoted(&text));
                return Err(expr.at.fault(message, "list plain shifts, each once"));
            }
            parts.push(part);
        }
        if parts.iter().all(|&part| self.shifts.clock(part).is_some()) {
            parts.sort_by_key(|&part| self.shifts.clock(part));
        }
        for pair in parts.windows(2) {
            if let (Some((_, end)), Some((start, _))) =
                (self.shifts.clock(pair[0]), self.shifts.clock(pair[1]))
                && start < end
            {
                let message = format!(
                    "{} and {} overlap",
                    self.shift_name(pair[0]),
                    self.shift_name(pair[1])
                );
                return Err(name
                    .at
                    .fault(message, "declare the long day as a shift with its own clock times"));
            }
        }
        self.declare_shift(name, vec![ShiftKind::Combination(parts)])
    }

    pub(super) fn earliest_start(&self, shifts: ShiftSet, at: At) -> Eval<Minutes> {
        let shifts = self.shifts.plain(shifts) & self.shifts.work;
        self.need_clock(shifts, at)?;
        if let Some(shift) = shifts.iter().find(|&shift| self.shifts.start(shift).is_none()) {
            let message = format!("{} has no set start", self.shift_name(shift));
            let help = "leave it out of these shifts, or leave this rule out; in place of a library's `all`, apply its other rules one by one";
            return Err(at.fault(message, help));
        }
        let starts = shifts.iter().filter_map(|shift| self.shifts.start(shift));
        starts.min().ok_or_else(|| {
            at.fault("none of these shifts has a start", "give it a shift of `work`")
        })
    }

    /// Fails if one of the shifts has no clock times.
    pub(super) fn need_clock(&self, shifts: ShiftSet, at: At) -> Eval {
        (shifts & self.shifts.no_clock).iter().next().map_or(Ok(()), |shift| {
            let message = format!(
                "this needs clock times, and the shift {} has none",
                self.shift_name(shift)
            );
            Err(at.fault(message, "declare them after the shift's name, as in `07:00-15:30`"))
        })
    }

    /// Fails if one of the shifts has no length.
    pub(super) fn need_length(&self, shifts: ShiftSet, at: At) -> Eval {
        (self.shifts.plain(shifts) & self.shifts.no_length).iter().next().map_or(Ok(()), |shift| {
            let message =
                format!("this needs a length, and the shift {} has none", self.shift_name(shift));
            Err(at.fault(
                message,
                "declare one after the shift's name, as in `lasts 8h` or `07:00-15:30`",
            ))
        })
    }
}
