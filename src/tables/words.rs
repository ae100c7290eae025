//! The words that tables use for weekdays, months, yes, no and totals, in a few languages.

use super::fold;

const WEEKDAYS: [&str; 7] = [
    "monday montag maandag lundi lunes lunedì måndag mandag",
    "tuesday dienstag dinsdag mardi martes martedì tisdag tirsdag",
    "wednesday mittwoch woensdag mercredi miércoles mercoledì onsdag",
    "thursday donnerstag donderdag jeudi jueves giovedì torsdag",
    "friday freitag vrijdag vendredi viernes venerdì fredag",
    "saturday samstag zaterdag samedi sábado sabato lördag lørdag",
    "sunday sonntag zondag dimanche domingo domenica söndag søndag",
];

const MONTHS: [&str; 12] = [
    "january januari janvier enero gennaio",
    "february februari février febrero febbraio",
    "march märz maart mars marzo marts mrt mrz",
    "april avril abril aprile",
    "may mai mei mayo maggio maj",
    "june juni juin junio giugno",
    "july juli juillet julio luglio",
    "augustus août agosto augusti",
    "september septembre septiembre settembre",
    "october oktober octobre octubre ottobre",
    "november novembre noviembre",
    "december dezember décembre diciembre dicembre desember",
];

const YES: &str = "yes y true x 1 ✓ ja j oui sí si wahr waar vrai";
const NO: &str = "no n false - 0 nee nein nej nei non falsch onwaar faux";
const TOTAL: &str = "total totals subtotal totaal totale totalt summe summa gesamt";

/// Days of the week, as a bit for each from Monday.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Weekdays(u8);

impl Weekdays {
    pub const ANY: Self = Self(0x7f);

    /// Those whose name starts with the text, if there are any.
    pub fn named(text: &str) -> Option<Self> {
        let days = starting(&WEEKDAYS, text).fold(0, |days, day| days | 1 << day);
        (days != 0).then_some(Self(days))
    }

    pub fn has(self, from_monday: usize) -> bool {
        self.0 >> (from_monday % 7) & 1 == 1
    }
}

fn starting(names: &[&str], text: &str) -> impl Iterator<Item = usize> {
    let word = fold(text.trim_end_matches('.'));
    let starts = move |names: &str| names.split(' ').any(|name| name.starts_with(&word));
    let is_word = text.starts_with(char::is_alphabetic);
    (0..names.len()).filter(move |&index| is_word && starts(names[index]))
}

fn only(mut found: impl Iterator<Item = usize>) -> Option<usize> {
    found.next().filter(|_| found.next().is_none())
}

/// The one weekday that the text names, counted from Monday.
pub fn weekday(text: &str) -> Option<usize> {
    text.chars().nth(1).and_then(|_| only(starting(&WEEKDAYS, text)))
}

/// The one month that the text names, counted from 1.
pub fn month(text: &str) -> Option<i8> {
    text.chars().nth(2).and_then(|_| only(starting(&MONTHS, text))).map(|index| index as i8 + 1)
}

pub fn truth(text: &str) -> Option<bool> {
    [(YES, true), (NO, false)].iter().find(|(words, _)| is_among(words, text)).map(|found| found.1)
}

/// Whether the text's first word is one for a total. `Sum` is also a name, so it must stand alone.
pub fn is_total(text: &str) -> bool {
    is_among("sum sum:", text)
        || text.split([' ', ':']).next().is_some_and(|word| is_among(TOTAL, word))
}

fn is_among(words: &str, text: &str) -> bool {
    let text = fold(text);
    words.split(' ').any(|word| word == text)
}
