//! Where each rule and each fault came from, and which rules have nothing to apply to.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Eval, Evaluator};
use crate::check::limits;
use crate::check::program::{Action, Block, Item, ItemId};
use crate::check::report::{At, Fault};
use crate::diagnostic::{Diagnostic, quoted};
use crate::model::{Keyed, Origin, OriginId, Place};
use crate::syntax::one_line;

/// Faults after which evaluation stops, counting repeats of one that is already reported.
const FAULTS: usize = 20_000;

/// Rows that one warning lists.
const LISTED: usize = 8;

#[derive(Default)]
pub struct Blame {
    pub origins: Keyed<OriginId, Origin>,
    effects: Keyed<OriginId, Effect>,
    /// By statement, trace and row.
    known: FxHashMap<(At, Vec<At>, Option<Place>), OriginId>,
    texts: FxHashMap<At, Arc<str>>,
    reported: FxHashSet<(At, String, Option<Place>)>,
    pub faults: usize,
    /// The rules and contracts that were applied to anything.
    pub entered: FxHashSet<ItemId>,
}

/// The most that a rule came to, of all the times that it was reached.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Effect {
    Unknown,
    Nobody,
    NoDay,
    NoShift,
    /// It wishes for leave, which only `grant` gives.
    OnlyLeave,
    Applies,
}

impl Evaluator<'_> {
    /// Reports a fault, with the way that led to it.
    pub(super) fn settle(&mut self, outcome: Eval) {
        let (Err(fault), false) = (outcome, self.halted) else { return };
        let context = &self.context;
        if self.blame.reported.insert((fault.at, fault.message.clone(), context.row.clone())) {
            self.report.add_error(|report| {
                let trace: Vec<_> =
                    context.trace.iter().rev().map(|&at| report.place(at)).collect();
                let (hired, row) = match &context.hired {
                    Some((at, row)) => (Some(report.place(*at)), row),
                    None => (None, &context.row),
                };
                let others = hired.iter().map(|place| ("for this person", place));
                let others = others.chain(row.iter().map(|place| ("for this row", place)));
                let error = report.describe(&fault).with_trace(&trace, &report.sources);
                others.fold(error, |error, (note, place)| {
                    error.with_note(note, place, &report.sources)
                })
            });
        }
        self.blame.faults += 1;
        self.halted = self.report.full() || self.blame.faults >= FAULTS;
    }

    /// Reports a fault that shows only after its row was read.
    pub(super) fn settle_for(&mut self, row: Option<Place>, fault: Fault) {
        let outer = std::mem::replace(&mut self.context.row, row);
        self.settle(Err(fault));
        self.context.row = outer;
    }

    /// The row that is being read, or else the place itself.
    pub(super) fn declared_at(&self, at: At) -> Place {
        self.context.row.clone().unwrap_or_else(|| self.report.place(at))
    }

    /// The origin of the rule at `at`, as it is reached now.
    pub(super) fn origin(&mut self, at: At) -> Eval<OriginId> {
        self.spend(self.context.trace.len(), at)?;
        let Self { blame, context, report, .. } = self;
        let key = (at, context.trace.clone(), context.row.clone());
        if let Some(&origin) = blame.known.get(&key) {
            return Ok(origin);
        }
        let name =
            context.title.clone().or_else(|| context.rule_title.clone()).unwrap_or_else(|| {
                blame.texts.entry(at).or_insert_with(|| one_line(report.text(at)).into()).clone()
            });
        let citation = context.citation.clone();
        let name = citation.as_ref().map_or(name.clone(), |it| format!("{name} [{it}]").into());
        let trace = context.trace.iter().rev().map(|&at| report.place(at)).collect();
        let (place, row) = (report.place(at), context.row.clone());
        let origin = self.add_origin(Origin { name, citation, place, trace, row, wage: false });
        self.blame.known.insert(key, origin);
        self.spend(20 + 10 * self.context.trace.len(), at)?;
        Ok(origin)
    }

    pub(super) fn add_origin(&mut self, origin: Origin) -> OriginId {
        self.blame.effects.push(Effect::Unknown);
        self.blame.origins.push(origin)
    }

    pub(super) fn note(&mut self, origin: OriginId, effect: Effect) {
        self.blame.effects[origin] = self.blame.effects[origin].max(effect);
    }

    /// Notes that the block was reached for nobody.
    pub(super) fn note_nobody(&mut self, block: &Block) -> Eval {
        for statement in &block.statements {
            self.spend(5, statement.at)?;
            match &statement.action {
                Action::ForEach { body, .. } | Action::ForRows { body, .. } => {
                    self.note_nobody(body)?
                }
                Action::If(branches) => {
                    branches.iter().try_for_each(|(_, body)| self.note_nobody(body))?
                }
                Action::Constraint(_)
                | Action::Pay(_)
                | Action::Apply { .. }
                | Action::Grant { .. } => {
                    let origin = self.origin(statement.at)?;
                    self.note(origin, Effect::Nobody);
                }
                _ => {}
            }
        }
        Ok(())
    }

    /// Counts one more rule in the model.
    pub(super) fn count_rule(&mut self, at: At) -> Eval {
        self.rules += 1;
        if self.rules <= limits::RULES {
            return Ok(());
        }
        let message =
            format!("this model has more than {} rules, counting each person's", limits::RULES);
        Err(self.halt(
            at.fault(message, "instead of a loop over days, write one rule with `on` or `per day`"),
        ))
    }

    pub(super) fn warn_of_idle_rules(&mut self) {
        let horizon = self.program.horizon;
        if self.staff.is_empty() {
            self.report.warn(
                horizon,
                "this model has no staff",
                "declare someone, as in `staff Ada`",
            );
        }
        if self.shifts.work.is_empty() {
            self.report.warn(
                horizon,
                "this model has no shift",
                "declare one, as in `shift Early 07:00-15:30`",
            );
        }
        for &item in self.program.names.values().filter(|_| !self.program.test) {
            if let Item::Rule(rule) = &self.program.items[item]
                && !self.blame.entered.contains(&item)
            {
                let name = quoted(&rule.name);
                let (message, help) = match rule.contract {
                    true => (
                        format!("nobody has the contract {name}"),
                        "give it to someone, or remove it",
                    ),
                    false => (
                        format!("the rule {name} is never applied"),
                        "use it with `apply`, or remove it",
                    ),
                };
                self.report.warn(rule.at, &message, help);
            }
        }
        // An `apply` that was reached both for nobody and for somebody has no effect of its own.
        let applied: FxHashSet<_> =
            self.blame.origins.iter().flat_map(|origin| &origin.trace).collect();
        for (origin, effect) in self.blame.origins.iter().zip(self.blame.effects.iter()) {
            let (message, help) = match effect {
                Effect::Nobody if origin.row.is_some() || !applied.contains(&origin.place) => (
                    "this rule applies to nobody",
                    "check who is in the group or has the skill, or remove the rule",
                ),
                Effect::NoDay if origin.row.is_none() => {
                    ("this rule applies to no day of the horizon", "check its days, or remove it")
                }
                Effect::NoShift
                    if self.program.files.contains(&origin.place.source) && !self.program.test =>
                {
                    ("this rule applies to no shift", "check its set of shifts, or remove it")
                }
                Effect::OnlyLeave => (
                    "this wish cannot be met unless the leave is granted",
                    "use `grant`, or wish for `off`",
                ),
                _ => continue,
            };
            self.report.add_warning(|report| {
                Diagnostic::warning(message).with_help(help).at_origin(origin, &report.sources)
            });
        }
        self.warn_of_idle_rows();
        self.warn_of_idle_balances();
    }

    /// One warning for each table, as a list of requests may well go on from month to month.
    fn warn_of_idle_rows(&mut self) {
        let mut idle: FxHashMap<&Place, bool> = FxHashMap::default();
        let effects = self.blame.origins.iter().zip(self.blame.effects.iter());
        let rows = effects.filter_map(|(origin, &effect)| Some((origin.row.as_ref()?, effect)));
        for (row, effect) in rows.clone() {
            *idle.entry(row).or_insert(true) &= effect == Effect::NoDay;
        }
        let rows = rows.map(|(row, _)| row).filter(|row| idle[row]);
        let mut rows: Vec<_> = rows.chain(&self.tables.outside).collect();
        rows.sort_by_key(|row| (row.source, row.span.start));
        rows.dedup_by_key(|row| (row.source, row.line));
        for rows in rows.chunk_by(|a, b| a.source == b.source) {
            let lines: Vec<_> = rows.iter().take(LISTED).map(|row| row.line.to_string()).collect();
            let which = match (rows.len(), lines.join(", ")) {
                (1, line) => format!("row {line} has"),
                (..=LISTED, lines) => format!("rows {lines} have"),
                (all, lines) => format!("rows {lines} and {} more have", all - LISTED),
            };
            let (first, last) = (self.horizon.start, self.horizon.date(self.horizon.days - 1));
            self.report.add_warning(|report| {
                Diagnostic::warning(format!("{which} entries for no day of the horizon"))
                    .with_help(format!("only {first}..{last} is planned; check the dates, or leave them for another month"))
                    .at(rows[0], &report.sources)
            });
        }
    }
}
