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
mod designs;
mod duties;
mod expressions;
mod fairness;
mod functions;
mod history;
mod leave;
mod operators;
mod patterns;
mod people;
mod periods;
mod places;
mod pools;
mod rests;
mod rounds;
mod rows;
mod rules;
mod scopes;
mod selections;
mod sets;
mod shifts;
mod tables;
mod tours;
mod trends;
mod visits;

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
    Calendar, Cost, Grid, Horizon, Keyed, Model, Person, Place, Selection, ShiftId, SkillId,
    StaffId, WardRule, Weekend,
};
use crate::world::World;
use blame::Blame;
use cases::Lines;
use costs::Charge;
use designs::Sketch;
use fairness::FairRule;
use people::Terms;
use rounds::Rounds;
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

/// A selection that splits a designed shift shows only once the shifts are long declared. The model
/// is then built again, with that shift in variants. All later builds share one allowance of steps.
/// A model with rounds may likewise be built again, once people's hours are known.
fn build(
    program: &Program,
    world: &dyn World,
    data_dir: &Path,
    report: &mut Report,
) -> Option<(Model, Lines)> {
    let (before, mut splits, mut steps) = (report.clone(), Vec::new(), 0);
    let mut hours = None;
    loop {
        let known = splits.len();
        let mut evaluator = Evaluator::new(program, Tables::new(world, data_dir), report);
        (evaluator.splits, evaluator.steps) = (splits, steps);
        evaluator.rounds.hours.known = hours;
        let done = evaluator.stages();
        hours = evaluator.rounds.hours.found.take().filter(|_| done.is_some());
        splits = std::mem::take(&mut evaluator.splits);
        if splits.len() == known && hours.is_none() {
            return done.map(|()| evaluator.into_model());
        }
        steps = if known == 0 { 0 } else { evaluator.steps };
        *report = before.clone();
    }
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
    grid: Option<(Grid, At)>,
    /// The designed shift whose block is being run.
    sketch: Sketch,
    /// The selections that are known to split a designed shift.
    splits: Vec<Selection>,
    rounds: Rounds,
    skills: Names<SkillId>,
    /// Someone who is not present at all has a name, but is not in `staff`.
    people: Names<Option<StaffId>>,
    staff: Keyed<StaffId, Person>,
    terms: Keyed<StaffId, Terms>,
    pools: usize,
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
            grid: None,
            sketch: Sketch::default(),
            splits: Vec::new(),
            rounds: Rounds::default(),
            skills: Names::default(),
            people: Names::default(),
            staff: Keyed::default(),
            terms: Keyed::default(),
            pools: 0,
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

    fn stages(&mut self) -> Option<()> {
        let body = &self.program.body;
        self.stage(Pass::Horizon, Self::find_horizon)?;
        self.stage(Pass::Weekend, |it| {
            it.find_weekend(body);
            it.weekend = it.context.weekend;
            // What was worked out so far may have seen the default weekend.
            it.items.fill(None);
            it.check_grid()
        })?;
        for pass in [
            Pass::Shifts,
            Pass::Combinations,
            Pass::Staff,
            Pass::History,
            Pass::Contracts,
            Pass::Rules,
        ] {
            self.stage(pass, |it| {
                it.run(body, pass);
                match pass {
                    Pass::Shifts => it.close_round(),
                    Pass::Staff => it.close_staff(),
                    Pass::History => it.make_calendar(),
                    _ => Ok(()),
                }
            })?;
        }
        self.stage(Pass::Rules, Self::finish)?;
        self.warn_of_missing_history();
        self.warn_of_idle_rules();
        self.stage(Pass::Rules, Self::fill_pools)
    }

    fn into_model(self) -> (Model, Lines) {
        let model = Model {
            horizon: self.horizon,
            shifts: self.shifts.all,
            calendar: self.calendar,
            grid: self.grid.map(|it| it.0),
            routing: self.rounds.routing,
            skills: self.skills.into_keys().collect(),
            staff: self.staff,
            ward_rules: self.ward_rules,
            origins: self.blame.origins,
            sources: self.report.sources.clone(),
            stamps: self.report.libraries.stamps(),
        };
        (model, self.lines)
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
        self.forbid_other_leave()?;
        self.finish_rounds()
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
