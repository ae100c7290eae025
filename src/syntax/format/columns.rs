//! Columns. Extra spaces stay where they line something up with another line of the paragraph.

use std::collections::BTreeMap;

use unicode_width::UnicodeWidthStr;

use super::lines::Line;
use crate::syntax::pairs::Rule;

/// A name that ends further right than this does not push the other rows along.
const WIDEST: usize = 100;

pub fn align(lines: &mut [Line]) {
    for paragraph in lines.chunk_by_mut(|_, next| !next.after_blank) {
        let mut groups = BTreeMap::<_, Vec<_>>::new();
        for line in paragraph {
            let is_table = matches!(line.first().rule, Some(Rule::SHIFT | Rule::LEAVE));
            let table = line.first().rule.filter(|_| is_table);
            groups.entry((line.depth, table)).or_default().push(line);
        }
        for ((_, table), mut group) in groups {
            if table.is_some() {
                pad_names(&mut group);
            }
            keep_columns(&mut group);
        }
    }
}

/// Takes the rows of a table of shifts or of leave as if the author had lined up what follows the names.
fn pad_names(rows: &mut [&mut Line]) {
    let name_end = |line: &Line| line.cells[0].text.width() + 1 + line.cells[1].text.width();
    let is_row = |line: &Line| {
        line.cells.get(2).is_some_and(|cell| !cell.first.is_comment() && !cell.first.opens_block())
            && name_end(line) <= WIDEST
    };
    let Some(widest) = rows.iter().filter(|it| is_row(it)).map(|it| name_end(it)).max() else {
        return;
    };
    for line in rows.iter_mut() {
        let keyword = line.cells[0].text.width();
        if let Some(name) = line.cells.get_mut(1) {
            (name.column, name.padded) = (keyword + 1, false);
        }
        if is_row(line) {
            let written = line.cells[2].column;
            line.cells[2].padded = true;
            line.cells[2..].iter_mut().for_each(|it| it.column = it.column - written + widest + 1);
        }
    }
}

/// The cells that the author started in one column, by their line and their place in it.
#[derive(Default)]
struct Column {
    cells: Vec<(usize, usize)>,
    has_heading: bool,
}

fn keep_columns(lines: &mut [&mut Line]) {
    let mut columns = BTreeMap::<usize, Column>::new();
    for (row, line) in lines.iter().enumerate() {
        for column in headings(&line.cells[0].text) {
            columns.entry(column).or_default().has_heading = true;
        }
        for (place, cell) in line.cells.iter().enumerate().skip(1) {
            columns.entry(cell.column).or_default().cells.push((row, place));
        }
    }
    // Each line is laid out from left to right; this is how far it has got.
    let mut ends: Vec<_> = lines.iter().map(|line| line.cells[0].text.width()).collect();
    for (written, Column { cells, has_heading }) in columns {
        let is_kept = (has_heading || cells.len() > 1)
            && cells.iter().any(|&(row, place)| lines[row].cells[place].padded);
        let start = cells.iter().map(|&(row, _)| ends[row] + 1).fold(written, usize::max);
        for (row, place) in cells {
            let cell = &mut lines[row].cells[place];
            cell.pad = if is_kept { start.saturating_sub(ends[row]).max(1) } else { 1 };
            ends[row] += cell.pad + cell.text.width();
        }
    }
}

/// Where the words of a comment start, if it is spaced out like the heading of a grid.
fn headings(text: &str) -> Vec<usize> {
    if !text.starts_with('#') || !text.contains("  ") {
        return Vec::new();
    }
    let words = text.split(' ').scan(0, |column, word| {
        let start = std::mem::replace(column, *column + word.width() + 1);
        Some((!word.is_empty()).then_some(start))
    });
    words.flatten().collect()
}
