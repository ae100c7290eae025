//! The result of a search or a check, and its formats.

use std::path::Path;
use std::sync::Arc;

use jiff::Timestamp;

use super::{Error, Roster};
use crate::diagnostic::Diagnostic;
use crate::import::{self, Benchmark, Solution};
use crate::model::Model;
use crate::proof::Proof;
use crate::report::{self, Assignment, Calendars, Cause, Change, Report, Status, Violation};

/// A way to show or store an [`Outcome`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// The grid, the cost by rule and the verdict.
    Text,
    /// One JSON object.
    Json,
    /// The grid alone: people down, days across.
    Csv,
    /// A workbook with the coloured grid, the totals, the cover and the broken rules.
    Xlsx,
    /// A page to read and print, which needs no other file.
    Html,
    /// One iCalendar file with everyone's duties and leave.
    ///
    /// Events carry the time of rendering, or that of `SOURCE_DATE_EPOCH` if it is set.
    Calendar,
    /// A folder with an iCalendar file for each person.
    Calendars,
    /// A benchmark's own solution format.
    Benchmark(Benchmark),
}

impl Format {
    /// Each extension that stands for a format.
    pub(crate) const EXTENSIONS: &[(&str, Self)] = &[
        ("json", Self::Json),
        ("txt", Self::Text),
        ("csv", Self::Csv),
        ("xlsx", Self::Xlsx),
        ("html", Self::Html),
        ("ics", Self::Calendar),
    ];

    /// The format that a file's extension stands for.
    pub fn of(path: &Path) -> Option<Self> {
        let extension = path.extension()?;
        let found =
            Self::EXTENSIONS.iter().find(|(known, _)| extension.eq_ignore_ascii_case(known));
        found.map(|&(_, format)| format)
    }

    /// Whether it has nothing to say without a roster.
    pub(crate) fn needs_roster(self) -> bool {
        !matches!(self, Self::Text | Self::Json | Self::Html)
    }
}

/// An [`Outcome`] in some [`Format`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Rendered {
    /// The contents of one file.
    File(Vec<u8>),
    /// The name and the contents of each file in a folder.
    Folder(Vec<(String, Vec<u8>)>),
}

/// What a search found and proved, or what a given roster costs and breaks.
#[derive(Clone, Debug)]
pub struct Outcome {
    /// The same as `owner`, but for the names of any rules that re-planning added.
    pub(super) model: Arc<Model>,
    pub(super) owner: Arc<Model>,
    pub(super) report: Report,
    pub(super) proof: Option<Arc<Proof>>,
    pub(super) is_out_of_memory: bool,
}

impl Outcome {
    /// How it ended.
    pub fn status(&self) -> Status {
        self.report.status()
    }

    /// The roster's cost, if there is a roster.
    pub fn cost(&self) -> Option<i64> {
        self.report.cost()
    }

    /// A cost that no legal roster is below, if a search proved one.
    pub fn bound(&self) -> Option<i64> {
        self.report.bound()
    }

    /// Whether the search was stopped by its memory limit.
    pub fn is_out_of_memory(&self) -> bool {
        self.is_out_of_memory
    }

    /// The contents of a file for [`Model::verify`](super::Model::verify), if the search was asked for a proof.
    pub fn proof(&self) -> Option<Vec<u8>> {
        self.proof.as_deref().filter(|it| it.claim.layout.is_none()).map(Proof::write)
    }

    /// The contents of a file for [`Checkpoint::read`](super::Checkpoint::read), if the search was
    /// asked for one. That of a day roster is its proof.
    pub fn checkpoint(&self) -> Option<Vec<u8>> {
        self.proof.as_deref().map(Proof::write)
    }

    /// The roster, to score or to start another search from.
    pub fn roster(&self) -> Option<Roster> {
        let scored = self.report.scored.as_ref()?;
        Some(Roster {
            model: self.owner.clone(),
            cells: scored.roster.clone(),
            warnings: Vec::new(),
        })
    }

    /// Every day that is not a plain day off, person by person.
    pub fn assignments(&self) -> Vec<Assignment<'_>> {
        report::assignments(&self.model, &self.report)
    }

    /// Every broken hard rule, and everything that costs.
    pub fn violations(&self) -> Vec<Violation<'_>> {
        report::violations(&self.model, &self.report)
    }

    /// Why there is no legal roster, in a sentence.
    pub fn reason(&self) -> Option<&str> {
        Some(&self.report.reasons.conflict.as_ref()?.sentence)
    }

    /// The rules and table rows that cannot all hold, if a search proved that there is no legal roster.
    pub fn conflict(&self) -> Vec<Cause<'_>> {
        let conflict = self.report.reasons.conflict.as_ref();
        conflict.map_or(Vec::new(), |conflict| report::causes(&self.model, conflict))
    }

    /// The cells that differ from the published roster, after re-planning.
    pub fn changes(&self) -> Vec<Change<'_>> {
        let replanned = self.report.reasons.replanned.as_ref();
        replanned.map_or(Vec::new(), |replanned| report::changes(&self.model, &replanned.changes))
    }

    /// The outcome in a format. Fails if the format cannot hold it.
    pub fn render(&self, format: Format) -> Result<Rendered, Error> {
        let (model, report) = (&*self.model, &self.report);
        let scored = || {
            report.scored.as_ref().ok_or_else(|| Diagnostic::error("there is no roster to write"))
        };
        let calendars = || Ok::<_, Error>(Calendars::new(model, report, &scored()?.roster, now()?));
        Ok(match format {
            Format::Text => Rendered::File(report::text(model, report).into()),
            Format::Json => Rendered::File(report::json(model, report).into()),
            Format::Csv => Rendered::File(report::csv(model, &scored()?.roster)),
            Format::Xlsx => Rendered::File(report::workbook(model, report, scored()?)?),
            Format::Html => Rendered::File(report::html(model, report).into()),
            Format::Calendar => Rendered::File(calendars()?.everyone()),
            Format::Calendars => Rendered::Folder(calendars()?.each()),
            Format::Benchmark(format) => {
                match import::solution(format, model, &scored()?.roster, scored()?.score.cost)? {
                    Solution::File(text) => Rendered::File(text.into()),
                    Solution::Folder(files) => Rendered::Folder(
                        files.into_iter().map(|(name, text)| (name, text.into())).collect(),
                    ),
                }
            }
        })
    }
}

/// The present moment, unless the environment fixes one so that files repeat.
fn now() -> Result<Timestamp, Diagnostic> {
    let Some(fixed) = std::env::var_os("SOURCE_DATE_EPOCH").filter(|text| !text.is_empty()) else {
        return Ok(Timestamp::now());
    };
    let seconds = fixed.to_str().and_then(|text| text.parse().ok()).filter(|&it: &i64| it >= 0);
    seconds.and_then(|seconds| Timestamp::from_second(seconds).ok()).ok_or_else(|| {
        Diagnostic::error("`SOURCE_DATE_EPOCH` is not a time")
            .with_help("set it to the seconds since 1970, or unset it")
    })
}
