//! Loops over the rows of a table, and history from a grid.

use super::{Eval, Evaluator};
use crate::check::program::{Block, Pass, Table};
use crate::check::report::Fault;
use crate::check::value::Value;
use crate::diagnostic::quoted;
use crate::model::Place;

/// One row of a table, or one filled cell of a grid.
struct Row {
    place: Place,
    /// One for each declared column, of its type.
    values: Vec<Value>,
}

impl Evaluator<'_> {
    /// Runs once in each pass that the body takes part in.
    pub(super) fn for_rows(&mut self, table: &Table, body: &Block, pass: Pass) -> Eval {
        for Row { place, values } in self.rows(table)? {
            self.spend(4 + values.len(), table.at)?;
            let outer = self.context.row.replace(place);
            self.run_with(values, body, pass);
            self.context.row = outer;
        }
        Ok(())
    }

    fn rows(&mut self, table: &Table) -> Eval<Vec<Row>> {
        let mut needed = Vec::new();
        for column in &table.columns {
            if self.optional(column.default.as_ref())?.is_none() {
                needed.push(format!("{} ({})", quoted(&column.header), column.holds.words()));
            }
        }
        Err(self.no_reader(table, &needed.join(", ")))
    }

    pub(super) fn history_from(&mut self, table: &Table) -> Eval {
        Err(self.no_reader(table, "the history"))
    }

    fn no_reader(&self, table: &Table, data: &str) -> Fault {
        let path = self.data_dir.join(&table.path);
        let sheet = table
            .sheet
            .as_ref()
            .map_or(String::new(), |sheet| format!("sheet {} of ", quoted(sheet)));
        let message =
            format!("cannot read {sheet}`{}`: this build reads no tables", path.display());
        table.at.fault(message, format!("write {data} in the model itself"))
    }
}
