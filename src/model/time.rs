//! Minutes, and how the language writes them.

/// A length of time, or an instant counted in elapsed time from the midnight that opens day 0.
pub type Minutes = i64;

/// A day by the clock.
pub const DAY: Minutes = 24 * 60;

/// Such as `7h30min`.
pub fn duration(minutes: Minutes) -> String {
    let (sign, size) = (if minutes < 0 { "-" } else { "" }, minutes.unsigned_abs());
    match (size / 60, size % 60) {
        (hours, 0) => format!("{sign}{hours}h"),
        (0, minutes) => format!("{sign}{minutes}min"),
        (hours, minutes) => format!("{sign}{hours}h{minutes}min"),
    }
}

/// Such as `07:30`, for so long after any midnight.
pub fn time_of_day(minutes: Minutes) -> String {
    format!("{:02}:{:02}", minutes.rem_euclid(DAY) / 60, minutes.rem_euclid(60))
}
