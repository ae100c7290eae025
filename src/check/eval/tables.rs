//! Loops over the rows of a table, or the cells of a grid.

use std::collections::BTreeMap;
use std::path::Path;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::cells::Lexicon;
use super::{Eval, Evaluator};
use crate::check::limits;
use crate::check::program::{Block, Pass, Table};
use crate::check::report::{At, Fault};
use crate::check::types::Type;
use crate::check::value::Value;
use crate::diagnostic::quoted;
use crate::model::{DaySet, Place, SourceId};
use crate::syntax::tree::Span;
use crate::tables::dates::{self, Dates, Window};
use crate::tables::grid::{self, Expected, When};
use crate::tables::list::{self, Heading};
use crate::tables::{Cell, Findings, Problem, Sheet, Shelf, Wanted, Wrong};
use crate::world::World;

/// What has been read so far.
pub struct Tables<'p> {
    world: &'p dyn World,
    folder: &'p Path,
    shelf: Shelf<'p>,
    /// By file and sheet.
    sources: BTreeMap<(String, Option<String>), SourceId>,
    layouts: FxHashMap<At, Eval<Rc<Layout>>>,
    /// The names of the shifts, the skills, the people and the sets of days.
    pub lexicons: [Option<Rc<Lexicon>>; 4],
    /// The rows that name days, none of which is in the horizon.
    pub outside: Vec<Place>,
    /// The row of each person who was declared in one, by their folded name.
    pub listed: FxHashMap<String, Place>,
    /// The first `history from`.
    pub history: Option<At>,
}

impl<'p> Tables<'p> {
    pub fn new(world: &'p dyn World, folder: &'p Path) -> Self {
        Self {
            world,
            folder,
            shelf: Shelf::new(world),
            sources: BTreeMap::new(),
            layouts: FxHashMap::default(),
            lexicons: Default::default(),
            outside: Vec::new(),
            listed: FxHashMap::default(),
            history: None,
        }
    }

    pub fn any_read(&self) -> bool {
        !self.sources.is_empty()
    }
}

/// A sheet that is one of the model's sources.
pub struct Page {
    pub sheet: Rc<Sheet>,
    pub source: SourceId,
}

impl Page {
    pub fn at(&self, span: std::ops::Range<usize>) -> At {
        At { source: self.source, span: Span { start: span.start, end: span.end } }
    }

    pub fn fault(&self, Problem { span, wrong }: Problem) -> Fault {
        self.at(span).fault(wrong.message, wrong.help)
    }

    pub fn wrong(&self, cell: Cell, wrong: Wrong) -> Fault {
        self.fault(self.sheet.problem(cell, wrong))
    }
}

/// Where the values of a loop's rows stand. What they name is known only in later passes.
pub struct Layout {
    pub page: Page,
    pub dates: Dates,
    /// Each row of a list, or each filled cell of a grid, with a slot for each declared column.
    rows: Vec<(Place, Vec<Slot>)>,
}

#[derive(Clone, Copy)]
enum Slot {
    Filled(Cell),
    Empty(Cell),
    Day(Cell, When),
}

impl Evaluator<'_> {
    /// Runs once in each pass that the body takes part in.
    pub(super) fn for_rows(&mut self, table: &Table, body: &Block, pass: Pass) -> Eval {
        if !self.tables.layouts.contains_key(&table.at) {
            let layout = self.layout(table).map(Rc::new);
            self.tables.layouts.insert(table.at, layout);
        }
        let layout = self.tables.layouts[&table.at].clone()?;
        let defaults: Vec<_> =
            table.columns.iter().map(|it| it.default.as_ref().map(|it| self.eval(it))).collect();
        for (place, slots) in &layout.rows {
            self.spend(4 + 4 * slots.len(), table.at)?;
            if self.halted {
                break;
            }
            let locals = self.locals.len();
            for ((&slot, column), default) in slots.iter().zip(&table.columns).zip(&defaults) {
                let value = match (slot, default) {
                    (Slot::Empty(_), Some(default)) => Ok(default.clone()),
                    (Slot::Empty(cell), None) => {
                        let message = format!("{} is empty", quoted(&column.header));
                        let help = format!("fill in {}", column.holds.words());
                        Err(layout.page.wrong(cell, Wrong::new(message, help)))
                    }
                    (Slot::Day(cell, when), _) => {
                        self.grid_day(&layout.page, cell, when, column.holds).map(Ok)
                    }
                    // Like a `let`, a cell may name what a later pass declares.
                    (Slot::Filled(cell), _) => match self.knows(column.holds, table.at) {
                        Ok(()) => self.cell(&layout, cell, column.holds).map(Ok),
                        Err(early) => Ok(Err(early)),
                    },
                };
                if let (Slot::Filled(_), Ok(Ok(Value::Days(days)))) = (slot, &value)
                    && pass == Pass::Rules
                    && **days != DaySet::none()
                    && self.days_in(days).next().is_none()
                {
                    self.tables.outside.push(place.clone());
                }
                match value {
                    Ok(value) => self.locals.push(value),
                    Err(fault) => self.settle(Err(fault)),
                }
            }
            if self.locals.len() == locals + slots.len() {
                let outer = self.context.row.replace(place.clone());
                self.run(body, pass);
                self.context.row = outer;
            }
            self.locals.truncate(locals);
        }
        Ok(())
    }

    pub(super) fn page(&mut self, table: &Table, wanted: Wanted) -> Eval<Page> {
        let wanted = Wanted { sheet: table.sheet.as_deref(), ..wanted };
        let Tables { world, folder, .. } = self.tables;
        let path = self.report.libraries.table(
            world,
            folder,
            &table.path,
            table.at,
            &self.program.files,
        )?;
        let sheet = self.tables.shelf.sheet(&path, wanted, &self.report.sources);
        let sheet = sheet.map_err(|wrong| table.at.fault(wrong.message, wrong.help))?;
        self.spend(sheet.source.text.len() / 16, table.at)?;
        let key = (sheet.source.name.clone(), sheet.source.sheet.clone());
        if let Some(&source) = self.tables.sources.get(&key) {
            return Ok(Page { sheet, source });
        }
        let page = Page { source: self.report.add_source(sheet.source.clone()), sheet };
        self.tables.sources.insert(key, page.source);
        let warnings = Vec::from_iter(page.sheet.doubt());
        self.publish(&page, Findings { errors: Vec::new(), warnings });
        Ok(page)
    }

    pub(super) fn publish(&mut self, page: &Page, found: Findings) {
        for Problem { span, wrong } in found.warnings {
            self.report.warn(page.at(span), &wrong.message, &wrong.help);
        }
        for problem in found.errors.into_iter().take(limits::DIAGNOSTICS + 1) {
            self.settle(Err(page.fault(problem)));
        }
    }

    fn window(&self) -> Option<Window> {
        let horizon = &self.horizon;
        (horizon.days > 0).then(|| Window::new(horizon.start, horizon.date(horizon.days - 1)))
    }

    fn layout(&mut self, table: &Table) -> Eval<Layout> {
        let headings: Vec<_> = table.named().iter().map(|column| &*column.header).collect();
        let headings = if table.grid { &[] } else { &headings[..] };
        let page = self.page(table, Wanted { sheet: None, usual: None, headings })?;
        let mut found = Findings::default();
        let rows = match table.grid {
            true => self.grid_rows(table, &page, &mut found),
            false => self.list_rows(table, &page, &mut found),
        };
        self.publish(&page, found);
        let rows = rows.map_err(|problem| page.fault(problem))?;
        let slots = rows.iter().flat_map(|(_, slots)| slots.iter().zip(&table.columns));
        let dated = slots.filter_map(|(slot, column)| match (slot, column.holds) {
            (&Slot::Filled(cell), Type::Date | Type::Days) => Some(page.sheet.text(cell)),
            _ => None,
        });
        let dates = Dates::new(&page.sheet, self.window(), dated.flat_map(dates::pieces).flatten());
        Ok(Layout { page, dates, rows })
    }

    fn list_rows(
        &self,
        table: &Table,
        page: &Page,
        found: &mut Findings,
    ) -> Result<Vec<(Place, Vec<Slot>)>, Problem> {
        let headings: Vec<_> = (table.named().iter())
            .map(|column| Heading { text: &column.header, optional: column.default.is_some() })
            .collect();
        let list = list::read(&page.sheet, &headings, table.across, found)?;
        let mut rows = Vec::new();
        for record in &list.records {
            let slot = |cell: Option<Cell>, column: u32| {
                cell.map_or(Slot::Empty(record.own.beside(column)), Slot::Filled)
            };
            let named = record.cells.iter().zip(&list.columns);
            let slots = named.map(|(&cell, column)| slot(cell, column.unwrap_or(0)));
            let line = page.sheet.line(record.own);
            if !table.across {
                rows.push((self.report.place(page.at(line)), slots.collect()));
                continue;
            }
            let is_optional = table.columns.last().is_some_and(|it| it.default.is_some());
            for (&heading, &cell) in list.other_headings.iter().zip(&record.others) {
                if cell.is_some() || is_optional {
                    let place = self.report.place(page.at(cell.map_or(line.clone(), Cell::span)));
                    let own = [Slot::Filled(heading), slot(cell, heading.column)];
                    rows.push((place, slots.clone().chain(own).collect()));
                }
            }
            if rows.len() > limits::RULES {
                let message = format!("this table has more than {} cells", limits::RULES);
                return Err(page.sheet.overall(Wrong::new(message, "split it")));
            }
        }
        Ok(rows)
    }

    fn grid_rows(
        &mut self,
        table: &Table,
        page: &Page,
        found: &mut Findings,
    ) -> Result<Vec<(Place, Vec<Slot>)>, Problem> {
        let (label, entry) = (&table.columns[0], &table.columns[2]);
        let [labels, entries] = [label, entry].map(|column| {
            let named = column.holds.is_set() && self.knows(column.holds, table.at).is_ok();
            named.then(|| self.lexicon(column.holds))
        });
        let expected = Expected {
            window: self.window(),
            heading: &label.header,
            is_label: &|text| labels.as_ref().is_some_and(|names| names.has(text)),
            is_entry: &|text| entries.as_ref().is_none_or(|names| names.has(text)),
        };
        let grid = grid::read(&page.sheet, &expected, found)?;
        let mut rows = Vec::new();
        for line in &grid.lines {
            let mut add = |day: usize, shown: Cell, slot| {
                let day = Slot::Day(grid.days[day].0, grid.days[day].1);
                let place = self.report.place(page.at(shown.span()));
                rows.push((place, vec![Slot::Filled(line.label), day, slot]));
            };
            let mut filled = line.entries.iter().peekable();
            let is_heading = line.entries.is_empty()
                && labels.is_some()
                && !(expected.is_label)(page.sheet.text(line.label));
            if entry.default.is_none() || is_heading {
                filled.for_each(|&(day, cell)| add(day, cell, Slot::Filled(cell)));
                continue;
            }
            for day in 0..grid.days.len() {
                match filled.next_if(|entry| entry.0 == day) {
                    Some(&(_, cell)) => add(day, cell, Slot::Filled(cell)),
                    None => add(day, line.label, Slot::Empty(line.label)),
                }
            }
            if rows.len() > limits::RULES {
                let message = format!("this grid has more than {} cells", limits::RULES);
                return Err(page.sheet.overall(Wrong::new(message, "split it")));
            }
        }
        Ok(rows)
    }
}
