//! Changes of whole numbers, words and lines. Most changes of bytes end at the first syntax error.

use std::ops::Range;

use fastrand::Rng;

const NUMBERS: &str = "0 00 1 2 7 23 24 28 31 59 60 64 65 255 256 1000 1100 1440 1900 2999 9999 60000 \
    65536 999999999 1000000000 2147483647 4294967296 153722867280912930 9223372036854775807 \
    18446744073709551615 -1 -1000000000 -2147483648 -9223372036854775807 -9223372036854775808";

/// The input with one change after its first line, which may take a piece from `donor`.
pub fn mutate(input: &[u8], donor: &[u8], random: &mut Rng) -> Option<Vec<u8>> {
    let kinds: [fn(&u8) -> bool; 6] = [
        u8::is_ascii_digit,
        u8::is_ascii_alphabetic,
        |byte| !byte.is_ascii_whitespace() && !b",;()<>\"".contains(byte),
        |byte| !b"\n,;<>{}".contains(byte),
        |byte| *byte != b'\n',
        u8::is_ascii_digit,
    ];
    let kind = random.usize(..kinds.len());
    let old = piece(input, kinds[kind], random)?;
    let given = &donor[piece(donor, kinds[kind], random)?];
    let new = match random.u8(..8) {
        _ if kind == 0 => random.choice(NUMBERS.split(' ').collect::<Vec<_>>())?.into(),
        0 => Vec::new(),
        // With the separator that stands before it.
        1..4 if kind >= 3 => {
            [&input[old.clone()], &input[old.start - 1..old.start], given].concat()
        }
        _ => given.to_vec(),
    };
    Some([&input[..old.start], &new, &input[old.end..]].concat())
}

/// One of the longest runs of such bytes.
fn piece(input: &[u8], is_in: fn(&u8) -> bool, random: &mut Rng) -> Option<Range<usize>> {
    let body = input.iter().position(|&byte| byte == b'\n')? + 1;
    let starts = (body..input.len()).filter(|&at| is_in(&input[at]) && !is_in(&input[at - 1]));
    let start = random.choice(starts.collect::<Vec<_>>())?;
    Some(start..start + input[start..].iter().take_while(|byte| is_in(byte)).count())
}

/// Copies as much as fits, and says how much.
pub fn put(bytes: &[u8], out: &mut [u8]) -> usize {
    let length = bytes.len().min(out.len());
    out[..length].copy_from_slice(&bytes[..length]);
    length
}
