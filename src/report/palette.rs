//! Colours, as `0xRRGGBB`. Nights are dark and leave is grey, so a grey print still reads.

use super::figures::is_night;
use crate::model::{Keyed, Model, ShiftId, ShiftKind};

pub const INK: u32 = 0x1c2430;
const PAPER: u32 = 0xffffff;
const DAYS: [u32; 12] = [
    0xffe89a, 0xa9dcc3, 0xb5d9f7, 0xffc9a3, 0xdcc8f2, 0xd3e89c, 0xf8c4dc, 0x9fe0e6, 0xe3cfae,
    0xc3c9f5, 0xf2d066, 0x8fcf9a,
];
const NIGHTS: [u32; 4] = [0x3b4f86, 0x68478d, 0x1f6470, 0x555b66];
const LEAVE: [u32; 3] = [0xd9dce1, 0xe2dbd0, 0xd0dcd8];

#[derive(Clone, Copy)]
pub struct Colours {
    pub fill: u32,
    pub text: u32,
}

pub fn colours(model: &Model) -> Keyed<ShiftId, Colours> {
    let mut fills = [&DAYS[..], &NIGHTS, &LEAVE].map(|fills| fills.iter().copied().cycle());
    let colours = model.shifts.entries().map(|(id, shift)| {
        let (fill, text) = match shift.kind {
            ShiftKind::Off => (None, INK),
            ShiftKind::Leave { .. } => (fills[2].next(), INK),
            _ if is_night(model, id) => (fills[1].next(), PAPER),
            _ => (fills[0].next(), INK),
        };
        Colours { fill: fill.unwrap_or(PAPER), text }
    });
    colours.collect()
}
