//! What each reader is asked, and what must hold of its answers besides that it does not panic.

use std::path::{Path, PathBuf};

use roster::{
    Benchmark, Checkpoint, Diagnostic, Error, Format, Instance, Memory, Model, Outcome, Rendered,
    Stage,
};

use super::input::{Input, MODEL};

/// The people times days of a model that is also lowered and scored.
const SMALL: usize = 100;

const FORMATS: [Format; 11] = [
    Format::Text,
    Format::Json,
    Format::Csv,
    Format::Xlsx,
    Format::Html,
    Format::Calendar,
    Format::Calendars,
    Format::Benchmark(Benchmark::Nrp),
    Format::Benchmark(Benchmark::Inrc1),
    Format::Benchmark(Benchmark::Inrc2),
    Format::Benchmark(Benchmark::MultiActivity),
];

/// A reader gives nothing if the input is refused.
pub fn named(name: &str) -> fn(&Input) -> Option<()> {
    match name {
        "source" => source,
        "tables" => tables,
        "rosters" => rosters,
        "import" => import,
        "proofs" => proofs,
        _ => panic!("there is no reader `{name}`"),
    }
}

fn show(diagnostics: &[Diagnostic]) {
    for diagnostic in diagnostics.iter().take(3) {
        let text = diagnostic.render(false);
        assert!(!text.contains(|c: char| c.is_control() && c != '\n'), "{text:?}");
    }
}

/// The value, unless it is refused with an error that can be shown.
fn passed<T>(result: Result<T, Error>) -> Option<T> {
    let error = |error: &Error| {
        assert!(error.diagnostics().iter().any(Diagnostic::is_error));
        show(error.diagnostics());
    };
    result.inspect_err(error).ok()
}

fn load(world: &Memory) -> Option<Model> {
    passed(Model::load_from(world, MODEL.as_ref(), None)).inspect(|model| show(model.warnings()))
}

fn is_small(model: &Model) -> bool {
    model.staff().len() * model.days() <= SMALL
}

/// The rules of a model, without the comments that say where each was written.
fn rules(model: &Model) -> Vec<String> {
    let listing = model.describe(Stage::Model).unwrap();
    listing.lines().map(|line| line.split('#').next().unwrap().trim_end().into()).collect()
}

fn source(input: &Input) -> Option<()> {
    let (world, path) = (&input.world, Path::new(MODEL));
    let model = load(world);
    match roster::format(world, path) {
        Ok(None) => {}
        Ok(Some(formatted)) => {
            let world = world.clone().with(path, formatted);
            assert_eq!(roster::format(&world, path).unwrap(), None, "formatted twice");
            let after = load(&world);
            assert_eq!(after.is_some(), model.is_some(), "formatting changed what checks");
            assert_eq!(
                after.filter(is_small).map(|it| rules(&it)),
                model.clone().filter(is_small).map(|it| rules(&it))
            );
        }
        Err(error) => {
            let is_fault = |it: &Diagnostic| it.message().starts_with("formatting would change");
            assert!(model.is_none() && !error.diagnostics().iter().any(is_fault), "{error}");
        }
    }
    let model = model?;
    if is_small(&model) {
        passed(model.describe(Stage::Master));
        let nobody = Memory::default().with("off.json", r#"{"assignments": []}"#);
        let roster = model.read_roster(&nobody, "off.json".as_ref()).unwrap();
        if let Some(outcome) = passed(model.score(&roster)) {
            render(&model, &outcome, input);
        }
    }
    Some(())
}

fn tables(input: &Input) -> Option<()> {
    load(&input.world).map(|model| drop(rules(&model)))
}

fn rosters(input: &Input) -> Option<()> {
    let model = input.case.model();
    // A roster in several files is named by its folder.
    let folder = input.file.parent().filter(|folder| folder.file_name().is_some());
    let roster = passed(model.read_roster(&input.world, folder.unwrap_or(input.file)))?;
    show(roster.warnings());
    render(model, &model.score(&roster).unwrap(), input);
    Some(())
}

/// Writes one of the formats. What is written as JSON or as a grid reads back the same.
fn render(model: &Model, outcome: &Outcome, input: &Input) {
    let format = FORMATS[input.length % FORMATS.len()];
    let (Some(Rendered::File(bytes)), Format::Json | Format::Csv | Format::Xlsx) =
        (passed(outcome.render(format)), format)
    else {
        return;
    };
    let path = Path::new(if format == Format::Json { "a.json" } else { "a.csv" });
    match model.read_roster(&Memory::default().with(path, bytes), path) {
        Ok(roster) => {
            let shown = |it: &Outcome| format!("{:#?}", (it.cost(), it.assignments()));
            assert_eq!(shown(&model.score(&roster).unwrap()), shown(outcome), "{format:?}");
        }
        Err(error) if format == Format::Json => panic!("{error}"),
        Err(error) => assert!(error.to_string().contains("a round cannot be read"), "{error}"),
    }
}

fn import(input: &Input) -> Option<()> {
    let file = PathBuf::from(input.file);
    let instance = match file.to_str().unwrap() {
        "nrp.txt" => Instance::Nrp(file),
        "inrc1.xml" => Instance::Inrc1(file),
        "multi-activity.txt" => Instance::MultiActivity(file),
        "solomon.txt" => Instance::Solomon { file, customers: None },
        _ => Instance::Inrc2 {
            scenario: "scenario.txt".into(),
            history: "history.txt".into(),
            weeks: vec!["week.txt".into()],
        },
    };
    let world = Memory::default().with(MODEL, passed(roster::import(&input.world, &instance))?);
    assert_eq!(roster::format(&world, MODEL.as_ref()).unwrap(), None);
    load(&world);
    Some(())
}

/// No proof that passes contradicts the case's own.
fn proofs(input: &Input) -> Option<()> {
    let model = input.case.model();
    let resumable = passed(Checkpoint::read(model, &input.world, input.file));
    match passed(model.verify(&input.world, input.file)) {
        Some(Ok(proven)) => {
            let known = model.verify(&input.case.world, input.file).unwrap().unwrap();
            for (cost, bound) in [(known.cost, proven.bound), (proven.cost, known.bound)] {
                assert!(cost.is_none() || bound.is_some() && bound <= cost, "{proven} {known}");
            }
        }
        Some(Err(flaw)) => show(&[flaw]),
        None => {}
    }
    resumable.map(drop)
}
