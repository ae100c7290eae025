//! Other people's files: benchmark instances become models, and rosters are read from JSON and read
//! and written in each benchmark's own solution format.

mod assignments;
mod file;
mod inrc1;
mod inrc2;
mod json;
mod multi_activity;
mod names;
mod nrp;
mod rounds;
mod script;
mod seats;
mod sections;
mod solomon;
mod times;
mod xml;

use std::path::{Path, PathBuf};

use indexmap::IndexSet;

use crate::diagnostic::Diagnostic;
use crate::model::{Cost, Model, Roster};
use crate::world::World;
use file::File;

type Result<T> = std::result::Result<T, Diagnostic>;

/// The files of one instance of a public benchmark.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Instance {
    /// The shift scheduling benchmark of Curtois and Qu, as text.
    Nrp(PathBuf),
    /// The first International Nurse Rostering Competition, as XML.
    Inrc1(PathBuf),
    /// The second competition, as text, with all weeks planned at once.
    Inrc2 {
        /// The scenario, `Sc-….txt`.
        scenario: PathBuf,
        /// The history, `H0-….txt`.
        history: PathBuf,
        /// The weeks in order, `WD-….txt`.
        weeks: Vec<PathBuf>,
    },
    /// The multi-activity, multi-day benchmark of Qu and Curtois, as text.
    MultiActivity(PathBuf),
    /// Solomon's vehicle routing benchmark with time windows, as text.
    Solomon {
        /// The instance.
        file: PathBuf,
        /// Takes only so many of its first customers.
        customers: Option<usize>,
    },
}

/// A benchmark's own format for a roster.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Benchmark {
    /// One XML file.
    Nrp,
    /// One XML file.
    Inrc1,
    /// A folder with `sol-week0.txt`, `sol-week1.txt` and so on.
    Inrc2,
    /// One XML file, with the times and tasks of each shift.
    MultiActivity,
}

/// The source text of a model that says the same as the instance.
pub fn instance(world: &dyn World, instance: &Instance) -> Result<String> {
    let read = |path: &PathBuf| File::read(world, path, file::INSTANCE_BYTES);
    match instance {
        Instance::Nrp(path) => nrp::import(&read(path)?),
        Instance::Inrc1(path) => inrc1::import(&read(path)?),
        Instance::MultiActivity(path) => multi_activity::import(&read(path)?),
        Instance::Solomon { file, customers } => solomon::import(&read(file)?, *customers),
        Instance::Inrc2 { scenario, history, weeks } => {
            let (scenario, history) = (read(scenario)?, read(history)?);
            inrc2::import(&scenario, &history, &weeks.iter().map(read).collect::<Result<Vec<_>>>()?)
        }
    }
}

/// Reads a roster, telling its format by what it holds. Skills that it does not give stay empty.
///
/// With `departed`, people and visits that the model lacks are noted there instead of refused, in JSON.
pub fn roster(
    world: &dyn World,
    model: &Model,
    path: &Path,
    departed: Option<&mut Departed>,
) -> Result<Roster> {
    let file = match File::read(world, path, file::ROSTER_BYTES) {
        Err(_) if inrc2::solution::is_in(world, path) => {
            return inrc2::solution::read(world, model, path);
        }
        file => file?,
    };
    let unknown = |error: Diagnostic| {
        error.with_help(
            "give a roster in an `.xlsx`, `.csv` or `.json` file, or a benchmark's solution",
        )
    };
    match file.text.trim_start().chars().next() {
        Some('{') => json::read(&file, model, departed),
        Some('<') if !file.first_line().to_lowercase().starts_with("<!doctype html") => {
            let document = xml::parse(&file)?;
            let root = xml::Element::root(&file, &document);
            match root.tag() {
                "Roster" => nrp::solution::read(root, model),
                "Solution" if multi_activity::solution::is_one(root) => {
                    multi_activity::solution::read(root, model)
                }
                "Solution" => inrc1::solution::read(root, model),
                _ => Err(unknown(root.error("this XML is not a roster"))),
            }
        }
        _ => Err(unknown(file.error(file.first_line(), "this file is not a roster"))),
    }
}

/// What a published roster has, and the model no longer does.
#[derive(Clone, Debug, Default)]
pub struct Departed {
    pub staff: IndexSet<String>,
    /// Each stands in the roster as one more place and one more visit, after the model's own.
    pub clients: IndexSet<String>,
}

/// What a roster is stored as.
pub enum Solution {
    File(String),
    /// The name and the text of each file.
    Folder(Vec<(String, String)>),
}

/// A roster in a benchmark's own format.
pub fn solution(format: Benchmark, model: &Model, roster: &Roster, cost: Cost) -> Result<Solution> {
    folder_files(format, model)?;
    Ok(match format {
        Benchmark::Nrp => Solution::File(nrp::solution::write(model, roster)),
        Benchmark::Inrc1 => Solution::File(inrc1::solution::write(model, roster, cost)),
        Benchmark::Inrc2 => Solution::Folder(inrc2::solution::write(model, roster)),
        Benchmark::MultiActivity => Solution::File(multi_activity::solution::write(model, roster)?),
    })
}

/// The files in the format's folder, if it is one. Refuses a model whose rosters it cannot hold.
pub fn folder_files(format: Benchmark, model: &Model) -> Result<Option<Vec<String>>> {
    let unfit = |message| Err(Diagnostic::error(message).with_help("write JSON instead"));
    match format {
        Benchmark::MultiActivity if multi_activity::solution::only_shift(model).is_none() => {
            unfit("this format is for a model whose only shift is designed")
        }
        Benchmark::MultiActivity => xml::check_names(model).map(|()| None),
        _ if model.routing.is_some() => unfit("this format cannot hold the visits of a round"),
        _ if model.shifts.iter().any(|shift| shift.variant().is_some()) => {
            unfit("this format cannot hold the times of a designed shift")
        }
        Benchmark::Nrp | Benchmark::Inrc1 => xml::check_names(model).map(|()| None),
        Benchmark::Inrc2 => inrc2::solution::file_names(model).map(Some),
    }
}
