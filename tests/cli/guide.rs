//! The planner's guide, followed from top to bottom. Its commands, the rows to add and the output
//! that it shows are taken from the page.

use std::collections::VecDeque;

use calamine::{Data, Reader, Xlsx, open_workbook};
use rust_xlsxwriter::{Format, Workbook};

use super::*;

type Rows = Vec<Vec<Data>>;

/// Someone with the page and a folder.
struct Planner {
    folder: Folder,
    sections: VecDeque<String>,
    section: String,
}

impl Planner {
    /// Goes on to the next section, which has this heading.
    #[track_caller]
    fn read(&mut self, heading: &str) {
        self.section = self.sections.pop_front().unwrap();
        assert_eq!(self.section.lines().next(), Some(heading));
    }

    fn fenced(&self, language: &str) -> Vec<&str> {
        let opening = format!("```{language}\n");
        let blocks = self.section.split(&opening).skip(1);
        blocks.flat_map(|rest| rest.split_once("```").unwrap().0.lines()).collect()
    }

    /// Runs the section's commands, which must print what it shows and warn only of a failure.
    #[track_caller]
    fn types(&self, status: i32) -> String {
        let mut printed = String::new();
        for command in self.fenced("sh") {
            // A limit on work, unlike one on time, is the same on a slow machine.
            let arguments = command.strip_prefix("roster ").unwrap();
            let arguments = arguments.replace("--time-limit 30", "--work-limit 30000 --quiet");
            let run = self.folder.run(&arguments, status);
            assert!(status != 0 || run.err.is_empty(), "{command}\n{}", run.err);
            printed += &run.out;
        }
        for line in self.fenced("text") {
            assert!(printed.contains(line), "`{line}` is not in\n{printed}");
        }
        printed
    }

    /// Adds the rows of the section's table to a sheet with the same headings.
    fn adds_rows_to(&self, sheet: &str) {
        let lines = self.section.lines().filter(|line| line.starts_with("| "));
        let cells = |line: &str| -> Vec<_> {
            line.trim_matches('|').split('|').map(|cell| Data::String(cell.trim().into())).collect()
        };
        let table: Rows = lines.map(cells).collect();
        self.edits(sheet, |rows| {
            assert!(rows[0].starts_with(&table[0]), "{sheet} has other headings");
            rows.extend_from_slice(&table[1..]);
        });
    }

    fn edits(&self, sheet: &str, edit: impl FnOnce(&mut Rows)) {
        let mut sheets = self.opens("ward.xlsx");
        edit(&mut sheets.iter_mut().find(|(name, _)| name == sheet).unwrap().1);
        self.saves("ward.xlsx", &sheets);
    }

    fn opens(&self, file: &str) -> Vec<(String, Rows)> {
        let mut workbook: Xlsx<_> = open_workbook(self.folder.path(file)).unwrap();
        let sheets = workbook.worksheets().into_iter();
        sheets.map(|(name, cells)| (name, cells.rows().map(<[_]>::to_vec).collect())).collect()
    }

    fn saves(&self, file: &str, sheets: &[(String, Rows)]) {
        let (mut workbook, date) = (Workbook::new(), Format::new().set_num_format("yyyy-mm-dd"));
        for (name, rows) in sheets {
            let sheet = workbook.add_worksheet().set_name(name).unwrap();
            for (row, cells) in (0..).zip(rows) {
                for (column, cell) in (0..).zip(cells) {
                    let written = match cell {
                        Data::DateTime(it) => {
                            sheet.write_with_format(row, column, it.as_f64(), &date)
                        }
                        Data::Float(number) => sheet.write(row, column, *number),
                        text => sheet.write(row, column, text.to_string()),
                    };
                    written.unwrap();
                }
            }
        }
        workbook.save(self.folder.path(file)).unwrap();
    }

    /// The first sheet of a roster.
    fn grid(&self, file: &str) -> Rows {
        self.opens(file).swap_remove(0).1
    }
}

/// The people's rows of a roster, in which a day of the month is the index of its cell.
fn people(grid: &Rows) -> &[Vec<Data>] {
    &grid[3..3 + 12]
}

#[test]
fn the_guide_goes_as_it_says() {
    let page = fs::read_to_string(project().join("docs/planner-guide.md")).unwrap();
    let sections = page.split("\n## ").skip(1).map(String::from).collect();
    let mut planner =
        Planner { folder: Folder(TempDir::new().unwrap()), sections, section: String::new() };

    planner.read("Start a ward");
    planner.types(0);
    for (sheet, _) in planner.opens("ward.xlsx") {
        assert!(planner.section.contains(&format!("| {sheet} |")), "{sheet} is not described");
    }

    planner.read("Make the roster");
    assert!(planner.types(0).contains("2×  No more people than needed"));

    planner.read("Add a wish");
    planner.adds_rows_to("Wishes");
    planner.types(0);
    let published = planner.grid("march.xlsx");

    planner.read("When there is no roster");
    planner.adds_rows_to("Leave");
    assert!(planner.types(3).contains("ward.xlsx[Leave]:5"));
    assert_eq!(planner.grid("march.xlsx"), published);
    planner.edits("Leave", |rows| rows.truncate(rows.len() - 2));

    planner.read("Change the roster by hand");
    let mut draft = published.clone();
    draft.iter_mut().find(|row| row[0] == "Goran").unwrap()[17] = Data::String("Early".into());
    planner.saves("draft.xlsx", &[("Roster".into(), draft)]);
    planner.types(3);

    planner.read("Publish");
    planner.types(0);
    assert!(planner.folder.read("march/Zoë.ics").contains("BEGIN:VEVENT"));

    planner.read("A sick call");
    planner.adds_rows_to("Leave");
    let printed = planner.types(0);
    let repaired = planner.grid("march-2.xlsx");
    for (before, after) in people(&published).iter().zip(people(&repaired)) {
        assert_eq!(before[..22], after[..22]);
        assert_eq!(after[0] == "Dana", after[22] == "Leave" && after[23] == "Leave");
        for day in (22..=31).filter(|&day| before[day] != after[day]) {
            assert!(printed.contains(&format!(" {day} Mar, {}: ", after[0])), "{printed}");
        }
    }

    planner.read("The next month");
    planner.edits("History", |rows| rows.clone_from(&repaired));
    for sheet in ["Leave", "Wishes", "Month"] {
        planner.edits(sheet, |rows| rows.truncate(1));
    }
    planner.edits("Pins", |rows| {
        rows.iter_mut().for_each(|row| row.truncate(1));
        for day in (1..=30).map(|day| jiff::civil::date(2027, 4, day)) {
            rows[0].push(Data::String(day.to_string()));
            rows[1].push(Data::String(day.strftime("%a").to_string()));
        }
    });
    planner.adds_rows_to("Month");
    planner.types(0);
    let april = planner.grid("april.xlsx");
    let is_night = |cell: &Data| cell.to_string().starts_with("Night");
    let mut rows = people(&repaired).iter().zip(people(&april));
    let (_, next) = rows.find(|(march, _)| is_night(&march[31])).unwrap();
    assert!(is_night(&next[1]) || next[1..=2].iter().all(|cell| cell.to_string().is_empty()));

    planner.read("Your own ward");
    planner.edits("History", Vec::clear);
    planner.folder.run("check ward.roster", 0);
    assert!(planner.sections.is_empty());
}
