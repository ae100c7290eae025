//! A tree's file: a line of JSON for the claim, then one for each leaf, and perhaps a checksum.

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::{Claim, FORMAT, Proof};
use crate::hash::hash;

/// The last line of a tree whose bounds cannot be worked out again.
#[derive(Serialize, Deserialize)]
struct Seal {
    checksum: String,
}

impl Proof {
    pub fn write(&self) -> Vec<u8> {
        fn line(bytes: &mut Vec<u8>, value: &impl Serialize) {
            serde_json::to_writer(&mut *bytes, value).expect("a proof is lists and numbers");
            bytes.push(b'\n');
        }
        let mut bytes = Vec::new();
        line(&mut bytes, &self.claim);
        self.leaves.iter().for_each(|leaf| line(&mut bytes, leaf));
        if self.claim.layout.is_some() {
            let checksum = checksum(lines(&bytes).map(|line| line.0));
            line(&mut bytes, &Seal { checksum });
        }
        bytes
    }

    /// The format that these bytes say they have.
    pub fn format(bytes: &[u8]) -> Option<u64> {
        #[derive(Deserialize)]
        struct Opening {
            format: u64,
        }
        serde_json::from_slice(lines(bytes).next()?.0).ok().map(|it: Opening| it.format)
    }

    pub fn read(bytes: &[u8]) -> Result<Self, String> {
        fn parse<T: DeserializeOwned>((line, number): (&[u8], usize)) -> Result<T, String> {
            serde_json::from_slice(line).map_err(|error| match error.is_eof() {
                true => format!("it is cut off in line {number}"),
                false => {
                    format!("line {number} is not that of a proof, at column {}", error.column())
                }
            })
        }
        let mut rest = lines(bytes);
        let claim: Claim = parse(rest.next().ok_or("it is empty")?)?;
        if claim.format != FORMAT {
            return Err(format!("there is no format {}", claim.format));
        }
        let mut rest: Vec<_> = rest.collect();
        if claim.layout.is_some() {
            let seal =
                rest.pop().and_then(|last| parse::<Seal>(last).ok()).ok_or("it is cut off")?;
            if seal.checksum != checksum(lines(bytes).take(1 + rest.len()).map(|line| line.0)) {
                return Err("it has changed since it was written".into());
            }
        } else if claim.best.as_ref().is_some_and(|best| !best.duties.is_empty()) {
            return Err("its roster has duties, which a proof's cannot".into());
        }
        Ok(Self { claim, leaves: rest.into_iter().map(parse).collect::<Result<_, _>>()? })
    }
}

/// Each with its number.
fn lines(bytes: &[u8]) -> impl Iterator<Item = (&[u8], usize)> {
    let bytes = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes).trim_ascii_end();
    bytes.split_inclusive(|&byte| byte == b'\n').zip(1..)
}

/// Whatever the line ends.
fn checksum<'a>(lines: impl Iterator<Item = &'a [u8]>) -> String {
    hash(&lines.map(<[u8]>::trim_ascii_end).collect::<Vec<_>>().join(&b'\n'))
}
