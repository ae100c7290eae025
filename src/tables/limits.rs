//! What keeps the reading of a table quick.

pub const FILE_BYTES: usize = 32 << 20;
/// The parts of a workbook together, once they are unpacked.
pub const UNPACKED_BYTES: u64 = 128 << 20;
pub const PARTS: usize = 10_000;
/// XML elements inside one another.
pub const NESTING: usize = 64;
/// The last row and column of a sheet that may hold anything.
pub const ROWS: usize = 200_000;
pub const COLUMNS: usize = 2_000;
/// Cells of a sheet, counting merged ones and the empty ones to the left of a filled one.
pub const CELLS: usize = 5_000_000;
/// The text of a sheet.
pub const TEXT_BYTES: usize = 64 << 20;
/// The header is among this many filled rows.
pub const HEADER_ROWS: usize = 50;
