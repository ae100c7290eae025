use std::fs;
use std::path::Path;

use fastrand::Rng;

use super::*;
use crate::syntax::parse;
use crate::syntax::tree::Statement;

#[track_caller]
fn becomes(text: &str, expected: &str) {
    assert_eq!(format(text).unwrap(), expected);
    assert_eq!(format(expected).unwrap(), expected);
}

#[test]
fn signs_get_their_spaces() {
    for (text, expected) in [
        (
            "require  cover( Early|Late as Nurse ,by :A )>=1",
            "require cover(Early | Late as Nurse, by: A) >= 1",
        ),
        ("shift N 23:00 - 07:00", "shift N 23:00-07:00"),
        ("shift N p.from-p.to", "shift N p.from-p.to"),
        ("shift S=A+B", "shift S = A + B"),
        ("let a:Int=b-1- - c*(2)", "let a: Int = b - 1 - -c * (2)"),
        ("let a = 2027 -03 -01", "let a = 2027 - 03 - 01"),
        (
            "forbid N+ (A or B) ? C @ Mon .. Fri off { 1,2 }",
            "forbid N+ (A or B)? C@Mon..Fri off{1, 2}",
        ),
        ("forbid A (B)(C)! D", "forbid A (B) (C) !D"),
        ("forbid A+B", "forbid A + B"),
        ("rule r (a:Int=1){weight a;weight 2}", "rule r(a: Int = 1) { weight a; weight 2 }"),
        ("for p in table\"a  #b\"(a:Int){ }", "for p in table \"a  #b\" (a: Int) {}"),
        ("period  15min  wraps", "period 15min wraps"),
        (
            "shift T{starts 08:00 .. 12:00 every 1h;works 6h breaks 15min ,30min;open 08:00 - 20:00}",
            "shift T { starts 08:00..12:00 every 1h; works 6h breaks 15min, 30min; open 08:00-20:00 }",
        ),
        ("pool P:C(1)up  to 3", "pool P: C(1) up to 3"),
        ("pay 2 per 15min for!A as(B|C)", "pay 2 per 15min for !A as (B | C)"),
        (
            "require on_break(T)<=1 during 12:00 -13:00",
            "require on_break(T) <= 1 during 12:00-13:00",
        ),
        (
            "for d in table \"d\"(a:Time)across(b:Text,c:Int){}",
            "for d in table \"d\" (a: Time) across (b: Text, c: Int) {}",
        ),
        (
            "roster A:T(08:00 - 12:00 as B,13:00-15:00) {2}",
            "roster A: T(08:00-12:00 as B, 13:00-15:00){2}",
        ),
        ("use std . ward\u{a0}as\tw#  note  ", "use std.ward as w #  note"),
    ] {
        becomes(text, &format!("{expected}\n"));
    }
}

#[test]
fn blocks_and_continued_lines_are_indented() {
    becomes(
        "\n\nif a { weight 1\n\n\n\n# last\n\n}\nelse{ # why\n\nprefer f(\na,\n# b\nb,\n)\n# dear\ncost 3 }\n\n",
        "if a {\n  weight 1\n\n  # last\n} else { # why\n  prefer f(\n    a,\n    # b\n    b,\n  )\n    # dear\n    cost 3\n}\n",
    );
    becomes(" \n\t\n", "");
}

#[test]
fn tables_of_shifts_are_lined_up() {
    becomes(
        "shift  Early 07:00-15:00\n## Late\nshift 夜 lasts 8h\nshift Unmeasured\n",
        "shift Early 07:00-15:00\n## Late\nshift 夜    lasts 8h\nshift Unmeasured\n",
    );
    let designs =
        "shift Early 07:00-15:00\nshift T { works 4h }\nshift Designed {\n  works 4h\n}\n";
    becomes(designs, designs);
}

#[test]
fn only_spaces_that_line_something_up_are_kept() {
    becomes(
        "days   H = a|b # one\nshifts D = c   # two\n\nprefer  a    cost 1\n",
        "days   H = a | b # one\nshifts D = c     # two\n\nprefer a cost 1\n",
    );
    let grid = "#            Mon   Tue Wed\nhistory Ada: N     N   off\n";
    becomes(grid, grid);
}

#[test]
fn a_file_keeps_its_encoding_and_its_line_ends() {
    let encodings: [fn(&str) -> Vec<u8>; 3] = [
        |text| text.into(),
        |text| text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        |text| text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
    ];
    for encode in encodings {
        for (mark, end) in [("", "\n"), ("", "\r\n"), ("\u{feff}", "\n"), ("\u{feff}", "\r\n")] {
            let written = encode(&format!("{mark}staff  Zoë{end}staff Bo\nstaff Cas\r\n# 😀"));
            let expected = format!("{mark}staff Zoë{end}staff Bo{end}staff Cas{end}# 😀{end}");
            assert_eq!(format_file(&written).unwrap(), encode(&expected));
        }
    }
    assert_eq!(format_file(b"staff Zo\xeb\n").unwrap_err().errors[0].span.start, 8);
}

#[test]
fn a_change_of_meaning_is_caught() {
    for (before, after, at) in [
        ("forbid A (B)", "forbid A(B)", 9),
        ("forbid A + B", "forbid A+ B", 9),
        ("staff A ## b\nstaff B", "staff A\n## b\nstaff B", 8),
        ("staff A # b", "staff A", 8),
        ("staff A", "staff A # b", 7),
        ("staff A", "staffA", 0),
    ] {
        let error = check_unchanged(&Tokens::read(before).unwrap(), after).unwrap_err();
        assert_eq!(error.span.start, at, "{before}");
    }
}

/// Every model under `path`, and every example in its pages, that has no syntax error.
fn sources(path: &Path) -> Vec<String> {
    let mut found = Vec::new();
    match path.extension().and_then(|extension| extension.to_str()) {
        Some("roster") => found.push(decode(&fs::read(path).unwrap()).0),
        Some("md") => {
            let page = fs::read_to_string(path).unwrap();
            let blocks = page.split("```roster\n").skip(1);
            found.extend(blocks.map(|rest| rest.split("```").next().unwrap().into()));
        }
        _ if path.is_dir() => {
            let mut paths: Vec<_> = path.read_dir().unwrap().map(|it| it.unwrap().path()).collect();
            paths.sort();
            return paths.iter().flat_map(|path| sources(path)).collect();
        }
        _ => {}
    }
    found.retain(|text| parse(text, 1).1.is_empty());
    found
}

/// What the compiler sees, found without the formatter's tokens: the tree less its places, and
/// each statement's `##` comment. Nothing if the text has an error.
fn meaning(text: &str) -> Option<String> {
    fn all<'s>(statements: &'s [Statement], into: &mut Vec<&'s Statement>) {
        for statement in statements {
            into.push(statement);
            statement.blocks().into_iter().for_each(|block| all(block, into));
        }
    }
    let (tree, errors) = parse(text, 1);
    let mut statements = Vec::new();
    all(&tree.statements, &mut statements);
    let docs: Vec<Vec<_>> = statements.iter().map(|it| tree.doc(it, text).collect()).collect();
    let shown = format!("{:?}", tree.statements);
    let pieces = shown.split("Span {").map(|it| it.split_once('}').map_or(it, |(_, rest)| rest));
    let pieces = pieces.map(|it| match it.strip_prefix(", comments: ") {
        Some(rest) => rest.trim_start_matches(|c: char| c.is_ascii_digit() || c == '.'),
        None => it,
    });
    errors.is_empty().then(|| format!("{}{docs:?}", pieces.collect::<String>()))
}

fn holds_for(text: &str, meant: &str) {
    let once = format(text).unwrap_or_else(|errors| panic!("{errors:?} in\n{text}"));
    let ink = |text: &str| text.split_whitespace().collect::<String>();
    assert_eq!(ink(&once), ink(text));
    assert_eq!(meaning(&once).as_deref(), Some(meant), "from\n{text}\nto\n{once}");
    assert!(format(&once).unwrap() == once, "not settled: from\n{text}\nto\n{once}");
    assert!(once.lines().all(|line| line == line.trim_end()) && !once.contains("\n\n\n"));
}

/// The text with other white space and more comments. With `bold`, that may change its meaning.
fn respaced(text: &str, bold: bool, rng: &mut Rng) -> String {
    const SPACES: &[&str] = &[" ", " ", " ", "  ", "   ", "\t", " \u{a0}"];
    const BREAKS: &[&str] =
        &["\n", "\n", "\n\n\n", " # a \" {\n", "## b\n", "\n## c\n", "\n#   d  e \n\n"];
    let tokens = Tokens::read(text).unwrap().list;
    let mut out = String::new();
    for (at, token) in tokens.iter().enumerate() {
        let before = &tokens[at.saturating_sub(1)];
        let may_break = before.opens_block() || token.closes_block() || before.text == "(";
        let (space, line) = (SPACES[rng.usize(..SPACES.len())], BREAKS[rng.usize(..BREAKS.len())]);
        if token.gap.contains('\n') || (may_break && rng.u8(..4) == 0) {
            out += line;
            out += space;
        } else if bold && rng.u8(..4) == 0 {
            out += ["", "", "", space, space, line][rng.usize(..6)];
        } else if !token.gap.is_empty() {
            out += space;
        }
        out += token.text;
    }
    out
}

#[test]
fn formatting_keeps_meaning_and_comments_and_settles_at_once() {
    let project = Path::new(env!("CARGO_MANIFEST_DIR"));
    let places = ["README.md", "docs", "examples", "stdlib", "tests"];
    let texts: Vec<_> = places.iter().flat_map(|place| sources(&project.join(place))).collect();
    assert!(texts.len() > 30);
    let rounds = std::env::var("ROSTER_SEEDS").map_or(1, |times| times.parse().unwrap());
    let (mut rng, mut bold) = (Rng::with_seed(1), 0);
    for text in &texts {
        holds_for(text, &meaning(text).unwrap());
        for _ in 0..rounds {
            let other = respaced(text, false, &mut rng);
            holds_for(&other, &meaning(&other).unwrap_or_else(|| panic!("broken:\n{other}")));
            // A whole file would hardly survive bold changes, so these are made line by line.
            for line in text.lines().filter(|line| parse(line, 1).1.is_empty()) {
                let other = respaced(line, true, &mut rng);
                if let Some(meant) = meaning(&other) {
                    holds_for(&other, &meant);
                    bold += 1;
                }
            }
        }
    }
    assert!(bold > 500);
}
