//! Which legacy code page a text file is in.
//!
//! A table holds only a few accented letters, so its bytes alone often mislead: `Inês` from a
//! Western computer is also a plausible Polish `Inęs`. The words that the model has met decide first.

use std::cmp::Reverse;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::Encoding;
use rustc_hash::FxHashSet;

use super::fold;
use crate::model::Source;

/// The bytes of each text that are looked at.
const SAMPLE: usize = 1 << 16;

const CODE_PAGES: [&Encoding; 14] = [
    encoding_rs::WINDOWS_1252,
    encoding_rs::WINDOWS_1250,
    encoding_rs::WINDOWS_1251,
    encoding_rs::WINDOWS_1253,
    encoding_rs::WINDOWS_1254,
    encoding_rs::WINDOWS_1255,
    encoding_rs::WINDOWS_1256,
    encoding_rs::WINDOWS_1257,
    encoding_rs::ISO_8859_2,
    encoding_rs::MACINTOSH,
    encoding_rs::SHIFT_JIS,
    encoding_rs::GBK,
    encoding_rs::BIG5,
    encoding_rs::EUC_KR,
];

/// The one that shows the most words of the `earlier` sources, or else the likeliest.
pub fn guess(bytes: &[u8], earlier: &[Source]) -> &'static Encoding {
    let sample = &bytes[..bytes.len().min(Encoding::ascii_valid_up_to(bytes) + SAMPLE)];
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(sample, sample.len() == bytes.len());
    let likeliest = detector.guess(None, Utf8Detection::Deny);

    let texts = earlier.iter().map(|source| source.text.chars().take(SAMPLE).collect::<String>());
    let known: FxHashSet<_> = texts.flat_map(|text| words(&text)).collect();
    let merit = |encoding: &&'static Encoding| {
        let text = encoding.decode_without_bom_handling(sample).0;
        Reverse(words(&text).iter().filter(|&word| known.contains(word)).count())
    };
    std::iter::once(likeliest).chain(CODE_PAGES).min_by_key(merit).unwrap_or(likeliest)
}

/// The words that a wrong code page would spoil.
fn words(text: &str) -> Vec<String> {
    let words = text.split(|c: char| c.is_ascii() && !c.is_alphabetic());
    words.filter(|word| !word.is_ascii() && word.contains(char::is_alphabetic)).map(fold).collect()
}
