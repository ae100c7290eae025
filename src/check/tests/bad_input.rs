//! Whatever a file holds, checking it ends with a model or with an error that has a place.

use std::path::Path;

use super::{check_text, samples, shown};
use crate::check::{check, limits};
use crate::world::Memory;

const WARD: &str = "horizon 2027-03-01..2027-03-28\nshift D lasts 8h\nstaff Ada\n";

#[track_caller]
fn refused(text: impl Into<Vec<u8>>, words: &str) {
    let checked = check_text(text);
    let error = checked.diagnostics.iter().find(|it| it.is_error()).expect("an error");
    assert!(error.message().contains(words) && error.line().is_some(), "{}", shown(&checked));
    assert!(checked.model.is_none() && shown(&checked).len() < 100_000);
}

fn lines(count: usize, line: impl Fn(usize) -> String) -> String {
    (0..count).map(|index| line(index) + "\n").collect()
}

#[test]
fn a_file_reads_the_same_however_it_was_saved() {
    let text = format!("{WARD}staff \"Zoë\" # ü\nfor Ada {{\n\tforbid D\u{a0}D\n}}\n");
    let windows = format!("\u{feff}{}", text.replace('\n', "\r\n"));
    let wide = |text: &str, order: fn(u16) -> [u8; 2]| {
        text.encode_utf16().flat_map(order).collect::<Vec<_>>()
    };
    let expected = shown(&check_text(&*text));
    assert!(expected.contains("Zoë") && expected.contains("model.roster:6"));
    for bytes in [
        wide(&windows, u16::to_le_bytes),
        wide(&windows, u16::to_be_bytes),
        wide(&text, u16::to_le_bytes),
        text.replace('\n', "\r").into(),
        windows.clone().into(),
    ] {
        assert_eq!(shown(&check_text(bytes)), expected);
    }
}

#[test]
fn what_is_not_text_is_refused() {
    refused(*b"PK\x03\x04\x14\x00\xff", "not a text file");
    refused(*b"staff Zo\xeb\n", "not valid UTF-8");
    let large = check_text(vec![b' '; limits::SOURCE_BYTES + 1]);
    assert!(large.diagnostics[0].message().contains("larger than 32 MiB"));
}

#[test]
fn deep_nesting_is_refused() {
    refused(format!("let a = {}1", "(".repeat(100_000)), "nested more than 64");
    refused("if true {\n".repeat(100_000), "nested more than 64");
    refused(format!("let a = {}1", "-".repeat(10_000)), "operators apply to one value");
    refused(lines(3_000, |n| format!("let a{n} = a{}", n + 1)), "nested more than 1000");
    let chain = lines(3_000, |n| format!("let a{} = a{n}", n + 1));
    refused(format!("{WARD}let a0 = 1\n{chain}require cover(D) >= a3000"), "nested more than 1000");
    let rules = lines(100, |n| format!("rule r{} {{ apply r{n} }}", n + 1));
    refused(format!("{WARD}rule r0 {{}}\n{rules}apply r100"), "more than 64 deep");
    let patterns = lines(200, |n| format!("pattern p{} = p{n}?", n + 1));
    refused(format!("{WARD}pattern p0 = D\n{patterns}"), "pattern has more than");
}

#[test]
fn nesting_up_to_the_limit_and_long_chains_are_read() {
    let deep = format!("{}1{}", "min(1, 2 * -".repeat(63), ")".repeat(63));
    let (open, close) = ("if true {".repeat(64), "}".repeat(64));
    let long = format!("{}0", "1 + ".repeat(5_000));
    assert!(check_text(format!("{WARD}{open} require cover(D) >= {deep} {close}")).model.is_some());
    assert!(shown(&check_text(format!("{WARD}require cover(D) >= {long}"))).contains(">= 5000"));
}

#[test]
fn a_long_chain_of_files_is_refused() {
    let files = (0..100).map(|n| (format!("{n}.roster"), format!("use \"{}.roster\"", n + 1)));
    let world = files.fold(Memory::default(), |world, (path, text)| world.with(path, text));
    assert!(
        check(&world, Path::new("0.roster"), None).diagnostics[0].message().contains("64 deep")
    );
}

#[test]
fn absurd_sizes_are_refused() {
    refused("horizon 2027-03-01..2927-03-01", "at most 1100");
    refused("horizon 0001-03-01..0001-03-02", "years 1900 to 2999");
    refused("horizon 2027-03-01..2027-03-01 + 9223372036854000000", "years 1900 to 2999");
    for (text, words) in [
        ("for i in 1..300 { shift (\"S\" + i) }", "at most 255 shifts"),
        ("for i in 1..20000 { staff (\"N\" + i) }", "at most 10000 people"),
        ("history Ada: D{1000000000000}", "0 to 1100 days"),
        ("let a = 99999999999999999999", "not a whole number"),
        ("let a = 9999999999 * 9999999999", "more than 18 digits"),
        ("require cover(D) >= 9999999999", "too large"),
        ("require cover(D) <= 1 within any 9999999999 weeks", "1 to 1100 days"),
        ("prefer cover(D) >= 1 cost 9999999999", "a cost is at most"),
        ("prefer cover(D) >= 1000000000 cost 1000000000 squared", "could cost more"),
        ("for Ada { forbid (D{60}){4000000000} }", "more than 64 cells"),
    ] {
        refused(format!("{WARD}{text}"), words);
    }
    let texts = lines(64, |n| format!("let t{} = t{n} + t{n}", n + 1));
    refused(format!("{WARD}let t0 = \"x\"\n{texts}"), "longer than 1000 bytes");
    refused(format!("let a = \"{}\"", "x".repeat(1 << 20)), "longer than 1 MiB");
}

#[test]
fn runaway_work_is_stopped() {
    refused(
        format!("{WARD}for i in -9223372036854775807..9223372036854775807 {{}}"),
        "million steps",
    );
    // The loop spends nearly all that is allowed, so that the doubling has little left to use up.
    let rules = lines(60, |n| format!("rule r{} {{ apply r{n}; apply r{n} }}", n + 1));
    let late = "for i in 1..12400000 { if i == 1 { apply r60 } }";
    refused(format!("{WARD}rule r0 {{}}\n{rules}{late}"), "million steps");
}

#[test]
fn errors_and_warnings_are_capped() {
    for line in [
        "what",
        "require cover(E) >= 1",
        "require cover(\"E\") >= 1",
        "require cover(D) >= 1 on none",
    ] {
        let checked = check_text(format!("{WARD}{}", lines(200, |_| line.into())));
        assert_eq!(checked.diagnostics.len(), limits::DIAGNOSTICS + 1, "{line}");
    }
}

#[test]
fn a_message_cannot_steer_the_terminal() {
    let checked = check_text(format!("{WARD}error \"\\u{{1b}}[2J\" # \u{9b}\u{202e}"));
    assert!(
        shown(&checked).contains("[2J")
            && !shown(&checked).contains(['\u{1b}', '\u{9b}', '\u{202e}'])
    );
}

#[test]
fn damaged_samples_give_a_model_or_a_located_error() {
    let mut random = fastrand::Rng::with_seed(1);
    for (_, text) in samples("") {
        let words: Vec<_> = text.split_inclusive([' ', '\n', '(', ')', ',']).collect();
        for _ in 0..25 {
            let mut damaged = words.clone();
            let at = random.usize(..words.len());
            match random.u8(..4) {
                0 => drop(damaged.remove(at)),
                1 => damaged.truncate(at),
                2 => damaged.insert(at, ["{", "}", "\"", "é", "-", "\n"][random.usize(..6)]),
                _ => damaged[at] = words[random.usize(..words.len())],
            }
            let checked = check_text(damaged.concat());
            assert_eq!(checked.model.is_none(), checked.diagnostics.iter().any(|it| it.is_error()));
            assert!(
                checked.diagnostics.iter().all(|it| it.line().is_some()),
                "{}",
                shown(&checked)
            );
        }
    }
}
