//! Dates in cells. One table puts day and month in one order, which all its dates tell together.

use jiff::Span;
use jiff::civil::{Date, date};

use super::words::{self, Weekdays};
use super::{Sheet, Wrong};
use crate::diagnostic::quoted;

const USE_ISO: &str = "write the year, month and day, as in `2027-03-01`";
/// The serial numbers that are taken for dates: about the years 1955 to 2119.
const SERIALS: std::ops::Range<i32> = 20_000..80_000;

/// The days that a table is expected to be about.
#[derive(Clone, Copy, Debug)]
pub struct Window {
    pub first: Date,
    pub last: Date,
    /// How many days outside it a date without a year may lie.
    pub slack: i32,
}

impl Window {
    pub fn new(first: Date, last: Date) -> Self {
        Self { first, last, slack: 45 }
    }

    pub fn has(self, date: Date) -> bool {
        (self.first..=self.last).contains(&date)
    }
}

pub fn after(date: Date, days: i32) -> Date {
    date.saturating_add(Span::new().days(days))
}

pub fn weekday_of(date: Date) -> usize {
    date.weekday().to_monday_zero_offset() as usize
}

/// What a text says of a date.
#[derive(Clone, Copy, Debug)]
pub struct Written {
    pub shape: Shape,
    pub weekdays: Weekdays,
}

#[derive(Clone, Copy, Debug)]
pub enum Shape {
    /// The day and the month, or if `either`, perhaps the month and the day.
    Parts {
        day: i8,
        month: i8,
        year: Option<i16>,
        either: bool,
    },
    Serial(i32),
    /// Only the day of the month.
    Number(i8),
}

impl Written {
    pub fn parse(text: &str) -> Option<Self> {
        let text = without_midnight(text.trim());
        if text.len() > 40 || !text.chars().all(|c| c.is_alphanumeric() || " ./-,()".contains(c)) {
            return None;
        }
        let pieces = |wanted: fn(char) -> bool| text.split(move |c| !wanted(c));
        let numbers: Vec<_> = pieces(|c| c.is_ascii_digit()).filter(|it| !it.is_empty()).collect();
        let is_word = |word: &&str| !["", "st", "nd", "rd"].contains(&&*word.to_lowercase());
        let mut names: Vec<_> = pieces(char::is_alphabetic).filter(is_word).collect();
        // After a digit, `th` is no Thursday.
        names.retain(|name| {
            let before = &text[..name.as_ptr().addr() - text.as_ptr().addr()];
            !(name.eq_ignore_ascii_case("th") && before.ends_with(|c: char| c.is_ascii_digit()))
        });
        let month = names.iter().rposition(|name| words::month(name).is_some());
        let month =
            month.filter(|_| numbers.len() < 3).and_then(|at| words::month(names.remove(at)));
        let weekdays = match names[..] {
            [] => Weekdays::ANY,
            [name] => Weekdays::named(name)?,
            _ => return None,
        };
        let digits = text.trim_matches(|c: char| !c.is_ascii_digit() && c != '.');
        let shape = shape(&numbers, month, digits.trim_start_matches(['.', ' ']))?;
        // In `1 March, Sun` the weekday is another item of a list.
        let is_list = text.rsplit(|c: char| c.is_ascii_digit()).next()?.contains(',');
        (!is_list && !text.starts_with('-')).then_some(Self { shape, weekdays })
    }
}

fn without_midnight(text: &str) -> &str {
    let Some(colon) = text.find(':') else { return text };
    let Some(start) = text[..colon].rfind([' ', 'T']) else { return text };
    let time = text[start + 1..].to_lowercase();
    let time = time.strip_suffix(" am").and_then(|time| time.strip_prefix("12")).unwrap_or(&time);
    if time.chars().all(|c| "0:.z+".contains(c)) { &text[..start] } else { text }
}

fn shape(numbers: &[&str], named_month: Option<i8>, digits: &str) -> Option<Shape> {
    let small =
        |text: &str| text.parse().ok().filter(|it| text.len() <= 2 && (1..=31).contains(it));
    let full_year = |text: &str| match (text.len(), text.parse::<i16>().ok()?) {
        (4, year @ 1900..=2999) => Some(year),
        (2, year) => Some(year + if year < 69 { 2000 } else { 1900 }),
        _ => None,
    };
    let parts = |day, month, year: Option<&str>, either| {
        let year = year.map_or(Some(None), |year| full_year(year).map(Some))?;
        Some(Shape::Parts { day: small(day)?, month, year, either })
    };
    let dotted = digits.contains('.');
    match (named_month, numbers) {
        (Some(month), &[day]) => parts(day, month, None, false),
        (Some(month), &[year, day]) if year.len() == 4 => parts(day, month, Some(year), false),
        (Some(month), &[day, year]) => parts(day, month, Some(year), false),
        (None, &[all]) if all.len() == 8 => {
            parts(&all[6..], small(&all[4..6])?, Some(&all[..4]), false)
        }
        (None, &[all]) if all.len() == 5 => {
            all.parse().ok().filter(|serial| SERIALS.contains(serial)).map(Shape::Serial)
        }
        (None, &[day]) => small(day).map(Shape::Number),
        (None, &[all, "0" | "00"]) => shape(&[all], None, ""),
        // `1.5` and `1,5` are numbers.
        (None, &[_, month]) if dotted && month.len() == 1 && !digits.ends_with('.') => None,
        (None, _) if digits.contains(',') => None,
        (None, &[day, month]) => parts(day, small(month)?, None, !dotted),
        (None, &[year, month, day]) if year.len() == 4 => {
            parts(day, small(month)?, Some(year), false)
        }
        (None, &[day, month, year]) => parts(day, small(month)?, Some(year), !dotted),
        _ => None,
    }
}

/// Reads the dates of one table.
#[derive(Clone, Copy, Debug)]
pub struct Dates {
    window: Option<Window>,
    from_1904: bool,
    month_first: Option<bool>,
}

impl Dates {
    pub fn new<'a>(
        sheet: &Sheet,
        window: Option<Window>,
        texts: impl Iterator<Item = &'a str>,
    ) -> Self {
        let dates = Self { window, from_1904: sheet.from_1904, month_first: None };
        let (mut proven, mut fitting, mut open) = ([false; 2], [0; 2], 0);
        for written in texts.filter_map(Written::parse) {
            match dates.readings(written) {
                [Some(_), None] => proven[0] = true,
                [None, Some(_)] => proven[1] = true,
                [Some(a), Some(b)] if a != b => {
                    open += 1;
                    for (count, date) in fitting.iter_mut().zip([a, b]) {
                        *count += usize::from(window.is_some_and(|window| window.has(date)));
                    }
                }
                _ => {}
            }
        }
        let wins = |this: usize, other: usize| this > other && (other == 0 || this == open);
        let month_first = match proven {
            [false, false] if wins(fitting[0], fitting[1]) => Some(false),
            [false, false] if wins(fitting[1], fitting[0]) => Some(true),
            [day_first, month_first] => (day_first != month_first).then_some(month_first),
        };
        Self { month_first, ..dates }
    }

    /// For the header of a grid, where an order that gives days in a row is the right one.
    pub fn in_a_row(sheet: &Sheet, window: Option<Window>, texts: &[&str]) -> Self {
        let dates = Self::new(sheet, window, texts.iter().copied());
        let orders = [false, true].map(|order| Self { month_first: Some(order), ..dates });
        let runs = orders.into_iter().find(|order| {
            let days: Result<Vec<_>, _> = texts.iter().map(|text| order.read(text)).collect();
            texts.len() > 1 && days.is_ok_and(|days| is_run(&days))
        });
        runs.unwrap_or(dates)
    }

    pub fn read(&self, text: &str) -> Result<Date, Wrong> {
        let wrong = |what: &str| Wrong::new(format!("{} {what}", quoted(text)), USE_ISO);
        let written = Written::parse(text).ok_or_else(|| wrong("is not a date"))?;
        let readings = self.readings(written);
        match (self.month_first.map(|order| readings[usize::from(order)]), readings) {
            (None, [Some(a), Some(b)]) if a != b => Err(wrong(&format!("could be {a} or {b}"))),
            (Some(Some(date)), _) | (None, [Some(date), _] | [_, Some(date)]) => Ok(date),
            _ => Err(
                match (self.readings(Written { weekdays: Weekdays::ANY, ..written }), written.shape)
                {
                    ([Some(date), _] | [_, Some(date)], _) => wrong_weekday(text, date),
                    (_, Shape::Number(_)) => wrong("has no month"),
                    (_, Shape::Parts { year: None, .. }) => {
                        wrong("has no year, and does not fit the horizon")
                    }
                    _ => wrong("is not a day of the calendar"),
                },
            ),
        }
    }

    /// With the day first, and with the month first.
    fn readings(&self, written: Written) -> [Option<Date>; 2] {
        let readings = match written.shape {
            Shape::Parts { day, month, year, either: true } => {
                [self.date(year, month, day), self.date(year, day, month)]
            }
            Shape::Parts { day, month, year, .. } => [self.date(year, month, day); 2],
            Shape::Serial(days) if self.from_1904 => [Some(after(date(1904, 1, 1), days)); 2],
            Shape::Serial(days) => [Some(after(date(1899, 12, 30), days)); 2],
            Shape::Number(_) => [None; 2],
        };
        readings.map(|date| date.filter(|&date| written.weekdays.has(weekday_of(date))))
    }

    fn date(&self, year: Option<i16>, month: i8, day: i8) -> Option<Date> {
        if let Some(year) = year {
            return Date::new(year, month, day).ok();
        }
        let Window { first, last, slack } = self.window?;
        [0, slack].into_iter().find_map(|slack| {
            let wide = Window::new(after(first, -slack), after(last, slack));
            let years = wide.first.year()..=wide.last.year();
            let dates = years.filter_map(|year| Date::new(year, month, day).ok());
            let mut dates = dates.filter(|&date| wide.has(date));
            dates.next().filter(|_| dates.next().is_none())
        })
    }
}

pub fn wrong_weekday(text: &str, date: Date) -> Wrong {
    let message = format!("{} does not match {date}, a {}", quoted(text), date.strftime("%A"));
    Wrong::new(message, "check the date and the weekday, and that this is the right month's table")
}

/// Whether each date is the day after the one before.
pub fn is_run(dates: &[Date]) -> bool {
    dates.windows(2).all(|pair| after(pair[0], 1) == pair[1])
}

/// The first and last day of each piece of a text such as `Mon-Fri, 2027-03-06..2027-03-07`.
pub fn pieces(text: &str) -> Vec<[&str; 2]> {
    fn ends(piece: &str) -> [&str; 2] {
        let marked = ["..", "–", " - ", " to "].iter().find_map(|mark| piece.split_once(mark));
        let dashed = piece.split_once('-').filter(|(first, last)| {
            let is_date = |text| Written::parse(text).is_some();
            (words::weekday(first).is_some() && words::weekday(last).is_some())
                || (!is_date(piece) && is_date(first) && is_date(last))
        });
        let (first, last) = marked.or(dashed).unwrap_or((piece, piece));
        [first.trim(), last.trim()]
    }
    let whole = ends(text);
    if whole.iter().all(|end| Written::parse(end).is_some()) {
        return vec![whole];
    }
    text.split([',', ';', '|']).filter(|piece| !piece.trim().is_empty()).map(ends).collect()
}
