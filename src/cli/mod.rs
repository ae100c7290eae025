//! The command line. It reaches the stages only through `api`.

mod args;
mod batch;
mod completions;
mod doc;
mod files;
mod fmt;
mod libraries;
mod lsp;
mod new;
mod outputs;
mod progress;
mod signals;
mod targets;
mod terminal;
mod test;
mod why;

use std::path::Path;
use std::process::ExitCode;
use std::time::Instant;

use clap::Parser;

use crate::api::{
    Checkpoint, Diagnostic, Disk, Error, Model, Outcome, Replan, Roster, SourceFile, Status,
};
use args::{Arguments, Command, Input, Search};
use files::Files;
use outputs::Outputs;

/// The exit statuses. A wrong command line, 2, is clap's.
#[derive(Clone, Copy)]
enum Exit {
    Done = 0,
    WrongInput = 1,
    NotLegal = 3,
    NoRoster = 4,
}

impl From<Status> for Exit {
    fn from(status: Status) -> Self {
        match status {
            Status::Optimal | Status::Feasible => Self::Done,
            Status::Infeasible => Self::NotLegal,
            Status::Unknown => Self::NoRoster,
        }
    }
}

/// Runs the `roster` command on this process's arguments. It prints, and may end the process.
pub fn command_line() -> ExitCode {
    let started = Instant::now();
    let exit = run(Arguments::parse().command, started).unwrap_or_else(|error| {
        terminal::diagnose(error.diagnostics());
        Exit::WrongInput
    });
    ExitCode::from(exit as u8)
}

fn run(command: Command, started: Instant) -> Result<Exit, Error> {
    let files = Files::default();
    match command {
        Command::New(new) => new.run()?,
        Command::Check { input } => terminal::print(check(&files, &input)?.as_bytes())?,
        Command::Compile { input, emit } => {
            terminal::print(load(&files, &input)?.describe(args::stage(emit))?.as_bytes())?;
        }
        Command::Solve { input, search, output } => {
            return solve(
                &files,
                &input,
                &search,
                &Outputs::new(output)
                    .with_proof(search.proof.clone())
                    .with_checkpoint(search.checkpoint.clone()),
                started,
            );
        }
        Command::Score { input, roster, output } => {
            return score(&files, &input, &roster, &Outputs::new(output));
        }
        Command::Verify { input, proof } => match load(&files, &input)?.verify(&files, &proof)? {
            Ok(proven) => terminal::print(format!("The proof holds. {proven}\n").as_bytes())?,
            Err(refusal) => {
                terminal::diagnose(&[refusal]);
                return Ok(Exit::NotLegal);
            }
        },
        Command::Why(flags) => return why::why(&files, flags, started),
        Command::Batch(batch) => return batch.run(),
        Command::Test(test) => return test.run(&files),
        Command::Fmt(fmt) => return fmt.run(),
        Command::Lsp { .. } => lsp::run()?,
        Command::Completions { shell } => completions::print(shell)?,
        Command::Doc(doc) => doc.run(&files)?,
        Command::Add(add) => add.run()?,
        Command::Update(update) => update.run()?,
        Command::Import { benchmark } => {
            let (instance, output) = benchmark.into_parts();
            let source = crate::api::import(&files, &instance)?;
            match output {
                Some(path) => files.write(&path, source.as_bytes())?,
                None => terminal::print(source.as_bytes())?,
            }
        }
    }
    Ok(Exit::Done)
}

fn load(files: &Files, input: &Input) -> Result<Model, Error> {
    if let Some(data) = &input.data {
        files::check_folder(data)?;
    }
    let model = Model::load_from(files, &input.model, input.data.as_deref())?;
    terminal::diagnose(model.warnings());
    Ok(model)
}

fn check(files: &Files, input: &Input) -> Result<String, Error> {
    match load(files, input) {
        Ok(it) => {
            Ok(format!("The model is sound: {} staff, {} days.\n", it.staff().len(), it.days()))
        }
        Err(_) if SourceFile::at(&input.model).is_sound_library(files) => {
            Ok("The library is sound.\n".into())
        }
        Err(error) => Err(error),
    }
}

fn read_roster(files: &Files, model: &Model, path: &Path) -> Result<Roster, Error> {
    let roster = model.read_roster(files, path)?;
    terminal::diagnose(roster.warnings());
    Ok(roster)
}

fn solve(
    files: &Files,
    input: &Input,
    search: &Search,
    outputs: &Outputs,
    started: Instant,
) -> Result<Exit, Error> {
    let stop = signals::stop_flag();
    let model = load(files, input)?;
    let mut options = search.limits.options(started);
    options.gap_percent = search.gap;
    options.node_limit = search.node_limit;
    options.relax = search.relax;
    (options.proof, options.checkpoint) = (search.proof.is_some(), search.checkpoint.is_some());
    options.memory_limit = search.memory_limit.map(|megabytes| u64::from(megabytes) << 20);
    // It is read past `files`, which would not let it be written again.
    let stored = search.checkpoint.as_ref().filter(|path| path.exists());
    options.resume = stored.map(|path| Checkpoint::read(&model, &Disk, path)).transpose()?;
    if let Some(path) = &search.from {
        let replan = options.replan.insert(Replan::read(&model, files, path)?);
        terminal::diagnose(replan.warnings());
        replan.freeze_before.clone_from(&search.freeze_before);
        replan.change_cost = search.change_cost;
        (replan.max_move, replan.repeat) = (search.max_move, search.repeat);
    }
    outputs.check(files, &model)?;

    let meter = progress::Meter::new(started, search.quiet);
    let keep = |outcome: &Outcome| outputs.keep(files, outcome);
    let keep = outputs.are_kept().then_some(&keep as _);
    let outcome = model.solve_keeping(&options, stop, &|it| meter.show(it), keep);
    drop(meter);
    let outcome = outcome?;
    if outcome.is_out_of_memory() {
        let warning = Diagnostic::warning("the search stopped at its memory limit");
        terminal::diagnose(
            &[warning.with_help("raise `--memory-limit`, or use fewer `--threads`")],
        );
    }
    outputs.deliver(files, &outcome)
}

fn score(files: &Files, input: &Input, roster: &Path, outputs: &Outputs) -> Result<Exit, Error> {
    let model = load(files, input)?;
    let roster = read_roster(files, &model, roster)?;
    outputs.check(files, &model)?;
    outputs.deliver(files, &model.score(&roster)?)
}
