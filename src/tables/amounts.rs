//! Whole numbers, durations, times of day and truth values in cells.

use super::{Wrong, words};
use crate::diagnostic::quoted;
use crate::model::{DAY, Minutes};

/// Far above any amount that a model takes, and exact as a float.
const LARGEST: f64 = 1e15;

fn not(text: &str, what: &str, help: &str) -> Wrong {
    Wrong::new(format!("{} is not {what}", quoted(text)), help)
}

fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// With ASCII in place of the full-width forms that East Asian keyboards type.
fn narrow(text: &str) -> String {
    let narrow =
        |c| if ('！'..='～').contains(&c) { char::from((c as u32 - 0xfee0) as u8) } else { c };
    text.chars().map(narrow).collect()
}

fn signed(text: &str) -> (i64, &str) {
    match text.strip_prefix(['-', '−']) {
        Some(rest) => (-1, rest),
        None => (1, text.strip_prefix('+').unwrap_or(text)),
    }
}

/// A number without a sign, with a decimal point or comma. None if the text is something else.
fn decimal(text: &str) -> Option<Result<f64, Wrong>> {
    if let Some((digits, power)) = text.split_once(['e', 'E']) {
        let number = format!("{}e{power}", digits.replace(',', ".")).parse().ok();
        let is_plain = power.starts_with(['+', '-']) && !digits.starts_with(['+', '-']);
        return number.filter(|number| is_plain && (0.0..LARGEST).contains(number)).map(Ok);
    }
    let marks = |mark| text.matches(mark).count();
    let point = text.rfind(['.', ',']).filter(|&at| marks(&text[at..=at]) == 1);
    let (whole, decimals) = point.map_or((text, "0"), |at| (&text[..at], &text[at + 1..]));
    let groups: Vec<_> = whole.split(['.', ',', ' ', '\'', '’']).collect();
    let grouped = groups.len() == 1 || groups[0].len() <= 3;
    let grouped = grouped && groups[1..].iter().all(|group| group.len() == 3);
    let digits =
        groups.iter().all(|group| is_digits(group)) || (whole.is_empty() && point.is_some());
    if !grouped || !digits || !is_digits(decimals) {
        return None;
    } else if decimals.len() == 3 && (1..=3).contains(&whole.len()) && !whole.starts_with('0') {
        let message = format!("{} could have thousands or decimals", quoted(text));
        let help = format!("write `{whole}{decimals}`, or use fewer decimals");
        return Some(Err(Wrong::new(message, help)));
    }
    let number = format!("0{}.{decimals}", groups.concat()).parse().ok();
    number.filter(|&number| number < LARGEST).map(Ok)
}

/// Whether the text is a number, a count such as `2/3`, or a time.
pub fn is_figure(text: &str) -> bool {
    text.contains(|c: char| c.is_ascii_digit()) && !text.contains(char::is_alphabetic)
}

pub fn whole(text: &str) -> Result<i64, Wrong> {
    let plain = narrow(text);
    let (sign, digits) = signed(&plain);
    let number = decimal(digits).transpose()?.filter(|number| number.fract() == 0.0);
    let number = number.ok_or_else(|| not(text, "a whole number", "write it like `3`"))?;
    Ok(sign * number as i64)
}

/// `7:30`, or `7:30:00`.
fn clock(text: &str) -> Option<Minutes> {
    let parts: Vec<_> = text.split(':').collect();
    let ([hours, minutes] | [hours, minutes, "00"]) = parts[..] else { return None };
    if !is_digits(hours) || !is_digits(minutes) || minutes.len() != 2 {
        return None;
    }
    let (hours, minutes) = (hours.parse::<u32>().ok()?, minutes.parse::<Minutes>().ok()?);
    (minutes < 60).then(|| 60 * Minutes::from(hours) + minutes)
}

/// To the nearest minute.
pub fn duration(text: &str) -> Result<Minutes, Wrong> {
    let wrong = || not(text, "a duration", "write it like `36h`, `22:30`, or `7.5` for hours");
    let lower = narrow(text).to_lowercase();
    let (sign, lower) = signed(&lower);
    let amount = |text: &str| decimal(text.trim()).unwrap_or_else(|| Err(wrong()));
    let cut = |text, units: &[&str]| units.iter().find_map(|unit| str::split_once(text, unit));
    let in_hours = cut(lower, &["hours", "hour", "hrs", "hr", "h"]);
    let (hours, rest) = match in_hours {
        Some(parts) => parts,
        None if lower.contains('m') => ("0", lower),
        None => (lower, ""),
    };
    let minutes = match cut(rest, &["minutes", "minute", "mins", "min", "m"]) {
        Some((minutes, "")) => amount(minutes)?,
        None if rest.is_empty() => 0.0,
        None => clock(&format!("0:{}", rest.trim())).ok_or_else(wrong)? as f64,
        _ => return Err(wrong()),
    };
    let hours = match clock(hours.trim()) {
        Some(_) if minutes > 0.0 => return Err(wrong()),
        Some(minutes) => minutes as f64,
        None => 60.0 * amount(hours)?,
    };
    Ok(sign * (hours + minutes).round() as Minutes)
}

/// Minutes after midnight, up to `24:00`.
pub fn time(text: &str) -> Result<Minutes, Wrong> {
    let lower = narrow(text.trim()).to_lowercase();
    let half = [("am", 0), ("pm", 720)].into_iter().find_map(|(suffix, start)| {
        let digits = lower.strip_suffix(suffix)?.trim_end();
        let minutes = clock(digits).or_else(|| clock(&format!("{digits}:00")));
        Some(minutes.filter(|minutes| (60..780).contains(minutes)).map(|it| start + it % 720))
    });
    let minutes = half.unwrap_or_else(|| clock(&lower)).filter(|&minutes| minutes <= DAY);
    minutes.ok_or_else(|| not(text, "a time of day", "write it like `07:30`"))
}

pub fn times(text: &str) -> Result<(Minutes, Minutes), Wrong> {
    let wrong = || not(text, "a stretch of clock time", "write it like `23:00-07:15`");
    let (start, end) = text.split_once(['-', '–']).ok_or_else(wrong)?;
    time(start).ok().zip(time(end).ok()).ok_or_else(wrong)
}

pub fn truth(text: &str) -> Result<bool, Wrong> {
    words::truth(text).ok_or_else(|| not(text, "yes or no", "write `yes` or `no`"))
}
