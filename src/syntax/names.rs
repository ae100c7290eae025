//! Writing a name as source text.

/// Words that mean something of their own where a name could stand.
const TAKEN: &str = "and any as closed cost each else everyone false first_day horizon if in \
    last_day leave none not off on or per then true weekend within work Mon Tue Wed Thu Fri Sat Sun";

/// A name as source text: bare if it can be, otherwise quoted and escaped.
pub fn quote_name(name: &str) -> String {
    let bare = name.starts_with(|c: char| c.is_ascii_alphabetic())
        && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
        && !TAKEN.split(' ').any(|word| word == name);
    if bare {
        return name.into();
    }
    let escape = |c: char| match c {
        '"' | '\\' => format!("\\{c}"),
        _ if c.is_control() => c.escape_unicode().to_string(),
        _ => c.to_string(),
    };
    format!("\"{}\"", name.chars().map(escape).collect::<String>())
}
