//! A table with a header and one record in each row.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use super::sheet::cell_at;
use super::{Cell, Findings, Problem, Sheet, Wrong, fold, limits, words};
use crate::diagnostic::{closest, quoted};

/// A column to look for.
pub struct Heading<'a> {
    pub text: &'a str,
    pub optional: bool,
}

pub struct List {
    /// The column of each heading, if the table has it.
    pub columns: Vec<Option<u32>>,
    /// The headings of the other columns, if those are read.
    pub other_headings: Vec<Cell>,
    pub records: Vec<Record>,
}

pub struct Record {
    /// A cell that starts in this row.
    pub own: Cell,
    /// One for each heading.
    pub cells: Vec<Option<Cell>>,
    /// One for each other heading.
    pub others: Vec<Option<Cell>>,
}

/// The same for every way of typing one heading.
pub fn heading_key(text: &str) -> String {
    fold(text.trim_matches([' ', '"']).trim_end_matches([':', '*'])).replace([' ', '_', '-'], "")
}

/// With `across`, the columns that have other headings are read too.
pub fn read(
    sheet: &Sheet,
    headings: &[Heading],
    across: bool,
    found: &mut Findings,
) -> Result<List, Problem> {
    let keys: Vec<_> = headings.iter().map(|heading| heading_key(heading.text)).collect();
    let header = header(sheet, &keys).ok_or_else(|| {
        let all: Vec<_> = headings.iter().map(|heading| quoted(heading.text)).collect();
        let help = format!("start it with a row that names the columns: {}", all.join(", "));
        sheet.overall(Wrong::new("this table has no header", help))
    })?;
    let columns = headings.iter().map(|heading| column(sheet, header, heading, &keys));
    let columns: Vec<_> = columns.collect::<Result<_, _>>()?;
    let is_other = |cell: &Cell| across && !columns.contains(&Some(cell.column));
    let other_headings: Vec<Cell> = header.iter().copied().filter(is_other).collect();
    let mut seen = BTreeSet::new();
    if let Some(&cell) = other_headings.iter().find(|&&it| !seen.insert(fold(sheet.text(it)))) {
        let message = format!("there are two columns {}", quoted(sheet.text(cell)));
        return Err(sheet.problem(cell, Wrong::new(message, "rename one of them")));
    }

    if across && other_headings.is_empty() {
        let help = "add a column for each of them to the header";
        let wrong = Wrong::new("this table has no other columns to read across", help);
        return Err(Problem { span: sheet.line(header[0]), wrong });
    } else if other_headings.len() * sheet.rows().count() > limits::CELLS {
        let message = format!("this table has more than {} cells", limits::CELLS);
        return Err(sheet.overall(Wrong::new(message, "split it")));
    }

    let texts = |row: &[Cell]| row.iter().map(|&it| fold(sheet.text(it))).collect::<Vec<_>>();
    let repeated = texts(header);
    let (mut records, mut stray) = (Vec::new(), None);
    let mut rows = sheet.rows().skip_while(|row| row[0].row <= header[0].row).peekable();
    while let Some(row) = rows.next() {
        if row.len() == header.len() && row.len() > 1 && texts(row) == repeated {
            continue;
        }
        let cells: Vec<_> = columns.iter().map(|&column| cell_at(row, column?)).collect();
        let is_note = row.len() > 1 && row.iter().all(|cell| cell.is_one_with(row[0]));
        let is_total = rows.peek().is_none() && words::is_total(sheet.text(row[0]));
        if is_note || is_total || cells.iter().all(Option::is_none) {
            let what = if is_total { "a total" } else { "a note" };
            let wrong = Wrong::new(
                format!("this row is taken for {what}, and is not read"),
                "move it above the header, or remove it",
            );
            found.warnings.push(sheet.problem(row[0], wrong));
            continue;
        }
        let last = row[row.len() - 1];
        if sheet.source.sheet.is_none() && last.column > header[header.len() - 1].column {
            let help = "give this column a heading, or put quotes around a cell that holds a comma";
            let wrong = Wrong::new("this row has more cells than the header", help);
            found.errors.push(sheet.problem(last, wrong));
            continue;
        }
        stray = stray.or(row.iter().find(|cell| cell_at(header, cell.column).is_none()));
        let own = *row.iter().max_by_key(|cell| cell.span().start).unwrap_or(&last);
        let others = other_headings.iter().map(|it| cell_at(row, it.column)).collect();
        records.push(Record { own, cells, others });
    }
    found.warnings.extend(stray.map(|&cell| sheet.problem(cell, no_heading())));
    Ok(List { columns, other_headings, records })
}

pub fn no_heading() -> Wrong {
    Wrong::new("this column has no heading, and is not read", "give it one, such as `Notes`")
}

/// The first of the rows that have the most of these headings, or failing that, near misses.
pub fn header<'s>(sheet: &'s Sheet, keys: &[String]) -> Option<&'s [Cell]> {
    let merit = |row: &[Cell]| {
        let texts: Vec<_> = row.iter().map(|&cell| heading_key(sheet.text(cell))).collect();
        let is_near = |key: &&String| closest(key, texts.iter().map(String::as_str)).is_some();
        (keys.iter().filter(|key| texts.contains(key)).count(), keys.iter().filter(is_near).count())
    };
    let rows = sheet.rows().take(limits::HEADER_ROWS).map(|row| (merit(row), row));
    let best = rows.min_by_key(|&(merit, _)| Reverse(merit));
    best.filter(|&(merit, _)| merit != (0, 0)).map(|(_, row)| row)
}

fn column(
    sheet: &Sheet,
    header: &[Cell],
    heading: &Heading,
    keys: &[String],
) -> Result<Option<u32>, Problem> {
    let (key, name) = (heading_key(heading.text), quoted(heading.text));
    let keyed = header.iter().map(|&cell| (cell, heading_key(sheet.text(cell))));
    let mut exact = keyed.clone().filter(|(_, text)| *text == key).map(|(cell, _)| cell);
    if let Some(first) = exact.next() {
        let twice = Wrong::new(format!("there are two columns {name}"), "rename one of them");
        return exact.next().map_or(Ok(Some(first.column)), |it| Err(sheet.problem(it, twice)));
    }
    let message = format!("there is no column {name}");
    let mut unused = keyed.filter(|(_, text)| !keys.contains(text));
    // Were this let through, an optional column would fall back on its default unseen.
    let is_near = |text: &str| {
        closest(&key, [text]).is_some()
            || text.strip_prefix(&key).is_some_and(|rest| rest.starts_with(['(', '[']))
    };
    match unused.find(|(_, text)| is_near(text)) {
        Some((cell, _)) => {
            let help = format!("did you mean {name}? If not, give this column a different heading");
            Err(sheet.problem(cell, Wrong::new(message, help)))
        }
        None if heading.optional => Ok(None),
        None => Err(Problem {
            span: sheet.line(header[0]),
            wrong: Wrong::new(
                message,
                format!("add it to the header, in row {}", header[0].row + 1),
            ),
        }),
    }
}
