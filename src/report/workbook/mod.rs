//! The roster as an xlsx workbook. It holds values only, and the same result gives the same bytes.

mod grid;
mod lists;
mod sheet;
mod times;

use rust_xlsxwriter::{DocProperties, Workbook, XlsxError};

use super::figures::Figures;
use super::{Report, Scored, labels};
use crate::diagnostic::Diagnostic;
use crate::model::Model;

/// Kept in the document's properties as `Roster format`.
const FORMAT: i32 = 1;

pub fn workbook(model: &Model, report: &Report, scored: &Scored) -> Result<Vec<u8>, Diagnostic> {
    build(report, &Figures::new(model, report, scored)).map_err(|error| {
        Diagnostic::error(format!("this roster does not fit in a workbook: {error}"))
            .with_help("write it as `.csv` or `.json`")
    })
}

fn build(report: &Report, figures: &Figures) -> Result<Vec<u8>, XlsxError> {
    let mut workbook = Workbook::new();
    let properties = DocProperties::new()
        .set_title(labels::title(figures.model))
        .set_creation_datetime(&rust_xlsxwriter::ExcelDateTime::from_ymd(2000, 1, 1)?)
        .set_custom_property("Roster format", FORMAT);
    workbook.set_properties(&properties);
    workbook.push_worksheet(grid::roster(figures)?);
    workbook.push_worksheet(lists::summary(report, figures)?);
    workbook.push_worksheet(lists::people(figures)?);
    workbook.push_worksheet(grid::cover(figures)?);
    if let Some(routing) = &figures.model.routing {
        workbook.push_worksheet(times::visits(figures, routing)?);
    }
    if figures.model.is_timed() {
        workbook.push_worksheet(times::parts(figures)?);
    }
    if let Some(grid) = figures.model.grid {
        workbook.push_worksheet(times::cover(figures, grid.period)?);
    }
    for list in lists::details(report, figures)? {
        workbook.push_worksheet(list);
    }
    workbook.save_to_buffer()
}
