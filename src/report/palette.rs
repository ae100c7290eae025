//! Colours, as `0xRRGGBB`. Nights are dark and leave is grey, so a grey print still reads.

use super::figures::is_night;
use crate::model::{Keyed, Model, ShiftId, ShiftKind, SkillId};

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
    let mut colours: Keyed<ShiftId, Colours> = Keyed::default();
    for (id, shift) in model.shifts.entries() {
        let (fill, text) = match shift.kind {
            _ if model.declared(id) != id => (colours.last().map(|it| it.fill), INK),
            ShiftKind::Off => (None, INK),
            ShiftKind::Leave { .. } => (fills[2].next(), INK),
            _ if is_night(model, id) => (fills[1].next(), PAPER),
            _ => (fills[0].next(), INK),
        };
        colours.push(Colours { fill: fill.unwrap_or(PAPER), text });
    }
    colours
}

/// Light enough for dark text, and never the red or amber that mark missed cover.
pub fn of_skill(skill: SkillId) -> u32 {
    const SKILLS: [u32; 13] = [
        0xa5cdf5, 0xa9dcb4, 0xd6bff0, 0x8fdde0, 0xf6c3dd, 0xd9c7a8, 0xcde48c, 0xb3b9f2, 0xc5ccd6,
        0x7fc7b0, 0xe0a6e0, 0x82b4e0, 0xb8bf86,
    ];
    SKILLS[skill.index() % SKILLS.len()]
}

/// Dark enough for a thin line, and never the red that marks a missed visit.
pub fn of_route(index: usize) -> u32 {
    const ROUTES: [u32; 12] = [
        0x1f66c1, 0xd97a00, 0x1a8a4a, 0x8a4bb8, 0x0e9aa7, 0x8a5a2b, 0xd857a8, 0x7d8a10, 0x22306b,
        0x6b7480, 0x6fa8f0, 0x5fbf5a,
    ];
    ROUTES[index % ROUTES.len()]
}
