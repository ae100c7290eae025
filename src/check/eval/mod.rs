//! Runs a typed program, and so builds the model.
//!
//! The model's statements are walked once for each [`Pass`]: first for what the others depend on,
//! last for the rules. Fair shares and the ban on leave that was not granted follow at the end.

mod blame;
mod blocks;
mod cases;
mod cells;
mod costs;
mod days;
mod demand;
mod expressions;
mod fairness;
mod functions;
mod history;
mod leave;
mod operators;
mod patterns;
mod people;
mod rests;
mod rows;
mod rules;
mod scopes;
mod sets;
mod shifts;
mod tables;

use std::path::Path;
use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::cases::Script;
use super::limits;
use super::program::{Item, ItemId, Pass, Program};
use super::report::{At, Fault, Report};
use super::value::Value;
use crate::diagnostic::quoted;
use crate::model::{
    Calendar, Cost, Horizon, Keyed, Model, Person, Place, ShiftId, SkillId, StaffId, WardRule,
    Weekend,
};
use crate::world::World;
use blame::Blame;
use cases::Lines;
use costs::Charge;
use fairness::FairRule;
use people::Terms;
use shifts::Shifts;
use tables::Tables;

type Eval<T = ()> = Result<T, Fault>;

/// Declared names, with what each stands for and where it was declared.
type Names<T> = IndexMap<String, (T, Place), FxBuildHasher>;

/// The model, unless there is an error.
pub fn run(
    program: &Program,
    world: &dyn World,
    data_dir: &Path,
    report: &mut Report,
) -> Option<Model> {
    build(program, world, data_dir, report).map(|(model, _)| model)
}

/// The same, with the roster and the expectations that only a test has.
pub fn run_test(
    program: &Program,
    world: &dyn World,
    data_dir: &Path,
    report: &mut Report,
) -> Option<Script> {
    build(program, world, data_dir, report).map(|(model, lines)| lines.into_script(model))
}

fn build(
    program: &Program,
    world: &dyn World,
    data_dir: &Path,
    report: &mut Report,
) -> Option<(Model, Lines)> {
    let mut evaluator = Evaluator::new(program, Tables::new(world, data_dir), report);
    evaluator.stage(Pass::Horizon, Evaluator::find_horizon)?;
    evaluator.stage(Pass::Weekend, |it| {
        it.find_weekend(&program.body);
        it.weekend = it.context.weekend;
        Ok(())
    })?;
    for pass in
        [Pass::Shifts, Pass::Combinations, Pass::Staff, Pass::History, Pass::Contracts, Pass::Rules]
    {
        evaluator.stage(pass, |it| {
            it.run(&program.body, pass);
            match pass {
                Pass::Staff => it.close_staff(),
                Pass::History => it.make_calendar(),
                _ => Ok(()),
            }
        })?;
    }
    evaluator.stage(Pass::Rules, Evaluator::finish)?;
    evaluator.warn_of_missing_history();
    evaluator.warn_of_idle_rules();
    let Evaluator {
        horizon,
        shifts,
        calendar,
        skills,
        staff,
        ward_rules,
        blame,
        lines,
        report,
        ..
    } = evaluator;
    let model = Model {
        horizon,
        shifts: shifts.all,
        calendar,
        skills: skills.into_keys().collect(),
        staff,
        ward_rules,
        origins: blame.origins,
        sources: report.sources.clone(),
        stamps: report.libraries.stamps(),
    };
    Some((model, lines))
}

struct Evaluator<'p> {
    program: &'p Program,
    tables: Tables<'p>,
    report: &'p mut Report,
    /// What the passes before this one declare is known.
    pass: Pass,

    horizon: Horizon,
    /// The day number of day 0.
    zero: i64,
    weekend: Weekend,
    shifts: Shifts,
    calendar: Calendar,
    skills: Names<SkillId>,
    /// Someone who is not present at all has a name, but is not in `staff`.
    people: Names<Option<StaffId>>,
    staff: Keyed<StaffId, Person>,
    terms: Keyed<StaffId, Terms>,
    everyone: Arc<[StaffId]>,
    members: FxHashMap<ItemId, Vec<StaffId>>,
    ward_rules: Vec<WardRule>,
    fair_rules: Vec<FairRule>,
    blame: Blame,
    lines: Lines,

    /// The value of each item that has been needed so far.
    items: Vec<Option<Value>>,
    /// A `let` may fail in a pass that does not need it, so its fault waits until it is read.
    locals: Vec<Eval<Value>>,
    context: Context,
    depth: usize,
    steps: usize,
    rules: usize,
    worst_cost: Cost,
    /// Set once a limit is passed, after which nothing more is evaluated or reported.
    halted: bool,
}

/// What a statement inherits from the blocks and `apply` lines that lead to it.
#[derive(Clone)]
struct Context {
    person: Option<StaffId>,
    weekend: Weekend,
    /// The statement that set the weekend of the present block.
    weekend_at: Option<At>,
    /// From the `##` comment of the nearest statement that has one.
    title: Option<Arc<str>>,
    /// From that of the nearest `rule`.
    rule_title: Option<Arc<str>>,
    /// From that of the nearest statement or `rule` that has one.
    citation: Option<Arc<str>>,
    /// What a hard rule costs instead, under `apply ... cost`.
    softened: Option<Charge>,
    /// The `apply` statements, outermost first.
    trace: Vec<At>,
    row: Option<Place>,
    /// Inside a contract, the `staff` line and its row. Errors show them; origins leave them out.
    hired: Option<(At, Option<Place>)>,
}

impl Context {
    fn new(weekend: Weekend) -> Self {
        Self {
            person: None,
            weekend,
            weekend_at: None,
            title: None,
            rule_title: None,
            citation: None,
            softened: None,
            trace: Vec::new(),
            row: None,
            hired: None,
        }
    }
}

impl<'p> Evaluator<'p> {
    fn new(program: &'p Program, tables: Tables<'p>, report: &'p mut Report) -> Self {
        let horizon = Horizon { start: jiff::civil::date(2001, 1, 1), days: 0, zone: None };
        let (shifts, weekend) = (Shifts::new(), Weekend { first: 5, length: 2 });
        Self {
            program,
            tables,
            report,
            pass: Pass::Horizon,
            calendar: Calendar::new(&horizon, &shifts.all, 0),
            horizon,
            zero: 0,
            weekend,
            shifts,
            skills: Names::default(),
            people: Names::default(),
            staff: Keyed::default(),
            terms: Keyed::default(),
            everyone: Arc::default(),
            members: FxHashMap::default(),
            ward_rules: Vec::new(),
            fair_rules: Vec::new(),
            blame: Blame::default(),
            lines: Lines::default(),
            items: vec![None; program.items.len()],
            locals: Vec::new(),
            context: Context::new(weekend),
            depth: 0,
            steps: 0,
            rules: 0,
            worst_cost: 0,
            halted: false,
        }
    }

    /// Does one stage's work. Later stages would only echo its errors, so those end the run.
    fn stage(&mut self, pass: Pass, work: impl FnOnce(&mut Self) -> Eval) -> Option<()> {
        self.pass = pass;
        let outcome = work(self);
        self.settle(outcome);
        (!self.report.failed()).then_some(())
    }

    fn make_calendar(&mut self) -> Eval {
        let history = self.staff.iter().map(|person| person.history.len()).max().unwrap_or(0);
        self.calendar = Calendar::new(&self.horizon, &self.shifts.all, history as i32);
        Ok(())
    }

    fn finish(&mut self) -> Eval {
        for &item in self.program.names.values().filter(|_| !self.program.test) {
            if let Item::Value(expr, _) = &self.program.items[item] {
                let outcome = self.item(item, expr.at);
                self.settle(outcome.map(drop));
            }
        }
        self.share_out();
        self.forbid_other_leave()
    }

    /// Counts work, so that no model keeps the compiler busy for long.
    fn spend(&mut self, steps: usize, at: At) -> Eval {
        self.steps = self.steps.saturating_add(steps);
        if self.steps <= limits::STEPS {
            return Ok(());
        }
        let message = format!(
            "working this model out takes more than {} million steps",
            limits::STEPS / 1_000_000
        );
        Err(self.halt(at.fault(
            message,
            "shorten the `for` loops, or the rules that apply one another many times",
        )))
    }

    /// Reports a fault that ends the evaluation.
    fn halt(&mut self, fault: Fault) -> Fault {
        self.settle(Err(fault.clone()));
        self.halted = true;
        fault
    }

    /// Fails unless everything that `pass` declares is known.
    fn after(&self, pass: Pass, at: At) -> Eval {
        let what = match pass {
            Pass::Weekend if self.horizon.days == 0 => "the days of the horizon",
            Pass::Weekend => return Ok(()),
            _ if self.pass > pass => return Ok(()),
            Pass::Shifts => "the skills",
            Pass::Combinations => "the shifts",
            _ => "the people",
        };
        let help = "the horizon is settled first, then shifts and skills, then people; none can depend on a later one";
        Err(at.fault(format!("{what} are not known yet at this point"), help))
    }

    /// The person whom the present rules are about. The types make sure that there is one.
    fn person(&self) -> StaffId {
        self.context.person.expect("a personal statement is reached only for a person")
    }

    fn shift_name(&self, shift: ShiftId) -> String {
        quoted(&self.shifts.all[shift].name)
    }
}
